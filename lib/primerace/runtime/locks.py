"""A lock on a table or a folder. The system holds it for this process, so even a kill ends it."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import InputError
from .interrupts import interrupts_held


@contextmanager
def locked(lock_file: Path, guarded: Path, refusal: str | None = None) -> Iterator[None]:
    """Keep other processes away from `guarded`, or warn if its file system has no locks.

    If another process is at it, wait; or, given a `refusal`, raise that at once.
    """
    with interrupts_held():
        from filelock import FileLock, Timeout  # slow, and few commands need it

    # The fallback would take the mere presence of an old lock file for a running process.
    lock = FileLock(lock_file, fallback_to_soft=False)
    is_ours = True
    try:
        lock.acquire(blocking=refusal is None)
    except Timeout:
        raise InputError(refusal) from None
    except OSError as problem:  # ENOLCK, EOPNOTSUPP or ENOSYS, as on some cluster file systems
        is_ours = not isinstance(problem, PermissionError)  # another account may be holding it
        warnings.warn(
            f"{guarded} cannot be locked ({problem.strerror}), so run one command at a time there",
            stacklevel=1,
        )
    try:
        yield
    finally:
        # Before the release: whoever has opened the file meanwhile sees that, and makes another.
        if is_ours:
            with suppress(OSError):
                lock_file.unlink()
        lock.release()
