import orjson
import pytest

from soffit_jobs import blocks, tables
from soffit_jobs.errors import NotFound, Refused
from soffit_jobs.progress import stored
from soffit_jobs.results import Filter
from tests.jobs.samples import finished, result, rows, started

RESULTS = [
    result("b1", "pass", 0.4, "L2", plan=[[0, 0], [20, 0]]),
    result("a_2", "fail", 1.3, "L2", checks=[{"id": "crack.spacing", "status": "fail"}]),
    result("ax3", "error", None, None, governing=None),
    result("d4", "fail", 2.0, "L10", governing="crack.skin", checks=[{"id": "crack.spacing", "status": "pass"}]),
    result("c5", "incomplete", 0.9, "L2"),
]


@pytest.fixture
def job(ledger):
    finished(ledger, [result("other job")])
    return finished(ledger, RESULTS)


def test_filters(ledger, job):
    for only, expected in [
        (Filter(statuses=["fail", "error"]), "a_2 ax3 d4"),
        (Filter(level="L2", statuses=["pass"]), "b1"),
        (Filter(level=""), "ax3"),
        (Filter(check="crack.spacing"), "a_2"),
        (Filter(check="crack.skin"), "d4"),
        (Filter(check="crack"), ""),
        (Filter(min_ratio=0.9, max_ratio=1.3), "a_2 c5"),
        (Filter(search="A_"), "a_2"),
        (Filter(search="%"), ""),
        (Filter(level="' OR 1=1 --\0"), ""),
    ]:
        page = ledger.results.page(job, only)
        assert ([item["id"] for item in page.items], page.total) == (expected.split(), len(expected.split())), only


def test_each_order_is_paged_without_gaps(ledger, job):
    for sort, expected in [
        ("order", "b1 a_2 ax3 d4 c5"),
        ("ratio", "b1 c5 a_2 d4 ax3"),
        ("-ratio", "d4 a_2 c5 b1 ax3"),
        ("id", "a_2 ax3 b1 c5 d4"),
        ("level", "d4 b1 a_2 c5 ax3"),
        ("status", "ax3 d4 a_2 c5 b1"),
    ]:
        pages = [ledger.results.page(job, sort=sort, limit=2)]
        while pages[-1].next:
            pages.append(ledger.results.page(job, sort=sort, limit=2, cursor=pages[-1].next))
        assert [item["id"] for page in pages for item in page.items] == expected.split(), sort
    for cursor in ("-1", "²", "9" * 30):
        with pytest.raises(Refused):
            ledger.results.page(job, cursor=cursor)


def test_detail_comes_only_when_asked_for(ledger, job):
    assert "spans" not in ledger.results.page(job).items[0]
    assert list(ledger.results.stream(job, detail=True)) == RESULTS
    assert ledger.results.member(job, "d4") == RESULTS[3]
    with pytest.raises(NotFound):
        ledger.results.member(job, "other job")


def test_overviews(ledger, job):
    levels = ledger.results.levels(job)
    rows, following = ledger.results.plan(job, Filter(level="L2"), limit=2)

    assert [(each["level"], each["total"], each["ratio"]) for each in levels] == [
        ("L2", 3, 1.3),
        (None, 1, None),
        ("L10", 1, 2.0),
    ]
    assert levels[0]["summary"] == {"pass": 1, "fail": 1, "incomplete": 1, "error": 0}
    assert ([row["plan"] for row in rows], following) == ([[[0, 0], [20, 0]], None], "4")
    assert ledger.results.checks(job) == ["crack.skin", "crack.spacing", "deflection.live"]


def test_text_that_databases_refuse_comes_back_untouched(ledger):
    long = "".join(chr(0x4E00 + n * 7) for n in range(2000))
    odd = [result("a\0b", level="\0"), result("\ud800", meta=2**70), result(long)]
    job = finished(ledger, odd)

    assert [ledger.results.member(job, each["id"]) for each in odd] == odd


def test_search_ignores_case_in_any_script(ledger):
    job = finished(ledger, [result(name) for name in ("PIĘTRO-1", "Балка.2", "ΔΟΚΟΣ 3", "pietro-1")])
    for text, found in {"piętro": "PIĘTRO-1", "бАЛКА.": "Балка.2", "δοκος": "ΔΟΚΟΣ 3"}.items():
        assert [item["id"] for item in ledger.results.page(job, Filter(search=text)).items] == [found]


def test_results_come_back_whole_however_they_fall_into_blocks(ledger, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 1000)
    # Each takes about 170 bytes, so five fill a block. One fills a block alone, and one is beyond orjson.
    given = [result(f"B\n{n}", ratio=(7 * n % 20) / 20, spans=[{"length": n}]) for n in range(20)]
    given[3]["panels"] = ["large"] * 200
    given[12]["meta"] = 2**70
    job = started(ledger, 20, ["one", "other"])
    for positions in ([19, 18, 9, 5, 4, 3, 2, 1, 0], [6, 7, 8, *range(10, 18)]):
        found = [stored(job, n, given[n], f"print {n % 16}") for n in positions]
        ledger.progress.record(ledger.tasks.claim("checking", "test"), found)

    assert rows(ledger, tables.bodies) == len(["0-2", "3", "4-5", "6-8", "9", "10-14", "15-17", "18-19"])
    assert list(ledger.results.stream(job, detail=True)) == [ledger.results.at(job, n) for n in range(20)] == given
    assert ledger.results.page(job, sort="ratio", detail=True).items == sorted(given, key=lambda each: each["ratio"])
    reusable = ledger.results.by_fingerprint(job, [f"print {n}" for n in range(17)])
    whole = {key: brief | orjson.loads(detail) for key, (brief, detail) in reusable.items()}
    assert whole == {f"print {n}": given[n] for n in range(16)}
