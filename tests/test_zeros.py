from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import acb, arb, dirichlet_char

import primerace
from marks import slow
from primerace import CheckFailed, InputError, Zeros, character, paths, zeros
from primerace.balls import precision
from primerace.lfunctions.hurwitz import taylor_series
from primerace.lfunctions.trigsum import reduced_phases
from primerace.lzeros import counting, search
from primerace.lzeros.hardy import logarithms
from primerace.lzeros.refining import enclosed_by_series, line_remainder_bound, zero_within
from primerace.lzeros.store import write_zeros
from reference import LOWEST_ZERO_MOD_11, ZERO_COUNTS_MOD_11


def test_the_shipped_list_is_what_the_search_finds(zeros11):
    fresh = search.compute_zeros(11, 10_000)
    by_index = sorted(fresh.ordinates, key=lambda chi: chi.paper_index)
    assert [len(fresh[chi]) for chi in by_index] == ZERO_COUNTS_MOD_11
    assert all(np.allclose(fresh[chi], zeros11[chi], rtol=0, atol=1e-9) for chi in by_index)
    assert abs(fresh["11.7"][0] - float(LOWEST_ZERO_MOD_11)) < 5e-12


@pytest.mark.slow
def test_the_hardest_ordinates_against_arb(zeros11):
    for chi, gammas in zeros11.ordinates.items():
        closest = np.argmin(np.diff(gammas))
        assert all(zero_within(chi, f"{g:.12f}", 1e-9) for g in gammas[[closest, closest + 1, -1]])
    assert not zero_within(character("11.7"), "1.231188243", 1e-9)


@pytest.mark.parametrize("q", [3, 8, 9, 12, 15])
def test_ordinates_are_zeros_of_mpmaths_function(q):
    for chi, gammas in zeros(q, 25).ordinates.items():
        for gamma in gammas[[0, -1]]:
            assert abs(mpmath.dirichlet(mpmath.mpc(0.5, gamma), list(chi.values()))) < 1e-10


def test_an_imprimitive_character_has_the_zeros_of_its_inducer():
    assert np.allclose(zeros(45, 30)["45.26"], zeros(3, 30)["3.2"], rtol=0, atol=1e-11)


@pytest.mark.slow
def test_a_zero_next_to_the_real_axis():
    chi = character("971.870")
    found = search.find_zeros([chi, chi.conjugate], 2)
    assert found[chi] == pytest.approx([6.4962235528e-7, 1.7973454074], abs=1e-10)
    assert found[chi.conjugate].min() > 0.1


@pytest.mark.parametrize(("offset", "count"), [(-1e-15, 0), (1e-15, 1)])
def test_a_height_that_grazes_a_zero(offset, count):
    chi = character("11.7")
    assert len(search.find_zeros([chi], float(LOWEST_ZERO_MOD_11) + offset)[chi]) == count


@pytest.mark.parametrize("source", ["shipped", "cached", "new"])
@pytest.mark.parametrize(
    ("height", "count"),
    [
        (8.089391145384003, 2),  # the zero is at 8.089391145384061, and is stored as …384000
        (8.08939114538407, 3),
        (Fraction(LOWEST_ZERO_MOD_11) - Fraction(1, 10**25), 0),  # these two are one double
        slow(Fraction(LOWEST_ZERO_MOD_11) + Fraction(1, 10**25), 1),
    ],
)
def test_a_count_is_proven_at_the_height_asked(cache, monkeypatch, source, height, count):
    if source != "shipped":
        monkeypatch.setattr(paths, "DATA", cache / "nothing")
    if source == "cached":
        assert len(zeros(11, 10).below(height)["11.7"]) == count
    found = zeros(11, height)
    assert len(found["11.7"]) == count and found.height == height


def test_a_stored_list_that_fails_its_recount_is_not_used(cache):
    true = search.compute_zeros(5, 20)
    short = Zeros(5, 20, {chi: gammas[1:] for chi, gammas in true.ordinates.items()})
    write_zeros(cache / "zeros-v1", short)
    with pytest.warns(UserWarning, match="a different number"):
        assert len(zeros(5, 10)) == 6


def test_phases_are_reduced_without_long_double():
    n, t = np.random.default_rng(0).integers(1, 3_000_000, 200), 999_983.0625
    phases = reduced_phases(*logarithms(n), t)
    with mpmath.workdps(40):
        errors = [mpmath.sin(t * mpmath.log(int(k)) - p) for k, p in zip(n, phases, strict=True)]
    assert max(map(abs, errors)) < 1e-12
    assert not any("longdouble" in path.read_text() for path in paths.CHECKOUT.glob("lib/**/*.py"))


@pytest.mark.slow
def test_ordinates_near_the_greatest_height():
    chi = character("3.2")
    found = search._block_zeros(chi, 999_900 * 64, 3200, 1 / 64)
    closest = np.argmin(np.diff(found := np.sort(found)))
    assert all(zero_within(chi, f"{g:.12f}", 2e-10) for g in found[closest : closest + 1])


def test_a_short_list_leads_to_a_finer_search(monkeypatch, zeros11):
    scan, grids, chi = search.scan, [], character("11.10")

    def overlooks_a_pair_at_first(chis, height, points_per_gap, low):
        grids.append(points_per_gap)
        return {
            c: g[2 * (len(grids) == 1) :] for c, g in scan(chis, height, points_per_gap).items()
        }

    monkeypatch.setattr(search, "scan", overlooks_a_pair_at_first)
    assert np.allclose(search.find_zeros([chi], 50)[chi], zeros11.below(50)[chi])
    assert grids == [16, 32]


def test_a_list_that_stays_short_is_an_error(monkeypatch):
    monkeypatch.setattr(search, "scan", lambda chis, *_: {chi: np.array([2.477]) for chi in chis})
    with pytest.raises(CheckFailed, match=r"11\.10 has 3 zeros"):
        search.find_zeros([character("11.10")], 10)


def test_two_zeros_in_one_cell_are_both_found():
    t = np.arange(40.0)
    cell, offset = search._roots((t - 20.3) * (t - 20.4), 7, 25)
    assert np.sort(cell + offset) == pytest.approx([20.3, 20.4], abs=1e-10)


@pytest.mark.parametrize(("label", "height"), [("11.7", 0), ("11.10", 300), ("16.3", 7.5)])
def test_the_taylor_enclosure_holds_flints_own_value(label, height):
    chi = character(label)
    with precision(120):
        polynomial = taylor_series([chi], acb(counting.CENTRE, height), 30)[chi]
        for x in (-counting.REACH, counting.REACH):
            true = dirichlet_char(chi.modulus, chi.number).l_function(
                acb(counting.CENTRE + x, height)
            )
            assert (
                abs(polynomial(acb(x)) - true)
                < counting.taylor_remainder_bound(chi.conductor, height, 30)
                < arb("1e-4")
            )


@pytest.mark.parametrize(
    ("q", "height"), [(2, 10), (11, 0), (11, float("nan")), (11, 1e7), (9999, 1e5), (11, "9")]
)
def test_bad_requests(q, height):
    with pytest.raises(InputError):
        zeros(q, height)


def test_zeta_against_arb():
    listed = primerace.zeros(1, 2000)["1.1"]
    assert len(listed) == 1517
    for n in (1, 2, 100, 1517):
        assert listed[n - 1] == pytest.approx(float(acb.zeta_zero(n).imag), abs=1e-10)


def test_one_character_and_the_first_few():
    whole = primerace.zeros(15, 40)
    assert primerace.zeros("15.4", 40)["15.4"] == pytest.approx(whole["15.4"], abs=1e-10)
    first = primerace.ordinates(15, first=7)
    assert list(first) == list(whole.ordinates)
    for chi, gammas in first.items():
        assert list(map(float, gammas)) == pytest.approx(whole[chi][:7], abs=1e-10)


@pytest.mark.parametrize("digits", [3, 40])
def test_proven_digits_against_mpmath(digits, cache):
    (gammas,) = primerace.ordinates(1, height=26, digits=digits).values()
    with mpmath.workdps(60):
        errors = [mpmath.mpf(str(g)) - mpmath.zetazero(n).imag for n, g in enumerate(gammas, 1)]
        assert len(errors) == 3 and max(map(abs, errors)) < mpmath.mpf(10) ** -digits
    assert {gamma.as_tuple().exponent for gamma in gammas} == {-digits}


def test_the_command_takes_a_label_and_a_count(cli, cache):
    status, output, _ = cli("zeros", "11.10", "--first", 2, "--digits", 5)
    assert (status, output.split()) == (
        0,
        ["character", "11.10", "count", "2", "2.47724", "6.80071"],
    )
    for words in (
        ["5.2"],
        ["5.2", "--first", 1, "--height", 9],
        ["2", "--first", 1],
        ["5.5", "--first", 1],
    ):
        assert cli("zeros", *words)[0] == 2


@pytest.mark.parametrize("label", ["5.2", "11.7", "15.4"])
def test_one_polynomial_proves_what_flints_z_does(label):
    chi = character(label)
    for estimate in zeros(label, 200)[label][[0, -1]].tolist():
        gamma = enclosed_by_series(chi, estimate, 42, 5e-41)
        assert zero_within(chi, str(gamma), 5e-41)
        assert enclosed_by_series(chi, estimate, 38, 1e-44) is None  # it rounds to outside that
        assert enclosed_by_series(chi, estimate + 1e-7, 42, 5e-41) is None  # too few terms


def test_the_remainder_on_the_line_is_a_bound():
    with precision(128):
        (series,) = taylor_series([character("11.7")], acb(0.5, 30), 3).values()
        missed = dirichlet_char(11, 7).l(acb(0.5, 30.125)) - series(acb(0, 0.125))
        assert 1e-4 < abs(missed) < line_remainder_bound(11, 30.0, arb(0.125), 3)
