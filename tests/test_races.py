"""Long orderings, teams, margins, and π against li."""

import math
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import mpmath
import numpy as np
import pytest
from scipy.special import j0

from marks import slow, slow_among
from primerace import InputError, extremes, nonresidue_race, orderings, race, skewes
from primerace.certified.forms import Combination
from primerace.certified.orthant.certifying import certify
from primerace.characters import bias, units
from primerace.inputs import limits
from primerace.sampling import Sampler
from reference import LONG_RACES, SKEWES


def agree(first, second):
    """Whether two sums of intervals overlap."""
    (a, b), (c, d) = (
        [sum(Fraction(getattr(each, end)) for each in results) for end in ("lower", "upper")]
        for results in (first, second)
    )
    return a <= d and c <= b


@pytest.mark.parametrize(
    "question", slow_among(LONG_RACES, lambda race: race[1][-1] in (1, 7) and race[0] > 5)
)
def test_reference_values(question):
    q, places, margin = question
    result, expected = race(q, *places, digits=10, margin=margin), Decimal(LONG_RACES[question])
    assert abs(result.value - expected) <= Decimal(1).scaleb(expected.as_tuple().exponent)
    assert result.width <= Fraction(1, 10**10)


@pytest.mark.parametrize(
    ("q", "classes"), [(5, (1, 2, 3, 4)), slow(16, (1, 3, 7, 9)), slow(11, (8, 6, 10, 2, 7))]
)
def test_orderings_sum_to_the_shorter_races_and_the_sampler_agrees(q, classes):
    every = orderings(q, *classes, digits=7)
    assert len(every) == math.factorial(len(classes))
    assert abs(sum(result.value for result in every.values()) - 1) < 1e-5
    kept = classes[:-1]
    within = [r for order, r in every.items() if tuple(a for a in order if a in kept) == kept]
    assert agree(within, [race(q, *kept, digits=9)])
    draws = Sampler(q, 128).draw(np.random.default_rng(1), 400_000)
    column = {a: draws[:, k] + bias(q, a) for k, a in enumerate(units(q))}
    for order, result in every.items():
        share = np.mean(np.all([column[a] > column[b] for a, b in pairwise(order)], axis=0))
        assert abs(share - float(result)) < 4.5 * math.sqrt(float(result) / 400_000) + 1e-5


@pytest.mark.parametrize(("q", "counting"), [(5, "pi"), slow(8, "psi")])
def test_orderings_agree_with_extremes(q, counting):
    every = orderings(q, *units(q), counting=counting, digits=7)
    for (first, last), result in extremes(q, counting=counting, digits=7).items():
        assert agree([result], [r for o, r in every.items() if (o[0], o[-1]) == (first, last)])


def test_an_order_equals_the_simpler_one_that_stands_for_it():
    order = (7, 3, 12, 2)
    forms = [
        Combination(13, ((a, 1), (b, -1)), bias(13, a) - bias(13, b)) for a, b in pairwise(order)
    ]
    assert certify([tuple(forms)], 10)[0].centre in race(13, *order, digits=8)


def test_teams():
    assert agree([race(12, (5, 7, 11), 1)], [nonresidue_race(12)])
    assert agree([race(7, "3+5+6", "1+2+4", margin=1.5)], [nonresidue_race(7, margin=1.5)])
    assert agree([race(8, [3, 5, 7], 1, margin=3)], [nonresidue_race(8, margin=3)])
    assert race(8, (3,), "5", 7, digits=6).value == race(8, 3, 5, 7, digits=6).value
    assert race(13, (2, 1), (5, 3)).exact == Fraction(1, 2)
    every = orderings(13, (2, 5), 1, (3, 6, 7), digits=8)
    assert ((2, 5), 1, (3, 6, 7)) in every and abs(sum(r.value for r in every.values()) - 1) < 1e-7


def test_margins_give_a_distribution_function():
    values = [race(4, 3, 1, margin=m, digits=8).value for m in (-100, 0, "0.5", 1, 2, 3.0, 100)]
    assert values == sorted(values, reverse=True) and (values[0], values[-1]) == (1, 0)
    assert race(4, 3, 1, margin=2).exact == Fraction(1, 2)  # the mean
    assert agree([race(4, 3, 1, margin=3)], [race(4, 1, 3, margin=-1)])
    assert values[3] + values[5] == 1


def test_skewes():
    result = skewes(digits=14)
    assert f"{result.value:.11e}" == SKEWES and result.width < Fraction(result.value) / 10**13
    assert skewes(margin=-1).exact == Fraction(1, 2)


@pytest.mark.slow
def test_skewes_with_a_margin_against_mpmaths_zeros():
    gammas = np.array([float(mpmath.zetazero(n).imag) for n in range(1, 41)])
    rest = float(1 + mpmath.euler / 2 - mpmath.log(4 * mpmath.pi) / 2) - np.sum(
        1 / (0.25 + gammas**2)
    )
    t = np.arange(0.25, 80, 0.5)
    phi = j0(np.outer(t, 2 / np.sqrt(0.25 + gammas**2))).prod(axis=1) * np.exp(-rest * t**2)
    expected = 0.5 - np.sum(np.sin(0.3 * t) * phi / t) * 0.5 / np.pi
    assert float(skewes(margin="-0.7", digits=6)) == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: race(8, "3+5", "5+7"), "places 1 and 2 both have 5"),
        (lambda: race(8, (3, 11), 1), "equal mod 8"),
        (lambda: race(8, (), 1), "at least one class"),
        (lambda: race(8, "3+", 1), "must be a number"),
        (lambda: race(8, 3, 5, 7, margin=1), "two places, and this one has 3"),
        (lambda: race(8, 3, 5, None, 7), "none left out"),
        (lambda: race(4, 3, 1, margin=101), "at most 100"),
        (lambda: race(4, 3, 1, margin=math.nan), "must be a number"),
        (lambda: race(11, 1, 2, 3, 4, 5, digits=13), "with 5 places"),
        (lambda: orderings(9973, 1, 2, 3, 4, 5), "too large"),
        (lambda: skewes(digits=0), "digits"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_leading_zeros_do_not_count_against_the_limit_on_digits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DIGITS", 5)
    assert f"{skewes(digits=5).value:f}" == "0.00000026300"
