"""The race as it unfolds in u = log x, from the explicit formula, in floating point.

    E(x; q, a) ≈ −2 Re Σ_χ χ̄(a) Σ_{γ > 0} x^(iγ)/ρ,    ρ = 1/2 + iγ.

For the integrated race, x^(−3/2) ∫ √t·E(t) dt, each term is divided by ρ + 1 as well.
"""

from dataclasses import dataclass

import numpy as np

from .characters import units
from .lfunctions.trigsum import trigonometric_sum
from .lzeros.table import Zeros
from .weightings import INTEGRATED, RAW


@dataclass(frozen=True)
class Waves:
    """The explicit formula for the error terms of ψ, cut off at a height, in floating point.

    E(e^u; q, a) = Re Σ_n coefficients[a, n]·exp(i·gammas[n]·u). The rows are the units, and the
    columns the zeros of all the characters, both ascending. Get one from `waves`, and slice it to
    keep some of the zeros.
    """

    modulus: int
    gammas: np.ndarray
    coefficients: np.ndarray

    def __getitem__(self, which: slice) -> "Waves":
        """Some of the zeros, counted from the lowest: `waves[1:]` drops that one."""
        return Waves(self.modulus, self.gammas[which], self.coefficients[:, which])

    def integrated(self) -> "Waves":
        """The waves of the integrated race, x^(−3/2) ∫ √t·E(t) dt: each is divided by 3/2 + iγ."""
        rho = 0.5 + 1j * self.gammas
        change = RAW.divisor(rho) / INTEGRATED.divisor(rho)
        return Waves(self.modulus, self.gammas, self.coefficients * change)

    def on_grid(self, start: float, step: float, points: int) -> np.ndarray:
        """The error terms at log x = start + k·step for 0 ≤ k < points, indexed by k and unit."""
        half = points // 2
        sums = trigonometric_sum(self.coefficients, self.gammas, start + half * step, step, half)
        return np.ascontiguousarray(sums.real[:, :points].T)

    def lagged_covariance(self, lags: np.ndarray) -> dict[int, np.ndarray]:
        """For each unit b, the covariance of E(x; q, 1) and E(x·e^h; q, b), from these zeros alone.

        The `lags` are at least two values of h, evenly spaced.
        """
        products = Waves(
            self.modulus, self.gammas, self.coefficients * self.coefficients[0].conj() / 2
        )
        values = products.on_grid(lags[0], lags[1] - lags[0], len(lags))
        return dict(zip(units(self.modulus), values.T, strict=True))


def waves(zeros: Zeros) -> Waves:
    """The terms of the explicit formula for the error terms of ψ, in floating point.

    Under GRH, each zero 1/2 + iγ of a nonprincipal χ, with γ > 0, adds the wave

        Re(−2·χ̄(a)·x^(iγ)/(1/2 + iγ))

    to the normalised error term E(x; q, a). The result has those of `zeros`, which come from
    `primerace.zeros(q, height)`. Its `on_grid` adds them up for every unit a.
    """
    gammas, chis = zeros.lowest()
    values = {chi: chi.values()[units(zeros.modulus)].conj() for chi in zeros.ordinates}
    coefficients = -2 * np.array([values[chi] for chi in chis]).T / RAW.divisor(0.5 + 1j * gammas)
    return Waves(zeros.modulus, gammas, coefficients)
