"""Find every zero up to a height: sign changes of Z on a grid, checked against a proven count."""

import math
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
from flint import arb

from ..characters import Character, characters
from ..runtime.errors import CheckFailed
from ..runtime.progress import track
from ..runtime.resources import announce_if_heavy
from .counting import count_zeros
from .hardy import hardy_z
from .table import ACCURACY, DECIMALS, Zeros, fits_count

STENCIL = np.arange(-6, 8)  # grid points that interpolate Z on the cell [0, 1]
_BARYCENTRIC = np.array([(-1.0) ** k * math.comb(len(STENCIL) - 1, k) for k in range(len(STENCIL))])
POINTS_PER_GAP = 16  # of the first grid, in the mean gap between zeros
REFINEMENTS = 4


def compute_zeros(q: int, height: float) -> Zeros:
    """The zeros of every nonprincipal character mod q, with no use of stored files."""
    return Zeros(q, height, find_zeros(characters(q), height))


def find_zeros(
    chis: Sequence[Character], height: float, *, low: int = 0
) -> dict[Character, np.ndarray]:
    """Ordinates in (low, height). A list is returned only if it is as long as the proven count."""
    announce_search(chis, low, height)
    bottom: dict[Character, arb] = {}
    counts = count_zeros(chis, height, bottom)
    if low:
        counts = {chi: counts[chi] - n for chi, n in count_zeros(chis, low, bottom).items()}
    return find_counted(counts, low, height)


def find_counted(
    counts: Mapping[Character, int], low: int, height: float
) -> dict[Character, np.ndarray]:
    """The same, given the proven number of zeros that each character has there."""
    chis = list(counts)
    found = {chi: np.empty(0) for chi, count in counts.items() if count == 0}
    for refinement in range(REFINEMENTS + 1):
        left = [chi for chi in chis if chi not in found]
        for chi, ordinates in scan(left, height, POINTS_PER_GAP * 2**refinement, low).items():
            if fits_count(ordinates, height, counts[chi], ACCURACY):
                found[chi] = ordinates[: counts[chi]].round(DECIMALS)
        if len(found) == len(counts):
            return {chi: found[chi] for chi in chis}
    short = next(chi for chi in chis if chi not in found)
    raise CheckFailed(
        f"{short.label} has {counts[short]} zeros between the heights {low} and {height:g}, but a "
        f"search refined {REFINEMENTS} times found a different number on the critical line"
    )


def announce_search(chis: Sequence[Character], low: int, height: float) -> None:
    """A fit: the time goes by the zeros, the terms of every character's series, and the counts."""
    q = max((chi.conductor for chi in chis), default=1)
    zeros = len(chis) * (height - low) * math.log(q * (height + 3)) / (2 * math.pi)
    counting = 0 if q == 1 else q * (4e-3 + 1e-5 * (low + height))
    seconds = 2e-5 * zeros + 4e-6 * len(chis) * q + counting
    announce_if_heavy("finding these zeros", seconds, 200 * zeros)


def scan(
    chis: Sequence[Character], height: float, points_per_gap: float = POINTS_PER_GAP, low: int = 0
) -> dict[Character, np.ndarray]:
    """The sign changes from `low` to a little past the height, with no check that they are all."""
    if not chis:
        return {}
    q = max(chi.conductor for chi in chis)
    mean_gap = 2 * np.pi / math.log(q * (height + 100))
    step = 2.0 ** math.floor(math.log2(mean_gap / points_per_gap))  # grid points are exact
    blocks = _blocks(round(low / step), math.ceil((height + ACCURACY) / step), q * height)
    found: dict[Character, list[np.ndarray]] = {chi: [] for chi in chis}
    for (first, half), chi in track(product(blocks, chis), "zeros", len(blocks) * len(chis)):
        found[chi].append(_block_zeros(chi, first, half, step))
    return {chi: np.sort(np.concatenate(parts)) for chi, parts in found.items()}


def _block_zeros(chi: Character, first: int, half: int, step: float) -> np.ndarray:
    margin = STENCIL[-1]
    z = hardy_z(chi, (first + half) * step, step, half + margin)
    cell, offset = _roots(z, margin, 2 * half)
    # A flat crossing magnifies the error of a long transform, so it gets a short one of its own.
    least_slope = min(half, 2**16) / 2**18  # keeps that error below 5e-10
    flat = np.unique(cell[np.abs(z[cell + 1] - z[cell]) < least_slope * step])
    for k in flat:
        z[k - margin : k + margin + 1] = hardy_z(chi, (first + k - margin) * step, step, margin)
    if len(flat):
        cell, offset = _roots(z, margin, 2 * half)
    return (first + cell - margin + offset) * step


def _blocks(first: int, cells: int, conductor_times_height: float) -> list[tuple[int, int]]:
    """The first cell and half the length of each transform.

    Rounding grows with the length, so they start short, where the zeros weigh most, and double
    until the grid costs as much as the Dirichlet series.
    """
    longest = max(2**14, min(int(conductor_times_height / 16), 2**17))
    blocks = []
    while first < cells:
        half = min(max(512, first // 2), longest, (cells - first + 1) // 2)
        blocks.append((first, half))
        first += 2 * half
    return blocks


def _roots(z: np.ndarray, first: int, cells: int) -> tuple[np.ndarray, np.ndarray]:
    """The zeros in `cells` cells from index `first`, as a cell and an offset within it."""
    negative = z < 0
    changes = np.flatnonzero(negative[:-1] != negative[1:])
    changes = changes[(changes >= first) & (changes < first + cells)]
    pair_cells, between = _pairs_within_a_cell(z, first, cells)
    cell = np.concatenate([changes, pair_cells, pair_cells])
    low = np.concatenate([np.zeros(len(changes) + len(pair_cells)), between])
    high = np.concatenate([np.ones(len(changes)), between, np.ones(len(pair_cells))])
    return cell, _solve(z[cell[:, None] + STENCIL], low, high)


def _pairs_within_a_cell(z: np.ndarray, first: int, cells: int) -> tuple[np.ndarray, np.ndarray]:
    """Cells in which Z dips across 0 and back, and a point between the two zeros."""
    size = np.abs(z)
    dip = 1 + np.flatnonzero((size[1:-1] < size[:-2]) & (size[1:-1] <= size[2:]))
    dip = dip[(z[dip - 1] * z[dip] > 0) & (z[dip] * z[dip + 1] > 0)]
    shift = (z[dip - 1] - z[dip + 1]) / (2 * (z[dip - 1] - 2 * z[dip] + z[dip + 1]))
    cell, vertex = dip - (shift < 0), shift % 1
    inside = (cell >= first) & (cell < first + cells)
    cell, vertex = cell[inside], vertex[inside]
    crosses = _interpolate(z[cell[:, None] + STENCIL], vertex) * z[cell] < 0
    return cell[crosses], vertex[crosses]


def _interpolate(samples: np.ndarray, x: np.ndarray) -> np.ndarray:
    weights = _BARYCENTRIC / (np.clip(x, 1e-30, 1 - 2**-53)[:, None] - STENCIL)
    return np.einsum("ij,ij->i", weights, samples) / weights.sum(axis=1)


def _solve(samples: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """A root in each bracket: bisect until nearly linear, then use false position."""
    at_low, at_high = _interpolate(samples, low), _interpolate(samples, high)
    for iteration in range(16):
        share = 0.5 if iteration < 11 else at_low / (at_low - at_high)
        x = low + share * (high - low)
        at_x = _interpolate(samples, x)
        root_is_above = (at_x < 0) == (at_low < 0)
        low, at_low = np.where(root_is_above, x, low), np.where(root_is_above, at_x, at_low)
        high, at_high = np.where(root_is_above, high, x), np.where(root_is_above, at_high, at_x)
    return x
