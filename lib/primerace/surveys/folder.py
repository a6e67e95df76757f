"""A survey's folder: a checked part for each modulus, the table made of them, and a lock."""

import csv
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ..characters import units
from ..runtime.errors import InputError
from ..runtime.interrupts import interrupts_held
from ..runtime.locks import locked
from ..storage import (
    DamagedFile,
    check_table_path,
    csv_text,
    keep_copy,
    read_checked,
    read_table,
    spare_name,
    writable_folder,
    write_checked,
    write_table,
)

Rows = Iterable[Mapping[str, object]]
_KIND = "survey part"


class Part(NamedTuple):
    """The rows of one modulus."""

    modulus: int
    digits: int
    rows: list[dict[str, str]]


class SurveyFolder:
    """Use `opened`, which keeps other surveys out."""

    def __init__(self, out: Path, digits: int) -> None:
        self._out, self._digits = out, digits
        self._parts, self.table = out / "parts", out / "survey.csv"
        self._only_in_table: dict[int, Rows] = {}

    @classmethod
    @contextmanager
    def opened(cls, out: Path, digits: int) -> Iterator["SurveyFolder"]:
        """The folder, ready to resume. However the block ends, the table is brought up to date."""
        folder = cls(out, digits)
        check_table_path(folder.table)
        refusal = (
            f"another survey is writing to {out}; wait for it to end, or choose another folder"
        )
        with locked(writable_folder(folder._parts) / ".lock", out, refusal):
            folder._reconcile_parts()
            try:
                yield folder
            finally:
                with interrupts_held():  # a second Ctrl-C must not leave the table out of date
                    folder._write_table()

    def moduli(self) -> set[int]:
        return {part.modulus for part in self._our_parts()}

    def rows(self, q: int) -> list[dict[str, str]]:
        """Those of one modulus, or none if its file is absent, damaged, or holds something else."""
        part = _read_part(self._part(q))
        return part.rows if part and (part.modulus, part.digits) == (q, self._digits) else []

    def add(self, q: int, rows: Rows) -> None:
        path = self._part(q)
        if path.exists() and not self.rows(q):
            keep_copy(path)
        write_checked(path, _KIND, {"modulus": q, "digits": self._digits}, csv_text(rows))

    def _intact_parts(self) -> Iterator[tuple[Path, Part]]:
        for path in sorted(self._parts.glob("mod*.txt")):
            if part := _read_part(path):
                yield path, part

    def _our_parts(self) -> Iterator[Part]:
        """Those with our digits, each from the file that bears its name."""
        for path, part in self._intact_parts():
            if part.digits == self._digits and path == self._part(part.modulus):
                yield part

    def _reconcile_parts(self) -> None:
        """Leave a part for every stored modulus with our digits, and none with other digits.

        Parts may be missing or renamed, and release 1.0.0 let two surveys share a folder.
        """
        stored: dict[int, dict[int, Rows]] = defaultdict(dict)
        for q, group in groupby(self._table_rows(), lambda row: int(row["modulus"])):
            rows = list(group)
            if _belong_to(rows, q, digits := len(rows[0]["plus_plus"]) - len("0.")):
                stored[digits][q] = rows
        misplaced = []
        for path, part in self._intact_parts():
            stored[part.digits][part.modulus] = part.rows
            has_anothers_name = path.stem[3:].isdigit() and path != self._part(part.modulus)
            if part.digits != self._digits or has_anothers_name:
                misplaced.append(path)
        if stored and self._digits not in stored:
            held = " and to ".join(map(str, sorted(stored)))
            raise InputError(
                f"{self._out} holds a survey to {held} digits; "
                "ask for as many, or choose another folder"
            )
        ours = stored.pop(self._digits, {})
        for digits, theirs in stored.items():
            self._move_to_subfolder(theirs, digits)
        # Under its spare name a part is still found, should we be stopped before it is rewritten.
        moved = [path.replace(spare_name(path, "moved")) for path in misplaced]
        for q in ours.keys() - self.moduli():
            if self._part(q).exists():  # damaged: its rows stand until it is asked for again
                self._only_in_table[q] = ours[q]
            else:
                self.add(q, ours[q])
        for path in moved:
            path.unlink()

    def _move_to_subfolder(self, rows_by_modulus: Mapping[int, Rows], digits: int) -> None:
        subfolder = self._out / f"digits-{digits}"
        with SurveyFolder.opened(subfolder, digits) as folder:
            for q in rows_by_modulus.keys() - folder.moduli():
                folder.add(q, rows_by_modulus[q])
        warnings.warn(
            f"{self._out} also held moduli to {digits} digits; they are now in {subfolder}",
            stacklevel=1,
        )

    def _part(self, q: int) -> Path:
        return self._parts / f"mod{q}.txt"

    def _table_rows(self) -> list[dict[str, str]]:
        if not self.table.exists():
            return []
        try:
            rows = read_table(self.table)
        except (DamagedFile, OSError):
            if self.table.is_file() and any(self._parts.glob("mod*.txt")):
                return []  # the parts rebuild it, and `write_table` keeps a copy of any edits
            rows = []
        if not rows or not {"modulus", "plus_plus"} <= rows[0].keys():
            raise InputError(f"{self.table} is not an intact survey; choose another folder")
        return rows

    def _write_table(self) -> None:
        if moduli := sorted(self.moduli() | self._only_in_table.keys()):
            first, last = moduli[0], moduli[-1]
            origin = f"primerace survey {first} {last} --digits {self._digits} --out DIR"
            if absent := sorted(set(range(first, last)) - set(moduli)):
                origin += f" ({len(absent)} of these moduli are absent)"
            used = {"first": first, "last": last, "absent": absent, "digits": self._digits}
            rows = (row for q in moduli for row in self.rows(q) or self._only_in_table[q])
            write_table(self.table, rows, origin, parameters=used, supersedes="primerace survey ")


def _belong_to(rows: Sequence[Mapping[str, str]], q: int, digits: int) -> bool:
    """Whether there is one row for each unit a ≠ 1 mod q, with so many digits."""
    found = [(r.get("modulus"), r.get("residue"), len(r.get("plus_plus") or "")) for r in rows]
    return found == [(str(q), str(a), len("0.") + digits) for a in units(q)[1:]]


def _read_part(path: Path) -> Part | None:
    """None if the file is absent or damaged, or its rows are not those that its header promises."""
    try:
        header, lines = read_checked(path, _KIND)
        part = Part(int(header["modulus"]), int(header["digits"]), list(csv.DictReader(lines)))
    except (DamagedFile, FileNotFoundError, KeyError, ValueError):
        return None
    return part if _belong_to(part.rows, part.modulus, part.digits) else None
