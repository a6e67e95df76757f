"""What it takes to follow a race through the sieve. `two_teams` and `all_classes` are the races.

The *standing* is a number that says who leads, and is 0 for a tie. The *changes* are rows
(prime, new standing), one for each prime at which it changes.
"""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from .sieve import prime_bits

Score = tuple[int, ...]  # how many primes each runner has


@dataclass(frozen=True)
class Segment:
    """What can be found without knowing the score so far."""

    x: int
    row: int
    counts: np.ndarray  # the primes of each runner in each block of rows
    bits: np.ndarray | None  # those of `prime_bits`, unless a worker dropped them

    def all_bits(self) -> np.ndarray:
        return prime_bits(self.row, self.x) if self.bits is None else self.bits


class Race(Protocol):
    @property
    def q(self) -> int: ...

    @property
    def name(self) -> str:
        """What the cache calls it."""

    def block_counts(self, row: int, bits: np.ndarray) -> np.ndarray:
        """The `counts` of the segment that starts at this row."""

    def lead(self, score: Score) -> int:
        """How far the race is from a tie."""

    def variance(self, segment: Segment) -> int:
        """That of the change in the lead over a segment like this, if the primes were random."""

    def changes_in_list(self, primes: np.ndarray) -> tuple[np.ndarray, Score]:
        """The changes among a list of primes that starts from 2, and the score at its end."""

    def changes_in_segment(self, score: Score, segment: Segment) -> tuple[np.ndarray, Score]:
        """The changes in a segment that starts with this score, and the score at its end."""


def sieve_segment(race: Race, x: int, row: int) -> Segment:
    bits = prime_bits(row, x)
    return Segment(x, row, race.block_counts(row, bits), bits)


def sieve_in_worker(race: Race, x: int, ahead: int, task: tuple[int, int]) -> Segment:
    """For a worker, given a row and the lead up to `ahead` segments before it.

    The bits are slow to send, so they are dropped if a tie is unlikely. `all_bits` can sieve again.
    """
    row, lead = task
    segment = sieve_segment(race, x, row)
    return segment if lead**2 <= ahead * race.variance(segment) else replace(segment, bits=None)
