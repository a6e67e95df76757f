"""The proof code against docs/proofs/for-ever.md, term by term, as in test_formulas.py.

The transcriptions come first. They are written from the page, and use nothing of the library.
"""

import math
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, product
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb

from primerace import character
from primerace.balls import precision
from primerace.certified import cores, leads
from primerace.certified.explicit import bounds, cells, for_ever, formula, search, stray
from primerace.certified.explicit.search import Findings
from primerace.certified.explicit.sides import Sides
from primerace.characters import Character, characters
from primerace.runtime.errors import CheckFailed, InputError
from primerace.theorems import catalogue
from primerace.weightings import INTEGRATED
from test_formulas import answering, assert_above, assert_holds, exact
from transcriptions import exp, fsum, inf, log, mp, mpf, pi, sqrt

J, Y, ELL = 5, 1000, log(1000)
GOLDEN = (1 + sqrt(5)) / 2
PRIMES = [n for n in range(2, 2000) if all(n % d for d in range(2, math.isqrt(n) + 1))]

# The transcriptions


def c(j, s):
    """(E6)"""
    return mp.factorial(j) * (1 / s ** (j + 1) - 1 / (s + 1) ** (j + 1))


def series_error(s, L):
    """(E7), for one s."""
    m, d, size = J + 1, L * exp(-L / 2), abs(s)
    C = (3 * m - ELL) * max(exp(u / 2) / u**m for u in (ELL, mpf(3 * m)))
    at_anchor = fsum(mp.factorial(j) / (size * ELL) ** (j + 1) for j in range(1, J))
    last_integral = 2 * mp.factorial(J) / size**J * (6 / L**J + C * d)
    return last_integral + (1 + Y / exp(L)) * sqrt(Y) * d * at_anchor


def kernel_of_half(L):
    """k(L). At s = 1/2, the power t^(3/2) is s(s + 1) times the term of one zero."""
    s = mpf(1) / 2
    return s * (s + 1) * (fsum(c(j, s) / L**j for j in range(J)) + series_error(s, L))


def lower_order(own, square, cube, L):
    """λ(L), by (E1) to (E5), from the S, κ and δ of χ, χ² and χ³."""
    t = exp(L)

    def g(S, kappa, _):
        return 4 * S + 3 + kappa * L

    def g_k(k, size):
        return (2 * k - 1) * (size[0] * mp.root(t, 2 * k) + g(*size))

    powers = g_k(2, square) + g_k(3, cube) + cube[2] * 3 * mp.root(t, 3) / 4
    in_theta = g(*own) + powers + 5 * log(4) * mp.root(t, 5)
    return (in_theta * (ELL + 1) / ELL**2 + 168) * L / sqrt(t)


def cell_angle(gamma, left, right, ends, m):
    """(V3), in degrees."""
    rho = mp.mpc(0.5, gamma)
    phase = gamma * (left + right) / 2 + mp.arg(-1 / (rho * (rho + 1)))
    widest = max(abs(mp.arg(v * mp.expj(-phase))) + mp.asin(m / abs(mp.mpc(v))) for v in ends)
    return mp.degrees(widest + gamma * (right - left) / 2)


def worst_sine(gamma, others, lam, L):
    """(V4)"""
    rho = mp.mpc(0.5, gamma)
    D = fsum(abs(c(j, rho)) / L**j for j in range(1, J)) + series_error(rho, L)
    return (D + others * kernel_of_half(L) + lam) / abs(c(0, rho))


def kronecker(D, p):
    """One less than the number of roots mod p of the polynomial with the discriminant D."""
    b = D % 2
    return sum((n * n + b * n + (b - D) // 4) % p == 0 for n in range(p)) - 1


def zeta_slope():
    """ζ′/ζ(s)"""
    return mp.zeta(GOLDEN, derivative=1) / mp.zeta(GOLDEN)


def ratio_below(D, first):
    """(V5), with the first terms as they are, and the others those of −ζ′/ζ."""

    def term(p, sign):
        return sign * log(p) / (p**GOLDEN - sign)

    over_primes = fsum(term(p, kronecker(D, p)) - term(p, 1) for p in PRIMES[:first]) - zeta_slope()
    parity = int(D < 0)
    return (
        3 / sqrt(5) * (log(abs(D) / pi) / 2 + mp.digamma((GOLDEN + parity) / 2) / 2 - over_primes)
    )


def mean_conductor():
    """(V6)"""
    return pi * exp(2 * sqrt(5) / 3 - 2 * zeta_slope() - mp.digamma(GOLDEN / 2))


# Inputs on which every term matters


def made_up_size(q, number):
    """S, κ and δ, such that no character can stand for another."""
    return number + 0.25, number % 3 + 1, number % q == 1


def made_up_lower_order(chi, L):
    q = chi.modulus
    return lower_order(*(made_up_size(q, pow(chi.number, k, q)) for k in (1, 2, 3)), mpf(L))


@pytest.fixture
def made_up_sizes(monkeypatch):
    def sizes(chis):
        found = {chi: made_up_size(chi.modulus, chi.number) for chi in chis}
        return {chi: bounds.Size(arb(S), *rest) for chi, (S, *rest) in found.items()}

    for module in (for_ever, stray):
        monkeypatch.setattr(module, "sizes", sizes)


def value_at(chi, n):
    return mp.expjpi(2 * exact(chi.turn(n))) if math.gcd(n, chi.modulus) == 1 else mpf(0)


def integral(q, team, x):
    """The average over a team of the integral of π."""
    return Fraction(sum(x - p for p in PRIMES if p <= x and p % q in team), len(team))


# The worst case


def settle_near(monkeypatch, q, teams, favourite, share, L, nudge):
    """Settle a race whose waves are `nudge` more than (V1) allows at L, with a share of μ."""
    sides = Sides(q, teams)
    ahead, behind = teams[favourite], teams[1 - favourite]
    A = {
        chi: fsum(value_at(chi, a) for a in ahead) / len(ahead)
        - fsum(value_at(chi, a) for a in behind) / len(behind)
        for chi in sides.characters
    }
    mu = -2 * fsum(a.real for chi, a in A.items() if chi.is_real) / 3
    weights = {chi: abs(a) * (1 + mpf("1e-6")) + mpf("1e-6") for chi, a in A.items()}
    waves = share * mu - fsum(w * made_up_lower_order(chi, L) for chi, w in weights.items()) + nudge
    assert waves > 0
    unit = float(waves / fsum(w * chi.number for chi, w in weights.items()))
    answering(monkeypatch, for_ever, "all_sizes", [arb(unit) * chi.number for chi in A])
    return for_ever.settlement(sides)


@pytest.mark.parametrize(
    ("q", "teams", "favourite", "L"),
    [
        (5, ((1,), (2,)), 1, 30),
        (7, ((3, 5), (1, 2, 4)), 0, 45),  # a cube is principal
        (8, ((3,), (1, 5)), 0, 30),  # all are real, but one A is positive, so (V2) is no use
        (4, ((3,), (1,)), 0, 45),  # the waves exceed μ·log 2
    ],
)
def test_the_worst_case_takes_over_just_where_v1_says(
    q, teams, favourite, L, made_up_sizes, monkeypatch
):
    for nudge, least in ((-1e-8, L), (1e-8, L + 1)):
        found = settle_near(monkeypatch, q, teams, favourite, 1, L, nudge)
        assert found == (favourite, least, True)


@pytest.mark.parametrize(
    ("q", "teams", "favourite"),
    [(4, ((1,), (3,)), 1), (8, ((3, 5), (1,)), 0), (12, ((1,), (5, 7, 11)), 1)],
)
def test_without_zeta_the_handicap_has_the_factor_of_v2(
    q, teams, favourite, made_up_sizes, monkeypatch
):
    def settle(L, nudge):
        return settle_near(monkeypatch, q, teams, favourite, log(2), L, nudge)

    assert settle(30, -1e-8) == (favourite, 30, False)
    assert settle(30, 1e-8) == (favourite, 31, False)
    assert settle(36, -1e-8) == (favourite, 36, False)
    assert settle(36, 1e-8).needs_zeta  # the search would pass the counted powers


@pytest.mark.parametrize(("q", "teams"), [(5, ((2,), (1,))), (24, ((5, 7, 13), (1, 11)))])
def test_v2_is_only_for_real_characters_with_negative_coefficients(
    q, teams, made_up_sizes, monkeypatch
):
    assert settle_near(monkeypatch, q, teams, 0, log(2), 30, -1e-8).needs_zeta


def test_a_race_with_no_bias_is_refused():
    with pytest.raises(InputError, match="the same bias"):
        for_ever.settlement(Sides(5, ((2,), (3,))))


def test_v1_is_not_used_before_its_errors_fall(monkeypatch):
    answering(monkeypatch, for_ever, "all_sizes", [arb(0)])
    answering(monkeypatch, for_ever, "lower_order_bound", arb(0))
    assert for_ever.settlement(Sides(4, ((3,), (1,)))).log_x == 9


@pytest.mark.parametrize(
    ("total", "cause"),
    [
        (arb(0.7), "the means differ by only"),
        (arb(0.6, 0.1), "the means differ by only"),
        (arb(0.666), "by too little"),
    ],
)
def test_waves_that_may_reach_the_handicap_are_refused(total, cause, made_up_sizes, monkeypatch):
    answering(monkeypatch, for_ever, "all_sizes", [total])
    monkeypatch.setattr(for_ever, "LATEST_L", 30)
    with pytest.raises(InputError, match=cause):
        for_ever.settlement(Sides(4, ((3,), (1,))))


def test_an_error_that_may_exceed_what_is_spared_is_refused(monkeypatch):
    answering(monkeypatch, for_ever, "all_sizes", [arb(0.5)])
    answering(monkeypatch, for_ever, "lower_order_bound", arb(0.1, 0.1))
    with pytest.raises(InputError, match="by too little"):
        for_ever.settlement(Sides(4, ((3,), (1,))))


@pytest.mark.parametrize(("q", "omega"), [(4, 1), (12, 2), (195, 3)])
def test_the_squares_from_below_need_no_more_than_the_code_allows_them(q, omega):
    """(V2), with the g₂ of the code, which must hold with no zero of ζ."""
    principal = Character(q, 1)
    size = formula.sizes({principal})[principal]
    powers = [(p**k, p) for p in PRIMES if q % p for k in range(1, 11) if p**k < 2000]
    for t in (Y, 10**4, 10**6):
        needed = 2 * log(2) + omega * log(t)
        squares = fsum(log(p) * (t - n * n) for n, p in powers if n * n <= t)
        assert squares >= 2 * log(2) * mpf(t) ** 1.5 / 3 - t * needed
        assert bounds.power_bound(2, size._replace(all_zeros=arb(0)), arb(t).log()) > float(needed)
    assert size.all_zeros > 0 and size.logarithms >= omega


def test_a_character_gets_the_amplitudes_of_its_own_zeros(monkeypatch):
    """A pair's amplitudes are 2/|ρ(ρ + 1)| above the axis, and are those of the primitive pair."""

    def totals(families, height, terms):
        assert len(set(families)) == len(families) == 5
        assert all(f.weighting is INTEGRATED and f.chi == f.chi.primitive for f in families)
        return {f: arb(10 * f.chi.modulus + f.chi.order, 2**-10) for f in families}

    monkeypatch.setattr(for_ever, "amplitude_sum_bound", totals)
    for chi, found in zip(characters(15), for_ever.all_sizes(characters(15)), strict=True):
        share = 1 if chi.order == 2 else 0.5
        assert found.mid() == share * (10 * chi.conductor + chi.order)
        assert found.rad() >= share * 2**-10


@pytest.mark.parametrize("label", ["4.3", "7.2", "11.7"])
def test_the_errors_of_lower_order_are_their_formula(label, made_up_sizes):
    chi = character(label)
    known = for_ever.sizes({Character(chi.modulus, chi.number**k % chi.modulus) for k in (1, 2, 3)})
    with precision(96):
        found = formula.lower_order_bound(chi, known, "pi", arb(20), False)
    assert_holds(found, made_up_lower_order(chi, 20), 1e-20)


# Ties, and the joint between the search and the worst case


@pytest.mark.parametrize("with_ties", [False, True])
def test_a_cell_of_length_one_is_decided_just_by_its_ends(with_ties):
    q, teams, starts = 11, ((1, 3, 4, 5, 9), (2, 6, 7, 8, 10)), np.arange(1, 40)
    primes = cells.RealPrimes(Sides(q, teams), 64)
    states = cells.CountedCells(primes, 1, with_ties).states(starts, [0, 1])
    for n, runner in product(starts.tolist(), (0, 1)):
        gaps = (
            integral(q, teams[runner], x) - integral(q, teams[1 - runner], x) for x in (n, n + 1)
        )
        ends = sum(gap > 0 or (with_ties and gap == 0) for gap in gaps)
        assert states[n - 1, runner] == (cells.BEHIND, cells.OPEN, cells.AHEAD)[ends]


@pytest.mark.parametrize(("gap", "strictly", "with_ties"), [(-4, -1, -1), (-3, -1, 0), (-2, 0, 0)])
def test_a_sag_that_may_just_reach_a_tie_leaves_the_cell_open(gap, strictly, with_ties):
    """The rival has three primes inside a cell of length 4, so it may sag by 3."""
    primes = SimpleNamespace(
        scores=lambda x: np.array([[gap, 0]]), slopes=lambda x: np.array([[0, x[0]]])
    )
    found = [
        cells.CountedCells(primes, 4, ties).states(np.array([0]), [0, 1])[0].tolist()
        for ties in (False, True)
    ]
    assert found == [[strictly, -with_ties], [with_ties, -strictly]]


@pytest.mark.parametrize(
    ("q", "last_lead", "last_tie"), [(4, None, 3), (70, None, 19), (161, *[Fraction(62, 3)] * 2)]
)
def test_a_tie_counts_only_in_the_second_search(q, last_lead, last_tie):
    units = {a for a in range(q) if math.gcd(a, q) == 1}
    squares = {a * a % q for a in units}
    teams = tuple(sorted(squares)), tuple(sorted(units - squares))
    assert integral(q, teams[0], last_tie) == integral(q, teams[1], last_tie)
    for with_ties, last in ((False, last_lead), (True, last_tie)):
        found = search.search(Sides(q, teams), [0], Fraction(1), Fraction(200), 50, True, with_ties)
        assert found[0].last == (last and (last, last)) and not found[0].undecided


@pytest.mark.parametrize(
    ("favourite", "needs_zeta", "undecided", "ahead_after"),
    [
        (0, False, [], "6.33333333334"),
        (1, True, [(Fraction(10**9), 2 * 10**9 + Fraction(1, 3))], "2.00001e9"),
    ],
)
def test_both_searches_reach_the_worst_case_and_an_open_cell_counts_as_a_tie(
    favourite, needs_zeta, undecided, ahead_after, monkeypatch
):
    calls, underdog = [], 1 - favourite

    def searched(sides, runners, start, end, height, to_the_last, with_ties=False):
        calls.append((list(runners), start, to_the_last, with_ties))
        assert exp(36) <= exact(end) < exp(36.5)
        point = (Fraction(19, 3) if with_ties else Fraction(5),) * 2
        return {
            r: Findings(point, point, list(undecided)) if r == underdog else Findings()
            for r in runners
        }

    monkeypatch.setattr(leads, "search", searched)
    answering(monkeypatch, leads, "settlement", for_ever.Settlement(favourite, 36, needs_zeta))
    found = leads.without_end(4, (3,), (1,), Fraction(2), 50)
    end = found.for_ever
    assert calls == [([0, 1], 2, True, False), ([underdog], 2, True, True)]
    assert (end.favourite, end.needs_zeta) == (((3,), (1,))[favourite], needs_zeta)
    assert end.ahead_after == Decimal(ahead_after) and end.searched_to > math.exp(36)
    assert end.underdog_last.lower < 5 <= end.underdog_last.upper
    assert found.last.upper == Decimal(ahead_after if favourite else "inf")
    assert found.first.lower == (5 if favourite else end.searched_to)
    assert len(found.undecided) == len(undecided)


# The angle


@pytest.mark.parametrize("L", [9, 20, 2000])
def test_half_bound_is_its_formula(L):
    with precision(96):
        assert_holds(formula.half_bound(arb(L)), kernel_of_half(mpf(L)), 1e-20)


@pytest.mark.parametrize("L", [9, 20, 60])
def test_the_formula_for_k_is_above_the_operator_itself(L):
    """(E4), normalised, with t = exp(L − v)."""

    def integrand(v):
        u = L - v
        return math.exp(-v / 2) * ((1 + 2 / u) + math.exp(-v) * (1 - 2 / u)) / u**2

    K = 1 + L * mp.quad(integrand, [0, L - ELL], maxdegree=5)
    assert 1 < K < kernel_of_half(mpf(L)) and (L < 60 or kernel_of_half(mpf(L)) < K + 1e-4)


@pytest.mark.parametrize(
    ("label", "gamma", "L"), [("11.7", 0.25, 25), ("7.2", 0.5, 30), ("11.7", 1.25, 2000)]
)
def test_worst_case_bound_is_v4(label, gamma, L, made_up_sizes, monkeypatch):
    chi, lowest = character(label), abs(c(0, mp.mpc(0.5, gamma)))
    total = float(1.25 * lowest)
    ordinates = answering(monkeypatch, stray, "first_ordinate", arb(gamma))
    totals = answering(monkeypatch, stray, "all_sizes", [arb(total)])
    sine = worst_sine(gamma, total - lowest, made_up_lower_order(chi, L), mpf(L))
    with precision(96):
        assert_holds(stray.worst_case_bound(chi, arb(L)), mp.degrees(mp.asin(sine)), 1e-18)
    assert ordinates[0][0] == chi and totals == [([chi],)]


@pytest.mark.parametrize(
    ("total", "is_finite"), [((1.9,), True), ((2.1,), False), ((1.9, 0.2), False)]
)
def test_other_zeros_that_may_outweigh_the_lowest_give_no_angle(total, is_finite, monkeypatch):
    answering(monkeypatch, stray, "first_ordinate", arb(1))
    answering(monkeypatch, stray, "all_sizes", [arb(*total) * float(abs(c(0, mp.mpc(0.5, 1))))])
    found = stray.worst_case_bound(character("11.7"), arb(10**4))
    assert found.is_finite() if is_finite else found > 360


def off_the_hand(size, degrees):
    """A value at that angle from the hand of γ = 1.25, at L = 20.125."""
    rho = 0.5 + 1.25j
    return size * np.exp(
        1j * (1.25 * 20.125 + np.angle(-1 / rho / (rho + 1)) + np.radians(degrees))
    )


@pytest.mark.parametrize(
    ("first", "last", "is_finite"),
    [
        ((2, 30), (3, -10), True),
        ((2, 10), (3, -40), True),
        ((5, 20), (0.75, 5), True),  # the margin decides which end is the wider
        ((1, 0), (1, 59.9), True),
        ((1, 0), (1, 60.1), False),  # the sector is not convex
        ((1, -60.1), (1, 0), False),
        ((1, 180), (1, 180), False),
        ((0.5, 0), (1, 0), False),  # a disc holds 0
        ((1, 0), (0, 0), False),
    ],
)
def test_cell_angle_bound_is_v3(first, last, is_finite):
    ends = [complex(off_the_hand(*end)) for end in (first, last)]
    with precision(96):
        found = stray.cell_angle_bound(arb(1.25), arb(20), arb(20.25), *map(acb, ends), arb(0.5))
    if is_finite:
        assert_above(found, cell_angle(mpf(1.25), 20, 20.25, ends, mpf(0.5)), 1e-18)
    else:
        assert found > 360


def test_the_cells_among_real_primes_cover_the_range_with_their_kinks(monkeypatch):
    assert exp(stray.FORMULA_FROM) <= stray.EXACT_TO
    monkeypatch.setattr(stray, "EXACT_TO", 1999)
    monkeypatch.setattr(stray, "RATIO", 1.125)
    chi, points = character("11.7"), [1000, 1125, 1266, 1425, 1604, 1805, 1999]
    values = {a: value_at(chi, a) for a in range(11)}
    with precision(96):
        found = list(stray._among_real_primes(chi, 1000))
    for (a, b), (left, right, first, last, margin) in zip(pairwise(points), found, strict=True):
        assert margin == sum(a < p <= b for p in PRIMES) * (b - a) / 4
        for x, log_x, value in ((a, left, first), (b, right, last)):
            assert_holds(log_x, log(x), 1e-20)
            assert (
                abs(exact(value) - fsum(values[p % 11] * (x - p) for p in PRIMES if p <= x)) < 1e-15
            )


class MadeUpFormula:
    """Everything shows its L, its character, and whether the powers are counted."""

    def __init__(self, chis, counting, height):
        assert (chis, counting) == ([character("11.7"), character("11.8")], "pi")

    def values(self, steps, are_counted):
        return np.outer(steps / 2**40 + are_counted, [1 + 2j, 3 + 8j])

    def radii(self, log_x, are_counted):
        return np.array([1, 2])[:: (-1) ** are_counted] / float(log_x)

    def bends(self, step, are_counted):
        return np.full(2, float(step) * (1 + are_counted))


def test_the_cells_of_the_formula_cover_the_range_with_the_margin_e10(monkeypatch):
    monkeypatch.setattr(stray, "Formula", MadeUpFormula)
    found, eta = list(stray._by_formula(character("11.7"), 39)), 1 / 32
    assert len(found) == (39 - 19) * 32
    for k, (left, right, first, last, margin) in enumerate(found):
        L = 19 + k * eta
        are_counted = L < 37
        assert (left, right) == (L, L + eta)
        assert [first, last] == [acb(2, -3) * (end + are_counted) for end in (L, L + eta)]
        e10 = (1 + 2 * eta) * 2 / math.floor(L) + eta * (1 + are_counted)
        assert float(margin) == pytest.approx(e10 * (1 + 1e-6) + 1e-6, abs=1e-14)


@pytest.mark.parametrize("widest", [arb(30, 1), arb.pos_inf()])
@pytest.mark.parametrize("place", range(4))
def test_every_cell_reaches_the_angle_and_the_cells_reach_the_worst_case(
    place, widest, monkeypatch
):
    chi, angles = character("11.7"), [(widest if k == place else arb(20),) for k in range(4)]
    answering(monkeypatch, stray, "first_ordinate", arb(1.25))
    early = answering(monkeypatch, stray, "_among_real_primes", angles[:2])
    late = answering(monkeypatch, stray, "_by_formula", angles[2:])
    monkeypatch.setattr(stray, "cell_angle_bound", lambda gamma, angle: angle)
    # Up to L = 100, the worst case is not shown to be below the limit.
    monkeypatch.setattr(stray, "worst_case_bound", lambda _, L: arb(39, 0 if L > 100 else 2))
    greatest, last = stray.stray_from(chi, 1234, Fraction(40))
    assert greatest >= 31 and (greatest < 31.001) == widest.is_finite()
    assert 100 < last < 130 and (early, late) == ([(chi, 1234)], [(chi, last)])


def test_the_worst_case_is_not_used_before_the_formula_is(monkeypatch):
    for cells_of in ("_among_real_primes", "_by_formula"):
        answering(monkeypatch, stray, cells_of, [])
    answering(monkeypatch, stray, "worst_case_bound", arb(1))
    _, last = stray.stray_from(character("11.7"), 1000, Fraction(40))
    assert last >= stray.FORMULA_FROM >= formula.LEAST_L


@pytest.mark.parametrize("holds_from", [inf, 1000])
def test_a_worst_case_that_only_equals_the_limit_or_comes_too_late_gives_no_angle(
    holds_from, monkeypatch
):
    monkeypatch.setattr(stray, "GREATEST_L", 1000)
    monkeypatch.setattr(stray, "worst_case_bound", lambda _, L: arb(40 - (float(L) > holds_from)))
    assert stray.stray_from(character("11.7"), 1000, Fraction(40))[0] > 360


# Every modulus


@pytest.mark.parametrize("D", [-3, -4, 5, -7, 8, -8, 12, 17, -163, 281, -420])
def test_ratio_below_bound_is_v5(D):
    assert_holds(cores.ratio_below_bound(D), ratio_below(D, 60), 1e-12)
    assert_holds(cores.ratio_below_bound(D, 3), ratio_below(D, 3), 1e-12)


def test_mean_conductor_bound_is_v6_rounded_up():
    assert cores.mean_conductor_bound() == mp.ceil(mean_conductor())


@pytest.mark.parametrize(("all_factors", "radius"), [(0.5, 0), (1.75, 0), (1.75, 2**-8), (9, 0)])
def test_each_term_of_v6_reaches_the_whole_number(all_factors, radius, monkeypatch):
    with precision(64):
        euler = ((1 + arb(5).sqrt()) / 2, {}, arb(all_factors, radius))
    answering(monkeypatch, cores, "_euler_product", euler)
    expected = mean_conductor() * exp(2 * zeta_slope() + 2 * (all_factors + radius))
    assert cores.mean_conductor_bound() == mp.ceil(expected)


@pytest.mark.parametrize("limit", [7, 8, 24])
def test_the_candidates_are_all_the_cores_below_the_mean_conductor(limit, monkeypatch):
    """A core is the least common multiple of the fundamental discriminants that divide it."""

    def is_fundamental(D):
        rest = D // 4 if D % 16 in (8, 12) else D if D % 4 == 1 else 0
        return rest and all(rest % (p * p) for p in PRIMES[:12])

    top, expected = 2 * limit**2, []
    conductors = [abs(D) for D in range(-top, top) if D != 1 and is_fundamental(D)]
    for q in range(3, top):
        own = [f for f in conductors if q % f == 0]
        if math.lcm(*own) == q and math.prod(own) < limit ** len(own):
            expected.append(q)
    answering(monkeypatch, cores, "mean_conductor_bound", limit)
    assert list(cores.candidates()) == expected


def test_the_discriminants_have_each_sign_and_power_of_two():
    assert sorted(cores.discriminants(144)) == [-24, -8, -4, -3, 8, 12, 24]


def test_a_core_is_dismissed_only_if_the_average_of_v5_is_above_one(monkeypatch):
    below = {-3: arb(0.5), -4: arb(1.25), 12: arb(1.26), 5: arb(1), -15: arb(1.49)}
    below[-7] = arb(1.1, 0.2)
    ratios = {3: arb(0.5), 5: arb(1.5), 7: arb(0.9), 15: arb(1.1)}
    answering(monkeypatch, cores, "candidates", [3, 4, 5, 7, 12, 15])
    monkeypatch.setattr(cores, "ratio_below_bound", below.get)
    monkeypatch.setattr(cores, "amplitude_over_handicap", ratios.get)
    assert cores.ratios_not_dismissed() == ratios
    for wrong in (arb(1), arb(0.99, 0.02), arb(1.01, 0.02)):
        ratios[7] = wrong
        with pytest.raises(CheckFailed, match=r"R\(7\) holds 1"):
            cores.ratios_not_dismissed()


# From a table to a statement


@pytest.mark.parametrize(
    ("number", "row", "faults"),
    [
        (9, {"residue": "3", "found": "shown", "lower": "1", "upper": "2"}, {"found": "undecided"}),
        (10, {"q": "4", "needs_zeta": "no", "ahead_after": "3"}, {"q": "3", "needs_zeta": "yes"}),
        (11, {"core": "3", "lower": "0.9", "upper": "0.99"}, {"upper": "1"}),
        (11, {"core": "3", "lower": "1.01", "upper": "1.1"}, {"lower": "1"}),
        (
            13,
            {"character": "11.7", "from": "1000", "limit": "39.7", "greatest_in_search": "39.6"},
            {"greatest_in_search": "39.7", "limit": "9"},
        ),
    ],
)
def test_a_table_that_does_not_prove_its_theorem_is_refused(number, row, faults):
    (table,) = catalogue.THEOREMS[number].tables
    assert table.figures_in([row])
    for key, wrong in faults.items():
        with pytest.raises(CheckFailed):
            table.figures_in([row | {key: wrong}])
