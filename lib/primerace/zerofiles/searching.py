"""Find the characters that a list, or its stray entries, belong to, if chance cannot explain it.

docs/zero-files.md argues the rule, under "Searching".
"""

import math
from collections.abc import Iterator, Set
from typing import NamedTuple

import numpy as np

from ..characters import Character
from ..inputs import limits
from ..lzeros.table import ACCURACY
from .distances import distances
from .precision import MAX_CHANCE, mean_gaps
from .truth import nearest, scanned_zeros

MAX_CONDUCTOR = 100
MAX_HEIGHT = 10_000  # for those conductors; the time grows in proportion to it
SAMPLE = 13  # entries that are tried at once


class Stage(NamedTuple):
    """Conductors that are searched together, and the greatest height at which they are."""

    conductors: tuple[int, ...]
    reach: float


def stages(moduli: Set[int]) -> list[Stage]:
    """First the few characters of the moduli at hand, which need fewer digits; then the many."""
    near = sorted({f for q in moduli for f in range(1, q + 1) if q % f == 0})
    wide = Stage(tuple(range(1, MAX_CONDUCTOR + 1)), MAX_HEIGHT)
    return [Stage(tuple(near), limits.greatest_height(near[-1])), wide] if near else [wide]


def _independent_entries(values: np.ndarray, allowed: np.ndarray) -> list[int]:
    """The places of the entries, less any that could be an earlier one's zero or its mirror."""
    sizes = np.abs(values)
    kept: list[int] = []
    for i in range(len(values)):
        if all(abs(sizes[i] - sizes[j]) > allowed[i] + allowed[j] + 2 * ACCURACY for j in kept):
            kept.append(i)
    return kept


class Fits:
    """Which of some entries each character of a stage fits, each entry within its own width."""

    def __init__(self, stage: Stage, values: np.ndarray, allowed: np.ndarray) -> None:
        self._chis, away = distances(stage.conductors, tuple(values.tolist()))
        kept = _independent_entries(values, allowed)
        values, allowed = values[kept], allowed[kept]
        self.count = len(kept)
        self._fitting = away[:, kept] <= allowed + ACCURACY
        conductors = np.array([[chi.modulus] for chi in self._chis])
        self._shares = np.minimum(_shares_of_gap(conductors, values, allowed), 1)

    def some_character_fits_all(self) -> bool:
        return bool(self._fitting.all(axis=1).any())

    def beyond_chance(self) -> Iterator[tuple[Character, int]]:
        """Each character that passes the rule, the surest first, and how many entries it takes."""
        fitting = self._fitting.copy()
        candidates, n = fitting.shape
        ways = np.array([candidates * n * math.comb(n, k) for k in range(n + 1)])
        while True:
            counts = fitting.sum(axis=1)
            chances = ways[counts] * np.prod(self._shares, axis=1, where=fitting)
            best = int(np.argmin(chances))
            if chances[best] > MAX_CHANCE:
                return
            yield self._chis[best], int(counts[best])
            fitting &= ~fitting[best]


def strays(
    values: np.ndarray, allowed: np.ndarray, suspects: np.ndarray, modulus: int
) -> dict[int, Character]:
    """The place and the character of each suspect entry that is a zero of another L-function."""
    found: dict[int, Character] = {}
    left = np.flatnonzero(suspects & (_shares_of_gap(1, values, allowed) <= MAX_CHANCE))
    left = left[np.argsort(np.abs(values[left]), kind="stable")]
    for stage in stages({modulus}):
        while len(sample := left[np.abs(values[left]) <= stage.reach][:SAMPLE]):
            before = len(left)
            for chi, _ in Fits(stage, values[sample], allowed[sample]).beyond_chance():
                are_its = _are_zeros_of(chi, values[left], allowed[left])
                found |= dict.fromkeys(left[are_its].tolist(), chi)
                left = left[~are_its]
            if len(left) == before:
                break
    return found


def _are_zeros_of(chi: Character, values: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """Each entry needs enough digits of its own, however sure the character is."""
    result = _shares_of_gap(chi.modulus, values, allowed) <= MAX_CHANCE
    result &= np.abs(values) <= limits.greatest_height(chi.modulus)
    if result.any():
        tried = values[result]
        truth = scanned_zeros(chi, tried)
        result[result] = np.abs(truth[nearest(truth, tried)] - tried) <= allowed[result] + ACCURACY
    return result


def _shares_of_gap(
    conductors: np.ndarray | int, values: np.ndarray, allowed: np.ndarray
) -> np.ndarray:
    return 2 * (allowed + ACCURACY) / mean_gaps(conductors, values)
