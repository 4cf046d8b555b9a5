"""Reads gcovr's JSON, and fails on each branch that was not taken, unless only a failure takes it.

One rule says which those are. A statement may leave one branch untaken for each of these in it:
a comparison of a status, a call of setjmp or pthread_create, a `?:` that ends in a report of a
failure, and a term `!x` of a condition that leads straight to such a report or to `return NULL`.
The branches that word a report are left out too.
"""

import json
import re
import sys
from collections import Counter
from pathlib import Path

REPORT = r"(?:qo_no_memory|qo_failed)\("
FAILURE_TEST = re.compile(
    rf"status [!=]= QOSOPT_(?:OK|NO_MEMORY)|setjmp\(|pthread_create\(|: {REPORT}"
)
GIVES_UP = re.compile(rf"return (?:{REPORT}|NULL;)")
ONLY_REPORTS = re.compile(rf"(?:return|status =) {REPORT}")


def statements(path: str) -> list[tuple[range, str]]:
    """The line numbers and the code of each statement, or head of one, as clang-format lays them out."""
    source = Path(path).read_text(encoding="utf-8")
    source = re.sub(r"/\*.*?\*/", lambda comment: "\n" * comment[0].count("\n"), source, flags=re.S)
    lines = source.splitlines()
    found = []
    first = 0
    for last in range(len(lines)):
        code = " ".join(each.strip() for each in lines[first : last + 1])
        is_head = re.match(r"(\} )?(else )?(if|for|while) \(", code) and code.endswith(")")
        is_whole = code.count("(") == code.count(")")
        if not code or (is_whole and (is_head or code.endswith((";", "{", "}")))):
            found.append((range(first + 1, last + 2), code))
            first = last + 1
    return found


def failure_branches(code: str, following: list[str]) -> int:
    if ONLY_REPORTS.match(code):
        return sys.maxsize
    count = len(FAILURE_TEST.findall(code))
    body = " ".join(following[: 2 if code.endswith("{") else 1])
    if code.startswith("if (") and GIVES_UP.search(body):
        count += len(re.findall(r"![a-z]", code))
    return count


def main() -> int:
    """The arguments are the sources that the report must hold."""
    files = json.load(sys.stdin)["files"]
    reported = {file["file"] for file in files}
    faults = [f"{path}: not in the report" for path in sys.argv[1:] if path not in reported]
    taken = excused = missed = 0
    for file in files:
        untaken: Counter[int] = Counter()
        for line in file["lines"]:
            for branch in line["branches"]:
                taken += branch["count"] > 0
                untaken[line["line_number"]] += branch["count"] == 0
        parts = statements(file["file"])
        for i, (numbers, code) in enumerate(parts):
            left = sum(untaken[number] for number in numbers)
            failures = min(left, failure_branches(code, [each for _, each in parts[i + 1 : i + 3]]))
            excused += failures
            missed += left - failures
            if left > failures:
                faults.append(f"{file['file']}:{numbers[0]}: {left - failures} not taken: {code}")
    for fault in faults:
        print(fault)
    print(f"{taken} branches taken and {missed} missed, apart from {excused} that need a failure.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
