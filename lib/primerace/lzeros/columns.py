"""What each column of a table is: the ordinates, a key that tells lists apart, or neither."""

import re
from collections import defaultdict
from itertools import pairwise

from ..errors import InputError
from .numerals import NUMBER, WHOLE, Ordinate, is_fraction, ordinate
from .rows import GROUP_NAME, ORDINATE_NAME, header_and_data

Key = tuple[str, ...]

_LABEL = re.compile(r"(chi_)?(\d+\.\d+)")


def _filled_down(column: list[str]) -> list[str]:
    above = ""
    return [above := cell or above for cell in column]


class Table:
    """One ordinate a row: a plain list, lcalc's output, or CSV of any dialect."""

    def __init__(self, lines: list[tuple[int, str]]) -> None:
        header, rows = header_and_data(lines)
        columns = [[cells[k] for _, cells in rows] for k in range(len(header))]
        self.lines = [line for line, _ in rows]
        self.names = [name for name, column in zip(header, columns, strict=True) if any(column)]
        self.columns = [column for column in columns if any(column)]
        for k, name in enumerate(self.names):
            if GROUP_NAME.search(name) and not ORDINATE_NAME.search(name):  # merged cells
                self.columns[k] = _filled_down(self.columns[k])
        self.ordinates, self.unread = self._ordinate_column()
        self.keys = self._key_columns()
        self._refuse_rows_that_are_no_zeros()

    def lists(self) -> dict[Key, list[Ordinate]]:
        groups = defaultdict(list)
        for i, line in enumerate(self.lines):
            key = tuple(self.columns[k][i] for k in self.keys)
            groups[key].append(ordinate(self.columns[self.ordinates][i], line))
        return dict(groups)

    @property
    def is_lcalc(self) -> bool:
        """A conductor and an index, or a discriminant, and then the ordinate."""
        return (
            not any(self.names)
            and self.keys == list(range(len(self.columns) - 1))
            and len(self.keys) in (1, 2)
            and all(WHOLE.fullmatch(cell) for k in self.keys for cell in set(self.columns[k]))
            and (len(self.keys) == 2 or all(float(d) % 4 < 2 for d in set(self.columns[0])))
        )

    def label(self, key: Key) -> str | None:
        """The Conrey label in a list's key, if the header says that it holds one."""
        if (number := self._whole(key, "conrey")) and (q := self.modulus(key)):
            return f"{q}.{number}"
        labels = (_LABEL.fullmatch(cell) for cell in self._cells(key, GROUP_NAME.pattern))
        return next((match[2] for match in labels if match), None)

    def modulus(self, key: Key) -> int | None:
        q = (
            abs(int(float(key[0])))
            if self.is_lcalc
            else self._whole(key, "modul|conductor|discr|^q$")
        )
        return q if q > 2 else None

    def _cells(self, key: Key, name: str) -> list[str]:
        named = zip(self.keys, key, strict=True)
        return [cell for k, cell in named if re.search(name, self.names[k], re.IGNORECASE)]

    def _whole(self, key: Key, name: str) -> int:
        return next((abs(int(float(c))) for c in self._cells(key, name) if WHOLE.fullmatch(c)), 0)

    def _ordinate_column(self) -> tuple[int, list[str]]:
        """The column of ordinates, and the names of any others that might have been."""
        fractional = [
            k
            for k, column in enumerate(self.columns)
            if any(map(is_fraction, column[:50]))
            and not (GROUP_NAME.search(self.names[k]) and self._repeats(k))
        ]
        if not fractional:
            raise InputError(f"line {self.lines[0]}: no column holds ordinates")
        # Labels such as 11.7 and real parts repeat; an index may be written as 1.000e+00.
        plausible = [
            k
            for k in fractional
            if not self._repeats(k)
            and any(float(cell) % 1 for cell in self.columns[k][:50] if is_fraction(cell))
        ]
        named = [k for k in fractional if ORDINATE_NAME.search(self.names[k])]
        for candidates in (named, fractional, plausible):
            if len(candidates) == 1:
                return candidates[0], [self.names[k] for k in plausible if k not in candidates]
        cells = ", ".join(self.columns[k][0] for k in fractional)[:80]
        raise InputError(
            f"line {self.lines[0]}: cannot tell which of {cells} is the ordinate; "
            "head that column, and no other, 'gamma'"
        )

    def _repeats(self, k: int) -> bool:
        return 2 * len(set(self.columns[k])) <= len(self.lines)

    def _key_columns(self) -> list[int]:
        """Columns headed as naming a character, and those before the ordinates that act so."""
        named = [k for k, name in enumerate(self.names) if GROUP_NAME.search(name)]
        keys = sorted({*named, *range(self.ordinates)} - {self.ordinates})
        for k in reversed(keys.copy()):
            is_note = self.names[k] and not all(map(WHOLE.fullmatch, set(self.columns[k])))
            if k not in named and (is_note or self._is_index(k, keys)):
                keys.remove(k)
        return keys

    def _is_index(self, k: int, keys: list[int]) -> bool:
        """It counts up, or else leaves a single row for each key."""
        counts = [int(float(cell)) for cell in self.columns[k][:1000] if WHOLE.fullmatch(cell)]
        if 2 * sum(b == a + 1 for a, b in pairwise(counts)) > len(counts):
            return True
        rows = len(self.lines)
        is_unique = len(set(zip(*(self.columns[j] for j in keys), strict=True))) == rows
        return is_unique and len(set(self.columns[k])) > 1

    def _refuse_rows_that_are_no_zeros(self) -> None:
        first = self.columns[0]
        if self.ordinates and NUMBER.fullmatch(first[0]) and first[-1][:1].isalpha():
            raise InputError(f"line {self.lines[-1]}: a row marked {first[-1][:40]!r} is no zero")
        for name, column in zip(self.names, self.columns, strict=True):
            if re.match(r"re\b|real|sigma|σ", name, re.IGNORECASE):
                for line, cell in zip(self.lines, column, strict=True):
                    if NUMBER.fullmatch(cell) and abs(float(cell) - 0.5) > 1e-9:
                        raise InputError(f"line {line}: the real part {cell[:40]} is not 1/2")
