"""Long trigonometric sums on an even grid, by a non-uniform FFT."""

import threading
from functools import lru_cache

import finufft
import numpy as np


def trigonometric_sum(
    coefficients: np.ndarray, frequencies: np.ndarray, centre: float, step: float, reach: int
) -> np.ndarray:
    """Σ_n c_n exp(i ω_n t) at t = centre + k·step for k = −reach … reach.

    The last axis of `coefficients` is summed. Frequencies may be long doubles: the large phases
    ω·centre are then reduced in that precision.
    """
    two_pi = 8 * np.arctan(np.longdouble(1))
    turns = frequencies.astype(np.longdouble) * centre / two_pi
    phases = 2 * np.pi * (turns - np.rint(turns)).astype(float)
    nodes = (frequencies * step).astype(float)
    nodes -= 2 * np.pi * np.rint(nodes / (2 * np.pi))
    strengths = np.ascontiguousarray(coefficients * np.exp(1j * phases))
    plan = _plan(2 * reach + 1, len(np.atleast_2d(strengths)), threading.get_ident())
    plan.setpts(nodes)
    return plan.execute(strengths)


@lru_cache(maxsize=2)
def _plan(points: int, sums: int, thread: int) -> finufft.Plan:
    """A plan costs more than a transform, so it is reused; but threads cannot share one."""
    tolerance = max(2e-14, 1e-16 * points)  # rounding the nodes allows no better
    # One thread keeps the order of additions, and so the last bits, the same from run to run.
    return finufft.Plan(1, (points,), sums, tolerance, isign=1, upsampfac=2.0, nthreads=1)
