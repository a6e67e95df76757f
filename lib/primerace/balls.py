"""Small helpers around python-flint's ball arithmetic.

An undecided comparison of balls is False. All code that proves something therefore tests the
inequality it needs, never its negation.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import acb, acb_series, arb, arb_series, ctx, fmpq

from .runtime.errors import CheckFailed
from .runtime.threads import ForkSafeLock

Packed = list[tuple[int, ...]]
_outer_contexts: list[tuple[int, int]] = []  # what each open `precision` block will put back


def _leave_every_block() -> None:
    while _outer_contexts:
        ctx.prec, ctx.cap = _outer_contexts.pop()


_context_lock = ForkSafeLock(when_freed=_leave_every_block)


@contextmanager
def precision(bits: int, terms: int | None = None) -> Iterator[None]:
    """Set FLINT's global precision and series length in a `with` block, and put them back after.

    Threads take turns: one that shortened the series under another would corrupt its result.
    """
    with _context_lock:
        _outer_contexts.append((ctx.prec, ctx.cap))
        try:
            ctx.prec, ctx.cap = bits, terms or ctx.cap
            yield
            if ctx.prec < bits:  # balls stay true, but a search for enough bits would never end
                raise _meddled_with(f"the precision fell from {bits} bits to {ctx.prec}", "prec")
        finally:
            ctx.prec, ctx.cap = _outer_contexts.pop()


def coefficients(series: arb_series | acb_series, terms: int) -> list:
    """Those of x^0 … x^(terms − 1). Read every series through this.

    Another thread can shorten a series by setting `ctx.cap`, and FLINT gives 0 past its end.
    """
    if series.prec < terms:
        raise _meddled_with(f"a power series was cut from {terms} terms to {series.prec}", "cap")
    return [series[k] for k in range(terms)]


def _meddled_with(effect: str, setting: str) -> CheckFailed:
    return CheckFailed(
        f"{effect}: something else in this process is setting flint.ctx.{setting}; "
        "call primerace in a process of its own"
    )


def ball(x: Fraction) -> arb:
    return arb(fmpq(x.numerator, x.denominator))


def plus_minus(bound: arb) -> arb:
    """A ball that holds every number of absolute value at most `bound`."""
    return arb(0, bound.abs_upper())


def fraction(exact: arb) -> Fraction:
    """The value of a finite ball of radius zero, such as a midpoint or a radius."""
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def log_of_midpoint(x: arb) -> float:
    """A floating-point logarithm that does not overflow; −∞ unless the midpoint is positive."""
    if not (x.is_finite() and x.mid() > 0):
        return -math.inf
    mantissa, exponent = x.mid().man_exp()
    return math.log(int(mantissa)) + int(exponent) * math.log(2)


def pack(z: acb) -> Packed:
    """A finite complex ball as plain integers, since balls cannot be pickled."""
    parts = (z.real.mid(), z.real.rad(), z.imag.mid(), z.imag.rad())
    return [tuple(map(int, part.man_exp())) for part in parts]


def unpack(parts: Packed) -> acb:
    return acb(arb(parts[0], parts[1]), arb(parts[2], parts[3]))
