"""Find the first and the last lead of some sides, over every real x of a range.

Real primes decide the start of the range exactly. The explicit formula takes the rest in blocks.
A cell that is left open is cut in four, and the formula then gets four times the height.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np
from flint import arb

from ...balls import ball, fraction, precision
from ...runtime.progress import track
from .bounds import COUNTED_TO
from .cells import AHEAD, OPEN, Cells, CountedCells, FormulaCells, RealPrimes
from .formula import UNIT_OF_L
from .sides import Sides
from .store import kept_or_found

FORMULA_FROM = 19  # L
EXACT_TO = 178_482_301  # just above exp(FORMULA_FROM)
BLOCK = 32  # in L
FIRST_HEIGHT, FIRST_LENGTH = 48, UNIT_OF_L // 32
Range = tuple[Fraction, Fraction]


@dataclass
class Findings:
    """The side leads nowhere outside the ranges of `undecided`, or between `first` and `last`.

    Each of those two is a range that holds a point at which it leads, or a limit of such points.
    """

    first: Range | None = None
    last: Range | None = None
    undecided: list[Range] = field(default_factory=list)

    def add(self, first: Range | None, last: Range | None, undecided: Sequence[Range]) -> None:
        """What was found further on."""
        self.first, self.last = self.first or first, last or self.last
        self.undecided += undecided


def search(
    sides: Sides,
    runners: Sequence[int],
    start: Fraction,
    end: Fraction,
    height: float,
    to_the_last: bool,
    with_ties: bool = False,
) -> dict[int, Findings]:
    """Unless `to_the_last`, a side is followed only to its first lead. A tie may count as one.

    The formula never decides a cell that has a tie, so there it makes no difference.
    """
    found = {runner: Findings() for runner in runners}
    if start <= EXACT_TO:
        _among_real_primes(
            sides, found, start, min(end, Fraction(EXACT_TO)), to_the_last, with_ties
        )
    levels, blocks = list(_formula_levels(sides, height)), _blocks(start, end)
    for low, high in track(blocks, "explicit formula"):
        if not (left := [r for r in runners if to_the_last or found[r].first is None]):
            break
        asked = {"sides": sides.name, "runners": left, "from": low, "to": high, "height": height}
        header = {key: str(value) for key, value in (asked | {"last": to_the_last}).items()}
        results = kept_or_found(header, partial(narrow, levels, low, high, left, to_the_last))
        for runner, (leads, undecided) in zip(left, results, strict=True):
            first, last = [_around(step, start, end) for step in leads] or (None, None)
            ends = [(_around(a, start, end)[0], _around(b, start, end)[1]) for a, b in undecided]
            found[runner].add(first, last, ends)
    return found


def narrow(
    levels: Sequence[Cells], low: int, high: int, runners: Sequence[int], to_the_last: bool
) -> list[tuple[list[int], list[tuple[int, int]]]]:
    """For each runner, the outer ends of the cells on which it leads, and the open cells outside.

    Every cell that is used reaches above `low`, and starts below `high`.
    """
    length = levels[0].length
    starts = np.arange(low // length * length, high, length)
    is_wanted = np.ones((len(starts), len(runners)), bool)
    first, last = np.full(len(runners), np.iinfo(np.int64).max), np.full(len(runners), -1)
    for level in levels:
        parts = np.arange(0, length, level.length)
        starts, is_wanted = np.add.outer(starts, parts).ravel(), is_wanted.repeat(len(parts), 0)
        length = level.length
        kept = is_wanted.any(axis=1) & (starts + length > low) & (starts < high)
        starts, is_wanted = starts[kept], is_wanted[kept]
        if not len(starts):
            break
        states, column = level.states(starts, runners), starts[:, None]
        is_ahead = is_wanted & (states == AHEAD)
        first = np.minimum(first, np.where(is_ahead, column, first).min(axis=0))
        last = np.maximum(last, np.where(is_ahead, column + length, last).max(axis=0))
        is_wanted &= (states == OPEN) & ((column < first) | (to_the_last & (column >= last)))
    return [
        ([int(a), int(b)] if b >= 0 else [], _joined(starts[is_open], length))
        for a, b, is_open in zip(first, last, is_wanted.T, strict=True)
    ]


def _joined(starts: np.ndarray, length: int) -> list[tuple[int, int]]:
    runs = np.split(starts, np.flatnonzero(np.diff(starts) > length) + 1)
    return [(int(run[0]), int(run[-1]) + length) for run in runs if len(run)]


def _among_real_primes(
    sides: Sides,
    found: dict[int, Findings],
    start: Fraction,
    end: Fraction,
    to_the_last: bool,
    with_ties: bool,
) -> None:
    """Between two whole numbers the integrals are linear, so nothing is left open."""
    low = math.floor(start)
    high = max(math.ceil(end), low + 1)
    primes = _real_primes(sides, high)
    levels = [CountedCells(primes, 4**k, with_ties) for k in range(10, -1, -1)]
    results = narrow(levels, low, high, list(found), to_the_last)
    for runner, (leads, undecided) in zip(found, results, strict=True):
        points = [min(max(Fraction(x), start), end) for x in leads]
        for whole in (n for first, last in undecided for n in range(first, last)):
            ends = max(Fraction(whole), start), min(Fraction(whole + 1), end)
            points += primes.lead_within(runner, *ends, with_ties) or ()
        if points:
            found[runner].add((min(points),) * 2, (max(points),) * 2, [])


_real_primes = lru_cache(maxsize=1)(RealPrimes)


def _formula_levels(sides: Sides, height: float) -> Iterator[FormulaCells]:
    level = 0
    while 2 * FIRST_HEIGHT * 4**level < height:
        yield FormulaCells(sides, FIRST_HEIGHT * 4**level, FIRST_LENGTH // 4**level)
        level += 1
    yield FormulaCells(sides, height, FIRST_LENGTH // 4**level)


def _blocks(start: Fraction, end: Fraction) -> list[tuple[int, int]]:
    """Ranges of log x in its unit. They do not depend on the end, but for the last."""
    if end <= EXACT_TO:
        return []
    low, high = max(_step_below(start), FORMULA_FROM * UNIT_OF_L), _step_below(end) + 1
    borders = range(COUNTED_TO * UNIT_OF_L, high, BLOCK * UNIT_OF_L)
    return list(pairwise([low, *(border for border in borders if border > low), high]))


def _step_below(x: Fraction) -> int:
    """The whole part of log x in its unit. It is irrational for x ≠ 1, so enough bits decide."""
    bits = 128
    while x != 1:
        with precision(bits):
            if (step := (ball(x).log() * UNIT_OF_L).floor().unique_fmpz()) is not None:
                return int(step)
        bits *= 2
    return 0


def _around(step: int, start: Fraction, end: Fraction) -> Range:
    """A range that holds the x of this step, or the nearer end of the search if that is outside."""
    with precision(96):
        x = (arb(step) / UNIT_OF_L).exp()
        low, high = (min(max(fraction(each), start), end) for each in (x.lower(), x.upper()))
    return low, high
