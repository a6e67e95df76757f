"""The statements of docs/theorems.md, and whether some tables bear one out.

The page is the one place where a theorem is worded. Each figure in a statement is in bold, and
must be what the stored tables give: an interval rounded outward, or something exact.
"""

import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from .. import paths
from ..outward import round_down, round_up
from ..runtime.errors import CheckFailed
from .catalogue import THEOREMS, Figure, Interval

PAGE = paths.ROOT / "docs/theorems.md"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_INTERVAL = re.compile(rf"\[(\d+\.(\d+)), (\d+\.\d+)\](·10[{_RAISED}]+)?")


@dataclass(frozen=True)
class Statement:
    """A theorem's block quote, and the link to its proof from docs/."""

    number: int
    text: str
    proof: str

    @property
    def figures(self) -> list[str]:
        _title, *figures = re.findall(r"\*\*(.+?)\*\*", self.text)
        return figures

    def not_borne_out_by(self, folder: Path) -> list[str]:
        """Each stated interval must hold that of the tables there, and anything else be equal."""
        return [
            f"{stated} is stated, and {_written_like(stated, found)} was found"
            for stated, found in self._paired_with(folder)
            if not _follows(stated, found)
        ]

    def check_against_stored(self) -> None:
        """The figures must be just those of data/, and no wider."""
        for stated, found in self._paired_with(paths.DATA):
            if stated != (stored := _written_like(stated, found)):
                raise CheckFailed(f"Theorem {self.number} has {stated}, but data/ gives {stored}")

    def _paired_with(self, folder: Path) -> list[tuple[str, Figure]]:
        found = THEOREMS[self.number].figures(folder)
        if len(found) != len(self.figures):
            raise CheckFailed(
                f"Theorem {self.number} has {len(self.figures)} figures in bold, "
                f"but its tables give {len(found)}"
            )
        return list(zip(self.figures, found, strict=True))


def statement(number: int) -> Statement:
    page = PAGE.read_text(encoding="utf-8")
    section = rf"(?m)^## Theorem {number}\n+((?:>.*\n)+)(?:(?!## ).*\n)*?- Proof: \[.*?\]\((.*?)\)"
    if not (found := re.search(section, page)):
        raise CheckFailed(f"{PAGE.name} does not state Theorem {number}, with a link to its proof")
    return Statement(number, found[1], found[2])


def theorem_box(number: int) -> str:
    """A theorem of docs/theorems.md as Markdown with its links, checked against data/."""
    stated = statement(number)
    stated.check_against_stored()
    entry = f"[Definitions and commands](../docs/theorems.md#theorem-{number})"
    return f"{stated.text}\n{entry} · [Proof](../docs/{stated.proof})"


def _follows(stated: str, found: Figure) -> bool:
    if isinstance(found, Interval) and (ends := _INTERVAL.fullmatch(stated)):
        lower, upper = (Fraction(ends[k]) * _scale(ends[4]) for k in (1, 3))
        return lower <= found.lower and found.upper <= upper
    return stated == found


def _written_like(stated: str, found: Figure) -> str:
    """An interval is rounded outward, with the places and the power of ten of the stated one."""
    if isinstance(found, str):
        return found
    ends = _INTERVAL.fullmatch(stated)
    form, power = (f".{len(ends[2])}f", ends[4] or "") if ends else (".6f", "")
    lower, upper = (end / _scale(power) for end in found)
    return f"[{round_down(lower, form)}, {round_up(upper, form)}]{power}"


def _scale(power: str | None) -> int:
    """The value of the like of "·10²⁹"."""
    return 10 ** int(power[3:].translate(str.maketrans(_RAISED, "0123456789"))) if power else 1
