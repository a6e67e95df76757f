import json
import logging
import os
import shutil
import signal
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from fractions import Fraction
from pathlib import Path

import psutil
import pytest

from marks import slow
from primerace import CheckFailed, InputError, density, paths, race, survey, zeros
from primerace.characters import units
from primerace.runtime import clusters
from primerace.storage import csv_text, origin_of, read_table, write_checked, write_table
from primerace.surveys import running
from primerace.surveys.folder import SurveyFolder
from primerace.surveys.rows import rows_of_modulus
from processes import is_gone, listen_for_ctrl_c, posix_only, wait_for


def keys(rows):
    return [(int(row["modulus"]), int(row["residue"])) for row in rows]


def expected_keys(first, last):
    return [(q, a) for q in range(first, last + 1) for a in units(q)[1:]]


def store(out, digits, moduli):
    """A survey folder made without the wait for workers. Gives the rows of its table."""
    with SurveyFolder.opened(out, digits) as folder:
        for q in moduli:
            folder.add(q, rows_of_modulus(q, digits))
    return read_table(folder.table)


@pytest.mark.slow
def test_the_stored_survey():
    stored = read_table(paths.DATA / "survey/survey.csv")
    assert keys(stored) == expected_keys(3, 200)
    for name in ("plus_plus", "race"):
        assert all(
            Fraction(r[f"{name}_upper"]) - Fraction(r[f"{name}_lower"]) <= Fraction(1, 10**10)
            for r in stored
        )
    by_key = dict(zip(keys(stored), stored, strict=True))
    for row in (row for q in (11, 24, 57) for row in rows_of_modulus(q, 12)):
        old = by_key[row["modulus"], row["residue"]]
        assert old["lowest_zero_character"] == row["lowest_zero_character"]
        for name in ("plus_plus", "race"):
            assert (
                Fraction(old[f"{name}_lower"])
                <= Fraction(row[name])
                <= Fraction(old[f"{name}_upper"])
            )
        for name in ("variance", "covariance", "lowest_zero", "lowest_zero_share", "model_error"):
            assert float(old[name]) == pytest.approx(float(row[name]), abs=1e-10)


def test_resuming_repeats_only_what_is_damaged_or_new(tmp_path):
    assert survey(3, 6, tmp_path, digits=3).computed == [3, 4, 5, 6]
    part = tmp_path / "parts/mod5.txt"
    part.write_text(part.read_text().replace("0.206", "0.207"))
    assert keys(read_table(survey(3, 4, tmp_path, digits=3).table)) == expected_keys(3, 6)
    with pytest.warns(UserWarning, match="mod5.kept-1.txt"):
        again = survey(4, 7, tmp_path, digits=3)
    assert "0.207" in (tmp_path / "parts/mod5.kept-1.txt").read_text()
    assert (again.computed, again.resumed) == ([5, 7], [4, 6])
    assert keys(read_table(again.table)) == expected_keys(3, 7)
    with pytest.raises(InputError, match="3 digits"):
        survey(3, 6, tmp_path, digits=4)


def test_swapped_parts_are_put_back(tmp_path):
    store(tmp_path, 3, [5, 7])
    five, seven = tmp_path / "parts/mod5.txt", tmp_path / "parts/mod7.txt"
    contents = five.read_bytes(), seven.read_bytes()
    seven.write_bytes(contents[0])
    five.write_bytes(contents[1])
    result = survey(10, 10, tmp_path, digits=3)  # this one is renamed from the rows mod 5
    assert keys(read_table(result.table)) == [k for q in (5, 7, 10) for k in expected_keys(q, q)]
    assert (five.read_bytes(), seven.read_bytes()) == contents
    assert len(list(tmp_path.glob("parts/mod*"))) == 3


def test_a_part_with_the_rows_of_another_modulus_is_computed_again(tmp_path):
    """Earlier releases wrote such a part, with a true checksum, once two had been swapped."""
    right = store(tmp_path, 3, [5, 10])
    header, wrong = {"modulus": 10, "digits": 3}, rows_of_modulus(14, 3)
    write_checked(tmp_path / "parts/mod10.txt", "survey part", header, csv_text(wrong))
    write_table(tmp_path / "survey.csv", right[:3] + wrong, origin_of(tmp_path / "survey.csv"))
    with pytest.warns(UserWarning, match="mod10.kept-1.txt"):
        result = survey(10, 10, tmp_path, digits=3)
    assert result.computed == [10] and read_table(result.table)[:6] == right


@pytest.mark.slow
def test_a_table_without_its_parts_is_extended_and_a_foreign_one_is_kept(tmp_path):
    for name in ("survey.csv", "survey.json"):
        shutil.copy(paths.DATA / "survey" / name, tmp_path)
    result = survey(200, 201, tmp_path)
    assert result.computed == [201] and keys(read_table(result.table)) == expected_keys(3, 201)
    shutil.rmtree(tmp_path / "parts")
    result.table.write_text("my own notes")
    with pytest.raises(InputError, match="not an intact survey"):
        survey(3, 4, tmp_path)
    assert result.table.read_text() == "my own notes"


def test_an_unrelated_survey_json_is_refused_untouched(tmp_path):
    (tmp_path / "survey.json").write_text('{"questions": 12}')
    with pytest.raises(InputError, match=r"survey\.json"):
        survey(3, 4, tmp_path, digits=3)
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {
        "survey.json": '{"questions": 12}'
    }


def test_resuming_keeps_a_copy_of_a_table_with_an_added_column(tmp_path):
    store(tmp_path, 3, [3, 4])
    table = tmp_path / "survey.csv"
    edited = table.read_text().replace("\n", ",mine\n")
    table.write_text(edited)
    with pytest.warns(UserWarning, match="a copy is kept as survey.kept-1.csv"):
        survey(3, 5, tmp_path, digits=3)
    assert (tmp_path / "survey.kept-1.csv").read_text() == edited
    assert keys(read_table(table)) == expected_keys(3, 5)


@pytest.mark.parametrize(("chosen", "other"), [(3, 4), (4, 3)])
def test_a_folder_with_mixed_digits_is_sorted_out_and_loses_nothing(tmp_path, chosen, other):
    # As two surveys without a lock left it: a table to 3 digits, and parts to both 3 and 4.
    moduli, out = {3: [3, 4], 4: [4, 5]}, tmp_path / "mixed"
    tables = {digits: store(tmp_path / str(digits), digits, moduli[digits]) for digits in moduli}
    shutil.copytree(tmp_path / "3", out)
    shutil.copytree(tmp_path / "4/parts", out / "parts", dirs_exist_ok=True)
    with pytest.raises(InputError, match="to 3 and to 4 digits"):
        survey(3, 4, out, digits=5)
    with pytest.warns(UserWarning, match=f"digits-{other}"):
        survey(*moduli[chosen], out, digits=chosen)
    for folder, digits in ((out, chosen), (out / f"digits-{other}", other)):
        with warnings.catch_warnings(action="error"):
            result = survey(*moduli[digits], folder, digits=digits)
        assert result.resumed == moduli[digits] and read_table(result.table) == tables[digits]


@pytest.mark.slow
def test_an_error_and_a_crash_lose_no_other_modulus(tmp_path, monkeypatch, cli):
    def troubled(q, digits):
        if q == 8:
            raise ArithmeticError("no luck")
        return os._exit(1) if q == 9 else rows_of_modulus(q, digits)

    monkeypatch.setattr(running, "rows_of_modulus", troubled)
    status, _, errors = cli("survey", 7, 11, "--digits", 2, "--workers", 2, "--out", tmp_path)
    assert status == 1
    assert (
        "8 failed: ArithmeticError: no luck" in errors
        and "9 failed: its worker process died" in errors
    )
    assert {q for q, _ in keys(read_table(tmp_path / "survey.csv"))} == {7, 10, 11}


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_resuming_after_a_stop(tmp_path, name):
    stop = signal.Signals[name]
    command = [
        sys.executable,
        "-m",
        "primerace",
        "survey",
        "25",
        "44",
        "--digits",
        "5",
        "--out",
        tmp_path,
    ]
    process = subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=listen_for_ctrl_c,
    )
    wait_for(lambda: len(list(tmp_path.glob("parts/mod*"))) >= 2)
    with pytest.raises(InputError, match="another survey is writing"):
        survey(3, 4, tmp_path, digits=4)
    workers = psutil.Process(process.pid).children(recursive=True)
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)  # Ctrl-C reaches the group
    _, errors = process.communicate(timeout=60)
    if stop == signal.SIGINT:
        assert (process.returncode, errors) == (130, "primerace: interrupted\n")
    wait_for(lambda: all(map(is_gone, workers)))
    before = {path: path.stat().st_mtime_ns for path in tmp_path.glob("parts/mod*")}
    result = survey(25, 44, tmp_path, digits=5)
    assert len(result.resumed) == len(before) < 20
    assert all(path.stat().st_mtime_ns == stamp for path, stamp in before.items())
    assert keys(read_table(result.table)) == expected_keys(25, 44)


@pytest.mark.slow
def test_dask_with_a_worker_killed_midway(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=0, **options) as cluster,
        ThreadPoolExecutor(1) as background,
    ):
        address = cluster.scheduler_address
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            "--host",
            "127.0.0.1",
        ]
        command += [
            "--nthreads",
            "2",
            "--no-nanny",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--local-directory",
            tmp_path,
        ]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            wait_for(lambda: len(cluster.scheduler.workers) == 2)
            under_way = background.submit(survey, 25, 44, tmp_path, digits=5, scheduler=address)
            wait_for(lambda: len(list(tmp_path.glob("parts/mod*"))) >= 2)
            assert all(worker.processing for worker in list(cluster.scheduler.workers.values()))
            workers[0].kill()
            result = under_way.result(timeout=180)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    rows = read_table(result.table)
    assert not result.failed and keys(rows) == expected_keys(25, 44)
    stored = read_table(paths.DATA / "survey/survey.csv")
    truth = dict(zip(keys(stored), stored, strict=True))
    for key, row in zip(keys(rows), rows, strict=True):
        assert (
            float(row["plus_plus_lower"])
            <= float(truth[key]["plus_plus"])
            <= float(row["plus_plus_upper"])
        )


def start_dask(cleanup, program, *words, code=None):
    """`code` is a folder whose primerace takes the place of ours."""
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", "--host", "127.0.0.1"]
    command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", *words]
    environment = os.environ | ({"PYTHONPATH": str(code)} if code else {})
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL, env=environment)
    cleanup.callback(process.wait)
    cleanup.callback(process.kill)
    return process


def start_scheduler(cleanup, folder):
    """Gives the process and its address. It cannot import primerace."""
    contact, code = folder / "scheduler.json", folder / "no-code"
    code.mkdir()
    (code / "primerace.py").write_text("raise ImportError('it is not installed')")
    process = start_dask(
        cleanup, "scheduler", "--port", "0", "--scheduler-file", contact, code=code
    )
    wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
    return process, json.loads(contact.read_text())["address"]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*has no workers")
def test_no_row_is_taken_from_a_dask_worker_with_other_code(tmp_path):
    pytest.importorskip("distributed")
    ours, out = Path(paths.__file__).parent, tmp_path / "out"
    for name in ("same", "edited", "older"):
        shutil.copytree(ours, tmp_path / name / "primerace")
    for name, file, old, new in [
        ("same", "sums.py", b"\n", b"\r\n"),
        ("edited", "lzeros/table.py", b"DECIMALS = ", b"DECIMALS = -1 + "),
        ("older", "surveys/rows.py", b"SOURCE_DIGEST = ", b""),
    ]:
        text = (ours / file).read_bytes().replace(b"\r\n", b"\n")
        (tmp_path / name / "primerace" / file).write_bytes(text.replace(old, new))

    def run_on(code, last):
        """The worker joins once the survey is waiting for one."""
        with ThreadPoolExecutor(1) as background, ExitStack() as worker:
            under_way = background.submit(survey, 3, last, out, digits=2, scheduler=address)
            options = ["--nthreads", "1", "--no-nanny", "--local-directory", tmp_path]
            start_dask(worker, "worker", address, *options, code=tmp_path / code)
            return under_way.result(timeout=120)

    with ExitStack() as cleanup:
        _, address = start_scheduler(cleanup, tmp_path)
        assert run_on("same", 4).computed == [3, 4]
        for code, reason in [
            ("edited", "has other primerace code"),
            ("older", "has other primerace code"),
            ("no-code", "cannot import primerace"),
        ]:
            with pytest.raises(CheckFailed, match=rf"worker at tcp://127.0.0.1:\d+ {reason}"):
                run_on(code, 5)
    assert keys(read_table(out / "survey.csv")) == expected_keys(3, 4)


@pytest.mark.parametrize("stop", ["kill", slow("terminate")])
def test_dask_without_workers_and_then_without_a_scheduler(tmp_path, monkeypatch, caplog, stop):
    pytest.importorskip("distributed")
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 2)
    rows = [{"modulus": "5", "residue": a, "plus_plus": "0.1234567890"} for a in "234"]
    monkeypatch.setattr(
        running, "rows_of_modulus", lambda q, digits: rows if q == 5 else time.sleep(600)
    )
    out = tmp_path / "out"

    def reports():
        return [str(warning.message) for warning in caught if "no workers" in str(warning.message)]

    with (
        warnings.catch_warnings(record=True, action="always") as caught,
        ThreadPoolExecutor(1) as background,
        ExitStack() as cleanup,
    ):
        scheduler, address = start_scheduler(cleanup, tmp_path)
        under_way = background.submit(survey, 3, 5, out, scheduler=address)
        wait_for(reports)
        worker = start_dask(
            cleanup,
            "worker",
            address,
            "--nthreads",
            "3",
            "--no-nanny",
            "--local-directory",
            tmp_path,
        )
        wait_for((out / "parts/mod5.txt").exists)
        worker.kill()
        wait_for(lambda: len(reports()) == 2)
        getattr(scheduler, stop)()
        with pytest.raises(CheckFailed, match=f"scheduler at {address} has stopped"):
            under_way.result(timeout=120)
    assert [report.split("with ")[-1] for report in reports()] == [
        "3 of 3 tasks left",
        "2 of 3 tasks left",
    ]
    assert read_table(out / "survey.csv") == rows
    assert [record for record in caplog.records if record.levelno >= logging.WARNING] == []


@pytest.mark.slow
def test_twice_an_odd_modulus_has_its_own_names_and_the_right_values(tmp_path):
    rows = read_table(survey(7, 14, tmp_path, digits=4, workers=1).table)[-5:]
    (_,), (chi,) = zeros(14, 3).lowest(1)
    assert [int(row["residue"]) for row in rows] == [3, 5, 9, 11, 13]
    assert {row["lowest_zero_character"] for row in rows} == {f"chi_{chi.label}"}
    for row in rows:
        a = int(row["residue"])
        for name, truth in (
            ("plus_plus", density(14, a)),
            ("race", race(14, a, 1)),
        ):
            assert float(row[f"{name}_lower"]) <= float(truth) <= float(row[f"{name}_upper"])
