"""Real primes: how many lie in each class, and where a race changes hands (docs/primes.md)."""

from .counts import Counts, count
from .tallies import tally
from .wheel import small_primes

__all__ = ["Counts", "count", "small_primes", "tally"]
