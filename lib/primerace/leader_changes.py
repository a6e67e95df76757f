"""Count who takes the lead from whom along the explicit formula, in floating point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .characters import units
from .explicit_formula import Waves
from .inputs import limits
from .runtime.progress import track
from .sampling import Estimate, by_ratio, mean_errors
from .weightings import INTEGRATED

STRETCHES = 32  # the spread between these equal parts of a run gives its standard errors


@dataclass(frozen=True)
class Successions:
    """`counts[s, i, j]` is how often the j-th unit took the lead from the i-th in stretch s."""

    modulus: int
    counts: np.ndarray

    @property
    def total(self) -> int:
        return int(self.counts.sum())

    def share(self, ratios: Sequence[int]) -> Estimate:
        """The share of the changes in which new leader / old leader is one of the ratios."""
        wanted = np.isin(units(self.modulus), ratios)
        hits = np.array([by_ratio(self.modulus, part)[wanted].sum() for part in self.counts])
        value = hits.sum() / self.total
        residuals = hits - value * self.counts.sum(axis=(1, 2))
        error = residuals.std(ddof=1) * math.sqrt(len(hits)) / self.total
        return Estimate(float(value), float(error))

    def by_ratio(self) -> dict[int, Estimate]:
        return {a: self.share([a]) for a in units(self.modulus)[1:]}


def successions(race: Waves, length: float, step: float, counting: str = "psi") -> Successions:
    """Count the changes of leader of the integrated race for 0 ≤ log x ≤ length, in floating point.

    Give the waves of the raw `race`, and a `step` in log x of at most 1. A change is a point where
    the two top curves cross. Within a step the curves are taken as straight, and their maximum is
    followed through every crossing.
    """
    q, smooth = race.modulus, race.integrated()
    means = mean_errors(q, counting, INTEGRATED)
    steps = math.ceil(length / STRETCHES / limits.positive("step", step, 1))
    limits.work("steps × φ(q)", STRETCHES * steps * len(means), limits.MAX_PATH_WORK)
    counts = [
        leader_changes(smooth.on_grid(k * length / STRETCHES, step, steps + 1) + means)
        for k in track(range(STRETCHES), "leaders")
    ]
    return Successions(q, np.array(counts))


def leader_changes(curves: np.ndarray) -> np.ndarray:
    """For curves joined by straight lines (one column each): changes from leader i to leader j."""
    top = curves.argmax(axis=1)
    cells = np.flatnonzero(top[:-1] != top[1:])
    values, slopes, leader = curves[cells], curves[cells + 1] - curves[cells], top[cells]
    counts = np.zeros((curves.shape[1],) * 2, np.int64)
    while len(leader):
        rows = np.arange(len(leader))
        gain, gap = slopes - slopes[rows, leader, None], values[rows, leader, None] - values
        catch_up = np.divide(gap, gain, out=np.full_like(gap, np.inf), where=gain > 0)
        follower = catch_up.argmin(axis=1)
        passes = catch_up[rows, follower] <= 1
        np.add.at(counts, (leader[passes], follower[passes]), 1)
        values, slopes, leader = values[passes], slopes[passes], follower[passes]
    return counts
