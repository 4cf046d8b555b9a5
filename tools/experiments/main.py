"""Repeats the experiments of Palopoli et al. Run it through tools/results."""

import sys

import beta
import streams
from program import ROOT, Failure


def main() -> int:
    try:
        files = beta.bandwidth_files() | beta.delta_files()
        if streams.has_data():
            files |= streams.files()
        else:
            print(f"Table II is skipped, and its files are kept: {streams.DATA} lacks the data.")
    except Failure as failure:
        print(f"results: {failure}\nNothing was written.", file=sys.stderr)
        return 1
    for name, text in files.items():
        (ROOT / "results" / name).write_text(text, encoding="utf-8")
        print(f"results/{name}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
