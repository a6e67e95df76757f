"""Make the links of a notebook lead somewhere when it is written outside the checkout.

A link to something that the run itself writes stays as it is. Anything else is copied, with all
that it links to in turn, into the folder `manual/` beside the results.
"""

import posixpath
import re
from collections.abc import Collection

from .. import paths

MANUAL = "manual"
# The file of a Markdown link that has no scheme. JSON writes such a link just as Markdown does.
_LINK = re.compile(r"(?<=\]\()[\w./-]+(?=[#)])")


def relinked(
    notebook: str, written: Collection[str], copied: set[str]
) -> tuple[str, dict[str, bytes]]:
    """Point a notebook's links at the manual, unless they lead to one of the `written` files.

    Returns the new text, and the files that the manual needs besides those `copied`, to which they
    are added. Paths are relative to the folder of results.
    """
    files: dict[str, bytes] = {}

    def copy(name: str) -> None:
        if name in copied or not _is_shipped(name):
            return
        copied.add(name)
        files[f"{MANUAL}/{name}"] = content = (paths.ROOT / name).read_bytes()
        if name.endswith((".md", ".ipynb")):
            for link in _LINK.findall(content.decode(errors="replace")):
                copy(_target(posixpath.dirname(name), link))

    def replace(link: re.Match[str]) -> str:
        name = _target("notebooks", link[0])
        if name in written or not _is_shipped(name):
            return link[0]
        copy(name)
        return f"../{MANUAL}/{name}"

    return _LINK.sub(replace, notebook), files


def _target(folder: str, link: str) -> str:
    return posixpath.normpath(posixpath.join(folder, link))


def _is_shipped(name: str) -> bool:
    return not name.startswith(("..", "/")) and (paths.ROOT / name).is_file()
