"""How often one class leads while another trails: proven tables, samples, and a baseline.

The *mirror image* is the event that the trailer is minus the leader. A table is a dictionary by
(leader, trailer). The proven ones are stored in data/extremes, and are read as balls, so that their
sums and ratios are proven too.
"""

import math
from collections import Counter
from functools import cache

import numpy as np
import scipy
from flint import arb

from . import paths
from .balls import fraction, precision
from .certified.bessel.waves import mean_factor
from .characters import bias, pairs, totient, units
from .outward import plus_minus
from .runtime.errors import CheckFailed
from .runtime.workers import worker_count
from .sampling import Sampler, mean_errors, sum_over_samples
from .storage import read_table
from .sums import covariance, integrated_power_sums

Pair = tuple[int, int]

# Every race of 4 to 12 classes. For odd q, the race mod 2q is the race mod q again.
_MODULI = (5, 7, 8, 9, 11, 12, 13, 15, 16, 20, 21, 24, 28, 36)
_SYMBOLS = {"psi": "ψ", "pi": "π"}


def stored_extremes(q: int, counting: str) -> dict[Pair, arb]:
    """The stored table of a race, proven under GRH and LI.

    Parameters
    ----------
    q
        The modulus.
    counting
        "psi" or "pi".

    Returns
    -------
    dict
        A ball for each (leader, trailer). It is empty if no whole table is stored.
    """
    return _read(q, counting, "table")


def stored_mirror(q: int, counting: str, *, integrated: bool = False) -> arb | None:
    """The density of the mirror image, from the most precise table that is stored.

    Parameters
    ----------
    q
        The modulus.
    counting
        "psi" or "pi".
    integrated
        Ask about the integrated race.

    Returns
    -------
    arb or None
        The total over all leaders, proven under GRH and LI; None if nothing is stored.
    """
    table = _read(q, counting, "mirror", integrated) or _read(q, counting, "table", integrated)
    return sum((table[a, q - a] for a in units(q)), arb(0)) if table else None


def sampled_extremes(q: int, samples: int, seed: int) -> dict[str, dict[Pair, float]]:
    """Monte Carlo tables for ψ and for π, from one set of random races.

    The races are those that `leaders` draws with the same seed. The two countings differ only by
    constants, so drawing them once halves the work.

    Parameters
    ----------
    q
        The modulus.
    samples, seed
        The number of races, and the seed of their random phases.

    Returns
    -------
    dict
        For "psi" and for "pi", the frequency of each (leader, trailer).
    """
    classes, means = units(q), [mean_errors(q, counting).astype("f4") for counting in _SYMBOLS]
    n = len(classes)

    def tally(errors: np.ndarray) -> np.ndarray:
        races = (errors + mean for mean in means)
        return np.array([np.bincount(E.argmax(1) * n + E.argmin(1), None, n * n) for E in races])

    totals = sum_over_samples(Sampler(q, 128), samples, seed, worker_count(), tally)
    counts = totals.reshape(len(means), n, n)
    places = {
        (a, b): (i, j) for i, a in enumerate(classes) for j, b in enumerate(classes) if i != j
    }
    return {
        counting: {pair: int(hits[place]) / samples for pair, place in places.items()}
        for counting, hits in zip(_SYMBOLS, counts, strict=True)
    }


def baseline(
    q: int, counting: str, leader: int, trailer: int, *, integrated: bool = False
) -> float:
    """How often a would lead and b trail, if the classes were independent and normal.

    Each class c keeps its true mean and variance. With f_c its density and Φ_c its distribution
    function, this is the integral over y > z of f_a(y)·f_b(z)·∏_{c ≠ a, b} (Φ_c(y) − Φ_c(z)).

    Parameters
    ----------
    q
        The modulus, with at least four classes.
    counting
        "psi" or "pi".
    leader, trailer
        Two different classes a and b.
    integrated
        Take the means and the variance of the integrated race.

    Returns
    -------
    float
        The probability, in floating point.
    """
    means = float(mean_factor(integrated)) * mean_errors(q, counting)
    variance = _integrated_variance(q) if integrated else covariance(q)
    mean = dict(zip(units(q), means.tolist(), strict=True))
    ends = mean.pop(leader % q), mean.pop(trailer % q)
    return _independent(math.sqrt(variance), *ends, tuple(sorted(mean.values())))


def mirror_by_modulus() -> list[dict[str, object]]:
    """The mirror image in every race of 4 to 12 classes.

    Returns
    -------
    list of dict
        A row for each modulus. For ψ and for π it has the density, proven to within 0.1%; its
        ratio to the baseline, in floating point; and whether minus the leader is the likeliest
        trailer, which is proven. For π that is asked of the leaders that are nonsquares.
    """
    rows = []
    for q in _MODULI:
        row: dict[str, object] = {"q": q, "classes": totient(q)}
        for counting, symbol in _SYMBOLS.items():
            share = stored_mirror(q, counting)
            if share is None or not share.rad() < 0.0005:  # rounding costs the other 0.05%
                raise CheckFailed(f"data/extremes lacks the mirror image for {symbol} mod {q}")
            expected = sum(baseline(q, counting, a, -a) for a in units(q))
            row[f"{symbol}: mirror image"] = f"{float(share):.1%}"
            row[f"{symbol}: over chance"] = f"{float(share) / expected:.2f}"
            row[f"{symbol}: likeliest"] = _is_likeliest(q, counting)
        rows.append(row)
    return rows


def percent(share: arb | float) -> str:
    """A share as a percentage with one decimal, with no more certainty than its ball has.

    Parameters
    ----------
    share
        A ball, or a number.

    Returns
    -------
    str
        "19.3%" if every point of the ball rounds to that, and otherwise the like of "8.3% ± 0.1%".
    """
    ball = arb(share)
    middle, radius = 1000 * fraction(ball.mid()), 1000 * fraction(ball.rad())
    text = plus_minus(ball, 0, ".1%")
    return text if 2 * (abs(middle - round(middle)) + radius) > 1 else text.partition(" ")[0]


def _read(q: int, counting: str, kind: str, integrated: bool = False) -> dict[Pair, arb]:
    path = paths.DATA / f"extremes/mod{q}{'-integrated' * integrated}-{kind}-{counting}.csv"
    flags = " --mirror" * (kind == "mirror") + " --integrated" * integrated
    command = f"primerace extremes {q}{flags} --counting {counting} *"
    rows = read_table(path, made_by=command) if path.exists() else []
    return {
        (int(row["leader"]), int(row["trailer"])): arb(row["lower"]).union(arb(row["upper"]))
        for row in rows
    }


@cache
def _integrated_variance(q: int) -> float:
    """Σ α²/2 over all the zeros mod q, with α = 2/|ρ(ρ + 1)|."""
    with precision(96):
        return 2 * math.fsum(
            float(total) for (total,) in integrated_power_sums(pairs(q), 1).values()
        )


@cache
def _independent(sigma: float, first: float, last: float, others: tuple[float, ...]) -> float:
    """The integral of `baseline`, from the means of the leader, the trailer and the others."""
    means = (first, last, *others)
    y, step = np.linspace(min(means) - 6 * sigma, max(means) + 6 * sigma, 300, retstep=True)
    between = np.ones((len(y), len(y)))
    for mean, count in Counter(others).items():
        Phi = scipy.special.ndtr((y - mean) / sigma)
        between *= np.maximum(Phi[:, None] - Phi, 0) ** count
    f_a, f_b = (np.exp(-(((y - mean) / sigma) ** 2) / 2) for mean in (first, last))
    return float(f_a @ between @ f_b * step**2 / (2 * np.pi * sigma**2))


def _is_likeliest(q: int, counting: str) -> str:
    if not (table := stored_extremes(q, counting)):
        return "–"
    wins = []
    for a in [1] if counting == "psi" else [a for a in units(q) if bias(q, a) > 0]:
        mirror, rivals = table[a, q - a], [table[a, b] for b in units(q) if b not in (a, q - a)]
        wins.append(all(mirror > rival for rival in rivals))
        if not (wins[-1] or any(mirror < rival for rival in rivals)):
            raise CheckFailed(f"the stored intervals mod {q} do not decide the likeliest trailer")
    return "yes" if all(wins) else "for some" if any(wins) else "no"
