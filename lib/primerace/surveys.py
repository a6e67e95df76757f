"""Run `profile` over a range of moduli, on local workers or on Dask, and resume after any stop.

Each finished modulus is written at once to a checked file of its own in OUT/parts. The table is
put together from those files, so a stop loses only the moduli that were under way.
"""

import csv
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path

from . import limits
from .characters import units
from .errors import InputError
from .profiles import profile
from .progress import track
from .storage import (
    DamagedFile,
    csv_text,
    read_checked,
    read_table,
    writable_folder,
    write_checked,
    write_table,
)
from .workers import process_pool, worker_count

Task = Callable[[int], list[dict[str, object]]]


@dataclass(frozen=True)
class Survey:
    """Where the table is, and what became of each modulus that was asked for."""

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
    """Write OUT/survey.csv for first ≤ q ≤ last, with the moduli that OUT already holds."""
    first = limits.modulus(first, limits.MAX_SURVEY_MODULUS)
    last = limits.integer_in("the last modulus", last, first, limits.MAX_SURVEY_MODULUS)
    digits, workers = limits.digits(digits), worker_count(workers)
    size = max(len(units(q)) for q in range(first, last + 1))
    limits.work("2φ(q)² × digits²", 2 * (size * digits) ** 2, limits.MAX_DENSITY_WORK)
    folder = _Folder(Path(out), digits)
    stored = folder.parts()
    resumed = [q for q in range(first, last + 1) if q in stored]
    # Long jobs first, so that no worker is left with one at the end.
    wanted = sorted(set(range(first, last + 1)) - set(resumed), key=lambda q: -len(units(q)))
    task = partial(profile, digits=digits)
    try:
        if scheduler is None:
            failed = _run_locally(task, wanted, folder, workers)
        else:
            with _dask_pool(scheduler) as pool:
                failed, _ = _run(pool, task, wanted, folder)
    finally:
        folder.write_table()
    return Survey(folder.table, sorted(set(wanted) - set(failed)), resumed, failed)


class _Folder:
    def __init__(self, out: Path, digits: int) -> None:
        self.digits, self.table = digits, out / "survey.csv"
        self._parts = writable_folder(out / "parts")
        if self.table.exists():
            self._adopt_table()

    def _adopt_table(self) -> None:
        """A table that came without its parts is split into them, so that none of it is lost."""
        try:
            rows = read_table(self.table)
        except (DamagedFile, OSError):
            if any(self._parts.glob("mod*.txt")):
                return  # stopped between the table and its checksum; the parts will rebuild it
            rows = []
        if not rows or "plus_plus" not in rows[0]:
            raise InputError(f"{self.table} is not an intact survey; choose another folder")
        self._require_digits(len(rows[0]["plus_plus"]) - len("0."))
        for q, group in groupby(rows, lambda row: int(row["modulus"])):
            if not (self._parts / f"mod{q}.txt").exists():
                self.add(q, group)

    def _require_digits(self, stored: int) -> None:
        if stored != self.digits:
            raise InputError(
                f"{self.table.parent} holds a survey to {stored} digits; "
                "ask for as many, or choose another folder"
            )

    def parts(self) -> dict[int, list[str]]:
        """The CSV lines of every modulus whose file is intact."""
        found = {}
        for path in self._parts.glob("mod*.txt"):
            try:
                header, lines = read_checked(path, "survey part")
            except DamagedFile:
                continue
            self._require_digits(int(header["digits"]))
            found[int(header["modulus"])] = lines
        return dict(sorted(found.items()))

    def add(self, q: int, rows: Iterable[Mapping[str, object]]) -> None:
        header = {"modulus": q, "digits": self.digits}
        write_checked(self._parts / f"mod{q}.txt", "survey part", header, csv_text(rows))

    def write_table(self) -> None:
        if parts := self.parts():
            origin = f"primerace survey {min(parts)} {max(parts)} --digits {self.digits} --out DIR"
            if absent := max(parts) - min(parts) + 1 - len(parts):
                origin += f" ({absent} of these moduli are absent)"
            rows = (row for lines in parts.values() for row in csv.DictReader(lines))
            write_table(self.table, rows, origin)


def _run(
    pool: Executor, task: Task, moduli: list[int], folder: _Folder
) -> tuple[dict[int, str], list[int]]:
    """Returns the moduli that raised an error, and those that were lost with the pool."""
    futures = {pool.submit(task, q): q for q in moduli}
    failed, lost = {}, set()
    for future in track(as_completed(futures), "moduli", len(futures)):
        q = futures.pop(future)
        try:
            rows = future.result()
        except BrokenExecutor:
            lost.add(q)
        except Exception as problem:
            failed[q] = f"{type(problem).__name__}: {problem}"
        else:
            folder.add(q, rows)
    return failed, [q for q in moduli if q in lost]


def _run_locally(task: Task, moduli: list[int], folder: _Folder, workers: int) -> dict[int, str]:
    if not moduli:
        return {}
    with process_pool(min(workers, len(moduli))) as pool:
        failed, lost = _run(pool, task, moduli, folder)
    if lost and len(moduli) == 1:
        return {moduli[0]: "its worker process died"}
    # A dead worker breaks the pool. The moduli that were running then get a pool each.
    for batch in [[q] for q in lost[:workers]] + [lost[workers:]]:
        failed |= _run_locally(task, batch, folder, workers)
    return failed


@contextmanager
def _dask_pool(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
        from distributed.comm import resolve_address
    except ImportError:
        raise InputError(
            "a scheduler needs Dask: install primerace with the extra [dask]"
        ) from None
    try:
        resolve_address(address)  # a client with a malformed address hangs when it is closed
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as problem:
        raise InputError(f"no Dask scheduler answers at {address!r}: {problem}") from None
    with client:
        pool = client.get_executor(pure=False)
        try:
            yield pool
        finally:
            pool.shutdown(wait=False)
