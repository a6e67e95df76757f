"""How far some heights are from a zero of each primitive character, without finding any zeros.

The Dirichlet series is summed over each residue class, and one FFT then gives L(1/2 + it) and its
derivative for every character of a conductor. Newton's step |Z/Z′| estimates the distance.
"""

from functools import lru_cache

import numpy as np
import scipy  # its submodules load on first use

from ..characters import ZETA, Character, characters, coordinates, unit_grid
from ..lzeros.hardy import hardy_z, smoothed_terms
from ..runtime.progress import track

STEP = 2.0**-14  # of the difference quotient for ζ


@lru_cache(maxsize=8)  # a doubtful column is searched when it is read, and again when it is judged
def distances(
    conductors: tuple[int, ...], heights: tuple[float, ...]
) -> tuple[list[Character], np.ndarray]:
    """The primitive characters of these conductors, and a row of distances for each."""
    chis, rows = ([ZETA], [_of_zeta(heights)]) if 1 in conductors else ([], [])
    others = [q for q in conductors if q > 1 and q % 4 != 2]  # no conductor is 2 mod 4
    for q, sums in zip(others, _sums_by_class(others, heights), strict=True):
        primitive, places = _primitive_characters(q)
        grid = unit_grid(q)
        value, slope = np.fft.ifftn(sums[grid], axes=range(grid.ndim))[places].transpose(2, 0, 1)
        # |L| = |Z|, so Z′/Z is the real part of L′/L, and no root number is needed.
        rows.append(_newton_step(np.abs(value) ** 2, (slope * value.conj()).real))
        chis += primitive
    return chis, np.vstack(rows)


def _of_zeta(heights: tuple[float, ...]) -> np.ndarray:
    below, at, above = np.array([hardy_z(ZETA, t, STEP, 1) for t in heights]).T
    return _newton_step(2 * STEP * at, above - below)


def _sums_by_class(conductors: list[int], heights: tuple[float, ...]) -> list[np.ndarray]:
    """For each conductor, by class and height: the smoothed Σ n^(−1/2−it), and its derivative."""
    if not conductors:
        return []
    top = max(map(abs, heights))
    weights = [_weights_by_class(q, top) for q in track(conductors, "conductors")]
    logarithms = np.log(np.arange(1, max(each.shape[1] for each in weights) + 1))
    sums = [np.empty((q, len(heights), 2), complex) for q in conductors]
    for k, t in enumerate(track(heights, "search")):
        waves = np.exp(-1j * t * logarithms)  # the dearest step, which all conductors share
        as_reals = np.column_stack([waves, -1j * logarithms * waves]).view(float)
        for table, each in zip(sums, weights, strict=True):
            table[:, k] = (each @ as_reals[: each.shape[1]]).view(complex)
    return sums


def _weights_by_class(q: int, top: float) -> "scipy.sparse.csr_array":
    """The weight of n^−it, in the row n mod q and the column n − 1."""
    n, _, _, weights = smoothed_terms(q, top)
    return scipy.sparse.csr_array((weights, (n % q, n - 1)), shape=(q, n[-1]))


def _newton_step(value: np.ndarray, slope: np.ndarray) -> np.ndarray:
    return np.abs(value) / np.maximum(np.abs(slope), 1e-200)


@lru_cache(maxsize=256)
def _primitive_characters(q: int) -> tuple[list[Character], tuple[np.ndarray, ...]]:
    """Also their places in a transform over `unit_grid`."""
    chis = [chi for chi in characters(q) if chi.conductor == q]
    return chis, tuple(np.array(list(map(coordinates, chis))).T)
