"""Rows as a `tabular`. No number is rounded again, so a bound stays a bound.

LaTeX cannot break a `tabular`, nor hold a very long one. So a table that would run off the page
of an `article`, downward or to the right, is written as several.
"""

import itertools
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from .text import typeset

LINES_PER_PAGE = 40  # leaves room for the headings and a caption
# Widths are in characters.
_TEXT_WIDTH, _TO_THE_PAPERS_EDGE, _GAP = 72, 96, 2
_LONGEST_HEADING, _LONGEST_TEXT = 14, 19
_DECIMALS_PER_LINE, _MOST_DECIMALS = 15, 24
_NO_BREAK = re.compile(r"(?<=\ba) |(?<=[=≤≥<>+−]) | (?=[=≤≥<>+−\d])")
_RULE = r"\hline\noalign{\smallskip}"  # an exponent would touch a bare one


class _Cell(NamedTuple):
    lines: list[str]
    width: int
    is_text: bool = False


def tabular(
    rows: Iterable[Mapping[str, object]], headings: Mapping[str, str] | None = None
) -> Iterator[str]:
    """The LaTeX, a page at a time. `headings` has each column's title; by default, its key."""
    rows = iter(rows)
    if headings is None:
        first = next(rows)
        headings, rows = {key: key for key in first}, itertools.chain([first], rows)
    heads = list(map(_heading, headings.values()))
    before = ""
    for page in _pages([_cell(row[key]) for key in headings] for row in rows):
        for columns in _parts(list(zip(heads, *page, strict=True))):
            yield before + _one_tabular(columns)
            before = "\\par\\medskip\n"
    yield "%\n"


def _pages(rows: Iterable[list[_Cell]]) -> Iterator[list[list[_Cell]]]:
    """At least one, which is empty if there are no rows."""
    page: list[list[_Cell]] = []
    lines = 0
    for row in rows:
        height = max(len(cell.lines) for cell in row)
        if page and lines + height > LINES_PER_PAGE:
            yield page
            page, lines = [], 0
        page.append(row)
        lines += height
    yield page


def _parts(columns: list[tuple[_Cell, ...]]) -> list[list[tuple[_Cell, ...]]]:
    """The columns together if the paper holds them, or else in parts that repeat the first."""

    def width(part: list[tuple[_Cell, ...]]) -> int:
        return sum(_GAP + max(cell.width for cell in column) for column in part)

    if width(columns) <= _TO_THE_PAPERS_EDGE:
        return [columns]
    parts = [columns[:2]]
    for column in columns[2:]:
        if width([*parts[-1], column]) > _TEXT_WIDTH:
            parts.append(columns[:1])
        parts[-1].append(column)
    return parts


def _one_tabular(columns: list[tuple[_Cell, ...]]) -> str:
    sides = "".join("l" if any(cell.is_text for cell in column) else "r" for column in columns)
    heads, *rows = zip(*columns, strict=True)
    top = " & ".join(_stacked(head, "b", side) for head, side in zip(heads, sides, strict=True))
    body = "".join(" & ".join(_stacked(cell, "t", "l") for cell in row) + " \\\\\n" for row in rows)
    inside = f"{_RULE}\n{top} \\\\\n{_RULE}\n{body}\\hline"
    return f"\\begin{{tabular}}{{{sides}}}\n{inside}\n\\end{{tabular}}"


def _stacked(cell: _Cell, anchor: str, side: str) -> str:
    if len(cell.lines) == 1:
        return cell.lines[0]
    body = r" \\ ".join(cell.lines)
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{body}\end{{tabular}}"


def _heading(text: str) -> _Cell:
    """On two lines if it is long, and has a space outside its formulas."""
    spaces = [
        space.start()
        for space in re.finditer(r"(?<=[a-z,)]) (?=[a-z]{2}|±)(?![^(]*\))", text)
        if text.count("$", 0, space.start()) % 2 == 0
    ]
    if len(text) <= _LONGEST_HEADING or not spaces:
        return _typeset_cell([text])
    middle = min(spaces, key=lambda place: abs(2 * place - len(text)))
    return _typeset_cell([text[:middle], text[middle:]])


def _cell(value: object) -> _Cell:
    text = "–" if value in (None, "") else str(value)
    if number := re.fullmatch(r"(-?[0-9]+\.?)([0-9]*)", text):
        return _number(*number.groups())
    if not re.search("[a-z]{2}", text) or "$" in text:
        return _typeset_cell([text], is_text="χ" in text)
    tied = _NO_BREAK.sub("\xa0", text)
    lines = textwrap.wrap(tied, _LONGEST_TEXT, break_long_words=False, break_on_hyphens=False)
    return _typeset_cell(lines, is_text=True)


def _typeset_cell(lines: list[str], is_text: bool = False) -> _Cell:
    width = max(len(re.sub(r"\\[a-z]+|[$_^]", "", line)) for line in lines)
    return _Cell(list(map(typeset, lines)), width, is_text)


def _number(whole: str, decimals: str) -> _Cell:
    if len(decimals) <= _MOST_DECIMALS:
        return _Cell([f"${whole}{decimals}$"], len(whole + decimals))
    first, *rest = textwrap.wrap(decimals, _DECIMALS_PER_LINE)
    lines = [f"${whole}{first}$", *(rf"$\phantom{{{whole}}}{more}$" for more in rest)]
    return _Cell(lines, len(whole + first))
