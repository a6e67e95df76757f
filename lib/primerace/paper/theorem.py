"""Theorem 1.2: the lattice sum and its three error bounds, put together."""

import math
from dataclasses import dataclass

from ..lzeros.table import Zeros
from .discretization import discretization_error, tail_bound
from .product import lattice_sum
from .range_error import PAPER_CHOICES, Choice, range_terms, search_choice

MODULUS, EPSILON, CUTOFF, HEIGHT = 11, 0.2, 100, 10_000  # the paper's inputs


@dataclass(frozen=True)
class BoundedSum:
    """S(ε, C, T), and bounds for |E1|, |E2| and |E3|."""

    lattice_sum: float
    e1: float
    e2: float
    e3: float

    def density(self, signs: str = "++") -> float:
        same = 0.25 - self.lattice_sum / math.pi**2
        return same if signs in ("++", "--") else 0.5 - same

    @property
    def error(self) -> float:
        return (self.e1 / 4 + self.e2 + self.e3) / math.pi**2


def choice_for(zeros: Zeros, a: int, epsilon: float, cutoff: float) -> Choice:
    """The constants for |E2|: the paper's at q = 11, ε = 0.2 and C = 100, or else a search's."""
    if (zeros.modulus, epsilon, cutoff) == (MODULUS, EPSILON, CUTOFF):
        return PAPER_CHOICES[a]
    return search_choice(zeros, a, epsilon, cutoff)


def estimate(zeros: Zeros, a: int, epsilon: float = EPSILON, cutoff: float = CUTOFF) -> BoundedSum:
    """Theorem 1.2: δ++(q; a, 1) by the paper's method, with its three error bounds.

    δ++ is how often the error terms of ψ for the classes a and 1 are both positive. The result's
    `density()` is 1/4 − S/π², where S is the sum of φ_X(mε/2, nε/2)/mn over the odd m and n of size
    at most the `cutoff` C. The characteristic function φ_X uses the `zeros` below a height T, from
    `primerace.zeros(q, T)`.

    The bounds `e1`, `e2` and `e3` are for the step ε, the cut-off C and the height T, and `error`
    bounds the error of the density. They are theorems under GRH and LI, but they are evaluated in
    floating point. For a proven interval, use `primerace.density`.
    """
    total, e3 = lattice_sum(zeros, a, epsilon, cutoff)
    e1 = discretization_error(tail_bound(zeros).rounded(), epsilon)
    e2 = 4 * sum(range_terms(zeros, a, epsilon, cutoff, choice_for(zeros, a, epsilon, cutoff)))
    return BoundedSum(total, e1, e2, e3)
