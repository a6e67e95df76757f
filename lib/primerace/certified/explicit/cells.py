"""Whether a side leads on the whole of a cell, nowhere on it, or may do either.

A cell is a closed range of one length, which starts at a multiple of that length. Among real primes
its ends are whole values of x, and for the formula they are log x in its unit.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Protocol

import numpy as np
from flint import arb

from ...primes.wheel import small_primes
from ...runtime.threads import cached_property
from .bounds import COUNTED_TO
from .counted import Ramps
from .formula import UNIT_OF_L, Formula
from .sides import Sides

BEHIND, OPEN, AHEAD = -1, 0, 1


class Cells(Protocol):
    length: int

    def states(self, starts: np.ndarray, runners: Sequence[int]) -> np.ndarray:
        """BEHIND, OPEN or AHEAD, with a row for each cell and a column for each of those sides."""


def state(
    runner: int, left: np.ndarray, right: np.ndarray, above: np.ndarray, below: np.ndarray
) -> np.ndarray:
    """From the scores at both ends, and how far each lead can be above or below its chord."""
    rivals = np.arange(left.shape[1]) != runner
    first, last = left[:, [runner]] - left, right[:, [runner]] - right
    is_behind = (np.maximum(first, last) + above <= 0)[:, rivals].any(axis=1)
    is_ahead = (np.minimum(first, last) - below > 0)[:, rivals].all(axis=1)
    return is_ahead.astype(np.int8) - is_behind


class RealPrimes:
    """The integrals of π up to a bound below 2^28, as whole numbers with a common factor."""

    def __init__(self, sides: Sides, top: int) -> None:
        primes, side_of = small_primes(top), np.full(sides.modulus, -1, np.int16)
        for side, team in enumerate(sides.teams):
            side_of[list(team)] = side
        owner = side_of[primes % sides.modulus]
        self._ramps = [Ramps(primes[owner == side]) for side in range(len(sides.teams))]
        sizes = np.array(list(map(len, sides.teams)))
        self._weights = np.lcm.reduce(sizes) // sizes

    def scores(self, x: np.ndarray) -> np.ndarray:
        return np.column_stack([ramp(x) for ramp in self._ramps]) * self._weights

    def slopes(self, x: np.ndarray) -> np.ndarray:
        return np.column_stack([ramp.count(x) for ramp in self._ramps]) * self._weights

    def lead_within(
        self, runner: int, low: Fraction, high: Fraction, with_ties: bool = False
    ) -> tuple[Fraction, Fraction] | None:
        """The ends of the runner's lead in a range that has no whole number inside it."""
        whole = np.array([low // 1])
        scores, slopes = self.scores(whole)[0].tolist(), self.slopes(whole)[0].tolist()
        lines = [
            (scores[runner] - s, slopes[runner] - t) for s, t in zip(scores, slopes, strict=True)
        ]
        del lines[runner]
        level = [(low // 1 - Fraction(gap, slope), slope) for gap, slope in lines if slope]
        first = max([low, *(x for x, slope in level if slope > 0)])
        last = min([high, *(x for x, slope in level if slope < 0)])
        middle = (first + last) / 2 - low // 1
        least = min(gap + slope * middle for gap, slope in lines)
        does_lead = first <= last and (least > 0 or (with_ties and least == 0))
        return (first, last) if does_lead else None


class CountedCells:
    """Each integral is convex, and each prime makes it sag by at most a quarter of the cell."""

    def __init__(self, primes: RealPrimes, length: int, with_ties: bool = False) -> None:
        self._primes, self.length, self._tie = primes, length, int(with_ties)

    def states(self, starts: np.ndarray, runners: Sequence[int]) -> np.ndarray:
        left, right = self._primes.scores(starts), self._primes.scores(starts + self.length)
        kinks = self._primes.slopes(starts + self.length - 1) - self._primes.slopes(starts)
        sag = -(-kinks * self.length // 4)
        tie = self._tie  # a whole number is at least 0 just when one more is above 0
        return np.column_stack(
            [state(r, left, right, sag + tie, sag[:, [r]] - tie) for r in runners]
        )


class FormulaCells:
    """The zeros below one height. No cell may have L = COUNTED_TO inside it."""

    def __init__(self, sides: Sides, height: float, length: int) -> None:
        self._sides, self._height, self.length = sides, height, length
        self._radii = lru_cache(maxsize=None)(self._radii_from)

    def states(self, starts: np.ndarray, runners: Sequence[int]) -> np.ndarray:
        """All the cells must be on one side of COUNTED_TO."""
        are_counted = bool(starts[0] < COUNTED_TO * UNIT_OF_L)
        points = np.union1d(starts, starts + self.length)
        scores = self._sides.scores(self._formula.values(points, are_counted))
        left, right = (scores[np.searchsorted(points, x)] for x in (starts, starts + self.length))
        # The radii fall as L grows, so those of a round number below it will do.
        coarse = 2 ** (int(starts[0]).bit_length() - 6)
        rounded, rows = np.unique(starts // coarse * coarse, return_inverse=True)
        radii = np.array([self._radii(int(step), are_counted) for step in rounded])
        margins = (self._sides.margins(runner, radii)[rows] for runner in runners)
        return np.column_stack(
            [state(r, left, right, m, m) for r, m in zip(runners, margins, strict=True)]
        )

    @cached_property
    def _formula(self) -> Formula:
        """Only now are the zeros proven."""
        return Formula(self._sides.characters, "pi", self._height)

    def _radii_from(self, start: int, are_counted: bool) -> np.ndarray:
        """(E10). The scale of the error terms changes by less than 1 + 2h within a cell."""
        step = self.length / UNIT_OF_L
        radii = self._formula.radii(arb(start) / UNIT_OF_L, are_counted)
        return (1 + 2 * step) * radii + self._formula.bends(arb(step), are_counted)
