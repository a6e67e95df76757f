"""What the leader and the trailer would be by chance: if the classes were independent."""

import math
from collections import Counter
from functools import cache

import numpy as np
import scipy

from .characters import units
from .inputs import limits
from .sampling import mean_errors
from .sums import pair_variances


def baseline(
    q: int, counting: str, leader: int, trailer: int, *, integrated: bool = False
) -> float:
    """How often the `leader` a would lead and b trail, if the classes were independent and normal.

    Each class c keeps its true mean and variance. With f_c its density and Φ_c its distribution
    function, this is the integral over y > z of f_a(y)·f_b(z)·∏_{c ≠ a, b} (Φ_c(y) − Φ_c(z)), in
    floating point. There must be at least four classes, and a and b must differ.
    """
    weighting = limits.weighting(integrated)
    means = mean_errors(q, counting, weighting)
    variance = math.fsum(pair_variances(q, weighting).values())
    mean = dict(zip(units(q), means.tolist(), strict=True))
    ends = mean.pop(leader % q), mean.pop(trailer % q)
    return _independent(math.sqrt(variance), *ends, tuple(sorted(mean.values())))


@cache
def _independent(sigma: float, first: float, last: float, others: tuple[float, ...]) -> float:
    """The integral of `baseline`, from the means of the leader, the trailer and the others."""
    means = (first, last, *others)
    y, step = np.linspace(min(means) - 6 * sigma, max(means) + 6 * sigma, 300, retstep=True)
    between = np.ones((len(y), len(y)))
    for mean, count in Counter(others).items():
        Phi = scipy.special.ndtr((y - mean) / sigma)
        between *= np.maximum(Phi[:, None] - Phi, 0) ** count
    f_a, f_b = (np.exp(-(((y - mean) / sigma) ** 2) / 2) for mean in (first, last))
    return float(f_a @ between @ f_b * step**2 / (2 * np.pi * sigma**2))
