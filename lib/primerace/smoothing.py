"""Whether the nonresidues lead the integrated race for ever (docs/proofs/integrated.md).

The total amplitude of a real character is found without any zero. With y = 1/(1/4 + γ²),

    2/|ρ(ρ + 1)| = y·Σ_{n ≥ 0} P_n(1 − y/2)/2^n,

where P_n is Legendre's polynomial. The terms before n = N add up to a combination of the power sums
σ_1 … σ_N, and (I4) bounds the others.
"""

from functools import cache

from flint import arb, fmpq, fmpq_poly

from .balls import plus_minus, precision
from .characters import Character, pairs
from .inputs import limits
from .sums import power_sums

TERMS, BITS = 16, 96


def amplitude_over_handicap(q: int) -> arb:
    """The total amplitude of the waves over the handicap, in the integrated nonresidue race.

    The race is that of `nonresidue_race(q, integrated=True)`: the average of π over the nonresidue
    classes against its average over the residue classes. The ratio is 3/2 times the average, over
    the real nonprincipal characters, of Σ 2/|ρ(ρ + 1)| over their zeros ρ = 1/2 + iγ with γ > 0.

    If it is below 1, the nonresidues lead for all large x, under GRH alone. If it is above 1, then
    under GRH and LI they are behind for a positive share of the time.

    Parameters
    ----------
    q : int
        The modulus, from 3 to 1,000.

    Returns
    -------
    flint.arb
        A ball that holds the ratio, proven under GRH. It has about four significant digits.

    Examples
    --------
    >>> amplitude_over_handicap(4) < 1 < amplitude_over_handicap(19)
    True
    """
    q = limits.race_modulus(q, integrated=True)
    totals = [_total_amplitude(chi.primitive) for chi in pairs(q) if chi.is_real]
    with precision(BITS):
        return 3 * sum(totals, arb(0)) / (2 * len(totals))


@cache
def _total_amplitude(chi: Character) -> arb:
    """Σ 2/|ρ(ρ + 1)| for a primitive real character, which all multiples of its conductor share."""
    x = fmpq_poly([1, fmpq(-1, 2)])  # 1 − y/2
    polynomial = sum((fmpq_poly.legendre_p(n)(x) / 2**n for n in range(TERMS)), fmpq_poly())
    with precision(BITS):
        sigma = power_sums([chi], TERMS)[chi]
        main = sum((c * total for c, total in zip(polynomial.coeffs(), sigma, strict=True)), arb(0))
        return main + plus_minus(_legendre_remainder_bound(sigma[0], TERMS))


def _legendre_remainder_bound(sigma_1: arb, terms: int) -> arb:
    """(I4): over all the zeros, the terms from n = N on add up to at most 2σ_1/2^N in size."""
    return 2 * sigma_1 / 2**terms
