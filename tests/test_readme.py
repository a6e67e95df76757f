"""Each figure in the README's prose stands in its own phrase, and is checked against its own value.

A new figure needs a line in FIGURES, and a number that only names something a line in NAMES.
test_repository.py runs the examples in the blocks of code.
"""

import re
from fractions import Fraction
from functools import cache

import pytest

from primerace import clock_hand, density, paths, skewes
from primerace.characters import units
from primerace.inputs import limits
from primerace.mirror import baseline
from primerace.storage import read_table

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


def stored(name, leader=None):
    rows = [row for row in table(name) if leader is None or row["leader"] == str(leader)]
    return tuple(sum(Fraction(row[end]) for row in rows) for end in ("lower", "upper"))


def ends(result):
    return result.lower, result.upper


def mirror_given(a):
    both, leads = stored("extremes/mod11-mirror-pi", a), stored("extremes/mod11-table-pi", a)
    return both[0] / leads[1], both[1] / leads[0]


def baseline_given(a):
    return baseline(11, "pi", a, -a) / sum(baseline(11, "pi", a, b) for b in units(11) if b != a)


def claimed_error():
    (row,) = (row for row in table("tables/ledger") if "error of a printed" in row["quantity"])
    assert row["verdict"] == "holds"
    return row["printed"].removeprefix("≤ ")


def decimals(name, column):
    return min(len(row[column].partition(".")[2]) for row in table(name))


def named(k):
    return clock_hand(11, integrated=True).order[k][0]


IN_TURN = [(exactly, lambda k=k: named(k)) for k in range(5)]
DIGITS = exactly, lambda: limits.MAX_DIGITS

# A phrase, with {} for each of its figures; then, for each, how it is judged and its source.
FIGURES = {
    "tends to be {}, {}, {}, {}, {} in turn": IN_TURN,
    "names {}, {}, {}, {}, {} in turn": IN_TURN,
    "A clock names the leader {} of the time": [
        (rounded, lambda: stored("clock/mod11-integrated-pi"))
    ],
    "unrelated speed would be right at most {} of the time": [
        (upper_bound, lambda: Fraction(1, len(clock_hand(11, integrated=True).order)))
    ],
    "points within {}° of the hand": [
        (upper_bound, lambda: clock_hand(11, integrated=True).greatest_stray)
    ],
    "though only just: between {} and {}": [
        (lower_bound, lambda: stored("extremes/mod11-integrated-mirror-pi")),
        (upper_bound, lambda: stored("extremes/mod11-integrated-mirror-pi")),
    ],
    "is within its stated {}": [(exactly, claimed_error)],
    "δ++ mod 11 is proven to [{} digits]": [
        (exactly, lambda: decimals("proven/mod11-100-digits", "value"))
    ],
    "[every modulus to {}] to ten": [
        (exactly, lambda: max(int(row["modulus"]) for row in table("survey/survey")))
    ],
    "π(x) > li(x), whose density is {}": [(rounded, lambda: ends(skewes(digits=13)))],
    "digits as you ask for, up to {}": [DIGITS],
    "The clock names its leader {} of the time": [(rounded, lambda: stored("clock/mod11-raw-pi"))],
    "and the trailer is minus the leader {} of the time": [
        (rounded, lambda: stored("extremes/mod11-mirror-pi"))
    ],
    "from the squares' handicap alone, is {}": [
        (rounded, lambda: sum(baseline(11, "pi", a, -a) for a in units(11)))
    ],
    "When the nonsquare 10 leads the share is {}, against a baseline of {}": [
        (rounded, lambda: mirror_given(10)),
        (rounded, lambda: baseline_given(10)),
    ],
    "when the square 1 leads it is {}, against {}": [
        (rounded, lambda: mirror_given(1)),
        (rounded, lambda: baseline_given(1)),
    ],
    "Each step of the cycle multiplies by {}": [
        (exactly, lambda: named(1) * pow(named(0), -1, 11) % 11)
    ],
    "The class 1 is ahead at x and 9 at e·x for {} of the time": [
        (rounded, lambda: ends(density(11, 9, lag=1)))
    ],
    "For the step backward, from 1 to 5, it is {}": [
        (rounded, lambda: ends(density(11, 5, lag=1)))
    ],
    "Densities go up to modulus {} and {} digits": [(exactly, lambda: limits.MAX_MODULUS), DIGITS],
    "prime counts to {}, or to {} for the smallest moduli": [
        (exactly, lambda: limits.MAX_X),
        (exactly, lambda: limits.MAX_COUNT_X),
    ],
}

# Patterns for the numbers that name something, and are no result.
NAMES = [
    r"remainder mod 11|be 11 minus the leader|race mod 4, the class 3 leads",
    r"both in 1983|arXiv:2510\.05427|Theorem 1\.2",
    r"[Nn]otebooks? \d\db?( (to|and) \d\db?)?|stop after 08|\| \[\d\db? ",
    r"Python 3\.\d+ (to|and) 3\.\d+|macOS before 14",
    r"Mod 11, 30 digits take seconds, and 100 a minute or two",  # rows of docs/benchmarks.md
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
