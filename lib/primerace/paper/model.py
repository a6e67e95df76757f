"""Section 5: keep the lowest zero, and treat all the others as independent normal noise."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from ..characters import Character, units
from ..lzeros.table import Zeros, amplitudes
from ..sums import covariance
from .product import odd_lattice


def one_zero_model(zeros: Zeros, a: int) -> float:
    """Equation (5.2): δ++ if all the zeros but the lowest were independent normal noise.

    δ++(q; a, 1) is how often the error terms of ψ for the classes a and 1 are both positive. Let
    the lowest of `zeros`, from `primerace.zeros(q, height)`, have the character χ and the amplitude
    α = 2/|1/2 + iγ|, and let V be the variance of an error term. The model is the mean over t of

        Φ(r·cos t)·Φ(r·cos(t − arg χ(a))),  where r = α/√(V − α²/2)

    and Φ is the normal distribution function. The integrand is periodic and analytic, so the
    trapezoid rule is ample. The value is floating point, with no bound for its error.
    """
    gammas, (chi,) = zeros.lowest(1)
    (alpha,) = amplitudes(gammas)
    ratio = alpha / math.sqrt(covariance(zeros.modulus) - alpha**2 / 2)
    t = np.linspace(0, 2 * np.pi, 256, endpoint=False)
    positive = scipy.special.ndtr(ratio * np.cos([t, t - np.angle(chi(a))]))
    return float(np.mean(positive[0] * positive[1]))


def few_zero_model(zeros: Zeros, a: int, kept: int, correlated: bool = False) -> float:
    """As `one_zero_model`, but the lowest `kept` zeros keep their own waves.

    If `correlated`, the two noises get the covariance of the zeros that they stand for. The value
    comes from the characteristic function, in floating point and with no bound for its error.
    """
    q = zeros.modulus
    gammas, chis = zeros.lowest(kept)
    alphas, values = amplitudes(gammas), np.array([chi(a) for chi in chis])
    noise = covariance(q) - np.sum(alphas**2) / 2
    shared = covariance(q, a) - np.sum(alphas**2 * values.real) / 2 if correlated else 0
    epsilon = 2 * np.pi / (7 * math.sqrt(covariance(q)))
    m, n, weights = odd_lattice(min(14 / (epsilon * math.sqrt(noise - abs(shared))), 160))
    t1, t2 = m * epsilon / 2, n * epsilon / 2
    phi = np.exp(-noise * (t1 * t1 + t2 * t2) / 2 - shared * t1 * t2)
    for alpha, value in zip(alphas, values, strict=True):
        phi *= scipy.special.j0(alpha * np.abs(t1 + value * t2))
    return float(0.25 - np.sum(weights * phi) / np.pi**2)


def cycle(chi: Character) -> list[int]:
    """The units by the exact angle of χ(a), from 1: the order in which a zero of χ lifts them."""
    return sorted(units(chi.modulus), key=chi.turn)


def relative_error(values: Sequence[float], reference: Sequence[float]) -> float:
    """‖values − reference‖ / ‖reference‖ in the ℓ² norm."""
    return math.dist(values, reference) / math.hypot(*reference)
