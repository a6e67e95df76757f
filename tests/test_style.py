"""`reproduce --style`: the user's matplotlib style on top of ours."""

import io
import re
import shutil
import subprocess

import matplotlib
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from primerace import paths
from primerace.notebooks import begin
from primerace.notebooks.parameters import STYLE_VARIABLE
from primerace.plots import reference_line, use_style
from primerace.plots.user_style import apply_style, checked_style, prepare_labels

SERIF = b"font.family: serif\nfont.serif: cmr10\nmathtext.fontset: cm\n"
SERIF += b"axes.formatter.use_mathtext: True\n"


@pytest.fixture(autouse=True)
def our_style():
    with matplotlib.rc_context():
        use_style()
        yield


def labelled_figure():
    figure = Figure()
    top, bottom = figure.subplots(2, sharex=True)
    top.plot([0, 1], label="± 2")
    top.legend()
    top.set(title="… and $a$", ylabel="share (%)")
    bottom.set_xticks([0, 1], ["χ₇[11.7]", "3 > 1\n5%"])
    reference_line(bottom, "a tie", y=0.5)
    prepare_labels(figure)
    return figure


def sizes():
    return sorted({text.get_size() for text in labelled_figure().findobj(Text)})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot be read: No such file"),
        (b"font.size: 9\nfont.famly: serif\n", "bad key font.famly in line 2"),
        (b"font.size: huge", "bad value in line 1"),
        (b"font.size 9", "missing colon in line 1"),
        (b"\x89PNG\r\n", "not UTF-8"),
        (b"#" * 10**6 + b"\n", "too long"),
        (b"text.usetex: True\ntext.latex.preamble: \\nonsense", "latex could not be found"),
    ],
    ids=["missing", "key", "value", "colon", "binary", "long", "no LaTeX"],
)
def test_a_bad_style_is_refused_before_the_work(cli, tmp_path, monkeypatch, content, cause):
    monkeypatch.setenv("PATH", str(tmp_path))
    if content:
        (tmp_path / "mine").write_bytes(content)
    status, output, errors = cli("reproduce", "--style", tmp_path / "mine", "--out", tmp_path / "o")
    assert (status, output) == (2, "") and not (tmp_path / "o").exists()
    assert re.fullmatch(f"primerace: the style .*mine .*{cause}.*\n", errors)


@pytest.mark.parametrize("out", [[], ["--out", paths.CHECKOUT]])
def test_a_style_cannot_reach_the_committed_figures(cli, tmp_path, out):
    status, _, errors = cli("reproduce", "--style", tmp_path / "missing", *out)
    assert status == 2 and "--style needs --out" in errors


def test_a_matplotlibrc_serves_and_a_missing_font_is_named(tmp_path):
    content = "\ufeffbackend: pdf\nfont.size: 8\nfont.size: 9\nfont.family: serif\nfont.serif: Nix"
    (tmp_path / "mine").write_text(content, encoding="utf-8")
    with pytest.warns(UserWarning, match="the font Nix of .*mine is missing") as caught:
        assert checked_style(tmp_path / "mine") == content.encode()
    assert len(caught) == 1 and matplotlib.rcParams["font.size"] == 10


def test_a_notebook_puts_the_style_on_top_of_ours(tmp_path, monkeypatch):
    (tmp_path / "mine").write_bytes(SERIF + b"legend.fontsize: 5")
    monkeypatch.setenv(STYLE_VARIABLE, str(tmp_path / "mine"))
    monkeypatch.setattr("primerace.notebooks.parameters.show_progress", lambda _: None)
    begin()
    keys = "mathtext.fontset", "legend.fontsize", "axes.spines.top"
    assert [matplotlib.rcParams[key] for key in keys] == ["cm", 5, False]


def test_every_size_follows_the_font_size():
    usual = sizes()
    apply_style(b"font.size: 20")
    assert len(usual) == 3 and sizes() == pytest.approx([2 * size for size in usual])


def test_no_drawing_fixes_the_size_of_its_text():
    fixed = re.compile(r"""(?<![\w.])(font|label)?size(=|": )[\d.]+[,)}]""")
    drawings = list(paths.CHECKOUT.glob("lib/primerace/plots/*.py"))
    assert drawings and not [p.name for p in drawings if fixed.search(p.read_text("utf-8"))]


@pytest.mark.parametrize(
    ("style", "title", "ticks"),
    [
        (b"axes.grid: True", "… and $a$", ["χ₇[11.7]", "3 > 1\n5%"]),
        (SERIF, r"$\ldots$ and $a$", [r"$\chi_{7}$[11.7]", "3 $\\greater$ 1\n5%"]),
        (b"text.usetex: True", r"$\ldots$ and $a$", [r"$\chi_{7}${[}11.7]", "3 $>$ 1\n5\\%"]),
    ],
)
def test_symbols_are_set_as_mathematics_in_another_font(style, title, ticks):
    apply_style(style)
    top, bottom = labelled_figure().axes
    assert top.get_title() == title
    assert [label.get_text() for label in bottom.get_xticklabels()] == ticks


@pytest.mark.filterwarnings("error")
def test_a_font_with_few_symbols_draws_every_label(caplog):
    apply_style(SERIF)
    picture = io.BytesIO()
    labelled_figure().savefig(picture, format="pdf")
    assert b"DejaVu" not in picture.getvalue() and not caplog.records


def has_latex_for_matplotlib():
    if not all(map(shutil.which, ["latex", "dvipng", "kpsewhich"])):
        return False
    command = ["kpsewhich", "type1cm.sty", "type1ec.sty"]
    return subprocess.run(command, capture_output=True).returncode == 0


@pytest.mark.slow
def test_latex_draws_every_label():
    if not has_latex_for_matplotlib():
        pytest.skip("needs latex, dvipng, type1cm and cm-super")
    apply_style(b"text.usetex: True\nfont.family: serif")
    picture = io.BytesIO()
    labelled_figure().savefig(picture, format="pdf")
    assert b"CMMI" in picture.getvalue() and b"DejaVu" not in picture.getvalue()


@pytest.mark.slow
def test_the_style_reaches_the_files(cli, tmp_path):
    (tmp_path / "mine").write_bytes(SERIF)
    assert cli("reproduce", "--only", 1, "--style", tmp_path / "mine", "--out", tmp_path)[0] == 0
    figures = [path.read_bytes() for path in tmp_path.glob("figures/*.pdf")]
    assert figures and all(b"Cmr10" in pdf and b"DejaVu" not in pdf for pdf in figures)
    assert '"stderr"' not in (tmp_path / "notebooks/01_characters.ipynb").read_text("utf-8")
