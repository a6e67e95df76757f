"""The sides of a race: classes, or teams that score their average."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpz_poly

from ...characters import Character, characters, exponent, units
from ...inputs.limits import Team
from ...runtime.threads import cached_property
from .formula import character_table

MARGIN_SLACK = 1e-6  # relative and absolute: more than the rounding of a combination


@dataclass(frozen=True)
class Sides:
    """Two teams, or every class on its own. A side *leads* where it is ahead of all the others."""

    modulus: int
    teams: tuple[Team, ...]

    @property
    def name(self) -> str:
        return " ".join([str(self.modulus), *("+".join(map(str, team)) for team in self.teams)])

    @cached_property
    def characters(self) -> Sequence[Character]:
        """Those that do not cancel in every difference of two sides."""
        every = characters(self.modulus)
        return every if len(self.teams) > 2 else [chi for chi in every if not self._cancels(chi)]

    @cached_property
    def coefficients(self) -> np.ndarray:
        """The average of χ̄, with a row for each side and a column for each character."""
        table = dict(zip(units(self.modulus), character_table(self.characters).conj(), strict=True))
        return np.array([sum(table[a] for a in team) * (1 / len(team)) for team in self.teams])

    def scores(self, values: np.ndarray) -> np.ndarray:
        """By point and side, from the values of a `Formula`."""
        return (values @ self.coefficients.T).real

    def margins(self, side: int, radii: np.ndarray) -> np.ndarray:
        """The error of this side's score less each other's, as one form, for each row of radii."""
        gaps = self.coefficients[side] - self.coefficients
        return widened(radii @ np.sqrt(gaps.real * gaps.real + gaps.imag * gaps.imag).T)

    def _cancels(self, chi: Character) -> bool:
        """Exactly: a sum of n-th roots of unity is 0 if the cyclotomic polynomial divides it."""
        order, (first, second) = exponent(self.modulus), self.teams
        weights = [0] * order
        for team, weight in ((first, len(second)), (second, -len(first))):
            for a in team:
                weights[int(chi.turn(a) * order)] += weight
        return bool(fmpz_poly(weights) % fmpz_poly.cyclotomic(order) == 0)


def widened(radius: np.ndarray) -> np.ndarray:
    return radius * (1 + MARGIN_SLACK) + MARGIN_SLACK
