"""Drawings for the overview: the race mod 4, and the lowest zero beside the densities."""

from collections.abc import Callable, Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from ..characters import Character
from ..lzeros.table import Zeros
from .characters import zero_rows
from .distributions import around_cycle
from .style import BEHIND, TRUTH, reference_line


def race_mod_4(primes: np.ndarray, lead: np.ndarray) -> Figure:
    """The lead π(p; 4, 3) − π(p; 4, 1) at each prime p, with a dot wherever it is negative."""
    figure, axes = plt.subplots(figsize=(8, 3.2))
    axes.semilogx(primes, lead, color=TRUTH, linewidth=0.6, drawstyle="steps-post", rasterized=True)
    reference_line(axes, "a tie", y=0)
    upsets, room = primes[lead < 0], 0.15 * lead.max()
    axes.plot(upsets, lead[lead < 0], "o", color=BEHIND, markersize=4, rasterized=True)
    if len(upsets):
        axes.annotate(
            f"class 1 first leads at {upsets[0]:,}",
            (upsets[0], -1),
            (upsets[0] / 2.5, -0.75 * room),
            ha="right",
            color=BEHIND,
            arrowprops={"arrowstyle": "->", "color": BEHIND, "relpos": (1, 0.5)},
        )
    axes.set(xlabel="$x$", ylabel=r"$\pi(x;4,3)-\pi(x;4,1)$", title="The race mod 4")
    axes.set(xlim=(2, 3 * primes[-1]), ylim=(-room, None))
    return figure


def zeros_and_densities(
    zeros: Zeros,
    name: Callable[[Character], str],
    order: Sequence[int],
    curves: Mapping[str, Mapping[int, float]],
) -> Figure:
    """The low zeros of every character, beside two `curves` of δ++: the truth and then a model."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6), width_ratios=[2, 3])
    zero_rows(left, zeros, name, top=float(zeros.height))
    left.set_title("One zero lies far below the rest …")
    around_cycle(right, order, curves)
    right.set_title("… and shapes how often classes 1 and $a$ are both ahead")
    return figure
