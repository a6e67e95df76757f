"""The figures of notebook 09: the series of a Bessel product, its envelope, and their cost."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from .style import APPROXIMATE, BOUND, TRUTH


def inequality(x: np.ndarray, bessel: np.ndarray, bound: np.ndarray) -> Figure:
    """|J₀(x)| under (1 + 2x² + 2x⁴)^(−1/8), the bound from which the envelope is built."""
    figure, axes = plt.subplots(figsize=(7.2, 3))
    axes.plot(x, bound, color=BOUND, label="$(1+2x^2+2x^4)^{-1/8}$")
    axes.plot(x, bessel, color=TRUTH, linewidth=0.9, label="$|J_0(x)|$")
    axes.set(xlabel="$x$", ylabel="size", ylim=(0, 1.05), title="The envelope of a single factor")
    axes.legend()
    return figure


def two_bounds(
    z: np.ndarray,
    product: np.ndarray,
    envelope: np.ndarray,
    omitted: np.ndarray,
    terms: int,
    character: str,
) -> Figure:
    """A Bessel product F(z), its envelope, and the first term `omitted` after so many `terms`."""
    figure, axes = plt.subplots()
    axes.set(xlabel="$z$", ylabel="size", yscale="log", ylim=(1e-24, 10))
    axes.plot(z, np.abs(product), color=TRUTH, linewidth=0.9, label="$|F(z)|$")
    axes.plot(z, envelope, color=BOUND, label="envelope: a bound for $|F|$")
    axes.plot(z, omitted, "--", color=BOUND, label=f"bound for the error after {terms} terms")
    axes.set_title(f"The Bessel product of the pair of {character}")
    axes.legend(loc="lower left")
    return figure


def cost(timings: Sequence[Mapping[str, str]]) -> Figure:
    """Digits against seconds mod 11, from rows with a "route", its "digits" and its "seconds".

    The proven route comes first.
    """
    figure, axes = plt.subplots()
    routes = dict.fromkeys(row["route"] for row in timings)
    for k, (route, style) in enumerate(zip(routes, cycle(("o-", "s--", "^")))):
        rows = [row for row in timings if row["route"] == route]
        seconds, digits = ([float(row[key]) for row in rows] for key in ("seconds", "digits"))
        axes.semilogx(seconds, digits, style, color=APPROXIMATE if k else TRUTH, label=route)
    axes.set(xlabel="seconds", ylabel="digits", ylim=(0, None))
    axes.set_title("All nine densities of the modulus 11")
    axes.legend()
    return figure
