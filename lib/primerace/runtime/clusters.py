"""Run tasks on a Dask scheduler, and say so when it is lost, or its workers are none or unfit."""

import importlib
import logging
import pickle
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any

from .errors import CheckFailed, InputError
from .workers import Item, Result, as_finished

CONNECT_SECONDS = 10
ANSWER_SECONDS = 60  # a scheduler that is only busy must not be taken for dead


def run_on_scheduler(
    address: str, task: Callable[[Item], Result], items: Sequence[Item], module: ModuleType
) -> Generator[tuple[int, Future[Result]], None, None]:
    """The position and future of each item as it finishes. Closing this cancels the rest.

    `module` has the code of the task. Its SOURCE_DIGEST must be the same on every worker.
    """
    lost = CheckFailed(f"the Dask scheduler at {address} has stopped or dropped the work")
    left, had_workers = len(items), True

    def look_for_workers() -> None:
        nonlocal had_workers
        has_workers = bool(client.nthreads(callback_timeout=ANSWER_SECONDS))
        if had_workers and not has_workers:
            # Not an error: a batch queue or an adaptive cluster starts workers for waiting tasks.
            warnings.warn(
                f"the Dask scheduler at {address} has no workers; "
                f"waiting for one, with {left} of {len(items)} tasks left",
                stacklevel=1,
            )
        had_workers = has_workers

    with _client(address) as client:
        pool, task = client.get_executor(pure=False), _with_code_checked(task, module)
        try:
            # All at once, so that the scheduler knows how many workers it could use.
            for position, future in as_finished(pool, task, items, len(items), look_for_workers):
                if future.cancelled():
                    raise lost
                if isinstance(unfit := future.exception(), ImportError):
                    raise CheckFailed(str(unfit))  # it would fail every task, and quickly
                left, had_workers = left - 1, True
                yield position, future
        except Exception as problem:
            # Dask has no one exception for this: it depends on what the client was doing.
            if problem is not lost and (isinstance(problem, OSError) or client.status != "running"):
                raise lost from problem
            raise


def _with_code_checked(
    task: Callable[[Item], Result], module: ModuleType
) -> Callable[[Item], Result]:
    """Check before each item, since a worker may join at any time.

    The function below is sent whole and names nothing of ours, so any release, or none, loads it.
    """
    from distributed import get_worker
    from distributed.protocol.pickle import dumps

    name, digest, pickled = module.__name__, module.SOURCE_DIGEST, dumps(task)

    def primerace_task(item: Any) -> Any:
        worker = f"the Dask worker at {get_worker().address}"
        advice = "install the client's primerace there, restart the worker, and run this again"
        try:
            theirs = getattr(importlib.import_module(name), "SOURCE_DIGEST", None)
        except Exception as problem:
            raise ImportError(f"{worker} cannot import {name} ({problem}); {advice}") from None
        if theirs != digest:
            raise ImportError(f"{worker} has other primerace code than the client; {advice}")
        return pickle.loads(pickled)(item)

    return primerace_task


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
        from distributed.comm import resolve_address
    except ImportError:
        raise InputError(
            "a scheduler needs Dask: install primerace with the extra [dask]"
        ) from None
    try:
        resolve_address(address)  # a client with a malformed address hangs when it is closed
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as problem:
        raise InputError(f"no Dask scheduler answers at {address!r}: {problem}") from None
    # The client logs tracebacks about a lost scheduler, which we report in one line.
    log = logging.getLogger("distributed.client")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=CONNECT_SECONDS)
        log.setLevel(level)
