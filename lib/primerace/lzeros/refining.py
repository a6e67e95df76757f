"""Settle digits that floating point cannot, by Hardy's Z in ball arithmetic."""

import math
from decimal import Decimal

from flint import acb, arb, dirichlet_char

from ..balls import fraction, plus_minus, precision
from ..characters import Character
from ..lfunctions.hurwitz import taylor_series
from ..runtime.errors import CheckFailed
from .counting import theta


def zero_within(chi: Character, ordinate: str, tolerance: float) -> bool:
    """Try to prove that L(s, χ) has a zero on the critical line within `tolerance` of `ordinate`.

    The proof is a sign change of Hardy's Z in ball arithmetic, and needs no hypothesis. False
    proves nothing. The ordinate may have either sign, and is text so that no digit is lost.
    """
    bits = 48 + max(Decimal(ordinate).adjusted(), 0) * 4 + round(-math.log2(tolerance))
    with precision(max(bits, 64)):
        return sign_changes_within(chi, arb(ordinate), arb(tolerance))


def sign_changes_within(chi: Character, centre: arb, radius: arb) -> bool:
    """Whether Z(centre − radius)·Z(centre + radius) is certainly negative."""
    return bool(_hardy_z(chi, centre - radius) * _hardy_z(chi, centre + radius) < 0)


def refined(chi: Character, estimate: float, places: int) -> Decimal:
    """The zero near an estimate, to so many places, by the secant method. This proves nothing."""
    with precision(round(3.33 * places) + 64):
        old, new = arb(estimate) + 2.0**-40, arb(estimate)
        at_old = _hardy_z(chi, old).mid()
        for _ in range(30):
            at_new = _hardy_z(chi, new).mid()
            step = at_new * (new - old) / (at_new - at_old)
            # The error after a step is about the product of the last two steps.
            settled = abs(step * (new - old)) < arb(10) ** -(places + 3)
            old, at_old, new = new, at_new, (new - step).mid()
            if settled:
                return _rounded(new, places)
    raise CheckFailed(f"the zero of {chi.label} near {estimate:.9f} did not settle")


def enclosed_by_series(
    chi: Character, estimate: float, places: int, radius: float
) -> Decimal | None:
    """The zero near an estimate, to so many places, if it can be proven to within the radius.

    One Taylor polynomial of L gives both the digits and the proof. The character is not principal.
    """
    size = math.log10(16 * chi.conductor * (estimate + 2))
    terms = math.ceil((places + size) / 10.5)  # enough if the estimate is within about 1e-11
    with precision(round(3.33 * (places + size)) + 8):
        (series,) = taylor_series([chi], acb(0.5, estimate), terms).values()
        x, slope = acb(0), series.derivative()
        for _ in range(terms.bit_length() + 1):
            x = (x - series(x) / slope(x)).mid()
        if not abs(x) < 1e-6:
            return None
        gamma = _rounded(estimate + x.imag, places)
        ends = []
        for t in (arb(str(gamma)) - radius, arb(str(gamma)) + radius):
            error = plus_minus(line_remainder_bound(chi.conductor, estimate, t - estimate, terms))
            value = series(acb(0, t - estimate)) + acb(error, error)
            ends.append(value * acb(0, theta(chi, t)).exp())
        return gamma if (ends[0] * ends[1].conjugate()).real < 0 else None


def line_remainder_bound(conductor: int, centre: float, shift: arb, terms: int) -> arb:
    """(Z2): K terms about 1/2 + ic miss L(1/2 + i(c + y)) by at most 16f(c + 2)·(8|y|/3)^K."""
    ratio = 8 * shift.abs_upper() / 3
    return 16 * conductor * (arb(centre) + 2) * ratio**terms if ratio < 0.5 else arb("inf")


def cost(chi: Character, ordinate: float, tolerance: float) -> float:
    """Roughly the seconds that `zero_within` takes; a formula, so that verdicts are repeatable."""
    bits = 48 - math.log2(tolerance)
    return 6e-7 * chi.conductor * (abs(ordinate) + 2 * bits) * (1 + bits / 200)


def _rounded(x: arb, places: int) -> Decimal:
    return Decimal(f"{round(fraction(x.mid()) * 10**places)}e-{places}")


def _hardy_z(chi: Character, t: arb) -> arb:
    inducing = chi.primitive  # FLINT aborts the process on an imprimitive character
    return dirichlet_char(inducing.modulus, inducing.number).hardy_z(t).real
