"""A point past which the waves cannot overturn the bias (docs/proofs/for-ever.md)."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ...balls import ball, precision
from ...characters import Character, bias
from ...runtime.errors import InputError
from ...weightings import INTEGRATED
from ..bessel.waves import WaveFamily
from ..bounded import amplitude_sum_bound
from ..rounding.doubles import absolute_value
from .bounds import COUNTED_TO
from .formula import LEAST_L, lower_order_bound, power, sizes
from .sides import Sides, widened

HEIGHT, TERMS = 4, 4  # for (I3)
LATEST_L = 100


class Settlement(NamedTuple):
    """From x = exp(log_x) on, the favourite is ahead."""

    favourite: int
    log_x: int
    needs_zeta: bool  # whether that assumes more than GRH for the characters of the race


def settlement(sides: Sides) -> Settlement:
    """For two sides. It refuses unless the gap between their means exceeds all the waves."""
    q, chis = sides.modulus, sides.characters
    first, second = (Fraction(sum(bias(q, a) for a in team), len(team)) for team in sides.teams)
    if first == second:
        raise InputError("the two sides have the same bias, so under LI the lead changes for ever")
    favourite = int(second > first)
    gaps = sides.coefficients[favourite] - sides.coefficients[1 - favourite]
    weights = widened(absolute_value(gaps.real, gaps.imag)).tolist()
    with precision(96):
        mean_gap = ball(INTEGRATED.mean_factor * abs(first - second))
        waves = sum(w * total for w, total in zip(weights, all_sizes(chis), strict=True))
        if not mean_gap > waves:
            raise InputError(
                f"the waves add up to about {float(waves):.4g}, and the means differ by only "
                f"{float(mean_gap):.4g}, so no side is shown to lead for ever; give a finite end"
            )
        if all(chi.is_real for chi in chis) and np.all(gaps.real < 0):
            spare = mean_gap * arb.const_log2() - waves  # (V2)
            if log_x := _first_safe(chis, weights, spare, COUNTED_TO - 1):
                return Settlement(favourite, log_x, needs_zeta=False)
        if log_x := _first_safe(chis, weights, mean_gap - waves, LATEST_L):
            return Settlement(favourite, log_x, needs_zeta=True)
    raise InputError("the bias outweighs the waves by too little to settle this race")


def all_sizes(chis: Sequence[Character]) -> list[arb]:
    """Σ 1/|ρ(ρ + 1)| over the zeros of each character, above and below the axis."""
    families = {chi: WaveFamily(min(chi, chi.conjugate).primitive, INTEGRATED) for chi in chis}
    totals = amplitude_sum_bound(tuple(dict.fromkeys(families.values())), HEIGHT, TERMS)
    return [totals[families[chi]] / (1 if chi.is_real else 2) for chi in chis]


def _first_safe(
    chis: Sequence[Character], weights: Sequence[float], spare: arb, latest: int
) -> int | None:
    """(V1): the least L at which the errors of lower order are within what the bias spares."""
    known = sizes({power(chi, k) for chi in chis for k in (1, 2, 3)})
    for log_x in range(LEAST_L, latest + 1):
        errors = (lower_order_bound(chi, known, "pi", arb(log_x), False) for chi in chis)
        if sum(w * error for w, error in zip(weights, errors, strict=True)) < spare:
            return log_x
    return None
