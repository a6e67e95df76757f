"""Where each public name comes from."""

# ruff: noqa: F401
from .certified.clock_density import ClockDensity, clock
from .certified.clock_phase import Hand, clock_hand
from .certified.densities import densities, density
from .certified.leader_and_trailer import extremes
from .certified.leads import ForEver, IntegratedCrossings, IntegratedField, Lead
from .certified.races import nonresidue_race, orderings, race, skewes
from .certified.result import Density
from .certified.standings import Standings, standings
from .characters import Character, character
from .characters import characters as nonprincipal_characters
from .intervals import Interval
from .limiting_distribution import Distribution, distribution
from .lzeros.ordinates import Ordinates, ordinates
from .lzeros.store import zeros
from .lzeros.table import Zeros
from .primes import Counts, count
from .primes.standings import Crossings, Regions, WholeField
from .runtime.errors import CheckFailed, InputError
from .sampling import Estimate, Leaders, leaders, sampled_clock
from .searches import crossings, nonresidue_crossings
from .surveys.running import Survey, survey
from .zerofiles.checking import check_zeros, load_zeros
from .zerofiles.judging import Verdict
