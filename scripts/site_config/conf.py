"""Sphinx's settings for the pages that scripts/build_site.py lays out."""

import re
from importlib import metadata
from pathlib import Path

from sphinx.application import Sphinx

project = html_title = "primerace"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

# The committed outputs are shown as they are, and `say` and `table` write Markdown.
nb_execution_mode = "off"
nb_render_markdown_format = "myst"

# Read Markdown as GitHub and Jupyter do.
myst_enable_extensions = ["amsmath", "dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_dmath_allow_labels = False
myst_heading_anchors = 6
highlight_language = "none"
smartquotes = False  # it would turn --only into a dash

# The docstrings are in NumPy's style, and give their own types.
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_google_docstring = napoleon_use_rtype = napoleon_use_param = False
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_css_files = ["site.css"]
html_js_files = ["site.js"]
html_search_scorer = str(Path(__file__).with_name("scorer.js"))
html_copy_source = html_show_copyright = html_use_index = False
html_theme_options = {"top_of_page_buttons": []}

# This one file holds every TeX package and glyph, so MathJax has nothing more to load. Its menu
# is off because some of the entries fetch code.
mathjax_path = "tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}, "svg": {"fontCache": "global"}}
_mathjax = metadata.distribution("sphinx-mathjax-offline").locate_file(
    f"sphinx-mathjax-offline/static/mathjax/{mathjax_path}"
)
html_static_path = ["static", str(_mathjax)]


def mark_up(app: Sphinx, what: str, name: str, thing: object, options: object, lines: list) -> None:
    """Docstrings are plain text for help(): |x| is an absolute value, and docs/NAME.md a page."""

    def replace(found: re.Match[str]) -> str:
        if found["page"]:
            return f":doc:`/{found['page']}`"
        return r"\|" if found[0] == "|" else found[0]

    in_example = False
    for k, line in enumerate(lines):
        in_example = bool(line.strip()) and (in_example or line.lstrip().startswith(">>>"))
        if not in_example:
            lines[k] = re.sub(r"`+[^`]*`+|\||\b(?P<page>docs/[\w/-]+)\.md", replace, line)


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", mark_up)
    # A page without formulas may still list a title that has one.
    app.set_html_assets_policy("always")
