"""The leader and the trailer: each bound against its error, and the table against other routes."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import permutations

import numpy as np
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from marks import slow, slow_among
from primerace import CheckFailed, InputError, character, extremes, leaders, paths, race
from primerace.balls import precision
from primerace.certified.bessel.series import expand_accurately
from primerace.certified.bessel.waves import WaveFamily
from primerace.certified.extremes import bounds, certifying, contraction
from primerace.certified.extremes.contest import Contest, representative
from primerace.certified.extremes.enclosing import enclose
from primerace.certified.extremes.far_rings import far_rings_bound
from primerace.certified.extremes.halves import half_of
from primerace.certified.extremes.planner import choose_nodes, choose_plan
from primerace.certified.extremes.shapes import pieces
from primerace.certified.extremes.spectra import spectrum
from primerace.certified.extremes.tabulated import tabulate_products
from primerace.certified.rounding import doubles
from primerace.characters import units
from primerace.storage import read_table
from primerace.weightings import INTEGRATED
from reference import EXTREMES

CONTESTS = {
    "mirror": Contest(7, 1, 6, biased=False),
    "general": Contest(7, 3, 2, biased=True),
    "any trailer": Contest(7, 3, None, biased=True),
    "integrated": Contest(5, 2, 1, biased=True, weighting=INTEGRATED),
}
AIMS = dict.fromkeys(CONTESTS, 1e-9) | {"integrated": 1e-5}


def products(kind):
    return certifying.products_for(CONTESTS[kind], AIMS[kind])


def halves(kind, plan):
    return [half_of(CONTESTS[kind], p, plan.periods[p], products(kind)) for p in (0, 1)]


@cache
def planned(kind):
    return choose_plan(CONTESTS[kind], products(kind), AIMS[kind])


def run(kind, tables=None, **changes):
    plan = replace(planned(kind), **changes)
    if "nodes" not in changes:  # another box has other pieces
        nodes = choose_nodes(CONTESTS[kind], plan, halves(kind, plan), AIMS[kind])
        plan = replace(plan, nodes=nodes)
    return enclose(CONTESTS[kind], plan, tables or products(kind))


@cache
def truth(kind):
    return run(kind).centre


def scaled(values, factor):
    return tuple(type(value)(factor * value) for value in values)


def smaller_box(plan, factor):
    return {
        "r_range": scaled(plan.r_range, factor),
        "t_ranges": [scaled(each, factor) for each in plan.t_ranges],
        "d_ranges": [scaled(each, factor) for each in plan.d_ranges],
    }


@cache
def coarse(kind, fault):
    """With one poor parameter: the actual error, its bound for that, and the other bounds."""
    plan = planned(kind)
    even, odd = plan.cutoffs
    less = 0.875 if CONTESTS[kind].weighting.is_bounded else 0.625  # a bounded race has steep tails
    changes = {
        "short gap": ("box", {"r_range": scaled(plan.r_range, less)}),
        "small box": ("box", smaller_box(plan, less) | {"periods": scaled(plan.periods, less)}),
        "few even rings": ("range", {"cutoffs": (even // 3, odd)}),
        "few odd rings": ("range", {"cutoffs": (even, odd // 3)}),
        "high thresholds": ("range", {"thresholds": (1e-2, 1e-2)}),
        "no shell": ("range", dict.fromkeys(("cutoffs", "shells"), scaled(plan.cutoffs, 0.5))),
        "rough tables": (
            "series range",
            {"tables": tabulate_products(CONTESTS[kind].families, 1e-3)},
        ),
    }
    names, change = changes[fault]
    result = run(kind, **change)
    bound = sum(result.errors[name] for name in names.split())
    return abs(result.centre - truth(kind)), bound, sum(result.errors.values()) - bound


FAULTS = [
    "short gap",
    "small box",
    "few even rings",
    "few odd rings",
    "high thresholds",
    "no shell",
    "rough tables",
]


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("kind", slow_among(CONTESTS, lambda kind: kind == "integrated"))
def test_one_coarse_parameter_gives_a_wide_interval_that_holds_the_truth(kind, fault):
    actual, bound, others = coarse(kind, fault)
    assert 100 * others < bound < 1 and actual < bound


@pytest.mark.parametrize("fault", FAULTS)
def test_the_coarse_errors_are_real(fault):
    """Without the bound for this error the interval would miss, so the test above can fail."""
    actual, _, others = coarse("general", fault)
    assert actual > others


def test_too_few_nodes_give_a_real_error_and_no_claim():
    contest, plan = CONTESTS["mirror"], planned("mirror")
    plan = replace(plan, nodes=[4] * len(plan.nodes))
    spectra = [spectrum(half, contest, plan) for half in halves("mirror", plan)]
    centre, _ = contraction.integral(contest, plan, pieces(contest, plan), *spectra)
    assert abs(float(centre) - truth("mirror")) > 1e-6
    assert run("mirror", nodes=plan.nodes).ends == (0, 1)


def test_the_rounding_bound_holds_for_single_precision(monkeypatch):
    """Doubles err too little to see. So contract in singles, and tell the bound their unit."""
    exact = truth("general")

    def in_singles(matrix, tensor, axis):
        found = np.tensordot(matrix.astype(np.complex64), tensor.astype(np.complex64), (1, axis))
        return np.ascontiguousarray(np.moveaxis(found, 0, axis), complex)

    monkeypatch.setattr(contraction, "_along_axis", in_singles)
    monkeypatch.setattr(
        bounds, "relative_error_bound", lambda n: doubles.relative_error_bound(n) * 2**29 * 1.01
    )
    result = run("general")
    others = sum(result.errors.values()) - result.errors["rounding"]
    assert others < abs(result.centre - exact) < result.errors["rounding"] < 0.01


@settings(max_examples=20)
@given(
    kind=st.sampled_from(list(CONTESTS)),
    box=st.integers(6, 17),
    period=st.integers(10, 18),
    cutoff=st.floats(0.2, 0.8),
    shell=st.floats(0.3, 0.9),
    threshold=st.floats(0, 1e-2),
)
def test_no_plan_gives_a_wrong_interval(kind, box, period, cutoff, shell, threshold):
    plan = planned(kind)
    lower, upper = run(
        kind,
        **smaller_box(plan, box / 16),
        periods=scaled(plan.periods, period / 16),
        cutoffs=scaled(plan.cutoffs, cutoff),
        shells=scaled(plan.shells, shell),
        thresholds=(threshold, threshold),
    ).ends
    assert lower <= truth(kind) <= upper


@pytest.mark.parametrize("parity", [0, 1])
@pytest.mark.parametrize("kind", ["general", "integrated"])
def test_the_far_rings_are_bounded(kind, parity):
    half, ring = halves(kind, planned(kind))[parity], planned(kind).cutoffs[parity] // 2
    beyond = 0
    for block in half.blocks(range(-3 * ring, 3 * ring + 1), 3 * ring):
        head, tail = np.nonzero(block.sizes)
        points = np.hstack([block.heads[head], block.tails[tail]])
        rings = np.maximum(np.abs(points).max(axis=1), (1 - parity) * np.abs(points.sum(axis=1)))
        values, _ = half.evaluate(block, np.flatnonzero(block.sizes), 3 * ring)
        beyond += (values[rings > ring] ** 2).sum()
    assert 0 < beyond < far_rings_bound(half, ring) < 1


@pytest.mark.parametrize("error", [1e-3, slow(1e-13)])
def test_a_table_against_balls(error):
    family = WaveFamily(character("7.3"))
    table = tabulate_products((family,), error).tables[family]
    (factor,) = expand_accurately([family], 200)[0].values()
    z = np.random.default_rng(0).uniform(0, 24, 400)
    with precision(600):
        polynomial = factor.bessel_polynomial(200)
        true = np.array([float(polynomial(arb(x) ** 2)) for x in z])
    assert np.abs(table(z) - true).max() < table.error < 2 * error
    assert np.abs(np.diff(true) / np.diff(z)).max() < table.slope


@pytest.mark.parametrize("question", slow_among(EXTREMES, lambda question: question[-1] in (1, 2)))
def test_reference_values(question):
    q, counting, leader, trailer = question
    digits = 8 if q < 11 else 4
    result = extremes(q, leader, trailer, counting=counting, digits=digits)
    assert EXTREMES[question] in result and result.width <= Fraction(1, 10**digits)


def total(results):
    return [sum(Fraction(getattr(r, end)) for r in results) for end in ("lower", "upper")]


@pytest.mark.parametrize(
    ("q", "counting"),
    [(4, "pi"), (5, "theta"), slow(8, "psi"), slow(12, "pi"), slow(9, "pi"), slow(14, "psi")],
)
def test_the_table_sums_to_one_and_the_sampler_agrees(q, counting):
    table = extremes(q, counting=counting, digits=6)
    assert list(table) == list(permutations(units(q), 2))
    low, high = total(table.values())
    assert low <= 1 <= high < low + 1e-4
    sample = leaders(q, counting=counting.replace("theta", "pi"), samples=400_000, workers=1)
    for (a, b), result in table.items():
        given_a = sample.trailer_given_leader.get(a)
        share = sample.leader[a].value * given_a[b].value if given_a else 0
        assert abs(share - float(result)) < 4.5 * math.sqrt(float(result) / 400_000) + 1e-5


def test_two_classes_are_a_race():
    assert extremes(4, 3, 1, counting="pi", digits=9).value == race(4, 3, 1, digits=9).value
    assert extremes(3, 1, 2).exact == Fraction(1, 2)


@pytest.mark.parametrize(("q", "pair"), [(7, (5, 1)), slow(9, (7, 5))])
def test_a_pair_equals_its_representative(q, pair):
    contest = Contest(q, *pair, biased=True)
    tables = certifying.products_for(contest, 1e-5)
    assert representative(contest) != contest
    found = [
        enclose(each, choose_plan(each, tables, 1e-5), tables).centre
        for each in (contest, representative(contest))
    ]
    assert abs(found[0] - found[1]) < 2e-5


def test_equal_densities_are_computed_once():
    for biased, orbits in ((False, 5), (True, 8)):
        pairs = permutations(units(11), 2)
        assert len({representative(Contest(11, *pair, biased)) for pair in pairs}) == orbits


@pytest.mark.parametrize(
    "path", sorted(paths.DATA.glob("extremes/*-table-*.csv")), ids=lambda p: p.stem
)
def test_a_stored_table(path):
    rows = read_table(path)
    classes = {row["leader"] for row in rows}

    def holds(value, chosen):
        low, high = (sum(Fraction(row[end]) for row in chosen) for end in ("lower", "upper"))
        return low <= value <= high <= low + Fraction(len(chosen), 10**4)

    assert holds(1, rows)
    if path.stem.endswith("psi"):
        for a in classes:
            assert holds(Fraction(1, len(classes)), [row for row in rows if row["leader"] == a])


@pytest.mark.parametrize("question", [key for key in EXTREMES if key[0] == 11])
def test_the_stored_digits_mod_11(question):
    _, counting, leader, trailer = question
    kind, digits = ("mirror", 9) if leader + trailer == 11 else ("table", 5)
    rows = read_table(paths.DATA / f"extremes/mod11-{kind}-{counting}.csv")
    (row,) = (r for r in rows if (r["leader"], r["trailer"]) == (str(leader), str(trailer)))
    assert abs(Fraction(row["value"]) - Fraction(EXTREMES[question])) < max(10**-digits, 1e-8)
    assert Fraction(row["upper"]) - Fraction(row["lower"]) <= Fraction(1, 10**digits)


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((17,), {}, "primerace leaders 17"),
        ((11,), {"trailer": 1}, "name the leader"),
        ((11, 1, 12), {}, "distinct"),
        ((11, 1, 10), {"mirror": True}, "neither"),
        ((11,), {"digits": 10}, "between 1 and 9"),
        ((11,), {"counting": "li"}, "counting"),
    ],
)
def test_bad_requests(arguments, options, cause):
    with pytest.raises(InputError, match=cause):
        extremes(*arguments, **options)


@pytest.mark.slow
def test_the_most_digits_for_four_classes_are_reached():
    result = extremes(5, 2, 4, counting="pi", digits=11)
    assert result.width <= Fraction(1, 10**11)
    assert result.value in extremes(5, 2, 4, counting="pi", digits=5)


def test_finished_pairs_survive_a_stop(cache, monkeypatch):
    enclosed, stop_after = [], 1

    def counted(contest, *rest):
        if len(enclosed) == stop_after:
            raise KeyboardInterrupt
        enclosed.append(contest)
        return enclose(contest, *rest)

    monkeypatch.setattr(certifying, "enclose", counted)
    with pytest.raises(KeyboardInterrupt):
        extremes(5, counting="pi", digits=3)
    stop_after = None
    resumed = extremes(5, counting="pi", digits=3)
    assert len(enclosed) == len(set(enclosed)) == 3
    monkeypatch.setenv("PRIMERACE_CACHE", str(cache / "another"))
    fresh = extremes(5, counting="pi", digits=3)
    assert [r.as_json() for r in resumed.values()] == [r.as_json() for r in fresh.values()]


def test_a_kept_pair_serves_its_own_question_only(cache):
    fair = extremes(5, 1, 4, digits=3)
    (first,) = cache.rglob("*.txt")
    extremes(5, 1, 4, counting="pi", digits=3)
    (second,) = set(cache.rglob("*.txt")) - {first}
    first.write_bytes(second.read_bytes())
    with pytest.warns(UserWarning, match="holds another question"):
        assert extremes(5, 1, 4, digits=3) == fair


def test_a_senseless_plan_is_refused_or_gets_the_whole_interval():
    nodes = planned("mirror").nodes
    assert run("mirror", periods=(2**-10, 2**-10), nodes=nodes).ends == (0, 1)
    with pytest.raises(CheckFailed, match="cutoffs and shells from 0"):
        run("mirror", cutoffs=(-1, 3), nodes=nodes)
