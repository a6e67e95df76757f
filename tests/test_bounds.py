"""Each inequality of docs/proofs/, against the error that it bounds."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
from flint import acb, arb, arb_poly, arb_series
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import i0, j0

from marks import slow
from primerace import CheckFailed, InputError, character
from primerace.balls import precision
from primerace.certified.bessel.peaks import Peaks, cells_per_unit
from primerace.certified.bessel.products import Products
from primerace.certified.bessel.remainders import moment_generating_bound, remainder_bound
from primerace.certified.bessel.tables import tabulate
from primerace.certified.bessel.waves import families_of
from primerace.certified.densities import quadrant_question
from primerace.certified.factors import expand
from primerace.certified.forms import Combination, NonresiduesMinusResidues, PrimesMinusLi
from primerace.certified.orthant import sectors
from primerace.certified.orthant.bounds import ring_weight_bound
from primerace.certified.orthant.certifying import certify
from primerace.certified.orthant.enclosing import enclose
from primerace.certified.orthant.lattice import Lattice
from primerace.certified.orthant.plan import Cut, Plan
from primerace.certified.orthant.planner import Targets, choose_plans
from primerace.certified.races import race_question
from primerace.certified.rounding import doubles
from primerace.certified.rounding.logarithms import exp_above, log_above, log_below
from primerace.characters import pairs
from primerace.lfunctions import theta
from primerace.lfunctions.hurwitz import taylor_series
from primerace.lzeros.table import amplitudes
from primerace.paper.product import b1, bessel_product

EVENTS = {
    "quadrant": quadrant_question(11, 10, 1, "++")[1],
    "two-way": race_question(13, (2, 1), "pi")[1],
    "one factor": race_question(4, (3, 1), "pi")[1],
    "three-way": race_question(21, (2, 4, 5), "pi")[1],
    "four-way": race_question(13, (2, 1, 5, 3), "pi")[1],
    "five-way": race_question(23, (5, 1, 7, 2, 3), "pi")[1],
    "teams and a margin": race_question(13, ((2, 3), (1, 5, 7)), "pi", "0.3")[1],
    "theta series": (NonresiduesMinusResidues(43, True),),
    "zeta": (PrimesMinusLi(Fraction(-7, 10)),),
}
IN_BALLS = [kind for kind in EVENTS if kind != "five-way"]  # that one would take a minute
FINE = Targets(11, 11, 11, 12)  # in doubles


@cache
def planned(kind, targets=FINE):
    (plan,), products = choose_plans([EVENTS[kind]], targets)
    return plan, products


@cache
def truth(kind):
    return enclose(EVENTS[kind], *planned(kind))


def with_radii(plan, change, **others):
    cuts = (replace(cut, radii=change(cut.radii).astype(int) | 1, **others) for cut in plan.cuts)
    return replace(plan, cuts=tuple(cuts))


def coarse(kind, error):
    """A plan that is poor in one respect only."""
    plan, products = planned(kind)
    if error == "range":
        return enclose(EVENTS[kind], with_radii(plan, lambda radii: 0.55 * radii), products)
    if error == "discretization":
        return enclose(EVENTS[kind], *planned(kind, replace(FINE, discretization=3)))
    name, stride = {"series": ("terms", 1 + plan.terms // 25), "rounding": ("lattice_bits", 3)}[
        error
    ]
    plan = replace(plan, lattice_bits=None if error == "series" else 32 + 2 * plan.terms)
    while (result := enclose(EVENTS[kind], plan, products)).errors[error] < 1e-6:
        plan = replace(plan, **{name: getattr(plan, name) - stride})
    return result


def others(result, error):
    return sum(result.errors.values()) - result.errors[error]


CASES = [
    slow(*case) if "five-way" in case or case == ("four-way", "series") else case
    for case in itertools.product(EVENTS, ["discretization", "range", "series"])
]
CASES += [(kind, "rounding") for kind in ("quadrant", "one factor", "three-way", "zeta")]


@pytest.mark.parametrize(("kind", "error"), CASES)
def test_one_coarse_parameter_gives_a_wide_interval_that_holds_the_truth(kind, error):
    result = coarse(kind, error)
    assert 1000 * others(result, error) < result.errors[error] < Fraction(1, 2)
    assert abs(result.centre - truth(kind).centre) < result.errors[error]


@pytest.mark.parametrize(
    ("error", "kind"),
    [
        ("discretization", "quadrant"),
        slow("discretization", "five-way"),
        ("range", "two-way"),
        ("range", "four-way"),
        ("series", "one factor"),
    ],
)
def test_the_coarse_errors_are_real(kind, error):
    """Without the bound for this error the interval would miss, so the test above can fail."""
    result = coarse(kind, error)
    assert abs(result.centre - truth(kind).centre) > others(result, error)


@pytest.mark.parametrize("kind", IN_BALLS)
def test_doubles_and_balls_give_the_same_sum(kind):
    plan, products = planned(kind)
    plan = with_radii(plan, lambda radii: np.minimum(radii, 15))
    fast, balls = (
        enclose(EVENTS[kind], replace(plan, lattice_bits=b), products) for b in (None, 300)
    )
    allowed = sum(each.errors[name] for each in (fast, balls) for name in ("series", "rounding"))
    assert 0 < abs(fast.centre - balls.centre) < allowed < 1e-10


def test_a_short_series_in_balls():
    plan, products = planned("one factor")
    result = enclose(
        EVENTS["one factor"], replace(plan, terms=plan.terms - 12, lattice_bits=300), products
    )
    actual = abs(result.centre - truth("one factor").centre)
    assert others(result, "series") < actual < result.errors["series"] < 0.1


@pytest.mark.parametrize("kind", ["quadrant", "one factor", "four-way"])
def test_peaks_give_a_closer_bound_for_a_short_range(kind, monkeypatch):
    plan, products = planned(kind)
    short, plain = with_radii(plan, lambda radii: 0.55 * radii), coarse(kind, "range")
    monkeypatch.setattr(
        products, "peaks", Peaks(products.families, 90 if kind == "one factor" else 20)
    )
    result = enclose(EVENTS[kind], short, products)
    actual = abs(result.centre - truth(kind).centre)
    assert others(result, "range") < actual < result.errors["range"] < plain.errors["range"] / 3


@given(
    kind=st.sampled_from([kind for kind in IN_BALLS if kind != "four-way"]),
    terms=st.floats(0.02, 1),
    window=st.floats(0.05, 1.3),
    tilt=st.floats(0, 2),
    radius=st.floats(0, 1.1),
    bits=st.none() | st.integers(8, 120),
)
def test_no_plan_gives_a_wrong_interval(kind, terms, window, tilt, radius, bits):
    plan, products = planned(kind)
    plan = replace(
        with_radii(plan, lambda radii: radius * window * radii),
        terms=max(1, round(terms**0.2 * plan.terms)),
        windows=tuple(window * w for w in plan.windows),
        tilts=tuple(tilt * t for t in plan.tilts),
        lattice_bits=bits,
    )
    lower, upper = enclose(EVENTS[kind], plan, products).ends
    assert lower <= truth(kind).centre <= upper


@pytest.mark.parametrize("narrow", [np.float32, np.float16])
def test_narrow_numbers_in_a_plan_are_widened(narrow):
    plan, products = planned("two-way")
    windows, tilts = (tuple(map(narrow, each)) for each in (plan.windows, plan.tilts))
    cuts = tuple(replace(cut, radii=cut.radii.astype(np.uint8)) for cut in plan.cuts)
    plan = replace(plan, windows=windows, tilts=tilts, cuts=cuts)
    lower, upper = enclose(EVENTS["two-way"], plan, products).ends
    assert lower <= truth("two-way").centre <= upper < lower + 1e-10


@pytest.mark.parametrize("bits", [None, 100])
@pytest.mark.parametrize("kind", ["quadrant", "one factor", "four-way"])
def test_a_radius_beyond_the_series_gives_the_whole_interval(kind, bits):
    plan, products = planned(kind)
    plan = replace(with_radii(plan, lambda radii: 0 * radii + 2001), lattice_bits=bits)
    assert enclose(EVENTS[kind], plan, products).ends == (0, 1)


def test_a_table_beyond_the_series_has_an_infinite_error():
    _, products = planned("one factor")
    table = tabulate(*products.factors.values(), products.terms, 2000, products.bits)
    assert table.error == table.error_in_cells == math.inf


@pytest.mark.parametrize("window", [0, -1, 1e-300, 1e300, math.inf, math.nan])
def test_a_window_that_could_overflow_is_refused(window):
    plan, products = planned("one factor")
    with pytest.raises(CheckFailed, match="windows"):
        enclose(EVENTS["one factor"], replace(plan, windows=(window,)), products)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"windows": ()}, "a window and a tilt"),
        ({"cuts": ()}, "a cut for each"),
        ({"lattice_bits": 1}, "2 bits"),
        ({"tilts": (math.nan,)}, "tilts"),
        ({"cuts": (Cut(3, [9], [9]),)}, "power of 2"),
        ({"cuts": (Cut(2, [9, 9], [9, 9]),)}, "each sector"),
        ({"cuts": (Cut(2, [8], [9]),)}, "odd"),
        ({"cuts": (Cut(2, [-1], [9]),)}, "positive"),
    ],
)
def test_a_malformed_plan_is_refused(change, cause):
    plan, products = planned("one factor")
    with pytest.raises(CheckFailed, match=cause):
        enclose(EVENTS["one factor"], replace(plan, **change), products)


def test_underflow_and_the_length_of_a_sum_are_allowed_for():
    assert doubles.norm_above(np.full(4, 1e-170, complex)) >= 2e-170  # the squares come out as 0
    assert doubles.sum_above(1, 10**12) < 1.002 and doubles.sum_above(1, 10**12 + 1) == math.inf
    for error, is_finite in ((0.49, True), (0.51, False)):
        assert np.isfinite(doubles.product_with_bound([(np.ones(1), error)] * 2)[1][0]) == is_finite


@pytest.mark.parametrize("amplitude", [1e-3, 0.3, 1, 2, math.nextafter(2, 3), 3.99])
def test_a_cell_of_the_peaks_is_narrow_enough(amplitude):
    cells = cells_per_unit(amplitude)
    assert cells.bit_count() == 1 and cells // 2 < 128 * Fraction(amplitude) <= cells


def test_a_constant_form_gets_no_narrow_interval():
    everything = Combination(7, tuple((a, 1) for a in range(1, 7)))  # the error terms sum to 0
    plan = Plan(8, 200, 64, (1.0,), (50.0,), ())
    assert enclose((everything,), plan, Products(families_of(7), 8)).ends == (0, 1)


F, MINUS_F, G = (Combination(11, (weight,)) for weight in ((1, 1), (1, -1), (2, 1)))


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        ((F, F, MINUS_F), "linearly dependent"),
        ((F, G, Combination(11, ((1, 1), (2, 1)))), "linearly dependent"),
        ((Combination(7, tuple((a, 1) for a in range(1, 7))),), "constant"),
        (
            tuple(Combination(11, ((1, w), (2, w), (7, w))) for w in (10**9, 10**9 - 1)),
            "linearly dep",
        ),
        ((Combination(7, tuple((a, 10**9) for a in range(1, 7))),), "constant"),
        ((F, Combination(11, ((1, 10**9), (2, 1)))), "nearly dependent"),
        ((PrimesMinusLi(0), PrimesMinusLi(1)), "linearly dependent"),
        ((), "not 0"),
        ((F,) * 5, "not 5"),
        ((F, Combination(5, ((1, 1),))), "same modulus"),
    ],
)
def test_the_engine_refuses_what_it_cannot_prove(event, cause):
    with pytest.raises(InputError, match=cause):
        certify([event], 6)


def test_a_ready_made_plan_does_not_get_round_the_refusal():
    plan, products = planned("quadrant")
    cuts = tuple(Cut(16, *[np.full(32, 21)] * 2) for _ in range(3))
    plan = replace(plan, windows=plan.windows[:1] * 3, tilts=plan.tilts[:1] * 3, cuts=cuts)
    assert enclose((F, F, MINUS_F), plan, products).ends == (0, 1)


def test_a_plan_that_breaks_a_hypothesis_is_refused(monkeypatch):
    plan, products = planned("one factor")
    with pytest.raises(CheckFailed, match="terms"):
        enclose(EVENTS["one factor"], replace(plan, terms=-1), products)
    monkeypatch.setattr(products, "peaks", Peaks(families_of(11)[:1], 5))
    with pytest.raises(CheckFailed, match="do not belong"):
        enclose(EVENTS["one factor"], plan, products)


def test_weights_are_whole_numbers_that_cannot_overflow():
    small = Combination(5, ((1, np.int8(100)), (4, np.int8(100))))
    assert small.coefficient(character("5.4")) == 200
    with pytest.raises(InputError, match="whole number"):
        Combination(11, ((1, 0.1),))
    with pytest.raises(InputError, match="mean of a form"):
        PrimesMinusLi(np.float32(0.1))


@pytest.mark.parametrize(
    ("kind", "slices"), [("two-way", 16), ("three-way", 16), ("four-way", 4), slow("five-way", 2)]
)
def test_the_sectors_hold_each_pair_of_opposite_points_once_and_bound_them(kind, slices):
    lattice = Lattice(EVENTS[kind], planned(kind)[0].windows)
    d, (least, greatest) = lattice.dimension, lattice.argument_bound(slices)
    found = np.vstack([*sectors.points(d, slices, np.full(len(least), 13))]).tolist()
    assert sorted(found + (-np.array(found)).tolist()) == list(
        map(list, itertools.product(range(-11, 12, 2), repeat=d))
    )
    for r in (1, 3, 11, 17):
        points, sector = sectors._ring(d, slices, r)
        z = np.abs(points @ lattice.steps)
        assert np.all((r * least[sector] <= z) & (z <= r * greatest[sector]))
        weights = np.bincount(sector, 1 / np.abs(points.prod(axis=1)), len(least))
        assert np.all(weights <= ring_weight_bound(d, slices, np.full(len(least), r)))


def test_logarithms_and_exponentials_fall_on_the_right_side():
    rng = np.random.default_rng(0)
    mantissas, powers = rng.uniform(0.01, 9, 300), rng.integers(-(10**5), 10**5, 300)
    with mpmath.workdps(40):
        true = np.array(
            [mpmath.log(mpmath.ldexp(m, int(p))) for m, p in zip(mantissas, powers, strict=True)]
        )
    assert np.all((log_below(mantissas, powers) < true) & (true < log_above(mantissas, powers)))
    x = np.concatenate([rng.uniform(-600, 600, 300), np.log(2) * np.arange(-50, 50)])
    assert np.all((np.exp(x) < exp_above(x)) & (exp_above(x) < 1.07 * np.exp(x)))
    assert exp_above(np.array([-1e4, 1e4, np.nan])).tolist() == [pytest.approx(0), np.inf, np.inf]


def test_the_profile_and_the_peaks_against_the_zeros(zeros11):
    products, z = Products(families_of(11), 60), np.linspace(0.001, 30, 3000)
    peaks, grid = Peaks(products.families, 20), np.outer(z, np.ones(5))
    (decay, eta), growth = products.grid.decay_bound(grid**2), products.grid.growth_bound(grid**2)
    closer = peaks.decay_bound(grid, products.grid)
    for k, chi in enumerate(pairs(11)):
        alphas, rest = amplitudes(zeros11.of_pair(chi)), b1(zeros11, chi) * z * z
        size = np.abs(bessel_product(alphas, z)) * np.exp(rest)
        from_here_on = np.maximum.accumulate(size[::-1])[::-1]
        assert np.all(from_here_on <= np.exp(-closer[:, k]) * (1 + 1e-9))
        assert np.all(size[1::2] <= np.exp(-decay[:1500, k]) * 1.99 ** -eta[:1500, k] * (1 + 1e-9))
        assert closer[1200, k] > decay[1200, k] + 3
        for i in (10, 200, 400):
            log_m = np.log(i0(alphas * z[i])).sum() - rest[i]
            assert log_m < growth[i, k] < 1.14 * log_m + 1e-3


@pytest.mark.parametrize("label", ["17.16", "163.162", "24.5"])
@pytest.mark.parametrize("bits", [12, 300])
def test_the_theta_series_holds_the_hurwitz_series(label, bits):
    chi = character(label)
    with precision(500, 12):
        s = (arb_series([1, 1]) + chi.parity) / 2
        l_series = arb_series([c.real for c in taylor_series([chi], acb(1), 12)[chi].coeffs()])
        true = (s * (chi.conductor / arb.pi()).log() + s.lgamma()).exp() * l_series
    with precision(bits + 20, 12):
        found = theta.completed_series(chi, 12)
    assert all(
        found[k].contains(true[k]) and found[k].rad() < 2.0 ** (12 - bits) for k in range(12)
    )


def test_the_bounds_of_the_theta_series_cover_a_coarse_rule():
    chi, f = character("17.16"), 17
    with precision(80, 2):
        true = float(theta.completed_series(chi, 2)[0])
    for period, cutoff in ((12, 60), (60, 8)):
        u = 4 * math.pi / period * np.arange(-200, 201)[:, None]
        n = np.arange(1, 60)
        v = math.pi * n**2 * np.exp(np.abs(u)) / f
        terms = np.where(
            v <= cutoff, chi.values()[n % f].real * np.exp(-v + np.abs(u) / 4 + u / 4), 0
        )
        error = abs(4 * math.pi / period * terms.sum() - true)
        assert 1e-9 < error < theta.aliasing_bound(f, period) + theta.truncation_bound(f, cutoff)


def test_the_envelope_of_j0():
    x = np.linspace(0, 300, 300_001)
    assert np.all(j0(x) ** 8 * (1 + 2 * x**2 + 2 * x**4) <= 1 + 1e-15)


@pytest.mark.parametrize("label", ["11.7", "11.10"])
@pytest.mark.parametrize(("z", "terms"), [(0.5, 3), (2, 12), (4, 30)])
def test_one_factor_against_the_zeros(zeros11, label, z, terms):
    chi = character(label)
    factor = expand([chi], 40, 700)[chi]
    alphas, rest = amplitudes(zeros11.of_pair(chi)), b1(zeros11, chi) * z * z
    f, m = np.prod(j0(alphas * z)) * np.exp(rest), np.prod(i0(alphas * z)) * np.exp(-rest)
    with precision(200):
        w = arb(z * z)
        tau = float(remainder_bound(factor, terms, w))
        assert tau < 0.1 and abs(float(factor.bessel_polynomial(terms)(w)) - f) < tau + 1e-11
        assert (
            m * (1 - 1e-9)
            < float(moment_generating_bound(factor, terms, w))
            < m + 2 * tau + 1e-8 * m
        )
        assert abs(f) <= float(arb_poly(factor.envelope)(w)) ** (-1 / 8) < 1
        assert not remainder_bound(factor, 2, arb(1000)).is_finite()
