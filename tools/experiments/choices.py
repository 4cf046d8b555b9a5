"""Measures x264's presets on real clips, runs qosopt's picks live beside each preset for all, and
writes results/choices.md and the example in models/presets/. It takes ten minutes of an idle machine."""

import os
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from contextlib import closing, suppress
from functools import cache
from pathlib import Path

from pace import ALLOWED, RATE, Copies, looped_source
from pages import down, table
from program import QOSOPT, ROOT, Json, machine, qosopt

CLIPS = ("cockatoo.mp4", "hello.mp4", "megamind.avi", "vtest.avi")
NAMES = [Path(clip).stem for clip in CLIPS]
PRESETS = ("ultrafast", "superfast", "veryfast", "medium")
COUNTS = (1, 2, 3, 4)  # of each clip
RECORDING, TRIAL, FLOOR = 20, 15, 0.95
WORK, EXAMPLE = ROOT / "build/choices", ROOT / "models/presets"
ENCODE = "-c:v libx264 -tune zerolatency -threads 1 -b:v 600k -preset"


def command(name: str, preset: str) -> list[str]:
    source = looped_source(CLIPS[NAMES.index(name)], 640, WORK)
    return ["ffmpeg", "-nostdin", "-v", "error", "-re", "-i", str(source), *ENCODE.split(), preset,
            *"-vsync passthrough -f framecrc -flush_packets 1 -".split()]


def record(name: str) -> None:
    source = looped_source(CLIPS[NAMES.index(name)], 640, WORK).name
    score = (f"ffmpeg -v error -y -t 14 -i {source} {ENCODE} {{preset}} out.mkv && "
             f"ffmpeg -i out.mkv -t 14 -i {source} -lavfi psnr -f null - 2>&1 | grep -o 'average:[0-9.]*'")
    subprocess.run([QOSOPT, "record", "-o", str(EXAMPLE), "--name", name, f"--rate={RATE}fps",
                    f"--duration={RECORDING}s", "--vary", f"preset={','.join(PRESETS)}", "--score", score,
                    "--", *command(name, "{preset}")], cwd=WORK, stdout=subprocess.DEVNULL, check=True)


def optimise(count: int, *settings: str) -> Json:
    settings += ("platform.pooled=true", f"tasks.*.count={count}", f"tasks.*.min_probability={FLOOR}")
    result: Json = qosopt("optimise", EXAMPLE / "scenario.yaml", *(f"--set={each}" for each in settings))
    return result


@cache
def qualities(preset: str) -> dict[str, float]:
    """Of each clip. A result gives none for a stream that is under its floor."""
    return {task["name"].split(".")[0]: task["quality"] for task in optimise(1, f"tasks.*.choice={preset}")["tasks"]}


def row(copies: Copies, title: str, result: Json) -> tuple[list[str], bool]:
    streams = [(task["name"].split(".")[0], task["choice"]) for task in result["tasks"]]
    worst = min(qualities(preset)[name] for name, preset in streams)
    copies.resize([])
    run = copies.trial([command(*stream) for stream in streams], TRIAL)
    holds = run["on_time"] >= FLOOR
    cells = [str(len(streams)), title, down(worst, 2),
             f"{down(100 * run['on_time'], 1)}%", f"{1 - run['idle']:.0%}", "yes" if holds else "no"]
    print(*cells, sep="; ", file=sys.stderr)
    return cells, holds


def picks(tasks: Sequence[Json]) -> str:
    counts = Counter((task["name"].split(".")[0], task["choice"]) for task in tasks)
    return ", ".join(f"{count} {name} {choice}" for (name, choice), count in counts.items())


def main() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    if "--no-recording" not in sys.argv:
        shutil.rmtree(EXAMPLE, ignore_errors=True)
        for name in NAMES:
            record(name)
    with suppress(PermissionError):
        os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(1))
    rows = []
    presets = list(PRESETS)
    with closing(Copies()) as copies:
        for count in COUNTS:
            ours = optimise(count)
            if ours["status"] != "infeasible":
                rows.append(row(copies, f"**qosopt:** {picks(ours['tasks'])}", ours)[0])
            # A preset that failed with fewer streams is not tried again.
            while presets:
                cells, holds = row(copies, f"{presets[-1]} for all", optimise(count, f"tasks.*.choice={presets[-1]}"))
                rows.append(cells)
                if holds:
                    break
                presets.pop()
    headings = ["Streams", "Presets", "Worst PSNR (dB)", "Worst stream on time", "CPUs busy", "Holds"]
    (ROOT / "results/choices.md").write_text(f"""# A preset for each stream, against one for all

`tools/results choices` writes this page. The machine had {len(os.sched_getaffinity(0))} CPUs ({machine()}).

Four clips are transcoded live by x264 at 640×360, {RATE} fps and 600 kbit/s, with as many copies of each.
`record --vary` measured each preset alone for {RECORDING} s, which gave [the example](../models/presets/scenario.yaml), and
`optimise` picked from it with `platform.pooled: true`. Each row is one run of up to {TRIAL} s, as plain processes.
It holds when {FLOOR:.0%} of every stream's frames came out within {1000 * ALLOWED:.0f} ms of its own pace. The presets for all are
tried from the slowest down, until one holds. The PSNR is that of the same encoding done offline.

{table(headings, rows, left=2)}
""", encoding="utf-8")


if __name__ == "__main__":
    main()
