"""The formulas of the manual are written so that JupyterLab and GitHub both typeset them.

JupyterLab shows a fenced `math` block as code. GitHub reads a page as Markdown before it looks for
dollar signs, so a formula must come through that unchanged. CONTRIBUTING.md has the spellings.
"""

import re
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
CODE = re.compile(r"(?ms)^```.*?^```|`[^`\n]*`")
FORMULA = re.compile(r"\$\$[^$]+\$\$|\$[^$]+\$")
REFUSED_BY_GITHUB = re.compile(r"\\(operatorname|newcommand)")


def not_typeset(page):
    """The formulas in some Markdown that JupyterLab or GitHub would spoil."""
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    html = BeautifulSoup(parser.render(page), "html.parser")
    fenced = [block.text for block in html.select("code.language-math")]
    # GitHub looks in one run of text at a time, but not in code, a link or italics.
    runs = [run for run in html.strings if not run.find_parent(["code", "a", "em"])]
    found = [
        " ".join(formula[0].split())
        for run in runs
        for formula in FORMULA.finditer(run)
        if re.fullmatch(r"[\s(]?", run[: formula.start()][-1:])
        and not run[formula.end() :][:1].isalnum()
        and not REFUSED_BY_GITHUB.search(formula[0])
    ]
    prose = re.sub(r"(?m)^> ?", "", CODE.sub("code", page))
    spoiled = []
    for formula in (" ".join(each.split()) for each in FORMULA.findall(prose)):
        if formula in found:
            found.remove(formula)
        else:
            spoiled.append(formula)
    return fenced + spoiled


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_formula_of_a_page_can_be_typeset(page):
    assert not_typeset(page.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("```math\nx\n```", "$$\nx\n$$"),
        (r"$$a\\b$$", r"$$a\cr b$$"),
        (r"$x\,dx$", r"$x\ dx$"),
        (r"$\{1\}$", r"$\lbrace1\rbrace$"),
        ("$a*b$ and $c*d$", r"$a\ast b$ and $c\ast d$"),
        (r"$\bar{x}_1$ and $y_{2}$", r"$\bar x_1$ and $y_{2}$"),
        ("$a<b$ and $c>d$, or $a<b>c$", r"$a\lt b>c$"),
        ("$$\na\n+ b\n$$", "$$\na\n+b\n$$"),
        ("| a |\n|--|\n| $|x|$ |", "| a |\n|--|\n| $\\lvert x\\rvert$ |"),
        (r"$\operatorname{li}x$", r"$\mathrm{li}\ x$"),
        ("the $k$th", "the $k$-th"),
        ("mod-$q$", "mod ($q$)"),
        ("[for $q$](a.md)", "[for](a.md) $q$"),
    ],
)
def test_a_spoiled_formula_is_noticed(wrong, right):
    assert not_typeset(wrong) and not not_typeset(right)
