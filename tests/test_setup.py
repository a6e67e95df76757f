"""The pins fit the dependencies, and scripts/make.py uses them."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
from itertools import chain
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
README = (ROOT / "README.md").read_text(encoding="utf-8")
OLDEST = int(re.search(r"Python 3\.(\d+) to", README)[1])


def test_the_readme_the_project_and_the_script_name_one_oldest_python():
    assert PROJECT["requires-python"] == f">=3.{OLDEST}"
    assert runpy.run_path(str(ROOT / "scripts/make.py"))["OLDEST"] == (3, OLDEST)


def test_each_direct_dependency_has_a_pin_that_fits():
    lines = (ROOT / "requirements.lock").read_text(encoding="utf-8").splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    for wanted in map(Requirement, chain(PROJECT["dependencies"], *EXTRAS.values())):
        name = canonicalize_name(wanted.name)
        versions = [str(pin.specifier).removeprefix("==") for pin in pins if pin.name == name]
        assert versions and all(version in wanted.specifier for version in versions), wanted


@pytest.fixture
def clone(tmp_path):
    """The script in a clone whose .venv has stand-ins: they log their calls, and fail on demand."""
    if os.name == "nt":
        pytest.skip("the stand-ins are shell scripts")
    root = tmp_path / "a clone"
    (root / ".venv/bin").mkdir(parents=True)
    (root / "scripts").mkdir()
    for name in ("scripts/make.py", "Makefile", "pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / name, root / name)
    for name in ("python", "pip", "primerace", "ruff", "mypy", "pytest", "jupyter"):
        stand_in = root / ".venv/bin" / name
        script = f'#!/bin/sh\necho {name} "$@"\n[ "$FAIL" != {name} ] || exit 7\n'
        stand_in.write_text(script, encoding="utf-8")
        stand_in.chmod(0o755)
    return root


def make(clone, *words, **variables):
    command = [sys.executable, clone / "scripts/make.py", *words]
    return subprocess.run(
        command, cwd=clone.parent, env=os.environ | variables, capture_output=True, text=True
    )


def installs(clone, target, **variables):
    output = make(clone, target, **variables).stdout
    return re.findall(r"pip install .*--constraint requirements.lock --editable (.*)", output)


def test_a_target_installs_only_what_it_needs_and_only_once(clone):
    assert installs(clone, "reproduce") == ["."]
    for target, project in ("site", ".[site]"), ("lab", ".[lab]"), ("test", ".[dask,site,test]"):
        assert installs(clone, target) == [project]
        assert set(re.findall(r"\w+", project)) <= set(EXTRAS)
    for target in ("setup", "reproduce", "site", "lab", "lint", "test", "bench"):
        assert installs(clone, target) == []


@pytest.mark.parametrize("name", ["pyproject.toml", "requirements.lock"])
def test_a_changed_list_is_installed_again(clone, name):
    make(clone, "lab")
    (clone / name).write_bytes((clone / name).read_bytes() + b"# changed\n")
    assert installs(clone, "setup") == ["."] and installs(clone, "lab") == [".[lab]"]


def test_a_failed_installation_stops_the_target_and_is_tried_again(clone):
    failed = make(clone, "reproduce", FAIL="python")
    assert failed.returncode == 7 and "primerace" not in failed.stdout
    assert installs(clone, "reproduce") == ["."]


@pytest.mark.parametrize("tool", ["ruff", "mypy", "pytest"])
def test_the_first_failure_ends_the_tests_with_its_status(clone, tool):
    failed = make(clone, "test", FAIL=tool)
    assert failed.returncode == 7 and failed.stdout.splitlines()[-1].startswith(tool)


def test_a_command_gets_its_arguments_utf8_and_a_bytecode_cache(clone):
    report = '#!/bin/sh\necho "$2|$3|$PYTHONUTF8|$PYTHONDONTWRITEBYTECODE"\n'
    (clone / ".venv/bin/primerace").write_text(report, encoding="utf-8")
    done = make(clone, "reproduce", "--out", "a b", PYTHONUTF8="0", PYTHONDONTWRITEBYTECODE="1")
    assert done.stdout.endswith("--out|a b|1|\n")


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_the_makefile_calls_the_script(clone):
    command = ["make", "reproduce", f"PYTHON='{sys.executable}'", "ARGS=--only 7"]
    done = subprocess.run(command, cwd=clone, capture_output=True, text=True, check=True)
    assert "\nprimerace reproduce --only 7\n" in done.stdout


def test_an_unknown_target_gets_the_usage(clone):
    refused = make(clone, "tset")
    assert (refused.returncode, refused.stdout) == (2, "") and "|test|" in refused.stderr
