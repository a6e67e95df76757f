"""What a race does to the wave of each zero, and to its means. Nothing else has these formulas.

A zero ρ = 1/2 + iγ of χ adds −χ̄(a)·x^(iγ)/d to the error term of the class a, where the *divisor*
d is ρ in the raw race and ρ(ρ + 1) in the integrated one. Each formula takes balls or arrays.
"""

from enum import Enum
from fractions import Fraction
from typing import Any


class Weighting(Enum):
    """The raw race of the counts, or the race of their integrals. The value is its name."""

    RAW = "raw"
    INTEGRATED = "integrated"

    @property
    def is_bounded(self) -> bool:
        """Whether the amplitudes have a finite sum. Then a few low zeros have most of it."""
        return self is INTEGRATED

    @property
    def mean_factor(self) -> Fraction:
        """What becomes of a constant in an error term: ∫√t dt = (2/3)·x^(3/2)."""
        return Fraction(2, 3) if self is INTEGRATED else Fraction(1)

    def divisor(self, rho: Any) -> Any:
        """d. The wave's phase is γ·log x + arg(−1/d)."""
        return rho * (rho + 1) if self is INTEGRATED else rho

    def weight(self, gamma: Any) -> Any:
        """v = 1/|d|², which falls as γ grows."""
        u = 0.25 + gamma * gamma
        return 1 / (u * (u + 2)) if self is INTEGRATED else 1 / u

    def amplitude(self, gamma: Any) -> Any:
        """α = 2/|d|, of the real wave that the zero makes with its conjugate."""
        return 2 * self.weight(gamma) ** 0.5

    def mark(self, text: str) -> str:
        """Some text that marks a name as of the integrated race. The raw race has no mark."""
        return text if self is INTEGRATED else ""

    @property
    def option(self) -> str:
        """What a command line has for it."""
        return self.mark(" --integrated")


RAW, INTEGRATED = Weighting.RAW, Weighting.INTEGRATED
