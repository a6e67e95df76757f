"""What is within the limits is taken, and a refusal gives advice that works."""

import json
import math
import re
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

import primerace
from primerace import InputError
from primerace.certified import leader_and_trailer, questions
from primerace.inputs.points import read_point
from primerace.lzeros import counting, search, windows
from primerace.notebooks.runner import _typed


class Started(Exception):
    """The request passed its checks, and its work began."""


def start(*_, **__):
    raise Started


@pytest.mark.parametrize("team", [{2: 5, 6: 1}, Counter([2, 2, 6]), b"\x02\x06"])
def test_weights_are_not_dropped_from_a_team(team):
    for ask in (
        lambda: primerace.race(11, team, 1),
        lambda: primerace.orderings(11, 1, 3, team),
        lambda: primerace.crossings(11, 1, team, to=100),
    ):
        with pytest.raises(InputError, match="a team is a list of classes"):
            ask()


@pytest.mark.parametrize("q", [3, 5, 7, 15, 11])
@pytest.mark.parametrize("options", ["", "--mirror", "1 2 --counting pi", "1 -1"])
def test_extremes_takes_its_own_default_digits(cli, monkeypatch, q, options):
    for name in ("certify", "race"):
        monkeypatch.setattr(leader_and_trailer, name, start)
    monkeypatch.setattr(leader_and_trailer, "_is_ruled_out", lambda _: False)
    for weighting in ([], ["--integrated"]):
        with pytest.raises(Started):
            cli("extremes", q, *options.split(), *weighting)


@pytest.mark.parametrize("places", [2, 3, 4, 5])
def test_a_race_takes_its_own_default_digits(cli, monkeypatch, places):
    monkeypatch.setattr(questions, "certify", start)
    classes = [2, 6, 7, 8, 10][:places]
    for weighting in ([], ["--integrated"]):
        with pytest.raises(Started):
            cli("race", 11, *classes, *weighting)
    with pytest.raises(Started):
        primerace.orderings(11, *{*classes, 7, 8, 10}, integrated=True)


@pytest.mark.parametrize("line", ["clock", "clock --integrated", "extremes"])
def test_advice_is_given_only_where_it_can_be_followed(cli, monkeypatch, line):
    monkeypatch.setattr(primerace.certified.clock_phase, "lowest_character", start)
    monkeypatch.setattr(primerace.sampling, "Sampler", start)
    command, *options = line.split()
    status, _, refusal = cli(command, 1000, *options)
    (advice,) = re.findall("`primerace (.*)`", refusal)
    with pytest.raises(Started):
        cli(*advice.replace("X", "1e9").split())
    status_beyond, _, refusal = cli(command, 1001, *options)
    assert status == status_beyond == 2 and "720 classes" in refusal and "`" not in refusal


def test_the_last_zero_of_zeta_within_the_limit_is_listed():
    last = counting.count_zeros([primerace.character("1.1")], 10**6).popitem()[1]
    (gamma,) = primerace.ordinates("zeta", nth=last)["zeta"]
    assert last == 1_747_146 and 999_999 < gamma < 10**6
    with pytest.raises(InputError, match="up to the height 1,000,000"):
        primerace.ordinates("zeta", nth=last + 20)


@pytest.mark.parametrize(
    "options",
    [{"above": 50, "first": 1}, {"above": 50, "height": 52}, {"nth": 30}],
)
def test_no_argument_is_followed_twice(monkeypatch, options):
    followed, arguments = [], counting._arguments

    def noted(chis, height, terms):
        followed.extend([height] * len(chis))
        return arguments(chis, height, terms)

    monkeypatch.setattr(counting, "_arguments", noted)
    assert primerace.ordinates("31.3", **options)["31.3"]
    assert len(followed) == len(set(followed)) == 3  # the real axis, and both ends


@pytest.mark.parametrize("options", ["--from 1002 --first 1", "--from 1001 --height 1002"])
def test_a_long_count_is_announced_before_it_starts(cli, capsys, monkeypatch, options):
    for module in (windows, search):
        monkeypatch.setattr(module, "count_zeros", start)
    with pytest.raises(Started):
        cli("zeros", "9973.2", *options.split())
    assert capsys.readouterr().err.count("may take about") == 1


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("e^33.4", "exp(mpf('33.4'))"),
        ("exp(33.4)", "exp(mpf('33.4'))"),
        ("2.5*e**(100)", "2.5 * exp(100)"),
        ("e^ 0", "1"),
        ("10^92.290", "mpf(10) ** mpf('92.29')"),
        ("10^3.0", "1000"),
        ("e^−1", "0"),
    ],
)
def test_the_whole_part_of_a_power(text, value):
    with mpmath.workdps(150):
        assert read_point("x", text).rounded_down() == int(eval(value, dict(vars(mpmath))))


def test_a_power_of_e_is_taken_wherever_an_x_is(cli):
    x = math.floor(math.exp(10.3))
    assert primerace.count(4, "e^10.3") == primerace.count(4, x)
    assert primerace.crossings(4, 1, 3, to="e^10.3").to == x
    for line in ("count 4 {} --json", "crossings 5 --to {} --json"):
        assert cli(*line.format("e^10.3").split()) == cli(*line.format(x).split())
    at_a_power, at_its_value = (
        cli("clock", 11, "--at", at, "--json") for at in ("e^33.4", 320_222_997_000_000)
    )
    assert at_a_power == at_its_value and json.loads(at_a_power[1])["names"]


def test_the_clock_takes_a_power_as_it_is_and_not_its_whole_part():
    hand = primerace.clock_hand(11)
    for tenths in range(12):
        assert hand.names(f"e^{tenths / 10}") == hand.names(math.exp(tenths / 10))
    assert hand.names("e^0.6") != hand.names(1)


@pytest.mark.parametrize("text", ["e^", "e^x", "exp 3", "exp(3", "e^3)", "e^1e9", "e^999999"])
def test_a_bad_power_is_refused(cli, text):
    status, _, refusal = cli("count", 4, text)
    assert status == 2 and "must be a number such as" in refusal


def test_a_decimal_is_taken_exactly_or_refused_for_its_size():
    hand = primerace.clock_hand(11)
    assert hand.names(Decimal("1e3000")) == hand.names("1e3000") == hand.names(10**3000)
    assert hand.names(Decimal("9.5e9998")) == hand.names(Fraction(95, 10) * 10**9998)
    for ask in (hand.names, primerace.densities):
        for text in ("1e999999999", "1e-999999999"):
            with pytest.raises(InputError, match="the exponent of a number must be between"):
                ask(Decimal(text))


def test_floating_point_zeros_say_how_far_they_are_right(cli):
    line = ["zeros", "4.3", "--from", "900", "--first", "2"]
    _, listed, note = cli(*line)
    rough, proven = (json.loads(cli(*line, "--json", *more)[1]) for more in ([], ["--digits", 14]))
    assert "floating point, right to 1e-9" in note and cli(*line, "--digits", 14)[2] == ""
    assert (rough["accuracy"], rough["ordinates_proven"]) == ("1e-9", False)
    assert (proven["accuracy"], proven["ordinates_proven"]) == ("1e-14", True)
    for shown, gamma in zip(listed.split("\n")[1:3], proven["characters"][0]["zeros"], strict=True):
        assert abs(Fraction(shown) - Fraction(gamma)) < Fraction(rough["accuracy"])


def test_a_list_that_was_saved_with_its_note_is_read(cli, tmp_path):
    _, listed, note = cli("zeros", 5, "--height", 30)
    (tmp_path / "both.txt").write_text(note + listed, encoding="utf-8")
    assert "1e-9" in note and cli("check-zeros", tmp_path / "both.txt")[0] == 0


@pytest.mark.parametrize("name", ["x", "sieve_to", "picture_from"])
def test_a_notebook_takes_its_x_as_a_power(name):
    assert [_typed(name, text) for text in ("e^17", "10^7.5", "1e7")] == [24154952, 31622776, 10**7]


@pytest.mark.parametrize(
    ("options", "race"),
    [("", "the race for ψ"), ("--counting pi --integrated", "the integrated race for π")],
)
def test_leaders_says_what_it_races(cli, options, race):
    assert race in cli("leaders", 5, "--samples", 1000, *options.split())[1]
