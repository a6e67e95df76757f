"""The style of every figure, and the drawings that are too long to stand in a notebook."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .characters import Character, units

# The colour-blind-safe palette of Okabe and Ito.
BLUE, ORANGE, GREEN, PINK, AMBER, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
GREY = "#8C8C8C"
DIVERGING = "RdBu_r"


def use_style() -> None:
    # The white background keeps a figure legible in a dark theme.
    plt.rcParams.update(
        {
            "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, PINK, AMBER, SKY]),
            "axes.spines.right": False,
            "axes.spines.top": False,
            "axes.titlesize": 10,
            "figure.constrained_layout.use": True,
            "figure.facecolor": "white",
            "figure.figsize": (7.2, 3.6),
            "font.size": 10,
            "legend.frameon": False,
            "legend.fontsize": 9,
            "lines.linewidth": 1.5,
            "lines.markersize": 5,
            "mathtext.fontset": "dejavusans",
            "pdf.fonttype": 42,
            "savefig.facecolor": "white",
        }
    )


def character_table(
    chis: Sequence[Character], names: Sequence[str], highlight: Character
) -> Figure:
    """Each value as a clock hand: right for 1, left for −1."""
    residues = units(highlight.modulus)
    values = np.array([[chi(a) for a in residues] for chi in chis])
    side = min(0.46, 9 / len(residues))
    figure, axes = plt.subplots(figsize=(2.6 + side * len(residues), 0.9 + side * len(chis)))
    image = axes.imshow(values.real, cmap=DIVERGING, vmin=-2, vmax=2)
    x, y = np.meshgrid(range(len(residues)), range(len(chis)))
    axes.quiver(x, y, values.real, values.imag, pivot="mid", units="xy", scale=1.35, width=0.05)
    axes.set_xticks(range(len(residues)), map(str, residues))
    axes.set_yticks(range(len(chis)), names)
    axes.get_yticklabels()[list(chis).index(highlight)].set_fontweight("bold")
    axes.set(xlabel="residue $a$", title=r"$\chi(a)$ as a direction in the complex plane")
    bar = figure.colorbar(image, shrink=0.7, ticks=[-1, 0, 1], label=r"Re $\chi(a)$")
    bar.ax.set_ylim(-1, 1)
    return figure


def quadrants(axes: Axes, x: np.ndarray, density: np.ndarray, same_sign: float) -> None:
    """A joint density, with the probability of each quadrant written in its corner."""
    axes.contourf(x, x, density.T, levels=np.linspace(0.04, 1, 9) * density.max(), cmap="Blues")
    axes.axhline(0, color="black", linewidth=0.7)
    axes.axvline(0, color="black", linewidth=0.7)
    for across, up in ((1, 1), (-1, -1), (1, -1), (-1, 1)):
        share = same_sign if across == up else 0.5 - same_sign
        axes.text(0.76 * x[-1] * across, 0.9 * x[-1] * up, f"{share:.4f}", ha="center", va="center")
    axes.set_aspect("equal")


def around_cycle(
    axes: Axes, order: Sequence[int], curves: Mapping[str, Mapping[int, float]]
) -> None:
    """Densities against the residues in the given order, with the value for independence."""
    axes.axhline(0.25, color=GREY, linewidth=0.8, linestyle=":")
    for (label, values), style in zip(curves.items(), ("o-", "s--", "^:", "d-."), strict=False):
        axes.plot([values[a] for a in order], style, label=label)
    axes.set_xticks(range(len(order)), map(str, order))
    if len(order) > 20:
        axes.tick_params(axis="x", labelrotation=90, labelsize=6)
    axes.set(xlabel="residue $a$, in the order of the cycle", ylabel=r"$\delta^{++}_a$")
    if len(curves) > 1:
        axes.legend()


def race_carpet(
    axes: Axes, x: np.ndarray, errors: np.ndarray, q: int, order: Sequence[int], label: str = ""
) -> None:
    """One row for each class, coloured by its error term, with the leader and trailer marked."""
    rows = errors[:, [units(q).index(a) for a in order]].T
    limit = np.quantile(np.abs(rows), 0.99)
    half = (x[1] - x[0]) / 2
    extent = (x[0] - half, x[-1] + half, -0.5, len(order) - 0.5)
    image = axes.imshow(
        rows, cmap=DIVERGING, vmin=-1.3 * limit, vmax=1.3 * limit, aspect="auto", origin="lower",
        extent=extent, interpolation="nearest",
    )  # fmt: skip
    marks: dict = {"marker": "|", "linestyle": "", "markeredgewidth": 0.8, "rasterized": True}
    axes.plot(x, rows.argmax(axis=0), color="black", markersize=7, **marks)
    axes.plot(x, rows.argmin(axis=0), color="white", markersize=3, **marks)
    axes.set_yticks(range(len(order)), map(str, order))
    axes.set_ylabel(f"class mod {q}")
    axes.figure.colorbar(image, ax=axes, pad=0.01, aspect=14, label=label)


def succession_wheel(axes: Axes, q: int, order: Sequence[int], counts: np.ndarray) -> None:
    """The classes on a circle, with an arrow for the net flow of the lead between two of them."""
    index = [units(q).index(a) for a in order]
    flow = (counts - counts.T)[np.ix_(index, index)] / counts.sum()
    angles = np.pi / 2 - 2 * np.pi * np.arange(len(order)) / len(order)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    for i, j in zip(*np.nonzero(flow * len(order) > 0.03), strict=True):
        weight = flow[i, j] * len(order)
        arrow = {"arrowstyle": "-|>", "linewidth": 10 * weight, "shrinkA": 11, "shrinkB": 11}
        arrow |= {"color": ORANGE, "connectionstyle": "arc3,rad=0.08"}
        axes.annotate("", tuple(points[j]), tuple(points[i]), arrowprops=arrow)
    disc = {"boxstyle": "circle", "facecolor": "white", "edgecolor": GREY}
    for a, (x, y) in zip(order, points, strict=True):
        axes.text(x, y, f"{a:^2}", ha="center", va="center", bbox=disc)
    axes.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
    axes.set_axis_off()
