"""Where the notebooks, the shipped data and the cache are."""

import hashlib
import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# A wheel bundles the notebooks, the data and the manual; in a checkout they are two folders up.
CHECKOUT = None if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]
ROOT = CHECKOUT or _PACKAGE / "bundled"
NOTEBOOKS = ROOT / "notebooks"
DATA = ROOT / "data"


def source_digest() -> str:
    """A checksum of the package's code: the same in a checkout and a wheel, on any system."""
    digest = hashlib.sha256()
    for folder, subfolders, files in os.walk(_PACKAGE):
        subfolders[:] = sorted(name for name in subfolders if name.isidentifier())
        for name in sorted(files):
            if name.endswith(".py") and name[:-3].isidentifier():  # not an editor's .#rows.py
                with open(os.path.join(folder, name), "rb") as file:
                    digest.update(name.encode() + b"\0" + file.read().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def cache_folder() -> Path:
    if chosen := os.environ.get("PRIMERACE_CACHE"):
        return Path(chosen).expanduser()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "primerace"
