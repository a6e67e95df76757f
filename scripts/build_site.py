"""Build an HTML edition of the committed notebooks and the manual: build_site.py FOLDER.

The pages are copied to a scratch folder and given a table of contents, and docs/python.md gets the
docstrings of the public names. Sphinx does the rest, with the settings in site_config/. A broken
link or any other warning makes the exit status 1.
"""

import argparse
import base64
import inspect
import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from sphinx.cmd.build import build_main

import primerace
from primerace.notebooks.catalogue import notebook_paths

ROOT = Path(__file__).resolve().parents[1]
CONFIG = Path(__file__).resolve().with_name("site_config")
# The file and the heading of a Markdown link that has no scheme. Either may be empty.
LINK = re.compile(r"\]\(([^\s():#]*)(#[^\s()]*)?\)")


def target(page: Path, link: str) -> Path:
    return Path(os.path.normpath(page.parent / link))


def in_reading_order(pages: list[Path], parent: Path) -> list[Path]:
    """As a table in `parent` lists them, then as its text links to them, then by name."""
    lines = parent.read_text(encoding="utf-8").splitlines()
    lines.sort(key=lambda line: not line.startswith("|"))
    linked = [target(parent, link[1]) for link in LINK.finditer("\n".join(lines))]
    return sorted(pages, key=[*linked, *sorted(pages)].index)


def toctree(parent: Path, pages: list[Path], caption: str = "") -> str:
    names = [page.relative_to(parent.parent).with_suffix("").as_posix() for page in pages]
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["\n\n```{toctree}", *options, "", *names, "```\n"]) if pages else ""


def with_docstrings(text: str) -> str:
    """Append an entry for each public name, in the order of the page's table, and link to them."""
    names = re.compile(rf"`({'|'.join(primerace.__all__)})`")
    rows = re.compile(r"(?m)^\|.*")
    listed = names.findall("".join(rows.findall(text)))
    text = rows.sub(lambda row: names.sub(r"{py:obj}`~primerace.\1`", row[0]), text)
    functions, classes = [], []
    for name in dict.fromkeys([*listed, *primerace.__all__]):
        thing = getattr(primerace, name)
        if not inspect.isclass(thing):
            functions.append(f".. autofunction:: primerace.{name}")
        elif issubclass(thing, Exception):
            classes.append(f".. autoexception:: primerace.{name}")
        else:
            call = "\n   :special-members: __call__" if "__call__" in vars(thing) else ""
            classes.append(f".. autoclass:: primerace.{name}\n   :members:{call}")
    for heading, entries in (("Functions", functions), ("Classes", classes)):
        if entries:
            text += "\n\n".join([f"\n## {heading}", "```{eval-rst}", *entries, "```\n"])
    return text


def write_figures(notebook: nbformat.NotebookNode, page: Path) -> None:
    """Move each figure to a file beside `page`, and show it as Markdown with its alt text.

    MyST-NB ignores the alt text in an output's metadata.
    """
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    figures = [output for output in outputs if "image/png" in output.get("data", {})]
    for number, figure in enumerate(figures, 1):
        file = page.with_name(f"{page.stem}-{number}.png")
        file.write_bytes(base64.b64decode(figure.data["image/png"]))
        alt = figure.metadata.get("image/png", {}).get("alt", "")
        # As a directive: MyST-Parser 5.0 drops the escaped characters of a plain image's text.
        directive = f"~~~{{image}} {file.name}\n:alt: {json.dumps(alt, ensure_ascii=False)}\n~~~"
        figure.data = {"text/markdown": directive}


def lay_out(root: Path, notebooks: list[Path], source: Path) -> None:
    """Copy the pages, and the files that they link to, from `root` to `source`."""
    readme, manual = root / "README.md", [*root.glob("docs/**/*.md"), *root.glob("CONTRIBUTING.md")]
    manual = [page for page in manual if "/." not in page.relative_to(root).as_posix()]

    def place(path: Path) -> Path:
        copy = source / ("index.md" if path == readme else path.relative_to(root))
        copy.parent.mkdir(parents=True, exist_ok=True)
        return copy

    def relink(text: str, page: Path) -> str:
        def replace(link: re.Match[str]) -> str:
            path, name = target(page, link[1]), link[1]
            if path == readme:
                name = name.replace("README.md", "index.md")
            elif path.is_file() and path.is_relative_to(root) and path not in pages:
                shutil.copyfile(path, place(path))
            # Jupyter's anchors keep a heading's capitals, and Sphinx's do not.
            return f"]({name}{(link[2] or '').lower()})"

        return LINK.sub(replace, text)

    def parent_of(page: Path) -> Path:
        """docs/proofs/tails.md goes under docs/proofs.md, if there is one."""
        above = (folder.parent / f"{folder.name}.md" for folder in page.parents)
        return next((each for each in above if each in manual), readme)

    pages = {readme, *manual, *notebooks}
    # An <img> may name any picture here.
    shutil.copytree(root / "docs", source / "docs", ignore=shutil.ignore_patterns(".*", "*.ipynb"))
    for page in [readme, *manual]:
        text = relink(page.read_text(encoding="utf-8"), page)
        if page == root / "docs/python.md":
            text = with_docstrings(text)
        below = in_reading_order([each for each in manual if parent_of(each) == page], page)
        if page == readme:
            text += toctree(page, notebooks, "Notebooks") + toctree(page, below, "Manual")
        else:
            text += toctree(page, below)
        place(page).write_text(text, encoding="utf-8")
    for page in notebooks:
        notebook = nbformat.read(page, 4)
        # These cells hold widgets, which need a kernel.
        notebook.cells = [
            cell for cell in notebook.cells if "skip-execution" not in cell.metadata.get("tags", [])
        ]
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = relink(cell.source, page)
            for data in (output.get("data", {}) for output in cell.get("outputs", [])):
                if "text/markdown" in data:
                    data["text/markdown"] = relink(data["text/markdown"], page)
        write_figures(notebook, place(page))
        nbformat.write(notebook, place(page))


def build(root: Path, notebooks: list[Path], folder: Path) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        # MyST-NB writes beside the output, so that goes in the scratch folder too.
        source, html, cache = (Path(scratch, name) for name in ("source", "html", "cache"))
        lay_out(root, notebooks, source)
        options = ["--quiet", "--fail-on-warning", "--conf-dir", CONFIG, "--doctree-dir", cache]
        status = build_main([*map(str, options), str(source), str(html)])
        if (html / "index.html").exists():
            shutil.copytree(html, folder, dirs_exist_ok=True)
            print(f"Open {folder / 'index.html'}")
        return status


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    sys.exit(build(ROOT, list(notebook_paths().values()), parser.parse_args().folder))
