"""The leader, the trailer and the clock against extremes.md and clock.md, term by term.

These go on from test_formulas.py, and keep to its rules. The products are a few waves, the tables
are made here with large errors, and the lowest zero is a round number.
"""

import functools
import math
from contextlib import nullcontext
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, product
from types import SimpleNamespace

import numpy as np
import pytest
from flint import arb
from scipy.sparse import csr_array
from scipy.special import j0

import transcriptions as common
import transcriptions_extremes as page
from primerace import character
from primerace.balls import plus_minus, precision
from primerace.certified import chernoff, clock_density, clock_phase
from primerace.certified.bessel.tables import InterpolationTable
from primerace.certified.bessel.waves import WaveFamily, families_of
from primerace.certified.extremes import (
    arcs,
    bounds,
    certifying,
    contraction,
    enclosing,
    far_rings,
    halves,
    shapes,
    spectra,
    store,
    tabulated,
    transforms,
)
from primerace.certified.extremes.arcs import Arc
from primerace.certified.extremes.contest import EVEN, ODD, Contest, representative
from primerace.certified.extremes.phases import Phases
from primerace.certified.extremes.plan import Plan, check_plan
from primerace.certified.extremes.shapes import Piece, Shape
from primerace.certified.result import Enclosure
from primerace.characters import characters, units
from primerace.inputs import limits
from primerace.lzeros import lowest
from primerace.runtime.errors import CheckFailed, InputError
from primerace.storage import read_checked, write_checked
from primerace.weightings import INTEGRATED, RAW
from test_formulas import (
    CHI3,
    DOWN,
    GAMMAS3,
    LOGS,
    LONG,
    SLACK,
    answering,
    assert_above,
    assert_holds,
    assert_near,
    exact,
    upper,
    values,
    waves_of,
)
from transcriptions import fsum, inf, mp, mpf, pi, sqrt

GAMMA = 1.25  # in place of the lowest ordinate of any character
ODD_ARC = Arc(character("7.5"), Fraction(1, 12), Fraction(1, 4))
EVEN_ARC = Arc(character("7.2"), Fraction(-1, 8), Fraction(1, 8))
CONTESTS = {
    "5, mirror": Contest(5, 2, 3, True),
    "5, apart": Contest(5, 1, 3, True, weighting=INTEGRATED),
    "7, mirror": Contest(7, 3, 4, True),
    "7, apart": Contest(7, 5, 1, True),
    "7, any trailer": Contest(7, 6, None, False),
    "7, odd arc": Contest(7, 3, None, True, INTEGRATED, ODD_ARC),
    "7, even arc": Contest(7, 2, 3, True, RAW, EVEN_ARC),
}
every_contest = pytest.mark.parametrize("contest", CONTESTS.values(), ids=CONTESTS)
MIRROR, APART, ANY = (CONTESTS[f"7, {name}"] for name in ("mirror", "apart", "any trailer"))
WITH_ARCS = [contest for contest in CONTESTS.values() if contest.arc]
KINDS = [MIRROR, APART, ANY]


@pytest.fixture(autouse=True)
def round_lowest_zero(monkeypatch):
    """The engine also keeps to one worker."""

    def ordinate(chi, bits):
        return GAMMA + plus_minus(arb(2) ** -bits)

    monkeypatch.setattr(arcs, "first_ordinate", ordinate)
    monkeypatch.setattr(clock_phase, "first_ordinate", ordinate)
    monkeypatch.setattr(contraction, "worker_count", lambda *_: 1)


def alpha_1(integrated):
    return (common.integrated_amplitude if integrated else common.amplitude)(GAMMA)


def means_of(contest):
    q = contest.modulus
    betas = {a: (1 - sum(b * b % q == a for b in range(q))) * contest.biased for a in units(q)}
    return {
        a: common.integrated_mean(b) if contest.weighting is INTEGRATED else b
        for a, b in betas.items()
    }


def halves_of(contest, E):
    """The S_j and the D_j."""
    pairs = [(mpf(E[a]), E[contest.modulus - a]) for a in contest.classes]
    return [(x + y) / 2 for x, y in pairs], [(x - y) / 2 for x, y in pairs]


def is_mirror(contest):
    return contest.trailer in (None, contest.modulus - contest.leader)


def shapes_of(contest):
    first = ["both"] if is_mirror(contest) else ["leader", "trailer"]
    free = len(units(contest.modulus)) // 2 - len(first)
    return first + ["square" if contest.trailer else "wedge"] * free


def plan_for(contest, **changes):
    """Its ranges cut every shape unevenly. At some frequencies η = ξ, so that a side is level."""
    h = len(contest.classes)
    t_ranges = ((0, 0), (-0.75, 1.25), (-1.25, 0.75), (-1, 1))[:h]
    d_ranges = (
        (0.25, 1.25),
        (-1.25, -0.25) if not is_mirror(contest) else (-0.5, 1),
        (-0.75, 1.25),
    )
    plan = Plan((0.25, 1.5), t_ranges, (*d_ranges, (-1, 1))[:h], (3.5, 7.0), (1, 2), arc_nodes=2)
    return replace(plan, **changes)


# Two halves, and the event


@every_contest
def test_the_coordinates(contest):
    q, mirror, means = contest.modulus, is_mirror(contest), means_of(contest)
    assert sorted(a for b in contest.classes for a in (b, q - b)) == list(units(q))
    assert contest.classes[0] == contest.leader and (
        mirror or contest.classes[1] == contest.trailer
    )
    centred = {a: sqrt(a + 1) for a in units(q)}
    S, D = halves_of(contest, {a: centred[a] + means[a] for a in centred})
    r, t = page.coordinates(S, D, mirror)
    forms = [contest.twice_r(), *map(contest.twice_t, range(len(t)))]
    forms += contest.twice_half(ODD) + contest.twice_half(EVEN)
    for form, y in zip(forms, [r, *t, *D, *(S_j - S[0] for S_j in S[1:])], strict=True):
        twice = exact(Fraction(form.mean)) + fsum(weight * centred[a] for a, weight in form.weights)
        assert_near(twice, 2 * y, 1e-35)
        assert (form.modulus, form.weighting) == (q, contest.weighting)


@every_contest
def test_only_the_pair_of_an_arc_loses_a_zero(contest):
    every = families_of(contest.modulus, contest.weighting)
    for family, whole in zip(contest.families, every, strict=True):
        loses = contest.arc and contest.arc.chi in (whole.chi, whole.chi.conjugate)
        assert family == (replace(whole, without_first_of=contest.arc.chi) if loses else whole)


def page_places(contest, plan, j, r, number=Fraction):
    ranges = (tuple(map(number, each[j])) for each in (plan.t_ranges, plan.d_ranges))
    return page.places(shapes_of(contest)[j], r, *ranges)


def assert_same_shape(corners, expected):
    """Corners may be repeated, and a polygon may start at any of them."""
    distinct = list(dict.fromkeys(corners or ()))
    start = distinct.index(expected[0]) if len(expected) > 2 else 0
    assert distinct[start:] + distinct[:start] == expected or (
        len(corners) == 8 and len(expected) == 2 and distinct[::-1] == expected
    )


OFF_CENTRE = {"t_ranges": ((0, 0), (0.5, 2), (-2, -0.25)), "r_range": (0, 1.75)}
OFF_CENTRE["d_ranges"] = ((-1, 0.75), (-2, 1), (0.5, 1))
LATE_SEGMENTS = {"d_ranges": ((0.75, 2), (-2, -0.5), (-1, 1))}
CUTS = [{}, OFF_CENTRE, LATE_SEGMENTS]


@pytest.mark.parametrize(("contest", "cut"), [*product([APART, ANY], CUTS[:2]), (APART, CUTS[2])])
def test_the_corners_of_each_shape(contest, cut):
    plan = plan_for(contest, **cut)
    for r, j in product([Fraction(3, 8), Fraction(9, 8), Fraction(21, 8)], range(3)):
        found, expected = shapes.corners(contest, plan, j, r), page_places(contest, plan, j, r)
        assert_same_shape(found, expected)
        assert not found or shapes.size_of(found) == page.size(shapes_of(contest)[j], expected)


def slice_size(contest, plan, r):
    pairs = enumerate(shapes_of(contest))
    return math.prod(page.size(name, page_places(contest, plan, j, r)) for j, name in pairs)


@functools.cache
def volume_of(contest, plan):
    """By Boole's rule, which is exact between multiples of 1/4."""
    low, high = (int(4 * r) for r in plan.r_range)
    terms = (
        weight * slice_size(contest, plan, Fraction(4 * quarter + i, 16)) / 360
        for quarter in range(low, high)
        for i, weight in enumerate([7, 32, 12, 32, 7])
    )
    return page.jacobian(is_mirror(contest)) * exact(sum(terms))


@pytest.mark.parametrize(
    ("contest", "cut"),
    [*product([APART], CUTS), (MIRROR, {}), (ANY, OFF_CENTRE), (CONTESTS["5, mirror"], {})],
)
def test_the_pieces_and_the_share_of_the_box(contest, cut):
    plan = plan_for(contest, **cut)
    found = shapes.pieces(contest, plan)
    assert [piece.end for piece in found] == [*(p.start for p in found[1:]), plan.r_range[1]]
    for piece in found:
        r = (2 * piece.start + piece.end) / 3
        for j, shape in enumerate(piece.shapes):
            moves = zip(shape.first, shape.last, strict=True)
            corners = [((2 * t + u) / 3, (2 * d + e) / 3) for (t, d), (u, e) in moves]
            assert_same_shape(corners, page_places(contest, plan, j, r))
    v = volume_of(contest, plan) / page.volume(len(contest.classes), *plan.periods[::-1])
    assert_holds(bounds.share_of_box(contest, plan, found), v, 1e-17)


@pytest.mark.parametrize(
    ("contest", "cut"),
    [
        (CONTESTS["5, mirror"], {"r_range": (0.25, 0.625)}),  # a side meets the range of D
        (CONTESTS["5, apart"], {"r_range": (0.125, 1)}),  # there are no places at first
        (CONTESTS["5, apart"], {"r_range": (0, 0.375)}),  # nor at half time
    ],
)
def test_a_piece_with_a_break_inside_is_rejected(monkeypatch, contest, cut):
    plan = plan_for(contest, **cut)
    answering(monkeypatch, shapes, "_possible_breaks", list(map(Fraction, plan.r_range)))
    with pytest.raises(CheckFailed, match="changes its course"):
        shapes.pieces(contest, plan)


@pytest.mark.parametrize("contest", KINDS)
def test_a_shape_is_folded_only_if_it_is_symmetric(contest):
    even = ((-1, 1),) * 3
    plans = [plan_for(contest, t_ranges=even), plan_for(contest, d_ranges=even)]
    for plan, parity, j in product(plans, (EVEN, ODD), (1, 2)):
        corners = page_places(contest, plan, j, Fraction(11, 8))
        mirrored = {(t, -d) if parity else (-t, d) for t, d in corners}
        assert shapes.is_symmetric(contest, plan, parity, j) == (mirrored == set(corners))


def waves_on(arc, share):
    theta = 2 * pi * exact(arc.start + share * arc.length)
    return {a: page.wave_at(1, theta, chi) for a, chi in enumerate(values(arc.chi)) if chi}


@pytest.mark.parametrize(("q", "label"), [(5, "5.3"), (7, "7.5")])
@pytest.mark.parametrize("biased", [True, False])
def test_a_representative_is_the_image_under_a_symmetry(q, label, biased):
    """It must carry the waves at the middle of an arc to those at the middle of its image."""
    arc = Arc(character(label), Fraction(3, 7), Fraction(6, 11))
    before = waves_on(arc, Fraction(1, 2))
    for leader, trailer in [(2, None), (q - 1, None), (2, 1), (3, 2), (q - 1, 3), (1, 3), (4, 1)]:
        contest = Contest(q, leader, trailer, biased, RAW, arc)
        found = representative(contest)
        after = waves_on(found.arc, Fraction(1, 2))
        assert found.arc.length == arc.length
        assert any(
            (found.leader, found.trailer) == (image[leader], image.get(trailer))[::sign]
            and all(abs(after[image[a]] - sign * before[a]) < 1e-30 for a in image)
            for image, sign in page.symmetries(q, means_of(contest), bool(trailer))
        )


@pytest.mark.parametrize(("biased", "orbits"), [(False, 5), (True, 8)])
def test_the_orbits_mod_11(biased, orbits):
    contests = (Contest(11, a, b, biased) for a in (1, 2) for b in units(11) if b != a)
    assert len(set(map(representative, contests))) == orbits


# The box


def names_of_forms(contest):
    """In the mirror, a later name takes the place of an equal form that (X1) does not use."""
    named = {contest.twice_s(1): "s_1"}
    for j in range(len(contest.classes)):
        named |= {contest.twice_d(j): ("D", j), contest.twice_t(j): ("t", j)}
    return named | {contest.twice_r(): "r"}


def ranges_of(contest, plan):
    ranges = {"r": plan.r_range}
    for j, shape in enumerate(shapes_of(contest)):
        if shape != "both":
            ranges["D", j] = plan.d_ranges[j]
        if shape in ("square", "wedge"):
            ranges["t", j] = plan.t_ranges[j]
    return ranges


TO_THE_EDGES = {  # of where the event can go
    "r_range": (0, 1.5),
    "t_ranges": ((-1.5, 1.5),) * 3,
    "d_ranges": ((0, 1.5), (-1.5, 0), (-1.5, 1.5)),
}


@pytest.mark.parametrize("contest", KINDS)
@pytest.mark.parametrize("cut", [{}, TO_THE_EDGES])
@pytest.mark.parametrize(("rate", "of_s_1"), [(-9, 1), (1, 1e-3), (1, 1e3)])
def test_x1(monkeypatch, contest, cut, rate, of_s_1):
    """Tails that grow make the second sum the larger. Either of its bounds for r is the smaller."""
    plan, names = plan_for(contest, **cut), names_of_forms(contest)

    def tail(y, level, side):
        weight = {"r": 1, "s_1": of_s_1}.get(y) or 2 + y[1] + (y[0] == "t") / 2
        return weight * (3 + side) * math.exp(rate * max(abs(level), 1.5) + level / 8)

    def tail_bound(*arguments):
        assert arguments[:2] == (contest, "products")
        return arb(tail(names[arguments[2]], *arguments[3:]))

    monkeypatch.setattr(bounds, "tail_bound", tail_bound)
    below, above = (functools.partial(tail, side=side) for side in (-1, 1))
    ranges = ranges_of(contest, plan)
    lost, copies = page.x1_sums(shapes_of(contest), ranges, *plan.periods[::-1], below, above)
    assert (lost > copies) == (rate < 0)
    assert_near(
        bounds.box_bound(contest, plan, "products"), max(lost, copies), 1e-12 * (lost + copies)
    )


@pytest.mark.parametrize(
    ("contest", "name", "period"),
    [(MIRROR, "r", 7), (APART, "r", 1.75), (APART, "t", 3.5), (APART, "d", 7)],
)
@pytest.mark.parametrize("excess", [0, 2**-20])
def test_x1_needs_copies_that_do_not_overlap(monkeypatch, contest, name, period, excess):
    answering(monkeypatch, bounds, "tail_bound", arb(0))
    wide = (0.5, 0.5 + period + excess)
    cut = {"r_range": wide} if name == "r" else {f"{name}_ranges": (wide,) * 3}
    assert bounds.box_bound(contest, plan_for(contest, **cut), None).is_finite() == (not excess)


def test_s_1_is_of_no_use_in_the_mirror(monkeypatch):
    def tail_bound(contest, products, twice, level, side):
        return arb(1 if twice == MIRROR.twice_r() and abs(level) > 5 else 0)

    monkeypatch.setattr(bounds, "tail_bound", tail_bound)
    assert bounds.box_bound(MIRROR, plan_for(MIRROR), None) == 2


def falling_tails(form):
    """In place of the products. Also the excesses that it is asked about."""
    asked = []
    tail = SimpleNamespace(excess_bound=lambda x: asked.append(exact(x)) or (-x).exp())
    return SimpleNamespace(tail={form: tail}.__getitem__), asked


@pytest.mark.parametrize("side", [1, -1])
def test_a_tail_keeps_the_sign_of_its_mean(side):
    form = MIRROR.twice_r()
    bound = bounds.tail_bound(MIRROR, falling_tails(form)[0], form, Fraction(3, 8), side)
    assert form.mean == 2
    assert_holds(bound, mp.exp(-side * (0.75 - 2)), 1e-14)


@functools.cache
def waves_of_a_form(contest, form):
    """What the lowest zero adds at 25 places along the arc."""
    rows = (waves_on(contest.arc, Fraction(i, 24)) for i in range(25))
    return [
        alpha_1(contest.weighting is INTEGRATED) * fsum(u * row[a] for a, u in form.weights)
        for row in rows
    ]


@pytest.mark.parametrize("contest", WITH_ARCS)
@pytest.mark.parametrize("side", [1, -1])
def test_c1(contest, side):
    form = contest.twice_r()
    products, excesses = falling_tails(form)
    bound = bounds.tail_bound(contest, products, form, Fraction(3, 8), side)
    W = side * (0.75 - exact(Fraction(form.mean)))
    ws, waves = [W - excess for excess in excesses], waves_of_a_form(contest, form)
    assert_holds(bound, page.c1(lambda x: mp.exp(-x), W, ws), 1e-12)
    size = alpha_1(contest.weighting is INTEGRATED) * abs(
        fsum(u * values(contest.arc.chi)[a] for a, u in form.weights)
    )
    for i, w in enumerate(ws):
        most = max(side * wave for wave in waves[2 * i : 2 * i + 3])
        assert most <= w < most + size * 2 * pi * exact(contest.arc.length) / 12


def waves_for(family):
    first = 1.5 - 0.125 * [each.chi for each in families_of(family.chi.modulus)].index(family.chi)
    return waves_of(first, 0.5, 0.375, 0.25, 0.25, 0.125)


@functools.cache
def table_of(waves):
    """Four cells to a unit, up to 5.875. Its slope is so large that (R4) counts."""
    x = np.cos(np.pi * (np.arange(8) + 0.5) / 8) / 2
    z = (np.arange(24) + x[:, None]) / 4
    cells = np.linalg.solve(np.vander(x, increasing=True), j0(z[..., None] * waves.alphas).prod(-1))
    return InterpolationTable(np.pad(cells, ((0, 0), (0, 1))), 4, 0.002, 0.01, 2.0**38)


def products_of(contest):
    waves = {family: waves_for(family) for family in contest.families}
    factors = {family: each.factor for family, each in waves.items()}
    return tabulated.Tabulated(factors, {family: table_of(each) for family, each in waves.items()})


def test_the_tail_of_a_form_is_that_of_its_random_part():
    contest = CONTESTS["7, even arc"]
    products = products_of(contest)
    factors = dict(zip(families_of(7), products.factors.values(), strict=True))
    for form in (contest.form((3, 1), (2, -1)), contest.form((3, 2), (5, -1), (6, -1))):
        expected = exact(chernoff.Tail(replace(form, mean=0), factors).probability_bound(arb(9)))
        assert_near(products.tail(form).probability_bound(arb(9)), expected, 1e-12 * expected)
        assert products.tail(form).excess_bound(arb(9)) < 0.5


def test_each_family_gets_its_own_table():
    products = tabulated.tabulate_products(families_of(5), 0.25)
    for family in families_of(5):
        c = list(map(exact, products.factors[family].moments))
        (value,) = products.tables[family](np.ones(1))
        assert_near(value, common.bessel_series(c, len(c) - 1, 1), 1e-12)


# Matrices


def shape_between(name, first, last, t_range=(-9, 9), d_range=(-9, 9)):
    """That of a pair while r goes from `first` to `last`, and its corners a quarter of the way."""
    contest, j = {
        "both": (MIRROR, 0),
        "leader": (APART, 0),
        "trailer": (APART, 1),
        "square": (APART, 2),
        "wedge": (ANY, 2),
    }[name]
    plan = plan_for(contest, t_ranges=(t_range,) * 3, d_ranges=(d_range,) * 3)
    shape = Shape(*(shapes.corners(contest, plan, j, Fraction(r)) for r in (first, last)))
    return shape, tuple(page_places(contest, plan, j, mpf(3 * first + last) / 4, mpf))


LS, KS = range(-1, 2), range(-2, 3)
FREQUENCIES = [(2 * pi * ell / 3.5, 2 * pi * k / 7) for ell, k in product(LS, KS)]


def transform_of(shape):
    return transforms.Transformer(shape, (3.5, 7.0), LS, KS)(arb(0.25))


@functools.cache
def entries_of(corners):
    rows = [page.transform_terms(f, corners) for f in FREQUENCIES]
    return [(fsum(terms), page.x3(terms)) for terms in rows]


@pytest.mark.parametrize(
    "shape",
    [
        ("both", 0.5, 1.5),
        ("leader", 0.25, 1.25, (0, 0), (0.25, 2)),
        ("trailer", 0.5, 1.5),
        ("square", 0, 1),
        ("square", 1.25, 1.5, (-0.75, 1.25), (-1, 1.125)),  # eight sides
        ("square", 1.5, 2, (-1, 1), (-1, 1)),  # four sides shrink to nothing
        ("square", 1, 1.25, (-2, 1), (-2, 2)),  # it is symmetric only at first
        ("wedge", 0.5, 1, (-0.75, 1.25), (-0.25, 2)),
    ],
)
def test_a_matrix_and_x3(shape):
    moving, corners = shape_between(*shape)
    found = transform_of(moving)
    for value, error, (M, x3) in zip(*(x.ravel() for x in found), entries_of(corners), strict=True):
        assert abs(complex(value) - M) <= x3 + 1e-35
        assert_near(error, SLACK * x3, 1e-10 * x3)


def test_x3():
    assert_above(transforms.transform_error_bound(2.5), page.x3([2.5]), LONG)


def test_matrices_against_their_integrals():
    """None of this uses Green's theorem, or the formula for a side."""
    square, rectangle, segment = (
        transform_of(shape_between(*shape)[0]).values.ravel()
        for shape in [("square", 1, 3), ("wedge", 4, 5, (-1, 2), (0, 1)), ("trailer", 1, 3)]
    )
    for i, (eta, xi) in enumerate(FREQUENCIES):
        diamond = 2 * 1.5**2 * mp.sinc(0.75 * (eta + xi)) * mp.sinc(0.75 * (eta - xi))
        box = 3 * mp.sinc(1.5 * eta) * mp.sinc(xi / 2) * page.wave((eta, xi), (0.5, 0.5))
        line = 1.5 * mp.sinc(0.75 * (eta - xi)) * page.wave((eta, xi), (-0.75, -0.75))
        assert max(map(abs, [square[i] - diamond, rectangle[i] - box, segment[i] - line])) < 1e-14


# Cutting the series


def steps_of(contest, chi, period):
    """The B_j of the free coordinates."""
    B = [2 * pi / period * values(chi)[a] for a in contest.classes]
    return B if chi.parity else [B_j - B[0] for B_j in B[1:]]


def r4_of(B, table, n):
    rounding = common.gamma(len(B) + 3)
    total = fsum(abs(B_j - complex(B_j)) + rounding * abs(B_j) for B_j in B)
    return common.r4(n, [1, mpf(table.slope) ** 2 / 2], total)


def gauss_rule(n):
    """On [0, 1]."""
    return [((1 + x) / 2, w / 2) for x, w in zip(*np.polynomial.legendre.leggauss(n), strict=True)]


def argument_at(contest, chi, period, k):
    """y_χ."""
    return 2 * pi / period * mp.fdot(k, [values(chi)[a] for a in contest.classes])


def phase_at(contest, parity, period, k, nodes):
    """With the mean over an arc by Gauss's rule; or with no nodes, by mpmath's quadrature."""
    phase = mp.expj(2 * pi / period * mp.fdot(k, halves_of(contest, means_of(contest))[parity]))
    if not (arc := contest.arc):
        return phase
    alpha, y = alpha_1(contest.weighting is INTEGRATED), argument_at(contest, arc.chi, period, k)
    start, end = 2 * pi * exact(arc.start), 2 * pi * exact(arc.end)
    if arc.chi.parity != parity:
        return phase
    if not nodes:
        return phase * page.arc_factor(alpha, y, start, end)
    rule = [(start + x * (end - start), weight) for x, weight in gauss_rule(nodes)]
    return phase * fsum(w * mp.expj(alpha * (mp.conj(y) * mp.expj(x)).real) for x, w in rule)


@functools.cache
def lattice_of(contest, parity, period, K, nodes=2):
    """For each point up to the ring K: its quick bound, its product, its error and its phase."""
    families = [family for family in contest.families if family.chi.parity == parity]
    tables = [table_of(waves_for(family)) for family in families]
    deltas = [
        float(table.error + r4_of(steps_of(contest, family.chi, period), table, K))
        for family, table in zip(families, tables, strict=True)
    ]
    points = {}
    for k in product(range(-K, K + 1), repeat=len(contest.classes)):
        if parity or not sum(k):
            quick, p, e = 1, 1, 0
            for family, table, delta in zip(families, tables, deltas, strict=True):
                z = float(abs(argument_at(contest, family.chi, period, k)))
                f = j0(z * np.array(waves_for(family).alphas)).prod() * (z < table.end)
                quick *= page.cell_size(1.001 * table.coefficients[:, min(round(4 * z), 24)], delta)
                p, e = p * f, common.r3(p, e, f, delta)
            phase = phase_at(contest, parity, period, k, nodes)
            points[k] = SimpleNamespace(quick=quick, product=p, error=e, value=p * phase)
    return points


def half_for(contest, parity, period):
    return halves.half_of(contest, parity, period, products_of(contest))


def test_r4_for_a_half():
    B, table = steps_of(APART, character("7.3"), 3.5), table_of(waves_for(families_of(7)[0]))
    with precision(128):
        balls = half_for(APART, ODD, 3.5)._exact_steps(character("7.3"))
        bound = halves.argument_error_bound(balls, np.array(list(map(complex, B))), table)
    assert_near(bound, r4_of(B, table, 1), 1e-10 * bound)


@pytest.mark.parametrize("contest", [CONTESTS["5, apart"], APART])
@pytest.mark.parametrize("parity", [EVEN, ODD])
@pytest.mark.parametrize("block", [1, 2**15])
def test_the_face_of_a_ring(monkeypatch, contest, parity, block):
    monkeypatch.setattr(halves, "BLOCK", block)
    half = half_for(contest, parity, 7.0)
    for n in (1, 2, 1):
        points = lattice_of(contest, parity, 7.0, n)
        face = fsum(point.quick**2 for k, point in points.items() if k[1 - parity] == n)
        assert_near(half.face_bound(n), SLACK * face, 1e-10 * face)


def test_the_long_sum_of_a_face_knows_its_length(monkeypatch):
    calls = answering(monkeypatch, halves, "sum_above", 1.0)
    half_for(APART, ODD, 7.0).face_bound(3)
    assert calls[0][1] == 7**3


@pytest.mark.parametrize(("shell", "rings"), [(5, (3, 4, 5)), (2, ()), (0, ())])
def test_the_norm_of_the_other_points(monkeypatch, shell, rings):
    half = SimpleNamespace(pairs=3, face_bound=lambda n: 2.0**-n)
    calls = answering(monkeypatch, bounds, "far_rings_bound", arb(0.25, 0.125))
    formula = page.omitted_norm(3, 0.625, sum(2.0**-n for n in rings), 0.375)
    assert_above(bounds.omitted_norm_bound(half, 0.625, 2, shell), formula, LOGS)
    assert calls == [(half, max(shell, 2))]


def test_x4():
    bound = bounds.parseval_bound([arb(3), arb(5)], [arb(0.75), arb(1.25)], arb(0.375))
    assert_above(bound, page.x4(0.375, n_S=3, n_D=5, d_S=0.75, d_D=1.25))


@pytest.mark.parametrize(("h", "n"), [(3, 1), (5, 7)])
def test_the_rounding_of_a_phase(h, n):
    assert_above(spectra.entry_rounding_bound(h, n), page.phase_error(h, n))


@functools.cache
def best_c2(n, a, arc, ellipses):
    return min(page.c2(n, a, 2 * pi * exact(arc.length), rho) for rho in ellipses) if n > 1 else inf


@pytest.mark.parametrize("n", [1, 2, 5])
def test_c2(n):
    assert min(arcs.ELLIPSES) > 1
    bound = arcs.arc_quadrature_bound(ODD_ARC, arb(2.5), n)
    assert_above(bound, best_c2(n, 2.5, ODD_ARC, tuple(arcs.ELLIPSES)))


@functools.cache
def true_phase_at(contest, parity, k):
    with mp.workdps(17):
        return phase_at(contest, parity, 7.0, k, None)


@pytest.mark.parametrize("contest", WITH_ARCS)
def test_the_mean_over_an_arc_is_within_c2(contest):
    chi, plan = contest.arc.chi, plan_for(contest, cutoffs=(2, 2), arc_nodes=10)
    phases = Phases(half_for(contest, chi.parity, 7.0), contest, plan)
    a = page.greatest_a(alpha_1(contest.weighting is INTEGRATED), 2, steps_of(contest, chi, 7.0))
    assert_above(phases.error, best_c2(10, a, contest.arc, tuple(arcs.ELLIPSES)))
    k = (-1, 2, -1)
    free, first = np.array([k[1 - chi.parity :]]), np.zeros(1, int)
    (found,) = phases(free[:, :1], free[:, 1:], first, first)
    assert abs(found - true_phase_at(contest, chi.parity, k)) < upper(phases.error) < 1e-4


THRESHOLDS = (0.5, 0.15)
FOLDED = {"t_ranges": ((-1, 1),) * 3, "d_ranges": ((0.25, 1.25), (-1, 1), (-1, 1))}


def kept_points(contest, plan, parity):
    points = lattice_of(contest, parity, plan.periods[parity], plan.cutoffs[parity])
    return {k: point for k, point in points.items() if point.quick > plan.thresholds[parity]}


def spectra_of(contest, plan):
    return [spectra.spectrum(half_for(contest, p, plan.periods[p]), contest, plan) for p in (0, 1)]


@pytest.mark.parametrize("contest", [CONTESTS["5, apart"], *WITH_ARCS])
@pytest.mark.parametrize("parity", [EVEN, ODD])
def test_the_norms_of_a_spectrum(monkeypatch, contest, parity):
    monkeypatch.setattr(halves, "BLOCK", 12)
    calls = answering(monkeypatch, spectra, "entry_rounding_bound", arb(2**-7))
    plan = plan_for(contest, periods=(7.0, 7.0), cutoffs=(2, 2), thresholds=THRESHOLDS)
    half = half_for(contest, parity, 7.0)
    found, on_arc = spectra.spectrum(half, contest, plan), Phases(half, contest, plan).error
    every, kept = lattice_of(contest, parity, 7.0, 2), kept_points(contest, plan, parity).values()
    has_arc = bool(contest.arc) and contest.arc.chi.parity == parity
    assert calls == [(len(contest.classes), 2 if has_arc else 1)] and (on_arc > 0) == has_arc

    def norm(name):
        return SLACK * mp.norm([getattr(point, name) for point in kept])

    dropped = fsum(p.quick**2 for p in every.values()) - fsum(p.quick**2 for p in kept)
    assert dropped > 0
    assert_near(found.dropped, SLACK * dropped, 1e-10)
    assert_near(found.norm, norm("value"), 1e-9)
    assert_near(found.error, norm("error") + (upper(on_arc) + 2**-7) * norm("product"), 1e-9)
    for bound, order in zip(found.tensor_norms, (1, 2), strict=True):
        assert_near(bound, SLACK * np.linalg.norm(found.tensor.toarray().ravel(), order), 1e-12)


def test_no_threshold_takes_in_a_point_beyond_the_ring():
    """In the even half, k_0 is minus the sum of the others, and may be beyond it."""
    plan = plan_for(APART, cutoffs=(1, 1), thresholds=(-0.5, -0.5))
    assert spectra.spectrum(half_for(APART, EVEN, 3.5), APART, plan).tensor.nnz == 7


def test_the_long_sums_of_a_spectrum_know_their_length(monkeypatch):
    calls = answering(monkeypatch, spectra, "sum_above", 1.0)
    found = spectra.spectrum(half_for(APART, ODD, 7.0), APART, plan_for(APART))
    assert [terms for _, terms in calls] == [5**3] * 4 + [found.tensor.nnz] * 2


def test_the_norms_of_a_long_tensor():
    entries = np.zeros(2**20 + 1, complex)
    entries[[0, -2, -1]] = 3, 4j, -12
    assert spectra._norms(entries) == pytest.approx((19 * 1.001, 13 * 1.001), 1e-14)


@pytest.mark.parametrize(("cutoff", "refused"), [(23169, False), (23170, True)])
def test_the_rows_of_a_tensor_must_fit_32_bits(monkeypatch, cutoff, refused):
    """(2K + 1)² passes 2^31 between these two. The next step is made to stop the work."""
    monkeypatch.setattr(spectra, "Phases", None)
    with pytest.raises(MemoryError if refused else TypeError):
        spectra.spectrum(half_for(APART, ODD, 7.0), APART, plan_for(APART, cutoffs=(1, cutoff)))


# The far rings


@functools.cache
def masses_of(waves, table, nu, last):
    """m(0) … m(I) and the sum of the rest, for three pairs and ω = 0.7."""
    width, masses = page.bin_width(3, mpf(0.7), nu), []
    cells = [page.cell_size(1.001 * cell, table.error_in_cells) for cell in table.coefficients.T]
    cells[-1] = table.error
    for i in range(last + 1):
        decay, eta = common.decay_on_grid(waves.g, (i * width) ** 2 * DOWN)
        envelope = common.exp_above(-decay)
        B = min(envelope, max(cells[min(round(4 * float(i * width)), 24) :]))
        masses.append(page.bin_mass(3, mpf(0.7), nu, i, B))
    return masses, page.later_masses(page.bin_mass(3, mpf(0.7), nu, last, envelope), last, eta)


@pytest.mark.parametrize("nu", [1, 2])
@pytest.mark.parametrize(
    "alphas", [(1.5, 0.5, 0.375, 0.25, 0.25, 0.125), (2, 2, 1.5, 1, 1), (1, 1)]
)
def test_the_masses_of_the_bins(nu, alphas):
    """With the first the table is the better bound, and with the second the envelope, far out."""
    waves, step = waves_of(*alphas), 3 * arb(0.7) / 2
    table = table_of(waves)
    masses, rest = far_rings.bin_mass_bound(
        waves.factor, table, nu, step / nu, step / arb(nu).sqrt()
    )
    expected, later = masses_of(waves, table, nu, len(masses) - 1)
    for mass, m in zip(masses, expected, strict=True):
        assert_near(mass, m, 10 * LOGS * m)
    assert_above(rest, later, 100 * LOGS)
    assert (later == inf) == (len(alphas) == 2)


@pytest.mark.parametrize("excess", [0.0009, 0.0011])
def test_the_margins_of_the_masses(monkeypatch, excess):
    """The arguments are moved down, and the volumes up. The decay is so large that it shows."""
    asked, waves = [], waves_of(1, 1)

    def decay_bound(w):
        asked.append(w)
        return np.full(w.shape, 100.0), np.full(w.shape, 1 + excess / 2)

    grid = SimpleNamespace(decay_bound=decay_bound)
    answering(monkeypatch, far_rings.GridBounds, "of_factors", grid)
    masses, rest = far_rings.bin_mass_bound(None, table_of(waves), 2, arb(2, 0.5), arb(0.25))
    assert_near(asked[0][1, 0], 1.5**2 * DOWN**3, 1e-7 * 1.5**2 * 0.2)
    exactly, _ = far_rings.bin_mass_bound(None, table_of(waves), 2, arb(2), arb(0.25))
    assert_near(asked[1][1, 0], 4 * DOWN**3, 1e-14)
    B = exact(far_rings.exp_above(np.array(-100 * float(DOWN))))
    assert_near(exactly[3], B**2 * pi * 2.5 * (12 * (2 - DOWN) + 2.25), 1e-12 * exactly[3])
    assert masses[3] >= B**2 * pi * 3 * (15 + 2.75)
    assert math.isfinite(rest) == (excess > 0.001)


@pytest.mark.parametrize("parity", [EVEN, ODD])
@pytest.mark.parametrize("later", [(0.25, 0), (0, 0.5), (0.25, 0.5)])
def test_x5(monkeypatch, parity, later):
    """A term with two later bins may be counted twice."""
    half, omega = half_for(APART, parity, 3.5), 2 * pi / 3.5
    nus = [1 if family.chi.is_real else 2 for family in half.families]
    masses, later = [[3, 1, 0.5, 2, 0.75], [1.5, 2, 0.25]][: len(nus)], later[: len(nus)]

    def bin_mass_bound(factor, table, nu, width, delta):
        i = half.tables.index(table)
        assert (factor, nu) == (waves_for(half.families[i]).factor, nus[i])
        assert_holds(width, page.bin_width(3, omega, nu), 1e-15)
        assert_holds(delta, 3 * omega / (2 * sqrt(nu)), 1e-15)
        return np.array(masses[i]), later[i]

    monkeypatch.setattr(far_rings, "bin_mass_bound", bin_mass_bound)
    C = page.cell_volume(3, omega, nus, parity)
    twice = math.prod(later) / C if parity else 0
    for N in range(5):
        formula = SLACK * (page.x5(C, N, masses, later) + twice)
        assert_near(far_rings.far_rings_bound(half, N), formula, 1e-14)


def test_x5_takes_every_bin_if_there_are_many_pairs(monkeypatch):
    answering(monkeypatch, far_rings, "_sums_from_each_bin", (np.array([4.0, 2, 1]), 0))
    assert far_rings.far_rings_bound(SimpleNamespace(families=[None] * 4), 0) == 4 * 1.001


# The sum, and the integral over the gap


@functools.cache
def x2_at(contest, plan, r):
    """The integrand of (X2), over the points that are kept. Nothing is folded."""

    @functools.cache
    def M(j, ell, k):
        f = 2 * pi * ell / plan.periods[EVEN], 2 * pi * k / plan.periods[ODD]
        return fsum(page.transform_terms(f, corners[j]))

    corners = [page_places(contest, plan, j, mpf(r), mpf) for j in range(len(contest.classes))]
    phi_S, phi_D = ({k: p.value for k, p in kept_points(contest, plan, i).items()} for i in (0, 1))
    return page.x2_integrand(is_mirror(contest), *plan.periods[::-1], phi_D, phi_S, M)


def rule_on(pieces, nodes):
    return [
        (piece, x, weight * float(piece.end - piece.start))
        for piece, n in zip(pieces, nodes, strict=True)
        for x, weight in gauss_rule(n)
    ]


@pytest.mark.parametrize(
    ("contest", "changes", "slab"),
    [
        *((contest, {}, 2**17) for contest in CONTESTS.values() if contest not in KINDS),
        (MIRROR, {"cutoffs": (1, 1)}, 2**17),
        (MIRROR, FOLDED | {"cutoffs": (2, 1), "periods": (7.0, 5.0)}, 0),
        (APART, FOLDED | {"cutoffs": (2, 1), "periods": (7.0, 5.0)}, 9),
        (ANY, FOLDED | {"cutoffs": (2, 1), "periods": (7.0, 5.0)}, 0),
        (Contest(16, 3, 1, True), {"cutoffs": (1, 1), "periods": (7.0, 5.0)}, 0),
    ],
)
def test_x2(monkeypatch, contest, changes, slab):
    monkeypatch.setattr(contraction, "SLAB", slab)
    monkeypatch.setattr(halves, "BLOCK", 2**15 if slab else 4)
    plan = plan_for(contest, r_range=(1.125, 1.375), thresholds=(0.01, 0.05), **changes)
    pieces = shapes.pieces(contest, plan)
    plan = replace(
        plan, nodes=(2, 1)[: len(pieces)] if contest.modulus < 16 else (1,) * len(pieces)
    )
    total, _ = contraction.integral(contest, plan, pieces, *spectra_of(contest, plan))
    expected = fsum(
        weight * x2_at(contest, plan, float(piece.start) + x * float(piece.end - piece.start))
        for piece, x, weight in rule_on(pieces, plan.nodes)
    )
    assert abs(exact(total) - expected) < 1e-9 * abs(expected)


@pytest.mark.parametrize("slab", [0, 40, 2**17])
@pytest.mark.parametrize("factor", [1, 1j])
def test_a_contraction_skips_only_what_is_0(monkeypatch, slab, factor):
    """The even tensor fills an inner box. The second matrix is real, or imaginary."""
    monkeypatch.setattr(contraction, "SLAB", slab)
    random = np.random.default_rng(1)

    def complex_array(*shape):
        return random.normal(size=shape) + 1j * random.normal(size=shape)

    def as_spectrum(tensor):
        rows = csr_array(tensor.reshape(len(tensor), -1).T)
        return SimpleNamespace(axes=list(map(range, tensor.shape)), tensor=rows)

    even, odd = np.pad(complex_array(2, 4, 2), ((0, 0), (1, 1), (2, 2))), complex_array(2, 3, 4)
    matrices = [complex_array(2, 2), factor * (complex_array(6, 3).real + 0j), complex_array(6, 4)]
    sums = contraction._Contraction(as_spectrum(even), as_spectrum(odd))(matrices)
    expected = np.einsum("abc,ai,bj,ck,ijk", even, *matrices, odd).real
    assert sum(sums) == pytest.approx(expected, 1e-12)


def moving_piece():
    """Its corners move at all sorts of speeds, which those of a true piece do not."""
    segment = Shape(((2, 0), (1, 1)), ((5, -1), (1, 3)))
    first, last = ((0, 0), (1, 0), (0, 1)), ((-1, -4), (3, -1), (-2, 2))
    return Piece(Fraction(1, 4), Fraction(7, 8), (segment, Shape(first, last), Shape(first, first)))


@functools.cache
def best_x6(mirror, n, ellipses):
    piece = moving_piece()
    Delta = exact(piece.end - piece.start)
    velocities = [
        [((u - t) / Delta, (e - d) / Delta) for (t, d), (u, e) in zip(s.first, s.last, strict=True)]
        for s in piece.shapes
    ]
    Omega = page.speed(velocities, K_D=3, K_S=2, P_D=7, P_S=3.5)
    B = page.integrand_size(mirror, 2.5, 7, 3.5, [4, page.area(piece.shapes[1].last), 0.5])
    return min(page.x6(Delta, B, 3, n, Omega, rho) for rho in ellipses) if n > 1 else inf


@pytest.mark.parametrize("contest", [MIRROR, APART])
@pytest.mark.parametrize("n", [1, 2, 15])
def test_x6(contest, n):
    plan = plan_for(contest, cutoffs=(2, 3))
    bound = bounds.quadrature_bound(contest, plan, moving_piece(), n, arb(2.5))
    assert_above(bound, best_x6(is_mirror(contest), n, tuple(arcs.ELLIPSES)))


def test_x6_takes_the_upper_end_of_each_speed():
    vague = SimpleNamespace(cutoffs=(2, arb(2, 1)), periods=(3.5, 7))
    bound = bounds.quadrature_bound(APART, vague, moving_piece(), 15, arb(2.5))
    assert upper(bound) >= best_x6(False, 15, tuple(arcs.ELLIPSES))


@pytest.mark.parametrize(("tensors", "m"), [(2.5, 2**50), (0, 1), (1e-100, 2**50)])
def test_x7(tensors, m):
    bound = bounds.rounding_bound(arb(tensors), [(arb(3), arb(0.5)), (arb(5), arb(0.25))], m)
    assert_near(bound, page.x7(tensors, 1, m, [3, 5], [0.5, 0.25]), 1e-12 * exact(bound))


@pytest.mark.parametrize("contest", [MIRROR, APART])
@pytest.mark.parametrize("norms", [((3, 0.125), (5, 0.25)), ((3, 100), (5, 200))])
def test_x3_and_x7_reach_the_rounding(monkeypatch, contest, norms):
    """The norms of the tensors make either bound the smaller."""
    monkeypatch.setattr(contraction, "SLAB", 2 * 5 * (1 if is_mirror(contest) else 2))
    plan = plan_for(contest, r_range=(1, 1.25), cutoffs=(2, 1), nodes=(2,))
    pairs = zip(spectra_of(contest, plan), norms, strict=True)
    even, odd = (replace(spectrum, tensor_norms=each) for spectrum, each in pairs)
    (piece,) = shapes.pieces(contest, plan)
    _, bound = contraction.integral(contest, plan, [piece], even, odd)

    # k_1, k_2, then the three of the first matrix, of which one is spare outside the mirror.
    m = page.roundings([3, 3, 2, *((1, 1) if is_mirror(contest) else (5, 2))], (3 * 5).bit_length())
    terms = []
    for _, x, weight in rule_on([piece], plan.nodes):
        axes = zip(piece.shapes, even.axes, odd.axes, strict=True)
        found = [transforms.Transformer(s, plan.periods, ls, ks)(arb(x)) for s, ls, ks in axes]
        by_norm = []
        for T_S, T_D, order in zip(*norms, (np.inf, 2), strict=True):
            ns, es = ([SLACK * np.linalg.norm(M[i].ravel(), order) for M in found] for i in (0, 1))
            by_norm.append(page.x7(T_D, T_S, m, ns, es))
        terms.append(weight * min(by_norm))
    formula = page.jacobian(is_mirror(contest)) * fsum(terms) / page.volume(3, 7, 3.5)
    assert_near(bound, formula, 1e-9 * formula)


@pytest.mark.parametrize("count", [1, 4, 5])
def test_a_sum_by_halves(count):
    assert contraction._sum_by_halves(2.0 ** np.arange(count)) == 2**count - 1
    assert contraction._sum_by_halves(np.array([1, 2.0**-53, 0, 2.0**-53])) == 1 + 2**-52


# The interval


def enclosed_with_made_up_parts(monkeypatch, plan, box=2**-9):
    contest, products = CONTESTS["5, apart"], products_of(CONTESTS["5, apart"])
    made = [
        SimpleNamespace(norm=3, error=2**-6, dropped=2**-10, tensor_norms=(2**-6, 9)),
        SimpleNamespace(norm=5, error=2**-4, dropped=2**-12, tensor_norms=(2**-5, 9)),
    ]

    def spectrum(half, *question):
        assert (half.period, question) == (plan.periods[half.parity], (contest, plan))
        return made[half.parity]

    def omitted(half, dropped, cutoff, shell):
        return arb(dropped * (half.period + 10 * cutoff + shell))

    boxes = answering(monkeypatch, enclosing, "box_bound", arb(box))
    sums = answering(monkeypatch, enclosing, "integral", (arb(0.125, 2**-20), arb(2**-21)))
    monkeypatch.setattr(enclosing, "spectrum", spectrum)
    monkeypatch.setattr(enclosing, "omitted_norm_bound", omitted)
    found = enclosing.enclose(contest, plan, products)
    assert boxes == [(contest, plan, products)]
    assert sums in ([], [(contest, plan, shapes.pieces(contest, plan), *made)])
    return found


def test_every_error_reaches_the_interval(monkeypatch):
    contest = CONTESTS["5, apart"]
    plan = plan_for(contest, shells=(3, 4), nodes=(3, 2))
    found = enclosed_with_made_up_parts(monkeypatch, plan)
    v = volume_of(contest, plan) / page.volume(2, 7, 3.5)
    rules = zip(shapes.pieces(contest, plan), plan.nodes, strict=True)
    expected = {
        "box": mpf(2) ** -9,
        "range": page.x4(v, 5 + 2**-4, 3 + 2**-6, d_D=31 * 2**-12, d_S=16.5 * 2**-10),
        "series": page.x4(v, 5, 3, d_D=2**-4, d_S=2**-6),
        "quadrature": fsum(
            upper(bounds.quadrature_bound(contest, plan, *rule, arb(2**-11))) for rule in rules
        ),
        "rounding": mpf(3) / 2**21,
    }
    assert found.centre == Fraction(1, 8) and found.errors.keys() == expected.keys()
    for name, error in expected.items():
        assert_near(found.errors[name], error, LOGS * error)


def test_an_empty_box_has_only_its_own_error(monkeypatch):
    plan = plan_for(CONTESTS["5, apart"], r_range=(0, 0.25))
    found = enclosed_with_made_up_parts(monkeypatch, plan, 0.75)
    assert (found.centre, found.errors) == (0, {"box": Fraction(3, 4)})


@pytest.mark.parametrize("box", [1, math.inf])
def test_a_useless_box_gives_the_whole_interval_at_once(monkeypatch, box):
    assert enclosed_with_made_up_parts(monkeypatch, plan_for(CONTESTS["5, apart"]), box).ends == (
        0,
        1,
    )


@pytest.mark.parametrize("nodes", [(2,), (2, 2, 2)])
def test_each_piece_needs_its_nodes(monkeypatch, nodes):
    with pytest.raises(CheckFailed, match="number of nodes"):
        enclosed_with_made_up_parts(monkeypatch, plan_for(CONTESTS["5, apart"], nodes=nodes))


@pytest.mark.parametrize(
    "change",
    [
        {"t_ranges": ((0, 0),) * 2},
        {"d_ranges": ((0, 0),) * 2},
        {"t_ranges": ((0, 0),) * 2, "d_ranges": ((0, 0),) * 2},
        *({"r_range": each} for each in [(-(2**-20), 1), (1, 0.5), (0, math.inf), (math.nan, 1)]),
        {"t_ranges": ((0, 0), (0, 0), (-math.inf, 0))},
        {"d_ranges": ((0, 0), (0, 0), (1, 0))},
        *({"periods": (4, each)} for each in (0, -4, 1024 + 2**-10, 4 + 2**-11, math.nan)),
        *({name: (1, ring)} for name in ("cutoffs", "shells") for ring in (-1, 2**16 + 1)),
        {"arc_nodes": 0},
    ],
)
def test_a_plan_that_the_page_does_not_cover_is_refused(change):
    plan = Plan((0, 0), ((0, 0),) * 3, ((-1, 1),) * 3, (2**-10, 1024), (0, 2**16), (2**16, 0))
    check_plan(plan, APART)
    with pytest.raises(CheckFailed, match="a plan needs"):
        enclosing.enclose(APART, replace(plan, **change), None)


@pytest.mark.parametrize("change", [{"weighting": INTEGRATED}, {"arc": ODD_ARC}])
def test_the_products_must_be_those_of_the_contest(change):
    with pytest.raises(CheckFailed, match="another race"):
        enclosing.enclose(replace(APART, **change), plan_for(APART), products_of(APART))


@pytest.mark.parametrize(
    ("length", "is_an_arc"), [(-0.5, False), (0, False), (0.01, True), (1, True), (1.01, False)]
)
def test_an_arc_runs_forward_for_at_most_one_turn(length, is_an_arc):
    contest = replace(APART, arc=replace(ODD_ARC, end=ODD_ARC.start + Fraction(length)))
    with nullcontext() if is_an_arc else pytest.raises(CheckFailed, match="an arc must"):
        check_plan(plan_for(APART), contest)


def test_the_numbers_of_a_plan_are_widened():
    reals, whole = np.array([1, 2], np.float32), np.array([1, 2], np.int8)
    plan = Plan(reals, [reals], [reals], reals, whole, whole, reals, whole, whole[0])
    floats = *plan.r_range, *plan.t_ranges[0], *plan.d_ranges[0], *plan.periods, *plan.thresholds
    assert set(map(type, floats)) == {float}
    assert set(map(type, (*plan.cutoffs, *plan.shells, *plan.nodes, plan.arc_nodes))) == {int}


def enclosure_with(*errors):
    return Enclosure(Fraction(1, 3), dict(zip("ab", errors, strict=False)), plan_for(APART))


ALLOWED = Fraction(45, 10**5)


def test_the_errors_that_are_allowed():
    assert certifying.allowed_error(3) == ALLOWED


@pytest.fixture
def enclosures(monkeypatch, cache):
    """What the engine is to give, one after another. The tests fill it."""
    answers = []

    def enclose(contest, plan, products):
        assert products == contest.families
        return answers.pop(0)

    monkeypatch.setattr(certifying, "tabulate_products", lambda families, _: families)
    answering(monkeypatch, certifying, "estimate_cost", (0, 0))
    answering(monkeypatch, certifying, "choose_plan", None)
    monkeypatch.setattr(certifying, "enclose", enclose)
    return answers


def test_only_a_narrow_interval_is_given_and_kept(enclosures):
    wide, first, second = (enclosure_with(ALLOWED / 2, ALLOWED / n) for n in (2, 3, 4))
    enclosures[:] = [wide, first]
    assert certifying.certify([APART], ALLOWED) == [first]
    enclosures[:] = [second]
    assert certifying.certify([MIRROR, APART], ALLOWED) == [second, first]
    enclosures[:] = [wide] * 9
    with pytest.raises(CheckFailed, match="could not bring"):
        certifying.certify([ANY], ALLOWED)
    assert store.kept(ANY, ALLOWED) is None


def test_a_kept_pair_serves_only_its_own_question(cache):
    contest = CONTESTS["7, odd arc"]
    changes = [{"modulus": 5}, {"leader": 2}, {"trailer": 4}, {"biased": False}, {"arc": None}]
    changes += [{"trailer": 5}, {"weighting": RAW}]
    for change in ({"chi": ODD_ARC.chi.conjugate}, {"start": Fraction(0)}, {"end": Fraction(1)}):
        changes.append({"arc": replace(ODD_ARC, **change)})
    questions = [(replace(contest, **change), ALLOWED) for change in changes]
    questions += [(contest, ALLOWED), (contest, 2 * ALLOWED)]
    for i, question in enumerate(questions):
        assert store.kept(*question) is None
        store.keep(*question, enclosure_with(Fraction(i, 77), Fraction(1, 10**30)))
    for i, question in enumerate(questions):
        assert store.kept(*question) == enclosure_with(Fraction(i, 77), Fraction(1, 10**30))


def test_a_pair_from_an_earlier_proof_is_not_used(monkeypatch, cache):
    store.keep(APART, ALLOWED, enclosure_with(ALLOWED / 2))
    monkeypatch.setattr(store, "VERSION", store.VERSION + 1)
    assert store.kept(APART, ALLOWED) is None


@pytest.mark.parametrize("damage", ["header", "digit"])
def test_a_kept_pair_that_was_changed_is_not_used(cache, damage):
    store.keep(APART, ALLOWED, enclosure_with(ALLOWED / 2))
    (path,) = cache.rglob("*.txt")
    if damage == "header":
        header, lines = read_checked(path, store.KIND)
        write_checked(path, store.KIND, header | {"leader": "2"}, "\n".join(lines) + "\n")
    else:
        path.write_bytes(path.read_bytes().replace(b"1/3", b"2/3"))
    with pytest.warns(UserWarning, match="it is not used"):
        assert store.kept(APART, ALLOWED) is None


# The clock


def lowest_among(monkeypatch, *gammas):
    """The lowest character mod 5, if these were the only zeros of its three characters."""
    lists = {c: [Decimal(g)] if g else [] for c, g in zip(characters(5), gammas, strict=True)}
    answering(monkeypatch, lowest, "first_zeros", SimpleNamespace(lowest=lambda _: ([4.13], None)))
    calls = answering(monkeypatch, lowest, "enclosed_zeros", lists)
    chi = lowest.lowest_character.__wrapped__(5)
    ((chis, height, digits),) = calls
    assert (list(chis), digits) == (list(characters(5)), 10) and height > 4.13
    return list(characters(5)).index(chi)


@pytest.mark.parametrize(
    ("gammas", "index"),
    [((None, "4.1", None), 1), (("4.12", "4.10000000021", "4.1"), 2), (("4.1", "4.12", "4.12"), 0)],
)
def test_the_lowest_character(monkeypatch, gammas, index):
    assert lowest_among(monkeypatch, *gammas) == index


@pytest.mark.parametrize(
    "gammas", [(None, None, None), ("4.1000000002", None, "4.1"), ("4.1", "4.1", "4.12")]
)
def test_the_lowest_zero_must_be_below_all_the_others(monkeypatch, gammas):
    with pytest.raises(CheckFailed, match="which zero"):
        lowest_among(monkeypatch, *gammas)


def first_ordinate_from(monkeypatch, estimates, refined, bits=40):
    """That mod 3, if the search gave these estimates and Newton's method this."""
    answering(monkeypatch, lowest, "find_zeros", {CHI3: np.array(estimates, float)})
    answering(monkeypatch, lowest, "refined", Decimal(f"{round(refined * 10**45)}e-45"))
    monkeypatch.setattr(lowest, "_only_zero_below", lowest._only_zero_below.__wrapped__)
    return lowest.first_ordinate.__wrapped__(CHI3, bits)


@pytest.mark.parametrize(("bits", "error"), [(10, -0.9e-10), (40, 0.9e-14), (130, 0)])
def test_the_first_ordinate(monkeypatch, bits, error):
    ball = first_ordinate_from(monkeypatch, GAMMAS3, GAMMAS3[0] + Fraction(error), bits)
    assert_holds(ball, exact(GAMMAS3[0]), 2.0**-bits)


@pytest.mark.parametrize(
    ("estimates", "refined"),
    [
        (GAMMAS3, GAMMAS3[0] + Fraction(11, 10**15)),
        (GAMMAS3, GAMMAS3[1]),  # a zero, but the second
        (GAMMAS3, -GAMMAS3[0]),
        ((GAMMAS3[1], 15.7), GAMMAS3[1]),  # the search missed the first
        ((2, GAMMAS3[0]), GAMMAS3[0]),  # it found one too many
    ],
)
def test_a_wrong_first_ordinate_is_rejected(monkeypatch, estimates, refined):
    with pytest.raises(CheckFailed, match="could not"):
        first_ordinate_from(monkeypatch, estimates, refined)


def test_the_first_ordinate_is_positive_however_near_to_0(monkeypatch):
    answering(monkeypatch, lowest, "sign_changes_within", True)
    assert 0.5 in first_ordinate_from(monkeypatch, GAMMAS3, Fraction(1, 2))
    answering(monkeypatch, lowest, "refined", Decimal("-0.5"))
    with pytest.raises(CheckFailed, match="could not prove"):
        lowest.first_ordinate.__wrapped__(CHI3, 40)


def hand_of(monkeypatch, label, counting="psi", integrated=False):
    chi = character(label)
    answering(monkeypatch, clock_phase, "lowest_character", chi)
    return clock_phase.clock_hand(chi.modulus, counting=counting, integrated=integrated)


@pytest.mark.parametrize("integrated", [False, True])
def test_the_hand_and_its_wave(monkeypatch, integrated):
    hand = hand_of(monkeypatch, "7.5", integrated=integrated)
    assert str(hand.ordinate) == f"{GAMMA:.20f}"
    theta, chi = page.hand(GAMMA, 2.5, integrated), values(hand.character)
    assert_holds(clock_phase.phase(hand, arb(2.5), 64), theta / (2 * pi), 1e-14)
    form = replace(ANY, weighting=limits.weighting(integrated)).form((3, 1))
    (wave,) = Arc(hand.character, Fraction(0), Fraction(1)).waves(
        form, [clock_phase.phase(hand, arb(2.5), 64)]
    )
    assert_holds(wave, page.lowest_wave(GAMMA, chi[3], 2.5, integrated), 1e-13)


@pytest.mark.parametrize(
    ("label", "counting"), [("7.5", "psi"), ("7.5", "pi"), ("7.2", "psi"), ("5.3", "theta")]
)
def test_the_clock_names_the_highest_wave(monkeypatch, label, counting):
    hand = hand_of(monkeypatch, label, counting)
    q, chi = hand.modulus, values(hand.character)
    candidates = [a for a in units(q) if counting == "psi" or pow(a, q // 2, q) != 1]
    for x in (1, 2, 5, 11, 25, 60, 140):
        assert list(hand.names(x)) == page.named(page.hand(GAMMA, mp.log(x), 0), chi, candidates)
    found = clock_phase.arcs_of(hand)
    assert all(a.end == b.start for a, b in pairwise(found)) and found[-1].end == found[0].start + 1
    for named, arc in zip(hand.order, found, strict=True):
        for turn in (arc.start + Fraction(1, 10**6), arc.end - Fraction(1, 10**6)):
            assert list(named) == page.named(2 * pi * exact(turn), chi, candidates)
    with pytest.raises(InputError):
        hand.names("0.99")


@pytest.mark.parametrize(("side", "named"), [(-1, (1,)), (1, (3,))])
def test_the_hand_must_be_inside_one_arc(monkeypatch, side, named):
    """This x is within a relative 10^−30 of where the hand passes 9/8 of a turn."""
    hand = hand_of(monkeypatch, "5.3")
    border = mp.exp((9 * pi / 4 - page.hand(GAMMA, 0, False)) / GAMMA)
    x = mp.nstr(border * (1 + side * mpf(10) ** -30), 38)
    assert hand.names(x) == named
    answering(monkeypatch, clock_phase, "first_ordinate", arb(GAMMA, 2**-64))
    with pytest.raises(CheckFailed, match="too near"):
        hand.names(x)


def test_a_real_character_has_no_hand(monkeypatch):
    with pytest.raises(InputError, match="no clock"):
        hand_of(monkeypatch, "5.4")


@pytest.mark.parametrize("total", [0.875, 1.25, 1.5])
def test_c3(total):
    assert_above(clock_phase.stray_bound(arb(0.625), arb(total)), page.c3(total, 0.625) * 180 / pi)


@pytest.mark.parametrize(("share", "radius"), [(1.3, 0), (1.3, 0.1), (1.95, 0.1), (2.01, 0)])
def test_the_hand_strays_by_the_most_that_the_amplitudes_allow(monkeypatch, share, radius):
    hand, alpha = hand_of(monkeypatch, "7.5", integrated=True), float(alpha_1(True))
    sums = {WaveFamily(hand.character, INTEGRATED): alpha * arb(share, radius)}
    calls = answering(monkeypatch, clock_phase, "amplitude_sum_bound", sums)
    if (angle := page.c3(share + radius, 1)) == inf:
        assert hand.greatest_stray is None
    else:
        assert 0 <= 10 * hand.greatest_stray - page.greatest_stray(angle) <= 100 * radius
    assert calls[0][0] == tuple(sums)
    assert replace(hand, integrated=False).greatest_stray is None


@pytest.mark.parametrize(
    ("label", "counting", "integrated", "digits"),
    [("7.5", "pi", False, None), ("7.2", "psi", True, None), ("7.2", "pi", True, 1)],
)
def test_the_density_of_the_clock(monkeypatch, label, counting, integrated, digits):
    """With the cubic character and ψ, two classes are named on each arc."""
    hand = hand_of(monkeypatch, label, counting, integrated)
    part = Enclosure(Fraction(1, 4), {"box": Fraction(1, 10**6)}, None)
    calls = answering(monkeypatch, clock_density, "certify", [part])
    found = clock_density.clock(7, counting=counting, integrated=integrated, digits=digits)
    (((contest,), allowed),), named = calls, len(hand.order[0])
    arc, biased = clock_phase.arcs_of(hand)[0], counting == "pi"
    weighting = limits.weighting(integrated)
    assert contest == representative(Contest(7, hand.order[0][0], None, biased, weighting, arc))
    assert found.digits == (digits or (2 if integrated else 4))
    assert allowed == certifying.allowed_error(found.digits) / named
    assert (found.value, found.budget["box"]) == (
        round(Decimal(named) / 4, found.digits),
        pytest.approx(named * 1e-6),
    )
    assert (found.character, found.ordinate) == (hand.character, hand.ordinate)


def test_each_arc_weighs_its_chance_and_its_errors(monkeypatch):
    hand, lengths = hand_of(monkeypatch, "7.5"), [Fraction(1, 6), Fraction(1, 4)]
    parts = [enclosure_with(Fraction(1, 50), Fraction(1, 70)), enclosure_with(Fraction(1, 90))]
    parts[1] = replace(parts[1], centre=Fraction(1, 5))
    calls = answering(monkeypatch, clock_density, "certify", parts)
    cases = [(2, Arc(hand.character, Fraction(0), length)) for length in lengths]
    found = clock_density.leads_on_arcs(hand, cases, ALLOWED)
    assert calls[0][1] == ALLOWED / sum(lengths)
    assert found.centre == page.clock_density(lengths, [part.centre for part in parts])
    assert found.errors == {"a": lengths[0] / 50 + lengths[1] / 90, "b": lengths[0] / 70}
