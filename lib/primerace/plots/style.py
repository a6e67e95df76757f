"""The colours, what each of them means, and the look of every figure."""

import matplotlib.pyplot as plt
from cycler import cycler
from matplotlib.axes import Axes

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

# One meaning for each colour; notebook 00 gives the key.
TRUTH = "#1A1A1A"  # real primes, or the quantity itself
APPROXIMATE = "#9B5DB8"  # whatever stands in for it: a sample, a shortened sum, a model
BOUND = GREEN  # an upper bound
LOWEST = AMBER  # the lowest zero, and what follows from it alone
AHEAD, BEHIND = "#B2182B", "#2166AC"  # positive and negative; the two ends of DIVERGING

FONT_SIZE, LEGEND_SIZE = 10, 9


def use_style() -> None:
    plt.style.use("default")  # in place of the reader's matplotlibrc
    # The white background keeps a figure legible in a dark theme.
    plt.rcParams.update(
        {
            "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, PINK, AMBER, SKY]),
            "axes.spines.right": False,
            "axes.spines.top": False,
            "axes.titlesize": "medium",
            "figure.constrained_layout.use": True,
            "figure.facecolor": "white",
            "figure.figsize": (7.2, 3.6),
            "font.size": FONT_SIZE,
            "legend.frameon": False,
            "legend.fontsize": LEGEND_SIZE,
            "lines.linewidth": 1.5,
            "lines.markersize": 5,
            "mathtext.fontset": "dejavusans",
            "pdf.fonttype": 42,
            "savefig.dpi": 180,
            "savefig.facecolor": "white",
        }
    )


def scaled(points: float) -> float:
    """A size of text that suits our style, in proportion to the `font.size` now in force."""
    return points * plt.rcParams["font.size"] / FONT_SIZE


def reference_line(
    axes: Axes, label: str, *, x: float | None = None, y: float | None = None, at: float = 0.99
) -> None:
    """A dotted line at x or at y. The label stands `at` a place along it, from 0 to 1."""
    end = at > 0.5
    text: dict = {"color": "#555555", "size": scaled(8.5), "textcoords": "offset points"}
    place: dict
    if x is not None:
        axes.axvline(x, color=GREY, linewidth=1, linestyle=":")
        place = {"rotation": 90, "ha": "right", "va": "top" if end else "bottom"}
        axes.annotate(label, (x, at), (-2, 0), axes.get_xaxis_transform(), **place, **text)
    if y is not None:
        axes.axhline(y, color=GREY, linewidth=1, linestyle=":")
        place = {"ha": "right" if end else "left", "va": "bottom"}
        axes.annotate(label, (at, y), (0, 2), axes.get_yaxis_transform(), **place, **text)
