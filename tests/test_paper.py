import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import j0, ndtr
from scipy.stats import norm

from marks import slow
from primerace import InputError, density, paths, zeros
from primerace.ledger import ledger, verdict
from primerace.paper import model, product, range_error
from primerace.paper.discretization import TailBound, discretization_error, suggest_epsilon
from primerace.paper.theorem import estimate
from primerace.storage import read_table
from primerace.sums import covariance, variance_sums
from reference import MOD_11


@pytest.mark.parametrize("a", MOD_11)
def test_the_papers_route_mod_11(zeros11, proven11, a):
    total, e3, b2, _ = MOD_11[a]
    result = estimate(zeros11, a)
    assert result.lattice_sum == pytest.approx(total, abs=1e-10)
    assert result.e3 == pytest.approx(e3, abs=1e-10)
    terms = range_error.range_terms(
        zeros11, a, 0.2, 100, range_error.PAPER_CHOICES[a], round_up=True
    )
    assert sum(terms) == pytest.approx(b2, rel=5e-4, abs=0)
    assert abs(result.density() - float(proven11[a])) < result.error < 3e-8


@pytest.mark.parametrize(("q", "a"), [(5, 2), slow(8, 5), (15, 2), slow(19, 7)])
def test_the_papers_route_holds_the_proven_value_elsewhere(q, a):
    listed = zeros(q, 3000)
    result = estimate(listed, a, suggest_epsilon(listed, 100, product.b1_hat(listed)), 100)
    assert abs(result.density() - float(density(q, a, digits=10))) < result.error < 1e-2


@pytest.mark.parametrize("cutoff", [4, 10, 100])
@pytest.mark.parametrize("b", [1.25, 2, 4, 8])
def test_the_sum_over_a_diagonal_piece_is_bounded(zeros11, cutoff, b):
    bound = range_error._Regions(zeros11, 10, 0.2, cutoff).reciprocal_sum(b)
    for m in range((cutoff + 1) | 1, 400, 2):
        assert sum(1 / n for n in range(1, m + 1, 2) if n > m / b) <= bound
    assert b != 4 or bound == (b - 1) / 2  # the paper's own constant, so its bounds stand
    assert sum(n > 107 / 4 for n in range(1, 108, 2)) > 107 * (1 - 1 / 4) / 2  # its slip


@pytest.mark.parametrize(("u", "v", "r"), [(0.7, -0.2, -0.5), (0.3, 1.1, 0.4)])
def test_the_principal_value_of_a_quadrant_has_a_real_factor(u, v, r):
    """Proposition 2.6 on normal variables with means u, v and correlation r (point 8)."""

    def transform(s, t):
        return np.exp(-1j * (u * s + v * t) - (s * s + 2 * r * s * t + t * t) / 2)

    # A lattice that is symmetric about the axes takes principal values, since dt/t is 2/m.
    m = np.arange(-99, 100, 2)
    t, weights = m / 8, 2 / m
    single = weights @ (transform(t, 0) + transform(0, t))
    double = weights @ transform(t[:, None], t) @ weights
    truth, _ = quad(lambda y: norm.pdf(y) * ndtr((v + r * y) / math.sqrt(1 - r * r)), -u, np.inf)
    rest = 1 / 4 + 1j * single / (4 * np.pi)
    assert rest - double / (4 * np.pi**2) == pytest.approx(truth, abs=1e-9)
    assert abs(rest - 1j * double / (4 * np.pi**2) - truth) > 0.01  # the proof of Proposition 2.8


def test_the_double_sum_is_the_total_of_the_variance_sums_and_half_the_variance(zeros11):
    """Point 9, from the zeros themselves. Those above the list add under 0.1%."""
    double_sum = sum(np.sum(1 / (0.25 + gammas**2)) for gammas in zeros11.ordinates.values())
    assert double_sum == pytest.approx(sum(variance_sums(11).values()), rel=1e-3)
    assert 2 * double_sum == pytest.approx(covariance(11), rel=1e-3)


def test_each_printed_e3_bound_is_one_unit_above_ours_rounded_up():
    rows = [row for row in ledger("product") if row["quantity"].startswith("E3")]
    pairs = [[float(row[k].lstrip("≤")) * 1e9 for k in ("printed", "recomputed")] for row in rows]
    assert [round(printed) - math.ceil(ours) for printed, ours in pairs] == [1] * 9


def test_the_exponential_stand_in_beats_the_papers_with_a_tenth_of_the_height(zeros11, proven11):
    m, n, weights = product.odd_lattice(100)

    def error(listed, exponential):
        phi = product.characteristic_function(listed, 10, m / 10, n / 10, exponential=exponential)
        return abs(0.25 - weights @ phi / math.pi**2 - float(proven11[10]))

    assert error(zeros11.below(1000), True) < 5e-11 < 1e-8 < error(zeros11, False)


def test_power_sums_equal_every_bessel_factor(zeros11):
    def plain(alphas, z):
        return np.array([np.prod(j0(alphas * point)) for point in z])

    listed = zeros11.below(1500)
    assert product.lattice_sum(listed, 2, 0.4, 40) == pytest.approx(
        product.lattice_sum(listed, 2, 0.4, 40, plain), rel=0, abs=1e-12
    )


def test_the_folded_lattice_equals_the_whole_square(zeros11):
    odd = np.arange(-19, 20, 2)
    phi = product.characteristic_function(zeros11, 7, 0.15 * odd[:, None], 0.15 * odd)
    assert product.lattice_sum(zeros11, 7, 0.3, 20).value == pytest.approx(
        np.sum(phi / np.outer(odd, odd)), abs=1e-13
    )


def test_e1_counts_every_pair():
    bound = TailBound(0.01, 1)
    pairs = [(k, n) for k in range(40) for n in range(40) if k or n]
    expected = 8 * np.pi**2 * sum(bound(2 * np.pi * max(pair) / 0.9) for pair in pairs)
    assert discretization_error(bound, 0.9) == pytest.approx(expected)


@pytest.mark.parametrize("a", [2, 10])
def test_b2_exceeds_the_sum_it_bounds(zeros11, a):
    m, n, _ = product.odd_lattice(120)
    outside = np.abs(product.characteristic_function(zeros11, a, 0.1 * m, 0.1 * n) / (m * n))[
        m > 50
    ].sum()
    choice = range_error.search_choice(zeros11, a, 0.2, 50)
    assert 0 < outside < sum(range_error.range_terms(zeros11, a, 0.2, 50, choice)) < 1e-3


def test_a_broken_hypothesis_is_named(zeros11):
    with pytest.raises(InputError, match=r"b̂₁·ε²C² < 1 fails.*C = 300"):
        product.lattice_sum(zeros11, 2, 0.2, 300)


def test_the_model_against_quadrature(zeros11, proven11):
    ratio = 1.50507 / np.sqrt(3.08218)
    integral, _ = quad(
        lambda t: ndtr(ratio * np.cos(t)) * ndtr(ratio * np.cos(t - np.pi / 5)), 0, 2 * np.pi
    )
    assert model.one_zero_model(zeros11, 8) == pytest.approx(integral / (2 * np.pi), abs=1e-6)
    assert model.few_zero_model(zeros11, 8, 0) == pytest.approx(0.25, abs=1e-12)
    assert model.few_zero_model(zeros11, 8, 256, correlated=True) == pytest.approx(
        float(proven11[8]), abs=1e-6
    )


def test_verdicts():
    assert [verdict("≈", "0.123", x) for x in (0.1234, 0.1238, 0.1242)] == [
        "agrees",
        "last digit",
        "differs",
    ]
    assert [verdict("≤", "2e-7", x) for x in (1.9e-7, 2.1e-7)] == ["holds", "exceeded"]
    assert [verdict("≥", "3.6", x) for x in (3.5, 3.7)] == ["exceeded", "holds"]
    assert [verdict("=", "820", x) for x in (820, 819)] == ["agrees", "differs"]


def test_the_ledger_differs_only_where_the_manual_says():
    rows = ledger()
    serious = [
        (row["where"], row["printed"]) for row in rows if row["verdict"] in ("differs", "exceeded")
    ]
    assert serious == [
        ("Lemma 4.2, proof", "0.304226855907"),
        ("Proposition 4.6", "14.6"),
        ("Proposition 4.6", "≤ 3.09e-13"),
        *[("Proposition 4.8", "≤ 1.67e-13")] * 2,
        ("Proposition 4.8", "≤ 9.72e-14"),
        *[("Section 5", "6.4")] * 2,
    ]
    assert sum(row["where"] == "Lemma 4.7" and row["verdict"] == "agrees" for row in rows) == 36
    stored = read_table(paths.DATA / "tables/ledger.csv")
    assert [(r["quantity"], r["verdict"]) for r in stored] == [
        (r["quantity"], r["verdict"]) for r in rows
    ]
