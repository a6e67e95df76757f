"""Find zeros anywhere on the line, and their numbers, without the zeros below them.

The zeros of a character are numbered from 1 upward. A proven count at the foot of a window says
how many lie below it, and so numbers those in it (docs/proofs/zeros.md).
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb

from ..characters import Character
from .counting import count_zeros
from .search import announce_search, find_counted


@dataclass(frozen=True)
class Window:
    """Every zero of one character with low < γ < high, and which of them were asked for."""

    low: int
    high: float
    below: int  # the proven number of zeros with 0 < γ < low
    estimates: np.ndarray  # floating point, and as many as the proven counts say
    wanted: range  # by their numbers

    @property
    def part(self) -> slice:
        """The wanted zeros, as positions among those of the window."""
        return slice(self.wanted.start - self.below - 1, self.wanted.stop - self.below - 1)


class _Counts:
    """Proven counts below any heights, with nothing computed twice."""

    def __init__(self) -> None:
        self._bottom: dict[Character, arb] = {}
        self._known: dict[Fraction | float, dict[Character, int]] = defaultdict(dict)

    def below(self, chis: Sequence[Character], height: Fraction | float) -> dict[Character, int]:
        if not height:
            return dict.fromkeys(chis, 0)
        known = self._known[height]
        if left := [chi for chi in chis if chi not in known]:
            known |= count_zeros(left, Fraction(height), self._bottom)
        return {chi: known[chi] for chi in chis}


def between_heights(
    chis: Sequence[Character], start: Fraction, end: Fraction
) -> dict[Character, Window]:
    """Windows for the zeros with start < γ < end. The counts at those very heights decide."""
    low, high, counts = math.floor(start), double_above(end), _Counts()
    announce_search(chis, low, high)
    before, last = counts.below(chis, start), counts.below(chis, end)
    wanted = {chi: range(before[chi] + 1, last[chi] + 1) for chi in chis}
    return _searched(wanted, low, high, counts)


def first_above(chis: Sequence[Character], start: Fraction, count: int) -> dict[Character, Window]:
    """Windows for so many zeros of each character, from the lowest with γ > start."""
    low, counts = math.floor(start), _Counts()
    conductor = max(chi.conductor for chi in chis)
    last = math.ceil(smooth_count(conductor, float(start))) + count
    announce_search(chis, low, likely_heights(conductor, last, last)[1])
    wanted = {chi: range(n + 1, n + count + 1) for chi, n in counts.below(chis, start).items()}
    return _widened(wanted, counts, low)


def by_number(wanted: Mapping[Character, range]) -> dict[Character, Window]:
    """Windows for the zeros with these numbers."""
    return _widened(wanted, _Counts())


def _widened(
    wanted: Mapping[Character, range], counts: _Counts, foot: int | None = None
) -> dict[Character, Window]:
    """Widen each window until its counts take in the numbers. It starts at `foot`, if given."""
    windows: dict[Character, Window] = {}
    for conductor in sorted({chi.conductor for chi in wanted}):
        left, spare = [chi for chi in wanted if chi.conductor == conductor], 1
        while left:
            first, last = min(wanted[chi][0] for chi in left), max(wanted[chi][-1] for chi in left)
            low, high = likely_heights(conductor, first, last, spare)
            if foot is None:
                announce_search(left, low, high)
            else:
                low, high = foot, max(high, foot + 1)
            below, up_to = counts.below(left, low), counts.below(left, high)
            inside = [c for c in left if below[c] < wanted[c][0] and wanted[c][-1] <= up_to[c]]
            windows |= _searched({chi: wanted[chi] for chi in inside}, low, high, counts)
            left, spare = [chi for chi in left if chi not in windows], 2 * spare + 1
    return {chi: windows[chi] for chi in wanted}


def _searched(
    wanted: Mapping[Character, range], low: int, high: float, counts: _Counts
) -> dict[Character, Window]:
    below, up_to = counts.below(list(wanted), low), counts.below(list(wanted), high)
    found = find_counted({chi: up_to[chi] - below[chi] for chi in wanted}, low, high)
    return {chi: Window(low, high, below[chi], found[chi], wanted[chi]) for chi in wanted}


def likely_heights(conductor: int, first: int, last: int, spare: int = 1) -> tuple[int, int]:
    """Whole heights that probably have the zeros so numbered between them, and a few more."""

    def height_of(count: int) -> int:
        return bisect_left(
            range(10**9), True, lo=1, key=lambda t: smooth_count(conductor, t) >= count
        )

    under = first - 1 - spare
    return height_of(under) - 1 if under > 0 else 0, height_of(last + spare)


def smooth_count(conductor: int, height: float) -> float:
    """(T/2π)·log(fT/2πe), or 0 if that is negative. The true count is usually within 1 of it."""
    turns = height / (2 * math.pi)
    return turns * math.log(max(conductor * turns / math.e, 1))


def double_above(height: Fraction) -> float:
    """The least double that is at least the height. Lists end at doubles."""
    nearest = float(height)
    return nearest if nearest >= height else math.nextafter(nearest, math.inf)
