"""The error that each ordinate is allowed, and whether a fit within that error shows anything."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..lzeros.table import ACCURACY
from .listings import Ordinate

MAX_SHARE_OF_GAP = 1 / 4  # that the interval of one entry may cover
MAX_CHANCE = 1e-3  # that a list of invented numbers would fit as well


class Coarseness(NamedTuple):
    """The entries whose precision is too low to confirm them, and a message that says why."""

    entries: np.ndarray  # a mask
    problems: list[str]  # at most one


def tolerances(ordinates: list[Ordinate], min_tolerance: float) -> np.ndarray:
    """One unit of the last digit, which allows for truncation as well as rounding."""
    units = np.array([z.unit for z in ordinates])
    # Up to 17 digits may be a printed double, which is only good to its own last bits.
    sizes = np.abs([z.value for z in ordinates])
    short = units >= 1e-17 * sizes
    # So may more digits, if all of them spell out doubles, as numpy.savetxt's do.
    all_doubles = all(_is_an_exact_double(ordinates[i]) for i in np.flatnonzero(~short))
    return np.maximum(units + np.where(short | all_doubles, 4e-16 * sizes, 0), min_tolerance)


def _is_an_exact_double(z: Ordinate) -> bool:
    return abs(Fraction(Decimal(z.text)) - Fraction(z.value)) <= z.unit * 0.5001


class Precision:
    """The intervals of a list's entries, beside the true zeros. Both are in ascending order."""

    def __init__(
        self, ordinates: list[Ordinate], min_tolerance: float, truth: np.ndarray, conductor: int
    ) -> None:
        self._ordinates, self._min_tolerance, self._truth = ordinates, min_tolerance, truth
        self._values = np.array([z.value for z in ordinates])
        self._gaps = mean_gaps(conductor, self._values)
        self.allowed = tolerances(ordinates, min_tolerance)
        self._restore_trailing_zeros()

    def coarseness(self, fitting: np.ndarray, candidates: int) -> Coarseness:
        """Which of the `fitting` entries fit too easily.

        `candidates` is the number of characters that the list could have passed as.
        """
        too_wide = fitting & self._is_too_wide()
        if too_wide.any():
            return Coarseness(too_wide, [self._describe_wide_entries(np.flatnonzero(too_wide))])
        chance = candidates * np.prod(np.minimum(self._shares_of_gap(), 1))
        if fitting.all() and chance > MAX_CHANCE:
            return Coarseness(fitting, [self._describe_chance(chance, candidates)])
        return Coarseness(too_wide, [])

    def _restore_trailing_zeros(self) -> None:
        """Many programs print 34.200000 as 34.2, so a short entry may be as good as the next."""
        for i in np.flatnonzero(self._is_too_wide()):
            neighbours = [j for j in (i - 1, i + 1) if 0 <= j < len(self._values)]
            if not neighbours or _states_its_error(self._ordinates[i]):
                continue
            narrower = min(self.allowed[neighbours].max(), self.allowed[i])
            if _count_within(self._truth, self._values[i], narrower):
                self.allowed[i] = narrower

    def _shares_of_gap(self) -> np.ndarray:
        """For each entry, about the chance that an invented one would have a zero in reach."""
        return 2 * self.allowed / self._gaps

    def _is_too_wide(self) -> np.ndarray:
        holds_several = _count_within(self._truth, self._values, self.allowed) > 1
        return holds_several | (self._shares_of_gap() > MAX_SHARE_OF_GAP)

    def _describe_wide_entries(self, wide: np.ndarray) -> str:
        first = wide[0]
        z = self._ordinates[first]
        if _count_within(self._truth, z.value, self.allowed[first]) > 1:
            effect = "more than one zero fits it"
        else:
            effect = f"zeros there are only about {self._gaps[first]:.2g} apart"
        problem = (
            f"line {z.line}: {z.text} is too coarse to tell one zero from the next: "
            f"{self._describe_source(first)}, and {effect}"
        )
        if len(wide) > 1:
            problem += f"; the same goes for {len(wide) - 1:,} more"
        return problem

    def _describe_chance(self, chance: float, candidates: int) -> str:
        widest = int(np.argmax(self.allowed))
        how_often = f"one time in {1 / chance:.0f}" if chance < 0.5 else "most of the time"
        remedy = "give more zeros or more precision"
        if candidates > 1:
            remedy += ", or name the character"
        return (
            f"the list is too short and too coarse: invented numbers would fit {how_often} "
            f"(line {self._ordinates[widest].line}: {self._describe_source(widest)}); {remedy}"
        )

    def _describe_source(self, i: int) -> str:
        z = self._ordinates[i]
        if self._min_tolerance >= self.allowed[i]:
            source = "the tolerance"
        elif _states_its_error(z):
            source = "its radius or stated precision"
        else:
            source = "its last digit"
        return f"{source} allows an error of {self.allowed[i]:.3g}"


def mean_gaps(conductor: np.ndarray | int, values: np.ndarray) -> np.ndarray:
    """2π/log(qt/2π), kept finite and positive near the real axis."""
    scaled_heights = conductor * np.maximum(np.abs(values), 1) / (2 * np.pi)
    return 2 * np.pi / np.log(np.maximum(scaled_heights, np.e))


def _count_within(
    truth: np.ndarray, values: np.ndarray | float, allowed: np.ndarray | float
) -> np.ndarray:
    reach = allowed + ACCURACY
    up_to_top = np.searchsorted(truth, values + reach, side="right")
    return np.asarray(up_to_top - np.searchsorted(truth, values - reach))


def _states_its_error(z: Ordinate) -> bool:
    """Whether a radius, a precision mark or a type of float, and not its digits, sets its unit."""
    last_place = min(int(Decimal(z.text).as_tuple().exponent), 0)
    return bool(z.unit > 1.001 * 10.0**last_place)
