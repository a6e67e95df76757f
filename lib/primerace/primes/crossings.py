"""Sum up where a real race changes hands."""

import math

import numpy as np

from ..characters import units
from .all_classes import AllClasses
from .legs import runs
from .standings import Crossings, Regions, WholeField, largest_of
from .two_teams import TwoTeams

LISTED = 20


def of_two_teams(race: TwoTeams, start: int, end: int, workers: int | None) -> Crossings:
    leads, ties, peaks = Regions(), Regions(), []
    for batch, leg in runs(race, start, end, workers):
        leads = _extended(leads, batch[batch[:, 2] == 1], start, end)
        ties = _extended(ties, batch[batch[:, 2] == 0], start, end)
        peaks.append(leg.peaks)
    first = leads.earliest[0][0] if leads.count else None
    primes = leg.score[0], leg.score[1]
    found = Crossings(race.q, race.a, race.b, end, first, leads, ties, primes, start)
    if None not in peaks:  # fill in the cached property, which then needs no second pass
        vars(found)["largest_leads"] = largest_of(race, peaks)
    return found


def of_the_field(q: int, start: int, end: int, workers: int | None) -> WholeField:
    first_leads, shares, ties = np.full(q, end + 1), np.zeros(q), Regions()
    for batch, leg in runs(AllClasses(q), start, end, workers):
        np.minimum.at(first_leads, batch[:, 2], batch[:, 0])
        shares += np.bincount(batch[:, 2], _shares(batch, start, end), minlength=q)
        ties = _extended(ties, batch[batch[:, 2] == 0], start, end)
        primes = leg.score
    return WholeField(
        modulus=q,
        to=end,
        first_leads={a: int(first_leads[a]) if first_leads[a] <= end else None for a in units(q)},
        shares={a: float(shares[a]) for a in units(q)},
        ties=ties,
        primes={a: primes[a] for a in units(q)},
        start=start,
    )


def _extended(regions: Regions, more: np.ndarray, start: int, end: int) -> Regions:
    if not len(more):
        return regions
    first, last, _ = more.T
    return Regions(
        regions.count + len(more),
        regions.integers + int(np.sum(last - first + 1)),
        regions.share + float(_shares(more, start, end).sum()),
        (*regions.earliest, *map(tuple, more[:LISTED, :2].tolist()))[:LISTED],
        (int(first[-1]), int(last[-1])),
    )


def _shares(batch: np.ndarray, start: int, end: int) -> np.ndarray:
    """Each run's share of log x. The standing at an integer holds up to the next one."""
    first, last, _ = batch.T
    lengths = np.log1p((np.minimum(last + 1, end) - first) / first)
    return lengths / math.log1p((end - start) / start) if end > start else np.ones(len(batch))
