"""Prove many zeros at once, from L and L′ as sums in doubles (docs/proofs/zeros.md).

Averaging the partial sums of the Dirichlet series over a period, K times, leaves a finite sum with
weights w(n) that is L to within (Z3). Its terms are completely multiplicative, so only those of the
primes need a phase. Where L is small beside L′, (Z5) shows a change of sign of Hardy's Z.
"""

import math
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np
from flint import arb, fmpz_poly

from ..balls import precision
from ..characters import Character
from ..phases import BITS, PHASE_ERROR, Frequencies, root_of_unity
from ..runtime.errors import CheckFailed

SCALE = 10**12  # an ordinate is given as a whole number of these parts
MOST_TERMS = 2 * 10**6
AVERAGES = 64
BLOCK = 2**16  # terms × zeros at a time, which stay in the processor's cache
UNIT = 2.0**-53
TERM_ERROR = PHASE_ERROR + 9 * UNIT  # relative, for each prime factor of n


def first_weighted(conductor: int, top: float) -> int:
    """The N after which the weights fall. Any will do; with this, (Z3) is below 10^−12."""
    return math.ceil(1.7 * (top + AVERAGES) * 2 / math.pi / math.sin(math.pi / conductor))


def cost(conductor: int, top: float, zeros: int, characters: int) -> float:
    """Roughly the seconds for so many zeros of each of some characters; infinite if too large."""
    terms = first_weighted(conductor, top) + AVERAGES * conductor
    each = 1.2e-8 * terms * zeros + 2e-5 * conductor
    return 0.01 + 3e-6 * terms + characters * each if terms <= MOST_TERMS else math.inf


def sign_changes(chi: Character, ordinates: np.ndarray, radius: float) -> np.ndarray:
    """For each ordinate/SCALE, whether Z is proven to change sign within the radius of it.

    The character is primitive, and not that of ζ. False proves nothing.
    """
    if chi.conductor != chi.modulus or chi.order == 1 or not 0 < radius <= 1e-6:
        raise CheckFailed(f"the sums in doubles do not cover {chi.label} with the radius {radius}")
    series = _series(chi.modulus, top_above(int(ordinates.max()) / SCALE))
    at_primes = _values_at_primes(chi, series)
    batch = max(BLOCK // len(series.numbers), 1)
    parts = [ordinates[k : k + batch] for k in range(0, len(ordinates), batch)]
    values, slopes = np.hstack([series.sums(at_primes, part) for part in parts])
    return is_sign_change(_size(values), _size(slopes), radius, *series.errors(radius))


def is_sign_change(
    value: np.ndarray, slope: np.ndarray, radius: float, value_error: float, slope_error: float
) -> np.ndarray:
    """(Z5), from the computed sizes of L and L′."""
    return value + value_error < 0.98 * radius * (slope - slope_error)


def averaging_bound(conductor: int, top: float, start: int, averages: int) -> arb:
    """(Z3): what K averages from N on leave of L(1/2 + it), for |t| ≤ top."""
    kappa = 2 / (arb.pi() * (arb.pi() / conductor).sin())
    rising = math.prod((arb(top) + 0.5 + j) * kappa / start for j in range(averages))
    return (arb(conductor) * start).sqrt() * rising / (averages - 0.5)


def weights(conductor: int, averages: int) -> np.ndarray:
    """w(N + j) for j ≥ 1: the chance that K uniform numbers from 0 to f − 1 add up to j or more."""
    polynomial = fmpz_poly([1] * conductor) ** averages
    ways = map(int, polynomial.coeffs()[:0:-1])
    whole = conductor**averages
    return np.array([total / whole for total in accumulate(ways)][::-1])  # correctly rounded


class _Series:
    """What the characters of one conductor share, up to a height."""

    def __init__(self, conductor: int, top: float) -> None:
        self.conductor, self.top, self.start = conductor, top, first_weighted(conductor, top)
        weight = np.concatenate([np.ones(self.start + 1), weights(conductor, AVERAGES)])
        is_unit = np.gcd(np.arange(len(weight)), conductor) == 1
        self.numbers = n = np.flatnonzero(is_unit)
        self.weight, row = weight[n], np.cumsum(is_unit) - 1
        factor = _least_factors(len(weight) - 1)[n]
        self.prime_rows = np.flatnonzero(factor == n)[1:]  # not 1
        self.primes = n[self.prime_rows]
        # The two factors of a number below 2^(k + 1) are below 2^k, so each stage needs no later.
        composite = np.flatnonzero(factor < n)
        ends = np.searchsorted(n[composite], 2 ** np.arange(2, int(n[-1]).bit_length() + 1))
        stages = (composite[low:high] for low, high in pairwise(ends))
        self.stages = [(k, row[factor[k]], row[n[k] // factor[k]]) for k in stages]
        with precision(BITS):
            logs = [arb(p).log() for p in self.primes.tolist()]
            self.frequencies = Frequencies([-log / (2 * arb.pi() * SCALE) for log in logs])
            self.logs = self._additive(np.array(list(map(float, logs))))
        self.prime_factors = self._additive(np.ones(len(logs)))

    def _additive(self, at_primes: np.ndarray) -> np.ndarray:
        values = np.zeros(len(self.numbers))
        values[self.prime_rows] = at_primes
        for rows, first, second in self.stages:
            values[rows] = values[first] + values[second]
        return values

    def sums(self, at_primes: np.ndarray, ordinates: np.ndarray) -> np.ndarray:
        """Σ w(n)·χ(n)·n^(−1/2 − iγ) for each γ, and the same with a factor log n."""
        terms = np.ones((len(self.numbers), len(ordinates)), complex)
        terms[self.prime_rows] = self.frequencies.phases(ordinates) * at_primes[:, None]
        for rows, first, second in self.stages:
            terms[rows] = terms.take(first, axis=0) * terms.take(second, axis=0)
        parts = terms.view(float)
        parts *= self.weight[:, None]
        slope = self.logs @ parts
        while len(parts) > 1:  # in pairs, so that a term goes through few additions
            half = (len(parts) + 1) // 2
            parts[: len(parts) - half] += parts[half:]
            parts = parts[:half]
        return np.array([parts[0], slope]).view(complex)

    def errors(self, radius: float) -> tuple[float, float]:
        """(Z4): those of the sum with all that is left out of L(γ ± r), and of the second sum."""
        sizes, count = self.weight / np.sqrt(self.numbers), len(self.numbers)
        roundings = TERM_ERROR * self.prime_factors + (count.bit_length() + 2) * UNIT
        with precision(64):
            left_out = averaging_bound(self.conductor, self.top, self.start, AVERAGES)
            left_out = float(left_out.abs_upper()) if left_out < 1 else math.inf
        value = sizes @ (roundings + (radius * self.logs) ** 2 / 2) + left_out
        slope = (sizes * self.logs) @ (roundings + (count + 64) * UNIT)
        return 1.001 * float(value) + 1e-100, 1.001 * float(slope)


_series = lru_cache(maxsize=1)(_Series)


def _values_at_primes(chi: Character, series: _Series) -> np.ndarray:
    """χ(p)/√p, each to a relative error of 3u."""
    values, classes = np.zeros(chi.modulus, complex), series.primes % chi.modulus
    for a in set(classes.tolist()):
        values[a] = root_of_unity(chi.turn(a))
    return (values[classes].view(float) / np.sqrt(series.primes).repeat(2)).view(complex)


def _least_factors(top: int) -> np.ndarray:
    least = np.arange(top + 1)
    for p in range(math.isqrt(top), 1, -1):  # the least divisor comes last
        least[p * p :: p] = p
    return least


def _size(z: np.ndarray) -> np.ndarray:
    return np.sqrt(z.real * z.real + z.imag * z.imag)


def top_above(ordinate: float) -> float:
    """A height of three binary digits, so that neighbouring zeros share a series."""
    unit = 2.0 ** max(math.frexp(ordinate + 1)[1] - 3, 4)
    return unit * math.ceil((ordinate + 1) / unit)
