"""The three errors of the paper's method, of step, range and product, beside their bounds."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .distributions import lattice_copies, signed_sizes
from .style import APPROXIMATE, BOUND, GREY, TRUTH, reference_line, scaled

_Arrays = tuple[np.ndarray, np.ndarray]

_DECADES = 10  # φ is left white below 10⁻¹⁰
_LINEAR, _EXPONENTIAL = "$1+b_1z^2$", r"$\exp(b_1z^2)$"


def copies(x: np.ndarray, joint: np.ndarray, width: float) -> Figure:
    """A square wave that flips every `width`, beside copies of a density on x × x, as far apart."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(9.4, 4), width_ratios=[1.2, 1])
    outline = joint.sum(axis=1)
    left.fill_between(
        x, 0.8 * outline / outline.max(), color=GREY, alpha=0.5, label="where $X_1$ falls"
    )
    flips, values = width * np.arange(-3, 4), [-1, 1, -1, 1, -1, 1, 1]
    left.step(flips, values, where="post", color=APPROXIMATE, linewidth=3, label="square wave")
    left.step(flips[::3], [-1, 1, 1], where="post", color=TRUTH, linewidth=1, label="sign")
    left.set_xticks(flips[1:-1], ["$-2W$", "$-W$", "0", "$W$", "$2W$"])
    left.set(xlim=(-2.5 * width, 2.5 * width), ylim=(-1.5, 1.2), yticks=[-1, 0, 1])
    left.set(xlabel="$y$", ylabel="value", title="The square wave is the sign for $|y|<W$")
    left.legend(loc="lower center", ncols=3, columnspacing=1)
    lattice_copies(right, x, joint, width)
    right.set(xlabel="$X_1$", ylabel="$X_2$")
    right.set_title(r"Copies of the distribution, named $(\kappa,\lambda)$")
    return figure


def step_errors(bound: _Arrays, measured: _Arrays, epsilon: float) -> Figure:
    """The discretization error and its bound, each as (steps, values), with `epsilon` marked."""
    figure, axes = plt.subplots()
    axes.semilogy(*bound, color=BOUND, label="upper bound")
    steps, errors = measured
    axes.semilogy(
        steps, _without_noise(errors), "o", color=TRUTH, label="measured, where large enough to see"
    )
    reference_line(axes, rf"our step, $\varepsilon={epsilon:g}$", x=epsilon)
    axes.set(xlabel=r"step $\varepsilon$", ylabel="discretization error $|E_1|$")
    axes.set(xlim=(0, None), ylim=(1e-18, 1e4))
    axes.legend(loc="lower right")
    return figure


def _without_noise(errors: np.ndarray) -> np.ndarray:
    """Differences of doubles, to two digits and at most 14 decimals. Any smaller are not drawn.

    Their last digits depend on the processor, and a logarithmic axis would show that.
    """
    rounded = np.array([float(f"{error:.1e}") for error in np.round(errors, 14)])
    return np.where(rounded > 0, rounded, np.nan)


def bessel_decay(
    z: np.ndarray,
    first: np.ndarray,
    product: np.ndarray,
    envelopes: Mapping[float, np.ndarray],
    character: str,
) -> Figure:
    """The Bessel function of the `first` zero and the whole product, each under its bounds.

    `envelopes` has the bounds for three exponents, of which the first goes with the first zero.
    """
    figure, (left, right) = plt.subplots(1, 2, figsize=(8.6, 3.9), width_ratios=[2, 3])
    for axes, values in ((left, first), (right, product)):
        axes.semilogy(z, np.abs(values), color=TRUTH, linewidth=0.9, label="its size")
    for axes, style, e in zip((left, right, right), ("--", "--", "-"), envelopes, strict=True):
        axes.semilogy(z, envelopes[e], style, color=BOUND, label=f"bound with $e={e}$")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2, columnspacing=1)
    left.set(xlabel="$z$", ylabel=f"Bessel product of {character}", ylim=(1e-3, 2))
    left.set_title("Its first zero alone")
    right.set(xlabel="$z$", title="All the listed zeros", ylim=(1e-14, 2))
    return figure


def slow_directions(
    t: np.ndarray, phis: Mapping[int | str, np.ndarray], idle: Mapping[int | str, tuple[int, int]]
) -> Figure:
    """φ on t × t by class, or a factor of it by title, with a line where characters are idle.

    `idle` counts those with the factor 1 along t₂ = t₁, and along t₂ = −t₁. t is symmetric about 0.
    """
    figure, panels = plt.subplots(1, len(phis), figsize=(9.4, 3.8), sharey=True)
    ends = t[[0, -1]]
    diagonals = ((ends, "--", "$t_2=t_1$"), (-ends, ":", "$t_2=-t_1$"))
    for axes, (a, phi) in zip(panels, phis.items(), strict=True):
        image = signed_sizes(axes, t, phi, _DECADES)
        for count, (heights, style, line) in zip(idle[a], diagonals, strict=True):
            if count:
                label = f"{line}: {count} idle character{'s' * (count > 1)}"
                axes.plot(ends, heights, color="white", linewidth=2.6)
                axes.plot(ends, heights, style, color=TRUTH, linewidth=1.3, label=label)
        if any(idle[a]):
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2))
        axes.set(xlabel="$t_1$", title=a if isinstance(a, str) else rf"$\phi$ for $a={a}$")
    panels[0].set_ylabel("$t_2$")
    figure.colorbar(image, label=r"$\phi(t_1,t_2)$").set_ticks(
        [-1, -1e-4, -1e-8, 1e-8, 1e-4, 1],
        labels=["$-1$", "$-10^{-4}$", "$-10^{-8}$", "$10^{-8}$", "$10^{-4}$", "$1$"],
    )
    return figure


def wedge() -> Figure:
    """The square that is summed, and the wedge to its right, cut along n = ±m/4."""
    figure, axes = plt.subplots(figsize=(5.4, 4.8))
    axes.fill([-1, 1, 1, -1], [-1, -1, 1, 1], color=GREY, alpha=0.3)
    axes.text(0, 0, "the terms\nthat we add up", ha="center", va="center")
    for label, low, high, opacity in (
        ("upper: $n>m/4$\nthe even characters", 0.25, 1, 0.35),
        ("middle: $|n|\\leq m/4$\nall the characters", -0.25, 0.25, 0.15),
        ("lower: $n<-m/4$\nthe odd characters", -1, -0.25, 0.35),
    ):
        axes.fill([1, 3, 3, 1], [low, 3 * low, 3 * high, high], color=BOUND, alpha=opacity)
        axes.text(2.2, low + high, label, ha="center", va="center", size=scaled(9))
    axes.plot([-1, -3, np.nan, -1, -3], [1, 3, np.nan, -1, -3], ":", color=GREY)
    axes.set_xticks([-1, 1], ["$-C$", "$C$"])
    axes.set_yticks([-1, 1], ["$-C$", "$C$"])
    axes.set(xlabel="$m$", ylabel="$n$", xlim=(-2, 3), ylim=(-2.3, 2.3), aspect=1)
    axes.set_title("One of the four wedges, and the characters kept in each piece")
    return figure


def range_errors(
    cutoffs: np.ndarray,
    bounds: np.ndarray,
    direct: np.ndarray,
    cutoff: float,
    square: tuple[np.ndarray, np.ndarray, float] | None = None,
) -> Figure:
    """The direct sum over a wedge and its bound against the cut-off, for a = −1.

    `square` adds a panel, from a grid t, φ on t × t, and half the side of the square.
    """
    if square:
        figure, (left, axes) = plt.subplots(1, 2, figsize=(8.6, 3.6), width_ratios=[2, 3])
        _square_over_phi(left, *square)
    else:
        figure, axes = plt.subplots()
    axes.semilogy(cutoffs, bounds, "o-", color=BOUND, label="upper bound")
    axes.semilogy(cutoffs, direct, "o-", color=TRUTH, label="added up directly")
    reference_line(axes, f"$C={cutoff:g}$", x=cutoff)
    axes.set(xlabel="cut-off $C$", ylabel="$B_2$, the terms of one wedge", title="$a=-1$")
    axes.legend(loc="lower left")
    return figure


def _square_over_phi(axes: Axes, t: np.ndarray, phi: np.ndarray, half_side: float) -> None:
    signed_sizes(axes, t, phi, _DECADES)
    side, reach = 2 * half_side, 1.05 * max(half_side, t[-1])
    corner = -half_side, -half_side
    for colour, width in (("white", 4), (APPROXIMATE, 2)):
        axes.add_patch(Rectangle(corner, side, side, fill=False, color=colour, linewidth=width))
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), xlabel="$t_1$", ylabel="$t_2$")
    axes.set_title(r"$\phi$, and the square that we sum")


def stand_ins(
    z: np.ndarray, true: np.ndarray, linear: _Arrays, exponential: _Arrays, bound: np.ndarray
) -> Figure:
    """The stand-ins 1 + b₁z² and exp(b₁z²) for a Bessel product, each as (values, relative errors).

    `bound` is D, the bound for the relative error of the first.
    """
    figure, (left, right) = plt.subplots(1, 2, figsize=(8.6, 3.4))
    left.plot(z[::3], true[::3], "o", color=TRUTH, markersize=4, label="the true product")
    right.semilogy(z, bound, color=BOUND, linewidth=3, alpha=0.6, label="the bound $D$")
    for label, style, (values, errors) in (
        (_LINEAR, "--", linear),
        (_EXPONENTIAL, "-", exponential),
    ):
        left.plot(z, values, style, color=APPROXIMATE, linewidth=1.2, label=label)
        right.semilogy(z, errors, style, color=APPROXIMATE, linewidth=1.2, label=label)
    left.set(xlabel="$z$", ylabel="product over the hidden zeros", title="Two stand-ins")
    right.set(xlabel="$z$", ylabel="relative error", title="Their errors")
    left.legend()
    right.legend()
    return figure


def product_errors(
    heights: np.ndarray, linear: np.ndarray, exponential: np.ndarray, bound: _Arrays
) -> Figure:
    """The error in δ++ for a = −1 with 1 + b₁z² and with exp(b₁z²), at ascending heights T.

    `bound` is the paper's, as (heights, values).
    """
    figure, axes = plt.subplots()
    linear, exponential = _without_noise(linear), _without_noise(exponential)
    axes.loglog(*bound, "o-", color=BOUND, label="the paper's bound for the product error")
    for label, style, errors in ((_LINEAR, "s--", linear), (_EXPONENTIAL, "o-", exponential)):
        axes.loglog(heights, errors, style, color=APPROXIMATE, label=f"actual error with {label}")
    reference_line(axes, f"the paper's stand-in at $T={heights[-1]:g}$", y=linear[-1], at=0.3)
    axes.set(xlabel="height $T$ of the list of zeros", ylabel=r"error in $\delta^{++}$")
    axes.set_title("$a=-1$")
    axes.legend()
    return figure
