"""The limiting distribution of one error term, or of a combination of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from .certified.combinations import Law, law_of
from .certified.races import Margin
from .certified.result import Density
from .inputs import limits

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False)
class Distribution:
    """The limiting distribution of Y = Σ weight·E(x; q, a), on the scale of log x.

    Get one from `distribution`. Its `cdf` and `sf` are proven under GRH and LI.

    Attributes
    ----------
    modulus, counting, integrated
        The race.
    weights : dict of int to Fraction
        By class, each weight that is not 0.
    mean : Fraction
        It is exact, and Y is symmetric about it.

    Examples
    --------
    >>> distribution(4, {3: 1, 1: -1})
    <the distribution of E(3) − E(1) (π; 4): mean 2, variance 0.622272>
    """

    modulus: int
    weights: dict[int, Fraction] = field(hash=False)
    counting: str
    integrated: bool
    mean: Fraction
    _law: Law

    @property
    def variance(self) -> float:
        """From all the zeros, in floating point."""
        return float(self._law.centred_variance) * float(self._law.unit) ** 2

    @overload
    def cdf(self, points: Margin, digits: int = ...) -> Density: ...  # type: ignore[overload-overlap]
    @overload
    def cdf(self, points: Iterable[Margin], digits: int = ...) -> list[Density]: ...
    def cdf(self, points: Any, digits: int = 12) -> Density | list[Density]:
        """The logarithmic density of the x with Y ≤ t, for each point t, proven under GRH and LI.

        The points share nearly all of the work, so ask for them together.

        Parameters
        ----------
        points : number, str or iterable of them
            Up to 10,000. Text such as "1/3" is exact, and a float is taken as it prints.
        digits : int
            Each interval is at most 10^−digits wide. Far out in a tail it reaches to 0 or 1.

        Returns
        -------
        Density or list of Density
            One for one point, and a list for an iterable.
        """
        return self._densities(-1, points, digits)

    @overload
    def sf(self, points: Margin, digits: int = ...) -> Density: ...  # type: ignore[overload-overlap]
    @overload
    def sf(self, points: Iterable[Margin], digits: int = ...) -> list[Density]: ...
    def sf(self, points: Any, digits: int = 12) -> Density | list[Density]:
        """The same for Y > t. This is the survival function, 1 − `cdf`, and `race --weights`.

        Parameters
        ----------
        points, digits
            As for `cdf`.

        Returns
        -------
        Density or list of Density
        """
        return self._densities(1, points, digits)

    def pdf(self, points: Any) -> Any:
        """The probability density of Y, in floating point. It is not proven.

        Parameters
        ----------
        points : number or array_like
            Finite numbers, in any shape.

        Returns
        -------
        float or ndarray
            In that shape. The error is below about 10^−7 of the greatest value.
        """
        values = self._law.pdf(limits.real_array("a point", points))
        return values if values.ndim else float(values)

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """Draw the `pdf` beside that of a normal variable with the same mean and variance.

        Parameters
        ----------
        axes : matplotlib.axes.Axes, optional
            Where to draw; by default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            Its `figure` can be saved.
        """
        from .plots.distributions import beside_normal  # matplotlib is slow to import

        mean, deviation = float(self.mean), self.variance**0.5
        t = mean + deviation * np.linspace(-4, 4, 401)
        axes = beside_normal(axes, t, self.pdf(t), mean, deviation)
        counting = self._law.race.partition(";")[0]
        axes.set(xlabel=self._law.formula, title=f"The race for {counting} mod {self.modulus}")
        return axes

    def _densities(self, sign: int, points: object, digits: int) -> Density | list[Density]:
        many = limits.many_points(points)
        found = self._law.densities(sign, [points] if many is None else many, digits)
        return found[0] if many is None else found

    def __repr__(self) -> str:
        moments = f"mean {self.mean}, variance {self.variance:.6g}"
        return f"<the distribution of {self._law.formula} ({self._law.race}): {moments}>"


def distribution(
    q: int, weights: limits.Weights, counting: str = "pi", integrated: bool = False
) -> Distribution:
    """The limiting distribution of the error term of one class, or of a combination of classes.

    For π the error term is E(x; q, a) = (φ(q)·π(x; q, a) − π(x))·log x/√x. For θ and ψ it has no
    log x. The distribution function is proven under GRH and LI. The error terms of all the classes
    add up to 0 in the limit, so weights that are the same for every class are refused.

    Parameters
    ----------
    q : int
        The modulus.
    weights : int, mapping or str
        A class; or a rational weight for each of some classes, as {2: 5, 6: 1, 1: -6} or as
        "2:5,6:1,1:-6". Write a third as "1/3" or as a `Fraction`. The weights of a class that is
        named twice are added.
    counting : {"pi", "theta", "psi"}
        What is counted. Only the last has the mean 0 for every class.
    integrated : bool
        Take the integrated race, in which each count is replaced by its integral from 0 to x, and
        √x by x^(3/2). It is bounded, and beyond its bound the answers are exact under GRH alone.
        Past the modulus 200, a point far out in a tail gets an interval instead.

    Returns
    -------
    Distribution

    Examples
    --------
    >>> one = distribution(11, 1)
    >>> one.mean, round(one.variance, 5), round(one.pdf(0), 5)
    (Fraction(-1, 1), 4.21479, 0.17075)
    >>> one.cdf([-1, 0], digits=8)
    [δ(π; 11; E(1) ≤ -1) = 1/2 exactly, δ(π; 11; E(1) ≤ 0) = 0.68361564 ± 1e-8]
    >>> distribution(8, "3:1,5:-1/2,1:-1/2").sf(0, digits=6)
    δ(π; 8; E(3) − 1/2·E(5) − 1/2·E(1) > 0) = 0.967886 ± 1e-6
    """
    weighting = limits.weighting(integrated)
    q, counting = limits.race_modulus(q, weighting), limits.counting(counting)
    by_class = limits.weights(q, weights)
    law = law_of(q, by_class, counting, weighting)
    return Distribution(q, by_class, counting, integrated, law.mean, law)
