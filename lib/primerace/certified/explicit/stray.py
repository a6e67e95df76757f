"""How far the race for π strays from the lowest zero, at every x (docs/proofs/for-ever.md).

The sum P is E(x, χ), for the character of that zero. Real primes bound it at first, then the
explicit formula on cells, and at last its worst case.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import acb, arb

from ...balls import ball, precision
from ...characters import Character, units, value_ball
from ...lzeros.lowest import first_ordinate
from ...runtime.progress import track
from ...weightings import INTEGRATED
from .bounds import COUNTED_TO, TERMS, series_bound
from .cells import RealPrimes
from .for_ever import all_sizes
from .formula import GREATEST_L, UNIT_OF_L, Formula, half_bound, lower_order_bound, power, sizes
from .search import EXACT_TO, FORMULA_FROM
from .sides import Sides, widened

HEIGHT, CELLS_PER_UNIT = 200, 32  # of the formula
RATIO = 1 + 2**-10  # of the ends of a cell among real primes
Cell = tuple[arb, arb, acb, acb, arb]  # log x at both ends, the values there, and their margin


def stray_from(chi: Character, start: int, limit: Fraction) -> tuple[arb, int]:
    """A bound in degrees for the angle from x = start up to exp(L), and that L.

    From there on the worst case is within the limit. The bound is infinite if there is no such L.
    """
    with precision(64):
        ends = (round(COUNTED_TO * 1.25**k) for k in range(30))
        last = next(
            (n for n in ends if n < GREATEST_L and worst_case_bound(chi, arb(n)) < ball(limit)),
            None,
        )
        if last is None:
            return arb.pos_inf(), GREATEST_L
        gamma, greatest = first_ordinate(chi, 64), arb(0)
        for cells in (_among_real_primes(chi, start), _by_formula(chi, last)):
            for cell in cells:
                greatest = greatest.max(cell_angle_bound(gamma, *cell).upper())
        return greatest, last


def worst_case_bound(chi: Character, log_x: arb) -> arb:
    """(V4), in degrees. It holds at every greater x too."""
    rho, (total,) = acb(0.5, first_ordinate(chi, 64)), all_sizes([chi])
    lowest = 1 / abs(INTEGRATED.divisor(rho))
    later_terms = sum(
        math.factorial(j) * abs(rho ** (-j - 1) - (rho + 1) ** (-j - 1)) / log_x**j
        for j in range(1, TERMS)
    )
    later_terms += series_bound([abs(rho) ** -j for j in range(TERMS + 1)], log_x)
    known = sizes({power(chi, k) for k in (1, 2, 3)})
    others = (total - lowest) * half_bound(log_x) + lower_order_bound(
        chi, known, "pi", log_x, False
    )
    return _arcsine((later_terms + others) / lowest)


def cell_angle_bound(gamma: arb, left: arb, right: arb, first: acb, last: acb, margin: arb) -> arb:
    """(V3), in degrees: on a cell, P is within the margin of a positive mix of the two values."""
    hand = -acb(0, gamma * (left + right) / 2).exp() / INTEGRATED.divisor(acb(0.5, gamma))
    angles = (
        abs((value / hand).arg()) * 180 / arb.pi() + _arcsine(margin / abs(value))
        for value in (first, last)
    )
    widest = arb.max(*(angle.upper() for angle in angles))
    turn = gamma * (right - left) / 2 * 180 / arb.pi()
    return widest + turn if widest < 90 else arb.pos_inf()


def _arcsine(ratio: arb) -> arb:
    return ratio.asin() * 180 / arb.pi() if ratio < 1 else arb.pos_inf()


def _among_real_primes(chi: Character, start: int) -> Iterator[Cell]:
    classes, points = units(chi.modulus), [start]
    while points[-1] < EXACT_TO:
        points.append(min(math.ceil(points[-1] * RATIO), EXACT_TO))
    primes = RealPrimes(Sides(chi.modulus, tuple((a,) for a in classes)), EXACT_TO)
    x, turns = np.array(points), [value_ball(chi, a) for a in classes]
    values = [sum(map(acb.__mul__, turns, row), acb(0)) for row in primes.scores(x).tolist()]
    kinks = np.diff(primes.slopes(x).sum(axis=1)).tolist()
    for (left, right), ends, n in zip(pairwise(points), pairwise(values), kinks, strict=True):
        yield arb(left).log(), arb(right).log(), *ends, arb(n * (right - left)) / 4


def _by_formula(chi: Character, last: int) -> Iterator[Cell]:
    formula, step = Formula([chi, chi.conjugate], "pi", HEIGHT), arb(1) / CELLS_PER_UNIT
    for whole in track(range(FORMULA_FROM, last), "explicit formula"):
        are_counted = whole < COUNTED_TO
        steps = whole * UNIT_OF_L + np.arange(CELLS_PER_UNIT + 1) * (UNIT_OF_L // CELLS_PER_UNIT)
        both = formula.values(steps, are_counted)
        values = map(acb, ((both[:, 0] + both[:, 1].conj()) / 2).tolist())
        radii = (1 + 2 / CELLS_PER_UNIT) * formula.radii(arb(whole), are_counted)
        margin = arb(float(widened(radii + formula.bends(step, are_counted)).max()))
        for k, ends in enumerate(pairwise(values)):
            yield whole + k * step, whole + (k + 1) * step, *ends, margin
