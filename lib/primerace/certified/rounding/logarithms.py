"""Bounds for log and exp on arrays, from + − × ÷ alone (docs/proofs/doubles.md).

The bounds of the engine run to 10^±3000, and are needed for millions of arguments. So a large
number is kept as a mantissa and a power of 2, or as a bound for its logarithm.
"""

import numpy as np

LOG_2 = 0.6931471805599453
MARGIN = 1e-8  # more than all the rounding in a logarithm below 10^6 in size
LOG_ERROR = 2e-14


def log_below(mantissa: np.ndarray, power: np.ndarray | int = 0) -> np.ndarray:
    """At most log(mantissa·2^power), and within 2·MARGIN of it. The mantissa must be positive."""
    return _log(mantissa, power) - MARGIN


def log_above(mantissa: np.ndarray, power: np.ndarray | int = 0) -> np.ndarray:
    return _log(mantissa, power) + MARGIN


def logarithm(n: np.ndarray) -> np.ndarray:
    """log n for whole n from 2 to 2^53, to a relative error of LOG_ERROR."""
    return _log(n.astype(float), 0, terms=18)


def _log(mantissa: np.ndarray, power: np.ndarray | int, terms: int = 9) -> np.ndarray:
    """log m = 2 artanh s with |s| ≤ 1/3. Nine terms leave less than 2·10^−10."""
    m, shift = np.frexp(mantissa)
    s = (m - 1) / (m + 1)
    series = np.polynomial.polynomial.polyval(s * s, 2 / np.arange(1, 2 * terms, 2))
    return s * series + (shift + power) * LOG_2


def exp_above(x: np.ndarray) -> np.ndarray:
    """At least exp(x), and at most 7% more unless that is below 10^−290; +∞ for a large x."""
    doublings = np.clip(np.nan_to_num(x, nan=1e6).clip(-1e6, 1e6) / LOG_2, -970, 1000)
    whole = np.floor(doublings)
    chord = (1 + (doublings - whole)) * (1 + MARGIN)  # 2^f ≤ 1 + f on [0, 1]
    return np.where(doublings < 900, np.ldexp(chord, whole.astype(np.int32)), np.inf)
