"""Time and memory of a whole command, started with an empty cache each time."""

import contextlib
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import loky
import psutil


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the sum over the process and its children
    output: str


def primerace(arguments: str, one_core: bool = False) -> Cost:
    return run(sys.executable, "-m", "primerace", *arguments.split(), one_core=one_core)


def python(code: str, one_core: bool = False) -> Cost:
    return run(sys.executable, "-c", code, one_core=one_core)


def run(*command: str, one_core: bool = False) -> Cost:
    """The medians of five runs below 5 s, and of three below 30 s. A longer command runs once."""
    costs = []
    for enough_from in (30, 5, 0):
        costs += [once(*command, one_core=one_core) for _ in range(2 if costs else 1)]
        if (seconds := median(cost.seconds for cost in costs)) >= enough_from:
            break
    return Cost(seconds, median(cost.megabytes for cost in costs), costs[0].output)


def once(*command: str, one_core: bool = False) -> Cost:
    """The word OUT in the command stands for a new folder."""
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = psutil.Popen(
            [f"{scratch}/out" if word == "OUT" else word for word in command],
            stdout=output,
            cwd=os.path.dirname(__file__),
            env=os.environ | {"PRIMERACE_CACHE": f"{scratch}/cache", "PRIMERACE_PROGRESS": "0"},
            preexec_fn=_keep_to_one_core if one_core and hasattr(os, "sched_setaffinity") else None,
        )
        peak, sampled = 0, 0.0
        while process.poll() is None:
            if time.perf_counter() - sampled > 0.2:
                peak, sampled = max(peak, _memory(process)), time.perf_counter()
            time.sleep(0.01)
        seconds = time.perf_counter() - start
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        output.seek(0)
        return Cost(seconds, peak / 1e6, output.read(10_000))


def machine() -> str:
    """The processor, and its number of cores."""
    name = platform.processor() or platform.machine()  # on Linux this says little
    with contextlib.suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text("utf-8")):
            name = found[1]
    return f"{' '.join(name.split())}, {loky.cpu_count()} cores"


def _keep_to_one_core() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def _memory(process: psutil.Process) -> int:
    with contextlib.suppress(psutil.Error):
        return sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
    return 0
