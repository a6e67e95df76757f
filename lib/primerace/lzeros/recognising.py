"""Tell which character a list belongs to, from its lowest ordinates."""

import math
from functools import lru_cache

import numpy as np
from flint import acb, arb

from .. import limits
from ..balls import precision
from ..characters import Character
from .judging import both_signs, nearest, tolerances
from .reading import Listing
from .search import find_zeros
from .store import zeros

MARGIN = 8  # true zeros are found this far past a list


def recognise(listing: Listing, q: int, claimed: Character | None) -> list[Character]:
    """The characters mod q that fit the lowest entries best, if they fit at least half of them."""
    ordinates = sorted(listing.ordinates, key=lambda z: abs(z.value))
    ordinates = [z for z in ordinates[:12] if abs(z.value) <= abs(ordinates[0].value) + 30]
    values = np.array([z.value for z in ordinates])
    allowed = np.maximum(tolerances(ordinates, listing.tolerance), 1e-5)
    top = np.abs(values).max()

    def hits(chi: Character, shared: bool) -> int:
        truth = true_zeros(chi, top, shared)
        return int(np.sum(np.abs(truth[nearest(truth, values)] - values) <= allowed))

    if claimed and claimed.modulus == q and hits(claimed, shared=False) == len(values):
        return [claimed]
    candidates = [
        *_all_zeros(q, math.ceil(top) + MARGIN),
        *([Character(q, 1)] if top < 200 else []),
    ]
    scores = {chi: hits(chi, shared=True) for chi in candidates}
    best = max(scores.values())
    fits = [chi for chi, score in scores.items() if score == best and 2 * best >= len(values)]
    return [claimed] if claimed and claimed in fits else fits


def true_zeros(chi: Character, top: float, shared: bool) -> np.ndarray:
    """The ordinates of both signs, to a little past ±top.

    With `shared`, those of all characters are found together and kept for the next call.
    """
    height = math.ceil(top) + MARGIN
    if chi.order == 1:  # lcalc --twist-all lists the zeros of ζ too
        with precision(64):
            count = int(arb(height).zeta_nzeros().unique_fmpz()) + 1
            gammas = np.array([float(zero.imag) for zero in acb.zeta_zeros(1, count)])
        return both_signs({chi: gammas}, chi)
    if shared and height <= min(limits.MAX_HEIGHT, limits.MAX_ZERO_WORK / chi.modulus):
        return both_signs(_all_zeros(chi.modulus, height), chi)
    return both_signs(find_zeros(sorted({chi, chi.conjugate}), height), chi)


@lru_cache(maxsize=4)
def _all_zeros(q: int, height: int) -> dict[Character, np.ndarray]:
    return zeros(q, height).ordinates
