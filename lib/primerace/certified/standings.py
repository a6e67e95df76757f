"""Every class's integrated error term at one x."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb, fmpz

from ..balls import fraction, plus_minus, precision
from ..characters import characters, totient, units
from ..inputs import limits
from ..inputs.points import Point, read_point
from ..intervals import Interval
from ..runtime.workers import default_workers
from .explicit.bounds import COUNTED_TO
from .explicit.counted import integrals
from .explicit.formula import UNIT_OF_L, Formula, character_table, chosen_height, normaliser
from .explicit.sides import widened
from .result import round_outward

# Past these x the explicit formula is narrow enough. For π its constants are larger.
COUNTED_UP_TO = {"pi": 25 * 10**8, "theta": 3 * 10**8, "psi": 3 * 10**8}
DIGITS_COUNTED, DIGITS_BY_FORMULA = 10, 3  # two guard digits come on top


@dataclass(frozen=True)
class Standings:
    """The integrated race at one x. Each interval is proven, under GRH unless `height` is None.

    Attributes
    ----------
    modulus, counting
        The race.
    height : float or None
        The zeros below it were summed one by one. It is None if real primes were counted instead.
    errors : dict of int to Interval
        For each class, an interval that holds its error term.
    leader, trailer : int or None
        The class whose interval is above all the others, and below them all; None if there is none.

    Examples
    --------
    >>> standings(4, 10**6).leader
    3
    """

    modulus: int
    counting: str
    height: float | None
    errors: dict[int, Interval]
    leader: int | None
    trailer: int | None


def standings(
    q: int,
    x: int | float | str,
    *,
    counting: str = "pi",
    height: float | None = None,
    workers: int | None = None,
) -> Standings:
    """Who leads the integrated race at a given x, with a proven interval for each error term.

    The error term of the class a is x^(−3/2) times the integral from 0 to x of φ(q)·ψ(t; q, a) −
    ψ(t). It is the same with θ, and with π it has a further factor log x. For a small x the primes
    are counted. For a larger one the explicit formula is summed, and all that it leaves out is
    bounded. That is proven under GRH, for the characters mod q and for ζ, and needs no LI.

    Parameters
    ----------
    q : int
        The modulus, up to 200.
    x : number or str
        From 2 to 10^9999. Give a large one as text, such as "1e1000" or "e^2300".
    counting : {"pi", "theta", "psi"}
        What is counted.
    height : float, optional
        Sum the zeros below it. The widths fall about as 1/height, and the time grows as its square.
        The default takes a few seconds, and is 3,000 mod 11.
    workers : int, optional
        The most processes to prove the zeros with. By default, one for each core.

    Returns
    -------
    Standings

    Examples
    --------
    >>> race_at = standings(11, "1e30", height=200)
    >>> race_at.leader, 1.922 in race_at.errors[2]
    (2, True)
    """
    q, counting = limits.modulus(q, limits.MAX_STANDINGS_MODULUS), limits.counting(counting)
    point = read_point("x", x)
    whole = math.floor(limits.far_point("x", point, least=2))
    height = chosen_height(characters(q), height)
    with default_workers(limits.workers(workers)):
        if whole <= COUNTED_UP_TO[counting]:
            balls, digits, height = by_counting(q, point, whole, counting), DIGITS_COUNTED, None
        else:
            balls, digits = by_formula(q, point, counting, height), DIGITS_BY_FORMULA
    errors = {a: _interval(ball, digits) for a, ball in balls.items()}
    return Standings(q, counting, height, errors, _outright(errors, 1), _outright(errors, -1))


def by_counting(q: int, point: Point, whole: int, counting: str) -> dict[int, arb]:
    with precision(128):
        log_x = point.log()
        sums = integrals(q, log_x.exp(), whole, counting)
        scale, everyone = normaliser(log_x, counting), sum(sums)
        return {a: scale * (totient(q) * sums[a] - everyone) for a in units(q)}


def by_formula(
    q: int, point: Point, counting: str, height: float, counted_to: float = COUNTED_TO
) -> dict[int, arb]:
    """The powers of primes are counted too while log x is below `counted_to`."""
    formula = Formula(characters(q), counting, height)
    with precision(128):
        log_x = point.log()
        step, are_counted = round(fraction(log_x.mid()) * UNIT_OF_L), bool(log_x < counted_to)
        values = formula.values(np.array([step]), are_counted)[0]
        radius = arb(float(widened(formula.radii(log_x, are_counted).sum())))
        radius += divisors_bound(q, log_x)
        middles = (character_table(formula.chis).conj() @ values).real
        return {
            a: middle + plus_minus(radius)
            for a, middle in zip(units(q), middles.tolist(), strict=True)
        }


def divisors_bound(q: int, log_x: arb) -> arb:
    """(E11), normalised: what the primes that divide q add to π(t), θ(t) or ψ(t)."""
    return len(fmpz(q).factor()) * log_x * (-log_x / 2).exp()


def _interval(ball: arb, digits: int) -> Interval:
    middle, radius = fraction(ball.mid()), fraction(ball.rad())
    return Interval(*round_outward(middle - radius, middle + radius, digits))


def _outright(errors: dict[int, Interval], sign: int) -> int | None:
    """The class whose interval is beyond all the others, on the side of this sign."""
    ends = {
        a: sorted([sign * Fraction(e.lower), sign * Fraction(e.upper)]) for a, e in errors.items()
    }
    best = max(ends, key=ends.__getitem__)
    return best if all(ends[best][0] > ends[a][1] for a in ends if a != best) else None
