"""A row of `bodies` is a block: the results of consecutive positions, as a line of JSON each, compressed together.

Neighbours repeat each other's words, so a block takes a third less room than its results would one by one.
It is kept under its first position. A result's row in `results` says which `line` is its own.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from soffit_jobs.codec import compress, decompress

BLOCK_BYTES = 384 * 1024
"""Before compression: some fifteen members. Reading one result means unpacking its whole block."""


class Stored(NamedTuple):
    """A result's row in `results`, and its JSON in two parts, since most readers want no detail."""

    summary: dict[str, Any]
    brief: bytes
    detail: bytes


def rows_of(found: Iterable[Stored]) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The rows for `results`, and those for `bodies`."""
    summaries: list[dict[str, Any]] = []
    bodies = []
    for block in _blocks(found):
        summaries += (each.summary | {"line": line} for line, each in enumerate(block))
        first = block[0].summary
        brief = compress(b"\n".join(each.brief for each in block))
        detail = compress(b"\n".join(each.detail for each in block))
        bodies.append({"job": first["job"], "position": first["position"], "brief": brief, "detail": detail})
    return summaries, bodies


def lines_of(packed: bytes) -> list[bytes]:
    return decompress(packed).split(b"\n")


def _blocks(found: Iterable[Stored]) -> Iterator[list[Stored]]:
    block: list[Stored] = []
    size = 0
    for each in sorted(found, key=_position):
        own = len(each.brief) + len(each.detail)
        if block and (size + own > BLOCK_BYTES or _position(each) != _position(block[-1]) + 1):
            yield block
            block, size = [], 0
        block.append(each)
        size += own
    if block:
        yield block


def _position(found: Stored) -> int:
    return found.summary["position"]
