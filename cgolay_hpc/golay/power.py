"""The peak-to-average power ratio of a sequence: the greatest |A(z)|^2 / n on the unit circle.

It is at most 2 for a member of a Golay pair, and equivalent pairs have the same two ratios.
"""

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.golay.batches import batches
from cgolay_hpc.golay.sequences import UNITS, Exponents

_OVERSAMPLING = 32


def peak_to_average(sequences: Exponents) -> NDArray[np.float64]:
    """Along the last axis, to within 0.03 percent.

    Each peak on a grid is refined by the parabola through its neighbours. With a step of h, that
    errs by at most h^3 / (9 sqrt 3) times the third derivative, which Bernstein's inequality
    bounds by n^3 times half the maximum.
    """
    length = sequences.shape[-1]
    points = _OVERSAMPLING << (length - 1).bit_length()
    peaks = []
    for batch in batches(sequences.reshape(-1, length), growth=_OVERSAMPLING):
        spectrum = np.fft.fft(UNITS.astype(np.complex64)[batch], points)
        power = spectrum.real**2 + spectrum.imag**2
        best = power.max(axis=1)
        # By the same inequality, the grid comes within half a percent of every peak.
        rows, places = np.divmod(np.flatnonzero(power > 0.99 * best[:, None]), points)
        top = power[rows, places]
        rise, fall = (top - power[rows, (places + step) % points] for step in (-1, 1))
        peak = (rise > 0) & (fall >= 0)
        rise, fall = rise[peak], fall[peak]
        np.maximum.at(best, rows[peak], top[peak] + (rise - fall) ** 2 / (8 * (rise + fall)))
        peaks.append(best)
    return np.asarray(np.concatenate(peaks) / length, np.float64).reshape(sequences.shape[:-1])
