import pytest

from cgolay_hpc.driver.forecast import forecast
from cgolay_hpc.store.identity import PlanIdentity, Search
from cgolay_hpc.store.ledger import Ledger, Origin, Span
from cgolay_hpc.store.slots import Part


@pytest.mark.parametrize(
    ("second_begins", "ranks"), [(10, 2 + 4), (101, 4)], ids=["beside", "after"]
)
def test_time_left_counts_the_jobs_that_are_at_work(second_begins, ranks):
    origins = [Origin(job, 0, size, "", "", {}, "", "") for job, size in (("a", 2), ("b", 4))]
    ledger = Ledger(PlanIdentity(Search(4, "join", False, 1), 700, "", {}), origins)
    assert forecast(ledger, 0) is None
    ledger.add_span(Span("a", 0, 0, 50, 0, 100, {}))
    ledger.add_span(Span("b", 0, 50, 100, second_begins, second_begins + 100, {}))
    assert forecast(ledger, second_begins + 130) == (600 * 2 / ranks, ranks, 30)


@pytest.mark.parametrize(("done", "unit_seconds"), [(100, 5100 / 1100), (200, 1)])
def test_a_search_that_has_moved_to_faster_processors_soon_goes_by_them(done, unit_seconds):
    origins = [Origin(job, 0, 1, "", "", {}, "", "") for job in ("slow", "fast")]
    ledger = Ledger(PlanIdentity(Search(4, "join", False, 1), 2000, "", {}), origins)
    ledger.add_span(Span("slow", 0, 0, 1000, 0, 5000, {"search": 5000}))
    ledger.add_span(Span("fast", 0, 1000, 1000 + done, 6000, 6000 + done, {"search": done}))
    assert forecast(ledger, 0).seconds_left == pytest.approx((1000 - done) * unit_seconds)


def ledger_of(*spans):
    """One rank's spans of 100 units, each given by its start, its end and its processor time."""
    origin = Origin("a", 0, 1, "", "", {}, "", "")
    ledger = Ledger(PlanIdentity(Search(4, "join", False, 1), 1000, "", {}), [origin])
    for k, (began, ended, used) in enumerate(spans):
        seconds = {"plan": 0 if k else 7, "search": used}
        ledger.add_span(Span("a", 0, 100 * k, 100 * (k + 1), began, ended, seconds))
    return ledger


def test_a_pause_that_an_earlier_release_saved_is_not_search_time():
    assert forecast(ledger_of((0, 500, 10)), 0).seconds_left == pytest.approx(90)
    assert forecast(ledger_of((0, 500, 10), (500, 510, 10)), 0).seconds_left == pytest.approx(80)


def test_a_rank_with_half_a_core_takes_twice_as_long():
    assert forecast(ledger_of((0, 20, 10), (20, 40, 10)), 0).seconds_left == pytest.approx(160)


def test_a_part_has_a_forecast_of_its_own():
    ledger = ledger_of((0, 10, 10))
    assert forecast(ledger, 0, Part(0, 2)).seconds_left == pytest.approx(40)
    assert forecast(ledger, 0, Part(1, 2)) is None
