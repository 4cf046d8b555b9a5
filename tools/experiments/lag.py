"""Holds the cgroup model to the real scheduler, and prints results/cgroup-lag.md.

usage: lag.py [SECONDS [SEED]]   as root, on an idle machine with two CPUs or more
"""

import csv
import json
import random
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from program import ROOT, qosopt

PERIOD_MS = 25

# CPUs, then each task's threads, millicores and deadline in periods. Each runs with and without quotas.
POOLS = [
    (1, [(1, 70, 1), (1, 200, 2), (6, 400, 4), (2, 120, 3)]),
    (2, [(6, 400, 1), (1, 100, 4), (2, 250, 2), (1, 600, 3)]),
    (2, [(16, 1100, 2), (1, 50, 2), (4, 300, 4)]),
    (2, [(4, 1300, 4), (1, 300, 1)]),
    # Alone with the neighbours, a task gets nothing that other tasks leave idle.
    (2, [(6, 400, 4)]),
    (2, [(1, 800, 2)]),
    (1, [(1, 70, 2)]),
]


def draw_jobs(draw: random.Random, count: int, millicores: int) -> list[float]:
    """A stretch of a real decoder's times, scaled to take most of the share."""
    with draw.choice(sorted((ROOT / "models").glob("*.trace.csv"))).open() as file:
        rows = csv.DictReader(line for line in file if not line.startswith("#"))
        times = [float(row["cpu_us"]) for row in rows]
    start = draw.randrange(len(times))
    jobs = [times[(start + i) % len(times)] for i in range(count)]
    scale = draw.uniform(0.6, 0.85) * millicores * PERIOD_MS / statistics.mean(jobs)
    return [job * scale for job in jobs]


def main() -> None:
    seconds = int(sys.argv[1]) if len(sys.argv) > 1 else 12
    draw = random.Random(int(sys.argv[2]) if len(sys.argv) > 2 else 3)
    rows, excesses, ideal_excesses, costs = [], [], [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scenario.yaml"
        for (cpus, settings), limit in [(pool, limit) for pool in POOLS for limit in (False, True)]:
            tasks: list[dict[str, Any]] = []
            for number, (threads, millicores, periods) in enumerate(settings):
                jobs = draw_jobs(draw, seconds * 1000 // PERIOD_MS, millicores)
                (Path(folder) / f"{number}.csv").write_text("cpu_us\n" + "".join(f"{job:.0f}\n" for job in jobs))
                tasks.append({"name": f"t{number}", "period": f"{PERIOD_MS}ms", "threads": threads,
                              "deadline": f"{periods} periods", "millicores": millicores,
                              "execution": {"trace": f"{number}.csv", "order": "recorded"}})
            platform = {"scheduler": "cgroup", "cpus": cpus, "limit": limit}
            path.write_text(json.dumps({"platform": platform, "tasks": tasks}))
            run = qosopt("verify", path, f"--duration={seconds}s")
            ideal = qosopt("analyse", path, "--set=platform.lag=0us")
            for task in tasks:
                task.update(millicores="auto", min_probability="95%", threads=16)
            path.write_text(json.dumps({"platform": platform, "objective": "min-bandwidth", "tasks": tasks}))
            with_lag = qosopt("optimise", path, "--set=platform.cpus=64")
            without = qosopt("optimise", path, "--set=platform.cpus=64", "--set=platform.lag=0us")
            for number, (threads, millicores, periods) in enumerate(settings):
                trial = run["verification"]["tasks"][number]
                real, predicted = trial["missed"] / trial["jobs"], trial["predicted"] / trial["jobs"]
                fluid = ideal["tasks"][number]["miss_probability"]
                cost = with_lag["tasks"][number]["millicores"] / without["tasks"][number]["millicores"] - 1
                excesses.append(real - predicted)
                ideal_excesses.append(real - fluid)
                costs.append(cost)
                rows.append(f"| {cpus} | {threads} | {millicores} | {periods} | {'yes' if limit else 'no'} "
                            f"| {real:.1%} | {predicted:.1%} | {fluid:.1%} | {cost:.0%} |")
    print(f"""# The cgroup model against the real scheduler

`tools/results lag` writes this page. Each row is a task that `qosopt verify` ran for
{seconds} s beside busy neighbours, on Linux {run['verification']['kernel'].split('-')[0]}. A job comes every {PERIOD_MS} ms. Its times are a
stretch of a real decoder's, scaled to take 60% to 85% of the share, and its threads divide them.

In {len(rows)} settings, the real miss rate was at most {100 * max(excesses):.1f} points above the prediction with the
default lag of {run['platform']['lag_us'] / 1000:g} ms. With no lag it was up to {100 * max(ideal_excesses):.1f} points above. The last column is how much more
CPU the lag makes a 95% floor take; its median is {statistics.median(costs):.0%}.

| CPUs | Threads | Millicores | Deadline in periods | Quota | Missed | Predicted | With no lag | Cost of the lag |
|---|---|---|---|---|---|---|---|---|""")
    print("\n".join(rows))


if __name__ == "__main__":
    main()
