"""Bounds are rounded outward: by the helper, in the notebooks' sentences, and in the tables."""

import ast
import decimal
import math
import re
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import nbformat
import numpy as np
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from primerace import paths
from primerace.ledger import _like
from primerace.notebooks.catalogue import notebook_paths
from primerace.outward import plus_minus, round_down, round_up
from primerace.paper.theorem import estimate
from primerace.storage import read_table

floats = st.floats(allow_nan=False, allow_infinity=False)
BEFORE_A_BOUND = re.compile(
    r"(at most|at least|at worst|within|between|less than|more than|by up to|right to|radius|"
    r"bounded by|bound is|allows|±|\\le|\\ge)[ *$]*$"
)


def value(text):
    return Fraction(text.removesuffix("%")) / (100 if "%" in text else 1)


@given(floats, st.integers(0, 17))
def test_an_exponent_form_is_the_directed_rounding_of_the_decimal_module(x, places):
    for ours, mode in ((round_up, decimal.ROUND_CEILING), (round_down, decimal.ROUND_FLOOR)):
        text = ours(x, f".{places}e")
        assert Decimal(text) == decimal.Context(places + 1, mode).create_decimal(x)
        assert re.fullmatch(rf"-?{'[1-9]' if x else '0'}\.?\d{{{places}}}e[-+]\d\d+", text)


@given(floats, st.integers(0, 6), st.sampled_from("f%"))
def test_a_fixed_form_is_the_nearest_on_the_safe_side(x, places, kind):
    low, high = (value(ours(x, f".{places}{kind}")) for ours in (round_down, round_up))
    unit = Fraction(1, 10**places) / (100 if kind == "%" else 1)
    assert Fraction(x) - unit < low <= x <= high < Fraction(x) + unit


@pytest.mark.parametrize(
    ("x", "form", "down", "up"),
    [
        (2.7702e-7, ".3e", "2.770e-07", "2.771e-07"),
        (9.996e-5, ".2e", "9.99e-05", "1.00e-04"),
        (-9.996e-5, ".2e", "-1.00e-04", "-9.99e-05"),
        (0.1, ".1f", "0.1", "0.2"),  # the double is above a tenth
        (Fraction(1, 5), ".0%", "20%", "20%"),
        (Decimal("39.7"), ".1f", "39.7", "39.7"),
        (arb(0.5, 0.0123), ".1%", "48.7%", "51.3%"),
        (arb("nan"), ".1f", "-inf", "inf"),
        (math.inf, ".3e", "inf", "inf"),
    ],
)
def test_examples_whatever_the_decimal_context(x, form, down, up):
    with decimal.localcontext(prec=1, rounding=decimal.ROUND_DOWN, Emin=-1, Emax=1):
        assert (round_down(x, form), round_up(x, form)) == (down, up)


def test_an_unknown_form_is_named():
    with pytest.raises(ValueError, match=r"'\.3g'"):
        round_up(1, ".3g")


@given(st.floats(-1, 1), st.floats(0, 1), st.sampled_from([".1%", ".4f", ".2e"]))
def test_a_plus_or_minus_covers_the_rounding_of_its_centre(centre, radius, form):
    middle, reach = map(value, plus_minus(centre, radius, form).split(" ± "))
    assert middle == value(format(Decimal(centre), form))
    assert abs(middle - Fraction(centre)) + Fraction(radius) <= reach


def rounded_to_nearest(code):
    """The numbers that an f-string introduces as bounds, and leaves to a format to round."""
    for node in ast.walk(ast.parse(code)):
        parts = node.values if isinstance(node, ast.JoinedStr) else []
        for words, number in pairwise(parts):
            form = getattr(number, "format_spec", None)
            is_rounded = form and re.search(r"\.\d+[efg%]", ast.unparse(form))
            if (
                is_rounded
                and isinstance(words, ast.Constant)
                and BEFORE_A_BOUND.search(words.value)
            ):
                yield ast.unparse(number.value)


@pytest.mark.parametrize("path", notebook_paths().values(), ids=lambda path: path.stem)
def test_no_sentence_of_a_notebook_rounds_a_bound_to_nearest(path):
    cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert [number for cell in cells for number in rounded_to_nearest(cell)] == []


def test_a_bound_rounded_to_nearest_would_be_seen():
    assert list(rounded_to_nearest('say(f"{a:.1f} is at " f"most **{b:.2e}**")')) == ["b"]


def test_the_ledger_rounds_beside_a_bound_as_the_bound_does():
    texts = [_like("3.6", x, claim) for claim, x in (("≤", 3.5001), ("≥", 3.6999), ("≈", 3.6999))]
    assert texts == ["3.501", "3.699", "3.700"]


@pytest.mark.parametrize("a", range(2, 11))
def test_the_committed_tables_hold_their_bounds(zeros11, a):
    def row(stem):
        return read_table(paths.DATA / f"tables/{stem}.csv")[a - 2]

    result, budget = estimate(zeros11, a), row("error_budget")
    rounding = abs(float(row("densities")["δ++"]) - result.density())
    for text, bound in [
        (row("lattice_sums")["E3 bound"], result.e3),
        (row("range_error")["B2 bound"], result.e2 / 4),
        (row("densities")["error bound"], result.error + rounding),
        (budget["from E1"], result.e1 / 4 / np.pi**2),
        (budget["from E2"], result.e2 / np.pi**2),
        (budget["from E3"], result.e3 / np.pi**2),
    ]:
        assert bound <= float(text) < bound + 10.0 ** Decimal(text).as_tuple().exponent
