"""The race at a given x, and the zeros in doubles, against their pages (docs/proofs/testing.md).

As in test_formulas.py, keep these quick, and cache only what is expected. A few tests check the
pages themselves, against real primes or a quadrature.
"""

import functools
import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb, dirichlet_char, fmpz

import transcriptions_explicit as page
from primerace import Interval, Lead, character, phases
from primerace.balls import ball, precision
from primerace.certified import leads
from primerace.certified.explicit import (
    band,
    bounds,
    cells,
    counted,
    formula,
    search,
    sides,
    store,
)
from primerace.certified.explicit.bounds import Size
from primerace.certified.explicit.cells import AHEAD, BEHIND, OPEN
from primerace.certified.explicit.formula import UNIT_OF_L, Formula
from primerace.certified.explicit.search import Findings
from primerace.certified.explicit.sides import Sides
from primerace.certified.rounding import logarithms
from primerace.characters import ZETA, Character, characters, units
from primerace.inputs.points import read_point
from primerace.lzeros import dirichlet_sums, enclosing
from primerace.runtime.errors import CheckFailed, InputError
from primerace.sums import power_sums
from test_formulas import BALLS, SLACK, answering, assert_above, assert_holds, assert_near, exact
from transcriptions import mp, mpf

standings = import_module("primerace.certified.standings")
COUNTINGS = ["pi", "theta", "psi"]
U, HALF = page.U, mpf(1) / 2


@functools.cache
def value(chi, n):
    return mp.expjpi(2 * exact(chi.turn(n))) if math.gcd(n, chi.modulus) == 1 else 0


@functools.cache
def prime_powers(top):
    """Each p^k up to a bound, with its p and k."""
    primes = (p for p in range(2, top + 1) if fmpz(p).is_prime())
    return [(p**k, p, k) for p in primes for k in range(1, top.bit_length()) if p**k <= top]


def assert_close(found, expected, tolerance):
    assert abs(mp.mpc(complex(found)) - expected) <= tolerance


# Phases and logarithms


def test_r6_at_its_extremes():
    """The first frequency has the greatest second word, and the next leaves the greatest angle."""
    turns = [Fraction(2**64 - 1025, 2**128), Fraction(2**42 - 1, 2**64), Fraction(-1, 3)]
    turns += [Fraction(3**k % 1009, 1009) + k for k in range(6)]
    steps = [0, 1, 2**60, 2**60 - 65, *(7**k for k in range(1, 22, 4))]
    with precision(phases.BITS):
        found = phases.Frequencies(list(map(ball, turns))).phases(np.array(steps))
    assert phases.PHASE_ERROR == 12 * U
    for row, f in zip(found, turns, strict=True):
        for z, m in zip(row, steps, strict=True):
            assert_close(z, mp.expjpi(2 * exact(m * f % 1)), 4 * U)  # (R6) allows for worse luck


def test_a_phase_out_of_range_or_of_a_vague_frequency_is_refused():
    with precision(phases.BITS):
        known = phases.Frequencies([arb(0.25, 0.99 * 2.0**-128)])
        with pytest.raises(CheckFailed, match="128 binary places"):
            phases.Frequencies([arb(0), arb(0.25, 1.01 * 2.0**-128)])
    for steps in ([0, -1], [0, 2**60 + 1], [1.0]):
        with pytest.raises(CheckFailed, match="outside its range"):
            known.phases(np.array(steps))


def test_a_root_of_unity_is_checked(monkeypatch):
    monkeypatch.setattr(phases, "ball", lambda _: arb(0, 0.9 * 2.0**-53 / math.tau))
    assert phases.root_of_unity(Fraction(0)) == 1
    monkeypatch.setattr(phases, "ball", lambda _: arb(0, 1.1 * 2.0**-53 / math.tau))
    with pytest.raises(CheckFailed, match="root of unity"):
        phases.root_of_unity(Fraction(0))


def test_the_logarithm_of_a_whole_number():
    numbers = [*range(2, 40), *(2**k + d for k in (10, 27, 52) for d in (-1, 0, 1)), 2**53]
    assert logarithms.LOG_ERROR == 2e-14
    for n, found in zip(numbers, logarithms.logarithm(np.array(numbers)), strict=True):
        assert_near(found, mp.log(n), 1e-15 * mp.log(n))


# Many zeros at once

CHI5 = character("5.2")
GAMMAS5 = [6.183578195450854, 8.45722917442323, 12.674946417011356]


def l_function(chi, t):
    with precision(128):
        return exact(dirichlet_char(chi.modulus, chi.number).l(acb(0.5, ball(Fraction(t)))))


def scaled(gammas):
    return np.array([round(Fraction(gamma) * dirichlet_sums.SCALE) for gamma in gammas])


@pytest.mark.parametrize(("f", "start", "averages"), [(3, 7, 1), (5, 30, 3), (8, 41, 4)])
def test_z3_and_its_weights(f, start, averages):
    found = dirichlet_sums.averaging_bound(f, 2.5, start, averages)
    assert_above(found, page.z3(f, start, averages, 2.5))
    weights = page.kept(f, start, averages)
    assert dirichlet_sums.weights(f, averages).tolist() == list(map(float, weights[start:]))


@pytest.mark.parametrize("label", ["3.2", "4.3", "5.2", "8.5"])
@pytest.mark.parametrize("averages", [1, 2, 4])
def test_the_page_z3_bounds_what_a_few_averages_leave(label, averages):
    chi, start = character(label), 60
    weights = enumerate(page.kept(chi.modulus, start, averages), 1)
    total = mp.fsum(exact(w) * value(chi, n) * n ** -mp.mpc(0.5, 7) for n, w in weights)
    assert 1e-4 < abs(total - l_function(chi, 7)) / page.z3(chi.modulus, start, averages, 7) < 1


def short_series(monkeypatch, start, averages):
    """A series mod 5 up to the height 16, and the page's weights for it."""
    monkeypatch.setattr(dirichlet_sums, "AVERAGES", averages)
    answering(monkeypatch, dirichlet_sums, "first_weighted", start)
    weights = {n: exact(w) for n, w in enumerate(page.kept(5, start, averages), 1) if n % 5}
    return dirichlet_sums._Series(5, 16.0), weights


@pytest.mark.parametrize("start", [41, 56])
def test_the_two_sums_term_by_term(monkeypatch, start):
    series, weights = short_series(monkeypatch, start, 2)
    found = series.sums(dirichlet_sums._values_at_primes(CHI5, series), scaled([0.25, 15]))
    for t, (first, second) in zip([0.25, 15], found.T, strict=True):
        terms = {n: w * value(CHI5, n) * n ** -mp.mpc(0.5, t) for n, w in weights.items()}
        assert_close(first, mp.fsum(terms.values()), 1e-14)
        assert_close(second, mp.fsum(term * mp.log(n) for n, term in terms.items()), 3e-14)


def test_z4(monkeypatch):
    series, weights = short_series(monkeypatch, 40, 2)
    for radius, tail in [(1e-7, 3e-14), (1e-12, 0)]:
        calls = answering(monkeypatch, dirichlet_sums, "averaging_bound", arb(tail / 2, tail / 2))
        for found, error in zip(series.errors(radius), page.z4(weights, radius, tail), strict=True):
            assert_near(found, SLACK * error, 1e-8 * error)
        assert calls == [(5, 16, 40, 2)]
    answering(monkeypatch, dirichlet_sums, "averaging_bound", arb("nan"))
    assert series.errors(1e-7)[0] == math.inf


@pytest.mark.parametrize("size", [1.939, 1.941])
def test_z5(size):
    found = dirichlet_sums.is_sign_change(size, 11.0, 0.25, 0.02, 3.0)
    assert found == page.z5(size, 11, 0.25, 0.02, 3) == (size < 1.94)


def test_the_sums_and_their_errors_reach_z5(monkeypatch):
    series = SimpleNamespace(
        numbers=range(9),
        sums=lambda _, part: np.outer([3 + 4j, 5 - 12j], part > 0),
        errors=lambda radius: (2 * radius, 3 * radius),
    )
    made = answering(monkeypatch, dirichlet_sums, "_series", series)
    answering(monkeypatch, dirichlet_sums, "_values_at_primes", None)
    calls = answering(monkeypatch, dirichlet_sums, "is_sign_change", "the verdict")
    assert dirichlet_sums.sign_changes(CHI5, scaled([1, 100]), 2.0**-20) == "the verdict"
    ((size, slope, *rest),) = calls
    assert (list(size), list(slope), rest) == ([5, 5], [13, 13], [k * 2.0**-20 for k in (1, 2, 3)])
    assert made[0][0] == 5 and 100.001 < made[0][1] < 200


def test_a_series_reaches_above_its_ordinates():
    for gamma in (0.1, 16, 31.9999999, 128, 1000.5, 10**6):
        assert gamma + 1e-6 < dirichlet_sums.top_above(gamma) < 1.3 * gamma + 20


def test_only_a_true_zero_is_proven_in_doubles(monkeypatch):
    monkeypatch.setattr(dirichlet_sums, "BLOCK", 1)
    shifts = [0, 4e-11, -4e-11, 5.1e-11, -5.1e-11, 0.3]
    ordinates = scaled(gamma + shift for gamma in GAMMAS5 for shift in shifts)
    found = dirichlet_sums.sign_changes(CHI5, ordinates, 5e-11)
    assert found.tolist() == [True, True, True, False, False, False] * 3
    assert not dirichlet_sums.sign_changes(CHI5.conjugate, ordinates, 5e-11).any()


@pytest.mark.parametrize(("label", "t"), [("3.2", 2000), ("11.2", 500), ("8.5", 90), ("97.5", 3)])
def test_a_whole_series_against_flint(label, t):
    chi = character(label)
    series = dirichlet_sums._Series(chi.modulus, dirichlet_sums.top_above(t))
    found = series.sums(dirichlet_sums._values_at_primes(chi, series), scaled([t]))[:, 0]
    error, slope_error = series.errors(0)
    here, near = l_function(chi, t), l_function(chi, t + Fraction(1, 10**16))
    assert_close(found[0], here, error)
    assert_close(found[1], 1j * (near - here) * 10**16, slope_error)
    assert error < 1e-11


@pytest.mark.parametrize(
    ("chi", "radius"), [(ZETA, 1e-9), (Character(10, 7), 1e-9), (CHI5, 0), (CHI5, 1.01e-6)]
)
def test_the_doubles_refuse_what_their_proof_does_not_cover(chi, radius):
    with pytest.raises(CheckFailed, match="do not cover"):
        dirichlet_sums.sign_changes(chi, scaled([6]), radius)


def test_a_zero_that_the_doubles_cannot_prove_goes_to_the_balls(monkeypatch):
    answering(monkeypatch, dirichlet_sums, "cost", 0)
    monkeypatch.setattr(enclosing, "BATCH_IN_DOUBLES", 2)
    in_balls, enclose = [], enclosing._enclose
    monkeypatch.setattr(enclosing, "_enclose", lambda *a: in_balls.append(a[1]) or enclose(*a))
    estimates = np.add(GAMMAS5, [4e-11, 6e-11, 0])
    found = dict(enclosing.enclosed_between({CHI5: estimates}, 0, 13, 10))[CHI5]
    assert in_balls == [estimates[1]]
    assert list(map(float, found)) == pytest.approx(GAMMAS5, abs=5e-11, rel=0)
    (gamma,) = dict(enclosing.enclosed_between({ZETA: np.array([14.1347251417])}, 0, 15, 10))[ZETA]
    assert abs(gamma - Decimal("14.134725141734694")) < 5e-11


# The bounds of the explicit formula


@pytest.mark.parametrize("log_x", [9, 20.5])
@pytest.mark.parametrize("is_principal", [False, True])
def test_e1_to_e3(log_x, is_principal):
    square, cube = Size(arb(0.75), 2, not is_principal), Size(arb(1.25), 3, is_principal)
    assert_above(bounds.constants_bound(square, arb(log_x)), page.e1(0.75, 2, log_x))
    assert_above(bounds.power_bound(3, square, arb(log_x)), page.e2(3, 0.75, 2, log_x))
    expected = page.e3((0.75, 2), (1.25, 3), is_principal, log_x)
    assert_above(bounds.powers_bound(square, cube, arb(log_x)), expected)


@pytest.mark.parametrize("log_x", [9, 40])
def test_e5_e7_e8_and_e11(log_x):
    moments = [2.5, 3, 5, 7, 11, 13, 17]
    balls, big_m = list(map(arb, moments)), moments.__getitem__
    assert_above(bounds.kernel_bound(), page.e5(1))
    assert_above(bounds.series_bound(balls, arb(log_x)), page.e7(big_m, log_x))
    assert_above(bounds.rounding_bound(balls, arb(log_x)), page.e8(big_m, log_x))
    assert_above(standings.divisors_bound(60, arb(log_x)), page.e11(3, log_x))


@pytest.mark.parametrize("are_counted", [False, True])
def test_e9(are_counted):
    assert_above(bounds.bend_bound(7, arb(0.125), are_counted), page.e9(7, 0.125, are_counted))


def test_what_the_bounds_know_of_a_character():
    """The values of S are those of its closed formula in L′/L(1)."""
    expected = {
        Character(20, 1): (2 + mp.euler - mp.log(4 * mp.pi), 3, True),
        Character(20, 11): (0.1555680, 1, False),
        Character(20, 9): (0.1565570, 2, False),
        Character(5, 2): (0.2032214, 0, False),
    }
    for chi, size in formula.sizes(set(expected)).items():
        assert_near(size.all_zeros, expected[chi][0], 1e-7)
        assert size[1:] == expected[chi][1:]


@functools.cache
def size_of(chi):
    """S and κ."""
    with precision(96):
        (pair,) = power_sums([chi.primitive], 1)[chi.primitive]
    lacking = sum(chi.modulus % p == 0 and chi.conductor % p != 0 for p in (2, 3, 5, 7))
    return exact(pair) * (2 if chi.is_real else 1), lacking + (chi.parity == 0)


def e3_of(chi, log_x):
    square, cube = (Character(chi.modulus, chi.number**k % chi.modulus) for k in (2, 3))
    return page.e3(size_of(square), size_of(cube), cube.order == 1, log_x)


@pytest.mark.parametrize("label", ["1.1", "4.3", "5.2", "5.4", "7.2", "30.11"])
def test_the_page_e1_and_e3_hold_for_real_primes(label):
    chi = ZETA if label == "1.1" else character(label)
    lists = enclosing.enclosed_zeros({chi, chi.conjugate}, 60, 10)
    gammas = [*map(float, lists[chi]), *(-float(gamma) for gamma in lists[chi.conjugate])]
    rho, (big_s, kappa) = 0.5 + 1j * np.array(gammas), size_of(chi)
    n, p, k = np.array(prime_powers(3000)).T
    weights = np.log(p) * [complex(value(chi, int(a))) for a in n % chi.modulus]
    for t in (1, 1.5, 2, 3.5, 10, 100, 3000):
        terms = weights * np.maximum(t - n, 0)
        rest = terms.sum() - (chi == ZETA) * t * t / 2 + np.sum(t ** (rho + 1) / rho / (rho + 1))
        high_zeros = (big_s - np.sum(abs(rho) ** -2)) * t**1.5
        assert abs(rest) <= t * page.e1(big_s, kappa, math.log(t)) + high_zeros
        if chi != ZETA:
            assert abs(terms[k > 1].sum() - chi.is_real * t**1.5 * 2 / 3) <= t * e3_of(
                chi, mp.log(t)
            )


def test_the_page_e4_and_e5_against_a_quadrature():
    with mp.workdps(20):
        x = mpf(10**6)
        for p in (2, 997):
            rest = page.big_k(lambda t, p=p: t - p, x)
            assert abs((page.big_h(p, x) + rest) / page.h(p, x) - 1) < 1e-12
            assert 0 < page.big_h(p, x) < page.h(p, x)
        assert 0.999 < page.big_k(lambda t: t, x) / (x * page.e5(1)) < 1


@pytest.mark.parametrize("gamma", [0, 0.3, 4])
@pytest.mark.parametrize("log_x", [9, 18, 60])
def test_the_page_e7_against_a_quadrature(gamma, log_x):
    with mp.workdps(20):
        s, x = mp.mpc(0.5, gamma), mp.exp(log_x)
        truth = page.big_k(lambda t: t ** (s + 1) / (s * (s + 1)), x) * log_x / x**1.5
        assert 1e-3 < abs(truth - page.series(s, log_x)) / page.e7(page.moments([s]), log_x) < 1


# The formula, with made-up zeros. Mod 14 the characters are imprimitive, of orders 2, 3 and 6.

CHIS = characters(14)
ZEROS = {
    chi: [Decimal(f"{4 + k}.1234567891"), *(Decimal(10**j) for j in range(6 - k, 6))]
    for k, chi in enumerate(CHIS)
}
ZEROS[CHIS[0]] = []


def few_zeros(monkeypatch, counting):
    calls = answering(monkeypatch, formula, "enclosed_zeros", ZEROS)
    made = Formula(CHIS, counting, 77)
    assert calls == [(CHIS, 77, 10)]
    return made


def rhos(chi):
    return [mp.mpc(0.5, mpf(str(gamma))) for gamma in ZEROS[chi]]


@functools.cache
def counted_part(counting, log_x):
    """By class mod 14 and normalised: the first sum of (E4), less the powers."""
    x, sums = mp.exp(log_x), [mpf(0)] * 14
    for n, p, k in prime_powers(int(x)):
        if k > 1:
            sums[n % 14] -= (x - n) * (mpf(1) / k if counting == "pi" else mp.log(p))
        if counting == "pi" and n <= page.ANCHOR:
            sums[n % 14] += mp.log(p) * page.big_h(n, x)
    return [total * (log_x if counting == "pi" else 1) / x**1.5 for total in sums]


@functools.cache
def value_of(chi, counting, log_x, are_counted):
    terms = page.J if counting == "pi" else 1
    total = -2 * mp.fsum(page.series(rho, log_x, terms) for rho in rhos(chi))
    if counting == "psi":
        return total
    if not are_counted:
        return total - chi.is_real * page.series(HALF, log_x, terms) / 2
    return total + mp.fsum(value(chi, a) * c for a, c in enumerate(counted_part(counting, log_x)))


@pytest.mark.parametrize("counting", COUNTINGS)
@pytest.mark.parametrize(("logs", "are_counted"), [([9, 9.75], True), ([9, 37, 2**15], False)])
def test_the_values_term_by_term(monkeypatch, counting, logs, are_counted):
    monkeypatch.setattr(formula, "BLOCK", 1)
    steps = np.array([int(log_x * UNIT_OF_L) for log_x in logs] * 5)
    found = few_zeros(monkeypatch, counting).values(steps, are_counted)
    for row, log_x in zip(found, logs * 5, strict=True):
        for each, chi in zip(row, CHIS, strict=True):
            assert_close(each, value_of(chi, counting, log_x, are_counted), 1e-13)


def test_e6_has_no_cancellation():
    gammas = [0, 0.01, 3, 10**6]
    for j, row in enumerate(formula.coefficients(np.array(gammas), page.J)):
        for found, gamma in zip(row, gammas, strict=True):
            rho = mp.mpc(0.5, gamma)
            most = mp.factorial(j + 1) / abs(rho) ** (j + 2)
            assert_close(found, page.e6(j, rho), 1e-14 * most)
            assert abs(found) <= most


def test_the_powers_are_listed_as_far_as_they_are_counted(monkeypatch):
    made = few_zeros(monkeypatch, "theta")
    calls = answering(monkeypatch, formula, "powers_by_class", [np.zeros_like] * 6)
    for log_x in (10, 36, 37):
        made.values(np.array([9, log_x]) * UNIT_OF_L, True)
        assert mp.exp(log_x) < calls[-1][1] <= 1.2e16


def test_the_formula_refuses_what_e8_does_not_cover(monkeypatch):
    made, unit = few_zeros(monkeypatch, "psi"), 2**40
    assert unit == UNIT_OF_L
    for step, are_counted in [
        (9 * unit - 1, True),
        (37 * unit + 1, True),
        (2**15 * unit + 1, False),
    ]:
        with pytest.raises(CheckFailed, match="outside its range"):
            made.values(np.array([10 * unit, step]), are_counted)
    answering(monkeypatch, formula._Zeros, "sum", np.array([1, 499.9]))
    made.values(np.array([10, 11]) * unit, False)
    answering(monkeypatch, formula._Zeros, "sum", np.array([1, 500.0]))
    with pytest.raises(CheckFailed, match="too large"):
        made.values(np.array([10, 11]) * unit, False)


@functools.cache
def errors_of(chi, counting, log_x, are_counted):
    """Those of lower order, and the whole radius."""
    big_s, kappa = size_of(chi)
    parts = page.e1(big_s, kappa, log_x), e3_of(chi, log_x)
    lower = page.lower_order(counting, *parts, log_x, are_counted)
    zeros = rhos(chi) + rhos(chi.conjugate)
    return lower, page.radius(counting, zeros, big_s, lower, chi.is_real, log_x, are_counted)


@pytest.mark.parametrize("counting", COUNTINGS)
@pytest.mark.parametrize("are_counted", [False, True])
def test_each_error_reaches_the_radius(monkeypatch, counting, are_counted):
    monkeypatch.setattr(formula, "sum_above", lambda total, _: total * (1 + 1e-14))
    made = few_zeros(monkeypatch, counting)
    for log_x in (9, 30):
        for chi, found in zip(CHIS, made.radii(arb(log_x), are_counted), strict=True):
            lower, radius = errors_of(chi, counting, log_x, are_counted)
            assert_above(found, radius, 1e-12, absolute=2e-11)
            arguments = chi, made._sizes, counting, arb(log_x), are_counted
            assert_above(formula.lower_order_bound(*arguments), lower)


def test_a_radius_needs_no_other_character(monkeypatch):
    every, pair = few_zeros(monkeypatch, "pi"), [chi for chi in CHIS if chi.order == 6]
    expected = every.radii(arb(40), False)[list(map(CHIS.index, pair))]
    assert Formula(pair, "pi", 77).radii(arb(40), False) == pytest.approx(expected, rel=1e-14)


def test_the_sums_over_the_zeros_allow_for_their_errors():
    zeros = formula._Zeros([Decimal("0.5"), Decimal(3)], 1)
    big_m = page.moments([mp.mpc(0.5, 0.5), mp.mpc(0.5, 3)])
    for j in range(page.J + 2):
        assert_near(zeros.moments[j], SLACK * big_m(j), 1e-14)
    for shift in (-1e-10, 1e-10):
        moved = page.moments([mp.mpc(0.5, mpf(gamma) + shift) for gamma in (0.5, 3)])
        assert_holds(zeros.weight, moved(2), 5e-10)


@pytest.mark.parametrize("counting", COUNTINGS)
@pytest.mark.parametrize("are_counted", [False, True])
def test_the_radii_fall(monkeypatch, counting, are_counted):
    made = few_zeros(monkeypatch, counting)
    radii = [made.radii(arb(log_x), are_counted) for log_x in (9, 9.1, 12, 18, 19, 37, 2**15)]
    assert np.all(np.diff(radii, axis=0) <= 0)


def test_the_bends_count_the_zeros_on_both_sides(monkeypatch):
    found = few_zeros(monkeypatch, "pi").bends(arb(0.125), True)
    for chi, bend in zip(CHIS, found, strict=True):
        assert_above(bend, page.e9(len(ZEROS[chi] + ZEROS[chi.conjugate]), 0.125, True))


@pytest.mark.parametrize(("log_x", "are_counted"), [(19, True), (40, False)])
def test_the_page_e9_bounds_the_distance_from_a_chord(monkeypatch, log_x, are_counted):
    """For a real character with one pair of zeros, the bound is nearly reached."""
    chi, inside = character("4.3"), np.arange(9) / 64
    answering(monkeypatch, formula, "enclosed_zeros", {chi: [Decimal(6)]})
    logs = np.add.outer(log_x + np.arange(9) / 8, inside)
    values = Formula([chi], "pi", 7).values((logs.ravel() * UNIT_OF_L).astype(int), are_counted)
    known = values.real.reshape(logs.shape) * np.exp(1.5 * inside) * logs[:, :1] / logs
    share = np.expm1(inside) / np.expm1(inside[-1])
    gap = abs(known - known[:, :1] * (1 - share) - known[:, -1:] * share).max()
    assert 0.7 * page.e9(2, 0.125, False) < gap < page.e9(2, 0.125, are_counted)


# Standings


@functools.cache
def integrals_of(q, x, counting):
    sums = [mpf(0)] * q
    for n, p, k in prime_powers(int(x)):
        if k == 1 or counting == "psi":
            sums[n % q] += (x - n) * (1 if counting == "pi" else mp.log(p))
    return sums


@pytest.mark.parametrize("counting", COUNTINGS)
@pytest.mark.parametrize("x", [2.5, 4.5, 128.25])
def test_a_small_x_term_by_term(counting, x):
    sums = integrals_of(12, mpf(x), counting)
    scale = (mp.log(x) if counting == "pi" else 1) / mpf(x) ** 1.5
    found = standings.by_counting(12, read_point("x", x), int(x), counting)
    for a in units(12):
        assert_holds(
            found[a], scale * (4 * sums[a] - sum(sums)), 1e-30 if counting == "pi" else 1e-12
        )


def test_the_rounding_of_a_batch_reaches_its_ball(monkeypatch):
    primes = np.full(1000, 3)
    monkeypatch.setattr(counted, "_batches", lambda *_, **__: [(primes, primes)])
    with precision(128):
        total = counted.integrals(2, arb(5), 5, "theta")[1]
    assert_above(exact(total.rad()) / exact(total), 2 * (2e-14 + 1001 * U), 1e-6)
    assert max(standings.COUNTED_UP_TO.values()) < 2**32  # so that a batch for π is exact


def test_the_counted_sums_of_one_class():
    ramps = counted.Ramps(np.array([4.0, 9.0]), np.array([0.5, 0.25]))
    assert ramps(np.array([3, 6, 13])).tolist() == [0, 1, 5.5]
    alpha, beta = counted.below_anchor(14)
    for x in (2000, 5000):
        terms = (mp.log(p) * page.big_h(n, x) for n, p, _ in prime_powers(1000) if n % 14 == 1)
        assert_near(alpha[0] * x - beta[0], mp.fsum(terms), 1e-10)


def test_the_batches_hold_each_prime_once():
    top = counted.HEAD + 500
    found = np.concatenate([n for n, _ in counted._batches(top, with_powers=False)])
    beyond = [n for n in range(top - 1000, top + 1) if fmpz(n).is_prime()]
    assert sorted(found[found >= top - 1000]) == beyond


@pytest.mark.parametrize("top", [2, 4, 1023, 1024, 2187])
def test_the_higher_powers(top):
    found = zip(*(each.tolist() for each in counted.higher_powers(top)), strict=True)
    assert sorted(found) == sorted(each for each in prime_powers(top) if each[2] > 1)


def test_the_highest_powers_do_not_overflow(monkeypatch):
    answering(monkeypatch, counted, "small_primes", np.array([2, 10**8 + 7]))
    expected = [2**k for k in range(2, 54)] + [(10**8 + 7) ** 2]
    assert sorted(counted.higher_powers(12 * 10**15)[0].tolist()) == expected


def test_a_margin_is_widened():
    assert sides.widened(np.array([0, 3])) == pytest.approx([1e-6, 3 + 4e-6], rel=1e-12, abs=0)


@pytest.mark.parametrize(("log_x", "are_counted"), [("9.3", True), ("36.9", True), ("37.1", False)])
def test_each_error_reaches_the_interval_of_a_class(monkeypatch, log_x, are_counted):
    chis, values, asked = characters(5), [1 + 2j, 0.5 - 1j, 3j], []
    stub = SimpleNamespace(
        chis=chis,
        values=lambda *a: asked.append(a) or np.array([values]),
        radii=lambda *a: asked.append(a) or np.array([0.5, 0.25, 1]),
    )
    made = answering(monkeypatch, standings, "Formula", stub)
    found = standings.by_formula(5, read_point("x", f"e^{log_x}"), "theta", 77)
    ((step,), first), (log, second) = asked
    assert made == [(chis, "theta", 77)] and first == second == are_counted
    assert abs(step - Fraction(log_x) * UNIT_OF_L) <= 0.5 and abs(exact(log) - mpf(log_x)) < 1e-30
    for a in units(5):
        middle = mp.fsum(mp.conj(value(chi, a)) * v for chi, v in zip(chis, values, strict=True))
        assert_near(found[a], middle.real, 1e-14)
        assert_above(found[a].rad(), 1.75 + 2.75e-6 + page.e11(1, mpf(log_x)), 1e-8)


@pytest.mark.parametrize(
    ("middles", "leader", "trailer"),
    [([0, 3, 0.5, -3], 2, 4), ([0, 3, 2.5, -3], None, 4), ([-2.5, 0, 3, -3], 3, None)],
)
def test_standings_name_only_what_their_intervals_show(monkeypatch, middles, leader, trailer):
    balls = {a: arb(middle, 1 / 3) for a, middle in enumerate(middles, 1)}
    exactly = answering(monkeypatch, standings, "by_counting", balls)
    by_formula = answering(monkeypatch, standings, "by_formula", balls)
    for x, height in [(7.5, None), ("1e30", 77)]:
        found = standings.standings(5, x, counting="psi", height=77)
        assert (found.leader, found.trailer, found.height) == (leader, trailer, height)
        for error, middle in zip(found.errors.values(), middles, strict=True):
            assert middle - 0.334 < error.lower <= middle - 1 / 3
            assert middle + 1 / 3 <= error.upper < middle + 0.334
    assert [call[2:] for call in exactly + by_formula] == [(7, "psi"), ("psi", 77)]


def test_intervals_that_touch_name_nobody():
    errors = {a: Interval(Decimal(a), Decimal(a + 1)) for a in (1, 2)}
    assert standings._outright(errors, 1) is standings._outright(errors, -1) is None


# The band of one class's lead


class FormulaOfPowers:
    """Mod 5, its values are powers of L, and its radii show L and whether powers are counted."""

    def __init__(self, chis, counting, height):
        assert (list(chis), counting, height) == (list(characters(5)), "pi", 77)

    def values(self, steps, are_counted):
        return (steps[:, None] / UNIT_OF_L / 30 + are_counted) ** np.array([1 + 2j, 2 - 5j, 3j])

    def radii(self, log_x, are_counted):
        return np.array([1, 2, 4 + are_counted]) / float(log_x)


@pytest.mark.parametrize("a", [1, 3, 9])
@pytest.mark.parametrize("log_x", [[20, 9, 30.5], [30, 50], [1000], 36])
def test_the_band_is_the_least_gap_to_a_rival_within_its_margin(monkeypatch, a, log_x):
    monkeypatch.setattr(band, "Formula", FormulaOfPowers)
    made_up, points = FormulaOfPowers(characters(5), "pi", 77), np.ravel(log_x)
    are_counted = max(points) < 37
    rivals = [b for b in units(5) if b != a % 5]
    weights = np.array([[chi(a) - chi(b) for b in rivals] for chi in characters(5)]).conj()
    gaps = (made_up.values(points * UNIT_OF_L, are_counted) @ weights).real
    margins = made_up.radii(min(points), are_counted) @ abs(weights) * (1 + 1e-6) + 1e-6
    for found, sign in zip(band.lead_band(5, a, log_x, 77), (-1, 1), strict=True):
        assert found == pytest.approx((gaps + sign * margins).min(axis=1), abs=1e-9)


@pytest.mark.parametrize("log_x", [[], [8.9, 20], [20, 1e5]])
def test_a_band_outside_the_range_of_the_formula_is_refused(log_x):
    with pytest.raises(InputError, match="log_x must hold"):
        band.lead_band(5, 2, log_x, 77)


# Cells

TEAMS = Sides(7, ((1, 2), (3, 5, 6)))
FIELD = Sides(5, ((1,), (2,), (3,), (4,)))


@pytest.mark.parametrize(
    "race",
    [
        TEAMS,
        FIELD,
        Sides(7, ((1, 2, 4), (3, 5, 6))),
        Sides(13, ((1, 3, 9), (2,))),
        Sides(8, ((3,), (5,), (7,))),
    ],
)
def test_a_difference_of_sides_is_bounded_as_one_form(race):
    def mean(chi, team):
        return mp.fsum(mp.conj(value(chi, a)) for a in team) / len(team)

    race = replace(race)  # with nothing cached
    every, (first, *_) = characters(race.modulus), race.teams
    gaps = {chi: [mean(chi, first) - mean(chi, team) for team in race.teams] for chi in every}
    chis = [chi for chi in every if max(map(abs, gaps[chi])) > 1e-30]
    assert list(race.characters) == chis
    radii = np.arange(1.0, len(chis) + 1)
    values = radii + 1j / radii
    (scores,), (margins,) = race.scores(values[None]), race.margins(0, radii[None])
    for rival in range(len(race.teams)):
        row = [gaps[chi][rival] for chi in chis]
        assert_near(scores[0] - scores[rival], mp.fdot(row, values.tolist()).real, 1e-13)
        radius = mp.fdot(map(abs, row), radii.tolist())
        assert_near(margins[rival], radius + (1 + radius) / 10**6, 1e-13)


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        ([4, 9], [9, 4], AHEAD),
        ([3, 9], [9, 9], OPEN),
        ([9, 9], [9, 3], OPEN),
        ([-2, 9], [-5, 9], BEHIND),
        ([9, -5], [9, -2], BEHIND),
        ([-1, 9], [-5, 9], OPEN),
        ([-5, 9], [-1, 9], OPEN),
        ([-5, 9], [9, -5], OPEN),
    ],
)
def test_the_state_of_a_cell(left, right, expected):
    """Those are the leads over two rivals. Each may be 2 above its chord, or 3 below."""
    assert (cells.BEHIND, cells.OPEN, cells.AHEAD) == (-1, 0, 1)
    ends = (np.array([[7 - a, 7, 7 - b]]) for a, b in (left, right))
    assert cells.state(1, *ends, np.array([[2, 0, 2]]), np.array([[3]])) == [expected]


def plain_score(race, side, x):
    team = race.teams[side]
    primes = (n for n, _, k in prime_powers(200) if k == 1 and n % race.modulus in team)
    return Fraction(sum(x - p for p in primes if p <= x), len(team))


def test_the_scores_of_real_primes():
    primes, x = cells.RealPrimes(TEAMS, 200), np.array([0, 2, 3, 7, 100, 199])
    expected = [[6 * plain_score(TEAMS, side, int(n)) for side in (0, 1)] for n in x]
    assert primes.scores(x).tolist() == expected
    assert np.array_equal(primes.slopes(x), primes.scores(x + 1) - primes.scores(x))


def test_a_kink_moves_its_own_side_down_by_a_quarter_cell(monkeypatch):
    calls = answering(monkeypatch, cells, "state", [OPEN, OPEN])
    primes = cells.RealPrimes(FIELD, 50)
    cells.CountedCells(primes, 21).states(np.array([2, 22, 9]), [2])
    ((runner, left, right, above, below),) = calls
    assert np.array_equal(
        [left, right], [primes.scores(np.array(x)) for x in ([2, 22, 9], [23, 43, 30])]
    )
    # Inside the first cell are 11; 7, 17; 3, 13; 19. The last has 29 just inside its end.
    assert (runner, above.tolist()) == (2, [[6, 11, 11, 6], [11, 6, 6, 6], [6, 6, 11, 11]])
    assert below.tolist() == [[11], [6], [11]]


@pytest.mark.parametrize(
    ("scores", "slopes", "low", "high", "expected"),
    [
        ([1, 0, -3], [0, 4, 8], 7, 8, (7.25, 7.75)),
        ([1, 0, -3], [0, 4, 8], 7.5, 7.625, (7.5, 7.625)),
        ([1, 0, -3], [0, 4, 8], 7.5, 7.5, (7.5, 7.5)),
        ([1, 0, -3], [0, 4, 8], 7, 7.25, None),
        ([1, 0, -3], [0, 4, 8], 7.875, 8, None),
        ([0, 0, -3], [4, 4, 8], 7, 8, None),
        ([4, 5, 5], [2, 2, 1], 7, 8, (7, 8)),
        ([4, 5, 4], [3, 2, 2], 7.5, 8, (7.5, 8)),
        ([1, 0, -3], [0, 1, 2], 7, 11, (8, 10)),
    ],
)
def test_a_lead_between_two_whole_numbers(monkeypatch, scores, slopes, low, high, expected):
    primes = cells.RealPrimes(FIELD, 10)
    asked = answering(monkeypatch, primes, "scores", np.array([scores]))
    answering(monkeypatch, primes, "slopes", np.array([slopes]))
    assert primes.lead_within(1, Fraction(low), Fraction(high)) == expected and asked == [([7],)]


@pytest.mark.parametrize(("log_x", "are_counted"), [(20.4, True), (36.8, True), (37, False)])
def test_e10_reaches_the_margins(monkeypatch, log_x, are_counted):
    length, flags, asked = UNIT_OF_L // 32, set(), []
    stub = SimpleNamespace(
        values=lambda steps, flag: flags.add(flag) or np.outer(steps / UNIT_OF_L, [1, 2j, 3]),
        radii=lambda log, flag: (
            flags.add(flag) or asked.append(float(log)) or np.ones(3) / asked[-1]
        ),
        bends=lambda step, flag: (
            flags.add(flag) or np.full(3, float(page.e9(4, exact(step), flag)))
        ),
    )
    made, calls = (
        answering(monkeypatch, cells, "Formula", stub),
        answering(monkeypatch, cells, "state", 0),
    )
    starts = (int(32 * log_x) + np.array([0, 1, 5])) * length
    cells.FormulaCells(FIELD, 77, length).states(starts, [2])
    ((runner, left, right, above, below),) = calls
    assert made == [(FIELD.characters, "pi", 77)] and flags == {are_counted} and runner == 2
    for found, steps in [(left, starts), (right, starts + length)]:
        assert np.array_equal(found, FIELD.scores(stub.values(steps, are_counted)))
    for start, *margins in zip(starts / UNIT_OF_L, above, below, strict=True):
        at = max(log for log in asked if 9 <= log <= start)
        radii = np.full(3, float(page.e10(1 / mpf(at), 4, mpf(1) / 32, are_counted)))
        assert np.allclose(margins, FIELD.margins(2, radii), rtol=BALLS, atol=0)


# The search


def drawn(length, *rows):
    """Cells whose states are drawn from 0 on, with a row for each runner."""
    table = np.array([["-?+".index(mark) - 1 for mark in row] for row in rows])
    return SimpleNamespace(length=length, states=lambda x, runners: table[runners].T[x // length])


@pytest.mark.parametrize(
    ("low", "high", "to_the_last", "expected"),
    [
        (0, 16, True, [([3, 13], [(1, 3), (13, 14), (15, 16)]), ([], [(0, 1), (14, 16)])]),
        (0, 16, False, [([3, 12], [(1, 3)]), ([], [(0, 1), (14, 16)])]),
        (2, 14, True, [([3, 13], [(2, 3), (13, 14)]), ([], [])]),
        (3, 4, True, [([3, 4], []), ([], [])]),
        (5, 6, True, [([4, 6], []), ([], [])]),
        (6, 8, True, [([7, 8], [(6, 7)]), ([], [])]),
    ],
)
def test_only_the_open_cells_outside_the_leads_are_cut(low, high, to_the_last, expected):
    levels = [drawn(2, "??+?-+??", "?------?"), drawn(1, "-??+--?+++--+?-?", "?-++??++??++????")]
    assert search.narrow(levels, low, high, [0, 1], to_the_last) == expected


@pytest.mark.parametrize(("start", "end"), [(1, 200), (20.5, 60.25), (2, 2), (2.5, 2.5), (3, 4)])
def test_the_exact_search_against_a_fine_grid(start, end):
    start, end = Fraction(start), Fraction(end)
    found = search.search(FIELD, range(4), start, end, 77, to_the_last=True)
    for side, leading in enumerate(leads_on_a_grid()):
        points = [x for x in leading if start <= x <= end]
        assert not found[side].undecided and (found[side].first is None) == (not points)
        if points:
            (first, same), (last, again) = found[side].first, found[side].last
            assert start <= first == same <= points[0] <= first + Fraction(1, 4)
            assert end >= last == again >= points[-1] >= last - Fraction(1, 4)


@pytest.mark.parametrize(("ends", "wholes"), [([20.5, 21, 22, 22.25], (20, 23)), ([5, 5], (5, 6))])
def test_each_open_piece_among_real_primes_is_solved(monkeypatch, ends, wholes):
    narrowed = answering(monkeypatch, search, "narrow", [([], [wholes])])
    solved = answering(monkeypatch, cells.RealPrimes, "lead_within", None)
    search.search(FIELD, [2], Fraction(ends[0]), Fraction(ends[-1]), 77, True, with_ties=True)
    ((levels, *rest),) = narrowed
    assert rest == [*wholes, [2], True] and levels[-1].length == 1
    assert all(a.length % b.length == 0 for a, b in pairwise(levels))
    assert [call[1:] for call in solved] == [(2, *piece, True) for piece in pairwise(ends)]


@pytest.mark.parametrize("with_ties", [False, True])
def test_a_tie_is_a_lead_only_if_that_is_asked(with_ties):
    """Mod 4 the two classes are level up to 3, and then the class 1 is behind."""
    race = Sides(4, ((1,), (3,)))
    found = search.search(race, [0], Fraction(1), Fraction(50), 77, True, with_ties)[0]
    assert (found.first, found.last) == (((1, 1), (3, 3)) if with_ties else (None, None))
    states = cells.CountedCells(cells.RealPrimes(race, 9), 1, with_ties).states(
        np.arange(2, 5), [0]
    )
    assert states.ravel().tolist() == ([AHEAD, OPEN, BEHIND] if with_ties else [BEHIND] * 3)


def test_a_tie_between_two_whole_numbers():
    primes = cells.RealPrimes(FIELD, 20)
    assert primes.lead_within(0, Fraction(1), Fraction(2), with_ties=True) == (1, 2)
    assert primes.lead_within(0, Fraction(1), Fraction(2)) is None
    assert primes.lead_within(2, Fraction(4), Fraction(5), with_ties=True) is None


def test_a_block_with_no_lead_keeps_those_before_it():
    found = Findings((1, 2), (3, 4))
    found.add(None, None, [(5, 6)])
    assert found == Findings((1, 2), (3, 4), [(5, 6)])


@functools.cache
def leads_on_a_grid():
    grid = (Fraction(k, 4) for k in range(801))
    scores = {x: [plain_score(FIELD, side, x) for side in range(4)] for x in grid}
    return [[x for x, row in scores.items() if row[side] > sorted(row)[-2]] for side in range(4)]


def step_of(x):
    return int(mp.log(x) * UNIT_OF_L)


@pytest.mark.parametrize(("start", "end"), [(1, 10**60), (10**20, 10**20), (10**9, 10**17)])
def test_the_blocks_cover_the_range_and_none_has_37_inside(start, end):
    assert search._blocks(Fraction(1), Fraction(search.EXACT_TO)) == []
    blocks = search._blocks(Fraction(start), Fraction(end))
    lows, highs = zip(*blocks, strict=True)
    assert lows == (max(step_of(start), 19 * UNIT_OF_L), *highs[:-1])
    assert highs[-1] == step_of(end) + 1 and mp.exp(19) < search.EXACT_TO < 2**28
    assert all(low < high and not low < 37 * UNIT_OF_L < high for low, high in blocks)


def test_the_step_of_an_x_is_decided_however_close_it_is():
    with mp.workdps(80):
        whole = int(mp.exp(150))
    steps = [search._step_below(Fraction(x)) for x in (1, 2, whole, whole + 1)]
    assert steps == [0, step_of(2), 150 * UNIT_OF_L - 1, 150 * UNIT_OF_L]


@pytest.mark.parametrize("height", [5, 100, 10**6])
def test_the_cells_of_the_formula_are_nested_and_short(height):
    levels = list(search._formula_levels(FIELD, height))
    lengths = [UNIT_OF_L // 8, *(level.length for level in levels)]
    assert all(lengths[k] % lengths[k + 1] == 0 for k in range(len(levels))) and lengths[-1] > 2**16
    assert max(level._height for level in levels) == levels[-1]._height == height


@pytest.mark.parametrize("to_the_last", [False, True])
def test_what_the_blocks_find_is_put_together(monkeypatch, cache, to_the_last):
    def narrow(levels, low, high, runners, last):
        asked.append(runners)
        assert last == to_the_last
        at = low // UNIT_OF_L * UNIT_OF_L
        leading = [at + UNIT_OF_L, at + 2 * UNIT_OF_L]
        return [(leading if r == 1 else [], [(at, at + UNIT_OF_L)]) for r in runners]

    asked, end = [], Fraction(6 * 10**16)  # just past e^38
    monkeypatch.setattr(search, "narrow", narrow)
    exactly = answering(monkeypatch, search, "_among_real_primes", None)
    found = search.search(FIELD, [1, 3], Fraction(7), end, 77, to_the_last)
    assert [call[2:] for call in exactly] == [(7, search.EXACT_TO, to_the_last, False)]
    assert asked == [[1, 3], [1, 3] if to_the_last else [3]] and found[3].first is None
    assert found[1].last == (end, end) or not to_the_last
    for (low, high), logs in zip(
        [found[1].first, *found[3].undecided], [(20, 20), (19, 20), (37, 38)], strict=True
    ):
        assert 0 < 1 - exact(low) / mp.exp(logs[0]) < 1e-20
        assert 0 < exact(high) / mp.exp(logs[1]) - 1 < 1e-20
    start = Fraction(2 * 10**8)
    found = search.search(FIELD, [3], start, end, 77, to_the_last)
    assert found[3].undecided[0][0] == start and len(exactly) == 1


def test_a_kept_block_answers_only_its_own_question(monkeypatch, cache):
    calls = answering(monkeypatch, search, "narrow", [([], [])])
    question = [TEAMS, [0], Fraction(10**9), Fraction(10**10), 77, False]
    others = [Sides(7, ((1,), (2, 3, 5, 6))), [1], Fraction(2 * 10**9), Fraction(10**11), 78, True]
    changed = [[*question[:k], other, *question[k + 1 :]] for k, other in enumerate(others)]
    for each in [question, *changed, [Sides(11, TEAMS.teams), *question[1:]]] * 2:
        search.search(*each)
    assert len(calls) == 8


def test_a_block_under_the_name_of_another_is_not_used(cache):
    store.kept_or_found({"to": "1"}, lambda: 1)
    (first,) = cache.glob("*/*.txt")
    store.kept_or_found({"to": "2"}, lambda: 2)
    (second,) = set(cache.glob("*/*.txt")) - {first}
    second.write_bytes(first.read_bytes())
    with pytest.warns(UserWarning, match="another block"):
        assert store.kept_or_found({"to": "2"}, lambda: 3) == 3


def searching(monkeypatch, findings):
    """Make the search give these findings. Returns the list of its arguments at each call."""
    calls, found = [], dict(enumerate(findings))
    monkeypatch.setattr(leads, "search", lambda *a, **k: calls.append((*a, *k.values())) or found)
    return calls


def thirds(*numbers):
    return tuple(Fraction(3 * n + 1, 3) * 10**10 for n in numbers)


def lead(*ends):
    return Lead(*(end and Decimal(end) * 10**10 for end in ends))


def test_a_range_that_holds_no_reported_number_is_refused(monkeypatch):
    searching(monkeypatch, [Findings()])
    with pytest.raises(InputError, match="agree to 16 digits"):
        leads.of_two_teams(7, *TEAMS.teams, *thirds(1, 1), 77)


def test_a_reported_lead_claims_no_more_than_was_found(monkeypatch):
    def of_two_teams(found):
        calls = searching(monkeypatch, [found])
        result = leads.of_two_teams(7, *TEAMS.teams, *thirds(1, 9), 77)
        assert calls == [(TEAMS, [0], *thirds(1, 9), 77, True)]
        assert thirds(1)[0] < result.start < result.to < thirds(9)[0]
        return result.first, result.last, [(x.lower, x.upper) for x in result.undecided]

    monkeypatch.setattr(leads, "DIGITS_BY_FORMULA", 2)
    assert of_two_teams(Findings()) == (None, None, [])
    assert of_two_teams(Findings(thirds(3, 4), thirds(6, 7))) == (
        lead("3.3", "4.4"),
        lead("6.3", "7.4"),
        [],
    )
    close = [thirds(1, 2), thirds(4, 5), thirds(8, 9)]
    found = of_two_teams(Findings(thirds(3, 4), thirds(6, 7), close))
    assert found == (lead("1.3", "4.4"), lead("6.3", "9.4"), [(1.3e10, 2.4e10), (8.3e10, 9.4e10)])
    found = of_two_teams(Findings(None, None, close[:1]))
    assert found == (lead("1.3", None), Lead(None, None), [(1.3e10, 2.4e10)])
    first, last, _ = of_two_teams(Findings((Fraction(2),) * 2, (Fraction(5),) * 2))
    assert 2 == first.lower < first.upper < 2.001 and 4.999 < last.lower < last.upper == 5


def test_each_class_of_the_field_gets_its_own_findings(monkeypatch):
    close = [thirds(1, 2), thirds(8, 9)]
    found = [Findings(), Findings(thirds(3, 3), thirds(4, 4), close), Findings(None, None, close)]
    calls = searching(monkeypatch, [*found, Findings()])
    monkeypatch.setattr(leads, "DIGITS_BY_FORMULA", 2)
    field = leads.of_the_field(5, *thirds(1, 9), 77)
    assert calls == [(FIELD, range(4), *thirds(1, 9), 77, False)]
    assert field.first_leads == {1: None, 2: lead("1.3", "3.4"), 3: lead("1.3", None), 4: None}
    assert list(map(len, field.undecided.values())) == [0, 1, 2, 0]


@pytest.mark.parametrize("favourite", [0, 1])
@pytest.mark.parametrize("does_lead", [False, True])
def test_a_race_without_end_is_searched_up_to_its_worst_case(monkeypatch, favourite, does_lead):
    def find(race, runners, start, end, height, to_the_last, with_ties=False):
        assert list(runners) == ([1 - favourite] if with_ties else [0, 1]) and to_the_last
        assert mp.exp(30) < exact(end) < 2 * mp.exp(30)
        if does_lead and with_ties:
            return {1 - favourite: Findings(thirds(3, 4), thirds(6, 7), [thirds(8, 9)])}
        close = Findings(thirds(3, 4), thirds(6, 7), [thirds(1, 2)])
        return {favourite: Findings(), 1 - favourite: close if does_lead else Findings()}

    settled = SimpleNamespace(favourite=favourite, log_x=30, needs_zeta=True)
    answering(monkeypatch, leads, "settlement", settled)
    monkeypatch.setattr(leads, "search", find)
    monkeypatch.setattr(leads, "DIGITS_BY_FORMULA", 2)
    found = leads.without_end(7, *TEAMS.teams, Fraction(1), 77)
    end, last = found.for_ever, lead("6.3", "7.4") if does_lead else None
    assert (end.favourite, end.underdog_last) == (TEAMS.teams[favourite], last)
    assert end.ahead_after == (9.4e10 if does_lead else None)
    assert len(found.undecided) == (favourite and does_lead)
    if favourite:
        assert (found.first, found.last) == (lead("1.3", "4.4") if does_lead else None, last)
    else:
        assert found.first.lower == end.searched_to and found.last.upper.is_infinite()
