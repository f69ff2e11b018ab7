#!/usr/bin/env python3
"""Runs protocols on paired runs beside ns-3's own AODV and the oracle, and prints ratios."""

import argparse
import csv
import json
import math
import os
import random
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

PEER = "ns3-aodv"
LIMIT = "oracle"
SCENARIOS = "calm,fast,busy,fading,racing,heavy,large,drones,vehicles,sensors"
RESAMPLES = 2000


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


def limit_cells(own: Sequence[Run], limit: Sequence[Run]) -> list[str]:
    """The share of the reachable packets that was delivered, and two ratios to the limit."""
    runs = list(zip(own, limit, strict=True))
    lost = ratio([(run.lost, run.reachable) for run in own])
    return [
        f"{100 * (1 - lost):.2f}",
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


def bench_sizes(options: argparse.Namespace, passed_on: list[str]) -> None:
    """One table of costs at the density of `calm`, with a flow for every ten nodes."""
    ours = options.protocols or ["aodv", "mp-aodv"]
    rows = [["nodes", "protocol", "CPU s", "peak MB", *COLUMNS]]
    for nodes in options.sizes:
        folder = options.out / f"{nodes}-nodes"
        side = round(1000 * math.sqrt(nodes / 50))
        arguments = ["--scenario", "calm", "--nodes", str(nodes), "--area", f"{side}x{side}"]
        arguments += ["--flows", str(max(nodes // 10, 1)), "--time", "25", "--runs", "1"]
        arguments += passed_on
        # A stored run has no peak, so each call adds one protocol and its peak is kept.
        peaks: dict[str, int] = {}
        for name in [*ours, PEER]:
            so_far = ",".join([*peaks, name])
            output, peak = compare(options.program, folder, [*arguments, "--protocols", so_far])
            manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
            kept = folder / f"peak-kb-{manifest['points'][0]['protocols'][-1]['series']}"
            peaks[name] = max(peak, int(kept.read_text()) if kept.exists() else 0)
            kept.write_text(str(peaks[name]))
        runs = read_runs(output, folder)
        for name in [*ours, PEER]:
            cpu_s = sum(run.cpu_s for run in runs[name]) / len(runs[name])
            ratios = [""] * len(COLUMNS) if name == PEER else cells(runs[name], runs[PEER])
            rows.append([str(nodes), name, f"{cpu_s:.1f}", f"{peaks[name] / 1024:.0f}", *ratios])
    print_table(f"By size: costs, and ratios to {PEER}", rows)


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
    options, passed_on = parser.parse_known_args()
    if any(option.startswith("--baseline") for option in passed_on):
        parser.error(f"the baseline is always {PEER}")
    (bench_sizes if options.sizes else bench_scenarios)(options, passed_on)


if __name__ == "__main__":
    main()
