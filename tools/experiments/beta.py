"""The paper's synthetic task: Table I, and the effect of the grid step."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pages import BLACK, BLUE, GREEN, ORANGE, RED, SKY
from pages import Panel, Series, down, duration, page, plot, table
from program import Json, Run, fastest, machine, run

TASK = (
    "One task with a period and a deadline of 100 ms. Its execution time follows Beta(2, 7) on "
    "0 to 99.5 ms, sampled every 500 µs."
)

# As printed in the paper: Table I, and the values that its text gives for a 50 ms server period.
PERCENTS = (35, 40, 45, 50, 60)
PRINTED_BOUND = (0.602, 0.809, 0.906, 0.956, 0.991)
PRINTED_REDUCTION = (0.773, 0.878, 0.929, 0.965, 0.992)
PRINTED_BY_DIVISOR = (
    ("analytic", 1, 0.892),
    ("analytic", 2, 0.906),
    ("analytic", 45, 0.012),
    ("cyclic-reduction", 1, 0.89),
    ("cyclic-reduction", 45, 0.93),
)


class Case(NamedTuple):
    title: str
    server_ms: int
    sampled: bool


PRINTED_CASE = Case("Server period of 50 ms", 50, True)
CASES = (
    Case("Server period of 25 ms", 25, True),
    PRINTED_CASE,
    Case("50 ms, with the continuous density", 50, False),
)
DIVISORS = (1, 2, 3, 5, 9, 15, 25, 45, 90, 225)
STYLES = {
    "exact": f"linespoints lc '{BLACK}' lw 1.5 pt 7 ps 0.4",
    "cyclic-reduction": f"linespoints lc '{BLUE}' dt 2 lw 1.5 pt 4 ps 0.9",
    "companion": f"linespoints lc '{SKY}' dt 3 lw 1.5 pt 2 ps 0.9",
    "gamma": f"linespoints lc '{GREEN}' dt 4 lw 1.5 pt 9 ps 0.7",
    "analytic": f"linespoints lc '{RED}' lw 1.5 pt 13 ps 0.7",
}

Runs = dict[tuple[str, int], Run]  # by solver and divisor


def scenario(server_ms: int, percent: int, sampled: bool = True, **keys: Any) -> Json:
    shape = {"a": 2, "b": 7, "min": "0us", "max": "99500us"} | (
        {"step": "500us"} if sampled else {}
    )
    times = {"server_period": f"{server_ms}ms", "budget": f"{server_ms * percent * 10}us"}
    return {
        "tasks": [{"name": "beta", "period": "100ms", "execution": {"beta": shape}} | times | keys]
    }


def probability(of: Run) -> float:
    return float(of.tasks[0]["probability"])


def at_percent(percent: int, **keys: Any) -> float:
    return probability(run("analyse", scenario(50, percent, **keys)))


def bandwidth_plot() -> str:
    def line(solver: str) -> list[tuple[float, float]]:
        return [(percent, at_percent(percent, solver=solver)) for percent in range(30, 66)]

    series = [
        Series("exact", line("exact"), f"lines lc '{BLACK}' lw 1.5"),
        Series(
            "cyclic reduction, printed",
            list(zip(PERCENTS, PRINTED_REDUCTION)),
            f"points lc '{BLUE}' pt 4 lw 2",
        ),
        Series("analytic", line("analytic"), f"lines lc '{RED}' dt 2 lw 1.5"),
        Series(
            "analytic, printed",
            list(zip(PERCENTS, PRINTED_BOUND)),
            f"points lc '{ORANGE}' pt 6 lw 2",
        ),
    ]
    title = "The bound closes in as the bandwidth grows"
    return plot(
        [Panel(title, "Bandwidth (% of a CPU)", "Probability of meeting the deadline", series)]
    )


def bandwidth_files() -> dict[str, str]:
    def ours(label: str, **keys: Any) -> list[str]:
        return [label, *(down(at_percent(percent, **keys), 4) for percent in PERCENTS)]

    rows = [
        ["Analytic bound, printed", *map(str, PRINTED_BOUND)],
        ours("`analytic`, Δ = Q/2", solver="analytic"),
        ours("`analytic`, best Δ", solver="analytic", delta="best"),
        ["Cyclic reduction, printed", *map(str, PRINTED_REDUCTION)],
        ours("`cyclic-reduction`, 50 µs", solver="cyclic-reduction", resolution="50us"),
        ours("`exact`, 1 µs"),
        ours("`exact`, 1 µs, continuous density", sampled=False),
    ]
    text = page(
        "Table I: probability against bandwidth",
        f"{TASK} The server period is 50 ms. Our values are rounded down.",
        table(["Bandwidth", *(f"{percent}%" for percent in PERCENTS)], rows),
        "![Probability against bandwidth](table-1.svg)",
    )
    return {"table-1.md": text, "table-1.svg": bandwidth_plot()}


def step_us(case: Case, divisor: int) -> int:
    return case.server_ms * 450 // divisor


def on_grid(case: Case, solver: str, divisor: int) -> Run:
    step = f"{step_us(case, divisor)}us"
    keys = {"solver": solver, "resolution": step, "delta": step}
    return fastest("analyse", scenario(case.server_ms, 45, case.sampled, **keys))


def delta_section(case: Case, runs: Runs) -> str:
    def cell(of: Run) -> str:
        return f"{down(probability(of), 4)} ({duration(of.milliseconds)})"

    rows = [
        [
            f"Q/{divisor} = {step_us(case, divisor)} µs",
            *(cell(runs[solver, divisor]) for solver in STYLES),
        ]
        for divisor in DIVISORS
    ]
    gap = max(
        abs(probability(runs[solver, divisor]) - probability(runs["exact", divisor]))
        for solver in ("cyclic-reduction", "companion")
        for divisor in DIVISORS
    )
    return (
        f"## {case.title}\n\n"
        + table(["Δ", *(f"`{solver}`" for solver in STYLES)], rows)
        + f"\n\n`cyclic-reduction` and `companion` differ from `exact` by at most {gap:.1e}."
    )


def delta_panels(case: Case, runs: Runs) -> list[Panel]:
    def lines(measure: Callable[[Run], float]) -> list[Series]:
        return [
            Series(solver, [(n, measure(runs[solver, n])) for n in DIVISORS], style)
            for solver, style in STYLES.items()
        ]

    label = "Grid steps in the budget, Q/Δ"
    axis = f"set logscale x; set xrange [0.85:270]; set xtics {DIVISORS}; unset mxtics"
    linear = f"{axis}; unset logscale y; set yrange [0:1]; set key center right"
    logarithmic = "set logscale y; set yrange [0.5:*]; unset key"
    return [
        Panel(case.title, label, "Probability of meeting the deadline", lines(probability), linear),
        Panel(case.title, label, "Time (ms)", lines(lambda of: of.milliseconds), logarithmic),
    ]


def delta_files() -> dict[str, str]:
    runs = {
        case: {(solver, n): on_grid(case, solver, n) for solver in STYLES for n in DIVISORS}
        for case in CASES
    }
    printed = [
        [
            f"`{solver}`",
            f"Q/{divisor}",
            str(value),
            down(probability(runs[PRINTED_CASE][solver, divisor]), 4),
        ]
        for solver, divisor, value in PRINTED_BY_DIVISOR
    ]
    text = page(
        "The effect of Δ",
        f"{TASK} The bandwidth is 45%, and Δ divides the budget Q.",
        "Each cell is the probability of meeting the deadline, rounded down, and the time that "
        f"`qosopt analyse --stats` reports on one thread of {machine()}: the fastest of up to nine "
        "runs. It includes reading the scenario, loading LAPACK for a dense solver, and for a "
        "bound the exact probability at 1 µs that the program gives with it.",
        "![Probability and time against the grid step](delta.svg)",
        *(delta_section(case, runs[case]) for case in CASES),
        "## Beside the printed values\n\nThe paper's text gives these, for the server period of 50 ms.",
        table(["Solver", "Δ", "Printed", "Ours"], printed, left=2),
    )
    panels = [panel for case in CASES for panel in delta_panels(case, runs[case])]
    return {"delta.md": text, "delta.svg": plot(panels)}
