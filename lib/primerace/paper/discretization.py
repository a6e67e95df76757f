"""E1, the error of replacing the integral by a lattice sum: Lemma 4.4 and Proposition 4.6."""

import math
from dataclasses import dataclass

import numpy as np

from ..lzeros.table import Zeros, amplitudes
from ..runtime.errors import InputError
from ..sums import covariance


@dataclass(frozen=True)
class TailBound:
    """P(X ≥ w) ≤ exp(−rate·(w − shift)²) for w ≥ max(2π, shift), where X is an error term of ψ.

    Call it with w for the right side, in floating point.
    """

    rate: float
    shift: float

    def __call__(self, w: np.ndarray | float) -> np.ndarray:
        return np.exp(-self.rate * np.maximum(w - self.shift, 0) ** 2)

    def rounded(self) -> "TailBound":
        """Rounded to the safe side: the rate down to two digits, the shift up to two decimals."""
        scale = 10 ** (1 - math.floor(math.log10(self.rate)))
        return TailBound(math.floor(self.rate * scale) / scale, math.ceil(100 * self.shift) / 100)


def tail_bound(zeros: Zeros) -> TailBound:
    """Lemma 4.4: Montgomery's inequality, setting aside top waves that sum to at most π."""
    if not len(zeros):
        raise InputError(
            f"the height T = {float(zeros.height):g} is below every zero mod {zeros.modulus}"
        )
    r = amplitudes(zeros.lowest()[0])
    aside = min(int(np.searchsorted(np.cumsum(r), np.pi, side="right")), len(r) - 1)
    rest = 2 * covariance(zeros.modulus) - r[:aside] @ r[:aside]
    return TailBound(rate=float(3 / (16 * rest)), shift=float(2 * r[aside]))


def discretization_error(bound: TailBound, epsilon: float) -> float:
    """Proposition 3.1: a bound for |E1|, the error of replacing the integral by a lattice sum.

    For a step 0 < ε ≤ 1 it is 8π²·Σ (2k + 1)·bound(2πk/ε) over k ≥ 1, since 2k + 1 of the pairs (κ,
    λ) have k as their larger entry. It is evaluated in floating point.
    """
    if not 0 < epsilon <= 1:
        raise InputError(f"epsilon must be above 0 and at most 1 for Lemma 4.4, not {epsilon}")
    last = epsilon * (bound.shift + math.sqrt(800 / bound.rate)) / (2 * np.pi)  # then it underflows
    k = np.arange(1, last + 2)
    return float(8 * np.pi**2 * (2 * k + 1) @ bound(2 * np.pi * k / epsilon))


def suggest_epsilon(zeros: Zeros, cutoff: float, b1_hat: float) -> float:
    """The largest ε, in hundredths, with E1 below 10⁻⁸ and b̂₁ε²C² below 1/2."""
    bound = tail_bound(zeros).rounded()
    steps = [k / 100 for k in range(100, 0, -1) if b1_hat * (k / 100 * cutoff) ** 2 < 0.5]
    return next((step for step in steps if discretization_error(bound, step) < 1e-8), 0.01)
