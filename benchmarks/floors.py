"""The whole check of storeys, against one elastic solve in scikit-fem and against the first release.

Run as `python -m benchmarks.floors`. Each floor is checked in a process of its own, so that its memory is its own.
"""

import argparse
import multiprocessing
import os
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from statistics import median
from typing import Any

from benchmarks.common import ROOT, PeakMemory, table
from benchmarks.first_report import FIRST_RELEASE, unpack_first_release

BAY = 8
CORE = (18, 10, 22, 14)
THICKNESS, MODULUS, POISSON, LOAD = 0.28, 27e6, 0.2, 10.0


def flat_plate(across: int, up: int) -> dict[str, Any]:
    """Bays of 8 m on 500 mm columns, round an opening for a core. It cracks over every column and in every bay."""
    left, bottom, right, top = CORE
    mats = [
        {"face": face, "direction": direction, "size": size, "spacing": 175, "cover": cover}
        for face, size in (("bottom", "12mm"), ("top", "16mm"))
        for direction, cover in (("x", 25), ("y", 41))
    ]
    return {
        "id": f"{across} x {up}",
        "concrete": {"fc": 32},
        "thickness": 1000 * THICKNESS,
        "outline": [[0, 0], [BAY * across, 0], [BAY * across, BAY * up], [0, BAY * up]],
        "openings": [[[left, bottom], [right, bottom], [right, top], [left, top]]],
        "columns": [
            {"at": [BAY * i, BAY * j], "size": [500, 500], "below": 3.5, "above": 3.5}
            for i in range(across + 1)
            for j in range(up + 1)
        ],
        "mats": mats,
        "loads": [{"case": "dead", "q": 1.5}, {"case": "live", "q": 3}],
    }


def framed(across: int, up: int) -> list[dict[str, Any]]:
    """The same bays with a thin slab on beams along every column line, two joists in each bay, and some trimmers."""
    lines = [([BAY * i, BAY * j], [BAY * (i + 1), BAY * j], 450, 750) for i in range(across) for j in range(up + 1)]
    for i, j in product(range(3 * across + 1), range(up)):
        x = BAY * i / 3
        lines.append(([x, BAY * j], [x, BAY * (j + 1)], 300, 550))
    lines += [([BAY * i, 4], [BAY * i + BAY / 3, 4], 250, 400) for i in range(across)]
    lines += [([BAY * i, y], [BAY * i + BAY / 3, y], 250, 400) for i in range(3) for y in (20, 28)]
    return _storey(across, up, lines, {"thickness": 130})


def joisted(across: int, up: int) -> list[dict[str, Any]]:
    """The same bays with joists that cross at 1 m, each a member, between beams on the column lines."""
    lines = []
    for length, width, turned in ((across, up, 1), (up, across, -1)):
        for bay, level in product(range(length), range(BAY * width + 1)):
            size = (200, 450) if level % BAY else (600, 600)
            lines.append(([BAY * bay, level][::turned], [BAY * (bay + 1), level][::turned], *size))
    return _storey(across, up, lines, {"thickness": 80})


def _storey(across: int, up: int, lines: list[tuple[Any, ...]], fields: dict[str, Any]) -> list[dict[str, Any]]:
    """The floor, and then its members. All the steel is sized."""
    common = {"concrete": {"fc": 32}, "reinforcement": "required"}
    floor = flat_plate(across, up) | common | {"openings": [], "mats": []} | fields
    members = [
        {"id": f"B{n}", "floor": floor["id"], "plan": [start, end], "section": {"shape": "rect", "b": b, "h": h}}
        | common
        for n, (start, end, b, h) in enumerate(lines)
    ]
    return [floor, *members]


def peer_solve(across: int, up: int) -> float:
    """Conforming bicubic plates on a 1 m grid, on point supports. Gives the largest deflection."""
    import numpy as np
    import skfem
    from skfem.helpers import dd, ddot, trace

    mesh = skfem.MeshQuad.init_tensor(np.arange(BAY * across + 1.0), np.arange(BAY * up + 1.0))
    left, bottom, right, top = CORE
    hole = mesh.elements_satisfying(lambda p: (left < p[0]) & (p[0] < right) & (bottom < p[1]) & (p[1] < top))
    mesh = mesh.remove_elements(hole)
    basis = skfem.Basis(mesh, skfem.ElementQuadBFS())
    rigidity = MODULUS * THICKNESS**3 / 12 / (1 - POISSON**2)

    @skfem.BilinearForm
    def bending(u: Any, v: Any, _: Any) -> Any:
        return rigidity * ((1 - POISSON) * ddot(dd(u), dd(v)) + POISSON * trace(dd(u)) * trace(dd(v)))

    load = skfem.LinearForm(lambda v, _: LOAD * v).assemble(basis)
    held = basis.nodal_dofs[0, np.flatnonzero((mesh.p % BAY == 0).all(axis=0))]
    return float(skfem.solve(*skfem.condense(bending.assemble(basis), load, D=held))[basis.nodal_dofs[0]].max())


def cpu_seconds(run: Callable[[], Any]) -> tuple[float, Any]:
    """And the answer."""
    start = time.process_time()
    answer = run()
    return time.process_time() - start, answer


def time_check(items: list[dict[str, Any]], folder: str = "") -> tuple[float, int]:
    """Seconds for the whole check once the kernels are loaded, and the number of elements.

    `folder` holds another release's core, to be timed in place of this one.
    """
    if folder:
        sys.path.insert(0, folder)
    import soffit
    from soffit.checks.floors import warm

    def check() -> Any:
        result = soffit.check({"units": "SI", "floors": items[:1], "members": items[1:]}, detail=True, jobs=1)
        if result["summary"]["error"]:
            raise SystemExit(str([each["errors"] for each in result["members"] if each["errors"]]))
        return result["members"][-1]

    warm()
    seconds, result = cpu_seconds(check)
    return seconds, result["sheet"]["floor"]["elements"]


def time_peer(across: int, up: int) -> tuple[float, int]:
    peer_solve(1, 1)  # This loads the library.
    return median(cpu_seconds(lambda: peer_solve(across, up))[0] for _ in range(3)), BAY * across * BAY * up


def apart(function: Any, *arguments: Any) -> tuple[float, int, float]:
    """The function's seconds and elements from a new process, and that process's peak memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool, PeakMemory(children_only=True) as memory:
        seconds, elements = pool.submit(function, *arguments).result()
        time.sleep(0.3)
    return seconds, elements, memory.megabytes


def rows(large: tuple[int, int], rounds: int) -> Iterator[tuple[str, ...]]:
    """Medians over rounds in which all take turns. Each ratio is taken within its round."""
    plate, peer, first = flat_plate(5, 4), "scikit-fem, one elastic solve", "Flat plate, first release"
    # The same stiffness against turning, from storeys above alone, restrains no shrinkage.
    free = plate | {"columns": [column | {"below": 0, "above": 1.75} for column in plate["columns"]]}
    folder = str(unpack_first_release(ROOT / "out" / FIRST_RELEASE) / "shared")
    # Each has what to run, and the row that it is set against.
    cases: dict[str, tuple[tuple[Any, ...], str]] = {
        "Joists that cross at 1 m": ((time_check, joisted(5, 4)), peer),
        peer: ((time_peer, 5, 4), peer),
        "100 beams": ((time_check, framed(5, 4)), peer),
        first: ((time_check, [plate], folder), "Flat plate"),
        "Without restraint": ((time_check, [free]), "Flat plate"),
        "Flat plate": ((time_check, [plate]), peer),
        "With footfall": ((time_check, [plate | {"vibration": {}}]), "Flat plate"),
        "With ponding": ((time_check, [plate | {"ponding": {"head": 25}}]), "Flat plate"),
        f"Flat plate of {large[0]} × {large[1]} bays": ((time_check, [flat_plate(*large)]), "Flat plate"),
    }
    found = [{name: apart(*run) for name, (run, _) in cases.items()} for _ in range(rounds)]
    for name, (_, against) in cases.items():
        seconds, elements, memory = map(median, zip(*(each[name] for each in found), strict=True))
        ratios = sorted(each[name][0] / each[against][0] for each in found)
        ratio = f"{median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f}) × {against}"
        yield name, f"{elements:,.0f}", f"{seconds:.2f} s", f"{memory:.0f} MB", ratio


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", type=int, nargs=2, default=(20, 10), metavar="BAYS", help="the large floor (20 10)")
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    table(("20 bays of 8 m", "Elements", "Processor time", "Memory", "Ratio"), rows(given.large, given.rounds))


if __name__ == "__main__":
    main()
