"""Prime number races: zeros of L-functions, proven densities, sampling and real primes.

The names below are the stable interface (docs/reference.md). The submodules serve the notebooks,
and change with them.
"""

from .certified.densities import densities, density, nonresidue_race, orderings, race
from .certified.result import Density
from .characters import Character, character
from .characters import characters as nonprincipal_characters
from .errors import CheckFailed, InputError
from .lzeros.checking import check_zeros, load_zeros
from .lzeros.judging import Verdict
from .lzeros.store import zeros
from .lzeros.table import Zeros
from .primes import Counts, count
from .sampling import Estimate, Leaders, leaders
from .surveys import Survey, survey

__all__ = [
    "Character",
    "CheckFailed",
    "Counts",
    "Density",
    "Estimate",
    "InputError",
    "Leaders",
    "Survey",
    "Verdict",
    "Zeros",
    "character",
    "check_zeros",
    "count",
    "densities",
    "density",
    "leaders",
    "load_zeros",
    "nonprincipal_characters",
    "nonresidue_race",
    "orderings",
    "race",
    "survey",
    "zeros",
]
