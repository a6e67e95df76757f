"""The sieve of Eratosthenes on one segment, in the layout of `wheel`."""

import math
from functools import cache

import numpy as np

from . import striking
from .wheel import ROWS, SPOKES, WHEEL, small_primes

COMPILED_FROM = 3 * 10**9  # a shorter run would not win back the time that compiling takes
_LONGEST_PATTERN = 2**17


def prime_bits(row: int, x: int, after: int = 0) -> np.ndarray:
    """Bit k of line s says whether 210(row + k) + SPOKES[s] is a prime p with after < p ≤ x.

    Bits are packed into bytes from the low end.
    """
    strike = striking.with_numba if x >= COMPILED_FROM else striking.with_numpy
    survivors = strike(row, math.isqrt(min(x, WHEEL * (row + ROWS))))
    bits = np.empty((len(SPOKES), ROWS // 8), np.uint8)
    for line, spoke, left in zip(bits, SPOKES.tolist(), survivors, strict=True):
        line[:] = left
        for period, row_inverse, byte_inverse, pattern in _patterns():
            byte = (row + spoke * row_inverse) * byte_inverse % period
            line &= pattern[byte : byte + len(line)]
        whole, odd = divmod((x - spoke) // WHEEL + 1 - row, 8)  # the bytes and bits up to x
        line[whole : whole + 1] &= 2**odd - 1
        line[whole + 1 :] = 0
        whole, odd = divmod(max((after - spoke) // WHEEL + 1 - row, 0), 8)
        line[:whole] = 0
        line[whole : whole + 1] &= 256 - 2**odd
    return bits


@cache
def _patterns() -> list[tuple[int, int, int, np.ndarray]]:
    """For each product P of a few small primes: P, 1/210 and 1/8 mod P, and the bits "prime to P".

    210k + s is prime to P when k + s/210 is. As P is odd, any shift is one by whole bytes.
    """
    groups: list[list[int]] = [[]]
    for p in small_primes(striking.SMALLEST - 1).tolist():
        if math.prod(groups[-1]) * p > _LONGEST_PATTERN:
            groups.append([])
        if WHEEL % p:
            groups[-1].append(p)
    patterns = []
    for group in groups:
        period = math.prod(group)
        coprime = np.ones(8 * period + ROWS, bool)
        for p in group:
            coprime[::p] = False
        packed = np.packbits(coprime, bitorder="little")
        patterns.append((period, pow(WHEEL, -1, period), pow(8, -1, period), packed))
    return patterns
