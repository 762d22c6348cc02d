"""A place on a face in tension, at which crack control is checked."""

from dataclasses import dataclass
from typing import NamedTuple

from soffit.checks.findings import Working
from soffit.checks.members.beam import FACES, SAGGING, Beam
from soffit.checks.members.cracked import Cracked
from soffit.checks.members.spans import Span
from soffit.checks.members.stiffness import Stiffness
from soffit.mechanics.shapes import web_width
from soffit.model.quantities import MOMENT, NUMBER, SIZE, STRESS
from soffit.model.results import Check


@dataclass(slots=True)
class Face:
    """One place on a face in tension."""

    beam: Beam
    stiffness: Stiffness
    cracked: Cracked
    span: Span
    side: int
    station: int
    x: float

    @property
    def served_width(self) -> float:
        """What a lone bar must serve (24.3.3): the whole face, unless a storey's slab has bars beside the web."""
        beam, mat = self.beam, self.beam.given.flange_bars
        width = beam.face_width(self.station, self.side)
        if beam.framed and mat and self.side != SAGGING:
            return min(width, max(mat.spacing, web_width(beam.shape(self.station))))
        return width

    def working(self) -> Working:
        beam, cracked, side, i = self.beam, self.cracked, self.side, self.station
        axis, h = cracked.axis.item(side, i), beam.h.item(i)
        kd = axis - beam.top if side == SAGGING else h - axis
        if kd > h - beam.top or cracked.bend.item(side, i) * (1 - 2 * side) <= 0:
            kd = h - beam.top
        moment, icr = beam.findings.out(cracked.moment.item(side, i), MOMENT), self.stiffness.whole.icr.item(side, i)
        return Working(beam.findings.units, {"moment": moment, "kd": 0.0 if kd < 0 else kd, "icr": icr})

    def check(self, name: str, clause: str, working: Working, note: str = "", waived: bool = False) -> Check:
        kind = STRESS if name == "strand_stress" else NUMBER if name == "flange_steel" else SIZE
        span, x = self.beam.place(self.span, self.x)
        check = self.beam.findings.check(
            f"crack.{name}", clause, kind, working, span, x, "info" if waived else None, note
        )
        check["face"] = FACES[self.side]
        return check


class Stressed(NamedTuple):
    """The stress that a face's spacing limit went by. `share` is that of the limit, where strand lowers it."""

    face: Face
    stress: float
    share: float = 1.0
