"""`crossings` from a start past 1, the largest leads, and the changes of leader."""

import json
import math
import shutil
from functools import cache as remembered
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest
from flint import fmpz
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from marks import slow
from primerace import InputError, count, crossings, nonresidue_crossings
from primerace.characters import units
from primerace.cli import real_primes
from primerace.primes import legs, sieve, small_primes, wheel
from primerace.primes.wheel import HEAD
from primerace.storage import read_table

SEGMENT = wheel.WHEEL * wheel.ROWS
EDGE = HEAD + SEGMENT  # the end of the first segment
FAR = 23 * 10**7  # in the third, and so in the second leg
NEAR = 2 * 10**7  # the end of the released legs
RELEASED = sorted(Path(__file__).parent.glob("released/*/cache/crossings-v1"))
pytestmark = pytest.mark.filterwarnings("error::UserWarning")
examples = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], deadline=None)


@pytest.fixture(autouse=True)
def short_legs(cache, monkeypatch):
    monkeypatch.setattr(legs, "SEGMENTS_PER_LEG", 2)


@pytest.fixture
def sieved(monkeypatch):
    """The first row of each segment that is sieved from now on."""
    monkeypatch.setattr(legs, "SEGMENTS_PER_LEG", 32)  # so that a short race starts no workers
    rows, sieve_segment = [], legs.sieve_segment
    monkeypatch.setattr(legs, "sieve_segment", lambda *a: rows.append(a[2]) or sieve_segment(*a))
    return rows


@remembered
def primes_to(top):
    return small_primes(top)


def primes_up_to(x):
    primes = primes_to(NEAR if x <= NEAR else FAR)
    return primes[: np.searchsorted(primes, x, side="right")]


def cut(primes, values, start):
    """The start and each later prime, with the value there. It is 0 before the first prime."""
    passed = np.searchsorted(primes, start, side="right")
    return np.r_[start, primes[passed:]], np.r_[0, values][passed:]


def runs_of(points, standings, end):
    new = np.r_[True, standings[1:] != standings[:-1]]
    lasts = np.r_[points[new][1:] - 1, end]
    return list(zip(points[new].tolist(), lasts.tolist(), standings[new].tolist(), strict=True))


def share_of(runs, start, end):
    if start == end:
        return len(runs)
    return sum(math.log(min(last + 1, end) / first) for first, last in runs) / math.log(end / start)


def assert_summary(regions, runs, start, end):
    assert (regions.count, regions.earliest) == (len(runs), tuple(runs[:20]))
    assert regions.latest == (runs[-1] if runs else None)
    assert regions.integers == sum(last + 1 - first for first, last in runs)
    assert regions.share == pytest.approx(share_of(runs, start, end), abs=1e-6)


def assert_two_teams(q, a, b, start, end, workers=1):
    primes = primes_up_to(end)
    in_a, in_b = np.isin(primes % q, a), np.isin(primes % q, b)
    steps = (len(b) * in_a - len(a) * in_b) // math.gcd(len(a), len(b))
    points, leads = cut(primes, steps.cumsum(), start)
    runs = runs_of(points, np.sign(leads), end)
    ahead, tied = ([run[:2] for run in runs if run[2] == sign] for sign in (1, 0))
    found = crossings(q, a, b, start=start, to=end, workers=workers)
    assert (found.start, found.to, found.primes) == (start, end, (in_a.sum(), in_b.sum()))
    assert found.first == (ahead[0][0] if ahead else None)
    assert (list(found.regions()), list(found.tied_regions())) == (ahead, tied)
    assert_summary(found.leads, ahead, start, end)
    assert_summary(found.ties, tied, start, end)
    assert found.largest_leads == {
        team: {"at": points[lead.argmax()], "by": lead.max()} if lead.max() > 0 else None
        for team, lead in (("a", leads), ("b", -leads))
    }
    return found


@remembered
def leaders_at_primes(q, x):
    counts, top, leader, leaders = dict.fromkeys(units(q), 0), 0, 0, []
    for a in (primes_up_to(x) % q).tolist():
        if a in counts:
            counts[a] += 1
            if counts[a] >= top:
                leader, top = a if counts[a] > top else 0, counts[a]
        leaders.append(leader)
    return np.array(leaders, int)


def assert_field(q, start, end):
    primes = primes_up_to(end)
    leaders = leaders_at_primes(q, end if end < HEAD else NEAR if end <= NEAR else FAR)
    runs = runs_of(*cut(primes, leaders[: len(primes)], start), end)
    led, tied = [run for run in runs if run[2]], [run[:2] for run in runs if not run[2]]
    field = crossings(q, start=start, to=end, workers=1)
    assert (list(field.regions()), list(field.tied_regions())) == (led, tied)
    assert_summary(field.ties, tied, start, end)
    assert list(field.changes()) == [(next(g)[0], a) for a, g in groupby(led, lambda run: run[2])]
    counts = np.bincount(primes % q, minlength=q)
    for a in units(q):
        own = [run[:2] for run in led if run[2] == a]
        assert (field.first_leads[a], field.primes[a]) == (own[0][0] if own else None, counts[a])
        assert field.shares[a] == pytest.approx(share_of(own, start, end), abs=1e-6)
    return field


@examples
@given(st.integers(3, 40), st.integers(1, 3000), st.integers(0, 3000), st.randoms())
def test_small_windows(q, start, length, random):
    classes = random.sample(list(units(q)), random.randint(2, len(units(q))))
    split = random.randint(1, len(classes) - 1)
    assert_two_teams(q, classes[:split], classes[split:], start, start + length)
    assert_field(q, start, start + length)


def ends_at(regions):
    """Points before, at the start of, inside, at the end of and after a region past HEAD."""
    first, last, *_ = next(r for r in regions if r[0] > HEAD and r[1] > r[0] + 1)
    return [first - 1, first, first + 1, last, last + 1]


@pytest.mark.parametrize("kind", ["regions", "tied_regions"])
def test_two_teams_from_and_to_the_inside_of_a_region(kind):
    points = ends_at(getattr(crossings(5, 2, 3, to=NEAR), kind)())
    for start, end in zip(points, reversed(points), strict=True):
        assert_two_teams(5, [2], [3], start, end if end >= start else end + 10**6)


@pytest.mark.parametrize("kind", ["regions", slow("tied_regions")])
def test_the_field_from_and_to_the_inside_of_a_region(kind):
    points = ends_at(getattr(crossings(35, to=NEAR), kind)())
    for start, end in zip(points, reversed(points), strict=True):
        assert_field(35, start, end if end >= start else end + 10**6)


@pytest.mark.parametrize(
    ("q", "a", "b"),
    [(11, [2, 6], [7, 8, 10]), (21, [1, 4], [2, 5, 8, 10]), (1009, [2], [3]), (30030, [1], [17])],
)
def test_the_largest_leads_past_the_head(q, a, b):
    found = assert_two_teams(q, a, b, HEAD - 1000, NEAR)
    at = max(lead["at"] for lead in found.largest_leads.values() if lead)
    assert at > HEAD
    assert_two_teams(q, a, b, HEAD + 1, at - 1)
    assert_two_teams(q, a, b, at + 1, NEAR)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "end"),
    [
        (1, FAR),
        (HEAD, EDGE),
        (EDGE - 1, EDGE + 1),
        (EDGE, EDGE),
        (EDGE, EDGE + SEGMENT + 1),
        (10**8 + 7, FAR),
        (EDGE + SEGMENT, FAR),
    ],
)
def test_windows_across_segments_and_legs(start, end):
    assert_two_teams(1009, [2], [3, 5], start, end)
    assert_field(100, start, end)


@pytest.mark.slow
def test_workers_that_drop_the_bits_find_the_same():
    assert_two_teams(12, [5], [7], 10**7 + 1, FAR, workers=2)
    assert_two_teams(24, [1], [5, 7], 10**7 + 1, FAR, workers=2)


def test_bits_that_were_dropped_are_sieved_again_from_the_same_start():
    race = legs.TwoTeams(1009, (2,), (3,))
    close, far = (
        legs.sieve_in_worker(race, NEAR, 6, (wheel.FIRST_ROW, lead), after=10**7)
        for lead in (0, 1000)
    )
    assert far.bits is None and np.array_equal(far.all_bits(), close.bits)


def test_a_window_resumes_without_counting_again(cache, monkeypatch, sieved):
    monkeypatch.setattr(legs, "SEGMENTS_PER_LEG", 1)
    crossings(5, 2, 3, start=10**8, to=EDGE + 10, workers=1)
    monkeypatch.delattr(legs, "tally")
    sieved.clear()
    longer = crossings(5, 2, 3, start=10**8, to=EDGE + 10**7, workers=1)
    largest = longer.largest_leads
    assert sieved == [wheel.FIRST_ROW + wheel.ROWS]
    monkeypatch.undo()
    monkeypatch.setenv("PRIMERACE_CACHE", str(cache / "other"))
    fresh = crossings(5, 2, 3, start=10**8, to=EDGE + 10**7, workers=1)
    assert (fresh.primes, fresh.largest_leads) == (longer.primes, largest)


def test_a_damaged_or_misplaced_count_is_made_again(cache):
    right = crossings(5, start=10**7, to=10**7)
    path = cache / "counts-v1/mod5-10000000.txt"
    shutil.copy(path, path.with_name("mod5-11000000.txt"))
    with pytest.warns(UserWarning, match="not the count that it names"):
        assert crossings(5, start=11 * 10**6, to=11 * 10**6).primes == count(5, 11 * 10**6).pi
    path.write_text(path.read_text() + "1\n")
    with pytest.warns(UserWarning, match="checksum"):
        assert crossings(5, start=10**7, to=10**7) == right


@pytest.mark.parametrize("released", RELEASED, ids=lambda path: path.parts[-3])
def test_a_released_leg_is_sieved_only_for_its_largest_leads_and_once(released, cache, sieved):
    shutil.copytree(released, cache / released.name)
    found = crossings(4, 1, 3, to=NEAR)
    assert list(found.regions())[-1][0] > HEAD and not sieved
    assert found.largest_leads["b"]["at"] > HEAD and len(sieved) == 1
    assert assert_two_teams(4, [1], [3], 1, NEAR).largest_leads == found.largest_leads
    assert len(sieved) == 1


def test_the_command_repeats_a_short_released_race_but_not_a_long_one(
    cli, cache, sieved, monkeypatch, caplog
):
    shutil.copytree(RELEASED[0], cache / "crossings-v1")
    words = "crossings", 4, 1, 3, "--to", NEAR, "--json"
    with monkeypatch.context() as patch:
        patch.setattr(real_primes, "SIEVED_AGAIN", 10**6)
        status, output, errors = cli(*words)
    assert status == 0 and not sieved and f"delete {cache / 'crossings-v1'}" in errors + caplog.text
    largest = assert_two_teams(4, [1], [3], 1, NEAR).largest_leads
    shutil.rmtree(cache / "teams-v1")
    assert "largest_leads" not in json.loads(output)
    assert json.loads(cli(*words)[1]) == json.loads(output) | {"largest_leads": largest}


def test_the_largest_leads_mod_4(cli):
    assert json.loads(cli("crossings", 4, 1, 3, "--to", "1e7", "--json")[1])["largest_leads"] == {
        "a": {"at": 623681, "by": 8},
        "b": {"at": 9061939, "by": 376},
    }
    assert "3 by 376 at x = 9061939" in cli("crossings", 4, 1, 3, "--to", "1e7")[1]


@pytest.mark.slow
def test_a_far_window_mod_21():
    start, end = 4244500000000, 4244600000000
    found = nonresidue_crossings(21, start=start, to=end, workers=1)
    assert list(found.regions()) == [(start, end)] and found.leads.share == pytest.approx(1)
    assert found.largest_leads == {"a": {"at": 4244580283483, "by": 4157}, "b": None}


@pytest.mark.slow
@pytest.mark.parametrize("compiled_from", [0, math.inf])
def test_the_sieve_with_sieving_primes_past_the_head(compiled_from, monkeypatch):
    monkeypatch.setattr(sieve, "COMPILED_FROM", compiled_from)
    square = 31_780_493**2  # of a prime; no window ends much later
    assert fmpz(math.isqrt(square)).is_prime()
    after, end = square - 20_000, square + 20_000
    found = []
    for row in wheel.segments(end, after):
        spokes, rows = np.unpackbits(sieve.prime_bits(row, end, after), 1, None, "little").nonzero()
        found += (wheel.WHEEL * (row + rows) + wheel.SPOKES[spokes]).tolist()
    assert sorted(found) == [n for n in range(after + 1, end + 1) if fmpz(n).is_prime()]


def test_the_command_on_a_window_of_two_teams(cli, tmp_path):
    table, window = tmp_path / "leads.csv", ("--from", "26861.5", "--to", "616842")
    status, output, _ = cli("crossings", 4, 1, 3, *window, "--table", table)
    assert status == 0 and "26862 ≤ x ≤ 616842" in output and "first at x = 26862" in output
    assert table.read_text() == "first,last\n26862,26862\n616841,616842\n"
    described = json.loads(table.with_suffix(".json").read_text())
    assert described["origin"] == "primerace crossings 4 1 3 --from 26862 --to 616842 --table FILE"
    assert (described["parameters"]["from"], described["parameters"]["to"]) == (26862, 616842)
    output = cli("crossings", 4, "--nonresidues", "--from", "e^11", "--to", "1e5")[1]
    assert "59875 ≤ x" in output and "for no x in this window" in output


def test_the_command_on_a_window_of_the_field(cli, tmp_path):
    changes, window = tmp_path / "changes.csv", ("--from", 100, "--to", 5000)
    status, output, _ = cli("crossings", 5, *window, "--json", "--changes", changes)
    field = assert_field(5, 100, 5000)
    assert status == 0 and json.loads(output)["start"] == 100
    rows = [(int(row["x"]), int(row["leader"])) for row in read_table(changes)]
    assert rows == list(field.changes()) and 1 < len(rows) < len(list(field.regions()))
    assert "not yet" not in cli("crossings", 5, *window)[1]


@pytest.mark.parametrize("words", ["5 2 3", "5 --nonresidues", "5 --integrated"])
def test_changes_are_for_the_raw_field(cli, tmp_path, words):
    status, _, errors = cli("crossings", *words.split(), "--to", 9, "--changes", tmp_path / "a.csv")
    assert status == 2 and "raw race of all the classes" in errors


@pytest.mark.parametrize(
    ("q", "start", "to", "cause"),
    [
        (4, 0, 10, "start must be at least 1"),
        (4, "soon", 10, "the start"),
        (4, True, 10, "the start must be a number"),
        (4, 11, 10, "past the end"),
        (4, 10.2, 10.7, "11 is past 10"),
        (4, 10**15 + 1, 10**15 + 2, "as far as the primes mod 4 can be counted"),
        (4, "1e9999", "1e9999", "can be counted"),
        (101, 5 * 10**12, 5 * 10**12, "at most 4,000,000,000,000"),
        (4, 10**14, 11 * 10**13, "a window of up to 10,000,000,000,000"),
    ],
)
def test_a_bad_window(q, start, to, cause):
    with pytest.raises(InputError, match=cause):
        crossings(q, start=start, to=to)
