"""The figures of notebook 07: what a density measures, and the pattern in the table."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from .distributions import around_cycle, quadrants
from .style import GREY


def joint_laws(
    x: np.ndarray, joint: Mapping[int, np.ndarray], densities: Mapping[int, float]
) -> Figure:
    """For each class a, the joint density of the error terms of 1 and a, with δ++ in its corners.

    Each is given on x × x, for a grid symmetric about 0. The middle three quarters are shown.
    """
    figure, panels = plt.subplots(1, len(joint), figsize=(3.7 * len(joint), 3.8), squeeze=False)
    middle = slice(len(x) // 8, len(x) - len(x) // 8)
    for axes, (a, values) in zip(panels[0], joint.items(), strict=True):
        quadrants(axes, x[middle], values[middle, middle], densities[a])
        axes.set(
            xlabel="error term of class 1",
            ylabel=f"error term of class {a}",
            title=f"Ahead together {densities[a]:.1%} of the time",
        )
    return figure


def in_order(
    modulus: int, order: Sequence[int], densities: Mapping[int, float], average: float
) -> Figure:
    """δ++ against the classes in the given order, with a line at the average."""
    figure, axes = plt.subplots()
    around_cycle(axes, order, {"density": densities})
    line = axes.axhline(average, color=GREY, linewidth=1, linestyle="--")
    axes.legend([line], ["the average class"])
    axes.set_title(f"How often the classes 1 and $a$ are both ahead, mod {modulus}")
    return figure
