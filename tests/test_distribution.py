"""The law of a combination, a leader alone, and the clock by sampling, against other routes."""

import json
import time
from decimal import Decimal
from fractions import Fraction
from itertools import count

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.integrate import quad, simpson
from scipy.special import j0

import primerace
from marks import slow
from primerace import InputError, distribution, extremes, leaders, race, sampled_clock, zeros
from primerace.certified import leader_and_trailer
from primerace.certified.orthant import shifts
from primerace.characters import pairs, units
from primerace.paths import DATA
from primerace.sampling import Sampler, mean_errors
from primerace.storage import read_table
from primerace.sums import covariance


def is_near(density, value, error):
    """Whether an interval is as narrow as was asked, and within the error of a value."""
    is_narrow = density.width <= Fraction(1, 10**density.digits)
    return is_narrow and float(density.lower) - error <= value <= float(density.upper) + error


@pytest.mark.parametrize(
    ("q", "weights", "value"),
    [(11, "2:5,6:1,1:-6", 0.74742384), (11, 1, 0.31638436), (8, {3: 2, 5: -1, 1: -1}, 0.9678863)],
)
@pytest.mark.parametrize("digits", [9, 20])
def test_reference_values(q, weights, value, digits):
    law = distribution(q, weights)
    assert is_near(law.sf(0, digits), value, 1e-8) and is_near(law.cdf(0, digits), 1 - value, 1e-8)


def test_many_points_agree_with_the_race_of_two():
    margins = [-3, "1/3", Decimal("2.5"), 6.25]
    for margin, found in zip(margins, distribution(5, "2:1,1:-1").sf(margins, 18), strict=True):
        assert race(5, 2, 1, margin=margin, digits=24).value in found and found.width < 1e-18


def test_the_integrated_race_against_quadrature_over_listed_zeros():
    weights, listed = {3: 1 / 3, 1: -2}, zeros(7, 300)
    amplitudes = np.concatenate(
        [
            abs(sum(w * chi(a) for a, w in weights.items())) * 2 / abs(rho * (rho + 1))
            for chi in pairs(7)
            for rho in [0.5 + 1j * listed.of_pair(chi)]
        ]
    )
    law, mean = distribution(7, "3:1/3,1:-2", integrated=True), 2 / 3 * (1 / 3 + 2)
    assert law.mean == Fraction(14, 9)
    assert law.variance == pytest.approx(np.sum(amplitudes**2) / 2, abs=1e-5)

    def integral(kernel, s):
        return (
            quad(lambda t: kernel(s, t) * j0(amplitudes * t).prod(), 0, 150, limit=500)[0] / np.pi
        )

    points = [0, 0.7, 2]
    for t, below, pdf in zip(points, law.cdf(points, 8), law.pdf(points), strict=True):
        assert is_near(below, 0.5 + integral(lambda s, t: np.sin(s * t) / t, t - mean), 2e-6)
        assert pdf == pytest.approx(integral(lambda s, t: np.cos(s * t), t - mean), abs=1e-5)


@pytest.mark.parametrize("counting", ["theta", "psi"])
def test_against_the_sampler(counting):
    weights = np.array([2, 0, -1 / 3, 0, 0, 1, 0, 0])
    draws = Sampler(15, 64).draw(np.random.default_rng(1), 200_000) + mean_errors(15, counting)
    law, points = distribution(15, "1:2,4:-1/3,11:1", counting), [-7, -1, 3]
    for t, found in zip(points, law.cdf(points, 5), strict=True):
        assert is_near(found, np.mean(draws @ weights <= t), 0.005)
    assert law.variance == pytest.approx(np.var(draws @ weights), rel=0.02)


def test_one_class_is_normalised_as_the_real_primes_are():
    """The prime 3 is counted in π(x), and in no class. The mean is still 1 mod 3, and not 2."""
    points = np.geomspace(1e3, 1e6, 60).astype(int).tolist()
    counts = [primerace.count(3, x).pi for x in points]
    errors = [(c[2] - c[1] - 1) * np.log(x) / x**0.5 for c, x in zip(counts, points, strict=True)]
    law = distribution(3, 2)
    assert law.mean == 1 and law.variance == pytest.approx(covariance(3), rel=1e-12)
    assert 1 < np.mean(errors) < 1.4 and 0.7 < np.var(errors) / law.variance < 1.3
    assert race(3, 2, margin=1.25).value == race(3, 2, 1, margin=2.5).value


@pytest.mark.parametrize(("q", "integrated"), [(11, False), (3, False), slow(4, True)])
def test_the_pdf_integrates_to_the_cdf_and_the_variance(q, integrated):
    law = distribution(q, {1: Fraction(-7, 2)}, integrated=integrated)
    t = float(law.mean) + law.variance**0.5 * np.linspace(-9, 9, 3601)
    pdf = law.pdf(t)
    assert pdf.min() == 0 and simpson(pdf, x=t) == pytest.approx(1, abs=1e-7)
    assert simpson((t - t[1800]) ** 2 * pdf, x=t) == pytest.approx(law.variance, rel=1e-6)
    assert is_near(law.cdf(t[2000], 8), simpson(pdf[:2001], x=t[:2001]), 1e-7)
    assert law.pdf([[1e308], [-1e308]]).tolist() == [[0], [0]] and law.pdf("1/2") == law.pdf(0.5)


def test_a_hundred_points_share_one_lattice(monkeypatch):
    calls, whole = count(), shifts.lattice_values
    monkeypatch.setattr(shifts, "lattice_values", lambda *a: (next(calls), whole(*a))[1])
    found = distribution(11, 1).cdf(np.linspace(-9, 7, 100), 8)
    assert next(calls) == 1 and found == sorted(found) and max(p.width for p in found) < 1e-8
    assert 1 in found[0] + found[-1]  # the points are symmetric about the mean


def test_repeated_classes_and_a_constant_added_to_the_weights():
    plain = distribution(5, {2: 1})
    for weights in ("2:1/3, 7:2/3, 1:0", {2: 3, -3: -2}, "1:1e12,2:1000000000001,3:1e12,4:1e12"):
        same = distribution(5, weights)
        assert (same.mean, same.variance) == (plain.mean, plain.variance)
        assert same.cdf(0).value == plain.cdf(0).value
    assert distribution(5, {2: 1e-30}).cdf(2e-30).value == plain.cdf(2).value


def test_the_mean_and_the_points_beyond_the_bound_are_exact():
    law = distribution(5, 2, integrated=True)
    found = law.cdf(["-1e9999", -1, 0.5, "2/3", 1, 2], 6)
    assert [p.exact for p in found] == [0, 0, None, Fraction(1, 2), None, 1]
    assert [p.for_all_large_x for p in found] == [True, True, False, False, False, True]
    assert law.sf(-1).exact == 1 and law.pdf(2) == 0 and law.cdf([]) == []


def test_a_point_far_out_in_a_tail_is_not_exact():
    low, middle, high = distribution(11, 1).cdf(["-1e9999", -13, 10**5000], 14)
    assert low.lower == 0 < low.upper < 1e-14 and 1 - 1e-14 < high.lower < high.upper == 1
    assert 0 < middle.lower < middle.upper < 1e-10 and low.exact is high.exact is None


def test_a_far_point_of_a_large_modulus_needs_no_zeros(monkeypatch):
    monkeypatch.setattr("primerace.certified.bounded.amplitude_sum_bound", None)
    found = distribution(201, 2, integrated=True).sf(10**9)
    assert found.lower == 0 < found.upper < 1e-12


def test_the_plot_has_the_law_and_its_normal_approximation():
    law = distribution(11, 2, integrated=True)
    axes = law.plot()
    (t, pdf), (_, normal) = (line.get_data() for line in axes.lines[:2])
    plt.close(axes.figure)
    assert np.array_equal(pdf, law.pdf(t)) and abs(pdf - normal).max() > 0.1
    assert simpson((t - 2 / 3) ** 2 * normal, x=t) == pytest.approx(law.variance, rel=2e-3)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: distribution(5, "2:1,7:-1"), "weights are 0"),
        (lambda: distribution(5, {}), "weights are 0"),
        (lambda: distribution(4, "1:1/3,3:1/3"), "equal for all the classes"),
        (lambda: race(4, (1, 3)), "equal for all the classes"),
        (lambda: distribution(5, {2: 1 / 3, 1: 1}), "Fraction"),
        (lambda: distribution(5, {2: "1e9999"}), "weight of 2"),
        (lambda: distribution(5, {2: float("nan")}), "weight of 2"),
        (lambda: distribution(5, [2, 3]), "a mapping"),
        (lambda: distribution(5, "2:1,3"), "CLASS:WEIGHT"),
        (lambda: distribution(5, ""), "CLASS:WEIGHT"),
        (lambda: distribution(5, 10), "not a unit"),
        (lambda: distribution(1001, 2, integrated=True), "modulus"),
        (lambda: distribution(10_007, dict.fromkeys(range(1, 2000), 1)), "weights × φ"),
        (lambda: distribution(5, 2).cdf(count()), "10,000 points"),
        (lambda: distribution(5, 2).cdf(np.ones((2, 2))), "one dimension"),
        (lambda: distribution(5, 2).cdf([0, float("inf")]), "a point"),
        (lambda: distribution(5, 2).cdf(0, 201), "digits"),
        (lambda: distribution(5, 2, integrated=True).cdf(0, 31), "digits"),
        (lambda: distribution(5, 2).pdf([0, float("nan")]), "finite"),
        (lambda: distribution(5, 2).pdf("1e999"), "finite"),
        (lambda: distribution(5, 2).pdf(None), "a point"),
        (lambda: extremes(17, 1, counting="pi"), "leaders 17 --counting pi`"),
        (lambda: extremes(13, 1, counting="pi", integrated=True), "at most 10"),
        (lambda: extremes(11, 1, counting="pi", digits=8), "between 1 and 7"),
        (lambda: extremes(11, trailer=1), "name the leader"),
        (lambda: sampled_clock(4), "no clock"),
        (lambda: sampled_clock(1001), "modulus"),
        (lambda: sampled_clock(13, zeros_kept=0), "zeros_kept"),
        (lambda: sampled_clock(13, samples=0), "samples"),
    ],
)
def test_a_refusal_is_quick_and_names_its_cause(ask, cause):
    start = time.process_time()
    with pytest.raises(InputError, match=cause):
        ask()
    assert time.process_time() - start < 2


# A leader alone


def test_a_leader_is_the_sum_over_its_trailers():
    total = sum(extremes(5, 2, b, counting="pi", digits=7) for b in (1, 3, 4))
    assert is_near(extremes(5, 2, counting="pi", digits=6), float(total), 2e-7)


@pytest.mark.parametrize(("q", "integrated"), [(7, False), slow(8, True), slow(15, False)])
def test_the_leaders_add_up_to_1_and_agree_with_the_sampler(q, integrated):
    race_ = {"counting": "pi", "integrated": integrated}
    found = {a: extremes(q, a, digits=4, **race_) for a in units(q)}
    assert 1 in sum(found.values())
    for a, estimate in leaders(q, samples=300_000, **race_).leader.items():
        assert is_near(found[a], estimate.value, 4.5 * estimate.standard_error)


def test_the_exact_answers_for_a_leader():
    def exact(q, a, **options):
        return extremes(q, a, **{"counting": "pi", "integrated": True} | options).exact

    assert [exact(5, a) for a in units(5)] == [0, Fraction(1, 2), Fraction(1, 2), 0]
    assert (exact(4, 3), exact(4, 1), exact(8, 1)) == (1, 0, 0)
    assert exact(101, 5, counting="psi") == Fraction(1, 100)
    assert extremes(4, 3, counting="pi", digits=15).value == race(4, 3, 1, digits=15).value


@pytest.mark.slow
def test_the_engine_finds_the_exact_half_too(monkeypatch):
    monkeypatch.setattr(leader_and_trailer, "_is_ruled_out", lambda _: False)
    assert is_near(extremes(5, 2, counting="pi", integrated=True), 0.5, 0)


def test_a_leader_resumes(cache, monkeypatch):
    first = extremes(5, 2, counting="pi")
    monkeypatch.setattr("primerace.certified.extremes.certifying.enclose", None)
    assert extremes(5, 3, counting="theta").lower == first.lower


@pytest.mark.slow
@pytest.mark.parametrize(("q", "a", "digits"), [(8, 3, 10), (9, 2, 9), (16, 3, 8)])
def test_a_leader_reaches_its_limit(q, a, digits):
    assert extremes(q, a, counting="pi", digits=digits).width <= Fraction(1, 10**digits)
    with pytest.raises(InputError, match="digits, for the leader"):
        extremes(q, a, counting="pi", digits=digits + 1)


# The clock by sampling


@pytest.mark.parametrize("kind", ["raw", "integrated"])
@pytest.mark.parametrize("counting", ["pi", "psi"])
def test_the_sampled_clock_against_the_theorems(kind, counting):
    (row,) = read_table(DATA / f"clock/mod11-{kind}-{counting}.csv")
    value, error = sampled_clock(11, counting=counting, integrated=kind != "raw", samples=4e5)
    assert abs(value - float(row["value"])) < 4 * error + 3e-4
    assert error == pytest.approx((value * (1 - value) / 4e5) ** 0.5, rel=1e-3)


@pytest.mark.slow
def test_the_sampled_clock_where_classes_are_named_together():
    assert max(map(len, primerace.clock_hand(15).order)) > 1
    value, error = sampled_clock(15)
    assert is_near(primerace.clock(15, digits=3), value, 4 * error)


def test_the_sampled_clock_depends_on_the_seed_and_not_on_the_workers():
    one, three, other = (
        sampled_clock(13, samples=300_001, seed=s, workers=w) for s, w in ((5, 1), (5, 3), (6, 1))
    )
    assert one == three != other


# The commands


def test_the_commands(cli, tmp_path):
    def run(line):
        for old in tmp_path.iterdir():
            old.unlink()
        status, output, _ = cli(*line.split(), "--json", "--table", tmp_path / "t.csv")
        assert status == 0 and cli(*line.split(), "--table", tmp_path / "t.tex")[0] == 0
        assert "U+" not in (tmp_path / "t.tex").read_text(encoding="utf-8")
        about = json.loads((tmp_path / "t.json").read_text(encoding="utf-8"))
        return json.loads(output), read_table(tmp_path / "t.csv"), about["parameters"]

    found, (row,), used = run("race 11 --weights -10:-2,2:5/3,6:1/3 --digits 8")
    assert found["value"] == row["value"] == "0.74742384"
    assert used["weights"] == {"1": "-2", "2": "5/3", "6": "1/3"}
    assert run("race 11 1 --margin -1")[0]["exact"] == "1/2"
    found, (row,), used = run("extremes 5 7 --counting pi")
    assert found["results"][0]["trailer"] is used["trailer"] is None and row["leader"] == "2"
    found, (row,), used = run("clock 13 --integrated --samples 1e4 --seed 3")
    expected = sampled_clock(13, integrated=True, samples=10_000, seed=3)
    assert (found["value"], found["standard_error"]) == expected and used["seed"] == 3
    assert f"{row['value']} ± {row['standard_error']}" == str(expected)
    found, rows, used = run("leaders 5 --samples 1e4 --counting pi")
    assert [float(row["trailer"]) for row in rows] == pytest.approx(
        [each["value"] for each in found["trailer"].values()], abs=1e-4
    )
    assert (used["samples"], used["counting"], rows[0]["trailer_over_leader"]) == (10**4, "pi", "")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("race 11 2 --weights 1:1", "or else --weights"),
        ("race 11 --nonresidues --weights 1:1", "or else --weights"),
        ("race 11 1 --margin big", "the margin"),
        ("race 11 --weights 1:1 --margin big", "the margin"),
        ("clock 13", "clock 13 --samples"),
        ("clock 11 --seed 1", "need --samples"),
        ("clock 11 --samples 10 --digits 3", "neither"),
        ("clock 11 --samples 10 --at 3", "neither"),
        ("leaders 11 --table x.json", ".csv"),
    ],
)
def test_options_that_do_not_go_together(cli, line, cause):
    status, output, errors = cli(*line.split())
    assert (status, output) == (2, "") and cause in errors
