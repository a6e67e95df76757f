"""The plain ways of doing things, which the project is timed against."""

import time

import numpy as np
from scipy.special import j0

from primerace import zeros
from primerace.characters import units
from primerace.explicit_formula import waves
from primerace.lzeros.refining import zero_within
from primerace.paper.product import lattice_sum
from primerace.sums import covariance


def every_bessel_factor(alphas: np.ndarray, z: np.ndarray) -> np.ndarray:
    return np.array([np.prod(j0(alphas * point)) for point in z])


def sign_changes_by_flint(name: str, height: int) -> None:
    """Prove each zero of a modulus or a character, by two values of FLINT's Hardy function."""
    for chi, gammas in zeros(name if "." in name else int(name), height).ordinates.items():
        if not all(zero_within(chi, f"{gamma:.12f}", 5e-9) for gamma in gammas):
            raise SystemExit(f"a zero of {chi.label} was not proven")


def compare_lattice_sums() -> None:
    """Print the seconds for S and E3 by each route, on the same lattice, and their difference."""
    listed = zeros(11, 10_000)
    medians, sums = [], []
    for runs, route in ((9, ()), (3, (every_bessel_factor,))):
        times = []
        for _ in range(runs):
            start = time.perf_counter()
            found = lattice_sum(listed, 2, 0.2, 100, *route)
            times.append(time.perf_counter() - start)
        medians.append(np.median(times))
        sums.append(found)
    print(*medians, np.abs(np.subtract(*sums)).max())


def plain_sampler(samples: int) -> None:
    """A cosine and a sine for each zero mod 11 below height 40, and a Gaussian for the rest."""
    low, residues, rng = waves(zeros(11, 40)).coefficients, units(11), np.random.default_rng(0)
    total = np.array([[covariance(11, a * pow(b, -1, 11)) for a in residues] for b in residues])
    values, vectors = np.linalg.eigh(total - (low @ low.conj().T).real / 2)
    noise, mirrored = vectors * np.sqrt(values.clip(0)), 0
    for _ in range(samples // 5000):
        angles = rng.uniform(0, 2 * np.pi, (low.shape[1], 5000))
        errors = low.real @ np.cos(angles) - low.imag @ np.sin(angles)
        errors += noise @ rng.standard_normal((10, 5000))
        mirrored += np.count_nonzero(errors.argmax(axis=0) + errors.argmin(axis=0) == 9)
    print(mirrored / samples)
