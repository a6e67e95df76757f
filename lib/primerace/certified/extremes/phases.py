"""The factor exp(ik·ω·mean) that the means of a half put on its characteristic function.

Given an arc, the means move with the lowest zero's phase, and Gauss's rule averages the factor.
"""

from fractions import Fraction

import numpy as np
from flint import arb

from ...balls import ball, precision
from ..rounding.doubles import nearest_double
from .arcs import arc_quadrature_bound
from .contest import Contest
from .halves import Half
from .plan import Plan
from .transforms import BITS, unit_powers


class Phases:
    """`error` bounds what Gauss's rule, with its `nodes`, misses at any point up to the cutoff."""

    def __init__(self, half: Half, contest: Contest, plan: Plan) -> None:
        cutoff, forms = plan.cutoffs[half.parity], contest.twice_half(half.parity)
        with precision(BITS):
            twice_means = [[ball(Fraction(form.mean))] for form in forms]  # by coordinate and node
            weights, self.error = [arb(1)], arb(0)
            if (arc := contest.arc) and arc.chi.parity == half.parity:
                rule = [arb.legendre_p_root(plan.arc_nodes, i, True) for i in range(plan.arc_nodes)]
                places, weights = [(1 + x) / 2 for x, _ in rule], [weight / 2 for _, weight in rule]
                twice_means = [
                    [mean + wave for wave in arc.waves(form, places)]
                    for form, (mean,) in zip(forms, twice_means, strict=True)
                ]
                size = arc.amplitude(contest.weighting) * half.longest_argument(arc.chi, cutoff)
                self.error = arc_quadrature_bound(arc, size, plan.arc_nodes)
            k = np.arange(-cutoff, cutoff + 1)
            self._tables = [
                np.column_stack([unit_powers(twice / (2 * half.period), k) for twice in by_node])
                for by_node in twice_means
            ]
            self._weights = np.array(list(map(nearest_double, weights)))
        self.nodes, self._cutoff = len(weights), cutoff
        self._of_tails: np.ndarray | None = None  # every block has the same tails

    def __call__(
        self, heads: np.ndarray, tails: np.ndarray, head: np.ndarray, tail: np.ndarray
    ) -> np.ndarray:
        """The factor at each point (heads[head], tails[tail])."""
        if self._of_tails is None:
            self._of_tails = self._weights * self._by_node(tails, heads.shape[1])
        if self.nodes == 1:
            return self._by_node(heads, 0)[head, 0] * self._of_tails[tail, 0]
        return (self._by_node(heads, 0) @ self._of_tails.T)[head, tail]

    def _by_node(self, points: np.ndarray, first: int) -> np.ndarray:
        product = np.ones((len(points), self.nodes), complex)
        for j, k in enumerate(points.T + self._cutoff, first):
            product *= self._tables[j][k]
        return product
