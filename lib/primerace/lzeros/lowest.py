"""The lowest zero of a modulus or of a character, proven to be so, to any precision."""

import math
from fractions import Fraction
from functools import lru_cache

from flint import arb

from ..balls import plus_minus, precision
from ..characters import Character, characters
from ..runtime.errors import CheckFailed
from .counting import count_zeros
from .enclosing import FREE_DIGITS, enclosed_zeros
from .refining import refined, sign_changes_within
from .search import find_zeros
from .store import first_zeros

LEAST_GAP = Fraction(2, 10**FREE_DIGITS)  # two enclosed ordinates further apart are in order


@lru_cache(maxsize=32)
def lowest_character(q: int) -> Character:
    """The character mod q that has the lowest positive ordinate.

    Every zero of every character up to just above it is enclosed, and their number is proven.
    """
    (estimate,), _ = first_zeros(q, 1).lowest(1)
    lists = enclosed_zeros(characters(q), _just_above(estimate), FREE_DIGITS)
    found = sorted((Fraction(gamma), chi) for chi, gammas in lists.items() for gamma in gammas)
    if not found or (len(found) > 1 and found[1][0] - found[0][0] <= LEAST_GAP):
        raise CheckFailed(f"could not tell which zero mod {q} is the lowest")
    return found[0][1]


@lru_cache(maxsize=32)
def first_ordinate(chi: Character, bits: int) -> arb:
    """A ball for the lowest positive ordinate of χ, of radius below 2^−bits."""
    rough, height = _only_zero_below(chi)
    places = max(math.ceil(bits * 0.302) + 1, FREE_DIGITS)
    gamma = refined(chi, rough, places + 2)
    with precision(bits + 96):
        centre, radius = arb(str(gamma)), arb(10) ** -places
        found = centre + plus_minus(radius)
        if not (0 < found < height and sign_changes_within(chi, centre, radius)):
            raise CheckFailed(f"could not prove the first zero of {chi.label} to {places} places")
        return found


@lru_cache(maxsize=32)
def _only_zero_below(chi: Character) -> tuple[float, float]:
    """An estimate of the first ordinate, and a height below which the proven count is 1."""
    height = 4.0
    while len(estimates := find_zeros([chi], height)[chi]) < 2:
        height *= 2
    between = float(estimates[0] + estimates[1]) / 2
    if count_zeros([chi], between)[chi] != 1:
        raise CheckFailed(f"could not separate the first two zeros of {chi.label}")
    return float(estimates[0]), between


def _just_above(estimate: float) -> float:
    return math.ceil(64 * estimate + 0.5) / 64
