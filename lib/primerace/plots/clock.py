"""The figures of notebook 15: the hand of the clock, and the race that follows it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import groupby
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import font_manager, get_data_path
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from PIL import Image, ImageDraw, ImageFont

from .races import _name_the_stretches
from .style import AHEAD, APPROXIMATE, BEHIND, BOUND, GREY, LOWEST, TRUTH, reference_line, scaled

# The animation is laid out in pixels. It is drawn larger and then reduced, to smooth its edges.
_SIZE, _ENLARGED, _FRAMES = (560, 300), 3, 80
_CENTRE, _RADIUS = 126 + 160j, 99
_LEFT, _RIGHT, _TOP, _BOTTOM = 304, 550, 94, 268
_SHADES = 8  # of each colour
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def race_and_clock(
    classes: np.ndarray, decades: np.ndarray, errors: np.ndarray, named: np.ndarray
) -> Figure:
    """Draw a race under two strips, which show its leader and what the clock names.

    Parameters
    ----------
    classes : ndarray
        The class of each column.
    decades : ndarray
        log₁₀ x for each row.
    errors, named : ndarray
        For each x and class, its error term, and whether the clock names it.

    Returns
    -------
    Figure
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
    reference_line(race, "equal share", y=0, at=0.003)
    race.set_ylabel("surplus of primes,\nsmoothed and scaled")
    _powers_of_ten(race, decades)
    return figure


def chances(
    classes: np.ndarray, theta: np.ndarray, chance: np.ndarray, named: np.ndarray
) -> Figure:
    """Draw each class's chance of leading against the angle of the hand.

    Parameters
    ----------
    classes : ndarray
        The class of each column.
    theta : ndarray
        The angle of each row, in radians.
    chance, named : ndarray
        For each angle and class, its chance of leading, and whether the clock names it.

    Returns
    -------
    Figure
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
    """Draw the dial with its hand at one angle, and beside it each class's chance of leading.

    Parameters
    ----------
    seats : mapping
        arg χ(a) for each class a.
    theta : float
        The angle of the hand, in radians.
    chance, named : ndarray
        For each class in the order of `seats`, its chance, and whether the clock names it.

    Returns
    -------
    Figure
    """
    figure, (dial, bars) = plt.subplots(1, 2, figsize=(8, 3.2), width_ratios=[1, 1.6])
    places, radius = _places(seats)
    for a, place, is_named in zip(seats, places, named, strict=True):
        centre = place.real, place.imag
        dial.add_patch(Circle(centre, radius, fc=LOWEST if is_named else "white", ec=GREY))
        dial.text(*centre, a, ha="center", va="center", size=70 * radius)
    tip = (abs(places).min() - radius) * np.exp(1j * theta)
    arrow = {"arrowstyle": "-|>", "color": LOWEST, "linewidth": 3, "shrinkA": 0}
    dial.annotate("", (tip.real, tip.imag), (0, 0), arrowprops=arrow)
    dial.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
    dial.set_axis_off()
    order = np.argsort(np.angle(places).round(9) % (2 * np.pi), kind="stable")
    colours = np.where(named, LOWEST, APPROXIMATE)
    bars.bar(np.array(list(seats), str)[order], chance[order], color=colours[order].tolist())
    bars.tick_params(axis="x", labelsize=min(scaled(10), 200 / len(seats)))
    bars.set(xlabel="class", ylabel="chance of leading", ylim=(0, 1))
    return figure


def strays(
    decades: np.ndarray, seen: np.ndarray, lowest: float, others: float, bound: float | None
) -> Figure:
    """Draw the race's component along the lowest character, as seen from the hand.

    Parameters
    ----------
    decades : ndarray
        log₁₀ x.
    seen : ndarray
        The complex number P·exp(−iϑ) at each x.
    lowest, others : float
        The size of the lowest zero's term, and the sum of the sizes of the other terms.
    bound : float or None
        The proven bound on the angle, in degrees, if there is one.

    Returns
    -------
    Figure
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
    """Draw the frames of an animation, in which the hand goes round as the race unfolds.

    Parameters
    ----------
    seats : mapping
        arg χ(a) for each class a, in the order of the columns.
    decades, theta : ndarray
        For each row, log₁₀ x and the angle of the hand.
    errors, named : ndarray
        For each x and class, its error term, and whether the clock names it.

    Returns
    -------
    list of PIL.Image.Image
        Eighty frames of 560 by 300 pixels, with one palette. The end of the race comes first, for
        the sake of a viewer that shows only one frame.
    """
    across = np.interp(decades, decades[[0, -1]], (_LEFT, _RIGHT))
    empty, full = _panels(np.array(list(seats)), decades, across, errors, named)
    shades, palette, frames = errors / abs(errors).max(), _palette(), []
    for k in np.roll(np.linspace(0, len(decades) - 1, _FRAMES).round().astype(int), 1):
        frame, edge = empty.copy(), round(across[k])
        frame.paste(full.crop((0, 0, edge, _SIZE[1])))
        frame.paste(_dial(seats, decades[k], shades[k], theta[k], named[k]))
        frames.append(frame.quantize(palette=palette, dither=Image.Dither.NONE))
    return frames


class _Canvas:
    """A white picture, on which a point is a complex number of pixels from the top left."""

    def __init__(self, width: int, height: int) -> None:
        self._image = Image.new("RGB", (_ENLARGED * width, _ENLARGED * height), "white")
        self._pen = ImageDraw.Draw(self._image)

    def line(self, points: Sequence[complex] | np.ndarray, colour: str, width: float) -> None:
        self._pen.line(_enlarged(*points), colour, round(_ENLARGED * width))

    def polygon(self, points: Sequence[complex], colour: str) -> None:
        self._pen.polygon(_enlarged(*points), colour)

    def box(self, corner: complex, opposite: complex, colour: str) -> None:
        self._pen.rectangle(_enlarged(corner, opposite), colour, "white", 2)

    def disc(self, centre: complex, radius: float, colour: str | tuple[int, ...]) -> None:
        corner = radius * (1 + 1j)
        self._pen.ellipse(_enlarged(centre - corner, centre + corner), colour)

    def text(self, at: complex, text: str, size: float, colour: str, anchor: str = "mm") -> None:
        self._pen.text(_enlarged(at)[0], text, colour, _font(text, round(_ENLARGED * size)), anchor)

    def finished(self) -> Image.Image:
        return self._image.reduce(_ENLARGED)


def _panels(
    classes: np.ndarray,
    decades: np.ndarray,
    across: np.ndarray,
    errors: np.ndarray,
    named: np.ndarray,
) -> tuple[Image.Image, Image.Image]:
    """The right half of the animation, before the race and after it."""
    canvas = _Canvas(*_SIZE)
    canvas.line([complex(_LEFT, _BOTTOM + 4), complex(_RIGHT, _BOTTOM + 4)], GREY, 1)
    for power in range(math.ceil(decades[0] - 0.01), math.floor(decades[-1] + 0.01) + 1, 2):
        tick = complex(np.interp(power, decades, across), _BOTTOM + 4)
        canvas.line([tick, tick + 4j], GREY, 1)
        canvas.text(tick + 14j, _power_of_ten(power), 12, TRUTH)
    canvas.text(complex(_RIGHT, 16), "Who has the most primes? (smoothed)", 13, TRUTH, "rm")
    canvas.text(complex(_LEFT - 5, 48), "clock", 12, TRUTH, "rm")
    canvas.text(complex(_LEFT - 5, 72), "leader", 12, TRUTH, "rm")
    empty = canvas.finished()
    down = np.interp(errors, (errors.min(), errors.max()), (_BOTTOM, _TOP))
    for curve in down.T:
        canvas.line(across + 1j * curve, GREY, 0.7)
    canvas.line(across + 1j * down.min(axis=1), AHEAD, 2)
    leaders = classes[errors.argmax(axis=1)].astype(str)
    strips = (48, _labels(classes, named), LOWEST, TRUTH), (72, leaders, AHEAD, "white")
    for y, holders, colour, ink in strips:
        for label, left, right in _stretches(across, holders):
            canvas.box(complex(left, y - 11), complex(right, y + 11), colour)
            if (size := min(11, (right - left - 1) / len(label) / 0.66)) > 7:
                canvas.text(complex((left + right) / 2, y), label, size, ink)
    return empty, canvas.finished()


def _dial(
    seats: Mapping[int, float], decade: float, shades: np.ndarray, theta: float, named: np.ndarray
) -> Image.Image:
    """The left half of one frame. `shades` are the error terms, scaled to lie within ±1."""
    canvas, (places, radius) = _Canvas(round(2 * _CENTRE.real), _SIZE[1]), _places(seats)
    size, leader = _RADIUS * radius, shades.argmax()
    digit, power = f"{10**decade:.0e}".split("e")
    canvas.text(12 + 16j, f"x ≈ {digit}·{_power_of_ten(int(power))}", 14, TRUTH, "lm")
    for i, (a, place) in enumerate(zip(seats, places, strict=True)):
        centre = _CENTRE + _RADIUS * place.conjugate()
        if named[i]:
            canvas.disc(centre, 1.4 * size, LOWEST)
        canvas.disc(centre, size + 1, GREY)
        tint = _tint(AHEAD if shades[i] > 0 else BEHIND, round(5 * abs(shades[i])) / _SHADES)
        canvas.disc(centre, size, AHEAD if i == leader else tint)
        canvas.text(centre, str(a), size, "white" if i == leader else TRUTH)
    along, length = np.exp(-1j * theta), _RADIUS * abs(places).min() - 1.5 * size
    outline = (-4j, length - 14 - 2j, length - 14 - 7j, length, length - 14 + 7j, length - 14 + 2j)
    canvas.polygon([_CENTRE + along * point for point in (*outline, 4j)], LOWEST)
    canvas.disc(_CENTRE, 6, LOWEST)
    return canvas.finished()


def _places(seats: Mapping[int, float]) -> tuple[np.ndarray, float]:
    """The centre of each class's disc on a dial of radius 1, and the radius of the discs.

    Classes that share a seat are stacked toward the middle.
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


def _stretches(x: np.ndarray, holders: np.ndarray) -> Iterator[tuple[str, float, float]]:
    start = 0
    for label, stretch in groupby(holders):
        end = start + len(list(stretch))
        yield label, x[start], x[min(end, len(x) - 1)]
        start = end


def _powers_of_ten(axes: Axes, decades: np.ndarray) -> None:
    axes.set(xlim=(decades[0], decades[-1]), xlabel="$x$")
    axes.locator_params(axis="x", integer=True)
    axes.xaxis.set_major_formatter(lambda power, _: f"$10^{{{power:g}}}$")


def _power_of_ten(power: int) -> str:
    return "10" + str(power).translate(_SUPERSCRIPTS)


def _tint(colour: str, strength: float, ground: str = "white") -> tuple[int, ...]:
    parts = zip(to_rgb(colour), to_rgb(ground), strict=True)
    return tuple(round(255 * (under + strength * (over - under))) for over, under in parts)


def _palette() -> Image.Image:
    """White, and some shades of each colour. Being fixed, it keeps a film small and steady."""
    steps = [step / _SHADES for step in range(1, _SHADES + 1)]
    tints = [_tint(c, step) for c in (TRUTH, GREY, AHEAD, BEHIND, LOWEST) for step in steps]
    tints += [_tint(TRUTH, step, LOWEST) for step in steps[:-1]]  # the edges of black on amber
    palette = Image.new("P", (1, 1))
    palette.putpalette([part for tint in [(255, 255, 255), *tints] for part in tint])
    return palette


def _enlarged(*points: complex) -> list[tuple[int, int]]:
    return [(round(_ENLARGED * z.real), round(_ENLARGED * z.imag)) for z in points]


def _font(text: str, size: int) -> ImageFont.FreeTypeFont:
    """That of the style, unless it lacks a character of the text: Pillow borrows none."""
    if not text.isascii():  # a font with only some exponents may have other glyphs in their places
        text += "0123456789".translate(_SUPERSCRIPTS)
    with suppress(ValueError):  # only LaTeX has it
        path = font_manager.findfont(font_manager.FontProperties(), fallback_to_default=False)
        if all(map(font_manager.get_font(path).get_char_index, map(ord, text))):
            return _loaded_font(str(path), size)
    return _loaded_font(str(Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")), size)


@cache
def _loaded_font(path: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)
