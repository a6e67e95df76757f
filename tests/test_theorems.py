"""docs/theorems.md says what the stored tables prove, and `make theorems` would notice if not."""

import json
import math
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import primerace
from primerace import CheckFailed, paths
from primerace.storage import write_table
from primerace.theorems import proving, statements
from primerace.theorems.__main__ import main
from primerace.theorems.catalogue import THEOREMS, Interval, Table, Theorem
from primerace.theorems.statements import statement

PAGE = statements.PAGE.read_text(encoding="utf-8")
QUICK = [n for n, theorem in THEOREMS.items() if theorem.seconds < 30]
each_theorem = pytest.mark.parametrize("n", THEOREMS)


def section(n):
    return PAGE.partition(f"## Theorem {n}\n")[2].partition("\n## ")[0]


def test_the_page_has_just_these_theorems():
    assert re.findall(r"(?m)^## Theorem (\d+)$", PAGE) == [str(n) for n in sorted(THEOREMS)]


@each_theorem
def test_the_figures_are_those_of_the_stored_tables(n):
    statement(n).check_against_stored()
    assert statement(n).not_borne_out_by(paths.DATA) == []
    assert statement(n).text.startswith(f"> **Theorem {n}** (")


@each_theorem
def test_every_figure_is_checked(n):
    stated = statement(n)
    for found in list(re.finditer(r"\*\*(.+?)\*\*", stated.text))[1:]:
        # One less in the last digit: a smaller upper end, or another exact figure.
        digit = list(re.finditer(r"[1-9]", found[1]))[-1]
        place = found.start(1) + digit.start()
        text = f"{stated.text[:place]}{int(digit[0]) - 1}{stated.text[place + 1 :]}"
        assert len(replace(stated, text=text).not_borne_out_by(paths.DATA)) == 1
        with pytest.raises(CheckFailed, match="but data/ gives"):
            replace(stated, text=text).check_against_stored()


def test_a_wider_interval_is_borne_out_but_has_drifted():
    stated = statement(5)
    wider = replace(stated, text=stated.text.replace("[0.66867", "[0.66866"))
    narrower = replace(stated, text=stated.text.replace("[0.66867", "[0.66868"))
    assert wider.not_borne_out_by(paths.DATA) == [] != narrower.not_borne_out_by(paths.DATA)
    with pytest.raises(CheckFailed):
        wider.check_against_stored()
    with pytest.raises(CheckFailed, match="figures in bold"):
        replace(stated, text=stated.text + "**1**").not_borne_out_by(paths.DATA)


@each_theorem
def test_the_page_gives_the_commands_that_are_run(n):
    for table in THEOREMS[n].tables:
        assert f"`{table.origin.removesuffix(' --table FILE')}`" in section(n)


@each_theorem
def test_the_notebook_and_the_proof_have_the_statement_and_link_to_each_other(n):
    stated, here = statement(n), f"theorems.md#theorem-{n})"
    proof = paths.ROOT / "docs" / stated.proof.partition("#")[0]
    notebook = re.search(r"- Notebook: .*\(\.\./(notebooks/\w+\.ipynb)", section(n))[1]
    text = proof.read_text(encoding="utf-8")
    assert stated.text in text and here in text and notebook in text
    cells = json.loads((paths.ROOT / notebook).read_text(encoding="utf-8"))["cells"]
    outputs = (output.get("data", {}) for cell in cells for output in cell.get("outputs", []))
    shown = "".join("".join(data.get("text/markdown", "")) for data in outputs)
    assert stated.text in shown and here in shown and f"docs/{stated.proof})" in shown


@pytest.mark.parametrize("integrated", [True, False])
@pytest.mark.parametrize("counting", ["pi", "psi"])
def test_the_stated_formula_names_what_the_clock_names(counting, integrated):
    hand = primerace.clock_hand(11, counting=counting, integrated=integrated)
    rho = 0.5 + 1j * float(hand.ordinate)
    for x in (7**n for n in range(1, 40)):
        theta = rho.imag * math.log(x) + np.angle(-1 / (rho * (rho + 1) ** integrated))
        tenths = 5 * theta / math.pi
        k = round(tenths) if counting == "psi" else 2 * round((tenths - 1) / 2) + 1
        assert hand.names(x) == (pow(8, k, 11),)
    assert round(np.angle(rho + 1, deg=True)) == 39 and f"{rho.imag:.6f}" in statement(5).text


def sizes_and_tail(zeros11):
    """The zeros of 11.7 on both sides of the axis, lowest first, and what those past 10⁴ add."""
    gammas = np.concatenate([zeros11["11.7"], -zeros11["11.8"]])
    return 0.5 + 1j * gammas, (math.log(11e4 / (2 * math.pi)) + 1) / (math.pi * 1e4)


def test_the_angle_against_a_plain_sum_over_the_zeros(zeros11):
    rhos, tail = sizes_and_tail(zeros11)
    lowest, *others = 1 / abs(rhos * (rhos + 1))
    angle = THEOREMS[7].figures(paths.DATA)[2]
    assert angle.upper - angle.lower < 1e-3
    assert abs(math.degrees(math.asin((sum(others) + tail) / lowest)) - angle.lower) < 1e-3


def test_the_worst_case_falls_below_the_stated_angle_only_past_1e110(zeros11):
    """With the exact integral of li(t^ρ) for the low zeros, and not its series in 1/log x."""
    rhos, tail = sizes_and_tail(zeros11)
    limits = 1 / (rhos * (rhos + 1))

    def worst(decades):
        terms, log_x = limits.copy(), decades * mpmath.log(10)
        for k in np.flatnonzero(abs(rhos) < 100):
            s = mpmath.mpc(rhos[k]) * log_x
            branch = 1j * mpmath.pi * np.sign(rhos[k].imag)
            whole = mpmath.ei(s) - branch - (mpmath.ei(s + log_x) - branch) / mpmath.exp(log_x)
            terms[k] = complex(whole * log_x / mpmath.exp(s))
        others = abs(terms[1:]).sum() + tail
        return np.degrees(abs(np.angle(terms[0] / limits[0])) + np.arcsin(others / abs(terms[0])))

    assert worst(50) == pytest.approx(39.84, abs=0.01)
    assert worst(110) > 39.7 > worst(120) and "past $10^{110}$" in section(7)


@pytest.fixture
def two_theorems(cache, tmp_path, monkeypatch):
    """Small theorems in place of the real ones, proven in this process. Lists the tables made."""
    total = THEOREMS[6].tables[0].figures_in
    race = Table("race.csv", "primerace race 4 3 1 --counting pi --digits 3 --table FILE", total)
    fixed = Table("fixed.csv", "a test", total, lambda: [{"lower": "0.25", "upper": "0.5"}])
    for n in list(THEOREMS):
        monkeypatch.delitem(THEOREMS, n)
    monkeypatch.setitem(THEOREMS, 1, Theorem((race,), 2))
    monkeypatch.setitem(THEOREMS, 2, Theorem((fixed,), 1))
    page = "## Theorem {0}\n\n> **Theorem {0}** **{1}**\n\n- Proof: [P](p.md)\n\n"
    (tmp_path / "page.md").write_text(page.format(1, "[0.99, 1.00]") + page.format(2, "[0.2, 0.5]"))
    monkeypatch.setattr(statements, "PAGE", tmp_path / "page.md")
    monkeypatch.setattr(proving, "process_pool", lambda _: ThreadPoolExecutor(1))
    made, make = [], proving._make

    def noted(table, path):
        assert not list(paths.cache_folder().rglob("*"))
        make(table, path)
        made.append(table.name)

    monkeypatch.setattr(proving, "_make", noted)
    return made


def run(capsys, monkeypatch, cache, *words):
    monkeypatch.setenv("PRIMERACE_CACHE", str(cache))  # the last run set it, as a worker does
    return main([*map(str, words), "--workers", "1"]), capsys.readouterr().out


def test_a_statement_that_is_not_borne_out_fails_the_run(two_theorems, capsys, monkeypatch, cache):
    status, table = run(capsys, monkeypatch, cache)
    assert status == 0 and table.count(" borne out") == 2 and "NOT" not in table
    statements.PAGE.write_text(statements.PAGE.read_text().replace("0.5]", "0.4]"))
    status, table = run(capsys, monkeypatch, cache)
    assert status == 1 and table.count("NOT borne out") == 1
    assert "Theorem 2: [0.2, 0.4] is stated, and [0.2, 0.5] was found" in table
    assert run(capsys, monkeypatch, cache, 1)[0] == 0
    assert two_theorems == ["race.csv", "fixed.csv"] * 2 + ["race.csv"]


@pytest.mark.parametrize("code", ["same", "changed"])
def test_only_the_same_code_resumes(two_theorems, capsys, monkeypatch, cache, tmp_path, code):
    def fail():
        raise CheckFailed("no luck")

    working = THEOREMS[2]
    THEOREMS[2] = replace(working, tables=(replace(working.tables[0], rows=fail),))
    status, table = run(capsys, monkeypatch, cache)
    assert status == 1 and "Theorem 2: no luck" in table
    THEOREMS[2] = working
    if code == "changed":
        monkeypatch.setattr(paths, "source_digest", lambda: "other")
    status, table = run(capsys, monkeypatch, cache, "--out", tmp_path / "out")
    assert status == 0 and ("resumed" in table) == (code == "same")
    assert two_theorems.count("race.csv") == (1 if code == "same" else 2)
    assert [path.name for path in (cache / "theorems").iterdir() if path.is_dir()] == []
    assert THEOREMS[2].figures(tmp_path / "out") == [Interval(Fraction(1, 4), Fraction(1, 2))]


def test_a_ratio_that_may_be_one_decides_nothing(tmp_path):
    (table,) = THEOREMS[3].tables
    rows = table.read(paths.DATA)
    rows[-1] |= {"lower": "0.9", "upper": "1.1"}
    write_table(tmp_path / table.name, rows, table.origin)
    with pytest.raises(CheckFailed, match=r"R\(200\) holds 1"):
        statement(3).not_borne_out_by(tmp_path)


@pytest.mark.parametrize(
    ("n", "spoil"),
    [
        (1, lambda rows: [rows[1], *rows[1:]]),
        (8, lambda rows: [row | {"lower": row["lower"][:60]} for row in rows]),
        (8, lambda rows: [*rows[:2], rows[2] | {"lower": "0.9", "upper": "0.95"}, *rows[3:]]),
    ],
    ids=["a row twice", "too few digits", "one of two inverses"],
)
def test_a_table_that_says_less_does_not_bear_the_statement_out(tmp_path, n, spoil):
    for table in THEOREMS[n].tables:
        write_table(tmp_path / table.name, spoil(table.read(paths.DATA)), table.origin)
    try:
        assert statement(n).not_borne_out_by(tmp_path)
    except CheckFailed as failure:
        assert re.search("not the ten|figures in bold", str(failure))


def make_theorems(*words):
    command = [sys.executable, "-m", "primerace.theorems", *map(str, words)]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def test_an_unknown_theorem_is_refused():
    done = make_theorems(99)
    assert done.returncode == 2 and "there is no Theorem 99" in done.stderr


@pytest.mark.slow
def test_the_quick_theorems_are_proven_again(cache):
    done = make_theorems(*QUICK)
    assert done.returncode == 0, done.stdout + done.stderr
    assert len(QUICK) >= 3 and len(re.findall(r"\d +borne out .* empty", done.stdout)) == len(QUICK)
