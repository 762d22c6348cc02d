"""One structure as a job, as an ETABS model and as an IFC model. A seed picks the modeller's habits."""

import math
import random
from itertools import pairwise
from pathlib import Path
from typing import Any

import shapely

from benchmarks.models.structure import FC, HEIGHT, Beam, Point, Structure, box
from tests.importers.ifc.models import Ifc

Fields = dict[str, Any]
WALL = 0.2


def _section(beam: Beam) -> Fields:
    return {"shape": "rect", "b": 1000 * beam.b, "h": 1000 * beam.h}


def _loads(key: str, dead: float, live: float) -> list[Fields]:
    return [{"case": case, key: value} for case, value in (("dead", dead), ("live", live)) if value]


def as_member(made: Structure) -> Fields:
    """A lone beam, on pins."""
    (beam,) = made.beams
    member = {
        "id": "B",
        "level": "L1",
        "plan": [made.placed(beam.stops[0]), made.placed(beam.stops[-1])],
        "section": _section(beam),
        "spans": [math.dist(*ends) for ends in pairwise(beam.stops)],
        "loads": _loads("w", beam.dead, beam.live),
        "ie_rule": "compatible",
    }
    return {"units": "SI", "defaults": made.defaults, "members": [member]}


def as_job(made: Structure) -> Fields:
    members, floors = [], []
    for storey in range(1, made.storeys + 1):
        level = f"L{storey}"
        heights = {} if made.hinged else {"below": HEIGHT, "above": HEIGHT * (storey < made.storeys)}
        size = {"size": [1000 * made.column] * 2} if made.column else {}
        floor: Fields = {
            "id": level,
            "level": level,
            "on": f"L{storey - 1}" if storey > 1 else "ground",
            "columns": [{"at": made.placed(at)} | size | heights for at in made.columns],
            "walls": [
                {"from": made.placed(start), "to": made.placed(end), "thickness": 1000 * WALL} | heights
                for start, end in made.walls
            ],
        }
        if made.panels:
            floor |= {
                "thickness": 1000 * made.thickness,
                "outline": [made.placed(point) for point in made.outline],
                "openings": [[made.placed(point) for point in ring] for ring in made.openings],
                "loads": _loads("q", made.dead, made.live),
            }
        if made.ribs:
            sizes = {name: 1000 * size for name, size in zip(("depth", "width", "spacing"), made.ribs, strict=True)}
            floor["ribs"] = {"direction": "both" if made.kind == "waffle" else "y"} | sizes
        floors.append(floor)
        for number, beam in enumerate(made.beams):
            plan = [made.placed(beam.stops[0]), made.placed(beam.stops[-1])]
            own = {"section": _section(beam), "loads": _loads("w", beam.dead, beam.live)}
            members.append({"id": f"{level}-B{number}", "level": level, "floor": level, "plan": plan} | own)
    return {"units": "SI", "defaults": made.defaults, "members": members, "floors": floors}


def _pieces(beam: Beam, draw: random.Random, is_cut: bool) -> list[tuple[Point, Point]]:
    pieces = pairwise(beam.stops if is_cut else [beam.stops[0], beam.stops[-1]])
    return [(start, end) if draw.random() < 0.7 else (end, start) for start, end in pieces]


def as_etabs(made: Structure, seed: int | None = None) -> tuple[str, Fields]:
    """The model's text and its supplement. Without a seed, every beam and slab is cut at every support."""
    draw = random.Random(seed or 0)
    unit, size = ("M", 1.0) if seed is None else draw.choice([("M", 1.0), ("MM", 1000.0)])
    is_cut, is_panelled = (seed is None or draw.random() < 0.7 for _ in range(2))
    levels = [f"L{storey}" for storey in range(made.storeys, 0, -1)]
    slab = f'SLABTYPE "Slab" SLABTHICKNESS {made.thickness * size}'
    if made.ribs:
        depth, width, spacing = (each * size for each in made.ribs)
        slab = slab.replace('"Slab"', '"Waffle"' if made.kind == "waffle" else '"Ribbed"')
        slab += f" OVERALLDEPTH {depth} SLABRIBWIDTHTOP {width} SLABRIBWIDTHBOTTOM {width} SLABRIBSPACING {spacing}"
    rectangle = 'MATERIAL "C" SHAPE "Concrete Rectangular"'
    lines = [
        '$ PROGRAM INFORMATION\nPROGRAM  "ETABS"  VERSION "19.1.0"',
        f'UNITS "KN" "{unit}" "C"',
        *(f'STORY "{level}" HEIGHT {HEIGHT * size}' for level in levels),
        'STORY "Base" ELEV 0',
        f'MATERIAL "C" TYPE "Concrete" WEIGHTPERVOLUME {24 / size**3} FC {1000 * FC / size**2}',
        f'FRAMESECTION "COL" {rectangle} D {made.column * size} B {made.column * size}',
        *sorted({f'FRAMESECTION "{b.b}x{b.h}" {rectangle} D {b.h * size} B {b.b * size}' for b in made.beams}),
        f'SHELLPROP "S" PROPTYPE "Slab" MATERIAL "C" {slab}',
        f'SHELLPROP "W" PROPTYPE "Wall" MATERIAL "C" WALLTHICKNESS {WALL * size}',
        'LOADPATTERN "dead" TYPE "Dead" SELFWEIGHT 1\nLOADPATTERN "live" TYPE "Live" SELFWEIGHT 0',
    ]
    labels: dict[Point, str] = {}

    def points(*places: Point) -> str:
        return " ".join(labels.setdefault(made.placed(place), f'"{len(labels) + 1}"') for place in places)

    def add(keyword: str, name: str, drawn: str, assigned: str, **loads: float) -> None:
        lines.append(f'{keyword} "{name}" {drawn}')
        for level in levels:
            lines.append(f'{keyword}ASSIGN "{name}" "{level}" {assigned}')
            load = f'{keyword}LOAD "{name}" "{level}" TYPE "UNIFF" DIR "GRAV"'
            lines.extend(f'{load} LC "{case}" FVAL {value}' for case, value in loads.items() if value)

    for number, at in enumerate(made.columns):
        release = ' RELEASE "M2J M3J"' * made.hinged
        add("LINE", f"C{number}", f"COLUMN {points(at, at)} 1", f'SECTION "COL" ANG {made.angle}{release}')
    for number, (start, end) in enumerate(made.walls):
        add("AREA", f"W{number}", f"PANEL 4 {points(start, end, end, start)} 1 1 0 0", 'SECTION "W"')
    pieces = [(beam, ends) for beam in made.beams for ends in _pieces(beam, draw, is_cut)]
    for number, (beam, ends) in enumerate(pieces, 1):
        section = f'SECTION "{beam.b}x{beam.h}"'
        add("LINE", f"B{number}", f"BEAM {points(*ends)} 0", section, dead=beam.dead / size, live=beam.live / size)
    for number, ring in enumerate(made.panels if is_panelled or not made.panels else [made.outline], 1):
        drawn, assigned = f"FLOOR {len(ring)} {points(*ring)}", f'SECTION "S" ANG {made.angle + 90}'
        add("AREA", f"F{number}", drawn, assigned, dead=made.dead / size**2, live=made.live / size**2)
    for number, ring in enumerate(made.openings):
        add("AREA", f"O{number}", f"FLOOR 4 {points(*ring)}", 'OPENING "Yes"')
    lines += [f"POINT {label} {x * size:.6f} {y * size:.6f}" for (x, y), label in labels.items()]
    return "\n".join([*lines, "END", ""]), {"units": "SI", "defaults": made.defaults}


def as_ifc(made: Structure, folder: Path, seed: int = 0) -> tuple[Ifc, Fields]:
    """A physical model, which has no ribs, and its supplement."""
    draw = random.Random(seed)
    ifc = Ifc(folder, draw.choice(["IFC4", "IFC2X3"]), draw.choice(["m", "mm", "ft"]))
    is_cut, is_panelled, stops_at_faces, is_under_slab = (draw.random() < 0.6 for _ in range(4))
    half, under = made.column / 2, made.thickness * is_under_slab * bool(made.panels)

    def upright(kind: str, ring: list[Point], top: float) -> None:
        solid = ifc.upright([made.placed(point) for point in ring], top - HEIGHT, top - under)
        ifc.describe(ifc.element(kind, solid, name="Precast" if made.hinged else None), LoadBearing=True)

    def at_face(end: Point, other: Point) -> Point:
        back = half * (stops_at_faces and end in made.columns)
        return made.placed(shapely.LineString([end, other]).interpolate(back).coords[0])

    for storey in range(1, made.storeys + 1):
        top = HEIGHT * storey
        ifc.root("IfcBuildingStorey", Name=f"L{storey}", ObjectPlacement=ifc.place(0, 0, top))
        for x, y in made.columns:
            upright("IfcColumn", box(x - half, y - half, x + half, y + half), top)
        for (west, y), (east, _) in made.walls:
            upright("IfcWall", box(west, y - WALL / 2, east, y + WALL / 2), top)
        for beam in made.beams:
            for start, end in _pieces(beam, draw, is_cut):
                ends = (*at_face(start, end), top - under), (*at_face(end, start), top - under)
                ifc.beam(*ends, b=beam.b, h=beam.h - under, name="B")
        for ring in made.panels if is_panelled or not made.panels else [made.outline]:
            holes = [hole for hole in made.openings if shapely.Polygon(ring).contains(shapely.Polygon(hole))]
            outline, *voids = ([made.placed(point) for point in each] for each in (ring, *holes))
            ifc.slab(outline, top, made.thickness, voids, name="S")
    loads = _loads("q", made.dead, made.live) if made.panels else _loads("w", made.beams[0].dead, made.beams[0].live)
    rule = {"match": {"kind": ["slab", "floor"] if made.panels else "beam"}, "set": {"loads": loads}}
    return ifc, {"units": "SI", "defaults": made.defaults, "rules": [rule]}
