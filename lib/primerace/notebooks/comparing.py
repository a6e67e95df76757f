"""Under the tests, compare a notebook's table with the committed one, since nbval sees no file."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from pathlib import Path

from ..runtime.errors import CheckFailed
from ..storage import csv_text, read_table

_LONG = 7  # significant digits, from which the last may depend on the processor


def compare_table(rows: Iterable[Mapping[str, object]], path: Path) -> None:
    """Raise CheckFailed, and name the first difference, unless the table at `path` has the rows."""
    advice = "if the change is meant, run `primerace reproduce` and commit the table"
    if not path.exists():
        raise CheckFailed(f"{path.name} is not committed; {advice}")
    new, old = list(csv.DictReader(io.StringIO(csv_text(rows)))), read_table(path)
    if list(map(list, new)) != list(map(list, old)):
        raise CheckFailed(f"{path.name} is committed with other columns or rows; {advice}")
    for number, (row, committed) in enumerate(zip(new, old, strict=True), 1):
        for column, cell in row.items():
            if not _agree(cell, committed[column]):
                raise CheckFailed(
                    f"{path.name}, row {number}, {column!r}: the notebook has {cell!r}, and "
                    f"{committed[column]!r} is committed; {advice}"
                )


def _agree(new: str, old: str) -> bool:
    """The same text, or long decimals that are one unit in the last place apart."""
    ours, theirs = (re.fullmatch(r"-?(\d+)\.(\d+)(?:e([-+]?\d+))?", text) for text in (new, old))
    if not (ours and theirs) or len(ours[2]) != len(theirs[2]):
        return new == old
    unit = Fraction(10) ** (int(theirs[3] or 0) - len(theirs[2]))
    is_long = len((theirs[1] + theirs[2]).lstrip("0")) >= _LONG
    return abs(Fraction(new) - Fraction(old)) <= unit * is_long
