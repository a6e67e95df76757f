"""The lattice sum for the product of the square waves of some forms (docs/proofs/forms.md).

It is evaluated in balls, to any precision, or in doubles, a hundred times as fast.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement
from operator import mul

import numpy as np
from flint import acb, arb, arb_mat

from ...balls import ball, plus_minus, precision
from ...runtime.progress import track
from ...runtime.threads import cached_property
from ..bessel.products import Products
from ..bessel.tables import TableStack
from ..forms import Event, coefficients, coefficients_in_doubles
from ..rounding.doubles import (
    SLACK,
    UNDERFLOW,
    UNIT,
    absolute_value,
    relative_error_bound,
    rounded,
    row_products_with_bound,
    sum_above,
)
from .plan import Cut
from .sectors import middles, points

BLOCK = 2**15  # points × families at a time, so that they stay in the processor's cache


@dataclass(frozen=True)
class Lattice:
    """At the point m, the family of χ has the argument z = |m · B(χ)|, where B = A(χ)·π/W."""

    forms: Event
    windows: tuple[float, ...]

    @property
    def dimension(self) -> int:
        return len(self.forms)

    @property
    def scale(self) -> arb:
        """The constant in front of the sum."""
        return 2 * (2 / arb.pi()) ** self.dimension * (-1) ** (self.dimension // 2)

    @cached_property
    def steps(self) -> np.ndarray:
        """B in doubles, with a row for each form and a column for each family."""
        rows = zip(self.forms, self.windows, strict=True)
        return np.array([coefficients_in_doubles(form)[0] * (math.pi / w) for form, w in rows])

    @cached_property
    def step_sizes(self) -> np.ndarray:
        """At least the sizes of those doubles."""
        return absolute_value(self.steps.real, self.steps.imag) * (1 + 4 * UNIT)

    def arguments(self, points: np.ndarray) -> np.ndarray:
        """z in doubles, with a row for each point and a column for each family."""
        return absolute_value(points @ self.steps.real, points @ self.steps.imag)

    def argument_error_bound(self) -> np.ndarray:
        """The error of `arguments` for each unit of the ring, as in (R4), for each family.

        It is u·Σ_j (e_j·π/W_j + (d + 6)·|B_j|), where e_j·u is the error of the coefficient A.
        """
        rows = zip(self.forms, self.windows, strict=True)
        inherited = sum(coefficients_in_doubles(form)[1] * math.pi / w for form, w in rows)
        return SLACK * UNIT * (inherited + (self.dimension + 6) * self.step_sizes.sum(axis=0))

    def argument_bound(self, slices: int) -> tuple[np.ndarray, np.ndarray]:
        """ℓ and L, with rℓ ≤ z ≤ rL on the ring r of each sector (rows), for each family.

        They are z at the sector's middle direction, less and plus Σ |B_j|/S over the free axes.
        """
        directions, half_widths = middles(self.dimension, slices)
        middle = self.arguments(directions)
        spread = half_widths @ self.step_sizes + 1000 * self.argument_error_bound()
        return np.maximum(middle - spread, 0), middle + spread


def sum_in_balls(lattice: Lattice, cut: Cut, products: Products, terms: int) -> arb:
    """The truncated sum, with polynomials in place of the F, at the current precision."""
    steps = [arb.pi() / window for window in lattice.windows]
    phases = [ball(Fraction(f.mean)) * step for f, step in zip(lattice.forms, steps, strict=True)]
    times_phi, total = multiplier_in_balls(lattice, products, terms), arb(0)
    for batch in track([*in_batches(lattice, cut, 512)], "lattice"):
        rows = batch.tolist()
        total += sum(times_phi(rows, [_weight(m, phases) for m in rows]))
    return lattice.scale * total


def multiplier_in_balls(
    lattice: Lattice, products: Products, terms: int
) -> Callable[[list[list[int]], list[arb]], list[arb]]:
    """A function of some points and a number for each, which multiplies that by φ there."""
    steps = [arb.pi() / window for window in lattice.windows]
    # w = z² is a quadratic form in the point, so a matrix product gives it for many points at once.
    entries = list(combinations_with_replacement(range(lattice.dimension), 2))
    quadratic_forms = []
    for family, row in coefficients(lattice.forms).items():
        factor, b = products.factors[family], list(map(mul, row, steps))
        form = arb_mat([[(b[i] * b[j].conjugate()).real * (1 + (i != j)) for i, j in entries]])
        quadratic_forms.append((factor, factor.bessel_polynomial(terms), form))

    def times_phi(rows: list[list[int]], values: list[arb]) -> list[arb]:
        monomials = arb_mat([[m[i] * m[j] for m in rows] for i, j in entries])
        for factor, polynomial, form in quadratic_forms:
            ws = (form * monomials).entries()
            values = list(map(mul, values, polynomial.evaluate(ws, algorithm="iter")))
            if factor.low_weights:
                values = list(map(mul, values, factor.low_product(ws)))
        return values

    return times_phi


def _weight(point: list[int], phases: list[arb]) -> arb:
    phase = sum(map(mul, point, phases), arb(0))
    return (phase.sin() if len(point) % 2 else phase.cos()) / math.prod(point)


def sum_in_doubles(lattice: Lattice, cut: Cut, tables: TableStack) -> tuple[arb, arb]:
    """The same sum from tables, with its rounding as its radius; and the error of the tables."""
    top, d = int(cut.radii.max()), lattice.dimension
    phases = [_phases(f.mean, w, top) for f, w in zip(lattice.forms, lattice.windows, strict=True)]
    total, sizes, table_errors, count = arb(0), 0.0, 0.0, 0
    for batch, phi, phi_errors in values_in_doubles(lattice, cut, tables):
        phase = math.prod(each[top + m] for each, m in zip(phases, batch.T, strict=True))
        weights = 1 / batch.astype(float).prod(axis=1)
        terms = weights * phi
        total += math.fsum((terms * (phase.imag if d % 2 else phase.real)).tolist())
        sizes += np.abs(terms).sum()
        table_errors += np.abs(weights) @ phi_errors
        count += len(batch)
    total += plus_minus(rounding_bound(d, sum_above(sizes, count)))
    return lattice.scale * total, abs(lattice.scale) * sum_above(table_errors, count)


def values_in_doubles(
    lattice: Lattice, cut: Cut, tables: TableStack
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Batches of points, each with φ there and the bounds (R3) for its errors."""
    top = int(cut.radii.max())
    factor_errors = tables.errors + top * lattice.argument_error_bound() * tables.slopes  # (R4)
    for batch in track(in_batches(lattice, cut, 1 + BLOCK // len(factor_errors)), "lattice"):
        factors = tables(lattice.arguments(batch.astype(float)))
        yield batch, *row_products_with_bound(factors, factor_errors)


def rounding_bound(dimension: int, sizes: float) -> arb:
    """(R5) without the constant s: γ_(7d+4)·sizes + 10^−100, where sizes is Σ |φ|/|m₁⋯m_d|."""
    return relative_error_bound(7 * dimension + 4) * sizes + UNDERFLOW


def _phases(mean: int | Fraction, window: float, top: int) -> np.ndarray:
    """exp(i·mean·πm/W) for −top ≤ m ≤ top."""
    if not mean:
        return np.ones(2 * top + 1, complex)
    with precision(96):
        half_turns = ball(Fraction(mean)) / window
        upper = rounded([acb(half_turns * m).exp_pi_i() for m in range(top + 1)])
    return np.concatenate([upper[:0:-1].conj(), upper])


def in_batches(lattice: Lattice, cut: Cut, size: int) -> Iterator[np.ndarray]:
    """The points that are summed, ring by ring."""
    for rings in points(lattice.dimension, cut.slices, cut.radii):
        for start in range(0, len(rings), size):
            yield rings[start : start + size]
