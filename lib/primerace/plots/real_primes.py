"""Drawings of a race among real primes, and of the waves that imitate it (notebook 10)."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ..characters import units
from .distributions import around_cycle
from .races import race_carpet
from .style import AHEAD, APPROXIMATE, BEHIND, GREY, LOWEST, TRUTH, reference_line, scaled

_SYMBOLS = {"psi": r"$E^\psi$", "pi": r"$E^\pi$", "integral": "integrated error"}


def three_views(decades: np.ndarray, errors: Mapping[str, np.ndarray], q: int, a: int) -> Figure:
    """The classes a and −a against log₁₀ x, in a band that holds all the classes.

    `errors` has the races "psi", "pi" and "integral", each indexed by point and unit.
    """
    figure, panels = plt.subplots(3, 1, figsize=(8.6, 6.6), sharex=True)
    curves = (a, AHEAD, f"class {a}"), (q - a, BEHIND, f"class {q - a} ≡ −{a}")
    band: dict = {"color": GREY, "alpha": 0.25, "label": "from the trailer to the leader"}
    for axes, (kind, symbol) in zip(panels, _SYMBOLS.items(), strict=True):
        values, width = errors[kind], 1.8 if kind == "integral" else 0.7
        axes.fill_between(decades, values.min(axis=1), values.max(axis=1), linewidth=0, **band)
        for b, colour, label in curves:
            axes.plot(decades, values[:, units(q).index(b)], c=colour, lw=width, label=label)
        reference_line(axes, "", y=0)
        _mark_the_divide(axes, decades)
        axes.set(ylabel=symbol, xlim=(decades[0], decades[-1]))
    figure.legend(*panels[-1].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    panels[-1].set_xlabel(r"$\log_{10}x$")
    return figure


def leaders(
    decades: np.ndarray, one_wave: np.ndarray, real: np.ndarray, q: int, order: Sequence[int]
) -> Figure:
    """The `race_carpet` of the integrated race from the lowest wave alone, and from the primes."""
    figure, panels = plt.subplots(2, 1, figsize=(8.6, 5.6), sharex=True)
    titles = "The lowest wave and the bias alone", "The real primes"
    for axes, values, title in zip(panels, (one_wave, real), titles, strict=True):
        race_carpet(axes, decades, values, q, order, _SYMBOLS["integral"])
        _mark_the_divide(axes, decades)
        axes.set_title(title)
    panels[-1].set_xlabel(r"$\log_{10}x$")
    return figure


def waves_over_primes(
    decades: np.ndarray, real: np.ndarray, sums: Mapping[int, np.ndarray], q: int, a: int
) -> Figure:
    """The error term of ψ for the class a against log₁₀ x, under `sums` of waves, by their number.

    The sums and `real` are indexed by point and unit.
    """
    size, column = (8.6, 0.9 + 1.8 * len(sums)), units(q).index(a)
    figure, panels = plt.subplots(len(sums), figsize=size, sharex=True, sharey=True, squeeze=False)
    for axes, (kept, values) in zip(panels.flat, sums.items(), strict=True):
        colour, width = (LOWEST, 2) if kept == 1 else (APPROXIMATE, 1.6 if kept <= 100 else 0.8)
        label = f"{kept:,} zero{'s' * (kept > 1)}"
        axes.plot(decades, real[:, column], color=TRUTH, linewidth=0.7, label="primes")
        axes.plot(decades, values[:, column], color=colour, linewidth=width, label=label)
        reference_line(axes, "", y=0)
        axes.set_ylabel(rf"$E^\psi(x;{q},{a})$")
        axes.legend(loc="lower right", ncols=2, bbox_to_anchor=(1, 0.93))
    axes.set_xlabel(r"$\log_{10}x$")
    return figure


def observed_densities(
    order: Sequence[int],
    limit: Mapping[int, float],
    observed: Mapping[int, float],
    spread: Mapping[int, float],
) -> Figure:
    """The frequencies that the primes show, beside δ++ in a band of two standard deviations.

    `spread` is one standard deviation of a frequency.
    """
    figure, axes = plt.subplots()
    around_cycle(axes, order, {"proven limit": limit}, (TRUTH,))
    ring: dict = {"color": TRUTH, "markerfacecolor": "none", "markersize": 9}
    axes.plot([observed[a] for a in order], "o", label="real primes", **ring)
    low, high = ([limit[a] + side * spread[a] for a in order] for side in (-2, 2))
    band: dict = {"color": APPROXIMATE, "alpha": 0.15, "linewidth": 0}
    axes.fill_between(range(len(order)), low, high, label="± 2 standard deviations", **band)
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def shares_in_the_lead(
    order: Sequence[int],
    observed: Mapping[int, float],
    limit: Mapping[int, float],
    usual: Mapping[int, np.ndarray],
) -> Figure:
    """How long each class has led among real primes, beside the proven `limit`, which may be empty.

    `usual` has the ends of the interval that holds 90% of the waves' ranges.
    """
    figure, axes = plt.subplots()
    places, (low, high) = np.arange(len(order)), np.transpose([usual[a] for a in order])
    bar: dict = {"color": APPROXIMATE, "alpha": 0.2, "label": "90% of the waves' ranges"}
    axes.bar(places, high - low, 0.6, low, **bar)
    if limit:
        levels = [limit[a] for a in order]
        axes.hlines(levels, places - 0.3, places + 0.3, TRUTH, label="proven limit")
    ring: dict = {"color": TRUTH, "markerfacecolor": "none", "markersize": 8, "clip_on": False}
    axes.plot([observed[a] for a in order], "o", label="real primes", **ring)
    axes.set_xticks(places, map(str, order), size=scaled(10 if len(order) <= 20 else 6))
    axes.set(xlabel="class", ylabel=r"share of $\log x$ in the lead", ylim=(0, None))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def _mark_the_divide(axes: Axes, decades: np.ndarray) -> None:
    if decades[-1] > 12:
        reference_line(axes, "", x=12)
