"""The spectral filter: whether |S(z)|^2 stays at or under 2n all round the unit circle.

A sequence is refused only for a value found above 2n + TOLERANCE, so a missed peak keeps it.
A peak so near that limit that rounding could move it across is judged in integers instead, so that
every machine keeps the same sequences.
"""

from fractions import Fraction

import numpy as np
import pyfftw
from numpy.typing import NDArray

from cgolay_hpc import kernels
from cgolay_hpc.engines.join.sturm import stays_under
from cgolay_hpc.golay.sequences import UNITS, Exponents

TOLERANCE = Fraction(1, 1000)
"""The paper's. Members of pairs do touch 2n, and rounding must not push them over."""

_SINGLE_ERROR = 5e-4  # bounds the rounding of a single-precision power near 2n
_BATCH_POINTS = 1 << 15  # a batch and its transform stay in the cache
_INTERPOLATIONS = 3


class SpectralFilter:
    """Samples spectra at `points` equally spaced points, and interpolates the doubtful peaks."""

    def __init__(self, length: int, points: int) -> None:
        self._exact_bound = 2 * length + TOLERANCE
        self._bound = float(self._exact_bound)
        self._points = points
        self._kernel = kernels.load("join")
        # Well above an interpolated peak's error, which docs/join.md gives.
        self._close = (2 * np.pi / points) ** 3 / 4
        shape = (_BATCH_POINTS // points, points)
        # FFTW_ESTIMATE plans without trial runs, which on a busy node can seem to hang.
        self._transform = pyfftw.FFTW(
            pyfftw.zeros_aligned(shape, np.complex64),
            pyfftw.empty_aligned(shape, np.complex64),
            direction="FFTW_BACKWARD",
            flags=("FFTW_ESTIMATE",),
        )

    def keeps(self, sequences: Exponents) -> NDArray[np.bool_]:
        """Whether each sequence may belong to a member of a pair."""
        highest = np.empty(len(sequences), np.float32)
        batch = len(self._transform.input_array)
        for start in range(0, len(sequences), batch):
            values = self._values(sequences[start : start + batch])
            highest[start : start + batch] = self._kernel.highest_powers(values.view(np.float32))
        kept = highest <= self._bound + _SINGLE_ERROR
        doubtful = np.flatnonzero(kept & (highest > self._safe_sample(sequences.shape[1])))
        for start in range(0, len(doubtful), 16 * batch):
            chosen = doubtful[start : start + 16 * batch]
            kept[chosen] = self._peaks_stay_under(sequences[chosen])
        return kept

    def _values(self, sequences: Exponents) -> NDArray[np.complex64]:
        """A batch's spectra, which the next batch overwrites."""
        count, size = sequences.shape
        padded = self._transform.input_array
        padded[:count, :size] = UNITS.astype(np.complex64).take(sequences)
        self._transform.execute()
        padded[:count, :size] = 0
        return np.asarray(self._transform.output_array[:count])

    def _safe_sample(self, size: int) -> float:
        """No peak above the bound has its nearest sample under this (Bernstein and Szego)."""
        fall = np.cos(np.pi * (size - 1) / (2 * self._points)) ** 2
        return float(self._bound * fall - _SINGLE_ERROR)

    def _peaks_stay_under(self, sequences: Exponents) -> NDArray[np.bool_]:
        peaks = self._peaks(sequences)
        kept = peaks < self._bound
        for close in np.flatnonzero(abs(peaks - self._bound) < self._close):
            kept[close] = stays_under(sequences[close], self._exact_bound)
        return kept

    def _peaks(self, sequences: Exponents) -> NDArray[np.float64]:
        """The paper's quadratic interpolation, in double precision, from each high sample."""
        batch = len(self._transform.input_array)
        batches = np.split(sequences, range(batch, len(sequences), batch))
        high = np.concatenate([abs(self._values(part)) for part in batches]) ** 2
        owners, samples = np.nonzero(high > self._safe_sample(sequences.shape[1]))
        coefficients = UNITS[sequences[owners]].T[::-1]

        def power(angles: NDArray[np.floating]) -> NDArray[np.float64]:
            return np.asarray(np.abs(np.polyval(coefficients, np.exp(1j * angles))) ** 2)

        step = 2 * np.pi / self._points
        angles = samples * step
        peaks = np.zeros(len(owners))
        for _ in range(_INTERPOLATIONS):
            left, middle, right = power(angles + np.array([[-step], [0], [step]]))
            peaks = np.maximum(peaks, middle)
            bend = np.maximum(2 * middle - left - right, 1e-12)
            angles = angles + step * np.clip((right - left) / (2 * bend), -1, 1)
            step /= 4
        highest = np.zeros(len(sequences))
        np.maximum.at(highest, owners, np.maximum(peaks, power(angles)))
        return highest
