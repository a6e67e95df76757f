"""The integrated race is bounded, so a large enough bias decides it for ever.

The waves of a form add up to at most Σ_χ |A(χ)|·Σ_γ α. If its mean exceeds that, it is positive for
all large x. This needs GRH alone (docs/proofs/integrated.md).
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from flint import arb

from ..balls import ball, precision
from ..inputs import limits
from ..lzeros.enclosing import FREE_DIGITS
from ..real_characters import real_characters
from ..sums import power_sums
from ..weightings import INTEGRATED, RAW
from .bessel.waves import WaveFamily, enclosed_ordinates, weight_sums
from .forms import Form, coefficients

HEIGHTS = (4, 16, 64, 256)  # below which the zeros are enclosed, one after another if need be
BITS = 128
HEIGHT_FOR_RATIO, TERMS_FOR_RATIO = 4, 4


def eventual_sign(form: Form) -> int:
    """1 or −1 if the form is shown to have that sign for all large x, and otherwise 0."""
    if not form.weighting.is_bounded or not form.mean:
        return 0
    with precision(BITS):
        sizes = {family: abs(a) for family, (a,) in coefficients((form,)).items()}
        mean_size, families = ball(abs(Fraction(form.mean))), tuple(sizes)
        # Σα ≥ √(Σα²), which settles most forms without any zero.
        squares = sums_of_weights(form.support)
        if mean_size < sum(size * 2 * squares[family].sqrt() for family, size in sizes.items()):
            return 0
        for height in HEIGHTS:
            sums = amplitude_sum_bound(families, height)
            all_waves = sum(size * sums[family] for family, size in sizes.items())
            if mean_size > all_waves:
                return 1 if form.mean > 0 else -1
            if mean_size < all_waves:
                break
    return 0


def amplitude_over_handicap(q: int) -> arb:
    """A ball for R(q): the total amplitude over the mean, in the integrated nonresidue race.

    It is 3/2 times the average, over the real nonprincipal characters, of Σ 2/|ρ(ρ + 1)| over their
    zeros with γ > 0, under GRH. Below 1, the nonresidues lead for all large x. Above 1, and under
    LI too, they are behind for a positive share of the time.

    >>> amplitude_over_handicap(4) < 1 < amplitude_over_handicap(19)
    True
    """
    chis = real_characters(limits.race_modulus(q, INTEGRATED))
    families = [WaveFamily(chi.primitive, INTEGRATED) for chi in chis]
    totals = [amplitude_sum_bound((f,), HEIGHT_FOR_RATIO, TERMS_FOR_RATIO)[f] for f in families]
    with precision(BITS):
        return sum(totals) / ball(len(totals) * INTEGRATED.mean_factor)


@lru_cache(maxsize=256)
def amplitude_sum_bound(
    families: Sequence[WaveFamily], height: float, terms: int = 1
) -> dict[WaveFamily, arb]:
    """(I3): for each integrated family, a ball that holds the sum of all its amplitudes.

    With y = 1/(1/4 + γ²), an amplitude 2y/√(1 + 2y) lies between any two successive partial sums of
    its series 2y − 2y² + 3y³ − …. The zeros below the height are added one by one. For the rest,
    each y^k adds up to their part σ_k′ of a power sum of the raw race.
    """
    with precision(BITS):
        series = [arb(2 * math.comb(2 * n, n)) / (-2) ** n for n in range(terms + 1)]
        ordinates = enclosed_ordinates(families, height, FREE_DIGITS)
        raw_sums, found = power_sums([family.chi for family in families], terms + 1), {}
        for family in families:
            gammas = [gamma for chi in family.characters for gamma in ordinates[chi]]
            low, ys = sum(map(INTEGRATED.amplitude, gammas)), list(map(RAW.weight, gammas))
            high = [s - sum(y**k for y in ys) for k, s in enumerate(raw_sums[family.chi], 1)]
            *kept, last = (c * sigma for c, sigma in zip(series, high, strict=True))
            found[family] = low + sum(kept) + last.union(0)
        return found


@lru_cache(maxsize=4)
def sums_of_weights(families: Sequence[WaveFamily]) -> dict[WaveFamily, arb]:
    """Σ α²/4 over all the zeros of each family."""
    with precision(BITS):
        return {family: total for family, (total,) in weight_sums(families, 1).items()}
