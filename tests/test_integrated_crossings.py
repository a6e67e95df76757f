"""`crossings --integrated`, against a plain race and against the formula on a fine grid."""

import json
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from primerace import InputError, Lead, crossings, nonresidue_crossings, standings
from primerace.certified.explicit import search
from primerace.certified.explicit.cells import AHEAD, BEHIND, CountedCells, FormulaCells, RealPrimes
from primerace.certified.explicit.formula import UNIT_OF_L, Formula
from primerace.certified.explicit.sides import Sides
from primerace.characters import characters, units
from primerace.primes import small_primes
from primerace.storage import read_table

PRIMES = small_primes(400).tolist()


def score(q, team, x):
    return Fraction(sum(x - p for p in PRIMES if p < x and p % q in team), len(team))


def plain_leads(q, team, rivals, start, end):
    """The ends of the lead, from every point at which two of the straight pieces cross."""

    def gaps(x):
        return [score(q, team, x) - score(q, rival, x) for rival in rivals]

    points = {start, end, *(Fraction(p) for p in PRIMES if start < p < end)}
    for left, right in pairwise(sorted(points)):
        changes = [(g, h) for g, h in zip(gaps(left), gaps(right), strict=True) if g * h < 0]
        points |= {left + (right - left) * g / (g - h) for g, h in changes}
    pieces = [*pairwise(sorted(points)), (start, start)]
    ends = [x for piece in pieces if min(gaps(sum(piece) / 2)) > 0 for x in piece]
    return (min(ends), max(ends)) if ends else None


ranges = (
    st.lists(st.fractions(1, 400, max_denominator=4), min_size=2, max_size=2)
    .map(sorted)
    .filter(lambda ends: ends[0] < ends[1] or ends[0].denominator != 3)  # no decimal: refused
)


@settings(max_examples=25)
@given(st.sampled_from([5, 8, 11, 13, 21]), ranges)
def test_the_whole_field_against_a_plain_race(q, ends):
    field = crossings(q, start=ends[0], to=ends[1], integrated=True)
    for a, lead in field.first_leads.items():
        plain = plain_leads(q, [a], [[b] for b in units(q) if b != a], *ends)
        assert (lead is None) == (plain is None) and not field.undecided[a]
        assert not plain or lead.lower <= plain[0] < lead.upper < Fraction(lead.lower) + 1e-8


@settings(max_examples=40)
@given(st.permutations(units(13)), st.integers(1, 4), st.integers(1, 4), ranges)
def test_two_teams_against_a_plain_race(order, m, n, ends):
    a, b = order[:m], order[m : m + n]
    found = crossings(13, a, b, start=ends[0], to=ends[1], integrated=True)
    if (plain := plain_leads(13, a, [b], *ends)) is None:
        assert found.first is None and found.last is None
    else:
        assert found.first.lower <= plain[0] < found.first.upper < plain[0] + 1e-8
        assert plain[1] - 1e-8 < found.last.lower < plain[1] <= found.last.upper


def test_a_lead_strictly_between_two_whole_numbers_is_found(monkeypatch):
    """The first side passes the second at 7¼, and the third passes it at 7¾."""
    primes = RealPrimes(Sides(5, ((1,), (2,), (3,))), 10)
    monkeypatch.setattr(primes, "scores", lambda _: np.array([[0, 1, -3]]))
    monkeypatch.setattr(primes, "slopes", lambda _: np.array([[4, 0, 8]]))
    assert primes.lead_within(0, Fraction(7), Fraction(8)) == (7.25, 7.75)
    assert primes.lead_within(0, Fraction(7), Fraction(29, 4)) is None


def test_a_counted_cell_is_decided_only_if_all_its_points_agree():
    sides = Sides(11, tuple((a,) for a in units(11)))
    primes, length = RealPrimes(sides, 2**17), 4**4
    starts = np.arange(0, 2**17, length)
    states = CountedCells(primes, length).states(starts, range(10))
    scores = primes.scores(np.arange(2**17)).reshape(len(starts), length, 10)
    leads = scores > np.sort(scores)[..., -2:-1]
    assert (
        np.all(leads.all(axis=1)[states == AHEAD]) and not leads.any(axis=1)[states == BEHIND].any()
    )
    assert np.mean(states == AHEAD) > 0.05 and np.mean(states == BEHIND) > 0.8


@pytest.mark.parametrize("first", [19, 200])
def test_a_cell_of_the_formula_holds_a_finer_formula_at_its_inner_points(first):
    sides, length = Sides(11, tuple((a,) for a in units(11))), UNIT_OF_L // 32
    starts, are_counted = first * UNIT_OF_L + length * np.arange(200), first < 37
    states = FormulaCells(sides, 48, length).states(starts, range(10))
    inner = np.add.outer(starts, np.arange(0, length, length // 8)).ravel()
    scores = sides.scores(Formula(characters(11), "pi", 400).values(inner, are_counted))
    leads = (scores == scores.max(axis=1, keepdims=True)).reshape(200, 8, 10)
    assert (
        np.all(leads.all(axis=1)[states == AHEAD]) and not leads.any(axis=1)[states == BEHIND].any()
    )
    assert np.any(states == AHEAD) and np.mean(states == BEHIND) > 0.5


@pytest.mark.slow
def test_the_first_leads_mod_11():
    field = crossings(11, to="1e30", integrated=True)
    wholes = {a: int(field.first_leads[a].lower) for a in (2, 7, 6, 10, 8)}
    assert wholes == {2: 2, 7: 7086, 6: 24814, 10: 73481, 8: 1397013}
    assert [a for a, lead in field.first_leads.items() if lead is None] == [1, 4, 5, 9]
    lead = field.first_leads[3]
    assert lead.lower < 4.222e29 < lead.upper < 1.05 * float(lead.lower)
    assert standings(11, "4.27e29").errors[3].upper > standings(11, "4.27e29").errors[6].upper


def test_too_few_zeros_leave_a_lead_undecided_and_say_so(cli):
    line = ["crossings", 11, "--integrated", "--from", "1e29", "--to", "1e30", "--height", 300]
    found = json.loads(cli(*line, "--json")[1])
    assert found["first_leads"]["3"]["upper"] is None and found["first_leads"]["1"] is None
    (close,) = found["undecided"]["3"]
    assert float(close["lower"]) < 4.222e29 < 4.32e29 < float(close["upper"])
    assert "Too close to decide for the class 3" in cli(*line)[1]
    rivals = crossings(11, 3, 6, start="4.25e29", to="4.29e29", integrated=True, height=300)
    assert rivals.first.upper is None and rivals.last == Lead(None, None)


def test_the_residues_lead_again_mod_19():
    found = nonresidue_crossings(19, start="1e19", to="1e20", integrated=True, height=1000)
    assert found.first.lower < 10**19.434 < found.first.upper < found.last.lower
    assert found.last.upper < 1.2 * float(found.first.lower)


def test_a_range_is_kept_to_even_inside_one_cell():
    for x in ("1e1000", "e^36", 178482301, 178482302):
        found = crossings(4, 3, 1, start=x, to=x, integrated=True, height=48)
        assert found.first.lower <= found.start and found.last.upper >= found.to
        assert found.first.upper - found.first.lower < found.to / 10**4
        assert crossings(4, 1, 3, start=x, to=x, integrated=True, height=48).first is None


def test_only_the_characters_that_do_not_cancel_are_used():
    squares, others = (1, 3, 4, 5, 9), (2, 6, 7, 8, 10)
    assert [chi.label for chi in Sides(11, (squares, others)).characters] == ["11.10"]
    assert {chi.parity for chi in Sides(11, ((1,), (10,))).characters} == {1}
    assert len(Sides(11, ((1,), (2,))).characters) == 9


def test_a_search_resumes_and_trusts_no_damaged_block(cache, monkeypatch):
    def ask(to):
        return crossings(5, 2, 3, start="1e20", to=to, integrated=True, height=48)

    searched, narrow = [], search.narrow
    monkeypatch.setattr(search, "narrow", lambda *a: searched.append(a[1]) or narrow(*a))
    first = ask("1e60")
    assert len(searched) == 4 and ask("1e60") == first and len(searched) == 4
    ask("1e70")
    assert searched[4:] == [searched[3]]
    for path in cache.glob("integrated-v1/*"):
        path.write_text(path.read_text().replace("[[[", "[[[1"))
    with pytest.warns(UserWarning, match="checksum"):
        assert ask("1e60") == first


def test_the_command_saves_its_summary(cli, tmp_path):
    line = ["crossings", 11, "--nonresidues", "--integrated", "--to", 1000]
    found = json.loads(cli(*line, "--json", "--save", tmp_path / "t.csv")[1])
    rows = [{"lead": key, "found": "shown"} | found[key] for key in ("first", "last")]
    assert read_table(tmp_path / "t.csv") == rows and 13 < float(found["last"]["lower"]) < 14


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("201 --integrated --to 100", "between 3 and 200"),
        ("11 --integrated --to 2e9999", "from 1 to 1e9999"),
        ("11 --integrated --from 100 --to 10", "past the end"),
        ("11 --integrated --to 100 --table t.csv", "--save"),
        ("11 1 --integrated --to 100", "name two classes"),
        ("11 --to 100 --height 10", "for the integrated race"),
        ("11 --integrated --to 1e30 --height 1e6", "too large"),
    ],
)
def test_refusals(cli, line, cause):
    status, output, errors = cli("crossings", *line.split())
    assert (status, output) == (2, "") and cause in errors


def test_the_flag_must_be_a_truth_value():
    with pytest.raises(InputError, match="True or False"):
        crossings(11, to=100, integrated="yes")
