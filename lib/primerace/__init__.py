"""Prime number races: proven densities, zeros of L-functions, sampling and real primes.

A race compares the numbers of primes up to x in the classes mod q. Its density is logarithmic: the
limiting share of log x for which an order holds.

    >>> import primerace
    >>> primerace.race(4, 3, 1, digits=6)  # how often 3 is ahead of 1 mod 4
    δ(π; 4; 3 > 1) = 0.995928 ± 1e-6
    >>> primerace.crossings(4, 1, 3, to=10**5).first  # where 1 first leads
    26861

Ask for help on any name, as in help(primerace.race).

    proven densities      race, orderings, nonresidue_race, skewes, density, densities, extremes
    the whole law         distribution
    the cycle of leaders  clock, clock_hand
    many moduli           survey
    Monte Carlo           leaders, sampled_clock
    real primes           count, crossings, nonresidue_crossings
    who leads at any x    standings, and crossings with integrated=True
    zeros                 zeros, ordinates
    zeros in your files   check_zeros, load_zeros
    characters            character, nonprincipal_characters
    errors                InputError, CheckFailed

"Proven" means that every truncation and every rounding is bounded in ball arithmetic, assuming at
most the generalized Riemann hypothesis (GRH) and the linear independence of the zeros (LI). Every
other result is marked exact, floating point or Monte Carlo.

The paper's own objects, in floating point, are in these modules:

    primerace.paper.model        one_zero_model
    primerace.paper.product      characteristic_function
    primerace.paper.theorem      estimate, which is the paper's Theorem 1.2
    primerace.sums               covariance
    primerace.explicit_formula   waves

These names and the classes that they return are stable. So is every name that a released notebook
imports from a submodule. The manual is in docs/; start with docs/python.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .old_paths import forward_old_paths
from .runtime.version import __version__ as __version__

if TYPE_CHECKING:
    from .api import *  # noqa: F403

forward_old_paths()

# ruff: noqa: F405
__all__ = [
    "Character",
    "CheckFailed",
    "ClockDensity",
    "Counts",
    "Crossings",
    "Density",
    "Distribution",
    "Estimate",
    "ForEver",
    "Hand",
    "InputError",
    "IntegratedCrossings",
    "IntegratedField",
    "Interval",
    "Lead",
    "Leaders",
    "Ordinates",
    "Regions",
    "Standings",
    "Survey",
    "Verdict",
    "WholeField",
    "Zeros",
    "character",
    "check_zeros",
    "clock",
    "clock_hand",
    "count",
    "crossings",
    "densities",
    "density",
    "distribution",
    "extremes",
    "leaders",
    "load_zeros",
    "nonprincipal_characters",
    "nonresidue_crossings",
    "nonresidue_race",
    "orderings",
    "ordinates",
    "race",
    "sampled_clock",
    "skewes",
    "standings",
    "survey",
    "zeros",
]


def __getattr__(name: str) -> Any:
    # Loading on first use lets the command line catch a Ctrl-C during the slow imports.
    if name not in __all__:
        raise AttributeError(f"module 'primerace' has no attribute {name!r}")
    return getattr(import_module(".api", __name__), name)


def __dir__() -> list[str]:
    return __all__
