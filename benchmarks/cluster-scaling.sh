#!/bin/bash
# How much faster two one-thread workers run highway-1000 than one, with each trial's vehicles split between them.
# Times come from log.jsonl and leave out starting and joining. Each process compiles its code during the first trial,
# so there are two ratios: with that trial and without. Needs a Release build and two idle cores.
# Usage: benchmarks/cluster-scaling.sh [TRIALS [REPEATS [further options of run]]]
set -euo pipefail
trials=${1:-10} repeats=${2:-3}
shift $(($# < 2 ? $# : 2))
((trials >= 2)) || { echo "TRIALS must be at least 2." >&2; exit 2; }
tool=(dotnet "$(dirname "$0")/../src/Cli/bin/Release/net10.0/v2xemu.dll")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

field() { sed -n "/The cluster ran/s/.*\"$1\":\([0-9.]*\).*/\1/p" "$work/$workers/log.jsonl"; }
# Each run is compared with the one beside it, since a shared host's speed drifts.
ratio() {
  paste "$work/1.$1" "$work/2.$1" | awk '{ print $1 / $2 }' | sort -g | awk -v label="$2" '{ r[NR] = $1 } END {
    printf "%s, two workers are %.2f times as fast as one (median; %.2f to %.2f).\n", label, (r[int((NR + 1) / 2)] + r[int(NR / 2) + 1]) / 2, r[1], r[NR] }'
}

for ((repeat = 1; repeat <= repeats; repeat++)); do
  for workers in 1 2; do
    "${tool[@]}" run highway-1000 --trials "$trials" --workers $workers --threads 1 --split vehicles "$@" --out "$work/$workers" --overwrite >/dev/null
    field ElapsedS >>"$work/$workers.all"
    awk -v all="$(field ElapsedS)" -v first="$(field FirstS)" 'BEGIN { print all - first }' >>"$work/$workers.warm"
    printf '%d worker(s): %d trials in %.2f s, the first in %.2f s; %d windows, %d requests, %d bytes out, %d bytes in\n' \
      $workers "$trials" "$(field ElapsedS)" "$(field FirstS)" "$(field Windows)" "$(field Requests)" "$(field BytesOut)" "$(field BytesIn)"
  done
  cmp "$work/1/summary.json" "$work/2/summary.json"
done
ratio all "From the first trial's start"
ratio warm "From the first trial's end"
