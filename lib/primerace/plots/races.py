"""Drawings of a race among all the classes, as it unfolds."""

from collections.abc import Sequence
from itertools import groupby, product

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..characters import units
from .style import AHEAD, BEHIND, DIVERGING, GREY, TRUTH, reference_line, scaled


def leaders_and_trailers(decades: np.ndarray, errors: np.ndarray, q: int, label: str) -> Figure:
    """Every class as a curve against log₁₀ x, between strips that name the first and the last.

    `errors` is indexed by point and unit, and `label` is for its axis.
    """
    figure, (top, middle, bottom, mirror) = plt.subplots(
        4, 1, figsize=(10, 4.6), sharex=True, height_ratios=[1, 11, 1, 0.45]
    )
    classes = np.array(units(q))
    leader, trailer = classes[errors.argmax(axis=1)], classes[errors.argmin(axis=1)]
    middle.plot(decades, errors, color=GREY, linewidth=0.7)
    middle.plot(decades, errors.max(axis=1), color=AHEAD, linewidth=2)
    middle.plot(decades, errors.min(axis=1), color=BEHIND, linewidth=2)
    reference_line(middle, "", y=0)
    beside = middle.get_yaxis_transform()  # right of the axes, where no curve runs
    middle.text(1.005, 0, "equal\nshare", transform=beside, va="center", size=scaled(9))
    middle.set(ylabel=label, xlim=(decades[0], decades[-1]))
    _name_the_stretches(top, decades, leader, AHEAD)
    _name_the_stretches(bottom, decades, trailer, BEHIND)
    mirror.fill_between(decades, 0, 1, where=leader + trailer == q, color=TRUTH, linewidth=0)
    for strip, name in ((top, "leader"), (bottom, "trailer"), (mirror, f"they sum to {q}")):
        strip.set(yticks=[], ylim=(0, 1))
        strip.set_ylabel(name, rotation=0, ha="right", va="center", size=scaled(9))
        strip.spines[["left", "bottom"]].set_visible(False)
    for axes in (top, middle, bottom):
        axes.tick_params(bottom=False)
    middle.spines["bottom"].set_visible(False)
    mirror.spines["bottom"].set_visible(True)
    mirror.xaxis.set_major_formatter(lambda power, _: f"$10^{{{power:g}}}$")
    mirror.set_xlabel("$x$: the primes up to here are counted")
    return figure


def _name_the_stretches(axes: Axes, x: np.ndarray, holder: np.ndarray, colour: str) -> None:
    start = 0
    for a, stretch in groupby(holder):
        end = start + len(list(stretch))
        left, right = x[start], x[min(end, len(x) - 1)]
        axes.axvspan(left, right, facecolor=colour, edgecolor="white", linewidth=0.8)
        room = (right - left) / (x[-1] - x[0]) / len(str(a))  # of the width, for each digit
        if room > 0.009:
            size = min(scaled(10), room / 0.0011)
            axes.text((left + right) / 2, 0.45, a, c="white", size=size, ha="center", va="center")
        start = end


def race_carpet(
    axes: Axes, x: np.ndarray, errors: np.ndarray, q: int, order: Sequence[int], label: str = ""
) -> None:
    """A row for each class, from the bottom in `order`, with the leader and the trailer marked.

    The colours are the `errors`, indexed by point and unit, on the even grid x.
    """
    rows = errors[:, [units(q).index(a) for a in order]].T
    limit = np.quantile(np.abs(rows), 0.99)
    half = (x[1] - x[0]) / 2
    extent = (x[0] - half, x[-1] + half, -0.5, len(order) - 0.5)
    image = axes.imshow(
        rows, cmap=DIVERGING, vmin=-1.3 * limit, vmax=1.3 * limit, aspect="auto", origin="lower",
        extent=extent, interpolation="nearest",
    )  # fmt: skip
    marks: dict = {"marker": "|", "linestyle": "", "markeredgewidth": 0.8, "rasterized": True}
    when, leader = np.nonzero((rows >= rows.max(axis=0) - 1e-12).T)  # all of them, in a tie
    axes.plot(x[when], leader, color="black", markersize=7, **marks)
    when, trailer = np.nonzero((rows <= rows.min(axis=0) + 1e-12).T)
    axes.plot(x[when], trailer, color="black", markersize=7, **marks)  # an outline
    axes.plot(x[when], trailer, color="white", markersize=4.5, **marks)
    axes.set_yticks(range(len(order)), map(str, order))
    axes.set_ylabel(f"class mod {q}")
    axes.figure.colorbar(image, ax=axes, pad=0.01, aspect=14, label=label)


def succession_wheel(axes: Axes, q: int, order: Sequence[int], counts: np.ndarray) -> None:
    """The classes anticlockwise, with arrows for the net flow of the lead over one step and two.

    counts[i, j] is how often the j-th unit took the lead from the i-th.
    """
    index = [units(q).index(a) for a in order]
    flow = (counts - counts.T)[np.ix_(index, index)] / counts.sum() * len(order)
    angles = 2 * np.pi * np.arange(len(order)) / len(order)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    for i, steps in product(range(len(order)), (1, 2)):
        j = (i + steps) % len(order)
        arrow = {
            "arrowstyle": "-|>" if flow[i, j] > 0 else "<|-",
            "linewidth": 12 * abs(flow[i, j]),
        }
        arrow |= {"color": AHEAD, "shrinkA": 11, "shrinkB": 11}
        axes.annotate("", points[j], points[i], arrowprops=arrow)
    disc = {"boxstyle": "circle", "facecolor": "white", "edgecolor": GREY}
    for a, (x, y) in zip(order, points, strict=True):
        axes.text(x, y, f"{a:^2}", ha="center", va="center", bbox=disc)
    axes.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
    axes.set_axis_off()
