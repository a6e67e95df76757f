"""A proven interval, with the evidence behind it."""

import math
from dataclasses import dataclass, field
from decimal import MAX_PREC, Decimal, localcontext
from fractions import Fraction
from typing import Any

from flint import arb

from ..balls import fraction
from ..inputs.numerals import decimal_context
from ..intervals import Enclosed, Ends

GUARD_DIGITS = 2


@dataclass(frozen=True, repr=False)
class Density(Enclosed):
    """An interval that is proven to hold a logarithmic density, under GRH and LI.

    The logarithmic density of a set of x is the share of the log x axis that it covers, in the
    limit. `float(density)` is the midpoint, and ``number in density`` tests a number, or the text
    of one, against the interval. Arithmetic, as in ``1 - density``, gives an `Interval`. A
    comparison is proven too, or else it raises `InputError`; densities that are the same by one of
    the engine's symmetries compare as equal numbers do.

    Attributes
    ----------
    name : str
        What was asked.
    lower, upper : Decimal
        The ends, rounded outward. They are at most 10^−digits apart.
    digits : int
        The decimal places that were asked for.
    exact : Fraction or None
        The answer, if symmetry or the bound on the integrated race decides it.
    budget : dict of str to float
        A bound for each error, by the name that it has on its engine's page of docs/proofs.md.
    for_all_large_x : bool
        Whether `exact` is 1 or 0 because the event holds, or fails, for every large x. That needs
        GRH alone. For two sides, `crossings` with ``to="inf"`` says how large.

    Examples
    --------
    >>> import primerace
    >>> delta = primerace.density(11, -1, digits=10)
    >>> "0.185611773398086" in delta, delta < 1 / 4, max(delta.budget.values()) < 1e-10
    (True, True, True)
    """

    name: str
    lower: Decimal
    upper: Decimal
    digits: int
    exact: Fraction | None = None
    budget: dict[str, float] = field(default_factory=dict)
    _plan: Any = field(default=None, compare=False)  # of the engine that proved it
    for_all_large_x: bool = False
    _event: Any = field(default=None, compare=False, kw_only=True)  # as it was put to that engine

    @property
    def value(self) -> Decimal:
        """The midpoint to `digits` places: within 10^−digits of the truth, if not its rounding."""
        middle = (Fraction(self.lower) + Fraction(self.upper)) / 2
        return _decimal(round(middle * 10**self.digits), self.digits)

    @property
    def parameters(self) -> dict[str, Any]:
        """What the planner chose, for information. Its keys may change."""
        return self._plan.summary() if self._plan else {}

    @property
    def status(self) -> str:
        """What is proven and under which hypotheses, in words."""
        if not self.for_all_large_x:
            return "proven under GRH and LI"
        return f"it {'holds' if self.exact else 'fails'} for every large x; proven under GRH alone"

    def _ends(self) -> Ends:
        return super()._ends() if self.exact is None else (self.exact, self.exact)

    def _is_same_number(self, other: object) -> bool:
        has_our_event = self._event is not None and getattr(other, "_event", None) == self._event
        return other is self or has_our_event

    def __format__(self, spec: str) -> str:
        with localcontext(decimal_context(MAX_PREC)):
            return format(self.value, spec) if spec else repr(self)

    def __repr__(self) -> str:
        if self.exact is not None:
            return f"{self.name} = {self.exact} exactly"
        return f"{self.name} = {self.value:f} ± 1e-{self.digits}"

    def _repr_markdown_(self) -> str:
        lines = [f"**{self!r}**, {self.status}"]
        if self.budget:
            lines += ["", "| error | at most |", "|:--|--:|"]
            lines += [f"| {name} | {_power_of_ten(bound)} |" for name, bound in self.budget.items()]
        return "\n".join(lines)

    def as_json(self) -> dict[str, Any]:
        """What a command prints with ``--json``. Decimals are text, so that no digit is lost.

        Returns
        -------
        dict
        """
        return {
            "value": f"{self.value:f}",
            "lower": f"{self.lower:f}",
            "upper": f"{self.upper:f}",
            "exact": None if self.exact is None else str(self.exact),
            "for_all_large_x": self.for_all_large_x,
            "budget": self.budget,
            "parameters": self.parameters,
        }


@dataclass(frozen=True)
class Enclosure:
    """The probability lies within the sum of the `errors` of `centre`. All are exact rationals."""

    centre: Fraction
    errors: dict[str, Fraction]
    plan: Any  # of any engine; its `summary()` is for a reader

    @property
    def ends(self) -> tuple[Fraction, Fraction]:
        radius = sum(self.errors.values())
        return max(self.centre - radius, Fraction(0)), min(self.centre + radius, Fraction(1))

    @property
    def budget(self) -> dict[str, float]:
        return {name: math.nextafter(float(e), math.inf) for name, e in self.errors.items()}

    def density(self, name: str, digits: int, event: object = None) -> Density:
        ends = round_outward(*self.ends, digits)
        return Density(name, *ends, digits, None, self.budget, self.plan, _event=event)


def interval(centre: arb, errors: dict[str, arb], plan: Any) -> Enclosure:
    """The midpoint of a ball and bounds for its errors, as rationals; [0, 1] if any is useless."""
    bounds = {name: error.abs_upper() for name, error in errors.items()}
    if not (centre.is_finite() and all(bound < 1 for bound in bounds.values())):
        return Enclosure(Fraction(1, 2), dict.fromkeys(errors, Fraction(1)), plan)
    return Enclosure(fraction(centre.mid()), {k: fraction(b) for k, b in bounds.items()}, plan)


def round_outward(lower: Fraction, upper: Fraction, digits: int) -> tuple[Decimal, Decimal]:
    places = digits + GUARD_DIGITS
    return (
        _decimal(math.floor(lower * 10**places), places),
        _decimal(math.ceil(upper * 10**places), places),
    )


def _decimal(scaled: int, places: int) -> Decimal:
    return Decimal(f"{scaled}e-{places}")  # exact, whatever the decimal context


def _power_of_ten(bound: float) -> str:
    return f"1e{math.ceil(math.log10(bound))}" if bound else "0"
