"""Runs the built program, on a scenario that is in memory or in a file."""

import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
QOSOPT = str(ROOT / "build/qosopt")

Json = dict[str, Any]


class Failure(Exception):
    """A program did not give what was asked of it."""


@dataclass(frozen=True)
class Run:
    tasks: list[Json]
    bandwidth: float
    milliseconds: float


def run(command: str, scenario: Json, *options: str) -> Run:
    """One run on one thread. Exit 3, a broken floor, is still an answer."""
    words = [QOSOPT, command, "-", "--format=json", "--stats", "-j1", *options]
    done = subprocess.run(
        words, input=json.dumps(scenario, ensure_ascii=False), capture_output=True, encoding="utf-8"
    )
    elapsed = re.search(r"^elapsed +([0-9.]+) ms$", done.stderr, re.MULTILINE)
    if done.returncode not in (0, 3) or not elapsed:
        raise Failure(f"qosopt {command} exited with {done.returncode}:\n{done.stderr}")
    result = json.loads(done.stdout)
    return Run(result["tasks"], result["bandwidth"]["used"], float(elapsed[1]))


def fastest(command: str, scenario: Json) -> Run:
    """The fastest of nine runs, or of as many as start within a second."""
    runs: list[Run] = []
    while len(runs) < 9 and sum(each.milliseconds for each in runs) < 1000:
        runs.append(run(command, scenario))
    return min(runs, key=lambda each: each.milliseconds)


def machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return model[1] if model else os.uname().machine


def qosopt(command: str, scenario: Path, *options: str) -> Any:
    """The JSON that a command prints, whether or not the answer is yes."""
    as_json = [] if command == "export" else ["--format=json"]
    done = subprocess.run([QOSOPT, command, str(scenario), "-q", *as_json, *options],
                          stdout=subprocess.PIPE, check=False)
    if done.returncode not in (0, 3):
        sys.exit(done.returncode)
    return json.loads(done.stdout)
