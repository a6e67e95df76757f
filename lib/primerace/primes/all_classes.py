"""Follow the race among all the classes prime by prime (docs/primes.md).

The standing is the class that leads all the others, or 0 if the greatest count is shared. Only a
prime that takes its class up to that count, or past it, can change the standing. Counting bits
shows which classes may get there in each block of rows, and we list the primes of those alone.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..characters import totient
from .walk import Peaks, Score, Segment
from .wheel import ROWS, SPOKES, WHEEL

# The most bits of one class in a block. Fewer take longer to count, and more contend more often.
BITS_PER_CLASS = 768
CONTENDERS_AT_A_TIME = 256  # so that their bits stay in the processor's cache
_MOST_PERIODS = 255  # in a block, since `block_counts` adds up their bits in single bytes


@dataclass(frozen=True)
class AllClasses:
    """A `walk.Race` whose runners are the residues mod q. One that is no unit never scores."""

    q: int

    @property
    def name(self) -> str:
        return f"{self.q} all"

    @property
    def period(self) -> int:
        """The number of rows after which the classes repeat in each spoke."""
        return self.q // math.gcd(self.q, WHEEL)

    @property
    def block_rows(self) -> int:
        """A power of 2 times the period. The last block of a segment is filled up with 0s."""
        bits_per_period = len(SPOKES) // totient(math.gcd(self.q, WHEEL))  # of one class
        most = min(BITS_PER_CLASS // bits_per_period, ROWS // self.period, _MOST_PERIODS)
        return self.period * 2 ** (most.bit_length() - 1)

    def block_counts(self, row: int, bits: np.ndarray) -> np.ndarray:
        rows, period = self.block_rows, self.period
        blocks, row_starts = math.ceil(ROWS / rows), WHEEL * (row + np.arange(period))
        counts = np.zeros((self.q, blocks), np.int16)
        for spoke, line in zip(SPOKES, bits, strict=True):
            sums = np.unpackbits(line, count=blocks * rows, bitorder="little").reshape(blocks, rows)
            while (width := sums.shape[1]) > period:  # by halves is several times as fast as `sum`
                sums = sums[:, : width // 2] + sums[:, width // 2 :]
            counts[(row_starts + spoke) % self.q] += sums.T
        return counts

    def score_of(self, counts: np.ndarray) -> Score:
        return tuple(np.where(np.gcd(np.arange(self.q), self.q) == 1, counts, 0).tolist())

    def standing(self, score: Score) -> int:
        return score.index(max(score)) if self.lead(score) else 0

    def heights(self, score: Score) -> tuple[int, ...]:
        return ()

    def peaks_in_list(self, primes: np.ndarray) -> Peaks:
        return ()

    def peaks_in_segment(self, row: int, bits: np.ndarray, counts: np.ndarray) -> Peaks:
        return ()

    def lead(self, score: Score) -> int:
        second, first = sorted(score)[-2:]
        return first - second

    def variance(self, segment: Segment) -> int:
        return 2 * int(segment.counts.sum(axis=1).max())

    def changes_in_list(self, primes: np.ndarray) -> tuple[np.ndarray, Score]:
        primes = primes[self.q % primes != 0]
        counts = np.bincount(primes % self.q, minlength=self.q)
        by_class = primes[np.argsort(primes % self.q, kind="stable")]
        changes = self._changes(0, by_class, _ranks(counts), np.zeros_like(primes))
        return changes, tuple(counts.tolist())

    def changes_in_segment(self, score: Score, segment: Segment) -> tuple[np.ndarray, Score]:
        at_end = np.array(score)[:, None] + segment.counts.cumsum(axis=1)  # by class and block
        at_start, after = at_end - segment.counts, tuple(at_end[:, -1].tolist())
        tops = at_start.max(axis=0)
        contends = at_end >= tops
        # If only one class gets to the top in a block, it is there at the start, and stays ahead.
        classes, blocks = np.nonzero(contends & (contends.sum(axis=0) > 1))
        if not len(blocks):
            return np.empty((0, 2), np.int64), after
        primes = self._primes_of(segment, classes, blocks)
        sizes = segment.counts[classes, blocks]
        reached = at_start[classes, blocks].repeat(sizes) + _ranks(sizes)
        standing = self.standing(score)
        return self._changes(standing, primes, reached, tops[blocks].repeat(sizes)), after

    def _primes_of(self, segment: Segment, classes: np.ndarray, blocks: np.ndarray) -> np.ndarray:
        """The primes of the first class in the first block, ascending; then of the second; …"""
        bits = np.pad(segment.all_bits(), ((0, 0), (0, self.block_rows // 8 + 1)))
        rows_by_residue, spokes_by_residue = _places_in_a_period(self.q, self.period)
        periods, found = np.arange(0, self.block_rows, self.period)[:, None], []
        for start in range(0, len(classes), CONTENDERS_AT_A_TIME):
            some = slice(start, start + CONTENDERS_AT_A_TIME)
            residues = (classes[some] - WHEEL * segment.row) % self.q
            first_rows = self.block_rows * blocks[some, None] + rows_by_residue[residues]
            rows = first_rows[:, None] + periods  # by contender, period, and place in the period
            spokes = spokes_by_residue[residues][:, None]
            is_prime = (bits[spokes, rows >> 3] >> (rows & 7).astype(np.uint8)) & 1
            found.append((WHEEL * (segment.row + rows) + SPOKES[spokes])[is_prime.view(bool)])
        return np.concatenate(found)

    def _changes(
        self, standing: int, primes: np.ndarray, reached: np.ndarray, tops: np.ndarray
    ) -> np.ndarray:
        """The changes among some primes, in any order, that include all that get to the top.

        Each comes with the count that its class has then reached, and the greatest count at the
        start of its block.
        """
        order = np.flatnonzero(reached >= tops)
        order = order[np.argsort(primes[order], kind="stable")]
        primes, reached = primes[order], reached[order]
        top_before = np.maximum(tops[order], np.maximum.accumulate(np.append(0, reached))[:-1])
        standings = np.where(reached > top_before, primes % self.q, 0)
        at_the_top = np.column_stack([primes, standings])[reached >= top_before]
        return at_the_top[np.diff(at_the_top[:, 1], prepend=standing) != 0]


def _ranks(sizes: np.ndarray) -> np.ndarray:
    """1, 2, …, n for each size n in turn."""
    return np.arange(1, sizes.sum() + 1) - (sizes.cumsum() - sizes).repeat(sizes)


@lru_cache(maxsize=1)
def _places_in_a_period(q: int, period: int) -> tuple[np.ndarray, np.ndarray]:
    """By residue, the rows k and the spokes s for which 210k + SPOKES[s] has it, ascending."""
    residues = (WHEEL * np.arange(period)[:, None] + SPOKES).ravel() % q
    present = np.flatnonzero(np.bincount(residues))  # each has the same number of places
    places = np.zeros((q, len(residues) // len(present)), np.int32)
    places[present] = np.argsort(residues, kind="stable").reshape(len(present), -1)
    return np.divmod(places, len(SPOKES))
