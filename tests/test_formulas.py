"""The proof code against the pages of docs/proofs/, term by term (docs/proofs/testing.md).

That an error is below its bound says little, for slack hides a lost term. So each bound is held
here to a transcription of its page, from both sides, on inputs where every term matters. Then each
error is followed into the interval, and each verifying step is given something wrong to reject.

scripts/mutate.py runs these tests thousands of times. So keep them quick, and cache only
what is expected, never a result of the code that is tested.
"""

import functools
import math
import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, acb_poly, arb, arb_mat, arb_poly, arb_series
from scipy.special import j0

import primerace
import transcriptions as page
from primerace import character
from primerace.balls import precision
from primerace.certified import bounded, chernoff, forms, result
from primerace.certified.bessel import grid_bounds, peaks, remainders, series, tables
from primerace.certified.bessel import waves as wave_families
from primerace.certified.bessel.grid_bounds import GridBounds
from primerace.certified.bessel.products import Products, Series, grow_series
from primerace.certified.bessel.series import Factor
from primerace.certified.bessel.waves import enclosed_ordinates, families_of
from primerace.certified.forms import Combination, NonresiduesMinusResidues, PrimesMinusLi
from primerace.certified.lagged import bounds as lagged_bounds
from primerace.certified.lagged import covariance
from primerace.certified.lagged import enclosing as lagged_enclosing
from primerace.certified.lagged.characteristic import CharacteristicFunction
from primerace.certified.lagged.lag import read_lag
from primerace.certified.lagged.plan import Plan as LaggedPlan
from primerace.certified.lagged.zeros import LaggedZeros, lagged_zeros
from primerace.certified.orthant import bounds, lattice, sectors, shifts
from primerace.certified.orthant import enclosing as orthant
from primerace.certified.orthant.plan import Cut, Plan, check_plan, subsets
from primerace.certified.rounding import doubles, logarithms
from primerace.characters import ZETA, Character, bias, characters
from primerace.lfunctions import theta
from primerace.lfunctions.hurwitz import taylor_series
from primerace.lzeros import counting, enclosing, refining, search, windows
from primerace.real_characters import primitive_values, real_characters
from primerace.runtime.errors import CheckFailed, InputError
from primerace.storage import read_checked, write_checked
from primerace.sums import power_sums
from primerace.weightings import INTEGRATED, RAW
from transcriptions import inf, mp, mpf
from transcriptions_extremes import cell_size

# The slack of doubles.md, with room for a few uses of each.
BALLS = 1e-10  # the radius of a short computation at 53 bits
SHORT = 5e-9  # a short sum or product, moved by 10^−9
LOGS = 1e-7  # a logarithm, moved by 10^−8
LONG = 1.1e-3  # one factor of 1.001
UP, DOWN, SLACK = 1 + mpf("1e-9"), 1 - mpf("1e-9"), mpf("1.001")
MARGIN = mpf("1e-8")


def exact(x):
    """A double, a fraction or the midpoint of a ball, in mpmath."""
    if isinstance(x, acb):
        return mp.mpc(exact(x.real), exact(x.imag))
    if isinstance(x, arb):
        return mpf(tuple(int(n) for n in x.mid().man_exp())) if x.is_finite() else inf
    if isinstance(x, Fraction):
        return mpf(x.numerator) / x.denominator
    return x if isinstance(x, mpf) else mpf(float(x))


def upper(x):
    return exact(x) + exact(x.rad()) if isinstance(x, arb) else exact(x)


def assert_above(bound, formula, slack=BALLS, absolute=0):
    """An upper bound is at least its formula, and exceeds it by no more than the slack."""
    if formula == inf:
        assert upper(bound) == inf
    else:
        assert -1e-35 * abs(formula) <= upper(bound) - formula <= slack * abs(formula) + absolute


def assert_below(bound, formula, slack=0, absolute=0):
    assert 0 <= formula - exact(bound) <= slack * abs(formula) + absolute


def assert_near(x, formula, tolerance):
    assert abs(exact(x) - formula) <= tolerance


def assert_holds(ball, formula, radius):
    """A ball holds the formula, and is no wider than it should be."""
    assert abs(exact(ball) - formula) <= exact(ball.rad()) + 1e-35 and ball.rad() < radius


def answering(monkeypatch, module, name, answer):
    """Make a function always give one answer. Returns the list of its arguments at each call."""
    calls = []
    monkeypatch.setattr(module, name, lambda *arguments: calls.append(arguments) or answer)
    return calls


@functools.cache
def waves_of(*alphas):
    return Waves(alphas, 24)


class Waves:
    """A few amplitudes in place of a family's zeros, for the pages and for the code."""

    def __init__(self, alphas, terms=12):
        self.alphas = alphas
        self.c = [mpf(float(c)) for c in page.moments(alphas, terms)]
        self.g = [mpf(float(g)) for g in page.envelope(alphas, terms)]
        self.factor = Factor([arb(float(c)) for c in self.c], [arb(float(g)) for g in self.g])


# One for each family mod 5.
WAVES = [Waves([0.9, 0.7, 0.5, 0.4, 0.3, 0.2]), Waves([0.6, 0.55, 0.45, 0.35, 0.25])]
FIRST = WAVES[0]
FORMS = (
    Combination(5, ((1, 2), (2, -3), (4, 1)), Fraction(-3, 4)),
    Combination(5, ((2, 1), (3, -1), (4, 2)), Fraction(1, 3)),
    Combination(5, ((1, 1), (3, 2)), Fraction(1, 2)),
)
WINDOWS = (23.0, 17.5, 19.0)


def grid():
    return GridBounds.of_factors([waves.factor for waves in WAVES])


def factors_mod_5(waves=WAVES):
    return {family: each.factor for family, each in zip(families_of(5), waves, strict=True)}


@functools.cache
def values(chi):
    """χ(0), …, χ(q − 1), for a prime power q."""
    units = {n for n, x in enumerate(chi.values()) if x}
    return [mp.expjpi(2 * exact(chi.turn(n))) if n in units else 0 for n in range(chi.modulus)]


@functools.cache
def coefficients_of(form):
    """A_χ for each family."""
    rows = (values(family.chi) for family in families_of(form.modulus))
    return [page.fsum(weight * chi[a] for a, weight in form.weights) for chi in rows]


def steps_of(forms, windows):
    """B_χ for each family."""
    rows = [
        [page.pi * A / W for A in coefficients_of(form)]
        for form, W in zip(forms, windows, strict=True)
    ]
    return list(zip(*rows, strict=True))


def sectors_of(d, S):
    """The page's sectors, in the order of the code."""
    by_direction = {tuple(map(float, sector[1])): sector for sector in page.sectors(d, S)}
    ordered = [by_direction.pop(tuple(middle)) for middle in sectors.middles(d, S)[0]]
    assert not by_direction
    return ordered


def test_every_bound_is_named_here():
    library, tests = (
        Path(primerace.__file__).parent,
        Path(__file__).parent.glob("test_formulas*.py"),
    )
    here = "".join(path.read_text(encoding="utf-8") for path in tests)
    names = {
        name
        for pattern in ("certified/**/*.py", "lzeros/*.py", "lfunctions/*.py")
        for path in library.glob(pattern)
        for name in re.findall(r"def (\w+_bound)\(", path.read_text(encoding="utf-8"))
    }
    assert len(names) > 40
    assert {name for name in names if f".{name}(" not in here} == set()


# Zeros


@pytest.mark.parametrize("label", ["5.4", "7.3"])
def test_theta_of_the_count(label):
    chi = character(label)
    assert_near(counting.theta(chi, arb(7.5)), page.theta(7.5, chi.conductor, chi.parity), 1e-13)


@pytest.mark.parametrize("t", [3.5, -3.5])
def test_z1(t):
    assert_above(counting.taylor_remainder_bound(7, t, 11), page.z1(7, 3.5, 11))


@pytest.mark.parametrize("shift", [0.125, -0.125])
def test_z2(shift):
    assert_above(refining.line_remainder_bound(7, 3.5, arb(shift), 5), page.z2(7, 3.5, 0.125, 5))


@pytest.mark.parametrize("shift", [3 / 16, -3 / 16, 1, "0.1 +/- 0.1"])
def test_z2_holds_only_within_3_16(shift):
    assert_above(refining.line_remainder_bound(7, 3.5, arb(shift), 5), inf)


CHI3 = character("3.2")
GAMMAS3 = [  # all those below 12
    Fraction("8.039737155681466681713623214172965802793010267386"),
    Fraction("11.249206207772935249705025678863214648695926793225"),
]
GAMMA3 = float(GAMMAS3[0])
GAMMA_OF_ZETA = Fraction("14.134725141734693790457251983562470270784257115699")


@pytest.mark.parametrize(("chi", "gamma"), [(CHI3, GAMMAS3[0]), (ZETA, GAMMA_OF_ZETA)])
@pytest.mark.parametrize("distance", [Fraction(1, 8), Fraction(1, 10**17)])
def test_a_count_steps_at_a_zero(chi, gamma, distance):
    assert counting.count_zeros([chi], gamma - distance) == {chi: 0}
    assert counting.count_zeros([chi], gamma + distance) == {chi: 1}


def test_the_counts_of_complex_characters():
    counts = counting.count_zeros(characters(5), 8.5)
    assert {chi.label: n for chi, n in counts.items()} == {"5.2": 2, "5.3": 1, "5.4": 1}


def argument_of(monkeypatch, polynomial, remainder):
    """The argument at 1/2 + 3i, if that were the series of L and that its remainder."""
    expansions = answering(monkeypatch, counting, "taylor_series", {CHI3: polynomial})
    remainders = answering(monkeypatch, counting, "taylor_remainder_bound", arb(remainder))
    argument = counting._arguments([CHI3], Fraction(3), 9)[CHI3]
    assert expansions == [([CHI3], acb(7 / 8, 3), 9)] and remainders == [(3, 3, 9)]
    return argument


@pytest.mark.parametrize(("L", "angle"), [(1, 0), (1j, page.pi / 2)])
def test_z1_reaches_the_argument(monkeypatch, L, angle):
    """It comes in three times: at the start, and at both ends of the one piece."""
    argument = argument_of(monkeypatch, acb_poly([L]), 2**-20)
    assert_holds(argument, angle, 3.01 * 2**-20)
    assert argument.rad() >= 3 * 2**-20


def test_the_argument_is_followed_round_0(monkeypatch):
    roots = [0.25 - 0.03125j, 0.0625 - 0.0625j, -0.1875 - 0.03125j, -0.3125 - 0.0625j]
    argument = argument_of(monkeypatch, math.prod(acb_poly([-root, 1]) for root in roots), 0)
    assert_holds(argument, page.fsum(mp.arg(-0.375 - root) for root in roots), 1e-10)


@pytest.mark.parametrize("root", [0.3, -0.3, 0.1 + 2**-22 * 1j])
def test_the_argument_is_not_followed_through_a_possible_zero(monkeypatch, root):
    assert not argument_of(monkeypatch, acb_poly([-root, 1]), 2**-20).is_finite()


@pytest.mark.parametrize("argument", [arb(0, 4), arb.nan()])
def test_a_count_must_be_one_integer(monkeypatch, argument):
    answering(monkeypatch, counting, "_arguments", {CHI3: argument})
    with pytest.raises(CheckFailed, match="cannot count"):
        counting.count_zeros([CHI3], 10)


def test_the_count_of_zeta_must_be_one_integer(monkeypatch):
    answering(monkeypatch, counting, "ball", SimpleNamespace(zeta_nzeros=lambda: arb(0.5, 0.6)))
    with pytest.raises(CheckFailed, match="cannot count"):
        counting.count_zeros([ZETA], 14)


@pytest.mark.parametrize("count", [1, 3])
def test_a_list_must_be_as_long_as_the_count(monkeypatch, cache, count):
    answering(monkeypatch, search, "count_zeros", {CHI3: count})
    answering(monkeypatch, search, "scan", {CHI3: np.array(GAMMAS3, float)})
    with pytest.raises(CheckFailed, match="a different number"):
        enclosing.enclosed_zeros([CHI3], 12, 10)


@pytest.mark.parametrize("offset", [-1.1, -0.9, 0.9, 1.1])
@pytest.mark.parametrize("label", ["3.2", "6.5"])
def test_a_change_of_sign(label, offset):
    ordinate = f"{GAMMA3 + offset * 1e-6:.9f}"
    assert refining.zero_within(character(label), ordinate, 1e-6) == (abs(offset) < 1)


@pytest.mark.parametrize("value", [arb(0), arb(1, 2), arb.nan()])
def test_an_uncertain_change_of_sign_is_none(monkeypatch, value):
    answering(monkeypatch, refining, "_hardy_z", value)
    assert not refining.zero_within(CHI3, "8.04", 0.01)


@pytest.mark.parametrize(("places", "missed"), [(14, 3.318e-15), (15, 3.183e-16), (16, 1.829e-17)])
def test_a_change_of_sign_by_series(places, missed):
    """Rounding to the places misses the zero, on one side or the other, by so much."""
    found = refining.enclosed_by_series(CHI3, GAMMA3, places, 1.01 * missed)
    assert Fraction(found) == round(GAMMAS3[0], places)
    assert refining.enclosed_by_series(CHI3, GAMMA3, places, 0.99 * missed) is None


@pytest.mark.parametrize("label", ["5.2", "5.3", "5.4"])
def test_the_series_needs_no_root_number(label):
    gamma = Decimal(ORDINATES[label][0])
    found = refining.enclosed_by_series(character(label), float(gamma), 14, 1e-14)
    assert found == round(gamma, 14)


@pytest.mark.parametrize("estimate", [GAMMA3 + 1e-7, GAMMA3 + 0.1, 9.6])
def test_the_series_rejects_a_poor_estimate(estimate):
    assert refining.enclosed_by_series(CHI3, estimate, 16, 1e-15) is None


@pytest.mark.parametrize("turn", [1, 1j])
@pytest.mark.parametrize(("share", "accepted"), [(0.1, True), (1.01, False)])
def test_z2_reaches_the_change_of_sign(monkeypatch, turn, share, accepted):
    """Here L has the slope 1, in either part, and so the size of the radius at both ends."""
    radius, line = 2**-30, acb_poly([-(2**-25) * 1j * turn, turn])
    expansions = answering(monkeypatch, refining, "taylor_series", {CHI3: line})
    answering(monkeypatch, refining, "theta", arb(0))
    calls = answering(monkeypatch, refining, "line_remainder_bound", arb(share * radius))
    assert (refining.enclosed_by_series(CHI3, 8.0, 25, radius) is not None) == accepted
    ((_, centre, terms),) = expansions
    assert centre == acb(0.5, 8)
    for (f, c0, y, K), end in zip(calls, (-radius, radius), strict=True):
        assert (f, c0, K) == (3, 8, terms)
        assert_near(y, 2**-25 + end, 1e-20)


@pytest.mark.parametrize(("turn", "accepted"), [(-1, True), (0, False), (1, False)])
def test_theta_reaches_the_change_of_sign(monkeypatch, turn, accepted):
    """Here the argument of L is π/4 more than that of a line at one end, and less at the other."""
    answering(monkeypatch, refining, "taylor_series", {CHI3: acb_poly([0, 1, 8])})
    answering(monkeypatch, refining, "line_remainder_bound", arb(0))
    monkeypatch.setattr(refining, "theta", lambda _, t: turn * 2 * arb.pi() * (t - 8))
    assert (refining.enclosed_by_series(CHI3, 8.0, 10, 0.125) is not None) == accepted


@pytest.fixture
def estimates(monkeypatch, cache):
    """What the search is to report mod 3. The tests may spoil it."""
    gammas = [float(gamma) for gamma in GAMMAS3]
    monkeypatch.setattr(enclosing, "find_zeros", lambda *_: {CHI3: np.array(gammas)})
    return gammas


def assert_enclosed(height, digits, true=GAMMAS3):
    found = enclosing.enclosed_zeros([CHI3], height, digits)[CHI3]
    errors = [abs(Fraction(a) - b) for a, b in zip(found, true, strict=True)]
    assert max(errors, default=0) < Fraction(1, 2 * 10**digits)


@pytest.mark.parametrize("digits", [10, 12, 20])
@pytest.mark.parametrize("error", [0, 0.6e-10, -1e-7])
def test_a_wrong_estimate_is_mended(estimates, digits, error):
    estimates[0] += error
    assert_enclosed(12, digits)


@pytest.mark.parametrize("digits", [10, 20])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_wrong_estimate_that_stays_wrong_is_rejected(monkeypatch, estimates, digits, sign):
    estimates[:] = [GAMMA3 + 1e-4]
    wrong = GAMMAS3[0] + sign * Fraction(51, 10 ** (digits + 2))
    answering(monkeypatch, enclosing, "refined", Decimal(f"{round(wrong * 10**40)}e-40"))
    with pytest.raises(CheckFailed, match="could not prove"):
        enclosing.enclosed_zeros([CHI3], 10, digits)


def test_a_zero_of_zeta_is_enclosed_without_the_series(monkeypatch, cache):
    answering(monkeypatch, enclosing, "find_zeros", {ZETA: np.array([float(GAMMA_OF_ZETA)])})
    (found,) = enclosing.enclosed_zeros([ZETA], 15, 20)[ZETA]
    assert abs(Fraction(found) - GAMMA_OF_ZETA) < 5e-21


@pytest.mark.parametrize("wrong", [[0, 0], [1, 0], [0, 1]])
def test_a_zero_found_twice_or_out_of_place_is_rejected(estimates, wrong):
    estimates[:] = [estimates[i] for i in wrong]
    with pytest.raises(CheckFailed, match="could not separate"):
        enclosing.enclosed_zeros([CHI3], 11 if wrong == [0, 1] else 12, 10)


@pytest.mark.parametrize(
    ("gammas", "apart"),
    [
        ("1.1e-10 0.5 0.50000000011 0.99999999989", True),
        ("0.4e-10 0.5", False),
        ("0.5 0.50000000009", False),
        ("0.5 0.99999999996", False),
    ],
)
def test_intervals_that_meet_are_enclosed_to_more_places(monkeypatch, estimates, gammas, apart):
    first = list(map(Decimal, gammas.split()))
    estimates[:] = map(float, first)
    closer = [gamma + Decimal("1e-15") for gamma in first]
    lists = lambda places, _: first if places == 10 else closer  # noqa: E731
    monkeypatch.setattr(enclosing, "_enclose_batch", lists)
    assert enclosing.enclosed_zeros([CHI3], 1, 10)[CHI3] == (first if apart else closer)


def test_a_cached_list_serves_only_for_what_it_proves(monkeypatch, estimates):
    estimates.pop()
    assert_enclosed(10, 10, GAMMAS3[:1])
    assert_enclosed(10, 13, GAMMAS3[:1])  # more digits
    estimates.append(float(GAMMAS3[1]))
    assert_enclosed(12, 13)  # higher
    answering(monkeypatch, enclosing, "find_zeros", {CHI3: np.empty(0)})
    for height, count in [(12, 2), (11, 1), (GAMMA3 + 1.2e-13, 1), (GAMMA3 + 0.8e-13, 0)]:
        assert_enclosed(height, 13, GAMMAS3[:count])  # the last is too near to be cut


@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize("offset", [-1.2e-13, -0.8e-13, 0.8e-13, 1.2e-13])
def test_a_cached_list_is_not_cut_beside_a_zero(monkeypatch, estimates, place, offset):
    assert_enclosed(12, 13)
    searches = answering(monkeypatch, enclosing, "find_zeros", {CHI3: np.empty(0)})
    enclosing.enclosed_zeros([CHI3], float(GAMMAS3[place]) + offset, 13)
    assert len(searches) == (abs(offset) < 1e-13)


@pytest.mark.parametrize("change", [{"character": "4.3"}, {"count": 2}])
@pytest.mark.filterwarnings("ignore:.*it is not used")
def test_a_cached_list_with_the_wrong_header_is_not_used(estimates, cache, change):
    assert_enclosed(12, 10)
    (path,) = cache.rglob("3.2-*.txt")
    header, _ = read_checked(path, enclosing.KIND)
    write_checked(path, enclosing.KIND, header | {"count": 1} | change, "1.5\n")
    assert_enclosed(12, 10)


def test_no_zero_is_lost_between_batches(monkeypatch, estimates):
    monkeypatch.setattr(enclosing, "BATCH", 1)
    assert_enclosed(12, 10)


def test_an_enclosure_must_lie_above_the_foot_of_its_window():
    estimates = {CHI3: np.array([GAMMA3])}
    assert len(dict(enclosing.enclosed_between(estimates, 8, 10, 10))[CHI3]) == 1
    with pytest.raises(CheckFailed, match="could not separate"):
        list(enclosing.enclosed_between(estimates, 9, 10, 10))
    assert dict(enclosing.enclosed_between({CHI3: np.empty(0)}, 0, 1e-50, 10)) == {CHI3: []}


def test_estimates_that_are_given_are_the_ones_enclosed(monkeypatch, cache):
    monkeypatch.setattr(enclosing, "find_zeros", None)
    (gamma,) = enclosing.enclosed_zeros([CHI3], 10, 14, {CHI3: np.array([GAMMA3])})[CHI3]
    assert abs(Fraction(gamma) - GAMMAS3[0]) < 1e-14


@pytest.fixture
def zero_n_at_n_thirds(monkeypatch):
    """Made-up zeros, a little off the thirds. The search believes the number that it is given."""

    def search(counts, low, high):
        return {chi: 3 * low + 1 + np.arange(count) for chi, count in counts.items()}

    def count(chis, height, bottom):
        assert height > 0
        return dict.fromkeys(chis, math.floor(3 * height + Fraction(1, 10**30)))

    monkeypatch.setattr(windows, "count_zeros", count)
    monkeypatch.setattr(windows, "find_counted", search)


def assert_numbered(window, numbers):
    assert window.estimates[window.part].tolist() == list(window.wanted) == list(numbers)
    assert (window.below, len(window.estimates)) == (
        3 * window.low,
        math.floor(3 * Fraction(window.high)) - 3 * window.low,
    )


@pytest.mark.parametrize(("start", "end"), [(1, 8), (7, 7), (7, 13), (9, 12)])
def test_the_counts_at_two_heights_number_the_zeros_between(zero_n_at_n_thirds, start, end):
    """The heights are at those zeros, and no doubles."""
    (window,) = windows.between_heights([CHI3], Fraction(start, 3), Fraction(end, 3)).values()
    assert_numbered(window, range(start + 1, end + 1))


@pytest.mark.parametrize("numbers", [(1, 2), (6, 9), (7, 9), (7, 10), (40, 40)])
def test_a_window_is_widened_until_it_holds_the_numbers(monkeypatch, zero_n_at_n_thirds, numbers):
    monkeypatch.setattr(windows, "likely_heights", lambda *a: (max(3 - a[3], 0), 2 + a[3]))
    wanted = {CHI3: range(numbers[0], numbers[1] + 1), ZETA: range(8, 9)}
    for chi, window in windows.by_number(wanted).items():
        assert_numbered(window, wanted[chi])


@pytest.mark.parametrize(("start", "count"), [(0, 1), (7, 2), (9, 12)])
def test_the_count_at_a_height_numbers_the_zeros_above(zero_n_at_n_thirds, start, count):
    (window,) = windows.first_above([CHI3], Fraction(start, 3), count).values()
    assert_numbered(window, range(start + 1, start + count + 1))


def test_a_principal_character_is_refused(estimates):
    with pytest.raises(InputError, match="principal"):
        enclosing.enclosed_zeros([CHI3, Character(3, 1)], 12, 10)


def test_the_radius_of_an_enclosed_ordinate():
    found = enclosed_ordinates(families_of(5), HEIGHT, 10)
    for label, gammas in ORDINATES.items():
        for ball, gamma in zip(found[character(label)], gammas, strict=True):
            assert_holds(ball, mpf(gamma), 1.001e-10)
            assert ball.rad() >= 1e-10


# Bessel products


@functools.cache
def completed(chi, s):
    return page.completed(mpf(s), values(chi), chi.parity)


@pytest.mark.parametrize(("label", "nu"), [("5.4", 2), ("5.2", 1)])
def test_p1(label, nu):
    chi = character(label)
    with precision(120, 9):
        sigmas = [exact(sigma) for sigma in power_sums([chi], 8)[chi]]
    ratio = page.log(abs(completed(chi, 1.25) / completed(chi, 0.75)) ** 2)
    assert_near(ratio, page.p1(sigmas, nu, 0.25) - page.p1(sigmas, nu, -0.25), 1e-15)


@pytest.mark.parametrize("q", [3, 4, 6, 8, 9, 12, 16, 40, 105])
def test_the_real_characters_and_their_values_are_flints(q):
    real = tuple(chi for chi in characters(q) if chi.is_real)
    assert real_characters(q) == real and len(real) == -bias(q, 1)
    for chi in real:
        assert primitive_values(chi, 20) == [chi.primitive(n) for n in range(21)]


def test_p2():
    assert_above(theta.aliasing_bound(7, 13), page.p2(7, 13))


def test_p3():
    assert_above(theta.truncation_bound(7, 13), page.p3(7, 13))


@functools.cache
def series_by_hurwitz(chi):
    """Λ(1 + x, χ), by the other route."""
    with precision(120, 6):
        L = arb_series([c.real for c in taylor_series([chi], acb(1), 6)[chi].coeffs()])
        half = arb_series([1 + chi.parity, 1]) / 2
        return ((half * (chi.conductor / arb.pi()).log()).exp() * half.gamma() * L).coeffs()


@pytest.mark.parametrize("label", ["3.2", "5.4", "15.4", "8.3"])
def test_the_theta_series(label):
    with precision(64, 6):
        found = theta.completed_series(character(label), 6).coeffs()
    for ball, true in zip(found, series_by_hurwitz(character(label)), strict=True):
        assert_holds(ball, exact(true), 1e-14)


def test_p2_and_p3_reach_the_theta_series(monkeypatch):
    aliasing = answering(monkeypatch, theta, "aliasing_bound", arb(0.25))
    truncation = answering(monkeypatch, theta, "truncation_bound", arb(0.125))
    with precision(16, 4):
        theta.completed_series(CHI3, 1)
    with precision(53, 4):
        found = theta.completed_series(character("15.4"), 4).coeffs()
    for k in range(4):
        assert_above(found[k].rad(), mpf(0.375) * 2**k, LOGS)
    assert aliasing[0][1] > 10 and aliasing[1][0] == truncation[1][0] == 5


def test_p2_and_p3_are_those_of_the_rule_that_is_used(monkeypatch):
    aliasing = answering(monkeypatch, theta, "aliasing_bound", arb(0))
    truncation = answering(monkeypatch, theta, "truncation_bound", arb(0))
    nodes = answering(monkeypatch, theta, "_theta", arb(0))
    theta.completed_series(CHI3, 1)
    ((_, tau),), ((_, B),) = aliasing, truncation
    rates = [page.pi * page.exp(j * 4 * page.pi / tau) / 3 for j in range(len(nodes) + 1)]
    assert rates.pop() > B
    for (_, rate, cutoff), true in zip(nodes, rates, strict=True):
        assert_holds(rate, true, 1e-10)
        assert cutoff == B


def test_a_term_that_may_be_below_the_cutoff_of_p3_is_kept():
    assert theta._theta([0, 0, 1, 0], arb(1, 2**-20), 4) > 0.018


def test_the_series_of_a_product(monkeypatch):
    family, alphas = families_of(5)[0], [0.75, 0.5, 0.25]
    with precision(200):
        sums = [sum(arb(alpha**2 / 4) ** k for alpha in alphas) for k in range(1, 9)]
    answering(monkeypatch, series, "weight_sums", {family: sums})
    factor = series.expand_at_precision([family], 8, 100)[family]
    for ball, c in zip(factor.moments, page.moments(alphas, 8), strict=True):
        assert_holds(ball, c, 1e-25)
    for bound, g in zip(factor.envelope, page.envelope(alphas, 8), strict=True):
        assert bound.is_exact() and bound >= 0
        assert_below(bound, g, 1e-15)


def test_the_series_grow_until_they_serve():
    def twice_as_long(products):
        return Series(families_of(5), 2 * products.terms) if products.terms < 8 else None

    products = grow_series(Series(families_of(5), 4), twice_as_long)
    for family, (sigma, _) in zip(families_of(5), sigmas_mod_5(), strict=True):
        assert len(products.factors[family].moments) == 9
        assert_holds(products.factors[family].moments[1], sigma, 1e-15)
    with pytest.raises(CheckFailed, match="did not settle"):
        grow_series(Series(families_of(5), 4), lambda _: Series(families_of(5), 4))


@pytest.mark.parametrize("w", [0.5, 5.25, 6.5, 40])
def test_p4_and_p5(w):
    assert page.tau(FIRST.c, 4, 5.25) < 1 < page.tau(FIRST.c, 4, 6.5)
    assert_above(remainders.remainder_bound(FIRST.factor, 4, arb(w)), page.p4(FIRST.c, 4, w))
    bound = remainders.moment_generating_bound(FIRST.factor, 4, arb(w))
    assert_above(bound, page.p5(FIRST.c, 4, w))


def test_p4_and_p5_take_the_upper_ends_of_balls():
    wide = replace(FIRST.factor, moments=[*FIRST.factor.moments[:4], arb(2**-11, 2**-11)])
    c, w = [*FIRST.c[:4], mpf(2) ** -10], arb(4, 1)
    assert_above(remainders.remainder_bound(wide, 4, w), page.p4(c, 4, 5), LOGS)
    assert_above(remainders.moment_generating_bound(wide, 4, w), page.p5(c, 4, 5), LOGS)
    on_grid = GridBounds.of_factors([wide]).log_remainder_bound(4, np.ones(1))
    assert_above(on_grid[0, 0], page.log(c[4]), absolute=2 * LOGS)


def test_p6():
    assert max(page.p6(mpf(i) / 8) for i in range(80)) == 1


def test_p7_and_r2():
    assert_above(remainders.envelope_bound(FIRST.factor, arb(6.25)), page.p7(FIRST.g, 6.25))
    assert_above(remainders.envelope_bound(FIRST.factor, arb(6.25)), page.r2(FIRST.g, 2.5))


def test_j0_on_the_cells_of_p8():
    decays = peaks.j0_decay_bound(4)
    assert len(decays) >= 4 * 128
    for i in range(4 * 128):
        assert_below(decays[i], -page.log(page.j0_near(i)), absolute=LOGS)


@pytest.mark.parametrize(("amplitude", "cells"), [(0.3, 64), (0.5, 64), (0.501, 128), (3, 512)])
def test_the_cells_of_p8(amplitude, cells):
    assert peaks.cells_per_unit(amplitude) == cells


HEIGHT = 10
ORDINATES = {  # all those below that height, mod 5
    "5.2": ["6.1835781954508539143775", "8.4572291744232307216053"],
    "5.3": ["4.1329037052128515950019", "9.4429311297285091171002"],
    "5.4": ["6.6484533447277147161232", "9.8314444328866696163483"],
}


@pytest.fixture(autouse=True)
def listed_zeros(monkeypatch):
    """The engines get these, which spares a search and a shared cache. No worker is started."""

    def listed(chis, height, digits):
        assert height == HEIGHT
        return {c: [round(Decimal(gamma), digits) for gamma in ORDINATES[c.label]] for c in chis}

    monkeypatch.setattr("primerace.certified.bessel.waves.enclosed_zeros", listed)
    monkeypatch.setattr(enclosing, "worker_count", lambda: 1)


@functools.cache
def sigmas_mod_5(terms=2):
    """σ_1 and σ_2 of each pair."""
    with precision(120, 3):
        sums = power_sums([family.chi for family in families_of(5)], terms)
    return [list(map(exact, sums[family.chi])) for family in families_of(5)]


def peaks_mod_5():
    return peaks.Peaks(families_of(5), HEIGHT)


@functools.cache
def peak_bounds():
    """For each family, P(z) on each of the 64 cells of a unit."""
    rows = []
    for labels, (total, _) in zip([("5.2", "5.3"), ("5.4",)], sigmas_mod_5(), strict=True):
        alphas = [page.amplitude(gamma) for label in labels for gamma in ORDINATES[label]]
        rest = total - page.fsum(alpha**2 / 4 for alpha in alphas)
        cells = page.cell_bounds(alphas, rest, 1.2 * HEIGHT, 64)
        rows.append(list(accumulate(reversed(cells), max))[::-1])
    return rows


@functools.cache
def p8_decay(family, waves, z):
    """The squares are moved down, so one that is on the grid is read at the point before."""
    decays = (page.decay_on_grid(waves.g, mpf(x) ** 2 * DOWN)[0] for x in (z, 1.2 * HEIGHT))
    here, end = (page.exp(-decay) for decay in decays)
    P = peak_bounds()[family][int(z * 64)] if z < 1.2 * HEIGHT else 0
    return -page.log(page.p8(here, P, end))


@pytest.mark.parametrize("alphas", [[0.3, 0.2], [0.3] * 12, [3] * 12])
def test_p8(alphas):
    """The envelopes make each of its three parts the one that counts."""
    waves = waves_of(*alphas)
    envelopes = GridBounds.of_factors([waves.factor] * 2)
    zs = [0.3, 1.01, 2.7, 4.4, 5.3, 6.9, 8.1, 9.7, 10.6, 11.97, 11.99, 16.0, 30.1]
    decays = peaks_mod_5().decay_bound(np.array([zs, zs]).T, envelopes)
    for z, row in zip(zs, decays, strict=True):
        for family, decay in enumerate(row):
            assert_below(decay, p8_decay(family, waves, z), SHORT, LOGS)


@pytest.mark.parametrize(("radius", "slack"), [(0, 1e-14), (0.25, LOGS)])
def test_the_high_zeros_of_p8(monkeypatch, radius, slack):
    """With no low zeros, and an envelope that is of use only at z_0, D is σ′z²."""
    family = families_of(5)[1]
    answering(monkeypatch, peaks, "low_weights", {family: []})
    answering(monkeypatch, peaks, "weight_sums", {family: [arb(0.5, radius)]})
    envelope = SimpleNamespace(decay_bound=lambda w: (1000.0 * (w > 100), None))
    (decay,) = peaks.Peaks([family], HEIGHT).decay_bound(np.array([2.0]), envelope)
    assert_near(decay, (0.5 - radius) * 4 * DOWN, slack)


# Linear forms


@pytest.mark.parametrize("form", FORMS)
def test_the_coefficients_of_a_form(form):
    in_doubles, error = form.in_doubles()
    assert error == page.coefficient_error([weight for _, weight in form.weights])
    for family, double, A in zip(form.support, in_doubles, coefficients_of(form), strict=True):
        assert_holds(form.coefficient(family.chi), A, 1e-14)
        assert abs(double - A) <= error * page.u


@pytest.mark.parametrize(
    ("form", "mean", "As"),
    [
        (NonresiduesMinusResidues(5, True, 3), -2, {"5.4": -1}),
        (NonresiduesMinusResidues(8, True), 3, {"8.3": -1, "8.5": -1, "8.7": -1}),
        (NonresiduesMinusResidues(5, False, Fraction(1, 3)), Fraction(-1, 3), {"5.4": -1}),
        (PrimesMinusLi(3), -4, {"1.1": 1}),
    ],
)
def test_the_forms_of_the_other_questions(form, mean, As):
    assert form.mean == mean
    assert {each.chi.label: A for each, (A,) in forms.coefficients((form,)).items()} == As
    assert (form.in_doubles()[0].tolist(), form.in_doubles()[1]) == (list(As.values()), 0)


def difference(a, b, mean=0):
    return Combination(5, ((a, 1), (b, -1)), mean)


CONSTANT = Combination(5, ((1, 1), (2, 1), (3, 1), (4, 1)), 1)


@pytest.mark.parametrize(
    ("event", "independent"),
    [
        ((difference(1, 2), difference(2, 3), difference(3, 4)), True),
        ((difference(1, 2), difference(2, 3), difference(1, 3)), False),
        ((Combination(5, ((1, 1), (2, 1))),), True),
        ((Combination(5, ((1, 1), (1, -1))),), False),
        ((CONSTANT,), False),
        ((PrimesMinusLi(),), True),
        ((PrimesMinusLi(), PrimesMinusLi(1)), False),
    ],
)
def test_independence(event, independent):
    assert forms.are_independent(event) == independent


@pytest.mark.parametrize(
    "event",
    [
        (),
        FORMS[:1] * 5,
        (FORMS[0], Combination(7, ((1, 1),))),
        (FORMS[0], NonresiduesMinusResidues(5, True)),
        (NonresiduesMinusResidues(2, True),),
        (Combination(100_001, ((1, 1),)),),
        (FORMS[0], replace(FORMS[1], weighting=INTEGRATED)),
    ],
)
def test_an_event_that_the_page_does_not_cover_is_refused(event):
    for step in (forms.check_event, forms.coefficients, subsets):
        with pytest.raises(InputError):
            step(event)


def test_the_most_that_a_form_and_an_event_may_be():
    form = Combination(5, ((np.int8(6), 10**9), (2, -(10**9))), Fraction(1, 3))
    assert (form.weights, form.mean) == (((1, 10**9), (2, -(10**9))), Fraction(1, 3))
    assert len(subsets((form,) * 4)) == 15


def test_a_pair_is_left_out_only_if_it_is_in_no_form():
    complex_pair, real = families_of(5)
    assert list(forms.coefficients((difference(1, 4),))) == [complex_pair]
    assert list(forms.coefficients((difference(1, 4), difference(1, 2)))) == [complex_pair, real]
    assert NonresiduesMinusResidues(5, True).coefficient(complex_pair.chi) == 0


def test_a_form_must_be_exact():
    for kind, arguments in [
        (Combination, (5, ((1, 1),), 0.5)),
        (Combination, (5, ((1, 0.5),))),
        (Combination, (5, ((1, 10**9 + 1),))),
        (Combination, (5, ((1, -(10**9) - 1),))),
        (NonresiduesMinusResidues, (5, True, 0.5)),
        (PrimesMinusLi, (0.5,)),
    ]:
        with pytest.raises(InputError):
            kind(*arguments)


def f1_on_grid(form, window, tilt):
    Ms = [
        page.exp(page.growth_on_grid(waves.c, tilt**2 * abs(A) ** 2))
        for waves, A in zip(WAVES, coefficients_of(form), strict=True)
    ]
    return page.fsum(map(page.log, Ms)), page.f1(tilt, window, exact(form.mean), Ms, page.exp_above)


@pytest.mark.parametrize("form", FORMS[:2])
@pytest.mark.parametrize("tilt", [0.11, 0.47])
def test_f1_in_doubles(form, tilt):
    generating, chance = f1_on_grid(form, 23.0, tilt)
    bound = chernoff.log_generating_bound(form, grid(), np.array([tilt]))
    assert_above(bound[0], generating, SHORT, LOGS)
    assert_above(chernoff.chernoff_bound(form, grid(), 23.0, tilt), chance, 10 * LOGS)


@pytest.mark.parametrize("tilt", [3.0, -3.0])
def test_the_margins_of_f1_in_doubles(monkeypatch, tilt):
    """The A_χ of this form are −1, and their errors are large."""
    weights = [10**9 - 1, 10**9, 10**9, 10**9]
    form, envelope = Combination(5, tuple(enumerate(weights, 1)), -900), grid()
    calls = answering(monkeypatch, envelope, "growth_bound", np.array([[100.0, 100.0]]))
    bound = chernoff.chernoff_bound(form, envelope, 1000.0, tilt)
    formula = page.f1(3, 1000 * DOWN, 900 * UP, [page.exp(200 * UP + MARGIN)], page.exp_above)
    assert_near(bound, formula * (1 + MARGIN), 1e-11 * formula)
    w = (3 * (1 + page.coefficient_error(weights) * page.u)) ** 2
    assert_near(calls[0][0].min(), w * UP, 1e-12 * w)


@pytest.mark.parametrize("form", FORMS[:2])
@pytest.mark.parametrize("window", [12, 23])
def test_f1_in_balls(form, window):
    """The tilts are 2^(k/4) over the standard deviation."""
    pairs = [(waves.c, abs(A) ** 2) for waves, A in zip(WAVES, coefficients_of(form), strict=True)]
    deviation = page.sqrt(page.fsum(2 * c[1] * size for c, size in pairs))
    chances = [
        page.f1(tilt, window, exact(form.mean), [page.p5(c, 12, tilt**2 * A) for c, A in pairs])
        for tilt in (2 ** (k / 4) / deviation for k in range(22))
    ]
    tail = chernoff.Tail(form, factors_mod_5())
    assert_near(tail.probability_bound(arb(window)), min(chances), BALLS * min(chances))
    assert tail.probability_bound(arb(window + 0.5, 0.5)) > float(min(chances) * DOWN)


@pytest.mark.parametrize("excess", [-3, 1, 12])
def test_half_of_f1_or_1(excess):
    tail = chernoff.Tail(FORMS[0], factors_mod_5())
    both_sides = exact(tail.probability_bound(arb(excess + 0.75)))
    assert_above(tail.excess_bound(arb(excess)), min(both_sides / 2, 1))


SHAPES = [(1, 2), (2, 2), (2, 8), (3, 4)]


@pytest.mark.parametrize(("d", "S"), SHAPES)
def test_f2(d, S):
    for r in (1, 3, 41):
        weights = bounds.ring_weight_bound(d, S, np.full(d * S ** (d - 1), r))
        for weight, sector in zip(weights, sectors_of(d, S), strict=True):
            assert_above(weight, page.f2(sector, S, r), LOGS)


@pytest.mark.parametrize(("d", "S"), SHAPES)
def test_the_arguments_in_a_sector_and_r4(d, S):
    points = lattice.Lattice(FORMS[:d], WINDOWS[:d])
    least, greatest = points.argument_bound(S)
    errors = [page.coefficient_error([u for _, u in form.weights]) for form in FORMS[:d]]
    for family, B in enumerate(steps_of(FORMS[:d], WINDOWS[:d])):
        error = page.r4_sum(errors, WINDOWS[:d], B)
        assert_near(points.argument_error_bound()[family], error, SHORT * error)
        for i, sector in enumerate(sectors_of(d, S)):
            low, high = page.least_and_greatest(sector, S, B)
            assert_near(least[i, family], max(low - 1000 * error, 0), error)
            assert_near(greatest[i, family], high + 1000 * error, error)


@functools.cache
def f3_on_grid(sector, S, least, R):
    d, h = len(sector[1]), page.f2(sector, S, R)
    rows = [page.decay_on_grid(w.g, (R * mpf(x)) ** 2) for w, x in zip(WAVES, least, strict=True)]
    decay, eta = map(page.fsum, zip(*rows, strict=True))
    return page.f3(d, h, R, eta, page.exp_above(-decay))


def some_least(d, S):
    """An ℓ for each sector and family. In the last sector one is 0, and in the first both."""
    least = np.random.default_rng(1).uniform(0.05, 0.5, (d * S ** (d - 1), 2))
    if d > 1:
        least[0] = least[-1, 0] = 0
    return least


@pytest.mark.parametrize(("d", "S"), SHAPES)
def test_f3(d, S):
    least = some_least(d, S)
    radii = 7 + 2 * (np.arange(len(least)) % 5)
    found = bounds.range_bound(d, S, least, grid(), radii)
    for i, sector in enumerate(sectors_of(d, S)):
        formula = f3_on_grid(sector, S, tuple(least[i]), int(radii[i]))
        assert_above(found[i], SLACK * formula, 10 * LOGS)
    assert np.isfinite(found).mean() > 0.5


@pytest.mark.parametrize(("d", "S"), SHAPES[:2])
def test_f4(d, S):
    least, waves = 2 * some_least(d, S), waves_of(*[0.3] * 12)
    envelopes = GridBounds.of_factors([waves.factor] * 2)
    found = bounds.shell_bound(d, S, least, envelopes, peaks_mod_5(), 9)
    for r, row in zip((1, 3, 5, 7), found, strict=True):
        for bound, sector, ells in zip(row, sectors_of(d, S), least, strict=True):
            decays = [p8_decay(family, waves, r * ells[family]) for family in (0, 1)]
            formula = page.f4(page.f2(sector, S, r), decays, page.exp_above)
            assert_above(bound, SLACK * formula, 10 * LOGS)


@pytest.mark.parametrize("excess", [0.0009, 0.0011, 2])
def test_the_margins_of_f3(monkeypatch, excess):
    envelope, eta = grid(), 0.5 + excess
    answer = np.full((4, 1), 500.0), np.full((4, 1), eta)
    calls = answering(monkeypatch, envelope, "decay_bound", answer)
    bound = bounds.range_bound(2, 2, np.full((4, 1), 0.5), envelope, np.full(4, 7))[0]
    h = bounds.ring_weight_bound(2, 2, np.full(4, 7))[0]
    formula = SLACK * page.f3(2, h, 7, eta * DOWN, page.exp_above(-500 * DOWN))
    assert_above(bound, formula if excess > 0.001 else inf, 2 * MARGIN)
    assert_near(calls[0][0].max(), 3.5**2 * DOWN, 1e-14)


def test_the_margins_of_f4(monkeypatch):
    some_peaks = SimpleNamespace(decay_bound=None)
    calls = answering(monkeypatch, some_peaks, "decay_bound", np.full((1, 1), 500.0))
    ((bound,),) = bounds.shell_bound(1, 2, np.full((1, 1), 0.5), None, some_peaks, 3)
    assert_above(bound, SLACK * page.f4(1, [500 * DOWN], page.exp_above), 2 * MARGIN)
    assert_near(calls[0][0].max(), 0.5 * DOWN, 1e-15)


def test_the_reach_of_f5():
    greatest = np.array([[0.5, 0.125], [0.25, 0.75], [9, 9]])
    reach = bounds.reach_bound(greatest, np.array([11, 7, 1]))
    assert_near(reach[0], 9 * 0.5 * UP, 1e-14)
    assert_near(reach[1], 5 * 0.75 * UP, 1e-14)


@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("reach", [(1.0, 1.5), (2.0, 2.4), (2.2, 2.4), (2.3, 3.2)])
def test_f5(d, reach):
    taus = [page.tau(waves.c, 4, mpf(z) ** 2) for waves, z in zip(WAVES, reach, strict=True)]
    formula = page.f5(d, 13, [SLACK * page.exp_above(page.log(tau)) for tau in taus])
    formula = SLACK * formula if sum(taus) < 0.5 else inf
    assert_above(bounds.series_bound(d, grid(), 4, np.array(reach), 13), formula, 10 * LOGS)


@functools.cache
def points_of(d, S, radii):
    """The points that are summed, with the sectors in the order of `product`."""
    found = []
    for m in product(range(2 - max(radii), max(radii), 2), repeat=d):
        r = max(map(abs, m))
        axis = [abs(m_j) for m_j in m].index(r)
        slices = [min((m_j + r) * S // (2 * r), S - 1) for j, m_j in enumerate(m) if j != axis]
        sector = functools.reduce(lambda total, i: total * S + i, slices, axis)
        if m[axis] == r < radii[sector]:
            found.append(m)
    return found


def uneven_cut(d, S, least=3):
    radii = least + 2 * (np.arange(d * S ** (d - 1)) % 3)
    return Cut(S, radii, radii)


@pytest.mark.parametrize(("d", "S"), SHAPES)
def test_the_points_of_the_sectors(d, S):
    radii = uneven_cut(d, S, 5).radii
    found = np.vstack([*sectors.points(d, S, radii)]).tolist()
    assert sorted(map(tuple, found)) == points_of(d, S, tuple(radii))
    assert sectors_of(d, S) == page.sectors(d, S)


LONG_WAVES = [waves_of(*waves.alphas) for waves in WAVES]


def products_mod_5():
    products = Products(families_of(5), 2)
    products.factors, products.terms, products.bits = factors_mod_5(LONG_WAVES), 24, 128
    return products


@functools.cache
def terms_of(event, windows, S, radii, K):
    """For each point that is summed: the point, its factors F, and its term."""
    rows, columns = [], list(zip(*map(coefficients_of, event), strict=True))
    for m in points_of(len(event), S, radii):
        t = [page.pi * m_j / W for m_j, W in zip(m, windows, strict=True)]
        pairs = zip(LONG_WAVES, columns, strict=True)
        Fs = [page.bessel_series(waves.c, K, abs(mp.fdot(t, A)) ** 2) for waves, A in pairs]
        rows.append((m, Fs, page.term(m, [exact(f.mean) for f in event], t, page.fprod(Fs))))
    return rows


@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("biased", [True, False])
def test_r3_r4_and_r5_reach_the_sum_in_doubles(monkeypatch, d, biased):
    monkeypatch.setattr(lattice, "BLOCK", 10)
    event = FORMS[:d] if biased else (replace(FORMS[0], mean=0), *FORMS[1:d])
    points, cut = lattice.Lattice(event, WINDOWS[:d]), uneven_cut(d, 2, 1 if d == 3 else 3)
    stack, n = stack_mod_5(), int(cut.radii.max())
    with precision(128):
        total, table_error = lattice.sum_in_doubles(points, cut, stack)

    es = [page.coefficient_error([weight for _, weight in form.weights]) for form in event]
    deltas = [
        error + page.r4(n, waves.c, page.r4_sum(es, WINDOWS[:d], B))
        for error, waves, B in zip(
            stack.errors, LONG_WAVES, steps_of(event, WINDOWS[:d]), strict=True
        )
    ]
    rows, s = terms_of(event, WINDOWS[:d], 2, tuple(cut.radii), 24), page.s(d)
    sizes = page.fsum(abs(page.fprod(Fs) / math.prod(m)) for m, Fs, _ in rows)
    errors = page.fsum(page.r3_unrolled(Fs, deltas) / abs(math.prod(m)) for m, Fs, _ in rows)
    assert_near(total, s * page.fsum(term for _, _, term in rows), 1e-14)
    assert_near(total.rad(), abs(s) * page.r5(d, SLACK * sizes), LOGS * exact(total.rad()))
    assert_near(table_error, abs(s) * SLACK * errors, LOGS * errors)


def test_the_long_sums_of_r5_know_their_length(monkeypatch):
    calls = answering(monkeypatch, lattice, "sum_above", 1.0)
    cut = uneven_cut(2, 2)
    lattice.sum_in_doubles(lattice.Lattice(FORMS[:2], WINDOWS[:2]), cut, stack_mod_5())
    count = len(points_of(2, 2, tuple(cut.radii)))
    assert [(total > 0, terms) for total, terms in calls] == [(True, count)] * 2


def stack_mod_5():
    """The products themselves in place of their tables, with errors as large as (R4)."""

    def stack(z):
        pairs = zip(z.T, LONG_WAVES, strict=True)
        return np.column_stack([j0(np.outer(x, each.alphas)).prod(axis=1) for x, each in pairs])

    stack.errors = np.array([3e-14, 1e-14])
    stack.slopes = np.array([float(page.slope(waves.c)) for waves in LONG_WAVES])
    return stack


EVENT = (difference(1, 2, Fraction(-3, 4)), difference(2, 4), difference(4, 3))
SUBSETS = [(0,), (0, 1), (0, 2), (1, 2), (0, 1, 2)]  # the other two have no mean


def plan_for(n, bits, terms=24):
    cuts = tuple(uneven_cut(len(J), 2, 5) for J in SUBSETS if max(J) < n)
    return Plan(terms, 100, bits, (9.5, 8.0, 10.0)[:n], (1.25, 1.0, 1.5)[:n], cuts)


def sums_in(plan):
    n = len(plan.windows)
    for J, cut in zip([J for J in SUBSETS if max(J) < n], plan.cuts, strict=True):
        yield lattice.Lattice(tuple(EVENT[j] for j in J), tuple(plan.windows[j] for j in J)), cut


@pytest.mark.parametrize("n", [1, 2, 3])
def test_f1_f3_and_f5_reach_the_interval_f6(monkeypatch, n):
    plan, products = plan_for(n, 70), products_mod_5()
    if n == 3:
        plan = replace(plan, cuts=tuple(uneven_cut(len(J), 2, 1) for J in SUBSETS))
    monkeypatch.setattr(orthant, "range_bound", range_in_place_of_f3)
    found = orthant.enclose(EVENT[:n], plan, products)

    sums, ranges, remainders = [], [], []
    for points, cut in sums_in(plan):
        d, (least, greatest) = points.dimension, points.argument_bound(2)
        rows = terms_of(points.forms, points.windows, 2, tuple(cut.radii), 24)
        reach = bounds.reach_bound(greatest, cut.radii)
        f5 = bounds.series_bound(d, products.grid, 24, reach, cut.radii.max())
        sums.append(page.s(d) * page.fsum(term for _, _, term in rows))
        ranges.append(abs(page.s(d)) * range_in_place_of_f3(d, 2, least, None, cut.radii).sum())
        remainders.append(abs(page.s(d)) * f5)
    tails = map(chernoff.chernoff_bound, EVENT, [products.grid] * n, plan.windows, plan.tilts)
    assert set(found.errors) == {"discretization", "range", "series", "rounding"}
    assert_near(found.centre, page.f6(n, sums), exact(found.errors["rounding"]))
    assert 0 < found.errors["rounding"] < 1e-12
    assert_above(found.errors["discretization"], page.fsum(tails))
    assert_above(found.errors["range"], SLACK * page.fsum(ranges) / 2**n * DOWN, SHORT)
    assert_above(found.errors["series"], page.fsum(remainders) / 2**n)


def range_in_place_of_f3(dimension, slices, least, grid, radii):
    """With so few sectors (F3) itself may be infinite."""
    return (1 + least.sum(axis=1)) / (100 * dimension * slices * radii)


def test_the_errors_of_doubles_reach_the_interval(monkeypatch):
    plan, products = plan_for(2, None), products_mod_5()
    monkeypatch.setattr(orthant, "range_bound", range_in_place_of_f3)
    calls = answering(monkeypatch, orthant, "sum_in_doubles", (arb(0.125, 2**-10), arb(2**-8)))
    answering(monkeypatch, products, "tables", "the tables")
    found = orthant.enclose(EVENT[:2], plan, products)
    assert calls == [(*each, "the tables") for each in sums_in(plan)]
    assert found.centre == Fraction(5, 16)
    assert_above(found.errors["rounding"], mpf(2) ** -11, LOGS)
    assert_above(found.errors["series"], mpf(2) ** -9)


def test_doubles_and_balls_agree():
    in_balls = orthant.enclose(EVENT[:1], plan_for(1, 70), products_mod_5())
    in_doubles = orthant.enclose(EVENT[:1], plan_for(1, None), products_mod_5())
    error = in_doubles.errors["series"] + in_doubles.errors["rounding"]
    assert abs(in_doubles.centre - in_balls.centre) < error < 1e-13


@pytest.mark.parametrize(
    ("shells", "starts"), [((9, 7, 13, 11), (9, 7, 13, 11)), ((1, 10, 9, 8), (5, 11, 9, 9))]
)
def test_f4_reaches_the_interval(monkeypatch, shells, starts):
    """(F3) starts at an odd ring that is not summed, whatever the plan says."""
    products, cut = products_mod_5(), Cut(2, np.array([5, 7, 9, 5]), np.array(shells))
    products.peaks = peaks_mod_5()
    monkeypatch.setattr(orthant, "range_bound", range_in_place_of_f3)
    plan = Plan(24, 100, 70, (9.5, 8.0), (1.0, 1.0), (cut,))
    found = orthant.enclose(EVENT[1:], plan, products)

    least, _ = lattice.Lattice(EVENT[1:], plan.windows).argument_bound(2)
    f4 = bounds.shell_bound(2, 2, least, products.grid, products.peaks, 13)
    rings = [f4[r // 2, i] for i in range(4) for r in range(cut.radii[i], starts[i], 2)]
    total = page.fsum([*rings, *range_in_place_of_f3(2, 2, least, None, np.array(starts))])
    assert_above(found.errors["range"], SLACK * abs(page.s(2)) * total / 4 * DOWN, SHORT)


def test_an_unverified_hypothesis_gives_the_whole_interval(monkeypatch):
    def ends(event, plan):
        return orthant.enclose(event, plan, products_mod_5()).ends

    assert ends(EVENT[:1], plan_for(1, 70)) != (0, 1)
    assert ends(EVENT[:1], plan_for(1, 70, terms=1)) == (0, 1)  # (P4) needs τ < 1
    assert ends((CONSTANT,), plan_for(1, 70)) == (0, 1)  # (F3) needs η > 0
    monkeypatch.setattr(orthant, "range_bound", range_in_place_of_f3)
    wide = replace(plan_for(2, 70), windows=(20, 20))
    assert ends(EVENT[:2], wide) != (0, 1)
    monkeypatch.setattr(orthant, "has_no_atom", lambda form: form == EVENT[0])
    assert ends(EVENT[:2], wide) == (0, 1)


SHIFTS = [Fraction(-3, 4), Fraction(3, 4), Fraction(1, 7)]


@pytest.mark.parametrize("bits", [70, None])
def test_f1_f3_f5_and_r3_reach_each_interval_of_f7(monkeypatch, bits):
    monkeypatch.setattr(orthant, "range_bound", range_in_place_of_f3)
    monkeypatch.setattr(lattice, "BLOCK", 2)
    plan = replace(plan_for(1, bits), **one_cut(2, [9]))
    products, form = products_mod_5(), EVENT[0]
    stack, ((points, cut),) = stack_mod_5(), sums_in(plan)
    calls = answering(monkeypatch, products, "tables", stack)
    found = shifts.enclose_shifts(form, SHIFTS, plan, products)

    least, greatest = points.argument_bound(2)
    reach, rows = bounds.reach_bound(greatest, cut.radii), terms_of((form,), (9.5,), 2, (9,), 24)
    f3 = orthant.omitted_rings_bound(1, cut, least, products)
    assert f3 == range_in_place_of_f3(1, 2, least, None, cut.radii).sum()
    series = bounds.series_bound(1, products.grid, 24, reach, 9)
    if bits is None:
        assert [(K, list(z)) for K, z in calls] == [(24, list(reach))]
        es, steps = [page.coefficient_error([1, -1])], steps_of((form,), (9.5,))
        deltas = [
            error + page.r4(9, waves.c, page.r4_sum(es, (9.5,), B))
            for error, waves, B in zip(stack.errors, LONG_WAVES, steps, strict=True)
        ]
        series = SLACK * page.fsum(page.r3_unrolled(Fs, deltas) / m for (m,), Fs, _ in rows)
    phis = {m: page.fprod(Fs) for (m,), Fs, _ in rows}
    for mu, each in zip(SHIFTS, found, strict=True):
        errors = each.errors
        assert set(errors) == {"discretization", "range", "series", "rounding"}
        tolerance = exact(errors["rounding"]) if bits else 1e-14
        assert_near(each.centre, page.f7(exact(mu), mpf(9.5), phis), tolerance)
        assert 0 < errors["rounding"] < 1e-12
        assert_above(
            errors["discretization"], chernoff.chernoff_bound(form, products.grid, 9.5, 1.25)
        )
        assert_above(errors["range"], 2 / page.pi * SLACK * f3 * DOWN, SHORT)
        assert_near(errors["series"], 2 / page.pi * series, LOGS * series)


def test_f7_needs_its_hypotheses(monkeypatch):
    def ends(plan, mean=SHIFTS[0], form=EVENT[0]):
        return shifts.enclose_shifts(form, [SHIFTS[2], mean], plan, products_mod_5())[1].ends

    assert ends(plan_for(1, 70)) != (0, 1)
    assert ends(plan_for(1, 70, terms=1)) == ends(plan_for(1, None, terms=1)) == (0, 1)
    for mean in (Fraction(76, 100), Fraction(-76, 100)):
        with pytest.raises(CheckFailed, match="window"):
            ends(plan_for(1, 70), mean)
    with pytest.raises(CheckFailed, match="do not belong"):
        ends(plan_for(1, 70), form=replace(EVENT[0], weighting=INTEGRATED))
    monkeypatch.setattr(shifts, "has_no_atom", lambda form: False)
    assert ends(plan_for(1, 70)) == (0, 1)


def test_f8():
    assert_above(chernoff.normal_tail_bound(arb(1.5), arb(3.25)), page.f8(mpf(3.25), mpf(1.5)))


def test_a_constant_form_has_an_atom():
    assert forms.has_no_atom(difference(1, 4))
    assert not forms.has_no_atom(CONSTANT)
    assert not forms.has_no_atom(Combination(7, tuple((a, 3) for a in range(1, 7))))


@pytest.mark.parametrize(("A", "certain"), [(1.9, False), (2.1, True), (2.1j, True)])
def test_a_coefficient_within_twice_its_error_may_be_0(monkeypatch, A, certain):
    answering(monkeypatch, forms, "coefficients_in_doubles", (np.array([0j, 50 * A * 2**-53]), 50))
    assert forms.has_no_atom(FORMS[0]) == certain


def test_the_products_must_be_those_of_the_event():
    wrong_order, wrong_peaks = products_mod_5(), products_mod_5()
    wrong_order.families = families_of(5)[::-1]
    wrong_peaks.peaks = SimpleNamespace(families=families_of(5)[::-1])
    for products in (wrong_order, wrong_peaks):
        with pytest.raises(CheckFailed, match="do not belong"):
            orthant.enclose(EVENT[:1], plan_for(1, 70), products)


def one_cut(slices, radii, shells=None):
    return {"cuts": (Cut(slices, radii, radii if shells is None else shells),)}


@pytest.mark.parametrize(
    "change",
    [
        *({"terms": terms} for terms in (0, 25)),
        {"lattice_bits": 1},
        *({"windows": (9, window)} for window in (0.9e-30, 1.1e30, -9, math.nan)),
        *({"tilts": (1, tilt)} for tilt in (1.1e30, -1.1e30, math.nan)),
        {"windows": (9,)},
        {"tilts": (1,)},
        {"windows": (9,), "tilts": (1,)},
        {"cuts": ()},
        one_cut(1, [3] * 2),
        one_cut(6, [3] * 12),
        one_cut(2, [3] * 2),
        one_cut(2, [3] * 4, [3]),
        one_cut(2, [3, 3, 4, 3]),
        one_cut(2, [3, 3, -1, 3]),
    ],
)
def test_a_plan_that_the_page_does_not_cover_is_refused(change):
    plan = Plan(24, 100, 2, (1e-30, 1e30), (1e30, 0), **one_cut(4, [1, 3] * 4))
    check_plan(plan, EVENT[1:], 24)
    with pytest.raises(CheckFailed, match="a plan"):
        orthant.enclose(EVENT[1:], replace(plan, **change), products_mod_5())


def test_the_numbers_of_a_plan_are_widened():
    cut = Cut(np.int8(2), np.array([127], np.int8), np.array([127], np.int8))
    plan = Plan(np.int8(9), 100, None, (np.float32(9),), (np.float32(1),), (cut,))
    assert cut.radii.dtype == cut.shells.dtype == np.int64
    numbers = (cut.slices, plan.terms, *plan.windows, *plan.tilts)
    assert list(map(type, numbers)) == [int, int, float, float]


def test_every_error_widens_the_interval_which_is_rounded_outward():
    errors = {"one": arb(2**-10), "other": arb(-(2**-12), 2**-12)}
    density = result.interval(arb(0.375), errors, None).density("δ", 3)
    assert (density.lower, density.upper) == (Decimal("0.37353"), Decimal("0.37647"))
    assert (density.value, float(density)) == (Decimal("0.375"), 0.375)
    assert density.width == Fraction("0.00294")
    assert [x in density for x in ("0.37352", "0.37353", "0.37647", "0.37648")] == [0, 1, 1, 0]
    assert density.budget["one"] > 2**-10


def test_overlapping_densities_are_compared_only_if_they_are_one_number_or_exact():
    enclosure = result.interval(arb(0.375), {"one": arb(2**-10)}, None)
    unknown, also_unknown, first, again, second = (
        enclosure.density("δ", 3, event) for event in (None, None, "first", "first", "second")
    )
    for left, right in ((unknown, unknown), (first, again)):
        assert left <= right and not left < right
    for left, right in ((unknown, also_unknown), (first, second), (first, 0.375)):
        with pytest.raises(InputError, match="cannot decide"):
            sorted([left, right])
    assert Fraction(3, 8) <= replace(unknown, exact=Fraction(3, 8)) <= Fraction(3, 8)


@pytest.mark.parametrize(
    ("centre", "error", "ends"),
    [
        (0.125, 0.25, (0, 0.375)),
        (0.875, 0.25, (0.625, 1)),
        (math.nan, 0.25, (0, 1)),
        (0.5, math.inf, (0, 1)),
        (0.5, math.nan, (0, 1)),
    ],
)
def test_an_interval_is_cut_to_the_possible(centre, error, ends):
    assert result.interval(arb(centre), {"one": arb(error), "other": arb(0)}, None).ends == ends


# Doubles


@pytest.mark.parametrize("n", [1, 16, 2**51])
def test_gamma(n):
    assert_above(doubles.relative_error_bound(n), page.gamma(n))


def test_the_slope_and_the_first_term_of_r1():
    assert_above(tables.slope_bound(FIRST.factor), page.slope(FIRST.c))
    assert_above(tables.interpolation_bound(FIRST.factor, 32), page.r1_interpolation(FIRST.c, 32))


def test_the_last_term_of_r1():
    """The balls are as far from the doubles, and as wide, as the rounding of Horner's rule."""
    stored = np.array([[(-1.5) ** k, 0.5 * 1.25**k] for k in range(8)])
    with precision(200):
        balls = [[arb(a) + arb(3e-15 * a, abs(2e-15 * a)) for a in row] for row in stored]
        bound = tables.coefficient_rounding_bound(arb_mat(balls), stored)
    distances = [mp.norm([5e-15 * a for a in row]) for row in stored]
    assert_above(bound, page.r1_coefficients(distances, abs(stored).max(axis=1)), LONG)


@functools.cache
def interpolated(waves, K, nu, cells):
    """The a_k of each cell."""
    xs = [mp.cospi(mpf(2 * j + 1) / 16) / 2 for j in range(8)]
    inverse = mp.matrix([[x**k for k in range(8)] for x in xs]) ** -1
    rows = ([page.bessel_series(waves.c, K, ((i + x) / nu) ** 2) for x in xs] for i in range(cells))
    return [list(inverse * mp.matrix(row)) for row in rows]


@pytest.mark.parametrize(("K", "reach"), [(7, 0.2), (4, 0.2), (12, 0.6)])
def test_r1_and_r2_are_the_errors_of_a_table(K, reach):
    table = tables.tabulate(FIRST.factor, K, reach, 128)
    nu, stored = table.resolution, table.coefficients[:, :-1].T
    z0 = (len(stored) - 0.5) / nu
    assert nu >= 16 and nu.bit_count() == 1 and reach < table.end == z0

    a = interpolated(FIRST, K, nu, len(stored))
    distances = [
        mp.norm([row[k] - cell[k] for row, cell in zip(a, stored, strict=True)]) for k in range(8)
    ]
    tau = page.p4(FIRST.c, K, z0**2)
    r1 = max(page.r1(FIRST.c, nu, tau, distances, SLACK * cell) for cell in stored)
    assert_near(table.error_in_cells, r1, 1e-6 * r1)
    assert_above(table.error, page.r2(FIRST.g, z0))
    assert_above(table.slope, page.slope(FIRST.c))

    z = np.linspace(0, 0.999 * z0, 23)
    assert abs(table(z) - j0(np.outer(z, FIRST.alphas)).prod(axis=1)).max() < r1 + 1e-15
    assert not table(np.array([1.001 * z0, 2 * z0, 1e30])).any()


def test_the_size_of_a_table_on_each_cell():
    table = tables.tabulate(FIRST.factor, 12, 0.2, 128)
    for bound, cell in zip(table.cell_size_bound(), table.coefficients.T, strict=True):
        assert_near(bound, SLACK * cell_size(cell, 0), 1e-15)


def test_the_cells_of_a_steep_product_are_finer():
    table = tables.tabulate(waves_of(*[3] * 12).factor, 24, 0.01, 128)
    assert table.resolution > 16 and table.resolution.bit_count() == 1


def test_a_table_beyond_its_series_proves_nothing():
    table = tables.tabulate(FIRST.factor, 1, 2, 128)
    assert table.error == table.error_in_cells == math.inf


def test_a_stack_of_tables_goes_only_to_their_ends():
    pairs = zip([*WAVES, FIRST], (0.2, 0.3, 0.1), strict=True)
    each = [tables.tabulate(waves.factor, 12, reach, 128) for waves, reach in pairs]
    stack, z = tables.TableStack(each), np.array([[0.0, 0.29, 0.09], [0.19, 0.1, 0.01]])
    assert stack(z).T.tolist() == [table(x).tolist() for table, x in zip(each, z.T, strict=True)]
    assert stack.errors.tolist() == [table.error_in_cells for table in each]
    assert stack.slopes.tolist() == [table.slope for table in each]
    for beyond in ([each[0].end, 0, 0], [0, each[1].end, 0], [0, 0, math.nan]):
        with pytest.raises(CheckFailed, match="does not reach"):
            stack(np.array([[0, 0, 0], beyond], float))


def test_tables_are_kept_only_while_they_serve():
    products = products_mod_5()
    short = products.tables(4, np.array([0.2, 0.2]))
    assert products.tables(4, np.array([0.1, 0.2])) is short
    longer = products.tables(4, np.array([0.2, short.ends[1]]))
    assert longer.ends[1] > short.ends[1]
    assert products.tables(12, np.array([0.2, 0.2])).errors.max() < short.errors.min()


def test_a_constant_must_be_within_3u_of_its_double():
    assert doubles.rounded([acb(arb(0.5, 2.9 * 2**-53), 0.25)]).tolist() == [0.5 + 0.25j]
    for wide in (acb(arb(0.5, 3.1 * 2**-53)), acb(0, arb(0.5, 3.1 * 2**-53)), acb(arb.nan())):
        with pytest.raises(CheckFailed):
            doubles.rounded([acb(1), wide])


def test_a_constant_must_be_within_a_relative_2u_of_its_double():
    assert doubles.nearest_double(arb(-8, 8 * 1.9 * 2**-53)) == -8
    with precision(128):
        below_its_double = 1 + arb(1.1 * 2**-53, 1.5 * 2**-53)
    for wide in (arb(8, 8 * 2.1 * 2**-53), below_its_double, arb(0), arb.nan()):
        with pytest.raises(CheckFailed):
            doubles.nearest_double(wide)


def test_sums_and_norms_in_doubles():
    assert doubles.sum_above(2.0, 10**12) == 2.002
    assert doubles.sum_above(0.0, 1) == 1e-100
    assert doubles.sum_above(2.0, 10**12 + 1) == math.inf
    assert_near(doubles.norm_above(np.array([[3 + 4j], [12j]])), 13 * SLACK, 1e-14)
    assert 3 < doubles.float_above(arb(-3)) < 3.001 < 4 <= doubles.float_above(arb(-3, 1))
    assert doubles.float_above(arb.nan()) == math.inf


@pytest.mark.parametrize(("deltas", "finite"), [((0.5, 0.49), True), ((0.5, 0.5), False)])
def test_r3_needs_deltas_that_add_up_to_less_than_1(deltas, finite):
    factors = np.array([[0.5, 0.25]])
    _, errors = doubles.product_with_bound(zip(factors.T, deltas, strict=True))
    _, row_errors = doubles.row_products_with_bound(factors, np.array(deltas))
    assert np.isfinite([*errors, *row_errors]).tolist() == [finite] * 2


@pytest.mark.parametrize("delta", [0, 1e-16, 0.7])
def test_the_delta_of_r3(delta):
    formula = page.delta_prime(delta)
    assert_near(doubles.factor_error_bound(delta), formula, 1.5 * page.u * formula)


@pytest.mark.parametrize("deltas", [(0.125, 0.25, 0.0625), (1e-16, 0, 3e-16)])
def test_r3(deltas):
    """These are terms of a long sum, whose slack is added later."""
    factors = np.array([[0.5, -0.75, 0.25], [-0.125, 0.0, 1.0]])
    products, errors = doubles.product_with_bound(zip(factors.T, deltas, strict=True))
    by_rows, row_errors = doubles.row_products_with_bound(factors, np.array(deltas))
    for i, row in enumerate(factors):
        p, e = mpf(1), mpf(0)
        for f, delta in zip(row, deltas, strict=True):
            p, e = p * f, page.r3(p, e, f, delta)
        assert products[i] == by_rows[i] == p
        assert_near(errors[i], e, 1e-14 * e)
        unrolled = page.r3_unrolled(row, deltas)
        assert_near(row_errors[i], unrolled, 1e-14 * unrolled)


@pytest.mark.parametrize("sizes", [0.0, 1e-85, 2.5])
def test_r5(sizes):
    assert_above(lattice.rounding_bound(3, sizes), page.r5(3, sizes))


def test_log_in_doubles():
    mantissas = np.array([0.5, 0.51, 0.7, 0.99, 1.0, 1.99, 3e-200, 7e250])
    for power in (0, -9000, 1_000_000):
        below = logarithms.log_below(mantissas, power)
        above = logarithms.log_above(mantissas, power)
        for mantissa, low, high in zip(mantissas, below, above, strict=True):
            true = page.log(mantissa) + power * mp.ln2
            assert_near(low, true - MARGIN, 2e-10 + 1e-15 * abs(true))
            assert_near(high, true + MARGIN, 2e-10 + 1e-15 * abs(true))


def test_exp_in_doubles():
    xs = [-5000, -673, -672, -30.3, -1e-12, 0, 0.3, 5 * float(mp.ln2), 600.1]
    for x, bound in zip(xs, logarithms.exp_above(np.array(xs)), strict=True):
        assert_above(bound, page.exp_above(mpf(x)), LOGS)
    assert (logarithms.exp_above(np.array([700, 1e300, math.inf, math.nan])) == math.inf).all()


WS = [0.013, 0.3, 1.01, 1.7, 2.9, 4.1, 7.7, 9.9, 13.1, 23.0, 1001.0]


def test_p7_on_the_grid():
    decays, etas = grid().decay_bound(np.array([WS, WS]).T)
    for i, w in enumerate(WS):
        for family, waves in enumerate(WAVES):
            decay, eta = page.decay_on_grid(waves.g, mpf(w))
            assert_below(decays[i, family], decay, SHORT, LOGS)
            assert_near(etas[i, family], eta * DOWN - 1e-9, 1e-13)


def test_p5_on_the_grid():
    growths = grid().growth_bound(np.array([WS, WS]).T)
    for i, w in enumerate(WS):
        for family, waves in enumerate(WAVES):
            assert_above(growths[i, family], page.growth_on_grid(waves.c, mpf(w)), SHORT, LOGS)


def test_the_grid_holds_to_both_its_ends_and_for_many_families():
    """With M = g = 1 + cw, (P5) applies everywhere."""
    c, w = 1 + np.arange(90) % 7, np.array([0, *2 ** np.arange(-40, 40, 1 / 16)])[:, None]
    polynomials = [[arb(1), arb(int(each)), arb(0)] for each in c]
    bounds_of_all = GridBounds.of_factors([Factor(each, each) for each in polynomials])
    everywhere = np.repeat(w, len(c), axis=1)
    decay, eta = bounds_of_all.decay_bound(everywhere)
    assert (bounds_of_all.growth_bound(everywhere) >= np.log1p(c * w)).all()
    assert (decay <= np.log1p(c * w) / 8).all() and (eta <= c * w / (4 + 4 * c * w)).all()
    assert np.allclose(bounds_of_all.growth_bound(np.full(90, 0.99)), np.log1p(c))


def test_p4_on_the_grid():
    found = grid().log_remainder_bound(np.array([3, 7]), np.array([0.3, 2.5]))
    for waves, z, row in zip(WAVES, (0.3, 2.5), found, strict=True):
        for K, bound in zip((3, 7), row, strict=True):
            margins = (2 * K + 2) * MARGIN  # of log c_K, of each log z, and of their sum
            assert_near(bound, page.log(page.tau(waves.c, K, mpf(z) ** 2)) + margins, 3e-9)


# A lag


@functools.cache
def log_derivative(chi):
    """L′/L(1, χ), from the digamma function and the Stieltjes constants in Arb."""
    f = chi.modulus
    with precision(80):
        rows = [[exact(acb.stieltjes(k, acb(a) / f)) for a in range(1, f)] for k in (0, 1)]
    constant, slope = (mp.fdot(values(chi)[1:], row) for row in rows)
    return -slope / constant - page.log(f)


@pytest.mark.parametrize("label", ["5.2", "5.4"])
@pytest.mark.parametrize(("lag", "H"), [("0", 0), ("0.5", 0.5), ("2.5", 2.5), ("log4", mp.ln2 * 2)])
def test_l2(label, lag, H):
    chi = character(label)
    found = covariance.sums_over_zeros(5, read_lag(lag))[chi]
    assert_near(found, page.l2(values(chi), chi.parity, H, log_derivative(chi)), 1e-19)
    assert found.rad() < 1e-19


# Weights and turns in place of enclosed zeros, and Σ v, Σ v·Re τ and σ for those above T.
ZEROS = [(mpf(0.5 * 0.875**k), mp.expj(1 + 2.5 * k)) for k in range(10)]
T, HIGH = mpf(63.75) ** 0.5, (0.25, -0.0625, 0.03125)


def known_zeros():
    turns = [acb(1j * (1 + 2.5 * k)).exp() for k in range(len(ZEROS))]
    return LaggedZeros([arb(float(v)) for v, _ in ZEROS], turns, arb(1 / 64), *map(arb, HIGH))


@pytest.mark.parametrize("largest", [0.25, 0.375, 0.5])
def test_l3(largest):
    bound = lagged_bounds.log_error_bound(known_zeros(), *map(arb, (2**-14, largest, 2.25, 1.25)))
    assert_above(bound, page.l3(2.25, 1.25, HIGH[2], 2**-14, largest, T))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("R", [1, 3, 5, 21])
def test_l4(sign, R):
    bound = lagged_bounds.range_bound(known_zeros(), arb.pi() / 23, sign, R)
    assert_above(bound, page.l4(ZEROS, sign, R, 23))


def test_a_zero_whose_turn_is_unknown_adds_nothing_to_l4():
    known = known_zeros()
    more = replace(
        known, weights=[*known.weights, arb(0.04)], turns=[*known.turns, acb(arb(0, 1.25))]
    )
    assert_above(lagged_bounds.range_bound(more, arb.pi() / 23, 1, 21), page.l4(ZEROS, 1, 21, 23))


def test_l3_takes_the_upper_end_of_the_largest_weight():
    known = replace(known_zeros(), largest_high_weight=arb(0.75, 0.75))
    assert not CharacteristicFunction(known, 10)(arb(1), arb(0))[1].is_finite()


@pytest.mark.parametrize(("direct", "t2"), [(0, 0.25), (3, -0.5), (3, 0.75), (10, 0.75)])
def test_phi_at_a_lag_and_the_arguments_of_l3(direct, t2):
    with precision(128):
        value, error = CharacteristicFunction(known_zeros(), direct)(arb(0.875), arb(t2))
    assert_holds(value, phi_at_a_lag(direct, mpf(0.875), mpf(t2)), 1e-25)
    assert_above(error, l3_at(direct, mpf(0.875), mpf(t2)))


@functools.cache
def phi_at_a_lag(direct, t1, t2):
    return page.lagged_phi(ZEROS[:direct], ZEROS[direct:], HIGH, t1, t2)


def l3_at(direct, t1, t2):
    middle = [v for v, _ in ZEROS[direct:]]
    ninth_powers, largest = page.fsum(v**9 for v in middle), max([*middle, mpf(1) / 64])
    return page.l3(t1**2 + t2**2, 2 * t1 * t2, HIGH[2], ninth_powers, largest, T)


@pytest.mark.parametrize("same_signs", [True, False])
@pytest.mark.parametrize(("asked", "radii"), [((5, 7), (5, 7)), ((6, 4), (7, 5))])
def test_f1_l3_and_l4_reach_the_interval_l1(same_signs, asked, radii):
    W, tail = 13, SimpleNamespace(probability_bound=lambda window: 1 / window**2)
    with precision(128):
        known = known_zeros()
    found = lagged_enclosing.enclose(known, tail, LaggedPlan(8, 10, 6, W, asked), same_signs)

    odd = product(range(-5, 7, 2), repeat=2)
    points = [(m, n) for m, n in odd if max(abs(m), abs(n)) < radii[m * n < 0]]
    phi = functools.partial(phi_at_a_lag, 6)
    same = page.l1(phi, W, points)
    ts = [(page.pi * m / W, page.pi * n / W, abs(m * n)) for m, n in points]
    series = page.fsum(abs(phi(a, b)) * mp.expm1(l3_at(6, a, b)) / mn for a, b, mn in ts)
    omitted = page.l4(ZEROS, 1, radii[0], W) + page.l4(ZEROS, -1, radii[1], W)
    assert set(found.errors) == {"discretization", "range", "series", "rounding"}
    assert_near(found.centre, same if same_signs else 0.5 - same, exact(found.errors["rounding"]))
    assert 0 < found.errors["rounding"] < 1e-25
    assert_above(found.errors["discretization"], mpf(2) / W**2)
    assert_above(found.errors["range"], omitted / page.pi**2)
    assert_above(found.errors["series"], series / page.pi**2)


def test_the_low_zeros_at_a_lag_and_the_sums_over_the_high():
    known, H = lagged_zeros(5, 2, read_lag("0.5"), HEIGHT, 10), mpf(0.5)
    bars = {chi: mp.conj(values(chi)[2]) for chi in characters(5)}
    low = sorted((mpf(gamma), chi) for chi in bars for gamma in ORDINATES[chi.label])
    zeros = [(1 / (0.25 + gamma**2), bars[chi] * mp.expj(gamma * H)) for gamma, chi in low]
    for weight, turn, (v, tau) in zip(known.weights, known.turns, zeros, strict=True):
        assert_holds(weight, v, 1e-10)
        assert_holds(turn, tau, 1e-9)
    all_v, all_squares = map(page.fsum, zip(*sigmas_mod_5(), strict=True))
    sums = (bars[c] * page.l2(values(c), c.parity, H, log_derivative(c)) for c in bars)
    cosines = page.fsum(sums).real / 2 - page.fsum(v * tau.real for v, tau in zeros)
    assert_holds(known.largest_high_weight, 1 / (0.25 + mpf(HEIGHT) ** 2), 1e-30)
    assert_holds(known.high_weights, all_v - page.fsum(v for v, _ in zeros), 1e-10)
    assert_holds(known.high_squares, all_squares - page.fsum(v**2 for v, _ in zeros), 1e-10)
    assert_holds(known.high_cosines, cosines, 1e-10)


def test_the_numbers_of_a_plan_at_a_lag_are_widened():
    plan = LaggedPlan(8.0, 10, np.int8(3), np.float32(1.5), (np.int8(5), np.int8(7)))
    assert list(map(type, (plan.direct, plan.window, *plan.radii))) == [int, float, int, int]


def test_the_terms_of_l2_that_cannot_be_placed():
    _, unplaced = covariance._prime_sums(5, arb(7.5, 1))
    assert_above(unplaced, page.log(7) * 1.5 / 7 + page.log(8) * 1.5 / 8, 1e-6)


def test_the_terms_that_cannot_be_placed_reach_l2(monkeypatch):
    answering(monkeypatch, covariance, "_prime_sums", ({}, arb(0, 0.25)))
    for total in covariance.sums_over_zeros.__wrapped__(5, read_lag("log4")).values():
        assert_above(total.real.rad(), mpf(0.125), LOGS)
        assert_above(total.imag.rad(), mpf(0.125), LOGS)


# The integrated race


def test_the_weights_and_the_means_of_the_integrated_race():
    family = families_of(5, INTEGRATED)[0]
    assert_holds(family.weight(arb(1.5)), page.integrated_weight(1.5), 1e-15)
    for form, beta in [(NonresiduesMinusResidues(5, True, 1), 1), (PrimesMinusLi(1), -1)]:
        integrated = replace(form, weighting=INTEGRATED)
        assert_near(Fraction(integrated.mean), page.integrated_mean(beta) - 1, 1e-35)
        assert integrated.support == tuple(
            replace(each, weighting=INTEGRATED) for each in form.support
        )
    assert replace(FORMS[0], weighting=INTEGRATED).support == families_of(5, INTEGRATED)


@functools.cache
def i2_at(chi, t):
    """But for the constant Λ(1), which is slow to compute."""
    size = lambda s: 1 if s == 1 else abs(completed(chi, s))  # noqa: E731
    return page.i2(size, 2 if chi.is_real else 1, t)


@pytest.mark.parametrize("family", families_of(5, INTEGRATED))
def test_i2(family):
    with precision(120):
        sums = list(map(exact, wave_families.weight_sums([family], 5)[family]))
    ratio = page.log(i2_at(family.chi, 0.25) / i2_at(family.chi, -0.25))
    assert_near(ratio, page.log_of_i2(sums, 0.25) - page.log_of_i2(sums, -0.25), 1e-20)


def test_a_zero_that_is_left_out_is_in_no_sum_and_no_list(monkeypatch):
    family = replace(families_of(5)[0], without_first_of=character("5.3"))
    first, second = ORDINATES["5.3"]
    calls = answering(monkeypatch, wave_families, "first_ordinate", arb(first))
    with precision(80):
        sums = wave_families.weight_sums([family], 2)[family]
        low = wave_families.low_weights([family], ((HEIGHT, 10),))[family]
    assert calls == [(character("5.3"), 80)]
    for k, (ball, sigma) in enumerate(zip(sums, sigmas_mod_5()[0], strict=True), 1):
        assert_holds(ball, sigma - (page.amplitude(first) / 2) ** (2 * k), 1e-15)
    for ball, gamma in zip(low, [*ORDINATES["5.2"], second], strict=True):
        assert_holds(ball, page.amplitude(gamma) ** 2 / 4, 1e-10)


def test_a_zero_cannot_be_both_kept_and_left_out():
    family = families_of(5)[0]
    with pytest.raises(CheckFailed, match="two families"):
        enclosed_ordinates([family, replace(family, without_first_of=family.chi)], HEIGHT, 10)


def test_each_low_zero_is_taken_once_from_its_most_accurate_list(monkeypatch):
    def listed(chis, height, digits):
        return {c: [g for g in ORDINATES[c.label] if float(g) < height] for c in chis}

    monkeypatch.setattr(wave_families, "enclosed_zeros", listed)
    family = families_of(5, INTEGRATED)[1]
    with precision(128):
        low = wave_families.low_weights([family], ((10, 10), (8, 5), (8, 20)))[family]
    for ball, gamma, radius in zip(low, ORDINATES["5.4"], (1e-20, 1e-10), strict=True):
        assert_holds(ball, page.integrated_weight(gamma), radius)


def test_the_series_of_a_product_with_low_zeros(monkeypatch):
    family, high, vs = families_of(5, INTEGRATED)[0], [0.5, 0.25], [0.375, 0.125]
    with precision(200):
        weights = [arb(v) for v in (*vs, *(alpha**2 / 4 for alpha in high))]
        sums = [sum(v**k for v in weights) for k in range(1, 5)]
    answering(monkeypatch, series, "weight_sums", {family: sums})
    calls = answering(monkeypatch, series, "low_weights", {family: weights[:2]})
    factor = Products([family], 4, low=((7.5, 10),)).factors[family]
    assert calls == [((family,), ((7.5, 10),))] and factor.low_weights == tuple(weights[:2])
    for ball, c in zip(factor.moments, page.moments(high, 4), strict=True):
        assert_holds(ball, c, 1e-25)
    envelope = page.envelope_with_low_zeros(page.envelope(high, 4), vs, 8)
    for bound, g in zip(factor.envelope, envelope, strict=True):
        assert bound.is_exact()
        assert_below(bound, g, 1e-15)


LOW = (0.5625, 0.25)  # the v of two low zeros, whose amplitudes are 1.5 and 1
WITH_LOW = replace(FIRST.factor, low_weights=tuple(map(arb, LOW)))
WHOLE = waves_of(1.5, 1, *FIRST.alphas)


@pytest.mark.parametrize("ws", [(0, 0.5), (3, 170), (1, 300), (500,)])
def test_the_low_product(ws):
    """Both factors are taken as series, or one, or neither."""
    with precision(100):
        found = WITH_LOW.low_product(list(map(arb, ws)))
    for ball, w in zip(found, ws, strict=True):
        assert_holds(ball, page.low_product(LOW, w), 1e-25)


def test_the_radii_of_v_and_w_reach_the_low_product():
    factor = replace(WITH_LOW, low_weights=(arb(0.5, 2**-20), arb(0.25, 2**-21)))
    found = factor.low_product([arb(3, 2**-10), arb(-(2**-12), 2**-11)])
    for ball, w in zip(found, (3, 2**-12), strict=True):
        assert_near(ball, page.low_product([0.5, 0.25], w), 1e-14)
        assert_near(ball.rad(), (3 + 2 * 2**-10) * 1.5 * 2**-20 + 0.75 * 2**-10, 1e-10)


def test_p4_reaches_the_low_product(monkeypatch):
    """Here τ is just too large for the first K that is tried, and small enough for the next."""
    tried = []

    def moments(_, K):
        tried.append(K)
        tau = [2**-52, 2**-54][len(tried) - 1]
        return arb_poly([0] * K + [tau / arb(4) ** K])

    monkeypatch.setattr(series, "_moments_of", moments)
    with precision(53):
        (ball,) = WITH_LOW.low_product([arb(4, 2**-55)])
    assert len(tried) == 2 and ball.mid() == 0
    assert_above(ball.rad(), mpf(2) ** -53 + sum(LOW) * 2**-55, LOGS)


def test_p5_with_low_zeros():
    low = page.low_generating(LOW, 2.5)
    assert_above(remainders.low_generating_bound(WITH_LOW, arb(-2, 0.5)), low, LOGS)
    bound = remainders.moment_generating_bound(WITH_LOW, 4, arb(2.5))
    assert_above(bound, page.p5(FIRST.c, 4, 2.5) * low)
    wide = replace(WITH_LOW, low_weights=(arb(0.5, 0.0625), arb(0.25)))
    assert_above(remainders.low_generating_bound(wide, arb(2.5)), low, LOGS)


def test_the_grid_with_low_zeros():
    """Their envelope is longer than that of the other family."""
    longer = replace(WITH_LOW, envelope=WHOLE.factor.envelope)
    found = GridBounds.of_factors([WAVES[1].factor, longer])
    for w in (0.3, 2.9, 1001.0):
        without, growth = found.growth_bound(np.array([w, w]))
        low = page.log(page.low_generating(LOW, page.grid_points(mpf(w))[1]))
        assert_above(without, page.growth_on_grid(WAVES[1].c, mpf(w)), SHORT, LOGS)
        assert_above(growth, page.growth_on_grid(FIRST.c, mpf(w)) + low * UP, SHORT, LOGS)
        decays, _ = found.decay_bound(np.array([w, w]))
        for decay, waves in zip(decays, (WAVES[1], WHOLE), strict=True):
            assert_below(decay, page.decay_on_grid(waves.g, mpf(w))[0], SHORT, LOGS)


def test_the_margin_of_the_low_zeros_on_the_grid(monkeypatch):
    answering(monkeypatch, grid_bounds, "low_generating_bound", arb(1000).exp())
    both = GridBounds.of_factors([FIRST.factor, WITH_LOW])
    without, growth = both.growth_bound(np.array([0.3, 0.3]))
    assert_near(growth - without, 1000 * UP, 1e-10)


def test_a_table_with_low_zeros():
    assert_near(tables.slope_bound(WITH_LOW), page.slope(WHOLE.c), 1e-14)
    first_term = page.r1_interpolation(WHOLE.c, 2)
    assert_near(tables.interpolation_bound(WITH_LOW, 2), first_term, 1e-14 * first_term)
    table, z = tables.tabulate(WITH_LOW, 12, 0.6, 128, 1e-12), np.linspace(0, 0.6, 23)
    missed = abs(table(z) - j0(np.outer(z, WHOLE.alphas)).prod(axis=1)).max()
    assert missed < table.error_in_cells + 1e-15 < 2e-12


def test_a_moment_beyond_the_series_is_refused():
    assert_near(WITH_LOW.whole_moment(12), WHOLE.c[12], 1e-12 * WHOLE.c[12])
    with pytest.raises(CheckFailed, match="does not give"):
        WITH_LOW.whole_moment(13)


def test_wide_cells_are_a_power_of_2():
    alone = Factor([arb(1), *[arb(0)] * 4], [arb(1)], (arb(2**-20),))
    assert tables.tabulate(alone, 4, 33, 128).resolution in (1, 2, 4, 8)


def test_the_low_zeros_reach_the_sum_in_balls():
    points, cut = lattice.Lattice(FORMS[:1], WINDOWS[:1]), uneven_cut(1, 2, 5)
    split, whole = products_mod_5(), products_mod_5()
    family = families_of(5)[0]
    split.factors[family] = replace(split.factors[family], low_weights=WITH_LOW.low_weights)
    whole.factors[family] = WHOLE.factor
    with precision(70):
        found = lattice.sum_in_balls(points, cut, split, 24)
        assert_near(found, exact(lattice.sum_in_balls(points, cut, whole, 24)), 1e-13)


@pytest.mark.parametrize(("index", "labels"), [(0, ("5.2", "5.3")), (1, ("5.4",))])
@pytest.mark.parametrize("terms", [1, 2, 4])
def test_i3(index, labels, terms):
    family = families_of(5, INTEGRATED)[index]
    ball = bounded.amplitude_sum_bound(families_of(5, INTEGRATED), HEIGHT, terms)[family]
    bounded.amplitude_sum_bound.cache_clear()  # it was made from the lists of these tests
    gammas = [gamma for label in labels for gamma in ORDINATES[label]]
    low, high = page.i3(gammas, sigmas_mod_5(terms + 1)[index])
    assert_above(ball, high, LOGS)
    assert_below(exact(ball) - exact(ball.rad()), low, LOGS)


@pytest.mark.parametrize(("q", "labels"), [(10, ["5.4"]), (24, ["3.2", "4.3", "8.3", "8.5"])])
def test_the_ratio_is_the_average_over_the_real_characters(monkeypatch, q, labels):
    def totals(families, height, terms):
        assert all(family.weighting is INTEGRATED for family in families)
        asked.extend(family.chi.label for family in families)
        return {family: arb(family.chi.modulus) for family in families}

    asked = []
    monkeypatch.setattr(bounded, "amplitude_sum_bound", totals)
    ratio, r = bounded.amplitude_over_handicap(q), len(real_characters(q))
    assert set(labels) <= set(asked) and len(set(asked)) == len(asked) == r
    total = sum(character(label).conductor for label in asked)
    assert_holds(ratio, total / page.integrated_mean(r), 1e-25)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("share", "decided"), [(0.5, False), (0.999, False), (1.001, True)])
def test_a_handicap_must_exceed_the_reach_of_the_race(monkeypatch, sign, share, decided):
    """The first height leaves Σ α vague, and the later ones narrow it to its upper tenth."""
    sums = [0.15625, 0.0625]

    def amplitude_sums(families, height):
        ball = arb(1, 0.5) if height == bounded.HEIGHTS[0] else arb(0.95, 0.05)
        return {family: total * ball for family, total in zip(families, sums, strict=True)}

    monkeypatch.setattr(bounded, "amplitude_sum_bound", amplitude_sums)
    mean = sign * Fraction(share * float(page.reach(coefficients_of(FORMS[0]), sums)))
    form = replace(FORMS[0], mean=mean, weighting=INTEGRATED)
    assert bounded.eventual_sign(form) == sign * decided
    assert bounded.eventual_sign(replace(form, mean=100 * sign, weighting=RAW)) == 0
    assert bounded.eventual_sign(replace(form, mean=0)) == 0
    assert bounded.eventual_sign(replace(form, mean=Fraction(sign, 100))) == 0
