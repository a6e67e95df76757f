"""The Taylor series of Λ(s, χ) at s = 1 for a real character, from its theta function.

Hurwitz series cost one evaluation for each class, however few characters are wanted. This costs
about the square root of that, for one character (docs/proofs/products.md).
"""

import math

from flint import arb, arb_series, ctx

from ..balls import plus_minus
from ..characters import Character
from ..real_characters import primitive_values


def completed_series(chi: Character, terms: int) -> arb_series:
    """Λ(1 + x, χ) by the trapezoid rule, at FLINT's current precision."""
    f, kappa = chi.conductor, chi.parity
    exponent = (ctx.prec + terms) * math.log(2) + 3 * math.log(f) + 16
    period, cutoff = math.ceil(exponent / 0.75), math.ceil(exponent / 0.9)
    step, top = 4 * arb.pi() / period, math.isqrt(cutoff * f // 3) + 1
    weights = [arb(value * n**kappa) for n, value in enumerate(primitive_values(chi, top))]
    sums = [arb(0)] * terms
    j = 0
    while not (rate := arb.pi() * (j * step).exp() / f) > cutoff:
        u = j * step
        phi = _theta(weights, rate, cutoff) * (u * (1 + 2 * kappa) / 4).exp()
        # The nodes u and −u together, with the factors exp(±u/4) and (±j)^k.
        moments = [2 * phi * (u / 4).cosh(), 2 * j * phi * (u / 4).sinh()] if j else [phi, 0]
        for k in range(terms):
            sums[k] += moments[k % 2]
            moments[k % 2] *= j * j
        j += 1
    error = aliasing_bound(f, period) + truncation_bound(f, cutoff)
    return arb_series(
        [
            step * total * (step / 2) ** k / arb.fac_ui(k) + plus_minus(error * 2**k)
            for k, total in enumerate(sums)
        ]
    )


def _theta(weights: list[arb], rate: arb, cutoff: int) -> arb:
    """Σ weight(n)·exp(−rate·n²), with every n for which rate·n² may be at most the cutoff."""
    last = int((cutoff / rate).sqrt().upper().floor().unique_fmpz())
    base = (-rate).exp()
    total, power, ratio, square = arb(0), arb(1), base, base * base
    for n in range(1, last + 1):
        power *= ratio
        ratio *= square
        total += weights[n] * power
    return total


def aliasing_bound(conductor: int, period: int) -> arb:
    """(P2): on |x| ≤ 1/2 the rule adds at most 700·f^(9/4)·(τ + 2)·exp(−3τ/4), if τ ≥ 10."""
    return 700 * arb(conductor) ** 2.25 * (period + 2) * (arb(-3 * period) / 4).exp()


def truncation_bound(conductor: int, cutoff: int) -> arb:
    """(P3): on |x| ≤ 1/2 the terms beyond the cutoff B add up to at most 180·f³·exp(−9B/10)."""
    return 180 * arb(conductor) ** 3 * (arb(-9 * cutoff) / 10).exp()
