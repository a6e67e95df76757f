"""Sums over all zeros of an L-function, computed without any zero (docs/proofs/products.md).

Throughout, the zeros of a *pair* are the positive ordinates γ of χ together with those of χ̄,
or those of χ alone if it is real. Write σ_k for the sum of (1/4 + γ²)^−k over them.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np
from flint import acb, acb_poly, acb_series, arb, arb_series, ctx, fmpq

from .balls import coefficients, precision
from .characters import ZETA, Character, exponent, pair_angles, pairs
from .inputs import limits
from .lfunctions.hurwitz import taylor_series
from .lfunctions.theta import completed_series
from .runtime.progress import track
from .weightings import RAW, Weighting

WORTH_THETA = 9  # the least conductor for which the theta function beats the Hurwitz series


def power_sums(chis: Iterable[Character], terms: int) -> dict[Character, list[arb]]:
    """Balls for σ_1 … σ_terms, where σ_k = Σ (1/4 + γ²)^−k over all the zeros of each pair.

    Give one character of each pair. The sum is over the γ > 0 of χ and χ̄, or of χ once if it is
    real. No zero is found: they are read off from log P(w) = Σ (−1)^(k−1) σ_k w^k / k. Here
    P(w) = ∏(1 + w/(1/4 + γ²)) equals |Λ(1 + x)/Λ(1)|² at w = x(1 + x), or its square root for a
    real character. They are proven at FLINT's current precision, assuming GRH and L(1/2, χ) ≠ 0.
    """
    result = {}
    with precision(ctx.prec, terms + 1):
        x_of_w = arb_series([0] + [(-1) ** n * _catalan(n) for n in range(terms)])
        for chi, log_lambda in _log_completed(list(chis), terms + 1):
            result[chi] = _sums_in(chi, log_lambda(x_of_w), terms)
    return result


def integrated_power_sums(chis: Sequence[Character], terms: int) -> dict[Character, list[arb]]:
    """For each pair, the sums of (u(u + 2))^−k for k = 1 … terms, where u = 1/4 + γ².

    By (I2), ∏(1 + t/u(u + 2)) = P(a)·P(2 − a)/P(2) at a = 1 − √(1 − t), with the P of `power_sums`.
    P is |Λ(s)|² at w = s(s − 1), so the two factors come from the series at s = 1 and at s = 2.
    """
    with precision(ctx.prec, terms + 1):
        a = _without_constant(-arb_series([1, -1]).sqrt(), terms + 1)
        log_product = dict.fromkeys(chis, arb_series([0]))  # each once, even if it is listed twice
        for centre, w in ((1, a), (2, 2 - a)):
            x = _without_constant((w + 0.25).sqrt(), terms + 1)  # s − centre
            for chi, log_lambda in _log_completed(list(log_product), terms + 1, centre):
                log_product[chi] = log_product[chi] + log_lambda(x)
        return {chi: _sums_in(chi, series, terms) for chi, series in log_product.items()}


def weighted_power_sums(
    chis: Sequence[Character], terms: int, weighting: Weighting
) -> dict[Character, list[arb]]:
    """For each pair, the sums of v^k for k = 1 … terms, where v is the weight of a zero."""
    return (power_sums if weighting is RAW else integrated_power_sums)(chis, terms)


@lru_cache(maxsize=8)
def pair_variances(q: int, weighting: Weighting) -> dict[Character, float]:
    """Σ α²/2 over all the zeros of each pair mod q. They add up to the variance of any class."""
    with precision(96):
        sums = weighted_power_sums(pairs(q), 1, weighting)
        return {chi: 2 * float(sums[chi][0]) for chi in pairs(q)}


def _without_constant(series: arb_series, terms: int) -> arb_series:
    return arb_series([0, *coefficients(series, terms)[1:]])


def _sums_in(chi: Character, logarithm: arb_series, terms: int) -> list[arb]:
    """The σ_k in ν·Σ (−1)^(k−1) σ_k w^k / k, where ν is 2 for a real character and otherwise 1."""
    scaled = coefficients(logarithm * arb(fmpq(1, 2) if chi.is_real else 1), terms + 1)
    return [scaled[k] * k * (-1) ** (k - 1) for k in range(1, terms + 1)]


def _log_completed(
    chis: list[Character], terms: int, centre: int = 1
) -> Iterator[tuple[Character, arb_series]]:
    """log|Λ(centre + x, χ)|², up to a constant, by whichever route is quicker."""
    by_hurwitz = {  # the theta series is bounded only near s = 1
        chi.conductor
        for chi in chis
        if not chi.is_real or chi.conductor < WORTH_THETA or centre > 1
    }
    for chi in track([chi for chi in chis if chi.conductor not in by_hurwitz], "theta series"):
        yield chi, 2 * completed_series(chi, terms).log()
    rest = [chi for chi in chis if chi.conductor in by_hurwitz and chi != ZETA]
    l_series = taylor_series(rest, acb(centre), terms)
    if ZETA in chis:  # ξ has the factor s(s − 1), which removes the pole
        s = acb_series([centre, 1])
        l_series[ZETA] = acb_poly(coefficients(s * (1 + (s - 1) * s.zeta(deflate=True)), terms))
    x = arb_series([0, 1])
    log_gamma = [2 * ((x + centre + parity) / 2).lgamma() for parity in (0, 1)]
    for chi, polynomial in track(l_series.items(), "power sums"):
        real = arb_series([c.real for c in polynomial.coeffs()])
        imaginary = arb_series([c.imag for c in polynomial.coeffs()])
        log_l = (real * real + imaginary * imaginary).log()
        yield chi, x * (chi.conductor / arb.pi()).log() + log_gamma[chi.parity] + log_l


def _catalan(n: int) -> int:
    return math.comb(2 * n, n) // (n + 1)


def closed_formula(chi: Character, log_derivative: acb) -> arb:
    """Lemma 4.2: σ_1 of the pair of χ, from L′/L(1, χ)."""
    even = 1 - chi.parity
    over_all_real_ordinates = (
        (chi.conductor / arb.pi()).log()
        - arb.const_euler()
        - 2 * even * arb.const_log2()
        + 2 * log_derivative.real
    )
    return over_all_real_ordinates / 2 if chi.is_real else over_all_real_ordinates


@lru_cache(maxsize=8)
def variance_sums(q: int) -> dict[Character, float]:
    """The sum σ_1 of 1/(1/4 + γ²) over all the zeros of each of `pairs(q)`, by Lemma 4.2.

    It assumes GRH. The closed formula is evaluated in balls, and rounded to floating point.
    """
    with precision(96):
        series = taylor_series(pairs(q), acb(1), 2)
        return {
            chi: float(closed_formula(chi, series[chi][1] / series[chi][0])) for chi in pairs(q)
        }


def covariance(q: int, a: int = 1) -> float:
    """The covariance of the normalised error terms of ψ(x; q, a) and ψ(x; q, 1).

    It is that of their limiting distribution under GRH and LI, in floating point:

        2·Σ Re χ(a)/(1/4 + γ²)

    over the nonprincipal χ mod q and all their zeros with γ > 0, from a closed formula that needs
    no zeros. The default a = 1 gives the variance, which is the same for every class. If a is no
    unit, the result is 0.
    """
    if math.gcd(limits.integer("a", a), limits.modulus(q)) > 1:
        return 0.0
    cosines = np.cos(2 * np.pi * pair_angles(q, a) / exponent(q))
    return 2 * math.fsum(cosines * list(variance_sums(q).values()))
