"""Runs script.cc, which `make test-script` builds and names in MPAODV_SCRIPT."""

import os
import subprocess
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple


class Message(NamedTuple):
    """A control message, as the ControlTx trace showed it."""

    time: float
    node: int
    kind: str
    payload: bytes


def attempt(
    *options: str, env: Mapping[str, str] | None = None, under: Sequence[str] = ()
) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [*under, os.environ["MPAODV_SCRIPT"], *options],
        env={**os.environ, **(env or {})},
        capture_output=True,
        text=True,
        check=False,
    )


def run(*options: str) -> str:
    """The output of a run that must succeed without a warning."""
    result = attempt(*options)
    assert (result.returncode, result.stderr) == (0, ""), result
    return result.stdout


def messages(*options: str) -> list[Message]:
    lines = (line.split() for line in run(*options).splitlines())
    return [
        Message(float(time), int(node), kind, bytes.fromhex(payload))
        for time, node, kind, payload in lines
    ]


@cache
def type_ids() -> dict[str, str]:
    """By protocol, of those that MPAODV_TEST_PROTOCOLS leaves."""
    pairs = (line.split() for line in run("--scenario=list").splitlines())
    known = {name: type_id for name, type_id in pairs}
    only = os.environ.get("MPAODV_TEST_PROTOCOLS")
    return {name: known[name] for name in only.split(",")} if only else known
