"""Make the tables of some theorems again, each from an empty cache, and judge each statement."""

import contextlib
import io
import os
import shlex
import shutil
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .. import cli, paths
from ..inputs import limits
from ..runtime.errors import CheckFailed, InputError
from ..runtime.locks import locked
from ..runtime.progress import track_tasks
from ..runtime.workers import as_finished, process_pool, worker_count
from ..storage import is_intact_table, parameters_of, writable_folder, write_table
from .catalogue import THEOREMS, Table, Theorem
from .statements import statement

BYTES_PER_THEOREM = 3 * 10**9  # on average, over the two that need most


class Outcome(NamedTuple):
    """The statement is borne out if there are no `problems`."""

    problems: list[str]
    seconds: float
    was_resumed: bool


def prove(numbers: Sequence[int], workers: int | None, out: Path | None) -> dict[int, Outcome]:
    """Prove them side by side. The work is kept for the same code to resume, until all is done."""
    longest_first = sorted(numbers, key=lambda n: -THEOREMS[n].seconds)
    workers = min(worker_count(limits.workers(workers), BYTES_PER_THEOREM), len(numbers))
    statements = {n: statement(n) for n in numbers}
    if out:
        writable_folder(out)
    work = writable_folder(paths.cache_folder() / "theorems")
    folders = {n: work / f"{n}-{paths.source_digest()[:16]}" for n in numbers}
    outcomes, is_finished = {}, True
    refusal = f"another `make theorems` is at work in {work}"
    with locked(work / ".lock", work, refusal), process_pool(workers) as pool:
        resumed = {n for n, folder in folders.items() if folder.exists()}
        jobs = [(n, folders[n]) for n in longest_first]
        finished = as_finished(pool, _make_tables, jobs, workers)
        names = [f"Theorem {n}" for n, _ in jobs]
        for position, future in track_tasks(finished, "theorems", names, workers):
            n, folder = jobs[position]
            try:
                seconds = future.result()
                problems = statements[n].not_borne_out_by(folder)
                if out:
                    _copy_tables(THEOREMS[n], folder, out)
            except (CheckFailed, InputError, MemoryError) as failure:
                seconds, problems, is_finished = 0, [str(failure) or "out of memory"], False
            outcomes[n] = Outcome(problems, seconds, n in resumed)
        if is_finished:
            for folder in (folder for n in numbers for folder in work.glob(f"{n}-*")):
                shutil.rmtree(folder)
    return {n: outcomes[n] for n in numbers}


def _make_tables(job: tuple[int, Path]) -> float:
    """In a worker, since it changes the environment. Returns the seconds that it took."""
    number, folder = job
    start = time.monotonic()
    os.environ.update(PRIMERACE_CACHE=str(folder / "cache"), PRIMERACE_PROGRESS="0")
    for table in THEOREMS[number].tables:
        if not is_intact_table(path := folder / table.name):
            _make(table, path)
    return time.monotonic() - start


def _make(table: Table, path: Path) -> None:
    if table.rows:
        return write_table(path, table.rows(), table.origin, parameters=table.parameters)
    _program, *words, _file = shlex.split(table.origin)
    writable_folder(path.parent)
    with contextlib.redirect_stdout(io.StringIO()):
        cli.run([*words, str(path)])


def _copy_tables(theorem: Theorem, folder: Path, out: Path) -> None:
    for table in theorem.tables:
        rows, parameters = table.read(folder), parameters_of(folder / table.name)
        write_table(out / table.name, rows, table.origin, parameters=parameters)
