"""All that an engine knows of some Bessel products, and the loop that makes their series longer."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...runtime.errors import CheckFailed
from ...runtime.threads import cached_property
from .grid_bounds import GridBounds
from .peaks import Peaks
from .series import Factors, expand_accurately
from .tables import TableStack, tabulate
from .waves import LowZeros, WaveFamily

FEW_FAMILIES = 100  # so few that their series are worth keeping for the next question
MOST_ATTEMPTS = 12

_expand_and_remember = lru_cache(maxsize=8)(expand_accurately)


class Products:
    """The series of some families, all of one length, and what follows from them."""

    def __init__(
        self,
        families: Sequence[WaveFamily],
        terms: int,
        least_bits: int = 0,
        low: LowZeros = (),
    ) -> None:
        self.families, self.terms, self.low = tuple(families), terms, low
        expand = expand_accurately if len(families) > FEW_FAMILIES else _expand_and_remember
        self.factors: Factors
        self.factors, self.bits = expand(self.families, terms, least_bits, low)
        self.peaks: Peaks | None = None  # a planner adds them where they pay
        self._stack: tuple[int, TableStack] | None = None

    @cached_property
    def grid(self) -> GridBounds:
        return GridBounds.of_factors([self.factors[family] for family in self.families])

    def tables(self, terms: int, reach: np.ndarray) -> TableStack:
        """A table for each family that goes at least so far. They are kept for the next call."""
        if self._stack is None or self._stack[0] != terms or np.any(self._stack[1].ends <= reach):
            ends = zip(self.families, reach.tolist(), strict=True)
            tables = [tabulate(self.factors[each], terms, end, self.bits) for each, end in ends]
            self._stack = terms, TableStack(tables)
        return self._stack[1]


class Series(NamedTuple):
    """The series that are wanted."""

    families: Sequence[WaveFamily]
    terms: int
    least_bits: int = 0
    low: LowZeros = ()


def grow_series(wanted: Series, still_wanted: Callable[[Products], Series | None]) -> Products:
    """Compute series until `still_wanted` asks for no more, and return the last."""
    for _ in range(MOST_ATTEMPTS):
        products = Products(*wanted)
        if (longer := still_wanted(products)) is None:
            return products
        wanted = longer
    raise CheckFailed("the Bessel series did not settle")
