"""Drawings of the law of one or two error terms, and of its densities."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.contour import QuadContourSet

from .style import (
    AHEAD,
    APPROXIMATE,
    BEHIND,
    DIVERGING,
    GREY,
    LOWEST,
    TRUTH,
    reference_line,
    scaled,
)


def beside_normal(
    axes: Axes | None, t: np.ndarray, density: np.ndarray, mean: float, deviation: float
) -> Axes:
    """A probability density at t, and the normal one with its mean and standard deviation."""
    axes = axes or plt.subplots(figsize=(7.2, 3.6), layout="constrained")[1]
    normal = np.exp(-(((t - mean) / deviation) ** 2) / 2) / (deviation * np.sqrt(2 * np.pi))
    axes.plot(t, density, color=TRUTH, label="in the long run")
    axes.plot(t, normal, "--", color=APPROXIMATE, label="a normal variable")
    if t[0] < 0 < t[-1]:
        reference_line(axes, "", x=0)
    axes.set(ylabel="probability density", ylim=(0, 1.25 * max(density.max(), normal.max())))
    axes.legend(loc="upper right")
    return axes


def quadrants(axes: Axes, x: np.ndarray, density: np.ndarray, same_sign: float) -> None:
    """A joint density on x × x, with the probability of each quadrant written in its corner.

    `same_sign` is the probability that both coordinates are positive.
    """
    # Given a colour map, contourf would put each band exactly between two of its 256 greys, and the
    # last bit of the maximum, which depends on the processor, would choose between them.
    greys = colormaps["Greys"](np.arange(16, 256, 32))
    axes.contourf(x, x, density.T, levels=np.linspace(0.04, 1, 9) * density.max(), colors=greys)
    axes.axhline(0, color="black", linewidth=0.7)
    axes.axvline(0, color="black", linewidth=0.7)
    for across, up in ((1, 1), (-1, -1), (1, -1), (-1, 1)):
        share = same_sign if across == up else 0.5 - same_sign
        axes.text(0.76 * x[-1] * across, 0.9 * x[-1] * up, f"{share:.4f}", ha="center", va="center")
    axes.set_aspect("equal")


def around_cycle(
    axes: Axes,
    order: Sequence[int],
    curves: Mapping[str, Mapping[int, float]],
    colours: Sequence[str] = (TRUTH, LOWEST, APPROXIMATE, GREY),
) -> None:
    """A labelled curve of densities for each of `curves`, against the classes in this order."""
    reference_line(axes, "1/4: if independent", y=0.25, at=0.68)
    styles = ("o-", "s--", "^:", "d-.")
    for (label, values), style, colour in zip(curves.items(), styles, colours, strict=False):
        axes.plot([values[a] for a in order], style, color=colour, label=label)
    axes.set_xticks(range(len(order)), map(str, order))
    if len(order) > 20:
        axes.tick_params(axis="x", labelrotation=90, labelsize=scaled(6))
    axes.set(xlabel="class $a$, in the order of the lowest zero", ylabel=r"density $\delta^{++}_a$")
    if len(curves) > 1:
        axes.legend()


def signed_sizes(axes: Axes, t: np.ndarray, values: np.ndarray, decades: int) -> QuadContourSet:
    """A function on t × t, at most 1 in size: its sign by colour, its power of ten by depth.

    Sizes are told apart down to 10^−decades.
    """
    sizes = 10.0 ** np.arange(-decades, 1, 2)
    levels = np.concatenate([-sizes[::-1], sizes])
    axes.set_aspect("equal")
    return axes.contourf(t, t, values, levels, cmap=DIVERGING, norm=BoundaryNorm(levels, 256))


def lattice_copies(axes: Axes, x: np.ndarray, density: np.ndarray, spacing: float) -> None:
    """A joint density on x × x, repeated with alternating signs at the points spacing·(κ, λ)."""
    levels = np.array([0.004, 0.1, 0.5, 1.01]) * density.max()
    for kappa in (-1, 0, 1):
        for lam in (-1, 0, 1):
            colour = BEHIND if (kappa + lam) % 2 else AHEAD
            shades = [(colour, opacity) for opacity in (0.15, 0.3, 0.5)]
            centre = spacing * kappa, spacing * lam
            axes.contourf(x + centre[0], x + centre[1], density.T, levels, colors=shades)
            if kappa or lam:
                tag = {"facecolor": "white", "edgecolor": "none", "pad": 1}
                axes.text(
                    *centre, f"({kappa}, {lam})", ha="center", va="center", size=scaled(8), bbox=tag
                )
    axes.axhline(0, color=TRUTH, linewidth=0.8, zorder=1)
    axes.axvline(0, color=TRUTH, linewidth=0.8, zorder=1)
    ticks = (spacing * np.arange(-1, 2), ["$-W$", "0", "$W$"])
    axes.set_xticks(*ticks)
    axes.set_yticks(*ticks)
    axes.set(xlim=(-1.7 * spacing, 1.7 * spacing), ylim=(-1.7 * spacing, 1.7 * spacing), aspect=1)
