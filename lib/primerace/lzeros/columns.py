"""Lists of zeros laid out in rows: one ordinate a line, lcalc's output, and CSV of any dialect."""

import csv
import re
from collections import Counter, defaultdict

from ..errors import InputError
from .numerals import NUMBER, Ordinate, ordinate

Row = tuple[int, list[str]]

_ORDINATE_NAME = re.compile(r"gamma|γ|ordinate|imag|^im\b|height|^zeros?$|^t$", re.IGNORECASE)
_GROUP_NAME = re.compile(r"char|chi|χ|label|conrey|modul|conductor|discr|^q$", re.IGNORECASE)
_LABEL = re.compile(r"(chi_)?(\d+\.\d+)")
_WHOLE = re.compile(r"[+-]?\d{1,12}\.?", re.ASCII)
_STARTS_LIKE_A_NUMBER = re.compile(r"[+-]?[.,]?\d")
_TAG = re.compile(r"[A-Za-zχ][\w.]*\d")  # a name for a character, such as chi_7


class Table:
    """The data rows of a file, with the column of ordinates and the columns that name lists."""

    def __init__(self, lines: list[tuple[int, str]]) -> None:
        rows = _split(lines)
        first = next((k for k, (_, cells) in enumerate(rows) if _is_data(cells, rows)), None)
        if first is None:
            where = f"; line {rows[0][0]} reads {' '.join(rows[0][1])[:40]!r}" if rows else ""
            raise InputError(f"no ordinates were found{where}")
        above = rows[first - 1][1] if first else []
        if _is_spoilt_data(above, rows[first][1]):
            raise InputError(f"line {rows[first - 1][0]}: {' '.join(above)[:40]!r} has no ordinate")
        self.rows = [row for row in rows[first:] if row[1] != above]  # joined files repeat it
        self.header, self.columns = _columns(above if _is_header(above) else [], self.rows)
        self.ordinates = self._ordinate_column()
        self._refuse_totals()
        self.keys = [k for k in range(len(self.columns)) if self._names_a_list(k)]

    def lists(self) -> dict[tuple[str, ...], list[Ordinate]]:
        groups = defaultdict(list)
        for i, (line, _) in enumerate(self.rows):
            key = tuple(self.columns[k][i] for k in self.keys)
            groups[key].append(ordinate(self.columns[self.ordinates][i], line))
        return dict(groups)

    @property
    def is_lcalc(self) -> bool:
        """A conductor and an index, or a discriminant, and then the ordinate."""
        before = list(range(self.ordinates))
        return (
            not any(self.header)
            and self.ordinates == len(self.columns) - 1
            and self.keys == before
            and len(before) in (1, 2)
            and all(_WHOLE.fullmatch(cell) for k in before for cell in set(self.columns[k]))
        )

    def label(self, key: tuple[str, ...]) -> str | None:
        """The Conrey label in a list's key, if a column is headed as holding one."""
        for k, cell in zip(self.keys, key, strict=True):
            if _GROUP_NAME.search(self.header[k]) and (match := _LABEL.fullmatch(cell)):
                return match[2]
        return None

    def modulus(self, key: tuple[str, ...]) -> int | None:
        for k, cell in zip(self.keys, key, strict=True):
            named = re.search("modul|conductor|discr|^q$", self.header[k], re.IGNORECASE)
            if (named or self.is_lcalc) and _WHOLE.fullmatch(cell) and abs(float(cell)) > 2:
                return abs(int(float(cell)))
            if self.is_lcalc:
                break
        return None

    def _ordinate_column(self) -> int:
        fractional = [
            k
            for k, column in enumerate(self.columns)
            if any(map(_is_fraction, column[:50]))
            and not (_GROUP_NAME.search(self.header[k]) and len(set(column)) < len(column) / 2)
        ]
        if not fractional:
            raise InputError(f"line {self.rows[0][0]}: no column holds ordinates")
        named = [k for k in fractional if _ORDINATE_NAME.search(self.header[k])]
        unlabelled = [k for k in fractional if not _GROUP_NAME.search(self.header[k])]
        varying = [k for k in unlabelled if len(set(self.columns[k])) > 1]
        # Labels such as 11.7 look like ordinates, but repeat.
        distinct = [k for k in varying if 2 * len(set(self.columns[k])) > len(self.rows)]
        for candidates in (named, fractional, unlabelled, varying, distinct):
            if len(candidates) == 1:
                return candidates[0]
        line, cells = self.rows[0]
        raise InputError(
            f"line {line}: cannot tell which of {', '.join(cells)[:80]} is the ordinate; "
            "head that column 'gamma'"
        )

    def _refuse_totals(self) -> None:
        line, last = self.rows[-1][0], self.columns[0][-1]
        if self.ordinates and NUMBER.fullmatch(self.columns[0][0]) and last[:1].isalpha():
            raise InputError(f"line {line}: a row marked {last[:40]!r} is not a zero")

    def _names_a_list(self, k: int) -> bool:
        """A column headed as a character, or an unheaded one whose values repeat as keys do."""
        if k == self.ordinates:
            return False
        if self.header[k]:
            return bool(_GROUP_NAME.search(self.header[k]))
        values = set(self.columns[k])
        # An index also repeats, from one list to the next; but it runs through 1, 2, 3, …
        is_index = 2 * len(values) > len(self.rows) or ({"1", "2", "3"} <= values and k > 1)
        return k < self.ordinates and not is_index


def _split(lines: list[tuple[int, str]]) -> list[Row]:
    """Cut the lines into cells, and turn decimal commas into points."""
    sample = [text for _, text in lines if re.search(r"\d[.,]\d", text)][-200:]
    pointed = 2 * sum("." in text for text in sample) > len(sample)

    def common(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, text)) for text in sample) > len(sample)

    delimiter = next((mark for mark in ";\t|" if common(re.escape(mark))), None)
    if delimiter is None and (common(",") if pointed else common(r'",|,"|,.*,')):
        delimiter = ","
    if delimiter is None and not pointed:
        _refuse_ambiguous_commas(lines)
    rows = []
    for line, text in lines:
        try:
            cells = next(csv.reader([text], delimiter=delimiter)) if delimiter else text.split()
        except csv.Error as problem:
            raise InputError(f"line {line}: {problem}") from None
        cells = [_plain_number(cell.strip(" \t\"'=")) for cell in cells]
        if not delimiter:
            cells = [cell.rstrip(",;") for cell in cells]
        if any(cells):
            rows.append((line, cells))
    return rows


def _refuse_ambiguous_commas(lines: list[tuple[int, str]]) -> None:
    """1,2 then 2,7 then 3,9 may be ordinates, or an index beside whole numbers."""
    pairs = [(line, m) for line, text in lines if (m := re.fullmatch(r"(\d{1,9}),\d+", text))]
    if len(pairs) > 3 and [int(m[1]) for _, m in pairs] == list(range(1, len(pairs) + 1)):
        line, match = pairs[0]
        raise InputError(f"line {line}: is the comma in {match[0]} a decimal mark? Write a point")


def _plain_number(cell: str) -> str:
    if "," not in cell and " " not in cell:
        return cell
    for grouped, group, mark in (
        (r"[+-]?\d{1,3}(,\d{3})+\.\d+", ",", "."),
        (r"[+-]?\d{1,3}( \d{3})+\.\d+", " ", "."),
        (r"[+-]?\d{1,3}([. ]\d{3})+,\d+", "[. ]", ","),
        (r"[+-]?\d*,\d+( ?[eE][+-]?\d+)?", " ", ","),
    ):
        if re.fullmatch(grouped, cell):
            return re.sub(group, "", cell).replace(mark, ".")
    return cell


def _is_fraction(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) and not _WHOLE.fullmatch(cell)


def _is_data(cells: list[str], rows: list[Row]) -> bool:
    """Is this the first row of data? Titles and headers hold words; a spoilt number is data."""
    filled = [cell for cell in cells if cell]
    words = [c for c in filled if not (_STARTS_LIKE_A_NUMBER.match(c) or _TAG.fullmatch(c))]
    numbers = [c for c in filled if re.match(r"[+-]?\d*\.\d|[+-]?\d+e", c, re.IGNORECASE)]
    if not words:
        return bool(numbers)
    # Words may be a column of notes: then the numbers stand where the last row has its own.
    shape = [_is_fraction(cell) for cell in cells]
    return any(shape) and len(rows) > 1 and shape == [_is_fraction(c) for c in rows[-1][1]]


def _is_header(cells: list[str]) -> bool:
    """A title can have as many words as there are columns; a header has a name that we know."""
    known = any(_ORDINATE_NAME.search(cell) or _GROUP_NAME.search(cell) for cell in cells)
    return known and not any(map(NUMBER.fullmatch, cells))


def _is_spoilt_data(cells: list[str], next_row: list[str]) -> bool:
    """A row that starts with a number as the data does, but lacks its ordinate."""
    numbered = [str(k) for k in range(len(cells))]  # the header that pandas gives unnamed columns
    if not cells or cells == numbered or len(cells) > len(next_row):
        return False
    return bool(_WHOLE.fullmatch(cells[0]) and _WHOLE.fullmatch(next_row[0]))


def _columns(header: list[str], rows: list[Row]) -> tuple[list[str], list[list[str]]]:
    """The headers and the columns, less those that are wholly empty."""
    width = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    for line, cells in rows:
        if len(cells) < width - _trailing_blanks(rows[0][1]) or any(cells[width:]):
            raise InputError(
                f"line {line}: {' '.join(cells)[:40]!r} does not have the {width} "
                f"column{'s' * (width > 1)} of the other rows"
            )
    columns = [[cells[k] if k < len(cells) else "" for _, cells in rows] for k in range(width)]
    fits = len(header) >= width - _trailing_blanks(rows[0][1]) and not any(header[width:])
    names = [*header, *[""] * width] if fits else [""] * width
    kept = [k for k in range(width) if any(columns[k])]
    return [names[k] for k in kept], [columns[k] for k in kept]


def _trailing_blanks(cells: list[str]) -> int:
    return next(k for k, cell in enumerate(reversed(cells)) if cell)
