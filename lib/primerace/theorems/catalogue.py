"""For each theorem: the tables that prove it, and its figures as read from them."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ..certified import cores
from ..certified.bounded import HEIGHT_FOR_RATIO, TERMS_FOR_RATIO
from ..certified.explicit import for_ever, stray
from ..certified.explicit.search import EXACT_TO
from ..characters import bias, units
from ..runtime.errors import CheckFailed
from ..storage import read_table
from . import computing
from .computing import Rows


class Interval(NamedTuple):
    lower: Fraction
    upper: Fraction


Figure = Interval | str  # a proven interval, or something exact as the statement writes it
Reader = Callable[[Rows], list[Figure]]  # a table's figures, in the order of the statement


@dataclass(frozen=True)
class Table:
    """A file under data/, and its origin: a command of primerace's, unless `rows` computes it."""

    name: str
    origin: str
    figures_in: Reader
    rows: Callable[[], Rows] | None = None
    parameters: dict[str, int] | None = None  # of `rows`

    def read(self, folder: Path) -> Rows:
        return read_table(folder / self.name, made_by=self.origin)


@dataclass(frozen=True)
class Theorem:
    tables: tuple[Table, ...]
    seconds: int  # roughly, on one core; the longest start first

    def figures(self, folder: Path) -> list[Figure]:
        return [figure for table in self.tables for figure in table.figures_in(table.read(folder))]


def _for_pi_and_psi(name: str, command: str, digits: int, *figures_in: Reader) -> tuple[Table, ...]:
    options = "--counting {} --digits {} --table FILE"
    return tuple(
        Table(
            f"{name}-{counting}.csv",
            f"primerace {command} {options.format(counting, digits)}",
            read,
        )
        for counting, read in zip(("pi", "psi"), figures_in, strict=True)
    )


def _interval(row: dict[str, str]) -> Interval:
    return Interval(Fraction(row["lower"]), Fraction(row["upper"]))


def _mirror(rows: Rows) -> list[Figure]:
    """The ten events exclude each other, so their densities add."""
    if [(int(r["leader"]), int(r["trailer"])) for r in rows] != [(a, 11 - a) for a in units(11)]:
        raise CheckFailed("the rows of a table are not the ten mirror images mod 11")
    lowers, uppers = zip(*map(_interval, rows), strict=True)
    return [Interval(Fraction(sum(lowers)), Fraction(sum(uppers)))]


def _clock(rows: Rows) -> list[Figure]:
    (row,) = rows
    return [_interval(row)]


def _clock_with_its_zero(rows: Rows) -> list[Figure]:
    return [_ordinate(rows[0]), rows[0]["character"], *_clock(rows)]


def _at_a_lag(lag: str, *residues: int) -> Table:
    def figures_in(rows: Rows) -> list[Figure]:
        by_residue = {int(row["residue"]): _interval(row) for row in rows}
        return [figure for a in residues for figure in (str(a), lag, by_residue[a])]

    origin = f"primerace density 11 --signs=++ --digits 6 --lag={lag} --table FILE"
    return Table(f"proven/mod11-lag-{lag}.csv", origin, figures_in)


def _places_and_densities(rows: Rows) -> list[Figure]:
    """The places that all the rows have, and then each interval with its residues."""
    residues = defaultdict(list)
    for row in rows:
        residues[_interval(row)].append(row["residue"])
    widest = max(upper - lower for lower, upper in residues)
    places = len(rows[0]["value"].partition(".")[2])
    figures: list[Figure] = [str(places) if widest * 10**places <= 1 else f"fewer than {places}"]
    return figures + [f for ends, each in residues.items() for f in (ends, " or ".join(each))]


def _moduli_below_one(rows: Rows) -> list[Figure]:
    """Their number, and their list. Every other ratio must be above 1."""
    ratios = {int(row["q"]): _interval(row) for row in rows}
    below = [q for q, ratio in ratios.items() if ratio.upper < 1]
    if undecided := [q for q, ratio in ratios.items() if not (q in below or ratio.lower > 1)]:
        raise CheckFailed(f"the interval for R({undecided[0]}) holds 1")
    runs = ([q for _, q in run] for _, run in groupby(enumerate(below), lambda x: x[1] - x[0]))
    spans = (f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
    return [f"{min(ratios)} to {max(ratios)}", str(len(below)), ", ".join(spans)]


def _ordinate(row: dict[str, str]) -> str:
    return row["ordinate"][:8] + "…"


def _each_angle(rows: Rows) -> list[Figure]:
    return [
        figure
        for row in rows
        for figure in (row["character"], _ordinate(row), _interval(row), row["greatest_stray"])
    ]


def _first_squares(rows: Rows) -> list[Figure]:
    """The squares in the order of their first leads, each of which must have been shown."""
    squares = [row for row in rows if bias(11, int(row["residue"])) < 0]
    if any(row["found"] != "shown" for row in squares):
        raise CheckFailed("the first lead of some square mod 11 was not shown")
    in_order = sorted(squares, key=_interval)
    return [figure for row in in_order for figure in (row["residue"], _interval(row))]


def _chebyshev(rows: Rows) -> list[Figure]:
    (row,) = rows
    if (row["q"], row["needs_zeta"]) != ("4", "no"):
        raise CheckFailed("the race mod 4 was not settled by its own L-function alone")
    return [row["ahead_after"]]


def _cores_below_one(rows: Rows) -> list[Figure]:
    below = [row["core"] for row in rows if _interval(row).upper < 1]
    if any(row["core"] not in below and not _interval(row).lower > 1 for row in rows):
        raise CheckFailed("the interval for some R(q) holds 1")
    return [str(len(below)), ", ".join(below)]


def _latest_settled(rows: Rows) -> list[Figure]:
    if any(Fraction(row["ahead_after"]) > EXACT_TO for row in rows):
        raise CheckFailed("some race is close past the counted primes, so its end is not exact")
    latest = max(rows, key=lambda row: Fraction(row["ahead_after"]))
    never = sum(not row["last_lead_upper"] for row in rows)
    return [str(len(rows)), latest["ahead_after"], latest["q"], str(never)]


def _stray(rows: Rows) -> list[Figure]:
    (row,) = rows
    if not float(row["greatest_in_search"]) < float(row["limit"]):
        raise CheckFailed(f"the angle was only shown to be {row['greatest_in_search']}° at most")
    return [row["character"], row["limit"], row["from"]]


_FIRST_LEADS = Table(
    "proven/mod11-first-leads.csv",
    "primerace crossings 11 --integrated --to 1e500 --height 3000 --save FILE",
    _first_squares,
)
_SETTLING = {"height": for_ever.HEIGHT, "terms": for_ever.TERMS}
_CHEBYSHEV = Table(
    "proven/mod4-for-ever.csv",
    "make theorems ARGS=10",
    _chebyshev,
    lambda: computing.settled([4]),
    _SETTLING,
)
_CORES = Table(
    "proven/nonresidues-cores.csv",
    "make theorems ARGS=11",
    _cores_below_one,
    computing.cores,
    {"primes": cores.PRIMES, "height": HEIGHT_FOR_RATIO, "terms": TERMS_FOR_RATIO},
)
_SETTLED = Table(
    "proven/nonresidues-for-ever.csv",
    "make theorems ARGS=12",
    _latest_settled,
    computing.settled_moduli,
    _SETTLING,
)
_STRAY = Table(
    "clock/mod11-every-x.csv",
    "make theorems ARGS=13",
    _stray,
    computing.stray,
    {"height": stray.HEIGHT},
)
_RATIOS = Table(
    "proven/nonresidues-integrated.csv",
    "make theorems ARGS=3",
    _moduli_below_one,
    computing.ratios,
    {"height": HEIGHT_FOR_RATIO, "terms": TERMS_FOR_RATIO},
)
_ANGLES = Table(
    "clock/angles.csv",
    "make theorems ARGS=7",
    _each_angle,
    computing.angles,
    {"height": computing.HEIGHT_FOR_ANGLES},
)
_DIGITS = Table(
    "proven/mod11-100-digits.csv",
    "primerace density 11 --signs=++ --digits 100 --table FILE",
    _places_and_densities,
)
_RAW_MIRROR = _for_pi_and_psi("extremes/mod11-mirror", "extremes 11 --mirror", 9, _mirror, _mirror)
_INTEGRATED_MIRROR = _for_pi_and_psi(
    "extremes/mod11-integrated-mirror", "extremes 11 --mirror --integrated", 4, _mirror, _mirror
)
_RAW_CLOCK = _for_pi_and_psi("clock/mod11-raw", "clock 11", 6, _clock, _clock)
_INTEGRATED_CLOCK = _for_pi_and_psi(
    "clock/mod11-integrated", "clock 11 --integrated", 3, _clock_with_its_zero, _clock
)

THEOREMS = {
    1: Theorem(_RAW_MIRROR, seconds=30),
    2: Theorem((_at_a_lag("0.5", 8, 7), _at_a_lag("1", 9, 5)), seconds=5),
    3: Theorem((_RATIOS,), seconds=15),
    4: Theorem(_INTEGRATED_MIRROR, seconds=290),
    5: Theorem(_INTEGRATED_CLOCK, seconds=180),
    6: Theorem(_RAW_CLOCK, seconds=60),
    7: Theorem((_ANGLES,), seconds=10),
    8: Theorem((_DIGITS,), seconds=100),
    9: Theorem((_FIRST_LEADS,), seconds=15),
    10: Theorem((_CHEBYSHEV,), seconds=3),
    11: Theorem((_CORES,), seconds=15),
    12: Theorem((_SETTLED,), seconds=150),
    13: Theorem((_STRAY,), seconds=10),
}
