"""Numba's loop against NumPy's, and the sieve on machines where Numba is missing or broken."""

import math
import os
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest

from primerace.primes import sieve, striking, wheel

needs_numba = pytest.mark.skipif(not find_spec("numba"), reason="Numba is not installed")
X = sieve.COMPILED_FROM
COUNT_IN_LAST_SEGMENT = f"""
import numpy
from primerace.primes import sieve, wheel
print(numpy.bitwise_count(sieve.prime_bits(wheel.segments({X})[-1], {X})).sum())
"""


def python(code, **variables):
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def count_in_last_segment():
    return np.bitwise_count(sieve.prime_bits(wheel.segments(X)[-1], X)).sum()


@needs_numba
@pytest.mark.parametrize("x", [wheel.HEAD + 1, 10**8, 65_537**2, 2**38 - 1, 2**38, 10**13])
def test_both_ways_find_the_same_primes(x, monkeypatch):
    assert striking._compiled() is not None
    found = []
    for threshold in (0, math.inf):
        monkeypatch.setattr(sieve, "COMPILED_FROM", threshold)
        found.append(sieve.prime_bits(wheel.segments(x)[-1], x))
    assert np.array_equal(*found)


@needs_numba
def test_the_compiled_loop_stays_inside_its_arrays():
    code = """
from primerace.primes import striking
for root in (1861, 2**19 - 1, 2**19 + 21, 3_162_277):
    assert len(list(striking.with_numba(root**2 // 210, root))) == 48
"""
    python(code, NUMBA_BOUNDSCHECK="1")


@pytest.mark.slow
@needs_numba
def test_numba_is_loaded_only_for_a_long_sieve(cache):
    code = """
import sys, primerace, primerace.cli
primerace.crossings(4, 1, 3, to=10**8), primerace.count(4, 10**10)
print("numba" in sys.modules)
"""
    done = python(code + COUNT_IN_LAST_SEGMENT + "print('numba' in sys.modules)")
    assert done.stdout.split()[::2] == ["False", "True"]


@pytest.mark.parametrize(
    "off",
    ["import sys; sys.modules['numba'] = None", "import os; os.environ['NUMBA_DISABLE_JIT'] = '1'"],
)
def test_without_numba_the_sieve_is_silent_and_right(off):
    done = python(off + COUNT_IN_LAST_SEGMENT)
    assert (int(done.stdout), done.stderr) == (count_in_last_segment(), "")


@pytest.mark.parametrize(
    ("source", "cause"),
    [("raise ImportError('needs an older NumPy')", "needs an older NumPy"), ("", "no attribute")],
)
def test_a_broken_numba_costs_a_warning(source, cause, tmp_path):
    (tmp_path / "numba.py").write_text(source)
    done = python(f"import sys; sys.path.insert(0, {str(tmp_path)!r})" + COUNT_IN_LAST_SEGMENT)
    assert int(done.stdout) == count_in_last_segment()
    assert "Numba did not load" in done.stderr and cause in done.stderr


def test_a_worker_warns_in_one_line(tmp_path):
    (tmp_path / "numba.py").write_text("raise OSError('no library')")
    code = f"""
import sys; sys.path.insert(0, {str(tmp_path)!r})
from primerace.primes import striking
from primerace.runtime.workers import spread
list(spread(lambda _: striking._compiled(), [0], 2))
"""
    expected = "primerace: warning: sieving slowly, as Numba did not load: no library\n"
    assert python(code).stderr == expected
