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
    """The paper's b₁(T, χ) for a real character, and b̃₁(T, χ) for a pair.

    Parameters
    ----------
    zeros : Zeros
        The zeros below the height T.
    chi : Character
        A real character, or either one of a pair.

    Returns
    -------
    float
        Minus the sum of 1/(1/4 + γ²) over the zeros that the list leaves out, in floating point.
    """
    gammas = zeros.of_pair(chi)
    total = variance_sums(zeros.modulus)[min(chi, chi.conjugate)]
    return float(np.sum(1 / (0.25 + gammas * gammas))) - total


def b1_hat(zeros: Zeros) -> float:
    """The paper's b̂₁, which measures what a list of zeros leaves out.

    Parameters
    ----------
    zeros : Zeros
        The zeros below the height T.

    Returns
    -------
    float
        The largest size of `b1` over the characters, in floating point.
    """
    return max(abs(b1(zeros, chi)) for chi in pairs(zeros.modulus))


def check_hypothesis(zeros: Zeros, epsilon: float, cutoff: float) -> None:
    """Check in floating point that b̂₁·ε²C² < 1, which the bound for E3 needs.

    Parameters
    ----------
    zeros : Zeros
        The zeros below the height T.
    epsilon, cutoff : float
        The step ε of the lattice, and its cut-off C.

    Raises
    ------
    InputError
        If the inequality fails.
    """
    if not (size := b1_hat(zeros) * (epsilon * cutoff) ** 2) < 1:
        raise InputError(
            f"the hypothesis b̂₁·ε²C² < 1 fails: it is {size:.3g} for epsilon = {epsilon:g}, "
            f"C = {cutoff:g}, T = {float(zeros.height):g}. Raise T, or lower epsilon or C"
        )


def bessel_product(alphas: np.ndarray, z: np.ndarray) -> np.ndarray:
    """The product ∏ J0(αz) over some amplitudes α, in floating point.

    Parameters
    ----------
    alphas : numpy.ndarray
        The amplitudes, one for each zero.
    z : numpy.ndarray
        Real arguments.

    Returns
    -------
    numpy.ndarray
        The product at each z.
    """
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
    """The characteristic function φ_X(t₁, t₂) of two error terms of ψ, in floating point.

    Each Bessel product F is replaced by F_T: the listed zeros, and 1 + b₁z² for the rest.

    Parameters
    ----------
    zeros : Zeros
        The zeros below the height T.
    a : int
        The class that is taken with the class 1.
    t1, t2 : numpy.ndarray
        The arguments, which are broadcast together.
    product : callable, optional
        Another function to use in place of `bessel_product`.
    exponential : bool, default False
        Take exp(b₁z²) for the rest, which is closer, but is not the paper's choice.

    Returns
    -------
    numpy.ndarray
        The real value at each point.
    """
    phi = np.ones(np.broadcast(t1, t2).shape)
    for chi in pairs(zeros.modulus):
        z = np.abs(t1 + chi(a) * t2)
        rest = b1(zeros, chi) * z * z
        stand_in = np.exp(rest) if exponential else 1 + rest
        phi *= product(amplitudes(zeros.of_pair(chi)), z) * stand_in
    return phi


def odd_lattice(cutoff: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points of the lattice sum, with one for each set of mirror images.

    Parameters
    ----------
    cutoff : float
        The cut-off C.

    Returns
    -------
    m, n : numpy.ndarray
        The odd integers with |n| ≤ m ≤ C.
    weights : numpy.ndarray
        1/mn times the number of mirror images of each point, in floating point.
    """
    odd = np.arange(1, int(cutoff) + 1, 2)
    m, n = (axis.ravel() for axis in np.meshgrid(odd, np.concatenate([-odd, odd])))
    m, n = m[abs(n) <= m], n[abs(n) <= m]
    return m, n, np.where(abs(n) == m, 2, 4) / (m * n)


def lattice_sum(
    zeros: Zeros, a: int, epsilon: float, cutoff: float, product: BesselProduct = bessel_product
) -> LatticeSum:
    """The sum S(ε, C, T) of φ_X(mε/2, nε/2)/mn over the odd m and n of size at most C.

    Parameters
    ----------
    zeros : Zeros
        The zeros below the height T.
    a : int
        The class that is taken with the class 1.
    epsilon, cutoff : float
        The step ε and the cut-off C. They must pass `check_hypothesis`.
    product : callable, optional
        Another function to use in place of `bessel_product`.

    Returns
    -------
    LatticeSum
        The `value` of S, and in `product_error` the bound for |E3|, the error of leaving out the
        zeros above T. Both are floating point.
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
    """The probability density of two error terms of ψ, by Fourier inversion.

    Parameters
    ----------
    zeros : Zeros
        The zeros below the height T.
    a : int
        The class that is taken with the class 1.
    x : numpy.ndarray
        Points along each axis. They must span the bulk of the distribution.

    Returns
    -------
    numpy.ndarray
        The density on the grid x × x, in floating point and with no bound for its error.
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
