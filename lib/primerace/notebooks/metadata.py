"""One form for a notebook's metadata, whoever ran it last, so that git sees only real changes."""

from typing import Any


def use_plain_kernel(notebook: Any) -> None:
    """A kernel would write its own name, and the version of its Python."""
    notebook["metadata"].update(
        kernelspec={"display_name": "Python 3", "language": "python", "name": "python3"},
        language_info={"name": "python", "pygments_lexer": "ipython3"},
    )


def before_saving(model: dict[str, Any], **_: object) -> None:
    """The hook that `make lab` gives to Jupyter. Another kernel's notebook is left alone."""
    if model["type"] == "notebook":
        kernel = model["content"]["metadata"].get("kernelspec", {})
        if kernel.get("name") == "python3":
            use_plain_kernel(model["content"])
