"""A list or a stray row is recognised from its ordinates, if chance cannot explain the fit."""

import json
from functools import cache

import numpy as np
import pytest
from flint import acb

from primerace import CheckFailed, InputError, character, check_zeros, load_zeros, zeros
from primerace.characters import characters
from primerace.lzeros.search import scan
from primerace.zerofiles import searching
from primerace.zerofiles.distances import distances
from primerace.zerofiles.precision import mean_gaps

(WIDE,) = searching.stages(set())


@cache
def true(label):
    return scan([character(label)], 40)[character(label)].tolist()


def listed(label, count, decimals=10):
    return [f"{gamma:.{decimals}f}" for gamma in true(label)[:count]]


def merged(*lists):
    return sorted((z for each in lists for z in each), key=float)


@pytest.fixture
def check(tmp_path):
    def run(lines, **options):
        text = lines if isinstance(lines, str) else "\n".join(lines)
        (path := tmp_path / "zeros.txt").write_text(text + "\n")
        return check_zeros(path, **options)

    return run


@pytest.fixture
def searched(monkeypatch):
    """The conductors of each search that is made."""
    made = []
    monkeypatch.setattr(searching, "distances", lambda *a: made.append(a[0]) or distances(*a))
    return made


def summary(verdicts):
    return [(verdict.label, verdict.count, verdict.ok) for verdict in verdicts]


@pytest.mark.parametrize("q", [1, 3, 8, 13, 24, 45, 100])
def test_the_distances_are_those_to_the_true_zeros(q):
    primitive = [chi for chi in characters(q) if chi.conductor == q] if q > 1 else []
    for chi in primitive[:4] or [character("zeta")]:
        gammas = np.array([*true(chi.label)[:2], -true(chi.conjugate.label)[3]])
        chis, away = distances((q,), tuple(gammas + 1e-6))
        assert away[chis.index(chi)] == pytest.approx(1e-6, rel=1e-3)


@pytest.mark.parametrize("label", ["3.2", "7.3", "7.5", "24.5", "100.3"])
def test_a_list_that_names_nothing(check, label):
    assert summary(check(listed(label, 5))) == [(label, 5, True)]
    (verdict,) = check(f"-{z}" for k, z in enumerate(listed(label, 5)) if k != 2)
    assert verdict.label == character(label).conjugate.label and len(verdict.missing) == 1


@pytest.mark.parametrize("second", [3, 4])
def test_lists_of_two_moduli_in_one_file(check, second):
    text = json.dumps({"first": listed("5.4", 3), "second": listed("7.6", second)})
    assert summary(check(text)) == [("5.4", 3, True), ("7.6", second, True)]
    assert summary(check(text, modulus=5)) == [("5.4", 3, True), ("7.6", second, False)]


def test_a_list_does_not_take_the_modulus_of_another_but_is_sought_there_too(check):
    lists = [{"modulus": 101, "zeros": listed("101.2", 3)}]
    lists += [{"zeros": listed(label, 3)} for label in ("101.3", "7.6")]
    assert summary(check(json.dumps(lists))) == [(n, 3, True) for n in ("101.2", "101.3", "7.6")]
    with pytest.raises(InputError, match=r"line 1: .* no character of conductor up to 100"):
        check(listed("101.3", 3))


def test_other_columns_beside_a_list_that_names_nothing(check):
    pairs = enumerate(zip(listed("7.6", 6), listed("5.2", 6), strict=True), 1)
    verdicts = check(["gamma,b,residual", *(f"{a},{b},{n}.3e-15" for n, (a, b) in pairs)])
    assert summary(verdicts) == [("7.6", 6, True), ("5.2", 6, True)]
    assert verdicts[0].unread == ["residual"]


def test_residuals_are_not_a_zero_near_the_real_axis(check):
    assert true("31.11")[0] < 0.01
    rows = [f"{z},{n}.3e-15" for n, z in enumerate(listed("31.3", 6), 1)]
    assert summary(check(["gamma,residual", *rows], modulus=31)) == [("31.3", 6, True)]


def test_a_rough_list_and_a_window_are_found(check):
    (verdict,) = check(f"{gamma + 3e-4:.8f}" for gamma in true("13.2")[:6])
    assert verdict.label == "13.2" and verdict.roughness == pytest.approx(3e-4, rel=1e-3)
    (verdict,) = check((f"{g:.6f}" for g in zeros(11, 300)["11.7"][200:204]), window=True)
    assert (verdict.label, verdict.ok, verdict.numbered) == ("11.7", True, (201, 204))


def test_a_list_that_is_too_high_is_not_searched(check, searched):
    with pytest.raises(InputError, match=r"too high for a search.*--modulus"):
        check(["20000.1234567", "20001.1234567"], window=True)
    assert not searched


@pytest.mark.parametrize(
    ("header", "key", "options", "complaint"),
    [
        ("n", "", {"modulus": 5}, "not of a character mod 5"),
        ("n", "", {"modulus": 1}, "not of ζ"),
        ("n", "", {"character": "5.2"}, "not of 5.2"),
        ("character", "5.2", {}, "not of 5.2"),
        ("modulus", "5", {}, "but the file says 5"),
        ("modulus", "7", {"modulus": 5}, "not of a character mod 5"),
    ],
)
def test_what_is_stated_is_held_to(check, header, key, options, complaint):
    (verdict,) = check([f"{header},gamma", *(f"{key},{z}" for z in listed("7.6", 4))], **options)
    assert (verdict.label, verdict.problems) == (
        "7.6",
        [f"these are the zeros of 7.6, {complaint}"],
    )


def test_loading_names_a_list_of_another_modulus_and_a_stray(tmp_path):
    (path := tmp_path / "zeros.txt").write_text("\n".join(listed("7.6", 4)))
    with pytest.raises(CheckFailed, match=r"zeros of 7\.6, not of a character mod 4"):
        load_zeros(path, 4)
    path.write_text("\n".join(merged(listed("4.3", 6), listed("1.1", 1))))
    with pytest.raises(CheckFailed, match="1 of ζ"):
        load_zeros(path, 4)


@pytest.mark.parametrize("options", [{}, {"modulus": 7}, {"character": "7.6"}])
def test_zeros_of_zeta_among_those_of_a_character(check, options):
    of_zeta = [f"{float(zero.imag):.10f}" for zero in acb.zeta_zeros(1, 3)]
    (verdict,) = check(merged(listed("7.6", 10), of_zeta), **options)
    assert (verdict.label, verdict.wrong, verdict.strays) == ("7.6", of_zeta, {"1.1": of_zeta})
    assert verdict.problems[:2] == [
        "the list mixes the zeros of 2 L-functions: 10 right for 7.6; 3 of ζ",
        f"line 5: {of_zeta[0]} is a zero of ζ",
    ]


@pytest.mark.parametrize("options", [{}, {"modulus": 7}])
@pytest.mark.parametrize("count", [4, 9])  # the first ties the two characters
def test_dropped_signs(check, options, count):
    lists = {label: listed(label, count, 5) for label in ("7.3", "7.5")}
    (verdict,) = check(merged(*lists.values()), **options)
    del lists[verdict.label]
    assert verdict.strays == lists and not verdict.missing
    assert "of the conjugate" in verdict.problems[0] and "minus signs" in verdict.problems[0]


def test_all_the_zeros_of_a_modulus_in_one_list(check):
    lists = {chi.label: listed(chi.label, 4) for chi in characters(11)}
    (verdict,) = check(merged(*lists.values()), modulus=11)
    del lists[verdict.label]
    assert verdict.strays == lists


def test_a_stray_does_not_stand_in_for_the_zero_beside_it(check):
    entries, (of_zeta,) = listed("7.5", 8), listed("1.1", 1)
    (k,) = [k for k, z in enumerate(entries) if abs(float(z) - float(of_zeta)) < 1e-3]
    (verdict,) = check([*entries[:k], of_zeta, *entries[k + 1 :]], modulus=7)
    assert verdict.strays == {"1.1": [of_zeta]}
    assert list(map(float, verdict.missing)) == pytest.approx([float(entries[k])])


@pytest.mark.parametrize(("count", "enough"), [(1, 6), (2, 4), (3, 3), (4, 2), (7, 1)])
def test_the_digits_that_a_list_needs(check, count, enough):
    assert summary(check(listed("7.6", count, enough))) == [("7.6", count, True)]
    too_few = listed("7.6", count, enough - 1) if enough > 1 else listed("7.6", count - 1, 1)
    with pytest.raises(InputError, match=r"too few digits or zeros .* chance"):
        check(too_few)
    assert summary(check(too_few, modulus=7)) == [("7.6", len(too_few), True)]


def test_a_tolerance_or_a_repeated_entry_is_no_evidence(check):
    for lines, tolerance in ((listed("7.6", 2), 1e-3), (listed("7.6", 1, 4) * 3, None)):
        with pytest.raises(InputError, match="too few digits or zeros"):
            check(lines, tolerance=tolerance)


@pytest.mark.parametrize(("label", "enough"), [("1.1", 4), ("7.3", 4), ("5.2", 6), ("97.5", 7)])
def test_the_digits_that_a_stray_row_needs(check, label, enough):
    for decimals in (enough, enough - 1):
        stray = listed(label, 1, decimals)
        (verdict,) = check(merged(listed("7.6", 8), stray), modulus=7)
        assert (verdict.wrong, verdict.strays) == (
            stray,
            {label: stray} if decimals == enough else {},
        )


def test_a_coarse_row_is_not_named_on_the_strength_of_others(check):
    precise = listed("1.1", 2)
    (verdict,) = check(merged(listed("7.6", 10), precise, ["25.01"]), modulus=7)
    assert (verdict.wrong, verdict.strays) == ([*precise, "25.01"], {"1.1": precise})


def test_invented_numbers_fit_as_often_as_the_rule_supposes():
    values = np.random.default_rng(0).uniform(1, 40, 100)
    chis, away = distances(WIDE.conductors, tuple(values))
    shares = 0.02 / mean_gaps(np.array([[chi.modulus] for chi in chis]), values)
    assert len(chis) == 1816 and np.sum(away <= 0.01) == pytest.approx(shares.sum(), rel=0.1)


def test_invented_lists_and_rows_are_not_named(check):
    random = np.random.default_rng(0)
    for count, decimals in ((1, 3), (2, 1), (5, 1), (13, 1), (13, 3), (4, 9)):
        with pytest.raises(InputError, match="no modulus is named"):
            check(f"{z:.{decimals}f}" for z in np.sort(random.uniform(2, 13, count)))
    invented = [f"{z:.4f}" for z in random.uniform(2, 20, 6)]
    (verdict,) = check(merged(listed("7.6", 12), invented), modulus=7)
    assert (len(verdict.wrong), verdict.strays) == (6, {})


def test_files_that_need_no_search_make_none(check, searched):
    right = listed("7.6", 6)
    assert check(["gamma,gap", *(f"{z},{n}.123456" for n, z in enumerate(listed("1.1", 5)))])[0].ok
    assert check(["gamma,gap", *(f"{z},{n}.123456" for n, z in enumerate(right))], modulus=7)[0].ok
    assert check(right[1:] + right[-1:], modulus=7)[0].repeated
    assert check((f"{float(z) + 1e-4:.8f}" for z in right), modulus=7)[0].roughness
    assert searched == []
    assert check(merged(right, listed("1.1", 1)), modulus=7)[0].strays
    assert searched == [(1, 7)]


def test_the_command(cli, tmp_path):
    (path := tmp_path / "zeros.txt").write_text("\n".join(["Zeros mod 7", *listed("7.6", 6)]))
    status, output, _ = cli("check-zeros", path)
    assert status == 0 and output.startswith("7.6: 6 zeros, complete")
    path.write_text("\n".join(merged(listed("7.6", 6), listed("5.2", 1))))
    status, output, _ = cli("check-zeros", path, "--json")
    assert (status, json.loads(output)["characters"][0]["strays"]) == (1, {"5.2": listed("5.2", 1)})
