"""The tables that a command is asked to write. A bad name is refused before the work starts."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..latex.tables import tabular
from ..runtime.errors import InputError
from ..storage import check_table_path, writable_folder, write_latex, write_table


def check_table(path: Path | None) -> None:
    if path is None:
        return
    if not (path.suffix == ".csv" or _is_latex(path)) or path.is_dir():
        raise InputError(f"the table must be a file ending in .csv or .tex, not {path}")
    spare_standard_output(path)
    if not _is_latex(path):
        check_table_path(path)
    writable_folder(path.parent)


def write_rows(
    path: Path | None,
    rows: Iterable[Mapping[str, object]],
    headings: Mapping[str, str],
    command: str,
    parameters: Mapping[str, object],
) -> None:
    """Write the rows, if a file was asked for. `headings` has each column's title for LaTeX."""
    origin = f"primerace {command} FILE"
    if path and _is_latex(path):
        write_latex(path, tabular(rows, headings), origin, parameters)
    elif path:
        write_table(path, rows, origin, parameters=parameters, columns=list(headings))


def write_intervals(
    path: Path | None,
    rows: list[dict[str, object]],
    name: str,
    command: str,
    parameters: Mapping[str, object],
) -> None:
    """Write proven densities, without their evidence. `name` calls a row's classes a and b."""
    known = {"residue": "a", "leader": "a", "trailer": "b", "ordinate": "γ"}
    known |= {"value": f"{name} ± 1e-{parameters['digits']}"}
    known |= {"lower": "lower bound", "upper": "upper bound"}
    evidence = ("exact", "for_all_large_x", "budget", "parameters")
    headings = {key: known.get(key, key) for key in rows[0] if key not in evidence}
    kept = ({key: row[key] for key in headings} for row in rows)
    write_rows(path, kept, headings, f"{command} --table", parameters)


def spare_standard_output(table: Path) -> None:
    files = [table] if _is_latex(table) else [table, table.with_suffix(".json")]
    if any(map(_is_standard_output, files)):
        names = " and ".join([str(table), *(file.name for file in files[1:])])
        raise InputError(f"the table goes in {names}, so send standard output to another file")


def _is_latex(path: Path) -> bool:
    return path.suffix.lower() == ".tex"


def _is_standard_output(path: Path) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(1))
    except OSError:
        return False
