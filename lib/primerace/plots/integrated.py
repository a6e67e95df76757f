"""Drawings of what integrating does to a race."""

from collections.abc import Collection, Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from .style import AHEAD, APPROXIMATE, BEHIND, BOUND, GREY, LOWEST, TRUTH, reference_line


def few_and_many(
    decades: np.ndarray, curves: Mapping[str, tuple[np.ndarray, np.ndarray]], few: int, many: int
) -> Figure:
    """An error term against log₁₀ x in each named race, as sums of `few` waves and of `many`."""
    figure, panels = plt.subplots(len(curves), sharex=True, figsize=(7.2, 4.2))
    for axes, (race, (short, long)) in zip(panels, curves.items(), strict=True):
        axes.axhline(0, color=GREY, linewidth=1, linestyle=":")
        lines = axes.plot(decades, long, color=TRUTH, linewidth=0.8)
        lines += axes.plot(decades, short, color=LOWEST if few == 1 else APPROXIMATE)
        axes.set(ylabel=race, xlim=(decades[0], decades[-1]))
    panels[-1].set_xlabel(r"$\log_{10}x$")
    labels = [f"{many:,} waves", "the lowest alone" if few == 1 else f"the lowest {few}"]
    figure.legend(lines, labels, loc="outside upper right", ncols=2)
    return figure


def running_totals(gamma: np.ndarray, totals: Mapping[str, np.ndarray], bound: float) -> Figure:
    """The sum of the amplitudes up to each height γ, in the races "raw" and "integrated".

    `bound` is for the integrated sum over all the zeros.
    """
    figure, panels = plt.subplots(1, 2, sharex=True, figsize=(7.2, 3))
    for axes, race in zip(panels, ("raw", "integrated"), strict=True):
        axes.step([0, *gamma], [0, *totals[race]], where="post", color=TRUTH)
        axes.set(xlabel="height $T$", title=f"The {race} race", ylim=(0, 1.2 * totals[race][-1]))
    panels[0].set_ylabel("sum of the amplitudes below $T$")
    panels[1].axhline(bound, color=BOUND, label="bound for all the zeros")
    panels[1].legend(loc="lower right")
    return figure


def ratios(ratio: Mapping[int, float], single: Collection[int], named: Collection[int]) -> Figure:
    """R(q), the total amplitude over the constant term, by modulus. Those `named` get a label.

    The dots of the moduli with a `single` real nonprincipal character are filled.
    """
    figure, axes = plt.subplots(figsize=(7.6, 4.2))
    colours = [AHEAD if value < 1 else BEHIND for value in ratio.values()]
    faces = [colour if q in single else "none" for q, colour in zip(ratio, colours, strict=True)]
    axes.scatter(list(ratio), list(ratio.values()), 18, facecolors=faces, edgecolors=colours)
    for q in named:
        axes.annotate(
            str(q), (q, ratio[q]), (-4, 0), textcoords="offset points", ha="right", va="center"
        )
    axes.axhline(1, color=GREY, linewidth=1, linestyle=":")
    axes.set(xlabel="modulus $q$", ylabel="total amplitude / constant term, $R(q)$", yscale="log")
    axes.set_yticks([0.2, 0.5, 1, 2, 5], ["0.2", "0.5", "1", "2", "5"])
    axes.set_xlim(-6, max(ratio) + 4)
    axes.minorticks_off()
    above, below = "the squares\nsometimes win", "the nonsquares win\nfor all large $x$"
    axes.text(0.015, 0.98, above, color=BEHIND, va="top", transform=axes.transAxes)
    axes.text(0.99, 0.1, below, color=AHEAD, ha="right", transform=axes.transAxes)
    for face, label in ((GREY, "one real nonprincipal character"), ("none", "several")):
        axes.scatter([], [], 18, facecolors=face, edgecolors=GREY, label=label)
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def windows(shares: np.ndarray, observed: float, limit: float, baseline: float) -> Figure:
    """A histogram of the mirror image's share in many windows, with the real primes' `observed`."""
    figure, axes = plt.subplots(figsize=(7.2, 3.2))
    edges = (np.arange(78) / 76 - 1e-9).tolist()  # shares are fractions, so keep them off the edges
    axes.hist(shares, edges, color=APPROXIMATE, alpha=0.6, label="explicit formula")
    axes.axvline(observed, color=TRUTH, label="real primes")
    reference_line(axes, "the long run", x=limit)
    reference_line(axes, "baseline", x=baseline)
    axes.set(xlim=(0, 1), ylabel="windows")
    axes.set_xlabel("share of the window in which the trailer is minus the leader")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.margins(y=0.3)
    axes.legend(loc="upper right")
    return figure
