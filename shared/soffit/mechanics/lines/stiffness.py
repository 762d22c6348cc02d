"""A beam that cracks: the inertia of each station and each span, and the moments that go with them."""

from typing import NamedTuple

from soffit.concrete.arrays import Array
from soffit.mechanics.compiled import Plain, kernel, subroutine
from soffit.mechanics.lines.frame import FREE, Frame, peak_in
from soffit.mechanics.lines.statics import WORK_SLOTS, close, deflect_row, envelop
from soffit.mechanics.packs import WIDTH, pack_of, packed, where, zeros

# The slots of a level of load: the most and the least moment, the most and the least deflection, and the inertia.
SAGGING, HOGGING, DOWN, UP, INERTIA, LEVEL_SLOTS = range(6)
# The slots of a span's inertia: its own, its main section and the moment there, and the inertia of each end.
SPAN_INERTIA, STATION, MOMENT, LEFT_INERTIA, RIGHT_INERTIA, SPAN_SLOTS = range(6)
_TOLERANCE = 2e-4
_HASTY, _PATIENT, _ITERATIONS = 60, 400, 800


class Cracking(NamedTuple):
    """By station; `icr`, `mcr` and `reached` have a row for sagging and one for hogging.

    A section keeps the share (`onset` × mcr / moment) ^ `power` of its gross stiffness, and the rest is cracked. The
    two act `in_series`, or side by side. `reached` is the envelope that it has already carried, or has no rows.
    """

    ig: Array
    icr: Array
    mcr: Array
    reached: Array
    onset: float
    power: int
    in_series: bool


@subroutine
def _effective(cracking: Cracking, share: Array, ig: Array, icr: Array) -> Array:
    """Of a cracked section, or a pack of them, where cracking starts at this `share` of the moment."""
    kept = share
    for _ in range(cracking.power - 1):
        kept = kept * share
    return min(ig, icr * ig / (ig - kept * (ig - icr)) if cracking.in_series else icr + kept * (ig - icr))


@subroutine
def _inertia(cracking: Cracking, i: int, moment: float) -> float:
    side = HOGGING if moment < 0 else SAGGING
    onset, ig = cracking.onset * cracking.mcr[side, i], cracking.ig[i]
    return _effective(cracking, onset / abs(moment), ig, cracking.icr[side, i]) if abs(moment) > onset else ig


@subroutine
def _inertia_between(cracking: Cracking, place: float, moment: float) -> float:
    """Of the section at `place`, which counts stations and may lie between two."""
    side, i, past = HOGGING if moment < 0 else SAGGING, int(place), place % 1
    j = i + 1 if past else i
    onset = cracking.onset * (cracking.mcr[side, i] + past * (cracking.mcr[side, j] - cracking.mcr[side, i]))
    ig = cracking.ig[i] + past * (cracking.ig[j] - cracking.ig[i])
    icr = cracking.icr[side, i] + past * (cracking.icr[side, j] - cracking.icr[side, i])
    return _effective(cracking, onset / abs(moment), ig, icr) if abs(moment) > onset else ig


@subroutine
def _reach(cracking: Cracking, envelope: Array) -> None:
    for i in range(len(cracking.ig) if len(cracking.reached) else 0):
        envelope[SAGGING, i] = max(envelope[SAGGING, i], cracking.reached[SAGGING, i])
        envelope[HOGGING, i] = min(envelope[HOGGING, i], cracking.reached[HOGGING, i])


@subroutine
def _main_section(frame: Frame, cracking: Cracking, span: int, high: Array, low: Array) -> tuple[float, float]:
    """A cantilever's root, or else the section of largest sagging moment; and the moment there."""
    a, b = frame.first[span], frame.first[span + 1] - 1
    if frame.spring[span] == FREE or frame.spring[span + 1] == FREE:
        root = b if frame.spring[span] == FREE else a
        return float(root), high[root] if abs(high[root]) >= abs(low[root]) else low[root]
    moment, _, first, t = peak_in(frame, span, high, 1.0)
    lifted, _, other, u = peak_in(frame, span, low, -1.0)
    station, hogs = first + round(t), other + round(u)
    # Under uplift a span hogs most between its ends, and may be weakest there.
    if lifted < 0 and a < hogs < b and _inertia(cracking, hogs, lifted) < _inertia(cracking, station, moment):
        station, moment, first, t = hogs, lifted, other, u
    if abs(t - round(t)) > 1e-6:
        return first + t, moment
    # Where bars stop or the section steps at that very place, the weaker side counts.
    for i in range(max(station - 1, a), min(station + 1, b) + 1):
        if frame.x[i] == frame.x[station] and _inertia(cracking, i, moment) < _inertia(cracking, station, moment):
            station = i
    return float(station), moment


@subroutine
def _inertias(frame: Frame, cracking: Cracking, end_shares: Array, level: Array, moments: Array, spans: Array) -> None:
    """Fills a level's INERTIA and its `spans`, from its envelope. `moments` is room for one more.

    A span takes `end_shares[span]` of the inertia of its two ends, and the rest from its main section. With no
    shares, each station keeps its own, and a span's is the one that stores the same energy.
    """
    high, low, along = moments[SAGGING], moments[HOGGING], level[INERTIA]
    for i in range(len(along)):
        high[i], low[i] = level[SAGGING, i], level[HOGGING, i]
    _reach(cracking, moments)
    for span in range(len(spans)):
        a, b, found = frame.first[span], frame.first[span + 1] - 1, spans[span]
        station, moment = _main_section(frame, cracking, span, high, low)
        found[STATION], found[MOMENT] = station, moment
        if len(end_shares):
            inertia = main = _inertia_between(cracking, station, moment)
            for end in range(2):
                i = b if end else a
                found[LEFT_INERTIA + end] = _inertia(cracking, i, high[i] if high[i] >= -low[i] else low[i])
                inertia += end_shares[span, end] * (found[LEFT_INERTIA + end] - main)
            for i in range(a, b + 1):
                along[i] = inertia
        else:
            whole = bent = 0.0
            for i in range(a, b + 1):
                along[i] = min(_inertia(cracking, i, high[i]), _inertia(cracking, i, low[i]))
                weight = frame.weight[i] * (max(high[i], -low[i]) ** 2 + 1e-30)
                whole, bent = whole + weight, bent + weight / along[i]
            inertia = whole / bent
        found[SPAN_INERTIA] = inertia


@kernel
def bend(
    plain: Plain, sections: Plain, modulus: float, moment: Array, steady: int, parts: int, end_shares: Array
) -> tuple[Array, Array]:
    """The levels of load as [level, slot, station], and their inertias as [level, span, slot].

    `plain` is a Frame and `sections` its Cracking. The rows of `moment` are as for `envelopes`.
    """
    frame, cracking, stations = Frame(*plain), Cracking(*sections), moment.shape[1]
    levels, spans = zeros((steady + 1, LEVEL_SLOTS, stations)), zeros((steady + 1, len(frame.first) - 1, SPAN_SLOTS))
    deflection, room, slopes = zeros(moment.shape), zeros((2, stations)), zeros((len(frame.first), 2))
    for n in range(steady + 1):
        level, curvature, end = levels[n], room[0], n + 1 if n < steady else len(moment)
        envelop(moment[:end], n, parts, level[SAGGING:DOWN])
        _inertias(frame, cracking, end_shares, level, room, spans[n])
        for row in range(n, end):
            for i in range(stations):
                curvature[i] = moment[row, i] / (modulus * level[INERTIA, i])
            deflect_row(frame, curvature, moment[row], slopes, deflection[row])
        envelop(deflection[:end], n, parts, level[DOWN:INERTIA])
    return levels, spans


@kernel
def redistribute(
    plain: Plain, sections: Plain, modulus: float, fixed: Array, moment: Array, steady: int, parts: int
) -> bool:
    """Finds each level's rows of `moment` again, on the stiffness that they leave. Tells whether all settled.

    The arguments are as for `bend`. Of each level's first row, the part `fixed` stays as it is.
    """
    frame, cracking, stations, settled = Frame(*plain), Cracking(*sections), moment.shape[1], True
    room = (stations + WIDTH - 1) // WIDTH * WIDTH
    envelope, lines, work = zeros((2, room)), zeros((2, room)), zeros((len(frame.first), WORK_SLOTS))
    flexibility, curvature, own = lines[0], lines[1], zeros((stations,))
    change, last = zeros(moment.shape), zeros(moment.shape)
    for level in range(steady + 1):
        rows, pace, error, largest = moment[: level + 1] if level < steady else moment[:], 0.7, 0.0, 0.0
        for iteration in range(_ITERATIONS):
            envelop(rows, level, parts, envelope)
            error = largest = toward = apart = 0.0
            for i in range(stations):
                largest = max(largest, max(envelope[SAGGING, i], -envelope[HOGGING, i]))
            _reach(cracking, envelope)
            # Where Mcr is nil, a section can flicker between cracked and whole. In the end its cracks stay.
            _flexibility(cracking, modulus, iteration <= _PATIENT, packed(envelope), packed(flexibility))
            for row in range(level, len(rows)):
                for i in range(stations):
                    own[i] = rows[row, i] - (fixed[i] if row == level else 0.0)
                    curvature[i] = own[i] * flexibility[i]
                close(frame, flexibility, curvature, own, work, change[row])
                # A change is straight along a span, so its ends tell all.
                for end in range(2 * len(frame.first) - 2):
                    i = frame.first[(end + 1) // 2] - end % 2
                    turned, error = change[row, i] - last[row, i], max(abs(change[row, i]), error)
                    toward, apart = toward - last[row, i] * turned, apart + turned * turned
                    last[row, i] = change[row, i]
            # Aitken's rule damps the swings that cracking causes. Where it cannot, ever shorter steps do.
            if iteration >= _HASTY:
                pace = 20 / (iteration + 1) if iteration <= _PATIENT else 0.1
            elif iteration > 0 and apart > 0:
                pace = min(max(pace * toward / apart, 1e-4), 1.0) if toward > 0 else min(2 * pace, 1.0)
            for row in range(level, len(rows)):
                for i in range(stations):
                    rows[row, i] += pace * change[row, i]
            if error <= _TOLERANCE * largest:
                break
        settled = settled and error <= _TOLERANCE * largest
    return settled


@subroutine
def _flexibility(cracking: Cracking, modulus: float, heals: bool, envelope: Array, found: Array) -> None:
    """1 / EI, by the lesser inertia under the greatest sagging and the greatest hogging moment."""
    for p in range(len(found)):
        least = ig = pack_of(cracking.ig, p)
        for side in range(2):
            moment, onset = (1 - 2 * side) * envelope[side, p], cracking.onset * pack_of(cracking.mcr[side], p)
            cracked = _effective(cracking, onset / moment, ig, pack_of(cracking.icr[side], p))
            least = where(moment > onset, min(least, cracked), least)
        found[p] = max(1 / (modulus * least), 0.0 if heals else found[p])
