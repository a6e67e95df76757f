"""How the variance of an error term is shared among the zeros."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from .style import LOWEST, TRUTH, reference_line


def shares(gammas: np.ndarray, share: np.ndarray) -> Figure:
    """Each zero's fraction of the variance, from the lowest up: one by one, and added up."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3.4))
    first = 100 * share[:25]
    left.bar(range(1, len(first) + 1), first, color=[LOWEST] + [TRUTH] * (len(first) - 1))
    left.set(xlabel="zeros, counted from the lowest", ylabel="share of the variance (%)")
    left.set_title("One by one")
    added = 100 * np.cumsum(share)
    right.semilogx(gammas, added, color=TRUTH, drawstyle="steps-post", rasterized=True)
    right.plot(gammas[0], added[0], "o", color=LOWEST)
    reference_line(right, "all the zeros", y=100, at=0.02)
    right.set(xlabel="height", ylabel="cumulative share of the variance (%)", ylim=(0, 110))
    right.set_title("Added up")
    return figure
