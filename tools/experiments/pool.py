"""Sets qosopt's count of streams beside the real limit, for real programs, and writes results/pool.md.

Run it on an idle machine, as root so that frames are timed when they come. A kind takes about nine
minutes. Its recordings, scenarios and trials stay in the work folder, and the page covers every
kind that is there.
"""

import argparse
import json
import math
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pace import ALLOWED, FLOOR, MOST_COPIES, RATE, Copies, looped_source, worst_on_time
from pages import down, table
from program import QOSOPT, ROOT, Failure, Json, machine, qosopt

CPUS = len(os.sched_getaffinity(0))
TRIAL_LINE = re.compile(r"^(\d+) cop\w+ (held|failed): (?:the worst copy had ([\d.]+)%)?.* over ([\d.]+) s\.$")


@dataclass(frozen=True)
class Kind:
    title: str
    clip: str
    width: int  # of the source, which is the clip as H.264
    command: str


def ffmpeg(options: str) -> str:
    return f"ffmpeg -nostdin -v error -re -i SOURCE {options} -vsync passthrough -f framecrc -flush_packets 1 -"


LIVE = "-c:v libx264 -tune zerolatency -preset"
KINDS = {
    "ultrafast": Kind("x264 ultrafast, 854 wide", "city.mpg", 854, ffmpeg(f"{LIVE} ultrafast")),
    "veryfast": Kind("x264 veryfast, 640 wide", "cockatoo.mp4", 640, ffmpeg(f"{LIVE} veryfast")),
    "medium": Kind("x264 medium with lookahead, 320 wide", "megamind.avi", 640,
                   ffmpeg("-vf scale=320:-2 -c:v libx264 -preset medium")),
    "vp8": Kind("VP8 in real time, 640 wide", "vtest.avi", 640,
                ffmpeg("-c:v libvpx -threads 1 -deadline realtime -cpu-used -12 -lag-in-frames 0 -b:v 600k")),
    "decode": Kind("H.264 decoding alone, 1280 wide", "city.mpg", 1280, ffmpeg("-c:v wrapped_avframe")),
    "gstreamer": Kind("GStreamer, x264 superfast, 640 wide", "megamind.avi", 640,
                      "gst-launch-1.0 -v filesrc location=SOURCE ! decodebin ! identity sync=true ! videoconvert "
                      "! x264enc tune=zerolatency speed-preset=superfast ! fakesink sync=false silent=false"),
    "ladder": Kind("An aligned ladder of 640, 426 and 256 wide", "cockatoo.mp4", 640,
                   ffmpeg(f"-map 0:v -map 0:v -map 0:v -s:v:1 426x240 -s:v:2 256x144 {LIVE} superfast")),
}

# The mix is predicted from these kinds' own recordings. The first has half the count that it held.
MIX, FIXED, VARIED = "mix", "veryfast", "decode"

NO_MARGINS = ("tasks.*.execution.scale=1", "tasks.*.confidence=null", "platform.lag=0us")
IDEAL = (*NO_MARGINS, "tasks.*.shared_spells=0")


def command_of(name: str, work: Path) -> list[str]:
    kind = KINDS[name]
    source = looped_source(kind.clip, kind.width, work)
    return [word.replace("SOURCE", str(source)) for word in kind.command.split()]


def record(copies: Copies, command: Sequence[str], folder: Path, name: str, *options: str) -> list[Json]:
    """Each trial as qosopt judged it, with what the copies' output showed in the same seconds."""
    trials = []
    log = folder.with_suffix(".log")
    words = [QOSOPT, "record", "-o", str(folder), "--name", name, *options, "--", *command]
    with log.open("w") as out, log.open() as lines, subprocess.Popen(words, stdout=out, stderr=out) as process:
        while process.poll() is None:
            copies.read(0.05)
            for found in filter(None, map(TRIAL_LINE.match, lines.readlines())):
                end = time.monotonic() - 0.05
                behind = copies.behind(int(found[1]), end - float(found[4]), end)
                trials.append({"copies": int(found[1]), "held": found[2] == "held", "seconds": float(found[4]),
                               "judged": float(found[3] or 0) / 100, "on_time": worst_on_time(behind),
                               "on_time_later": worst_on_time([each[len(each) // 2:] for each in behind])})
    if process.returncode != 0:
        raise Failure(f"qosopt record exited with {process.returncode}:\n{log.read_text()}")
    return trials


def bounds(trials: Sequence[Json]) -> tuple[int, int]:
    """The most copies that held, below the fewest that did not."""
    failed = min((trial["copies"] for trial in trials if trial["on_time"] < FLOOR), default=MOST_COPIES + 1)
    return max((trial["copies"] for trial in trials if trial["copies"] < failed), default=0), failed


def next_count(trials: Sequence[Json], mean_rule: int) -> int:
    """0 when the limit is known, and the mean rule has been tried or is within it."""
    held, failed = bounds(trials)
    if held + 1 == failed:
        return mean_rule if mean_rule > held and all(trial["copies"] != mean_rule for trial in trials) else 0
    if failed > MOST_COPIES:
        return min(max(held + 1, math.floor(held * 0.95 / (1 - float(trials[-1]["idle"])))), MOST_COPIES)
    return max((held + failed) // 2, math.floor(0.9 * failed))


def run_trial(copies: Copies, fixed: list[list[str]], command: list[str], count: int, seconds: int) -> Json:
    trial = copies.trial(fixed + [command] * (count - len(fixed)), seconds)
    print("  {copies} copies: {on_time:.1%} on time, {idle:.0%} idle".format(**trial), file=sys.stderr)
    return trial


def find_limit(copies: Copies, fixed: list[list[str]], command: list[str], mean_rule: int,
               options: argparse.Namespace) -> list[Json]:
    trials: list[Json] = []
    end = time.monotonic() + options.search - options.trial
    count = max(mean_rule, len(fixed) + 1)
    while count > len(fixed) and (not trials or time.monotonic() < end or not bounds(trials)[0]):
        trials.append(run_trial(copies, fixed, command, count, options.trial))
        count = next_count(trials, mean_rule)
    copies.resize([])
    return trials


def confirm_limit(copies: Copies, fixed: list[list[str]], command: list[str], count: int, seconds: int) -> list[Json]:
    """Steps down from `count` until one holds."""
    trials: list[Json] = []
    while count > len(fixed) and (not trials or trials[-1]["on_time"] < FLOOR):
        trials.append({**run_trial(copies, fixed, command, count, seconds), "confirmation": True})
        count -= 1
    return trials


def load(path: Path) -> Any:
    return json.loads(path.read_text())


def mean_load(work: Path, name: str) -> float:
    jobs = [float(line) for line in (work / name / "lone" / f"{name}.trace.csv").read_text().split()[1:]]
    return sum(jobs) / len(jobs) * RATE / 1e6


def held_in_fill(work: Path, name: str) -> int:
    found = re.search(r"^(\d+) cop\w+ kept", (work / name / "fill.log").read_text(), re.M)
    assert found
    return int(found[1])


def fixed_count(work: Path) -> int:
    return max(held_in_fill(work, FIXED) // 2, 1)


def by_mean_rule(work: Path, name: str) -> int:
    if name != MIX:
        return math.floor(0.9 * CPUS / mean_load(work, name))
    fixed = fixed_count(work)
    return fixed + math.floor((0.9 * CPUS - fixed * mean_load(work, FIXED)) / mean_load(work, VARIED))


def capacity(scenario: Path, name: str, *settings: str) -> int:
    settings += (f"tasks.*.min_probability={FLOOR}",)
    return int(qosopt("capacity", scenario, "--task", name, *(f"--set={each}" for each in settings))["copies"])


def scale_of(work: Path, name: str) -> str:
    found = re.search(r"scale: ([\d.]+)", (work / name / "fill/scenario.yaml").read_text())
    assert found
    return found[1]


def on_real_scheduler(scenario: Path, name: str) -> int:
    """The most copies that hold when each job spins for its recorded CPU time, so that the machine's
    speed cannot matter."""
    settings = [f"--set={each}" for each in (*IDEAL, "objective=max-min")]
    count = capacity(scenario, name, *IDEAL)
    while count > 1:
        run = qosopt("verify", scenario, *settings, f"--set=tasks.*.count={count}", "--duration=8s")
        if all(task["missed"] <= (1 - FLOOR) * task["jobs"] for task in run.get("verification", run)["tasks"]):
            break
        count -= 1
    return count


def join_scenarios(work: Path, way: str) -> None:
    """As if both kinds had been recorded into one folder."""
    folder = work / MIX / way
    shutil.copytree(work / FIXED / way, folder, dirs_exist_ok=True)
    shutil.copy(work / VARIED / way / f"{VARIED}.trace.csv", folder)
    with (folder / "scenario.yaml").open("a") as scenario:
        scenario.write((work / VARIED / way / "scenario.yaml").read_text().split("\ntasks:\n")[1])


def predict(work: Path, name: str) -> Json:
    """The model's counts, from the recordings alone."""
    task, fixed, shared = name, 0, []
    if name == MIX:
        task, fixed = VARIED, fixed_count(work)
        shared = [f"tasks.{FIXED}.count={fixed}"]
        join_scenarios(work, "lone")
        join_scenarios(work, "fill")

    def count(way: str, *settings: str) -> int:
        return fixed + capacity(work / name / way / "scenario.yaml", task, *shared, *settings)

    return {"fill": count("fill"), "ideal": count("fill", *IDEAL), "spells": count("fill", *NO_MARGINS),
            "lone": count("lone", "platform.pooled=true"),
            "isolated": count("lone", "platform.pooled=false"), "mean_rule": by_mean_rule(work, name)}


def measure(name: str, options: argparse.Namespace) -> None:
    work, folder = options.work, options.work / name
    command = command_of(VARIED if name == MIX else name, work)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with closing(Copies()) as copies:
        fixed = [command_of(FIXED, work)] * fixed_count(work) if name == MIX else []
        given = f"--rate={RATE}fps"
        if name != MIX:
            record(copies, copies.piped(command, "1"), folder / "lone", name, given, f"--duration={options.lone}s")
        trials = find_limit(copies, fixed, command, by_mean_rule(work, name), options)
        if name != MIX:
            judged = record(copies, copies.piped(command, "{n}"), folder / "fill", name, given, "--fill",
                            f"--duration={options.fill}s", f"--min-probability={FLOOR}")
            (folder / "judged.json").write_text(json.dumps(judged, indent=1))
            print((folder / "fill.log").read_text(), file=sys.stderr)
        trials += confirm_limit(copies, fixed, command, bounds(trials)[0], options.confirm)
    (folder / "trials.json").write_text(json.dumps(trials))
    if name != MIX:
        (folder / "scheduler.json").write_text(str(on_real_scheduler(folder / "fill/scenario.yaml", name)))


def percent(share: float) -> str:
    return f"{down(round(100 * share, 6), 1)}%"


def limit_row(title: str, trials: Sequence[Json], model: Json) -> list[str]:
    held, failed = bounds(trials)
    real = str(held) if failed == held + 1 else f"{held} or more" if failed > MOST_COPIES else f"{held} to {failed - 1}"
    rule = model["mean_rule"]
    shares = [trial["on_time"] for trial in trials if trial["copies"] == rule]
    shown = f", {percent(min(shares))} on time" if shares else ""
    breaks = "no" if rule <= held else "not tried" if rule < failed else "yes" + shown
    ratio = f" ({model['fill'] / held:.0%})" if held else ""
    before = bounds([trial for trial in trials if not trial.get("confirmation")])[0]
    return [title, str(before), real, f"{model['fill']}{ratio}", str(model["lone"]), str(model["isolated"]), str(rule), breaks]


def cause_row(work: Path, name: str, trials: Sequence[Json], model: Json) -> list[str]:
    costs = [1000 * sum(trial["run_s"]) / trial["seconds"] / trial["copies"] for trial in trials]
    return [KINDS[name].title, str(model["ideal"]), str(load(work / name / "scheduler.json")), str(model["spells"]),
            str(held_in_fill(work, name)), scale_of(work, name), str(bounds(trials)[0]),
            f"{min(costs):.0f} to {max(costs):.0f}"]


def judgement_row(title: str, judged: Sequence[Json]) -> list[str]:
    verdicts = [(trial["held"], trial["on_time"] >= FLOOR) for trial in judged]
    return [title, *(str(verdicts.count(pair)) for pair in ((True, True), (False, False), (False, True), (True, False)))]


def page(options: argparse.Namespace) -> str:
    work = options.work
    limits, calibrations, judgements = [], [], []
    for name in [*KINDS, MIX]:
        if not (work / name / "trials.json").exists():
            continue
        trials, model = load(work / name / "trials.json"), predict(work, name)
        title = KINDS[name].title if name != MIX else f"A mix: {fixed_count(work)} of x264 {FIXED}, and decoders"
        limits.append(limit_row(title, trials, model))
        if name != MIX:
            calibrations.append(cause_row(work, name, trials, model))
            judgements.append(judgement_row(title, load(work / name / "judged.json")))
    return f"""# How many real streams fit

`tools/results pool` writes this page. The machine had {CPUS} CPUs ({machine()}) and Linux {os.uname().release.split('-')[0]}.

Each program reads H.264 at {RATE} fps, as a plain process on an otherwise idle machine. The *real limit* is
the most copies for which {FLOOR:.0%} of every stream's frames came out within {1000 * ALLOWED:.0f} ms of its own pace. It is
searched for before `record --fill`, in runs of {options.trial} s (*held before*), and confirmed afterwards in a run of {options.confirm} s, with one
copy fewer each time that fails. Those runs are apart from qosopt's, and time each frame as the program writes it.

*After `--fill`* is `capacity` on the scenario from {options.fill} s of `record --fill`. The next two columns are `capacity`
on {options.lone} s of one copy alone, with and without `platform.pooled`. The *mean rule* divides 90% of the CPUs by
that copy's mean load. A copy of the ladder is one ffmpeg that makes three renditions of each frame. The mix
was never filled: its counts are of all its streams, and come from the recordings of its two kinds.

{table(["Program", "Held before", "Real limit", "After `--fill`", "Lone, pooled", "Lone, isolated", "Mean rule", "Does the mean rule break the floor?"], limits)}

## Why an ideal pool overstates

Each count here is from the trace of `--fill`. The *ideal pool* has no margins, and independent copies. The next
column is `verify` of that pool on the real scheduler, with jobs that spin for their recorded CPU times, so it shows
what the CPUs' separate run queues cost. The one after it adds the measured `shared_spells` to the ideal pool. The
last shows how the machine's speed drifted between the runs for the real limit, which lie on both sides of the fill.

{table(["Program", "Ideal pool", "On the real scheduler", "With shared spells", "Held in `--fill`", "Calibrated `scale`", "Real limit", "Millicores a copy"], calibrations)}

## The judgement from outside

`record --fill` never sees a frame. Here each of its trials is set beside what the copies wrote in the same seconds.

{table(["Program", "Held by both", "Failed by both", "Failed only by qosopt", "Held only by qosopt"], judgements)}
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=f"of {', '.join(KINDS)} and {MIX}; by default all")
    parser.add_argument("--recompute", action="store_true", help="run no program, and apply today's model to what is kept")
    parser.add_argument("--work", type=lambda text: Path(text).resolve(), default=ROOT / "build/pool")
    parser.add_argument("--page", type=Path, default=ROOT / "results/pool.md")
    for name, seconds, what in (("lone", 30, "the lone recording"), ("fill", 300, "record --fill"),
                                ("search", 85, "the search for the real limit"), ("trial", 15, "one of its trials"),
                                ("confirm", 40, "a trial that confirms the limit")):
        parser.add_argument(f"--{name}", type=int, default=seconds, metavar="SECONDS", help=f"of {what}; {seconds}")
    options = parser.parse_args()
    names = [] if options.recompute else options.kinds or [*KINDS, MIX]
    if unknown := set(names) - {*KINDS, MIX}:
        parser.error(f"there is no kind {unknown.pop()}")
    if MIX in names and not all(each in names or (options.work / each / "fill").exists() for each in (FIXED, VARIED)):
        parser.error(f"{MIX} needs the recordings of {FIXED} and {VARIED}")
    options.work.mkdir(parents=True, exist_ok=True)
    with suppress(PermissionError):
        os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(1))
    failures = 0
    for name in sorted(names, key=MIX.__eq__):
        print(name, file=sys.stderr)
        try:
            measure(name, options)
        except Failure as failure:
            failures += 1
            print(f"{name}: {failure}", file=sys.stderr)
    options.page.write_text(page(options), encoding="utf-8")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
