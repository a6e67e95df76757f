"""The waves of a pair of characters in one race. Every cache of products is keyed by them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from flint import arb, ctx

from ...balls import plus_minus
from ...characters import Character, pairs
from ...lzeros.enclosing import enclosed_zeros
from ...lzeros.lowest import first_ordinate
from ...runtime.errors import CheckFailed
from ...sums import weighted_power_sums
from ...weightings import RAW, Weighting

# Which zeros to enclose: for each (height, digits), those below that height to so many digits.
LowZeros = tuple[tuple[float, int], ...]


@dataclass(frozen=True)
class WaveFamily:
    """The waves of the positive zeros of χ and χ̄, or of χ alone if it is real.

    The wave of the zero ρ = 1/2 + iγ has the amplitude α = 2√v, where v is its *weight*.
    """

    chi: Character
    weighting: Weighting = RAW
    without_first_of: Character | None = None  # χ or χ̄: its lowest zero is left out

    @property
    def characters(self) -> tuple[Character, ...]:
        return (self.chi,) if self.chi.is_real else (self.chi, self.chi.conjugate)

    def weight(self, gamma: Any) -> Any:
        """v = α²/4, of a ball or of an array of doubles. It falls as γ grows."""
        return self.weighting.weight(gamma)

    def zeros_per_unit(self, gamma: np.ndarray) -> np.ndarray:
        """About how many zeros lie in a unit of height near γ. For planning only."""
        each = np.maximum(np.log(self.chi.conductor * gamma / (2 * np.pi)), 0)
        return len(self.characters) * each / (2 * np.pi)


@lru_cache(maxsize=8)
def families_of(q: int, weighting: Weighting = RAW) -> tuple[WaveFamily, ...]:
    """All the waves mod q, in the order of `pairs(q)`."""
    return tuple(WaveFamily(chi, weighting) for chi in pairs(q))


def weight_sums(families: Sequence[WaveFamily], terms: int) -> dict[WaveFamily, list[arb]]:
    """Σ v, Σ v², …, Σ v^terms over all the zeros of each family, at the current precision."""
    found: dict[WaveFamily, list[arb]] = {}
    for weighting in Weighting:
        if chosen := [family for family in families if family.weighting is weighting]:
            sums = weighted_power_sums([family.chi for family in chosen], terms, weighting)
            found |= {family: sums[family.chi] for family in chosen}
    for family in families:
        if family.without_first_of:
            v = family.weight(first_ordinate(family.without_first_of, ctx.prec))
            found[family] = [total - v**k for k, total in enumerate(found[family], 1)]
    return {family: found[family] for family in families}


def enclosed_ordinates(
    families: Sequence[WaveFamily], height: float, digits: int
) -> dict[Character, list[arb]]:
    """For each character of the families, a ball for each of their ordinates below a height."""
    chis = sorted(chi for family in families for chi in family.characters)
    if len(set(chis)) < len(chis):  # one family might leave out a zero that the other keeps
        raise CheckFailed("a character is in two families of one race")
    radius = plus_minus(arb(10) ** -digits)
    lists = enclosed_zeros(chis, height, digits)
    left_out = {family.without_first_of for family in families}
    return {chi: [arb(str(g)) + radius for g in lists[chi][int(chi in left_out) :]] for chi in chis}


def low_weights(families: Sequence[WaveFamily], low: LowZeros) -> dict[WaveFamily, list[arb]]:
    """For each family, the weight of every zero below the greatest of the heights."""
    ordinates: dict[Character, list[arb]] = defaultdict(list)
    for height, digits in sorted(
        low, key=lambda tier: (tier[0], -tier[1])
    ):  # each list is complete, so it begins with the one before
        for chi, gammas in enclosed_ordinates(families, height, digits).items():
            ordinates[chi] += gammas[len(ordinates[chi]) :]
    return {
        family: [family.weight(gamma) for chi in family.characters for gamma in ordinates[chi]]
        for family in families
    }
