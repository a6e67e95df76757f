"""Each figure in the README's prose stands in its own phrase, and is checked against its own value.

A new figure needs a line in FIGURES, and a number that only names something a line in NAMES.
test_repository.py runs the examples in the blocks of code.
"""

import re
from fractions import Fraction
from functools import cache

import pytest

from primerace import clock_hand, paths
from primerace.inputs import limits
from primerace.storage import read_table
from primerace.theorems.catalogue import THEOREMS

README = (paths.CHECKOUT / "README.md").read_text(encoding="utf-8")
RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
NUMBER = rf"(?:\d+(?:\.\d+)?·)?10[{RAISED}]+|\d+(?:[.,]\d+)*%?"
UNCHECKED = rf".{{0,30}}[\d{RAISED}].{{0,30}}"


def parsed(printed):
    """The value of "23.8%", "100,000", "4·10⁻⁸" or "10¹²", and a unit in its last place."""
    digits, power = re.fullmatch(rf"(.*?)(?:·?10([{RAISED}]+))?%?", printed).groups("0")
    scale = Fraction(10) ** int(power.translate(str.maketrans(RAISED, "-0123456789")))
    scale /= 100 if "%" in printed else 1
    places = len(digits.partition(".")[2])
    return Fraction(digits.replace(",", "") or 1) * scale, scale / 10**places


# How a figure may stand to its source. A source gives a number, or the two ends of an interval.
def rounded(value, unit, low, high):
    return value - unit / 2 <= low and high <= value + unit / 2


def upper_bound(value, unit, low, high):
    return value - unit < high <= value


def lower_bound(value, unit, low, high):
    return value <= low < value + unit


def exactly(value, unit, low, high):
    return low == value == high


def table(name):
    return read_table(paths.DATA / f"{name}.csv")


def claimed_error():
    (row,) = (row for row in table("tables/ledger") if "error of a printed" in row["quantity"])
    assert row["verdict"] == "holds"
    return row["printed"].removeprefix("≤ ")


def decimals(name, column):
    return min(len(row[column].partition(".")[2]) for row in table(name))


def named(k):
    return clock_hand(11, integrated=True).order[k][0]


IN_TURN = [(exactly, lambda k=k: named(k)) for k in range(5)]


def row_of_the_paper(a):
    """How the three columns of the paper's table are judged for the class a."""

    def cell(name, key, wanted, column):
        rows = (row for row in table(name) if row.get("where", "Theorem 1.2") == "Theorem 1.2")
        return next(row[column] for row in rows if row[key] == wanted)

    return [
        (exactly, lambda: cell("tables/ledger", "quantity", f"δ++, a = {a}", "printed")),
        (exactly, lambda: cell("tables/densities", "a", str(a), "δ++")),
        (rounded, lambda: cell("proven/mod11-100-digits", "residue", str(a), "value")),
    ]


def figure_of(theorem, k=0):
    return lambda: THEOREMS[theorem].figures(paths.DATA)[k]


# A phrase, with {} for each of its figures; then, for each, how it is judged and its source.
FIGURES = {
    **{
        f"| {', '.join(map(str, sorted({a, pow(a, -1, 11)})))} | {{}} | {{}} | {{}} |": (
            row_of_the_paper(a)
        )
        for a in (2, 3, 5, 7, 10)
    },
    "is within its stated {}": [(exactly, claimed_error)],
    "tends to be {}, {}, {}, {}, {} in turn": IN_TURN,
    "names {}, {}, {}, {}, {} in turn": IN_TURN,
    "raw race mod 11, the trailer is minus the leader {} of the time": [(rounded, figure_of(1))],
    "the class 1 is above its share at x, and 9 at e·x, {} of the time": [
        (rounded, figure_of(2, 8))
    ],
    "With its inverse 5 in place of 9, it is {}": [(rounded, figure_of(2, 11))],
    "For {} of the moduli up to {}": [
        (exactly, figure_of(3, 1)),
        (exactly, lambda: table("proven/nonresidues-integrated")[-1]["q"]),
    ],
    "half of the time: between {} and {}": [
        (lower_bound, figure_of(4)),
        (upper_bound, figure_of(4)),
    ],
    "names the leader of that race {} of the time": [(rounded, figure_of(5, 2))],
    "names the leader of the raw race {} of the time": [(rounded, figure_of(6))],
    "is within {}° of the phase": [(upper_bound, figure_of(7, 3))],
    "table is proven to {} digits": [
        (exactly, lambda: decimals("proven/mod11-100-digits", "value"))
    ],
    "mod 11 below {}, and the class {} does by {}": [
        (lower_bound, figure_of(9, 1)),
        (exactly, figure_of(9)),
        (upper_bound, figure_of(9, 1)),
    ],
    "exceeds that of 1 for every x > {},": [(exactly, figure_of(10))],
    "a list of {} numbers": [(exactly, figure_of(11))],
    "means every x > {}.": [(exactly, figure_of(12, 1))],
    "means every x ≥ {}.": [(exactly, figure_of(13, 2))],
    "Densities go up to modulus {} and {} digits": [
        (exactly, lambda: limits.MAX_MODULUS),
        (exactly, lambda: limits.MAX_DIGITS),
    ],
}

# Patterns for the numbers that name something, and are no result.
NAMES = [
    r"mod 11|count of 3 mod 4|the classes 1 and|arXiv:2510\.05427|Theorem \d+(\.2)?",
    r"notebook 00|stop after 08|\| \[\d\db? ",
    r"Python 3\.\d+ to 3\.\d+",
]


@cache
def interval(source):
    found = source()
    return tuple(map(Fraction, found if isinstance(found, tuple) else (found, found)))


def prose(page):
    """On one line, without code or the targets of links."""
    return " ".join(re.sub(r"(?s)```.*?```|`[^`]*`|(?<=\])\([^)]*\)", "", page).split())


def faults(page):
    text, found = prose(page), []
    for phrase, checks in FIGURES.items():
        pattern = re.escape(phrase).replace(r"\{\}", f"({NUMBER})")
        matches = list(re.finditer(pattern, text))
        if not matches:
            found.append(f"missing: {phrase}")
        for match in matches:
            for printed, (judge, source) in zip(match.groups(), checks, strict=True):
                if not judge(*parsed(printed), *interval(source)):
                    found.append(f"false: {printed} in {match[0]}")
        text = re.sub(pattern, "…", text)
    for pattern in NAMES:
        text = re.sub(pattern, "…", text)
    return found + [f"unchecked: {words}" for words in re.findall(UNCHECKED, text)]


def test_every_figure_is_checked_and_true():
    assert faults(README) == []


def test_any_figure_with_another_last_digit_is_refused():
    text = prose(README)
    names = [match.span() for pattern in NAMES for match in re.finditer(pattern, text)]
    digits = [match.start() for match in re.finditer(r"\d(?![.,]?\d)", text)]
    digits = [k for k in digits if not any(start <= k < end for start, end in names)]
    assert len(digits) >= len(FIGURES)
    for k in digits:
        for step in (1, -1):
            changed = f"{text[:k]}{(int(text[k]) + step) % 10}{text[k + 1 :]}"
            assert faults(changed), changed[k - 30 : k + 10]


def test_two_figures_may_not_change_places():
    first, second, *_ = re.findall(r"\d+\.\d+%", README)
    swapped = README.replace(first, "\0").replace(second, first).replace("\0", second)
    assert sum(fault.startswith("false") for fault in faults(swapped)) >= 2


@pytest.mark.parametrize("sentence", ["It holds 12.5% of the time.", "There are 7 of them."])
def test_a_figure_with_no_check_is_refused(sentence):
    assert [fault.partition(":")[0] for fault in faults(f"{README}\n{sentence}")] == ["unchecked"]


def test_each_theorem_has_a_line_and_a_link():
    linked = re.findall(r"(?m)^- \[Theorem (\d+)\]\(docs/theorems\.md#theorem-\1\)", README)
    assert linked == [str(n) for n in sorted(THEOREMS)]
