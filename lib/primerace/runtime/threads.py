"""State that a whole process shares, kept safe from the caller's other threads and from a fork."""

import functools
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, TypeVar

from .interrupts import interrupts_held

Value = TypeVar("Value")


class ForkSafeLock:
    """A re-entrant lock. A forked child gets it free, if its holder was left behind in the parent.

    Then `when_freed` is called, to undo what that holder had begun.
    """

    def __init__(self, when_freed: Callable[[], None] = lambda: None) -> None:
        self._lock, self._when_freed = threading.RLock(), when_freed
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._free_in_child)

    def acquire(self) -> bool:
        return self._lock.acquire()

    def release(self) -> None:
        self._lock.release()

    # These two are looked up by `with`, and are the lock's own: Ctrl-C cannot come between.
    @property
    def __enter__(self) -> Any:
        return self._lock.__enter__

    @property
    def __exit__(self) -> Any:
        return self._lock.__exit__

    def _free_in_child(self) -> None:
        if self._lock.acquire(blocking=False):
            self._lock.release()
        else:
            self._lock = threading.RLock()
            self._when_freed()


class cached_property(functools.cached_property[Value]):
    """Without the lock that Python 3.11 holds while it computes, which a fork would inherit."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        super().__init__(compute)
        self.lock = nullcontext()


_blas_lock = ForkSafeLock()
_blas_limits: list[Any] = []  # one for each block under way; the first knows the caller's setting


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread. Of blocks that overlap, the last to end puts the setting back."""
    from threadpoolctl import threadpool_limits

    has_begun = False
    try:
        # threadpoolctl works in a C callback, which would swallow Ctrl-C
        with interrupts_held(), _blas_lock:
            _blas_limits.append(threadpool_limits(1))
            has_begun = True
        yield
    finally:
        with interrupts_held(), _blas_lock:
            if has_begun and _blas_limits:
                _blas_limits.pop().restore_original_limits()


def _restore_blas_in_child() -> None:
    while _blas_limits:
        _blas_limits.pop().restore_original_limits()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_restore_blas_in_child)
