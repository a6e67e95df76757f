"""The index of docs/paper.md has each statement of the paper, and leads where it says."""

import importlib
import pkgutil
import re
from functools import reduce

import nbformat
import pytest

import primerace
from primerace import paper, paths, sums
from primerace.storage import read_table

DOCS = paths.CHECKOUT / "docs"
PAGE = (DOCS / "paper.md").read_text(encoding="utf-8")
ROWS = re.findall(r"(?m)^\| \*\*(.+?)\.\*\* (.+) \| (.+) \|$", PAGE)
# The statements of arXiv:2510.05427 share one counter in each section. A letter gives each kind.
SECTIONS = {1: "DTRR", 2: "DPDRPPRP", 3: "PDPRDDLDP", 4: "DLPLRPLPP"}
KINDS = {kind[0]: kind for kind in ("Definition", "Lemma", "Proposition", "Remark", "Theorem")}
STATEMENTS = [
    f"{KINDS[letter]} {section}.{number}"
    for section, letters in SECTIONS.items()
    for number, letter in enumerate(letters, 1)
]
NUMBERED = rf"(?:{'|'.join(KINDS.values())}) \d\.\d+"


def prose(notebook):
    cells = nbformat.read(notebook, 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def test_each_statement_has_one_row():
    assert [label for label, _, _ in ROWS] == [*STATEMENTS, "Figure"]
    assert f"{len(STATEMENTS)} numbered statements" in PAGE


@pytest.mark.parametrize(("label", "where"), [row[:2] for row in ROWS], ids=[r[0] for r in ROWS])
def test_the_linked_section_cites_the_statement(label, where):
    # JupyterLab keeps a heading's punctuation in its anchor, and the site drops it. So allow none.
    link = re.search(r"\[Notebook (\w+)\]\((\.\./notebooks/\1_\w+\.ipynb)#([A-Za-z0-9-]+)\)", where)
    assert link
    _, *parts = re.split(r"(?m)^#+ (.+)$", prose(DOCS / link[2]))
    sections = zip(parts[::2], parts[1::2], strict=True)
    (text,) = (text for heading, text in sections if heading.replace(" ", "-") == link[3])
    assert label in re.findall(NUMBERED, text) or (label == "Figure" and "Section 5" in text)


def test_each_function_exists():
    modules = pkgutil.iter_modules(paper.__path__, "primerace.paper.")
    known = {name: getattr(primerace, name) for name in primerace.__all__} | vars(sums)
    for module in modules:
        known |= vars(importlib.import_module(module.name))
    names = [name for _, where, _ in ROWS for name in re.findall(r"`(.+?)`", where)]
    assert names
    for first, *rest in (name.split(".") for name in names):
        found = reduce(getattr, rest, known[first])
        assert callable(found) or rest


def test_a_statement_that_the_ledger_faults_names_a_point_about_it():
    verdicts = {label: verdict for label, _, verdict in ROWS}
    faulted = {
        label
        for row in read_table(paths.DATA / "tables/ledger.csv")
        if row["verdict"] in ("differs", "exceeded")
        for label in re.findall(NUMBERED, row["where"])
    }
    assert faulted
    for label in faulted:
        assert f"**{verdicts[label].partition('point ')[2]}. {label}" in PAGE


def test_the_notebooks_cite_no_statement_that_the_paper_lacks():
    texts = [prose(notebook) for notebook in paths.NOTEBOOKS.glob("0[0-8]*.ipynb")]
    assert {label for text in texts for label in re.findall(NUMBERED, text)} == set(STATEMENTS)
