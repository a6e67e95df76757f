"""Numbers as people type them, and as other libraries hand them over, made exact."""

import numbers
import re
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from ..runtime.errors import InputError

DECIMAL = r"[+-]?(?:\d{1,40}\.?\d{0,40}|\.\d{1,40})"
MOST_PLACES = 20_000  # the exact value of a `Decimal` with a larger exponent could fill the memory


def brief(value: object) -> str:
    """A value as an error message quotes it."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of 39 digits or more"
    if isinstance(value, Fraction):
        return f"{decimal_context(17).divide(value.numerator, value.denominator):g}"
    return repr(value)[:60]


def decimal_context(digits: int) -> Context:
    """For arithmetic with `Decimal`s, whose operators would obey the caller's context."""
    return Context(digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, clamp=0, traps=[])


def built_in(value: object) -> Any:
    """A `Decimal` or an exact number of FLINT's as an int or a `Fraction`; else unchanged."""
    if isinstance(value, Decimal):
        if not value.is_finite():
            return float("nan") if value.is_nan() else float(value)
        if value and abs(value.adjusted()) > MOST_PLACES:
            raise InputError(
                f"the exponent of a number must be between -{MOST_PLACES:,} and {MOST_PLACES:,}, "
                f"not {value.adjusted():,}"
            )
        value = Fraction(value or 0)
    elif isinstance(value, fmpz | fmpq):
        value = Fraction(int(value.numerator), int(value.denominator))
    return int(value) if isinstance(value, Fraction) and value.denominator == 1 else value


def exact_number(name: str, value: object) -> Fraction:
    """Text as it is written, and a float as it prints."""
    value = built_in(value)
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        raise InputError(f"{name} must be a number, not {brief(value)}")
    if isinstance(value, int | Fraction):
        return Fraction(value)
    return parse_exactly(name, str(value))


def parse_number(name: str, text: str) -> int | float:
    """As `parse_exactly`, but a number that is not whole comes back as a double."""
    value = parse_exactly(name, text)
    return int(value) if value.denominator == 1 or abs(value) > 10**300 else float(value)


def parse_exactly(name: str, text: str) -> Fraction:
    """Read 0.5, 1/2, 1e10, 10^10, 10**10, 3*10^9, 1,000 or 10_000."""
    plain = tidied(text)
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", plain):
        plain = plain.replace(",", "")
    if power := re.fullmatch(rf"(?:({DECIMAL})\*)?([1-9]\d{{0,8}})\^(-?\d{{1,4}})", plain):
        return Fraction(power[1] or 1) * Fraction(power[2]) ** int(power[3])
    if re.fullmatch(rf"{DECIMAL}([eE][+-]?\d{{1,4}})?|[+-]?\d{{1,40}}/[1-9]\d{{0,39}}", plain):
        return Fraction(plain)
    raise InputError(f"{name} must be a number such as 250, 1/2, 1e10 or 10^10, not {brief(text)}")


def tidied(text: str) -> str:
    """A number with one spelling for the minus sign and for a power, and with no underscores."""
    return text.strip().replace("_", "").replace("−", "-").replace("**", "^")


def parse_residue(text: str) -> int | float:
    """A class. One that is written as a progression, or as a list, is shown its right form."""
    compact = text.replace(" ", "")
    if progression := re.fullmatch(r"\d+\*?[kmn](?:\+|(?=[-−]))([-−]?\d+)", compact):
        raise InputError(f"give the remainder alone: {progression[1]}, not {compact}")
    is_list = re.fullmatch(r"[-−]?\d+(,[-−]?\d+)+", compact)
    if is_list and not re.fullmatch(r"\d{1,3}(,\d{3}){2,}", compact):  # 3,501 may be two classes
        raise InputError(
            f"put spaces between classes, as in {compact.replace(',', ' ')}; a team, where one "
            f"is allowed, is written {compact.replace(',', '+')}"
        )
    return parse_number("a residue", text)


def parse_team(text: str) -> list[int | float]:
    """Classes joined by plus signs, such as 3+5, -1+1 or +1."""
    if re.match(r"\s*\d+\*?[kmn]", text):
        return [parse_residue(text)]
    return [parse_residue(part) for part in re.split(r"(?<=[\d\s])\+", text.strip())]


def parse_weights(text: str) -> list[tuple[int | float, str]]:
    """Each class and the text of its weight, from such as 2:5,6:1,1:-6. A lone class has 1."""
    if text.strip() and not re.search("[:,]", text):
        return [(parse_residue(text), "1")]
    terms = [term.split(":") for term in text.split(",")]
    if not all(len(term) == 2 and all(map(str.strip, term)) for term in terms):
        raise InputError(
            f"write the weights as CLASS:WEIGHT with commas between, such as 2:5,6:1/3,1:-6, "
            f"not {brief(text.strip())}"
        )
    return [(parse_residue(a), weight) for a, weight in terms]


def parse_span(name: str, text: str) -> tuple[int | float, int | float]:
    """The ends of a span such as 100-110, 1e5–100010 or 100..110. One number is both its ends."""
    span = re.fullmatch(r"(.*\d\s*)(?:[-–−]|\.\.)(.+)", text)
    first, last = span.groups() if span else (text, text)
    return parse_number(name, first), parse_number(name, last)
