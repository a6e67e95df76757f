"""Taylor series of Dirichlet L-functions, in ball arithmetic.

L(s, χ) = f^−s Σ_a χ(a) ζ(s, a/f) for a character of conductor f. The Hurwitz series do not depend
on χ, so each is computed once, and one Fourier transform over the unit group gives every L.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

import numpy as np
from flint import acb, acb_poly, acb_series, arb, ctx, fmpq

from ..balls import Packed, coefficients, pack, precision, unpack
from ..characters import Character, coordinates, unit_grid
from ..runtime.progress import track
from ..runtime.workers import spread, worker_count

# Starting workers costs half a second. A second of work is about 10^10 in
# series × terms × (bits² + 1000·height).
WORTH_WORKERS = 10**10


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
            sums = _character_sums(_hurwitz_table(f, centre, terms))
            power = (-s * arb(f).log()).exp()
            for chi in group:
                over_classes = acb_series(list(sums[coordinates(chi.primitive.conjugate)]))
                series[chi] = acb_poly(coefficients(over_classes * power, terms))
    return series


def _hurwitz_table(f: int, centre: acb, terms: int) -> np.ndarray:
    """Coefficients of ζ(s, a/f) − 1/(s − 1) over the unit grid. The poles cancel as Σ χ(a) = 0."""
    grid = unit_grid(f)
    residues = grid.ravel().tolist()
    each = terms * (ctx.prec**2 + 1000 * abs(float(centre.imag)))
    workers = worker_count() if len(residues) * each > WORTH_WORKERS else 1
    if workers == 1:
        rows = [_hurwitz(centre, f, terms, a) for a in track(residues, "Hurwitz series")]
    else:
        task = partial(_packed_hurwitz, ctx.prec, pack(centre), f, terms)
        packed = track(spread(task, residues, workers), "Hurwitz series", len(residues))
        rows = [list(map(unpack, row)) for row in packed]
    return np.array(rows, dtype=object).reshape(*grid.shape, terms)


def _hurwitz(centre: acb, f: int, terms: int, a: int) -> list[acb]:
    return coefficients(acb_series([centre, 1]).zeta(acb(fmpq(a, f)), deflate=True), terms)


def _packed_hurwitz(bits: int, centre: Packed, f: int, terms: int, a: int) -> list[Packed]:
    with precision(bits, terms):
        return list(map(pack, _hurwitz(unpack(centre), f, terms, a)))


def _character_sums(table: np.ndarray) -> np.ndarray:
    """Transform in place along each cyclic factor. The kernel exp(−2πijk/n) is that of χ̄."""
    for axis in range(table.ndim - 1):
        lines = np.moveaxis(table, axis, -1)
        places = np.ndindex(lines.shape[:-1])
        for place in track(places, "character sums", lines[..., 0].size):
            lines[place] = acb.dft(list(lines[place]))
    return table
