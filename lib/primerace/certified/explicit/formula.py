"""The explicit formula of each character, in doubles, with a bound for all that it leaves out.

A combination Σ c_a·E(x; q, a) with Σ c_a = 0 is Re Σ A(χ)·V(χ), to within Σ |A(χ)|·b(χ). Here
A(χ) = Σ c_a·χ̄(a), and V and b are the `values` and the `radii` of a `Formula`.
"""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from flint import arb, fmpz

from ...balls import precision
from ...characters import Character, units
from ...inputs import limits
from ...lzeros.enclosing import FREE_DIGITS, enclosed_zeros
from ...phases import BITS, Frequencies, root_of_unity
from ...runtime.errors import CheckFailed
from ...runtime.threads import cached_property
from ...sums import power_sums
from ...weightings import RAW
from ..rounding.doubles import float_above, nearest_double, sum_above
from . import bounds
from .bounds import COUNTED_TO, TERMS, Size
from .counted import below_anchor, powers_by_class

UNIT_OF_L = 2**40  # log x is given as a whole number of these parts
LEAST_L, GREATEST_L, GREATEST_VALUE = 9, 2**15, 1000
AT_HALF = [arb(2**j) for j in range(TERMS + 1)]  # the moments of s = 1/2
BLOCK = 2**16  # zeros × points at a time
USUAL_HEIGHT, USUAL_CONDUCTORS = 3000, 99  # mod 11; a few seconds of work


def chosen_height(chis: Sequence[Character], given: object) -> float:
    """The zeros cost about the square of the height, times the sum of the conductors."""
    conductors = [chi.conductor for chi in chis]
    usual = round(USUAL_HEIGHT * min(math.sqrt(USUAL_CONDUCTORS / sum(conductors)), 1))
    return limits.formula_height(conductors, usual if given is None else given)


class Formula:
    """For some characters of one modulus, with their conjugates, and their zeros below a height."""

    def __init__(self, chis: Sequence[Character], counting: str, height: float) -> None:
        self.chis, self.counting, self.modulus = chis, counting, chis[0].modulus
        lists = enclosed_zeros(chis, height, FREE_DIGITS)
        self._zeros = {chi: _Zeros(lists[chi], TERMS if counting == "pi" else 1) for chi in chis}
        self._sizes = sizes({power(chi, k) for chi in chis for k in (1, 2, 3)})

    def values(self, steps: np.ndarray, are_counted: bool) -> np.ndarray:
        """V at L = steps/UNIT_OF_L, with a row for each point and a column for each character."""
        top = COUNTED_TO if are_counted else GREATEST_L
        if not LEAST_L * UNIT_OF_L <= steps.min() <= steps.max() <= top * UNIT_OF_L:
            raise CheckFailed("the explicit formula is asked for outside its range")
        inverse = UNIT_OF_L / steps
        values = np.column_stack([-2 * self._zeros[chi].sum(steps, inverse) for chi in self.chis])
        if self.counting != "psi" and are_counted:
            values += self._counted(steps) @ self._table
        elif self.counting != "psi":  # the squares' pole is half a zero at 1/2
            pole = np.polyval(coefficients(np.zeros(1), self._terms)[::-1, 0].real, inverse) / 2
            values -= np.outer(pole, [chi.is_real for chi in self.chis])
        if not np.all(abs(values) < GREATEST_VALUE):
            raise CheckFailed("the explicit formula has a value too large for its rounding bound")
        return values

    def radii(self, log_x: arb, are_counted: bool) -> np.ndarray:
        """b for each character. It holds at any greater L too."""
        with precision(64):
            return np.array([float_above(self._radius(c, log_x, are_counted)) for c in self.chis])

    def bends(self, step: arb, are_counted: bool) -> np.ndarray:
        """(E9) for each character."""
        with precision(64):
            counts = (sum(self._zeros[c].count for c in (chi, chi.conjugate)) for chi in self.chis)
            return np.array([float_above(bounds.bend_bound(n, step, are_counted)) for n in counts])

    def _radius(self, chi: Character, log_x: arb, are_counted: bool) -> arb:
        above, below = self._zeros[chi], self._zeros[chi.conjugate]
        moments = [a + b for a, b in zip(above.moments, below.moments, strict=True)]
        high_zeros = self._sizes[chi].all_zeros - above.weight - below.weight
        radius = bounds.rounding_bound(moments, log_x)
        radius += lower_order_bound(chi, self._sizes, self.counting, log_x, are_counted)
        if self.counting != "pi":
            return radius + high_zeros
        radius += bounds.series_bound(moments, log_x) + high_zeros * half_bound(log_x)
        return radius + (chi.is_real and not are_counted) * bounds.series_bound(AT_HALF, log_x) / 2

    def _counted(self, steps: np.ndarray) -> np.ndarray:
        """What the primes below the anchor and the powers add, by point and by unit."""
        with precision(96):
            logs = [arb(step) / UNIT_OF_L for step in steps.tolist()]
            x = np.array([nearest_double(log.exp()) for log in logs])
            scale = np.array([nearest_double(normaliser(log, self.counting)) for log in logs])
        top = 2 ** int(1.001 * x.max()).bit_length()  # so that nearby points share a list
        ramps = powers_by_class(self.modulus, min(top, 12 * 10**15), self.counting)
        sums = -np.column_stack([ramp(x) for ramp in ramps])
        if self.counting == "pi":
            alpha, beta = below_anchor(self.modulus)
            sums += np.outer(x, alpha) - beta
        return sums * scale[:, None]

    @property
    def _terms(self) -> int:
        return TERMS if self.counting == "pi" else 1

    @cached_property
    def _table(self) -> np.ndarray:
        return character_table(self.chis)


class _Zeros:
    """The listed zeros of one character, above the real axis."""

    def __init__(self, ordinates: Sequence[Decimal], terms: int) -> None:
        gammas, self.count = np.array(list(map(float, ordinates))), len(ordinates)
        self._coefficients = coefficients(gammas, terms)
        powers = np.ones(self.count)
        with precision(BITS):
            balls = [arb(str(gamma)) for gamma in ordinates]
            self._frequencies = Frequencies([g / (2 * arb.pi() * UNIT_OF_L) for g in balls])
            error = arb(0, 1) / 10**FREE_DIGITS
            self.weight = sum((RAW.weight(gamma + error) for gamma in balls), arb(0))
            self.moments = []  # at least Σ |ρ|^−j
            for _ in range(TERMS + 2):
                self.moments.append(arb(sum_above(powers.sum(), self.count)))
                powers *= np.sqrt(RAW.weight(gammas))

    def sum(self, steps: np.ndarray, inverse: np.ndarray) -> np.ndarray:
        """Σ x^(iγ)·Σ_j c_j(ρ)/L^j, where `inverse` is 1/L."""
        size = max(BLOCK // max(self.count, 1), 8)
        parts = (steps[k : k + size] for k in range(0, len(steps), size))
        by_power = np.hstack([self._coefficients @ self._frequencies.phases(p) for p in parts])
        return np.polyval(by_power[::-1], inverse)


def coefficients(gammas: np.ndarray, terms: int) -> np.ndarray:
    """(E6): c_j = j!·(ρ^(−j−1) − (ρ + 1)^(−j−1)), a row for each j, and with no cancellation."""
    first, second = (
        np.column_stack(
            [real / (real * real + gammas * gammas), -gammas / (real * real + gammas * gammas)]
        ).view(complex)[:, 0]
        for real in (0.5, 1.5)
    )
    rows, difference, power_of_first = [], first * second, first * second
    for j in range(terms):
        rows.append(math.factorial(j) * difference)
        power_of_first = power_of_first * first
        difference = difference * second + power_of_first
    return np.array(rows)


def half_bound(log_x: arb) -> arb:
    """At least K[t^(3/2)], normalised: 3/4 of the series (E6) at s = 1/2, with its error (E7)."""
    series = sum(
        math.factorial(j) * (2 ** (j + 1) - (arb(2) / 3) ** (j + 1)) / log_x**j
        for j in range(TERMS)
    )
    return 3 * (series + bounds.series_bound(AT_HALF, log_x)) / 4


def lower_order_bound(
    chi: Character, known: dict[Character, Size], counting: str, log_x: arb, are_counted: bool
) -> arb:
    """Normalised: all that is of a lower order than x^(3/2), and is not counted."""
    error = bounds.constants_bound(known[chi], log_x)
    if counting != "psi" and not are_counted:
        error += bounds.powers_bound(known[power(chi, 2)], known[power(chi, 3)], log_x)
    if counting == "pi":
        error = error * bounds.kernel_bound() + (not are_counted) * bounds.PRIMES_TO_ANCHOR
    return error * log_x.exp() * normaliser(log_x, counting)


def sizes(chis: set[Character]) -> dict[Character, Size]:
    """S is Σ 1/|ρ|², which a power sum gives without any zero."""
    with precision(96):
        sums = power_sums({chi.primitive for chi in chis}, 1)
        return {
            chi: Size(
                all_zeros=(2 if chi.is_real else 1) * sums[chi.primitive][0],
                logarithms=1
                - chi.parity
                + len(fmpz(chi.modulus).factor())
                - len(fmpz(chi.conductor).factor()),
                is_principal=chi.order == 1,
            )
            for chi in chis
        }


def power(chi: Character, k: int) -> Character:
    """χ^k. Conrey numbers multiply as their characters do."""
    return Character(chi.modulus, pow(chi.number, k, chi.modulus))


def normaliser(log_x: arb, counting: str) -> arb:
    """x^(−3/2), times log x for π."""
    return (-3 * log_x / 2).exp() * (log_x if counting == "pi" else 1)


def character_table(chis: Sequence[Character]) -> np.ndarray:
    """χ(a), with a row for each unit and a column for each character, each to within 2^−53."""
    turns = [[chi.turn(a) for chi in chis] for a in units(chis[0].modulus)]
    roots = {turn: root_of_unity(turn) for turn in set().union(*turns)}
    return np.array([[roots[turn] for turn in row] for row in turns])
