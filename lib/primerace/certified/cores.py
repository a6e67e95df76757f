"""Every modulus for which the nonresidues lead the integrated race for ever (for-ever.md).

R(q) depends only on the *core* of q, and a lower bound for it dismisses all but a few cores.
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations

from flint import acb, acb_series, arb, fmpz

from ..balls import coefficients, precision
from ..primes import small_primes
from ..runtime.errors import CheckFailed
from ..runtime.progress import track
from .bounded import amplitude_over_handicap

BITS = 64
PRIMES = 60  # whose Euler factors are taken one by one


def core(q: int) -> int:
    """The product of the odd primes of q, times 4 or 8 if that divides q."""
    odd = math.prod(int(p) for p, _ in fmpz(q).factor() if p > 2)
    return odd * (8 if q % 8 == 0 else 4 if q % 4 == 0 else 1)


def discriminants(q: int) -> list[int]:
    """The D of the primitive characters (D/n) that induce the real nonprincipal ones mod q."""
    odd = [int(p if p % 4 == 1 else -p) for p, _ in fmpz(q).factor() if p > 2]
    even = (1, -4, 8, -8)[: 4 if q % 8 == 0 else 2 if q % 4 == 0 else 1]
    parts = (math.prod(chosen) for k in range(len(odd) + 1) for chosen in combinations(odd, k))
    return [part * two for part in parts for two in even][1:]


def ratio_below_bound(discriminant: int, primes: int = PRIMES) -> arb:
    """(V5): at most 3/2 times the total amplitude of one real character, if L(1/2) ≠ 0."""
    golden, factors, later_factors = _euler_product(primes)
    with precision(BITS):
        at_two = {1: 1, 5: -1}.get(discriminant % 8, 0)
        signs = (at_two if p == 2 else int(fmpz(discriminant).jacobi(p)) for p in factors)
        over_primes = sum(
            by_sign[sign] for by_sign, sign in zip(factors.values(), signs, strict=True)
        )
        gamma_factor = ((golden + (discriminant < 0)) / 2).digamma()
        total = ((abs(discriminant) / arb.pi()).log() + gamma_factor) / 2
        return 3 * (total - over_primes - later_factors) / arb(5).sqrt()


def mean_conductor_bound() -> int:
    """(V6): under LI too, R(q) > 1 unless the geometric mean of the conductors is below this."""
    golden, _, all_factors = _euler_product(0)
    with precision(BITS):
        limit = arb.pi() * (2 * arb(5).sqrt() / 3 + 2 * all_factors - (golden / 2).digamma()).exp()
        return int(limit.upper().ceil().unique_fmpz())


def candidates() -> Iterator[int]:
    """The cores that (V6) leaves. The mean of the conductors is at least the core's square root."""
    limit = mean_conductor_bound()
    for q in range(3, limit * limit):
        if q % 16 and q % 4 != 2 and core(q) == q:
            conductors = list(map(abs, discriminants(q)))
            if math.prod(conductors) < limit ** len(conductors):
                yield q


def ratios_not_dismissed() -> dict[int, arb]:
    """R for each core that neither (V5) nor (V6) shows to be above 1."""
    below, left = cache(ratio_below_bound), []
    for q in track(list(candidates()), "cores"):
        bounds = list(map(below, discriminants(q)))
        with precision(BITS):
            if not sum(bounds) > len(bounds):
                left.append(q)
    ratios = {q: amplitude_over_handicap(q) for q in track(left, "ratios")}
    if undecided := [q for q, ratio in ratios.items() if not (ratio < 1 or ratio > 1)]:
        raise CheckFailed(f"the interval for R({undecided[0]}) holds 1")
    return ratios


@cache
def _euler_product(primes: int) -> tuple[arb, dict[int, dict[int, arb]], arb]:
    """s = (1 + √5)/2; by χ(p), the first primes' terms of −L′/L(s); and the most the rest add."""
    with precision(BITS, 2):
        s = (1 + arb(5).sqrt()) / 2
        factors = {
            p: {sign: sign * arb(p).log() / (arb(p) ** s - sign) for sign in (-1, 0, 1)}
            for p in small_primes(10 * primes + 2)[:primes].tolist()
        }
        value, slope = coefficients(acb_series([acb(s), 1]).zeta(), 2)
        return s, factors, -(slope / value).real - sum(each[1] for each in factors.values())
