"""Linear forms Y = mean + Σ_a weight(a)·E(a) in the centred error terms E(a) of one modulus.

A form is known to the engine by its mean and by its coefficient A(χ) for each family of waves.
Its `weighting` says whether the E(a) are those of the raw race or of the integrated one.
"""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import acb, fmpq, fmpz_mat

from ..balls import precision
from ..characters import ZETA, Character, exponent, pair_angles, units, value_ball
from ..inputs import limits
from ..real_characters import real_characters
from ..runtime.errors import InputError
from ..weightings import RAW, Weighting
from .bessel.waves import WaveFamily, families_of
from .rounding.doubles import UNIT, absolute_value, rounded

MAX_FORMS = 4


def _rational(mean: object) -> int | Fraction:
    """A mean or a margin must be exact: arithmetic on a float would round it."""
    return mean if isinstance(mean, Fraction) else limits.integer("the mean of a form", mean)


@dataclass(frozen=True)
class Combination:
    """A form with a few whole-number weights, given as (residue, weight).

    The mean is taken as given, so it must have the `mean_factor` of the weighting in it.
    """

    modulus: int
    weights: tuple[tuple[int, int], ...]
    mean: int | Fraction = 0
    weighting: Weighting = RAW

    def __post_init__(self) -> None:
        # Python's own integers, since NumPy's can overflow and a float would be rounded.
        weights = tuple(
            (limits.residues(self.modulus, a)[0], limits.integer_in("a weight", w, -(10**9), 10**9))
            for a, w in self.weights
        )
        object.__setattr__(self, "weights", weights)
        object.__setattr__(self, "mean", _rational(self.mean))

    @property
    def support(self) -> tuple[WaveFamily, ...]:
        """The waves outside of which A(χ) is 0."""
        return families_of(self.modulus, self.weighting)

    def coefficient(self, chi: Character) -> acb:
        """A(χ) = Σ weight(a) χ(a). Equal values of χ are merged first, to cancel exactly."""
        first_with_value: dict[Fraction, int] = {}
        merged: Counter[int] = Counter()
        for a, weight in self.weights:
            merged[first_with_value.setdefault(chi.turn(a), a)] += weight
        return sum((weight * value_ball(chi, a) for a, weight in merged.items()), acb(0))

    def in_doubles(self) -> tuple[np.ndarray, float]:
        """A(χ) over the support, and its error in units of u: (n + 4)·Σ|weight|, for n weights."""
        roots, total = _roots_of_unity(exponent(self.modulus)), np.zeros(len(self.support), complex)
        for a, weight in self.weights:
            total += weight * roots[pair_angles(self.modulus, a)]
        return total, (len(self.weights) + 4) * sum(abs(weight) for _, weight in self.weights)


@lru_cache(maxsize=4)
def _roots_of_unity(order: int) -> np.ndarray:
    with precision(96):
        return rounded([acb(fmpq(2 * k, order)).exp_pi_i() for k in range(order)])


@dataclass(frozen=True)
class NonresiduesMinusResidues:
    """The average error term of the nonresidues minus that of the residues, times (ρ − 1)/ρ.

    Here ρ is the number of real characters. The form is minus the average of E over the squares,
    so A(χ) is −1 for a real character and 0 for any other.
    """

    modulus: int
    biased: bool
    margin: int | Fraction = 0  # in the units of this form
    weighting: Weighting = RAW

    def __post_init__(self) -> None:
        object.__setattr__(self, "margin", _rational(self.margin))

    @property
    def mean(self) -> int | Fraction:
        """−β(1) = ρ − 1, since 1 has as many square roots as there are real characters."""
        bias_size = len(real_characters(self.modulus))
        return bias_size * self.biased * self.weighting.mean_factor - self.margin

    @property
    def support(self) -> tuple[WaveFamily, ...]:
        return tuple(WaveFamily(chi, self.weighting) for chi in real_characters(self.modulus))

    def coefficient(self, chi: Character) -> acb:
        return acb(-1 if chi.is_real else 0)

    def in_doubles(self) -> tuple[np.ndarray, float]:
        return np.full(len(self.support), -1, complex), 0


@dataclass(frozen=True)
class PrimesMinusLi:
    """(π(x) − li(x))·log x/√x, less a margin. Its waves are those of the zeros of ζ."""

    margin: int | Fraction = 0
    weighting: Weighting = RAW
    modulus = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "margin", _rational(self.margin))

    @property
    def mean(self) -> int | Fraction:
        return -self.weighting.mean_factor - self.margin

    @property
    def support(self) -> tuple[WaveFamily, ...]:
        return (WaveFamily(ZETA, self.weighting),)

    def coefficient(self, chi: Character) -> acb:
        return acb(1)

    def in_doubles(self) -> tuple[np.ndarray, float]:
        return np.ones(1, complex), 0


Form = Combination | NonresiduesMinusResidues | PrimesMinusLi
Event = tuple[Form, ...]  # "all of these forms are positive"


def check_event(event: Event) -> None:
    """Refuse an event that docs/proofs/forms.md does not cover."""
    if not 1 <= len(event) <= MAX_FORMS:
        raise InputError(f"the engine takes from 1 to {MAX_FORMS} linear forms, not {len(event)}")
    if len({(form.modulus, type(form), form.weighting) for form in event}) > 1:
        raise InputError("the forms of one event must have the same modulus, kind and weighting")
    if isinstance(event[0], Combination):
        limits.modulus(event[0].modulus)
    elif isinstance(event[0], NonresiduesMinusResidues):
        limits.nonresidue_modulus(event[0].modulus, RAW)


def are_independent(event: Event) -> bool:
    """Whether no combination of the forms is constant. This is decided in whole numbers.

    The only relation among the centred error terms is that they sum to 0. So the rows of weights
    must be independent of each other and of a row of ones.
    """
    combinations = [form for form in event if isinstance(form, Combination)]
    if not combinations:  # two forms of any other kind differ by a constant
        return len(event) == 1
    rows: list[Counter[int]] = [Counter() for _ in combinations]
    for row, form in zip(rows, combinations, strict=True):
        for a, weight in form.weights:
            row[a] += weight
    named = set().union(*rows)
    one_other = [a for a in units(event[0].modulus) if a not in named][:1]  # all those are alike
    columns = [*named, *one_other]
    matrix = fmpz_mat([[row[a] for a in columns] for row in rows] + [[1] * len(columns)])
    return bool(matrix.rank() == len(rows) + 1)


def coefficients(event: Event) -> dict[WaveFamily, list[acb]]:
    """A(χ) of each form, at the current precision, for the families where not all are exactly 0."""
    check_event(event)
    table = {each: [form.coefficient(each.chi) for form in event] for each in event[0].support}
    return {each: row for each, row in table.items() if not all(a.is_zero() for a in row)}


@lru_cache(maxsize=64)
def coefficients_in_doubles(form: Form) -> tuple[np.ndarray, float]:
    """A(χ) over the support, and a bound for its error in units of u."""
    return form.in_doubles()


def has_no_atom(form: Form) -> bool:
    """Whether some A(χ) is certainly not 0. Then no one value has a positive chance."""
    values, error = coefficients_in_doubles(form)
    return bool(np.any(absolute_value(values.real, values.imag) > 2 * error * UNIT))
