import numpy as np
import pytest

from primerace import nonresidue_race, zeros
from primerace.certified.bessel.waves import families_of
from primerace.certified.bounded import amplitude_over_handicap, amplitude_sum_bound
from primerace.characters import pairs
from primerace.runtime.errors import InputError
from primerace.weightings import INTEGRATED


@pytest.mark.parametrize("q", [4, 11, 18, 24, 163])  # 163 has a zero at height 0.2
def test_against_a_plain_sum_over_the_zeros(q):
    height, totals = 200, []
    for chi in (chi for chi in pairs(q) if chi.is_real):
        rho = 0.5 + 1j * zeros(chi, height)[chi]
        # ∫ 2/γ² dN above the height, with dN = log(fγ/2π) dγ/2π
        rest = (1 + np.log(chi.conductor * height / (2 * np.pi))) / (np.pi * height)
        totals.append(np.sum(2 / abs(rho * (rho + 1))) + rest)
    ratio = amplitude_over_handicap(q)
    assert ratio.rad() < 1e-4 * ratio
    assert float(ratio) == pytest.approx(np.mean(totals) / (2 / 3), abs=1e-4, rel=1e-4)


@pytest.mark.parametrize("q", [3, 19, 43])
def test_more_terms_agree_with_more_zeros(q):
    real = tuple(family for family in families_of(q, INTEGRATED) if family.chi.is_real)
    (total,) = amplitude_sum_bound(real, 64).values()
    assert total.rad() < 1e-5
    assert amplitude_over_handicap(q).overlaps(3 * total / 2)


@pytest.mark.parametrize("q", [4, 15, 19, 57])
def test_it_is_below_one_just_when_the_race_is_decided_for_ever(q):
    decided = nonresidue_race(q, integrated=True, digits=2).for_all_large_x
    assert amplitude_over_handicap(q) < 1 if decided else amplitude_over_handicap(q) > 1


@pytest.mark.parametrize("q", [2, 1001, 11.5, "eleven"])
def test_a_bad_modulus_is_refused(q):
    with pytest.raises(InputError):
        amplitude_over_handicap(q)
