"""Requests as people type them, and numbers as other libraries hand them over."""

from decimal import Decimal
from fractions import Fraction

import pytest
from flint import fmpq, fmpz

import primerace
from primerace import InputError


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("race 4 --digits 5 3 1", "race 4 3 1 --digits 5"),
        ("race 5 2 --digits 3 3 --json 1", "race 5 2 3 1 --digits 3 --json"),
        ("density 5 --digits 5 3 2", "density 5 3 2 --digits 5"),
        ("density --signs -- 5 --digits 3 -1", "density 5 4 --signs=-- --digits 3"),
        ("extremes 5 --digits 2 1 2", "extremes 5 1 2 --digits 2"),
        ("race 4 -1 +1 --digits 3", "race 4 3 1 --digits 3"),
        ("crossings 4 +1 -1 --to 30,000", "crossings 4 1 3 --to 30000"),
        ("count 4 1,000", "count 4 1000"),
        ("race 4 3 1 --margin 1/2 --json", "race 4 3 1 --margin 0.5 --json"),
        ("zeros zeta --first 2", "zeros 1 --first 2"),
        ("zeros ζ --height 29/2", "zeros 1 --height 14.5"),
        ("race 4 3 1 --counting PSI", "race 4 3 1 --counting psi"),
        ("extremes 4 --counting π --json", "extremes 4 --counting pi --json"),
        ("leaders 5 --counting θ --samples 1e4", "leaders 5 --counting theta --samples 1e4"),
    ],
)
def test_another_spelling_gives_the_same_answer(cli, typed, plain):
    result = cli(*typed.split())
    assert result == cli(*plain.split()) and result[0] == 0


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("race 4 4k+3 4k+1", "3, not 4k+3"),
        ("density 4 4n-1", "-1, not 4n-1"),
        ("race 8 3,5 1,7", "is written 3+5"),
        ("race 1000 3,501 1", "is written 3+501"),
        ("extremes 7 1,6", "as in 1 6"),
        ("zeros 1", "--height T or --first N"),
        ("race 4 3 1 --margin 0,500", "such as 250, 1/2"),
        ("race 4 3 1 --margin 1/0", "such as 250, 1/2"),
        ("race 4 3 1 --counting li", "pi, theta, psi"),
    ],
)
def test_a_refusal_shows_the_right_form(cli, line, advice):
    status, _, errors = cli(*line.split())
    assert status == 2 and advice in errors


def test_count_says_which_number_is_the_modulus(cli):
    assert "the modulus is q = 1000" in cli("count", 1000, 4)[1]


CALLS = {
    "density": lambda n: primerace.density(n(5), n(2), n(3), digits=n(3)),
    "lag": lambda n: primerace.density(n(5), n(2), digits=n(2), lag=n(1)),
    "densities": lambda n: primerace.densities(n(5), digits=n(3)),
    "race": lambda n: primerace.race(n(8), (n(3), n(5)), n(1), digits=n(3), margin=n(1)),
    "orderings": lambda n: primerace.orderings(n(7), n(1), n(2), n(4), digits=n(3)),
    "nonresidues": lambda n: primerace.nonresidue_race(n(5), digits=n(3)),
    "skewes": lambda n: primerace.skewes(digits=n(2), margin=n(-1)),
    "extremes": lambda n: primerace.extremes(n(5), n(1), n(2), digits=n(2)),
    "zeros": lambda n: primerace.zeros(n(5), n(20)).below(n(10)).lowest(n(2)),
    "ordinates": lambda n: primerace.ordinates(n(4), first=n(1), digits=n(5)),
    "height": lambda n: primerace.ordinates(n(4), height=n(11)),
    "count": lambda n: primerace.count(n(4), n(100), workers=n(1)),
    "crossings": lambda n: primerace.crossings(n(4), n(1), n(3), to=n(100)),
    "leaders": lambda n: vars(primerace.leaders(n(5), samples=n(99), seed=n(1), zeros_kept=n(2))),
    "characters": lambda n: [chi(n(2)) for chi in primerace.nonprincipal_characters(n(5))],
}


@pytest.mark.parametrize("kind", [Decimal, fmpz])
@pytest.mark.parametrize("name", CALLS)
def test_the_functions_take_other_kinds_of_integer(name, kind):
    assert repr(CALLS[name](kind)) == repr(CALLS[name](int))


def test_a_fraction_of_another_kind_is_taken_exactly():
    just_above_the_zero = "1.23118824094644557331"
    assert len(primerace.zeros("11.7", Decimal(just_above_the_zero))) == 1
    assert len(primerace.zeros("11.7", Decimal(just_above_the_zero) - Decimal("1e-20"))) == 0
    results = [
        primerace.race(4, 3, 1, margin=m) for m in (Decimal("0.5"), fmpq(1, 2), Fraction(1, 2))
    ]
    assert len({result.lower for result in results}) == 1
    assert fmpq(1, 2) in primerace.race(4, 3, 1, counting="Ψ")


@pytest.mark.parametrize("text", ["2.5", "NaN", "sNaN", "Infinity"])
def test_a_decimal_that_is_no_modulus(text):
    with pytest.raises(InputError, match="whole number"):
        primerace.densities(Decimal(text))


def test_ordinates_are_indexed_by_label_too():
    found = primerace.ordinates(5, first=1)
    assert found["5.2"] == found[primerace.character("5.2")] == found.get("5.2")
    assert "5.2" in found and "7.2" not in found and found.get("7.2", 0) == 0
    assert primerace.ordinates("zeta", first=1, digits=3)["zeta"] == [Decimal("14.135")]
    with pytest.raises(KeyError):
        found["7.2"]
