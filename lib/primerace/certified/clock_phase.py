"""The hand of the clock: the phase of the lowest zero, and the classes that it names.

The wave of that zero in the class a is α·cos(ϑ − arg χ(a)), and its phase ϑ is a known function of
x. The clock *names* the candidates whose wave is highest (docs/proofs/clock.md).
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from flint import acb, arb

from ..balls import ball, fraction, precision
from ..characters import Character, bias, units
from ..inputs import limits
from ..inputs.points import read_point
from ..lzeros.lowest import first_ordinate, lowest_character
from ..runtime.errors import CheckFailed, InputError
from ..runtime.threads import cached_property
from ..weightings import INTEGRATED, Weighting
from .bessel.waves import WaveFamily
from .bounded import amplitude_sum_bound
from .extremes.arcs import Arc
from .questions import is_biased

ORDINATE_PLACES = 20
MOST_BITS = 2**12
HEIGHT_FOR_STRAY = 16  # the zeros above it are bounded together


@dataclass(frozen=True)
class Hand:
    """The clock that the lowest zero of a modulus drives. Get one from `clock_hand`.

    Attributes
    ----------
    modulus, counting, integrated
        The race.
    character : Character
        The one whose L-function has the lowest zero. That no zero is lower is proven.
    ordinate : Decimal
        The height γ of that zero, proven to within 10^−20. The hand goes round once each time that
        x grows by the factor exp(2π/γ).
    order : tuple of tuple of int
        The classes that it names in turn, from the first at or after the angle 0. Classes with the
        same value of the character are named together.

    Examples
    --------
    >>> clock_hand(11).order
    ((8,), (6,), (10,), (2,), (7,))
    """

    modulus: int
    counting: str
    integrated: bool
    character: Character
    ordinate: Decimal
    order: tuple[tuple[int, ...], ...]

    def names(self, x: int | float | str) -> tuple[int, ...]:
        """The classes that the clock names at x, proven with as many digits of γ as that needs.

        Parameters
        ----------
        x : number or str
            From 1 to 10^9999. Give a large one as text, such as "1e1000" or "e^2300".

        Returns
        -------
        tuple of int
        """
        point = read_point("x", x)
        if point.rounded_down() < 1:
            raise InputError("x must be at least 1")
        bits = 64
        while bits <= MOST_BITS:
            with precision(bits):
                turns = phase(self, point.log(), bits)
                for named, arc in zip(self.order, arcs_of(self), strict=True):
                    past_its_start = turns - ball(arc.start)
                    if 0 < past_its_start - past_its_start.floor() < ball(arc.length):
                        return named
            bits *= 2
        raise CheckFailed("at this x the hand is too near the border between two classes")

    @cached_property
    def greatest_stray(self) -> Decimal | None:
        """How many degrees the race can stray from the hand for large x, proven under GRH alone.

        This is about the component (1/φ(q))·Σ χ(a)·E(x; q, a) of the integrated race. It is None
        unless the lowest zero outweighs all the other zeros of its L-function together, which it
        never does in the raw race. The angle is rounded up to a tenth.
        """
        if not weighting_of(self).is_bounded:
            return None
        degrees = stray_angle(self.character, HEIGHT_FOR_STRAY)
        with precision(128):
            if not degrees.is_finite():
                return None
            return Decimal(f"{math.floor(10 * fraction(degrees.upper())) + 1}e-1")


def clock_hand(q: int, *, counting: str = "pi", integrated: bool = False) -> Hand:
    """The clock of a race: a rule that names a class from x alone, by the phase of the lowest zero.

    Let ρ be the lowest zero mod q, and χ its character. Its wave in the class a is
    −2·Re(χ̄(a)·x^(iγ)/ρ), divided by ρ + 1 as well in the integrated race. The clock names the
    candidates whose wave is highest: every class for ψ, and the nonsquares for π and θ. What it
    names is proven with no hypothesis; `clock` proves how often that class is the leader.

    Parameters
    ----------
    q : int
        The modulus, up to 1,000. Its lowest character must not be real, or there is no direction.
    counting : {"pi", "theta", "psi"}
        What is counted.
    integrated : bool
        Follow the integrated race, in which each count is replaced by its integral from 0 to x.

    Returns
    -------
    Hand

    Examples
    --------
    >>> hand = clock_hand(11, integrated=True)
    >>> [hand.names(x) for x in (10**6, 10**9, "1e12")]
    [(7,), (6,), (2,)]
    >>> hand.greatest_stray
    Decimal('39.7')
    """
    q, counting = limits.modulus(q, limits.MAX_HAND_MODULUS), limits.counting(counting)
    chi = lowest_character(q)
    if chi.is_real:
        raise InputError(
            f"the lowest zero mod {q} is that of the real character {chi.label}, whose wave only "
            "rises and falls; so it has no direction, and there is no clock"
        )
    candidates = [a for a in units(q) if not is_biased(counting) or bias(q, a) > 0]
    angles = sorted({chi.turn(a) for a in candidates})
    order = tuple(tuple(a for a in candidates if chi.turn(a) == angle) for angle in angles)
    scaled = round(fraction(first_ordinate(chi, 128).mid()) * 10**ORDINATE_PLACES)
    ordinate = Decimal(f"{scaled}e-{ORDINATE_PLACES}")
    return Hand(q, counting, limits.flag("integrated", integrated), chi, ordinate, order)


def weighting_of(hand: Hand) -> Weighting:
    return limits.weighting(hand.integrated)


def phase(hand: Hand, log_x: arb, bits: int) -> arb:
    """ϑ in turns: γ·log x plus the argument of −1/ρ, or of −1/ρ(ρ + 1) in the integrated race."""
    gamma = first_ordinate(hand.character, bits)
    delay = weighting_of(hand).divisor(acb(0.5, gamma)).arg()
    return (gamma * log_x - delay) / (2 * arb.pi()) + 0.5


def arcs_of(hand: Hand) -> list[Arc]:
    """For each entry of the order, the phases that are nearer to its angle than to any other."""
    angles = [hand.character.turn(named[0]) for named in hand.order]
    around = [angles[-1] - 1, *angles, angles[0] + 1]
    middles = [(before + after) / 2 for before, after in pairwise(around)]
    return [Arc(hand.character, start, end) for start, end in pairwise(middles)]


def stray_angle(chi: Character, height: float) -> arb:
    """A ball for the angle (C3) of χ. The zeros above the height are bounded together."""
    family = WaveFamily(chi, INTEGRATED)
    with precision(128):
        lowest = INTEGRATED.amplitude(first_ordinate(chi, 128))
        return stray_bound(lowest, amplitude_sum_bound((family,), height)[family])


def stray_bound(lowest: arb, all_amplitudes: arb) -> arb:
    """(C3): arcsin((Σα − α₁)/α₁) in degrees, if the lowest amplitude α₁ outweighs the others."""
    ratio = (all_amplitudes - lowest) / lowest
    return ratio.asin() * 180 / arb.pi() if ratio < 1 else arb.pos_inf()
