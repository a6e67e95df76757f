"""Keep each finished pair in the cache, so that a stop loses only the one under way."""

import json
import warnings
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path

from ... import paths
from ...storage import DamagedFile, read_checked, write_checked
from ..result import Enclosure
from .contest import Contest
from .plan import Plan

KIND = "leader and trailer"
VERSION = 1  # of the proof: a kept pair is not proven again, so a correction must raise this


def keep(contest: Contest, allowed: Fraction, enclosure: Enclosure) -> None:
    """Write the exact centre and errors. A cache that cannot be written costs only a warning."""
    body = {
        "centre": str(enclosure.centre),
        "errors": {name: str(error) for name, error in enclosure.errors.items()},
        "plan": asdict(enclosure.plan),
    }
    header = _header(contest, allowed)
    try:
        write_checked(_path(header), KIND, header, json.dumps(body, indent=1) + "\n")
    except OSError as problem:
        warnings.warn(f"the finished pairs are not kept: {problem.strerror}", stacklevel=1)


def kept(contest: Contest, allowed: Fraction) -> Enclosure | None:
    """What an earlier run found for this very question, if it is there and intact."""
    wanted = _header(contest, allowed)
    path = _path(wanted)
    try:
        header, lines = read_checked(path, KIND)
        if header != wanted:
            raise DamagedFile(f"{path.name} holds another question")
        body = json.loads("\n".join(lines))
        errors = {name: Fraction(error) for name, error in body["errors"].items()}
        return Enclosure(Fraction(body["centre"]), errors, Plan(**body["plan"]))
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (DamagedFile, OSError, KeyError, TypeError, ValueError) as problem:
        warnings.warn(f"{problem}; it is not used", stacklevel=1)
        return None


def _header(contest: Contest, allowed: Fraction) -> dict[str, str]:
    return {
        "modulus": str(contest.modulus),
        "counting": "pi" if contest.biased else "psi",
        "weighting": contest.weighting.value,
        "leader": str(contest.leader),
        "trailer": str(contest.trailer or "any"),
        "arc": f"{arc.chi.label} {arc.start} {arc.end}" if (arc := contest.arc) else "none",
        "error": str(allowed),
    }


def _path(header: dict[str, str]) -> Path:
    name = "-".join(header.values()).replace("/", "over").replace(" ", "-")
    return paths.cache_folder() / f"extremes-v{VERSION}" / f"mod{name}.txt"
