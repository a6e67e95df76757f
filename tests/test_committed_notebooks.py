"""The form of the committed notebooks, and where each committed figure and table comes from."""

import ast
import re

import nbformat
import pytest

from primerace import CheckFailed, paths
from primerace.notebooks import solution
from primerace.notebooks.catalogue import PUBLISHED, notebook_paths
from primerace.notebooks.parameters import assigned
from primerace.notebooks.results import checksum, read_record
from primerace.notebooks.sources import select
from primerace.storage import origin_of

NOTEBOOKS = {path.stem: nbformat.read(path, 4).cells for path in notebook_paths().values()}
FIGURES = paths.CHECKOUT / "figures"
PRESENTATION = {"plt", "draw", "say", "show", "animate", "table", "check", "solution"}
each_notebook = pytest.mark.parametrize("name", NOTEBOOKS)


def tags(cell):
    return cell.metadata.get("tags", [])


def code_cells(name):
    return [cell for cell in NOTEBOOKS[name] if cell.cell_type == "code"]


def visible_cells(name):
    return [cell for cell in code_cells(name) if "hide-input" not in tags(cell)]


def written_by(name, functions):
    """The stems that a notebook gives to `show` or `animate`, or to `table` and `save_table`."""
    for cell in code_cells(name):
        for call in ast.walk(ast.parse(cell.source)):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") in functions:
                named = [keyword.value for keyword in call.keywords if keyword.arg == "save"]
                yield from (stem.value for stem in call.args[1:2] + named)


@each_notebook
def test_it_is_executed_and_clean(name):
    code = [cell for cell in code_cells(name) if "skip-execution" not in tags(cell)]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert all(o.output_type in ("display_data", "execute_result") for c in code for o in c.outputs)
    text = (paths.NOTEBOOKS / f"{name}.ipynb").read_text(encoding="utf-8")
    assert not re.search(r"\\newcommand|\\operatorname|papermill\":|injected-", text)


@each_notebook
def test_it_asks_a_question_answers_it_and_sets_exercises(name):
    cells = NOTEBOOKS[name]
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    headings = re.findall(r"(?m)^## (.*)", prose)
    assert re.search(r"\*\*.+\?\*\*", cells[0].source) and "The answer" in headings
    if name != "00_overview":
        assert headings[-2] == "The answer" and headings[-1].startswith("Try")
        solutions = [cell for cell in cells if "solution" in tags(cell)]
        assert len(solutions) in (2, 3)
        for cell in solutions:
            assert "hide-input" in tags(cell) and "<details>" in str(cell.outputs)


def test_a_false_answer_to_an_exercise_stops_the_notebook():
    with pytest.raises(CheckFailed, match="2 > 3"):
        solution("2 > 3", holds=False)


@each_notebook
def test_a_visible_cell_is_short_and_holds_no_presentation(name):
    for cell in visible_cells(name):
        nodes = list(ast.walk(ast.parse(cell.source)))
        assert len(cell.source.splitlines()) <= 30
        assert not any(isinstance(node, ast.Import | ast.ImportFrom) for node in nodes)
        assert not PRESENTATION & {node.id for node in nodes if isinstance(node, ast.Name)}


def test_few_lines_stay_unfolded():
    cells = [cell for name in NOTEBOOKS for cell in visible_cells(name)]
    assert sum(len(cell.source.splitlines()) for cell in cells) <= 1500


@each_notebook
def test_a_cell_is_folded_in_jupyterlab_and_on_the_site_alike(name):
    for cell in code_cells(name):
        in_jupyterlab = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert in_jupyterlab == ("hide-input" in tags(cell))
        assert cell.source.startswith("# ") or not in_jupyterlab  # JupyterLab shows this line
        assert ("@interact" in cell.source) == ("skip-execution" in tags(cell))


@each_notebook
def test_the_catalogue_has_the_saved_parameters(name):
    tagged = [cell.source for cell in NOTEBOOKS[name] if "parameters" in tags(cell)]
    assert tagged and assigned("\n".join(tagged)) == PUBLISHED[name]


def test_the_committed_results_are_on_record():
    """If they were not, a reader's first run would take them for the reader's own work."""
    record = read_record(paths.CHECKOUT)
    for path in [*FIGURES.iterdir(), *paths.DATA.glob("tables/*"), *paths.DATA.glob("zeros/*")]:
        name = path.relative_to(paths.CHECKOUT).as_posix()
        assert ".kept-" in name or record.get(name) == checksum(path.read_bytes()), name


def test_each_figure_comes_from_one_notebook():
    written = [
        f"{stem}.{kind}"
        for function, kinds in {"show": ["pdf", "png"], "animate": ["gif"]}.items()
        for name in NOTEBOOKS
        for stem in written_by(name, [function])
        for kind in kinds
    ]
    committed = [path.name for path in FIGURES.iterdir() if ".kept-" not in path.name]
    assert sorted(written) == sorted(committed)


def test_each_table_comes_from_the_notebook_that_it_names():
    saved = {
        (stem, f"primerace reproduce (notebook {name})")
        for name in NOTEBOOKS
        for stem in written_by(name, ["table", "save_table"])
    }
    saved.add(("ledger", "primerace reproduce (notebook 08_one_zero_model)"))  # compare_with_paper
    tables = [path for path in paths.DATA.glob("tables/*.csv") if ".kept-" not in path.name]
    assert saved == {(path.stem, origin_of(path)) for path in tables}


@pytest.mark.parametrize(
    ("only", "run"),
    [
        ("11", "11 11b 15"),
        ("10b-11", "10b 11 11b 15"),
        ("11b", "11b 15"),
        ("14", "14 17"),
        ("15", "15 16"),
        ("16", "16"),
    ],
)
def test_a_notebook_is_run_with_those_to_which_its_results_have_moved(only, run):
    assert [path.stem.partition("_")[0] for path in select(only)] == run.split()
