"""Which tests run. They and their kernels get their own cache, no bars, and no output folder."""

import os
import tempfile

_cache = tempfile.TemporaryDirectory()
os.environ.update(PRIMERACE_CACHE=_cache.name, PRIMERACE_PROGRESS="0")
os.environ.pop("PRIMERACE_OUT", None)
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
