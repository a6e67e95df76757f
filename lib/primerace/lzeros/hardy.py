"""Hardy's function Z(t) in floating point: real, with the zeros of L(1/2 + it, χ).

Cut off smoothly beyond n = qt/2π, the Dirichlet series gives L(1/2 + it) to rounding error: by
Poisson summation the rest is a Fourier integral with no stationary phase. The cut-off series is a
trigonometric sum with frequencies log n, so one non-uniform FFT evaluates it on a whole grid.
"""

from functools import cache, lru_cache

import numpy as np
import scipy  # its submodules load on first use, which keeps other commands quick to start
from flint import arb

from ..balls import precision
from ..characters import Character
from ..lfunctions.trigsum import trigonometric_sum

TABLE_BITS = 12


def hardy_z(chi: Character, centre: float, step: float, reach: int) -> np.ndarray:
    """Hardy's Z at t = centre + k·step for k = −reach … reach, in floating point.

    Z is real, with the size of L(1/2 + it, χ) for the primitive character that induces χ. Its
    overall sign is arbitrary, but fixed for each character.
    """
    chi = chi.primitive
    if chi.modulus == 1:
        return _hardy_z_of_zeta(centre, step, reach)
    q, values = chi.modulus, chi.values()
    n, high, low, weights = smoothed_terms(q, abs(centre) + reach * step)
    l_values = trigonometric_sum(values[n % q] * weights, -high, centre, step, reach, -low)
    gauss_sum = values @ np.exp(2j * np.pi * np.arange(q) / q)
    root_number = gauss_sum / (1j**chi.parity * np.sqrt(q))
    rotation = _gamma_rotation(q, chi.parity, centre, step, reach) / np.sqrt(root_number)
    return (rotation * l_values).real


def _hardy_z_of_zeta(centre: float, step: float, reach: int) -> np.ndarray:
    """The series of (1 − 2^(1−s))·ζ(s) alternates, so it can be cut off like a character's."""
    n, high, low, weights = smoothed_terms(2, abs(centre) + reach * step)
    alternating = trigonometric_sum(
        (2 * (n % 2) - 1 + 0j) * weights, -high, centre, step, reach, -low
    )
    t = centre + step * np.arange(-reach, reach + 1)
    zeta = alternating / (1 - np.sqrt(2) * np.exp(-1j * np.log(2) * t))
    return (_gamma_rotation(1, 0, centre, step, reach) * zeta).real


@lru_cache(maxsize=2)
def smoothed_terms(q: int, top: float) -> tuple[np.ndarray, ...]:
    """n, the two parts of log n, and the weight of χ(n) n^−it, good for |t| ≤ top."""
    # In units of q/2π, an erfc step of width w placed at x leaks exp(−(w(1 − top/x)/2)²).
    width = 13.0
    for _ in range(8):
        middle = 1.25 * top + 6 * width
        width = 13 / (1 - top / middle)
    unit = q / (2 * np.pi)
    n = np.arange(1, int((middle + 6 * width) * unit) + 1)
    if q > 2:  # a character vanishes at the others
        n = n[np.gcd(n, q) == 1]
    cutoff = scipy.special.erfc((n / unit - middle) / width) / 2
    return n, *logarithms(n), cutoff / np.sqrt(n)


def logarithms(n: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """log n as a high and a low double, whose sum is right to 10^−18.

    With n = m·2^e·(1 + r), Arb supplies log m and log 2, and r is small enough for one double.
    """
    e = np.maximum(np.frexp(n)[1] - TABLE_BITS, 0)
    m = n >> e
    coarse, fine = _logarithm_table()
    exact = coarse[m] + e * coarse[2]
    small = np.log1p((n - (m << e)) / (m << e)) + (fine[m] + e * fine[2])
    high = exact + small
    return high, (exact - high) + small


@cache
def _logarithm_table() -> tuple[np.ndarray, np.ndarray]:
    """log m as a multiple of 2^−40, so that sums of them are exact, and what that leaves."""
    with precision(128):
        logs = [arb(max(m, 1)).log() for m in range(2**TABLE_BITS)]
        coarse = [round(float(log) * 2**40) / 2**40 for log in logs]
        fine = [float(log - part) for log, part in zip(logs, coarse, strict=True)]
    return np.array(coarse), np.array(fine)


@lru_cache(maxsize=4)
def _gamma_rotation(q: int, parity: int, centre: float, step: float, reach: int) -> np.ndarray:
    t = centre + step * np.arange(-reach, reach + 1)
    theta = scipy.special.loggamma((0.5 + parity + 1j * t) / 2).imag + t / 2 * np.log(q / np.pi)
    return np.exp(1j * theta)
