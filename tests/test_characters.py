import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from primerace import InputError, character, nonprincipal_characters
from primerace.characters import bias, unit_grid, units

moduli = st.integers(3, 130)


def test_the_papers_labels_are_powers_of_two():
    assert [character(f"11.{pow(2, j, 11)}").paper_index for j in range(10)] == list(range(10))
    assert character("11.7").turn(2) == Fraction(7, 10)
    assert character("8.3").paper_index is None


def test_the_quadratic_character_is_the_legendre_symbol():
    squares = {a * a % 11 for a in range(1, 11)}
    assert [character("11.10")(a) for a in range(11)] == [0] + [
        1 if a in squares else -1 for a in range(1, 11)
    ]


@given(moduli)
def test_orthogonality_and_the_two_routes_to_a_value(q):
    assert sorted(unit_grid(q).ravel()) == units(q)
    chis = nonprincipal_characters(q)
    table = np.array([chi.values() for chi in chis])
    assert np.allclose(table @ table.conj().T, len(units(q)) * np.eye(len(chis)))
    assert np.allclose(table[-1], [chis[-1](n) for n in range(q)])


@given(moduli)
def test_conductor_parity_and_inducing_character(q):
    for chi in nonprincipal_characters(q)[:12]:
        trivial_on = (
            d
            for d in range(1, q + 1)
            if q % d == 0 and all(chi.turn(a) == 0 for a in units(q) if a % d == 1 % d)
        )
        assert chi.conductor == next(trivial_on) == chi.primitive.modulus
        assert chi.parity == 2 * chi.turn(-1)
        assert all(
            chi.turn(a) == chi.primitive.turn(a) == -chi.conjugate.turn(a) % 1 for a in units(q)
        )
        assert chi.order == math.lcm(*(chi.turn(a).denominator for a in units(q)))


def test_bias_counts_square_roots():
    assert [bias(24, a) for a in (1, 5)] == [-7, 1]
    assert [bias(11, a) for a in (3, 2, -1)] == [-1, 1, 1]


def test_characters_survive_pickling():
    chi = character("15.2")
    assert pickle.loads(pickle.dumps((chi, chi.primitive))) == (chi, chi)


@pytest.mark.parametrize("label", ["11", "11.0", "11.11", "10.5", "2.1", "x.y", 11.7])
def test_bad_labels(label):
    with pytest.raises(InputError):
        character(label)
