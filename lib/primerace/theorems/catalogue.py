"""For each theorem: the tables that prove it, and its figures as read from them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from flint import arb

from ..balls import fraction
from ..certified.hands import clock_hand, stray_angle
from ..certified.result import round_outward
from ..runtime.errors import CheckFailed
from ..smoothing import amplitude_over_handicap
from ..storage import read_table

Rows = list[dict[str, str]]
HEIGHT_FOR_ANGLES = 128  # narrows each angle to less than a thousandth of a degree


class Interval(NamedTuple):
    lower: Fraction
    upper: Fraction


Figure = Interval | str  # a proven interval, or something exact as the statement writes it


@dataclass(frozen=True)
class Table:
    """A file under data/, and its origin: a command of primerace's, unless `rows` computes it."""

    name: str
    origin: str
    figures_in: Callable[[Rows], list[Figure]]  # in the order of the statement
    rows: Callable[[], Rows] | None = None

    def read(self, folder: Path) -> Rows:
        return read_table(folder / self.name, made_by=self.origin)


@dataclass(frozen=True)
class Theorem:
    tables: tuple[Table, ...]
    seconds: int  # roughly, on one core; the longest start first

    def figures(self, folder: Path) -> list[Figure]:
        return [figure for table in self.tables for figure in table.figures_in(table.read(folder))]


def _totals(name: str, command: str, digits: int) -> tuple[Table, ...]:
    """A table for π and one for ψ, whose rows add up to the stated density."""
    return tuple(
        Table(
            f"{name}-{counting}.csv",
            f"primerace {command} --counting {counting} --digits {digits} --table FILE",
            _total,
        )
        for counting in ("pi", "psi")
    )


def _densities(name: str, options: str, *residues: int) -> Table:
    origin = f"primerace density 11 --signs=++ {options} --table FILE"
    return Table(f"proven/{name}.csv", origin, lambda rows: _of_residues(rows, residues))


def _interval(row: dict[str, str]) -> Interval:
    return Interval(Fraction(row["lower"]), Fraction(row["upper"]))


def _total(rows: Rows) -> list[Figure]:
    """The rows are events that exclude each other."""
    lowers, uppers = zip(*map(_interval, rows), strict=True)
    return [Interval(Fraction(sum(lowers)), Fraction(sum(uppers)))]


def _of_residues(rows: Rows, residues: Iterable[int]) -> list[Figure]:
    by_residue = {int(row["residue"]): row for row in rows}
    return [_interval(by_residue[a]) for a in residues]


def _ends(ball: arb) -> dict[str, str]:
    middle, radius = fraction(ball.mid()), fraction(ball.rad())
    lower, upper = round_outward(middle - radius, middle + radius, 4)
    return {"lower": f"{lower:f}", "upper": f"{upper:f}"}


def _ratios() -> Rows:
    return [{"q": str(q)} | _ends(amplitude_over_handicap(q)) for q in range(3, 201)]


def _moduli_below_one(rows: Rows) -> list[Figure]:
    """Their number, and their list. Every other ratio must be above 1."""
    ratios = {int(row["q"]): _interval(row) for row in rows}
    below = [q for q, ratio in ratios.items() if ratio.upper < 1]
    if undecided := [q for q, ratio in ratios.items() if not (q in below or ratio.lower > 1)]:
        raise CheckFailed(f"the interval for R({undecided[0]}) holds 1")
    runs = ([q for _, q in run] for _, run in groupby(enumerate(below), lambda x: x[1] - x[0]))
    spans = (f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
    return [f"{min(ratios)} to {max(ratios)}", str(len(below)), ", ".join(spans)]


def _angles() -> Rows:
    hands = (clock_hand(q, integrated=True) for q in (11, 13, 17, 19, 23))
    return [
        {"character": hand.character.label, "ordinate": str(hand.ordinate)}
        | _ends(stray_angle(hand.character, HEIGHT_FOR_ANGLES))
        | {"greatest_stray": str(hand.greatest_stray)}
        for hand in hands
    ]


def _ordinate(row: dict[str, str]) -> str:
    return row["ordinate"][:8] + "…"


def _each_angle(rows: Rows) -> list[Figure]:
    return [
        figure
        for row in rows
        for figure in (row["character"], _ordinate(row), _interval(row), row["greatest_stray"])
    ]


_RATIOS = Table(
    "proven/nonresidues-integrated.csv", "make theorems ARGS=3", _moduli_below_one, _ratios
)
_LAGS = (
    _densities("mod11-lag-0.5", "--digits 6 --lag=0.5", 8, 7),
    _densities("mod11-lag-1", "--digits 6 --lag=1", 9, 5),
)
_INTEGRATED_MIRROR = "extremes/mod11-integrated-mirror", "extremes 11 --mirror --integrated"

THEOREMS = {
    1: Theorem(_totals("extremes/mod11-mirror", "extremes 11 --mirror", digits=9), seconds=100),
    2: Theorem(_LAGS, seconds=15),
    3: Theorem((_RATIOS,), seconds=5),
    4: Theorem(_totals(*_INTEGRATED_MIRROR, digits=4), seconds=550),
    5: Theorem(_totals("clock/mod11-integrated", "clock 11 --integrated", digits=3), seconds=400),
    6: Theorem(_totals("clock/mod11-raw", "clock 11", digits=6), seconds=120),
    7: Theorem(
        (Table("clock/angles.csv", "make theorems ARGS=7", _each_angle, _angles),), seconds=10
    ),
    8: Theorem((_densities("mod11-100-digits", "--digits 100", 2, 3, 5, 7, 10),), seconds=100),
}
