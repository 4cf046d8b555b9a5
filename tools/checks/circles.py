#!/usr/bin/env python3
"""Fails if the includes under a folder form a circle of modules. x.c and x.h are one module.

usage: tools/checks/circles.py FOLDER
"""

import re
import sys
from pathlib import Path

Graph = dict[Path, set[Path]]


def includes(root: Path) -> Graph:
    """The modules that each module includes, found beside it first, as the compiler does."""
    graph: Graph = {}
    for file in sorted(root.rglob("*.[ch]")):
        module = file.with_suffix("")
        used = graph.setdefault(module, set())
        for name in re.findall(r'^\s*#\s*include "(.+?)"', file.read_text("utf-8"), re.MULTILINE):
            found = [path for path in (file.parent / name, root / name) if path.is_file()]
            used |= {path.resolve().with_suffix("") for path in found[:1]} - {module}
    return graph


def circle_through(graph: Graph, start: Path) -> list[Path]:
    """A shortest circle, by breadth-first search, or nothing."""
    paths = [[start]]
    seen: set[Path] = set()
    for path in paths:
        for module in sorted(graph.get(path[-1], set()) - seen):
            if module == start:
                return path
            seen.add(module)
            paths.append([*path, module])
    return []


def main() -> int:
    root = Path(sys.argv[1]).resolve()
    graph = includes(root)
    reported: set[Path] = set()
    for module in graph:
        circle = [] if module in reported else circle_through(graph, module)
        if circle:
            names = (str(each.relative_to(root)) for each in [*circle, module])
            print("a circle of includes:", " -> ".join(names))
            reported.update(circle)
    return 1 if reported else 0


if __name__ == "__main__":
    sys.exit(main())
