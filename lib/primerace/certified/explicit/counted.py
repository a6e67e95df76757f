"""Sums over real primes, class by class, that are exact or have a proven error."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import arb

from ...balls import ball, plus_minus, precision
from ...characters import units
from ...primes.sieve import prime_bits
from ...primes.wheel import HEAD, SPOKES, WHEEL, segments, small_primes
from ...runtime.progress import track
from ..rounding.doubles import relative_error_bound
from ..rounding.logarithms import LOG_ERROR, logarithm
from .bounds import ANCHOR


def integrals(q: int, x: arb, whole: int, counting: str) -> list[arb]:
    """Σ w(n)·(x − n) over n ≤ x, for each residue from 0 to q − 1. `whole` is ⌊x⌋ < 2^32.

    The weight w is 1 at a prime for π, log p there for θ, and log p at each power for ψ.
    """
    totals = [arb(0)] * q
    for numbers, primes in _batches(whole, with_powers=counting == "psi"):
        classes = numbers % q
        if counting == "pi":  # whole numbers below 2^53, which doubles add exactly
            weight, error = np.ones(len(numbers)), arb(1)
        else:
            weight = logarithm(primes)
            error = 1 + plus_minus(2 * LOG_ERROR + 2 * relative_error_bound(len(numbers) + 1))
        count, rest = (np.bincount(classes, w, q) for w in (weight, weight * (whole - numbers)))
        for a in np.flatnonzero(count):
            totals[a] += error * ((x - whole) * count[a] + rest[a])
    return totals


def _batches(top: int, with_powers: bool) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The primes up to a bound, fewer than 2^20 at a time, and perhaps their powers with them."""
    if with_powers:
        yield higher_powers(top)[:2]
    yield (head := small_primes(min(top, HEAD))), head
    for row in track(segments(top), "sieve"):
        for spoke, line in zip(SPOKES, prime_bits(row, top), strict=True):
            primes = WHEEL * (row + np.flatnonzero(np.unpackbits(line, bitorder="little"))) + spoke
            yield primes, primes


def higher_powers(top: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each p^k ≤ top with k ≥ 2, its p, and its k."""
    primes = powers = small_primes(math.isqrt(top))
    found = []
    for k in range(2, max(top.bit_length(), 3)):
        fits = powers <= top // primes  # the product could overflow
        primes, powers = primes[fits], powers[fits] * primes[fits]
        found.append((powers, primes, np.full(len(primes), k, np.int8)))
    numbers, bases, exponents = map(np.concatenate, zip(*found, strict=True))
    return numbers, bases, exponents


class Ramps:
    """Σ w(n)·(x − n) over some n ≤ x, for any x. With whole numbers and no w, it is exact."""

    def __init__(self, numbers: np.ndarray, weights: np.ndarray | None = None) -> None:
        self._numbers = numbers  # ascending
        self._weights = None if weights is None else np.append(0, weights).cumsum()
        self._moments = np.append(0, numbers if weights is None else weights * numbers).cumsum()

    def count(self, x: np.ndarray) -> np.ndarray:
        return np.searchsorted(self._numbers, x, side="right")

    def __call__(self, x: np.ndarray) -> np.ndarray:
        k = self.count(x)
        return x * (k if self._weights is None else self._weights[k]) - self._moments[k]


@lru_cache(maxsize=1)
def powers_by_class(q: int, top: int, counting: str) -> list[Ramps]:
    """For each unit, what the p^k ≤ top with k ≥ 2 add to the integral of ψ, or for π of Π."""
    numbers, primes, exponents = higher_powers(top)
    order = np.argsort(numbers, kind="stable")
    weights = (1 / exponents.astype(float) if counting == "pi" else logarithm(primes))[order]
    classes, numbers = (numbers[order] % q).astype(np.uint8), numbers[order].astype(float)
    return [Ramps(numbers[chosen], weights[chosen]) for chosen in (classes == a for a in units(q))]


@lru_cache(maxsize=4)
def below_anchor(q: int) -> tuple[np.ndarray, np.ndarray]:
    """(E4): for each unit, the α and β with which the n ≤ y add αx − β to the integral of Π."""
    powers, bases, _ = higher_powers(ANCHOR)
    primes = small_primes(ANCHOR).tolist()
    alpha, beta = [arb(0)] * q, [arb(0)] * q
    with precision(96):
        inverse = 1 / arb(ANCHOR).log()
        for n, p in zip(primes + powers.tolist(), primes + bases.tolist(), strict=True):
            weight, past = arb(p).log(), ball(Fraction(n - ANCHOR, ANCHOR))
            gap = 1 / arb(n).log() - inverse
            alpha[n % q] += weight * (gap + past * inverse * inverse)
            beta[n % q] += weight * (n * gap + ANCHOR * past * inverse * inverse)
        return np.array([float(alpha[a]) for a in units(q)]), np.array(
            [float(beta[a]) for a in units(q)]
        )
