"""Two error terms at a lag, and the enclosed zeros that they need."""

import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from marks import slow
from primerace import CheckFailed, InputError, character, densities, density, zeros
from primerace.certified.lagged.certifying import certify, error_term_tail
from primerace.certified.lagged.covariance import lagged_covariance
from primerace.certified.lagged.enclosing import enclose
from primerace.certified.lagged.lag import read_lag
from primerace.certified.lagged.plan import Plan
from primerace.certified.lagged.zeros import lagged_zeros
from primerace.characters import units
from primerace.explicit_formula import waves as explicit_formula
from primerace.lzeros import enclosing
from primerace.lzeros.enclosing import enclosed_zeros
from primerace.sums import covariance
from reference import LAGGED, LOWEST_ZERO_MOD_11

CHI = character("11.7")


def test_an_enclosed_zero_to_many_places(cache):
    (gamma,) = enclosed_zeros([CHI], 2, 40)[CHI]
    assert abs(gamma - Decimal(LOWEST_ZERO_MOD_11)) < Decimal("1e-32")
    with mpmath.workdps(50):
        values = [mpmath.expjpi(2 * mpmath.mpf(CHI.turn(n))) if n else 0 for n in range(11)]
        assert abs(mpmath.dirichlet(mpmath.mpc(0.5, str(gamma)), values)) < 1e-40


def test_an_imprimitive_character_and_a_zero_beside_the_height(cache):
    chi = character("45.26")
    assert list(map(float, enclosed_zeros([chi], 30, 3)[chi])) == pytest.approx(zeros(3, 30)["3.2"])
    for offset, count in ((-1e-15, 0), (1e-15, 1)):
        assert len(enclosed_zeros([CHI], float(LOWEST_ZERO_MOD_11) + offset, 5)[CHI]) == count


def test_enclosures_are_cached_and_a_damaged_cache_is_not_believed(cache, monkeypatch):
    first = enclosed_zeros([CHI], 10, 15)[CHI]
    (path,) = cache.rglob("11.7-*")
    with monkeypatch.context() as patch:
        patch.setattr(enclosing, "find_zeros", None)
        assert enclosed_zeros([CHI], 6, 12)[CHI] == first[:2]
        with pytest.raises(TypeError):  # more digits than were stored need a new search
            enclosed_zeros([CHI], 6, 16)
    path.write_text(path.read_text().replace("4.96", "4.97"))
    with pytest.warns(UserWarning, match="not used"):
        assert enclosed_zeros([CHI], 10, 15)[CHI] == first


def test_a_list_with_one_zero_twice_proves_nothing():
    with pytest.raises(CheckFailed, match="separate"):
        enclosing._separated(CHI, [1.231188240946] * 2, [Decimal("1.231188240946")] * 2, 0, 6, 10)


@pytest.mark.parametrize("q", [4, 11, 15])
@pytest.mark.parametrize("lag", [0.3, "log2", "log9", 7.5])
def test_the_covariance_from_primes_is_that_from_zeros(q, lag):
    listed, h = zeros(q, 2000), abs(read_lag(lag))
    from_zeros = explicit_formula(listed).lagged_covariance(np.array([h, h + 1]))
    left_out = covariance(q) - np.sum(2 / (0.25 + listed.lowest()[0] ** 2))
    for a in units(q):
        exact = lagged_covariance(q, a, read_lag(lag))
        # At the log of a prime power the high zeros pull together, and elsewhere they cancel.
        assert abs(float(exact) - from_zeros[a][0]) < left_out / (4 if "log" in str(lag) else 20)
        assert exact.rad() < 1e-25
        assert float(lagged_covariance(q, a, read_lag(0))) == pytest.approx(covariance(q, a))


@pytest.mark.parametrize("question", LAGGED)
def test_reference_values(question):
    q, a, b, lag = question
    result = density(q, a, b, lag=lag)
    assert LAGGED[question] in result and result.width <= Fraction(1, 10**6)


@pytest.mark.parametrize(("q", "a"), [(11, 10), slow(8, 5), slow(15, 2)])
def test_with_no_lag_the_two_engines_agree(q, a):
    lower, upper = certify(q, a, read_lag(0), True, 5).ends
    assert lower < density(q, a).value < upper < lower + 1e-5
    assert density(q, a, lag=0).value == density(q, a, digits=6).value


def test_symmetries_and_exact_cases():
    def value(*arguments, **options):
        return density(11, *arguments, **options).value

    assert (
        value(8, lag=0.5) == value(7, lag=-0.5) == value(1, 8, lag="-0.5") == value(5, 2, lag=0.5)
    )
    assert abs(value(8, lag=0.5) + value(8, lag=0.5, signs="-+") - Decimal("0.5")) < 2e-6
    assert value(2, lag="log2") == value(2, lag="-log(0.5)") == value(2, lag=math.log(2))
    assert read_lag("3^-1").number == Fraction(1, 3)
    assert density(11, 3, 3, lag=0).exact == Fraction(1, 2)
    assert density(11, 3, 3, lag="log1", signs="+-").exact == 0
    assert list(densities(5, lag=1, digits=2)) == [1, 2, 3, 4]


@pytest.mark.parametrize(("q", "a", "lag"), [slow(11, 1, "log2"), (4, 3, 0.25), (12, 1, 0.1)])
def test_a_long_run_of_the_explicit_formula_agrees(q, a, lag):
    h, race = abs(read_lag(lag)), explicit_formula(zeros(q, 2000))
    now, later = (race.on_grid(start, 0.377, 2**19) for start in (0, h))
    share = np.mean((now[:, 0] > 0) & (later[:, units(q).index(a)] > 0))
    assert abs(share - float(density(q, a, lag=lag, digits=4))) < 0.004


FINE = Plan(103.0, 10, 80, 13.0, (29, 29))


@cache
def run(**changes):
    plan = replace(FINE, **changes)
    known = lagged_zeros(11, 8, read_lag(0.5), plan.height, plan.zero_digits)
    return enclose(known, error_term_tail(11), plan, True)


COARSE = {
    "small window": ("discretization", {"window": 6.0, "radii": (15, 15)}),
    "short radius": ("range", {"radii": (29, 7)}),
    "low height": ("series", {"height": 20.0}),
    "rough ordinates": ("rounding", {"zero_digits": 4}),
}


@pytest.mark.parametrize("fault", COARSE)
def test_one_coarse_parameter_gives_a_wide_interval_that_holds_the_truth(fault):
    error, changes = COARSE[fault]
    result, fine = run(**changes), run()
    others = sum(result.errors.values()) - result.errors[error]
    assert 10 * others < result.errors[error] < 0.1
    assert result.ends[0] < fine.ends[0] < fine.ends[1] < result.ends[1]
    assert error == "rounding" or abs(result.centre - fine.centre) > others  # the error is real


def test_the_series_for_the_middle_zeros_is_bounded():
    few, all_direct = (run(direct=direct, radii=(7, 7)) for direct in (3, 600))
    assert (
        1e-12
        < abs(few.centre - all_direct.centre)
        < few.errors["series"] - all_direct.errors["series"]
    )


@given(
    height=st.sampled_from([6.0, 14.0, 30.0]),
    direct=st.integers(0, 80),
    window=st.floats(3, 14),
    radii=st.tuples(st.integers(0, 21), st.integers(0, 21)),
)
def test_no_plan_gives_a_wrong_interval(height, direct, window, radii):
    lower, upper = run(height=height, direct=direct, window=window, radii=radii).ends
    assert lower <= run().centre <= upper


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((11, 8), {"lag": 16}, "at most 15"),
        ((11, 8), {"lag": "log1e9"}, "at most 15"),
        ((11, 8), {"lag": "log0"}, "no real number"),
        ((11, 8), {"lag": math.nan}, "must be a number"),
        ((11, 8), {"lag": [1]}, "must be a number"),
        ((11, 8), {"lag": 1, "digits": 10}, "digits"),
        ((11, 1), {"lag": 1e-4}, "at least 0.01"),
        ((4, 3), {"lag": 1e-4}, "at least 0.01"),
        ((211, 2), {"lag": 1}, "modulus"),
        ((11, 22), {"lag": 1}, "not a unit"),
    ],
)
def test_bad_requests(arguments, options, cause):
    with pytest.raises(InputError, match=cause):
        density(*arguments, **options)
