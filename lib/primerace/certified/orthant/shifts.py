"""One form with many means, from one set of lattice values (docs/proofs/forms.md).

The mean enters a lattice sum only through its sines. So φ is evaluated, and the truncations are
bounded, once for all the means that are no larger in size than that of the planned form.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ...balls import ball, precision
from ...runtime.errors import CheckFailed
from ...runtime.progress import track
from ..bessel.products import Products
from ..chernoff import chernoff_bound
from ..forms import Form, has_no_atom
from ..result import Enclosure, interval
from ..rounding.doubles import SLACK, sum_above
from .bounds import reach_bound, series_bound
from .enclosing import check_products, omitted_rings_bound
from .lattice import Lattice, in_batches, multiplier_in_balls, values_in_doubles
from .plan import Plan


class LatticeValues(NamedTuple):
    """φ(πm/W) at m = 1, 3, 5, …, and the errors of (F7) that do not depend on the mean."""

    values: list[arb]
    errors: dict[str, arb]


def enclose_shifts(
    widest: Form, means: Sequence[Fraction], plan: Plan, products: Products
) -> list[Enclosure]:
    """(F7): the probability that the form is positive, with each of the means in place of its own.

    This holds for any plan whatever.
    """
    if not all(abs(mean) <= abs(Fraction(widest.mean)) for mean in means):
        raise CheckFailed("a window serves only the means up to the one that it was bounded for")
    values, errors = lattice_values(widest, plan, products)
    found = []
    with precision(plan.lattice_bits or 96):
        weighted = [(2 * k + 1, value / (2 * k + 1)) for k, value in enumerate(values)]
        scale = 2 / arb.pi() if has_no_atom(widest) else arb.nan()
        for mean in track(means, "points"):
            half_turns = ball(mean) / plan.windows[0]
            centre = 0.5 + scale * sum(each * (m * half_turns).sin_pi() for m, each in weighted)
            found.append(interval(centre, errors | {"rounding": centre.rad()}, plan))
    return found


def lattice_values(widest: Form, plan: Plan, products: Products) -> LatticeValues:
    """The values for a form whose mean is not 0. If a bound fails there are none."""
    check_products((widest,), plan, products)
    (window,), (tilt,), (cut,) = plan.windows, plan.tilts, plan.cuts
    lattice, grid = Lattice((widest,), (window,)), products.grid
    least, greatest = lattice.argument_bound(cut.slices)
    reach = reach_bound(greatest, cut.radii)
    if not np.all(grid.log_remainder_bound(plan.terms, reach) < 0):  # (P4) needs τ < 1
        return LatticeValues([], {"series": arb.pos_inf()})
    values: list[arb] = []
    with precision(plan.lattice_bits or 64):
        if plan.lattice_bits is None:
            series, tables = 0.0, products.tables(plan.terms, reach)
            for batch, phi, phi_errors in values_in_doubles(lattice, cut, tables):
                values += map(arb, phi.tolist())
                series += (1 / batch[:, 0]) @ phi_errors
            series = sum_above(series, len(values))
        else:
            times_phi = multiplier_in_balls(lattice, products, plan.terms)
            for batch in track([*in_batches(lattice, cut, 512)], "lattice"):
                values += times_phi(batch.tolist(), [arb(1)] * len(batch))
            series = series_bound(1, grid, plan.terms, reach, cut.radii.max())
        size = abs(lattice.scale) / 2
        errors = {
            "discretization": arb(chernoff_bound(widest, grid, window, tilt)),
            "range": size * (SLACK * omitted_rings_bound(1, cut, least, products)),
            "series": size * series,
        }
    return LatticeValues(values, errors)
