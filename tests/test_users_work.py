"""We replace only what we wrote and nobody has changed since. Else we keep a copy, or refuse."""

import errno
import os
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from primerace import CheckFailed, InputError, paths, storage, survey
from primerace.notebooks import runner
from primerace.notebooks.execution import KERNEL_STARTS
from primerace.notebooks.results import (
    RECORD,
    files_under,
    install,
    update_source,
)
from primerace.notebooks.runner import run_notebooks
from primerace.storage import origin_of, read_table, write_table
from processes import posix_only

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

WRITES_A_TABLE = """
import os, pathlib, primerace.storage
path = pathlib.Path(os.environ["PRIMERACE_OUT"], "data/tables/densities.csv")
primerace.storage.write_table(path, [{"q": modulus}], os.environ["PRIMERACE_ORIGIN"])
"""


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    root = tmp_path / "checkout"
    (root / "notebooks").mkdir(parents=True)
    monkeypatch.setattr(paths, "CHECKOUT", root)
    monkeypatch.setattr(paths, "NOTEBOOKS", root / "notebooks")
    return root


def save_07(checkout, parameters="modulus = 11", code=WRITES_A_TABLE):
    cells = [
        new_code_cell(parameters, metadata={"tags": ["parameters"]}),
        new_code_cell(code, metadata={"mine": 1}),
    ]
    path = checkout / "notebooks/07_densities.ipynb"
    nbformat.write(new_notebook(cells=cells, metadata={"language_info": {"name": "python"}}), path)
    return path


def test_a_developers_edit_is_run_in_place_and_other_notebooks_are_not(checkout):
    path = save_07(checkout, code=f"{WRITES_A_TABLE}\n6 * 7")
    strangers = [path.with_name(name) for name in ("07_mine.ipynb", "2026-12-19-scratch.ipynb")]
    for stranger in strangers:
        stranger.write_text("mine")
    assert "\nTheorem 1.2, by" in run_notebooks(None, {}, "7")
    assert (checkout / "data/tables/densities.csv").exists() and not list(checkout.rglob("*.tex"))
    cell = nbformat.read(path, 4).cells[1]
    assert cell.outputs[0].data["text/plain"] == "42" and cell.metadata == {"mine": 1}
    assert sorted(path.parent.iterdir()) == sorted([path, *strangers])
    assert [stranger.read_text() for stranger in strangers] == ["mine"] * 2
    with pytest.raises(InputError, match="--only takes"):
        run_notebooks(None, {}, "20")


def test_a_notebook_saved_during_the_run_is_left_alone(checkout):
    path = checkout / "notebooks/07_densities.ipynb"
    save_07(checkout, code=f"{WRITES_A_TABLE}\nopen({str(path)!r}, 'w').write('saved meanwhile')")
    with pytest.warns(UserWarning, match="left alone; the run is in 07_densities.executed-1"):
        run_notebooks(None, {}, "7")
    assert path.read_text() == "saved meanwhile"
    assert nbformat.read(path.with_name("07_densities.executed-1.ipynb"), 4).cells[1].outputs


@pytest.mark.slow
def test_an_edit_in_an_earlier_out_folder_is_kept(checkout, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "numpy.py").write_text("raise SystemExit('the kernel ran a file of the user')")
    save_07(checkout, code=f"import numpy\n{WRITES_A_TABLE}")
    run_notebooks(tmp_path / "out", {}, "7")
    result = tmp_path / "out/notebooks/07_densities.ipynb"
    edited = nbformat.read(result, 4)
    edited.cells.append(new_markdown_cell("my notes"))
    nbformat.write(edited, result)
    with pytest.warns(UserWarning, match="kept as 07_densities.kept-1.ipynb"):
        run_notebooks(tmp_path / "out", {"modulus": 13}, "7")
    assert [path.name for path in tmp_path.rglob("*.kept-*")] == ["07_densities.kept-1.ipynb"]
    assert "my notes" in result.with_name("07_densities.kept-1.ipynb").read_text()


@pytest.mark.parametrize("saved", ["modulus = 13", "modulus = 10 + 3", "modulus = 11; T = 500"])
def test_saved_parameters_do_not_reach_the_committed_results(checkout, saved):
    save_07(checkout, saved)
    with pytest.raises(InputError, match=r"07_densities.ipynb is saved with .* needs --out"):
        run_notebooks(None, {}, "7")
    assert not (checkout / "data").exists()


@pytest.mark.slow
def test_a_modulus_changed_in_a_later_cell_is_noticed_too(checkout, tmp_path):
    begin = "modulus = 13\nfrom primerace.notebooks import begin\nbegin(modulus=modulus)"
    save_07(checkout, code=begin + WRITES_A_TABLE)
    with pytest.raises(InputError, match="modulus = 13 in place of 11"):
        run_notebooks(None, {}, "7")
    assert not (checkout / "data").exists()


@pytest.mark.parametrize("content", ["{}", "[]", "mine"])
def test_a_damaged_notebook_is_named(checkout, content):
    save_07(checkout).write_text(content)
    with pytest.raises(InputError, match=r"07_densities.ipynb cannot be read"):
        run_notebooks(None, {}, "7")


@pytest.mark.slow
def test_a_notebook_that_exits_early_has_failed(checkout):
    save_07(checkout, code="raise SystemExit")
    with pytest.raises(CheckFailed, match="ended the run early"):
        run_notebooks(None, {}, "7")


def test_another_commands_table_is_kept_and_a_mode_survives(tmp_path):
    path = tmp_path / "t.csv"
    write_table(path, [{"a": 1}], "primerace survey 3 200")
    path.chmod(0o600)
    mode = path.stat().st_mode
    with pytest.warns(UserWarning, match="another command"):
        write_table(path, [{"a": 2}], "primerace density 5")
    assert read_table(tmp_path / "t.kept-1.csv") == [{"a": "1"}] and path.stat().st_mode == mode


@pytest.mark.slow
def test_a_saved_modulus_is_named_in_the_report_and_the_table(checkout, tmp_path):
    save_07(checkout, "modulus = 13")
    assert "The analogue of Theorem 1.2 mod 13" in run_notebooks(tmp_path / "out", {}, "7")
    assert "-p modulus 13" in (tmp_path / "out/data/tables/densities.json").read_text()


@pytest.mark.parametrize("record", ["intact", "missing", "damaged"])
def test_a_figure_is_replaced_quietly_only_if_it_is_on_record(tmp_path, record):
    made, out = tmp_path / "made", tmp_path / "out"
    made.mkdir(), out.mkdir()
    (made / "a.png").write_text("first")
    install(files_under(made), out)
    (made / "a.png").write_text("second")
    if record == "intact":
        install(files_under(made), out)
        assert not list(out.glob("*.kept-*"))
        return
    (out / RECORD).unlink() if record == "missing" else (out / RECORD).write_bytes(b"\xff\0")
    with pytest.warns(UserWarning, match="a.kept-1.png"):
        install(files_under(made), out)
    assert (out / "a.kept-1.png").read_text() == "first" and (out / "a.png").read_text() == "second"


def test_each_edit_of_a_table_gets_a_copy_of_its_own(tmp_path):
    path = tmp_path / "t.csv"
    write_table(path, [{"a": 1}], "a test")
    write_table(path, [{"a": 2}], "a test")
    for n in (1, 2):
        path.write_text(f"edit {n}")
        with pytest.warns(UserWarning, match=f"t.kept-{n}.csv"):
            write_table(path, [{"a": 3}], "a test")
    assert [p.read_text() for p in sorted(tmp_path.glob("*.kept-*"))] == ["edit 1", "edit 2"]
    assert read_table(path) == [{"a": "3"}]


@pytest.mark.parametrize("command", ["density 5 --digits 2", "count 4 1000"])
@pytest.mark.parametrize("content", ['{"format": 1, "mine": true}', "[1]", ""])
def test_an_unrelated_json_file_is_refused(cli, tmp_path, command, content):
    (tmp_path / "results.json").write_text(content)
    status, output, errors = cli(*command.split(), "--table", tmp_path / "results.csv")
    assert (status, output) == (2, "") and "results.json" in errors
    assert [path.read_text() for path in tmp_path.iterdir()] == [content]


@pytest.mark.parametrize("name", ["r.json", "r.csv"])
def test_output_redirected_into_the_table_is_refused(tmp_path, name):
    command = [sys.executable, "-m", "primerace", "density", "5", "--json", "--table", "r.csv"]
    with (tmp_path / name).open("w") as file:
        result = subprocess.run(command, cwd=tmp_path, stdout=file, stderr=subprocess.PIPE)
    assert result.returncode == 2 and b"send standard output to another file" in result.stderr


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("count 4 1000 --table", "count 4 100 --save"),
        ("count 4 1000 --table", "count 4 100 --table"),
        ("density 5 --digits 8 --table", "density 5 --digits 2 --table"),
    ],
)
def test_the_table_of_another_question_is_kept_whole(cli, tmp_path, first, second):
    path = tmp_path / "h.csv"
    assert cli(*first.split(), path)[0] == 0
    rows = read_table(path)
    with pytest.warns(UserWarning, match="made by another command"):
        assert cli(*second.split(), path)[0] == 0
    assert read_table(tmp_path / "h.kept-1.csv") == rows != read_table(path)


def test_a_table_of_the_users_among_the_results_is_kept(tmp_path):
    write_table(tmp_path / "made/t.csv", [{"a": 1}], "primerace reproduce (notebook 07_densities)")
    write_table(tmp_path / "out/t.csv", [{"a": 2}], "primerace density 11 --table FILE")
    with pytest.warns(UserWarning, match="kept-1"):
        install(files_under(tmp_path / "made"), tmp_path / "out")
    assert read_table(tmp_path / "out/t.kept-1.csv") == [{"a": "2"}]


@pytest.mark.parametrize(
    ("line", "result"),
    [
        ("count 4 100 --save", " 13 "),
        ("count 4 100 --table", "100,3,13,"),
        ("crossings 4 1 3 --to 30000 --table", "26861"),
        ("density 5 2 --digits 3 --table", "0.206"),
    ],
)
def test_results_are_printed_when_their_file_cannot_be_written(
    cli, tmp_path, monkeypatch, line, result
):
    def disk_is_full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(storage.os, "fsync", disk_is_full)
    status, output, errors = cli(*line.split(), tmp_path / "t.csv")
    assert status == 2 and result in output and os.strerror(errno.ENOSPC) in errors
    assert "t.csv" in errors and not list(tmp_path.iterdir())


@posix_only
@pytest.mark.parametrize("name", ["ENOLCK", "EOPNOTSUPP", "ENOSYS"])
def test_a_file_system_without_locks_costs_a_warning(tmp_path, monkeypatch, name):
    def no_locks(*_):
        raise OSError(getattr(errno, name), name)

    out, made = tmp_path / "out", tmp_path / "made"
    (out / "parts").mkdir(parents=True), made.mkdir()
    for left_behind in (out / "parts/.lock", out / f"{RECORD}.lock", made / "a.png"):
        left_behind.touch()
    monkeypatch.setattr("fcntl.flock", no_locks)
    with pytest.warns(UserWarning, match="cannot be locked"):
        install(files_under(made), out)
    with pytest.warns(UserWarning, match="cannot be locked"):
        assert survey(3, 3, out, digits=2, workers=1).computed == [3]
    assert (out / "a.png").exists()


@pytest.mark.slow
def test_braces_in_the_temporary_folder(checkout, tmp_path, monkeypatch):
    (tmp_path / "{odd}").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "{odd}"))
    monkeypatch.setattr(tempfile, "tempdir", None)
    save_07(checkout)
    assert "Theorem 1.2" in run_notebooks(tmp_path / "{out}", {}, "7")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "error", "message"),
    [
        ("1 / 0", CheckFailed, r"06_product_error.*ZeroDivisionError"),
        ("os._exit(1)", CheckFailed, r"06_product_error.*the kernel died"),
        ("psutil.Process().parent().kill()", CheckFailed, r"06_product_error.*worker process died"),
        ("open(os.environ['PRIMERACE_USED'], 'w')", CheckFailed, r"06_product_error.*JSONDecode"),
        ("os.makedirs('out/notebooks/06_product_error.ipynb/x')", OSError, "06_product_error"),
    ],
    ids=["cell", "kernel", "worker", "unforeseen", "writing"],
)
def test_a_failure_keeps_the_notebook_beside_it_and_starts_no_other(
    checkout, tmp_path, monkeypatch, code, error, message
):
    def add_and_tell(installer, source, *rest):
        try:
            return add(installer, source, *rest)
        finally:
            (tmp_path / "failed").touch()

    def tell_of_failure(finished, *_):
        for position, future in finished:
            if future.exception():
                (tmp_path / "failed").touch()
            yield position, future

    add = runner._ResultInstaller.add
    monkeypatch.setattr(runner._ResultInstaller, "add", add_and_tell)
    monkeypatch.setattr(runner, "track_tasks", tell_of_failure)
    monkeypatch.chdir(tmp_path)
    good = save_07(checkout)
    save_07(checkout, code="1").rename(good.with_name("08_one_zero_model.ipynb"))
    fails = save_07(checkout, code=f"import os, psutil\n{code}")
    fails.rename(good.with_name("06_product_error.ipynb"))
    waits = "import os, time\nwhile not os.path.exists('failed'): time.sleep(0.1)"
    save_07(checkout, code=waits + WRITES_A_TABLE)
    with pytest.raises(error, match=message):
        run_notebooks(tmp_path / "out", {}, "6-8", workers=2)
    assert list(files_under(tmp_path / "out/notebooks")) == [good.name]
    assert read_table(tmp_path / "out/data/tables/densities.csv") == [{"q": "11"}]


TAKES_THE_KERNELS_PORT = """
import json, pathlib, socket, sys
if "-f" in sys.orig_argv and (clash := next(pathlib.Path().glob("clash*"), None)):
    clash.unlink()
    ports = json.loads(pathlib.Path(sys.orig_argv[sys.orig_argv.index("-f") + 1]).read_text())
    taken = socket.create_server(("127.0.0.1", ports["shell_port"]))
"""


@pytest.mark.slow
@pytest.mark.parametrize("clashes", [KERNEL_STARTS - 1, KERNEL_STARTS])
def test_a_kernel_that_cannot_start_is_replaced(checkout, tmp_path, monkeypatch, capfd, clashes):
    (tmp_path / "sitecustomize.py").write_text(TAKES_THE_KERNELS_PORT)
    for n in range(clashes):
        (tmp_path / f"clash{n}").touch()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)
    save_07(checkout)
    if clashes < KERNEL_STARTS:
        assert "Theorem 1.2" in run_notebooks(None, {}, "7")
    else:
        with pytest.raises(CheckFailed, match=r"07_densities.ipynb: no kernel started in 3 tries"):
            run_notebooks(None, {}, "7")
    errors = capfd.readouterr().err
    assert errors.count("a kernel could not start") == clashes and "Traceback" not in errors


DRAWS_FOUR = """
import matplotlib.pyplot as plt
from primerace.notebooks import show
for stem in "abcd":
    show(plt.figure(figsize=(2 if stem == {wider!r} else 1, 1)), stem)
"""


def test_a_pdf_is_written_again_only_if_its_picture_or_its_file_has_changed(checkout):
    save_07(checkout, code=WRITES_A_TABLE + DRAWS_FOUR.format(wider=None))
    run_notebooks(None, {}, "7")
    pdfs = {stem: checkout / f"figures/{stem}.pdf" for stem in "abcd"}
    install({f"figures/{stem}.pdf": b"as recorded" for stem in pdfs}, checkout)
    pdfs["c"].write_bytes(b"edited")
    pdfs["d"].unlink()
    save_07(checkout, code=WRITES_A_TABLE + DRAWS_FOUR.format(wider="b"))
    with pytest.warns(UserWarning, match="c.pdf is not as primerace wrote it"):
        run_notebooks(None, {}, "7")
    assert [s for s, pdf in pdfs.items() if not pdf.read_bytes().startswith(b"%PDF")] == ["a"]


def test_tables_that_are_written_at_once_are_all_kept(tmp_path):
    path, together = tmp_path / "t.csv", threading.Barrier(6)

    def write(n):
        def rows():
            yield {"n": n}
            together.wait(60)

        write_table(path, rows(), f"command {n}")

    with pytest.warns(UserWarning, match="another command"), ThreadPoolExecutor(6) as pool:
        list(pool.map(write, range(6)))
    found = {origin_of(table): read_table(table) for table in tmp_path.glob("*.csv")}
    assert found == {f"command {n}": [{"n": str(n)}] for n in range(6)}
    assert len(list(tmp_path.iterdir())) == 12


@contextmanager
def files_limited_to(size):
    """As on a full disk, a write stops partway, with an error that names no file."""
    import resource

    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@posix_only
@pytest.mark.parametrize(
    ("write", "name"),
    [
        (lambda out: write_table(out / "big.csv", [{"a": 1}], "another command"), "big.csv"),
        (lambda out: write_table(out / "small.csv", [{"a": "x" * 2000}], "ours"), "small.csv"),
        (lambda out: write_table(out / "small.csv", [{"a": 2}], "x" * 2000), "small.json"),
        (lambda out: install({"big.csv": b"a"}, out), "big.csv"),
        (lambda out: install({"new.csv": b"a", "new.json": b"x" * 2000}, out), "new.json"),
        (lambda out: update_source(out / "small.csv", b"", b"x" * 2000), "small.csv"),
    ],
    ids=["copy", "table", "description", "copy of a result", "results", "executed notebook"],
)
def test_a_write_without_room_changes_nothing_and_names_its_file(tmp_path, write, name):
    write_table(tmp_path / "big.csv", [{"a": "x" * 2000}], "ours")
    write_table(tmp_path / "small.csv", [{"a": 1}], "ours")
    before = files_under(tmp_path)
    with pytest.raises(OSError) as failure, files_limited_to(1000):
        write(tmp_path)
    assert Path(failure.value.filename).name == name and files_under(tmp_path) == before


@posix_only
@pytest.mark.parametrize(
    ("line", "link"),
    [
        ("crossings 4 1 3 --to 100 --table t.csv", "t.csv"),
        ("crossings 4 1 3 --to 100 --ties loop/t.csv", "loop"),
        ("crossings 4 --to 100 --save t.csv", "t.csv"),
        ("count 4 100 --save t.csv", "t.json"),
        ("density 5 --table t.csv", "t.csv"),
        ("survey 3 3 --out out", "out"),
        ("survey 3 3 --out .", "parts"),
        ("survey 3 3 --out .", "survey.csv"),
        ("reproduce --only 1 --out out", "out"),
        ("reproduce --only 1 --out .", "notebooks"),
        ("reproduce --only 1 --out .", "figures"),
        ("reproduce --only 2 --out . --zeros mine.txt", "mine.txt"),
        ("check-zeros mine.txt --modulus 11", "mine.txt"),
    ],
)
def test_a_loop_of_links_is_refused_before_the_work(cli, tmp_path, monkeypatch, line, link):
    monkeypatch.chdir(tmp_path)
    os.symlink(link, link)
    status, output, errors = cli(*line.split())
    assert (status, output, os.listdir()) == (2, "", [link])
    assert link in errors and "symbolic links" in errors
