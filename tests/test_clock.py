"""The clock, against outside values, the sampler, the explicit formula and real primes."""

import json
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from marks import slow
from primerace import InputError, character, clock, clock_hand, extremes, paths, zeros
from primerace.certified.clock_density import leads_on_arcs
from primerace.certified.clock_phase import arcs_of
from primerace.characters import units
from primerace.explicit_formula import waves
from primerace.primes.error_terms import history
from primerace.sampling import mean_errors
from primerace.storage import read_table
from reference import CLOCKS, LOWEST_ZERO_MOD_11

STORED = [key for key in CLOCKS if key[0] == 11]


def named_by_the_wave(wave, q, counting):
    """From the values of the lowest zero's wave in each class: the place of the class named."""
    is_candidate = mean_errors(q, counting) >= 0
    return np.where(is_candidate, wave, -np.inf).argmax(axis=-1)


def handicaps(q, counting, integrated):
    return mean_errors(q, counting) * (2 / 3 if integrated else 1)


def race_of(q, height, integrated):
    raw = waves(zeros(q, height))
    return raw.integrated() if integrated else raw


@pytest.mark.parametrize(("question", "digits"), [((11, "pi", False), 2), slow((7, "pi", True), 3)])
def test_reference_values(question, digits):
    q, counting, integrated = question
    result = clock(q, counting=counting, integrated=integrated, digits=digits)
    assert CLOCKS[question] in result and result.width <= Fraction(1, 10**digits)


@pytest.mark.parametrize("question", STORED)
def test_the_stored_values(question):
    _, counting, integrated = question
    kind, digits = ("integrated", 3) if integrated else ("raw", 6)
    (row,) = read_table(paths.DATA / f"clock/mod11-{kind}-{counting}.csv")
    lower, upper, half_unit = Fraction(row["lower"]), Fraction(row["upper"]), Fraction(1, 200_000)
    assert lower - half_unit <= Fraction(CLOCKS[question]) <= upper + half_unit
    assert upper - lower <= Fraction(1, 10**digits)


@pytest.mark.slow
def test_the_steps_from_the_clock_and_the_other_classes_sum_to_one():
    hand, allowed = clock_hand(7), Fraction(1, 10**3)
    order, arcs = [a for (a,) in hand.order], arcs_of(hand)
    by_steps = [
        leads_on_arcs(hand, zip(order[steps:] + order[:steps], arcs, strict=True), allowed).ends
        for steps in range(len(order))
    ]
    table = extremes(7, counting="pi", digits=4)  # with no arc in it
    others = [(r.lower, r.upper) for (leader, _), r in table.items() if leader not in order]
    low, high = (sum(map(Fraction, ends)) for ends in zip(*by_steps, *others, strict=True))
    assert low <= 1 <= high < low + Fraction(8, 1000)
    assert by_steps[0][0] > max(upper for _, upper in by_steps[1:])


CASES = [(5, "psi", False), slow(5, "theta", True)]


@pytest.mark.parametrize(("q", "counting", "integrated"), CASES)
def test_random_phases_and_the_explicit_formula_agree(q, counting, integrated):
    proven = float(clock(q, counting=counting, integrated=integrated, digits=3))
    race, samples = race_of(q, 2000, integrated), 100_000
    means = handicaps(q, counting, integrated)

    def share(lowest, others):
        leader = (lowest + others + means).argmax(axis=1)
        return np.mean(leader == named_by_the_wave(lowest, q, counting))

    along_the_line = (part.on_grid(0, 0.37, samples) for part in (race[:1], race[1:]))
    assert abs(share(*along_the_line) - proven) < 0.008

    rng, low, high = np.random.default_rng(0), race.coefficients[:, :60], race.coefficients[:, 60:]
    phases = np.exp(2j * np.pi * rng.random((samples, 60)))
    noise = rng.multivariate_normal(0 * means, (high @ high.conj().T).real / 2, samples)
    lowest, others = (phases[:, :1] @ low[:, :1].T).real, (phases[:, 1:] @ low[:, 1:].T).real
    assert abs(share(lowest, others + noise) - proven) < 0.008


def test_classes_with_one_value_of_the_character_are_named_together():
    hand = clock_hand(15, counting="psi")
    assert [len(named) for named in hand.order] == [2] * 4
    assert sorted(a for named in hand.order for a in named) == units(15)
    assert all(hand.character.turn(a) == hand.character.turn(b) for a, b in hand.order)


@pytest.mark.parametrize("integrated", [False, True])
@pytest.mark.parametrize("counting", ["pi", "psi"])
def test_the_hand_names_the_class_whose_wave_is_highest(counting, integrated):
    hand = clock_hand(11, counting=counting, integrated=integrated)
    wave = race_of(11, 2, integrated)[:1].on_grid(0, 0.1, 60)
    expected = [(units(11)[place],) for place in named_by_the_wave(wave, 11, counting)]
    assert [hand.names(math.exp(k / 10)) for k in range(60)] == expected
    assert set(expected) == set(hand.order)


@pytest.fixture(scope="module")
def real_race():
    """The stored primes mod 11, from x = 10⁴."""
    race = history(11, read_table(paths.DATA / "primes/race-mod11.csv"))
    return race.log_x[400:], {name: errors[400:] for name, errors in race.errors.items()}


@pytest.mark.parametrize(("column", "share"), [("integral", 0.72), ("pi", 0.42)])
def test_the_phase_is_that_of_the_real_primes(real_race, column, share):
    log_x, errors = real_race[0][::2], real_race[1][column][::2]
    hand = clock_hand(11, integrated=column == "integral")
    leader = np.array(units(11))[errors.argmax(axis=1)]
    named = np.array([hand.names(math.exp(u))[0] for u in log_x])
    assert np.mean(named == leader) == pytest.approx(share, abs=0.015)
    for steps in range(1, 5):  # a step of the clock multiplies the class by 9
        assert np.mean(named * 9**steps % 11 == leader) < 0.6 * share


def test_the_real_race_stays_near_the_hand(real_race):
    log_x, errors = real_race
    hand = clock_hand(11, integrated=True)
    rho = 0.5 + 1j * float(hand.ordinate)
    component = errors["integral"] @ hand.character.values()[units(11)]
    of_the_lowest_zero = -np.exp(1j * rho.imag * log_x) / (rho * (rho + 1))
    strays = np.abs(np.angle(component / of_the_lowest_zero, deg=True))
    assert 30 < strays.max() < hand.greatest_stray


def test_the_greatest_stray_is_that_of_the_zeros(zeros11):
    hand = clock_hand(11, integrated=True)
    gammas = np.concatenate(
        [zeros11.ordinates[c] for c in (hand.character, hand.character.conjugate)]
    )
    alphas = 2 / np.abs((0.5 + 1j * gammas) * (1.5 + 1j * gammas))
    beyond = 2 * (math.log(11e4 / (2 * math.pi)) + 1) / (math.pi * 1e4)
    degrees = math.degrees(math.asin((alphas.sum() + beyond) / alphas.max() - 1))
    assert degrees < hand.greatest_stray < degrees + 0.15


def test_there_is_no_such_theorem_where_the_other_zeros_outweigh_the_lowest():
    assert clock_hand(11).greatest_stray is None
    assert clock_hand(5, integrated=True).greatest_stray is None


def test_the_zero_is_the_lowest():
    hand = clock_hand(11)
    assert hand.character == character("11.7")
    assert abs(Fraction(hand.ordinate) - Fraction(LOWEST_ZERO_MOD_11)) < Fraction(1, 10**20)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_point_beside_a_border_gets_the_digits_that_it_needs(side):
    """At 10⁵⁰⁰ and 10⁻²⁵ of a turn from a border, doubles and 64 bits could not tell."""
    hand = clock_hand(11)
    with mpmath.workdps(60):
        rho = mpmath.mpc(0.5, LOWEST_ZERO_MOD_11)
        turns = (
            225 + mpmath.mpf(arcs_of(hand)[1].start.numerator) / arcs_of(hand)[1].start.denominator
        )
        phase = 2 * mpmath.pi * (turns + side * mpmath.mpf("1e-25"))
        x = mpmath.nstr(mpmath.exp((phase - mpmath.pi + mpmath.arg(rho)) / rho.imag), 40)
    assert hand.names(x) == hand.order[side > 0]


def test_the_command(cli):
    status, output, _ = cli("clock", 5, "--digits", 3, "--json")
    found = json.loads(output)
    assert status == 0 and (found["value"], found["character"]) == ("0.695", "5.3")
    status, output, _ = cli("clock", 11, "--integrated", "--at", "1e9")
    assert status == 0 and "The clock names 6." in output and "39.7°" in output


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("8", "no direction"),
        ("4", "no direction"),
        ("12 --at 100", "no direction"),
        ("13", "at most 10"),
        ("11 --digits 12", "digits"),
        ("11 --at 0.5", "at least 1"),
        ("11 --at soon", "soon"),
    ],
)
def test_bad_requests(cli, line, cause):
    status, output, errors = cli("clock", *line.split())
    assert (status, output) == (2, "") and cause in errors


def test_a_bad_keyword():
    with pytest.raises(InputError, match="counting"):
        clock(11, counting="li")
