import json
from fractions import Fraction

import pytest

from marks import slow
from primerace.storage import read_table

COMMANDS = [
    "reproduce",
    "zeros",
    "density",
    "race",
    "extremes",
    "clock",
    "skewes",
    "count",
    "crossings",
    "leaders",
    "survey",
    "check-zeros",
]


@pytest.fixture
def as_json(cli):
    def run(line, status=0):
        result = cli(*line.split(), "--json")
        assert (result[0], result[2]) == (status, "")
        return json.loads(result[1])

    return run


def test_zeros(as_json):
    lists = {
        entry["label"]: entry["zeros"] for entry in as_json("zeros 11 --height 2")["characters"]
    }
    assert len(lists) == 9 and lists["11.2"] == [] and lists["11.7"][0].startswith("1.23118824094")


@pytest.mark.parametrize(
    ("height", "count"),
    [("8.089391145384003", 2), slow("1.23118824094644557330", 0), ("1.23118824094644557331", 1)],
)
def test_a_height_is_taken_as_written(as_json, height, count):
    entries = as_json(f"zeros 11 --height {height}")["characters"]
    assert [len(entry["zeros"]) for entry in entries if entry["label"] == "11.7"] == [count]


def test_density(as_json, tmp_path):
    results = as_json(f"density 11 --digits 6 --table {tmp_path}/d.csv")["results"]
    assert [row["residue"] for row in results] == list(range(2, 11))
    assert all(
        0 < Fraction(r["upper"]) - Fraction(r["lower"]) <= Fraction(1, 10**6) for r in results
    )
    assert results[0]["value"] == "0.218290" == read_table(tmp_path / "d.csv")[0]["value"]


@pytest.mark.parametrize(
    ("signs", "value"),
    [("--signs --", "0.1856"), ("--signs=--", "0.1856"), ("--signs -+", "0.3144")],
)
def test_signs_and_residues_that_look_like_options(as_json, signs, value):
    (row,) = as_json(f"density 11 -1 {signs} --digits 4")["results"]
    assert (row["residue"], row["value"]) == (10, value)


def test_race(as_json):
    assert as_json("race 4 3 1 --digits 6")["value"] == "0.995928"
    assert as_json("race 4 3 1 --counting psi")["exact"] == "1/2"
    assert as_json("race 11 --nonresidues --digits 5")["value"] == "0.91680"
    assert as_json("density 4 --digits 9")["results"][0]["lower"] == "0.00000000000"


def test_a_lag(as_json):
    result = as_json("density 11 7 --lag -0.5")
    assert (result["lag"], result["digits"], result["results"][0]["value"]) == (
        "-0.5",
        6,
        "0.291290",
    )
    assert len(as_json("density 5 --lag -log2 --digits 3")["results"]) == 4


def test_extremes(as_json, tmp_path):
    (row,) = as_json("extremes 7 1 -1")["results"]
    assert (row["leader"], row["trailer"], row["value"]) == (1, 6, "0.0428")
    rows = as_json(f"extremes 5 --mirror --counting pi --table {tmp_path}/e.csv")["results"]
    assert [(row["leader"], row["trailer"]) for row in rows] == [(1, 4), (2, 3), (3, 2), (4, 1)]
    assert list(read_table(tmp_path / "e.csv")[0]) == [
        "leader",
        "trailer",
        "value",
        "lower",
        "upper",
    ]


def test_teams_margins_and_skewes(as_json):
    assert as_json("race 8 3+5 -1+1 --digits 5")["value"] == "0.98220"
    assert as_json("race 4 1 3 --margin -1e0 --digits 5")["value"] == "0.10572"
    assert as_json("race 11 8 6 10 2 7 --digits 5")["value"] == "0.00984"
    assert as_json("skewes --digits 3")["value"] == "0.000000263"


def test_count(as_json):
    result = as_json("count 4 10^2")
    assert result["pi"] == {"1": 11, "3": 13} and set(result["psi"]) == {"1", "3"}


def test_leaders(as_json):
    mirror = as_json("leaders 11 --samples 1e5 --seed 1")["trailer_over_leader"]["10"]
    assert abs(mirror["value"] - 0.1932) < 4 * mirror["standard_error"] < 0.006


def test_check_zeros(as_json, tmp_path):
    (tmp_path / "z").write_text("1.231188\n8.089391\n")
    (verdict,) = as_json(f"check-zeros {tmp_path}/z --modulus 11", status=1)["characters"]
    assert [verdict[k] for k in ("label", "count", "missing", "wrong")] == [
        "11.7",
        2,
        ["4.962715164"],
        [],
    ]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(cli, command):
    status, output, _ = cli(command, "--help")
    assert status == 0 and f"example:\n  primerace {command} " in output


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("density eleven", "must be a number"),
        ("density 11.5", "whole number"),
        ("density 1e999", "modulus"),
        ("density 11 22", "not a unit"),
        ("density 11 2 --digits 1e6", "digits"),
        ("density 11 --table x.json", ".csv"),
        ("extremes 17", "primerace leaders 17"),
        ("extremes 11 1 --mirror", "mirror takes neither"),
        ("density 11 8 --lag soon", "the lag must be a number"),
        ("race 4", "one to five"),
        ("zeros 11 --height -3", "height"),
        ("zeros 11 --height 1e999", "height"),
        ("zeros 11 --height 1e-999", "height"),
        ("count 11 1e30", "at most"),
        ("leaders 5000", "modulus"),
        ("survey 9 5 --out unused", "last modulus"),
        ("survey 3 5 --out pyproject.toml", "pyproject.toml"),
        ("check-zeros no-such-file --modulus 11", "no-such-file: cannot be read"),
        ("check-zeros tests --modulus 11", "cannot be read"),
        ("reproduce -p epsilom 0.1 --out unused", "did you mean epsilon"),
        ("reproduce -p epsilon 0.1", "needs --out"),
        ("reproduce -p epsilon 2 --out unused", "epsilon must"),
        ("reproduce -p C 300 --out unused", "b̂₁·ε²C² < 1"),
        ("reproduce --modulus 4 --out unused", "opposite"),
        ("reproduce --only 40", "--only"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(cli, line, cause):
    status, output, errors = cli(*line.split())
    assert (status, output) == (2, "") and cause in errors
