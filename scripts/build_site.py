"""Build a linked HTML edition of the committed notebooks and the manual: build_site.py FOLDER."""

import html
import re
import sys
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter

from primerace.storage import write_atomically

ROOT = Path(__file__).resolve().parents[1]
STYLE = """<style>
main, nav {max-width: 60rem; margin: auto}
nav {padding: 1rem; line-height: 1.8; font-family: sans-serif}
nav a {color: #0072B2; white-space: nowrap}
</style>"""


def page_name(source: Path) -> str:
    return "index.html" if source.name == "README.md" else f"{source.stem}.html"


def as_notebook(source: Path) -> nbformat.NotebookNode:
    if source.suffix == ".ipynb":
        notebook = nbformat.read(source, 4)
        notebook.cells = [
            c for c in notebook.cells if "skip-execution" not in c.metadata.get("tags", [])
        ]
        return notebook
    text = re.sub(r"(?s)```math\n(.*?)```", r"$$\1$$", source.read_text(encoding="utf-8"))
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])


def render(source: Path, sources: list[Path], folder: Path) -> str:
    exporter = HTMLExporter(
        embed_images=True, exclude_input_prompt=True, exclude_output_prompt=True
    )
    about = {"metadata": {"name": f"primerace · {source.stem}", "path": str(source.parent)}}
    page, _ = exporter.from_notebook_node(as_notebook(source), about)

    def relink(match: re.Match[str]) -> str:
        target = (source.parent / match[1]).resolve()
        if target in sources:
            return f'href="{page_name(target)}'
        write_atomically(folder / target.name, target.read_bytes())  # a table that a page links to
        return f'href="{target.name}'

    page = re.sub(r'href="([^"#:]+)(?=["#])', relink, page)
    links = (
        f'<a href="{page_name(s)}">{html.escape(s.stem.replace("_", " "))}</a>' for s in sources
    )
    return page.replace("<main>", f"{STYLE}<nav>{' · '.join(links)}</nav><main>", 1)


def build(folder: Path) -> None:
    sources = [
        ROOT / "README.md",
        *sorted(ROOT.glob("notebooks/*.ipynb")),
        *sorted(ROOT.glob("docs/*.md")),
    ]
    for source in sources:
        write_atomically(folder / page_name(source), render(source, sources, folder).encode())
    print(f"Open {folder / 'index.html'}")


if __name__ == "__main__":
    build(Path(sys.argv[1]))
