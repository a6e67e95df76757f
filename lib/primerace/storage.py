"""The stored formats, all versioned and checksummed (docs/formats.md).

A *checked text* carries its own header. A *table* is plain CSV, with the header in a JSON file
beside it. A *LaTeX table* has it in comments. Every file is written whole or not at all, and a
table that somebody has changed is copied before it is replaced.
"""

import contextlib
import csv
import errno
import hashlib
import io
import itertools
import json
import os
import shutil
import uuid
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from .runtime.errors import CheckFailed, InputError
from .runtime.interrupts import interrupts_held
from .runtime.locks import locked
from .runtime.version import __version__

FORMAT = 1
_LATEX_TITLE = f"% primerace LaTeX table, format {FORMAT}\n"
_ADDED_KEYS = ("version", "parameters")  # a description from release 1.0.0 has neither


class DamagedFile(CheckFailed):
    """A stored file is not what was written, or is in a format that this release does not know."""


def check_path(path: Path) -> None:
    """Refuse a path that leads into a loop of links, which `exists` takes for a free name."""
    try:
        _behind_links(path).stat()
    except OSError as problem:
        if problem.errno == errno.ELOOP:
            raise InputError(f"{path} leads into a loop of symbolic links") from None


def writable_folder(path: Path) -> Path:
    """Make a folder for results, so that a bad one is refused before the work and not after."""
    check_path(path)
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as problem:
        raise InputError(f"cannot make the folder {path}: {problem.strerror}") from None
    if not os.access(path, os.W_OK):
        raise InputError(f"cannot write to the folder {path}")
    return path


def files_like(folder: Path, pattern: str) -> list[Path]:
    """The files of a cache that match a pattern, in order; none if the folder cannot be read."""
    try:
        return sorted(folder.glob(pattern))
    except OSError:
        return []


def write_atomically(path: Path, content: bytes) -> None:
    write_together({path: content})


def write_together(contents: Mapping[Path, bytes]) -> None:
    """Replace some files, but none until there has been room for all."""
    with contextlib.ExitStack() as stack:
        staged = {}
        for path, content in contents.items():
            target = _behind_links(path)
            staged[target] = stack.enter_context(_staged(target, [content]))
        _move_into_place(staged)


def write_beside(path: Path, word: str, pieces: Iterable[bytes]) -> Path:
    """Write a file under a `spare_name`, which it gets only once it is whole."""
    with _staged(path, pieces) as partial, interrupts_held():
        return partial.replace(spare_name(path, word))


def _behind_links(path: Path) -> Path:
    """We write through a link, not over it."""
    return Path(os.path.realpath(path))


@contextlib.contextmanager
def _staged(path: Path, pieces: Iterable[bytes]) -> Iterator[Path]:
    """A whole file, hidden beside `path` and with its mode. The block may rename it to keep it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.partial")
    try:
        try:
            with partial.open("wb") as file:
                file.writelines(pieces)
                file.flush()
                os.fsync(file.fileno())
        except OSError as problem:
            if problem.errno and problem.filename in (None, str(partial)):
                problem.filename = str(path)  # a full disk names no file
            raise
        with contextlib.suppress(FileNotFoundError):
            shutil.copymode(path, partial)
        yield partial
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def _move_into_place(staged: Mapping[Path, Path]) -> None:
    with interrupts_held():
        for path, partial in staged.items():
            partial.replace(path)


def spare_name(path: Path, word: str) -> Path:
    """Reserve the first free name of the form NAME.word-N.ext, by making an empty file there."""
    for n in itertools.count(1):
        spare = path.with_name(f"{path.stem}.{word}-{n}{path.suffix}")
        try:
            spare.touch(exist_ok=False)
        except FileExistsError:
            continue
        break
    return spare


def keep_copy(path: Path, reason: str = "is not as primerace wrote it") -> Path:
    """Copy a file that is about to be replaced, and say so."""
    try:
        with path.open("rb") as file:
            copy = write_beside(path, "kept", iter(lambda: file.read(2**20), b""))
    except OSError as problem:
        cause = f"{problem.strerror}, so it cannot be copied, and is not replaced"
        raise OSError(problem.errno, cause, str(path)) from None
    warnings.warn(f"{path} {reason}, so a copy is kept as {copy.name}", stacklevel=3)
    return copy


def write_checked(path: Path, kind: str, header: Mapping[str, object], body: str) -> None:
    rest = "".join(f"# {key}: {value}\n" for key, value in header.items()) + body
    first = f"# primerace {kind}, format {FORMAT}\n# sha256: {_digest(rest)}\n"
    write_atomically(path, (first + rest).encode())


def read_checked(path: Path, kind: str) -> tuple[dict[str, str], list[str]]:
    """The header and the lines of the body."""
    title, _, rest = _text(path).partition("\n")
    checksum, _, rest = rest.partition("\n")
    if title != f"# primerace {kind}, format {FORMAT}":
        raise DamagedFile(f"{path.name} is not a primerace {kind} file of format {FORMAT}")
    if checksum != f"# sha256: {_digest(rest)}":
        raise DamagedFile(f"{path.name} does not match its checksum")
    lines = rest.splitlines()
    comments = itertools.takewhile(lambda line: line.startswith("# "), lines)
    header = [line[2:].split(": ", 1) for line in comments]
    return dict(header), lines[len(header) :]


def csv_text(rows: Iterable[Mapping[str, object]]) -> str:
    return "".join(_csv_pieces(rows))


def _csv_pieces(rows: Iterable[Mapping[str, object]], columns: Sequence[str] = ()) -> Iterator[str]:
    """The text a thousand rows at a time. By default the columns are those of the first row."""
    rows = iter(rows)
    batch, text = list(itertools.islice(rows, 1)), io.StringIO()
    if batch or columns:
        writer = csv.DictWriter(text, columns or list(batch[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(batch)
    while piece := text.getvalue():
        yield piece
        text.seek(0)
        text.truncate()
        writer.writerows(itertools.islice(rows, 1000))


def check_table_path(path: Path) -> None:
    """Refuse, before the work, a table whose description would displace an unrelated file."""
    sidecar = path.with_suffix(".json")
    check_path(path)
    check_path(sidecar)
    if sidecar.exists() and _recorded_checksum(sidecar) is None:
        raise InputError(
            f"the description of {path.name} goes in {sidecar}, which is in use for something "
            "else or has been edited; move it, or choose another name"
        )


def write_table(
    path: Path,
    rows: Iterable[Mapping[str, object]],
    origin: str,
    *,
    parameters: Mapping[str, object] | None = None,
    columns: Sequence[str] = (),
    supersedes: str | None = None,
) -> None:
    """Write rows as CSV, and beside it `origin`, the command that made them, and its `parameters`.

    An older table is copied first, unless it is intact and has the same origin, or one that starts
    with `supersedes`. Give `columns` if there may be no rows.
    """
    table, sidecar = _behind_links(path), _behind_links(path.with_suffix(".json"))
    about = {"origin": origin, "version": __version__, "parameters": dict(parameters or {})}
    digest = hashlib.sha256()

    def pieces() -> Iterator[bytes]:
        for piece in map(str.encode, _csv_pieces(rows, columns)):
            digest.update(piece)
            yield piece

    with (
        _staged(table, pieces()) as new_table,
        _staged(sidecar, [_description(about, digest.hexdigest()).encode()]) as new_sidecar,
        locked(table.with_name(f".{table.name}.lock"), path),
    ):
        _keep_what_would_be_lost(path, digest.hexdigest(), origin, supersedes)
        _move_into_place({table: new_table, sidecar: new_sidecar})


def _keep_what_would_be_lost(
    path: Path, checksum: str, origin: str, supersedes: str | None
) -> None:
    """Copy what a table with this checksum and origin may not simply replace."""
    sidecar, nothing_to_lose = path.with_suffix(".json"), (_digest(""), checksum)
    at_risk = [
        file
        for file in (path, sidecar)
        if file.is_file() and _file_digest(file) not in nothing_to_lose
    ]
    if path in at_risk and is_intact_table(path):
        earlier = origin_of(path)
        if earlier != origin and not (supersedes and earlier.startswith(supersedes)):
            copy = keep_copy(path, f"was made by another command ({earlier})")
            if not copy.with_suffix(".json").exists():
                write_atomically(copy.with_suffix(".json"), sidecar.read_bytes())
    else:
        for file in at_risk:
            if not is_intact_table(file):
                keep_copy(file)


def origin_of(path: Path) -> str:
    """The command that made an intact table."""
    return str(json.loads(_text(path.with_suffix(".json")))["origin"])


def parameters_of(path: Path) -> dict[str, Any]:
    """Those that an intact table records."""
    return json.loads(_text(path.with_suffix(".json"))).get("parameters", {})


def is_intact_table(path: Path) -> bool:
    """Whether a file is a table, or the description of one, as `write_table` left it."""
    checksum = _recorded_checksum(path.with_suffix(".json"))
    return checksum is not None and (path.suffix == ".json" or checksum == _file_digest(path))


def read_table(path: Path, *, made_by: str = "") -> list[dict[str, str]]:
    """The rows of a CSV table as text, or `CheckFailed` if it does not match the JSON beside it.

    Given `made_by`, a command with `*` for any text, a table of another origin is refused too.
    """
    text, sidecar = _text(path), path.with_suffix(".json")
    try:
        about = json.loads(_text(sidecar))
        version, checksum = about["format"], about["sha256"]
    except (ValueError, KeyError, TypeError):
        raise DamagedFile(f"{sidecar.name} is damaged") from None
    if version != FORMAT:
        raise DamagedFile(f"{path.name} has format {version}; this release reads format {FORMAT}")
    if checksum != _digest(text):
        raise DamagedFile(f"{path.name} does not match its checksum")
    if made_by and not fnmatchcase(origin := str(about.get("origin")), made_by):
        raise DamagedFile(f"{path.name} was made by `{origin}`, and not by `{made_by}`")
    return list(csv.DictReader(io.StringIO(text)))


def write_latex(
    path: Path, body: Iterable[str], origin: str, parameters: Mapping[str, object]
) -> None:
    """As `write_table`, for pieces of LaTeX. It has no file beside it, which NAME.csv may need."""
    table, digest = _behind_links(path), hashlib.sha256()
    header = {"origin": _in_ascii(origin), "version": __version__}
    header["parameters"] = json.dumps(parameters)
    comments = (f"% {key}: {value}\n" for key, value in header.items())

    def pieces() -> Iterator[bytes]:
        for piece in map(str.encode, itertools.chain([_LATEX_TITLE], comments, body)):
            digest.update(piece)
            yield piece
        yield f"% sha256: {digest.hexdigest()}\n".encode()

    with _staged(table, pieces()) as new, locked(table.with_name(f".{table.name}.lock"), path):
        if path.is_file() and path.stat().st_size:
            if (earlier := _origin_of_latex(path)) is None:
                keep_copy(path)
            elif earlier != header["origin"]:
                keep_copy(path, f"was made by another command ({earlier})")
        _move_into_place({table: new})


def _origin_of_latex(path: Path) -> str | None:
    """None unless the file is as `write_latex` left it."""
    with path.open(encoding="utf-8", errors="replace") as file:
        if file.readline(len(_LATEX_TITLE)) != _LATEX_TITLE:
            return None
        digest = hashlib.sha256(_LATEX_TITLE.encode())
        origin = last = file.readline()
        for line in file:
            digest.update(last.encode())
            last = line
    is_intact = last == f"% sha256: {digest.hexdigest()}\n"
    return origin.removeprefix("% origin: ").removesuffix("\n") if is_intact else None


def _in_ascii(text: str) -> str:
    """On one line too, so that it cannot leave its comment."""
    return text.encode("unicode_escape").decode()


def _description(about: Mapping[str, object], checksum: str) -> str:
    added = {key: about[key] for key in _ADDED_KEYS if key in about}
    ours = {"format": FORMAT, "origin": str(about["origin"]), **added, "sha256": checksum}
    return json.dumps(ours, indent=1, ensure_ascii=False) + "\n"


def _recorded_checksum(sidecar: Path) -> str | None:
    """The checksum in a table's description; None unless the file is just what we would write."""
    try:
        about = json.loads(text := _text(sidecar))
        checksum = about["sha256"]
        return checksum if text == _description(about, checksum) else None
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return None


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _file_digest(path: Path) -> str:
    """That of `_text(path)`, read a piece at a time."""
    digest = hashlib.sha256()
    with path.open(encoding="utf-8", errors="replace") as file:
        while piece := file.read(2**20):
            digest.update(piece.encode())
    return digest.hexdigest()
