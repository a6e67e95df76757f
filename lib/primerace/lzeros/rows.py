"""Cut the lines of a file into cells, and find where the titles end and the data begins."""

import csv
import re
from collections import Counter

from ..errors import InputError
from .numerals import NUMBER, WHOLE, is_fraction

Row = tuple[int, list[str]]  # a line number and its cells

ORDINATE_NAME = re.compile(r"gamma|γ|ordinate|imag|^im\b|height|^zeros?$|^t$", re.IGNORECASE)
GROUP_NAME = re.compile(
    r"(?<![a-z])(char|chi(?![a-z])|χ|label|conrey|modul|conductor|discr)|^q$", re.IGNORECASE
)
_STARTS_LIKE_A_NUMBER = re.compile(r"[+-]?[.,]?\d")
_TAG = re.compile(r"[A-Za-zχ][\w.]*\d")  # a name for a character, such as chi_7
_NOT_A_NUMBER = re.compile(r"[+-]?(nan|inf|infinity|n/?a|null|none|#[A-Z].*)", re.IGNORECASE)


def header_and_data(lines: list[tuple[int, str]]) -> tuple[list[str], list[Row]]:
    """The column names, if any that we know are among them, and the rows below."""
    rows = _split(lines)
    if not rows:
        raise InputError("no ordinates were found")
    width = Counter(len(cells) for _, cells in rows[-50:]).most_common(1)[0][0]
    first = next((k for k, (_, cells) in enumerate(rows) if _is_data(cells, rows[-1][1])), None)
    if first is None:
        line, cells = rows[0]
        raise InputError(f"no ordinates were found; line {line} reads {_quoted(cells)}")
    # All that follows a header is data, however it looks.
    headers = [k for k, (_, cells) in enumerate(rows[:first]) if _is_header(cells, width)]
    header: list[str] = []
    if headers:
        header, first = rows[headers[-1]][1], headers[-1] + 1
    for line, cells in rows[:first]:
        if _is_spoilt_data(cells, width):
            raise InputError(f"line {line}: {_quoted(cells)} has no ordinate")
    above = rows[first - 1][1] if first else []
    data = [row for row in rows[first:] if row[1] != above]  # joined files repeat their header
    for line, cells in data:
        if len(cells) < width - (not rows[-1][1][-1]) or any(cells[width:]):
            raise InputError(f"line {line}: {_quoted(cells)} does not match the other rows")
        cells[:] = [*cells, ""][:width]
    if not data:
        raise InputError("no ordinates were found below the header")
    return header or [""] * width, data


def _quoted(cells: list[str]) -> str:
    return repr(" ".join(cells)[:40])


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


def _is_data(cells: list[str], last_row: list[str]) -> bool:
    """Titles and headers hold words; a spoilt number is still data."""
    words = [
        k
        for k, cell in enumerate(cells)
        if cell and not (_STARTS_LIKE_A_NUMBER.match(cell) or _TAG.fullmatch(cell))
    ]
    if not words:
        return any(re.match(r"[+-]?\d*\.\d|[+-]?\d+e", cell, re.IGNORECASE) for cell in cells)
    # Words may be a column of notes, but then the last row has no number there either.
    if len(cells) != len(last_row) or cells is last_row:
        return False
    return any(map(is_fraction, cells)) and not any(NUMBER.fullmatch(last_row[k]) for k in words)


def _is_header(cells: list[str], width: int) -> bool:
    """A title can have as many words as there are columns; a header has a name that we know."""
    known = any(ORDINATE_NAME.search(cell) or GROUP_NAME.search(cell) for cell in cells)
    return known and len(cells) == width and not any(map(NUMBER.fullmatch, cells))


def _is_spoilt_data(cells: list[str], width: int) -> bool:
    """A row above the data that starts as data would, but lacks its ordinate."""
    if cells == [str(k) for k in range(len(cells))]:  # pandas numbers its unnamed columns
        return False
    return len(cells) <= width and bool(
        WHOLE.fullmatch(cells[0]) or _NOT_A_NUMBER.fullmatch(cells[0])
    )
