"""How the sieve lays out the integers: plainly up to HEAD, and beyond that in segments.

Write the integers in rows of 210. Past the first row, primes fall only in the 48 columns that
are prime to 210, the *spokes*. A segment is a run of rows, and each spoke of it is sieved on its
own, so that its flags fit in the processor's cache.
"""

import math
from functools import lru_cache

import numpy as np

WHEEL = 2 * 3 * 5 * 7
SPOKES = np.flatnonzero(np.gcd(np.arange(WHEEL), WHEEL) == 1)
ROWS = 2**19  # in a segment
FIRST_ROW = 2**14
HEAD = WHEEL * FIRST_ROW  # so a segment starts above its sieving primes, and none strikes itself


@lru_cache(maxsize=2)
def small_primes(top: int) -> np.ndarray:
    """The primes p ≤ top, ascending. The array is shared between calls: copy it to change it."""
    is_prime = np.ones(top + 1, bool)
    is_prime[:2] = False
    for p in range(2, math.isqrt(top) + 1):
        if is_prime[p]:
            is_prime[p * p :: p] = False
    return np.flatnonzero(is_prime)


def segments(x: int, after: int = HEAD) -> range:
    """The first row of each segment that holds a number in (after, x], where after ≥ HEAD."""
    skipped = (after - HEAD) // (WHEEL * ROWS)
    return range(FIRST_ROW + skipped * ROWS, (x - 1) // WHEEL + 1, ROWS)
