"""The figures of notebook 08: the lowest zero's wave, and the models that keep a few zeros."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .distributions import around_cycle
from .style import AHEAD, APPROXIMATE, GREY, LOWEST, TRUTH, scaled


def one_wave(
    angles: Mapping[int, float], theta: np.ndarray, waves: Mapping[int, np.ndarray]
) -> Figure:
    """Each class at its angle arg χ(a), beside the waves of two classes."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5), width_ratios=[1, 1.6])
    _wheel(left, angles)
    for (a, wave), style in zip(waves.items(), ("-", "--"), strict=True):
        right.plot(theta, wave, style, color=LOWEST, label=f"class {a}")
    first, second = waves.values()
    top, both = first.max(), np.minimum(first, second) > 1e-9
    if both.any():
        right.fill_between(
            theta, -top, top, where=both, color=AHEAD, alpha=0.12, linewidth=0, label="both ahead"
        )
    right.axhline(0, color=GREY, linewidth=0.8)
    right.set(xlabel=r"phase $\vartheta$", ylabel="the wave", title="The waves of two classes")
    right.set_ylim(-1.1 * top, 1.4 * top)
    right.legend(loc="upper center", ncols=3)
    return figure


def model_and_truth(
    order: Sequence[int], truth: Mapping[int, float], model: Mapping[int, float]
) -> Figure:
    """The true and the modelled δ++, against the classes and against each other."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(8.4, 3.6), width_ratios=[3, 2])
    around_cycle(left, order, {"truth": truth, "one-zero model": model})
    right.axline((0.25, 0.25), slope=1, color=GREY, linestyle=":", label="a perfect model")
    right.plot([truth[a] for a in order], [model[a] for a in order], "s", color=LOWEST)
    right.set(xlabel="true density", ylabel="the model's density")
    right.legend(loc="lower right")
    return figure


def more_zeros(
    order: Sequence[int],
    truth: Mapping[int, float],
    models: Mapping[int, Mapping[int, float]],
    a: int,
    kept: int,
) -> Figure:
    """The model with `kept` zeros for every class, and every model for the class a.

    `models` is keyed by the number of zeros kept, with 1 among them.
    """
    figure, (left, right) = plt.subplots(1, 2, figsize=(8.4, 3.6), sharey=True)
    label, counts = f"{kept} zero{'s' * (kept != 1)} kept", list(models)
    around_cycle(left, order, {"truth": truth, label: models[kept]}, (TRUTH, APPROXIMATE))
    left.set_title(f"Every class, with {label}")
    right.axhline(truth[a], color=TRUTH, label="truth")
    right.plot([models[k][a] for k in counts], "s--", color=APPROXIMATE, label="model")
    right.plot(
        counts.index(1), models[1][a], "s", color=LOWEST, ms=8, label="the lowest zero alone"
    )
    right.set_xticks(range(len(counts)), map(str, counts))
    right.set(xlabel="zeros kept", title=f"The class {a}, with more and more zeros")
    right.legend()
    return figure


def _wheel(axes: Axes, angles: Mapping[int, float]) -> None:
    by_angle: dict[float, list[str]] = {}
    for a, angle in angles.items():
        by_angle.setdefault(angle, []).append(str(a))
    if len(by_angle) == 2:
        axes.plot([-1, 1], [-0.2, 0.2], color=LOWEST, linewidth=4)
        axes.plot(0, -0.11, "^", color=GREY, markersize=16)
        axes.text(0, -0.5, "one end rises as the other falls", ha="center", size=scaled(8.5))
        places = [complex(0.85, 0.38) if angle == 0 else complex(-0.85, 0.04) for angle in by_angle]
    else:
        circle = np.exp(2j * np.pi * np.linspace(0, 1, 200))
        axes.plot(circle.real, circle.imag, color=GREY, linewidth=0.8)
        hand = 0.78 * np.exp(2j * np.pi / (3 * len(by_angle)))  # between the first two places
        axes.arrow(0, 0, hand.real, hand.imag, width=0.035, color=LOWEST, length_includes_head=True)
        axes.text(0, -0.25, r"$\vartheta$, turning anticlockwise", ha="center", size=scaled(8.5))
        places = [np.exp(1j * angle) for angle in by_angle]
    tag = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    size = scaled(10 if len(by_angle) <= 24 else 6)
    for place, classes in zip(places, by_angle.values(), strict=True):
        text = ", ".join(classes[:3]) + ", …" * (len(classes) > 3)
        axes.text(place.real, place.imag, text, ha="center", va="center", size=size, bbox=tag)
    axes.set(aspect=1, xlim=(-1.2, 1.2), ylim=(-1.2, 1.2))
    axes.set_title(r"The classes, placed at $\arg\chi(a)$")
    axes.set_axis_off()
