"""Settle digits that floating point cannot, by Hardy's Z in ball arithmetic."""

import math
from decimal import Decimal

from flint import arb, dirichlet_char

from ..balls import precision
from ..characters import Character


def zero_within(chi: Character, ordinate: str, tolerance: float) -> bool:
    """Whether Z provably changes sign within the tolerance of a decimal ordinate of either sign."""
    bits = 48 + Decimal(ordinate).adjusted() * 4 + round(-math.log2(tolerance))
    with precision(max(bits, 64)):
        t = arb(ordinate)
        return _hardy_z(chi, t - tolerance) * _hardy_z(chi, t + tolerance) < 0


def cost(chi: Character, ordinate: float, tolerance: float) -> float:
    """Roughly the seconds that `zero_within` takes; a formula, so that verdicts are repeatable."""
    bits = 48 - math.log2(tolerance)
    return 6e-7 * chi.conductor * (abs(ordinate) + 2 * bits) * (1 + bits / 200)


def _hardy_z(chi: Character, t: arb) -> arb:
    inducing = chi.primitive  # FLINT aborts the process on an imprimitive character
    return dirichlet_char(inducing.modulus, inducing.number).hardy_z(t).real
