#!/usr/bin/env python3
"""Runs protocols on paired runs beside ns-3's own AODV and the oracle, and prints ratios."""

import argparse
import csv
import json
import math
import os
import random
import statistics
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

PEER = "ns3-aodv"
LIMIT = "oracle"
SCENARIOS = "calm,fast,busy,fading,racing,heavy,large,drones,vehicles,sensors"
RESAMPLES = 2000
# Beyond this size, the peer and an earlier build would take hours.
MOST_NODES_OF_PEERS = 500


@dataclass(frozen=True)
class Run:
    """What one simulation cost and lost."""

    reachable: float
    lost: float
    control: float
    frames: float
    # Of all the packets that it delivered.
    own_p95_ms: float
    cpu_s: float
    # Of the packets that both it and the peer delivered: its own, and the peer's.
    p95_ms: tuple[float, float]


# A figure of a protocol's run, and the same of the peer's.
Pair = tuple[float, float]
COLUMNS: dict[str, Callable[[Run, Run], Pair]] = {
    "reachable packets lost": lambda own, peer: (own.lost, peer.lost),
    "control transmissions": lambda own, peer: (own.control, peer.control),
    "95th-percentile delay": lambda own, _: own.p95_ms,
    "CPU time": lambda own, peer: (own.cpu_s, peer.cpu_s),
}


def compare(program: str, folder: Path, arguments: Sequence[str]) -> tuple[str, int]:
    """Runs what the folder lacks. Returns the JSON, and the largest process's peak kB."""
    command = [program, "compare", "--json", "--out", str(folder), *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(process.returncode)
    return output, usage.ru_maxrss


def read_runs(output: str, folder: Path) -> dict[str, list[Run]]:
    """Each protocol's runs, in the order of their numbers."""
    with (folder / "runs.csv").open(encoding="utf-8", newline="") as file:
        rows = {(row["protocol"], int(row["run"])): row for row in csv.DictReader(file)}
    runs: dict[str, list[Run]] = {}
    for run in sorted(json.loads(output)["runs"], key=lambda run: run["run"]):
        row = rows[run["protocol"], run["run"]]
        # A run in which no packet reached both adds nothing to either sum.
        p95_ms = (
            float(row.get("shared_delay_p95_ms") or 0),
            float(row.get("shared_baseline_delay_p95_ms") or 0),
        )
        runs.setdefault(run["protocol"], []).append(
            Run(
                reachable=run["reachable"],
                lost=run["reachable"] - run["delivered_reachable"],
                control=run["control_packets"],
                frames=run["measures"]["air_frames"],
                own_p95_ms=run["measures"].get("delay_p95_ms", math.nan),
                cpu_s=run["cpu_s"],
                p95_ms=p95_ms,
            )
        )
    return runs


def ratio(pairs: Sequence[Pair]) -> float:
    """The protocol's sum over the peer's."""
    own, peer = (sum(side) for side in zip(*pairs, strict=True))
    if peer == 0:
        return math.inf if own else math.nan
    return float(own / peer)


def cell(pairs: Sequence[Pair]) -> str:
    """The ratio, and from five runs on its 95 % bootstrap interval."""
    text = f"{ratio(pairs):.2f}".replace("nan", "0/0")
    chance = random.Random(0)
    drawn = (ratio(chance.choices(pairs, k=len(pairs))) for _ in range(RESAMPLES))
    ratios = sorted(value for value in drawn if not math.isnan(value))
    if len(pairs) < 5 or not ratios:
        return text
    tail = len(ratios) // 40
    return f"{text} ({ratios[tail]:.2f}-{ratios[-1 - tail]:.2f})"


def cells(own: Sequence[Run], peer: Sequence[Run]) -> list[str]:
    """One cell for each of COLUMNS."""
    runs = list(zip(own, peer, strict=True))
    return [cell([pick(*pair) for pair in runs]) for pick in COLUMNS.values()]


def delivered(runs: Sequence[Run]) -> str:
    """The percentage of the reachable packets."""
    return f"{100 * (1 - ratio([(run.lost, run.reachable) for run in runs])):.2f}"


def limit_cells(own: Sequence[Run], limit: Sequence[Run]) -> list[str]:
    """The share of the reachable packets that was delivered, and two ratios to the limit."""
    runs = list(zip(own, limit, strict=True))
    return [
        delivered(own),
        cell([(run.own_p95_ms, best.own_p95_ms) for run, best in runs]),
        cell([(run.frames, best.frames) for run, best in runs]),
    ]


def print_table(title: str, rows: Sequence[Sequence[str]]) -> None:
    """Prints Markdown that also reads well in a terminal."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print(f"\n{title}\n")
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        padded = (text.ljust(width) for text, width in zip(row, widths, strict=True))
        print("|", " | ".join(padded), "|", flush=True)


def bench_scenarios(options: argparse.Namespace, passed_on: list[str]) -> None:
    """Two tables for each named scenario: beside the peer, and beside the limit."""
    listing = subprocess.check_output([options.program, "protocols"], text=True)
    names = (line.split()[0] for line in listing.splitlines())
    ours = options.protocols or [name for name in names if not name.startswith(("ns3-", LIMIT))]
    everyone = [*ours, LIMIT] if options.no_peer else [*ours, LIMIT, PEER]
    for scenario in options.scenarios:
        folder = options.out / scenario
        arguments = ["--scenario", scenario, "--runs", "10", "--protocols", ",".join(everyone)]
        output, _ = compare(options.program, folder, arguments + passed_on)
        runs = read_runs(output, folder)
        title = f"{scenario}, {len(runs[LIMIT])} runs: ratios to"
        if not options.no_peer:
            rows = [[name, *cells(runs[name], runs[PEER])] for name in ours]
            print_table(f"{title} {PEER}", [["protocol", *COLUMNS], *rows])
        rows = [[name, *limit_cells(runs[name], runs[LIMIT])] for name in everyone]
        heading = ["protocol", "delivered % of reachable", "95th-percentile delay", "frames"]
        print_table(f"{title} {LIMIT}", [heading, *rows])


def add_each(
    program: str, folder: Path, arguments: Sequence[str], names: Sequence[str]
) -> tuple[str, dict[str, int]]:
    """Runs some protocols. Returns the JSON of all, and the peak kB of each."""
    # A stored run has no peak, so each call adds one protocol and its peak is kept.
    peaks: dict[str, int] = {}
    for name in names:
        so_far = ",".join([*peaks, name])
        output, peak = compare(program, folder, [*arguments, "--protocols", so_far])
        manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
        kept = folder / f"peak-kb-{manifest['points'][0]['protocols'][-1]['series']}"
        peaks[name] = max(peak, int(kept.read_text()) if kept.exists() else 0)
        kept.write_text(str(peaks[name]))
    return output, peaks


def cpu_seconds(program: str, folder: Path, arguments: Sequence[str], name: str) -> float:
    """The mean CPU time of one protocol's runs."""
    output, _ = compare(program, folder, [*arguments, "--protocols", name])
    return statistics.fmean(run["cpu_s"] for run in json.loads(output)["runs"])


def bench_sizes(options: argparse.Namespace, passed_on: list[str]) -> None:
    """Costs at the density of `calm`, with a flow for every ten nodes up to 50 flows."""
    ours = options.protocols or ["aodv", "braid"]
    costs = [["nodes", "protocol", "CPU s", "peak MB", "CPU µs a frame", "delivered %", *COLUMNS]]
    gains = [["nodes", "protocol", "beside", "its CPU s", "CPU time"]]
    for nodes in options.sizes:
        folder = options.out / f"{nodes}-nodes"
        side = round(1000 * math.sqrt(nodes / 50))
        arguments = ["--scenario", "calm", "--nodes", str(nodes), "--area", f"{side}x{side}"]
        arguments += ["--flows", str(min(max(nodes // 10, 1), 50)), "--time", "25", "--runs", "1"]
        arguments += passed_on
        has_peer = not options.no_peer and nodes <= MOST_NODES_OF_PEERS
        everyone = [*ours, LIMIT, PEER] if has_peer else [*ours, LIMIT]
        output, peaks = add_each(options.program, folder, arguments, everyone)
        runs = read_runs(output, folder)
        cpu_s = {name: statistics.fmean(run.cpu_s for run in runs[name]) for name in everyone}
        for name in everyone:
            frame_us = 1e6 * ratio([(run.cpu_s, run.frames) for run in runs[name]])
            row = [str(nodes), name, f"{cpu_s[name]:.1f}", f"{peaks[name] / 1024:.0f}"]
            row += [f"{frame_us:.0f}", delivered(runs[name])]
            is_compared = has_peer and name in ours
            costs.append(
                row + (cells(runs[name], runs[PEER]) if is_compared else [""] * len(COLUMNS))
            )

        others: dict[str, tuple[Sequence[str], float]] = {}
        if has_peer:
            stock = [*arguments, "--spatial-index", "false"]
            seconds = cpu_seconds(options.program, options.out / f"{nodes}-stock", stock, PEER)
            others[f"{PEER} on ns-3's channel"] = ([*ours, PEER], seconds)
        if options.earlier and nodes <= MOST_NODES_OF_PEERS:
            folder = options.out / f"{nodes}-earlier"
            seconds = cpu_seconds(options.earlier, folder, arguments, ours[0])
            others[f"{ours[0]} in the earlier build"] = (ours[:1], seconds)
        for other, (names, seconds) in others.items():
            for name in names:
                share = f"{cpu_s[name] / seconds:.2f}"
                gains.append([str(nodes), name, other, f"{seconds:.1f}", share])
    print_table(f"By size: costs, and ratios to {PEER} on the same channel", costs)
    if len(gains) > 1:
        print_table("By size: ratios to another channel or build", gains)


def main() -> None:
    """Reads the command line."""
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="Other options, such as --runs, --first-run and --set, go to `mpaodv compare`.",
        allow_abbrev=False,
    )

    def names(text: str) -> list[str]:
        return [name for name in text.split(",") if name not in (PEER, LIMIT)]

    def sizes(text: str) -> list[int]:
        return [int(size) for size in text.split(",")]

    parser.add_argument("program", help="the mpaodv program")
    parser.add_argument("--out", type=Path, required=True, help="keeps the runs, to resume from")
    parser.add_argument("--protocols", type=names, help="by default, all")
    parser.add_argument("--scenarios", type=names, default=SCENARIOS)
    parser.add_argument("--no-peer", action="store_true", help=f"leaves out {PEER}, which is slow")
    parser.add_argument("--sizes", type=sizes, help="node counts to run instead of the scenarios")
    parser.add_argument(
        "--earlier", help="with --sizes, another build to time the first protocol in"
    )
    options, passed_on = parser.parse_known_args()
    if any(option.startswith("--baseline") for option in passed_on):
        parser.error(f"the baseline is always {PEER}")
    (bench_sizes if options.sizes else bench_scenarios)(options, passed_on)


if __name__ == "__main__":
    main()
