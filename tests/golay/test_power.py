import numpy as np
import pytest

from cgolay_hpc.golay.power import peak_to_average


@pytest.mark.parametrize("length", [1, 2, 7, 16, 33])
def test_the_ratio_is_that_on_a_far_finer_grid(length):
    sequences = np.random.default_rng(length).integers(0, 4, (20, length), dtype=np.uint8)
    z = np.exp(2j * np.pi * np.arange(1000 * length) / (1000 * length))
    finer = [abs(np.polyval(1j**sequence, z)).max() ** 2 / length for sequence in sequences]
    assert peak_to_average(sequences) == pytest.approx(finer, rel=3e-4)
