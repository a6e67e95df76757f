"""Worker processes that are safe to start from a script or a notebook, and that never linger."""

import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import TypeVar

from . import limits

Item = TypeVar("Item")
Result = TypeVar("Result")
_inside_worker = False


def worker_count(requested: int | None = None) -> int:
    """The number asked for; by default every core, or 1 inside a worker."""
    if requested is not None:
        return limits.integer_in("workers", requested, 1, limits.MAX_WORKERS)
    from loky import cpu_count

    return 1 if _inside_worker or multiprocessing.current_process().daemon else cpu_count()


def spread(task: Callable[[Item], Result], items: Sequence[Item], workers: int) -> Iterator[Result]:
    """The results in order; computed in this process if there is only one worker."""
    if workers == 1:
        yield from map(task, items)
        return
    with process_pool(min(workers, len(items))) as pool:
        # Not pool.map: it cancels what is left on Ctrl-C, and loky then prints a traceback.
        waiting = deque(pool.submit(task, item) for item in items)
        while waiting:
            yield waiting.popleft().result()


@contextmanager
def process_pool(workers: int) -> Iterator[Executor]:
    """A pool whose workers use one core each and leave Ctrl-C to this process."""
    from loky import ProcessPoolExecutor

    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    earlier_threads = set(threading.enumerate())
    pool = ProcessPoolExecutor(
        workers, initializer=_start_worker, initargs=(os.getpid(),), env=one_thread
    )
    try:
        with _interrupts_ignored():  # the first task starts the workers, which inherit this
            pool.submit(int)
        yield pool
    finally:
        pool.shutdown(kill_workers=True)
        # This thread frees the pool's semaphores. If we exit first, loky warns of a leak.
        for thread in set(threading.enumerate()) - earlier_threads:
            if thread.name == "QueueFeederThread":
                thread.join(timeout=1)


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _start_worker(parent: int) -> None:
    global _inside_worker
    _inside_worker = True

    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()
