"""The figures of notebook 16: the integrated race mod 11, far past the sieve.

Throughout, `decades` is log₁₀ x, and `errors` has a row for each x and a column for each class.
"""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..intervals import Interval
from .clock import _powers_of_ten
from .races import _name_the_stretches
from .style import AHEAD, APPROXIMATE, BLUE, BOUND, GREY, SKY, TRUTH, scaled


def over_the_primes(
    decades: np.ndarray, errors: np.ndarray, whole: np.ndarray, first_term: np.ndarray, column: int
) -> Figure:
    """One column of the counted `errors` under two formulas, and the largest gaps in any column."""
    figure, (top, bottom) = plt.subplots(2, 1, figsize=(9, 5), sharex=True, height_ratios=[3, 2])
    top.plot(decades, errors[:, column], color=TRUTH, linewidth=3, label="the real primes")
    for formula, colour, label in (
        (first_term, GREY, r"the formula, without the terms in $1/\log x$"),
        (whole, APPROXIMATE, "with them"),
    ):
        top.plot(decades, formula[:, column], color=colour, linewidth=1.2, label=label)
        bottom.semilogy(decades, abs(formula - errors).max(axis=1), color=colour, linewidth=1)
    top.set_ylabel(f"error term of the class {column + 1}")
    bottom.set_ylabel("largest gap,\nover all the classes")
    _powers_of_ten(bottom, decades)
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def far_race(
    decades: np.ndarray, errors: np.ndarray, is_square: np.ndarray, counted_to: float, moment: float
) -> Figure:
    """The race under a strip of its leaders, with two decades marked."""
    figure, (strip, race) = plt.subplots(2, 1, figsize=(10, 4.4), height_ratios=[1, 11])
    _name_the_stretches(strip, decades, errors.argmax(axis=1) + 1, AHEAD)
    strip.set(xlim=(decades[0], decades[-1]), xticks=[], yticks=[])
    strip.set_ylabel("leader", rotation=0, ha="right", va="center", size=scaled(9))
    strip.spines[["left", "bottom"]].set_visible(False)
    _curves(race, decades, errors, is_square, 0.6)
    race.plot(decades, errors.max(axis=1), color=AHEAD, linewidth=1.6, label="the leader")
    top = errors.max() + 0.5
    race.axvline(counted_to, color=TRUTH, linewidth=1, linestyle=":")
    race.text(counted_to, top, "the sieve ends  ", ha="right", va="center")
    tip = moment, float(np.interp(moment, decades, errors.max(axis=1)))
    race.plot(*tip, "o", color=TRUTH, markerfacecolor="none", markersize=11)
    line = {"arrowstyle": "-", "color": TRUTH, "shrinkB": 6, "relpos": (1, 0)}
    race.annotate("a square leads", tip, (moment, top), ha="right", va="center", arrowprops=line)
    race.set(ylim=(None, top + 0.3), ylabel="error term")
    _powers_of_ten(race, decades)
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def the_moment(
    decades: np.ndarray,
    errors: np.ndarray,
    is_square: np.ndarray,
    x: np.ndarray,
    band: tuple[np.ndarray, np.ndarray],
    first_lead: tuple[float, float],
) -> Figure:
    """The race near the `first_lead` of the class 3, and a proven `band` for its lead at each x."""
    figure, (race, lead) = plt.subplots(1, 2, figsize=(10, 3.8))
    unit = 10.0 ** np.floor(np.log10(x[0]))
    wide = 10**decades / unit
    _curves(race, wide, errors, is_square, 1)
    race.plot(wide, errors[:, 2], color=BLUE, linewidth=2.5, label="the class 3")
    race.axvspan(x[0] / unit, x[-1] / unit, color=GREY, alpha=0.2, linewidth=0)
    for a in np.flatnonzero(~is_square):
        race.annotate(f" {a + 1}", (wide[-1], errors[-1, a]), va="center", annotation_clip=False)
    race.set(xlim=(wide[0], wide[-1]), ylabel="error term")
    lead.fill_between(x / unit, *band, color=BOUND, alpha=0.35, linewidth=0, label="proven band")
    lead.plot(x / unit, np.mean(band, axis=0), color=APPROXIMATE, label="its middle")
    lead.axhline(0, color=TRUTH, linewidth=0.8)
    ends = np.array(first_lead) / unit
    lead.plot(ends, [0, 0], "|-", color=AHEAD, linewidth=3, markersize=12, label="Theorem 9")
    lead.set(xlim=(x[0] / unit, x[-1] / unit), ylabel="the class 3, less its best rival")
    for axes in (race, lead):
        axes.set_xlabel(f"$x/10^{{{np.log10(unit):.0f}}}$")
    figure.legend(loc="outside lower center", ncols=6)
    return figure


def near_misses(decades: np.ndarray, lead: np.ndarray, first_leads: Mapping[int, float]) -> Figure:
    """The `lead` of the best square over the best nonsquare, and the decade of each first lead."""
    figure, axes = plt.subplots(figsize=(10, 3))
    axes.plot(decades, lead, color=APPROXIMATE, linewidth=0.5, rasterized=True)
    axes.axhline(0, color=TRUTH, linewidth=0.8)
    peaks = np.flatnonzero((lead[1:-1] > 0) & (np.diff(np.sign(np.diff(lead))) < 0)) + 1
    axes.plot(decades[peaks], lead[peaks], "o", color=AHEAD, markersize=3)
    top = lead.max() + 0.12
    for a, decade in first_leads.items():
        line = {"arrowstyle": "-", "color": GREY, "shrinkB": 5}
        tip = decade, lead[abs(decades - decade) < 0.2].max()
        axes.annotate(str(a), tip, (decade, top), ha="center", arrowprops=line)
    axes.set(ylim=(-0.6, top + 0.1), ylabel="best square, less\nbest nonsquare")
    _powers_of_ten(axes, decades)
    return figure


def at_one_x(errors: Mapping[int, Interval], is_square: np.ndarray, leader: int | None) -> Figure:
    """A bar for each class, which ends in its proven interval."""
    figure, axes = plt.subplots(figsize=(7.2, 3))
    axes.bar(
        list(map(str, errors)),
        list(map(float, errors.values())),
        yerr=[float(interval.width) / 2 for interval in errors.values()],
        color=np.where(is_square, SKY, GREY).tolist(),
        ecolor=BOUND,
        capsize=8,
    )
    axes.set(xlabel="class (the squares are blue)", ylabel="error term", ylim=(-3, 3))
    axes.set_title(f"The class {leader} leads" if leader else "The intervals decide no leader")
    return figure


def _curves(
    axes: Axes, x: np.ndarray, errors: np.ndarray, is_square: np.ndarray, width: float
) -> None:
    for which, colour, label in ((~is_square, GREY, "nonsquares"), (is_square, SKY, "squares")):
        axes.plot(x, errors[:, which], color=colour, linewidth=width)[0].set_label(label)
