"""What every proof rests on: balls, characters, series and lists of zeros (docs/proofs/testing.md).

These go on from test_formulas.py, and keep to its rules.
"""

import functools
import math
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from itertools import product

import numpy as np
import pytest
from flint import acb, arb, arb_series, ctx, dirichlet_char

import transcriptions as page
from primerace import balls, sums
from primerace.balls import precision
from primerace.certified import cubes
from primerace.certified.bessel.waves import WaveFamily, weight_sums
from primerace.characters import ZETA, Character, character
from primerace.inputs.points import read_point
from primerace.lfunctions import hurwitz
from primerace.lzeros import search, store, table, windows
from primerace.lzeros.table import Zeros
from primerace.runtime.errors import CheckFailed, InputError
from primerace.storage import DamagedFile, read_checked, write_checked
from primerace.weightings import Weighting
from test_formulas import answering, assert_holds, assert_near, exact
from transcriptions import mp, mpf

characters = import_module("primerace.characters")
ordinates = import_module("primerace.lzeros.ordinates")

CHI3 = character("3.2")


@pytest.fixture(autouse=True)
def no_processes(monkeypatch):
    """The workers' route is taken in this process, where a mutant lives."""
    monkeypatch.setattr(hurwitz, "spread", lambda task, items, _: map(task, items))


# Balls


def test_the_precision_is_set_and_put_back():
    before = ctx.prec, ctx.cap
    with precision(77, 13):
        with precision(88):
            assert (ctx.prec, ctx.cap) == (88, 13)
        assert (ctx.prec, ctx.cap) == (77, 13)
    assert (ctx.prec, ctx.cap) == before


def test_a_precision_that_fell_or_a_series_that_was_cut_is_refused():
    with pytest.raises(CheckFailed, match="fell"), precision(77):
        ctx.prec = 76
    with precision(53, 3):
        series = arb_series([4, 5])
    assert balls.coefficients(series, 3) == [4, 5, 0]
    with pytest.raises(CheckFailed, match="cut"):
        balls.coefficients(series, 4)


def test_fractions_and_balls():
    assert_holds(balls.ball(Fraction(-2, 7)), mpf(-2) / 7, 1e-15)
    assert [balls.fraction(arb(x)) for x in (-0.375, 48)] == [Fraction(-3, 8), 48]
    around = balls.plus_minus(arb(-3, 1))
    assert around.mid() == 0 and 4 <= around.rad() < 4.001


def test_a_packed_ball_keeps_its_midpoints_and_radii():
    z = acb(arb(1.5, 0.25), arb(-7, 0.001))
    again = balls.unpack(balls.pack(z))
    assert again.contains(z) and again.mid() == z.mid()
    assert again.real.rad() < 0.2501 and again.imag.rad() < 0.00101


@pytest.mark.parametrize(
    ("text", "x"),
    [
        (3.5, mpf(3.5)),
        ("e^2", page.exp(2)),
        ("0.3678794411714423215955237701*e^1", mpf("0.3678794411714423215955237701") * mp.e),
        ("3*10^2", mpf(300)),
        ("2*e^0", mpf(2)),
        ("e^33.4", page.exp("33.4")),
        ("2.5 * exp(-0.5)", 2.5 * page.exp(-0.5)),
        ("3*10^30.5", 3 * mpf(10) ** 30.5),
    ],
)
def test_a_point_its_logarithm_and_its_whole_part(text, x):
    point = read_point("x", text)
    assert_holds(point.log(), page.log(x), 1e-12)
    assert point.rounded_down() == (Fraction(7, 2) if x == 3.5 else int(x))
    assert read_point("x", point) == point


# Characters


@functools.cache
def turns(q, number):
    """FLINT's own values, as angles."""
    chi = dirichlet_char(q, number)
    angles = {a: np.angle(complex(chi(a))) for a in range(q) if math.gcd(a, q) == 1}
    return {a: Fraction(t / (2 * np.pi)).limit_denominator(q) % 1 for a, t in angles.items()}


@pytest.mark.parametrize("q", [3, 4, 7, 8, 9, 10, 15, 16, 20, 21, 24, 30, 32])
def test_the_characters(q):
    units = list(turns(q, 1))
    every = [Character(q, n) for n in units]
    assert (characters.units(q), characters.totient(q)) == (units, len(units))
    assert characters.characters(q) == tuple(every[1:])
    assert [characters.bias(q, a + q) for a in units] == [
        1 - sum(b * b % q == a for b in units) for a in units
    ]
    for chi in every:
        t, primitive = turns(q, chi.number), chi.primitive
        assert character(chi.label) == chi and {a: chi.turn(a - q) for a in units} == t
        assert (chi.parity, chi.is_real) == (2 * t[q - 1], set(t.values()) <= {0, 0.5})
        assert turns(q, chi.conjugate.number) == {a: -t[a] % 1 for a in units}
        f = next(
            f for f in range(1, q + 1) if not (q % f or any(t[a] for a in t if (a - 1) % f == 0))
        )
        assert primitive.modulus == chi.conductor == f
        assert (
            primitive == ZETA
            if f == 1
            else all(turns(f, primitive.number)[a % f] == t[a] for a in t)
        )
        values = [np.exp(2j * np.pi * float(t[n])) if n in t else 0 for n in range(q)]
        assert np.allclose([chi.values(), list(map(chi, range(q)))], values)
    pairs = characters.pairs(q)
    assert pairs == tuple(chi for chi in every[1:] if chi.number <= pow(chi.number, -1, q))
    for a in units:
        whole = [turns(q, chi.number)[a] * characters.exponent(q) for chi in pairs]
        assert characters.pair_angles(q, a + q).tolist() == whole


def test_the_character_of_zeta():
    assert ZETA == character("1.1") == character("zeta") == ZETA.conjugate == Character(1, 1)
    assert characters.units(1) == []


@pytest.mark.parametrize("label", [5.2, "5", "5.7", "6.2"])
def test_what_is_no_label_is_refused(label):
    with pytest.raises(InputError, match="Conrey label"):
        character(label)


def test_the_points_of_a_box():
    assert cubes.box_of([range(2), range(3, 6)]).tolist() == list(
        map(list, product(range(2), range(3, 6)))
    )
    assert cubes.cube(np.array([1, -1]), 3).tolist() == list(map(list, product([1, -1], repeat=3)))
    assert cubes.box_of([]).tolist() == [[]]


# Series


@functools.cache
def l_function(chi, s):
    with precision(130):
        return exact(dirichlet_char(chi.conductor, chi.primitive.number).l(acb(s)))


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("centre", [1, 0.5 + 3j])
def test_the_taylor_series_of_l(monkeypatch, centre, workers):
    """Mod 15 the group of units has two factors, and there are three conductors."""
    monkeypatch.setattr(hurwitz, "WORTH_WORKERS", 0)
    monkeypatch.setattr(hurwitz, "worker_count", lambda: workers)
    chis, x = [character(f"15.{n}") for n in (2, 7, 11, 14)], 1 / 32
    with precision(100):
        found = hurwitz.taylor_series(chis, acb(centre), 12)
    for chi in chis:
        coefficients = list(map(exact, found[chi].coeffs()))
        assert len(coefficients) == 12
        assert abs(page.value(coefficients, x) - l_function(chi, centre + x)) < 1e-20


@functools.cache
def size_of_completed(chi, s):
    """|Λ(s, χ)|, or |ξ(s)|."""
    if chi == ZETA:
        return 1 if s == 1 else abs(s * (s - 1) * page.completed(mpf(s), [1], 0))
    half = (s + mpf(chi.parity)) / 2
    return abs((chi.conductor / page.pi) ** half * mp.gamma(half) * l_function(chi, str(s)))


# ζ, then real and complex ones of each parity; and 11.10 has its series from the theta function.
SUMMED = [ZETA, *map(character, ["15.11", "5.4", "5.2", "7.2", "9.2", "11.10"])]


@pytest.mark.parametrize("chi", SUMMED)
def test_p1_for_every_kind_of_character(chi):
    with precision(120):
        sigmas = list(map(exact, sums.power_sums([chi], 12)[chi]))
    ratio = 2 * page.log(size_of_completed(chi, 1.125) / size_of_completed(chi, 1))
    assert len(sigmas) == 12
    assert_near(ratio, page.p1(sigmas, 1 + chi.is_real, 0.125), 1e-20)


@pytest.mark.parametrize("chi", SUMMED)
def test_i2_for_every_kind_of_character(chi):
    with precision(120):
        found = list(map(exact, sums.integrated_power_sums([chi, chi], 5)[chi]))
    product = page.i2(functools.partial(size_of_completed, chi), 1 + chi.is_real, 1 / 64)
    assert len(found) == 5
    assert_near(page.log(product), page.log_of_i2(found, 1 / 64), 1e-21)


def test_each_weighting_has_its_own_power_sums():
    with precision(60):
        routes = {Weighting.RAW: sums.power_sums, Weighting.INTEGRATED: sums.integrated_power_sums}
        for weighting, route in routes.items():
            (found,) = sums.weighted_power_sums([CHI3], 1, weighting)[CHI3]
            assert exact(found) == exact(route([CHI3], 1)[CHI3][0])


@pytest.mark.parametrize("weighting", Weighting)
@pytest.mark.parametrize("chi", SUMMED)
def test_the_rounding_reaches_the_power_sums(chi, weighting):
    """At few bits, no midpoint is near enough to hold the sum."""
    family, found = WaveFamily(chi, weighting), {}
    for bits in (40, 160):
        with precision(bits):
            found[bits] = weight_sums([family], 3)[family]
    for rough, fine in zip(*found.values(), strict=True):
        assert rough.contains(fine) and rough.rad() < 1e-5 and fine.rad() < 1e-35


@pytest.mark.parametrize("chi", SUMMED[1:])
def test_the_closed_formula_is_the_first_power_sum(chi):
    with precision(80):
        value, slope = hurwitz.taylor_series([chi], acb(1), 2)[chi].coeffs()
        assert sums.closed_formula(chi, slope / value).overlaps(sums.power_sums([chi], 1)[chi][0])


# Lists of zeros


def zero(n):
    """A made-up zero, a little above n/3."""
    return Fraction(n, 3) + Fraction(1, 7 * 10**3)


@functools.cache
def zeros_in(low, high):
    return [zero(n) for n in range(1, 3 * math.ceil(high) + 1) if low < zero(n) < high]


@pytest.fixture
def made_up_zeros(monkeypatch, cache):
    """The search finds them all, and some beyond. Each enclosure errs by as much as it may."""

    def count(chis, height, bottom=None):
        return dict.fromkeys(chis, len(zeros_in(0, height)))

    def scan(chis, height, _, low):
        return {chi: np.array(zeros_in(low, height + 1), float) for chi in chis}

    def between(found, low, high, places):
        true = zeros_in(low, high)
        for chi, estimates in found.items():
            assert chi == chi.primitive and np.allclose(estimates, np.array(true, float))
            scaled = (math.floor(gamma * 10 ** (places + 5)) + 50_000 for gamma in true)
            yield chi, [Decimal(f"{each}e-{places + 5}") for each in scaled]

    def from_0(chis, height, places, found):
        return dict(between(found, 0, height, places))

    for module in (search, table, windows):
        monkeypatch.setattr(module, "count_zeros", count)
    monkeypatch.setattr(search, "scan", scan)
    monkeypatch.setattr(ordinates, "enclosed_between", between)
    monkeypatch.setattr(ordinates, "enclosed_zeros", from_0)


@pytest.mark.parametrize("digits", [None, 3, 10, 40])
@pytest.mark.parametrize(
    ("options", "first", "last"),
    [
        ({"height": Fraction(7, 3)}, 1, 6),
        ({"height": 3, "above": 1.5}, 5, 8),
        ({"height": 3, "above": 0.5}, 2, 8),
        ({"first": 2}, 1, 2),
        ({"first": 1, "above": 4.5}, 14, 14),
        ({"nth": (7, 9)}, 7, 9),
    ],
)
def test_the_ordinates_have_their_numbers_and_digits(made_up_zeros, options, first, last, digits):
    found = ordinates.ordinates(6, digits=digits, **options)
    assert found.first_index == {character("6.5"): first}
    for n, gamma in zip(range(first, last + 1), found["6.5"], strict=True):
        assert gamma.as_tuple().exponent == -(digits or 12)
        assert abs(Fraction(gamma) - zero(n)) < Fraction(56, 100 * 10 ** (digits or 12))


@pytest.mark.parametrize("digits", [3, 10, 40])
def test_the_ordinates_are_enclosed_to_one_more_digit(monkeypatch, made_up_zeros, digits):
    calls = answering(monkeypatch, ordinates, "enclosed_zeros", {CHI3: [Decimal(1)] * 2})
    ordinates.ordinates(3, height=1, digits=digits)
    assert calls[0][2] >= digits + 1


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"height": 3, "first": 2},
        {"nth": 2, "above": 1},
        {"height": 2, "above": 2},
        {"first": 0},
        {"first": 1, "digits": 0},
    ],
)
def test_a_request_must_name_one_range_of_zeros(made_up_zeros, options):
    with pytest.raises(InputError):
        ordinates.ordinates(3, **options)


def test_a_label_finds_the_list_of_its_own_character():
    lists = ordinates.ByCharacter({CHI3: 3, ZETA: 1, character("4.3"): 4})
    assert [lists.get(key) for key in ("4.3", "zeta", "3.2", "5.2")] == [4, 1, 3, None]
    assert "ζ" in lists and "5.2" not in lists
    with pytest.raises(KeyError):
        lists["5.2"]


@pytest.mark.parametrize(("low", "height"), [(0, 0.25), (0, 0.5), (0, 2.5), (1, 2.5)])
def test_a_search_gives_the_zeros_that_were_counted(made_up_zeros, low, height):
    found = search.find_zeros([CHI3], height, low=low)[CHI3]
    assert found.tolist() == pytest.approx(zeros_in(low, height), abs=1e-12)


@pytest.mark.parametrize("gammas", [[], [1, 3], [0.5, 1, 1.5]])
def test_a_search_that_finds_another_number_fails(monkeypatch, gammas):
    answering(monkeypatch, search, "scan", {CHI3: np.array(gammas)})
    with pytest.raises(CheckFailed, match="different number"):
        search.find_counted({CHI3: 2}, 0, 2)


@pytest.mark.parametrize(
    ("last", "counts"), [(1.8, [2]), (1.95, [1, 2]), (2.05, [1, 2]), (2.2, [1])]
)
def test_the_count_decides_only_for_a_zero_near_the_height(last, counts):
    assert [n for n in range(4) if table.fits_count(np.array([1, last]), 2, n, 0.1)] == counts


@pytest.mark.parametrize("q", [5, "5.2", CHI3, 1])
def test_a_list_ends_at_the_very_height(made_up_zeros, q):
    chis = {5: characters.characters(5), "5.2": (character("5.2"),), CHI3: (CHI3,), 1: (ZETA,)}[q]
    for height in (2, zero(4) - Fraction(1, 10**30), zero(4) + Fraction(1, 10**30), 3):
        found = store.zeros(q, height)
        assert (tuple(found.ordinates), found.height) == (chis, height)
        for chi in chis:
            assert found[chi.label].tolist() == pytest.approx(zeros_in(0, height), abs=1e-12)


def test_a_list_is_cut_only_where_it_agrees_with_the_count(made_up_zeros):
    listed = Zeros(3, 2, {CHI3: np.array(zeros_in(0.5, 2), float)})
    with pytest.raises(CheckFailed, match="different number"):
        listed.below(1.5)
    for height in (0, 2.1):
        with pytest.raises(InputError):
            listed.below(height)


def test_each_character_keeps_its_own_zeros(tmp_path):
    a, b, c = characters.characters(5)
    lists = {a: np.array([2, 5]), b: np.array([1, 4]), c: np.array([3])}
    store.write_zeros(tmp_path, Zeros(5, 6, lists))
    listed = store.read_zeros(*tmp_path.glob("*.txt"))
    gammas, chis = listed.lowest(4)
    assert (gammas.tolist(), chis) == ([1, 2, 3, 4], [b, a, c, b])
    assert [sorted(listed.of_pair(chi)) for chi in (a, c)] == [[1, 2, 4, 5], [3]]
    assert [len(listed.lowest(count)[0]) for count in (0, None)] == [0, 5]
    for count in (-1, 6, 2.0):
        with pytest.raises(InputError):
            listed.lowest(count)


def test_the_first_zeros_are_as_many_as_were_asked_for(made_up_zeros):
    assert len(store.first_zeros(3, 7)) >= 7


def test_a_stored_list_is_cut_to_the_height(monkeypatch, made_up_zeros):
    store.zeros(3, 2)
    monkeypatch.setattr(search, "scan", None)
    assert store.zeros(3, 1)[CHI3].tolist() == pytest.approx(zeros_in(0, 1))


@pytest.mark.parametrize("name", ["mod5-to9.txt", "mod8-to2.txt"])
def test_a_stored_list_serves_only_for_what_its_header_says(made_up_zeros, cache, name):
    store.zeros(5, 2)
    (path,) = cache.glob("zeros-*/*.txt")
    path.rename(path.with_name(name))
    q, height = (5, 3) if "mod5" in name else (8, 2)
    found = store.zeros(q, height)
    assert (found.modulus, len(found)) == (q, 3 * len(zeros_in(0, height)))


@pytest.mark.parametrize("damage", [lambda lines: lines[:-1], lambda lines: [*lines, "1.9"]])
def test_a_stored_list_must_be_as_long_as_it_says(made_up_zeros, cache, damage):
    wanted = store.zeros(3, 2)[CHI3].tolist()
    (path,) = cache.glob("zeros-*/*.txt")
    assert store.read_zeros(path)[CHI3].tolist() == wanted
    header, lines = read_checked(path, "zeros")
    header = {key: header[key] for key in ("modulus", "height")}
    write_checked(path, "zeros", header, "\n".join(damage(lines)) + "\n")
    with pytest.raises(DamagedFile, match="promises"):
        store.read_zeros(path)
