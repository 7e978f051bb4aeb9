#!/usr/bin/env python3
"""The study of docs/comparison.md: chooses each scheme's setting for each crowd, then measures them on another seed.

Usage: rivals.py V2XEMU FOLDER. It resumes what FOLDER already holds.
"""
import json
import subprocess
import sys
from pathlib import Path

CROWDS = ["1", "4", "10", "30", "60", "120"]
TUNING = ["--set", "seed=101", "--trials", "5"]

# A loss far above the target needs few trials. The tuning says which is which.
HIGH_LOSS = 0.05
TRIALS_IF_HIGH = 12
TRIALS_IF_LOW = 50

# Traffic on the other channel cannot touch a scheme's warnings, so leaving it out only saves time.
NO_HEARTBEATS = ["--set", "heartbeats.rate_hz=0"]
NO_BACKGROUND = ["--set", "background.rate_hz=0"]

REPEATED = ", repetitions: 1, repetition: contention"
SINGLE = ", repetitions: 0"

# LTE has narrower sub-channels than NR. A heartbeat keeps its 20 resource blocks.
NARROWEST = ["--set", "sidelink.sub_channel_rbs=5", "--set", "sidelink.heartbeats.sub_channels=4"]


def frames(scheme, copies, more=""):
    return [f"{{scheme: {scheme}, copies: {n}, stagger_ms: 9, contention_window: 15{more}}}" for n in copies]


def patient(scheme, more=""):
    return [f"{{scheme: {scheme}, copies: 3, stagger_ms: 8, contention_window: 31{more}}}"]


def counts(scheme, key, values):
    return [f"{{scheme: {scheme}, {key}: {n}}}" for n in values]


# The values of the section `access` that each may choose from. Of two that lose alike, the earlier is taken.
SCHEMES = {
    "coded-aloha": (counts("coded-aloha", "degree", [4, 3, 5]), NO_HEARTBEATS),
    "multi-replica": (counts("multi-replica", "degree", [12, 6, 3]), NO_HEARTBEATS),
    "802.11p": (frames("802.11p", [5, 2, 1]) + patient("802.11p"), NO_BACKGROUND),
    "802.11bd": (
        frames("802.11bd", [3], REPEATED) + frames("802.11bd", [2, 1], SINGLE) + patient("802.11bd", SINGLE),
        NO_BACKGROUND),
    "lte-v2x": (counts("lte-v2x", "copies", [2, 1]), NO_BACKGROUND + NARROWEST),
    "nr-v2x": (counts("nr-v2x", "copies", [5, 2, 1]), NO_BACKGROUND),
    "vemac": (counts("vemac", "copies", [2, 1]), NO_BACKGROUND),
}

# Each changes one thing: the silence, the spectrum or the heartbeats' rate.
VARIANTS = {
    "802.11p-behind-interrupt": (frames("802.11p", [5, 2, 1], ", behind_interrupt: true"), NO_HEARTBEATS),
    "multi-replica-no-interrupt": (
        counts("multi-replica", "degree", [12, 6, 3]), NO_HEARTBEATS + ["--set", "interrupt.enabled=false"]),
    "nr-v2x-40-mhz": (counts("nr-v2x", "copies", [8, 4, 2]), NO_BACKGROUND + ["--set", "sidelink.bandwidth_mhz=40"]),
    "nr-v2x-5-hz": (
        counts("nr-v2x", "copies", [5, 2]),
        NO_BACKGROUND + ["--set", "heartbeats.rate_hz=5", "--set", "sidelink.heartbeats.period_ms=200",
                         "--set", "warm_up_ms=3000"]),
}

VEMAC_VARIANTS = {
    "vemac-as-published": (counts("vemac", "copies", [1]), NO_BACKGROUND + ["--set", "vemac={}"]),
    "vemac-short-slots": (
        counts("vemac", "copies", [3, 2]), NO_BACKGROUND + ["--set", "vemac.slots=1000", "--set", "vemac.slot_ms=0.35"]),
}


def sweep(name, settings, crowds, options):
    """Returns each point's summary by its setting and crowd."""
    tool, folder = sys.argv[1], Path(sys.argv[2], name)
    command = [tool, "sweep", "seven-schemes", "--threads", "1", "--tables", "none", "--json", "--out", str(folder)]
    command += ["--vary", "access=" + ",".join(settings), "--vary", "emergencies.0.count=" + ",".join(crowds)]
    command += options + (["--resume"] if folder.exists() else [])
    points = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)["points"]
    return {tuple(point["values"]): point["summary"] for point in points}


def choose(name, settings, crowds, options):
    """Returns the crowds for each winning setting and number of trials."""
    points = sweep("tuning-" + name, settings, crowds, options + TUNING)
    groups = {}
    for crowd in crowds:
        losses = {setting: points[setting, crowd]["warnings"]["loss_rate"] for setting in settings}
        best = min(settings, key=losses.get)
        trials = TRIALS_IF_HIGH if losses[best] > HIGH_LOSS else TRIALS_IF_LOW
        groups.setdefault((best, trials), []).append(crowd)
    return groups


def show(name, setting, crowd, summary):
    warnings = summary["warnings"]
    interval = warnings["loss_observed_ci95"]
    scatter = f"{interval[0]:.2g} to {interval[1]:.2g}" if interval else "too few losses for an interval"
    lost = warnings["due"] - warnings["delivered"]
    latency = warnings["latency_ms"]
    print(f"{name}, {crowd} senders, {setting}: {lost} of {warnings['due']}, {warnings['loss_rate']:.2g} ({scatter}),"
          f" median {latency['p50']:.1f} ms, 99% within {latency['p99']:.1f} ms", flush=True)
    for caution in summary["cautions"]:
        print("    " + caution)


def study(schemes, all_crowds):
    for name, (settings, options) in schemes.items():
        for (setting, trials), crowds in choose(name, settings, all_crowds, options).items():
            points = sweep(f"{name}-from-{crowds[0]}", [setting], crowds, options + ["--trials", str(trials)])
            for crowd in crowds:
                show(name, setting, crowd, points[setting, crowd])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    study(SCHEMES, CROWDS)
    study(VARIANTS, ["10", "30"])
    study(VEMAC_VARIANTS, ["4"])
