"""How rarely a form Y with the mean μ is large. For any *tilt* λ ≥ 0, Chernoff's inequality gives

    P(|Y| ≥ W) ≤ 2·exp(−λ(W − |μ|))·∏ M_χ(λ²|A(χ)|²).        (F1)

It is evaluated in doubles for many families, and in balls where a few per cent of W matter.
docs/proofs/forms.md says why there are both.
"""

import math
from fractions import Fraction

import numpy as np
from flint import arb

from ..balls import ball, log_of_midpoint, precision
from .bessel.grid_bounds import GridBounds
from .bessel.remainders import moment_generating_bound
from .bessel.series import Factors
from .forms import Form, coefficients, coefficients_in_doubles
from .rounding.doubles import DOWN, UNIT, UP, absolute_value
from .rounding.logarithms import LOG_2, MARGIN, exp_above


def log_generating_bound(form: Form, grid: GridBounds, tilts: np.ndarray) -> np.ndarray:
    """At least log E exp(λ(Y − μ)) = Σ log M_χ(λ²|A(χ)|²), for each tilt λ."""
    values, error = coefficients_in_doubles(form)
    z = np.outer(tilts, absolute_value(values.real, values.imag) + error * UNIT)
    return grid.growth_bound(z * z * UP).sum(axis=1) * UP


def chernoff_bound(form: Form, grid: GridBounds, window: float, tilt: float) -> float:
    """(F1) in doubles, at the given tilt."""
    decay = abs(tilt) * (window * DOWN - abs(float(form.mean)) * UP)
    growth = log_generating_bound(form, grid, np.array([abs(tilt)]))[0]
    return float(exp_above(growth + LOG_2 - decay + MARGIN))


def normal_tail_bound(variance: arb, distance: arb) -> arb:
    """(F8): P(Y − μ ≥ s) ≤ exp(−s²/2σ²) for s ≥ 0. It is cruder, but needs no series."""
    return (-distance * distance / (2 * variance)).exp()


class Tail:
    """(F1) in balls, at the best of some tilts. Those are a guess, and any of them is valid."""

    def __init__(self, form: Form, factors: Factors) -> None:
        self._mean = abs(Fraction(form.mean))
        with precision(64):
            parts = [(factors[family], a) for family, (a,) in coefficients((form,)).items()]
            terms = min(len(factor.moments) for factor, _ in parts) - 1
            variance = sum(
                2 * float(abs(a)) ** 2 * float(factor.whole_moment(1)) for factor, a in parts
            )
            self._twice_generating: dict[float, arb] = {}  # 2·∏ M, by tilt
            for tilt in (2 ** (k / 4) / math.sqrt(variance) for k in range(22)):
                product = arb(2)
                for factor, a in parts:
                    z = abs(a * tilt)
                    product *= moment_generating_bound(factor, terms, z * z)
                if product.is_finite():
                    self._twice_generating[tilt] = product

    def probability_bound(self, window: arb) -> arb:
        """At least P(|Y| ≥ window)."""
        distance = window - ball(self._mean)
        bounds = (m * (-tilt * distance).exp() for tilt, m in self._twice_generating.items())
        return min((bound.upper() for bound in bounds), default=arb.pos_inf())

    def excess_bound(self, excess: arb) -> arb:
        """At least P(Y − μ ≥ excess), which is also P(Y − μ ≤ −excess): half of (F1), or 1."""
        return min(self.probability_bound(excess + ball(self._mean)) / 2, arb(1), key=arb.upper)

    def window(self, probability: float) -> float:
        """About the least window that brings the bound down to the given probability."""
        return float(self._mean) + min(
            (log_of_midpoint(m) - math.log(probability)) / tilt
            for tilt, m in self._twice_generating.items()
        )
