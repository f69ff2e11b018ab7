"""A study of a user's own script: the example mpaodv-manet, which MPAODV_MANET names."""

import csv
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

STUDY = """program = "./my script"
protocols = ["aodv", "ns3-aodv", "ns3-olsr", "ns3-dsdv"]
runs = 2
[arguments]
nWifis = 6
nSinks = 2
length = 300
stop = 25
"""


class Study(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        self.wrap()
        self.write(STUDY)

    def write(self, study: str) -> None:
        (self.folder / "study.toml").write_text(study)

    def wrap(self, last_arguments: str = "") -> None:
        script = self.folder / "my script"
        example = Path(os.environ["MPAODV_MANET"]).resolve()
        script.write_text(f'#!/bin/sh\nexec "{example}" "$@" {last_arguments}\n')
        script.chmod(0o755)

    def mpaodv(self, *arguments: str, status: int = 0) -> str:
        program = Path(os.environ["MPAODV_PROGRAM"]).resolve()
        done = subprocess.run(
            [program, *arguments], cwd=self.folder, capture_output=True, text=True, check=False
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def study(self, *more: str, status: int = 0) -> str:
        return self.mpaodv("study", "study.toml", "--out", "out", *more, status=status)

    def rows(self) -> list[dict[str, str]]:
        with (self.folder / "out/runs.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    def test_it_is_swept_paired_and_reported(self) -> None:
        self.write(STUDY + "[sweep]\nnodeSpeed = [5, 20]\n")
        said = self.study()
        self.assertIn("my script --length=300 --nSinks=2 --nWifis=6 --nodeSpeed=20", said)
        self.assertNotIn("not paired", said)
        rows = self.rows()
        self.assertEqual([row["status"] for row in rows], ["done"] * 16)
        networks = {
            (row["nodeSpeed"], row["run"], row["sent_packets"], round(float(row[metric]), 3))
            for row in rows
            for metric in ["final_position_sum_m"]
        }
        self.assertEqual(len(networks), 4)
        self.assertEqual(len({network[3] for network in networks}), 4)
        self.assertTrue(all(float(row["control_packets"]) > 0 for row in rows))
        self.assertTrue(any(row["shared_delay_p95_ms"] for row in rows))
        self.assertIn("NodeSpeed", (self.folder / "out/report.html").read_text())

    def test_attributes_reach_ours_and_those_of_ns3(self) -> None:
        self.study("--set", "EnableHello=false", "--set", "ns3-aodv.EnableHello=false")
        hellos = {row["protocol"]: row["control_hello_packets"] for row in self.rows()}
        self.assertEqual((hellos["aodv"], hellos["ns3-aodv"]), ("0", "0"))
        self.assertNotEqual(hellos["ns3-olsr"], "0")

    def test_runs_are_kept_until_the_program_or_an_input_changes(self) -> None:
        self.write('program_inputs = ["trace"]\n' + STUDY)
        (self.folder / "trace").write_text("1")
        jobs = self.mpaodv("jobs", "study.toml", "--out", "out")
        subprocess.run(["sh", "-e"], input=jobs, text=True, check=True, cwd="/")
        self.assertIn("\n0 simulations to run", self.study("--dry-run"))
        (self.folder / "trace").write_text("2")
        self.assertIn("\n8 simulations to run\n", self.study("--dry-run"))
        (self.folder / "trace").write_text("1")
        self.wrap("--txp=20")
        self.assertIn("\n8 simulations to run\n", self.study("--dry-run"))
        stale = jobs.split()[1:4]
        self.assertIn("has changed since", self.mpaodv(*stale, "3", status=1))

    def test_a_program_that_spoils_the_pairs_is_found_out(self) -> None:
        self.wrap("--RngRun=1")
        self.assertIn("set RngRun to 1 itself, but this is run 2", self.study(status=1))
        self.wrap('--length=$(grep -q olsr "$MPAODV_STUDY/request.json" && echo 99 || echo 300)')
        self.assertIn("not paired", self.study())

    def test_bad_input_is_refused_before_anything_runs(self) -> None:
        for study, cause in [
            (STUDY + "speed = 3", "--speed=3"),
            (STUDY + "RngRun = 3", "is set by the study"),
            (STUDY + "[scenario]\nnodes = 3", "builds its own network"),
            (STUDY.replace("ns3-dsdv", "oracle"), "cannot run oracle"),
            (STUDY.replace("./my script", "./absent"), "cannot find"),
            (STUDY.replace("./my script", "./study.toml"), "Permission denied"),
            (STUDY.replace("./my script", "/bin/true"), "needs an MpAodvStudyHelper"),
            (STUDY.replace('program = "./my script"', ""), "needs a program"),
        ]:
            self.write(study)
            self.assertIn(cause, self.study(status=2))
            self.assertFalse((self.folder / "out").exists())

    def test_by_hand_it_prints_its_figures(self) -> None:
        small = ["--nWifis=4", "--nSinks=1", "--stop=22", "--protocol=ns3-olsr"]
        printed = subprocess.check_output([self.folder / "my script", *small], text=True)
        self.assertIn("ns3-olsr, run 1\n", printed)

    def test_the_example_study_is_planned(self) -> None:
        shutil.copy("examples/studies/program.toml", self.folder / "study.toml")
        (self.folder / "my script").rename(self.folder / "mpaodv-manet")
        self.assertIn("\n60 simulations to run\n", self.study("--dry-run"))
