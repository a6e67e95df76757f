"""The notebooks' tables: compared under the tests, and true to their modulus."""

import os
import subprocess
import sys

import pytest

from primerace import CheckFailed, paths, zeros
from primerace.lzeros.table import ACCURACY
from primerace.notebooks import save_table
from primerace.notebooks.display import COMPARE_VARIABLE, OUT_VARIABLE
from primerace.storage import read_table, write_table
from tables import TABLES, check_decay_constants, check_tables

ROWS = [{"a": 2, "bound": "2.771e-07", "S": "0.3129634017", "d": 116963421}]


@pytest.fixture
def committed(tmp_path, monkeypatch):
    write_table(tmp_path / "sums.csv", ROWS, "a test")
    monkeypatch.setenv(COMPARE_VARIABLE, str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(
    "change",
    [
        {"a": 3},
        {"bound": "2.770e-07"},
        {"S": "0.3129634019"},
        {"S": "0.31296340"},
        {"d": 116963422},
    ],
)
def test_a_changed_cell_is_named(committed, change):
    with pytest.raises(CheckFailed, match=f"sums.csv, row 1, '{next(iter(change))}'"):
        save_table([ROWS[0] | change], "sums")


@pytest.mark.parametrize("rows", [[], ROWS * 2, [ROWS[0] | {"more": 1}]])
def test_another_shape_is_refused(committed, rows):
    with pytest.raises(CheckFailed, match="other columns or rows"):
        save_table(rows, "sums")


def test_a_table_that_is_not_committed_is_refused(committed):
    with pytest.raises(CheckFailed, match=r"new\.csv is not committed"):
        save_table(ROWS, "new")


@pytest.mark.parametrize("last", "678")
def test_the_last_digit_of_a_long_decimal_may_depend_on_the_processor(committed, last):
    save_table(iter([ROWS[0] | {"S": f"0.312963401{last}"}]), "sums")
    assert read_table(committed / "sums.csv")[0]["S"] == ROWS[0]["S"]


def test_neither_a_reader_nor_reproduce_meets_the_comparison(committed, monkeypatch):
    monkeypatch.setenv(OUT_VARIABLE, str(committed / "out"))
    save_table([{"a": 3}], "sums")
    assert read_table(committed / "out/data/tables/sums.csv") == [{"a": "3"}]
    monkeypatch.delenv(OUT_VARIABLE)
    monkeypatch.delenv(COMPARE_VARIABLE)
    save_table([{"a": 4}], "sums")


@pytest.mark.slow
def test_a_notebook_that_saves_nonsense_fails_under_the_tests(tmp_path):
    assert os.path.samefile(os.environ[COMPARE_VARIABLE], TABLES)  # conftest.py sets it
    text = (paths.NOTEBOOKS / "05_range_error.ipynb").read_text(encoding="utf-8")
    changed = text.replace("save_table(rows, ", "save_table(rows[::-1], ")
    (tmp_path / "changed.ipynb").write_text(changed, encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "changed.ipynb"]
    result = subprocess.run([*command, "-x"], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 1 and "range_error.csv, row 1" in result.stdout


def test_the_decay_constants_support_the_range_error(zeros11):
    check_decay_constants(TABLES, zeros11)


@pytest.mark.parametrize("stem", ["zero_counts", "dominant_zeros"])
def test_a_table_of_zeros_says_how_far_they_are_right(stem):
    for row in read_table(TABLES / f"{stem}.csv"):
        assert [float(row[column]) for column in row if "right to" in column] == [ACCURACY]


@pytest.mark.slow
def test_the_tables_of_the_later_notebooks_at_another_modulus(cli, tmp_path):
    """test_notebooks.py runs 01 to 09 at another modulus."""
    parameters = {"modulus": 5, "T": 2000, "samples": 10**5, "cycles": 200, "x": 10**7}
    options = [word for pair in parameters.items() for word in ("-p", *pair)]
    assert cli("reproduce", *options, "--only", "5,10,11,11b,14,15", "--out", tmp_path)[0] == 0
    folder = tmp_path / "data/tables"
    check_tables(folder, zeros(5, 2000))
    assert {row["modulus"] for row in read_table(folder / "clock_beyond.csv")} == {"11"}
