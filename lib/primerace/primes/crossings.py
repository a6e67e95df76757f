"""Sum up where a real race changes hands."""

import math

import numpy as np

from ..characters import units
from .all_classes import AllClasses
from .legs import runs
from .standings import Crossings, Regions, WholeField
from .two_teams import TwoTeams

LISTED = 20


def of_two_teams(race: TwoTeams, x: int, workers: int | None) -> Crossings:
    leads, ties, primes = Regions(), Regions(), (0, 0)
    for batch, (score_a, score_b) in runs(race, x, workers):
        leads = _extended(leads, batch[batch[:, 2] == 1], x)
        ties = _extended(ties, batch[batch[:, 2] == 0], x)
        primes = score_a, score_b
    first = leads.earliest[0][0] if leads.count else None
    return Crossings(race.q, race.a, race.b, x, first, leads, ties, primes)


def of_the_field(q: int, x: int, workers: int | None) -> WholeField:
    first_leads, shares, ties = np.full(q, x + 1), np.zeros(q), Regions()
    for batch, score in runs(AllClasses(q), x, workers):
        np.minimum.at(first_leads, batch[:, 2], batch[:, 0])
        shares += np.bincount(batch[:, 2], _shares(batch, x), minlength=q)
        ties = _extended(ties, batch[batch[:, 2] == 0], x)
        primes = score
    return WholeField(
        modulus=q,
        to=x,
        first_leads={a: int(first_leads[a]) if first_leads[a] <= x else None for a in units(q)},
        shares={a: float(shares[a]) for a in units(q)},
        ties=ties,
        primes={a: primes[a] for a in units(q)},
    )


def _extended(regions: Regions, more: np.ndarray, x: int) -> Regions:
    if not len(more):
        return regions
    first, last, _ = more.T
    return Regions(
        regions.count + len(more),
        regions.integers + int(np.sum(last - first + 1)),
        regions.share + float(_shares(more, x).sum()),
        (*regions.earliest, *map(tuple, more[:LISTED, :2].tolist()))[:LISTED],
        (int(first[-1]), int(last[-1])),
    )


def _shares(batch: np.ndarray, x: int) -> np.ndarray:
    """Each run's share of log x. The standing at an integer holds up to the next one."""
    first, last, _ = batch.T
    lengths = np.log1p((np.minimum(last + 1, x) - first) / first)
    return lengths / math.log(x) if x > 1 else np.ones(len(batch))
