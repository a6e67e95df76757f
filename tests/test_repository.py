"""The dependency lists, the wheel, the manual and its benchmarks."""

import doctest
import importlib
import os
import pkgutil
import re
import shlex
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml

import primerace
from pages import dead_links
from primerace import paths
from primerace.primes.sieve import COMPILED_FROM
from primerace.storage import read_table

ROOT = paths.CHECKOUT
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_the_conda_list_and_the_citation_are_in_step():
    wanted = PROJECT["dependencies"] + [
        r for extra in PROJECT["optional-dependencies"].values() for r in extra
    ]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))[
        "dependencies"
    ]
    assert sorted(conda + pip["pip"]) == sorted(
        [*wanted, "pip", "-e .", f"python{PROJECT['requires-python']}"]
    )
    assert (
        yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"]
        == primerace.__version__
    )


@pytest.fixture
def installed(tmp_path):
    """A wheel, unpacked. Gives a function that runs its command. It must stay untouched."""
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    folder = tmp_path / "installed"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(folder)
    before = {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    environment = os.environ | {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": "1"}

    def run(line):
        command = [sys.executable, "-m", "primerace", *line.split()]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    yield run
    assert {path: path.stat().st_mtime_ns for path in folder.rglob("*")} == before


def test_a_wheel_has_the_manual_and_knows_that_it_is_no_checkout(installed, tmp_path):
    bundled = tmp_path / "installed/primerace/bundled"
    assert (bundled / "CONTRIBUTING.md").exists() and dead_links(bundled) == []
    assert (tmp_path / f"installed/primerace-{primerace.__version__}.dist-info").exists()
    assert "outside a checkout" in installed("reproduce").stderr


@pytest.mark.slow
def test_a_wheel_runs_a_notebook_and_the_compiled_sieve(installed, tmp_path):
    assert installed("reproduce --only 2 --out results").returncode == 0
    assert (tmp_path / "results/figures/low_zeros.pdf").exists()
    assert dead_links(tmp_path / "results") == []
    compiled = installed(f"crossings 4 1 3 --to {COMPILED_FROM} --workers 1")
    assert "first at x = 26861" in compiled.stdout and "Numba" not in compiled.stderr


def test_the_examples_in_docstrings():
    """Those of the public names are run by test_docstrings.py."""
    names = [
        m.name
        for m in pkgutil.walk_packages(primerace.__path__, "primerace.")
        if "__" not in m.name
    ]
    modules, finder = map(importlib.import_module, names), doctest.DocTestFinder()
    public = {getattr(primerace, name).__doc__ for name in primerace.__all__}
    tests = [test for module in modules for test in finder.find(module)]
    results = [doctest.DocTestRunner().run(test) for test in tests if test.docstring not in public]
    assert sum(r.attempted for r in results) >= 3 and not any(r.failed for r in results)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_page_has_working_links_and_true_examples(page, cli, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    assert all((page.parent / link).exists() for link in re.findall(r"\]\(([^):#]+)[#)]", text))
    monkeypatch.chdir(tmp_path)
    for block in re.findall(r"(?s)```console\n(.*?)```", text):
        for line, expected in re.findall(r"(?m)^\$ primerace (.*)\n((?:[^$].*\n)*)", block):
            output = cli(*shlex.split(line))[1]
            assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output
    examples = "".join(re.findall(r"(?s)```pycon\n(.*?)```", text))
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0


def test_help_and_the_manual_lead_to_the_papers_own_objects():
    python = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| `(\w+)` \| `([\w.]+)` \|", python)
    assert len(rows) == 5
    for name, module in rows:
        assert getattr(importlib.import_module(f"primerace.{module}"), name).__doc__
        assert re.search(rf"primerace\.{module} +{name}\b", primerace.__doc__)


def test_the_manual_names_the_whole_interface(cli):
    python = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    table = "".join(re.findall(r"(?m)^\|.*", python.partition("\n## ")[0]))
    assert set(re.findall(r"`(\w+)`", table)) == set(primerace.__all__)
    reference = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    commands = set(re.findall(r"(?m)^  primerace (\S+)", cli("--help")[1]))
    assert commands and commands <= set(re.findall(r"(?m)^## (.*)", reference))


def test_the_benchmarks_and_notebook_09_have_the_same_timings():
    page = (ROOT / "docs/benchmarks.md").read_text(encoding="utf-8")
    printed = re.findall(
        r"\| ([\d.]+) \| \d+ \|", page.split("<!-- digits -->")[1].split("<!--")[0]
    )
    drawn = read_table(ROOT / "data/benchmarks/cost_by_digits.csv")
    seconds = [float(row["seconds"]) for row in drawn if row["route"] == "power sums, proven"]
    assert printed and list(map(float, printed)) == [float(f"{each:.2g}") for each in seconds]
