"""Runs copies of real programs, and takes each frame's lateness from the programs' own output."""

import math
import os
import re
import selectors
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from program import ROOT, Failure, Json

RATE = 25
ALLOWED = 3 / RATE
FLOOR = 0.99
MOST_COPIES = 128

# A line of ffmpeg's framecrc, which starts with the stream's number, or of GStreamer's fakesink.
FRAME = re.compile(rb"^(\d+),|last-message = chain")


def looped_source(clip: str, width: int, work: Path) -> Path:
    """The clip as H.264, in a loop that a trial covers whole, and that outlasts every run."""
    source = work / f"{Path(clip).stem}-{width}.mkv"
    if not source.exists():
        once, looped = work / "once.mp4", work / "looped.mkv"
        quiet = ["ffmpeg", "-nostdin", "-v", "error", "-y"]
        subprocess.run([*quiet, "-i", str(ROOT / "clips" / clip), "-an", "-frames:v", "175", "-r", str(RATE),
                        "-vf", f"setpts=N/{RATE}/TB,scale={width}:{width * 9 // 16},format=yuv420p",
                        *"-c:v libx264 -preset veryfast -g 50".split(), str(once)], check=True)
        subprocess.run([*quiet, "-stream_loop", "59", "-i", str(once), "-c", "copy", str(looped)], check=True)
        looped.rename(source)
    return source


@dataclass
class Output:
    """What one copy has written: for each of its streams, when each frame came."""

    streams: dict[bytes, list[float]] = field(default_factory=dict)
    rest: bytes = b""

    def add(self, text: bytes) -> None:
        now = time.monotonic()
        *lines, self.rest = (self.rest + text).split(b"\n")
        for line in lines:
            if line == b"start":
                self.streams = {}
            elif found := FRAME.search(line):
                self.streams.setdefault(found[1] or b"0", []).append(now)


def origin_of(arrivals: Sequence[float]) -> float:
    """A stream's pace is set by its earliest frame."""
    return min(at - i / RATE for i, at in enumerate(arrivals))


def lateness(arrivals: Sequence[float], start: float, end: float) -> list[float]:
    """How far behind that pace each frame came. One that has not come counts as coming at `end`."""
    origin = origin_of(arrivals)
    frames = range(max(math.ceil((start - origin) * RATE), 0), math.floor((end - ALLOWED - origin) * RATE))
    return [(arrivals[i] if i < len(arrivals) else end) - origin - i / RATE for i in frames]


def late_count(behind: Sequence[float]) -> int:
    return sum(each > ALLOWED for each in behind)


def worst_on_time(streams: Sequence[Sequence[float]]) -> float:
    return min(1 - late_count(behind) / len(behind) if behind else 0 for behind in streams)


def cpu_ticks() -> list[int]:
    """The columns of /proc/stat, summed over the CPUs that we may use."""
    ours = {f"cpu{cpu}" for cpu in os.sched_getaffinity(0)}
    rows = [line.split() for line in Path("/proc/stat").read_text().splitlines()]
    return [sum(int(row[column]) for row in rows if row[0] in ours) for column in range(1, 9)]


def run_and_wait(process: int) -> tuple[float, float]:
    """The seconds that a process's threads have run, and have waited for a CPU."""
    rows = []
    for path in Path(f"/proc/{process}/task").glob("*/schedstat"):
        with suppress(OSError):
            rows.append(path.read_text().split())
    return sum(int(row[0]) for row in rows) / 1e9, sum(int(row[1]) for row in rows) / 1e9


class Copies:
    """Each copy writes to a named pipe of its own, whether we start it or qosopt does."""

    def __init__(self) -> None:
        self.folder = tempfile.TemporaryDirectory()
        self.ready = selectors.DefaultSelector()
        self.outputs = [Output() for _ in range(MOST_COPIES)]
        self.running: list[subprocess.Popen[bytes]] = []
        for number, output in enumerate(self.outputs, 1):
            path = f"{self.folder.name}/{number}"
            os.mkfifo(path)
            self.ready.register(os.open(path, os.O_RDWR), selectors.EVENT_READ, output)

    def close(self) -> None:
        self.resize([])
        for key in self.ready.get_map().values():
            os.close(key.fd)
        self.ready.close()
        self.folder.cleanup()

    def piped(self, command: Sequence[str], number: str) -> list[str]:
        return ["sh", "-c", 'exec >"$0"; printf "\\nstart\\n"; exec "$@"', f"{self.folder.name}/{number}", *command]

    def read(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            for key, _ in self.ready.select(left):
                key.data.add(os.read(key.fd, 1 << 16))
        if any(process.poll() is not None for process in self.running):
            raise Failure("a copy ended early")

    def behind(self, copies: int, start: float, end: float) -> list[list[float]]:
        """The lateness of each stream of the first copies. It is empty for one that wrote nothing."""
        return [lateness(arrivals, start, end) if arrivals else []
                for output in self.outputs[:copies] for arrivals in list(output.streams.values()) or [[]]]

    def resize(self, commands: Sequence[Sequence[str]]) -> None:
        while len(self.running) > len(commands):
            process = self.running.pop()
            process.kill()
            process.wait()
        for command in commands[len(self.running):]:
            self.running.append(subprocess.Popen(self.piped(command, str(len(self.running) + 1)),
                                                 stdin=subprocess.DEVNULL))
            self.read(0.337)  # no whole number of periods, so the phases differ

    def settle(self) -> None:
        """Waits for the backlog that starting leaves, but not for ever: too many never clear it."""
        for _ in range(8):
            self.read(1)
            now = time.monotonic()
            streams = [list(output.streams.values()) for output in self.outputs[:len(self.running)]]
            if all(streams) and all(
                len(arrivals) > 2 * RATE and origin_of(arrivals[:-RATE]) - origin_of(arrivals) < 0.01
                and min(lateness(arrivals, now - 1, now), default=1) < ALLOWED / 2
                for each in streams for arrivals in each
            ):
                return

    def trial(self, commands: Sequence[Sequence[str]], seconds: int) -> Json:
        """It ends early, after a third of its time at least, once the floor is out of reach."""
        self.resize(commands)
        self.settle()
        start, ticks = time.monotonic(), cpu_ticks()
        before = [run_and_wait(process.pid) for process in self.running]
        for _ in range(3):
            self.read(seconds / 3)
            end = time.monotonic()
            behind = self.behind(len(commands), start, end)
            if max(map(late_count, behind)) > (1 - FLOOR) * RATE * seconds:
                break
        ticks = [now - then for now, then in zip(cpu_ticks(), ticks)]
        after = [run_and_wait(process.pid) for process in self.running]
        return {"copies": len(commands), "seconds": end - start, "on_time": worst_on_time(behind),
                "idle": (ticks[3] + ticks[4]) / sum(ticks), "steal": ticks[7] / sum(ticks),
                "run_s": [now[0] - then[0] for now, then in zip(after, before)],
                "wait_s": [now[1] - then[1] for now, then in zip(after, before)],
                "lateness_ms": [[round(1000 * each, 1) for each in stream] for stream in behind]}
