"""A point x of a race: any number that can be typed, or a power such as e^33.4 or 10^92.29."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from ..balls import ball, precision
from .numerals import DECIMAL, exact_number, tidied

_EXPONENT = r"[+-]?(?:\d{1,5}(?:\.\d{0,40})?|\.\d{1,40})"
_POWER = re.compile(
    rf"(?:(?P<factor>{DECIMAL})\*)?(?:(?P<base>e|10)\^|exp(?=\())(\()?(?P<exponent>{_EXPONENT})(?(3)\))"
)


@dataclass(frozen=True)
class Point:
    """factor × base^exponent, for the base e or 10. Any power that is not 1 is irrational."""

    factor: Fraction
    exponent: Fraction = Fraction(0)
    base: str = "e"

    def log(self) -> arb:
        """Its logarithm, at FLINT's current precision."""
        return ball(self.factor).log() + self._log_of_power()

    def rounded_down(self) -> Fraction:
        """Itself if it is rational, and otherwise its whole part, which is proven."""
        if not (self.exponent and self.factor):
            return self.factor
        bits = 64 + 4 * math.ceil(abs(self.exponent))
        while True:  # an irrational number is no integer, so some precision decides
            with precision(bits):
                whole = (ball(self.factor) * self._log_of_power().exp()).floor().unique_fmpz()
            if whole is not None:
                return Fraction(int(whole))
            bits *= 2

    def _log_of_power(self) -> arb:
        return ball(self.exponent) * (1 if self.base == "e" else arb(10).log())


def read_point(name: str, value: object) -> Point:
    """As `exact_number`, and also e^33.4, exp(33.4), 2*e^10 or 10^92.29."""
    if isinstance(value, Point):
        return value
    power = _POWER.fullmatch(tidied(value).replace(" ", "")) if isinstance(value, str) else None
    if not power:
        return Point(exact_number(name, value))
    factor, exponent = Fraction(power["factor"] or 1), Fraction(power["exponent"])
    if power["base"] == "10" and exponent.denominator == 1:
        return Point(factor * Fraction(10) ** int(exponent))
    return Point(factor, exponent, power["base"] or "e")
