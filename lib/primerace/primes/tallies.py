"""Sums over the primes in each class at many points, by the quicker of two methods for each."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import chain, groupby

import numpy as np

from ..characters import totient, units
from ..inputs import limits
from ..runtime.errors import InputError
from ..runtime.progress import track
from ..runtime.resources import announce_if_heavy
from ..runtime.workers import spread, worker_count
from .legendre import CountAndLog, Size, sum_over_primes
from .sieve import prime_bits
from .wheel import HEAD, SPOKES, WHEEL, segments, small_primes

SEGMENTS_PER_TASK = 2
# The recurrence takes about as long as sieving to this × φ(q) × x^(3/4) / log²x on one core.
RECURRENCE_COST = 240
SECONDS_PER_NUMBER = 6e-10  # of the sieve, with its sums
WORKER_BYTES = 250 * 10**6  # with Numba and a segment
BYTES_PER_ENTRY = 9  # of the recurrence, for each unit of φ(q) × √x


def tally(
    q: int, points: Sequence[int], *, integral: bool = False, workers: int | None = None
) -> dict[str, np.ndarray]:
    """Arrays "pi", "theta", "psi" and, if asked, "integral" (∫π), indexed by point and residue."""
    marks, workers = np.array(points, np.int64), worker_count(limits.workers(workers), WORKER_BYTES)
    if np.any(np.diff(marks) <= 0):
        raise InputError("the points must increase")
    near = points_to_sieve(totient(q), marks, integral, workers)
    sieving, recurring = _costs(totient(q), marks, integral, workers)
    memory = BYTES_PER_ENTRY * totient(q) * math.sqrt(marks[-1]) if near < len(marks) else 0
    announce_if_heavy("this count", SECONDS_PER_NUMBER * (sieving + recurring)[near], memory)
    totals = np.zeros((2 + integral, len(marks), q))
    if near > 0:
        totals[:, :near] = by_sieve(q, marks[:near], integral, workers)
    if near < len(marks):
        totals[:, near:] = by_recurrence(q, marks[near:], integral, workers)
    result = {"pi": totals[0].astype(np.int64), "theta": totals[1]}
    result["psi"] = totals[1] + higher_powers(q, marks)
    if integral:  # ∫π = Σ (x − p) over the primes up to x
        result["integral"] = marks[:, None] * totals[0] - totals[2]
    return result


def points_to_sieve(classes: int, marks: np.ndarray, integral: bool, workers: int) -> int:
    """How many of the points to reach by sieving, for the least time in all."""
    sieving, recurring = _costs(classes, marks, integral, workers)
    return len(marks) - int(np.argmin((sieving + recurring)[::-1]))


def _costs(
    classes: int, marks: np.ndarray, integral: bool, workers: int
) -> tuple[np.ndarray, np.ndarray]:
    """For each n, the time to sieve to the first n points, and that of the recurrence for the rest.

    The unit is the time in which one core sieves one number.
    """
    x = np.maximum(marks, 3).astype(float)
    each = RECURRENCE_COST * (1 + 0.6 * integral) * classes * x**0.75 / np.log(x) ** 2
    each[(x <= HEAD) | (classes * np.sqrt(x) > limits.MAX_COUNT_TABLE + 1)] = np.inf
    # Each point has a core to itself, while the sieve uses them all.
    the_rest = np.maximum(each[::-1].cumsum()[::-1] / workers, each[-1])
    sieving = np.where(marks <= limits.MAX_X, x / workers, np.inf)
    return np.append(0, sieving), np.append(the_rest, 0)


def by_sieve(q: int, marks: np.ndarray, integral: bool, workers: int) -> np.ndarray:
    """Σ 1, Σ log p and perhaps Σ p, by point and residue."""
    x = int(marks[-1])
    sums, rows = _sums(small_primes(min(x, HEAD)), q, marks, integral), segments(x)
    tasks = [rows[k : k + SEGMENTS_PER_TASK] for k in range(0, len(rows), SEGMENTS_PER_TASK)]
    parts = spread(partial(_sieved_sums, q, marks, integral), tasks, workers if x > 10**9 else 1)
    for part in track(parts, "sieve", len(tasks)):
        sums += part
    return sums.cumsum(axis=1)


def by_recurrence(q: int, marks: np.ndarray, integral: bool, workers: int) -> np.ndarray:
    """The same, a point at a time."""
    classes, task = totient(q), partial(_one_point, q, integral)

    def at_once(x: int) -> int:  # as many tables as there is room for
        return max(min(workers, limits.MAX_COUNT_TABLE // (classes * math.isqrt(x))), 1)

    batches = [(list(points), size) for size, points in groupby(marks.tolist(), at_once)]
    sums = chain.from_iterable(spread(task, xs, min(size, len(xs))) for xs, size in batches)
    return np.stack(list(track(sums, "points", len(marks))), axis=1)


def higher_powers(q: int, marks: np.ndarray) -> np.ndarray:
    """ψ − θ, which is Σ log p over the powers p², p³, …, by point and residue."""
    sums, x = np.zeros((len(marks), q)), int(marks[-1])
    primes = powers = small_primes(math.isqrt(x))
    while len(primes):
        fits = powers <= x // primes  # the product could overflow
        primes, powers = primes[fits], powers[fits] * primes[fits]
        np.add.at(sums, (np.searchsorted(marks, powers), powers % q), np.log(primes))
    return sums.cumsum(axis=0)


def _one_point(q: int, integral: bool, x: int) -> np.ndarray:
    sums, classes = np.zeros((2 + integral, q)), list(units(q))
    total = sum_over_primes(q, x, CountAndLog)
    sums[:2, classes] = total.real, total.imag
    if integral:
        sums[2, classes] = sum_over_primes(q, x, Size)
    divisors = small_primes(min(q, x))
    return sums + _sums(divisors[q % divisors == 0], q, np.array([x]), integral)[:, 0]


def _sieved_sums(q: int, marks: np.ndarray, integral: bool, rows: range) -> np.ndarray:
    total = np.zeros((2 + integral, len(marks), q))
    for row in rows:
        for spoke, line in zip(SPOKES, prime_bits(row, int(marks[-1])), strict=True):
            found = np.flatnonzero(np.unpackbits(line, bitorder="little").view(bool))
            found *= WHEEL
            found += WHEEL * row + spoke
            total += _sums(found, q, marks, integral)
    return total


def _sums(primes: np.ndarray, q: int, marks: np.ndarray, integral: bool) -> np.ndarray:
    """Σ 1, Σ log p and perhaps Σ p, by interval between marks and by residue."""
    bins = primes - primes // q * q  # NumPy divides much faster than it takes remainders
    if len(marks) > 1:
        lengths = np.diff(np.searchsorted(primes, marks, side="right"), prepend=0)
        bins += np.repeat(q * np.arange(len(marks)), lengths)
    weights = [None, np.log(primes), *([primes] if integral else [])]
    sums = [np.bincount(bins, weight, minlength=len(marks) * q) for weight in weights]
    return np.array(sums, float).reshape(-1, len(marks), q)
