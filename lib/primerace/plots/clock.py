"""The figures of notebook 15: the hand of the clock, and the race that follows it."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from PIL import Image

from .races import _name_the_stretches
from .style import AHEAD, APPROXIMATE, BEHIND, BOUND, GREY, LOWEST, TRUTH, reference_line, scaled

_FRAMES = 80
_LEFT, _RIGHT, _BOTTOM, _TOP = 0.545, 0.975, 0.1, 0.87  # of the race in a frame
_SHADES = 8  # of each colour


def race_and_clock(
    classes: np.ndarray, decades: np.ndarray, errors: np.ndarray, named: np.ndarray
) -> Figure:
    """Draw a race against `decades`, log₁₀ x, under strips that show its leader and the clock.

    `errors` and `named` have a row for each x, and a column for each of the `classes`.
    """
    figure, (clock, first, right, race) = plt.subplots(
        4, 1, figsize=(10, 4.6), sharex=True, height_ratios=[1, 1, 0.45, 10]
    )
    leader = errors.argmax(axis=1)
    _name_the_stretches(clock, decades, _labels(classes, named), LOWEST)
    plt.setp(clock.texts, color=TRUTH)
    _name_the_stretches(first, decades, classes[leader], AHEAD)
    hits = named[np.arange(len(leader)), leader]
    right.fill_between(decades, 0, 1, where=hits, color=TRUTH, linewidth=0)
    for strip, name in ((clock, "the clock names"), (first, "leader"), (right, "it is right")):
        strip.set(yticks=[], ylim=(0, 1))
        strip.set_ylabel(name, rotation=0, ha="right", va="center", size=scaled(9))
        strip.spines[["left", "bottom"]].set_visible(False)
        strip.tick_params(bottom=False)
    race.plot(decades, errors, color=GREY, linewidth=0.7)
    race.plot(decades, errors.max(axis=1), color=AHEAD, linewidth=2)
    reference_line(race, "", y=0)
    beside = race.get_yaxis_transform()  # right of the axes, where no curve runs
    race.text(1.005, 0, "equal\nshare", transform=beside, va="center", size=scaled(9))
    race.set_ylabel("surplus of primes,\nsmoothed and scaled")
    _powers_of_ten(race, decades)
    return figure


def chances(
    classes: np.ndarray, theta: np.ndarray, chance: np.ndarray, named: np.ndarray
) -> Figure:
    """Draw each class's chance of leading against the angle `theta` of the hand, in radians.

    `chance` and `named` have a row for each angle, and a column for each of the `classes`.
    """
    figure, (clock, axes) = plt.subplots(2, 1, figsize=(8, 3.9), sharex=True, height_ratios=[1, 10])
    degrees = np.degrees(theta)
    _name_the_stretches(clock, degrees, _labels(classes, named), LOWEST)
    plt.setp(clock.texts, color=TRUTH)
    clock.set(yticks=[], title="The class that the clock names")
    clock.spines[["left", "bottom"]].set_visible(False)
    clock.tick_params(bottom=False)
    axes.plot(degrees, chance, color=APPROXIMATE, linewidth=1)
    axes.plot(degrees, np.where(named, chance, np.nan), color=LOWEST, linewidth=3)
    for a, curve in zip(classes, chance.T, strict=True):
        if len(classes) <= 24 and curve.max() > chance.max() / 10:
            peak = degrees[curve.argmax()], curve.max()
            axes.annotate(str(a), peak, (0, 4), textcoords="offset points", ha="center")
    axes.set(xlim=(0, 360), xticks=range(0, 361, 36), ylim=(0, 1.15 * chance.max()))
    axes.set(xlabel=r"the angle $\vartheta$ of the hand", ylabel="chance of leading")
    axes.xaxis.set_major_formatter("{x:.0f}°")
    return figure


def at_one_angle(
    seats: Mapping[int, float], theta: float, chance: np.ndarray, named: np.ndarray
) -> Figure:
    """Draw the wheel with its hand at `theta` radians, and each class's `chance` of leading.

    `seats` gives arg χ(a) for each class a, and `named` marks those that the clock names.
    """
    figure, (wheel, bars) = plt.subplots(1, 2, figsize=(8, 3.2), width_ratios=[1, 1.6])
    places, radius = _places(seats)
    for a, place, is_named in zip(seats, places, named, strict=True):
        centre = place.real, place.imag
        wheel.add_patch(Circle(centre, radius, fc=LOWEST if is_named else "white", ec=GREY))
        wheel.text(*centre, a, ha="center", va="center", size=70 * radius)
    tip = (abs(places).min() - radius) * np.exp(1j * theta)
    arrow = {"arrowstyle": "-|>", "color": LOWEST, "linewidth": 3, "shrinkA": 0}
    wheel.annotate("", (tip.real, tip.imag), (0, 0), arrowprops=arrow)
    wheel.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
    wheel.set_axis_off()
    order = np.argsort(np.angle(places).round(9) % (2 * np.pi), kind="stable")
    colours = np.where(named, LOWEST, APPROXIMATE)
    bars.bar(np.array(list(seats), str)[order], chance[order], color=colours[order].tolist())
    bars.tick_params(axis="x", labelsize=min(scaled(10), 200 / len(seats)))
    bars.set(xlabel="class", ylabel="chance of leading", ylim=(0, 1))
    return figure


def strays(
    decades: np.ndarray, seen: np.ndarray, lowest: float, others: float, bound: float | None
) -> Figure:
    """Draw `seen`, P·exp(−iϑ) at each of the `decades`, with any `bound` on its angle in degrees.

    `lowest` is the size of the lowest zero's term, and `others` the sum of the other sizes.
    """
    figure, (plane, angle) = plt.subplots(1, 2, figsize=(9, 3.4), width_ratios=[1, 1.7])
    plane.add_patch(Circle((lowest, 0), others, color=BOUND, alpha=0.15, linewidth=0))
    plane.plot(seen.real, seen.imag, color=TRUTH, linewidth=0.6)
    arrow = {"arrowstyle": "-|>", "color": LOWEST, "linewidth": 2.5, "shrinkA": 0, "shrinkB": 0}
    plane.annotate("", (lowest, 0), (0, 0), arrowprops=arrow)
    plane.plot(0, 0, "o", color=TRUTH)
    angle.plot(decades, np.angle(seen, deg=True), color=TRUTH, linewidth=1)
    angle.axhline(0, color=LOWEST, linewidth=2, zorder=1)
    for side in (bound, -bound) if bound else ():
        end = 1.2 * lowest * np.exp(1j * math.radians(side))
        plane.plot([0, end.real], [0, end.imag], color=BOUND)
        angle.axhline(side, color=BOUND)
    plane.set(aspect="equal", xlabel="along the hand", ylabel="across it")
    plane.set_title(r"$P\,e^{-i\vartheta}$")
    angle.set_title("The angle from the hand to $P$")
    angle.yaxis.set_major_formatter(lambda degrees, _: f"${degrees:g}$°")
    _powers_of_ten(angle, decades)
    return figure


def film(
    seats: Mapping[int, float],
    decades: np.ndarray,
    errors: np.ndarray,
    theta: np.ndarray,
    named: np.ndarray,
) -> list[Image.Image]:
    """Draw frames for `animate`, in which the hand goes round the `seats` as the race unfolds.

    `decades`, `errors` and `named` are as in `race_and_clock`, and `theta` is the hand's angle.
    """
    # The frames are too small for a style's sizes, so only its fonts are kept.
    fonts: dict = {**plt.rcParams.find_all(r"^font\.(?!size)|mathtext")}
    with plt.style.context(["default", {} if plt.rcParams["text.usetex"] else fonts]):
        figure = Figure(figsize=(5.6, 3), dpi=100)
        canvas = FigureCanvasAgg(figure)
        _small_race(figure, np.array(list(seats)), decades, errors, named)
        canvas.draw()
        # FuncAnimation would draw the race again for each frame, which takes several times as long.
        race = canvas.copy_from_bbox(figure.bbox)
        curtain = figure.add_artist(Rectangle((0, _BOTTOM + 0.005), 1, _TOP - _BOTTOM, fc="white"))
        clock = figure.text(0.02, 0.93, "")
        wheel, turn = _turning_wheel(figure, seats)
        shades, palette, frames = errors / abs(errors).max(), _palette(), []
        # The end comes first, for the sake of a viewer that shows only one frame.
        for k in np.roll(np.linspace(0, len(decades) - 1, _FRAMES).round().astype(int), 1):
            curtain.set(x=np.interp(decades[k], decades[[0, -1]], (_LEFT, _RIGHT)))
            digit, power = f"{10 ** decades[k]:.0e}".split("e")
            clock.set_text(rf"$x \approx {digit} \cdot 10^{{{int(power)}}}$")
            turn(shades[k], theta[k], named[k])
            canvas.restore_region(race)
            for artist in (curtain, clock, wheel):
                figure.draw_artist(artist)
            frame = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
            frames.append(frame.quantize(palette=palette, dither=Image.Dither.NONE))
    return frames


def _small_race(
    figure: Figure, classes: np.ndarray, decades: np.ndarray, errors: np.ndarray, named: np.ndarray
) -> None:
    """The right half of the animation, as it is at the end."""
    box = {"left": _LEFT, "right": _RIGHT, "bottom": _BOTTOM, "top": _TOP, "hspace": 0.04}
    clock, first, race = figure.subplots(3, sharex=True, height_ratios=[1, 1, 8], gridspec_kw=box)
    with plt.rc_context({"font.size": 100}):  # so that only its stretch limits a label
        _name_the_stretches(clock, decades, _labels(classes, named), LOWEST)
        _name_the_stretches(first, decades, classes[errors.argmax(axis=1)], AHEAD)
    plt.setp(clock.texts, color=TRUTH)
    for strip, name in ((clock, "clock"), (first, "leader")):
        strip.set_axis_off()
        for label in strip.texts:  # they were sized for a strip 3⅓ times as wide
            size = min(8, 0.3 * label.get_fontsize())
            label.set(size=size, visible=size > 5.5)
        strip.text(
            -0.02, 0.45, name, size=scaled(9), ha="right", va="center", transform=strip.transAxes
        )
    clock.set_title("Who has the most primes? (smoothed)", size=scaled(9.5), loc="right", pad=12)
    race.plot(decades, errors, color=GREY, linewidth=0.5)
    race.plot(decades, errors.max(axis=1), color=AHEAD, linewidth=1.5)
    _powers_of_ten(race, decades)
    race.set(xlabel="", yticks=[])
    race.tick_params(labelsize=scaled(9))
    race.spines[["left", "right", "top"]].set_visible(False)


def _turning_wheel(
    figure: Figure, seats: Mapping[int, float]
) -> tuple[Axes, Callable[[np.ndarray, float, np.ndarray], None]]:
    """The left half, and a function that sets it from the error terms, scaled to lie within ±1."""
    wheel = figure.add_axes((0, 0, 0.45, 0.9), xlim=(-1.28, 1.28), ylim=(-1.28, 1.28), aspect=1)
    wheel.set_axis_off()
    places, radius = _places(seats)
    centres = [(place.real, place.imag) for place in places]
    rings = [wheel.add_patch(Circle(centre, 1.4 * radius, fc=LOWEST)) for centre in centres]
    discs = [wheel.add_patch(Circle(centre, radius, ec=GREY, lw=0.7)) for centre in centres]
    labels = [
        wheel.text(x, y, str(a), ha="center", va="center_baseline", size=70 * radius)
        for a, (x, y) in zip(seats, centres, strict=True)
    ]
    hand = wheel.arrow(0, 0, 1, 0, width=0.05, color=LOWEST, length_includes_head=True, lw=0)
    wheel.add_patch(Circle((0, 0), 0.06, fc=LOWEST))

    def turn(shades: np.ndarray, theta: float, named: np.ndarray) -> None:
        for i, shade in enumerate(shades):
            leads = i == shades.argmax()
            tint = _tint(AHEAD if shade > 0 else BEHIND, round(5 * abs(shade)) / _SHADES)
            rings[i].set_visible(named[i])
            discs[i].set_facecolor(AHEAD if leads else tint)
            labels[i].set_color("white" if leads else TRUTH)
        tip = (abs(places).min() - 1.5 * radius) * np.exp(1j * theta)
        hand.set_data(dx=tip.real, dy=tip.imag)

    return wheel, turn


def _places(seats: Mapping[int, float]) -> tuple[np.ndarray, float]:
    """The centre of each class's disc on a wheel of radius 1, and the radius of the discs.

    Classes at the same angle are stacked toward the middle.
    """
    taken: dict[float, int] = defaultdict(int)
    depths = []
    for angle in seats.values():
        depths.append(taken[round(angle, 6)])
        taken[round(angle, 6)] += 1
    radius = min(0.17, 0.3 / (1 + max(depths)), 2.8 / (len(taken) + 6 * max(depths)))
    return (1 - 2.2 * radius * np.array(depths)) * np.exp(1j * np.array([*seats.values()])), radius


def _labels(classes: np.ndarray, named: np.ndarray) -> np.ndarray:
    return np.array([",".join(map(str, classes[row])) for row in named])


def _powers_of_ten(axes: Axes, decades: np.ndarray) -> None:
    axes.set(xlim=(decades[0], decades[-1]), xlabel="$x$")
    axes.locator_params(axis="x", integer=True)
    axes.xaxis.set_major_formatter(lambda power, _: f"$10^{{{power:g}}}$")


def _tint(colour: str, strength: float, ground: str = "white") -> str:
    red, green, blue = strength * np.array(to_rgb(colour)) + (1 - strength) * np.array(
        to_rgb(ground)
    )
    return to_hex((red, green, blue))


def _palette() -> Image.Image:
    """White, and some shades of each colour. Being fixed, it keeps a film small and steady."""
    steps = [step / _SHADES for step in range(1, _SHADES + 1)]
    tints = [_tint(c, step) for c in (TRUTH, GREY, AHEAD, BEHIND, LOWEST) for step in steps]
    tints += [_tint(TRUTH, step, LOWEST) for step in steps[:-1]]  # the edges of black on amber
    palette = Image.new("P", (1, 1))
    palette.putpalette(bytes.fromhex("".join(["ffffff", *tints]).replace("#", "")))
    return palette
