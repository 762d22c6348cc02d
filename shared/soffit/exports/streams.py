"""Results as JSON, NDJSON and CSV, in pieces of UTF-8."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from typing import IO

import orjson

from soffit.exports.rows import Cell, Tally, member_headers, member_row
from soffit.model.job import Header
from soffit.model.results import Result

# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell there, whatever the quoting.
FORMULA_START = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[ \"]{0,80}[=+\-@＝＋－＠])|^(?=\s)")
PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+([.,][0-9]+)?")


def ndjson_lines(results: Iterable[Result]) -> Iterator[bytes]:
    for result in results:
        yield orjson.dumps(result, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE)


def json_chunks(header: Header, results: Iterable[Result]) -> Iterator[bytes]:
    """The results document, a member to a line. Its summary comes last, when the count is known."""
    tally = Tally(results)
    envelope = {
        key: value for key, value in header.envelope(tally.summary).items() if key not in ("summary", "members")
    }
    yield orjson.dumps(envelope)[:-1] + b',"members":['
    for index, result in enumerate(tally):
        yield (b",\n" if index else b"\n") + orjson.dumps(result, option=orjson.OPT_SERIALIZE_NUMPY)
    yield b'\n],"summary":%b}\n' % orjson.dumps(tally.summary)


def write_json(file: IO[bytes], header: Header, results: Iterable[Result]) -> dict[str, int]:
    tally = Tally(results)
    file.writelines(json_chunks(header, tally))
    return tally.summary


def csv_lines(results: Iterable[Result], units: str, *, mark: bool = True) -> Iterator[bytes]:
    """A row for each member. Without the byte-order `mark`, Excel takes UTF-8 for the local code page."""
    yield csv_line(member_headers(units)).encode("utf-8-sig" if mark else "utf-8")
    for result in results:
        yield csv_line(map(_inert, member_row(result))).encode()


def csv_line(cells: Iterable[Cell]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue()


def _inert(cell: Cell) -> Cell:
    """An apostrophe makes a spreadsheet show as text what it would run as a formula."""
    if not isinstance(cell, str) or PLAIN_NUMBER.fullmatch(cell):
        return cell
    return FORMULA_START.sub("'", cell)
