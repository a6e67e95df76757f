"""Progress bars for long loops. They are off until the command line or a notebook turns them on."""

import os
from collections.abc import Iterable
from typing import TextIO, TypeVar

T = TypeVar("T")
_stream: TextIO | None = None


def show_progress(stream: TextIO) -> None:
    """Turn the bars on, unless PRIMERACE_PROGRESS=0."""
    global _stream
    _stream = None if os.environ.get("PRIMERACE_PROGRESS") == "0" else stream


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """Pass the items through, with a bar once a second has gone by."""
    if _stream is None:
        return items
    from tqdm import tqdm

    return tqdm(items, desc=label, total=total, delay=1, mininterval=0.5, leave=False, file=_stream)
