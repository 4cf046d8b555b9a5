"""Markdown tables and SVG plots."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal

from program import Failure

Points = Sequence[tuple[float, float]]

# Okabe and Ito's colours. Marks and dashes differ too, so that nothing rests on colour.
BLACK, BLUE, SKY, GREEN, ORANGE, RED = (
    "#000000",
    "#0072B2",
    "#56B4E9",
    "#009E73",
    "#E69F00",
    "#D55E00",
)


def down(value: float, decimals: int) -> str:
    """Rounded down, as a probability or a quality must be."""
    return str(Decimal(repr(value)).quantize(Decimal(10) ** -decimals, ROUND_FLOOR))


def duration(milliseconds: float) -> str:
    return f"{milliseconds:.1f} ms" if milliseconds < 1000 else f"{milliseconds / 1000:.1f} s"


def table(headings: Sequence[str], rows: Sequence[Sequence[str]], left: int = 1) -> str:
    """The first `left` columns are text, and the others numbers."""
    rule = ["---"] * left + ["---:"] * (len(headings) - left)
    return "\n".join("| " + " | ".join(row) + " |" for row in [headings, rule, *rows])


def page(title: str, *blocks: str) -> str:
    origin = "`tools/results` writes this page. [README.md](README.md) explains the differences."
    return "\n\n".join([f"# {title}", origin, *blocks]) + "\n"


@dataclass(frozen=True)
class Series:
    title: str
    points: Points
    style: str  # what follows gnuplot's `with`


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    settings: str = ""


def panel_script(panel: Panel) -> str:
    curves = ", ".join(f"'-' with {each.style} title '{each.title}'" for each in panel.series)
    data = "".join("".join(f"{x} {y}\n" for x, y in each.points) + "e\n" for each in panel.series)
    return (
        f"set title '{panel.title}'; set xlabel '{panel.x_label}'; set ylabel '{panel.y_label}'\n"
        f"{panel.settings}\nplot {curves}\n{data}"
    )


def plot(panels: Sequence[Panel]) -> str:
    """Two panels to a row. A panel's settings also hold for those after it."""
    columns, rows = min(len(panels), 2), (len(panels) + 1) // 2
    size = f"{200 + 440 * columns},{420 * rows}"
    script = (
        "set encoding utf8\n"
        f"set terminal svg size {size} font 'sans-serif,13' background 'white' noenhanced\n"
        "set border 3; set tics nomirror; set grid lc '#dddddd' lt 1; set key bottom right\n"
        f"set multiplot layout {rows},{columns}\n"
        + "".join(map(panel_script, panels))
        + "unset multiplot\n"
    )
    done = subprocess.run(["gnuplot"], input=script, capture_output=True, encoding="utf-8")
    if done.returncode != 0:
        raise Failure(f"gnuplot failed:\n{done.stderr}")
    return done.stdout
