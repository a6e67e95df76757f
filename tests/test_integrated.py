"""The integrated race, against outside values, lists of zeros, the sampler and real primes."""

import math
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
import scipy.special
from flint import arb

from marks import slow
from primerace import (
    CheckFailed,
    InputError,
    character,
    count,
    densities,
    density,
    extremes,
    leaders,
    nonresidue_race,
    orderings,
    paths,
    race,
    skewes,
)
from primerace.balls import precision
from primerace.certified.bessel.waves import WaveFamily
from primerace.certified.bounded import amplitude_sum_bound
from primerace.certified.densities import quadrant_question
from primerace.certified.extremes.certifying import products_for
from primerace.certified.extremes.contest import Contest
from primerace.certified.extremes.enclosing import enclose
from primerace.certified.extremes.planner import choose_plan
from primerace.certified.extremes.tabulated import tabulate_products
from primerace.characters import pairs, units
from primerace.primes.error_terms import history
from primerace.sampling import Sampler, mean_errors
from primerace.storage import read_table
from primerace.sums import integrated_power_sums
from primerace.weightings import INTEGRATED, Weighting
from reference import (
    INTEGRATED_MIRROR_MOD_11,
    INTEGRATED_NONRESIDUES_MOD_19,
    INTEGRATED_ONE_LEADS_SIX_TRAILS_MOD_7,
    INTEGRATED_QUADRANTS,
    INTEGRATED_RACES,
)


def agrees(result, rounded):
    """Whether the interval meets the numbers that round to this one, and is as narrow as asked."""
    half_unit = Fraction(1, 2 * 10 ** len(rounded.split(".")[1]))
    meets = (
        Fraction(result.lower) - half_unit
        <= Fraction(rounded)
        <= Fraction(result.upper) + half_unit
    )
    return meets and result.width <= Fraction(1, 10**result.digits)


def ends_of_sum(results):
    return [sum(Fraction(getattr(r, end)) for r in results) for end in ("lower", "upper")]


def amplitudes(zeros, chi):
    gammas = np.concatenate([zeros.ordinates[each] for each in {chi, chi.conjugate}])
    return 2 / np.abs((0.5 + 1j * gammas) * (1.5 + 1j * gammas))


@pytest.mark.slow
def test_the_quadrants_mod_11():
    found = densities(11, digits=10, integrated=True)
    assert all(agrees(found[a], value) for a, value in INTEGRATED_QUADRANTS.items())


@pytest.mark.parametrize("question", INTEGRATED_RACES)
def test_races(question):
    assert agrees(race(*question, digits=9, integrated=True), INTEGRATED_RACES[question])


@pytest.mark.slow
def test_the_nonresidues_mod_19_do_not_always_lead():
    result = nonresidue_race(19, digits=7, integrated=True)
    assert agrees(result, INTEGRATED_NONRESIDUES_MOD_19) and not result.for_all_large_x


@pytest.mark.slow
def test_a_leader_and_a_trailer():
    result = extremes(7, 1, 6, digits=4, integrated=True)
    assert agrees(result, INTEGRATED_ONE_LEADS_SIX_TRAILS_MOD_7)


def test_the_power_sums_are_those_of_the_zeros(zeros11):
    with precision(128):
        found = integrated_power_sums(pairs(11), 3)
    for chi, sums in found.items():
        weights = (amplitudes(zeros11, chi) / 2) ** 2
        for k, total in enumerate(sums, 1):
            assert float(total) == pytest.approx((weights**k).sum(), rel=1e-8)
            assert total.rad() < 1e-20


@pytest.mark.parametrize("label", ["11.7", slow("11.10")])
def test_a_table_is_the_product_over_the_zeros(zeros11, label):
    chi = min(character(label), character(label).conjugate)
    family, alphas = WaveFamily(chi, weighting=INTEGRATED), amplitudes(zeros11, chi)
    table = tabulate_products((family,), 1e-9).tables[family]
    z = np.random.default_rng(0).uniform(0, 12 / alphas.max(), 40)
    true = scipy.special.j0(np.outer(z, alphas)).prod(axis=1)
    assert np.abs(table(z) - true).max() < table.error < 2e-9


def test_the_sum_of_the_amplitudes(zeros11):
    """The zeros beyond 10⁴ add about (log(qT/2π) + 1)/πT."""
    family = WaveFamily(character("11.10"), weighting=INTEGRATED)
    beyond = (math.log(11e4 / (2 * math.pi)) + 1) / (math.pi * 1e4)
    listed = amplitudes(zeros11, family.chi).sum() + beyond
    for height, width in ((4, 0.01), (16, 1e-3), (64, 1e-5)):
        ball = amplitude_sum_bound((family,), height)[family]
        assert ball.overlaps(arb(listed, 1e-7)) and 2 * ball.rad() < width


@pytest.mark.parametrize(
    ("ask", "exact"),
    [
        (lambda: race(4, 3, 1, integrated=True), 1),
        (lambda: race(4, 1, 3, counting="theta", integrated=True), 0),
        (lambda: nonresidue_race(11, integrated=True), 1),
        (lambda: race(8, 1, 3, 5, integrated=True), 0),
        (lambda: extremes(8, 1, 3, counting="pi", integrated=True), 0),
        (lambda: skewes(integrated=True), 0),
    ],
)
def test_a_handicap_beyond_all_the_waves_decides_for_ever(ask, exact):
    result = ask()
    assert result.exact == exact and result.for_all_large_x


def test_a_margin_within_the_waves_leaves_a_real_chance():
    """Mod 4 the lead is 4/3, give or take twice 0.15. A margin of 4/3 leaves a fair race."""
    results = [race(4, 3, 1, margin=m, digits=4, integrated=True) for m in ("1", "1.25", "4/3")]
    assert [r.for_all_large_x for r in results] == [True, False, False]
    assert 0.5 < float(results[1]) < 0.99 and results[2].exact == Fraction(1, 2)


def test_the_real_primes_mod_11_keep_within_the_bound():
    errors = history(11, read_table(paths.DATA / "primes/race-mod11.csv")).errors["integral"]
    along_the_real_character = errors[400:] @ mean_errors(11, "pi") / 10
    family = WaveFamily(character("11.10"), weighting=INTEGRATED)
    waves = float(amplitude_sum_bound((family,), 16)[family].upper())
    # The handicap is 2/3 only in the limit; from x = 10⁴ on it is up to a third more.
    assert along_the_real_character.min() > 2 / 3 - waves
    assert np.ptp(along_the_real_character) > waves
    assert along_the_real_character.max() < 8 / 9 + waves


def test_the_orders_of_three_sum_to_one():
    low, high = ends_of_sum(orderings(7, 3, 5, 2, digits=7, integrated=True).values())
    assert low <= 1 <= high < low + 6e-7


@pytest.mark.parametrize(("q", "counting"), [slow(5, "pi"), (5, "psi")])
def test_a_table_sums_to_one_and_the_sampler_agrees(q, counting):
    table = extremes(q, counting=counting, digits=4, integrated=True)
    assert list(table) == list(permutations(units(q), 2))
    low, high = ends_of_sum(table.values())
    assert low <= 1 <= high < low + 12e-4
    sample = leaders(q, counting=counting, samples=400_000, workers=1, integrated=True)
    for (a, b), result in table.items():
        given_a = sample.trailer_given_leader.get(a)
        share = sample.leader[a].value * given_a[b].value if given_a else 0
        assert abs(share - float(result)) < 4.5 * math.sqrt(float(result) / 400_000) + 1e-4


def test_the_sampler_agrees_on_teams_and_on_four_places():
    errors = Sampler(11, 128, integrated=True).draw(np.random.default_rng(0), 400_000)
    e = dict(zip(units(11), (errors + 2 / 3 * mean_errors(11, "pi")).T, strict=True))
    events = {
        ((2, 3), (1, 4)): e[2] + e[3] > e[1] + e[4],
        (8, 6, 10, 2): (e[8] > e[6]) & (e[6] > e[10]) & (e[10] > e[2]),
    }
    for places, happened in events.items():
        proven = float(race(11, *places, digits=4, integrated=True))
        assert abs(happened.mean() - proven) < 4.5 * math.sqrt(proven / 400_000)


@pytest.mark.parametrize("counting", INTEGRATED_MIRROR_MOD_11)
def test_the_stored_mirror_image(counting):
    rows = read_table(paths.DATA / f"extremes/mod11-integrated-mirror-{counting}.csv")
    assert sorted((int(row["leader"]), int(row["trailer"])) for row in rows) == [
        (a, 11 - a) for a in units(11)
    ]
    low, high = (sum(Fraction(row[end]) for row in rows) for end in ("lower", "upper"))
    assert low < Fraction(INTEGRATED_MIRROR_MOD_11[counting]) < high < low + Fraction(1, 1000)
    assert (low > Fraction(1, 2)) == (counting == "pi")


@pytest.mark.parametrize("first", [slow(False), True])
def test_no_cache_serves_one_weighting_for_the_other(cache, first):
    """Neither the files of finished pairs, nor what this process remembers."""
    found = {
        integrated: (
            float(extremes(7, 1, 6, digits=2, integrated=integrated)),
            float(density(11, 10, digits=4, integrated=integrated)),
        )
        for integrated in (first, not first)
    }
    assert found[False] == pytest.approx((0.0428, 0.1856), abs=0.005)
    assert found[True] == pytest.approx((0.0737, 0.0861), abs=0.005)
    assert len(list(cache.glob("extremes-v1/*.txt"))) == 2
    assert len({quadrant_question(11, 10, 1, "++", weighting)[1] for weighting in Weighting}) == 2


def test_count_gives_the_integral():
    """The primes 5, 13, 17 and 3, 7, 11, 19 each add their distance from 20."""
    assert count(4, 20, integrated=True).integral == {1: 15 + 7 + 3, 3: 17 + 13 + 9 + 1}
    assert count(4, 20).integral is None


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("race 4 3 1", "= 1 exactly (it holds for every large x; proven under GRH alone)"),
        ("skewes", "= 0 exactly (it fails for every large x; proven under RH alone)"),
        ("density 11 10 --digits 4", "δ++(11; 10, 1; integrated) = 0.0861"),
        ("extremes 5 2 3 --digits 3", "δ(∫ψ; 5; 2 leads, 3 trails)"),
        ("leaders 5 --samples 1000", "integrated"),
    ],
)
def test_the_commands(cli, line, words):
    status, output, _ = cli(*line.split(), "--integrated")
    assert status == 0 and words in output


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("density 11 2 --lag 0.5", "lag"),
        ("density 1009 2", "integrated race must be between 3 and 1,000"),
        ("race 11 2 1 --digits 31", "between 1 and 30"),
        ("extremes 13", "at most 10"),
        ("extremes 11 2 9 --digits 9", "digits"),
    ],
)
def test_bad_requests(cli, line, cause):
    status, output, errors = cli(*line.split(), "--integrated")
    assert (status, output) == (2, "") and cause in errors


def test_the_keyword_is_true_or_false():
    with pytest.raises(InputError, match="True or False"):
        race(4, 3, 1, integrated="no")


def test_a_character_listed_twice_counts_once():
    chi = character("11.10")
    assert integrated_power_sums([chi, chi], 1)[chi][0].overlaps(
        integrated_power_sums([chi], 1)[chi][0]
    )


def test_the_products_of_one_race_are_refused_for_another():
    raw, integrated = (Contest(5, 2, 3, biased=True, weighting=each) for each in Weighting)
    products = products_for(raw, 1e-3)
    with pytest.raises(CheckFailed, match="another race"):
        enclose(integrated, choose_plan(raw, products, 1e-3), products)
