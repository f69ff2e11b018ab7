#!/usr/bin/env python3
"""Runs the same movement and traffic files through ns-2 and through the classic base."""

import argparse
import json
import os
import random
import shutil
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from itertools import product
from pathlib import Path

from ratios import cell, print_table

NODES, WIDTH_M, HEIGHT_M = 50, 1500, 300
TOP_SPEEDS_M_S = (2, 10, 20)
FLOWS = (10, 20)
# Each of ours, with ns-2's name for it and the attributes that make the two alike.
PROTOCOLS: dict[str, tuple[str, list[str]]] = {
    "aodv-lr": ("AODV", []),
    # ns-2's AOMDV has node-disjoint paths, and gives up a neighbour after 4.5 to 5.5 s of silence.
    "aomdv": (
        "AOMDV",
        [
            "Disjointness=node",
            "LinkLayerFeedback=false",
            "EnableHello=true",
            "IdleHellos=true",
            "AllowedHelloLoss=5",
        ],
    ),
}


@dataclass(frozen=True)
class Case:
    """One simulation, in either simulator."""

    protocol: str
    speed: int
    flows: int
    run: int
    seconds: int
    folder: Path

    @property
    def movement(self) -> Path:
        return self.folder / f"setdest-{self.seconds}s-{self.speed}-run{self.run}.tcl"

    @property
    def traffic(self) -> Path:
        return self.folder / f"cbr-{self.flows}-run{self.run}.tcl"


@dataclass(frozen=True)
class Figures:
    """What the two simulators are compared by."""

    delivered_percent: float
    control_packets: float
    delay_median_ms: float


def write_movement(case: Case) -> None:
    """Random waypoint without pauses. setdest seeds itself from the clock, so its file is kept."""
    if not case.movement.exists():
        options = f"-v 2 -n {NODES} -s 1 -m 1 -M {case.speed} -t {case.seconds} -P 1 -p 0"
        command = ["setdest", *options.split(), "-x", str(WIDTH_M), "-y", str(HEIGHT_M)]
        case.movement.write_bytes(subprocess.check_output(command, cwd=case.folder))


def write_traffic(case: Case) -> None:
    """Flows of four 512-byte packets a second in the format of cbrgen, which Debian leaves out."""
    chance = random.Random(case.run)
    lines = []
    for flow, source in enumerate(chance.sample(range(NODES), case.flows)):
        destination = (source + chance.randrange(1, NODES)) % NODES
        lines += [
            f"set udp_({flow}) [new Agent/UDP]",
            f"$ns_ attach-agent $node_({source}) $udp_({flow})",
            f"set null_({flow}) [new Agent/Null]",
            f"$ns_ attach-agent $node_({destination}) $null_({flow})",
            f"set cbr_({flow}) [new Application/Traffic/CBR]",
            f"$cbr_({flow}) set packetSize_ 512",
            f"$cbr_({flow}) set interval_ 0.25",
            f"$cbr_({flow}) set random_ 1",
            f"$cbr_({flow}) set maxpkts_ 10000",
            f"$cbr_({flow}) attach-agent $udp_({flow})",
            f"$ns_ connect $udp_({flow}) $null_({flow})",
            f'$ns_ at {chance.uniform(1, 10):.6f} "$cbr_({flow}) start"',
        ]
    case.traffic.write_text("\n".join(lines) + "\n", encoding="ascii")


def read_trace(trace: str) -> Figures:
    """A line has the event, the time, the node, the layer, a reason and the packet's number."""
    sent: dict[str, float] = {}
    delays: dict[str, float] = {}
    control = 0
    for words in map(str.split, trace.splitlines()):
        match words:
            case ["s", time, _, "AGT", _, packet, *_]:
                sent[packet] = float(time)
            case ["r", time, _, "AGT", _, packet, *_]:
                delays.setdefault(packet, float(time) - sent[packet])
            case ["s" | "f", _, _, "RTR", *_]:
                control += 1
    return Figures(100 * len(delays) / len(sent), control, 1e3 * statistics.median(delays.values()))


def in_ns2(case: Case) -> Figures:
    """Simulates, unless the figures have been kept."""
    kept = case.folder / f"ns2-{case.protocol}-{case.flows}-{case.movement.stem}.json"
    if not kept.exists():
        script = Path(__file__).with_suffix(".tcl")
        words = [PROTOCOLS[case.protocol][0], NODES, WIDTH_M, HEIGHT_M, case.seconds]
        command = ["ns", *map(str, [script, *words, case.movement, case.traffic])]
        ended = subprocess.run(command, capture_output=True, text=True, check=False)
        if ended.returncode != 0:
            sys.exit(f"ns-2 failed on {case.movement}:\n{ended.stderr}")
        kept.write_text(json.dumps(asdict(read_trace(ended.stdout))), encoding="ascii")
    return Figures(**json.loads(kept.read_text(encoding="ascii")))


def in_ns3(case: Case, program: str, passed_on: list[str]) -> Figures:
    """The program keeps its own results."""
    folder = case.folder / f"{case.protocol}-{case.flows}-{case.movement.stem}"
    command = [program, "compare", "--json", "--base", "classic", "--protocols", case.protocol]
    command += ["--movement", str(case.movement), "--traffic", str(case.traffic)]
    command += ["--time", str(case.seconds), "--first-run", str(case.run), "--runs", "1"]
    command += ["--out", str(folder), *(f"--set={one}" for one in PROTOCOLS[case.protocol][1])]
    ended = subprocess.run(command + passed_on, capture_output=True, text=True, check=False)
    if ended.returncode != 0:
        sys.exit(ended.stderr)
    run = json.loads(ended.stdout)["runs"][0]
    delivered = 100 * run["delivered"] / run["sent"]
    return Figures(delivered, run["control_packets"], run["measures"]["delay_median_ms"])


def cells(pairs: list[tuple[Figures, Figures]]) -> list[str]:
    """For each figure: its mean in ns-2, its mean here, and ours over ns-2's."""
    texts = []
    for name, digits in [("delivered_percent", 1), ("control_packets", 0), ("delay_median_ms", 1)]:
        theirs, ours = ([getattr(pair[side], name) for pair in pairs] for side in (0, 1))
        texts += [f"{statistics.fmean(side):.{digits}f}" for side in (theirs, ours)]
        texts.append(cell(list(zip(ours, theirs, strict=True))))
    return texts


def main() -> None:
    """Reads the command line, simulates, and prints a table for each protocol."""
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="Other options, such as --set, go to `mpaodv compare`.",
        allow_abbrev=False,
    )
    parser.add_argument("program", help="the mpaodv program")
    parser.add_argument("--out", type=Path, required=True, help="keeps the runs, to resume from")
    parser.add_argument("--protocol", choices=PROTOCOLS, help="by default, both")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--first-run", type=int, default=1)
    parser.add_argument("--time", type=int, default=60, help="simulated seconds")
    options, passed_on = parser.parse_known_args()
    if not (shutil.which("ns") and shutil.which("setdest")):
        sys.exit("ns-2 is not installed; on Debian, its package is ns2")
    options.out.mkdir(parents=True, exist_ok=True)
    runs = range(options.first_run, options.first_run + options.runs)

    def simulate(case: Case) -> tuple[Figures, Figures]:
        return in_ns2(case), in_ns3(case, options.program, passed_on)

    for protocol in [options.protocol] if options.protocol else PROTOCOLS:
        cases = [
            Case(protocol, speed, flows, run, options.time, options.out)
            for flows, speed, run in product(FLOWS, TOP_SPEEDS_M_S, runs)
        ]
        for case in cases:
            write_movement(case)
            write_traffic(case)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            pairs = list(pool.map(simulate, cases))
        rows = [["flows", "m/s"]]
        for figure in ["delivered %", "control packets", "median delay ms"]:
            rows[0] += [f"{figure}: ns-2", "ours", "ratio"]
        for first in range(0, len(cases), len(runs)):
            words = [str(cases[first].flows), f"1-{cases[first].speed}"]
            rows.append(words + cells(pairs[first : first + len(runs)]))
        print_table(f"{protocol}, means of {len(runs)} runs of {options.time} s", rows)


if __name__ == "__main__":
    main()
