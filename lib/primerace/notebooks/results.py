"""A folder of results, in which we replace only what we wrote and nobody has changed since.

The file `.primerace-written` records the checksum of each file as it was written. If a file is not
in it, or the record is damaged, the file counts as somebody else's and a copy of it is kept.
"""

import hashlib
import warnings
from collections.abc import Mapping
from pathlib import Path

from ..runtime.locks import locked
from ..storage import (
    is_intact_table,
    keep_copy,
    origin_of,
    write_atomically,
    write_beside,
    write_together,
)

RECORD = ".primerace-written"
_TITLE = "# primerace written files, format 1"


def files_under(folder: Path) -> dict[str, bytes]:
    """The content of each file, by its relative path."""
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def install(files: Mapping[str, bytes], out: Path) -> None:
    """Write each content at its relative path under `out`, and record it."""
    with locked(out / f"{RECORD}.lock", out):
        written = read_record(out)
        # All are judged first, since a table's own checksum is in the file beside it.
        for name, content in files.items():
            if _would_be_lost(out / name, content, written.get(name)):
                keep_copy(out / name)
        written |= {name: checksum(content) for name, content in files.items()}
        lines = [_TITLE, *(f"{written[name]}  {name}" for name in sorted(written)), ""]
        files = {**files, RECORD: "\n".join(lines).encode()}
        write_together({out / name: content for name, content in files.items()})


def has_pdf_of(png: bytes, stem: str, out: Path) -> bool:
    """Whether the figure's PDF under `out` is intact, and was written beside this very PNG.

    It is then left alone: a PDF is slow to draw, and its last decimals depend on the processor.
    """
    written, pdf = read_record(out), f"figures/{stem}.pdf"
    is_intact = (out / pdf).is_file() and checksum((out / pdf).read_bytes()) == written.get(pdf)
    return is_intact and checksum(png) == written.get(f"figures/{stem}.png")


def update_source(path: Path, as_read: bytes, executed: bytes) -> None:
    """Replace a notebook by its executed self, unless it was saved again in the meantime."""
    if not path.exists() or path.read_bytes() == as_read:
        return write_atomically(path, executed)
    beside = write_beside(path, "executed", [executed])
    message = f"{path} was saved during the run and is left alone; the run is in {beside.name}"
    warnings.warn(message, stacklevel=2)


def read_record(out: Path) -> dict[str, str]:
    """The checksum of each file that was written under `out`, by its relative path."""
    try:
        title, *lines = (out / RECORD).read_text(encoding="utf-8").splitlines()
    except (OSError, ValueError):
        return {}
    entries = (line.partition("  ") for line in lines if title == _TITLE)
    return {name: digest for digest, _, name in entries if name}


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _would_be_lost(path: Path, new: bytes, recorded: str | None) -> bool:
    if not path.is_file() or (old := path.read_bytes()) == new:
        return False
    if recorded is None and path.suffix in (".csv", ".json"):
        return not (is_intact_table(path) and origin_of(path).startswith("primerace reproduce"))
    return checksum(old) != recorded
