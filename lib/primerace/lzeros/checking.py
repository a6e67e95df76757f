"""Check other people's lists of zeros, and load them for the notebooks.

Labels differ between programs, so the character is recognised from the ordinates themselves.
"""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from .. import limits
from ..characters import Character, characters
from ..characters import character as parse_label
from ..errors import CheckFailed, InputError
from .judging import Verdict, both_signs, judge, nearest, tolerances
from .numerals import Ordinate
from .reading import Listing, read_listings
from .search import find_zeros
from .store import zeros
from .table import Zeros

File = str | os.PathLike[str]

ARB_SECONDS = 10  # for each file, unless every digit is asked for
LOAD_TOLERANCE = 1e-6
MARGIN = 8  # reference zeros reach this far past a list


def check_zeros(
    file: File,
    *,
    modulus: int | None = None,
    character: str | None = None,
    tolerance: float | None = None,
    all_digits: bool = False,
) -> list[Verdict]:
    """A verdict on each list in the file. An ordinate must be right to its last digit.

    `tolerance` accepts any error below it. Digits beyond 1e-9 take ball arithmetic, which gets
    about ten seconds a file unless `all_digits` is set.
    """
    if modulus is not None and character is not None:
        raise InputError("give the modulus or the character, not both")
    if modulus is not None:
        modulus = limits.modulus(modulus, limits.MAX_ZERO_MODULUS)
    if tolerance is not None:
        tolerance = limits.positive("the tolerance", tolerance, 1)
    claimed = parse_label(character) if character is not None else None
    if claimed and claimed.order == 1:
        raise InputError(
            f"{claimed.label} is the principal character, which plays no part in a race"
        )
    seconds = math.inf if all_digits else ARB_SECONDS
    return [verdict for verdict, _ in _check(file, modulus, claimed, tolerance, seconds)]


def load_zeros(files: File | Iterable[File], modulus: int, height: float | None = None) -> Zeros:
    """The zeros mod q, from the user's files alone. They must be complete and right to 1e-6.

    Negative ordinates count for the conjugate character. By default the height is the greatest
    that every list reaches.
    """
    q = limits.modulus(modulus, limits.MAX_ZERO_MODULUS)
    parts: dict[Character, list[np.ndarray]] = {chi: [np.zeros(0)] for chi in characters(q)}
    for file in [files] if isinstance(files, str | os.PathLike) else files:
        for verdict, ordinates in _check(file, q, None, LOAD_TOLERANCE, 0):
            if not verdict.ok or verdict.label is None:
                raise CheckFailed(f"{Path(file).name}: {verdict.problems[0]}")
            chi, values = parse_label(verdict.label), np.sort([z.value for z in ordinates])
            parts[chi].append(values[values > 0])
            parts[chi.conjugate].append(-values[values < 0][::-1])
    lists = {chi: max(found, key=len) for chi, found in parts.items()}
    if absent := [chi.label for chi, gammas in lists.items() if not len(gammas)]:
        raise InputError(f"the files hold no zeros of {', '.join(absent)}")
    reach = min(gammas[-1] for gammas in lists.values())
    top = float(reach) + 2 * LOAD_TOLERANCE if height is None else limits.height(q, height)
    for chi, true in zeros(q, top).ordinates.items():
        if len(lists[chi]) < len(true):
            raise InputError(
                f"the files reach height {lists[chi][-1]:.2f} for {chi.label}, "
                f"short of height {top:g}"
            )
        lists[chi] = lists[chi][: len(true)]
        if not np.allclose(lists[chi], true, rtol=0, atol=1.01 * LOAD_TOLERANCE):
            raise InputError(
                f"the zeros of {chi.label} have too few digits; six decimals are needed"
            )
    return Zeros(q, top, lists)


def _check(
    file: File, modulus: int | None, claimed: Character | None, floor: float | None, seconds: float
) -> list[tuple[Verdict, list[Ordinate]]]:
    try:
        listings = [listing for listing in read_listings(Path(file)) if listing.ordinates]
        if not listings:
            raise InputError("no ordinates were found")
        top = max(abs(z.value) for listing in listings for z in listing.ordinates)
        return [
            (
                _judge_listing(
                    replace(listing, tolerance=floor or listing.tolerance),
                    modulus,
                    claimed,
                    top if len(listings) > 1 else None,
                    seconds / len(listings),
                ),
                listing.ordinates,
            )
            for listing in listings
        ]
    except InputError as problem:
        raise InputError(f"{Path(file).name}: {problem}") from None


def _judge_listing(
    listing: Listing,
    modulus: int | None,
    claimed: Character | None,
    shared_height: float | None,
    seconds: float,
) -> Verdict:
    if claimed is None and listing.label is not None:
        claimed = parse_label(listing.label)
    q = modulus or (claimed.modulus if claimed else listing.modulus)
    if q is None:
        raise InputError("the file does not name its modulus; give --modulus Q or --character Q.N")
    q = limits.modulus(q, limits.MAX_ZERO_MODULUS)
    highest = max(listing.ordinates, key=lambda z: abs(z.value))
    try:
        height = math.ceil(limits.height(q, abs(highest.value) or 1)) + MARGIN
    except InputError as problem:
        raise InputError(
            f"line {highest.line}: {highest.text[:40]} is out of reach ({problem})"
        ) from None

    count = len(listing.ordinates)
    fits = _recognise(listing, q, claimed)
    if not fits:
        return Verdict(None, count, problems=[f"these are not the zeros of a character mod {q}"])
    if len(fits) > 1:
        labels = ", ".join(chi.label for chi in fits[:6])
        raise InputError(f"too few digits or zeros to tell {labels} apart; give --character")
    (chi,) = fits
    if shared_height and q * shared_height <= limits.MAX_ZERO_WORK:
        height = math.ceil(shared_height) + MARGIN  # the lists of one file share their reference
    reference = _reference(q, height, None if shared_height else min(chi, chi.conjugate))
    verdict = judge(chi, both_signs(reference, chi), listing.ordinates, listing.tolerance, seconds)
    if claimed is None or claimed.primitive == chi.primitive:
        return verdict
    which = "the conjugate, " if claimed.conjugate.primitive == chi.primitive else ""
    mismatch = f"these are the zeros of {which}{chi.label}, not of {claimed.label}"
    return replace(verdict, problems=[mismatch, *verdict.problems])


def _recognise(listing: Listing, q: int, claimed: Character | None) -> Sequence[Character]:
    """The characters that fit the lowest entries best, if they fit most of them."""
    ordinates = sorted(listing.ordinates, key=lambda z: abs(z.value))
    ordinates = [z for z in ordinates[:12] if abs(z.value) <= abs(ordinates[0].value) + 30]
    values = np.array([z.value for z in ordinates])
    allowed = np.maximum(tolerances(ordinates, listing.tolerance), 1e-5)
    height = math.ceil(np.abs(values).max()) + MARGIN

    def hits(chi: Character, reference: dict[Character, np.ndarray]) -> int:
        truth = both_signs(reference, chi)
        return int(np.sum(np.abs(truth[nearest(truth, values)] - values) <= allowed))

    if claimed and claimed.modulus == q and claimed.order > 1:
        pair = _reference(q, height, min(claimed, claimed.conjugate))
        if hits(claimed, pair) == len(values):
            return [claimed]
    reference = _reference(q, height, None)
    scores = {chi: hits(chi, reference) for chi in reference}
    best = max(scores.values())
    fits = [chi for chi, score in scores.items() if score == best and 2 * best >= len(values)]
    return [claimed] if claimed in fits and claimed else fits


@lru_cache(maxsize=4)
def _reference(q: int, height: int, pair: Character | None) -> dict[Character, np.ndarray]:
    """True zeros of one pair, or of every character mod q."""
    if pair is None:
        return zeros(q, min(height, limits.MAX_HEIGHT)).ordinates
    return find_zeros(sorted({pair, pair.conjugate}), height)
