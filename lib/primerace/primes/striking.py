"""Strike the multiples of the larger sieving primes out of a segment, in NumPy or with Numba.

Each way gives a line of bits for each spoke, with a 1 for each row that is left. It uses every
prime from SMALLEST to `root`, and perhaps a few more.
"""

import warnings
from collections.abc import Callable, Iterator
from functools import cache, lru_cache

import numpy as np

from ..runtime.interrupts import interrupts_held
from .wheel import ROWS, SPOKES, WHEEL, small_primes

SMALLEST = 180  # the primes below this are left to the caller
_SLICES_BELOW = 1400  # flags[first::p] = False; larger primes share one array of indices
_BAND_RATIO = 1.15


def with_numpy(row: int, root: int) -> Iterator[np.ndarray]:
    """The lines of the segment that starts at `row`."""
    primes, struck_rows = _sieving_primes(root.bit_length())
    bands = [band for band in _bands(root.bit_length()) if primes[band[0].start] <= root]
    used = bands[-1][0].stop
    primes, shift = primes[:used], row % primes[:used]
    sliced = primes[: bands[0][0].start].tolist()
    flags = np.empty(3 * ROWS + 2 * root, bool)  # the indices of a band overshoot
    inside = flags[:ROWS]
    for struck in struck_rows:
        inside[:] = True
        firsts = struck[:used] - shift
        firsts += primes * (firsts < 0)
        for first, p in zip(firsts[: len(sliced)].tolist(), sliced, strict=True):
            inside[first::p] = False
        for part, strides in bands:
            flags[(strides + firsts[part]).ravel()] = False
        yield np.packbits(inside, bitorder="little")


def with_numba(row: int, root: int) -> Iterator[np.ndarray]:
    """About four times as fast. The first call in a process has to compile its loop."""
    if not (mark := _compiled()):
        yield from with_numpy(row, root)
        return
    primes, struck_rows = _sieving_primes(root.bit_length())
    primes = primes[primes <= root]
    columns = np.array([primes, row % primes, -(-ROWS // primes)], np.int32)
    words = np.zeros((ROWS + root) // 64 + 1, np.int64)  # a prime overshoots by less than itself
    inside = words.view(np.uint8)[: ROWS // 8]
    for struck in struck_rows:
        inside[:] = 0
        mark(words, struck, *columns)
        yield ~inside


def table_bytes(root: int) -> int:
    """About how much memory the sieving primes take, with their first rows."""
    bits = root.bit_length()
    return 400 * 2**bits // bits


def _mark_multiples(
    words: np.ndarray, struck: np.ndarray, primes: np.ndarray, shift: np.ndarray, hits: np.ndarray
) -> None:
    for i in range(len(primes)):
        p, k = primes[i], struck[i] - shift[i]
        k += p * (k < 0)
        # Neighbouring primes share their number of hits, so the processor foresees the loop's end.
        for _ in range(hits[i]):
            words[np.uint64(k >> 6)] |= 1 << (k & 63)  # unsigned: no test for a negative index
            k += p


@cache
def _compiled() -> Callable[..., None] | None:
    """The loop is short, so we compile it afresh, and have no file to write or to trust."""
    with interrupts_held():  # the compiler's callbacks would swallow a Ctrl-C
        try:
            import numba

            if numba.config.DISABLE_JIT:  # as plain Python the loop crawls, and its shifts overflow
                return None
            return numba.njit("void(i8[::1], i4[::1], i4[::1], i4[::1], i4[::1])")(_mark_multiples)
        except Exception as problem:  # a damaged installation can raise anything
            if not (isinstance(problem, ModuleNotFoundError) and problem.name == "numba"):
                warnings.warn(f"sieving slowly, as Numba did not load: {problem}", stacklevel=1)
            return None


@lru_cache(maxsize=1)
def _sieving_primes(bits: int) -> tuple[np.ndarray, np.ndarray]:
    """The primes from SMALLEST to 2^bits, and the first row that each strikes in each spoke."""
    primes = small_primes(2**bits)
    primes = primes[primes >= SMALLEST]
    inverses = np.array([pow(WHEEL, -1, p) for p in primes.tolist()])
    struck_rows = np.empty((len(SPOKES), len(primes)), np.int32)  # 400 MB near x = 10¹⁵
    for struck, spoke in zip(struck_rows, SPOKES, strict=True):
        struck[:] = -spoke * inverses % primes
    return primes, struck_rows


@lru_cache(maxsize=1)
def _bands(bits: int) -> list[tuple[slice, np.ndarray]]:
    """Runs of primes of about one size, with the multiples of each that span a segment."""
    primes = _sieving_primes(bits)[0]
    bands, start = [], int(np.searchsorted(primes, _SLICES_BELOW))
    while start < len(primes):
        stop = int(np.searchsorted(primes, primes[start] * _BAND_RATIO))
        multiples = np.arange(-(-ROWS // primes[start]))
        bands.append((slice(start, stop), np.outer(multiples, primes[start:stop])))
        start = stop
    return bands
