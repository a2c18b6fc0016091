from pathlib import Path

from cgolay_hpc import kernels


def test_the_default_build_is_the_widest_that_the_processor_itself_has(monkeypatch):
    """An emulated AVX-512 would spoil the benchmarks, and hide the faults of `make mutants`."""
    monkeypatch.delenv(kernels.OVERRIDE, raising=False)
    flags = Path("/proc/cpuinfo").read_text().split()
    widest = "avx512" if "avx512bw" in flags else "avx2" if "avx2" in flags else "portable"
    assert kernels.instruction_set() == widest
