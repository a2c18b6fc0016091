import numpy as np
import pyfftw
import pytest

from cgolay_hpc.engines.join import JoinEngine
from cgolay_hpc.engines.join.spectra import TOLERANCE, SpectralFilter
from cgolay_hpc.golay.equivalence import all_sequences
from tests.joining import classes_of, plan_of, powers


@pytest.mark.parametrize(("length", "size", "points"), [(20, 10, 128), (32, 16, 128), (9, 9, 1024)])
def test_the_filter_finds_the_peaks_between_its_samples(length, size, points):
    sequences = np.random.default_rng(size).integers(0, 4, (3000, size), dtype=np.uint8)
    highest = np.concatenate([powers(part, 8192).max(1) for part in np.split(sequences, 30)])
    clear = abs(highest - 2 * length - float(TOLERANCE)) > 5e-4
    expected = highest <= 2 * length + float(TOLERANCE)
    assert 0 < expected.sum() < len(expected)
    assert (SpectralFilter(length, points).keeps(sequences) == expected)[clear].all()


@pytest.mark.parametrize("length", [2, 4, 8, 10, 16])
def test_members_whose_spectrum_touches_the_bound_are_kept(length):
    members = all_sequences(classes_of(length))
    touching = members[powers(members, 256).max(axis=1) > 2 * length - 1e-9]
    assert len(touching)
    assert SpectralFilter(length, 1024).keeps(touching).all()


def test_a_half_that_touches_the_bound_is_kept_and_one_just_over_is_not():
    half = np.zeros((1, 4), np.uint8)  # |E(1)|^2 = 16
    assert SpectralFilter(8, 128).keeps(half).all()
    assert not SpectralFilter(7, 128).keeps(half).any()


@pytest.mark.parametrize("points", [128, 1024])
def test_rounding_decides_no_peak_at_the_limit(points, monkeypatch):
    sequences = np.random.default_rng(0).integers(0, 4, (40, 9), dtype=np.uint8)
    highest = powers(sequences, 8192).max(axis=1)
    expected = highest < 24
    assert 0 < expected.sum() < len(expected)
    assert abs(highest - 24).min() > 0.01
    judge = SpectralFilter(12, points)
    monkeypatch.setattr(judge, "_peaks", lambda _: 24.001 + np.where(expected, 1e-8, -1e-8))
    assert np.array_equal(judge._peaks_stay_under(sequences), expected)


def test_fftw_never_plans_by_trial_runs(monkeypatch):
    plans, make_plan = [], pyfftw.FFTW

    def record(*arguments, **options):
        plans.append(make_plan(*arguments, **options))
        return plans[-1]

    monkeypatch.setattr(pyfftw, "FFTW", record)
    JoinEngine(12).preprocess(0)
    plan_of(12).run(0)
    assert {plan.N for plan in plans} == {64, 128, 512, 1024}
    assert all(plan.flags == ("FFTW_ESTIMATE",) for plan in plans)
