"""A long job says what it is doing and what it will cost, and fits in the memory."""

import io
import re
import sys

import matplotlib
import pytest

import primerace
from marks import slow
from primerace import sampling
from primerace.certified.extremes import certifying as extremes_engine
from primerace.certified.forms import NonresiduesMinusResidues
from primerace.certified.orthant import certifying as engine
from primerace.certified.orthant import costs, planner
from primerace.cli.output import guarded_output
from primerace.lzeros import enclosing, search, windows
from primerace.notebooks import begin
from primerace.primes import legs, tallies
from primerace.runtime import progress, resources
from primerace.surveys import running
from processes import wait_for


class Started(Exception):
    """The heavy part of the work was about to begin."""


def stop(*_, **__):
    raise Started


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setenv("PRIMERACE_PROGRESS", "1")
    stream = io.StringIO()
    progress.show_progress(stream)
    yield stream
    progress.show_progress(None)


def test_the_clock_runs_during_the_first_item(terminal):
    for _ in progress.track([1], "slow"):
        wait_for(lambda: re.search(r"slow.*\[00:(?!0[01])", terminal.getvalue()))
    assert "0/1" in terminal.getvalue()


def test_the_running_tasks_are_named_from_the_start(terminal):
    def finished():
        assert "running a, b" in terminal.getvalue()
        yield 1, None
        wait_for(lambda: "running a, c" in terminal.getvalue())

    assert list(progress.track_tasks(finished(), "tasks", "abc", 2)) == [(1, None)]


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("survey 5 5 --digits 2 --out", "running 5"),
        slow("reproduce --only 1 --out", "running 01_char"),
    ],
)
def test_a_command_names_what_it_runs(cli, tmp_path, monkeypatch, line, name):
    monkeypatch.setenv("PRIMERACE_PROGRESS", "1")
    status, _, errors = cli(*line.split(), tmp_path)
    assert status == 0 and name in errors.splitlines()[0] and "\r" not in errors


def test_a_file_gets_a_few_lines_and_no_long_silence(terminal, monkeypatch):
    progress.show_progress(terminal, bars=False)
    now = 0
    monkeypatch.setattr(progress, "monotonic", lambda: now)
    assert list(progress.track("abc", "quick")) == list("abc")
    with progress._bars_lock:  # or the thread that redraws might print a line one item early
        for _ in progress.track(range(10_000), "slow"):
            now += 1
    lines = terminal.getvalue().splitlines()
    assert lines[0] == "slow: 10/10000 after 0:00:10" and len(lines) == 11
    assert [line[-7:] for line in lines[-3:]] == ["0:42:40", "1:25:20", "2:25:20"]


def test_a_terminal_and_a_notebook_get_bars(terminal, monkeypatch):
    def has_a_bar():
        list(progress.track_tasks([(0, None)], "tasks", "a", 1))
        return terminal.getvalue().startswith("\rtasks:   0%|")

    monkeypatch.setattr(sys, "stdout", terminal)
    with matplotlib.rc_context():
        begin()
    assert has_a_bar()
    terminal.seek(0), terminal.truncate()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    with guarded_output():
        assert has_a_bar()


@pytest.mark.parametrize(
    ("line", "module", "heavy_part"),
    [
        slow("extremes 21 --counting pi", extremes_engine, "choose_plan"),
        slow("density 99991 2 --digits 30", planner, "grow_series"),
        ("race 41 2 1 5 3 7 --digits 12", engine, "enclose"),
        ("zeros 9973 --height 1", search, "count_zeros"),
        ("zeros 9973 --nth 50", windows, "count_zeros"),
        ("zeros 5.2 --height 5000 --digits 200", enclosing, "spread"),
        ("count 99991 1e12 --workers 1", tallies, "by_sieve"),
        ("crossings 4 1 3 --to 1e13 --workers 1", legs, "sieve_segment"),
        ("leaders 11 --samples 1e10 --workers 1", sampling, "Sampler"),
        ("survey 3 2000 --workers 1 --out out", running, "_run_locally"),
    ],
)
def test_a_heavy_request_is_announced_first(
    cli, cache, capsys, tmp_path, monkeypatch, line, module, heavy_part
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(module, heavy_part, stop)
    with pytest.raises(Started):
        cli(*line.split())
    assert "primerace: note: " in (errors := capsys.readouterr().err) and "may take about" in errors


def test_a_long_theta_series_is_announced():
    small, large = (NonresiduesMinusResidues(q, True) for q in (163, 199_999_991))
    assert costs.announce_series(large, 200) and not costs.announce_series(small, 200)


def test_a_job_that_will_not_fit_is_told_so(monkeypatch, caplog):
    monkeypatch.setattr(resources, "available_memory", lambda: 4e9)
    assert not resources.announce_if_heavy("this", 100, 1.5e9)
    assert resources.announce_if_heavy("that", 3 * 3600, 11e9)
    assert caplog.messages == [
        "that may take about 3 hours and 11.0 GB, of which only 4.0 GB are free"
    ]


@pytest.mark.parametrize(("q", "expected"), [(4, 6), (99991, 4)])
def test_workers_are_capped_by_memory(cache, monkeypatch, caplog, q, expected):
    monkeypatch.setattr(resources, "available_memory", lambda: 2e9)
    monkeypatch.setattr(legs, "spread", lambda task, items, workers: stop(used.append(workers)))
    used = []
    with pytest.raises(Started):
        primerace.crossings(q, 1, 3, to=10**10, workers=64)
    assert used == [expected] and f"memory allows {expected} of 64 workers" in caplog.text


def test_a_containers_limit_counts(tmp_path, monkeypatch):
    (tmp_path / "none").write_text("max\n")
    (tmp_path / "some").write_text("1000\n")
    files = [tmp_path / name for name in ("absent", "none", "some")]
    monkeypatch.setattr(resources, "_CONTROL_GROUP_LIMITS", files)
    assert resources.available_memory() == 1000 and resources.workers_that_fit(8, 1e6) == 1
