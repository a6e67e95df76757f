"""Every number that the paper prints, beside its recomputed value.

This is the only reader of data/paper/printed.csv. The recomputation always uses the paper's inputs.
The densities are the proven ones; the rest is floating point.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import cache

import numpy as np

from . import paths
from .certified.densities import densities
from .characters import Character, characters
from .inputs import limits
from .lzeros.store import zeros
from .lzeros.table import Zeros, amplitudes
from .outward import round_down, round_up
from .paper.discretization import discretization_error, tail_bound
from .paper.model import cycle, one_zero_model, relative_error
from .paper.product import b1, b1_hat, lattice_sum
from .paper.range_error import PAPER_CHOICES, decay_constant, range_terms
from .paper.theorem import CUTOFF, EPSILON, HEIGHT, MODULUS, estimate
from .storage import read_table
from .sums import covariance, variance_sums

Values = dict[str, float]
RESIDUES = range(2, MODULUS)


def ledger(topic: str | None = None) -> list[dict[str, str]]:
    """The rows of one topic, or all of them: where, quantity, printed, recomputed, verdict."""
    topics = list(_TOPICS) if topic is None else [limits.one_of("topic", topic, list(_TOPICS))]
    values = {name: _TOPICS[name](_paper_zeros()) for name in topics}
    rows = []
    for entry in _printed():
        if entry["topic"] in values:
            claim, printed = entry["claim"], entry["printed"]
            value = values[entry["topic"]][entry["key"]]
            rows.append(
                {
                    "where": entry["where"],
                    "quantity": entry["quantity"],
                    "printed": f"{claim} {printed}" if claim in "≤≥" else printed,
                    "recomputed": _like(printed, value, claim),
                    "verdict": verdict(claim, printed, value),
                }
            )
    return rows


def printed_densities() -> dict[int, Decimal]:
    """δ++ for each class mod 11, with the digits that Theorem 1.2 prints. For comparison only."""
    printed = {row["key"]: row["printed"] for row in _printed() if row["where"] == "Theorem 1.2"}
    return {a: Decimal(printed[f"density {a}"]) for a in RESIDUES}


def verdict(claim: str, printed: str, value: float) -> str:
    """A bound holds or is exceeded. A value agrees, is off in its last digit, or differs."""
    if claim in "≤≥":
        holds = value <= float(printed) if claim == "≤" else value >= float(printed)
        return "holds" if holds else "exceeded"
    units = abs(value - float(printed)) / 10.0 ** int(Decimal(printed).as_tuple().exponent)
    return "agrees" if units <= 0.5 else "last digit" if claim == "≈" and units < 1 else "differs"


def _like(printed: str, value: float, claim: str) -> str:
    """The value in the style of the printed number, with two more digits; a bound outward."""
    if claim == "=":
        return f"{value:.0f}"
    places = len(printed.partition("e")[0].partition(".")[2]) + 2
    form = f".{places}{'e' if 'e' in printed else 'f'}"
    text = format(value, form)
    if claim in "≤≥":
        text = round_up(value, form) if claim == "≤" else round_down(value, form)
    return text.replace("e-0", "e-")


def _printed() -> list[dict[str, str]]:
    return read_table(paths.DATA / "paper" / "printed.csv")


@cache
def _paper_zeros() -> Zeros:
    return zeros(MODULUS, HEIGHT)


@cache
def _proven() -> dict[int, float]:
    return {a: float(delta) for a, delta in densities(MODULUS, digits=12).items()}


def _chi(j: int) -> Character:
    return next(chi for chi in characters(MODULUS) if chi.paper_index == j)


def _sums() -> Values:
    totals = variance_sums(MODULUS)
    return {f"sum {j}": totals[min(_chi(j), _chi(j).conjugate)] for j in range(1, 6)}


def _characters(_: Zeros) -> Values:
    powers: Values = {f"power {k}": pow(8, k, MODULUS) for k in range(1, 10)}
    return powers | {"turn": float(10 * _chi(7).turn(8))}


def _zeros(table: Zeros) -> Values:
    gammas, chis = table.lowest(2)
    return {
        "gamma 1": gammas[0],
        "gamma 2": gammas[1],
        "lowest character": chis[0].paper_index or 0,
    }


def _variance(_: Zeros) -> Values:
    sums = _sums()
    # The sum is −2 Re B(χ). For an even χ, the displayed B has −log 2 where +log 2 belongs.
    return sums | {"total": sum(sums.values()), "sum 2 from B": sums["sum 2"] + 4 * math.log(2)}


def _discretization(table: Zeros) -> Values:
    r, bound = amplitudes(table.lowest(4)[0]), tail_bound(table)
    k = np.arange(1, 10)
    return {f"r {n}": r[n - 1] for n in range(1, 5)} | {
        "head": r[:3].sum(),
        "rest": 2 * covariance(MODULUS) - r[:3] @ r[:3],
        "rate": bound.rate,
        "shift": bound.shift,
        "ratio": bound.rounded().rate * 4 * np.pi**2,
        "two terms": 8 * np.pi**2 * (k + 1) @ bound.rounded()(2 * np.pi * k / EPSILON),
        "all terms": discretization_error(bound.rounded(), EPSILON),
        "unrounded": discretization_error(bound, EPSILON),
    }


def _decay(table: Zeros) -> Values:
    return {
        f"d {j} {e}": math.ceil(decay_constant(table, _chi(j), e))
        for j in range(1, 10)
        for e in (5, 8.5, 9.5, 10)
    }


def _range(table: Zeros) -> Values:
    values = {
        f"B2 {a}{suffix}": sum(
            range_terms(table, a, EPSILON, CUTOFF, PAPER_CHOICES[a], bool(suffix))
        )
        for a in RESIDUES
        for suffix in ("", " rounded")
    }
    return values | {"E2": 4 * max(values[f"B2 {a}"] for a in RESIDUES)}


def _product(table: Zeros) -> Values:
    values = {f"b1 {j}": b1(table, _chi(j)) for j in range(1, 6)} | {"b1 hat": b1_hat(table)}
    for a in RESIDUES:
        values[f"S {a}"], values[f"E3 {a}"] = lattice_sum(table, a, EPSILON, CUTOFF)
    return values


def _theorem(table: Zeros) -> Values:
    values = {f"density {a}": delta for a, delta in _proven().items()}
    estimates = {a: estimate(table, a) for a in RESIDUES}
    return (
        values
        | {f"estimate {a}": each.density() for a, each in estimates.items()}
        | {
            "worst": max(abs(_proven()[a] - float(p)) for a, p in printed_densities().items()),
            "budget": max(each.error for each in estimates.values()),
        }
    )


def _model(table: Zeros) -> Values:
    gammas, chis = table.lowest(2)
    lowest, second = amplitudes(gammas) ** 2 / 2
    model = {a: one_zero_model(table, a) for a in RESIDUES}
    half = cycle(chis[0])[1:6]  # the other four rows repeat these
    modelled, true = [model[a] for a in half], [_proven()[a] for a in half]
    return {
        **_sums(),
        **{f"density {a}": delta for a, delta in _proven().items()},
        **{f"model {a}": value for a, value in model.items()},
        "variance": covariance(MODULUS),
        "lowest": lowest,
        "share": 100 * lowest / covariance(MODULUS),
        "lead": lowest / second,
        "noise": covariance(MODULUS) - lowest,
        "amplitude": math.sqrt(2 * lowest),
        "l2 truth": 100 * relative_error(modelled, true),
        "l2 rows": 100 * math.sqrt(np.mean([(model[a] / _proven()[a] - 1) ** 2 for a in RESIDUES])),
        "l2 model": 100 * relative_error(true, modelled),
    }


_TOPICS: dict[str, Callable[[Zeros], Values]] = {
    recompute.__name__.lstrip("_"): recompute
    for recompute in (
        _characters,
        _zeros,
        _variance,
        _discretization,
        _decay,
        _range,
        _product,
        _theorem,
        _model,
    )
}
