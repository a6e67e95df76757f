"""The statements about every x, against real primes, lists of zeros and independent values."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from primerace import (
    InputError,
    character,
    crossings,
    nonresidue_crossings,
    paths,
    standings,
    zeros,
)
from primerace.certified import cores
from primerace.certified.bounded import amplitude_over_handicap
from primerace.certified.explicit import stray
from primerace.certified.explicit.for_ever import settlement
from primerace.certified.explicit.sides import Sides
from primerace.characters import bias
from primerace.primes import small_primes
from primerace.real_characters import real_characters
from primerace.storage import read_table

SETTLED = read_table(paths.DATA / "proven/nonresidues-for-ever.csv")
# R, from floating-point sums over zeros that share no code with ours.
RATIOS = {3: 0.1688, 4: 0.2307, 11: 0.6991, 87: 0.9970, 95: 1.0193, 168: 1.0171, 220: 0.9621}


def nonresidues_lead(q, x):
    """A positive multiple of the nonresidues' average integral less the residues'."""
    return sum(bias(q, p) * (x - p) for p in small_primes(int(x)).tolist() if q % p)


def test_each_stored_race_against_real_primes():
    for row in SETTLED:
        q, after = int(row["q"]), Fraction(row["ahead_after"])
        nearby = Fraction(1, 10**9)
        assert nonresidues_lead(q, after - nearby) <= 0 < nonresidues_lead(q, after + nearby)
        leads = [nonresidues_lead(q, x) for x in range(2, 200)]
        assert min(leads[int(after) - 1 :]) > 0
        assert (min(leads) < 0) == bool(row["last_lead_upper"])


def test_the_stored_races_are_those_of_the_stored_cores():
    rows = read_table(paths.DATA / "proven/nonresidues-cores.csv")
    ratios = {int(row["core"]): (float(row["lower"]), float(row["upper"])) for row in rows}
    below = [core for core, (_, upper) in ratios.items() if upper < 1]
    assert [int(row["q"]) for row in SETTLED] == [
        q for q in range(3, 201) if cores.core(q) in below
    ]
    assert all(ratios[core] == pytest.approx((r, r), abs=1e-4) for core, r in RATIOS.items())


def test_chebyshevs_race_from_either_side(cli):
    found = crossings(4, 1, 3, to=math.inf, integrated=True)
    assert found.first is found.last is found.for_ever.underdog_last is None
    assert (found.for_ever.ahead_after, found.for_ever.needs_zeta) == (3, False)
    reverse = json.loads(cli("crossings", 4, 3, 1, "--integrated", "--to", "inf", "--json")[1])
    assert reverse["first"]["lower"] == "3" and reverse["last"]["upper"] == reverse["to"] == "inf"
    assert reverse["for_ever"]["favourite"] == [3]


@pytest.mark.parametrize("sides", ["4 1 3", "5 2+3 1", "12 --nonresidues"])
def test_race_points_to_a_command_that_works(cli, sides):
    advice = cli("race", *sides.split(), "--integrated")[1].split("`")[1]
    status, output, _ = cli(*advice.split()[1:])
    assert advice.endswith("--to inf") and status == 0 and "for every x >" in output
    assert "`" not in cli("race", *sides.split(), "--integrated", "--counting", "theta")[1]


def test_the_last_lead_of_the_residues_and_a_start_beyond_it():
    found = nonresidue_crossings(11, to="inf", integrated=True)
    assert 13 < found.last.lower < found.last.upper == 14 == found.for_ever.ahead_after
    assert found.for_ever.needs_zeta and found.for_ever.underdog_last == found.last
    late = nonresidue_crossings(11, start="1e50", to="inf", integrated=True)
    assert late.first is late.last is late.for_ever.ahead_after is None


@pytest.mark.parametrize("teams", [((1,), (2,)), ((2,), (1, 4))])
def test_the_worst_case_takes_over_no_sooner_than_the_formula_allows(teams):
    settled = settlement(Sides(5, teams))
    errors = standings(5, f"e^{settled.log_x + 5}", height=100).errors
    first, second = (sum(errors[a] for a in team) / len(team) for team in teams)
    assert (first > second) == (settled.favourite == 0) and settled.needs_zeta
    assert 15 < settled.log_x < 40


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((11, 2, 1), {}, "the means differ by only 1.333"),
        ((5, 2, 3), {}, "the same bias"),
        ((11,), {}, "two sides"),
        ((4, 1, 3), {"start": 10**20 + 1, "to": 10**20 + 2}, "for one x, use standings"),
        ((11,), {"start": "e^50", "to": "e^50"}, "agree to 16 digits"),
        ((4, 1, 3), {"integrated": False}, "only the integrated race"),
    ],
)
def test_a_race_that_cannot_be_settled_is_refused(arguments, options, cause):
    with pytest.raises(InputError, match=cause):
        crossings(*arguments, **{"to": "inf", "integrated": True} | options)


@pytest.mark.parametrize("q", [*range(3, 50), 120, 200, 840])
def test_the_discriminants_are_those_of_the_real_characters(q):
    signed = sorted((-1) ** chi.parity * chi.conductor for chi in real_characters(q))
    assert sorted(cores.discriminants(q)) == signed == sorted(cores.discriminants(cores.core(q)))
    assert math.prod(map(abs, signed)) ** 2 >= cores.core(q) ** (len(signed) + 1)


@pytest.mark.parametrize(("label", "D"), [("4.3", -4), ("5.4", 5), ("8.5", 8), ("163.162", -163)])
def test_the_lower_bound_is_its_sum_over_the_zeros(label, D):
    gammas, height = zeros(label, 300)[character(label)], 300
    rest = (1 + math.log(abs(D) * height / (2 * math.pi))) / (math.pi * height)
    expected = 1.5 * (np.sum(2 / (gammas**2 + 1.25)) + rest)
    assert 0 < expected - float(cores.ratio_below_bound(D)) < 0.1
    assert abs(expected - float(cores.ratio_below_bound(D, 20_000))) < 0.002
    assert cores.ratio_below_bound(D) < amplitude_over_handicap(abs(D))


def test_the_angle_among_real_primes_is_that_of_a_plain_count():
    chi, primes = character("11.7"), small_primes(10**5)
    rho, x = 0.5 + 1.2311882409464456j, np.arange(1000, 10**5)
    turns = np.zeros(10**5, complex)
    turns[primes] = chi.values()[primes % 11]
    integral = np.cumsum(np.cumsum(turns))[x - 1]
    plain = abs(np.angle(-integral * rho * (rho + 1) / x ** (1j * rho.imag), deg=True)).max()
    (row,) = read_table(paths.DATA / "clock/mod11-every-x.csv")
    assert plain < float(row["greatest_in_search"]) < plain + 0.2


def test_the_worst_case_falls_to_the_limit_of_theorem_7():
    chi = character("11.7")
    bounds = [stray.worst_case_bound(chi, arb(L)) for L in (40, 400, 4000, 10**8)]
    assert bounds[0] > bounds[1] > 39.7 > bounds[2] > bounds[3] and 39.589 < bounds[3] < 39.592
    assert not stray.stray_from(chi, 1000, Fraction("39.5"))[0].is_finite()
    assert not stray.worst_case_bound(character("5.3"), arb(10**8)).is_finite()
