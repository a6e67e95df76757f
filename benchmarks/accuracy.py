"""The error of the floating-point ordinates, against FLINT's Z: accuracy.py MODULUS HEIGHT."""

import sys

import numpy as np
from flint import arb, dirichlet_char

from primerace.balls import precision
from primerace.lzeros.search import compute_zeros

closest, random, rng = [], [], np.random.default_rng(0)
for chi, gammas in compute_zeros(int(sys.argv[1]), float(sys.argv[2])).ordinates.items():
    z = dirichlet_char(chi.primitive.modulus, chi.primitive.number).hardy_z
    pairs = np.argsort(np.diff(gammas))[:5]
    for errors, chosen in ((closest, [*pairs, *pairs + 1]), (random, rng.choice(len(gammas), 10))):
        for gamma in gammas[chosen]:
            with precision(80):  # one secant step
                here, there = z(arb(gamma)).real, z(arb(gamma) + 1e-7).real
                errors.append(abs(float(here / (there - here))) * 1e-7)
print(f"closest pairs: at most {max(closest):.0e}; at random: at most {max(random):.0e}")
