import json
import math
import os
import shutil
import signal
import subprocess
import sys
from functools import cache as remembered

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from marks import slow
from primerace import InputError, count, crossings, nonresidue_crossings
from primerace.characters import units
from primerace.primes import legs, small_primes, walk, wheel
from primerace.primes.all_classes import AllClasses
from primerace.primes.two_teams import TwoTeams
from primerace.storage import read_table
from processes import listen_for_ctrl_c, posix_only, wait_for

EDGE = wheel.WHEEL * (wheel.FIRST_ROW + wheel.ROWS)  # the end of the first segment
FAR = 23 * 10**7  # in the third


@pytest.fixture(autouse=True)
def short_legs(cache, monkeypatch):
    monkeypatch.setattr(legs, "SEGMENTS_PER_LEG", 1)


@remembered
def all_primes():
    return small_primes(FAR)


def by_definition(q, a, b, x):
    """The runs (first, last) where a leads, and where the two are tied."""
    primes = all_primes()[all_primes() <= x]
    lead = np.cumsum(len(b) * np.isin(primes % q, a) - len(a) * np.isin(primes % q, b))
    points, signs = np.r_[1, primes], np.r_[0, np.sign(lead)]
    new = np.r_[True, signs[1:] != signs[:-1]]
    runs = np.column_stack([points[new], np.r_[points[new][1:] - 1, x]])
    return [list(map(tuple, runs[signs[new] == sign].tolist())) for sign in (1, 0)]


def assert_right(q, a, b, x):
    found, expected = crossings(q, a, b, to=x, workers=1), by_definition(q, a, b, x)
    assert [list(found.regions()), list(found.tied_regions())] == expected
    assert found.first == (expected[0][0][0] if expected[0] else None)
    for regions, runs in zip((found.leads, found.ties), expected, strict=True):
        assert (regions.count, regions.earliest) == (len(runs), tuple(runs[:20]))
        assert regions.latest == (runs[-1] if runs else None)
        assert regions.integers == sum(last + 1 - first for first, last in runs)
        length = sum(math.log(min(last + 1, x) / first) for first, last in runs)
        assert regions.share * math.log(x) == pytest.approx(length, abs=1e-9)
    pi = count(q, x).pi
    assert found.primes == tuple(sum(pi[c] for c in team) for team in (a, b))
    return found


def test_leechs_regions():
    found = crossings(4, 1, 3, to="7e5")
    assert found.first == 26861 and found.leads.earliest[1][0] == 616841
    assert crossings(4, 1, 3, to=26860).first is None  # 26849 only ties
    assert crossings(4, 1, 3, to=26861).leads.latest == (26861, 26861)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=25)
@given(st.integers(3, 40), st.integers(1, 10**5), st.randoms())
def test_small_races_against_the_definition(q, x, random):
    classes = random.sample(list(units(q)), random.randint(2, len(units(q))))
    cut = random.randint(1, len(classes) - 1)
    assert_right(q, classes[:cut], classes[cut:], x)


@pytest.mark.parametrize(
    ("q", "a", "b"),
    [
        slow(4, [1], [3]),
        slow(5, [2], [3]),
        slow(11, [2, 6], [7, 8, 10]),
        (1009, [2], [3]),
        slow(99991, [1], [2]),
    ],
)
def test_races_across_segments_and_legs(q, a, b):
    found = assert_right(q, a, b, FAR)
    assert max(found.ties.latest[1], found.leads.latest[1]) > wheel.HEAD


@pytest.mark.slow
@pytest.mark.parametrize("workers", [2, 3])
def test_workers_find_the_same_regions(workers, cache):
    x = 4 * FAR
    alone = crossings(12, 5, 7, to=x, workers=1)
    regions = list(alone.regions())
    shutil.rmtree(cache)
    assert alone.leads.latest[0] > FAR
    assert crossings(12, 5, 7, to=x, workers=workers) == alone
    assert list(alone.regions()) == regions


@pytest.mark.parametrize("race", [TwoTeams(1009, (2,), (3,)), AllClasses(1009)])
def test_a_worker_sends_the_bits_only_of_a_close_race_and_a_wrong_guess_is_harmless(race):
    row, score = wheel.FIRST_ROW, race.changes_in_list(small_primes(wheel.HEAD))[1]
    close, far = (walk.sieve_in_worker(race, 10**7, 6, (row, lead)) for lead in (50, 1000))
    assert close.bits is not None and far.bits is None
    (changes, after), again = (race.changes_in_segment(score, s) for s in (close, far))
    assert len(changes) and np.array_equal(changes, again[0]) and after == again[1]


@pytest.mark.slow
def test_an_end_at_the_edge_of_a_segment():
    for x in (wheel.HEAD, wheel.HEAD + 1, EDGE - 1, EDGE, EDGE + 1):
        assert_right(1009, [2], [3], x)


def test_the_three_shares_add_up():
    one, other = crossings(5, 2, 3, to=10**6), crossings(5, 3, 2, to=10**6)
    assert one.leads.share + other.leads.share + one.ties.share == pytest.approx(1, abs=1e-13)
    assert one.leads.integers + other.leads.integers + one.ties.integers == 10**6


def test_only_missing_and_damaged_legs_are_sieved_again(cache, monkeypatch):
    whole, sieved = crossings(5, 2, 3, to=FAR, workers=1), []
    sieve_segment = legs.sieve_segment
    monkeypatch.setattr(legs, "sieve_segment", lambda *a: sieved.append(a[2]) or sieve_segment(*a))
    assert crossings(5, 2, 3, to=FAR, workers=1) == whole and not sieved
    files = sorted(cache.rglob("*.txt"), key=lambda path: int(path.name.split("-")[0]))
    files[0].write_text(files[0].read_text().replace("after: ", "after: 1"))
    files[2].unlink()
    with pytest.warns(UserWarning, match="checksum"):
        assert crossings(5, 2, 3, to=FAR, workers=1) == whole
    assert sieved == list(wheel.segments(FAR)[::2])
    files[1].write_bytes(files[0].read_bytes())
    with pytest.warns(UserWarning, match="not the next leg"):
        assert crossings(5, 2, 3, to=FAR, workers=1) == whole


def test_a_cache_that_cannot_be_written_costs_a_warning(cache):
    cache.write_text("a file in the way")
    with pytest.warns(UserWarning, match="cannot be resumed"):
        assert crossings(4, 1, 3, to=10**7).first == 26861


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_a_stopped_run_resumes(cache, stop, monkeypatch):
    monkeypatch.undo()
    monkeypatch.setenv("PRIMERACE_CACHE", str(cache))
    command = [sys.executable, "-m", "primerace", "crossings", "3", "1", "2", "--to", "1e12"]
    options = {"start_new_session": True, "preexec_fn": listen_for_ctrl_c, "text": True}
    with subprocess.Popen([*command, "--workers", "2"], stderr=subprocess.PIPE, **options) as run:
        try:
            wait_for(lambda: list(cache.rglob("*.txt")))
        finally:
            os.killpg(run.pid, getattr(signal, stop))
        assert "Traceback" not in run.communicate(timeout=60)[1]
    x = wheel.HEAD + wheel.WHEEL * wheel.ROWS * legs.SEGMENTS_PER_LEG
    monkeypatch.delattr(legs, "sieve_segment")
    assert crossings(3, 1, 2, to=x).primes == tuple(count(3, x).pi.values())


def test_the_command_prints_little_and_writes_everything(cli, tmp_path):
    table = tmp_path / "regions.csv"
    status, output, _ = cli("crossings", 5, 2, 3, "--to", "1e7", "--table", table)
    regions = [(int(row["first"]), int(row["last"])) for row in read_table(table)]
    assert status == 0 and len(output.splitlines()) < 30 < len(regions)
    assert regions == by_definition(5, [2], [3], 10**7)[0]
    status, output, _ = cli("crossings", 3, 1, 2, "--to", "1e6", "--json", "--table", table)
    assert json.loads(output)["first"] is None and table.read_text() == "first,last\n"


def test_the_command_writes_every_tie(cli, tmp_path):
    assert cli("crossings", 4, 1, 3, "--to", "1e6", "--ties", tmp_path / "ties.csv")[0] == 0
    ties = [(int(row["first"]), int(row["last"])) for row in read_table(tmp_path / "ties.csv")]
    assert len(ties) > 20 and ties == by_definition(4, [1], [3], 10**6)[1]


@pytest.mark.parametrize(
    ("q", "residues"), [(4, [1]), (11, [1, 3, 4, 5, 9]), (15, [1, 4]), (24, [1])]
)
def test_the_residues_against_the_nonresidues(cli, q, residues):
    others = [a for a in units(q) if a not in residues]
    assert nonresidue_crossings(q, to=10**5) == assert_right(q, residues, others, 10**5)
    teams = ("+".join(map(str, team)) for team in (residues, others))
    options = "--to", "1e5", "--json"
    assert cli("crossings", q, "--nonresidues", *options) == cli("crossings", q, *teams, *options)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("8 1", "two classes or teams, or neither"),
        ("8 1 3 --nonresidues", "or else --nonresidues"),
        ("8 1 3 --save a.csv", "all the classes"),
        ("8 --table a.csv --ties ./a.csv", "a file of their own"),
        ("100001", "between 3 and 100,000"),
        ("4849845 --nonresidues", "between 3 and 100,000"),
    ],
)
def test_a_bad_command(cli, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    status, _, errors = cli("crossings", *words.split(), "--to", 100)
    assert status == 2 and cause in errors and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("a", "b", "to", "cause"),
    [
        (1, 9, 100, "distinct"),
        (2, 3, 100, "not a unit"),
        ("1+3", "3+5", 100, "overlap"),
        (1, 3, 0, "the end must"),
        (1, 3, 0.5, "at least 1"),
        (1, 3, "1e14", "at most"),
    ],
)
def test_bad_input(a, b, to, cause):
    with pytest.raises(InputError, match=cause):
        crossings(8, a, b, to=to)
