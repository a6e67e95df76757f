from itertools import permutations

import numpy as np
import pytest
from flint import arb

from primerace import leaders, paths, zeros
from primerace.baselines import baseline
from primerace.characters import units
from primerace.outward import percent
from primerace.sampling import sampled_extremes
from primerace.storage import read_table
from primerace.stored_extremes import mirror_by_modulus, stored_extremes, stored_mirror
from primerace.sums import covariance


@pytest.mark.parametrize("q", [5, 11, 15])
def test_the_baseline_against_independent_normal_draws(q):
    classes, n = np.array(units(q)), 400_000
    means = [1 - sum(x * x % q == a for x in range(q)) for a in classes]
    races = np.random.default_rng(q).normal(means, np.sqrt(covariance(q)), (n, len(classes)))
    first, last = classes[races.argmax(axis=1)], classes[races.argmin(axis=1)]
    for a, b in permutations(units(q), 2):
        expected = n * baseline(q, "pi", a, b)
        assert abs(np.sum((first == a) & (last == b)) - expected) < 4.5 * np.sqrt(expected + 1)


@pytest.mark.parametrize("q", [5, 11, 36])
def test_the_baseline_is_uniform_for_psi_and_adds_up_to_one_for_pi(q):
    pairs = list(permutations(units(q), 2))
    assert baseline(q, "psi", 1, -1) == pytest.approx(1 / len(pairs), abs=1e-7)
    assert sum(baseline(q, "pi", a, b) for a, b in pairs) == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("q", [5, 11, 24])
def test_the_integrated_baseline_against_independent_normal_draws(q):
    classes, n = np.array(units(q)), 200_000
    rho = 0.5 + 1j * zeros(q, 60).lowest()[0]
    sigma = np.sqrt(np.sum(2 / abs(rho * (rho + 1)) ** 2))
    means = [2 / 3 * (1 - sum(x * x % q == a for x in range(q))) for a in classes]
    races = np.random.default_rng(q).normal(means, sigma, (n, len(classes)))
    first, last = classes[races.argmax(axis=1)], classes[races.argmin(axis=1)]
    shares = {p: baseline(q, "pi", *p, integrated=True) for p in permutations(units(q), 2)}
    assert sum(shares.values()) == pytest.approx(1, abs=1e-5)
    for (a, b), share in shares.items():
        assert abs(np.sum((first == a) & (last == b)) - n * share) < 4.5 * np.sqrt(n * share + 1)


@pytest.mark.parametrize(("counting", "reference"), [("pi", 0.50068), ("psi", 0.37281)])
def test_the_stored_integrated_mirror_image_against_floating_point(counting, reference):
    share = stored_mirror(11, counting, integrated=True)
    assert share.rad() < 0.00051
    assert share.overlaps(arb(reference, 1e-5))
    assert stored_mirror(5, counting, integrated=True) is None  # though the raw race is stored


@pytest.mark.slow
def test_one_sample_serves_both_countings():
    for counting, table in sampled_extremes(11, 140_000, 3).items():
        run = leaders(11, counting=counting, samples=140_000, seed=3)
        for (a, b), share in table.items():
            assert share == pytest.approx(
                run.leader[a].value * run.trailer_given_leader[a][b].value
            )


def test_what_is_stored():
    assert sum(stored_extremes(11, "pi").values()).contains(1)
    assert stored_mirror(11, "psi").rad() < 1e-8  # not from the coarser whole table
    assert stored_extremes(13, "pi") == {}
    assert stored_mirror(13, "pi") is not None
    assert stored_mirror(17, "psi") is None


def test_the_rows_are_those_of_the_saved_table():
    rows = [{key: str(value) for key, value in row.items()} for row in mirror_by_modulus()]
    assert rows == read_table(paths.DATA / "tables/mirror_by_modulus.csv")


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0.1931, "19.3%"),
        (arb(0.1931, 0.0003), "19.3%"),
        (arb(0.0834, 0.0002), "8.3% ± 0.1%"),
        (arb(0.5, 0.0123), "50.0% ± 1.3%"),
    ],
)
def test_a_rounding_is_proven_or_carries_its_error(share, text):
    assert percent(share) == text
