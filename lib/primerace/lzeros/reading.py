"""Read lists of zeros in the layouts that people hold (docs/formats.md). Nothing is judged here."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import InputError
from .columns import Table
from .decoding import read_lines
from .numerals import Ordinate, ordinate
from .table import ACCURACY

# lcalc prints up to 15 digits, but its errors reach a few times 1e-8 (docs/formats.md).
LCALC_TOLERANCE = 1e-7

_LMFDB_LABEL = re.compile(r"(?<![\d.])1-\d+(?:e\d+)?-(\d+\.\d+)-[rc]\d")
_OWN_HEADING = re.compile(r"character (\d+\.\d+) count (\d{1,9})$")
# gp's comments start with \\. A # can also head an index column, or be a spreadsheet's error.
_COMMENT = re.compile(r"#(?![,;\t]|N/A|[A-Z/0]+[!?])|\\\\")
_PROMPT = re.compile(r"(%\d+\s*=|Out\[\d+\]:)\s*")


@dataclass(frozen=True)
class Listing:
    """The ordinates of one character, and whatever the file says about which."""

    ordinates: list[Ordinate]
    label: str | None = None
    modulus: int | None = None
    tolerance: float = 0.0
    unread: list[str] = field(default_factory=list)


def read_listings(path: Path) -> list[Listing]:
    lines = read_lines(path)
    stated = _LMFDB_LABEL.search("\n".join(lines[:20])) or _LMFDB_LABEL.search(path.name)
    label = stated[1] if stated else None
    content = [
        (number, text)
        for number, line in enumerate(lines, 1)
        if (text := _COMMENT.split(line)[0].strip(" "))
        and not line.startswith(("? ", "sage: ", ">>> ", "gp > ", "```"))
        and not text.isspace()
    ]
    if not content:
        raise InputError("no ordinates were found: the file is empty or all comments")
    for k, (_, text) in enumerate(content[:20]):
        opening = _PROMPT.sub("", text.strip(), count=1)
        if opening.startswith("{"):
            return _from_json(content[k:], label)
        if re.match(r"\[\s*($|[-+.\d\[\]]|np\.)", opening):
            return _from_brackets(content[k:], label)
        if _OWN_HEADING.fullmatch(opening):
            return _from_own_format(content[k:])
        if re.match(r"[-+]?\d*[.,]\d+\b(?! *[A-Za-z]{2})", opening):
            break
    if len(content) == 1 and re.fullmatch(r"([-+]?\d+\.\d+([,;\s]+|$)){3,}", content[0][1]):
        line, text = content[0]
        return [Listing([ordinate(z, line) for z in re.findall(r"[^,;\s]+", text)], label)]
    table = Table(content)
    tolerance = LCALC_TOLERANCE if table.is_lcalc else 0.0
    return [
        Listing(ordinates, table.label(key) or label, table.modulus(key), tolerance, table.unread)
        for key, ordinates in table.lists().items()
    ]


def _from_brackets(content: list[tuple[int, str]], label: str | None) -> list[Listing]:
    """Vectors of gp, Sage or Python; each is a list of its own."""
    lists: list[list[Ordinate]] = []
    depth = 0
    for line, text in content:
        text = re.sub(r"(?<=\d) +(?=[eE][-+]?\d)", "", _PROMPT.sub("", text))  # gp: 6.4 E-7
        if not depth and text.startswith("time ="):
            continue
        for token in re.findall(r"[\[\]]|[^\s\[\],;~'\"]+", re.sub(r"np\.float64|[()]", " ", text)):
            if token == "[":
                lists.append([])
                depth += 1
            elif not depth:
                raise InputError(f"line {line}: {token[:40]!r} stands outside the brackets")
            elif token == "]":
                depth -= 1
            elif token.isdigit():
                raise InputError(
                    f"line {line}: {token[:40]} has no decimal point. Inside brackets a comma "
                    "separates entries, and a number must not be broken across lines"
                )
            else:
                lists[-1].append(ordinate(token, line))
    if depth:
        raise InputError(f"line {content[-1][0]}: the closing ] is missing; is the file cut short?")
    return [Listing(ordinates, label) for ordinates in lists]


def _from_json(content: list[tuple[int, str]], label: str | None) -> list[Listing]:
    """An LMFDB download, or what `primerace zeros --json` prints."""
    try:
        data = json.loads("\n".join(text for _, text in content), parse_float=str, parse_int=str)
    except json.JSONDecodeError as problem:
        raise InputError(
            f"line {content[problem.lineno - 1][0]}: bad JSON ({problem.msg})"
        ) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    start = content[0][0]

    def ordinates(entries: object) -> list[Ordinate]:
        if not isinstance(entries, list):
            raise InputError(f"line {start}: the zeros in the JSON are not a list")
        return [ordinate(str(z).strip(), start) for z in entries]

    if "positive_zeros" in data:
        negative = ordinates(data.get("negative_zeros") or [])
        if any(z.value > 0 for z in negative):
            raise InputError(f"line {start}: negative_zeros holds a positive number")
        return [Listing(ordinates(data["positive_zeros"]) + negative, label)]
    entries = data.get("characters")
    if isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries):
        return [Listing(ordinates(e.get("zeros")), e.get("label"), None, ACCURACY) for e in entries]
    raise InputError(f"line {start}: the JSON has neither 'positive_zeros' nor 'characters'")


def _from_own_format(content: list[tuple[int, str]]) -> list[Listing]:
    starts = [
        (k, m) for k, (_, text) in enumerate(content) if (m := _OWN_HEADING.match(text.strip()))
    ]
    listings = []
    for (start, heading), end in zip(
        starts, [k for k, _ in starts[1:]] + [len(content)], strict=True
    ):
        ordinates = [ordinate(text.strip(), line) for line, text in content[start + 1 : end]]
        if len(ordinates) < int(heading[2]) and end == len(content):
            raise InputError(
                f"line {content[start][0]} promises more zeros; is the file cut short?"
            )
        listings.append(Listing(ordinates, heading[1], None, ACCURACY))
    return listings
