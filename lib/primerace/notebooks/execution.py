"""Run one notebook through papermill, and return it free of timings and paths."""

import logging
import os
import sys
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from ..runtime.errors import CheckFailed, InputError
from .metadata import use_plain_kernel

KERNEL_STARTS = 3  # another program can take a port between its choice and its use
# With these a kernel would show other warnings, or be started by another program.
_UNSET = ("PYTHONWARNINGS", "PYTHONDEVMODE", "JUPYTER_DEFAULT_PROVISIONER_NAME")


class OwnKernel(AsyncKernelManager):
    """Always this interpreter, whatever other kernels the user has installed."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        command = [sys.executable, "-m", "primerace.runtime.kernel", "-f", self.connection_file]
        return command + (extra_arguments or [])


class Job(NamedTuple):
    """A notebook, the parameters to inject, and the environment variables for its kernel."""

    path: Path
    parameters: dict[str, Any]
    environment: dict[str, str]


def execute(job: Job) -> str:
    """The executed notebook. Call this in a worker: it changes the environment and takes Ctrl-C."""
    path, parameters, environment = job
    # The kernel starts in the user's folder, where a random.py must not stand in for Python's own.
    os.environ.update(environment, PYTHONSAFEPATH="1")
    for name in _UNSET:
        os.environ.pop(name, None)
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    try:
        notebook = _run_in_a_new_kernel(path, parameters)
    except papermill.PapermillExecutionError as failure:
        if failure.ename == "InputError":
            raise InputError(f"{path.name}: {failure.evalue}") from None
        reason = f"{failure.ename} {failure.evalue}".strip()
        raise CheckFailed(f"{path.name}, cell {failure.exec_count}: {reason}") from None
    except DeadKernelError:
        raise CheckFailed(f"{path.name}: the kernel died") from None
    for cell in notebook.cells:  # papermill takes sys.exit() for success
        if any(output.output_type == "error" for output in cell.get("outputs", [])):
            raise CheckFailed(f"{path.name}, cell {cell.execution_count}: it ended the run early")
    return nbformat.writes(_tidied(notebook)) + "\n"


def _run_in_a_new_kernel(path: Path, parameters: dict[str, Any]) -> nbformat.NotebookNode:
    """A kernel that fails before the first cell is replaced by another."""
    started = []
    for _ in range(KERNEL_STARTS):
        try:
            return papermill.execute_notebook(
                nbformat.read(path, 4),  # in a path, papermill would take braces for a template
                None,
                parameters=parameters,
                kernel_name="python3",
                kernel_manager_class=OwnKernel,
                on_notebook_start=lambda notebook: started.append(notebook),
                progress_bar=False,
                request_save_on_cell_execute=False,
                record_timing=False,
            )
        except RuntimeError as problem:  # jupyter_client has no class of its own for this
            if started:
                raise
            reason = str(problem)
    raise CheckFailed(f"{path.name}: no kernel started in {KERNEL_STARTS} tries: {reason}")


def _tidied(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Remove what the run added, and keep any metadata of the author's."""
    for key in ("papermill", "widgets"):
        notebook.metadata.pop(key, None)
    use_plain_kernel(notebook)
    for cell in notebook.cells:
        for key in ("papermill", "execution", *([] if cell.metadata.get("tags") else ["tags"])):
            cell.metadata.pop(key, None)
        if "injected-parameters" in cell.metadata.get("tags", []):
            cell.id = "injected-parameters"
    return notebook
