"""The Bessel product of each pair of characters, as a power series (docs/proofs.md, section 3).

F(w) = ∏ J0(α√w) = Σ (−1)^k c_k w^k, where α = 2/√(1/4 + γ²) runs over the zeros of the pair.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from flint import arb, arb_poly, arb_series, fmpq, fmpz

from ..balls import precision
from ..characters import Character
from ..sums import log_hadamard_series


@dataclass(frozen=True)
class Factor:
    """What is known of one pair's Bessel product."""

    moments: list[arb]  # c_0 … c_K
    envelope: list[arb]  # exact, nonnegative, and at most the coefficients of P(4w)

    def bessel_polynomial(self, terms: int) -> arb_poly:
        """The first `terms` terms of F, rounded to the current precision."""
        return arb_poly([c * (-1) ** k for k, c in enumerate(self.moments[:terms])])


def expand(chis: Iterable[Character], terms: int, bits: int) -> dict[Character, Factor]:
    """Each pair's factor, up to and including w^terms."""
    with precision(bits, terms + 1):
        # I0(2√y) = Σ y^k/k!², so log ∏ I0(α√w) = Σ_k [y^k] log I0(2√y) · σ_k w^k.
        log_i0 = arb_series([fmpq(1, fmpz.fac_ui(k) ** 2) for k in range(terms + 1)]).log()
        per_log_p = [log_i0[k] * k * (-1) ** (k - 1) for k in range(1, terms + 1)]
        factors = {}
        for chi, log_p in log_hadamard_series(chis, terms).items():
            moments = arb_series([0] + [a * b for a, b in zip(log_p, per_log_p, strict=True)]).exp()
            hadamard = arb_series([0, *log_p]).exp()
            factors[chi] = Factor(
                moments=[moments[k] for k in range(terms + 1)],
                envelope=[_at_most(hadamard[k] * 4**k) for k in range(terms + 1)],
            )
        return factors


def _at_most(coefficient: arb) -> arb:
    """A short, exact lower bound for a coefficient that is known to be nonnegative."""
    with precision(53):
        bound = coefficient.lower()
    return bound if bound > 0 else arb(0)
