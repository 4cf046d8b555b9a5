"""Fails unless NEW has all that OLD has. JSON may gain fields, and messages may be reworded.
Numbers may differ by the solvers' accuracy.

usage: same_fields.py OLD NEW
"""

import json
import math
import re
import sys
from collections.abc import Iterator
from pathlib import Path

PROSE = {"warnings", "reasons", "reading", "advice", "notes", "limit"}
# These come from the coarse estimate, and are promised only as estimates.
ESTIMATES = {"price", "relaxation"}
# Release 0.1's interval was wrong on short bursty traces.
CORRECTED = {"recorded_miss_low", "recorded_miss_high"}


def load(path: Path) -> object:
    text = path.read_text("utf-8")
    if path.suffix == ".json":
        return json.loads(text)
    return [float(word) if re.fullmatch(r"[\d.]+(e-?\d+)?", word) else word
            for word in re.split(r"[\s,]+", text)]


def differences(old: object, new: object, place: str) -> Iterator[str]:
    name = place.rpartition(".")[2]
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key not in new:
                yield f"{place}.{key} is gone"
            elif key not in CORRECTED and not (key in PROSE and isinstance(old[key], (str, list))):
                yield from differences(old[key], new[key], f"{place}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, (before, after) in enumerate(zip(old, new)):
            yield from differences(before, after, f"{place}.{index}")
    elif isinstance(old, float) and isinstance(new, (int, float)):
        if not math.isclose(old, new, rel_tol=0.05 if name in ESTIMATES else 1e-9, abs_tol=1e-9):
            yield f"{place} was {old}, and is {new}"
    elif old != new:
        yield f"{place} was {old}, and is {new}"


if __name__ == "__main__":
    found = list(differences(load(Path(sys.argv[1])), load(Path(sys.argv[2])), sys.argv[1]))
    sys.exit("\n".join(found) or 0)
