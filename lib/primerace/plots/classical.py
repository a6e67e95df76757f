"""Drawings of the densities of the classical races (notebook 13)."""

from collections.abc import Collection, Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from .style import AHEAD, APPROXIMATE, BEHIND, GREY, TRUTH, reference_line, scaled

Order = tuple[int, ...]


def lead_distribution(
    margins: np.ndarray, beyond: np.ndarray, observed: np.ndarray, normal: np.ndarray, upset: float
) -> Figure:
    """How often the lead of 3 over 1 mod 4 exceeds each margin, and the left tail magnified.

    `beyond` is for the long run, `observed` for real primes, and `upset` is how often 1 leads.
    """
    figure, (left, right) = plt.subplots(1, 2, figsize=(9.4, 3.6))
    left.plot(margins, beyond, color=TRUTH, label="in the long run")
    left.plot(margins, observed, ".", color=TRUTH, markersize=3, label="real primes")
    left.set(ylabel="how often the lead exceeds $M$", title="The lead of 3 over 1 mod 4")
    left.legend(loc="lower left", bbox_to_anchor=(0.14, 0))
    low = margins <= 1.5
    right.semilogy(margins[low], 1 - beyond[low], color=TRUTH, label="in the long run")
    right.plot(margins[low], 1 - normal[low], "--", color=APPROXIMATE, label="a normal variable")
    right.plot(0, upset, "o", color=BEHIND, label="1 beats 3, proven")
    right.set(ylabel="how often the lead is below $M$", title="The left tail, magnified")
    right.legend(loc="lower right")
    for axes in (left, right):
        reference_line(axes, "a tie", x=0, at=0.6)
        axes.set_xlabel("margin $M$")
    return figure


def most_biased(
    proven: Mapping[tuple[int, int], float], published: Mapping[tuple[int, int], float]
) -> Figure:
    """How often the class 1 wins each race, given by (q, a) the density with which a beats 1."""
    ranked = sorted(proven, key=lambda race: -proven[race])
    moduli = list(dict.fromkeys(q for q, _ in ranked))
    place = [moduli.index(q) for q, _ in ranked]
    theirs, ours = ([1 - values[race] for race in ranked] for values in (published, proven))
    figure, axes = plt.subplots(figsize=(8.4, 4))
    axes.semilogy(place, theirs, "o", c=APPROXIMATE, ms=7, mfc="none", label="Fiorilli and Martin")
    axes.semilogy(place, ours, "o", color=TRUTH, markersize=2.5, label="proven here")
    name = f"{ranked[0][1]} against 1"
    axes.annotate(name, (0, ours[0]), (9, -3), textcoords="offset points", size=scaled(8))
    axes.set_xticks(range(len(moduli)), map(str, moduli))
    axes.set(xlabel="modulus $q$", ylabel="how often the class 1 beats $a$")
    axes.set_title(f"The {len(proven)} most biased races")
    axes.legend(loc="lower right")
    return figure


def pi_against_li(
    margins: np.ndarray, beyond: Sequence[float], normal: np.ndarray, upset: float
) -> Figure:
    """How often the scaled π(x) − li(x) is `beyond` each margin; `upset` is that for 0, proven."""
    figure, axes = plt.subplots()
    axes.semilogy(margins, beyond, color=TRUTH, label="the waves of the zeros")
    axes.semilogy(margins, normal, "--", color=APPROXIMATE, label="a normal variable")
    axes.plot(0, upset, "o", color=AHEAD, label=r"$\pi(x)>\mathrm{li}(x)$, proven")
    reference_line(axes, "a tie", x=0)
    axes.set(xlabel="margin $M$", ylabel="how often $Y>M$")
    axes.set_title(r"$\pi(x)$ against $\mathrm{li}(x)$")
    axes.legend(loc="lower left")
    return figure


def nonresidue_upsets(upsets: Mapping[int, float], pi_beats_li: float) -> Figure:
    """How often the squares beat the nonsquares, by modulus, beside how often π(x) > li(x)."""
    figure, axes = plt.subplots(figsize=(8.4, 3.4))
    axes.semilogy([f"{q:,}" for q in upsets], list(upsets.values()), "o-", color=TRUTH)
    reference_line(axes, r"$\pi(x)>\mathrm{li}(x)$", y=pi_beats_li, at=0.01)
    axes.set(xlabel="modulus $q$", ylabel="how often the squares win")
    return figure


def four_way(
    densities: Mapping[int, Mapping[Order, float]], favoured: Mapping[int, Collection[Order]]
) -> Figure:
    """The finishing orders of four classes, in a panel for each modulus.

    The `favoured` orders are black, and those with densities below 1% share one bar.
    """
    figure, panels = plt.subplots(1, len(densities), figsize=(10, 3.2), sharex=True, squeeze=False)
    for axes, (q, orders) in zip(panels.flat, densities.items(), strict=True):
        likely = sorted((o for o in orders if orders[o] >= 0.01), key=lambda o: -orders[o])
        rest = [density for order, density in orders.items() if order not in likely]
        bars = axes.barh(
            [*(" > ".join(map(str, order)) for order in likely), f"the other {len(rest)}"],
            [*(orders[order] for order in likely), sum(rest)],
            color=[*(TRUTH if order in favoured[q] else GREY for order in likely), GREY],
        )
        axes.bar_label(bars, fmt="{:.1%}", padding=3, size=scaled(9))
        axes.set(title=f"$q={q}$", xticks=[])
        axes.margins(x=0.4)
        axes.invert_yaxis()
        axes.spines["bottom"].set_visible(False)
    panels[0, 0].set_ylabel("finishing order")
    return figure


def five_way(densities: Mapping[Order, float], marked: Order) -> Figure:
    """A bar for each different density of an order of the nonsquares mod 11; `marked` is black."""
    levels = sorted(set(densities.values()), reverse=True)
    groups = [[order for order in densities if densities[order] == level] for level in levels]
    names = [f"{' > '.join(map(str, group[0]))} and {len(group) - 1} more" for group in groups]
    figure, axes = plt.subplots(figsize=(8.4, 3.6))
    axes.barh(names, levels, color=[TRUTH if marked in group else GREY for group in groups])
    axes.invert_yaxis()
    reference_line(axes, "all orders alike", x=1 / len(densities), at=0.03)
    axes.set(xlabel="density of each order", ylabel="finishing orders")
    axes.set_title("The five nonsquares mod 11")
    return figure
