"""A density behaves as the interval that it is."""

import decimal
import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from primerace import InputError, Interval, densities, density, extremes, orderings, race

ends = st.lists(st.decimals(-3, 3, places=4), min_size=2, max_size=2).map(sorted)
shares = st.fractions(0, 1, max_denominator=7)
ORDERS = [operator.lt, operator.le, operator.gt, operator.ge]


def inside(pair, share):
    low, high = map(Fraction, pair)
    return low + share * (high - low)


@given(ends, ends, shares, shares, st.sampled_from(["add", "sub", "mul", "truediv"]))
def test_a_result_holds_every_value_and_is_no_wider(first, second, s, t, name):
    operation = getattr(operator, name)
    assume(name != "truediv" or 0 not in Interval(*second))
    with decimal.localcontext(prec=1):
        result = operation(Interval(*first), Interval(*second))
    x, y = inside(first, s), inside(second, t)
    assert operation(x, y) in result
    assert operation(x, y) in operation(x, Interval(*second))
    assert operation(x, y) in operation(Interval(*first), y)
    assert -x in -Interval(*first) and abs(x) in abs(Interval(*first))
    corners = [operation(Fraction(a), Fraction(b)) for a in first for b in second]
    assert result.width - (max(corners) - min(corners)) < 1e-15


@given(ends, ends, shares, shares, st.sampled_from(ORDERS))
def test_a_verdict_is_true_of_every_point_and_is_given_for_separate_intervals(a, b, s, t, holds):
    try:
        assert holds(Interval(*a), Interval(*b)) is holds(inside(a, s), inside(b, t))
    except InputError:
        assert a[0] <= b[1] and b[0] <= a[1]


def test_the_complement_and_the_sum_of_all_orders():
    ahead = race(4, 3, 1, digits=8)
    assert (1 - ahead).lower == 1 - ahead.upper and (1 - ahead).width == ahead.width
    total = sum(orderings(7, 1, 2, 3, digits=6).values())
    assert 1 in total and total.width < 6e-6


@pytest.mark.parametrize("kind", [float, Fraction, Decimal, np.float64, np.float32])
def test_a_density_is_compared_with_any_number_on_either_side(kind):
    delta, quarter = density(11, 10, digits=4), kind(0.25)
    assert delta < quarter and quarter > delta and not delta >= quarter
    assert delta < math.inf and not delta < math.nan and 0 < delta < np.int64(1)


def test_what_the_interval_cannot_decide_is_refused():
    rough = density(11, 10, digits=2)
    for holds in ORDERS:
        with pytest.raises(InputError, match=r"cannot decide whether \[0\.18.*more digits"):
            holds(rough, float(rough))
    with pytest.raises(InputError, match="cannot decide"):
        max(density(11, 2, digits=1), density(11, 3, digits=1))
    with pytest.raises(ZeroDivisionError):
        1 / (rough - rough)
    with pytest.raises(InputError, match="finite"):
        rough + math.inf
    for operation in (operator.lt, operator.add):
        with pytest.raises(TypeError):
            operation(rough, "0.25")


def test_densities_that_a_symmetry_makes_equal_can_be_sorted():
    found = densities(11, digits=6)
    assert sorted(found, key=found.get) == [10, 3, 4, 2, 6, 5, 9, 7, 8]
    assert max(found.values()) is found[7]
    assert found[7] <= pickle.loads(pickle.dumps(density(11, 8, digits=3))) <= found[7]
    table = extremes(5, digits=3)
    assert max(table, key=table.get) == max(table, key=lambda pair: float(table[pair]))


def test_an_exact_density_is_its_fraction():
    sixth = race(7, 1, 2, 4)
    assert sixth <= Fraction(1, 6) <= sixth and not sixth < Fraction(1, 6)
    assert (6 * sixth).lower == 1 == (6 * sixth).upper
