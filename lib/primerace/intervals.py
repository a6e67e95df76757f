"""Arithmetic and order for a number that is known only to lie between two decimals."""

import math
import numbers
import operator
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from itertools import product, starmap
from typing import Any

from .inputs.numerals import built_in, decimal_context
from .runtime.errors import InputError

SPARE_DIGITS = 20  # that a quotient gets, beyond those of the longer operand
Ends = tuple[Fraction, Fraction]


class Enclosed:
    """What `Interval` and `Density` share."""

    lower: Decimal
    upper: Decimal

    @property
    def width(self) -> Fraction:
        """The upper end less the lower."""
        return Fraction(self.upper) - Fraction(self.lower)

    def __float__(self) -> float:
        return float((Fraction(self.lower) + Fraction(self.upper)) / 2)

    def __contains__(self, x: Decimal | Fraction | float | str) -> bool:
        return Fraction(self.lower) <= Fraction(built_in(x)) <= Fraction(self.upper)

    def __add__(self, other: object) -> "Interval":
        return _combined(operator.add, self, other)

    def __sub__(self, other: object) -> "Interval":
        return _combined(operator.sub, self, other)

    def __mul__(self, other: object) -> "Interval":
        return _combined(operator.mul, self, other)

    def __truediv__(self, other: object) -> "Interval":
        return _combined(operator.truediv, self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: object) -> "Interval":
        return _combined(operator.sub, other, self)

    def __rtruediv__(self, other: object) -> "Interval":
        return _combined(operator.truediv, other, self)

    def __neg__(self) -> "Interval":
        return self * -1

    def __abs__(self) -> "Interval":
        sizes = self.lower.copy_abs(), self.upper.copy_abs()
        return Interval(Decimal(0) if 0 in self else min(sizes), max(sizes))

    def __lt__(self, other: object) -> bool:
        return self._compared(operator.lt, "<", other)

    def __le__(self, other: object) -> bool:
        return self._compared(operator.le, "<=", other)

    def __gt__(self, other: object) -> bool:
        return self._compared(operator.gt, ">", other)

    def __ge__(self, other: object) -> bool:
        return self._compared(operator.ge, ">=", other)

    def _ends(self) -> Ends:
        return Fraction(self.lower), Fraction(self.upper)

    def _is_same_number(self, other: object) -> bool:
        return other is self

    def _compared(self, holds: Callable[[Any, Any], bool], sign: str, other: object) -> bool:
        if self._is_same_number(other):
            return holds(0, 0)
        if (others := _ends_of(other)) is None:
            return NotImplemented
        verdicts = set(starmap(holds, product(self._ends(), others)))
        if len(verdicts) > 1:
            ours, theirs = (_bracketed(x) if isinstance(x, Enclosed) else x for x in (self, other))
            raise InputError(
                f"cannot decide whether {ours} {sign} {theirs}, since they overlap; more digits "
                "will decide it, unless the two are equal"
            )
        return verdicts.pop()


@dataclass(frozen=True, repr=False)
class Interval(Enclosed):
    """Two decimals that a number is proven to lie between, as from arithmetic on a `Density`.

    The operators +, −, * and / take numbers and other intervals, and round outward. A comparison
    such as < gives what is true of the whole interval, and raises `InputError` if that does not
    decide it. `float(interval)` is the midpoint, and ``number in interval`` tests a number.

    Attributes
    ----------
    lower, upper : Decimal
        The ends.

    Examples
    --------
    >>> behind = 1 - race(4, 3, 1, digits=6)
    >>> "0.004072077" in behind, behind < 0.005
    (True, True)
    """

    lower: Decimal
    upper: Decimal

    def __repr__(self) -> str:
        return _bracketed(self)


def _bracketed(x: Enclosed) -> str:
    return f"[{x.lower:f}, {x.upper:f}]"


def _ends_of(x: object) -> tuple[Any, Any] | None:
    """Fractions, or else infinity or NaN twice. A float stands for its exact value."""
    if isinstance(x, Enclosed):
        return x._ends()
    if isinstance(number := built_in(x), numbers.Rational):
        number = Fraction(int(number.numerator), int(number.denominator))
    elif isinstance(number, numbers.Real):
        number = Fraction(float(number)) if math.isfinite(number) else float(number)
    else:
        return None
    return number, number


def _combined(operation: Callable[[Any, Any], Any], first: object, second: object) -> Interval:
    """Each of the four operations is monotone in each operand, so its extremes are at the ends."""
    left, right = _ends_of(first), _ends_of(second)
    if left is None or right is None:
        return NotImplemented
    if not all(isinstance(end, Fraction) for end in left + right):
        raise InputError("an interval can be combined only with a finite number")
    if operation is operator.truediv and right[0] <= 0 <= right[1]:
        raise ZeroDivisionError("the divisor may be 0")
    values = list(starmap(operation, product(left, right)))
    enclosed = [x for x in (first, second) if isinstance(x, Enclosed)]
    digits = SPARE_DIGITS + max(len(x.upper.as_tuple().digits) for x in enclosed)
    return Interval(
        _rounded(min(values), digits, ROUND_FLOOR), _rounded(max(values), digits, ROUND_CEILING)
    )


def _rounded(x: Fraction, digits: int, direction: str) -> Decimal:
    context = decimal_context(digits)
    context.rounding = direction
    return context.divide(x.numerator, x.denominator)
