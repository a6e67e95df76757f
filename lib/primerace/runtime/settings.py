"""Keep the user's matplotlib settings out of a process that runs notebooks."""

import contextlib
import importlib
import os
import tempfile

_VARIABLES = ("MATPLOTLIBRC", "MPLCONFIGDIR", "MPLBACKEND")
_INLINE = "module://matplotlib_inline.backend_inline"  # a kernel's usual backend


def import_matplotlib_without_settings() -> None:
    """Call this before anything else imports matplotlib. It briefly changes the current folder.

    A plain import reads a matplotlibrc and the style library, and warns or fails if one is stale.
    """
    usual = {name: os.environ.pop(name, None) for name in _VARIABLES}
    try:
        with tempfile.TemporaryDirectory() as empty, contextlib.chdir(empty):
            os.environ.update(MPLCONFIGDIR=empty, MPLBACKEND=_INLINE)
            importlib.import_module("matplotlib.style")
    finally:
        for name in _VARIABLES:
            os.environ.pop(name, None)
        os.environ.update({name: value for name, value in usual.items() if value is not None})
