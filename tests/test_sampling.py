import numpy as np
import pytest

from marks import slow
from primerace import InputError, leaders, zeros
from primerace.characters import units
from primerace.explicit_formula import waves
from primerace.leader_changes import leader_changes, successions
from primerace.sampling import Sampler
from primerace.sums import covariance
from reference import MIRROR_MOD_11, RACES


def close(estimate, value, other_error=0.0):
    return abs(estimate.value - value) < 4.5 * np.hypot(estimate.standard_error, other_error)


@pytest.mark.parametrize("counting", ["psi", slow("pi")])
def test_against_reference_and_proven_values(counting, proven11):
    result = leaders(11, counting=counting, samples=2_000_000, seed=3)
    assert close(result.trailer_over_leader[10], MIRROR_MOD_11[counting], 1e-4)
    assert all(close(result.both_positive[a], float(proven11[a])) for a in proven11)
    assert close(result.ahead_of_one[10], RACES[11, 10, 1] if counting == "pi" else 0.5)
    for table in (result.leader, result.trailer_over_leader, result.trailer_given_leader[8]):
        assert sum(estimate.value for estimate in table.values()) == pytest.approx(1)


def test_the_seed_matters_and_the_workers_do_not():
    one, three, other = (
        leaders(13, samples=300_001, seed=s, workers=w) for s, w in ((5, 1), (5, 3), (6, 1))
    )
    assert one == three and one.leader != other.leader


@pytest.mark.slow
def test_standard_errors_match_the_spread_between_seeds():
    runs = [leaders(5, samples=4000, seed=seed, zeros_kept=8).leader[2] for seed in range(60)]
    assert np.std([run.value for run in runs]) == pytest.approx(runs[0].standard_error, rel=0.3)


@pytest.mark.parametrize(("q", "kept"), [(11, 0), (11, 7), (15, 100), (3, 20)])
def test_the_covariance_is_exact_however_many_zeros_are_kept(q, kept):
    draws = Sampler(q, kept).draw(np.random.default_rng(0), 300_000)
    expected = [covariance(q, a) for a in units(q)]
    assert draws[:, 0] @ draws / len(draws) == pytest.approx(expected, abs=0.012 * expected[0])


@pytest.mark.parametrize(
    "options",
    [{"samples": 0}, {"samples": 10**12}, {"seed": -1}, {"counting": "li"}, {"workers": 0}],
)
def test_bad_options(options):
    with pytest.raises(InputError, match=next(iter(options))):
        leaders(11, **options)


def test_the_lagged_covariance(zeros11):
    echo = waves(zeros11).lagged_covariance(np.array([0, 0.51]))
    assert [*echo[8], *echo[7]] == pytest.approx([0.316, 0.953, 0.316, 0.493], abs=5e-4)


def test_the_transform_equals_the_direct_sum():
    some = waves(zeros(7, 60))
    u = 12.5 + 0.37 * np.arange(10)
    direct = (np.exp(1j * np.outer(u, some.gammas)) @ some.coefficients.T).real
    assert np.allclose(some.on_grid(12.5, 0.37, 10), direct, rtol=0, atol=1e-11)


def test_two_changes_of_leader_within_one_step():
    curves = np.array([[1.0, 0.7, 0.0], [0.0, 0.7, 1.0]])
    assert leader_changes(curves).tolist() == [[0, 1, 0], [0, 0, 1], [0, 0, 0]]


def test_the_lowest_zero_alone_turns_the_lead_by_8(zeros11):
    alone = waves(zeros11.below(2))
    run = successions(alone, 320 * 2 * np.pi / alone.gammas[0], 0.01)
    assert run.share([8]).value == 1 and run.total == pytest.approx(3200, abs=32)
