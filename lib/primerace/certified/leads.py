"""Where a side of the integrated race for π leads first and last, as a user gets it."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction

from flint import arb

from ..balls import fraction, precision
from ..characters import units
from ..inputs.limits import Team
from ..inputs.numerals import decimal_context
from ..intervals import Interval
from ..runtime.errors import InputError
from .explicit.for_ever import settlement
from .explicit.formula import chosen_height
from .explicit.search import EXACT_TO, Findings, Range, search
from .explicit.sides import Sides

DIGITS_COUNTED, DIGITS_BY_FORMULA, DIGITS_OF_RANGE = 12, 6, 16  # significant


@dataclass(frozen=True)
class Lead:
    """Where the first or the last lead of a side is proven to be, within the range of a search.

    For a first lead, the side leads at no x below `lower`, and does at some x up to `upper`. For a
    last one, it leads at some x from `lower` on, and at none above `upper`.

    Attributes
    ----------
    lower, upper : Decimal or None
        If a lead is neither shown nor excluded, `upper` is None; for a last lead, so is `lower`.

    Examples
    --------
    >>> crossings(11, to=10**4, integrated=True).first_leads[2]
    Lead(lower=Decimal('2'), upper=Decimal('2.00000000001'))
    """

    lower: Decimal | None
    upper: Decimal | None


@dataclass(frozen=True)
class ForEver:
    """How a race of two sides ends, when the bias outweighs all the waves. It is proven.

    Attributes
    ----------
    favourite : tuple of int
        The team that leads for ever. The other is the underdog.
    ahead_after : Decimal or None
        The favourite is strictly ahead at every x above this. None stands for the whole range.
    underdog_last : Lead or None
        The underdog's last lead, or None if it has none.
    searched_to : Decimal
        Past this, even the worst case of the waves cannot overturn the lead.
    needs_zeta : bool
        If False, the proof assumes GRH only for the characters of the race, which are real. If
        True, it also assumes it for their squares and cubes, and so for ζ.

    Examples
    --------
    >>> end = crossings(4, 1, 3, to="inf", integrated=True).for_ever
    >>> end.favourite, end.ahead_after, end.underdog_last, end.needs_zeta
    ((3,), Decimal('3'), None, False)
    """

    favourite: Team
    ahead_after: Decimal | None
    underdog_last: Lead | None
    searched_to: Decimal
    needs_zeta: bool


@dataclass(frozen=True)
class IntegratedCrossings:
    """Where the team `a` is ahead of `b` in the integrated race for π. It is proven under GRH.

    Attributes
    ----------
    modulus, a, b
        The race.
    start, to : Decimal
        The ends of the range.
    height : float
        The greatest height of the zeros that could be used.
    first, last : Lead or None
        The first lead of `a`, and its last. They are None if it is proven to have none.
    undecided : tuple of Interval
        The ranges of x, before the first lead shown and after the last, where it may lead too.
    for_ever : ForEver or None
        If the range has no end, how the race ends. A lead that never ends has an infinite `upper`.

    Examples
    --------
    >>> found = nonresidue_crossings(11, to=10**6, integrated=True)
    >>> found.last
    Lead(lower=Decimal('13.9999999999'), upper=Decimal('14'))
    """

    modulus: int
    a: Team
    b: Team
    start: Decimal
    to: Decimal
    height: float
    first: Lead | None
    last: Lead | None
    undecided: tuple[Interval, ...]
    for_ever: ForEver | None = None


@dataclass(frozen=True)
class IntegratedField:
    """Where each class first leads the integrated race for π. It is proven under GRH.

    Attributes
    ----------
    modulus : int
        The race.
    start, to : Decimal
        The ends of the range.
    height : float
        The greatest height of the zeros that could be used.
    first_leads : dict of int to Lead or None
        For each class, where it is first ahead of all the others; None if it is proven never to be.
    undecided : dict of int to tuple of Interval
        For each class, the ranges of x before its first lead shown, where it may lead too.

    Examples
    --------
    >>> field = crossings(11, to=10**5, integrated=True)
    >>> int(field.first_leads[6].lower), field.first_leads[3]
    (24814, None)
    """

    modulus: int
    start: Decimal
    to: Decimal
    height: float
    first_leads: dict[int, Lead | None]
    undecided: dict[int, tuple[Interval, ...]]


def of_two_teams(
    q: int, a: Team, b: Team, start: Fraction, end: Fraction, height: float | None
) -> IntegratedCrossings:
    sides, shown = Sides(q, (a, b)), _inward(start, end)
    height = chosen_height(sides.characters, height)
    found = search(sides, [0], start, end, height, to_the_last=True)[0]
    first, last, undecided = _first(found), _last(found), _undecided(found, to_the_last=True)
    return IntegratedCrossings(q, a, b, *shown, height, first, last, undecided)


def without_end(
    q: int, a: Team, b: Team, start: Fraction, height: float | None
) -> IntegratedCrossings:
    """Search up to where the worst case takes over."""
    sides = Sides(q, (a, b))
    height, settled = chosen_height(sides.characters, height), settlement(sides)
    with precision(64):
        safe = _decimal(fraction(arb(settled.log_x).exp().upper()), ROUND_CEILING, 2)
    end = Fraction(max(safe, _decimal(start, ROUND_CEILING, DIGITS_OF_RANGE)))
    found = search(sides, [0, 1], start, end, height, to_the_last=True)
    found[settled.favourite].add((end, end), (end, end), [])
    underdog = 1 - settled.favourite
    ties = search(sides, [underdog], start, end, height, to_the_last=True, with_ties=True)
    level = ties[underdog]
    not_behind = [high for _, high in [*level.undecided, *filter(None, [level.last])]]
    ahead_after = _decimal(max(not_behind), ROUND_CEILING) if not_behind else None
    start_shown, end_shown = _inward(start, end)
    for_ever = ForEver(
        sides.teams[settled.favourite],
        ahead_after,
        _last(found[underdog]),
        end_shown,
        settled.needs_zeta,
    )
    last = for_ever.underdog_last if underdog == 0 else Lead(end_shown, Decimal("Infinity"))
    undecided = _undecided(found[0], to_the_last=True)
    return IntegratedCrossings(
        q,
        a,
        b,
        start_shown,
        Decimal("Infinity"),
        height,
        _first(found[0]),
        last,
        undecided,
        for_ever,
    )


def of_the_field(q: int, start: Fraction, end: Fraction, height: float | None) -> IntegratedField:
    sides, shown = Sides(q, tuple((a,) for a in units(q))), _inward(start, end)
    height = chosen_height(sides.characters, height)
    by_side = search(sides, range(len(sides.teams)), start, end, height, to_the_last=False)
    found = dict(zip(units(q), by_side.values(), strict=True))
    first_leads = {a: _first(each) for a, each in found.items()}
    undecided = {a: _undecided(each, to_the_last=False) for a, each in found.items()}
    return IntegratedField(q, *shown, height, first_leads, undecided)


def _first(found: Findings) -> Lead | None:
    """The upper end is strictly above the range, which may be where the two are level."""
    starts = [low for low, _ in [*found.undecided, *filter(None, [found.first])]]
    if not starts:
        return None
    upper = found.first and _decimal(found.first[1], ROUND_CEILING, strictly=True)
    return Lead(_decimal(min(starts), ROUND_FLOOR), upper)


def _last(found: Findings) -> Lead | None:
    if found.last is None:
        return Lead(None, None) if found.undecided else None
    end = max(high for _, high in [*found.undecided, found.last])
    return Lead(_decimal(found.last[0], ROUND_FLOOR, strictly=True), _decimal(end, ROUND_CEILING))


def _undecided(found: Findings, to_the_last: bool) -> tuple[Interval, ...]:
    return tuple(
        _interval((low, high))
        for low, high in found.undecided
        if not (found.first and found.last)
        or low < found.first[0]
        or (to_the_last and high > found.last[1])
    )


def _inward(start: Fraction, end: Fraction) -> tuple[Decimal, Decimal]:
    """The range as it is reported: no wider than it was."""
    low = _decimal(start, ROUND_CEILING, DIGITS_OF_RANGE)
    high = _decimal(end, ROUND_FLOOR, DIGITS_OF_RANGE)
    if low > high:
        raise InputError(
            f"the ends of the range agree to {DIGITS_OF_RANGE} digits; for one x, use standings"
        )
    return low, high


def _interval(ends: Range) -> Interval:
    return Interval(_decimal(ends[0], ROUND_FLOOR), _decimal(ends[1], ROUND_CEILING))


def _decimal(x: Fraction, direction: str, digits: int = 0, strictly: bool = False) -> Decimal:
    context = decimal_context(digits or (DIGITS_COUNTED if x <= EXACT_TO else DIGITS_BY_FORMULA))
    context.rounding = direction
    rounded = context.divide(x.numerator, x.denominator)
    if strictly and rounded == x:
        return (context.next_plus if direction == ROUND_CEILING else context.next_minus)(rounded)
    return context.normalize(rounded) if x > EXACT_TO else rounded
