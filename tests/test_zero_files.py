import contextlib
import gzip
import json
import re
from decimal import Decimal, localcontext

import numpy as np
import pytest
from flint import acb
from hypothesis import given
from hypothesis import strategies as st

from primerace import CheckFailed, InputError, character, check_zeros, load_zeros, ordinates, zeros
from primerace.inputs import limits
from primerace.paper.theorem import estimate
from primerace.zerofiles import checking
from primerace.zerofiles.reading import read_file
from reference import LOWEST_ZERO_MOD_11

LOW = zeros(11, 30)
UP = [f"{gamma:.8f}" for gamma in LOW["11.7"]]
DOWN = [f"{-gamma:.8f}" for gamma in LOW["11.8"]]
PLAIN = "\n".join(UP) + "\n"


def rows(template, header="", comma=False):
    lines = [
        template.format(n=n, z=z.replace(".", ",") if comma else z) for n, z in enumerate(UP, 1)
    ]
    return header + "\n".join(lines) + "\n"


SAME_AS_PLAIN = {
    "comments": "# zeros\n\n" + PLAIN.replace("\n", "  # one\n", 1),
    "gzip": gzip.compress(PLAIN.encode()),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 with no mark": PLAIN.encode("utf-16-be"),
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "code page": ("Zéros\n" + PLAIN).encode("cp1252"),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "reversed": "\n".join(UP[::-1]),
    "one line": ", ".join(UP),
    "title": rows("{n},{z}", "Zeros of 11.7, to 8 places\n\nn,gamma\n"),
    "title over a bare list": "Zeros of character 11.7\n" + PLAIN,
    "index": rows("{n} {z}"),
    "index with a point": rows("{n}. {z}"),
    "index after": rows("{z}\t{n}"),
    "pandas": rows("{n},{z}", ",0\n"),
    "semicolons": rows("{n};{z}", "Nr;Nullstelle\n", comma=True),
    "decimal commas alone": rows("{z}", comma=True),
    "quoted decimal commas": rows('{n},"{z}"', "n,zero\n", comma=True),
    "empty rows and columns": rows(",{n},{z},\n,,,", ",n,t,\n"),
    "real part": rows("0.5,{z}", "re,im\n"),
    "labels": rows("11.7,{n},{z}", "character,n,gamma\n"),
    "notes": rows("{z},checked", "gamma,note\n"),
    "gp": "? lfunzeros(L, 30)\n%9 = \x1b[0;35m[" + ", ".join(UP) + "]\x1b[0m\n",
    "gp exponents": "[" + ", ".join(f"{float(z) * 1000:.5f} E-3" for z in UP) + "]~",
    "numpy's savetxt": "# n gamma\n" + "".join(f"{n:.8f} {z}\n" for n, z in enumerate(UP)),
    "numpy's repr": str([np.float64(z) for z in UP]),
    "a label in the title": rows("{n} {z}", "Character 11.7\nn gamma\n"),
    "a column with a gap": rows("{z},{n}.5", "gamma,gap\n").replace(",1.5", ",n/a"),
    "a note that holds 'chi'": rows("{z},m{n}", "gamma,machine\n"),
    "sage": "[" + ",\n ".join(UP) + "]\n",
}


@pytest.fixture
def check(tmp_path):
    def run(content, name="zeros.txt", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return check_zeros(tmp_path / name, **(options or {"modulus": 11}))

    return run


@pytest.mark.parametrize("layout", SAME_AS_PLAIN)
def test_layouts(check, layout):
    (verdict,) = check(SAME_AS_PLAIN[layout])
    assert (verdict.label, verdict.count, verdict.problems) == ("11.7", len(UP), [])


def test_both_signs_with_a_unicode_minus(check):
    (verdict,) = check("\n".join(UP + DOWN).replace("-", "−"))
    assert (verdict.label, verdict.count, verdict.ok) == ("11.7", len(UP + DOWN), True)


def lcalc_text(table):
    return "".join(
        f"11 {index} {gamma:.9f}\n"
        for index, label in enumerate(("11.2", "11.4", "11.8", "11.5", "11.10"), 2)
        for gamma in sorted(
            [*table[label], *([] if label == "11.10" else -table[character(label).conjugate])],
            key=abs,
        )
    )


def test_lcalc_names_its_modulus_but_not_its_characters(check):
    verdicts = check("Zeros mod 11\n" + lcalc_text(LOW), modulus=None)
    assert [(v.label, v.ok) for v in verdicts] == [(f"11.{n}", True) for n in (2, 4, 8, 5, 10)]
    (quadratic,) = check("".join(f"-11 {g + 2e-9:.11f}\n" for g in LOW["11.10"]), modulus=None)
    assert quadratic.label == "11.10" and quadratic.ok


def test_an_lmfdb_download_names_its_character(check):
    body = json.dumps({"positive_zeros": UP, "negative_zeros": DOWN[::-1]})
    assert check("\n# Zeros of 1-11-11.7-r1-0-0 from the LMFDB\n" + body, modulus=None)[0].ok
    (power,) = check(
        '{"positive_zeros": ["6.0209489"]}', "1-2e2-4.3-r1-0-0.zeros.txt", modulus=None
    )
    assert power.label == "4.3" and power.ok


@pytest.mark.parametrize("flags", [(), ("--json",), ("--digits", 15)])
def test_the_projects_own_output(check, cli, flags):
    verdicts = check(cli("zeros", 15, "--height", 20, *flags)[1], modulus=None)
    assert len(verdicts) == 7 and all(verdict.ok for verdict in verdicts)


@pytest.mark.parametrize(
    ("header", "template"),
    [
        (",character,gamma", "{n},11.{number},{z}"),
        ("", "11.{number},{n},{z}"),
        ("q,n,gamma", "11,{number},{z}"),
        ("modulus;conrey;index;gamma", "11;{number};{n};{z}"),
    ],
)
@pytest.mark.parametrize("shuffled", [False, True])
def test_several_characters_in_one_table(check, header, template, shuffled):
    lines = [
        template.format(n=n, number=chi.number, z=f"{gamma:.6f}")
        for chi, gammas in LOW.ordinates.items()
        for n, gamma in enumerate(gammas[:5])
    ]
    verdicts = check(
        "\n".join([header, *(np.random.default_rng(0).permutation(lines) if shuffled else lines)])
    )
    assert sorted((v.label, v.count, v.ok) for v in verdicts) == sorted(
        (chi.label, 5, True) for chi in LOW.ordinates
    )


def test_nested_vectors_and_the_zeros_of_zeta(check):
    verdicts = check("[[14.134725, 21.022040], [" + ", ".join(UP) + "]]")
    assert [(v.label, v.ok) for v in verdicts] == [("11.1", True), ("11.7", True)]


def test_what_a_file_claims_is_checked_and_what_is_not_read_is_said(check):
    assert "conjugate" in check(rows("11,8,{z}", "modulus,conrey,gamma\n"))[0].problems[0]
    assert not check(rows("11.8,{z}", "character,gamma\n"), character="11.7")[0].ok
    assert "says 13" in check(rows("13,{z}", "modulus,gamma\n"))[0].problems[0]
    (verdict,) = check(rows("{z},{n}.25", "zeros,weight\n"))
    assert (verdict.unread, verdict.span) == (["weight"], (0, float(UP[-1])))


def test_missing_wrong_and_repeated_are_named(check):
    spoilt = f"{float(UP[6]) + 3e-8:.8f}"
    (verdict,) = check("\n".join([*UP[1:3], *UP[4:6], spoilt, *UP[7:], UP[9], "9.25000"]))
    assert [float(z) for z in verdict.missing] == pytest.approx(
        [float(UP[0]), float(UP[3])], abs=1e-8
    )
    assert (verdict.wrong, verdict.repeated) == (["9.25000", spoilt], [UP[9]])
    assert f"line 5: {spoilt} is wrong" in " ".join(verdict.problems)


def test_the_conjugate_and_a_stranger(check):
    assert "the conjugate, 11.7" in check(PLAIN, character="11.8")[0].problems[0]
    assert "zeros of 11.7, not of 11.2" in check(PLAIN, character="11.2")[0].problems[0]
    assert "11.7, not of a character mod 7" in check(PLAIN, modulus=7)[0].problems[0]
    assert check(PLAIN, modulus=33)[0].label == "33.7"


def test_each_ordinate_is_judged_at_its_own_precision(check):
    assert check("1.23\n4.9\n8.08939\n10.450054\n")[0].ok
    assert check(LOWEST_ZERO_MOD_11)[0].ok
    spoilt = LOWEST_ZERO_MOD_11[:-3] + "968"
    assert check(spoilt)[0].wrong == [spoilt]
    assert check(spoilt, modulus=11, tolerance=1e-20)[0].ok


def test_digits_that_were_not_examined_are_reported(check, monkeypatch):
    monkeypatch.setattr(checking, "ARB_SECONDS", 0)
    assert check(LOWEST_ZERO_MOD_11)[0].unsettled == 1
    assert check(LOWEST_ZERO_MOD_11, modulus=11, all_digits=True)[0].unsettled == 0


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no ordinates"),
        ("<!DOCTYPE html><title>502</title>", "web page"),
        (gzip.compress(PLAIN.encode())[:-9], "cut short"),
        (b"PK\x03\x04", "workbook"),
        (bytes(range(256)), "not a text file"),
        (PLAIN.replace(UP[2], "8.O8939"), "line 3"),
        (PLAIN.replace(UP[0], "1.2x118"), "line 1"),
        (rows("{n},{z}", "n,gamma\n").replace(UP[0], "#N/A"), "line 2"),
        (rows("{n},{z}") + "Total,99.5\n", "Total"),
        ("character,gamma\n" + "11.7,\n" * 5, "no column"),
        ("nan\n" + PLAIN, "line 1"),
        (PLAIN + "#VALUE!\n", "VALUE"),
        (rows("0.75,{z}", "re,im\n"), "line 2: the real part"),
        ("character 11.7 count 99\n" + PLAIN, "cut short"),
        (PLAIN + "nan\n", f"line {len(UP) + 1}"),
        (PLAIN + "1e30\n", "out of reach"),
        (rows("{z} {n}.123456"), "line 1: cannot tell which"),
        ("[1,2311, 4,9627]", "line 1.*no decimal point"),
        ("[" + UP[0] + ",\n" + UP[1], "line 2.*closing"),
        ('{"positive_zeros": [1.2', "line 1.*JSON"),
        ("6.7\n", "too few digits"),
        ("1 6\n2 10\n", "decimals are needed"),
        ("Each line is gamma - 20\n" + PLAIN, "offset"),
        ("the first is 0.512345\n" + PLAIN, "line 1: 0.512345 could be an ordinate"),
        (PLAIN + "and also 31.5\n", "could be an ordinate"),
        (rows("0.75 + {z} I"), "line 1: the real part 0.75"),
        (rows("0.75 {z}"), "line 1: the real part 0.75"),
        (f"array([{UP[0]}, ..., {UP[9]}])", "left out"),
        (rows("11.7,{z}", "character,gamma\n").replace("11.7", "NaN", 1), "line 2: .* label"),
        (rows("{z},ok", "gamma,note\n").replace("ok", '"ok', 1), "quotation"),
        ('{"zeros": [1.5], "zeros": [1.231188]}', "repeated"),
        (f"odd({UP[0]}, {UP[1]}, {UP[2]}, {UP[3]}", "holds one"),
        (f"0.5 {UP[0]}\n0.75 {UP[1]}\n", "line 2: the real part"),
        ('{"re": 0.75, "zeros": [1.231188]}', "the real part"),
        ('{"zeros": [1.231188], "last_zero": 9.87654321}', "in no list"),
        (rows("{n} {z}") + "23.3\n", "no zeros below it"),
        ("5.91 ?\n" + PLAIN, "line 1: 5.91 could be"),
        ("11.7\n" + PLAIN, "a label or an ordinate"),
        ("[" * 500, "too deeply"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(check, content, cause):
    with pytest.raises(InputError, match=cause):
        check(content)


def test_a_file_that_unpacks_past_the_limit(check, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10**6)
    with pytest.raises(InputError, match="limit"):
        check(gzip.compress(b" " * 2 * 10**6))


@given(
    st.lists(
        st.sampled_from([*'[]{},;\t\n "#-', "1.5", "2,5", "7", "e", "gamma", "11.7"]), max_size=25
    )
)
def test_nonsense_is_read_or_refused_but_never_crashes(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "nonsense.txt"
    path.write_text("".join(pieces))
    with contextlib.suppress(InputError):
        assert all(
            np.isfinite(z.value) for each in read_file(path).listings for z in each.ordinates
        )


@pytest.mark.slow
def test_loading_feeds_the_papers_method(tmp_path, zeros11):
    path = tmp_path / "lcalc.txt"
    path.write_text(lcalc_text(zeros11.below(1510)))
    loaded = load_zeros(path, 11, 1500)
    assert loaded["11.7"][0] == 1.231188241  # the file's digits, not the project's
    assert estimate(loaded, 2).lattice_sum == pytest.approx(
        estimate(zeros11.below(1500), 2).lattice_sum, abs=1e-9
    )
    assert 1508 < load_zeros([path], 11).height < 1510
    with pytest.raises(InputError, match="short of height 2000"):
        load_zeros(path, 11, 2000)


def test_loading_refuses_faulty_or_partial_files(tmp_path):
    path = tmp_path / "zeros.txt"
    path.write_text(PLAIN)
    with pytest.raises(InputError, match=r"no zeros of 11\.2"):
        load_zeros(path, 11)
    path.write_text("\n".join(UP[1:]))
    with pytest.raises(CheckFailed, match=r"missing near 1\.2312"):
        load_zeros(path, 11)
    path.write_text("".join(f"{chi.number} {g:.3f}\n" for chi in LOW.ordinates for g in LOW[chi]))
    with pytest.raises(InputError, match="too few digits"):
        load_zeros(path, 11)


def test_an_array_of_objects_is_never_unpickled(tmp_path):
    np.save(tmp_path / "z.npy", np.array([1.231188, None]), allow_pickle=True)
    with pytest.raises(InputError, match="savetxt"):
        check_zeros(tmp_path / "z.npy", modulus=11)


def test_a_minus_sign_in_a_complex_number_is_kept(check):
    assert "conjugate" in check(rows("1/2 - {z} i"), character="11.7")[0].problems[0]


def test_a_column_that_turns_out_to_hold_zeros_is_judged(check):
    other = [f"{gamma:.8f}" for gamma in LOW["11.2"][:8]]
    other[5] = "20.00000001"
    verdicts = check("gamma,b\n" + "".join(f"{a},{b}\n" for a, b in zip(UP, other, strict=False)))
    assert [(v.label, v.ok) for v in verdicts] == [("11.7", True), ("11.2", False)]


def test_the_numbers_in_titles_and_comments_are_named(check):
    (verdict,) = check("The first 14 zeros\n# took 2.5 s\n" + PLAIN)
    assert verdict.ok and [part[-6:] for part in verdict.unread] == ["line 1", "line 2"]


def test_doubles_are_judged_as_doubles(check):
    exact = ordinates("11.7", first=6, digits=18)[character("11.7")]
    assert check("".join(f"{float(gamma):.18e}\n" for gamma in exact))[0].ok
    assert not check("".join(f"{float(gamma) + 1e-13:.18e}\n" for gamma in exact))[0].ok
    assert not check("".join(f"{gamma + Decimal('3e-17')}\n" for gamma in exact))[0].ok


def test_a_rough_list_is_recognised_and_measured(check):
    (verdict,) = check("".join(f"{float(z) + 3e-4 * (-1) ** n:.8f}\n" for n, z in enumerate(UP)))
    assert (verdict.label, len(verdict.wrong), verdict.missing) == ("11.7", len(UP), [])
    assert verdict.roughness == pytest.approx(3e-4, rel=1e-3) and "rough" in verdict.problems[0]


def test_a_window_of_zeta_against_arb(check):
    entries = [f"{float(zero.imag):.7f}" for zero in acb.zeta_zeros(93_000, 6)]
    for options in ({"modulus": 1}, {"character": "1.1"}, {}):
        (verdict,) = check("\n".join(entries), window=True, **options)
        assert (verdict.label, verdict.ok, verdict.span[0]) == ("1.1", True, float(entries[0]))
    (verdict,) = check("\n".join(entries[:2] + entries[3:]), window=True)
    assert [float(z) for z in verdict.missing] == pytest.approx([float(entries[2])], abs=1e-6)


def test_a_window_of_a_character_on_either_side(check, zeros11):
    entries = zeros11["11.7"][2000:2008]
    for sign, label in ((1, "11.7"), (-1, "11.8")):
        (verdict,) = check("".join(f"{sign * g:.8f}\n" for g in entries), modulus=11, window=True)
        assert (verdict.label, verdict.ok) == (label, True)
    (verdict,) = check("\n".join(UP[5:]))
    assert "--window" in verdict.problems[0] and len(verdict.missing) == 5
    assert check("\n".join(UP[5:]), modulus=11, window=True)[0].ok


def test_a_labelled_list_does_not_take_the_modulus_of_the_first(check):
    content = json.dumps([{"modulus": 4, "zeros": [6.0209489, 10.2437703]}, {"11.7": UP}])
    assert [(v.label, v.ok) for v in check(content, modulus=None)] == [
        ("4.3", True),
        ("11.7", True),
    ]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("error", ["4.2e-8", "3.0e-12", "9.9e-25"])
def test_a_small_error_is_measured_and_the_advice_works(check, error, sign):
    (zero,) = ordinates("11.7", first=1, digits=30)[character("11.7")]
    with localcontext(prec=40):
        entry = f"{sign * (zero + Decimal(error))}"
    (verdict,) = check(entry)
    size, advice = re.findall(r"[\d.]+e-\d+", verdict.problems[0])
    assert float(size) == float(error) < float(advice) < 1.5 * float(error)
    assert verdict.roughness == pytest.approx(float(error), rel=1e-3, abs=0)
    assert check(entry, modulus=11, tolerance=float(advice))[0].ok


def test_a_small_error_is_bounded_when_there_is_no_time_to_measure_it(check, monkeypatch):
    monkeypatch.setattr(checking, "ARB_SECONDS", 0)
    (verdict,) = check(f"{LOW['11.7'][0] + 2.5e-8:.12f}")
    assert "at most 2.6e-08, which a tolerance of 3e-08" in verdict.problems[0]


@pytest.mark.parametrize("first", [1, 7, 400])
def test_a_window_says_which_zeros_it_holds_whatever_its_index_says(cli, tmp_path, first):
    found = enumerate(acb.zeta_zeros(first, 4), first - 1)
    (path := tmp_path / "z.txt").write_text("".join(f"{n} {float(z.imag):.7f}\n" for n, z in found))
    status, output, _ = cli("check-zeros", path, "--window")
    assert status == 0 and f"the zeros numbered {first} to {first + 3}\n" in output


@pytest.mark.parametrize("modulus", [11, 22])
@pytest.mark.parametrize("start", [2, 500])
def test_a_window_is_numbered_from_the_real_axis_on_either_side(check, zeros11, start, modulus):
    for sign, numbered in ((1, (start + 1, start + 5)), (-1, (-start - 5, -start - 1))):
        content = "".join(f"{sign * g:.8f}\n" for g in zeros11["11.7"][start : start + 5])
        assert check(content, modulus=modulus, window=True)[0].numbered == numbered
