"""The true ordinates, of both signs, around a list that is to be judged."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from ..characters import ZETA, Character
from ..inputs import limits
from ..lzeros.counting import count_zeros
from ..lzeros.search import find_zeros, scan
from ..lzeros.store import zeros

MARGIN = 8  # true zeros are found this far past a list
LEAST_TOP = 30  # below which even ζ has several zeros
LOW = 100  # up to here it is no dearer to find every zero from 0 on


def all_zeros(chi: Character, top: float, shared: bool) -> np.ndarray:
    """Those up to a little past ±top.

    With `shared`, the zeros of all characters are found together and kept for the next call.
    """
    height = math.ceil(top) + MARGIN
    if chi.order == 1:  # lcalc --twist-all lists the zeros of ζ too
        return _both_signs({chi: _of_pair(ZETA, max(height, LEAST_TOP))[ZETA]}, chi)
    if shared and height <= min(limits.MAX_HEIGHT, limits.MAX_ZERO_WORK / chi.modulus):
        return _both_signs(_of_modulus(chi.modulus, height), chi)
    return _both_signs(_of_pair(chi, height), chi)


def zeros_near(chi: Character, values: np.ndarray, counted: bool = True) -> np.ndarray:
    """Those from a little below the values to a little above, on the sides that they use.

    Unless they are `counted`, a close pair may be missing. That is enough to recognise a list.
    """
    low, high = _range_around(values)
    if low < LOW or (counted and values.min() < 0 < values.max()):
        return all_zeros(chi, high - MARGIN, shared=not counted)
    if not counted:
        return scanned_zeros(chi, values)
    return _on_the_sides_used(chi, values, lambda chis: find_zeros(chis, math.ceil(high), low=low))


def scanned_zeros(chi: Character, values: np.ndarray) -> np.ndarray:
    """The same, never counted, and with no work on the other characters of the modulus."""
    low, high = _range_around(values)
    return _on_the_sides_used(chi, values, lambda chis: scan(chis, max(high, LEAST_TOP), low=low))


def nearest(truth: np.ndarray, values: np.ndarray) -> np.ndarray:
    above = np.searchsorted(truth, values).clip(1, len(truth) - 1)
    return above - (values - truth[above - 1] < truth[above] - values)


def _range_around(values: np.ndarray) -> tuple[int, float]:
    return max(math.floor(np.abs(values).min()) - MARGIN, 0), np.abs(values).max() + MARGIN


def _on_the_sides_used(
    chi: Character,
    values: np.ndarray,
    find: Callable[[Sequence[Character]], Mapping[Character, np.ndarray]],
) -> np.ndarray:
    sides = {-1: chi.conjugate.primitive, 1: chi.primitive}
    sides = {sign: side for sign, side in sides.items() if np.any(sign * values >= 0)}
    found = find(sorted(set(sides.values())))
    return np.sort(np.concatenate([sign * found[side] for sign, side in sides.items()]))


def numbers_of_zeros(chi: Character, truth: np.ndarray, first: int, last: int) -> tuple[int, int]:
    """The numbers of truth[first] and truth[last], counted from the real axis: 1, 2, … or −1, −2, …

    `truth` holds at least two zeros, and leaves out none between its ends.
    """
    if truth[-1] < 0:
        end = len(truth) - 1
        lowest, highest = numbers_of_zeros(chi.conjugate, -truth[::-1], end - last, end - first)
        return -highest, -lowest
    if truth[0] < 0:
        negative = int(np.sum(truth < 0))
        return first - negative + (first >= negative), last - negative + (last >= negative)
    between = float(truth[0] + truth[1]) / 2
    (number_of_lowest,) = count_zeros([chi.primitive], between).values()
    return number_of_lowest + first, number_of_lowest + last


def _both_signs(found: Mapping[Character, np.ndarray], chi: Character) -> np.ndarray:
    return np.concatenate([-found[chi.conjugate][::-1], found[chi]])


@lru_cache(maxsize=4)
def _of_modulus(q: int, height: int) -> dict[Character, np.ndarray]:
    return zeros(q, height).ordinates


@lru_cache(maxsize=2)
def _of_pair(chi: Character, height: int) -> dict[Character, np.ndarray]:
    return find_zeros(sorted({chi, chi.conjugate}), height)
