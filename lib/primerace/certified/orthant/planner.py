"""Choose the parameters, by searching for the least that the bounds allow.

Nothing here is part of a proof: the engine bounds every error afresh for the plan it is given.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...inputs import limits
from ...runtime.errors import InputError
from ...runtime.progress import track
from ..bessel.forecast import TERMS_ABOVE_LOW_ZEROS, forecast, low_zeros_for
from ..bessel.grid_bounds import GridBounds
from ..bessel.peaks import REACH_PER_HEIGHT, Peaks
from ..bessel.products import Products, Series, grow_series
from ..bessel.tables import CELLS_PER_UNIT
from ..chernoff import log_generating_bound
from ..forms import Event, Form, are_independent, coefficients_in_doubles
from .bounds import range_bound, reach_bound, shell_bound
from .costs import announce_series, series_needed
from .lattice import Lattice
from .plan import Cut, Plan, subsets

FIRST_TERMS = 16
MANY_FAMILIES, LONGEST_INTEGRATED_SERIES = 8, 160  # enclosing their zeros would cost more
LEAST_ANGLE = 1e-4  # between a form and the span of the others; the radii grow as its inverse
ERROR_OF_A_TABLE = 4e-15
WORTH_PEAKS = 6e7  # in classes × terms³, about a second of Hurwitz series


@dataclass(frozen=True)
class Targets:
    """How small each error should be, in decimal digits."""

    discretization: float
    range: float
    series: float
    rounding: float


def choose_plans(events: Sequence[Event], targets: Targets) -> tuple[list[Plan], Products]:
    """A plan for each event, and the products they share. The series grow until they suffice."""
    for event in events:
        _refuse_dependent(event)
    growth = _Growth(events, targets)
    products = grow_series(growth.first(), growth.still_wanted)
    return growth.search.plans(products), products


class _Growth:
    """Says how long the series must be, and keeps the search that found them long enough."""

    def __init__(self, events: Sequence[Event], targets: Targets) -> None:
        self._events, self._targets, self._form = events, targets, events[0][0]
        self._peaks: Peaks | None = None
        self._has_announced = False
        self.search: _Search

    def first(self) -> Series:
        terms = _first_guess(len(self._form.support), self._targets.range)
        if self._form.weighting.is_bounded:  # few zeros matter, so a short series will do
            terms = 4 * math.ceil(
                self._targets.range * (0.5 if len(self._form.support) > 50 else 0.9)
            )
        self._has_announced = announce_series(self._form, terms)
        return self._series(terms)

    def still_wanted(self, products: Products) -> Series | None:
        products.peaks = self._peaks
        self.search = _Search(self._events, self._targets, products.grid, self._peaks)
        if self.search.finish():
            return None
        if self._form.weighting.is_bounded:
            return self._with_more_low_zeros(products)
        wanted = max(
            round(1.02 * self._terms_by_forecast(products)) + 1, round(1.08 * products.terms)
        )
        self._has_announced = self._has_announced or announce_series(self._form, wanted)
        # A long guess is checked on the way.
        terms = wanted if wanted <= 5 * products.terms else wanted // 4
        return self._series(terms + -terms % 4)  # so that similar questions share their series

    def _with_more_low_zeros(self, products: Products) -> Series:
        """These products fall so slowly that one series serves only if there are many of them."""
        reach = self.search.whole_reach()
        if not products.low and len(products.families) >= MANY_FAMILIES:
            sizes = np.sqrt(2 * products.grid.variances) * reach
            terms = max(
                4 * math.ceil((1.7 * sizes.max() + 2 * self._targets.series) / 4),
                products.terms + 16,
            )
            if terms <= LONGEST_INTEGRATED_SERIES:
                return self._series(terms)
        error = 10 ** -(self._targets.series + 2) / len(reach)
        low = low_zeros_for(products, dict(zip(products.families, reach, strict=True)), error)
        return self._series(TERMS_ABOVE_LOW_ZEROS)._replace(low=low)

    def _series(self, terms: int) -> Series:
        return Series(
            self._form.support, terms, round(3.33 * self._targets.rounding) + 2 * terms + 48
        )

    def _terms_by_forecast(self, products: Products) -> int:
        """This also brings in the peaks, if the series would be so long that they pay."""
        events, targets = self._events, self._targets
        guess = _look_ahead(events, targets, products, self._peaks)
        if self._peaks is None and _peaks_pay(self._form, guess):
            # They must reach to where the envelope of the shorter series can take over.
            reach = _look_ahead(events, targets, products, None, guess.terms // 2).reach.max()
            self._peaks = Peaks(products.families, math.ceil(1.05 * reach / REACH_PER_HEIGHT))
            guess = _look_ahead(events, targets, products, self._peaks)
        return guess.terms


def _first_guess(pairs: int, digits: float) -> int:
    """A fit to the terms that many pairs need. For few pairs, a short series to forecast from."""
    terms = 4 * math.ceil((1.1 + 25 / pairs**0.75) * digits / 4)
    return terms if FIRST_TERMS < terms <= 3 * FIRST_TERMS else FIRST_TERMS


def _refuse_dependent(event: Event) -> None:
    """If some combination of the forms is constant, φ does not decay and no plan will do."""
    if not are_independent(event):
        raise InputError(
            "these forms are linearly dependent: one is constant, or is proportional to a "
            "combination of the others"
        )
    rows = np.array([coefficients_in_doubles(form)[0].view(float) for form in event])
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    if not lengths.all() or np.linalg.svd(rows / lengths, compute_uv=False).min() < LEAST_ANGLE:
        raise InputError("these forms are so nearly dependent that no lattice is large enough")


def _look_ahead(
    events: Sequence[Event],
    targets: Targets,
    products: Products,
    peaks: Peaks | None,
    envelope_terms: int | None = None,
) -> "_Search":
    """The search as it would go with longer series, which also give a closer envelope."""
    longest = max(4 * products.terms, round(30 * targets.range))
    grid = forecast(products.families, products.grid, longest, envelope_terms or longest)
    search = _Search([*events[:: 1 + len(events) // 8], events[-1]], targets, grid, peaks)
    search.finish()
    return search


def _peaks_pay(form: Form, guess: "_Search") -> bool:
    return (
        len(form.support) <= 64
        and max(each.chi.conductor for each in form.support) <= limits.MAX_ZERO_MODULUS
        and series_needed(form) * guess.terms**3 > WORTH_PEAKS
    )


class _Search:
    """Windows and cuts for some events, found once for each form and each set of forms."""

    def __init__(
        self, events: Sequence[Event], targets: Targets, grid: GridBounds, peaks: Peaks | None
    ) -> None:
        self._events, self._targets, self._grid, self._peaks = events, targets, grid, peaks
        self._windows: dict[Form, tuple[float, float]] = {}
        self._cuts: dict[Event, Cut] = {}
        self._last_radii: dict[int, np.ndarray] = {}
        self.reach = np.zeros(len(grid.variances))  # the largest z that each family meets
        self.terms = 1
        self._in_doubles = len(self.reach) * ERROR_OF_A_TABLE < 10**-targets.rounding

    def finish(self) -> bool:
        """Whether the series are long enough. It stops at the first sign that they are not."""
        available = self._grid.log_moments.shape[1] - 1
        for event in track(self._events, "planning"):
            for form in set(event) - set(self._windows):
                self._windows[form] = self._window(form)
            if not all(math.isfinite(self._windows[form][0]) for form in event):
                self.terms = 2 * available
                return False
            self._find_cuts(event)
            goal = -(self._targets.series + 1) * math.log(10) - math.log(len(self.reach))
            reach = self.reach + self._in_doubles * 1.5 / CELLS_PER_UNIT  # a table overshoots
            logs = self._grid.log_remainder_bound(np.arange(available + 1), reach)
            self.terms = int(np.flatnonzero(logs.max(axis=0) > goal)[-1]) + 1
            if self.terms > available:
                return False
        return True

    def whole_reach(self) -> np.ndarray:
        """The largest z of each family, over a sample of the events that `finish` did not reach."""
        for event in self._events[:: 1 + len(self._events) // 16]:
            for form in set(event) - set(self._windows):
                self._windows[form] = self._window(form)
            if all(math.isfinite(self._windows[form][0]) for form in event):
                self._find_cuts(event)
        return self.reach

    def _find_cuts(self, event: Event) -> None:
        for forms in (tuple(event[i] for i in subset) for subset in subsets(event)):
            if forms not in self._cuts:
                self._cuts[forms] = self._cut(forms)

    def plans(self, products: Products) -> list[Plan]:
        bits, terms = None, products.terms if products.low else self.terms
        if self._in_doubles:
            terms = products.terms  # they cost little in a table
            products.tables(terms, self.reach)  # once, for all the events
        else:
            logs = self._grid.log_remainder_bound(np.arange(self.terms), self.reach)
            cancellation = logs.max() / math.log(2) + 2 * math.log2(self.terms)
            bits = round(3.33 * self._targets.rounding + cancellation) + 20
        plans = []
        for event in self._events:
            windows, tilts = zip(*map(self._windows.__getitem__, event), strict=True)
            cuts = tuple(self._cuts[tuple(event[i] for i in each)] for each in subsets(event))
            plans.append(Plan(terms, products.bits, bits, windows, tilts, cuts))
        return plans

    def _window(self, form: Form) -> tuple[float, float]:
        """The narrowest window that Chernoff's bound allows, and the tilt that gives it."""
        exponent = math.log(2.2 * len(self._events[0])) + self._targets.discretization * math.log(
            10
        )
        variance = np.abs(coefficients_in_doubles(form)[0]) ** 2 @ self._grid.variances
        tilts = math.sqrt(2 * exponent / variance) * 2.0 ** np.arange(-2, 3.5, 0.25)
        windows = (log_generating_bound(form, self._grid, tilts) + exponent) / tilts
        best = np.argmin(windows)
        window = 1.002 * (abs(float(form.mean)) + windows[best])
        return float(f"{window:.4g}"), float(tilts[best])

    def _cut(self, forms: Event) -> Cut:
        lattice = Lattice(forms, tuple(self._windows[form][0] for form in forms))
        d, slices = lattice.dimension, self._slices(lattice.dimension)
        least, greatest = lattice.argument_bound(slices)
        allowed = 10**-self._targets.range / len(least) / (1 if self._peaks is None else 2)

        def is_enough(halves: np.ndarray) -> np.ndarray:
            return range_bound(d, slices, least, self._grid, 2 * halves + 1) < allowed

        radii = shells = 2 * _least(is_enough, self._last_radii.get(d, np.full(len(least), 8))) + 1
        self._last_radii[d] = shells // 2
        if self._peaks is not None and shells.max() < 10**4:
            bounds = shell_bound(d, slices, least, self._grid, self._peaks, shells.max())
            bounds[np.arange(1, shells.max(), 2)[:, None] >= shells] = 0
            too_large = np.cumsum(bounds[::-1], axis=0) > allowed
            radii = 2 * np.count_nonzero(too_large, axis=0) + 1
        self.reach = np.maximum(self.reach, reach_bound(greatest, radii))
        return Cut(slices, radii, shells)

    def _slices(self, dimension: int) -> int:
        """Narrow sectors fit the slow directions closely, but each costs a bound per family."""
        if dimension <= 2:
            return 64 if self._peaks else 16 if len(self.reach) < 20 else 8
        affordable = (s for s in (32, 16, 8) if s ** (dimension - 1) * len(self.reach) < 30_000)
        return next(affordable, 8 if len(self.reach) < 1000 else 4)


def _least(is_enough: Callable[[np.ndarray], np.ndarray], guess: np.ndarray) -> np.ndarray:
    """For each entry the least n ≥ 0 that is enough, by strides from a guess and then halving."""
    low, high = np.full(len(guess), -1), np.full(len(guess), 2**20)
    trial, stride = guess, 1
    while np.any(high - low > 1):
        enough = is_enough(trial)
        low, high = np.where(enough, low, trial), np.where(enough, trial, high)
        middle = (low + high + 1) // 2
        trial = np.where(
            enough, np.maximum(middle, high - stride), np.minimum(middle, low + stride)
        )
        stride *= 3
    return high
