import pytest
from hypothesis import settings

import primerace
from primerace.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def zeros11():
    return primerace.zeros(11, 10_000)


@pytest.fixture(scope="session")
def proven11():
    return primerace.densities(11, digits=20)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PRIMERACE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def cli(capsys):
    """Run a command line in this process; gives its status, output and error output."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
