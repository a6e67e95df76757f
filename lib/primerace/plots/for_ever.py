"""Drawings of the integrated races that the nonsquares win for ever."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from .style import AHEAD, APPROXIMATE, BEHIND, BOUND, GREY, TRUTH, reference_line, scaled

Curve = tuple[np.ndarray, np.ndarray]  # log₁₀ x, and the values there


def cores(below: Mapping[int, float], ratio: Mapping[int, float], limit: int) -> Figure:
    """R by core: its value where `ratio` has it, and otherwise the lower bound `below`.

    The bound from the size of the core alone reaches 1 at `limit`.
    """
    figure, axes = plt.subplots(figsize=(7.6, 4.2))
    dismissed = np.array([(q, bound) for q, bound in below.items() if q not in ratio]).T
    dots: dict = {"color": APPROXIMATE, "markeredgewidth": 0, "rasterized": True}
    axes.loglog(*dismissed, "o", markersize=1.6, label="a lower bound above 1", **dots)
    for wins, colour, label in ((True, AHEAD, "$R<1$"), (False, BEHIND, "$R>1$")):
        points = np.array([(q, value) for q, value in ratio.items() if (value < 1) == wins])
        axes.plot(*points.T, "o", color=colour, markersize=3.5, label=label)
    sizes = np.geomspace(2, 8 * limit, 400)
    by_size = 1 + 3 / (4 * np.sqrt(5)) * np.log(sizes / limit)
    axes.plot(
        sizes[by_size > 0], by_size[by_size > 0], color=BOUND, label="the bound from the size alone"
    )
    axes.axhline(1, color=GREY, linewidth=1, linestyle=":")
    last = max(q for q in ratio if ratio[q] < 1)
    reference_line(axes, f"{last} is the last to pass", x=last, at=0.01)
    axes.axvline(limit, color=GREY, linewidth=1, linestyle=":")
    words = f"none can pass\nfrom {limit:,} on"
    place = axes.get_xaxis_transform()
    axes.annotate(words, (limit, 0.99), (4, 0), place, "offset points", va="top", size=scaled(8.5))
    axes.set(xlabel="core", ylabel="total amplitude / constant term, $R$")
    axes.set_yticks([0.2, 0.5, 1, 2, 5], ["0.2", "0.5", "1", "2", "5"])
    axes.set_yticks([], minor=True)
    axes.set(xlim=(sizes[0], sizes[-1]), ylim=(0.14, 1.2 * dismissed[1].max()))
    figure.legend(loc="outside upper right", ncols=4, markerscale=1.5)
    return figure


def worst_case(real: Curve, floor: Curve, settled: float) -> Figure:
    """A normalised lead on the real primes, and its `floor`, positive from `settled` on."""
    figure, axes = plt.subplots()
    axes.axvspan(0, settled, color=GREY, alpha=0.15, linewidth=0, label="left to the search")
    axes.axhline(0, color=GREY, linewidth=1, linestyle=":")
    axes.plot(*real, color=TRUTH, label="real primes")
    axes.plot(*floor, color=BOUND, label="the worst case")
    axes.set(xlabel=r"$\log_{10}x$", ylabel=r"$D(x)\ /\ (\frac{2}{3}x^{3/2}/\log x)$")
    axes.set(xlim=(0, floor[0][-1]), ylim=(-0.6, 1.15 * real[1].max()))
    figure.legend(loc="outside upper right", ncols=3)
    return figure
