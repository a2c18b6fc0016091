from fractions import Fraction

import numpy as np
import pytest

from cgolay_hpc.engines.join.sturm import stays_under
from tests.joining import every_sequence, powers


def test_every_short_sequence_is_judged_as_its_samples_say():
    for size in (1, 2, 3, 4):
        sequences = every_sequence(size)[:64]
        for sequence, peak in zip(sequences, powers(sequences, 4096).max(axis=1), strict=True):
            for bound in (Fraction(1, 2), Fraction(8001, 1000), Fraction(21, 2)):
                assert stays_under(sequence, bound) == (peak < bound)


@pytest.mark.parametrize("size", [7, 16, 23, 32])
def test_a_peak_is_told_from_a_bound_a_billionth_away(size):
    sequence = np.random.default_rng(size).integers(0, 4, size, dtype=np.uint8)
    angle = 2 * np.pi / 8192 * powers(sequence, 8192).argmax()
    for width in (1e-3, 1e-6):
        angles = angle + np.linspace(-width, width, 2001)
        near = abs(np.polyval(1j ** sequence[::-1], np.exp(1j * angles))) ** 2
        angle = angles[near.argmax()]
    assert stays_under(sequence, Fraction(round(near.max() * 1e10) + 10, 10**10))
    assert not stays_under(sequence, Fraction(round(near.max() * 1e10) - 10, 10**10))
