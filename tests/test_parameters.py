"""Each table records the version, and the parameters that it depends on."""

import hashlib
import json

import matplotlib
import pytest

import primerace
from primerace import paths
from primerace.cli.arguments import parse
from primerace.notebooks import begin, compare_with_paper, display, save_table
from primerace.storage import is_intact_table, origin_of, parameters_of, write_table
from primerace.theorems import proving
from primerace.theorems.catalogue import THEOREMS

SETTLED = {
    "density 5 -1 --table": '{"modulus": 5, "residue": 4, "other": 1, "signs": "++", '
    '"lag": null, "integrated": false, "digits": 12}',
    "race 8 3+13 -1 --margin 0.5 --digits 2 --table": '{"modulus": 8, "places": [[3, 5], [7]], '
    '"nonresidues": false, "margin": "1/2", "counting": "pi", "integrated": false, "digits": 2}',
    "extremes 4 7 1 --table": '{"modulus": 4, "mirror": false, "leader": 3, "trailer": 1, '
    '"counting": "psi", "integrated": false, "digits": 4}',
    "clock 5 --digits 1 --table": '{"modulus": 5, "counting": "pi", "integrated": false, '
    '"digits": 1}',
    "count 4 e^5 --save": '{"modulus": 4, "x": 148, "integrated": false}',
    "count 4 e^5 --table": '{"modulus": 4, "x": 148}',
    "crossings 4 5 -1 --to 1e2 --ties": '{"modulus": 4, "a": [1], "b": [3], "nonresidues": false, '
    '"to": 100}',
    "crossings 5 --to 1e2 --save": '{"modulus": 5, "a": null, "b": null, "nonresidues": false, '
    '"to": 100}',
}


@pytest.fixture
def tables(tmp_path, monkeypatch):
    """The folder where a notebook saves its tables, as under `reproduce`."""
    monkeypatch.setenv(display.OUT_VARIABLE, str(tmp_path))
    monkeypatch.setattr("primerace.notebooks.parameters.show_progress", lambda _: None)
    with matplotlib.rc_context():
        yield tmp_path / "data/tables"


def test_the_version_is_that_of_the_code_and_not_of_an_installation(cli, monkeypatch):
    monkeypatch.setattr("importlib.metadata.version", lambda _: "stale")
    assert cli("--version")[:2] == (0, f"{primerace.__version__}\n")


@pytest.mark.parametrize("command", SETTLED)
def test_a_command_records_its_settled_arguments(cli, tmp_path, command):
    assert cli(*command.split(), tmp_path / "t.csv")[0] == 0
    about = json.loads((tmp_path / "t.json").read_bytes())
    assert (about["format"], about["version"]) == (1, primerace.__version__)
    assert about["parameters"] == json.loads(SETTLED[command])


def test_a_survey_records_the_moduli_that_it_lacks(tmp_path):
    for q in (3, 5):
        table = primerace.survey(q, q, tmp_path, digits=2, workers=1).table
    assert parameters_of(table) == {"first": 3, "last": 5, "absent": [4], "digits": 2}


def test_a_notebook_records_its_zero_files_by_name_and_checksum(tables, tmp_path):
    (tmp_path / "mine.txt").write_bytes(b"6.02")
    begin(modulus=13, T=50, zero_files=tmp_path / "mine.txt", added=range(2))
    save_table([{"a": 1}], "t")
    files = [{"name": "mine.txt", "sha256": hashlib.sha256(b"6.02").hexdigest()}]
    expected = {"modulus": 13, "T": 50, "zero_files": files, "added": "range(0, 2)"}
    assert parameters_of(tables / "t.csv") == expected and is_intact_table(tables / "t.csv")


def test_the_ledger_records_the_papers_parameters_and_not_the_notebooks(tables, monkeypatch):
    monkeypatch.setattr(display, "ledger", lambda _: [{"verdict": "agrees"}])
    begin(modulus=11, T=50)
    compare_with_paper(11)
    assert parameters_of(tables / "ledger.csv")["T"] == 10_000


def test_a_description_with_a_key_of_the_users_is_not_ours(tmp_path):
    write_table(tmp_path / "t.csv", [{"a": 1}], "a test", parameters={"q": 5})
    assert is_intact_table(tmp_path / "t.csv")
    about = json.loads((tmp_path / "t.json").read_bytes()) | {"note": "mine"}
    (tmp_path / "t.json").write_text(json.dumps(about, indent=1) + "\n")
    assert not is_intact_table(tmp_path / "t.csv")


def test_the_table_of_a_theorem_is_made_and_copied_with_its_parameters(tmp_path):
    (table,) = THEOREMS[3].tables
    proving._make(table, tmp_path / "work" / table.name)
    proving._copy_tables(THEOREMS[3], tmp_path / "work", tmp_path / "out")
    assert parameters_of(tmp_path / "out" / table.name) == parameters_of(paths.DATA / table.name)
    assert parameters_of(paths.DATA / table.name)


def test_each_long_computation_records_the_arguments_of_its_origin():
    ours = [path for path in paths.DATA.rglob("*.csv") if origin_of(path).endswith(("FILE", "DIR"))]
    assert len(ours) > 40
    for path in ours:
        given, recorded = vars(parse(origin_of(path).split()[1:])), parameters_of(path)
        given |= {"modulus": given.get("q"), "residue": given.get("a"), "other": given.get("b")}
        given["from"] = given.get("start") or 1
        assert is_intact_table(path) and recorded, path
        for name, value in recorded.items():
            typed = "+".join(map(str, value)) if isinstance(value, list) else str(value)
            argument = given.get(name, "")
            is_same = value == argument or typed == str(argument).strip()  # 3000.0 is 3000
            assert is_same or not (value or given[name]), (path, name)
