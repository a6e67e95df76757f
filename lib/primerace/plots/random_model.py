"""Drawings of the steps from the waves of the zeros to the probability of a quadrant."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .style import AHEAD, APPROXIMATE, DIVERGING, GREY, LOWEST, TRUTH, scaled

Curve = tuple[np.ndarray, np.ndarray]  # the points of a grid, and the values at them
_DOTS = 3000  # more would merge into a blot


def waves(
    u: np.ndarray,
    true: np.ndarray,
    sums: Mapping[int, np.ndarray],
    lowest: Mapping[int, np.ndarray] | None = None,
) -> Figure:
    """The true error term of the class 1 at u = log x, under `sums` of waves, by their number.

    `lowest` adds a panel with the lowest zero's wave for each of two classes.
    """
    rows = len(sums) + bool(lowest)
    figure, grid = plt.subplots(rows, figsize=(8, 1.1 + 1.7 * rows), sharex=True, squeeze=False)
    panels = grid[:, 0]
    if lowest:
        for (b, wave), style in zip(lowest.items(), ("-", "--"), strict=True):
            panels[0].plot(u, wave, style, color=LOWEST, label=f"class {b}")
        panels[0].set(title="The wave of the lowest zero", ylabel="one wave")
    for axes, (count, total) in zip(panels[-len(sums) :], sums.items(), strict=True):
        axes.plot(u, true, color=TRUTH, linewidth=0.7, label="real primes")
        axes.plot(u, total, color=APPROXIMATE, label="waves", alpha=0.85)
        title = f"The sum of the lowest {count:,} waves" if count > 1 else "The lowest wave alone"
        axes.set(title=title, ylabel="$E(x;q,1)$")
    for axes in panels:
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    first, last = u[[0, -1]] / np.log(10)
    panels[-1].set_xlabel(rf"$u=\log x$, for $x$ from $10^{{{first:.0f}}}$ to $10^{{{last:.0f}}}$")
    return figure


def random_phases(
    wave: np.ndarray, law: Curve, first: np.ndarray, second: np.ndarray, locked: np.ndarray
) -> Figure:
    """The lowest wave at random moments beside its `law`, and the phases of the two lowest zeros.

    `locked` is the second phase, had its zero been exactly twice as high as the first.
    """
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(9.4, 3.3))
    left.hist(wave, 30, density=True, color=LOWEST, label="at random moments")
    left.plot(*law, color=TRUTH, label="with a uniform phase")
    left.set(xlabel="value of the lowest wave", ylabel="probability density", title="One wave")
    left.legend(loc="upper center")
    for axes, other, title in (
        (middle, second, "Two phases, under LI"),
        (right, locked, r"If $\gamma_2$ were $2\gamma_1$"),
    ):
        axes.plot(first[:_DOTS], other[:_DOTS], ".", color=TRUTH, markersize=1.2, rasterized=True)
        axes.set(xlabel="phase of the lowest zero", ylabel="phase of the second")
        axes.set(title=title, aspect=1)
    return figure


def bessel_factors(t: np.ndarray, products: Mapping[int, np.ndarray]) -> Figure:
    """φ(t, 0) for three numbers of zeros, of which the first is 1."""
    figure, axes = plt.subplots(figsize=(7.2, 3))
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.plot(t, products[1], color=LOWEST, label=r"the lowest zero: $J_0(\alpha t)$")
    for count, style in zip(list(products)[1:], ("--", "-"), strict=True):
        axes.plot(t, products[count], style, color=APPROXIMATE, label=f"{count} zeros")
    axes.set(xlabel="$t$", ylabel=r"$\phi(t,0)$")
    axes.set_title("The characteristic function of $X_1$, factor by factor")
    axes.legend()
    return figure


def quadrant_formula(
    sign: Curve, samples: tuple[np.ndarray, np.ndarray], phi: Curve, a: int
) -> Figure:
    """Dirichlet's integral for sgn y, samples of (X₁, X₂), and their characteristic function.

    `sign` is a grid of y with its values, and `phi` a grid t with φ on t × t. X₂ is the class a.
    """
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(10, 3.4))
    left.plot(*sign, color=APPROXIMATE, label="stopped early")
    left.plot(sign[0], np.sign(sign[0]), color=TRUTH, linewidth=1, label=r"$\mathrm{sgn}\,y$")
    left.set(xlabel="$y$", ylabel="value", title="A sign is a sum of waves")
    left.legend(loc="upper left", fontsize=scaled(8), handlelength=1, borderaxespad=0.2)

    x1, x2 = (x[:_DOTS] for x in samples)
    middle.scatter(x1, x2, 2, np.where((x1 > 0) & (x2 > 0), AHEAD, GREY), rasterized=True)
    middle.set(xlabel="$X_1$ (class 1)", ylabel=f"$X_2$ (class {a})", title="Samples of $X$")

    t, values = phi
    image = right.contourf(t, t, values, np.linspace(-1, 1, 14), cmap=DIVERGING)
    _sign_the_corners(right, 0.85 * t[-1])
    right.set(xlabel="$t_1$", ylabel="$t_2$", title=r"$\phi$, and the sign of $1/t_1t_2$")
    figure.colorbar(image, ticks=[-1, 0, 1], label=r"$\phi(t_1,t_2)$", shrink=0.8)
    for axes in (middle, right):
        axes.set_aspect(1)
        axes.axhline(0, color=TRUTH, linewidth=0.6)
        axes.axvline(0, color=TRUTH, linewidth=0.6)
    return figure


def _sign_the_corners(axes: Axes, reach: float) -> None:
    for x in (-reach, reach):
        for y in (-reach, reach):
            axes.text(x, y, "+" if x == y else "−", size=scaled(14), ha="center", va="center")
