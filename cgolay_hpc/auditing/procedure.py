"""One audit from start to finish, on all ranks."""

import secrets
from typing import Protocol

from cgolay_hpc.auditing.kernel_checks import check_kernel
from cgolay_hpc.auditing.report import AuditReport
from cgolay_hpc.engines.registry import create_engine, engines_of
from cgolay_hpc.golay.alphabets import ALPHABETS, COMPLEX, Alphabet
from cgolay_hpc.ranks.world import World

SAMPLE_SECONDS = 10.0
_KERNEL_FRACTION = 0.5


class Subject(Protocol):
    """What is audited."""

    def inspect(self) -> AuditReport:
        """On rank 0: all that can be checked by reading."""

    def recheck(self, world: World, report: AuditReport, seconds: float) -> None:
        """On all ranks: search a sample again. The findings go into rank 0's report."""


class KernelAudit:
    """No saved work: only an engine's kernel, at any length that it takes."""

    def __init__(self, engine: str, length: int, alphabet: Alphabet = COMPLEX) -> None:
        self._engine = create_engine(engine, length, alphabet=alphabet)

    def inspect(self) -> AuditReport:
        engine = self._engine
        return AuditReport(
            "the kernel alone", engine.length, engine.name, alphabet=engine.alphabet.name
        )

    @property
    def has_work(self) -> bool:
        """False where a search has no index at all, as fold's at an odd length."""
        auditor = self._engine.auditor
        return bool(auditor and auditor(self._engine.length).indices)

    def recheck(self, world: World, report: AuditReport, seconds: float) -> None:
        if not (report.planted or report.compared or report.forms_asked):
            report.fail("kernel", "no trial of the kernel ended in time; raise --sample")


def conduct(world: World, subject: Subject, seconds: float, seed: int | None) -> AuditReport:
    """Every rank gets the report. The samples take about `seconds`, once they are set up."""
    report = world.on_root(subject.inspect)
    report.seed = world.broadcast(secrets.randbelow(10**9) if seed is None else seed)
    engine = engines_of(ALPHABETS[report.alphabet]).get(report.engine)
    if engine and engine.auditor:
        for_kernel = seconds if isinstance(subject, KernelAudit) else seconds * _KERNEL_FRACTION
        check_kernel(world, report, engine.auditor(report.length), engine.alphabet, for_kernel)
        seconds -= for_kernel
    subject.recheck(world, report, seconds)
    return world.broadcast(report)
