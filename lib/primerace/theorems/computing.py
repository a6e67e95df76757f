"""The rows of the theorems' tables that no one command makes."""

from collections.abc import Iterable
from fractions import Fraction

from flint import arb

from ..balls import fraction
from ..certified.bounded import amplitude_over_handicap
from ..certified.clock_phase import clock_hand, stray_angle
from ..certified.cores import ratios_not_dismissed
from ..certified.explicit.stray import stray_from
from ..certified.result import round_outward
from ..outward import round_up
from ..searches import nonresidue_crossings

Rows = list[dict[str, str]]
MODULI = range(3, 201)
HEIGHT_FOR_ANGLES = 128  # narrows each angle to less than a thousandth of a degree
STRAY_FROM = 1000


def _ends(ball: arb) -> dict[str, str]:
    middle, radius = fraction(ball.mid()), fraction(ball.rad())
    lower, upper = round_outward(middle - radius, middle + radius, 4)
    return {"lower": f"{lower:f}", "upper": f"{upper:f}"}


def ratios() -> Rows:
    return [{"q": str(q)} | _ends(amplitude_over_handicap(q)) for q in MODULI]


def angles() -> Rows:
    hands = (clock_hand(q, integrated=True) for q in (11, 13, 17, 19, 23))
    return [
        {"character": hand.character.label, "ordinate": str(hand.ordinate)}
        | _ends(stray_angle(hand.character, HEIGHT_FOR_ANGLES))
        | {"greatest_stray": str(hand.greatest_stray)}
        for hand in hands
    ]


def cores() -> Rows:
    return [{"core": str(q)} | _ends(ratio) for q, ratio in ratios_not_dismissed().items()]


def settled_moduli() -> Rows:
    return settled(q for q in MODULI if amplitude_over_handicap(q) < 1)


def settled(moduli: Iterable[int]) -> Rows:
    """The race of the nonresidues, to the end."""
    rows = []
    for q in moduli:
        end = nonresidue_crossings(q, to="inf", integrated=True).for_ever
        last = end.underdog_last
        row = {"q": q, "ahead_after": end.ahead_after}
        row |= {"last_lead_lower": last and last.lower, "last_lead_upper": last and last.upper}
        row |= {"searched_to": end.searched_to, "needs_zeta": "yes" if end.needs_zeta else "no"}
        rows.append({key: "" if value is None else str(value) for key, value in row.items()})
    return rows


def stray() -> Rows:
    hand = clock_hand(11, integrated=True)
    limit = Fraction(hand.greatest_stray or 0)
    greatest, log_x = stray_from(hand.character, STRAY_FROM, limit)
    row = {"character": hand.character.label, "from": str(STRAY_FROM)}
    row |= {"limit": str(hand.greatest_stray), "searched_to_log_x": str(log_x)}
    return [row | {"greatest_in_search": round_up(greatest, ".1f")}]
