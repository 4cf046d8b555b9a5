"""Holds the JSON Schema against every example, and against the loader on right and wrong files.

usage: schema.py PROGRAM
"""
# mypy: disable-error-code="import"

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import jsonschema
import yaml

ROOT = Path(__file__).resolve().parents[2]
CONSTANT = "{constant: 1ms}"


def task(keys: str) -> str:
    return f"defaults: {{period: 10ms, execution: {CONSTANT}}}\ntasks: [{{name: a, {keys}}}]"


def execution(keys: str) -> str:
    return task(f"execution: {{{keys}}}")


def top(keys: str) -> str:
    return f"{keys}\n{task('count: 1')}"


RIGHT = [
    *map(top, ["version: 1", "x-any: [1]", "objective: min-bandwidth", "platform: null",
               "platform: {cpus: 4096, bandwidth: 100%}", "sweep: {platform.cpus: [1, 2]}",
               "resolution: 10 µs", "solver: gamma"]),
    *map(task, ["rate: 30000/1001", "rate: 0.2kHz, period: null", "budget: auto, cpu: auto",
                "max_miss_probability: 1e-12", "min_probability: 99.9 %", "weight: 1e-3",
                "delta: Q/45, seed: 0, simulated_jobs: 1000", "deadline: 1e4us", "quality: null",
                "arrivals: {uniform: {min: 5ms, max: 9ms}}, deadline: 9ms",
                "quality: {table: [[0, 1], [100%, 2]]}", "quality: {quadratic: {pmin: 1%}}"]),
    *map(execution, ["pmf: [[1, 3], [2, 1]], unit: 10us", "trace: [1ms, 2ms], order: recorded",
                     "beta: {a: 2, b: 7, max: 2ms}, constant: null, unit: null",
                     "lognormal: {mean: 1ms, stddev: 100us}, scale: 2, overhead: 0s",
                     "load: 175%", "load: 0.5, interval: 1s", "load: [10, 25], unit: percent, cpus: 2",
                     f"markov: {{transitions: [[1]], modes: [{CONSTANT}]}}",
                     f"gop: {{pattern: I-PP, I: {CONSTANT}, P: {CONSTANT}}}"]),
]

WRONG = [
    "name: no tasks", "tasks: []", "tasks: {name: a}", "[1]",
    *map(top, ["version: 2", "platfrom: {}", "objective: fastest", "platform: {cpus: 0}",
               "platform: {cpus: 4097}", "platform: {bandwidth: 95}", "sweep: [1]",
               "platform: {bandwidth: 101%}", "resolution: 10"]),
    *map(task, ["perod: 1ms", "period: 40", "period: 25fps", "period: -1ms", "rate: 25",
                "rate: 25fps, period: 40ms", "count: 1.5", "count: 100001", "cpu: -1", "weight: 0",
                "min_probability: 0.9, max_miss_probability: 0.1", "min_quality: high",
                "delta: Q/0", "simulated_jobs: 999", "budget: some", "execution: 5ms",
                "arrivals: {constant: 9ms, overhead: 1ms}, deadline: 9ms", "quality: {}",
                "quality: {linear: {scale: -1}}", "quality: {linear: {}, decimal: point}"]),
    *map(execution, ["scale: 2", "constant: 1ms, uniform: {max: 2ms}", "constant: 1ms, unit: ms",
                     "beta: {a: 2, max: 2ms}", "uniform: {max: null}", "pmf: [[1ms]]", "pmf: []",
                     "pmf: [[1, 1]], unit: kg", "trace: [1ms], order: random",
                     "load: -1", "load: []", "load: 1, unit: ms", "trace: [1], unit: percent",
                     "load: 1, cpus: 0", "constant: 1ms, interval: 1s",
                     "gop: {pattern: I, I: {load: 1}}",
                     "constant: 1ms, scale: 0", f"gop: {{pattern: IX, I: {CONSTANT}}}",
                     f"gop: {{pattern: I, I: {{gop: {{pattern: I, I: {CONSTANT}}}}}}}"]),
]


def examples() -> Iterator[tuple[str, str]]:
    for folder in ["scenarios", "models", "tests/cases", "tools/benchmarks"]:
        for path in sorted((ROOT / folder).glob("*.yaml")):
            text = path.read_text("utf-8")
            if (ROOT / "data").exists() or "../../data/" not in text:
                yield str(path), text
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        for block in re.findall(r"^```yaml\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
            if re.search(r"^tasks:", block, re.M):
                yield str(page), block


def main(program: str) -> int:
    schema = json.loads((ROOT / "packaging/scenario.schema.json").read_text("utf-8"))
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)

    def run(*arguments: str, text: str = "") -> subprocess.CompletedProcess[str]:
        return subprocess.run([program, *arguments], input=text, capture_output=True,
                              encoding="utf-8", check=False)

    found = list(examples())
    faults = [f"{name}: {error.message}" for name, text in found
              for error in validator.iter_errors(yaml.safe_load(text))]
    for text in RIGHT + WRONG:
        valid, loader = validator.is_valid(yaml.safe_load(text)), run("optimise", "-", text=text)
        if valid != (text in RIGHT) or loader.returncode not in ((0, 3) if valid else (2,)):
            faults.append(f"{text}\n  The schema {'accepts' if valid else 'rejects'} this, and "
                          f"qosopt exits with {loader.returncode}. {loader.stderr}")
    solvers = run("optimise", "--help").stdout.split("--solver NAME")[1].split("  -")[0]
    if re.findall(r"[\w-]+", solvers.replace(" or ", " ")) != schema["definitions"]["solver"]["anyOf"][0]["enum"]:
        faults.append("The schema's solvers are not those of --help")

    print(*faults, f"{len(found)} examples, {len(RIGHT)} right and {len(WRONG)} wrong scenarios: "
          f"{len(faults)} faults", sep="\n")
    return 1 if faults or not found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
