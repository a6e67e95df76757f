"""Bounds as text, rounded outward so that what is printed is still a bound.

A `form` is a format such as ".3e", ".2f" or ".1%". The arithmetic is in fractions, so it is exact,
and no decimal context bears on it.
"""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from flint import arb

from .balls import fraction

Number: TypeAlias = float | Fraction | Decimal | arb


def round_up(bound: Number, form: str) -> str:
    """The least number of this `form` that is at least `bound`, or the whole of its ball."""
    return _text(_ends(bound)[1], form, math.ceil)


def round_down(bound: Number, form: str) -> str:
    """The greatest number of this `form` that is at most `bound`, or the whole of its ball."""
    return _text(_ends(bound)[0], form, math.floor)


def plus_minus(centre: Number, radius: Number, form: str) -> str:
    """`centre` ± `radius` in this `form`, with the radius widened by the rounding of the centre."""
    (low, high), reach = (Fraction(end) for end in _ends(centre)), Fraction(_ends(radius)[1])
    text = _text((low + high) / 2, form, round)
    shown = Fraction(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    return f"{text} ± {round_up(max(high - shown, shown - low) + reach, form)}"


def percent(share: arb | float) -> str:
    """As 19.3% if every point of the ball rounds to that, and otherwise as 8.3% ± 0.1%."""
    ball = arb(share)
    middle, radius = 1000 * fraction(ball.mid()), 1000 * fraction(ball.rad())
    text = plus_minus(ball, 0, ".1%")
    return text if 2 * (abs(middle - round(middle)) + radius) > 1 else text.partition(" ")[0]


def _ends(x: Number) -> tuple[Fraction | float, Fraction | float]:
    """Fractions, unless x is not finite."""
    if isinstance(x, arb):
        if not x.is_finite():
            return -math.inf, math.inf
        middle, radius = fraction(x.mid()), fraction(x.rad())
        return middle - radius, middle + radius
    try:
        return Fraction(x), Fraction(x)
    except (OverflowError, ValueError):
        return float(x), float(x)


def _text(x: Fraction | float, form: str, to_whole: Callable[[Fraction], int]) -> str:
    if not (match := re.fullmatch(r"\.(\d+)([ef%])", form)):
        raise ValueError(f"a form is like '.3e', '.2f' or '.1%', not {form!r}")
    if isinstance(x, float):
        return format(x, form)
    places, kind, power = int(match[1]), match[2], 0
    if kind == "e" and x:
        power = len(str(abs(x.numerator))) - len(str(x.denominator))
        power -= abs(x) < Fraction(10) ** power
    whole = to_whole(x * Fraction(10) ** (places - power + 2 * (kind == "%")))
    if kind == "e" and abs(whole) == 10 ** (places + 1):  # 9.99… has become 10
        whole, power = whole // 10, power + 1
    return f"{Decimal(f'{whole}e-{places}'):f}" + {"e": f"e{power:+03}", "f": "", "%": "%"}[kind]
