"""Drawings of characters and their zeros."""

from collections.abc import Callable, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ..characters import Character, units
from ..lzeros.table import Zeros
from .style import DIVERGING, LOWEST, TRUTH


def character_table(
    chis: Sequence[Character], names: Sequence[str], highlight: Character
) -> Figure:
    """Each value χ(a) as a clock hand: right for 1, left for −1. One character's row is framed."""
    residues = units(highlight.modulus)
    values = np.array([[chi(a) for a in residues] for chi in chis])
    side = min(0.46, 9 / len(residues))
    figure, axes = plt.subplots(figsize=(2.6 + side * len(residues), 0.9 + side * len(chis)))
    image = axes.imshow(values.real, cmap=DIVERGING, vmin=-2, vmax=2)
    x, y = np.meshgrid(range(len(residues)), range(len(chis)))
    axes.quiver(x, y, values.real, values.imag, pivot="mid", units="xy", scale=1.35, width=0.05)
    axes.set_xticks(range(len(residues)), map(str, residues))
    axes.set_yticks(range(len(chis)), names)
    frame = (-0.5, list(chis).index(highlight) - 0.5)
    axes.add_patch(
        Rectangle(frame, len(residues), 1, fill=False, color=LOWEST, lw=3, clip_on=False)
    )
    axes.set(xlabel="residue $a$", ylabel="character")
    axes.set_title(r"$\chi(a)$ as a direction in the complex plane")
    bar = figure.colorbar(image, shrink=0.7, ticks=[-1, 0, 1], label=r"Re $\chi(a)$")
    bar.ax.set_ylim(-1, 1)
    return figure


def zero_rows(axes: Axes, zeros: Zeros, name: Callable[[Character], str], top: float) -> None:
    """A row of dots for each character, one for each zero below `top`. The lowest is amber."""
    (gamma,), (chi,) = zeros.lowest(1)
    chis = sorted(zeros.ordinates, key=lambda each: each.paper_index or each.number)
    for row, each in enumerate(chis):
        low = zeros[each][zeros[each] < top]
        axes.plot(low, [row] * len(low), "o", color=TRUTH, markersize=3.5)
    axes.plot(gamma, chis.index(chi), "o", color=LOWEST, markersize=10, clip_on=False)
    axes.set_yticks(range(len(chis)), map(name, chis))
    axes.invert_yaxis()
    axes.set(xlim=(0, top), xlabel=r"height $\gamma$ of the zero", ylabel="character")
