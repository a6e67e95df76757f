"""The pins suit every Python and system that the README admits, and scripts/make.py uses them."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
README = (ROOT / "README.md").read_text(encoding="utf-8")
OLDEST, NEWEST = map(int, re.search(r"Python 3\.(\d+) to 3\.(\d+)", README).groups())
MINORS = [f"3.{minor}" for minor in range(OLDEST, NEWEST + 1)]
SYSTEM_KEYS = ("sys_platform", "platform_system", "os_name", "platform_machine")
SYSTEMS = {
    "Linux": ("linux", "Linux", "posix", "x86_64"),
    "Linux on ARM": ("linux", "Linux", "posix", "aarch64"),
    "macOS": ("darwin", "Darwin", "posix", "arm64"),
    "macOS on Intel": ("darwin", "Darwin", "posix", "x86_64"),
    "Windows": ("win32", "Windows", "nt", "AMD64"),
}


def python_range(text):
    return SpecifierSet("" if text in (None, "any") else text)


def read_pins():
    """Each pin, with the Requires-Python recorded beside it."""
    lines = (ROOT / "requirements.lock").read_text(encoding="utf-8").splitlines()
    parts = [line.partition("  # ") for line in lines if not line.startswith("#")]
    assert [pin for pin, _, record in parts if not record] == [], "no Requires-Python recorded"
    return [(Requirement(pin), python_range(record)) for pin, _, record in parts]


def version(pin):
    (exact,) = pin.specifier
    assert exact.operator == "=="
    return exact.version


def installed(pin):
    """The metadata of exactly this release, if it is here."""
    found = metadata.distributions(name=pin.name)
    return next((d.metadata for d in found if d.version in pin.specifier), None)


def applies(requirement, python, system, extra=""):
    machine = dict(zip(SYSTEM_KEYS, SYSTEMS[system], strict=True))
    machine |= {"python_full_version": python, "python_version": python.rpartition(".")[0]}
    return not requirement.marker or requirement.marker.evaluate(machine | {"extra": extra})


def test_the_readme_the_project_and_the_script_name_one_oldest_python():
    assert PROJECT["requires-python"] == f">=3.{OLDEST}"
    assert runpy.run_path(str(ROOT / "scripts/make.py"))["OLDEST"] == (3, OLDEST)


@pytest.mark.parametrize("minor", MINORS)
def test_every_pin_admits_every_python(minor):
    refusals = {
        str(pin): python
        for pin, admitted in read_pins()
        for python in (f"{minor}.{patch}" for patch in range(30))
        if python not in admitted and any(applies(pin, python, system) for system in SYSTEMS)
    }
    assert refusals == {}


def test_the_recorded_pythons_are_those_in_the_metadata():
    here = [(pin, record, found) for pin, record in read_pins() if (found := installed(pin))]
    wrong = {
        str(pin): found.get("Requires-Python")
        for pin, record, found in here
        if python_range(found.get("Requires-Python")) != record
    }
    assert here and wrong == {}


@pytest.mark.parametrize("system", SYSTEMS)
def test_whatever_is_required_has_one_pin_that_fits(system):
    direct = PROJECT["dependencies"] + [r for extra in EXTRAS.values() for r in extra]
    releases = [(pin, installed(pin)) for pin, _ in read_pins()]
    for python in (f"{minor}.0" for minor in MINORS):
        chosen = [(pin, found) for pin, found in releases if applies(pin, python, system)]
        pins = {canonicalize_name(pin.name): (pin, found) for pin, found in chosen}
        assert len(pins) == len(chosen), f"a package has two pins on {python}"
        waiting = [r for r in map(Requirement, direct) if applies(r, python, system)]
        seen = set()
        while waiting:
            wanted = waiting.pop()
            pin, found = pins.get(canonicalize_name(wanted.name), (None, None))
            assert pin and version(pin) in wanted.specifier, f"{wanted} on {python}"
            for extra in {"", *wanted.extras}:
                if found and (pin.name, extra) not in seen:
                    seen.add((pin.name, extra))
                    needs = map(Requirement, found.get_all("Requires-Dist", []))
                    waiting += [r for r in needs if applies(r, python, system, extra)]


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
