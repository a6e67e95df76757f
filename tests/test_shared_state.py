"""A caller's threads, forks and decimal context change no result, and are left as they were."""

import decimal
import multiprocessing
import os
import re
import sys
import threading
from contextlib import contextmanager, suppress
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from flint import acb, arb, ctx
from threadpoolctl import threadpool_info, threadpool_limits

import primerace
from primerace import CheckFailed, InputError, character
from primerace.balls import precision
from primerace.certified.bessel.series import expand_at_precision
from primerace.certified.bessel.waves import WaveFamily
from primerace.certified.lagged.characteristic import CharacteristicFunction
from primerace.certified.lagged.zeros import LaggedZeros
from primerace.lfunctions.hurwitz import taylor_series
from primerace.runtime.threads import cached_property
from primerace.runtime.workers import thread_pool
from primerace.sums import integrated_power_sums, power_sums

SOURCES = {
    str(path): path.read_text(encoding="utf-8")
    for path in Path(primerace.__file__).parent.rglob("*.py")
}
WITH_SERIES = {name for name, text in SOURCES.items() if re.search(r"\ba[rc]b_series[(]", text)}
CHIS = [character(label) for label in ("1.1", "5.2", "11.10")]  # each has a route of its own
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")


def in_balls(values):
    return [arb(x) if not isinstance(x, acb) else x for each in values for x in each]


def factor():
    (found,) = expand_at_precision([WaveFamily(CHIS[1])], 6, 200).values()
    return [found.moments]


def lagged_series():
    known = LaggedZeros([arb(0.5)], [acb(1)], *[arb(0.1)] * 4)
    return [CharacteristicFunction(known, 0)._log_j0]


SERIES = {
    "taylor": lambda: [taylor_series(CHIS[1:2], acb(1), 6)[CHIS[1]].coeffs()],
    "sums": lambda: power_sums(CHIS, 6).values(),
    "integrated sums": lambda: integrated_power_sums(CHIS[:2], 6).values(),
    "factor": factor,
    "lag": lagged_series,
}


def with_the_cap_set(compute, cap, place, seen):
    """As another thread might: set the cap for one line of the library, and then put it back."""
    saved = []

    def trace(frame, event, _):
        if frame.f_code.co_filename not in WITH_SERIES:
            return None
        here = frame.f_code.co_filename, frame.f_lineno
        if event == "line":
            seen.add(here)
            if saved and ctx.cap == cap:
                ctx.cap = saved.pop()
            if here == place:
                saved.append(ctx.cap)
                ctx.cap = cap
        return trace

    earlier = sys.gettrace()
    with precision(128):
        sys.settrace(trace)
        try:
            return in_balls(compute())
        finally:
            sys.settrace(earlier)


@pytest.mark.parametrize("name", SERIES)
def test_a_series_that_is_cut_at_any_line_is_refused_or_still_right(name):
    lines = set()
    truth = with_the_cap_set(SERIES[name], None, None, lines)
    refusals = 0
    for place in sorted(lines):
        for cap in (3, 12):
            try:
                found = with_the_cap_set(SERIES[name], cap, place, set())
            except CheckFailed as refusal:
                assert "flint.ctx.cap" in str(refusal)
                refusals += 1
            else:
                assert all(a.overlaps(b) for a, b in zip(found, truth, strict=True)), place
    assert refusals


def test_the_library_takes_a_series_apart_only_through_the_check():
    """`coeffs` drops a series' length. It may be used on a polynomial."""
    assert set(re.findall(r"([\w)]+)\.coeffs\(\)", "".join(SOURCES.values()))) == {"polynomial"}


@pytest.mark.parametrize(("name", "value"), [("cap", 10), ("prec", 20)])
def test_a_race_beside_a_thread_that_keeps_setting_the_context(name, value):
    def meddle():
        while not is_over.is_set():
            setattr(ctx, name, value)

    is_over, interval = threading.Event(), sys.getswitchinterval()
    thread = threading.Thread(target=meddle)
    thread.start()
    try:
        sys.setswitchinterval(1e-4)
        for margin in range(1, 4):  # new questions, which no cache answers
            with suppress(CheckFailed):
                assert "0.99592792" in primerace.race(4, 3, 1, digits=5, margin=f"{margin}e-30")
    finally:
        is_over.set()
        thread.join()
        sys.setswitchinterval(interval)
        ctx.default()
    assert "0.995927923279" in primerace.race(4, 3, 1, digits=11)


@contextmanager
def held_by_another_thread(block):
    is_inside, may_leave = threading.Event(), threading.Event()

    def hold():
        with block():
            is_inside.set()
            may_leave.wait()

    thread = threading.Thread(target=hold)
    thread.start()
    is_inside.wait()
    try:
        yield
    finally:
        may_leave.set()
        thread.join()


def holds_in_a_child(claim):
    child = multiprocessing.get_context("fork").Process(target=lambda: os._exit(not claim()))
    child.start()
    child.join(60)
    child.kill()
    return child.exitcode == 0


@needs_fork
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_forked_under_the_lock_has_the_callers_context_and_can_prove():
    before = ctx.prec, ctx.cap

    def claim():
        return (ctx.prec, ctx.cap) == before and "0.99592792" in primerace.race(4, 3, 1, digits=3)

    with held_by_another_thread(lambda: precision(999, 77)):
        assert holds_in_a_child(claim)
    with precision(200):  # its own block goes on
        assert holds_in_a_child(lambda: ctx.prec == 200)


def test_a_cached_property_holds_no_lock_while_it_computes():
    class Slow:
        @cached_property
        def value(self):
            return both_inside.wait(60)

    both_inside = threading.Barrier(2)
    thread = threading.Thread(target=lambda: Slow().value)
    thread.start()
    assert Slow().value in (0, 1)
    thread.join()


def blas_threads():
    return {library["num_threads"] for library in threadpool_info()}


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_overlapping_pools_give_blas_its_threads_back():
    with threadpool_limits(2):
        before = blas_threads()
        first, second = thread_pool(1), thread_pool(1)
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert blas_threads() == {1}
        assert not hasattr(os, "fork") or holds_in_a_child(lambda: blas_threads() == before)
        second.__exit__(None, None, None)
        assert blas_threads() == before and 2 in before


def results_with_decimals(folder):
    hand = primerace.clock_hand(11, integrated=True)
    delta = primerace.race(4, 3, 1, margin=Decimal("0.123456"), digits=8)
    zeros = primerace.ordinates("5.2", first=3, digits=20)
    wrong = [f"{gamma:f}" for gamma in zeros["5.2"]]
    wrong[1] = wrong[1][:-4] + "0000"
    (folder / "zeros.txt").write_text("\n".join(wrong))
    with pytest.raises(InputError) as refusal:
        primerace.zeros(5, Fraction(-12345, 7))
    return [
        (hand.greatest_stray, hand.ordinate, hand.names(Decimal("123456789.5"))),
        (delta.as_json(), f"{delta:.3f} {delta:.1%} {delta}", float(delta), 0.5 in delta),
        primerace.skewes(digits=2),
        (zeros, primerace.ordinates(7, height=5)),
        primerace.check_zeros(folder / "zeros.txt", modulus=5),
        primerace.count(4, Decimal("12345.6")),
        str(refusal.value),
    ]


def test_the_callers_decimal_context_changes_nothing(tmp_path, cache):
    signals = list(decimal.getcontext().traps)
    hostile = decimal.Context(2, decimal.ROUND_UP, Emin=-3, Emax=3, traps=signals)
    primerace.lzeros.lowest.lowest_character.cache_clear()
    with decimal.localcontext(hostile):
        found = results_with_decimals(tmp_path)
    assert found == results_with_decimals(tmp_path)
    assert found[0][0] == Decimal("39.7")
