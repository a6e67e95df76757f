"""The lowest zero, when its phase ϑ is known to lie on an arc (docs/proofs/clock.md).

Its wave in the class a is α·cos(ϑ − arg χ(a)). It is then no longer one of the Bessel factors.
For each ϑ it only shifts the means, and we average over the arc.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flint import acb, arb

from ...balls import ball
from ...characters import Character
from ...lzeros.lowest import first_ordinate
from ...weightings import Weighting
from ..forms import Combination

BITS = 128
PARTS = 12  # of the arc, on each of which the wave is bounded for a tail
ELLIPSES = [1 + 2 ** (k / 3) / 128 for k in range(33)]  # the ρ that Gauss's error bounds try


@dataclass(frozen=True)
class Arc:
    """The phase of the first zero of χ, from `start` to `end`, in turns."""

    chi: Character
    start: Fraction
    end: Fraction

    @property
    def length(self) -> Fraction:
        return self.end - self.start

    def amplitude(self, weighting: Weighting) -> arb:
        return weighting.amplitude(first_ordinate(self.chi, BITS))

    def waves(self, form: Combination, places: list[arb]) -> list[arb]:
        """What the zero adds to a form, α·Re(Ā·exp(iϑ)), at shares from 0 to 1 of the arc."""
        coefficient = self.amplitude(form.weighting) * form.coefficient(self.chi).conjugate()
        turns = (ball(self.start) + place * ball(self.length) for place in places)
        return [(coefficient * acb(2 * turn).exp_pi_i()).real for turn in turns]

    def waves_by_part(self, form: Combination) -> list[arb]:
        """For each of some equal parts of the arc, a ball that holds the wave on all of it."""
        ends = [arb(i) / PARTS for i in range(PARTS + 1)]
        return self.waves(form, [start.union(end) for start, end in pairwise(ends)])


def arc_quadrature_bound(arc: Arc, size: arb, nodes: int) -> arb:
    """(C2): Gauss's rule with n nodes, for the mean over the arc of exp(i·a·cos(ϑ + c)), a ≤ size.

    With L the arc in radians, it errs by at most (32/15)·ρ^(2 − 2n)·exp(a·sinh y)/(ρ² − 1) for any
    ρ > 1, where y = L·(ρ − 1/ρ)/4.
    """
    if nodes < 2:
        return arb.pos_inf()
    radians = 2 * arb.pi() * ball(arc.length)
    by_ellipse = (
        rho ** (2 - 2 * nodes)
        * (size * (radians * (rho - 1 / rho) / 4).sinh()).exp()
        / (rho * rho - 1)
        for rho in map(arb, ELLIPSES)
    )
    return 32 * min(bound.upper() for bound in by_ellipse) / 15
