"""From a question to its engine and back (docs/proofs/testing.md).

These go on from test_formulas.py, and keep to its rules. test_exact_answers.py checks which event
an engine is given. Here the answer must keep its name, its digits and its place in a list.
"""

from fractions import Fraction
from importlib import import_module
from itertools import chain, product, repeat
from types import SimpleNamespace

import pytest
from flint import arb

import transcriptions as page
from primerace import (
    densities,
    density,
    distribution,
    extremes,
    nonresidue_race,
    orderings,
    race,
    skewes,
)
from primerace.certified import combinations, leader_and_trailer, questions
from primerace.certified.extremes.certifying import allowed_error
from primerace.certified.extremes.contest import Contest
from primerace.certified.forms import Combination, PrimesMinusLi
from primerace.certified.lagged import certifying as lagged
from primerace.certified.lagged.lag import read_lag
from primerace.certified.orthant import certifying as orthant
from primerace.certified.result import Enclosure
from primerace.runtime.errors import CheckFailed, InputError
from primerace.sums import covariance
from primerace.weightings import INTEGRATED, RAW
from test_formulas import answering, assert_above, assert_holds, exact

signs_module = import_module("primerace.certified.densities")


@pytest.fixture
def engines(monkeypatch):
    """Every density is `centre`, and its parameters are what the engine was given."""
    state = SimpleNamespace(centre=Fraction(1, 3))

    def enclosure(*given):
        return Enclosure(state.centre, {}, SimpleNamespace(summary=lambda: given))

    for module in (questions, leader_and_trailer):
        monkeypatch.setattr(
            module, "certify", lambda asked, aim: [enclosure(a, aim) for a in asked]
        )
    monkeypatch.setattr(signs_module, "certify_lagged", enclosure)
    return state


@pytest.mark.parametrize(
    ("ask", "name"),
    [
        (lambda: race(7, 3, (1, 2), -1, digits=3), "δ(π; 7; 3 > 1+2 > 6)"),
        (lambda: race(5, 2, 1, margin=" 1/2", counting="theta", digits=3), "δ(θ; 5; 2 > 1 by 1/2)"),
        (lambda: race(5, 2, 3, counting="psi", integrated=True, digits=3), "δ(∫ψ; 5; 2 > 3)"),
        (lambda: nonresidue_race(5, margin=2, digits=3), "δ(π; 5; nonresidues > residues by 2)"),
        (lambda: skewes(margin=-2, digits=3), "δ(π(x) > li(x) by -2)"),
        (lambda: skewes(integrated=True, digits=3), "δ(∫π > ∫li)"),
        (lambda: density(5, -1, 2, signs="+-", digits=3), "δ+-(5; 4, 2)"),
        (lambda: density(5, 2, integrated=True, digits=3), "δ++(5; 2, 1; integrated)"),
        (lambda: density(5, 7, -1, lag="log2", digits=3), "δ++(5; 2, 4; lag log2)"),
        (lambda: extremes(5, 2, -1, digits=3), "δ(ψ; 5; 2 leads, 4 trails)"),
        (lambda: extremes(5, 7, counting="pi", digits=3), "δ(π; 5; 2 leads)"),
        (lambda: extremes(4, -1, counting="theta", digits=3), "δ(θ; 4; 3 leads)"),
        (lambda: extremes(5, 2, integrated=True, digits=3), "δ(∫ψ; 5; 2 leads)"),
        (lambda: race(5, "1+2", digits=3), "δ(π; 5; 1/2·E(1) + 1/2·E(2) > 0)"),
        (lambda: distribution(5, "2:-1,1:3").cdf(" 2", 3), "δ(π; 5; −E(2) + 3·E(1) ≤ 2)"),
        (lambda: extremes(4, 3, 1, counting="pi", digits=3), "δ(π; 4; 3 leads, 1 trails)"),
    ],
)
def test_an_answer_names_its_question(engines, ask, name):
    assert (ask().name, ask().digits) == (name, 3)


def test_the_engines_are_asked_for_the_digits(engines):
    assert race(5, 2, 1, digits=7).parameters[1] == 7
    assert extremes(5, 2, 1, digits=7).parameters[1] == allowed_error(7)
    assert density(5, 2, lag=1, digits=7).parameters[-1] == 7
    assert (density(5, 2).digits, density(5, 2, lag=1).digits) == (12, 6)


def test_a_combination_is_put_to_the_engine_with_whole_weights(monkeypatch):
    def certify(form, means, digits):
        asked.append((form, set(means), digits))
        return [Enclosure(Fraction(1, 2) + mean / 100, {}, None) for mean in means]

    asked = []
    monkeypatch.setattr(combinations, "certify_shifts", certify)
    law = distribution(7, "1:1,2:1,3:1,4:1,5:7/3,6:-1")  # Σ E + (2/3)·(2·E(5) − 3·E(6))
    assert law.mean == Fraction(-2, 3)
    assert [p.value * 100 for p in law.sf([2, 0, 2], 5)] == [46, 49, 46]
    assert law.cdf(2, 7).value * 100 == 54
    form = Combination(7, ((5, 2), (6, -3)))
    assert asked == [(form, {-4, -1}, 5), (form, {4}, 7)]
    assert race(7, 3, margin=-2, digits=5).value * 100 == 53  # the mean of E(3) is 1


def test_the_variance_of_a_combination_is_that_of_the_covariances():
    weights = {1: 3, 2: -1, 5: 2}
    terms = (
        weights[a] * weights[b] * covariance(7, a * pow(b, -1, 7))
        for a, b in product(weights, repeat=2)
    )
    assert distribution(7, weights).variance == pytest.approx(sum(terms), rel=1e-12)


@pytest.mark.parametrize("sign", [1, -1])
def test_f8_takes_the_greatest_variance_and_the_side_of_the_point(monkeypatch, sign):
    answering(monkeypatch, combinations, "certify_shifts", [])
    monkeypatch.setattr(combinations.Law, "centred_variance", arb(2**-9, 2**-13))
    found = distribution(5, 2, "psi").cdf(sign * 0.5, 5)
    assert page.f8(0.5, 2**-9 + 2**-13) <= exact(found.budget["tail"]) < 1e-20
    assert int(sign > 0) in found


@pytest.mark.parametrize("integrated", [False, True])
@pytest.mark.parametrize("reach", [0.01, 0.3, 0.6, 9])
def test_just_the_mean_and_the_points_out_of_reach_are_exact(monkeypatch, reach, integrated):
    def certify(_, means, digits):
        return [Enclosure(Fraction(1, 3), {}, None) for _ in means]

    monkeypatch.setattr(combinations, "certify_shifts", certify)
    monkeypatch.setattr(combinations, "eventual_sign", lambda form: int(form.mean > reach))
    points = [-2, -0.5, -0.125, 0, 0.25, 0.75]
    law = distribution(5, 2, "psi", integrated=integrated)
    for t, found in zip(points, law.cdf(points, 5), strict=True):
        is_beyond = integrated and abs(t) > reach
        assert found.exact == (int(t > 0) if is_beyond else None if t else Fraction(1, 2))
        assert found.for_all_large_x == is_beyond


def test_a_combination_that_is_constant_is_refused():
    with pytest.raises(InputError, match="the constant 0"):
        distribution(4, "1:2,3:2")


@pytest.mark.parametrize("sign", [1, -1])
def test_f8_reaches_the_interval_far_out_in_a_tail(monkeypatch, sign):
    answering(monkeypatch, combinations, "certify_shifts", [])
    law = distribution(5, "2:3", "psi")
    variance = exact(law.variance)
    far = page.mp.sqrt(2 * variance * page.mp.log(10**8))
    for t in (1.001 * float(far), 1.9 * float(far), 1e300):
        found = law.cdf(sign * t, 5)
        assert_above(found.budget["tail"], page.f8(min(t, 2 * far), variance) * (1 - 1e-12), 1e-9)
        assert (sign > 0) + 0 in found and 0 < found.width < 1e-6 and found.exact is None


@pytest.mark.parametrize(
    ("weights", "options", "mean", "whole"),
    [
        ("1:3,2:-6", {"integrated": True}, -10, ((1, 1), (2, -2))),
        ("1:3,2:-6", {"counting": "psi"}, 0, ((1, 1), (2, -2))),
        ("1:1/2,2:1/2,4:1/2,7:1/2,8:1/2", {}, Fraction(-3, 2), ((11, -1), (13, -1), (14, -1))),
    ],
)
def test_the_mean_and_the_form_of_a_combination(weights, options, mean, whole):
    """Mod 15 the squares 1 and 4 have the bias −3, and the other classes 1."""
    law = distribution(15, weights, **options)
    assert (law.mean, law._law.centred.weights) == (mean, whole)


def test_many_means_are_planned_for_the_widest_until_all_are_narrow(monkeypatch):
    def enclose(widest, means, *_):
        assert widest.mean == 3
        return [Enclosure(0, {"range": error}, None) for error in (0, next(errors))]

    form, means, limit = (
        Combination(5, ((1, 1),)),
        [Fraction(-3), Fraction(2)],
        Fraction(1, 4 * 10**20),
    )
    plans = answering(monkeypatch, orthant, "plan_alone", (None, None))
    monkeypatch.setattr(orthant, "enclose_shifts", enclose)
    errors = iter([limit, limit / 2])
    assert orthant.certify_shifts(form, means, 20)[1].errors == {"range": limit / 2}
    assert 20 < plans[0][1] < plans[1][1]
    errors = repeat(limit)
    with pytest.raises(CheckFailed):
        orthant.certify_shifts(form, means, 20)


def test_a_leader_alone_is_exact_only_by_the_rules_of_the_page(engines):
    def leads(q, a, counting="pi", integrated=True):
        return extremes(q, a, counting=counting, integrated=integrated)

    assert [leads(5, a).exact for a in (1, 2, 3, 4)] == [0, Fraction(1, 2), Fraction(1, 2), 0]
    assert (leads(7, 3, "psi").exact, leads(7, 3, "psi").digits) == (Fraction(1, 6), 4)
    assert extremes(7, 3, digits=9).digits == 9
    assert leads(8, 1).exact == 0 and leads(8, 3).exact is None  # a quarter are squares
    assert leads(5, 3, integrated=False).parameters == (Contest(5, 2, None, True), allowed_error(4))
    assert leads(4, 3, integrated=False).parameters == race(4, 3, 1, digits=4).parameters


def test_each_answer_is_under_its_own_key(engines):
    for lag, classes in ((None, [2, 3, 4]), (0, [1, 2, 3, 4]), (1, [1, 2, 3, 4])):
        assert densities(5, lag=lag) == {a: density(5, a, lag=lag) for a in classes}
    assert extremes(5, mirror=True) == {(a, 5 - a): extremes(5, a, -a) for a in range(1, 5)}
    assert orderings(7, 1, "2+3", 4)[(2, 3), 4, 1] == race(7, (2, 3), 4, 1)


@pytest.mark.parametrize(
    ("centre", "integrated", "leading_zeros"),
    [
        ("0.3", False, 0),
        ("0.03", False, 1),
        ("3e-15", False, 14),
        ("3e-41", False, 40),
        ("3e-42", False, 40),
        ("0", False, 40),
        ("1", False, 0),
        ("3e-12", True, 10),
    ],
)
def test_the_digits_of_skewes_are_significant(engines, centre, integrated, leading_zeros):
    engines.centre = Fraction(centre)
    assert skewes(digits=3, margin="-0.66", integrated=integrated).digits == 3 + leading_zeros


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: race(7, 1, 2, 3, margin=1), "two places"),
        (lambda: race(7, None), "one to five"),
        (lambda: race(7, None, 1), "none left out"),
        (lambda: orderings(7, 1, None, None), "no orders"),
        (lambda: race(7, 1, None, 3), "none left out"),
        (lambda: race(7, 1, 2, margin=-101), "at most 100"),
        (lambda: extremes(5, 2, mirror=True), "or neither"),
        (lambda: extremes(5, None, 2), "or neither"),
        (lambda: extremes(5, 2, 3, mirror=True), "or neither"),
        (lambda: density(5, 2, lag=1, integrated=True), "only for the raw"),
    ],
)
def test_a_question_that_would_be_misread_is_refused(engines, ask, cause):
    with pytest.raises(InputError, match=cause):
        ask()


def test_a_leader_is_compared_with_every_class_and_so_is_a_trailer(monkeypatch):
    contest = Contest(7, 3, 2, biased=True, weighting=INTEGRATED)
    calls = answering(monkeypatch, leader_and_trailer, "eventual_sign", 1)
    assert not leader_and_trailer._is_ruled_out(contest)
    pairs = [(a, b) for a, b in product(range(1, 7), repeat=2) if a == 3 or b == 2]
    assert {form for (form,) in calls} == {contest.form((a, 1), (b, -1)) for a, b in pairs}


def test_the_cube_roots_of_1_need_not_be_small(engines):
    assert race(9, 2, 5, 8).exact == Fraction(1, 6)


# A lag


@pytest.mark.parametrize(
    ("text", "H"),
    [
        ("0.1", "0.1"),
        (-0.1, "-0.1"),
        ("−3/2", "-1.5"),
        (1, 1),
        (0, 0),
        ("log 1", 0),
        (15, 15),
        ("-log2", -page.log(2)),
        ("-ln(3/2)", -page.log(1.5)),
        ("log0.25", -page.log(4)),
        ("-log(1/4)", page.log(4)),
        ("log 3e6", page.log(3e6)),
    ],
)
def test_a_lag_is_read_exactly(text, H):
    lag, H = read_lag(text), page.mpf(H)
    assert_holds(lag.size(), abs(H), 1e-14)
    assert (bool(lag), lag.is_negative, abs(lag)) == (H != 0, H < 0, pytest.approx(float(abs(H))))


@pytest.mark.parametrize("text", [True, None, "log0", "log(-2)", "-15.1", "log 4e6"])
def test_what_is_no_lag_is_refused(text):
    with pytest.raises(InputError, match="the lag"):
        read_lag(text)


@pytest.mark.parametrize("signs", ["++", "+-", "-+", "--"])
@pytest.mark.parametrize(("lag", "ratio"), [("0.5", 5), ("-0.5", 3)])
def test_the_ratio_is_of_the_later_class_to_the_earlier(engines, signs, lag, ratio):
    asked = density(7, 3, 2, signs=signs, lag=lag).parameters
    assert asked == (7, ratio, read_lag(lag), signs[0] == signs[1], 6)


def test_the_tail_at_a_lag_is_that_of_one_error_term(monkeypatch):
    calls = answering(monkeypatch, lagged, "Tail", None)
    monkeypatch.setattr(lagged, "expand_accurately", lambda families, _: (families, None))
    lagged.error_term_tail.__wrapped__(5)
    ((form, families),) = calls
    assert (form, families) == (Combination(5, ((1, 1),)), form.support)


# Only a narrow interval is given


def enclosures(*shares):
    """Their errors add up to these shares of the most that three digits allow."""
    halves = [Fraction(share) / 8000 for share in shares]
    return [Enclosure(Fraction(1, 3), {"one": half, "other": half}, None) for half in halves]


def test_only_a_narrow_interval_is_given_at_a_lag(monkeypatch):
    tail, lag, calls = SimpleNamespace(window=lambda _: 8.0), read_lag(1), []
    answering(monkeypatch, lagged, "error_term_tail", tail)
    answering(monkeypatch, lagged, "lagged_covariance", 0)
    answering(monkeypatch, lagged, "choose_height", 0)
    plans = chain([None], repeat("plan"))  # there is none at the first height
    monkeypatch.setattr(lagged, "choose_plan", lambda *_: next(plans))
    monkeypatch.setattr(lagged, "lagged_zeros", lambda *given: given[:3])
    wide, narrow = enclosures(1, "0.999")
    left = [narrow, wide]
    monkeypatch.setattr(lagged, "enclose", lambda *given: calls.append(given) or left.pop())
    assert lagged.certify(5, 2, lag, False, 3) is narrow
    assert calls == [((5, 2, lag), tail, "plan", False)] * 2
    answering(monkeypatch, lagged, "enclose", wide)
    with pytest.raises(CheckFailed, match="narrow"):
        lagged.certify(5, 2, lag, False, 3)


def test_each_event_gets_its_own_narrow_interval(monkeypatch):
    events = [
        (Combination(q, ((1, 1),), 1, weighting),)
        for q, weighting in [(5, RAW), (7, RAW), (5, INTEGRATED)]
    ]
    events.append((PrimesMinusLi(),))
    wide, *narrow = enclosures(1, "0.999", "0.9", "0.8", "0.7")
    left = {event: [each, wide] for event, each in zip(events, narrow, strict=True)}
    left[events[0]].pop()

    def choose_plans(group, _):
        return [None] * len(group), group[0][0].support

    def enclose(event, plan, products, known):
        assert products == event[0].support
        return left[event].pop()

    monkeypatch.setattr(orthant, "choose_plans", choose_plans)
    monkeypatch.setattr(orthant, "enclose", enclose)
    answering(monkeypatch, orthant, "announce_sums", None)
    assert orthant.certify([*events, events[1]], 3) == [*narrow, narrow[1]]
    answering(monkeypatch, orthant, "enclose", wide)
    with pytest.raises(CheckFailed, match="narrow"):
        orthant.certify(events, 3)
    with pytest.raises(InputError, match="same modulus"):
        orthant.certify([events[0] + events[1]], 3)
