"""Prepare lines for any parser: join wrapped numbers, and set comments and prompts apart."""

import re
from typing import NamedTuple

from ..runtime.errors import InputError

# A # can also head an index column, number a row, or be a spreadsheet's error.
_COMMENT = re.compile(r"#(?![,;\t\d]| ?\||N/A|[A-Z/0]+[!?])|\\\\|^\s*(?://|%(?!\d)|\(\*|```)")
_INPUT = re.compile(r"\? |sage: |>>> |gp > |julia> |In ?\[\d+\]:|time =|\d+-element |primerace: ")
_OUTPUT = re.compile(r"^\s*(?:%\d+\s*=|Out\[\d+\](?://\w+)?[:=])\s*")
_LONG_TAIL = re.compile(r"[.\d]\d{39}$")
_OFFSET = re.compile(
    r"(?:gamma|γ|ordinates?|heights?|zeros?|values?)(?:_?n)? ?(?:- |minus )"
    r"\s*[1-9][\d.^e]*(?! ?[a-z]{4})"
    r"|offset\W+(?:of |is |by )?[1-9]",
    re.IGNORECASE,
)


class Line(NamedTuple):
    number: int
    text: str
    comment: str


def prepared(raw: list[str]) -> list[Line]:
    lines: list[Line] = []
    runs_on = False
    for number, text in enumerate(raw, 1):
        if lines and _continues(lines[-1].text, text, runs_on):
            lines[-1] = lines[-1]._replace(text=lines[-1].text.rstrip("\\ ") + text.strip())
        elif _INPUT.match(text):
            lines.append(Line(number, "", text))
        elif mark := _comment_mark(text):
            lines.append(Line(number, _OUTPUT.sub("", text[: mark.start()]), text[mark.end() :]))
        else:
            lines.append(Line(number, _OUTPUT.sub("", text), ""))
        runs_on = len(text) > 39 and bool(_LONG_TAIL.search(text.rstrip()[-40:]))
    return lines


def refuse_an_offset(number: int, remark: str) -> None:
    """Tables of high zeros often list γ less a round number, and say so only in words."""
    if said := _OFFSET.search(remark):
        raise InputError(
            f"line {number}: {said[0]!r} suggests that the ordinates have an offset, and offsets "
            "are not read; add it to each entry, or delete that line"
        )


def _continues(before: str, text: str, runs_on: bool) -> bool:
    """Mathematica, Maple and bc end the broken line with a backslash; some tables just break it."""
    if runs_on:
        return text.strip().isdecimal()
    return before.endswith("\\") and text.lstrip()[:1].isdecimal()


def _comment_mark(text: str) -> re.Match[str] | None:
    marks = _COMMENT.finditer(text)
    return next((mark for mark in marks if text.count('"', 0, mark.start()) % 2 == 0), None)
