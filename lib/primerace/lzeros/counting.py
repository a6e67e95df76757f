"""Proven zero counts, by the argument principle in ball arithmetic (docs/proofs/zeros.md).

The number of zeros with 0 < γ < T is (θ(T) + arg L(1/2 + iT) − arg L(1/2))/π. Each argument is
followed along a horizontal segment from σ = 5/4, on which one Taylor polynomial encloses L.
Nothing here assumes GRH: zeros off the critical line would be counted too.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import acb, acb_poly, arb

from ..balls import ball, plus_minus, precision
from ..characters import Character
from ..lfunctions.hurwitz import taylor_series
from ..runtime.errors import CheckFailed

# The segment is CENTRE ± REACH. Both are dyadic, and so are the ends of its halves.
CENTRE, REACH = 7 / 8, 3 / 8


def count_zeros(
    chis: Sequence[Character],
    height: float | Fraction,
    bottom: dict[Character, arb] | None = None,
) -> dict[Character, int]:
    """Count the nontrivial zeros with 0 < γ < height, with multiplicity, by the argument principle.

    The counts are proven in ball arithmetic, and need no hypothesis. The height is taken exactly,
    and a zero too near it raises `CheckFailed`. `bottom` keeps arg L(1/2), which is half the work,
    for counts at other heights.
    """
    counts: dict[Character, int] = {}
    bottom = {} if bottom is None else bottom
    top: dict[Character, arb] = {}
    exact = height if isinstance(height, Fraction) else Fraction(float(height))
    for chi in chis:
        if chi.order == 1:
            counts[chi] = _count_of_zeta(exact)
    enough = 16 + math.ceil(math.log2(max((c.conductor for c in chis), default=1) * (exact + 2)))
    # More terms are needed only when a zero lies very near an end.
    for terms in (enough, enough + 8, 80, 200):
        left = [chi for chi in chis if chi not in counts]
        with precision(terms + 48):
            for arguments, end in ((bottom, Fraction(0)), (top, exact)):
                vague = [c for c in left if c not in arguments or not arguments[c].rad() < 0.5]
                arguments |= _arguments(vague, end, terms)
            for chi in left:
                half_turns = (theta(chi, ball(exact)) + top[chi] - bottom[chi]) / arb.pi()
                if half_turns.is_finite() and (count := half_turns.unique_fmpz()) is not None:
                    counts[chi] = int(count)
        if len(counts) == len(set(chis)):
            return {chi: counts[chi] for chi in chis}
    stuck = next(chi for chi in chis if chi not in counts)
    raise CheckFailed(
        f"cannot count the zeros of {stuck.label}: one lies at height 0 or {float(height)}"
    )


def _count_of_zeta(height: Fraction) -> int:
    """Arb proves this by Turing's method."""
    with precision(256):
        if (count := ball(height).zeta_nzeros().unique_fmpz()) is None:
            raise CheckFailed(f"cannot count the zeros of ζ: one lies at height {float(height)}")
    return int(count)


def theta(chi: Character, t: arb) -> arb:
    """The argument of the gamma factor at 1/2 + it, continued from t = 0."""
    log_gamma = acb(0.25 + chi.parity / 2, t / 2).lgamma()
    return log_gamma.imag + t / 2 * (chi.conductor / arb.pi()).log()


def taylor_remainder_bound(conductor: int, height: float | arb, terms: int) -> arb:
    """(Z1): K Taylor terms miss L by at most 16f(t + 2)/2^K, on the segment at height t."""
    return 16 * conductor * (abs(arb(height)) + 2) / arb(2) ** terms


def _arguments(chis: Sequence[Character], height: Fraction, terms: int) -> dict[Character, arb]:
    """arg L(1/2 + i·height), continued from σ = +∞; NaN where it could not be followed."""
    # Near s = 1, taking the pole out of each Hurwitz series costs three bits a term.
    with precision(terms * (3 if height < 2 else 1) + 48):
        polynomials = taylor_series(chis, acb(CENTRE, ball(height)), terms)
    arguments = {}
    for chi, polynomial in polynomials.items():
        error = plus_minus(taylor_remainder_bound(chi.conductor, ball(height), terms))
        enclosure = polynomial + acb(error, error)
        # At σ = 5/4 the continued argument is below log ζ(5/4) < π: it is the principal one.
        start = enclosure(acb(REACH)).arg()
        arguments[chi] = start + _change_of_argument(
            enclosure, arb(REACH), arb(-REACH), depth=terms
        )
    return arguments


def _change_of_argument(enclosure: acb_poly, start: arb, end: arb, depth: int) -> arb:
    """The change of argument from start to end, halving until each piece stays clear of 0."""
    if enclosure(acb(start.union(end))).abs_lower() > 0:
        return (enclosure(acb(end)) / enclosure(acb(start))).arg()
    if depth == 0:
        return arb.nan()
    middle = ((start + end) / 2).mid()
    first = _change_of_argument(enclosure, start, middle, depth - 1)
    return (
        first + _change_of_argument(enclosure, middle, end, depth - 1)
        if first.is_finite()
        else first
    )
