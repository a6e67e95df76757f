"""The columns that tell a table's lists apart, and what they say of each list's character."""

import re
from itertools import pairwise

from ..runtime.errors import InputError
from ..runtime.threads import cached_property
from .listings import as_label
from .table import GROUP_NAME, MODULUS_NAME, CellTable
from .tokens import Number, spelling

Key = tuple[str, ...]

_WHOLE = re.compile(r"[+-]?\d{1,12}(\.0*)?", re.ASCII)
_ENDS_IN_A_WHOLE_NUMBER = re.compile(r"(\d{1,12})(\.0*(e\+?0+)?)?$")
_NOT_A_NAME = re.compile(r"nan|n/?a|null|none|#.*", re.IGNORECASE)
_ABOVE_ANY_LOWEST_ZERO = 9  # of a nonprincipal character; the highest is 8.04, mod 3


class Keys:
    """Columns headed as naming a character, and those before the ordinates that act so."""

    def __init__(self, table: CellTable, ordinates: int, skip: list[int]) -> None:
        self._table, self._ordinates = table, ordinates
        free = [k for k in range(len(table.names)) if k not in skip]
        self._texts = {k: list(map(spelling, table.columns[k])) for k in free}
        named = [k for k in free if GROUP_NAME.search(table.names[k])]
        for k in named:
            self._fill_blank_cells(k)
        self.columns = [k for k in free if k in named or k < ordinates]
        for k in reversed(self.columns.copy()):
            self._refuse_a_malformed_key(k)
            is_note = table.names[k] and not self._is_whole(k)
            if k not in named and (is_note or self.is_index(k) or self._is_unique(k)):
                self.columns.remove(k)

    def of_row(self, i: int) -> Key:
        return tuple([self._texts[k][i] for k in self.columns])

    def is_index(self, k: int) -> bool:
        """It mostly counts up, perhaps inside names such as z1, z2."""
        counts: list[float] = []
        for entry, text in zip(self._table.columns[k], self._texts[k][:1000], strict=False):
            last_digits = _ENDS_IN_A_WHOLE_NUMBER.search(text)
            if last_digits and not as_label(spelling(entry)):
                counts.append(entry.value if isinstance(entry, Number) else int(last_digits[1]))
        steps_of_one = sum(b == a + 1 for a, b in pairwise(counts))
        return 2 * steps_of_one >= max(len(counts), 1)

    @cached_property
    def is_lcalc(self) -> bool:
        """A conductor and an index, or a discriminant, and then the ordinate."""
        if any(self._table.names) or self._is_one_indexed_row():
            return False
        are_all_before_the_ordinates = self.columns == list(range(self._ordinates))
        if not are_all_before_the_ordinates or not all(map(self._is_whole, self.columns)):
            return False
        if len(self.columns) == 1:  # a discriminant is 0 or 1 mod 4
            return all(float(d) % 4 in (0, 1) for d in set(self._texts[0]))
        return len(self.columns) == 2

    def label(self, key: Key) -> str | None:
        """The Conrey label in a list's key, if the header says that it holds one."""
        if (number := self._whole(key, re.compile("(?i)conrey"))) and (q := self.modulus(key)):
            return f"{q}.{number}"
        return next(filter(None, map(as_label, self._cells(key, GROUP_NAME))), None)

    def modulus(self, key: Key) -> int | None:
        q = abs(int(float(key[0]))) if self.is_lcalc else self._whole(key, MODULUS_NAME)
        return q if q > 2 or (q == 1 and not self.is_lcalc) else None

    def _is_one_indexed_row(self) -> bool:
        """Beside a discriminant, lcalc's only row would hold a lowest zero."""
        if len(self._table.lines) > 1 or 0 not in self.columns:
            return False
        number, ordinate = self._texts[0][0], self._table.columns[self._ordinates][0]
        is_high = isinstance(ordinate, Number) and abs(ordinate.value) > _ABOVE_ANY_LOWEST_ZERO
        return number == "1" or (len(self.columns) == 1 and is_high and not number.startswith("-"))

    def _fill_blank_cells(self, k: int) -> None:
        """A spreadsheet leaves merged cells empty, so a blank repeats the cell above it.

        Blanks at the top take the first cell below them, unless a new list starts at that cell.
        """
        texts = self._texts[k]
        first_filled = next((i for i, text in enumerate(texts) if text), 0)
        above = "" if self._starts_a_list(first_filled) else texts[first_filled]
        for i, text in enumerate(texts):
            above = texts[i] = text or above

    def _starts_a_list(self, i: int) -> bool:
        """The ordinates rise up to the row before this one, and then fall."""
        cells = self._table.columns[self._ordinates][max(i - 2, 0) : i + 1]
        sizes = [abs(entry.value) for entry in cells if isinstance(entry, Number)]
        return len(sizes) == 3 and sizes[0] < sizes[1] > sizes[2]

    def _cells(self, key: Key, name: re.Pattern[str]) -> list[str]:
        named = zip(self.columns, key, strict=True)
        return [text for k, text in named if name.search(self._table.names[k])]

    def _whole(self, key: Key, name: re.Pattern[str]) -> int:
        return next((abs(int(float(t))) for t in self._cells(key, name) if _WHOLE.fullmatch(t)), 0)

    def _is_whole(self, k: int) -> bool:
        return all(map(_WHOLE.fullmatch, set(self._texts[k])))

    def _is_unique(self, k: int) -> bool:
        """With it, each key would have a single row."""
        keys = set(zip(*(self._texts[j] for j in self.columns), strict=True))
        return len(keys) == len(self._table.lines) and len(set(self._texts[k])) > 1

    def _refuse_a_malformed_key(self, k: int) -> None:
        """A word among numbers, or a broken label among labels."""
        texts, name = self._texts[k], self._table.names[k]
        kinds = {text: bool(_WHOLE.fullmatch(text) or as_label(text)) for text in set(texts)}
        mostly_fine = 2 * sum(kinds[text] for text in texts) > len(texts)
        for text, line in zip(texts, self._table.lines, strict=True):
            if text and not kinds[text] and (mostly_fine or _NOT_A_NAME.fullmatch(text)):
                if GROUP_NAME.search(name):
                    raise InputError(f"line {line}: {text[:40]!r} is not a label of a character")
                if mostly_fine and not text[-1].isdecimal():
                    raise InputError(f"line {line}: a row marked {text[:40]!r} is no zero")
