"""Run a race in legs, and keep each finished leg in the cache, so that a stop loses only one.

A race covers start ≤ x ≤ end. It takes the score at the start from a count, and sieves the rest.
Every window is cut at the same places, so windows share the legs that lie wholly inside them.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from itertools import islice, takewhile
from pathlib import Path

import numpy as np

from ..inputs import limits
from ..runtime.progress import track
from ..runtime.resources import announce_if_heavy
from ..runtime.workers import TASKS_PER_WORKER, spread, worker_count
from . import leg_files
from .leg_files import Span
from .striking import table_bytes
from .tallies import tally
from .two_teams import TwoTeams
from .walk import Leg, Race, Score, higher, sieve_in_worker, sieve_segment
from .wheel import HEAD, ROWS, WHEEL, segments, small_primes

SEGMENTS_PER_LEG = 32  # about 3.5·10⁹ numbers
SECONDS_PER_NUMBER = 2.5e-10
SLOWER_FROM = 10**13  # past here most of the time goes to visiting each sieving prime


def _bytes_per_worker(q: int, end: int) -> int:
    """Numba, a segment and its sieving primes, and the masks that tell the teams' bits."""
    return 200 * 10**6 + max(table_bytes(math.isqrt(end)), 30 * 10**6) + 1700 * q


def runs(race: Race, start: int, end: int, workers: int | None) -> Iterator[tuple[np.ndarray, Leg]]:
    """Rows (first x, last x, standing) in batches, each with the leg that completed it."""
    latest = np.empty((0, 2), np.int64)
    for leg in legs(race, start, end, workers):
        starts = np.vstack([latest, leg.changes])
        yield np.column_stack([starts[:-1, 0], starts[1:, 0] - 1, starts[:-1, 1]]), leg
        latest = starts[-1:]
    yield np.array([[latest[0, 0], end, latest[0, 1]]]), leg


def legs(
    race: Race, start: int, end: int, workers: int | None, *, need_peaks: bool = False
) -> Iterator[Leg]:
    """Each leg in turn. The first change is at `start`, and gives the standing there.

    A stored leg that has no peaks is sieved again only if they are needed.
    """
    workers = worker_count(limits.workers(workers), _bytes_per_worker(race.q, end))
    leg = _first_leg(race, start, end, workers)
    yield leg

    def is_missing(span: Span) -> bool:
        if need_peaks and isinstance(race, TwoTeams) and leg_files.leg_without_peaks(race, span):
            return True
        return not leg_files.has_leg(race, span)

    spans = _spans(start, end)
    while spans:
        stored = leg_files.read_leg(race, spans[0], leg.score)
        if stored and not (need_peaks and stored.peaks is None):
            leg, spans = stored, spans[1:]
            yield leg
            continue
        missing = 1 + len(list(takewhile(is_missing, spans[1:])))
        with closing(_sieve(race, spans[:missing], leg.score, workers)) as fresh:
            for leg in fresh:
                yield leg
        spans = spans[missing:]


def stored_without_peaks(race: TwoTeams, start: int, end: int) -> dict[Path, int]:
    """The files that stand for legs of this race but lack peaks, with how many numbers each has."""
    files = ((leg_files.leg_without_peaks(race, span), span) for span in _spans(start, end))
    return {path: last + 1 - first for path, (first, last) in files if path}


def _first_leg(race: Race, start: int, end: int, workers: int) -> Leg:
    """From `start` to HEAD, which is too short to be stored; or `start` alone if it is later."""
    before = race.score_of(_count(race.q, start, workers))
    changes = np.array([[start, race.standing(before)]])
    peaks = tuple((by, start) for by in race.heights(before))
    if start >= HEAD:
        return Leg(changes, before, peaks)
    primes = small_primes(min(end, HEAD))
    later, after = race.changes_in_list(primes)
    peaks = higher(peaks, race.peaks_in_list(primes[primes > start]), race.heights(before))
    return Leg(np.vstack([changes, later[later[:, 0] > start]]), after, peaks)


def _count(q: int, x: int, workers: int) -> np.ndarray:
    """π(x; q, a) for each residue a."""
    if x <= HEAD:
        return np.bincount(small_primes(x) % q, minlength=q)
    if (counts := leg_files.read_count(q, x)) is None:
        counts = tally(q, [x], workers=workers)["pi"][0]
        leg_files.write_count(q, x, counts)
    return counts


def _spans(start: int, end: int) -> list[Span]:
    """The legs past `start` and HEAD."""
    length, after = WHEEL * ROWS * SEGMENTS_PER_LEG, max(start, HEAD)
    edges = range(after - (after - HEAD) % length, end, length) if after < end else ()
    return [(max(edge, after) + 1, min(edge + length, end)) for edge in edges]


def _sieve(race: Race, spans: list[Span], score: Score, workers: int) -> Generator[Leg, None, None]:
    after, end = spans[0][0] - 1, spans[-1][1]
    rows = segments(end, after)
    seconds = SECONDS_PER_NUMBER * WHEEL * ROWS * len(rows) * math.sqrt(max(end / SLOWER_FROM, 1))
    announce_if_heavy("this sieve", seconds / workers)
    if workers == 1 or len(rows) < SEGMENTS_PER_LEG // 2:  # or done before workers would start
        results = (sieve_segment(race, end, row, after) for row in rows)
    else:
        workers = min(workers, len(rows))
        tasks = ((row, race.lead(score)) for row in rows)  # each sees the latest score
        task = partial(sieve_in_worker, race, end, TASKS_PER_WORKER * workers, after=after)
        results = spread(task, tasks, workers)
    with closing(results):
        sieved = iter(track(results, "sieve", len(rows)))
        for first, last in spans:
            before, parts = score, []
            peaks = tuple((by, first - 1) for by in race.heights(score))
            for segment in islice(sieved, len(segments(last, first - 1))):
                peaks = higher(peaks, segment.peaks, race.heights(score))
                changes, score = race.changes_in_segment(score, segment)
                parts.append(changes)
            leg = Leg(np.concatenate(parts), score, peaks)
            leg_files.write_leg(race, (first, last), before, leg)
            yield leg
