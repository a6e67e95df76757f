"""What all the contests of one race share: its Bessel products, and the tails of its forms."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

from flint import arb

from ...balls import precision
from ..bessel.forecast import TERMS_ABOVE_LOW_ZEROS, low_zeros_for
from ..bessel.products import Products, Series, grow_series
from ..bessel.remainders import envelope_bound, remainder_bound
from ..bessel.series import Factor, Factors
from ..bessel.tables import InterpolationTable, tabulate
from ..bessel.waves import WaveFamily
from ..chernoff import Tail
from ..forms import Combination
from ..rounding.doubles import UNIT

FIRST_TERMS = 48  # of an integrated race, for a first envelope


@dataclass(frozen=True, eq=False)
class Tabulated:
    """Each family's product, as a series and as a table."""

    factors: Factors = field(default_factory=dict)
    tables: dict[WaveFamily, InterpolationTable] = field(default_factory=dict)
    _tails: dict[Combination, Tail] = field(default_factory=dict)

    def tail(self, form: Combination) -> Tail:
        """That of a form less its mean. Multiplying the classes by a unit leaves it alone."""
        q = form.modulus
        unit = pow(form.weights[0][0], -1, q)
        centred = replace(form, weights=tuple((a * unit, w) for a, w in form.weights), mean=0)
        if centred not in self._tails:
            # A zero that a family leaves out is not in its tail either.
            factors = {replace(key, without_first_of=None): f for key, f in self.factors.items()}
            self._tails[centred] = Tail(centred, factors)
        return self._tails[centred]


@lru_cache(maxsize=4)
def tabulate_products(families: tuple[WaveFamily, ...], error: float) -> Tabulated:
    """Tables of about the given accuracy. Each series grows until it reaches far enough."""
    found = Tabulated()

    def still_wanted(products: Products) -> Series | None:
        left, reaches, growth = [], [], 1.1
        for family, factor in products.factors.items():
            with precision(64):
                reach = _where_negligible(factor, error)
                overshoot = max(0.125, reach / 100) if factor.low_weights else 0.125
                remainder = remainder_bound(factor, products.terms, arb(reach + overshoot) ** 2)
            if remainder < error / 10:
                found.factors[family] = factor
                tolerance = max(error / 4, 4 * UNIT) if factor.low_weights else 4 * UNIT
                found.tables[family] = tabulate(
                    factor, products.terms, reach, products.bits, tolerance
                )
            else:
                left.append(family)
                reaches.append(reach)
                if not remainder < 1:  # from there on it falls very fast
                    growth = 1.4
        if left and left[0].weighting.is_bounded:
            low = low_zeros_for(products, dict(zip(left, reaches, strict=True)), error / 20)
            return Series(left, TERMS_ABOVE_LOW_ZEROS, low=low)
        return Series(left, round(growth * products.terms)) if left else None

    if families[0].weighting.is_bounded:
        for is_real in (False, True):  # a real character has half as many zeros, so it goes higher
            if group := [family for family in families if family.chi.is_real == is_real]:
                grow_series(Series(group, FIRST_TERMS), still_wanted)
    else:
        grow_series(Series(families, 4 * math.ceil(-1.5 * math.log10(error))), still_wanted)
    return found


def _where_negligible(factor: Factor, error: float) -> float:
    z = 1.0
    while not envelope_bound(factor, arb(z * z)) < error:
        z *= 1.02
    return z
