"""The race among all classes at once, by sampling its limiting distribution (Monte Carlo).

Each of the lowest zeros gets a random phase of its own. The others are replaced by one Gaussian
vector with exactly their covariance, which the closed formula of Lemma 4.2 supplies.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import permutations
from typing import NamedTuple

import numpy as np

from .certified.clock_phase import arcs_of, clock_hand
from .characters import Character, bias, units
from .inputs import limits
from .lzeros.store import first_zeros
from .runtime.errors import CheckFailed
from .runtime.progress import track
from .runtime.resources import announce_if_heavy
from .runtime.workers import TASKS_PER_WORKER, as_finished, thread_pool, worker_count
from .sums import pair_variances
from .weightings import RAW, Weighting

CHUNK = 2**17  # samples for each random stream; fixed, so that workers cannot affect the result
ZEROS_KEPT, MAX_ZEROS_KEPT = 128, 4096

# One random byte makes a phase. The 256th roots of unity share with the uniform law on the circle
# every moment of order below 256.
_PHASES = np.exp(2j * np.pi * np.arange(256) / 256).astype(np.complex64)


class Estimate(NamedTuple):
    """A Monte Carlo frequency. It is not proven.

    Attributes
    ----------
    value : float
        The share of the samples in which the event happened.
    standard_error : float
        One standard deviation of that share.

    Examples
    --------
    >>> print(Estimate(0.19312, 0.00088))
    0.19312 ± 0.00088
    """

    value: float
    standard_error: float

    def __str__(self) -> str:
        places = 1 - math.floor(math.log10(self.standard_error or 1e-4))
        return f"{self.value:.{places}f} ± {self.standard_error:.{places}f}"


class Sampler:
    """Draws the centred error terms of all the classes from their limiting law (Monte Carlo).

    The lowest `zeros_kept` zeros get random phases. The others become normal noise, which has the
    part `gaussian_share` of the variance. `integrated` divides each amplitude by |3/2 + iγ|.
    """

    def __init__(self, q: int, zeros_kept: int, integrated: bool = False) -> None:
        gammas, chis = first_zeros(q, zeros_kept).lowest(zeros_kept)
        weighting, residues = limits.weighting(integrated), units(q)
        alphas, rest = weighting.amplitude(gammas), dict(pair_variances(q, weighting))
        whole_variance = math.fsum(rest.values())
        waves = np.zeros((zeros_kept, len(residues)), complex)
        for k, chi in enumerate(chis):
            waves[k] = alphas[k] * chi.values()[residues]
            rest[min(chi, chi.conjugate)] -= alphas[k] ** 2 / 2
        noise = []
        for chi, variance in rest.items():
            values = math.sqrt(max(variance, 0)) * chi.values()[residues]
            noise += [values.real] if chi.is_real else [values.real, values.imag]
        # Rows alternate real and imaginary parts, as the phases do in memory.
        self._waves = np.stack([waves.real, waves.imag], 1).reshape(-1, len(residues)).astype("f4")
        self._noise, self.classes = np.array(noise, "f4"), len(residues)
        self.gaussian_share = float(sum(rest.values()) / whole_variance)
        self._characters = chis

    def remove_lowest_wave(self, chi: Character) -> np.ndarray:
        """Leave the lowest zero, which must be χ's, out of every draw.

        Its wave at the phase ϑ is (cos ϑ, sin ϑ) times the two rows that are returned.
        """
        if self._characters[0] != chi:
            raise CheckFailed(f"the list of zeros does not begin with one of {chi.label}")
        wave = self._waves[:2].copy()
        self._waves[:2] = 0
        return wave

    def draw(self, rng: np.random.Generator, samples: int) -> np.ndarray:
        """Some races, with a row for each and a column for each class."""
        errors = rng.standard_normal((samples, len(self._noise)), "f4") @ self._noise
        kept = len(self._waves) // 2
        rows = 2**15 // max(kept, 1)  # a batch that stays in the processor's cache
        angles, phases = np.empty(rows * kept, np.intp), np.empty(rows * kept, np.complex64)
        for start in range(0, samples if kept else 0, rows):
            angles[:] = rng.bit_generator.random_raw(2**12).view(np.uint8)[: len(angles)]
            _PHASES.take(angles, mode="clip", out=phases)
            batch = errors[start : start + rows]
            batch += phases.view("f4").reshape(rows, -1)[: len(batch)] @ self._waves
        return errors


@dataclass(frozen=True, repr=False)
class Leaders:
    """Monte Carlo frequencies in the race among all the classes. None of them is proven.

    Attributes
    ----------
    modulus, counting, samples, seed, zeros_kept, integrated
        What was asked of `leaders`.
    gaussian_share : float
        The part of the variance that was not sampled zero by zero.
    leader, trailer : dict of int to Estimate
        By class, how often it is first, and last.
    trailer_over_leader : dict of int to Estimate
        By class, how often it is the ratio of the trailer to the leader.
    trailer_given_leader : dict of int to dict
        For each class that ever led, how often each other class then trailed.
    both_positive : dict of int to Estimate
        By class a, the estimate of ``density(q, a)``.
    ahead_of_one : dict of int to Estimate
        By class a, the estimate of ``race(q, a, 1)``.

    Examples
    --------
    >>> run = leaders(5, samples=10_000)
    >>> abs(run.leader[2].value - 1 / 4) < 4 * run.leader[2].standard_error
    True
    """

    modulus: int
    counting: str
    samples: int
    seed: int
    zeros_kept: int
    gaussian_share: float
    leader: dict[int, Estimate]
    trailer: dict[int, Estimate]
    trailer_over_leader: dict[int, Estimate]
    trailer_given_leader: dict[int, dict[int, Estimate]]
    both_positive: dict[int, Estimate]
    ahead_of_one: dict[int, Estimate]
    integrated: bool = False

    def __repr__(self) -> str:
        mirror = self.trailer_over_leader[self.modulus - 1]
        race = limits.weighting(self.integrated).mark("integrated ") + self.counting
        return f"<{race} race mod {self.modulus}: trailer = −leader in {mirror}>"


def leaders(
    q: int,
    *,
    counting: str = "psi",
    samples: int | float = 20_000_000,
    seed: int = 0,
    zeros_kept: int = ZEROS_KEPT,
    workers: int | None = None,
    integrated: bool = False,
) -> Leaders:
    """Estimate how often each class leads all the others, or trails them, by random sampling.

    Under GRH and LI, a logarithmic density is a probability for a sum of waves with random phases,
    one for each zero. This draws such sums and counts. It is Monte Carlo, and not a proof; for up
    to 12 classes, `extremes` proves the same numbers.

    Parameters
    ----------
    q : int
        The modulus.
    counting : {"psi", "pi", "theta"}
        What is counted. The last two have the same limit, which favours the nonsquares.
    samples : int
        How many races to draw. The standard errors fall as one over its square root.
    seed : int
        The result depends on this, and not on the number of workers.
    zeros_kept : int
        How many of the lowest zeros get a phase each. The rest become a normal vector with exactly
        their covariance. To see what that costs, repeat a run with more.
    workers : int, optional
        How many threads to use; by default one for each core.
    integrated : bool
        Sample the integrated race, in which each count is replaced by its integral from 0 to x.

    Returns
    -------
    Leaders

    Examples
    --------
    >>> mirror = leaders(11, samples=100_000).trailer_over_leader[10]
    >>> round(mirror.value, 2)
    0.19
    """
    q, counting = limits.modulus(q, limits.MAX_SAMPLE_MODULUS), limits.counting(counting)
    residues, means = units(q), mean_errors(q, counting, limits.weighting(integrated))
    zeros_kept = limits.integer_in("zeros_kept", zeros_kept, 0, MAX_ZEROS_KEPT)
    samples, seed, workers = _checked(len(residues), zeros_kept, samples, seed, workers)
    sampler = Sampler(q, zeros_kept, integrated)
    (counts,) = _count_outcomes(sampler, [means], samples, seed, workers)

    def frequencies(hits: np.ndarray, trials: int = samples, skip: int = 0) -> dict[int, Estimate]:
        return {
            a: _frequency(int(n), trials) for a, n in zip(residues, hits, strict=True) if a != skip
        }

    joint, (both_positive, ahead) = counts[:-2], counts[-2:]
    return Leaders(
        q,
        counting,
        samples,
        seed,
        zeros_kept,
        sampler.gaussian_share,
        leader=frequencies(joint.sum(axis=1)),
        trailer=frequencies(joint.sum(axis=0)),
        trailer_over_leader=frequencies(by_ratio(q, joint), skip=1),
        trailer_given_leader={
            a: frequencies(row, int(row.sum()), skip=a)
            for a, row in zip(residues, joint, strict=True)
            if row.any()
        },
        both_positive=frequencies(both_positive, skip=1),
        ahead_of_one=frequencies(ahead, skip=1),
        integrated=integrated,
    )


def sampled_clock(
    q: int,
    *,
    counting: str = "pi",
    samples: int | float = 1_000_000,
    seed: int = 0,
    zeros_kept: int = ZEROS_KEPT,
    workers: int | None = None,
    integrated: bool = False,
) -> Estimate:
    """Estimate how often the clock names the leader of all the classes, by random sampling.

    This is Monte Carlo, and not a proof; for up to 10 classes, `clock` proves the same number. The
    races are drawn as in `leaders`, with the phase of the lowest zero as the hand (`clock_hand`).

    Parameters
    ----------
    q : int
        The modulus, up to 1,000. Its lowest character must not be real.
    counting : {"pi", "theta", "psi"}
        What is counted.
    samples : int
        How many races to draw.
    seed : int
        The result depends on this, and not on the number of workers.
    zeros_kept : int
        How many of the lowest zeros get a phase each, the clock's among them. The rest become a
        normal vector with exactly their covariance.
    workers : int, optional
        How many threads to use; by default one for each core.
    integrated : bool
        Sample the integrated race, in which each count is replaced by its integral from 0 to x.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> round(sampled_clock(11, samples=200_000, integrated=True).value, 2)
    0.67
    """
    q = limits.modulus(q, limits.MAX_SAMPLE_MODULUS)
    means = mean_errors(q, counting, limits.weighting(integrated)).astype("f4")
    zeros_kept = limits.integer_in("zeros_kept", zeros_kept, 1, MAX_ZEROS_KEPT)
    samples, seed, workers = _checked(len(means), zeros_kept, samples, seed, workers)
    hand = clock_hand(q, counting=counting, integrated=integrated)
    arcs = {a: arc for named, arc in zip(hand.order, arcs_of(hand), strict=True) for a in named}
    starts, lengths = np.array(
        [(arcs[a].start, arcs[a].length) if a in arcs else (0, 0) for a in units(q)], float
    ).T
    sampler = Sampler(q, zeros_kept, integrated)
    # One of 256 phases would do for its wave, but would not fall on each arc in the right share.
    wave = sampler.remove_lowest_wave(hand.character)

    def hits(rng: np.random.Generator, size: int) -> np.ndarray:
        errors, turns = sampler.draw(rng, size), rng.random(size)
        errors += np.exp(2j * np.pi * turns).astype("c8").view("f4").reshape(size, 2) @ wave
        leader = (errors + means).argmax(axis=1)
        return np.sum((turns - starts[leader]) % 1 < lengths[leader])

    return _frequency(int(_add_up(hits, sampler.classes, samples, seed, workers)), samples)


def _checked(
    classes: int, zeros_kept: int, samples: object, seed: object, workers: object
) -> tuple[int, int, int]:
    """The samples, the seed and the number of workers. A heavy run is announced."""
    if isinstance(samples, float) and samples.is_integer():  # people write 1e6
        samples = int(samples)
    samples = limits.integer_in("samples", samples, 1, limits.MAX_SAMPLES)
    limits.work("samples × φ(q)", samples * classes, limits.MAX_SAMPLE_WORK)
    seed = limits.integer_in("the seed", seed, 0, 2**64 - 1)
    workers = worker_count(limits.workers(workers))
    per_sample = 3e-9 * zeros_kept + (2.5e-8 + 5e-11 * (classes + zeros_kept)) * classes
    announce_if_heavy("this sample", samples * per_sample / workers)
    return samples, seed, workers


def sampled_extremes(q: int, samples: int, seed: int) -> dict[str, dict[tuple[int, int], float]]:
    """For "psi" and "pi", the share of each (leader, trailer) in the races that `leaders` draws."""
    means = {counting: mean_errors(q, counting) for counting in ("psi", "pi")}
    sampler, places = Sampler(q, ZEROS_KEPT), list(permutations(enumerate(units(q)), 2))
    counts = _count_outcomes(sampler, list(means.values()), samples, seed, worker_count())
    return {
        counting: {(a, b): int(joint[i, j]) / samples for (i, a), (j, b) in places}
        for counting, joint in zip(means, counts, strict=True)
    }


def _count_outcomes(
    sampler: Sampler, means: Sequence[np.ndarray], samples: int, seed: int, workers: int
) -> np.ndarray:
    """Draw the races, and `_tally` them under each mean."""

    def tallies(rng: np.random.Generator, size: int) -> np.ndarray:
        errors = sampler.draw(rng, size)
        return np.array([_tally(errors, mean.astype("f4")) for mean in means])

    return _add_up(tallies, sampler.classes, samples, seed, workers)


def _add_up(
    count: Callable[[np.random.Generator, int], np.ndarray],
    classes: int,
    samples: int,
    seed: int,
    workers: int,
) -> np.ndarray:
    """Add up counts over the samples, a chunk at a time and on several threads."""
    chunk = CHUNK if classes <= 64 else CHUNK // 8
    starts = range(0, samples, chunk)

    def run(start: int) -> np.ndarray:
        return count(np.random.default_rng([seed, start]), min(chunk, samples - start))

    with thread_pool(workers) as pool:
        parts = as_finished(pool, run, starts, TASKS_PER_WORKER * workers)
        return reduce(np.add, (part.result() for _, part in track(parts, "samples", len(starts))))


def mean_errors(q: int, counting: str, weighting: Weighting = RAW) -> np.ndarray:
    """The mean of each unit's error term: the bias from squares for π and θ, and 0 for ψ."""
    biased = limits.counting(counting) != "psi"
    return float(weighting.mean_factor) * np.array([bias(q, a) * biased for a in units(q)])


def by_ratio(q: int, table: np.ndarray) -> np.ndarray:
    """Add up a table over pairs of units (a, b) by the value of b/a."""
    residues = units(q)
    ratios = np.outer([pow(a, -1, q) for a in residues], residues) % q
    return np.bincount(ratios.ravel(), table.ravel(), q)[residues]


def _tally(errors: np.ndarray, means: np.ndarray) -> np.ndarray:
    """Counts by leader and trailer, with two more rows for the comparisons with class 1."""
    size = len(means)
    both_positive = np.count_nonzero(errors[errors[:, 0] > 0] > 0, axis=0)
    errors = errors + means
    ahead = np.count_nonzero(errors > errors[:, :1], axis=0)
    joint = np.bincount(errors.argmax(axis=1) * size + errors.argmin(axis=1), minlength=size**2)
    return np.vstack([joint.reshape(size, size), both_positive, ahead])


def _frequency(hits: int, trials: int) -> Estimate:
    # Half a hit each way keeps the error above 0 for an event that was never, or always, seen.
    p = (hits + 0.5) / (trials + 1)
    return Estimate(hits / trials, math.sqrt(p * (1 - p) / trials))
