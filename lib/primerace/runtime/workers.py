"""Worker processes that are safe to start from a script or a notebook, and that never linger."""

import multiprocessing
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from operator import length_hint
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from .errors import CheckFailed
from .interrupts import ignore_interrupts, interrupts_held, sigint_blocked
from .messages import format_warning
from .resources import WORKER_BYTES, notes, workers_that_fit
from .threads import ForkSafeLock, one_blas_thread

Item = TypeVar("Item")
Result = TypeVar("Result")

TASKS_PER_WORKER = 3  # submitted at a time: enough that no worker waits for its next one
_SAFE_PATH = "PYTHONSAFEPATH"  # keeps the current folder, and any random.py in it, off sys.path
_environment_lock = ForkSafeLock()
_inside_worker = False
_default_count: ContextVar[int | None] = ContextVar("workers", default=None)


def worker_count(requested: int | None = None, bytes_each: float = WORKER_BYTES) -> int:
    """The number asked for, or else every core (1 inside a worker); fewer if memory is short."""
    if requested is not None:
        wanted = requested
    elif _inside_worker or multiprocessing.current_process().daemon:
        wanted = 1
    else:
        from loky import cpu_count

        wanted = _default_count.get() or cpu_count()
    return workers_that_fit(wanted, bytes_each)


@contextmanager
def default_workers(requested: int | None) -> Iterator[None]:
    """Use so many in place of every core, in a block whose steps start their workers themselves."""
    token = _default_count.set(requested)
    try:
        yield
    finally:
        _default_count.reset(token)


def spread(
    task: Callable[[Item], Result], items: Iterable[Item], workers: int
) -> Generator[Result, None, None]:
    """The results in order; computed in this process if there is only one worker.

    Items are drawn only a few ahead of the results given, so they may depend on those.
    """
    if workers == 1:
        yield from map(task, items)
        return
    with process_pool(min(workers, length_hint(items) or workers)) as pool:
        early: dict[int, Result] = {}
        wanted, window = 0, TASKS_PER_WORKER * workers
        for position, future in as_finished(pool, task, items, window, from_oldest=True):
            early[position] = future.result()
            while wanted in early:
                yield early.pop(wanted)
                wanted += 1


def as_finished(
    pool: Executor,
    task: Callable[[Item], Result],
    items: Iterable[Item],
    window: int,
    while_waiting: Callable[[], None] = lambda: None,
    *,
    from_oldest: bool = False,
) -> Iterator[tuple[int, Future[Result]]]:
    """The position and future of each item as it finishes, with at most `window` under way.

    It is safe to interrupt, since it queues little and holds no lock that the pool needs. With
    `from_oldest` the window starts at the oldest unfinished item, so results cannot pile up.
    """
    if isinstance(pool, _ThisProcess):
        yield from enumerate(pool.submit(task, item) for item in items)
        return
    unsent, sent = enumerate(items), 0
    under_way: dict[Future[Result], int] = {}
    finished: SimpleQueue[Future[Result]] = SimpleQueue()
    while True:
        taken = sent - min(under_way.values(), default=sent) if from_oldest else len(under_way)
        for position, item in islice(unsent, window - taken):
            sent += 1
            with interrupts_held():
                try:
                    future = pool.submit(task, item)
                except BrokenExecutor as problem:
                    future = Future()
                    future.set_exception(problem)
                under_way[future] = position
                future.add_done_callback(finished.put)
        if not under_way:
            return
        try:
            future = finished.get(timeout=0.5)  # Windows sees Ctrl-C only between waits
        except Empty:
            while_waiting()
        else:
            yield under_way.pop(future), future


@contextmanager
def process_pool(workers: int) -> Iterator[Executor]:
    """A pool whose workers use one core each and leave Ctrl-C to this process.

    A worker's death comes out as `CheckFailed`. A daemon, which can have no children, works alone.
    """
    if multiprocessing.current_process().daemon:
        yield _ThisProcess()
        return
    earlier_threads = set(threading.enumerate())
    pool = None
    try:
        with interrupts_held():
            pool = _new_pool(workers)
            with sigint_blocked():
                pool.submit(int)  # the first task starts the workers
        yield pool
    except BrokenExecutor as problem:
        raise CheckFailed("a worker process died, perhaps killed for lack of memory") from problem
    finally:
        if pool is not None:
            pool.shutdown(kill_workers=True)
        # This thread frees the pool's semaphores. If we exit first, loky warns of a leak.
        for thread in set(threading.enumerate()) - earlier_threads:
            if thread.name == "QueueFeederThread":
                thread.join(timeout=1)


@contextmanager
def thread_pool(workers: int) -> Iterator[Executor]:
    """Threads for work in NumPy, which releases the interpreter lock. Each uses one core."""
    with one_blas_thread():
        pool = ThreadPoolExecutor(workers)
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)


class _ThisProcess(Executor):
    def submit(self, task: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        future: Future[Result] = Future()
        try:
            future.set_result(task(*args, **kwargs))
        except Exception as problem:
            future.set_exception(problem)
        return future


def _new_pool(workers: int) -> Any:
    from loky import ProcessPoolExecutor

    _start_resource_trackers()
    environment = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    environment[_SAFE_PATH] = "1"
    environment["LOKY_MAX_MEMORY_LEAK_SIZE"] = "1e12"  # it would take our tables for a leak
    # Unless this is set, loky has a worker that crashes print its whole stack.
    environment["PYTHONFAULTHANDLER"] = os.environ.get("PYTHONFAULTHANDLER", "")
    return ProcessPoolExecutor(
        workers, initializer=_start_worker, initargs=(os.getpid(),), env=environment
    )


def _start_resource_trackers() -> None:
    """Left to loky, they would import from the current folder, and unblock SIGINT."""
    from multiprocessing import resource_tracker as standard_tracker

    from loky.backend import resource_tracker as loky_tracker

    with _environment_lock:  # they can be given no environment but our own
        previous = os.environ.get(_SAFE_PATH)
        os.environ[_SAFE_PATH] = "1"
        try:
            loky_tracker.ensure_running()
            if sys.platform != "win32":
                standard_tracker.ensure_running()
        finally:
            if previous is None:
                del os.environ[_SAFE_PATH]
            else:
                os.environ[_SAFE_PATH] = previous


def _start_worker(parent: int) -> None:
    global _inside_worker
    _inside_worker = True
    ignore_interrupts()
    warnings.formatwarning = format_warning
    notes.disabled = True  # the parent has spoken for the whole job
    threading.Thread(target=_exit_with_parent, args=(parent,), daemon=True).start()


def _exit_with_parent(parent: int) -> None:
    if sys.platform == "win32":  # there an orphan keeps the id of its parent, but has a handle
        multiprocessing.parent_process().join()
    else:
        while os.getppid() == parent:
            time.sleep(0.5)
    os._exit(1)
