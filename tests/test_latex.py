"""Tables as LaTeX. The tests that compile them need pdflatex; the others need no LaTeX."""

import json
import re
import shutil
import subprocess
import sys
import tracemalloc

import pytest

from primerace import __version__, paths
from primerace.latex.tables import LINES_PER_PAGE, tabular
from primerace.latex.text import escaped, typeset
from primerace.storage import read_table, write_latex

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")

# Each way to ask for a table, and a heading that it must have.
COMMANDS = {
    "density 5 --signs=+- --digits 4 --table": r"$\delta^{+-}(5; a, 1)$",
    "density 5 2 --lag=-log2 --digits 1 --table": r"lag $-$log$2)$",
    "race 8 3+5 1+7 --digits 3 --table": r"$\delta(\pi; 8; 3+5 > 1+7)$",
    "race 4 --nonresidues --integrated --table": r"$\delta(\int \pi; 4$; nonresidues $>$ residues)",
    "extremes 5 --mirror --digits 1 --table": "$a$ leads, $b$ trails",
    "clock 5 --digits 1 --table": r"character & $\gamma$",
    "count 4 200 --table": r"$\psi(x; 4, a)$",
    "count 4 100 --integrated --save": r"$\int_0^x \pi(t; 4, a)\,dt$",
    "crossings 4 1 3 --to 30000 --table": "first $x$ & last $x$",
    "crossings 3 1 2 --to 100 --table": "first $x$ & last $x$",  # it has no rows
    "crossings 4 1 3 --to 100 --ties": "first $x$ & last $x$",
    "crossings 5 --to 100 --table": "last $x$ & leader",
    "crossings 5 --to 100 --ties": "first $x$ & last $x$",
    "crossings 5 --to 100 --save": r"of $\log x$",
}
AWKWARD = ["[a] *b", "50% of #1 & a_b {c} ~ ^ \\input", "one $", "χ₁²₃ b1₂ 2^3^4 °°", "Kübra 素\0"]


def cells_of(path):
    """Those of each row below the headings, without their dollar signs."""
    rows = re.findall(r"(?m)^(\$[-\d].*) \\\\$", path.read_text(encoding="ascii"))
    return [row.replace("$", "").replace("--", "").split(" & ") for row in rows]


def compiled(folder):
    """The log of a bare article that inputs every table in the folder."""
    inputs = "".join(f"\\input{{{path.name}}}\\par\n" for path in sorted(folder.glob("*.tex")))
    paper = f"\\documentclass{{article}}\n\\begin{{document}}\n{inputs}\\end{{document}}\n"
    (folder / "paper.ltx").write_text(paper)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.ltx"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert inputs and done.returncode == 0, done.stdout[-2000:]
    return (folder / "paper.log").read_text(errors="replace")


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("δ−−, a = 5 and 9", r"$\delta^{--}$, $a = 5$ and $9$"),
        ("χ₁₀[13.10], χ₂[13.4]", r"$\chi_{10}[13.10]$, $\chi_{2}[13.4]$"),
        ("S(ε, C, T)", r"$S(\varepsilon, C, T)$"),
        ("largest size of a b1", "largest size of a $b_{1}$"),
        ("the j for which χj has it", r"the $j$ for which $\chi_{j}$ has it"),
        ("c₊", "$c_{+}$"),
        ("8^10 mod 11", "$8^{10}$ mod $11$"),
        ("0.037·4π²", r"$0.037\cdot 4\pi^{2}$"),
        ("-3.1e-04", r"$-3.1\cdot10^{-4}$"),
        ("21e+00", r"$21\cdot10^{0}$"),
        ("± 1e-10", r"$\pm 10^{-10}$"),
        ("the paper's one-zero model", "the paper's one-zero model"),
        (r"$\psi$: 19.3%", r"$\psi$: $19.3$\%"),
    ],
)
def test_formulas_are_found_among_words(text, latex):
    assert typeset(text) == latex


def test_text_is_escaped():
    assert escaped("5% & a_b #1 $") == r"5\% \& a\_b \#1 \$"
    assert escaped("\\x{} 3 > 1") == r"$\backslash$x$\{$$\}$ 3 $>$ 1"
    assert escaped("Péringuey 素") == r"P\'{e}ringuey (U+7D20)"


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_writes_the_numbers_of_its_csv(cli, tmp_path, command):
    for name in ("t.csv", "t.tex"):
        assert cli(*command.split(), tmp_path / name)[0] == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["t.csv", "t.json", "t.tex"]
    rows = [list(row.values()) for row in read_table(tmp_path / "t.csv")]
    assert cells_of(tmp_path / "t.tex") == rows
    text, about = (tmp_path / "t.tex").read_text(), json.loads((tmp_path / "t.json").read_bytes())
    assert COMMANDS[command] in text
    assert text.splitlines()[1:4] == [
        f"% origin: {about['origin']}",
        f"% version: {__version__}",
        f"% parameters: {json.dumps(about['parameters'])}",
    ]


def test_the_suffix_may_be_in_any_case_and_a_json_file_is_not_in_the_way(cli, tmp_path):
    (tmp_path / "t.json").write_text("mine")
    assert cli("count", 4, 100, "--save", tmp_path / "t.TeX")[0] == 0
    assert cells_of(tmp_path / "t.TeX") and (tmp_path / "t.json").read_text() == "mine"


def test_a_long_number_keeps_every_digit():
    number = "0." + "1234567890" * 10
    body = "".join(tabular([{"a": number}]))
    assert "".join(re.findall(r"\$(?:\\phantom\{0\.\})?([\d.]+)\$", body)) == number


def test_a_wide_table_is_cut_into_parts_that_repeat_its_first_column(tmp_path):
    numbers = [str(10**12 + n) for n in range(10)]
    row = {"a": 7} | dict(zip("bcdefghijk", numbers, strict=True))
    write_latex(tmp_path / "t.tex", tabular([row]), "a test", {})
    firsts, others = zip(
        *((first, rest) for first, *rest in cells_of(tmp_path / "t.tex")), strict=True
    )
    assert firsts == ("7",) * 3 and [cell for part in others for cell in part] == numbers


def test_text_is_not_broken_after_an_article_or_within_a_formula():
    body = "".join(tabular([{"q": "largest size of a b1, rounded for e = 8.5"}]))
    assert "a $b_{1}$" in body and "$e = 8.5$" in body and body.count("{tabular}[t]") == 1


def test_a_long_table_is_written_as_its_rows_come_a_page_at_a_time(tmp_path):
    pages = 1500  # well beyond the buffers of a file
    count = pages * LINES_PER_PAGE
    tracemalloc.start()
    write_latex(tmp_path / "t.tex", tabular({"n": 10**20 + n} for n in range(count)), "a test", {})
    write_latex(tmp_path / "u.tex", [], "a test", {})
    shutil.copy(tmp_path / "t.tex", tmp_path / "u.tex")
    write_latex(tmp_path / "u.tex", [], "a test", {})  # nor is the old one read whole
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (tmp_path / "t.tex").stat().st_size / 3
    assert cells_of(tmp_path / "t.tex") == [[str(10**20 + n)] for n in range(count)]
    assert (tmp_path / "t.tex").read_text().count("\\begin{tabular}") == pages


def test_an_origin_cannot_leave_its_comment(tmp_path):
    for _ in range(2):  # the second time it is recognised as ours
        write_latex(tmp_path / "t.tex", [], "--lag=−1\n\\end", {"name": "é\n"})
    assert all(line[0] == "%" for line in (tmp_path / "t.tex").read_text("ascii").splitlines())


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: "\\documentclass{article}",
        lambda text: text.replace("$11$", "$12$"),
        lambda text: text.replace("% version", "% mine\n% version"),
        lambda text: text + "% a note\n",
    ],
)
def test_an_edited_file_is_kept(cli, tmp_path, edit):
    path = tmp_path / "t.tex"
    assert cli("count", 4, 100, "--save", path)[0] == 0
    ours = path.read_text()
    path.write_text(edit(ours))
    with pytest.warns(UserWarning, match="not as primerace wrote it.*t.kept-1.tex"):
        assert cli("count", 4, 100, "--save", path)[0] == 0
    assert (path.read_text(), (tmp_path / "t.kept-1.tex").read_text()) == (ours, edit(ours))


def test_only_the_table_of_the_same_command_is_replaced_quietly(cli, tmp_path):
    path = tmp_path / "t.tex"
    assert cli("count", 4, 100, "--save", path)[0] == 0
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))  # as git may on Windows
    assert cli("count", 4, 100, "--save", path)[0] == 0
    first = path.read_text()
    with pytest.warns(UserWarning, match=r"another command \(primerace count 4 100 "):
        assert cli("count", 4, 200, "--save", path)[0] == 0
    assert [kept.read_text() for kept in tmp_path.glob("*.kept-*")] == [first]


def test_a_failure_among_the_rows_changes_nothing(tmp_path):
    (tmp_path / "t.tex").write_text("mine")
    with pytest.raises(ZeroDivisionError):
        write_latex(tmp_path / "t.tex", tabular({"n": 1 // (99 - n)} for n in range(100)), "", {})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(("name", "status"), [("t.tex", 2), ("t.json", 0)])
def test_output_may_go_anywhere_but_into_the_table(tmp_path, name, status):
    command = [sys.executable, "-m", "primerace", "count", "4", "100", "--save", "t.tex"]
    with (tmp_path / name).open("w") as file:
        done = subprocess.run(command, cwd=tmp_path, stdout=file, stderr=subprocess.PIPE)
    assert done.returncode == status and (b"to another file" in done.stderr) == bool(status)


@pytest.mark.slow
def test_reproduce_writes_the_papers_tables_for_another_modulus(cli, tmp_path):
    options = ["--modulus", 5, "-p", "T", 2000, "-p", "digits", 8, "--workers", 1]
    assert cli("reproduce", *options, "--only", "6,9", "--out", tmp_path)[0] == 0
    folder = tmp_path / "data/tables"
    assert (folder / "proven_densities.csv").exists()
    assert {path.stem for path in folder.glob("*.tex")} == {"b1", "lattice_sums"}
    sums = [[row["a"], row["S(ε, C, T)"]] for row in read_table(folder / "lattice_sums.csv")]
    assert [row[:2] for row in cells_of(folder / "lattice_sums.tex")] == sums
    used = json.loads((folder / "lattice_sums.json").read_bytes())["parameters"]
    injected = re.search(r"epsilon = ([\d.]+)", _injected(tmp_path, "06_product_error"))[1]
    assert used == {"modulus": 5, "epsilon": float(injected), "C": 100, "T": 2000, "zero_files": []}
    assert f"% parameters: {json.dumps(used)}\n" in (folder / "lattice_sums.tex").read_text()


def _injected(out, stem):
    cells = json.loads((out / f"notebooks/{stem}.ipynb").read_bytes())["cells"]
    return next("".join(cell["source"]) for cell in cells if cell["id"] == "injected-parameters")


@needs_pdflatex
@pytest.mark.slow
def test_the_table_of_every_command_compiles(cli, tmp_path):
    for n, command in enumerate([*COMMANDS, "density 5 2 --digits 40 --table"]):
        assert cli(*command.split(), tmp_path / f"{n}.tex")[0] == 0
    assert not re.search(r"Missing character|Overfull \\vbox", compiled(tmp_path))


@needs_pdflatex
def test_the_tables_of_the_notebooks_and_awkward_text_compile(tmp_path):
    tables = {path.stem: read_table(path) for path in paths.DATA.glob("tables/*.csv")}
    tables["awkward"] = [dict.fromkeys(AWKWARD, other) for other in AWKWARD]
    for stem, rows in tables.items():
        write_latex(tmp_path / f"{stem}.tex", tabular(rows), "a test", {})
        text = (tmp_path / f"{stem}.tex").read_text(encoding="ascii")
        assert ("(U+" in text) == (stem == "awkward"), stem
    assert not re.search(r"Missing character|Overfull \\vbox", compiled(tmp_path))
