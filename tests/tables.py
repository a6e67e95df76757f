"""Checks of the tables that `reproduce` writes."""

import re

from primerace import paths
from primerace.characters import units
from primerace.notebooks import name
from primerace.paper.range_error import decay_constant
from primerace.storage import read_table

TABLES = paths.DATA / "tables"


def check_decay_constants(folder, listed):
    """Each exponent of range_error.csv has its constants, rounded up, and no other has."""
    ranges, decay = (read_table(folder / f"{s}.csv") for s in ("range_error", "decay_constants"))
    used = sorted({row[e] for row in ranges for e in ("e₊", "e₋", "e")}, key=float)
    assert list(decay[0]) == ["character", *(f"d for e = {e}" for e in used)]
    rows = {row["character"]: row for row in decay}
    assert set(rows) == set(map(name, listed.ordinates))
    for chi in listed.ordinates:
        for e in used:
            d = decay_constant(listed, chi, float(e))
            assert d <= float(rows[name(chi)][f"d for e = {e}"]) < 1.01 * d


def check_tables(folder, listed):
    """Each table is about the modulus of these zeros, which is not 11, or names its own."""
    for path in folder.glob("*.csv"):
        rows = read_table(path)
        if not any(re.search(r"^q$|^modulus$|\bmod \d", column) for column in rows[0]):
            assert rows != read_table(TABLES / path.name), path.name
            assert "[11." not in str(rows), path.name
            classes = {int(row.get("a", row.get("class", 1))) for row in rows}
            assert classes <= set(units(listed.modulus)), path.name
    check_decay_constants(folder, listed)
