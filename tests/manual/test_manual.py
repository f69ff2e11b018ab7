"""The README and the manual, as a reader uses them. The tutorial has a test of its own."""

import argparse
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
FOR_USERS = [page for page in PAGES if page.stem != "tutorial"]

# Stands for the program. It keeps a command's words, and overrides what makes it long.
SHORTENED = """
short='--time 3 --start 0.5-1 --drain 1'
mpaodv() {
    case "$*" in
    *--print* | *--dry-run*) ;;
    *'--flows 50'*) set -- "$@" $short --flows 2 ;;
    compare* | study* | reproduce* | jobs*) set -- "$@" $short --runs 1 ;;
    'replay -'*) set -- "$@" $short ;;
    esac
    "$MPAODV" "$@"
}
"""
# `make test-cluster` and `make test-script` run these.
ELSEWHERE = ["--engine slurm", "program.toml"]

# The files that the pages take a reader to have.
READERS_FILES = {
    "city.tcl": "sumo-mobility.tcl",
    "city-activity.tcl": "sumo-activity.tcl",
    "drawn.tcl": "script.tcl",
}
READERS_FLOWS = """set tcp_(0) [$ns_ create-connection TCP $node_(0) TCPSink $node_(1) 0]
set ftp_(0) [$tcp_(0) attach-source FTP]
$ns_ at 1.0 "$ftp_(0) start"
"""
READERS_STUDY = """protocols = ["mp-aodv", "aodv"]
runs = 2
scenario = { nodes = 8, time_s = 16 }
"""

# What the C++ snippets take a script to have.
READERS_SCRIPT = """
#include "ns3/internet-stack-helper.h"
#include "ns3/mpaodv-module.h"
#include "ns3/core-module.h"
using namespace ns3;
extern NodeContainer nodes;
extern NetDeviceContainer devices, wire;
extern InternetStackHelper stack;
extern Ptr<Node> node;
extern Ipv4Address routerAddress;
void NoteDeath(Ptr<Node>);
"""
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page: Path, language: str) -> list[str]:
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [text for kind, text in found if kind == language]


def commands(page: Path) -> list[str]:
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    ours = [line for line in lines if line.startswith("mpaodv ")]
    return [line for line in ours if not any(word in line for word in ELSEWHERE)]


def as_study(command: str) -> tuple[str, list[str]]:
    """The study file and the flags that ask for the same simulations as a compare or a replay."""
    own = argparse.ArgumentParser(allow_abbrev=False)
    own.add_argument("--protocols", default="mp-aodv,aodv,ns3-aodv")
    own.add_argument("--json", action="store_true")
    for flag in ["--baseline", "--pcap", "--run"]:
        own.add_argument(flag)
    taken, flags = own.parse_known_args(shlex.split(command, comments=True)[2:])
    keys = {"protocols": taken.protocols.split(","), "baseline": taken.baseline}
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items() if value), flags


def anchors(page: Path) -> set[str]:
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Manual(unittest.TestCase):
    def readers_folder(self) -> Path:
        folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, folder)
        for name in ["examples", "tests"]:
            (folder / name).symlink_to(ROOT / name)
        for name, fixture in READERS_FILES.items():
            shutil.copy(ROOT / "tests/fixtures" / fixture, folder / name)
        # A reader's trace outlasts the default times of the flows, and our fixture does not.
        activity = folder / "city-activity.tcl"
        activity.write_text(activity.read_text().replace("at 4.0 ", "at 60.0 "))
        (folder / "flows.tcl").write_text(READERS_FLOWS)
        return folder

    def shell(self, command: str, folder: Path) -> str:
        words = ["bash", "-o", "pipefail", "-ec", SHORTENED + command]
        ended = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
        self.assertEqual(ended.returncode, 0, f"{command}\n{ended.stderr}")
        return ended.stdout

    def with_results(self, folder: Path) -> Path:
        (folder / "study.toml").write_text(READERS_STUDY)
        self.shell('"$MPAODV" study study.toml --out results', folder)
        return folder

    def test_the_commands_run(self) -> None:
        count = 0
        for page in FOR_USERS:
            folder = self.readers_folder()
            if page.stem in ["clusters", "replay"]:
                self.with_results(folder)
            for command in commands(page):
                with self.subTest(page=page.name, command=command):
                    self.shell(command, folder)
                    count += 1
        self.assertGreater(count, 30)

    def test_the_scenarios_are_valid_as_printed(self) -> None:
        """Shortening overrides a command's times, and so would hide a mistake in them."""
        folder = self.readers_folder()
        printed = [command for page in FOR_USERS for command in commands(page)]
        printed = [it for it in printed if it.startswith(("mpaodv compare", "mpaodv replay -"))]
        self.assertGreater(len(printed), 15)
        for command in printed:
            with self.subTest(command=command):
                study, flags = as_study(command)
                (folder / "study.toml").write_text(study)
                self.shell(f"mpaodv study study.toml --dry-run {shlex.join(flags)}", folder)

    def test_the_first_run_prints_the_readmes_table(self) -> None:
        makefile = (ROOT / "Makefile").read_text(encoding="utf-8").replace("\\\n", "")
        [flags] = re.findall(r"^FIRST_RUN := (.*)", makefile, re.MULTILINE)
        [shown] = [text for text in blocks(ROOT / "README.md", "text") if "delivered %" in text]
        heading, *rows = shown.splitlines()
        folder = self.readers_folder()
        output = self.shell(f'"$MPAODV" compare {flags} 2>&1', folder)
        self.assertNotIn("warning", output)
        # Another ns-3 gives other numbers for the same run.
        is_readmes_ns3 = "on ns-3.37" in self.shell("mpaodv --version", folder)
        for line in [heading, *rows] if is_readmes_ns3 else [heading]:
            self.assertIn(line, output.splitlines(), f"\n{output}")

    def test_the_output_that_is_shown_is_what_is_printed(self) -> None:
        [shown] = [text for page in FOR_USERS for text in blocks(page, "console")]
        command, output = shown.removeprefix("$ ").split("\n", 1)
        self.assertEqual(self.shell(command, self.readers_folder()), output)

    def test_the_study_files_are_planned(self) -> None:
        folder = self.readers_folder()
        texts = [text for page in FOR_USERS for text in blocks(page, "toml")]
        studies = [text for text in texts if not text.startswith(("mpaodv =", "program ="))]
        self.assertGreater(len(studies), 2)
        for text in studies:
            start = "" if "protocols" in text else 'protocols = ["aodv"]\n'
            (folder / "study.toml").write_text(start + text)
            self.shell("mpaodv study study.toml --dry-run", folder)
        for example in ROOT.glob("examples/studies/*.toml"):
            if example.name not in ELSEWHERE:
                self.shell(f"mpaodv study examples/studies/{example.name} --dry-run", folder)

    def test_the_python_runs(self) -> None:
        [code] = [text for page in FOR_USERS for text in blocks(page, "python")]
        command = shlex.join([sys.executable, "-c", code])
        self.shell(command, self.with_results(self.readers_folder()))

    def test_the_cpp_compiles(self) -> None:
        snippets = [text for page in PAGES for text in blocks(page, "cpp")]
        self.assertGreater(len(snippets), 8)
        bodies = [re.sub(r"#include .*", "", text) for text in snippets]
        functions = [f"void Snippet{at}() {{\n{body}}}\n" for at, body in enumerate(bodies)]
        folder = self.readers_folder()
        (folder / "snippets.cc").write_text(READERS_SCRIPT + "".join(functions))
        compile_it = f"{os.environ['MPAODV_COMPILE']} -Wno-unused-variable -fsyntax-only"
        self.shell(f"{compile_it} {shlex.quote(str(folder / 'snippets.cc'))}", ROOT)

    def test_every_link_leads_somewhere(self) -> None:
        broken = []
        for page in PAGES:
            for link in re.findall(r"\]\((?!https:)([^) ]+)\)", page.read_text(encoding="utf-8")):
                name, _, anchor = link.partition("#")
                target = page.parent / name if name else page
                if not target.exists() or anchor and anchor not in anchors(target):
                    broken.append(f"{page.name}: {link}")
        self.assertEqual(broken, [])
