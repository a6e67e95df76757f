"""Which tests run, and the environment of the tests and their kernels."""

import os
import tempfile

_cache, _ipython = tempfile.TemporaryDirectory(), tempfile.TemporaryDirectory()
os.environ.update(
    PRIMERACE_CACHE=_cache.name,
    PRIMERACE_PROGRESS="0",
    PRIMERACE_COMPARE=os.path.join(os.path.dirname(__file__), "data", "tables"),
    IPYTHONDIR=_ipython.name,  # so that no start-up file of the user's runs in a notebook
)
for _name in ("PRIMERACE_OUT", "PYTHONSTARTUP"):
    os.environ.pop(_name, None)
if "PYTEST_XDIST_WORKER" in os.environ:  # every core has tests of its own
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")


def pytest_ignore_collect(collection_path):
    """A reader's own notebooks are not ours to run."""
    from primerace.notebooks.catalogue import PUBLISHED

    return (collection_path.suffix == ".ipynb" and collection_path.stem not in PUBLISHED) or None


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests that are marked slow")


def pytest_collection_modifyitems(config, items):
    """Leave out the slow tests, unless they are asked for, or tests are picked by name or mark."""
    option = config.option
    if not (
        option.slow or option.keyword or option.markexpr or any("::" in a for a in config.args)
    ):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]
