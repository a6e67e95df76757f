"""A real race at log-spaced points: tabulating it, and reading it back as error terms."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..characters import totient, units
from ..inputs import limits
from ..runtime.errors import InputError
from .tallies import tally

PER_DECADE, FIRST_DECADE = 200, 2


@dataclass(frozen=True)
class History:
    """Normalised error terms, indexed by point and unit, at x = ⌊exp(log_x)⌋ on an even grid."""

    modulus: int
    log_x: np.ndarray
    errors: dict[str, np.ndarray]  # "pi", "psi" and "integral"


def history_rows(q: int, x: int, workers: int | None = None) -> list[dict[str, object]]:
    """Tabulate a real race at 200 points a decade from 100 to x: a row for each point and unit.

    π is exact. ψ, and the integral of π from 0 to x, are floating point, as text with 13 digits.
    """
    q = limits.modulus(q, limits.MAX_HISTORY_MODULUS)
    most = min(limits.largest_count(totient(q)), limits.MAX_HISTORY_X)
    x = limits.integer_in("x", x, 10**FIRST_DECADE, most)
    exponents = range(FIRST_DECADE * PER_DECADE, len(str(x)) * PER_DECADE)
    points = [p for k in exponents if (p := math.floor(10 ** (k / PER_DECADE))) <= x]
    sums = tally(q, points, integral=True, workers=workers)
    return [
        {
            "x": point,
            "residue": a,
            "pi": sums["pi"][k, a],
            "psi": f"{sums['psi'][k, a]:.13g}",
            "integral": f"{sums['integral'][k, a]:.13g}",
        }
        for k, point in enumerate(points)
        for a in units(q)
    ]


def history(q: int, rows: Sequence[Mapping[str, object]]) -> History:
    """Turn `history_rows` into the error terms "pi", "psi" and "integral", by point and unit.

    They are normalised as in the paper, with the sum over the units in place of π(x) and ψ(x).
    """
    size = totient(q)
    if [int(str(row["residue"])) for row in rows] != units(q) * (len(rows) // size):
        raise InputError(f"these rows are not those of a race mod {q}")

    def column(name: str) -> np.ndarray:
        return np.array([row[name] for row in rows], float).reshape(-1, size)

    x = column("x")
    scales = {"pi": np.sqrt(x) / np.log(x), "psi": np.sqrt(x), "integral": x**1.5 / np.log(x)}
    errors = {}
    for name, scale in scales.items():
        values = column(name)
        errors[name] = (size * values - values.sum(axis=1, keepdims=True)) / scale
    log_x = math.log(10) * (FIRST_DECADE + np.arange(len(x)) / PER_DECADE)
    return History(q, log_x, errors)
