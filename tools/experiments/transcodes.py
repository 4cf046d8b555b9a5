"""Records real transcodes, runs as many as qosopt says fit, and prints results/cgroup-transcodes.md.

usage: transcodes.py [SECONDS]   as root, on an idle machine
"""

import json
import math
import os
import re
import selectors
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from program import QOSOPT, ROOT, qosopt

CPUS = len(os.sched_getaffinity(0))
FIRST_VERSION = Path("/sys/fs/cgroup/cpu/cpu.shares").exists()
WARM_UP = 4


@dataclass
class Transcode:
    name: str
    title: str
    clip: str
    rate: int
    command: Callable[[Path], list[str]]
    frame_line: str  # what its output has for each finished frame


def ffmpeg(width: int) -> Callable[[Path], list[str]]:
    return lambda clip: ["ffmpeg", "-nostdin", "-v", "error", "-re", "-i", str(clip), "-vf", f"scale={width}:-2",
                         *"-c:v libx264 -preset veryfast -tune zerolatency -vsync passthrough".split(),
                         *"-f framecrc -flush_packets 1 -".split()]


def gstreamer(clip: Path) -> list[str]:
    return ["gst-launch-1.0", "-v", "filesrc", f"location={clip}",
            *"! decodebin ! identity sync=true ! videoconvert ! videoscale ! video/x-raw,width=640,height=360 "
             "! x264enc tune=zerolatency speed-preset=veryfast ! fakesink sync=false silent=false".split()]


TRANSCODES = [
    Transcode("wildlife", "ffmpeg, cockatoo", "cockatoo.mp4", 20, ffmpeg(640), r"^0,"),
    Transcode("city", "ffmpeg, city", "city.mpg", 25, ffmpeg(640), r"^0,"),
    Transcode("pipeline", "GStreamer, cockatoo", "cockatoo.mp4", 20, gstreamer, r"last-message = chain"),
]


@contextmanager
def cgroup(folder: Path, shares: int) -> Iterator[Path]:
    folder.mkdir()
    try:
        # Only the proportions count, and cpu.weight has a smaller range.
        name, value = ("cpu.shares", shares) if FIRST_VERSION else ("cpu.weight", math.ceil(shares / CPUS))
        (folder / name).write_text(str(value))
        yield folder
    finally:
        folder.rmdir()


@contextmanager
def started(words: list[str], folder: Path) -> Iterator["subprocess.Popen[bytes]"]:
    enter = 'echo $$ >"$0/cgroup.procs" && exec "$@"'
    with subprocess.Popen(["sh", "-c", enter, str(folder), *words], stdout=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.kill()


def read_frames(ready: selectors.BaseSelector, pattern: str, seconds: float) -> None:
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        for key, _ in ready.select(0.1):
            text = os.read(key.fd, 1 << 16).decode()
            if not text:
                sys.exit("a transcode ended early")
            key.data.extend([time.monotonic()] * len(re.findall(pattern, text, re.M)))


def late_share(arrivals: list[float], period: float, allowed: float, start: float, end: float) -> float:
    """Frame i is due `allowed` after the pace that the stream's earliest frame set."""
    origin = min(at - i * period for i, at in enumerate(arrivals))
    frames = range(math.ceil((start - origin) / period), math.floor((end - allowed - origin) / period))
    return sum(i >= len(arrivals) or arrivals[i] > origin + i * period + allowed for i in frames) / len(frames)


def play(transcode: Transcode, clip: Path, streams: int, shares: int, allowed: float, seconds: int) -> float:
    """The worst stream's share of late frames, beside neighbours with the rest of the weight."""
    mount = Path("/sys/fs/cgroup/cpu" if FIRST_VERSION else "/sys/fs/cgroup")
    arrivals: list[list[float]] = [[] for _ in range(streams)]
    with ExitStack() as stack:
        pool = stack.enter_context(cgroup(mount / f"qosopt-transcodes-{os.getpid()}", 8192))
        if not FIRST_VERSION:
            (pool / "cgroup.subtree_control").write_text("+cpu")
        ready = stack.enter_context(selectors.DefaultSelector())
        for number, times in enumerate(arrivals):
            folder = stack.enter_context(cgroup(pool / str(number), shares))
            process = stack.enter_context(started(transcode.command(clip), folder))
            assert process.stdout
            ready.register(process.stdout, selectors.EVENT_READ, times)
            read_frames(ready, transcode.frame_line, 0.137)
        read_frames(ready, transcode.frame_line, WARM_UP / 2)
        rest = max(1024 * CPUS - streams * shares, 103 * CPUS)
        folder = stack.enter_context(cgroup(pool / "neighbours", rest))
        for _ in range(2 * CPUS):
            stack.enter_context(started(["sh", "-c", "while :; do :; done"], folder))
        read_frames(ready, transcode.frame_line, WARM_UP / 2)
        start = time.monotonic()
        read_frames(ready, transcode.frame_line, seconds)
        end = time.monotonic()
    return max(late_share(times, 1 / transcode.rate, allowed, start, end) if times else 1 for times in arrivals)


def try_transcode(transcode: Transcode, folder: Path, seconds: int) -> str:
    clip = folder / f"{transcode.name}.mkv"
    subprocess.run(["ffmpeg", "-v", "error", "-fflags", "+genpts", "-stream_loop", "30", "-i",
                    str(ROOT / "clips" / transcode.clip), "-an", "-c", "copy", str(clip)], check=True)
    subprocess.run([QOSOPT, "record", "-o", str(folder / transcode.name), "--name", transcode.name,
                    f"--duration={2 * seconds}s", "--", *transcode.command(clip)],
                   stdout=subprocess.DEVNULL, check=True)
    scenario = folder / transcode.name / "scenario.yaml"
    result = qosopt("capacity", scenario, "--task", transcode.name)
    fits, task = result["copies"], result["tasks"][0]
    exported = qosopt("export", scenario, "--to=oci", f"--set=tasks.*.count={fits}", f"--task={task['name']}")
    shares = exported["linux"]["resources"]["cpu"]["shares"]
    jobs = [float(line) for line in (scenario.parent / f"{transcode.name}.trace.csv").read_text().split()[1:]]
    # Even the earliest frame took some time, which comes off the deadline.
    allowed = (task["deadline_us"] - sorted(jobs)[len(jobs) // 100] / CPUS) / 1e6
    misses = {fits: play(transcode, clip, fits, shares, allowed, seconds)}
    streams = fits
    while misses[streams] <= 1 - task["min_probability"] and streams < 3 * fits:
        streams += 1
        misses[streams] = play(transcode, clip, streams, shares, allowed, seconds)
    print(transcode.name, misses, file=sys.stderr)
    broken = misses[streams] > 1 - task["min_probability"]
    return (f"| {transcode.title} | {1e6 / task['period_us']:.4g} | {1000 * sum(jobs) / len(jobs) / task['period_us']:.0f} "
            f"| {task['millicores']} | {task['min_probability']:.0%} | {fits} | {1 - misses[fits]:.1%} "
            f"| {'' if broken else 'more than '}{streams} (+{streams / fits - 1:.0%}) | {1 - misses[streams]:.1%} |")


def try_recorder(folder: Path, seconds: int) -> str:
    program, log = folder / "periodic", folder / "log.csv"
    subprocess.run(["cc", "-O2", "-pthread", "-o", str(program), str(ROOT / "tools/experiments/periodic.c")], check=True)
    with log.open("w") as out, subprocess.Popen([str(program), str(25 * seconds)], stdout=out) as process:
        before, start = os.times(), time.monotonic()
        subprocess.run([QOSOPT, "record", "-o", str(folder), "--pid", str(process.pid)], check=True)
        cost = (sum(os.times()[2:4]) - sum(before[2:4])) / (time.monotonic() - start)
    ratios = []
    for periods, floor in ((1, "95%"), (1, "99%"), (3, "99%")):
        tasks = [{"name": trace, "rate": "25fps", "deadline": f"{periods} periods", "threads": 2,
                  "min_probability": floor, "execution": {"trace": trace}} for trace in ("periodic.trace.csv", log.name)]
        (folder / "both.yaml").write_text(json.dumps(
            {"platform": {"scheduler": "cgroup", "cpus": 8}, "objective": "min-bandwidth", "tasks": tasks}))
        recorded, logged = qosopt("optimise", folder / "both.yaml")["tasks"]
        ratios.append(recorded["millicores"] / logged["millicores"])
    return (f"A program of three threads logged its own times while `record` watched it, with no rate given. Over\n"
            f"three deadlines and floors, the share from the recording was {min(ratios):.3f} to {max(ratios):.3f} times that from the\n"
            f"log. Recording took {cost:.1%} of one CPU.")


def main() -> None:
    seconds = int(sys.argv[1]) if len(sys.argv) > 1 else 12
    # Frames must be timed when they come, however busy the machine is.
    os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(1))
    with tempfile.TemporaryDirectory() as folder:
        recorder = try_recorder(Path(folder), 2 * seconds)
        print(recorder, file=sys.stderr)
        rows = [try_transcode(transcode, Path(folder), seconds) for transcode in TRANSCODES]
    print(f"""# Real transcodes under exported weights

`tools/results transcodes` writes this page. The machine had {CPUS} CPUs and Linux {os.uname().release.split('-')[0]}.

Each transcode to H.264, 640 pixels wide, was recorded alone for {2 * seconds} s with no rate given. `capacity`
was run on the scenario exactly as `record` wrote it. That many copies then ran for {seconds} s, each in a
cgroup with the exported shares, beside busy loops with the rest of the weight. A frame is late if
it leaves the encoder more than three periods behind the stream's own pace. Streams were then added
one at a time, with the neighbours at 10% of the pool, until one broke its floor.

| Transcode | Rate found (fps) | Mean millicores | Share | Floor | Streams that fit | Worst stream on time | Streams that break it | Worst then |
|---|---|---|---|---|---|---|---|---|""")
    print("\n".join(rows) + f"\n\n## The recorder\n\n{recorder}")


if __name__ == "__main__":
    main()
