"""Drawings of a race at two moments, and of the order of its leaders."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from .distributions import around_cycle
from .races import race_carpet, succession_wheel
from .style import APPROXIMATE, GREY, LOWEST, TRUTH, scaled

Curves = Mapping[int, Sequence[float]]  # by class


def covariances(
    q: int, lags: np.ndarray, true: Curves, lowest: Curves, powers: list[int]
) -> Figure:
    """The covariance at ascending lags for a class and its inverse, and the lowest zero's term.

    The corners are named from `powers`, the prime powers n for which log n is among the lags.
    """
    figure, axes = plt.subplots(figsize=(7.6, 4.2))
    axes.axhline(0, color=GREY, linewidth=0.6)
    for a, style in zip(true, ("-", "--"), strict=False):
        axes.plot(lags, true[a], style, color=TRUTH, label=f"$a={a}$")
        axes.plot(lags, lowest[a], style, color=LOWEST, label=f"$a={a}$, the lowest zero alone")
        for n in (n for n in powers if n % q == a):
            corner = np.log(n), float(np.interp(np.log(n), lags, true[a]))
            axes.plot(*corner, "o", color=TRUTH, markerfacecolor="none", markersize=8)
            text: dict = {"textcoords": "offset points", "ha": "center", "size": scaled(9)}
            axes.annotate(f"$e^H={n}$", corner, (0, -17), **text)
    for n in powers:
        axes.axvline(np.log(n), color=GREY, linewidth=0.5, linestyle=":", zorder=0)
    top = axes.secondary_xaxis("top")
    # 16 is nudged away from 17.
    top.set_xticks(
        np.log(powers), [f"{n}  " if n == 16 else str(n) for n in powers], size=scaled(7)
    )
    top.set_xlabel("the prime powers $e^H$")
    axes.set(xlabel="lag $H$", ylabel=r"covariance $\mathrm{Cov}_a(H)$")
    axes.margins(y=0.12)
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def densities(
    rivals: Sequence[tuple[int, int]],
    lags: Sequence[float],
    true: Curves,
    without_lowest: Curves,
    proven: Mapping[int, Mapping[float, float]],
) -> Figure:
    """δ++ against the lag, with and without the lowest zero. `proven` has dots, by class and lag.

    Each of the `rivals`, a class and its inverse, gets a column.
    """
    figure, panels = plt.subplots(
        2, len(rivals), figsize=(8.8, 5.6), sharex=True, sharey=True, squeeze=False
    )
    for (top, bottom), pair in zip(panels.T, rivals, strict=True):
        for a, style in zip(dict.fromkeys(pair), ("-", "--"), strict=False):
            label = f"$a={a}$" + ", the inverse" * (a != pair[0])
            top.plot(lags, true[a], style, color=TRUTH, label=label)
            top.plot(list(proven[a]), list(map(float, proven[a].values())), "o", c=TRUTH, ms=3)
            bottom.plot(lags, without_lowest[a], style, color=APPROXIMATE, label=label)
        top.set_title(f"Multiplying by {pair[0]}")
        bottom.set(title="The same without the lowest zero", xlabel="lag $H$")
    for axes in panels.flat:
        axes.axhline(0.25, color=GREY, linewidth=1, linestyle=":", label="1/4: if independent")
        axes.legend(loc="lower left", fontsize=scaled(8))
    for axes in panels[:, 0]:
        axes.set_ylabel(r"$\delta^{++}_a(H)$")
    return figure


def at_one_lag(lag: float, lagged: Mapping[int, float], unlagged: Mapping[int, float]) -> Figure:
    """The density of every class at one lag, in the order of `lagged`, beside that with no lag."""
    figure, axes = plt.subplots()
    curves = {f"lag $H={lag:.1f}$": lagged, "no lag": unlagged}
    around_cycle(axes, list(lagged), curves, (TRUTH, GREY))
    axes.set_ylim(min(0.12, *lagged.values()) - 0.01, max(0.34, *lagged.values()) + 0.01)
    axes.legend(loc="upper center", ncols=2)
    return figure


def leaders(
    q: int, order: Sequence[int], u: np.ndarray, errors: np.ndarray, counts: np.ndarray | None
) -> Figure:
    """The integrated race at u = log x, beside the `succession_wheel` of the counts, if any."""
    figure = plt.figure(figsize=(10, 3.4))
    if counts is None:
        left = figure.subplots()
    else:
        left, right = figure.subplots(1, 2, width_ratios=[2.1, 1])
        succession_wheel(right, q, order, counts)
        right.set_title("Where the lead goes next")
    race_carpet(left, u, errors, q, order, "integrated error term")
    left.set(xlabel=r"$\log x$", title="The leader (black) and the trailer (white)")
    return figure


def succession(shares: Mapping[tuple[str, str], Mapping[int, float]], backward: int) -> Figure:
    """The share of the changes of leader that has each ratio, by counting and by the zeros used.

    The first `backward` ratios go clockwise; give 0 if none has a direction.
    """
    figure, panels = plt.subplots(1, 2, figsize=(9.4, 3.5), sharey=True)
    for axes, counting in zip(panels, ("psi", "pi"), strict=True):
        runs = {kind: bars for (c, kind), bars in shares.items() if c == counting}
        for (kind, bars), shift, colour in zip(
            runs.items(), (-0.2, 0.2), (TRUTH, APPROXIMATE), strict=True
        ):
            places = np.arange(len(bars))
            axes.bar(places + shift, list(bars.values()), 0.4, color=colour, label=f"zeros {kind}")
            axes.set_xticks(places, map(str, bars))
        if backward:
            axes.axvline(backward - 0.5, color=GREY, linewidth=1, linestyle=":")
            top: dict = {"va": "top", "xycoords": axes.get_xaxis_transform()}
            for label, shift, side in (
                ("← clockwise", -3, "right"),
                ("anticlockwise →", 3, "left"),
            ):
                place = (backward - 0.5, 0.97), (shift, 0)
                axes.annotate(label, *place, textcoords="offset points", ha=side, **top)
        axes.set(xlabel="new leader / old leader", title=rf"The integrated race for $\{counting}$")
        axes.margins(y=0.15)
    panels[0].set_ylabel("share of the changes")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
