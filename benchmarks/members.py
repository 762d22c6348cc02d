"""Members: speed against OpenSees and the first release, compiling, scaling, start-up, accuracy and convergence.

Arguments pick parts: speed, release, compiling, safeguards, kinds, scaling, commands, memory, accuracy.
The first three are medians of processor time, over rounds in which the two sides take turns.
"""

import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

import numpy as np

import soffit
from benchmarks.common import ROOT, PeakMemory, best_seconds, building, table, workload
from benchmarks.first_report import FIRST_RELEASE, FOLDERS, unpack_first_release
from benchmarks.ordinary_members import ordinary_member
from benchmarks.peers import load_opensees
from benchmarks.random_members import random_job
from soffit.checks import deflection, thickness
from soffit.checks.findings import Findings
from soffit.checks.members import bars, beam, check_member, history, redistribution, timeline
from soffit.mechanics.lines.history import movement_since
from soffit.model.fields import validate
from soffit.model.member import Member

Row = tuple[str, str]
COMMAND = [sys.executable, "-m", "soffit_cli", "check"]
TRIVIAL = "import numba, pydantic\n@numba.njit(cache=True)\ndef one(x):\n    return x + 1\none(1)\n"
STRAND = {"type": "bonded", "size": "0.5in", "count": 6, "profile": {"shape": "parabolic", "heights": [12, 5, 12]}}
TOPPING = {"concrete": {"fc": 4000}, "b": 48, "h": 3, "cast": 30}
# What guards against a wrong pass, by the functions that do it.
SAFEGUARDS = {
    "the worst day": (movement_since, timeline._in_service),
    "redistribution": (redistribution.covers,),
    "rows of bars": (bars.fit_rows, bars.check_fit),
    "deep beams": (beam._weigh_depth, beam.Beam.add_shear, history._shear),
    "warnings": (deflection._compare, deflection.doubt_young_loading, thickness.suffices),
}


def in_turns(*runs: Callable[[], object], rounds: int = 7) -> list[float]:
    """Each run's best time. They take turns, so that a slow spell of the machine falls on all."""
    return np.min([[best_seconds(run, 1) for run in runs] for _ in range(rounds)], axis=0).tolist()


def checker(count: int, detail: bool = False, **changes: Any) -> Callable[[], object]:
    job = building(count, simple=True)
    job["members"] = [member | changes for member in job["members"]]
    if soffit.check(job)["summary"]["error"]:
        raise SystemExit("The benchmark's members are in error.")
    return lambda: soffit.check(job, detail=detail)


def job_file(folder: Path, count: int, simple: bool = False, unlike: bool = False) -> Path:
    """In an `unlike` job no two members have a concrete, a section, bars or a schedule in common."""
    job, path = building(count, simple), folder / f"{count}-{simple}-{unlike}.json"
    for number, member in enumerate(job["members"] if unlike else ()):
        member["concrete"]["fc"] += number / 100
        member["section"]["h"] += number * 1e-5
        member["bars"][0]["cover"] += number * 1e-5
        member["schedule"] = {"attached": 60 + number / 100}
    path.write_text(json.dumps(job))
    return path


def command_seconds(job: Path, source: Path = ROOT, **variables: str) -> float:
    """The processor time of `soffit check` on one core, from its start to its end."""
    variables = os.environ | variables | {"PYTHONPATH": os.pathsep.join(str(source / name) for name in FOLDERS)}
    before = sum(os.times()[2:4])
    ended = subprocess.run(
        [*COMMAND, job, "--format", "json", "--jobs", "1"], env=variables, stdout=DEVNULL, stderr=DEVNULL
    )
    if ended.returncode > 1:
        raise SystemExit(f"{job.name} could not be checked.")
    return sum(os.times()[2:4]) - before


def speed(folder: Path, count: int = 10_000, rounds: int = 5) -> Iterator[Row]:
    load_opensees()
    jobs = [job_file(folder, 1, True), job_file(folder, count, True), job_file(folder, count // 4, True, True)]
    command_seconds(jobs[0])

    def peer(steps: int) -> float:
        start = time.process_time()
        for _ in range(8):
            workload("opensees_beam").opensees(steps)
        return (time.process_time() - start) / 8

    coarse, fine, start, alike, unlike = np.transpose(
        [[peer(10), peer(40), *map(command_seconds, jobs)] for _ in range(rounds)]
    )
    each = {
        "A simple member, after start-up": (alike - start) / count,
        f"The same, with start-up shared among {count:,}": alike / count,
        "The same, where no two have anything in common": (unlike - start) / (count // 4),
    }
    yield "OpenSees at 40 steps, and at 10", f"{1e3 * np.median(fine):.0f} ms, {1e3 * np.median(coarse):.1f} ms"
    for name, seconds in each.items():
        ratios = f"{np.median(fine / seconds):.0f}× and {np.median(coarse / seconds):.0f}× OpenSees"
        yield name, f"{1e3 * np.median(seconds):.2f} ms; {ratios}"


def against(name: str, old: Any, new: Any) -> Row:
    return name, f"{np.median(new):.1f} s against {np.median(old):.1f} s; {np.median(old / new):.2f}× as fast"


def release(folder: Path, rounds: int = 3) -> Iterator[Row]:
    sources, jobs = (
        (unpack_first_release(ROOT / "out" / FIRST_RELEASE), ROOT),
        [job_file(folder, n) for n in (12, 5000)],
    )
    for source in sources:
        command_seconds(jobs[0], source)
    found = [[command_seconds(job, source) for job in jobs for source in sources] for _ in range(rounds)]
    old_start, new_start, old, new = np.transpose(found)
    yield against("5,000 mixed members, against the first release", old, new)
    yield against("The same, after start-up", old - old_start, new - new_start)


def compiling(folder: Path, rounds: int = 2) -> Iterator[Row]:
    sources, job = (unpack_first_release(ROOT / "out" / FIRST_RELEASE), ROOT), job_file(folder, 12)
    found = [
        [command_seconds(job, source, NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=folder)) for source in sources]
        for _ in range(rounds)
    ]
    yield against("The first run of mixed members, against the first release", *np.transpose(found))


def safeguards() -> Iterator[Row]:
    """Their share of a job's time, from a look at the stack every half millisecond."""
    names = {function.__code__: name for name, functions in SAFEGUARDS.items() for function in functions}
    seen, rng = Counter[str | None](), random.Random(1)

    def look(_: int, frame: Any) -> None:
        while frame and frame.f_code not in names:
            frame = frame.f_back
        seen[frame and names[frame.f_code]] += 1

    ordinary = {"units": "US", "members": [ordinary_member(rng) | {"id": str(n)} for n in range(2000)]}
    signal.signal(signal.SIGALRM, look)
    for kind, job in (("simple", building(10_000, True)), ("mixed", building(5000)), ("ordinary", ordinary)):
        soffit.check(job | {"members": job["members"][:200]})
        seen.clear()
        signal.setitimer(signal.ITIMER_REAL, 5e-4, 5e-4)
        soffit.check(job)
        signal.setitimer(signal.ITIMER_REAL, 0)
        shares = ", ".join(f"{name} {seen[name] / seen.total():.1%}" for name in SAFEGUARDS)
        yield f"Safeguards in {kind} members", f"{1 - seen[None] / seen.total():.1%}: {shares}"


def kinds() -> Iterator[Row]:
    changes: list[dict[str, Any]] = [{}, {"detail": True}, {"tendons": [STRAND]}, {"topping": TOPPING}]
    plain, *others = in_turns(*(checker(200, **change) for change in [*changes, changes[2] | changes[3]]))
    yield "Cost with detail, prestressed, composite, and both", ", ".join(f"{each / plain:.1f}×" for each in others)


def scaling() -> Iterator[Row]:
    both = [{"face": face, "size": "#9", "count": 4, "cover": 2} for face in ("top", "bottom")]
    one, ten, five, fifty = in_turns(*(checker(10, spans=[24] * spans, bars=both) for spans in (1, 10, 5, 50)))
    yield "Cost of ten times the spans: 1 to 10, 5 to 50", f"{ten / one:.1f}×, {fifty / five:.1f}×"
    days = [np.geomspace(29, 1800, steps).tolist() for steps in (25, 385)]
    few, many = in_turns(*(checker(10, schedule={"report_days": each}) for each in days))
    yield "Cost of ten times the steps: 40 to 400", f"{many / few:.1f}×"


def commands(folder: Path) -> Iterator[Row]:
    def run(*command: object) -> Callable[[], object]:
        return lambda: subprocess.run([str(word) for word in command], stdout=DEVNULL, stderr=DEVNULL)

    (folder / "trivial.py").write_text(TRIVIAL)
    for count in (1, 10_000):
        (folder / f"{count}.json").write_text(json.dumps(building(count)))
    trivial, ours = in_turns(run(sys.executable, folder / "trivial.py"), run(*COMMAND, folder / "1.json"))
    yield "Start-up, against pydantic and one trivial Numba function", f"{ours / trivial:.2f}× ({ours:.2f} s)"
    whole = [run(*COMMAND, folder / "10000.json", "--format", "json", "--jobs", jobs) for jobs in (1, 2)]
    with PeakMemory(children_only=True) as watched:
        one, two = in_turns(*whole, rounds=2)
    yield "`soffit check`, 10,000 mixed members, one core", f"{10_000 / one:.0f} a second"
    yield "The same on two cores", f"{one / two:.2f}× as fast; at most {watched.megabytes:.0f} MB a process"


def memory(folder: Path) -> Iterator[Row]:
    path, peaks = folder / "job.json", []
    for changes in ({}, {"tendons": [STRAND]}, {"topping": TOPPING}, {"tendons": [STRAND], "topping": TOPPING}):
        path.write_text(json.dumps(building(2000, simple=True) | {"defaults": changes}))
        with PeakMemory(children_only=True) as watched:
            subprocess.run([*COMMAND, path, "--format", "json", "--jobs", "1"], stdout=DEVNULL, stderr=DEVNULL)
        peaks.append(f"{watched.megabytes:.0f}")
    yield "Memory for 2,000 members: reinforced, prestressed, composite, both", ", ".join(peaks) + " MB"


def refinement_error(member: dict[str, Any]) -> float | None:
    """Of the final deflection and of that after attachment, against the member's largest."""
    found = []
    for refine in (1, 4):
        result = check_member(validate(Member, member, "US"), Findings("ACI 318-25", "US"), refine=refine)
        spans = result["history"]["spans"]
        if spans[0]["after_attachment"] is None:
            return None
        found.append([[span["after_attachment"], span["deflection"][-1]] for span in spans])
    usual, fine = np.abs(found)
    return float((np.abs(usual - fine).max(axis=0) / fine.max(axis=0)).max())


def accuracy() -> Iterator[Row]:
    for name, job in (("simple", building(200, True)), ("mixed", building(1000)), ("random", random_job(500))):
        errors = np.array([error for error in map(refinement_error, job["members"]) if error is not None])
        spread = f"median {np.median(errors):.2%}, 99th percentile {np.percentile(errors, 99):.2%}"
        yield (
            f"Against four times the steps and stations, {len(errors):,} {name} members",
            (f"{(errors > 0.01).sum()} over 1%; {spread}"),
        )
    for name, job in (("mixed", building(10_000)), ("random", random_job(10_000))):
        results = soffit.check(job, jobs=None)["members"]
        stuck = [
            r for r in results for c in r["checks"] if (c["id"], c["status"]) == ("history.solution", "incomplete")
        ]
        yield (
            f"Not converged or in error, of 10,000 {name} members",
            str(len(stuck) + sum(bool(r["errors"]) for r in results)),
        )


def rows(folder: Path, names: list[str]) -> Iterator[Row]:
    parts = {
        "speed": speed(folder),
        "release": release(folder),
        "compiling": compiling(folder),
        "safeguards": safeguards(),
        "kinds": kinds(),
        "scaling": scaling(),
        "commands": commands(folder),
        "memory": memory(folder),
        "accuracy": accuracy(),
    }
    for name in names or parts:
        yield from parts[name]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        table(["Measure", "Result"], rows(Path(scratch), sys.argv[1:]))
