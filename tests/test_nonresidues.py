"""The race of the nonresidues, for moduli that are too large for a table of their classes."""

import json
import math
from decimal import Decimal

import numpy as np
import pytest
from flint import arb

from primerace import InputError, characters, nonresidue_race, paths
from primerace.balls import precision
from primerace.characters import Character
from primerace.lfunctions.theta import completed_series
from primerace.real_characters import primitive_values, real_characters
from primerace.storage import read_table
from reference import NONRESIDUES_MOD_4849845


@pytest.mark.parametrize("q", [111546435, 2**27, 199_999_991])
def test_those_of_a_large_modulus(q):
    for chi in real_characters(q)[-3:]:
        values = primitive_values(chi, 60)
        assert chi.order == 2
        assert all(values[n] == chi(n) for n in range(61) if math.gcd(n, q) == 1)


@pytest.fixture
def no_tables(monkeypatch):
    """Listing the units of a large modulus, as every table of its classes does, fails."""
    units = characters.units
    monkeypatch.setattr(characters, "units", lambda q: units(q) if q < 1000 else None)


@pytest.mark.parametrize(("large", "small"), [(3**17, 3), (2**27, 8), (2 * 3**6 * 5**7, 15)])
def test_higher_powers_of_the_primes_change_nothing(no_tables, large, small):
    assert nonresidue_race(large, digits=8).value == nonresidue_race(small, digits=8).value


def test_the_most_biased_races(no_tables, cli, tmp_path):
    stored = {
        q: read_table(paths.DATA / f"proven/nonresidues-mod{q}.csv")[0]
        for q in (255255, 4849845, 111546435)
    }
    assert stored[4849845]["lower"].startswith(NONRESIDUES_MOD_4849845)
    assert all(Decimal(r["upper"]) - Decimal(r["lower"]) <= 1e-12 for r in stored.values())
    table = tmp_path / "race.csv"
    _, output, _ = cli("race", 255255, "--nonresidues", "--digits", 6, "--json", "--table", table)
    (row,), found = read_table(table), json.loads(output)
    assert row["lower"] == found["lower"] < stored[255255]["value"] < found["upper"]


def test_the_theta_series_of_a_large_conductor_gives_the_class_number():
    """For an odd character Λ(1) = (f/π)·L(1) is √f times the number of reduced quadratic forms."""
    f = 3 * 5 * 7 * 11 * 19 * 23  # 3 mod 4, and squarefree
    class_number = sum(
        1 if b in (0, a) or a == c else 2
        for a in range(1, math.isqrt(f // 3) + 1)
        for b in np.flatnonzero((np.arange(a + 1) ** 2 + f) % (4 * a) == 0).tolist()
        if (c := (b * b + f) // (4 * a)) >= a
    )
    with precision(64):
        found = completed_series(Character(f, f - 1), 1)[0]
        assert found.overlaps(class_number * arb(f).sqrt()) and found.rel_accuracy_bits() > 25


@pytest.mark.parametrize(
    ("q", "options", "cause"),
    [
        (2 * 10**8 + 1, {}, "for the nonresidues, must be between 3 and 200,000,000"),
        (100_001, {"digits": 21}, "past the modulus 100,000"),
        (1155, {"integrated": True}, "integrated race"),
    ],
)
def test_the_limits(q, options, cause):
    with pytest.raises(InputError, match=cause):
        nonresidue_race(q, **options)
