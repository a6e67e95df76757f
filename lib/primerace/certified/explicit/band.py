"""By how much one class leads all the others, at many x at once."""

import numpy as np
from flint import arb

from ...characters import units
from ...inputs import limits
from ...runtime.errors import InputError
from .bounds import COUNTED_TO
from .formula import GREATEST_L, LEAST_L, UNIT_OF_L, Formula, chosen_height
from .sides import Sides


def lead_band(q: int, a: int, log_x: np.ndarray, height: float) -> tuple[np.ndarray, np.ndarray]:
    """Lower and upper bounds for E(x; q, a) less the greatest other error term, at each log x.

    The race is the integrated one for π. They are proven under GRH, from the zeros below `height`.
    The radius is that of the least x, so the points should be close together.
    """
    q = limits.modulus(q, limits.MAX_STANDINGS_MODULUS)
    side, log_x = units(q).index(limits.residues(q, a)[0]), np.array(log_x, float, ndmin=1)
    if not (log_x.size and LEAST_L <= log_x.min() <= log_x.max() <= GREATEST_L):
        raise InputError(f"log_x must hold some numbers from {LEAST_L} to {GREATEST_L}")
    sides = Sides(q, tuple((b,) for b in units(q)))
    formula = Formula(sides.characters, "pi", chosen_height(sides.characters, height))
    are_counted = bool(log_x.max() < COUNTED_TO)
    scores = sides.scores(formula.values((log_x * UNIT_OF_L).round().astype(np.int64), are_counted))
    gaps = np.delete(scores[:, [side]] - scores, side, axis=1)
    margins = np.delete(sides.margins(side, formula.radii(arb(log_x.min()), are_counted)), side)
    return (gaps - margins).min(axis=1), (gaps + margins).min(axis=1)
