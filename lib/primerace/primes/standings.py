"""The results of `crossings`: who led a real race, and where."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import cast

import numpy as np

from .all_classes import AllClasses
from .legs import legs, runs
from .two_teams import TwoTeams
from .walk import Peaks, Race, higher


@dataclass(frozen=True)
class Regions:
    """A summary of the regions where one team leads, or of those where the race is tied.

    A region is a longest run of integers x at which that holds, and is given by its first and last
    x. One that is open at the start or the end of the race is cut there. Everything is exact except
    `share`, which is floating point.

    Attributes
    ----------
    count : int
        The number of regions.
    integers : int
        The number of integers in all of them together.
    share : float
        Their share of log x, from the start of the race to its end. What holds at an integer is
        taken to hold up to the next one.
    earliest : tuple of (int, int)
        The first 20 regions, or all of them if there are fewer.
    latest : (int, int) or None
        The last region, if there is any.

    Examples
    --------
    >>> ties = crossings(4, 1, 3, to=100).ties
    >>> ties.count, ties.integers, ties.earliest
    (4, 8, ((1, 2), (5, 6), (17, 18), (41, 42)))
    """

    count: int = 0
    integers: int = 0
    share: float = 0.0
    earliest: tuple[tuple[int, int], ...] = ()
    latest: tuple[int, int] | None = None


@dataclass(frozen=True)
class Crossings:
    """The race of team `a` against team `b` over `start` ≤ x ≤ `to`, from `crossings`.

    A tie is not a lead, and at x = 1 every race is tied. Everything is exact, except the shares of
    log x in `leads` and `ties`, which are floating point.

    Attributes
    ----------
    modulus : int
        The modulus q.
    a, b : tuple of int
        The classes of each team, reduced mod q.
    to : int
        The end of the race.
    first : int or None
        The least x at which `a` leads, or None if it never does.
    leads : Regions
        Where `a` leads.
    ties : Regions
        Where the teams are tied.
    primes : (int, int)
        How many primes each team has at the end, with those below `start`.
    start : int
        The first x of the race.

    Examples
    --------
    >>> found = crossings(4, 1, 3, to=30_000)
    >>> found.first, found.primes, list(found.regions())
    (26861, (1611, 1633), [(26861, 26862)])
    >>> crossings(4, 1, 3, start=30_000, to=10**6).largest_leads["a"]
    {'at': 623681, 'by': 8}
    """

    modulus: int
    a: tuple[int, ...]
    b: tuple[int, ...]
    to: int
    first: int | None
    leads: Regions
    ties: Regions
    primes: tuple[int, int]
    start: int = 1

    @cached_property
    def largest_leads(self) -> dict[str, dict[str, int] | None]:
        """The greatest lead of each team, and the first x that has it.

        Under "a" and "b" is `{"at": x, "by": n}`, or None for a team that never leads. The lead of
        A is |B|·π(x; A) − |A|·π(x; B), divided by the greatest common divisor of the teams' sizes.
        If an earlier release cached parts of the race without it, those are sieved again when this
        is first read.
        """
        race = TwoTeams(self.modulus, self.a, self.b)
        every = legs(race, self.start, self.to, None, need_peaks=True)
        return largest_of(race, (leg.peaks for leg in every))

    def regions(self, workers: int | None = None) -> Iterator[tuple[int, int]]:
        """Every region where `a` leads, read back from the cache or else sieved again.

        Parameters
        ----------
        workers : int, optional
            The most processes to sieve with. By default, one for each core.

        Yields
        ------
        (int, int)
            The first and the last x of each region, in ascending order.
        """
        return _with_standing(
            1, TwoTeams(self.modulus, self.a, self.b), self.start, self.to, workers
        )

    def tied_regions(self, workers: int | None = None) -> Iterator[tuple[int, int]]:
        """Every region where the teams are tied, in the same way as `regions`.

        Parameters
        ----------
        workers : int, optional
            As for `regions`.

        Yields
        ------
        (int, int)
            The first and the last x of each, ascending.
        """
        return _with_standing(
            0, TwoTeams(self.modulus, self.a, self.b), self.start, self.to, workers
        )


@dataclass(frozen=True)
class WholeField:
    """The race among all the classes mod q over `start` ≤ x ≤ `to`, from `crossings`.

    A class *leads* when it has more primes than every other one. When the greatest count is
    shared, the race is tied, and no class leads. Everything is exact, except that the lengths of
    the regions are added up in floating point.

    Attributes
    ----------
    modulus : int
        The modulus q.
    to : int
        The end of the race.
    first_leads : dict of int to int or None
        For each unit, the least x at which it leads, or None if it never does.
    shares : dict of int to float
        For each unit, the share of log x for which it leads, as in `Regions`. With the share of the
        ties, these add up to 1.
    ties : Regions
        Where no class leads.
    primes : dict of int to int
        How many primes each unit has at the end, with those below `start`.
    start : int
        The first x of the race.

    Examples
    --------
    >>> field = crossings(5, to=100)
    >>> field.first_leads, round(field.shares[2], 3), next(field.regions())
    ({1: None, 2: 2, 3: 83, 4: None}, 0.365, (2, 2, 2))
    >>> list(field.changes())
    [(2, 2), (83, 3)]
    """

    modulus: int
    to: int
    first_leads: dict[int, int | None]
    shares: dict[int, float]
    ties: Regions
    primes: dict[int, int]
    start: int = 1

    def regions(self, workers: int | None = None) -> Iterator[tuple[int, int, int]]:
        """Every region where one class leads, read back from the cache or else sieved again.

        Parameters
        ----------
        workers : int, optional
            The most processes to sieve with, if that is needed.

        Yields
        ------
        (int, int, int)
            The first x, the last x and the leader of each region, in ascending order.
        """
        for batch, _ in runs(AllClasses(self.modulus), self.start, self.to, workers):
            yield from map(tuple, batch[batch[:, 2] != 0].tolist())

    def changes(self, workers: int | None = None) -> Iterator[tuple[int, int]]:
        """Every change of leader, as the OEIS lists them in A007353 for the modulus 5.

        A class that leads again after a tie, with no other leader between, is no change. The list
        opens with the first lead from `start` on.

        Parameters
        ----------
        workers : int, optional
            As for `regions`.

        Yields
        ------
        (int, int)
            The x and the new leader, in ascending order of x.
        """
        latest = 0
        for leg in legs(AllClasses(self.modulus), self.start, self.to, workers):
            leads = leg.changes[leg.changes[:, 1] != 0]
            yield from map(tuple, leads[np.diff(leads[:, 1], prepend=latest) != 0].tolist())
            latest = leads[-1, 1] if len(leads) else latest

    def tied_regions(self, workers: int | None = None) -> Iterator[tuple[int, int]]:
        """Every region where no class leads. The classes that are tied may change within one.

        Parameters
        ----------
        workers : int, optional
            As for `regions`.

        Yields
        ------
        (int, int)
            Where each begins and ends, in ascending order.
        """
        return _with_standing(0, AllClasses(self.modulus), self.start, self.to, workers)


def largest_of(race: TwoTeams, peaks: Iterable[Peaks | None]) -> dict[str, dict[str, int] | None]:
    """`Crossings.largest_leads`, from the peaks of every leg."""
    unit, highest = math.gcd(len(race.a), len(race.b)), reduce(higher, cast(Iterable[Peaks], peaks))
    return {
        team: {"at": at, "by": by // unit} if by > 0 else None
        for team, (by, at) in zip("ab", highest, strict=True)
    }


def _with_standing(
    standing: int, race: Race, start: int, end: int, workers: int | None
) -> Iterator[tuple[int, int]]:
    for batch, _ in runs(race, start, end, workers):
        yield from map(tuple, batch[batch[:, 2] == standing, :2].tolist())
