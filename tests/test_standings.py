"""The explicit formula against real primes, and the intervals of `standings`."""

import json
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb

from marks import slow
from primerace import InputError, clock_hand, count, paths, standings
from primerace.certified.explicit.band import lead_band
from primerace.certified.explicit.formula import UNIT_OF_L, Formula, character_table
from primerace.certified.standings import by_counting, by_formula, divisors_bound
from primerace.characters import characters, units
from primerace.inputs.points import read_point
from primerace.primes import small_primes
from primerace.storage import read_table

COUNTINGS = ["pi", "theta", "psi"]
# From a floating-point sum over the zeros to height 2,000 that shares no code with ours.
INDEPENDENT = {
    "1e30": [-0.845, 1.922, -0.140, -1.225, -0.432, -0.088, 0.886, 0.639, -1.597, 0.880],
    "1e1000": [-0.904, 0.016, -0.309, 0.611, -0.871, 0.907, 0.072, -0.072, -0.683, 1.233],
}


def by_definition(q, x, counting):
    """Sums over the prime powers, in mpmath."""
    sums = dict.fromkeys(range(q), 0)
    for p in small_primes(int(x)).tolist():
        for n in (p**k for k in range(1, 15 if counting == "psi" else 2) if p**k <= x):
            sums[n % q] += (x - n) * (1 if counting == "pi" else mpmath.log(p))
    scale = (mpmath.log(x) if counting == "pi" else 1) / x**1.5
    return {a: scale * (len(units(q)) * sums[a] - sum(sums.values())) for a in units(q)}


def normalised(q, x, integrals):
    """The error terms of π from the integrals of the units, to which those of p | q are added."""
    divisors = sum(x - p for p in small_primes(q).tolist() if q % p == 0)
    everyone = integrals.sum(axis=-1) + divisors
    return ((integrals.shape[-1] * integrals.T - everyone) * np.log(x) / x**1.5).T


@pytest.mark.parametrize("counting", COUNTINGS)
@pytest.mark.parametrize(("q", "x"), [(11, "2"), (12, "2.5"), (9, "1024"), (200, "e^9.1")])
def test_a_small_x_is_counted(q, x, counting):
    found = standings(q, x, counting=counting)
    with mpmath.workdps(40):
        point = mpmath.exp("9.1") if "e" in x else mpmath.mpf(x)
        for a, truth in by_definition(q, point, counting).items():
            assert Fraction(str(truth)) in found.errors[a] and found.errors[a].width < 1e-8
    assert found.height is None


def test_a_tie_has_no_leader():
    assert (standings(11, 2).leader, standings(11, 2).trailer) == (None, None)
    assert (standings(11, 2.5).leader, standings(11, 2.5).trailer) == (2, None)
    assert (standings(4, 100).leader, standings(4, 100).trailer) == (3, 1)


def test_the_sieve_beyond_its_head_against_the_recurrence():
    x = 12 * 10**7
    integrals = np.array(list(count(7, x, integrated=True).integral.values()))
    found = standings(7, x).errors
    assert list(map(float, found.values())) == pytest.approx(normalised(7, x, integrals), abs=1e-8)


@pytest.mark.parametrize("are_counted", [True, False])
def test_the_formula_holds_every_stored_count(are_counted):
    """From 10⁵ to 4·10¹⁴. Without the counted powers it is the formula for every larger x."""
    rows = read_table(paths.DATA / "primes/race-mod11.csv")
    for path in sorted(paths.DATA.glob("primes/beyond-mod11-*.csv")):
        rows += read_table(path)
    x, integrals = (np.array([float(row[key]) for row in rows]) for key in ("x", "integral"))
    x, integrals = x[x >= 1e5][::10], integrals[x >= 1e5].reshape(-1, 10)
    formula = Formula(characters(11), "pi", 1000)
    values = formula.values(np.round(np.log(x) * UNIT_OF_L).astype(np.int64), are_counted)
    values = (values @ character_table(formula.chis).conj().T).real
    gaps = abs(values - normalised(11, x, integrals)).max(axis=1)
    logs = [arb(point).log() for point in x]
    radii = np.array(
        [formula.radii(L, are_counted).sum() + float(divisors_bound(11, L)) for L in logs]
    )
    assert len(x) > 1700 and x.max() == 4e14 and np.all(gaps < radii)
    assert np.all(gaps[x > 1e12] < (1e-3 if are_counted else 4e-3))
    assert not are_counted or np.all(radii[x > 1e12] < 0.03)


@pytest.mark.parametrize("q", [7, 9, 12, 13])
@pytest.mark.parametrize("x", [10**10, slow(10**12)])
def test_the_formula_holds_new_counts_where_cubes_and_imprimitive_characters_matter(q, x):
    integrals = np.array(list(count(q, x, integrated=True, workers=1).integral.values()))
    truth = dict(zip(units(q), normalised(q, x, integrals).tolist(), strict=True))
    counted, bounded = (by_formula(q, read_point("x", x), "pi", 500, top) for top in (37, 0))
    for a in units(q):
        assert counted[a].contains(truth[a]) and bounded[a].contains(truth[a])
        # The cubes alone are about 0.04 at the first x, and 0.02 at the second.
        assert abs(float(counted[a]) - truth[a]) < (0.008 if x == 10**10 else 0.002)


@pytest.mark.parametrize("counting", COUNTINGS)
@pytest.mark.parametrize("q", [7, 12, 20])
def test_the_formula_holds_the_counted_race(q, counting):
    for x in (10**4, 3 * 10**6, 10**8):
        point = read_point("x", x)
        truth = by_counting(q, point, x, counting)
        counted, bounded = (by_formula(q, point, counting, 200, top) for top in (37, 0))
        assert all(counted[a].contains(truth[a]) and bounded[a].contains(truth[a]) for a in truth)
    assert max(abs(float(counted[a] - truth[a])) for a in truth) < 0.03


@pytest.mark.slow
@pytest.mark.parametrize("counting", ["pi", "theta"])
def test_the_two_treatments_of_the_powers_meet(counting):
    counted, bounded = (
        by_formula(11, read_point("x", "e^36.9"), counting, 200, top) for top in (37, 0)
    )
    assert 0 < max(abs(float(counted[a] - bounded[a])) for a in counted) < 5e-4


@pytest.mark.parametrize("x", INDEPENDENT)
def test_against_an_independent_sum(x):
    found = standings(11, x, height=1000)
    assert list(map(float, found.errors.values())) == pytest.approx(INDEPENDENT[x], abs=2e-3)
    assert found.leader == 1 + np.argmax(INDEPENDENT[x]) and 0 in sum(found.errors.values())
    assert x != "1e1000" or clock_hand(11, integrated=True).names(x) != (found.leader,)


@pytest.mark.slow
@pytest.mark.parametrize("counting", COUNTINGS)
def test_the_default_intervals_mod_11_are_narrow_where_they_are_widest(counting):
    for x in (25 * 10**8 + 1 if counting == "pi" else 3 * 10**8 + 1, "e^37.001", "1e9999"):
        found = standings(11, x, counting=counting)
        assert found.height and max(error.width for error in found.errors.values()) <= 0.05


def test_a_greater_height_narrows_the_intervals_and_decides_more():
    rough, fine = (standings(11, "1e1000", height=height) for height in (30, 1000))
    assert (rough.leader, fine.leader) == (None, 10)
    for a, error in fine.errors.items():
        assert rough.errors[a].lower < error.lower and error.upper < rough.errors[a].upper


def test_the_command(cli, tmp_path):
    line = ["standings", 5, "e^100", "--counting", "psi", "--height", 100]
    status, output, _ = cli(*line, "--json", "--table", tmp_path / "t.csv")
    found, expected = json.loads(output), standings(5, "e^100", counting="psi", height=100)
    rows = [{"residue": a} | ends for a, ends in found["errors"].items()]
    assert status == 0 and rows == read_table(tmp_path / "t.csv")
    assert (found["leader"], found["trailer"]) == (expected.leader, expected.trailer)
    assert Fraction(found["errors"]["2"]["upper"]) == expected.errors[2].upper
    assert "proven under GRH" in cli(*line)[1] and "GRH" not in cli("standings", 5, 100)[1]


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((201, 100), {}, "between 3 and 200"),
        ((11, 1.9), {}, "from 2 to 1e9999"),
        ((11, "2e9999"), {}, "from 2 to 1e9999"),
        ((11, float("nan")), {}, "must be a number"),
        ((11, "1e30"), {"height": 0}, "above 0"),
        ((11, "1e30"), {"height": 10**5}, "conductors × height²"),
        ((11, "1e30"), {"counting": "li"}, "counting"),
    ],
)
def test_refusals(arguments, options, cause):
    with pytest.raises(InputError, match=cause):
        standings(*arguments, **options)


@pytest.mark.parametrize("a", [2, 3])
def test_the_band_of_a_lead_holds_that_of_the_real_primes(a):
    rows = read_table(paths.DATA / "primes/race-mod11.csv")[-4000:]
    x = np.array([row["x"] for row in rows[::10]], float)
    errors = normalised(11, x, np.array([row["integral"] for row in rows], float).reshape(-1, 10))
    lead = errors[:, a - 1] - np.delete(errors, a - 1, axis=1).max(axis=1)
    lower, upper = lead_band(11, a, np.log(x), 300)
    assert np.all((lower < lead) & (lead < upper)) and np.all(upper - lower < 0.3)


@pytest.mark.parametrize("x", INDEPENDENT)
def test_the_band_of_a_lead_past_the_counted_powers(x):
    second, first = sorted(INDEPENDENT[x])[-2:]
    leader = INDEPENDENT[x].index(first) + 1
    (lower,), (upper,) = lead_band(11, leader, np.array([int(x[2:]) * np.log(10)]), 300)
    assert lower > 0 and abs((lower + upper) / 2 - (first - second)) < 0.02


@pytest.mark.parametrize("log_x", [[], [8], [50, np.nan], [1e5]])
def test_a_band_is_refused_outside_the_range_of_the_formula(log_x):
    with pytest.raises(InputError, match="log_x must hold"):
        lead_band(11, 3, np.array(log_x), 100)
