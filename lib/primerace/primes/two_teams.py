"""Follow a race between two teams prime by prime (docs/primes.md).

The lead is |B|·π(x; A) − |A|·π(x; B) for teams A and B, and the standing is its sign. Counting
bits shows that most blocks of 64 rows cannot bring the lead to 0 or to a peak, so few primes are
ever listed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .walk import Peaks, Score, Segment
from .wheel import ROWS, SPOKES, WHEEL

BLOCK = 64  # rows
_BITS = 2 ** np.arange(8, dtype=np.uint8)[:, None]
_PLACES = (WHEEL * np.arange(8)[:, None] + SPOKES).ravel()  # the numbers of 8 rows, in order
# Picks stretches, given the lead before each, and how far its primes take that up and down.
_Test = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True)
class TwoTeams:
    """A `walk.Race` whose runners are the teams `a` and `b`."""

    q: int
    a: tuple[int, ...]
    b: tuple[int, ...]

    @property
    def name(self) -> str:
        teams = ("+".join(map(str, sorted(team))) for team in (self.a, self.b))
        return " ".join([str(self.q), *teams])

    def block_counts(self, row: int, bits: np.ndarray) -> np.ndarray:
        first = row // BLOCK % self.q
        masks = _masks(self)[:, :, first : first + ROWS // BLOCK]
        return _prime_counts(bits.view(np.uint64) & masks)

    def score_of(self, counts: np.ndarray) -> Score:
        return int(counts[list(self.a)].sum()), int(counts[list(self.b)].sum())

    def standing(self, score: Score) -> int:
        return int(np.sign(self.lead(score)))

    def heights(self, score: Score) -> tuple[int, ...]:
        return self.lead(score), -self.lead(score)

    def lead(self, score: Score) -> int:
        return len(self.b) * score[0] - len(self.a) * score[1]

    def variance(self, segment: Segment) -> int:
        count_a, count_b = segment.counts.sum(axis=1).tolist()
        return len(self.b) ** 2 * count_a + len(self.a) ** 2 * count_b

    def changes_in_list(self, primes: np.ndarray) -> tuple[np.ndarray, Score]:
        steps = _steps(self)[primes % self.q]
        return _changes(self, primes, 0), (int(np.sum(steps > 0)), int(np.sum(steps < 0)))

    def changes_in_segment(self, score: Score, segment: Segment) -> tuple[np.ndarray, Score]:
        count_a, count_b = segment.counts.sum(axis=1).tolist()
        after = score[0] + count_a, score[1] + count_b
        blocks, offsets = _stretches(self, _may_tie, segment.counts, self.lead(score))
        if not len(blocks):
            return np.empty((0, 2), np.int64), after
        found = _primes_in(self, _may_tie, segment.row, segment.all_bits(), blocks, offsets)
        return _changes(self, *found), after

    def peaks_in_list(self, primes: np.ndarray) -> Peaks:
        return _peaks(self, primes, 0)

    def peaks_in_segment(self, row: int, bits: np.ndarray, counts: np.ndarray) -> Peaks:
        blocks, offsets = _stretches(self, _may_peak, counts, 0)
        return _peaks(self, *_primes_in(self, _may_peak, row, bits, blocks, offsets))


def _prime_counts(bits_by_team: np.ndarray) -> np.ndarray:
    return np.bitwise_count(bits_by_team).sum(axis=1, dtype=np.int16)


def _may_tie(before: np.ndarray, up: np.ndarray, down: np.ndarray) -> np.ndarray:
    return (before + up >= 0) & (before - down <= 0) & (up + down > 0)


def _may_peak(before: np.ndarray, up: np.ndarray, down: np.ndarray) -> np.ndarray:
    """A peak is at least the height at the end of every stretch, and is reached by a step up."""
    ends = before + up - down
    for_a = (before + up >= ends.max(initial=1)) & (up > 0)
    return for_a | (before - down <= ends.min(initial=-1)) & (down > 0)


def _stretches(
    race: TwoTeams, test: _Test, counts: np.ndarray, offsets: np.ndarray | int
) -> tuple[np.ndarray, np.ndarray]:
    """Of some stretches in order, those that pass the test, and new offsets for them.

    A stretch's *offset* is the lead at its start, less what those before it in the list add.
    """
    up, down = counts * np.array([[len(race.b)], [len(race.a)]])
    moves = up - down
    before = offsets + np.cumsum(moves) - moves
    close = np.flatnonzero(test(before, up, down))
    return close, before[close] - (np.cumsum(moves[close]) - moves[close])


def _primes_in(
    race: TwoTeams, test: _Test, row: int, bits: np.ndarray, blocks: np.ndarray, offsets: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The teams' primes in those bytes of some blocks that pass the test, and their offsets."""
    bits = bits.view(np.uint64).take(blocks, axis=1).view(np.uint8)
    masks = _masks(race).take(row // BLOCK % race.q + blocks, axis=2).view(np.uint8)
    by_team = bits & masks
    close, offsets = _stretches(race, test, _prime_counts(by_team), offsets.repeat(8))
    scoring = (by_team[0] | by_team[1]).T[close]
    found = np.flatnonzero((scoring[:, None, :] & _BITS) != 0)  # by byte, then row, then spoke
    byte = found // len(_PLACES)
    first_rows = row + BLOCK * blocks[close // 8] + 8 * (close % 8)
    return (WHEEL * first_rows)[byte] + _PLACES[found - byte * len(_PLACES)], offsets[byte]


def _peaks(race: TwoTeams, primes: np.ndarray, offsets: np.ndarray | int) -> Peaks:
    leads = np.append(0, offsets + np.cumsum(_steps(race)[primes % race.q]))
    points, a, b = np.append(0, primes), leads.argmax(), leads.argmin()
    return (int(leads[a]), int(points[a])), (int(-leads[b]), int(points[b]))


def _changes(race: TwoTeams, primes: np.ndarray, offsets: np.ndarray | int) -> np.ndarray:
    steps = _steps(race)[primes - primes // race.q * race.q]  # much faster than %
    leads = offsets + np.cumsum(steps)
    changed = np.flatnonzero(np.sign(leads) != np.sign(leads - steps))
    return np.column_stack([primes[changed], np.sign(leads[changed])])


@lru_cache(maxsize=1)
def _steps(race: TwoTeams) -> np.ndarray:
    """What a prime adds to the lead, by residue."""
    steps = np.zeros(race.q, np.int64)
    steps[list(race.a)], steps[list(race.b)] = len(race.b), -len(race.a)
    return steps


@lru_cache(maxsize=1)
def _masks(race: TwoTeams) -> np.ndarray:
    """Which bits belong to each team, by spoke and block. They repeat after q blocks."""
    one_period = _steps(race)[(WHEEL * np.arange(race.q) + SPOKES[:, None]) % race.q]
    members = np.tile(np.array([one_period > 0, one_period < 0]), 8)
    packed = np.packbits(members, axis=2, bitorder="little")
    words = np.tile(packed, 8).view(np.uint64)
    return words.take(np.arange(race.q + ROWS // BLOCK), axis=2, mode="wrap")
