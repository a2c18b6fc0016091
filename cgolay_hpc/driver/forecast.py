"""How long a search that has begun will still take, from its saved work.

`status` reads that work from the shards, and a running search hears of it as the ranks save. Both
then call `forecast`, so they agree.
"""

from collections import defaultdict
from typing import NamedTuple

from cgolay_hpc.driver.saving import default_interval
from cgolay_hpc.store import slots
from cgolay_hpc.store.ledger import Ledger, Origin, Span
from cgolay_hpc.store.slots import WHOLE, Part

PLANNING = "plan"
"""The stage whose processor time a span records, though it was spent before the span began."""
_FAIR_SAMPLE = 200  # Units differ in cost, so fewer would give a poor mean.


class Forecast(NamedTuple):
    seconds_left: float
    ranks: int
    seconds_since_save: float


def forecast(ledger: Ledger, now: float, part: Part = WHOLE) -> Forecast | None:
    """The time left at the cost of a unit so far, on as many ranks as were last at work."""
    wanted = part.slots(ledger.plan.units)
    spans = [span for span in ledger.spans if span.start < wanted.stop and wanted.start < span.stop]
    if not spans:
        return None
    latest = max(span.ended for span in spans)
    jobs = _jobs_at_work(spans, {origin.job: origin.ranks for origin in ledger.origins}, latest)
    ranks = sum(jobs.values()) or 1
    current = [span for span in spans if span.job in jobs]
    # Earlier jobs may have run on other processors, so their times count only at first.
    sample = current if _units(current) >= _FAIR_SAMPLE else spans
    unit_seconds = sum(map(_processor_seconds, sample)) / _units(sample) * _slowdown(current)
    units_left = slots.size(slots.missing(wanted, ledger.done))
    return Forecast(unit_seconds * units_left / ranks, ranks, max(0.0, now - latest))


def _units(spans: list[Span]) -> int:
    return slots.size(span.slots for span in spans)


def _jobs_at_work(spans: list[Span], sizes: dict[str, int], latest: float) -> dict[str, int]:
    """Those of the jobs in `sizes` that were searching at the `latest` time, with their ranks."""
    lives: dict[str, tuple[float, float]] = {}
    for span in spans:
        began, ended = lives.get(span.job, (span.began, span.ended))
        lives[span.job] = (began, max(ended, span.ended))
    # A job that ended before the newest began was replaced by it; the others work beside it.
    newest = max(began for began, _ in lives.values())
    beside = {job: sizes[job] for job, (_, ended) in lives.items() if ended >= newest}
    since = latest - 2 * default_interval(sum(beside.values()))
    return {job: ranks for job, ranks in beside.items() if lives[job][1] >= since}


def _elapsed(span: Span) -> float:
    return span.ended - span.began


def _processor_seconds(span: Span) -> float:
    """The processor time of a span's units, or its elapsed time if it records none."""
    searching = sum(seconds for stage, seconds in span.seconds.items() if stage != PLANNING)
    return searching or _elapsed(span)


def _slowdown(spans: list[Span]) -> float:
    """The seconds that a processor second takes: above 1 where ranks have to share cores.

    A span that an earlier release saved may hold a suspension. That lies in one span of each rank,
    whereas a shared core slows them all, so each rank's most delayed span is left out.
    """
    by_rank: defaultdict[tuple[str, int], list[Span]] = defaultdict(list)
    for span in sorted(spans, key=lambda span: _elapsed(span) - _processor_seconds(span)):
        by_rank[span.job, span.rank].append(span)
    usual = [span for own in by_rank.values() for span in own[:-1]]
    used = sum(map(_processor_seconds, usual))
    return sum(map(_elapsed, usual)) / used if used else 1.0


class Outlook:
    """The forecast of a running job, for its rank 0."""

    def __init__(self, earlier: Ledger, origin: Origin, part: Part) -> None:
        # This ledger has spans without their pairs, so it must never be saved.
        self._ledger = Ledger(earlier.plan, [*earlier.origins, origin])
        self._job, self._part = origin.job, part
        self._has_saved = False
        self._seconds_left: float | None = None
        self.add(earlier.spans)

    def add(self, spans: list[Span]) -> None:
        """Take note of spans that have been saved."""
        for span in spans:
            self._ledger.add_span(span)
            self._has_saved |= span.job == self._job
            self._seconds_left = None

    def seconds_left(self) -> float | None:
        """None until this job has saved something, since earlier ones may have had other ranks."""
        if self._has_saved and self._seconds_left is None:
            found = forecast(self._ledger, 0.0, self._part)
            self._seconds_left = found.seconds_left if found else None
        return self._seconds_left
