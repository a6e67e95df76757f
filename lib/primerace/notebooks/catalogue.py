"""The project's own notebooks, and the parameters behind their committed results.

A reader's notebooks may share the folder, under any name: only those listed here are ever run.
"""

from pathlib import Path
from typing import Any

from .. import paths
from ..paper.theorem import CUTOFF, EPSILON, HEIGHT, MODULUS

_ZEROS = {"modulus": MODULUS, "T": HEIGHT, "zero_files": None}
_LATTICE = _ZEROS | {"epsilon": EPSILON, "C": CUTOFF}

PUBLISHED: dict[str, dict[str, Any]] = {
    "00_overview": {"sieve_to": 10**6, "picture_from": 10**4},
    "01_characters": {"modulus": MODULUS},
    "02_zeros": _ZEROS,
    "02b_random_model": {"modulus": MODULUS, "residue": -1},
    "03_variance_sums": _ZEROS,
    "04_discretization_error": _ZEROS | {"epsilon": EPSILON},
    "05_range_error": _LATTICE,
    "06_product_error": _LATTICE,
    "07_densities": _LATTICE,
    "08_one_zero_model": _ZEROS | {"residue": -1},
    "09_certified_digits": {"modulus": MODULUS, "digits": 30},
    "10_real_primes": {"modulus": MODULUS, "x": 10**8, "T": HEIGHT},
    "10b_first_leads": {"T": HEIGHT},
    "11_ten_way_race": {"modulus": MODULUS, "samples": 20_000_000, "seed": 0},
    "11b_lag": {"modulus": MODULUS},
    "12_other_moduli": {"digits": 20},
    "13_classical_races": {"digits": 20},
    "14_integrated_race": {"modulus": MODULUS},
    "15_clock": {"modulus": MODULUS, "cycles": 5_000},
    "16_first_square": {"height": 3000},
    "17_for_every_x": {"modulus": MODULUS},
}

# These notebooks now write some figure or table that the key wrote in an earlier release, so
# `--only` runs them with it. Each list is complete: they bring in no further notebooks.
SPLIT_OFF = {"11": ["11b", "15"], "11b": ["15"], "14": ["17"], "15": ["16"]}

# These start first, so that no core is left with a long one at the end.
SLOWEST_FIRST = ["13", "15", "16", "11", "10b", "12", "10", "11b", "09"]


def notebook_paths() -> dict[str, Path]:
    """Each notebook by its number, such as "02" or "02b", in reading order."""
    return {stem.partition("_")[0]: paths.NOTEBOOKS / f"{stem}.ipynb" for stem in PUBLISHED}
