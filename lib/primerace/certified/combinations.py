"""How often a rational combination of error terms is above, or below, each of many points."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import median_low

import numpy as np
from flint import arb
from numpy.polynomial.chebyshev import chebval

from ..balls import ball, fraction, precision
from ..characters import bias, totient, units
from ..inputs import limits
from ..inputs.numerals import brief, exact_number
from ..runtime.errors import InputError
from ..runtime.threads import cached_property
from ..weightings import INTEGRATED, Weighting
from .bounded import BITS, eventual_sign, sums_of_weights
from .chernoff import normal_tail_bound
from .forms import Combination, coefficients
from .orthant.certifying import certify_shifts, plan_alone
from .orthant.shifts import lattice_values
from .questions import BySymmetry, ForAllLargeX, exact_density, is_biased, symbol
from .result import Density, Enclosure

PDF_DIGITS = 9  # of the distribution function whose derivative is taken
TERMS_IN_A_NAME = 10


@dataclass(frozen=True)
class Law:
    """The limiting distribution of Y = mean + unit·X, where X is a form with the mean 0."""

    race: str  # such as "π; 11"
    formula: str  # such as "E(2) − E(1)"
    mean: Fraction
    unit: Fraction  # positive
    centred: Combination

    @cached_property
    def centred_variance(self) -> arb:
        """That of X, which is Σ |A(χ)|²·Σ α²/2."""
        with precision(BITS):
            sums, table = sums_of_weights(self.centred.support), coefficients((self.centred,))
            return sum(2 * abs(a) * abs(a) * sums[family] for family, (a,) in table.items())

    def densities(self, sign: int, points: Sequence[object], digits: int) -> list[Density]:
        """How often Y is above each point, for the sign 1; or at most the point, for −1."""
        digits = limits.digits(digits)
        limits.density_work([1], 1, totient(self.centred.modulus), digits)
        if self.centred.weighting is INTEGRATED:
            limits.integrated_digits(2, digits)
        # X is symmetric and has no atom, so either event is as likely as X + shift > 0.
        shifts = [sign * (self.mean - exact_number("a point", t)) / self.unit for t in points]
        far, is_small = self._far(digits), self.centred.modulus <= limits.MAX_EXACT_TAIL_MODULUS
        bound = self._least_out_of_reach([s for s in shifts if is_small or abs(s) < far])
        near = list({shift for shift in shifts if 0 < abs(shift) < min(bound, far)})
        summed = dict(zip(near, certify_shifts(self.centred, near, digits), strict=True))

        def density(point: object, shift: Fraction) -> Density:
            name = f"δ({self.race}; {self.formula} {'>' if sign > 0 else '≤'} {_text(point)})"
            if not shift:
                return exact_density(name, BySymmetry(Fraction(1, 2)), digits)
            if abs(shift) >= bound:
                return exact_density(name, ForAllLargeX(Fraction(shift > 0)), digits)
            enclosure = summed.get(shift) or self._in_a_tail(shift, digits)
            return enclosure.density(name, digits, (self.centred, shift))

        return list(map(density, points, shifts))

    def pdf(self, points: np.ndarray) -> np.ndarray:
        """The derivative of the sum in (F7), in floating point; and 0 far out in a tail."""
        window, series = self._cosine_series
        with np.errstate(over="ignore"):
            sizes = np.abs(points - float(self.mean)) / float(self.unit)
        near = sizes < float(self._far(PDF_DIGITS))
        near &= sizes < float(self._least_out_of_reach(sizes[near].tolist()))
        values = np.zeros(points.shape)
        values[near] = chebval(np.cos(np.pi * sizes[near] / window), series)  # Σ c_m·cos(mθ)
        return np.maximum(values, 0) / float(self.unit)

    @cached_property
    def _cosine_series(self) -> tuple[float, np.ndarray]:
        widest = replace(self.centred, mean=self._far(PDF_DIGITS))
        plan, products = plan_alone(widest, PDF_DIGITS + 1)
        values = lattice_values(widest, plan, products).values
        series = np.zeros(2 * len(values))
        series[1::2] = list(map(float, values))
        return plan.windows[0], 2 * series / plan.windows[0]

    def _least_out_of_reach(self, shifts: Sequence[Fraction | float]) -> Fraction | float:
        """The size of a shift that |X| stays below for all large x, or else ∞."""
        if not self.centred.weighting.is_bounded:
            return math.inf
        sizes = sorted(max(shift, -shift) for shift in shifts)

        def is_beyond(size: Fraction | float) -> bool:
            return eventual_sign(replace(self.centred, mean=Fraction(size))) > 0

        # A bisection returns the end of the list, or a place that it has tested and found true.
        place = bisect_left(sizes, True, key=is_beyond)
        return sizes[place] if place < len(sizes) else math.inf

    def _far(self, digits: int) -> Fraction:
        """About where (F8) falls to 10^−(digits + 3)."""
        return Fraction(math.sqrt(2 * math.log(10) * (digits + 3) * float(self.centred_variance)))

    def _in_a_tail(self, shift: Fraction, digits: int) -> Enclosure:
        """(F8), at a nearer place if the shift is so large that its bound would fill the memory."""
        with precision(64):
            distance = ball(min(abs(shift), 2 * self._far(digits)))
            error = fraction(normal_tail_bound(self.centred_variance, distance).upper())
        return Enclosure(Fraction(shift > 0), {"tail": error}, None)


def law_of(q: int, weights: Mapping[int, Fraction], counting: str, weighting: Weighting) -> Law:
    """The law for weights that `limits.weights` has read."""
    # The error terms add up to 0, so any constant may be taken off all the weights. The median
    # leaves the least to cancel in doubles.
    every = {a: weights.get(a, 0) for a in units(q)}
    middle = median_low(every.values())
    rest = {a: Fraction(weight - middle) for a, weight in every.items() if weight != middle}
    if not rest:
        cause = (
            "are equal for all the classes, whose error terms add up to 0" if middle else "are 0"
        )
        raise InputError(f"the weights {cause}; so in the limit this combination is the constant 0")
    unit = Fraction(
        math.gcd(*(weight.numerator for weight in rest.values())),
        math.lcm(*(weight.denominator for weight in rest.values())),
    )
    whole = tuple((a, int(weight / unit)) for a, weight in rest.items())
    limits.whole_weights([weight for _, weight in whole], len(every))
    bias_factor = is_biased(counting) * weighting.mean_factor
    mean = bias_factor * sum(weight * bias(q, a) for a, weight in weights.items())
    race = f"{symbol(counting, weighting)}; {q}"
    return Law(race, _formula(weights), mean, unit, Combination(q, whole, 0, weighting))


def _text(point: object) -> str:
    """A point as it was given, unless Python refuses to print so many digits."""
    try:
        return str(point).strip()
    except ValueError:
        return brief(exact_number("a point", point))


def _formula(weights: Mapping[int, Fraction]) -> str:
    terms = [
        f"{'−' if weight < 0 else '+'} {f'{abs(weight)}·' * (abs(weight) != 1)}E({a})"
        for a, weight in weights.items()
    ]
    if len(terms) > TERMS_IN_A_NAME:
        terms[3:-1] = ["+ …"]
    text = " ".join(terms)
    return text[2:] if text[0] == "+" else f"−{text[2:]}"
