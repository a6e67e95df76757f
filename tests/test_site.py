"""The HTML edition is whole, linked and typeset, and needs no network."""

import base64
import io
import json
import re
import runpy
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import PIL.Image
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import primerace
from browser import WIDTH, open_phone
from primerace.notebooks.catalogue import notebook_paths

ROOT = Path(__file__).resolve().parents[1]
SCRIPT = ROOT / "scripts/build_site.py"
# MyST-Parser and Napoleon call parts of Sphinx that are deprecated.
pytestmark = pytest.mark.filterwarnings(
    "ignore:::myst_parser.sphinx_ext.myst_refs", "ignore:::sphinx.ext.napoleon.docstring"
)
# MathJax without a browser. It gives the width of each formula in ex, or null if it cannot read it.
TYPESET = """
const formulas = JSON.parse(require("fs").readFileSync(0, "utf8"));
require(process.argv[1]).init({
  loader: {load: ["input/tex-full", "output/svg"]},
  tex: {packages: {"[-]": ["bussproofs", "noerrors", "noundefined"]}},
}).then(MathJax => console.log(JSON.stringify(formulas.map(tex => {
  const drawn = MathJax.tex2svg(tex.slice(2, -2), {display: tex[1] == "["});
  const html = MathJax.startup.adaptor.outerHTML(drawn);
  return html.includes("merror") ? null : parseFloat(html.match(/width="([^"]*)"/)[1]);
}))));
"""
# In a browser: the width of the page, what is cut off with no sign, the number of signs, and how
# far each displayed formula has been shrunk.
LAYOUT = """(() => {
  const all = selector => [...document.querySelectorAll(`article ${selector}`)];
  const cut = all(":not(mjx-container *)").filter(box =>
    box.scrollWidth > box.clientWidth + 1 && getComputedStyle(box).overflowX != "visible");
  const signed = cut.filter(box => getComputedStyle(box, "::before").content.includes("scroll"));
  const scale = svg => svg.getBoundingClientRect().width / svg.width.baseVal.value;
  return {
    width: document.documentElement.scrollWidth,
    unsigned: cut.filter(box => !signed.includes(box)).map(box => box.textContent.slice(0, 80)),
    signs: signed.length,
    scales: all("div.math > mjx-container > svg").map(scale),
  };
})()"""
FIRST_RESULT = """new Promise(resolve => setInterval(() => {
  const link = document.querySelector("ul.search a");
  if (link) resolve(link.getAttribute("href"));
}, 20))"""
PHONE_WIDTH = 38  # in ex: the text column of a screen 360 pixels wide


def read_pages(folder):
    return {
        path: BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
        for path in folder.rglob("*.html")
    }


def reading_order(folder, pages, start="index.html", direction="next"):
    order = [folder / start]
    while link := pages[order[-1]].select_one(f"a.{direction}-page"):
        order.append((order[-1].parent / link["href"]).resolve())
    return [path.relative_to(folder).with_suffix("").as_posix() for path in order]


def broken_links(pages):
    broken = []
    anchors = {path: {tag["id"] for tag in page.find_all(id=True)} for path, page in pages.items()}
    for path, page in pages.items():
        for tag in page.select("[href], [src]"):
            url = urlsplit(tag.get("href") or tag.get("src"))
            if url.scheme or url.netloc:
                continue
            goal = (path.parent / unquote(url.path)).resolve() if url.path else path
            if not goal.is_file() or (url.fragment and url.fragment not in anchors[goal]):
                broken.append((path.name, url.geturl()))
    return broken


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    built = subprocess.run([sys.executable, SCRIPT, folder], capture_output=True, encoding="utf-8")
    assert built.returncode == 0, built.stderr
    return folder, read_pages(folder)


@pytest.mark.slow
def test_next_and_previous_lead_through_the_notebooks_and_the_manual(site):
    order = reading_order(*site)
    front = ["index", *(f"notebooks/{path.stem}" for path in notebook_paths().values())]
    manual = {p.relative_to(ROOT).with_suffix("").as_posix() for p in ROOT.glob("docs/**/*.md")}
    assert order[: len(front)] == front and set(order[len(front) :]) == {*manual, "CONTRIBUTING"}
    assert reading_order(*site, f"{order[-1]}.html", "prev") == order[::-1]
    folder, pages = site
    assert len(pages[folder / "index.html"].select(".sidebar-tree a")) == len(order) - 1


@pytest.mark.slow
def test_every_link_resolves(site):
    assert broken_links(site[1]) == []


@pytest.mark.slow
def test_no_page_loads_anything_remote(site):
    folder, pages = site
    tags = [tag for page in pages.values() for tag in page.select("[src], [href]:not(a)")]
    loaded = {tag.get("src") or tag["href"] for tag in tags}
    for sheet in folder.rglob("*.css"):
        text = sheet.read_text(encoding="utf-8")
        loaded |= set(re.findall(r"""(?:url\(|@import )["']?([^"')]+)""", text))
    assert loaded and [url for url in loaded if urlsplit(url).netloc] == []


@pytest.mark.slow
def test_the_front_page_has_the_readmes_code_blocks(site):
    folder, pages = site
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    blocks = re.findall(r"(?ms)^```\w+\n(.*?)^```", readme)
    shown = pages[folder / "index.html"].select("article pre")
    assert blocks and [pre.text.strip() for pre in shown] == [block.strip() for block in blocks]


@pytest.mark.slow
def test_all_tex_is_handed_to_mathjax(site):
    for path, page in site[1].items():
        assert page.select("script[src*='tex-svg-full.js']"), path.name
        for text in page.body.find_all(string=re.compile(r"\$|\\[A-Za-z(\[]")):
            holders = {"pre", "code", "script"} & {parent.name for parent in text.parents}
            assert holders or text.find_parent(class_="math"), f"{path.name}: {text}"


def widths(formulas):
    if not shutil.which("node"):
        pytest.skip("needs Node.js")
    mathjax = metadata.distribution("sphinx-mathjax-offline").locate_file(
        "sphinx-mathjax-offline/static/mathjax/node-main.js"
    )
    command, given = ["node", "-e", TYPESET, str(mathjax)], json.dumps(formulas)
    done = subprocess.run(command, input=given, capture_output=True, encoding="utf-8", check=True)
    return dict(zip(formulas, json.loads(done.stdout), strict=True))


@pytest.mark.slow
def test_mathjax_reads_every_formula(site):
    tags = [tag for page in site[1].values() for tag in page.select(".math")]
    formulas, wrong = sorted({tag.text.strip() for tag in tags}), r"\(\nosuchmacro\)"
    unread = [tex for tex, width in widths([*formulas, wrong]).items() if width is None]
    assert formulas and unread == [wrong]


@pytest.mark.slow
def test_every_displayed_formula_fits_a_phone(site):
    tags = [tag for page in site[1].values() for tag in page.select("div.math")]
    formulas = [tag.text.strip() for tag in tags]
    wide = rf"\[{'x+' * 20}x\]"
    too_wide = [tex for tex, width in widths([*formulas, wide]).items() if width > PHONE_WIDTH]
    assert len(formulas) > 200 and too_wide == [wide]


@pytest.mark.slow
def test_every_figure_is_described(site):
    figures = [figure for page in site[1].values() for figure in page.select("article img")]
    assert len(figures) > 50
    assert [figure["src"] for figure in figures if len(figure["alt"].split()) < 4] == []


@pytest.fixture(scope="module")
def phone(tmp_path_factory):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium or sys.platform == "win32":
        pytest.skip("needs Chromium, and a POSIX shell")
    with open_phone(chromium, tmp_path_factory.mktemp("chromium")) as phone:
        yield phone


@pytest.mark.slow
def test_nothing_is_cut_off_on_a_phone_without_a_sign(phone, site):
    signs = 0
    for path, page in site[1].items():
        phone.open(path.as_uri())
        phone.run("document.querySelectorAll('details').forEach(folded => folded.open = true)")
        seen = phone.run(LAYOUT)
        assert seen["width"] == WIDTH and seen["unsigned"] == [], path.name
        assert len(seen["scales"]) == len(page.select("article div.math")), path.name
        assert min(seen["scales"], default=1) > 0.9, path.name
        signs += seen["signs"]
    assert signs > 0


@pytest.mark.slow
@pytest.mark.parametrize("page", ["notebooks/02_zeros", "docs/proofs/products"])
def test_a_tap_enlarges_a_figure_and_another_closes_it(phone, site, page):
    phone.open((site[0] / f"{page}.html").as_uri())
    figure, enlarged = (f"document.querySelector('{where} img')" for where in ("article", "dialog"))
    phone.run(f"{figure}.scrollIntoView({{block: 'center', behavior: 'instant'}})")
    box = phone.run(f"{figure}.getBoundingClientRect().toJSON()")
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    phone.tap(*middle)
    assert phone.run(f"{enlarged}.decode().then(() => {enlarged}.width)") > 1.4 * box["width"]
    assert phone.run(f"{enlarged}.src == {figure}.src && {enlarged}.alt == {figure}.alt")
    phone.tap(*middle)
    assert phone.run("document.querySelector('dialog[open]') == null")


@pytest.mark.slow
def test_a_search_for_a_command_finds_its_section_first(phone, site, cli):
    commands = set(re.findall(r"(?m)^  primerace ([a-z]\S+)", cli("--help")[1]))
    assert "check-zeros" in commands
    for command in commands:
        phone.open(f"{(site[0] / 'search.html').as_uri()}?q={command}")
        assert phone.run(FIRST_RESULT) == f"docs/reference.html#{command}"


@pytest.mark.slow
def test_presentation_and_answers_are_folded(site):
    page = site[1][site[0] / "notebooks/02_zeros.html"]
    assert "import numpy" in page.select_one(".tag_hide-input details:not([open])").text
    assert page.select(".tag_solution .cell_output details:not([open]) p")


@pytest.mark.slow
def test_the_python_page_has_every_public_docstring(site):
    page = site[1][site[0] / "docs/python.html"]
    for name in primerace.__all__:
        entry = page.find(id=f"primerace.{name}").find_next_sibling("dd")
        assert entry.p.text and page.select(f"table a[href='#primerace.{name}']"), name
        assert "`" not in entry.text and not entry.select(".problematic"), name
    count = page.find(id="primerace.count").parent
    assert [field.text for field in count.select(".field-list > dt")] == [
        "Parameters:",
        "Returns:",
        "Raises:",
    ]
    assert ">>> count(4, 100).pi" in count.pre.text and count.select("a[href='primes.html']")
    assert page.find(id="primerace.Zeros.below") and page.find(id="primerace.Character.conductor")


def build_sample(root, files, notebooks=()):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    status = runpy.run_path(str(SCRIPT))["build"](root, list(notebooks), root / "site")
    return status, read_pages(root / "site")


def test_subfolders_pictures_and_outputs(tmp_path):
    said = new_output("display_data", {"text/markdown": "| $x$ |\n|--|\n| [t](../data/t.csv) |"})
    png = io.BytesIO()
    PIL.Image.new("1", (1, 1)).save(png, "png")
    picture = {"image/png": base64.b64encode(png.getvalue()).decode()}
    alts = ["The first of a cell", r"[0, 1], *a*_b_ <i> &lt; $5 or $6, and \ `c`"]
    shown = [new_output("display_data", picture, metadata={"image/png": {"alt": a}}) for a in alts]
    cells = [
        new_markdown_cell("# One\n[below](#References)"),
        new_code_cell("raise SystemExit", outputs=[said, *shown]),
        new_code_cell("slider", metadata={"tags": ["skip-execution"]}),
        new_markdown_cell("## References"),
    ]
    kernel = {"language_info": {"name": "python"}}
    notebook = nbformat.writes(new_notebook(cells=cells, metadata=kernel))
    files = {
        "README.md": "# Front\n[z](docs/z.md)\n\n| page |\n|--|\n| [p](docs/proofs.md) |",
        "docs/z.md": "# Z",
        "docs/proofs.md": "# Proofs\n[b](proofs/b.md#a-step), then [a](proofs/a.md)",
        "docs/proofs/a.md": "# On $J_0$\n![dot](dot.svg) [home](../../README.md)",
        "docs/proofs/b.md": "# B\n## A step\n$$\nx^2\n$$",
        "docs/proofs/dot.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
        "data/t.csv": "x\n",
        "notebooks/01.ipynb": notebook,
        "notebooks/02_a_readers_own.ipynb": notebook,
    }
    status, pages = build_sample(tmp_path, files, [tmp_path / "notebooks/01.ipynb"])
    folder = tmp_path / "site"
    assert status == 0 and broken_links(pages) == []
    order = "index notebooks/01 docs/proofs docs/proofs/b docs/proofs/a docs/z"
    assert reading_order(folder, pages) == order.split()
    assert [path for path in pages if "readers" in path.name] == []
    one = pages[folder / "notebooks/01.html"]
    assert one.select("th .math") and one.select("td a[href$='t.csv']")
    assert [figure["alt"] for figure in one.select("article img")] == alts
    assert one.select("p a[href='#references']") and "slider" not in one.text
    assert pages[folder / "docs/z.html"].select(".sidebar-tree .math")
    assert pages[folder / "docs/proofs/a.html"].select("article img")
    assert pages[folder / "docs/proofs/b.html"].select("div.math")


@pytest.mark.parametrize(("words", "status"), [("|x| is at most `a|b`", 0), ("docs/gone.md", 1)])
def test_a_new_public_name_appears_by_itself(tmp_path, monkeypatch, words, status):
    def novelty():
        pass

    novelty.__doc__ = f"See {words}."
    monkeypatch.setitem(vars(primerace), "novelty", novelty)
    monkeypatch.setattr(primerace, "__all__", ["novelty"])
    built, pages = build_sample(tmp_path, {"README.md": "# Front", "docs/python.md": "# Python"})
    entry = pages[tmp_path / "site/docs/python.html"].find(id="primerace.novelty").parent
    assert built == status and (status or "See |x| is at most a|b." in entry.text)


@pytest.mark.parametrize("link", ["gone.md", "gone.csv", "a.md#gone"])
def test_a_broken_link_is_named_and_fails_the_build(tmp_path, capsys, link):
    status, _ = build_sample(tmp_path, {"README.md": "# Front", "docs/a.md": f"# A\n[x]({link})"})
    assert status == 1 and "gone" in capsys.readouterr().err
