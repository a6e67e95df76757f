"""Survey a range of moduli, on local workers or on Dask, and resume after any stop.

Each finished modulus is written at once to a checked file of its own in OUT/parts. The table is
put together from those files, so a stop loses only the moduli that were under way.
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, Future
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..characters import totient
from ..inputs import limits
from ..runtime.clusters import run_on_scheduler
from ..runtime.progress import track_tasks
from ..runtime.resources import WORKER_BYTES, announce_if_heavy
from ..runtime.workers import TASKS_PER_WORKER, as_finished, process_pool, worker_count
from . import rows as row_code
from .folder import Rows, SurveyFolder
from .rows import doubled, is_twice_odd, rows_of_modulus

Task = Callable[[int], Rows]
BYTES_PER_CLASS = 200_000


@dataclass(frozen=True)
class Survey:
    """Where the table of a `survey` is, and what became of each modulus that was asked for.

    The densities in the table are proven under GRH and LI; docs/formats.md gives the status of each
    column.

    Attributes
    ----------
    table : pathlib.Path
        The file survey.csv. It also has the moduli of earlier surveys in that folder.
    computed : list of int
        The moduli that this call added.
    resumed : list of int
        The moduli that the folder already held.
    failed : dict of int to str
        The reason for each modulus that could not be done. Another call tries these again.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     first, again = (survey(11, 11, folder, digits=4) for _ in range(2))
    >>> first.computed, again.computed, again.resumed, again.failed
    ([11], [], [11], {})
    """

    table: Path
    computed: list[int]
    resumed: list[int]
    failed: dict[int, str]


def survey(
    first: int,
    last: int,
    out: str | os.PathLike[str],
    *,
    digits: int = 10,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Survey:
    """Tabulate the two-way densities of every modulus in a range, in OUT/survey.csv.

    There is a row for each modulus q and each unit a ≠ 1. It has the logarithmic densities δ++(q;
    a, 1), as from `density`, and that of π(x; q, a) > π(x; q, 1), as from `race`. Both are proven
    under GRH and LI. The variances, the lowest zero and the one-zero model beside them are floating
    point; docs/formats.md lists the columns.

    Each modulus is stored as soon as it is finished. Call again with the same folder to resume
    after any stop, or to add moduli to the table.

    Parameters
    ----------
    first, last : int
        The least and the greatest modulus, from 3 to 2,000.
    out : str or path
        The folder, which is created if need be. One survey at a time may write to it.
    digits : int, default 10
        Decimal places to prove. They must be those of any survey that the folder holds.
    workers : int, optional
        The most local processes to use. By default, one for each core.
    scheduler : str, optional
        The address of a Dask scheduler to run on instead. This needs the extra [dask] here. The
        workers need the very same primerace code (this is checked for each modulus), and the
        scheduler only Dask; all three need the same versions of Python and Dask. Give each worker
        one thread, since the threads of a process take turns at ball arithmetic. Only the client
        writes to the folder. While the scheduler has no workers, the survey warns and waits.

    Returns
    -------
    Survey
        The path of the table. A modulus that fails raises nothing: it is listed in `failed`, and
        the others are kept.

    Raises
    ------
    InputError
        If the request is beyond docs/limits.md, the folder is in use or holds other digits, or no
        scheduler answers.
    CheckFailed
        If the scheduler is lost, or a worker has other code. The finished moduli are kept.

    Examples
    --------
    >>> import csv, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     table = survey(11, 11, folder, digits=4).table
    ...     rows = list(csv.DictReader(table.read_text().splitlines()))
    >>> rows[-1]["residue"], rows[-1]["plus_plus"]
    ('10', '0.1856')
    """
    first = limits.modulus(first, limits.MAX_SURVEY_MODULUS)
    last = limits.integer_in("the last modulus", last, first, limits.MAX_SURVEY_MODULUS)
    digits, size = limits.digits(digits), max(totient(q) for q in range(first, last + 1))
    workers = worker_count(limits.workers(workers), WORKER_BYTES + BYTES_PER_CLASS * size)
    limits.work("2φ(q)² × digits²", 2 * (size * digits) ** 2, limits.MAX_DENSITY_WORK)
    task: Task = partial(rows_of_modulus, digits=digits)

    def run(moduli: list[int], folder: SurveyFolder) -> dict[int, str]:
        if scheduler is None:
            return _run_locally(task, moduli, folder, workers)
        with closing(run_on_scheduler(scheduler, task, moduli, row_code)) as finished:
            return _collect(finished, moduli, folder, workers)[0]

    with SurveyFolder.opened(Path(out), digits) as folder:
        asked, stored = set(range(first, last + 1)), folder.moduli()
        # Long jobs first, so that no worker is left with one at the end.
        wanted = sorted(asked - stored, key=lambda q: -totient(q))
        from_half = [q for q in wanted if is_twice_odd(q) and q // 2 in asked | stored]
        others = [q for q in wanted if q not in from_half]
        if others and scheduler is None:
            seconds = [_seconds(q, digits) for q in others]
            announce_if_heavy("this survey", max(*seconds, sum(seconds) / workers))
        failed = run(others, folder)
        left = []  # the moduli 2m whose m failed
        for q in from_half:
            if rows := folder.rows(q // 2):
                folder.add(q, doubled(rows))
            else:
                left.append(q)
        if left:
            failed |= run(sorted(left), folder)
    return Survey(folder.table, sorted(set(wanted) - set(failed)), sorted(asked & stored), failed)


def _seconds(q: int, digits: int) -> float:
    """A fit to the time of one modulus."""
    classes = totient(q)
    return (0.005 * classes + 2e-5 * classes**2) * (digits / 10) ** 2 + 4e-7 * digits**4


def _collect(
    finished: Iterable[tuple[int, Future[Rows]]],
    moduli: list[int],
    folder: SurveyFolder,
    workers: int,
) -> tuple[dict[int, str], list[int]]:
    """Returns the moduli that raised an error, and those that were lost with the pool."""
    failed, lost = {}, set()
    for position, future in track_tasks(finished, "moduli", list(map(str, moduli)), workers):
        q = moduli[position]
        try:
            rows = future.result()
        except BrokenExecutor:
            lost.add(q)
        except Exception as problem:
            failed[q] = f"{type(problem).__name__}: {problem}".removesuffix(": ")
        else:
            folder.add(q, rows)
    return failed, [q for q in moduli if q in lost]


def _run_locally(
    task: Task, moduli: list[int], folder: SurveyFolder, workers: int
) -> dict[int, str]:
    if not moduli:
        return {}
    with process_pool(min(workers, len(moduli))) as pool:
        finished = as_finished(pool, task, moduli, TASKS_PER_WORKER * workers)
        failed, lost = _collect(finished, moduli, folder, workers)
    if lost and len(moduli) == 1:
        return {moduli[0]: "its worker process died"}
    # A dead worker breaks the pool. The moduli that were running then get a pool each.
    for batch in [[q] for q in lost[:workers]] + [lost[workers:]]:
        failed |= _run_locally(task, batch, folder, workers)
    return failed
