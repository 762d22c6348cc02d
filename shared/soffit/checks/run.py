"""A job's items, from their raw input to their results."""

from collections.abc import Sequence
from contextlib import closing
from typing import cast

from soffit import collector
from soffit.checks import items as reading
from soffit.checks.building.gathering import in_a_storey
from soffit.checks.building.schedule import Schedule
from soffit.checks.building.shapes import Around
from soffit.checks.building.spool import Spool
from soffit.checks.findings import Shared
from soffit.checks.items import Read, result_of
from soffit.checks.members import check_members
from soffit.model.job import Header, Item, Options, parse_header
from soffit.model.member import Member
from soffit.model.results import Result

TOGETHER = 50
# Members go through each stage in turn, this many at a time: a processor runs the same code again far faster.
ABREAST = 64
# What members have in common is dropped past this many entries: about ten for each member that is like no other.
_MOST_SHARED = 4000


def check_item(header: Header, item: Item, detail: bool = True) -> Result:
    """The item's result. Whatever goes wrong makes this result an error and nothing else."""
    return check_together(header, [item], detail)[0]


def check_together(
    header: Header, items: Sequence[Item], detail: bool, around: Around | None = None, shared: Shared | None = None
) -> list[Result]:
    """The items' results, in their order. Their floors, with the members that name them, are one building.

    With `around`, what the rest of a building does to it, the items are one storey: a floor and then its members.
    Calls for one job that are given the same `shared`, at first empty, work out what their members share only once.
    """
    if around is not None:
        # Imported here so that a job of members alone starts no slower.
        from soffit.checks.building.storey import check_storey

        with collector.paused():
            return check_storey(header, items, detail, around)
    with collector.paused():
        alone = [n for n, item in enumerate(items) if not in_a_storey(header, item)]
        found = dict(zip(alone, _check_alone(header, [items[n] for n in alone], detail, shared), strict=True))
    if len(found) < len(items):
        with closing(Spool()) as spool:
            schedule = Schedule(header, Options(), detail, _without_advice, spool)
            for position, item in enumerate(items):
                if position not in found:
                    schedule.add(position, item)
            schedule.plan()
            found.update(schedule.results())
    return [found[position] for position in range(len(items))]


def _without_advice(header: Header, items: Sequence[Item], _: Options, detail: bool, around: Around) -> list[Result]:
    return check_together(header, items, detail, around)


def _check_alone(header: Header, items: list[Item], detail: bool, shared: Shared | None) -> list[Result]:
    """Members on their own supports."""
    if shared is None and len(items) > 1:
        shared = {}
    results: list[Result] = []
    for start in range(0, len(items), ABREAST):
        if shared and len(shared) > _MOST_SHARED:
            shared.clear()
        reads = [reading.read_item(header, item, shared) for item in items[start : start + ABREAST]]
        ready = [(cast(Member, read.given), read.findings) for read in reads if isinstance(read, Read)]
        own = iter(check_members(ready, detail))
        results += [result_of(header, read, next(own), detail) if isinstance(read, Read) else read for read in reads]
    return results


_SAMPLE = {
    "id": "warm-up",
    "concrete": {"fc": 5000, "fci": 3500},
    "section": {"shape": "rect", "b": 12, "h": 24},
    "spans": [30, 30],
    "bars": [{"face": face, "size": "#8", "count": 3, "cover": 2} for face in ("top", "bottom")],
    "loads": [{"case": "live", "w": 1.5}],
}
_TENDON = {"type": "bonded", "size": "0.5in", "count": 2, "profile": {"shape": "straight", "heights": [12]}}


def warm() -> None:
    """Compiles or loads every kernel that members use, so that processes forked later share them."""
    header = parse_header({"units": "US"})
    for member in (_SAMPLE, _SAMPLE | {"tendons": [_TENDON]}):
        check_item(header, Item(member))
