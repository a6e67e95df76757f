"""`crossings` among all the classes at once."""

import json
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from marks import slow
from primerace import count, crossings, paths
from primerace.characters import units
from primerace.primes import legs, small_primes, wheel
from primerace.storage import read_table
from reference import FIRST_LEAD_OF_43_MOD_100, FIRST_LEADS_MOD_11

EDGE = wheel.WHEEL * (wheel.FIRST_ROW + wheel.ROWS)  # the end of the first segment
NEAR, FAR = 2 * 10**7, 13 * 10**7  # in that segment, and in the second


@pytest.fixture(autouse=True)
def short_legs(cache, monkeypatch):
    monkeypatch.setattr(legs, "SEGMENTS_PER_LEG", 1)


def by_definition(q, x):
    """The leader, or 0, at each integer from 1 to x: all the counts are compared at each prime."""
    counts, leader, primes = Counter(dict.fromkeys(units(q), 0)), 0, set(small_primes(x).tolist())
    for n in range(1, x + 1):
        if n in primes and q % n:
            counts[n % q] += 1
            (first, most), (_, next_most) = counts.most_common(2)
            leader = first if most > next_most else 0
        yield leader


def by_arrivals(q, x):
    """Rows (prime, new leader). A class leads from being first to have n primes, until a second
    has n or any has n + 1.
    """
    primes = small_primes(x)
    primes, never = primes[q % primes != 0], np.iinfo(np.int64).max
    residues = (primes % q).astype(np.uint16)
    sizes = np.bincount(residues)
    first, second = np.full((2, sizes.max() + 1), never)
    for own in np.split(primes[np.argsort(residues, kind="stable")], sizes.cumsum()):
        some = slice(len(own))
        second[some] = np.minimum(second[some], np.maximum(first[some], own))
        first[some] = np.minimum(first[some], own)
    ties = second[:-1][second[:-1] < first[1:]]
    events = np.r_[np.c_[first[:-1], first[:-1] % q], np.c_[ties, 0 * ties]]
    events = events[events[:, 0].argsort()]
    return events[np.diff(events[:, 1], prepend=0) != 0].tolist()


def changes(field):
    starts = [[first, leader] for first, _, leader in field.regions()]
    return sorted(starts + [[first, 0] for first, _ in field.tied_regions()])[1:]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(3, 60), st.integers(2, 5000))
def test_small_races_against_the_definition(q, x):
    field, leaders = crossings(q, to=x), list(by_definition(q, x))
    regions = [*field.regions(), *((first, last, 0) for first, last in field.tied_regions())]
    assert [a for first, last, a in sorted(regions) for _ in range(first, last + 1)] == leaders
    assert field.first_leads == {
        a: 1 + leaders.index(a) if a in leaders else None for a in units(q)
    }
    lengths = np.bincount(leaders[:-1], np.diff(np.log(np.arange(1, x + 1))), q) / math.log(x)
    assert [field.ties.share, *field.shares.values()] == pytest.approx(lengths[[0, *units(q)]])
    assert field.ties.integers == leaders.count(0) and field.primes == count(q, x).pi


def test_a_race_that_has_not_started_is_tied():
    field = crossings(4, to=1)
    assert (field.ties.share, field.shares) == (1, {1: 0, 3: 0})


@pytest.mark.parametrize(
    ("q", "x"), [(11, NEAR), (210, NEAR), (997, NEAR), (2**15 + 3, NEAR), slow(1000, FAR)]
)
def test_races_across_blocks_segments_and_legs(q, x):
    found = changes(crossings(q, to=x, workers=1))
    assert found == by_arrivals(q, x) and found[-1][0] > wheel.HEAD


def test_two_classes_are_a_race_of_two():
    field, pair = crossings(4, to=2 * 10**7), crossings(4, 1, 3, to=2 * 10**7)
    assert field.ties == pair.ties and field.shares[1] == pytest.approx(pair.leads.share)
    assert [(first, last) for first, last, a in field.regions() if a == 1] == list(pair.regions())


def test_workers_find_the_same_and_a_run_resumes(cache, monkeypatch):
    alone, sieved = crossings(1000, to=2 * FAR, workers=1), []
    assert alone.ties.latest[0] > EDGE
    for path in cache.rglob("*.txt"):
        if not path.name.endswith(f"-{EDGE}.txt"):
            path.unlink()
    spread = legs.spread
    monkeypatch.setattr(legs, "spread", lambda *a: (sieved.append(s.row) or s for s in spread(*a)))
    assert crossings(1000, to=2 * FAR, workers=2) == alone
    assert sieved == list(wheel.segments(2 * FAR)[1:])


def test_the_command(cli, tmp_path):
    files = {name: tmp_path / f"{name}.csv" for name in ("table", "ties", "save")}
    options = [word for name, path in files.items() for word in (f"--{name}", path)]
    status, output, _ = cli("crossings", 11, "--to", 90_000, "--json", *options)
    first_leads = {str(a): x if x < 90_000 else None for a, x in FIRST_LEADS_MOD_11.items()}
    assert status == 0 and json.loads(output)["first_leads"] == first_leads
    table, ties, saved = map(read_table, files.values())
    assert sum(int(row["last"]) + 1 - int(row["first"]) for row in table + ties) == 90_000
    assert table[0] == {"first": "2", "last": "2", "leader": "2"}
    assert [row["first_lead"] for row in saved] == [str(x or "") for x in first_leads.values()]
    assert cli("crossings", 11, "--to", 90_000)[1].splitlines()[4].split()[:3] == [
        "4",
        "not",
        "yet",
    ]


def test_the_stored_first_leads():
    stored = {
        q: {int(row["residue"]): row["first_lead"] for row in read_table(path)}
        for q in (11, 100)
        for path in [paths.DATA / f"primes/field-mod{q}.csv"]
    }
    assert stored[11] == {a: str(x) for a, x in FIRST_LEADS_MOD_11.items()}
    assert (stored[100][43], stored[100][41]) == (str(FIRST_LEAD_OF_43_MOD_100), "")
    counts = count(100, FIRST_LEAD_OF_43_MOD_100).pi  # by the recurrence
    assert counts.pop(43) == max(counts.values()) + 1
