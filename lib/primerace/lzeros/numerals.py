"""An ordinate as somebody wrote it: its value, its precision, and the line it stood on."""

import re
from decimal import Decimal
from typing import NamedTuple

from ..errors import InputError

NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
WHOLE = re.compile(r"[+-]?\d{1,12}\.?", re.ASCII)
MAX_LENGTH = 1100


class Ordinate(NamedTuple):
    text: str
    value: float
    unit: float  # of the last digit written
    line: int


def is_fraction(text: str) -> bool:
    return bool(NUMBER.fullmatch(text)) and not WHOLE.fullmatch(text)


def ordinate(text: str, line: int) -> Ordinate:
    if len(text) > MAX_LENGTH or not NUMBER.fullmatch(text):
        raise InputError(f"line {line}: {text[:40]!r} is not a number")
    last_place = int(Decimal(text).as_tuple().exponent)
    return Ordinate(text, float(text), 10.0 ** max(min(last_place, 0), -300), line)
