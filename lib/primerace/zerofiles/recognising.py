"""Tell which character a list belongs to, from its lowest ordinates."""

from collections.abc import Set
from typing import NamedTuple

import numpy as np

from ..characters import Character, characters
from .listings import Listing
from .precision import tolerances
from .searching import MAX_CONDUCTOR, MAX_HEIGHT, SAMPLE, Fits, stages
from .truth import LOW, all_zeros, nearest, zeros_near

ROUGHNESS = (1e-5, 1e-4, 1e-3, 1e-2)  # tried in turn, for a list with worse errors than its digits


class Search(NamedTuple):
    found: Character | None
    failure: str = ""  # why none was


def recognise(listing: Listing, q: int, claimed: Character | None) -> list[Character]:
    """The characters mod q that fit the lowest entries best, if they fit enough of them."""
    values, allowed, middle = _lowest_entries(listing)

    def errors(truth: np.ndarray) -> np.ndarray:
        return np.abs(truth[nearest(truth, values)] - values)

    if claimed and claimed.modulus == q:
        alone = (
            all_zeros(claimed, max(abs(values)), False)
            if middle < LOW
            else zeros_near(claimed, values, False)
        )
        if np.all(errors(alone) <= np.maximum(allowed, ROUGHNESS[0])):
            return [claimed]
    candidates = [Character(q, 1), *(characters(q) if q > 1 else ())]
    misses = {chi: errors(zeros_near(chi, values, counted=False)) for chi in candidates}
    for slack in ROUGHNESS:
        scores = {chi: np.sum(e <= np.maximum(allowed, slack)) for chi, e in misses.items()}
        # The rougher the fit, the more entries must have it, lest it come by chance.
        enough = len(values) / 2 if slack == ROUGHNESS[0] else max(0.75 * len(values), 3)
        if (best := max(scores.values())) >= enough:
            fits = [chi for chi, score in scores.items() if score == best]
            return [claimed] if claimed and claimed in fits else fits
    return []


def search(listing: Listing, moduli: Set[int]) -> Search:
    """The list's primitive character, of small conductor or from one of these moduli.

    In a mixture it is the surest one, provided that half of the lowest entries are accounted for.
    """
    values, allowed, middle = _lowest_entries(listing)
    failure = f"they are too high for a search, which reaches the height {MAX_HEIGHT:,}"
    for stage in stages(moduli):
        if middle > stage.reach:
            continue
        for slack in (0, *ROUGHNESS):
            fits = Fits(stage, values, np.maximum(allowed, slack))
            found = dict(fits.beyond_chance())
            if 2 * sum(found.values()) >= fits.count:
                return Search(next(iter(found)))
        if Fits(stage, values, allowed).some_character_fits_all():
            failure = "they have too few digits or zeros for a search to rule out a chance match"
        elif middle <= MAX_HEIGHT:
            failure = f"a search finds no character of conductor up to {MAX_CONDUCTOR}"
    return Search(None, failure)


def _lowest_entries(listing: Listing) -> tuple[np.ndarray, np.ndarray, float]:
    """Their values, their tolerances, and the height of the middle one."""
    ordinates = sorted(listing.ordinates, key=lambda z: abs(z.value))[:SAMPLE]
    middle = abs(ordinates[len(ordinates) // 2].value)  # one outlier must not set the height
    ordinates = [z for z in ordinates if abs(abs(z.value) - middle) <= 40]
    return np.array([z.value for z in ordinates]), tolerances(ordinates, listing.tolerance), middle
