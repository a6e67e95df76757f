"""All that the command line prints passes here: made safe for a terminal, and never failing.

A command therefore runs to its end, and keeps its exit status, whatever becomes of its reader.
"""

import errno
import io
import json
import logging
import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TextIO, cast

from ..runtime.messages import format_warning, one_line
from ..runtime.progress import show_progress
from ..runtime.resources import notes

# Control characters but the newline, marks that reorder or break a line, and undecodable bytes.
_UNSAFE = re.compile(
    r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


class Outlet(io.TextIOBase):
    """Writes to a stream until that fails, and then only remembers why."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self._failure: OSError | None = None
        if isinstance(stream, io.TextIOWrapper):  # not every terminal has δ
            stream.reconfigure(errors="backslashreplace")

    @property
    def problem(self) -> str | None:
        """Why output was lost, unless its reader, such as `head`, had simply had enough."""
        if self._failure is None or isinstance(self._failure, BrokenPipeError):
            return None
        if sys.platform == "win32" and self._failure.errno == errno.EINVAL:  # its broken pipe
            return None
        return self._failure.strerror or str(self._failure)

    def write(self, text: str) -> int:
        if self._stream is not None:
            try:
                self._stream.write(text)
            except OSError as failure:
                self._give_up(self._stream, failure)
        elif self._failure is None:
            self._failure = OSError(errno.EBADF, "it is closed")
        return len(text)

    def flush(self) -> None:
        if self._stream is not None and not self._stream.closed:
            try:
                self._stream.flush()
            except OSError as failure:
                self._give_up(self._stream, failure)

    def _give_up(self, stream: TextIO, failure: OSError) -> None:
        self._stream, self._failure = None, failure
        # Python flushes the stream again as it exits, and would then change the status to 120.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


class _TextOutlet(Outlet):
    def write(self, text: str) -> int:
        super().write(_UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text))
        return len(text)


class _BarOutlet(Outlet):
    """Bars move the cursor, quote nobody's text, and ask for the terminal's width and encoding."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__(stream)
        self._terminal = stream

    def fileno(self) -> int:
        return self._terminal.fileno()

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._terminal.encoding


@contextmanager
def guarded_output() -> Iterator[Outlet]:
    """Take over both output streams, warnings, notes and bars. Gives standard output."""
    _fill_closed_descriptors()
    results, messages = _TextOutlet(sys.stdout), _TextOutlet(sys.stderr)
    if sys.stderr and sys.stderr.isatty():
        show_progress(cast(TextIO, _BarOutlet(sys.stderr)))
    else:
        show_progress(cast(TextIO, messages), bars=False)
    usual_format = warnings.formatwarning
    warnings.formatwarning = format_warning
    note_printer = logging.StreamHandler(messages)
    note_printer.setFormatter(logging.Formatter("primerace: note: %(message)s"))
    notes.addHandler(note_printer)
    try:
        with redirect_stdout(cast(TextIO, results)), redirect_stderr(cast(TextIO, messages)):
            yield results
    finally:
        notes.removeHandler(note_printer)
        messages.flush()
        warnings.formatwarning = usual_format
        show_progress(None)


def print_line(text: object) -> None:
    """For a line that quotes a file or its name, either of which may hold a newline."""
    print(one_line(str(text)))


def print_json(value: object) -> None:
    print(json.dumps(value))


def print_columns(header: tuple[str, ...], rows: Iterable[tuple[object, ...]]) -> None:
    lines = [header, *(tuple(map(str, row)) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print(
            "  ".join(cell.rjust(width) for cell, width in zip(line, widths, strict=True)).rstrip()
        )


def complain(message: str) -> None:
    print(f"primerace: {one_line(message)}", file=sys.stderr)


def _fill_closed_descriptors() -> None:
    """Otherwise the next file or pipe to be opened becomes the workers' standard output."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
