"""Where a race changes hands: the raw one among real primes, the integrated one at any x."""

import math
from fractions import Fraction
from typing import Any, Literal, overload

from .certified import leads
from .certified.leads import IntegratedCrossings, IntegratedField
from .characters import units
from .inputs import limits
from .inputs.limits import Place, Team
from .inputs.points import read_point
from .primes import crossings as sieved
from .primes.standings import Crossings, WholeField
from .primes.two_teams import TwoTeams
from .runtime.errors import InputError
from .runtime.workers import default_workers
from .weightings import RAW, Weighting

X = int | float | str


@overload
def crossings(
    q: int, a: Place, b: Place, *, to: X, integrated: Literal[True], **options: Any
) -> IntegratedCrossings: ...
@overload
def crossings(q: int, *, to: X, integrated: Literal[True], **options: Any) -> IntegratedField: ...
@overload
def crossings(q: int, a: Place, b: Place, *, to: X, **options: Any) -> Crossings: ...
@overload
def crossings(q: int, *, to: X, **options: Any) -> WholeField: ...
def crossings(  # type: ignore[misc]
    q: int,
    a: Place | None = None,
    b: Place | None = None,
    *,
    to: X,
    workers: int | None = None,
    start: X = 1,
    integrated: bool = False,
    height: float | None = None,
) -> Crossings | WholeField | IntegratedCrossings | IntegratedField:
    """Find the x at which π(x; q, a) > π(x; q, b), or at which each class leads all the others.

    The raw race is followed among real primes, by the sieve of docs/primes.md. Its regions are
    exact, and assume no hypothesis. The integrated race is searched over every real x of the range:
    exactly at first, and past 1.7·10⁸ by the explicit formula, which is proven under GRH. Finished
    work is cached as it goes: after a stop, call again with the same end or a larger one, and the
    race resumes.

    Parameters
    ----------
    q : int
        The modulus, from 3 to 100,000; or to 200 in the integrated race.
    a, b : int, str or iterable of int, optional
        Each is a unit mod q, or a team of them such as (3, 5) or "3+5". A team scores its average
        per class. The two must have no class in common. Name neither to race all the classes.
    to : int, float or str
        The last x, less than 10¹³ past the start, or up to 10^9999 in the integrated race. It may
        be text such as "10^10". An irrational one, such as "e^50", is rounded down to a whole
        number. For two sides of the integrated race it may be "inf", if the bias outweighs all
        the waves.
    workers : int, optional
        The most processes to use. By default, one for each core.
    start : int, float or str
        The first x. The raw race rounds it up to a whole number, and starts from the exact `count`
        there, so it may be as large as `count` allows.
    integrated : bool
        Race the integrals of the counts from 0 to x.
    height : float, optional
        In the integrated race, the greatest height of the zeros to use where the race is close.
        More leaves less undecided. The default is that of `standings`, or more for few characters.

    Returns
    -------
    Crossings, WholeField, IntegratedCrossings or IntegratedField
        With two teams, the first lead of `a` and what follows it. Without, the first lead of each
        class.

    Raises
    ------
    InputError
        If an argument is out of range, a class is no unit, or the teams overlap.

    Examples
    --------
    >>> crossings(4, 1, 3, to=10**5).leads.earliest
    ((26861, 26862),)
    >>> crossings(11, to=10**5).first_leads[4]
    94483
    >>> crossings(4, 1, 3, to="1e100", integrated=True).first is None
    True
    """
    q, weighting = limits.modulus(q), limits.weighting(integrated)
    if (a is None) != (b is None):
        raise InputError("name two classes or teams, or neither to race all the classes")
    teams = None if a is None or b is None else limits.teams(q, (a, b))
    return _search(q, teams, weighting, start, to, height, workers)


def nonresidue_crossings(
    q: int,
    *,
    to: X,
    workers: int | None = None,
    start: X = 1,
    integrated: bool = False,
    height: float | None = None,
) -> Any:
    """Find the x at which the squares mod q lead the nonsquares, class for class.

    This is `crossings` with the team of all the residues, the underdog, as `a`, and that of all the
    nonresidues as `b`. It is exact in the raw race, and proven under GRH in the integrated one.
    `nonresidue_race` gives the nonresidues' share in the long run.

    Parameters
    ----------
    q : int
        The modulus, from 3 to 100,000; or to 200 in the integrated race.
    to : int, float or str
        The last x.
    workers : int, optional
        The most processes to use.
    start : int, float or str
        The first x.
    integrated : bool
        Race the integrals of the counts from 0 to x.
    height : float, optional
        In the integrated race, the greatest height of the zeros to use.

    Returns
    -------
    Crossings or IntegratedCrossings
        The first lead of the residues, and what follows it.

    Examples
    --------
    >>> found = nonresidue_crossings(7, to=10**4)
    >>> found.a, found.b, found.first
    ((1, 2, 4), (3, 5, 6), 2)
    """
    q, weighting = limits.modulus(q), limits.weighting(integrated)
    residues = {a * a % q for a in units(q)}
    teams = [tuple(sorted(team)) for team in (residues, set(units(q)) - residues)]
    return _search(q, teams, weighting, start, to, height, workers)


def _search(
    q: int,
    teams: list[Team] | None,
    weighting: Weighting,
    start: X,
    to: X,
    height: float | None,
    workers: int | None,
) -> Crossings | WholeField | IntegratedCrossings | IntegratedField:
    if weighting is RAW:
        if height is not None:
            raise InputError("a height is for the integrated race; the raw one uses no zeros")
        if _is_infinite(to):
            raise InputError("only the integrated race can be followed for ever")
        return _among_real_primes(q, teams, start, to, workers)
    limits.integer_in("the modulus, in the integrated race,", q, 3, limits.MAX_STANDINGS_MODULUS)
    with default_workers(limits.workers(workers)):
        if teams is None and _is_infinite(to):
            raise InputError("only a race of two sides can be settled for ever; name them")
        if teams is None:
            return leads.of_the_field(q, *_range(start, to), height)
        if _is_infinite(to):
            return leads.without_end(q, teams[0], teams[1], _range(start, start)[0], height)
        return leads.of_two_teams(q, teams[0], teams[1], *_range(start, to), height)


def _among_real_primes(
    q: int, teams: list[Team] | None, start: X, to: X, workers: int | None
) -> Crossings | WholeField:
    first, last = limits.window(q, len(units(q)), start, to)
    if teams is None:
        return sieved.of_the_field(q, first, last, workers)
    return sieved.of_two_teams(TwoTeams(q, *teams), first, last, workers)


def _is_infinite(to: object) -> bool:
    return to.strip().lower() in ("inf", "infinity", "∞") if isinstance(to, str) else to == math.inf


def _range(start: X, to: X) -> tuple[Fraction, Fraction]:
    first = limits.far_point("the start", read_point("the start", start), least=1)
    last = limits.far_point("the end", read_point("the end", to), least=1)
    if first > last:
        raise InputError("the start must not be past the end")
    return first, last
