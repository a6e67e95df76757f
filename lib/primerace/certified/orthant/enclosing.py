"""The probability that some forms are all positive, as an interval (docs/proofs/forms.md)."""

from typing import NamedTuple

import numpy as np
from flint import arb

from ...balls import precision
from ...runtime.errors import CheckFailed
from ..bessel.products import Products
from ..chernoff import chernoff_bound
from ..forms import Event, has_no_atom
from ..result import Enclosure, interval
from ..rounding.doubles import SLACK
from .bounds import range_bound, reach_bound, series_bound, shell_bound
from .lattice import Lattice, sum_in_balls, sum_in_doubles
from .plan import Cut, Plan, check_plan, subsets


class LatticeSum(NamedTuple):
    """E ∏ sq(Y) over some of the forms, with bounds for what its truncations leave out."""

    value: arb
    range_error: arb
    series_error: arb


KnownSums = dict[tuple[Lattice, Cut], LatticeSum]  # events with forms in common share these


def enclose(
    event: Event, plan: Plan, products: Products, known: KnownSums | None = None
) -> Enclosure:
    """(F6): the probability is 2^−n·(1 + Σ E ∏ sq(Y)) over the subsets of the n forms.

    This holds for any plan whatever. A poor plan gives a wide interval, never a wrong one.
    """
    check_products(event, plan, products)
    known = {} if known is None else known
    sums = []
    for subset, cut in zip(subsets(event), plan.cuts, strict=True):
        lattice = Lattice(tuple(event[i] for i in subset), tuple(plan.windows[i] for i in subset))
        if (lattice, cut) not in known:
            known[lattice, cut] = _lattice_sum(lattice, cut, plan, products)
        sums.append(known[lattice, cut])
    with precision(plan.lattice_bits or 64):
        share = arb(0.5) ** len(event)
        centre = share * sum(each.value for each in sums) + share
        range_error = share * sum(each.range_error for each in sums)
        series_error = share * sum(each.series_error for each in sums)
    with precision(64):
        discretization = sum(
            arb(chernoff_bound(form, products.grid, window, tilt))
            for form, window, tilt in zip(event, plan.windows, plan.tilts, strict=True)
        )
        errors = {
            "discretization": discretization,
            "range": range_error,
            "series": series_error,
            "rounding": centre.rad(),
        }
        # With an atom on the boundary of the event, the density need not be the probability.
        return interval(centre if all(map(has_no_atom, event)) else arb.nan(), errors, plan)


def check_products(event: Event, plan: Plan, products: Products) -> None:
    """Refuse a plan, or Bessel products, that are not for this event."""
    check_plan(plan, event, products.terms)
    if not event[0].support == products.families == (products.peaks or products).families:
        raise CheckFailed("the Bessel products do not belong to this event")


def _lattice_sum(lattice: Lattice, cut: Cut, plan: Plan, products: Products) -> LatticeSum:
    least, greatest = lattice.argument_bound(cut.slices)
    reach = reach_bound(greatest, cut.radii)
    if not np.all(products.grid.log_remainder_bound(plan.terms, reach) < 0):  # (P4) needs τ < 1
        return LatticeSum(arb.nan(), arb.pos_inf(), arb.pos_inf())
    omitted = omitted_rings_bound(lattice.dimension, cut, least, products)
    with precision(plan.lattice_bits or 64):
        size = abs(lattice.scale)
        if plan.lattice_bits is None:
            value, series = sum_in_doubles(lattice, cut, products.tables(plan.terms, reach))
        else:
            value = sum_in_balls(lattice, cut, products, plan.terms)
            radius = cut.radii.max()
            series = size * series_bound(
                lattice.dimension, products.grid, plan.terms, reach, radius
            )
        return LatticeSum(value, size * (SLACK * omitted), series)


def omitted_rings_bound(dimension: int, cut: Cut, least: np.ndarray, products: Products) -> float:
    """(F3) from the radii on; or, with peaks, (F4) from the radii to the shells and (F3) beyond."""
    grid, peaks = products.grid, products.peaks
    if peaks is None:
        return range_bound(dimension, cut.slices, least, grid, cut.radii).sum()
    shells = np.maximum(cut.shells | 1, cut.radii)
    rings = np.arange(1, shells.max(), 2)[:, None]
    by_ring = shell_bound(dimension, cut.slices, least, grid, peaks, shells.max())
    in_the_shell = by_ring[(cut.radii <= rings) & (rings < shells)].sum()
    return range_bound(dimension, cut.slices, least, grid, shells).sum() + in_the_shell
