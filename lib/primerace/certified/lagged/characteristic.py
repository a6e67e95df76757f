"""The characteristic function of two error terms at a lag (docs/proofs/lag.md).

Each zero contributes J0(2√y), where y = weight·|t₁ + turn·t₂|² and weight = 1/(1/4 + γ²). The
lowest get a Bessel function each. For the other enclosed ones, log J0 is summed as a series. Those
above the height are known only through three sums.
"""

import math

from flint import arb, arb_mat, arb_series, fmpq, fmpz

from ...balls import coefficients, precision
from .bounds import TERMS, log_error_bound
from .covariance import BITS
from .zeros import LaggedZeros


class CharacteristicFunction:
    """φ, with a Bessel function for each of the lowest `direct` zeros."""

    def __init__(self, known: LaggedZeros, direct: int) -> None:
        self._known = known
        amplitudes = (2 * weight.sqrt() for weight in known.weights[:direct])
        self._low = list(zip(amplitudes, known.turns, strict=False))
        weights, cosines = known.weights[direct:], [turn.real for turn in known.turns[direct:]]
        self._largest = max(w.upper() for w in [known.largest_high_weight, *weights])
        # _moments[k, j] = Σ weight^k·cosine^j
        self._moments = _powers(weights, TERMS + 1) * _powers(cosines, TERMS).transpose()
        with precision(BITS, TERMS + 1):
            j0 = arb_series([fmpq((-1) ** k, fmpz.fac_ui(k) ** 2) for k in range(TERMS + 1)])
            self._log_j0 = coefficients(j0.log(), TERMS + 1)

    def __call__(self, t1: arb, t2: arb) -> tuple[arb, arb]:
        """An approximation to φ(t₁, t₂), and (L3): a bound for the error of its logarithm."""
        known, a, b = self._known, t1 * t1 + t2 * t2, 2 * t1 * t2  # y = weight·(a + b·cosine)
        exponent = -a * known.high_weights - b * known.high_cosines
        exponent -= (a * a + b * b) * known.high_squares / 4
        a_to, b_to = _running_products(a, TERMS), _running_products(b, TERMS)
        for k in range(1, TERMS + 1):
            exponent += self._log_j0[k] * sum(
                math.comb(k, j) * a_to[k - j] * b_to[j] * self._moments[k, j] for j in range(k + 1)
            )
        value = exponent.exp()
        for amplitude, turn in self._low:
            value *= (amplitude * abs(t1 + turn * t2)).bessel_j(0)
        ninth_powers = self._moments[TERMS + 1, 0]
        return value, log_error_bound(known, ninth_powers, self._largest, a, abs(b))


def _running_products(x: arb, degree: int) -> list[arb]:
    """1, x, …, x^degree. Powers by ** fail for a ball around 0."""
    powers = [arb(1)]
    for _ in range(degree):
        powers.append(powers[-1] * x)
    return powers


def _powers(values: list[arb], degree: int) -> arb_mat:
    columns = [power for x in values for power in _running_products(x, degree)]
    return arb_mat(len(values), degree + 1, columns).transpose()
