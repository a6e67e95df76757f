"""Lists as books print them: pairs with ±, trailing dots, named rows and blank labels."""

import pytest

from primerace import InputError, check_zeros, zeros

MOD_5 = {chi.label: [f"{g:.7f}" for g in gammas] for chi, gammas in zeros(5, 25).ordinates.items()}
REAL, COMPLEX = MOD_5["5.4"][:4], MOD_5["5.2"][:4]


@pytest.fixture
def check(tmp_path):
    def run(lines, **options):
        (path := tmp_path / "zeros.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return check_zeros(path, **options)

    return run


def summary(verdicts):
    return [(verdict.label, verdict.count, verdict.ok) for verdict in verdicts]


PAIRS = ["0.5 ± {}i", "1/2±{}*I", "0.5 +/- {}j", "1/2 ± i{}", "(0.5 ± {} i)", "ρ = 1/2 ± {}… i"]
DOTS = ["{}...", "{}…", "1/2 + {}... i", "0.5 + i {}...", "γ = {}...,", "a,{}..."]


@pytest.mark.parametrize("template", PAIRS + DOTS)
def test_true_zeros_pass_and_invented_ones_do_not(check, template):
    (verdict,) = check(map(template.format, REAL), modulus=5)
    assert (verdict.label, verdict.count, verdict.ok) == ("5.4", 4, True)
    assert verdict.coarsest == pytest.approx(1e-7)
    invented = [*REAL[:3], "15.7654321"]
    assert check(map(template.format, invented), modulus=5)[0].wrong == invented[3:]


def test_invented_pairs_are_not_balls(check):
    pairs = ["0.5 ± 16.4i", "0.5 ± 23.1i", "0.5 ± 28.6i"]
    assert summary(check(pairs, modulus=1)) == [(None, 3, False)]
    with pytest.raises(InputError, match="not the zeros of ζ"):
        check(pairs)


def test_a_pair_needs_a_real_character_and_the_real_part_one_half(check):
    (verdict,) = check([f"1/2 ± {z}i" for z in COMPLEX], modulus=5)
    assert "5.2 is not real" in verdict.problems[0]
    with pytest.raises(InputError, match=r"real part 0\.75"):
        check([f"0.75 ± {z}i" for z in REAL], modulus=5)


@pytest.mark.parametrize(
    "names", [("a:", "b:", "c:"), ("chi1", "chi2", "chi3"), ("χ a", "χ b", "χ c")]
)
@pytest.mark.parametrize("lengths", [(5, 5, 5), (4, 6, 5), (3, 3, 3)])
def test_a_named_row_for_each_character(check, names, lengths):
    rows = [zs[:length] for zs, length in zip(MOD_5.values(), lengths, strict=True)]
    lines = [" ".join([name, *row]) for name, row in zip(names, rows, strict=True)]
    assert summary(check(lines, modulus=5)) == [
        (label, length, True) for label, length in zip(MOD_5, lengths, strict=True)
    ]
    lines[1] = lines[1].replace(rows[1][1], "9.1234567")
    assert [verdict.ok for verdict in check(lines, modulus=5)] == [True, False, True]


def test_named_rows_may_also_cross_a_column_for_each_character(check):
    lines = [" ".join(row) for row in zip("abcde", *MOD_5.values(), strict=False)]
    assert summary(check(lines, modulus=5)) == [(label, 5, True) for label in MOD_5]


def test_one_row_with_its_index_is_judged_to_all_its_digits(check):
    (verdict,) = check(["1000 1419.4224809459956865"], window=True)
    assert (verdict.label, verdict.ok, verdict.coarsest) == ("1.1", True, pytest.approx(1e-16))
    assert check(["1000 1419.4224809459956875"], window=True)[0].wrong


def test_one_row_of_lcalc_still_names_its_modulus(check):
    assert summary(check([f"5 {REAL[0]}"])) == [("5.4", 1, True)]


@pytest.mark.parametrize(("header", "key"), [("character", "5.2"), ("modulus", "5")])
@pytest.mark.parametrize("blanks", [1, 2])
@pytest.mark.parametrize("order", [1, -1])
def test_blank_labels_at_the_top_take_the_label_below(check, header, key, blanks, order):
    rows = [f"{key if i >= blanks else ''},{z}" for i, z in enumerate(COMPLEX[::order])]
    assert summary(check([f"{header},gamma", *rows])) == [("5.2", 4, True)]


def test_a_list_with_no_label_beside_one_that_has(check):
    rows = ["character,gamma", *(f",{z}" for z in REAL), *(f"5.2,{z}" for z in COMPLEX)]
    assert summary(check(rows)) == [("5.4", 4, True), ("5.2", 4, True)]


@pytest.mark.parametrize("blank", [0, 2])
def test_a_blank_label_between_spaces(check, blank):
    rows = [f"{'   ' if i == blank else '5.2'} {i} {z}" for i, z in enumerate(COMPLEX)]
    assert summary(check(["character n gamma", *rows])) == [("5.2", 4, True)]
