"""Real primes: how many lie in each class, and where a race changes hands (docs/primes.md).

wheel, striking, sieve        the sieve, a segment at a time
legendre                      the recurrence, which counts primes without listing them
tallies, counts               sums at many points by the quicker of the two, and `count`
walk, two_teams, all_classes  following a race through a segment
legs, leg_files               running it from its start to its end, so that it can resume
standings, crossings          the results, and their summing up
"""

from .counts import Counts, count
from .tallies import tally
from .wheel import small_primes

__all__ = ["Counts", "count", "small_primes", "tally"]
