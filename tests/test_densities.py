from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from marks import slow, slow_among
from primerace import InputError, densities, density, nonresidue_race, orderings, paths, race
from primerace.certified.forms import Combination
from primerace.certified.orthant.certifying import certify
from primerace.characters import bias, units
from primerace.sampling import Sampler
from primerace.storage import read_table
from primerace.sums import covariance
from reference import MOD_11, NONRESIDUES_MOD_11, QUADRANTS, RACES


def interval(*results):
    return sum(Fraction(r.lower) for r in results), sum(Fraction(r.upper) for r in results)


def overlap(first, second):
    return first[0] <= second[1] and second[0] <= first[1]


def test_mod_11_to_twenty_digits(proven11):
    for a, (*_, expected) in MOD_11.items():
        assert abs(proven11[a].value - Decimal(expected)) <= Decimal("1e-20")
        assert 0 < proven11[a].width <= Fraction(1, 10**20)
    assert set(proven11[2].budget) == {"discretization", "range", "series", "rounding"}


@pytest.mark.parametrize("digits", [1, 3, 7, 15, 20])
def test_live_intervals_hold_the_hundred_digits(digits, proven11):
    live = proven11 if digits == 20 else densities(11, digits=digits)
    stored = read_table(paths.DATA / "proven/mod11-100-digits.csv")
    assert len(stored) == 9
    for row in stored:
        result = live[int(row["residue"])]
        assert row["lower"] in result and row["upper"] in result
        assert result.width <= Fraction(1, 10**digits)
        assert abs(Fraction(result.value) - Fraction(row["value"])) < Fraction(1, 10**digits)
        assert 0 < Fraction(row["upper"]) - Fraction(row["lower"]) <= Fraction(1, 10**100)


@pytest.mark.parametrize(
    "case", slow_among([*QUADRANTS, *RACES], lambda case: case[0] in (3, 4, 8, 10, 12))
)
def test_reference_values(case):
    result = (density if len(case) == 2 else race)(*case, digits=13)
    assert float(result) == pytest.approx((QUADRANTS | RACES)[case], abs=2e-12)
    assert result.width <= Fraction(1, 10**13)


@pytest.mark.parametrize("q", [slow(7), 9, slow(16), 24, 27, slow(60)])
def test_two_precisions_overlap(q):
    coarse, fine = densities(q, digits=4), densities(q, digits=9)
    assert all(overlap(interval(coarse[a]), interval(fine[a])) for a in fine)


def test_symmetries_that_the_engine_is_not_told():
    """`density` reduces (a, b) to one ratio, so the forms are given to the engine as they stand."""
    cases = [(13, 2, 1), (13, 7, 1), (13, 10, 5), (26, 15, 1), (26, 7, 1)]
    expected = interval(density(13, 2, digits=10))
    for q, a, b in cases:
        (found,) = certify([(Combination(q, ((a, 1),)), Combination(q, ((b, 1),)))], 10)
        assert overlap(found.ends, expected)


def test_the_four_quadrants():
    four = {signs: density(20, 3, 7, signs=signs) for signs in ("++", "+-", "-+", "--")}
    assert overlap(interval(four["++"], four["+-"]), (Fraction(1, 2),) * 2)
    assert overlap(interval(*four.values()), (1, 1))
    assert four["++"].value == four["--"].value != four["-+"].value


@pytest.mark.slow
def test_a_modulus_with_a_zero_near_the_axis():
    normal = 0.25 + np.arcsin(covariance(971, 2) / covariance(971)) / (2 * np.pi)
    result = density(971, 2, digits=10)
    assert abs(float(result) - normal) < 2e-5 and result.width <= Fraction(1, 10**10)


def test_exact_answers():
    for q in (3, 4, 6):
        assert density(q, -1).exact == 0 == density(q, -1).upper
        assert density(q, -1, signs="-+").exact == Fraction(1, 2)
    assert race(11, 2, 7).exact == race(11, 2, 1, counting="psi").exact == Fraction(1, 2)
    assert nonresidue_race(8, counting="psi").exact == Fraction(1, 2)
    sixth = race(7, 3, 5, 6, digits=30)
    assert (
        sixth.exact == Fraction(1, 6) and sixth.exact in sixth and sixth.width < Fraction(1, 10**30)
    )


def test_the_engine_confirms_an_exact_sixth():
    event = (Combination(13, ((1, 1), (3, -1))), Combination(13, ((3, 1), (9, -1))))
    lower, upper = certify([event], 10)[0].ends
    assert lower < Fraction(1, 6) == race(13, 1, 3, 9).exact < upper


@pytest.mark.parametrize(
    ("q", "classes", "counting"),
    [(11, (2, 3, 7), "pi"), slow(16, (1, 3, 7), "pi"), (13, (1, 2, 5), "psi")],
)
def test_six_orderings(q, classes, counting):
    six = orderings(q, *classes, counting=counting, digits=10)
    assert overlap(interval(*six.values()), (1, 1))
    a, b, _ = classes
    ahead = [result for order, result in six.items() if order.index(a) < order.index(b)]
    assert overlap(interval(*ahead), interval(race(q, a, b, counting=counting, digits=10)))
    draws = Sampler(q, 128).draw(np.random.default_rng(1), 400_000)
    column = {r: draws[:, k] + bias(q, r) * (counting == "pi") for k, r in enumerate(units(q))}
    for (x, y, z), result in six.items():
        p = float(result)
        assert abs(np.mean((column[x] > column[y]) & (column[y] > column[z])) - p) < 4.5 * np.sqrt(
            p / 400_000
        )


def test_theta_has_the_bias_of_pi():
    assert race(11, 10, 1, counting="theta").value == race(11, 10, 1).value


def test_nonresidues_against_residues():
    assert float(nonresidue_race(11, digits=8)) == pytest.approx(NONRESIDUES_MOD_11, abs=1e-6)
    assert float(nonresidue_race(4, digits=8)) == pytest.approx(RACES[4, 3, 1], abs=1e-8)
    mean = 3 * (bias(12, 5) - bias(12, 1))
    (direct,) = certify([(Combination(12, ((5, 1), (7, 1), (11, 1), (1, -3)), mean),)], 14)
    assert overlap(direct.ends, interval(nonresidue_race(12, digits=14)))


def test_densities_very_near_one():
    ahead, behind = race(24, 5, 1, digits=20), race(24, 1, 5, digits=20)
    assert Decimal("0.99998") < ahead.lower < ahead.upper < 1
    assert overlap(interval(ahead, behind), (1, 1))
    assert race(24, 5, 1, digits=2).upper == 1 and race(24, 1, 5, digits=2).lower == 0


def test_residues_are_reduced():
    assert density(11, -1, 12, digits=6) == density(11, 10, digits=6)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: density(10, 5), "5 is not a unit mod 10"),
        (lambda: density(11, 0), "not a unit"),
        (lambda: density(11, 12), "equal mod 11"),
        (lambda: race(8, 3, 5, 11), "equal mod 8"),
        (lambda: density(11, 2, digits=0), "digits"),
        (lambda: density(11, 2, digits=10**5000), "digits"),
        (lambda: density(11, 2, digits=2.5), "whole number"),
        (lambda: density(2, 1), "modulus"),
        (lambda: density(11, 2, signs="+"), "signs"),
        (lambda: race(11, 2, 1, counting="li"), "counting"),
        (lambda: densities(99_991), "too large"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
