"""How often the clock is right: the leader is a class that the lowest zero names."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, fields
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..characters import Character, totient
from ..inputs import limits
from .clock_phase import Hand, arcs_of, clock_hand, weighting_of
from .extremes.arcs import Arc
from .extremes.certifying import allowed_error, certify
from .extremes.contest import Contest, representative
from .questions import is_biased, symbol
from .result import Density, Enclosure


@dataclass(frozen=True, repr=False, kw_only=True)
class ClockDensity(Density):
    """A `Density`, proven under GRH and LI, with the zero that drives the clock.

    Attributes
    ----------
    name, lower, upper, digits, exact, budget, for_all_large_x
        As for any `Density`.
    character : Character
        The one whose L-function has the lowest zero.
    ordinate : Decimal
        The height of that zero, proven to within 10^−20.

    Examples
    --------
    >>> clock(5, digits=3).character
    character('5.3')
    """

    character: Character
    ordinate: Decimal

    def as_json(self) -> dict[str, Any]:
        """What `primerace clock` prints with ``--json``.

        Returns
        -------
        dict
        """
        return super().as_json() | {
            "character": self.character.label,
            "ordinate": str(self.ordinate),
        }


def clock(
    q: int, *, counting: str = "pi", integrated: bool = False, digits: int | None = None
) -> ClockDensity:
    """The logarithmic density of the x at which the clock names the leader of all the classes.

    The clock is the phase of the lowest zero mod q, a known function of x (see `clock_hand`). Mod
    11 it names 8, 6, 10, 2, 7 in turn for ever, and a clock of unrelated speed would be right at
    most a fifth of the time. The result is proven under GRH and LI.

    Parameters
    ----------
    q : int
        A modulus with at most 10 classes, whose lowest character is not real.
    counting : {"pi", "theta", "psi"}
        What is counted.
    integrated : bool
        Ask about the integrated race, in which each count is replaced by its integral from 0 to x.
    digits : int, optional
        The interval is at most 10^−digits wide. The default is 4, or 2 in the integrated race.

    Returns
    -------
    ClockDensity

    Examples
    --------
    >>> clock(7, digits=3)
    δ(π; 7; the clock names the leader) = 0.546 ± 1e-3
    """
    q, weighting = limits.modulus(q), limits.weighting(integrated)
    digits = limits.clock_digits(q, totient(q), digits, weighting)
    hand = clock_hand(q, counting=counting, integrated=integrated)
    cases = [(a, arc) for named, arc in zip(hand.order, arcs_of(hand), strict=True) for a in named]
    name = f"δ({symbol(counting, weighting)}; {q}; the clock names the leader)"
    result = leads_on_arcs(hand, cases, allowed_error(digits)).density(name, digits, hand)
    shared = {field.name: getattr(result, field.name) for field in fields(result)}
    return ClockDensity(**shared, character=hand.character, ordinate=hand.ordinate)


def leads_on_arcs(hand: Hand, cases: Iterable[tuple[int, Arc]], allowed: Fraction) -> Enclosure:
    """The sum, over some (class, arc), of the chance that the class leads and ϑ is on the arc."""
    weights: dict[Contest, Fraction] = defaultdict(Fraction)
    for leader, arc in cases:
        contest = Contest(
            hand.modulus, leader, None, is_biased(hand.counting), weighting_of(hand), arc
        )
        weights[representative(contest)] += arc.length  # the engine's chance is conditional
    parts = certify(list(weights), allowed / sum(weights.values()))
    centre, errors = Fraction(0), defaultdict[str, Fraction](Fraction)
    for weight, part in zip(weights.values(), parts, strict=True):
        centre += weight * part.centre
        for name, error in part.errors.items():
            errors[name] += weight * error
    return Enclosure(centre, dict(errors), parts[0].plan)
