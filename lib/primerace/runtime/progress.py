"""The progress of long loops, as bars or lines. The command line or a notebook turns it on."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import timedelta
from functools import cache
from operator import length_hint
from time import monotonic
from typing import Any, TextIO, TypeVar

from .interrupts import interrupts_held
from .threads import ForkSafeLock

T = TypeVar("T")
TICK_SECONDS = 1.0
FIRST_LINE_SECONDS, LONGEST_SILENCE_SECONDS = 10, 3600
_stream: TextIO | None = None
_has_bars = True
_open_bars: dict[int, Any] = {}
_bars_lock = ForkSafeLock()


def show_progress(stream: TextIO | None, bars: bool = True) -> None:
    """Turn progress on, unless PRIMERACE_PROGRESS=0, or off with None. A file needs no `bars`."""
    global _stream, _has_bars
    _has_bars = bars
    _stream = None if os.environ.get("PRIMERACE_PROGRESS") == "0" else stream


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """Pass the items through, with a bar and the time so far once a second has gone by."""
    if _stream is None:
        return items
    return _with_bar(items, label, total or length_hint(items) or None, delay=TICK_SECONDS)


def track_tasks(
    finished: Iterable[tuple[int, T]], label: str, names: Sequence[str], at_once: int
) -> Iterable[tuple[int, T]]:
    """Pass on (position, result) as tasks finish, and from the start name those that are running.

    The tasks start in the order of their `names`, and `at_once` of them run at a time.
    """
    if _stream is None:
        return finished
    unfinished = dict(enumerate(names))

    def marking_finished() -> Iterator[tuple[int, T]]:
        for position, result in finished:
            del unfinished[position]
            yield position, result

    def running() -> str:
        return "running " + ", ".join(list(unfinished.values())[:at_once]) if unfinished else ""

    return _with_bar(marking_finished(), label, len(names), delay=0, note=running)


def _with_bar(
    items: Iterable[T],
    label: str,
    total: int | None,
    delay: float,
    note: Callable[[], str] = lambda: "",
) -> Iterator[T]:
    bar = None
    try:
        with interrupts_held(), _bars_lock:  # a half-made bar prints a traceback when collected
            bar = (_new_bar if _has_bars else _Lines)(label, total, delay, note())
            _start_refreshing()
            _open_bars[id(bar)] = bar
        for item in items:
            yield item
            with _bars_lock:
                bar.set_postfix_str(note(), refresh=False)
                bar.update()
    finally:
        if bar is not None:
            with _bars_lock:
                _open_bars.pop(id(bar), None)
                bar.close()


class _Lines:
    """Stands in for a bar: a line whenever the time so far has doubled, and at least hourly."""

    def __init__(self, label: str, total: int | None, delay: float, note: str) -> None:
        self._stream, self._label, self._total, self._note = _stream, label, total, note
        self._done, self._start, self._due = 0, monotonic(), FIRST_LINE_SECONDS
        if not delay:
            self._print(0)

    def set_postfix_str(self, note: str, refresh: bool) -> None:
        self._note = note

    def update(self, n: int = 1) -> None:
        self._done += n
        if (seconds := int(monotonic() - self._start)) >= self._due:
            self._due = seconds + min(seconds, LONGEST_SILENCE_SECONDS)
            self._print(seconds)

    def close(self) -> None:
        """Lines stay."""

    def _print(self, seconds: int) -> None:
        done = f"{self._done}/{self._total}" if self._total else self._done
        line = f"{self._label}: {done} after {timedelta(seconds=seconds)}, {self._note}"
        print(line.removesuffix(", ") + "\n", end="", file=self._stream, flush=True)


def _new_bar(label: str, total: int | None, delay: float, note: str) -> Any:
    options = {"mininterval": 0.5, "miniters": 0, "leave": False, "dynamic_ncols": True}
    options["smoothing"] = 0  # the rate is that of the whole loop, which a mere redraw leaves alone
    return _bar_class()(desc=label, total=total, file=_stream, delay=delay, postfix=note, **options)


@cache
def _start_refreshing() -> None:
    threading.Thread(target=_refresh_bars, daemon=True).start()


def _refresh_bars() -> None:
    """tqdm redraws only when an item ends, and one item can take an hour."""
    never = threading.Event()
    while not never.wait(TICK_SECONDS):
        with _bars_lock:
            for bar in list(_open_bars.values()):
                bar.update(0)


@cache
def _bar_class() -> Any:
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0  # our own thread does that job

    # On macOS tqdm's own lock starts a resource tracker, which imports from the current folder.
    Bar.set_lock(ForkSafeLock())
    return Bar
