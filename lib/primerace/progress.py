"""Progress bars for long loops. They are off until the command line or a notebook turns them on."""

import os
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")
_shown = False


def show_progress() -> None:
    """Turn the bars on, unless PRIMERACE_PROGRESS=0."""
    global _shown
    _shown = os.environ.get("PRIMERACE_PROGRESS") != "0"


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """Pass the items through, with a bar on standard error once a second has gone by."""
    if not _shown:
        return items
    from tqdm import tqdm

    return tqdm(items, desc=label, total=total, delay=1, mininterval=0.5, leave=False)
