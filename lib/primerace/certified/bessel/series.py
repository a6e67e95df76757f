"""The Bessel product of a family of waves, as a power series (docs/proofs/products.md).

With α running over the amplitudes of the family, and w = z²,

    F(w) = ∏ J0(α√w) = Σ (−1)^k c_k w^k      is its factor of the characteristic function,
    M(w) = ∏ I0(α√w) = Σ c_k w^k             is its factor of the moment generating function,
    G(w) = ∏ (1 + 2α²w + 2α⁴w²)              is its *envelope*: |F| ≤ G^(−1/8), by (P6).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import mul

from flint import arb, arb_poly, arb_series, ctx, fmpq, fmpz

from ...balls import coefficients, plus_minus, precision
from ...runtime.errors import CheckFailed
from .waves import LowZeros, WaveFamily, low_weights, weight_sums

SLOW_BELOW = 100  # of vw: such Bessel functions are quicker to multiply as series, all at once


@dataclass(frozen=True)
class Factor:
    """What is known of one family's Bessel product: J0(2√(vw)) for each low zero, times a series.

    The raw race has no low zeros, so there the series is all of F.
    """

    moments: list[arb]  # c_0 … c_K of the series
    envelope: list[arb]  # a polynomial g: exact, nonnegative, and at most the coefficients of G
    low_weights: tuple[arb, ...] = ()  # the v of the zeros that are kept out of the series

    def bessel_polynomial(self, terms: int) -> arb_poly:
        """The first `terms` terms of the series, rounded to the current precision."""
        return arb_poly([c * (-1) ** k for k, c in enumerate(self.moments[:terms])])

    def low_product(self, ws: Sequence[arb]) -> list[arb]:
        """∏ J0(2√(vw)) over the low zeros, at each w ≥ 0."""
        top = max(w.abs_upper() for w in ws)
        slow = [v for v in self.low_weights if v * top < SLOW_BELOW]
        values, zs = _finite_product(slow, ws, top), [w.nonnegative_part().sqrt() for w in ws]
        for amplitude in (2 * v.sqrt() for v in self.low_weights if not v * top < SLOW_BELOW):
            values = [
                value * (amplitude * z).bessel_j(0) for value, z in zip(values, zs, strict=True)
            ]
        return values

    def whole_moment(self, k: int) -> arb:
        """c_k of all of F, the low zeros included. It is 1/(2k)! times a moment of the waves."""
        if k >= len(self.moments):
            raise CheckFailed(f"a series of {len(self.moments) - 1} terms does not give c_{k}")
        return (arb_poly(self.moments[: k + 1]) * _moments_of(self.low_weights, k))[k]


def _moments_of(weights: Sequence[arb], degree: int) -> arb_poly:
    """∏ I0(2√(vw)) over a finite list of weights, up to and including w^degree."""
    product = arb_poly([1])
    for v in weights:
        terms = accumulate((v / (k * k) for k in range(1, degree + 1)), mul, initial=arb(1))
        product = (product * arb_poly(list(terms))).truncate(degree + 1)
    return product


def _finite_product(weights: Sequence[arb], ws: Sequence[arb], top: arb) -> list[arb]:
    """Balls for ∏ J0(2√(vw)) at each w from 0 to `top`, from one polynomial and its remainder (P4).

    Its terms cancel, which would magnify the radii of v and w. So it is taken at their midpoints:
    a factor moves by no more than vw does, since |d/dy J0(2√y)| ≤ 1.
    """
    wanted, centres = arb(2) ** -ctx.prec, [v.mid() for v in weights]
    cancellation = sum(3 * math.sqrt(float(v * top)) for v in centres)  # in bits
    with precision(ctx.prec + math.ceil(cancellation)):
        terms = 32 + math.ceil(cancellation / 2)
        while not (moments := _moments_of(centres, terms))[terms] * top**terms < wanted:
            terms *= 2
        polynomial = arb_poly([moments[k] * (-1) ** k for k in range(terms)])
        values = polynomial.evaluate([abs(w.mid()) for w in ws], algorithm="iter")
    widest = max(w.rad() for w in ws)
    error = plus_minus(wanted + sum(v.rad() * top + v * widest for v in weights))
    return [value + error for value in values]


Factors = dict[WaveFamily, Factor]


def expand_at_precision(
    families: Sequence[WaveFamily], terms: int, bits: int, low: LowZeros = ()
) -> Factors:
    """Each family's factor, with its series up to and including w^terms."""
    with precision(bits, terms + 1):
        # Both are series in y = α²w/4 = vw, whose k-th powers sum over the zeros to (Σ v^k)·w^k.
        log_i0 = arb_series([fmpq(1, fmpz.fac_ui(k) ** 2) for k in range(terms + 1)]).log()
        log_envelope = arb_series([1, 8, 32]).log()
        factors, weights = {}, low_weights(families, low)
        for family, all_zeros in weight_sums(families, terms).items():
            sums = [
                total - sum(v**k for v in weights[family]) for k, total in enumerate(all_zeros, 1)
            ]
            moments = _product_over_zeros(log_i0, sums)
            envelope = list(map(_lower_end, _product_over_zeros(log_envelope, sums)))
            for v in weights[family]:
                envelope = _times_quadratic(envelope, 8 * v, 32 * v * v)
            factors[family] = Factor(
                moments, list(map(_lower_end, envelope)), tuple(weights[family])
            )
        return factors


def expand_accurately(
    families: Sequence[WaveFamily], terms: int, least_bits: int = 0, low: LowZeros = ()
) -> tuple[Factors, int]:
    """The same, with enough bits for the last coefficients to mean something. Also the bits."""
    if low:  # then the digits of the zeros are what limits the accuracy
        bits = max(round(3.33 * max(digits for _, digits in low)) + 16 * terms + 64, least_bits)
        return expand_at_precision(families, terms, bits, low), bits
    factors: Factors = {}
    most_bits = 0
    for conductor in {family.chi.conductor for family in families}:
        # One conductor at a time, since the large ones cost most and need the fewest bits.
        group = [family for family in families if family.chi.conductor == conductor]
        more, bits = _expand_one_conductor(group, terms, least_bits)
        factors, most_bits = factors | more, max(most_bits, bits)
    return {family: factors[family] for family in families}, most_bits


def _expand_one_conductor(
    families: Sequence[WaveFamily], terms: int, least_bits: int
) -> tuple[Factors, int]:
    # c_K is tiny, and comes from sums near 1. This is a fit to the bits that each term loses.
    size, spared = math.log2(terms), 0.6 * math.log2(families[0].chi.conductor)
    if terms > 40:  # a long series gains no more from a conductor above a thousand
        spared = min(spared, 6)
    lost = 7 + size * (0.42 + 0.072 * size) - spared
    # Integrated weights are about the squares of the others, and a zero left out is subtracted.
    if loses_more := any(f.weighting.is_bounded or f.without_first_of for f in families):
        lost *= 1.7
    bits = max(64 + round(terms * max(lost, 3)), least_bits)
    while True:
        factors = expand_at_precision(families, terms, bits)
        if all(factor.moments[-1].rel_accuracy_bits() > 20 for factor in factors.values()):
            return factors, bits
        bits += 32 + terms * (4 if loses_more else 1)


def _times_quadratic(polynomial: list[arb], linear: arb, quadratic: arb) -> list[arb]:
    """A polynomial times 1 + linear·w + quadratic·w², with each coefficient to full accuracy."""
    shifted = zip([*polynomial, 0, 0], [0, *polynomial, 0], [0, 0, *polynomial], strict=True)
    return [a + b * linear + c * quadratic for a, b, c in shifted]


def _product_over_zeros(log_h: arb_series, sums: list[arb]) -> list[arb]:
    """The coefficients of ∏ h(vw) = exp Σ b_k (Σ v^k) w^k, where log h(y) = Σ b_k y^k."""
    b = coefficients(log_h, len(sums) + 1)
    product = arb_series([0] + [b[k] * total for k, total in enumerate(sums, 1)]).exp()
    return coefficients(product, len(sums) + 1)


def _lower_end(coefficient: arb) -> arb:
    """A short, exact lower bound for a coefficient that is known to be nonnegative."""
    with precision(53):
        bound = coefficient.lower()
    return bound if bound > 0 else arb(0)
