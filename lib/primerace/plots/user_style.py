"""The user's matplotlib style: check it before a run, and apply it to each figure."""

import io
import logging
import tempfile
import warnings
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager, ticker
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text

from ..latex.text import escaped, with_symbols_in_math_mode
from ..runtime.errors import InputError
from .style import LEGEND_SIZE, scaled, use_style

MOST_BYTES = 10**6
# These write LaTeX by themselves when they should.
_NUMBER_FORMATTERS = ticker.ScalarFormatter, ticker.LogFormatter, ticker.PercentFormatter


def checked_style(path: Path) -> bytes:
    """The content of a style file, once a small figure has been drawn with it."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as problem:
        raise InputError(f"the style {path} cannot be read: {problem.strerror}") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"the style {path} is too long to be one")
    with matplotlib.rc_context():
        use_style()
        try:
            if missing := " or ".join(apply_style(content)):
                message = f"the font {missing} of {path} is missing, so DejaVu Sans is used"
                warnings.warn(message, stacklevel=1)
            _draw_a_sample()
        except Exception as problem:  # a bad value can fail anywhere in matplotlib
            raise InputError(f"the style {path} cannot be used: {_cause(problem)}") from None
    return content


def apply_style(content: bytes) -> list[str]:
    """Put a style on top of the current one. Returns its fonts if all are missing."""
    settings = _settings(content)
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on the dates in cm fonts
    with warnings.catch_warnings(action="ignore"):  # about a setting that is no style, as `backend`
        matplotlib.style.use(settings)
    if "legend.fontsize" not in settings:
        matplotlib.rcParams["legend.fontsize"] = scaled(LEGEND_SIZE)
    if matplotlib.rcParams["text.usetex"]:  # its fonts are LaTeX's
        return []
    families = matplotlib.rcParams["font.family"]
    found = list(filter(_is_installed, families))
    matplotlib.rcParams["font.family"] = [*found, "DejaVu Sans"]  # cmr10, for one, has no minus
    wanted = [font for name in families for font in settings.get(f"font.{name}", [name])]
    return [] if found else wanted


def prepare_labels(figure: Figure) -> None:
    """Rewrite the Unicode labels of a finished figure, if LaTeX or another font is to set them."""
    if not matplotlib.rcParams["text.usetex"] and _has_our_fonts():
        return
    for text in set(figure.findobj(Text)):
        text.set_text(_rewritten(text.get_text()))
    for axis in figure.findobj(Axis):  # its labels are made anew for each drawing
        formatter = axis.get_major_formatter()
        if not isinstance(formatter, (_RewritingFormatter, *_NUMBER_FORMATTERS)):
            axis.set_major_formatter(_RewritingFormatter(formatter))


class _RewritingFormatter(ticker.FuncFormatter):
    def __init__(self, plain: ticker.Formatter) -> None:
        super().__init__(lambda x, position: _rewritten(str(plain(x, position))))


def _rewritten(label: str) -> str:
    rewrite = escaped if matplotlib.rcParams["text.usetex"] else with_symbols_in_math_mode
    return "\n".join(map(rewrite, label.split("\n")))


def _has_our_fonts() -> bool:
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties())).family_name
    return (font, matplotlib.rcParams["mathtext.fontset"]) == ("DejaVu Sans", "dejavusans")


def _settings(content: bytes) -> Any:
    """matplotlib would only log a bad line, and go on without it."""
    log, complaints = logging.getLogger("matplotlib"), BufferingHandler(MOST_BYTES)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "style")
        copy.write_bytes(content.decode("utf-8-sig").encode())
        log.addHandler(complaints)
        try:
            settings = matplotlib.rc_params_from_file(copy, use_default_template=False)
        finally:
            log.removeHandler(complaints)
    for record in complaints.buffer:
        message = record.getMessage().strip().partition("\n")[0]
        if record.levelno >= logging.WARNING and not message.startswith("Duplicate"):
            for name in (repr(copy), str(copy)):
                message = message.replace(f"file {name}, ", "")
            raise ValueError(message[0].lower() + message[1:200])
    return settings


def _is_installed(family: str) -> bool:
    try:
        font_manager.findfont(
            font_manager.FontProperties(family=[family]), fallback_to_default=False
        )
    except ValueError:
        return False
    return True


def _draw_a_sample() -> None:
    figure = Figure()
    axes = figure.subplots()
    axes.plot([0, 1], label=r"mod 4, $\delta^{++}$")
    axes.set(xticks=[], yticks=[])
    axes.legend()
    for kind in ("png", "pdf"):
        figure.savefig(io.BytesIO(), format=kind)


def _cause(problem: Exception) -> str:
    """One line; LaTeX marks its own with "!" in a long report."""
    if isinstance(problem, UnicodeDecodeError):
        return "it is not UTF-8 text"
    first, *rest = str(problem).strip().splitlines() or [type(problem).__name__]
    return next((f"latex says: {line[2:]}" for line in rest if line.startswith("! ")), first)
