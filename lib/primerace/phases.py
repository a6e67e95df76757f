"""exp(2πi·m·f) in doubles, for whole m and real f, with proven error (docs/proofs/doubles.md).

The product m·f is reduced mod 1 in 64-bit integers, so its size costs no accuracy. Its cosine and
sine then come from two tables of Arb's, and no library's are used.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np
from flint import acb, arb

from .balls import ball, precision
from .runtime.errors import CheckFailed

BITS = 192  # to compute a frequency with
PHASE_ERROR = 12 * 2.0**-53  # (R6)
MOST_STEPS = 2**60
_TABLE_BITS = 11
_LEFT = 64 - 2 * _TABLE_BITS  # the bits of a turn that the tables leave


class Frequencies:
    """Numbers f mod 1, each to 128 binary places. Call it at a precision of at least `BITS`."""

    def __init__(self, balls: Sequence[arb]) -> None:
        scaled = [f * 2**128 for f in balls]
        if not all(each.rad() < 1 for each in scaled):
            raise CheckFailed("a frequency is not known to 128 binary places")
        whole = [int(each.mid().floor().unique_fmpz()) % 2**128 for each in scaled]
        self._high = np.array([n >> 64 for n in whole], np.uint64)[:, None]
        self._low = np.array([n % 2**64 / 2**64 for n in whole])[:, None]

    def phases(self, steps: np.ndarray) -> np.ndarray:
        """(R6): exp(2πi·m·f), with a row for each f and a column for each m, to `PHASE_ERROR`."""
        if steps.dtype != np.int64 or not np.all((steps >= 0) & (steps <= MOST_STEPS)):
            raise CheckFailed("a phase is asked for outside its range")
        turns = self._high * steps.astype(np.uint64)  # in units of 2^−64; it wraps round
        turns += (self._low * steps).astype(np.uint64)
        coarse, fine = _table(_TABLE_BITS), _table(2 * _TABLE_BITS)
        angle = (turns & (2**_LEFT - 1)).view(np.int64) * (2 * np.pi / 2**64)
        places = (turns >> _LEFT).view(np.int64)
        result = np.empty(angle.shape, complex)
        result.real, result.imag = 1 - angle * angle / 2, angle
        result *= coarse.take(places >> _TABLE_BITS)
        result *= fine.take(places & (2**_TABLE_BITS - 1))
        return result


def root_of_unity(turn: Fraction) -> complex:
    """exp(2πi·turn), shown to be within 2^−53."""
    with precision(96):
        exact = acb(2 * ball(turn)).exp_pi_i()
        if not abs(exact - complex(exact)) < 2.0**-53:
            raise CheckFailed("a root of unity could not be computed to the precision of a double")
    return complex(exact)


@cache
def _table(bits: int) -> np.ndarray:
    return np.array([root_of_unity(Fraction(k, 2**bits)) for k in range(2**_TABLE_BITS)])
