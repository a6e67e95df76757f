import signal
import subprocess
import sys

import numpy as np
import pytest

from primerace import InputError, paths, zeros
from primerace.cli.arguments import parse
from primerace.lzeros import store
from primerace.primes.error_terms import history
from primerace.storage import DamagedFile, origin_of, read_table, write_table
from processes import posix_only

DAMAGE = {
    "a digit": lambda b: b.replace(b"6.648", b"6.649"),
    "the height": lambda b: b.replace(b"height: 20", b"height: 90"),
    "cut short": lambda b: b[:-40],
    "empty": lambda b: b"",
    "binary": lambda b: bytes(range(256)),
    "a later format": lambda b: b.replace(b"format 1", b"format 2"),
}


def same(first, second):
    return all(np.array_equal(first[chi], second[chi]) for chi in first.ordinates)


def test_the_cache_is_used_for_the_same_or_a_lower_height(cache, monkeypatch):
    first = zeros(5, 20)
    monkeypatch.setattr(store, "compute_zeros", None)
    assert same(zeros(5, 20), first) and same(zeros(5, 10), first.below(10))


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_reported_and_replaced(cache, damage):
    first = zeros(5, 20)
    (path,) = cache.rglob("*.txt")
    intact = path.read_bytes()
    path.write_bytes(DAMAGE[damage](intact))
    with pytest.warns(UserWarning, match="not used"):
        assert same(zeros(5, 20), first)
    assert path.read_bytes() == intact


def test_a_file_under_another_name_is_not_believed(cache):
    zeros(5, 20)
    (path,) = cache.rglob("*.txt")
    path.with_name("mod7-to20.txt").write_bytes(path.read_bytes())
    path.rename(path.with_name("mod5-to50.txt"))
    assert zeros(7, 20).modulus == 7 and zeros(5, 50)["5.2"][-1] > 45


def test_a_cache_that_cannot_be_written_only_warns(cache):
    cache.write_text("a file where the folder should be; unlike a mode, this stops root too")
    with pytest.warns(UserWarning, match="not cached"):
        assert len(zeros(5, 10)) == 6


def test_deleted_shipped_zeros_are_computed_again(cache, tmp_path, monkeypatch, zeros11):
    monkeypatch.setattr(paths, "DATA", tmp_path / "nothing")
    assert np.allclose(zeros(11, 100)["11.7"], zeros11.below(100)["11.7"], rtol=0, atol=1e-10)
    assert list(cache.rglob("mod11-to100.txt"))


@posix_only
def test_a_kill_in_mid_write_leaves_nothing_that_is_read(cache):
    code = (
        "import os, primerace; os.fsync = lambda _: os.kill(os.getpid(), 9); primerace.zeros(5, 20)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == -signal.SIGKILL
    assert list(cache.rglob("*.partial")) and not list(cache.rglob("*.txt"))
    assert len(zeros(5, 10)) == 6


def test_two_processes_at_once(cache):
    code = (
        "import primerace; from primerace.lzeros.store import *; z = primerace.zeros(7, 200)\n"
        "for _ in range(60):\n"
        "    write_zeros(paths.cache_folder() / 'zeros-v1', z); assert len(zeros(7, 200)) == len(z)"
    )
    both = [
        subprocess.Popen([sys.executable, "-W", "error::UserWarning", "-c", code]) for _ in range(2)
    ]
    assert [process.wait() for process in both] == [0, 0]
    assert len(list(cache.rglob("*.*"))) == 1


def test_tables_keep_every_digit_and_notice_changes(tmp_path):
    path, rows = tmp_path / "t.csv", [{"a": "2", "δ": "0." + "1234567890" * 9}]
    write_table(path, rows, "a test")
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert read_table(path) == rows
    path.write_bytes(path.read_bytes().replace(b"0.1", b"0.2"))
    with pytest.raises(DamagedFile, match="checksum"):
        read_table(path)


def test_every_shipped_table_is_intact():
    tables = list(paths.DATA.rglob("*.csv"))
    assert len(tables) > 20 and all(read_table(path) for path in tables)


def test_a_long_table_is_written_as_its_rows_come(tmp_path):
    def rows(row):
        for n in range(2500):
            row["n"] = n
            yield row

    write_table(tmp_path / "t.csv", rows({}), "a test")
    assert [int(row["n"]) for row in read_table(tmp_path / "t.csv")] == list(range(2500))


def test_the_origin_of_each_shipped_table_is_a_command_that_we_have():
    origins = {origin_of(path) for path in paths.DATA.rglob("*.csv")}
    commands = [text.split(" (")[0].split() for text in origins if text.startswith("primerace ")]
    assert len(commands) > 30
    for _, name, *words in commands:
        assert parse([name, *words]).run.__name__ == name


def test_a_table_in_the_place_of_another_is_refused():
    path = paths.DATA / "extremes/mod11-table-psi.csv"
    assert read_table(path, made_by="primerace extremes 11 --counting psi *")
    with pytest.raises(DamagedFile, match="was made by `primerace extremes 11 --counting psi"):
        read_table(path, made_by="primerace extremes 11 --counting pi *")
    with pytest.raises(InputError, match="not those of a race mod 22"):
        history(22, read_table(paths.DATA / "primes/race-mod11.csv"))


@pytest.mark.parametrize(
    "line",
    [
        "zeros 5 --height 10",
        "zeros 5.2 --first 2 --digits 12",
        "density 5 2 --lag 0.5 --digits 2",
        "extremes 5 1 2 --digits 2",
        "crossings 4 1 3 --to 1e7",
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_cache_that_cannot_be_read_is_done_without(cli, cache, tmp_path, monkeypatch, line):
    status, expected, _ = cli(*line.split())
    monkeypatch.setenv("PRIMERACE_CACHE", str(tmp_path / ("x" * 300)))  # this stops root too
    assert status == 0 and cli(*line.split())[:2] == (0, expected)
    if sys.platform != "win32":
        (tmp_path / "loop").symlink_to("loop")
        monkeypatch.setenv("PRIMERACE_CACHE", str(tmp_path / "loop"))
        assert cli(*line.split())[:2] == (0, expected)
