"""E2, the error of summing over a finite square: Lemma 4.7 and Propositions 3.3 and 4.8."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..characters import Character
from ..lzeros.table import Zeros
from ..runtime.errors import InputError


@dataclass(frozen=True)
class Choice:
    """The free constants of Proposition 3.3, with one exponent for all characters of a region.

    B2⁺ uses the characters with Re χ(a) ≥ c_plus, B2⁻ those with Re χ(a) ≤ c_minus, and B̃2 those
    with |Re χ(a)| ≤ c. Here c_plus, −c_minus and c lie in [0, 1]. The exponents of Lemma 4.7 for
    the three sets are e_plus, e_minus and e, each a positive multiple of 1/2. The ratio b > 1 of m
    to n divides the regions near the diagonals from those near the axes.
    """

    c_plus: float
    c_minus: float
    e_plus: float
    e_minus: float
    b: float = 4
    c: float = 1
    e: float = 5


# The inputs that Proposition 4.8 picks by hand for q = 11.
PAPER_CHOICES = {
    **dict.fromkeys((2, 6, 7, 8), Choice(0.309, -0.309, 8.5, 8.5)),
    **dict.fromkeys((3, 4, 5, 9), Choice(0.309, -0.809, 8.5, 9.5)),
    10: Choice(1, -1, 10, 10),
}


def decay_constant(zeros: Zeros, chi: Character, e: float) -> float:
    """Lemma 4.7: a d with |F(x, χ)| ≤ d·|x|^−e, where e is a positive multiple of 1/2.

    It is ∏ (1/4 + γ²)^(1/4)/√π over the lowest 2e zeros of χ, in floating point.
    """
    count = round(2 * e)
    if count != 2 * e or count < 1:
        raise InputError(f"an exponent must be a positive multiple of 1/2, not {e}")
    if count > len(zeros[chi]):
        raise InputError(
            f"the height T is too low: exponent {e} needs {count} zeros of {chi.label}"
        )
    return float(np.prod((0.25 + zeros[chi][:count] ** 2) ** 0.25 / math.sqrt(math.pi)))


def range_terms(
    zeros: Zeros, a: int, epsilon: float, cutoff: float, choice: Choice, round_up: bool = False
) -> tuple[float, float, float]:
    """Proposition 3.3: B2⁺, B2⁻ and B̃2 for a cut-off C ≥ 4, in floating point.

    Four times their sum bounds |E2|, the error of summing over a finite square. A term with too
    little decay is infinite. `round_up` raises each d to a whole number, as Lemma 4.7 prints it.
    """
    if not (
        choice.b > 1 and 0 <= choice.c <= 1 and -1 <= choice.c_minus <= 0 <= choice.c_plus <= 1
    ):
        raise InputError(
            f"Proposition 3.3 needs b > 1, c and c₊ in [0, 1], c₋ in [−1, 0]: {choice}"
        )
    regions = _Regions(zeros, a, epsilon, cutoff, round_up)
    return (
        regions.diagonal(+1, choice.b, choice.c_plus, choice.e_plus),
        regions.diagonal(-1, choice.b, -choice.c_minus, choice.e_minus),
        regions.axis(choice.b, choice.c, choice.e),
    )


def search_choice(zeros: Zeros, a: int, epsilon: float, cutoff: float) -> Choice:
    """Search a grid for the constants that make the bound for |E2| least, in floating point.

    Once b is fixed, the three terms are minimised separately. Each character needs three zeros.
    """
    regions = _Regions(zeros, a, epsilon, cutoff)
    sizes = {abs(x) for x in regions.cosines.values()}
    below = sorted({math.floor(1000 * x) / 1000 for x in sizes})
    above = sorted({math.ceil(1000 * x) / 1000 for x in sizes})
    most = min(80, *map(len, zeros.ordinates.values()))
    if most < 3:
        raise InputError("the height T is too low: Lemma 4.7 needs three zeros of each character")
    exponents = [count / 2 for count in range(1, most + 1)]
    candidates = []
    for b in (1.25, 1.5, 2, 3, 4, 6, 8):
        plus = min((regions.diagonal(+1, b, c, e), c, e) for c, e in product(below, exponents))
        minus = min((regions.diagonal(-1, b, c, e), c, e) for c, e in product(below, exponents))
        axis = min((regions.axis(b, c, e), c, e) for c, e in product(above, exponents))
        choice = Choice(plus[1], 0 - minus[1], plus[2], minus[2], b, axis[1], axis[2])
        candidates.append((plus[0] + minus[0] + axis[0], choice))
    return min(candidates, key=lambda candidate: candidate[0])[1]


class _Regions:
    """The three sums of Proposition 3.3 for one residue. A sum with too little decay is +∞."""

    def __init__(
        self, zeros: Zeros, a: int, epsilon: float, cutoff: float, round_up: bool = False
    ) -> None:
        if not cutoff >= 4:
            raise InputError(f"C must be at least 4 for Proposition 3.3, not {cutoff}")
        self.zeros, self.cutoff, self.round_up = zeros, cutoff, round_up
        self.radius = epsilon * (cutoff // 2 - 1)
        self.cosines = {chi: chi(a).real for chi in zeros.ordinates}  # never the principal one
        self._log_d: dict[tuple[Character, float], float] = {}

    def diagonal(self, sign: int, b: float, c: float, e: float) -> float:
        chis = [chi for chi, cosine in self.cosines.items() if sign * cosine >= c]
        if not chis:
            return math.inf
        return self.reciprocal_sum(b) / (2 * e * len(chis)) * self._decay(chis, e, 1 + c / b)

    def reciprocal_sum(self, b: float) -> float:
        """A bound for Σ 1/n over odd m/b < n ≤ m, for every m > C (docs/paper.md, point 3)."""
        return max((b - 1) / 2, b / ((math.floor(self.cutoff) + 1) | 1) + math.log(b) / 2)

    def axis(self, b: float, c: float, e: float) -> float:
        chis = [chi for chi, cosine in self.cosines.items() if abs(cosine) <= c]
        if e * len(chis) <= 1:
            return math.inf
        return (self.cutoff / (2 * b) + 1) / (e * len(chis) - 1) * self._decay(chis, e, 1 - c / b)

    def _decay(self, chis: list[Character], e: float, stretch: float) -> float:
        """∏ d(χ)·x^−e at x = stretch·radius, by logarithms since the factors can overflow."""
        exponent = -len(chis) * e * math.log(stretch * self.radius)
        for chi in chis:
            if (chi, e) not in self._log_d:
                d = decay_constant(self.zeros, chi, e)
                self._log_d[chi, e] = math.log(math.ceil(d) if self.round_up else d)
            exponent += self._log_d[chi, e]
        return math.exp(exponent) if exponent < 700 else math.inf
