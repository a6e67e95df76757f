import math

import numpy as np
import pytest
from flint import fmpz
from hypothesis import given
from hypothesis import strategies as st

from marks import slow
from primerace import InputError, count, paths, primes
from primerace.characters import units
from primerace.primes import sieve, wheel
from primerace.primes.error_terms import history_rows
from primerace.primes.legendre import SMALLEST_X
from primerace.primes.tallies import by_recurrence, by_sieve, higher_powers, points_to_sieve
from primerace.storage import read_table
from reference import (
    PI_AT_1E8,
    PI_MOD_4_AT_1E12,
    PSI_AT_1E8_CLASS_1,
    PSI_MINUS_THETA_AT_1E12,
    PSI_MINUS_THETA_AT_1E15,
    THETA_AT_1E12,
)

PRIMES = [n for n in range(3000) if fmpz(n).is_prime()]


@given(st.integers(3, 60), st.integers(1, 2999))
def test_small_counts_against_the_definition(q, x):
    counts, integral = count(q, x), primes.tally(q, [x], integral=True)["integral"][0]
    powers = [(p**k, p) for p in PRIMES for k in range(1, 12) if p**k <= x]
    for a in units(q):
        mine = [p for p in PRIMES if p <= x and p % q == a]
        assert counts.pi[a] == len(mine) and integral[a] == sum(x - p for p in mine)
        assert counts.theta[a] == pytest.approx(math.fsum(map(math.log, mine)), rel=1e-13)
        assert counts.psi[a] == pytest.approx(
            math.fsum(math.log(p) for n, p in powers if n % q == a), rel=1e-13
        )


def test_reference_counts():
    counts = count(11, "10^8")
    assert list(counts.pi.values()) == PI_AT_1E8
    assert counts.psi[1] == pytest.approx(PSI_AT_1E8_CLASS_1, abs=1e-4)


@pytest.mark.parametrize("q", [slow(4), slow(30), 1009])
def test_the_sieve_by_segments_equals_a_plain_one(q):
    edge = wheel.WHEEL * (wheel.FIRST_ROW + wheel.ROWS)
    plain = primes.small_primes(edge + 1000)
    marks = sorted({wheel.HEAD, wheel.HEAD + 1, edge - 1, edge + 1, 5939**2, *plain[-70:].tolist()})
    pi, theta = by_sieve(q, np.array(marks), False, 1)
    for a in (1, q - 1, marks[-1] % q):
        mine = plain[plain % q == a]
        assert np.array_equal(pi[:, a], np.searchsorted(mine, marks, side="right"))
        assert theta[-1, a] == pytest.approx(math.fsum(np.log(mine)), rel=1e-13)


@pytest.mark.parametrize("x", [10**9, 999_983**2, 10**13])
def test_a_far_segment_against_primality_tests(x):
    """The last number is a square of a sieving prime in the second case."""
    row = wheel.segments(x)[-1]
    flags = np.unpackbits(sieve.prime_bits(row, x), axis=1, bitorder="little")
    spoke, k = np.nonzero(flags)
    found, start = np.sort(wheel.WHEEL * (row + k) + wheel.SPOKES[spoke]), wheel.WHEEL * row
    for low, high in ((start, start + 30_000), (x - 30_000, x)):
        expected = [n for n in range(low, high + 1) if fmpz(n).is_prime()]
        assert found[(found >= low) & (found <= high)].tolist() == expected
    assert found[-1] <= x


def assert_the_methods_agree(q, points):
    sieved, recurred = (
        method(q, np.array(points), True, 1) for method in (by_sieve, by_recurrence)
    )
    assert np.array_equal(sieved[0], recurred[0])
    assert recurred[1:] == pytest.approx(sieved[1:], rel=1e-13, abs=1e-11)


@given(st.integers(3, 60), st.integers(SMALLEST_X, 10**6))
def test_the_recurrence_equals_the_sieve(q, x):
    assert_the_methods_agree(q, [x])


@pytest.mark.parametrize("q", [3, 4, slow(11), slow(35)])
def test_the_methods_agree_where_the_recurrence_changes_step(q):
    powers = [p**k for p, k in ((5, 4), (7, 4), (79, 4), (101, 3), (331, 3), (6007, 2), (2, 25))]
    products = [97 * 101 * 103, 101**2 * 103, 1000**2, 6007 * 6011, 6**8]
    edges = [wheel.HEAD, wheel.WHEEL * (wheel.FIRST_ROW + wheel.ROWS)]
    centres = powers + products + edges
    assert_the_methods_agree(q, sorted({SMALLEST_X} | {n + d for n in centres for d in (-1, 0, 1)}))


def test_each_method_is_taken_where_it_should_be():
    def sieved(classes, points, workers=1):
        return points_to_sieve(classes, np.array(points), False, workers)

    assert sieved(2, [10**10]) == sieved(2, [10**15], workers=256) == 0
    assert sieved(2, [1000]) == sieved(10_006, [10**10]) == 1
    assert sieved(10, [*range(10**6, 10**8, 10**5), 10**12]) == 990


def test_a_tally_that_uses_both_methods():
    points = [100, 10**6, 10**8]
    assert points_to_sieve(10, np.array(points), True, 1) == 2
    sums = primes.tally(11, points, integral=True, workers=1)
    assert sums["pi"][2].tolist() == [1, *PI_AT_1E8] and sums["pi"][0].sum() == 25


def test_published_counts_at_1e12():
    found = count(4, 10**12)
    assert list(found.pi.values()) == PI_MOD_4_AT_1E12
    assert sum(found.theta.values()) + math.log(2) == pytest.approx(THETA_AT_1E12, rel=1e-13)
    powers = sum(found.psi.values()) - sum(found.theta.values()) + 38 * math.log(2)
    assert powers == pytest.approx(PSI_MINUS_THETA_AT_1E12, abs=1e-3)


def test_higher_powers_do_not_overflow():
    powers = higher_powers(3, np.array([10**15])).sum()
    assert powers == pytest.approx(PSI_MINUS_THETA_AT_1E15, abs=1e-4)


def test_the_largest_x_depends_on_the_modulus():
    for q, x in ((11, 10**15), (1009, 10**12 + 1)):
        with pytest.raises(InputError, match="x must be above 0 and at most"):
            count(q, x)


def test_theta_keeps_its_digits_through_many_marks():
    marks = np.geomspace(100, 3e7, 2000).astype(int)
    marks, plain = np.unique(marks), primes.small_primes(int(marks[-1]))
    theta = primes.tally(3, marks)["theta"][-1, 1]
    assert theta == pytest.approx(math.fsum(np.log(plain[plain % 3 == 1])), rel=2e-14)


@pytest.mark.slow
def test_workers_give_the_known_total():
    assert by_sieve(3, np.array([2 * 10**9]), False, 2)[0].sum() == 98_222_287


def test_the_stored_race():
    stored = read_table(paths.DATA / "primes/race-mod11.csv")
    fresh = history_rows(11, 10**8)
    for old, new in zip(stored, fresh, strict=False):
        assert [int(old[k]) for k in ("x", "residue", "pi")] == [
            new[k] for k in ("x", "residue", "pi")
        ]
        assert all(
            float(old[k]) == pytest.approx(float(new[k]), rel=1e-12) for k in ("psi", "integral")
        )
    assert sum(int(row["pi"]) for row in stored if row["x"] == str(10**11)) == 4_118_054_813 - 1


@pytest.mark.parametrize("text", ["1e3", "10^3", "1_000", "10**3", "1*10^3", "1000.9", 1000.0])
def test_ways_to_write_x(text):
    assert count(4, text).pi == {1: 80, 3: 87}


@pytest.mark.parametrize("x", [0, -5, "ten", "1e16", "9^999", "1,00", float("inf"), None])
def test_bad_x(x):
    with pytest.raises(InputError, match="x must"):
        count(11, x)


def test_a_count_is_saved_with_its_command(cli, tmp_path):
    assert cli("count", 4, 100, "--save", tmp_path / "c.csv")[0] == 0
    assert [(row["residue"], row["pi"]) for row in read_table(tmp_path / "c.csv")] == [
        ("1", "11"),
        ("3", "13"),
    ]
    assert "primerace count 4 100 --save" in (tmp_path / "c.json").read_text()
    assert cli("count", 4, 100, "--save", tmp_path / "c.csv", "--table", tmp_path / "t.csv")[0] == 2
