"""Drawings of the leader and the trailer."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from .style import AHEAD, APPROXIMATE, BEHIND, GREY, TRUTH, scaled


def diamond(q: int, points: Mapping[int, tuple[float, float]]) -> Figure:
    """One race in which 1 leads and −1 trails, by opposite classes and as points in a diamond.

    `points` has (D(a), s(a)) for one class a of each ±a, with 1 among them.
    """
    r = points[1][0]
    figure, (left, right) = plt.subplots(1, 2, figsize=(8.6, 3.9))
    for place, (a, (D, s)) in enumerate(points.items()):
        left.plot([place, place], [s + D, s - D], "o-", color=TRUTH, markersize=4)
        left.plot(place, s, "_", color=TRUTH, markersize=12)
        for b, y in ((a, s + D), (q - a, s - D)):
            offset = (6, 0 if a != 1 else -8 if b == 1 else 7)  # clear of the two lines
            left.annotate(str(b), (place, y), offset, textcoords="offset points", va="center")
        right.plot(D, s, "o", color=TRUTH, zorder=3)
        right.annotate(f"±{a}", (D, s), (5, 4), textcoords="offset points")
    for y, colour in ((r, AHEAD), (-r, BEHIND)):
        left.axhline(y, color=colour, linewidth=1, zorder=0)
    for axis in (left.yaxis, right.xaxis, right.yaxis):
        axis.set_ticks([-r, 0, r], ["$-r$", "0", "$r$"])
    left.set(xticks=[], xlabel="opposite classes", ylabel="error term, less $S(1)$")
    left.set_title("One race")
    right.fill([r, 0, -r, 0], [0, r, 0, -r], color=GREY, alpha=0.2)
    right.plot([r, 0], [0, r], color=AHEAD, label="$a$ is level with the leader")
    right.plot([-r, 0], [0, -r], color=BEHIND, label="$a$ is level with the trailer")
    right.set(xlabel="$D(a)$", ylabel="$s(a)$", aspect=1, xlim=(-1.2 * r, 1.3 * r))
    right.set_title(r"The same race, one point for each $\pm a$")
    figure.legend(loc="outside lower right", ncols=2)
    return figure


def trailers(
    q: int,
    leaders: Mapping[str, int],
    shares: Mapping[str, Mapping[int, float]],
    baselines: Mapping[str, Mapping[int, float]],
) -> Figure:
    """The chance of each trailer as a bar, with its baseline as a mark; a panel for each case."""
    figure, panels = plt.subplots(1, len(leaders), figsize=(10, 3.5), sharey=True)
    mark: dict = {"color": APPROXIMATE, "markeredgewidth": 2.5, "label": "independent classes"}
    for axes, (case, leader) in zip(panels, leaders.items(), strict=True):
        order = list(shares[case])
        colours = [TRUTH if b == q - leader else GREY for b in order]
        axes.bar(range(len(order)), [float(shares[case][b]) for b in order], color=colours)
        axes.plot([baselines[case][b] for b in order], "_", ms=min(17, 153 / len(order)), **mark)
        axes.set_xticks(range(len(order)), map(str, order))
        if len(order) > 12:
            axes.tick_params(axis="x", labelrotation=90, labelsize=scaled(6))
        axes.set(xlabel="trailer", title=f"{case} leads ({leader})")
    panels[0].set_ylabel("chance of trailing, given the leader")
    panels[0].margins(y=0.12)
    panels[0].legend(loc="upper left")
    return figure
