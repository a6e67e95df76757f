"""Drawings of the rare places where the class 1 leads a race (notebook 10b).

Each shows the lead of the favourite, so the class 1 leads where a curve is negative.
"""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from .style import APPROXIMATE, BEHIND, GREY, TRUTH, reference_line, scaled


def race_mod_4(
    primes: np.ndarray, lead: np.ndarray, x: np.ndarray, forecast: np.ndarray, zeros: int
) -> Figure:
    """The scaled lead of 3 over 1 mod 4 at each prime, and its forecast at x from so many zeros."""
    figure, axes = plt.subplots(figsize=(8.6, 3.4))
    shown = primes > x[0]
    axes.semilogx(primes[shown], lead[shown], c=TRUTH, lw=0.6, label="primes", rasterized=True)
    axes.semilogx(x, forecast, color=APPROXIMATE, linewidth=0.6, label=f"{zeros} zeros")
    axes.plot(primes[lead < 0], lead[lead < 0], "o", color=BEHIND, label="class 1 leads")
    reference_line(axes, "a tie", y=0, at=0.01)
    axes.set(xlabel="$x$", ylabel="$D(x)$, the lead of 3 over 1", title="The race mod 4")
    axes.set_ylim(bottom=-0.9)
    axes.legend(loc="lower center", ncols=3, borderaxespad=0)
    return figure


def scans(
    x: np.ndarray,
    forecasts: Mapping[tuple[int, int], np.ndarray],
    dips: Mapping[tuple[int, int], Sequence[int]],
) -> Figure:
    """By (q, a), the forecast of the scaled lead of a over 1, as its minimum in each small window.

    `dips` has the indices of two points to ring, from left to right: in blue if they pass a tie.
    """
    figure, panels = plt.subplots(len(forecasts), figsize=(8.6, 5), sharex=True, squeeze=False)
    windows = np.arange(0, len(x), max(len(x) // 1500, 1))
    for axes, ((q, a), values) in zip(panels.flat, forecasts.items(), strict=True):
        axes.semilogx(x[windows], np.minimum.reduceat(values, windows), c=APPROXIMATE, lw=0.7)
        reference_line(axes, "a tie", y=0, at=0.01)
        for k, shift, side in zip(dips[q, a], (-6, 6), ("right", "left"), strict=True):
            colour, place = BEHIND if values[k] < 0 else GREY, (x[k], values[k])
            axes.plot(*place, "o", color=colour, markerfacecolor="none", markersize=10)
            label = r"${}\cdot10^{{{}}}$".format(*f"{x[k]:.2e}".replace("e+0", "e+").split("e+"))
            text: dict = {
                "textcoords": "offset points",
                "ha": side,
                "color": colour,
                "size": scaled(9),
            }
            axes.annotate(label, (x[k], min(values[k], 0)), (shift, -13), **text)
        axes.set(ylabel="$D(x)$, forecast", title=f"The lead of {a} over 1 mod {q}")
        axes.set_ylim(bottom=min(values.min(), 0) - 0.17 * axes.get_ylim()[1])
    axes.set_xlabel("$x$")
    return figure


def close_ups(
    forecasts: Mapping[tuple[int, int], tuple[np.ndarray, np.ndarray, np.ndarray]],
    counted: Mapping[tuple[int, int], Mapping[int, int]],
    starts: np.ndarray,
) -> Figure:
    """By (q, a), a forecast (x, lead in primes, standard deviation), and the exact lead at some x.

    `starts` marks where the regions of the first race begin.
    """
    figure, panels = plt.subplots(1, len(forecasts), figsize=(9.4, 3.8), squeeze=False)
    band: dict = {"color": APPROXIMATE, "alpha": 0.2, "label": "± 2 standard deviations"}
    for axes, ((q, a), (x, lead, noise)) in zip(panels.flat, forecasts.items(), strict=True):
        power = int(np.log10(x[0]))
        unit, exact = 10.0**power, np.array(list(counted[q, a].items()))
        axes.plot(x / unit, lead, color=APPROXIMATE, linewidth=1, label="forecast")
        axes.fill_between(x / unit, lead - 2 * noise, lead + 2 * noise, linewidth=0, **band)
        axes.plot(exact[:, 0] / unit, exact[:, 1], "o", color=TRUTH, label="exact count")
        reference_line(axes, "a tie", y=0, at=0.01)
        axes.set(xlabel=rf"$x\,/\,10^{{{power}}}$", title=f"The lead of {a} over 1 mod {q}")
        if axes is panels[0, 0]:
            marks: dict = {"color": BEHIND, "markersize": 12, "rasterized": True}
            axes.plot(starts / unit, 0 * starts, "|", label="class 1 leads, by the walk", **marks)
            axes.set_ylabel("lead, in primes")
            figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
