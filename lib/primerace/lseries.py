"""Taylor series of Dirichlet L-functions, in ball arithmetic.

L(s, χ) = f^−s Σ_a χ(a) ζ(s, a/f) for a character of conductor f. The Hurwitz series do not depend
on χ, so each is computed once, and one Fourier transform over the unit group gives every L.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from flint import acb, acb_poly, acb_series, arb, ctx, fmpq

from .balls import precision
from .characters import Character, coordinates, unit_grid
from .progress import track


def taylor_series(chis: Iterable[Character], centre: acb, terms: int) -> dict[Character, acb_poly]:
    """The first `terms` coefficients in x of L(centre + x, χ*), where χ* induces χ.

    The characters must not be principal. Works at FLINT's current precision.
    """
    by_conductor = defaultdict(list)
    for chi in chis:
        by_conductor[chi.conductor].append(chi)
    series = {}
    with precision(ctx.prec, terms):
        s = acb_series([centre, 1])
        for f, group in by_conductor.items():
            sums = _character_sums(_hurwitz_table(f, s, terms))
            power = (-s * arb(f).log()).exp()
            for chi in group:
                coefficients = sums[coordinates(chi.primitive.conjugate)]
                series[chi] = acb_poly((acb_series(list(coefficients)) * power).coeffs())
    return series


def _hurwitz_table(f: int, s: acb_series, terms: int) -> np.ndarray:
    """Coefficients of ζ(s, a/f) − 1/(s − 1) over the unit grid. The poles cancel as Σ χ(a) = 0."""
    grid = unit_grid(f)
    table = np.full((*grid.shape, terms), acb(0), dtype=object)
    for place in track(np.ndindex(grid.shape), "Hurwitz series", grid.size):
        coefficients = s.zeta(acb(fmpq(int(grid[place]), f)), deflate=True).coeffs()
        table[place][: len(coefficients)] = coefficients
    return table


def _character_sums(table: np.ndarray) -> np.ndarray:
    """Transform in place along each cyclic factor. The kernel exp(−2πijk/n) is that of χ̄."""
    for axis in range(table.ndim - 1):
        lines = np.moveaxis(table, axis, -1)
        for place in np.ndindex(lines.shape[:-1]):
            lines[place] = acb.dft(list(lines[place]))
    return table
