#!/bin/bash
# How much faster two one-thread workers run highway-1000 than one, with each trial's vehicles split between them.
# Times run from the first trial's start to the last one's end, so they leave out starting and joining but not the
# compilation of code during the first trial. Needs a Release build and two idle cores.
# Usage: benchmarks/cluster-scaling.sh [TRIALS [REPEATS [further options of run]]]
set -euo pipefail
trials=${1:-10} repeats=${2:-3}
shift $(($# < 2 ? $# : 2))
tool=(dotnet "$(dirname "$0")/../src/Cli/bin/Release/net10.0/v2xemu.dll")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

field() { sed -n "/The cluster ran/s/.*\"$2\":\([0-9.]*\).*/\1/p" "$work/$1/log.jsonl"; }
median() { sort -g "$work/$1.times" | awk '{ t[NR] = $1 } END { print (t[int((NR + 1) / 2)] + t[int(NR / 2) + 1]) / 2 }'; }

split=(--split vehicles)
[[ " $* " == *" --split "* ]] && split=()
for ((repeat = 1; repeat <= repeats; repeat++)); do
  for workers in 1 2; do
    "${tool[@]}" run highway-1000 --trials "$trials" --workers $workers --threads 1 "${split[@]}" "$@" --out "$work/$workers" --overwrite >/dev/null
    field $workers ElapsedS >>"$work/$workers.times"
    printf '%d worker(s): %.2f s for %d trials; %d windows, %d requests, %d bytes out, %d bytes in\n' $workers "$(field $workers ElapsedS)" "$trials" \
      "$(field $workers Windows)" "$(field $workers Requests)" "$(field $workers BytesOut)" "$(field $workers BytesIn)"
  done
  cmp "$work/1/summary.json" "$work/2/summary.json"
done
awk -v one="$(median 1)" -v two="$(median 2)" 'BEGIN { printf "Two workers are %.2f times as fast as one (medians: %.2f s and %.2f s).\n", one / two, one, two }'
