"""Run a race in legs, and keep each finished leg in the cache, so that a stop loses only one."""

import hashlib
import os
import warnings
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from itertools import islice, takewhile
from pathlib import Path

import numpy as np

from .. import paths
from ..inputs import limits
from ..runtime.errors import CheckFailed
from ..runtime.progress import track
from ..runtime.resources import announce_if_heavy
from ..runtime.workers import TASKS_PER_WORKER, spread, worker_count
from ..storage import FORMAT, DamagedFile, read_checked, write_checked
from .walk import Race, Score, sieve_in_worker, sieve_segment
from .wheel import HEAD, WHEEL, segments, small_primes

SEGMENTS_PER_LEG = 32  # about 3.5·10⁹ numbers
SECONDS_PER_NUMBER = 2.5e-10
_KIND = "leg of a race"


def _bytes_per_worker(q: int) -> int:
    """Numba and a segment, and the masks that tell the teams' bits."""
    return 230 * 10**6 + 1700 * q


def runs(race: Race, x: int, workers: int | None) -> Iterator[tuple[np.ndarray, Score]]:
    """Rows (first x, last x, standing) in batches, each with the score when it was completed."""
    latest = np.array([[1, 0]])  # before the first prime the race is tied
    workers = worker_count(limits.workers(workers), _bytes_per_worker(race.q))
    for changes, score in _changes(race, x, workers):
        starts = np.vstack([latest, changes])
        yield np.column_stack([starts[:-1, 0], starts[1:, 0] - 1, starts[:-1, 1]]), score
        latest = starts[-1:]
    yield np.array([[latest[0, 0], x, latest[0, 1]]]), score


def _changes(race: Race, x: int, workers: int) -> Iterator[tuple[np.ndarray, Score]]:
    """For each leg in turn, its changes as rows (prime, new standing), and the score at its end."""
    changes, score = race.changes_in_list(small_primes(min(x, HEAD)))
    yield changes, score
    rows = segments(x)
    legs = [rows[k : k + SEGMENTS_PER_LEG] for k in range(0, len(rows), SEGMENTS_PER_LEG)]
    while legs:
        if stored := _read(race, x, legs[0], score):
            score, legs = stored[1], legs[1:]
            yield stored
            continue
        missing = 1 + len(
            list(takewhile(lambda leg: not os.path.exists(_path(race, x, leg)), legs[1:]))
        )
        with closing(_sieve(race, x, legs[:missing], score, workers)) as fresh:
            for changes, score in fresh:
                yield changes, score
        legs = legs[missing:]


def _sieve(
    race: Race, x: int, legs: list[range], score: Score, workers: int
) -> Generator[tuple[np.ndarray, Score], None, None]:
    rows = range(legs[0].start, legs[-1].stop, legs[0].step)
    numbers = WHEEL * len(rows) * rows.step
    announce_if_heavy("this sieve", SECONDS_PER_NUMBER * numbers / workers)
    if workers == 1 or len(rows) < SEGMENTS_PER_LEG // 2:  # or done before workers would start
        results = (sieve_segment(race, x, row) for row in rows)
    else:
        workers = min(workers, len(rows))
        tasks = ((row, race.lead(score)) for row in rows)  # each sees the latest score
        results = spread(
            partial(sieve_in_worker, race, x, TASKS_PER_WORKER * workers), tasks, workers
        )
    with closing(results):
        sieved = iter(track(results, "sieve", len(rows)))
        for leg in legs:
            header, parts = _header(race, x, leg, score), []
            for segment in islice(sieved, len(leg)):
                changes, score = race.changes_in_segment(score, segment)
                parts.append(changes)
            changes = np.concatenate(parts)
            _write(_path(race, x, leg), header, changes, score)
            yield changes, score


def _span(x: int, leg: range) -> tuple[int, int]:
    return WHEEL * leg.start + 1, min(x, WHEEL * (leg[-1] + leg.step))


def _path(race: Race, x: int, leg: range) -> Path:
    teams = hashlib.sha256(race.name.encode()).hexdigest()[:16]  # they can be too long for a name
    folder = paths.cache_folder() / f"crossings-v{FORMAT}" / f"mod{race.q}-{teams}"
    return folder / "{}-{}.txt".format(*_span(x, leg))


def _header(race: Race, x: int, leg: range, score: Score) -> dict[str, str]:
    first, last = map(str, _span(x, leg))
    return {"race": race.name, "from": first, "to": last, "before": " ".join(map(str, score))}


def _write(path: Path, header: dict[str, str], changes: np.ndarray, score: Score) -> None:
    body = ("{} {}\n" * len(changes)).format(*changes.ravel().tolist())
    try:
        write_checked(path, _KIND, header | {"after": " ".join(map(str, score))}, body)
    except OSError as problem:
        warnings.warn(f"this race cannot be resumed: {problem.strerror}", stacklevel=1)


def _read(race: Race, x: int, leg: range, score: Score) -> tuple[np.ndarray, Score] | None:
    path = _path(race, x, leg)
    try:
        header, lines = read_checked(path, _KIND)
        after = header.pop("after", "")
        if header != _header(race, x, leg, score):
            raise DamagedFile(f"{path.name} is not the next leg of this race")
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (CheckFailed, OSError) as problem:
        warnings.warn(f"{problem}; it is not used", stacklevel=1)
        return None
    changes = np.array([line.split() for line in lines], np.int64).reshape(-1, 2)
    return changes, tuple(map(int, after.split()))
