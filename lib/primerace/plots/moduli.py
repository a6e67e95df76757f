"""Drawings that compare the races of many moduli."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from .distributions import around_cycle
from .style import APPROXIMATE, BEHIND, BOUND, GREY, LOWEST, TRUTH, reference_line, scaled

ByClass = Mapping[int, Mapping[int, float]]  # by modulus, and then by class

_VARIANCE = "variance $V$ of an error term"


def densities(delta: ByClass, exceptions: Mapping[int, int]) -> Figure:
    """Every δ++ of every modulus. `exceptions` has the most opposed class, where that is not −1."""
    figure, axes = plt.subplots(figsize=(8.4, 4))
    every = np.array([(q, value) for q in delta for value in delta[q].values()])
    axes.plot(*every.T, ".", color=GREY, markersize=1.5, rasterized=True, label="every class")
    axes.plot(list(delta), [delta[q][q - 1] for q in delta], "o", c=TRUTH, ms=3, label="$a=-1$")
    lower, label = [delta[q][a] for q, a in exceptions.items()], "a class that is more opposed"
    axes.plot(list(exceptions), lower, "v", color=BEHIND, ms=4, label=f"{label} than $-1$")
    axes.axhline(0.25, color=TRUTH, linewidth=0.8, linestyle=":", label="1/4: if independent")
    axes.set(xlabel="modulus $q$", ylabel=r"density $\delta^{++}_a$")
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def opposed_classes(
    covariances: ByClass, effects: Mapping[int, Mapping[int, tuple[str, float]]]
) -> Figure:
    """The covariance of each class with 1, over φ(q), in a panel for each modulus.

    `effects` has the predictions on the same scale, each as (name, size).
    """
    figure, panels = plt.subplots(1, len(covariances), figsize=(9.4, 3.5), sharey=True)
    mark: dict = {"color": APPROXIMATE, "markersize": 14, "markeredgewidth": 2}
    for axes, (q, values) in zip(panels, covariances.items(), strict=True):
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.plot(list(values), list(values.values()), "o", c=TRUTH, ms=3, label="the covariance")
        sizes = [size for _, size in effects[q].values()]
        axes.plot(list(effects[q]), sizes, "_", label="the two effects", **mark)
        for a, (name, size) in effects[q].items():
            axes.annotate(
                name, (a, size), (0, -13), textcoords="offset points", ha="center", size=scaled(8)
            )
        axes.set(xlabel="class $a$", title=f"$q={q}$", ylim=(-0.85, 0.35))
    panels[0].set_ylabel(r"$\mathrm{Cov}(a)\,/\,\varphi(q)$")
    panels[0].legend(loc="lower center")
    return figure


def dominant_zeros(
    variance: Mapping[int, float], share: Mapping[int, float], dominant: Sequence[int]
) -> Figure:
    """The lowest zero's share of the variance V, by modulus, under the ceiling 8/V.

    `dominant` has the moduli whose share is above a quarter, in order. 11 must be one.
    """
    figure, (left, right) = plt.subplots(1, 2, figsize=(9.4, 3.9), width_ratios=[3, 2])
    points = np.array([(variance[q], 100 * share[q]) for q in share])
    left.semilogx(*points.T, "o", color=LOWEST, markersize=3.5, label="one modulus")
    v = np.geomspace(16, max(variance.values()), 100)
    left.plot(v, 100 * 8 / v, color=BOUND, label="the most that one zero can carry")
    pointer = {"textcoords": "offset points", "ha": "right", "arrowprops": {"arrowstyle": "-"}}
    left.annotate("$q=11$", (variance[11], 100 * share[11]), (-12, 22), **pointer)
    reference_line(left, "a quarter", y=25)
    label = "share of the lowest zero (%)"
    left.set(xlabel=_VARIANCE, ylabel=label, ylim=(0, 64), title="All the moduli to 200")
    left.legend(loc="upper left")
    right.barh([str(q) for q in dominant], [100 * share[q] for q in dominant], color=LOWEST)
    right.invert_yaxis()
    right.get_yticklabels()[dominant.index(11)].set_fontweight("bold")
    right.set(xlabel=label, ylabel="modulus $q$", title="Those above a quarter")
    return figure


def cycles(orders: Mapping[int, Sequence[int]], delta: ByClass, model: ByClass) -> Figure:
    """δ++ around the wheel, beside the one-zero model; a panel for each modulus of `orders`."""
    figure, panels = plt.subplots(1, len(orders), figsize=(10, 3.3), sharey=True)
    for axes, (q, order) in zip(panels, orders.items(), strict=True):
        around_cycle(axes, order, {"truth": delta[q], "one-zero model": model[q]})
        axes.tick_params(axis="x", labelsize=scaled(7))
        axes.set_title(f"$q={q}$")
        axes.label_outer()
    return figure


def normal_errors(
    variance: np.ndarray, errors: np.ndarray, start: float, line: tuple[float, float]
) -> Figure:
    """The error of the normal approximation against the variance, with a power fitted from `start`.

    `line` is the slope and the intercept of log(error) against log(variance).
    """
    figure, axes = plt.subplots()
    axes.loglog(variance, errors, "o", color=TRUTH, ms=3, label="the largest error for one modulus")
    (slope, intercept), ends = line, np.array([start, variance.max()])
    label = f"a fitted line, $V^{{{slope:.2f}}}$"
    axes.loglog(ends, np.exp(intercept) * ends**slope, color=APPROXIMATE, label=label)
    axes.set(xlabel=_VARIANCE, ylabel=r"error of the normal $\delta^{++}$")
    axes.legend()
    return figure
