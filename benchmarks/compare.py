#!/usr/bin/env python3
"""Measures v2xemu beside its peers on this machine, and prints the ratios of processor time.

    compare.py [peers] [release]

`peers` are GNU Radio, ns-3 and C++, and `release` is v2xemu's first release, built from this repository. The default
is both. Run it on an idle Linux machine. Each takes about ten minutes. On Debian the peers need:
g++ gnuradio python3-scipy libns3-dev libgsl-dev libsqlite3-dev libxml2-dev
"""
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
FIRST_RELEASE = "aa1ad62"
TOOL = "src/Cli/bin/Release/net10.0/v2xemu"
Run = namedtuple("Run", "cpu_s wall_s peak_mb output")


def run(*command):
    begin = time.perf_counter()
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed:\n{output}")
    return Run(usage.ru_utime + usage.ru_stime, time.perf_counter() - begin, usage.ru_maxrss / 1024, output)


def megasamples(*command):
    return float(re.search(r"([\d.]+) MS/s", run(*command).output)[1])


def row(work, ours, peer, ratio):
    print(f"| {work} | {ours} | {peer} | {ratio} |", flush=True)


def threads_table(tool, scratch, rounds=11):
    """Hosts drift, so each ratio is taken within a round. Two separate processes show what the cores allow."""
    def emulate(threads, out="out", *prefix):
        return run(*prefix, tool, "run", "highway-1000", "--threads", threads, "--out", scratch / out, "--overwrite")

    def alone_on(core):
        return emulate(1, f"out-{core}", "taskset", "-c", core)

    cores = sorted(os.sched_getaffinity(0))[:2]
    ratios, peak_mb = [], 0
    for _ in range(rounds):
        one, two, pinned = emulate(1), emulate(2), alone_on(cores[0])
        with ThreadPoolExecutor() as pool:
            together_s = statistics.mean(each.wall_s for each in pool.map(alone_on, cores))
        ratios.append((one.wall_s / two.wall_s, pinned.wall_s / two.wall_s, 2 * pinned.wall_s / together_s, one.wall_s, two.wall_s))
        peak_mb = max(peak_mb, two.peak_mb)

    print("\n| Wall time of highway-1000 | Median | Range |\n|---|---|---|")
    labels = ("Two threads against one", "Against one thread held to one core",
              "Two separate processes against one, a core each", "Seconds on one thread", "Seconds on two")
    for label, values in zip(labels, zip(*ratios)):
        print(f"| {label} | {statistics.median(values):.2f} | {min(values):.2f} to {max(values):.2f} |")
    print(f"\nPeak memory on two threads is {peak_mb:.0f} MB.")


def build(project):
    run("dotnet", "build", "-c", "Release", "--disable-build-servers", project)


def trial_ms(tool, scratch, arguments, first, last):
    """The processor time of a trial, from the end of one to that of another, so that start-up does not count."""
    count = "--max-trials" if arguments[0] == "decide" else "--trials"
    command = [tool, *arguments, count, last, "--threads", 1, "--out", scratch / "out", "--overwrite", "--verbose"]
    ticks = {}
    with subprocess.Popen(map(str, command), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        for line in process.stderr:
            if ended := re.search(r"Trial (\d+) took", line):
                fields = Path(f"/proc/{process.pid}/stat").read_text().split()
                ticks[int(ended[1]) + 1] = int(fields[13]) + int(fields[14])
    if process.returncode != 0 or last not in ticks:
        sys.exit(f"{tool} did not run {last} trials of {' '.join(arguments)}")
    return 1000 * (ticks[last] - ticks[first]) / os.sysconf("SC_CLK_TCK") / (last - first)


def release_table(tool, scratch):
    run("git", "-C", HERE.parent, "archive", "--prefix=release/", "-o", scratch / "release.tar", FIRST_RELEASE)
    run("tar", "-xf", scratch / "release.tar", "-C", scratch)
    build(scratch / "release/src/Cli")

    def compare(work, ours, theirs, our_trials, their_trials):
        # Hosts drift, so the release runs between two runs of ours.
        before_ms = trial_ms(tool, scratch, ours, *our_trials)
        release_ms = trial_ms(scratch / "release" / TOOL, scratch, theirs, *their_trials)
        our_ms = (before_ms + trial_ms(tool, scratch, ours, *our_trials)) / 2
        row(work, f"{our_ms:,.0f} ms", f"{release_ms:,.0f} ms", f"{release_ms / our_ms:.1f}× as fast")

    print("| One trial of | v2xemu | First release | Ratio |\n|---|---|---|---|")
    for example, fidelity in (("highway-1000", "packet"), ("highway-1000", "collision"), ("highway-real", "packet")):
        arguments = ["run", example, "--set", f"fidelity={fidelity}"]
        compare(f"`{example}`, `{fidelity}`", arguments, arguments, (100, 300), (100, 300))

    sample = ["run", "highway-1000"]
    compare("`highway-1000`, `sample`", sample, sample, (2, 8), (2, 8))
    compare("`decide highway-1000`, against `sample`", ["decide", "highway-1000"], sample, (100, 300), (2, 8))
    print()


def peers_table(tool, scratch):
    build(HERE / "Benchmarks")
    kernels = HERE / "Benchmarks/bin/Release/net10.0/Benchmarks"
    run("g++", "-O3", "-march=native", "-std=c++20", HERE / "peers/aloha.cpp", "-o", scratch / "aloha")
    run("g++", "-O2", "-std=c++17", HERE / "peers/ns3_heartbeats.cc", "-o", scratch / "ns3",
        *(f"-lns3-{module}" for module in ("core", "network", "mobility", "wifi", "wave", "propagation")))

    def emulate_s(scenario):
        return run(tool, "run", scenario, "--threads", 1, "--out", scratch / "out", "--overwrite").cpu_s

    # Hosts drift, so the programs take turns.
    rounds = [(megasamples(HERE / "peers/gnuradio_detector.py"), megasamples(kernels, "scan", "paper", 0),
               megasamples(kernels, "scan", "robust", 240_000), emulate_s("highway-1000")) for _ in range(7)]
    gnuradio, paper, robust, highway_s = map(statistics.median, zip(*rounds))
    print("| Work | v2xemu | Peer | Ratio |\n|---|---|---|---|")
    for work, ours in (("`paper` detector", paper), ("`robust` detector, ±240 kHz", robust)):
        row(f"Every lag of noise, {work}", f"{ours:.0f} MS/s", f"GNU Radio, {gnuradio:.1f} MS/s", f"{ours / gnuradio:.1f}× as fast")

    correlating_s = 1000 * 1.5e-3 * 150 / gnuradio
    row("All of highway-1000, one thread", f"{highway_s:.2f} s",
        f"GNU Radio only correlating 1.5 ms for 1,000 receivers, {correlating_s:.1f} s", f"{highway_s / correlating_s:.2f}× its time")

    before = [emulate_s(HERE / "heartbeats.yaml") for _ in range(5)]
    ns3_s = run(scratch / "ns3", "--vehicles=1000", "--seconds=1").cpu_s
    ours = statistics.median(before + [emulate_s(HERE / "heartbeats.yaml") for _ in range(5)])
    row("One second of 1,000 vehicles' heartbeats", f"{ours:.2f} s", f"ns-3, {ns3_s:.1f} s", f"{ns3_s / ours:.0f}× as fast")

    ours = 2e7 / run(tool, "loss", "--k", 30, "--degree", 4, "--trials", "2e7", "--threads", 1).cpu_s
    aloha = 2e6 / run(scratch / "aloha", 30, "2e6", 1, 4).cpu_s
    row("`loss`, coded ALOHA, K = 30, degree 4", f"{ours:,.0f} trials/s", f"C++, {aloha:,.0f} trials/s", f"{ours / aloha:.1f}× as fast")

    threads_table(tool, scratch)


TABLES = {"release": release_table, "peers": peers_table}
if not set(sys.argv[1:]) <= set(TABLES):
    sys.exit(__doc__)

build(HERE.parent / "src/Cli")
with tempfile.TemporaryDirectory() as folder:
    for name in sys.argv[1:] or TABLES:
        TABLES[name](HERE.parent / TOOL, Path(folder))
