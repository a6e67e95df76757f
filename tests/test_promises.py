"""What was released keeps working, and what it stored keeps opening.

Each folder in released/ was written by that commit, through interface.py. Never edit one.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from interface import describe, find, flags, json_keys, names_used, notebook_imports
from primerace import (
    clock,
    crossings,
    densities,
    density,
    extremes,
    orderings,
    ordinates,
    paths,
    race,
    survey,
    zeros,
)
from primerace.certified.extremes import certifying
from primerace.inputs import limits
from primerace.lzeros import enclosing, store
from primerace.notebooks.results import files_under, install
from primerace.old_paths import MOVED
from primerace.primes import legs
from primerace.storage import read_table
from primerace.weightings import INTEGRATED

RELEASES = sorted((Path(__file__).parent / "released").iterdir())
# These defaults now depend on the question, so the signatures say None.
DEFAULT_DIGITS = {f"primerace:{name}": 12 for name in ("density", "densities", "race", "orderings")}
DEFAULT_DIGITS["primerace:extremes"] = 4
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def releases_with(name):
    """Run a test on each release that stored this kind of file."""
    chosen = [release for release in RELEASES if (release / name).exists()]
    assert chosen
    return pytest.mark.parametrize("release", chosen, indirect=True, ids=lambda path: path.name)


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "release")


@pytest.fixture
def interface(release):
    return json.loads((release / "interface.json").read_text())


def accepts_old_calls(old, new):
    """Whether the old parameters are all there, in their places, and the added ones optional."""
    before = {p.split()[0]: p for p in old}
    after = {p.split()[0]: p for p in new}
    positional = [name for name, p in before.items() if "POSITIONAL_OR" in p]
    return (
        list(after)[: len(positional)] == positional
        and all(
            after.get(name, "?").startswith(p.removesuffix("required"))
            for name, p in before.items()
        )
        and not any(
            p.endswith("required") and "VAR_" not in p for n, p in after.items() if n not in before
        )
    )


def test_the_comparison_of_signatures_can_fail():
    a, b = "a POSITIONAL_OR_KEYWORD required", "b POSITIONAL_OR_KEYWORD 1"
    assert accepts_old_calls([a], [a, b])
    for broken in ([b, a], [a], [a, b.replace("1", "2")], [a, b, "c KEYWORD_ONLY required"]):
        assert not accepts_old_calls([a, b], broken)


def test_a_record_sees_what_is_called_through_a_module():
    code = "from primerace.plots import classical as draw, BLUE\ndraw.diamond(BLUE).x"
    assert names_used(code) == {"primerace.plots.classical:diamond", "primerace.plots:BLUE"}
    without_members = {name for name in notebook_imports() if not describe(find(name))}
    assert without_members == {"primerace.runtime.errors:InputError"}


def test_public_names_and_those_that_the_notebooks_import(interface):
    assert len(interface["names"]) > 70
    for name, members in interface["names"].items():
        now = describe(find(name))
        if (default := f"digits KEYWORD_ONLY {DEFAULT_DIGITS.get(name)}") in members.get("", []):
            now[""] = [p.replace("digits KEYWORD_ONLY None", default) for p in now[""]]
        for member, old in members.items():
            assert member in now and accepts_old_calls(old, now[member]), f"{name} {member}"


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_is_imported_as_any_other_in_a_new_process(old):
    name = {"certified.clocks": "clock", "certified.hands": "Hand", "dynamics": "successions"}
    name |= {"history": "history", "mirror": "percent", "quadratic": "real_characters"}
    name = name.get(old, "amplitude_over_handicap")
    homes = " or ".join(f"thing.__module__ == 'primerace.{new}'" for new in MOVED[old])
    code = f"import primerace.{old}; thing = primerace.{old}.{name}; assert {homes}"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
    assert not (paths.CHECKOUT / f"lib/primerace/{old.replace('.', '/')}.py").exists()


def test_the_default_digits_are_unchanged_wherever_they_were_allowed():
    assert density(4, 3).digits == densities(4)[3].digits == 12
    assert race(4, 3, 1).digits == race(8, 1, 3, 5, 7, integrated=True).digits == 12
    assert orderings(7, 3, 5, 6)[3, 5, 6].digits == 12
    assert extremes(4, 3, 1).digits == limits.extremes_digits(10, None, INTEGRATED, True) == 4
    assert limits.extremes_digits(8, None, INTEGRATED, False) == 4


def test_flags(interface):
    for command, old in interface["flags"].items():
        assert set(old) <= set(flags(command)), command


def test_json_keys(interface, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line, old in interface["json"].items():
        assert set(old) <= set(json_keys(line)), line


def test_a_cached_list_is_used(release, monkeypatch):
    fresh = store.compute_zeros(5, 20)
    monkeypatch.setenv("PRIMERACE_CACHE", str(release / "cache"))
    monkeypatch.setattr(store, "compute_zeros", None)
    for chi, gammas in zeros(5, 20).ordinates.items():
        assert gammas == pytest.approx(fresh[chi], abs=1e-10)
    assert len(zeros(5, 10)) == 6


def test_a_table_opens_and_is_recognised_as_ours(release, cli):
    rows = read_table(release / "table.csv")
    assert [row["residue"] for row in rows] == ["2", "3", "4"]
    assert float(rows[0]["lower"]) < float(density(5, 2)) < float(rows[0]["upper"])
    assert cli("density", 5, "--digits", 8, "--table", release / "table.csv")[0] == 0
    assert not list(release.glob("*.kept-*"))


@pytest.mark.parametrize("lost", ["", "parts", "survey.*"])
def test_a_survey_resumes_whole(release, lost):
    folder = release / "survey"
    before = read_table(folder / "survey.csv")
    for path in folder.glob(lost) if lost else []:
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    result = survey(3, 6, folder, digits=4, workers=1)
    assert (result.resumed, result.computed) == ([3, 4, 5], [6])
    assert read_table(result.table)[:-1] == before


@releases_with("cache/enclosed-v1")
def test_enclosed_zeros_are_used(release, monkeypatch):
    fresh = ordinates("5.2", height=12, digits=20)
    monkeypatch.setenv("PRIMERACE_CACHE", str(release / "cache"))
    monkeypatch.setattr(enclosing, "find_zeros", None)
    assert ordinates("5.2", height=12, digits=20) == fresh


@releases_with("cache/crossings-v1")
def test_the_leg_of_a_race_is_used(release, monkeypatch):
    fresh = crossings(4, 1, 3, to=2 * 10**7, workers=1)
    monkeypatch.setenv("PRIMERACE_CACHE", str(release / "cache"))
    monkeypatch.setattr(legs, "sieve_segment", None)
    assert crossings(4, 1, 3, to=2 * 10**7, workers=1) == fresh


@releases_with("cache/crossings-v1/mod5-744267d773b1791f")
def test_the_leg_of_a_whole_field_is_used(release, monkeypatch):
    fresh = crossings(5, to=2 * 10**7, workers=1)
    monkeypatch.setenv("PRIMERACE_CACHE", str(release / "cache"))
    monkeypatch.setattr(legs, "sieve_segment", None)
    assert crossings(5, to=2 * 10**7, workers=1) == fresh


@releases_with("cache/extremes-v1")
def test_cached_intervals_are_used(release, monkeypatch):
    def ask():
        integrated = extremes(5, 2, 3, digits=2, integrated=True)
        return [extremes(5, 2, 3, digits=3), integrated, clock(5, digits=2)]

    fresh = ask()
    monkeypatch.setenv("PRIMERACE_CACHE", str(release / "cache"))
    monkeypatch.setattr(certifying, "enclose", None)
    for old, new in zip(ask(), fresh, strict=True):
        assert max(old.lower, new.lower) <= min(old.upper, new.upper)
        assert old.upper - old.lower <= 2 * 10.0**-old.digits


@releases_with("results")
def test_a_record_of_written_files_is_believed(release, tmp_path):
    (tmp_path / "made/figures").mkdir(parents=True)
    (tmp_path / "made/figures/small.svg").write_text("newer")
    install(files_under(tmp_path / "made"), release / "results")
    assert [path.read_text() for path in release.glob("results/figures/*")] == ["newer"]


@releases_with("results")
def test_reproduce_still_writes_what_it_wrote(interface):
    """test_notebooks.py shows that a notebook writes each of the committed tables and figures."""
    assert len(interface["reproduced"]) > 100
    assert [name for name in interface["reproduced"] if not (paths.CHECKOUT / name).exists()] == []
