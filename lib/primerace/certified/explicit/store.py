"""Keep each finished block of a search in the cache, so that a stop loses only one."""

import hashlib
import json
import warnings
from collections.abc import Callable
from typing import Any

from ... import paths
from ...storage import DamagedFile, read_checked, write_checked

KIND = "block of an integrated race"
VERSION = 1  # of the proof: a kept block is not proven again, so a correction must raise this


def kept_or_found(header: dict[str, str], find: Callable[[], Any]) -> Any:
    """What an earlier run found for this very header, or else what `find` gives, which is JSON."""
    name = hashlib.sha256(json.dumps(header).encode()).hexdigest()[:24]
    path = paths.cache_folder() / f"integrated-v{VERSION}" / f"{name}.txt"
    try:
        stored, lines = read_checked(path, KIND)
        if stored != header:
            raise DamagedFile(f"{path.name} holds another block")
        return json.loads("\n".join(lines))
    except (FileNotFoundError, NotADirectoryError):
        pass
    except (DamagedFile, OSError, ValueError) as problem:
        warnings.warn(f"{problem}; it is not used", stacklevel=1)
    found = find()
    try:
        write_checked(path, KIND, header, json.dumps(found) + "\n")
    except OSError as problem:
        warnings.warn(f"this search cannot be resumed: {problem.strerror}", stacklevel=1)
    return found
