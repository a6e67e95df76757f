"""What it takes to follow a race through the sieve. `two_teams` and `all_classes` are the races.

The *standing* is a number that says who leads, and is 0 for a tie. The *changes* are rows
(prime, new standing), one for each prime at which it changes. A team's *height* is its lead, which
is negative while it is behind. Its *peak* in a stretch is its greatest height, and the first x that
has it. The whole field has no heights, and so no peaks.
"""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from .sieve import prime_bits

Score = tuple[int, ...]  # how many primes each runner has
Peaks = tuple[tuple[int, int], ...]  # (height, x) for each team


@dataclass(frozen=True)
class Leg:
    changes: np.ndarray
    score: Score  # at its end
    peaks: Peaks | None  # None if it comes from a release that did not store them


@dataclass(frozen=True)
class Segment:
    """What can be found without knowing the score so far."""

    x: int
    row: int
    after: int  # only the primes past this, and up to x, are in it
    counts: np.ndarray  # the primes of each runner in each block of rows
    peaks: Peaks  # as if it started with a tie
    bits: np.ndarray | None  # those of `prime_bits`, unless a worker dropped them

    def all_bits(self) -> np.ndarray:
        return prime_bits(self.row, self.x, self.after) if self.bits is None else self.bits


class Race(Protocol):
    @property
    def q(self) -> int: ...

    @property
    def name(self) -> str:
        """What the cache calls it."""

    def block_counts(self, row: int, bits: np.ndarray) -> np.ndarray:
        """The `counts` of the segment that starts at this row."""

    def score_of(self, counts: np.ndarray) -> Score:
        """The score, given the number of primes with each residue."""

    def standing(self, score: Score) -> int: ...

    def heights(self, score: Score) -> tuple[int, ...]: ...

    def peaks_in_list(self, primes: np.ndarray) -> Peaks:
        """The peaks over some primes, from a tie. A team that never gets ahead has the height 0."""

    def peaks_in_segment(self, row: int, bits: np.ndarray, counts: np.ndarray) -> Peaks:
        """The same over a segment."""

    def lead(self, score: Score) -> int:
        """How far the race is from a tie."""

    def variance(self, segment: Segment) -> int:
        """That of the change in the lead over a segment like this, if the primes were random."""

    def changes_in_list(self, primes: np.ndarray) -> tuple[np.ndarray, Score]:
        """The changes among a list of primes that starts from 2, and the score at its end."""

    def changes_in_segment(self, score: Score, segment: Segment) -> tuple[np.ndarray, Score]:
        """The changes in a segment that starts with this score, and the score at its end."""


def higher(earlier: Peaks, later: Peaks, heights: tuple[int, ...] = (0, 0)) -> Peaks:
    """The peaks of two stretches together, where those of the second are above these heights."""
    raised = ((by + base, at) for (by, at), base in zip(later, heights, strict=True))
    return tuple(new if new[0] > old[0] else old for old, new in zip(earlier, raised, strict=True))


def sieve_segment(race: Race, x: int, row: int, after: int = 0) -> Segment:
    bits = prime_bits(row, x, after)
    counts = race.block_counts(row, bits)
    return Segment(x, row, after, counts, race.peaks_in_segment(row, bits, counts), bits)


def sieve_in_worker(
    race: Race, x: int, ahead: int, task: tuple[int, int], after: int = 0
) -> Segment:
    """For a worker, given a row and the lead up to `ahead` segments before it.

    The bits are slow to send, so they are dropped if a tie is unlikely. `all_bits` can sieve again.
    """
    row, lead = task
    segment = sieve_segment(race, x, row, after)
    return segment if lead**2 <= ahead * race.variance(segment) else replace(segment, bits=None)
