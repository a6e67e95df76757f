"""Ordinates that are proven, to any number of places (docs/proofs/zeros.md).

The floating-point search says where to look, and an iteration adds digits. The proof is a
change of sign of Z around each ordinate, in as many separate intervals as the proven count.
"""

import warnings
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Generator, Iterable, Mapping
from contextlib import closing
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import chain, compress, groupby, pairwise
from pathlib import Path

import numpy as np

from .. import paths
from ..characters import ZETA, Character
from ..inputs import limits
from ..runtime.errors import CheckFailed, InputError
from ..runtime.progress import track
from ..runtime.resources import announce_if_heavy
from ..runtime.workers import spread, worker_count
from ..storage import DamagedFile, files_like, read_checked, write_checked
from . import dirichlet_sums
from .refining import cost, enclosed_by_series, refined, zero_within
from .search import find_zeros

KIND = "enclosed zeros"
VERSION = 1  # of the proof: a cached list is not proven again, so a correction must raise this
FREE_DIGITS = 10  # the search nearly always has these already
WORTH_WORKERS = 3  # seconds
BATCH, BATCH_IN_DOUBLES = 16, 1024  # the most zeros for a worker at a time
MOST_DIGITS_IN_DOUBLES = 11

Lists = dict[Character, list[Decimal]]
Batch = tuple[Character, list[float]]
Estimates = Mapping[Character, np.ndarray]


def enclosed_zeros(
    chis: Iterable[Character], height: float, digits: int, found: Estimates | None = None
) -> Lists:
    """Every zero with 0 < γ < height of each character, each proven to within 10^−digits.

    A caller that has searched already gives what it `found`, by primitive character: lists that are
    as long as the proven counts at this height.

    >>> from primerace import character
    >>> chi = character("11.7")
    >>> [f"{gamma:.25f}" for gamma in enclosed_zeros([chi], 2, 30)[chi]]
    ['1.2311882409464455733012663']
    """
    primitive = {chi: chi.primitive for chi in chis}
    if any(chi.order == 1 and chi != ZETA for chi in primitive):
        raise InputError("the principal character has no zeros of its own; those of ζ are 1.1's")
    digits = max(limits.integer_in("digits", digits, 1, limits.MAX_DIGITS + 1), FREE_DIGITS)
    if found is None:
        height = limits.height(max((chi.conductor for chi in primitive), default=1), height)
    folder = paths.cache_folder() / f"enclosed-v{VERSION}"
    cached = {chi: _cached(folder, chi, height, digits) for chi in set(primitive.values())}
    lists = {chi: gammas for chi, gammas in cached.items() if gammas is not None}
    if left := sorted(set(cached) - set(lists)):
        estimates = find_zeros(left, height) if found is None else {c: found[c] for c in left}
        with closing(enclosed_between(estimates, 0, height, digits)) as results:
            for chi, gammas in results:
                lists[chi] = gammas
                _store(folder, chi, height, digits, gammas)
    return {chi: lists[inducing] for chi, inducing in primitive.items()}


def enclosed_between(
    found: Estimates, low: int, high: float, digits: int
) -> Generator[tuple[Character, list[Decimal]], None, None]:
    """For each primitive character in turn, all its zeros with low < γ < high, to these digits.

    It must have as many estimates as the difference of the proven counts at those heights.
    """
    rough, middle = {chi: gammas.tolist() for chi, gammas in found.items()}, (low + high) / 2
    done = _proven_in_doubles(rough, digits)
    left = {chi: [g for g in gammas if (chi, g) not in done] for chi, gammas in rough.items()}
    workers = _workers_for(sum(len(g) * cost(c, middle, 10.0**-digits) for c, g in left.items()))
    size = min(BATCH, 1 + sum(map(len, left.values())) // (2 * workers))
    batches = [(c, g[k : k + size]) for c, g in left.items() for k in range(0, len(g), size)]
    with closing(spread(partial(_enclose_batch, digits), batches, workers)) as results:
        enclosed = chain.from_iterable(track(results, "proven zeros", len(batches)))
        for chi, estimates in rough.items():
            gammas = [_decimal(g) if (chi, g) in done else next(enclosed) for g in estimates]
            yield chi, _separated(chi, estimates, gammas, low, high, digits)


def _workers_for(seconds: float) -> int:
    workers = worker_count() if seconds > WORTH_WORKERS else 1
    announce_if_heavy("proving these zeros", seconds / workers)
    return workers


def _proven_in_doubles(
    rough: Mapping[Character, list[float]], places: int
) -> set[tuple[Character, float]]:
    """The estimates that are proven as they stand. A band is tried if that is clearly quicker."""
    bands: dict[tuple[int, float], list[Batch]] = defaultdict(list)
    for chi, estimates in rough.items():
        if places <= MOST_DIGITS_IN_DOUBLES and chi != ZETA:
            for top, band in groupby(estimates, dirichlet_sums.top_above):
                bands[chi.conductor, top].append((chi, list(band)))
    seconds, batches, size = 0.0, [], BATCH_IN_DOUBLES
    for (conductor, top), lists in bands.items():  # in this order, so that each series is made once
        chi, count = lists[0][0], max(len(band) for _, band in lists)
        in_doubles = dirichlet_sums.cost(conductor, top, count, len(lists))
        if in_doubles < len(lists) * count * cost(chi, lists[0][1][0], _radius(places)) / 2:
            seconds += in_doubles
            batches += [(c, g[k : k + size]) for c, g in lists for k in range(0, len(g), size)]
    if not batches:
        return set()
    task = partial(_prove_batch_in_doubles, places)
    with closing(spread(task, batches, _workers_for(seconds))) as results:
        return set(chain.from_iterable(track(results, "proven zeros", len(batches))))


def _prove_batch_in_doubles(places: int, batch: Batch) -> list[tuple[Character, float]]:
    chi, estimates = batch
    scaled = np.array([int(Fraction(_decimal(g)) * dirichlet_sums.SCALE) for g in estimates])
    is_proven = dirichlet_sums.sign_changes(chi, scaled, _radius(places))
    return [(chi, g) for g in compress(estimates, is_proven)]


def _decimal(estimate: float) -> Decimal:
    return Decimal(f"{estimate:.12f}")


def _separated(
    chi: Character,
    estimates: list[float],
    gammas: list[Decimal],
    low: int,
    high: float,
    digits: int,
) -> list[Decimal]:
    """Enclosures that are clear of each other and of both ends, so that each holds one zero."""
    if not estimates:  # then the ends may be as close as they like
        return []
    for places in (digits, digits + 10, digits + 30):  # more, if a zero is that near an end
        if places > digits:
            gammas = _enclose_batch(places, (chi, estimates))
        points = [Fraction(low), *map(Fraction, gammas), Fraction(high)]
        if all(
            after - before > 2 * Fraction(_radius(places)) for before, after in pairwise(points)
        ):
            return gammas
    raise CheckFailed(
        f"could not separate the zeros of {chi.label} between the heights {low} and {high:g}"
    )


def _radius(places: int) -> float:
    return 10.0**-places / 2


def _enclose_batch(places: int, batch: Batch) -> list[Decimal]:
    chi, estimates = batch
    return [_enclose(chi, estimate, places, _radius(places)) for estimate in estimates]


def _enclose(chi: Character, estimate: float, places: int, radius: float) -> Decimal:
    gamma = _decimal(estimate)
    if places <= 12 and zero_within(chi, str(gamma), radius):
        return gamma
    if chi != ZETA and (quick := enclosed_by_series(chi, estimate, places + 2, radius)):
        return quick
    gamma = refined(chi, estimate, places + 2)
    if not zero_within(chi, str(gamma), radius):
        raise CheckFailed(f"could not prove a zero of {chi.label} near {estimate:.9f}")
    return gamma


def _store(folder: Path, chi: Character, height: float, digits: int, gammas: list[Decimal]) -> None:
    header = {
        "character": chi.label,
        "height": repr(height),
        "digits": digits,
        "count": len(gammas),
    }
    path = folder / f"{chi.label}-to{height!r}-{digits}.txt"
    try:
        write_checked(path, KIND, header, "".join(f"{gamma}\n" for gamma in gammas))
    except OSError as problem:
        warnings.warn(f"the zeros were not cached: {problem.strerror}", stacklevel=2)


def _cached(folder: Path, chi: Character, height: float, digits: int) -> list[Decimal] | None:
    """Any list that reaches as high, with as many digits. Its name is only a hint."""
    for path in files_like(folder, f"{chi.label}-to*.txt"):
        try:
            header, lines = read_checked(path, KIND)
            gammas, places = list(map(Decimal, lines)), int(header["digits"])
            if len(gammas) != int(header["count"]):
                raise DamagedFile(f"{path.name} does not hold the list that its header promises")
            top = float(header["height"])
            suits = header["character"] == chi.label and places >= digits and top >= height
        except (DamagedFile, OSError, KeyError, ValueError, ArithmeticError) as problem:
            warnings.warn(f"{problem}; it is not used", stacklevel=2)
            continue
        if suits and top == height:
            return gammas
        if suits:
            cut = bisect_left(gammas, Fraction(height), key=Fraction)
            nearest = gammas[max(cut - 1, 0) : cut + 1]
            if all(abs(Fraction(g) - Fraction(height)) * 10**places > 1 for g in nearest):
                return gammas[:cut]
    return None
