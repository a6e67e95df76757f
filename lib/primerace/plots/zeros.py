"""Drawings of finding the zeros of an L-function, and of counting them."""

from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from ..characters import Character
from ..lzeros.table import Zeros
from .characters import zero_rows
from .style import APPROXIMATE, GREY, LOWEST, TRUTH


def hardy_function(t: np.ndarray, values: np.ndarray, listed: np.ndarray, name: str) -> Figure:
    """Hardy's function of the named character, with a circle at each listed zero, ascending."""
    figure, axes = plt.subplots(figsize=(7.6, 2.9))
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot(t, values, color=TRUTH, linewidth=1.2)
    axes.plot(listed, 0 * listed, "o", color=TRUTH, mfc="white", label="the listed zeros")
    axes.plot(listed[0], 0, "o", color=LOWEST, markersize=9, label="the lowest")
    axes.set(xlabel="height $t$", ylabel="$Z(t)$", title=f"Hardy's function of {name}")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def staircase(t: np.ndarray, smooth: np.ndarray, listed: np.ndarray, name: str) -> Figure:
    """How many listed zeros lie below t, on a grid from 0, beside the formula's smooth part."""
    figure, axes = plt.subplots(figsize=(7.2, 3))
    counts = [*range(len(listed) + 1), len(listed)]
    axes.step([0, *listed, t[-1]], counts, where="post", color=TRUTH, label="zeros below $t$")
    label = r"the formula without $\arg L(\frac{1}{2}+it)$"
    axes.plot(t, smooth, "--", color=APPROXIMATE, label=label)
    axes.set(xlabel="height $t$", ylabel="number of zeros", title=f"Counting the zeros of {name}")
    axes.legend()
    return figure


def low_zeros(zeros: Zeros, name: Callable[[Character], str], top: float) -> Figure:
    """A row of the zeros below `top` for each character, with the lowest two of all marked."""
    figure, axes = plt.subplots(figsize=(7.2, 1.4 + 0.26 * len(zeros.ordinates)))
    zero_rows(axes, zeros, name, top)
    (_, second), _ = zeros.lowest(2)
    axes.axvline(second, color=GREY, lw=1, linestyle=":", label="height of the second lowest")
    axes.set_title(f"The low zeros mod {zeros.modulus}")
    figure.legend(loc="outside lower right")
    return figure
