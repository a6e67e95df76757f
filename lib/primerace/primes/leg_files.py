"""What a race keeps in the cache: its finished legs, and the count that starts a window.

docs/formats.md describes the files.
"""

import hashlib
import os
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .. import paths
from ..runtime.errors import CheckFailed
from ..storage import FORMAT, DamagedFile, read_checked, write_checked
from .two_teams import TwoTeams
from .walk import Leg, Race, Score

Span = tuple[int, int]  # the first and the last integer of a leg


class _Kind(NamedTuple):
    folder: str
    title: str
    peaks: tuple[str, ...] = ()  # their keys in the header

    def path(self, name: str) -> Path:
        return paths.cache_folder() / f"{self.folder}-v{FORMAT}" / name


_PLAIN = _Kind("crossings", "leg of a race")
_WITH_PEAKS = _Kind("teams", "leg of a race of two teams", ("peak of a", "peak of b"))
_COUNT = _Kind("counts", "count of primes")


def _kinds(race: Race) -> list[_Kind]:
    """The kind of leg that we write, and then any that only a release wrote."""
    return [_WITH_PEAKS, _PLAIN] if isinstance(race, TwoTeams) else [_PLAIN]


def has_leg(race: Race, span: Span) -> bool:
    return any(os.path.exists(_path(kind, race, span)) for kind in _kinds(race))


def leg_without_peaks(race: TwoTeams, span: Span) -> Path | None:
    """The file of this leg, if all that we have is one that a release wrote."""
    old, new = (_path(kind, race, span) for kind in (_PLAIN, _WITH_PEAKS))
    return old if os.path.exists(old) and not os.path.exists(new) else None


def write_leg(race: Race, span: Span, before: Score, leg: Leg) -> None:
    kind = _kinds(race)[0]
    header = _header(race, span, before) | {"after": _text(leg.score)}
    header |= dict(zip(kind.peaks, map(_text, leg.peaks or ()), strict=True))
    body = ("{} {}\n" * len(leg.changes)).format(*leg.changes.ravel().tolist())
    _write(_path(kind, race, span), kind, header, body)


def read_leg(race: Race, span: Span, before: Score) -> Leg | None:
    for kind in _kinds(race):
        path, expected = _path(kind, race, span), _header(race, span, before)
        if found := _read(path, kind, expected, "the next leg of this race"):
            header, lines = found
            changes = np.array([line.split() for line in lines], np.int64).reshape(-1, 2)
            peaks = tuple((by, at) for by, at in (_numbers(header[key]) for key in kind.peaks))
            complete = kind is _kinds(race)[0]
            return Leg(changes, _numbers(header["after"]), peaks if complete else None)
    return None


def write_count(q: int, x: int, counts: np.ndarray) -> None:
    body = "".join(f"{n}\n" for n in counts.tolist())
    _write(_COUNT.path(f"mod{q}-{x}.txt"), _COUNT, {"modulus": str(q), "x": str(x)}, body)


def read_count(q: int, x: int) -> np.ndarray | None:
    expected = {"modulus": str(q), "x": str(x)}
    found = _read(_COUNT.path(f"mod{q}-{x}.txt"), _COUNT, expected, "the count that it names")
    return np.array(found[1], np.int64) if found else None


def _path(kind: _Kind, race: Race, span: Span) -> Path:
    teams = hashlib.sha256(race.name.encode()).hexdigest()[:16]  # they can be too long for a name
    return kind.path(f"mod{race.q}-{teams}") / "{}-{}.txt".format(*span)


def _header(race: Race, span: Span, before: Score) -> dict[str, str]:
    return {"race": race.name, "from": str(span[0]), "to": str(span[1]), "before": _text(before)}


def _text(numbers: tuple[int, ...]) -> str:
    return " ".join(map(str, numbers))


def _numbers(text: str) -> tuple[int, ...]:
    return tuple(map(int, text.split()))


def _write(path: Path, kind: _Kind, header: dict[str, str], body: str) -> None:
    try:
        write_checked(path, kind.title, header, body)
    except OSError as problem:
        warnings.warn(f"this race cannot be resumed: {problem.strerror}", stacklevel=1)


def _read(
    path: Path, kind: _Kind, expected: dict[str, str], wanted: str
) -> tuple[dict[str, str], list[str]] | None:
    """The header and the lines of a sound file whose header includes the expected one."""
    try:
        header, lines = read_checked(path, kind.title)
        if not expected.items() <= header.items():
            raise DamagedFile(f"{path.name} is not {wanted}")
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (CheckFailed, OSError) as problem:
        warnings.warn(f"{problem}; it is not used", stacklevel=1)
        return None
    return header, lines
