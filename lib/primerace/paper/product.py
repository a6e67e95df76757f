"""The truncated Bessel products, the sum S(ε, C, T) and the bound for E3 (Sections 3.3 and 4).

Only low zeros need a Bessel function each. For the others log J0(αz) is a quickly converging series
in z², so their whole product is a polynomial in z² whose coefficients are power sums of α².
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy
from flint import arb_series, fmpq, fmpz

from ..balls import coefficients, precision
from ..characters import Character, pairs
from ..lzeros.table import Zeros, amplitudes
from ..runtime.errors import InputError
from ..sums import variance_sums

SERIES_BELOW = 1.6  # the series converges for αz < 2.405, so each term is under 0.45 of the last
SERIES_TERMS = 48

BesselProduct = Callable[[np.ndarray, np.ndarray], np.ndarray]


class LatticeSum(NamedTuple):
    value: float
    product_error: float  # the bound for |E3|


def b1(zeros: Zeros, chi: Character) -> float:
    """The paper's b₁(T, χ) for a real character, and b̃₁(T, χ) for either one of a pair.

    It is −Σ 1/(1/4 + γ²) over the zeros above the list's height T, in floating point.
    """
    gammas = zeros.of_pair(chi)
    total = variance_sums(zeros.modulus)[min(chi, chi.conjugate)]
    return float(np.sum(1 / (0.25 + gammas * gammas))) - total


def b1_hat(zeros: Zeros) -> float:
    """The paper's b̂₁: the largest size of `b1` over the characters."""
    return max(abs(b1(zeros, chi)) for chi in pairs(zeros.modulus))


def check_hypothesis(zeros: Zeros, epsilon: float, cutoff: float) -> None:
    """Raise `InputError` unless b̂₁·ε²C² < 1 in floating point. The bound for E3 needs that."""
    if not (size := b1_hat(zeros) * (epsilon * cutoff) ** 2) < 1:
        raise InputError(
            f"the hypothesis b̂₁·ε²C² < 1 fails: it is {size:.3g} for epsilon = {epsilon:g}, "
            f"C = {cutoff:g}, T = {float(zeros.height):g}. Raise T, or lower epsilon or C"
        )


def bessel_product(alphas: np.ndarray, z: np.ndarray) -> np.ndarray:
    """∏ J0(αz) over the amplitudes α, at each real z, in floating point."""
    top = max(float(np.max(np.abs(z))), 1e-9)
    low = alphas * top >= SERIES_BELOW
    y = (alphas[~low] * top / 2) ** 2
    power, logarithm = y.copy(), [0.0]
    for k, coefficient in enumerate(_log_j0(), 1):
        logarithm.append(coefficient * power.sum())
        if k % 4 == 0:  # the highest zeros soon stop mattering
            matter = power > 1e-24
            power, y = power[matter], y[matter]
        power *= y
    product = np.exp(np.polynomial.polynomial.polyval((z / top) ** 2, logarithm))
    for alpha in alphas[low]:
        product *= scipy.special.j0(alpha * z)
    return product


def characteristic_function(
    zeros: Zeros,
    a: int,
    t1: np.ndarray,
    t2: np.ndarray,
    product: BesselProduct = bessel_product,
    *,
    exponential: bool = False,
) -> np.ndarray:
    """φ_X(t₁, t₂), the characteristic function of the error terms of ψ for the classes 1 and a.

    Under GRH and LI it is ∏ F(|t₁ + χ(a)·t₂|) over the real nonprincipal characters and the
    conjugate pairs, where F(z) = ∏ J0(αz) over their zeros with γ > 0, and α = 2/|1/2 + iγ|.

    Each F is replaced by F_T: the `product` over the `zeros`, from `primerace.zeros(q, T)`, times
    1 + b₁z² for the rest, where b₁ = −Σ 1/(1/4 + γ²) above T. `exponential` takes exp(b₁z²), which
    is closer, but is not the paper's choice. The arrays `t1` and `t2` are broadcast together, and
    the values are real, in floating point.
    """
    phi = np.ones(np.broadcast(t1, t2).shape)
    for chi in pairs(zeros.modulus):
        z = np.abs(t1 + chi(a) * t2)
        rest = b1(zeros, chi) * z * z
        stand_in = np.exp(rest) if exponential else 1 + rest
        phi *= product(amplitudes(zeros.of_pair(chi)), z) * stand_in
    return phi


def odd_lattice(cutoff: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The odd m and n with |n| ≤ m ≤ C, and weights: 1/mn times the number of mirror images."""
    odd = np.arange(1, int(cutoff) + 1, 2)
    m, n = (axis.ravel() for axis in np.meshgrid(odd, np.concatenate([-odd, odd])))
    m, n = m[abs(n) <= m], n[abs(n) <= m]
    return m, n, np.where(abs(n) == m, 2, 4) / (m * n)


def lattice_sum(
    zeros: Zeros, a: int, epsilon: float, cutoff: float, product: BesselProduct = bessel_product
) -> LatticeSum:
    """The sum S(ε, C, T) of φ_X(mε/2, nε/2)/mn over the odd m and n of size at most C.

    With it comes the bound for |E3|, the error of leaving out the zeros above T. Both are floating
    point. The step ε and the cut-off C must pass `check_hypothesis`.
    """
    b_hat = b1_hat(zeros)
    check_hypothesis(zeros, epsilon, cutoff)
    m, n, weights = odd_lattice(cutoff)
    t1, t2 = m * epsilon / 2, n * epsilon / 2
    terms = weights * characteristic_function(zeros, a, t1, t2, product)
    log_inflation = np.zeros(len(terms))
    for chi in pairs(zeros.modulus):
        x = b_hat * np.abs(t1 + chi(a) * t2) ** 2
        log_inflation += np.log1p(x * x / (2 * (1 - x) ** 2))
    return LatticeSum(float(terms.sum()), float(np.sum(np.abs(terms) * np.expm1(log_inflation))))


def joint_density(zeros: Zeros, a: int, x: np.ndarray) -> np.ndarray:
    """The density of the error terms of ψ for 1 and a on the grid x × x, by Fourier inversion.

    The grid must span the bulk of the distribution. The error has no bound.
    """
    step = np.pi / (1.5 * np.max(np.abs(x)))
    t = step * np.arange(-60, 61)
    t = t[b1_hat(zeros) * 4 * t * t < 1]
    phi = characteristic_function(zeros, a, t[:, None], t[None, :])
    waves = np.exp(-1j * np.outer(x, t))
    return (waves @ phi @ waves.T).real * (step / (2 * np.pi)) ** 2


@cache
def _log_j0() -> list[float]:
    """The coefficients of y, y², … in log J0(2√y)."""
    with precision(256, SERIES_TERMS + 1):
        j0_series = [fmpq((-1) ** k, fmpz.fac_ui(k) ** 2) for k in range(SERIES_TERMS + 1)]
        return [float(c) for c in coefficients(arb_series(j0_series).log(), SERIES_TERMS + 1)[1:]]
