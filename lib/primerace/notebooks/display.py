"""Sentences, tables and figures in a notebook.

Files are written only under `primerace reproduce`, which names a folder in PRIMERACE_OUT. A reader
who changes a parameter in JupyterLab therefore leaves the committed figures and tables alone.
The tests name the folder of the committed tables in PRIMERACE_COMPARE.
"""

import io
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import PIL.Image
from IPython.display import Image, display
from matplotlib.figure import Figure

from ..characters import Character
from ..ledger import ledger
from ..lzeros.store import write_zeros
from ..lzeros.table import Zeros
from ..paper.theorem import CUTOFF, EPSILON, HEIGHT, MODULUS
from ..plots.user_style import prepare_labels
from ..runtime.errors import CheckFailed
from ..storage import write_atomically, write_table
from .comparing import compare_table
from .parameters import STYLE_VARIABLE, for_tables
from .results import has_pdf_of

OUT_VARIABLE, ORIGIN_VARIABLE = "PRIMERACE_OUT", "PRIMERACE_ORIGIN"
COMPARE_VARIABLE = "PRIMERACE_COMPARE"
CHECKOUT_VARIABLE = "PRIMERACE_CHECKOUT"  # set if the results go there, among the committed ones
_FIRST_FRAME_MS, _FRAME_MS = 2000, 180
_CLEAR = 255  # the entry of a palette that lets the frame before show through
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_VERDICTS = {
    "agrees": "correctly rounded (*agrees*)",
    "holds": "true as a bound (*holds*)",
    "last digit": "off by less than a unit in the last place (*last digit*)",
    "differs": "off by more than a unit in the last place (*differs*)",
    "exceeded": "smaller than our value for the bound (*exceeded*)",
}


def name(chi: Character) -> str:
    """The paper's name for χ if it has one, and the Conrey label in brackets: χ₇[11.7]."""
    index = "" if chi.paper_index is None else str(chi.paper_index)
    return f"χ{index.translate(_SUBSCRIPTS)}[{chi.label}]"


def pair_name(chi: Character) -> str:
    """The `name` of χ and then that of χ̄, or only the first if χ is real."""
    return name(chi) if chi.is_real else f"{name(chi)}, {name(chi.conjugate)}"


def say(markdown: str) -> None:
    """Show a sentence whose numbers were computed. nbval compares it, digit by digit."""
    display({"text/markdown": markdown, "text/plain": markdown}, raw=True)


def check(holds: object, claim: str) -> None:
    """Show a claim, in Markdown, as checked; or raise `CheckFailed` if it does not hold."""
    if not holds:
        raise CheckFailed(f"this check failed: {claim}")
    say(f"✓ **Checked:** {claim}")


def solution(markdown: str, holds: object) -> None:
    """Show the answer to an exercise, folded; or raise `CheckFailed` if it does not hold."""
    if not holds:
        raise CheckFailed(f"this answer to an exercise is false: {markdown}")
    say(f"<details>\n<summary>Answer</summary>\n\n{markdown}\n\n</details>")


def table(rows: Iterable[Mapping[str, object]], save: str | None = None) -> None:
    """Show rows that have the same keys in the same order. Round the values first.

    `save` is a stem under which to pass them to `save_table` too.
    """
    rows = list(rows)
    lines = [
        [*map(str, rows[0])],
        ["--:"] * len(rows[0]),
        *([*map(str, row.values())] for row in rows),
    ]
    say("\n".join("| " + " | ".join(map(_escaped, line)) + " |" for line in lines))
    if save:
        save_table(rows, save)


def save_table(rows: Iterable[Mapping[str, object]], stem: str) -> None:
    """Under `primerace reproduce`, write data/tables/STEM.csv, and its record STEM.json.

    Under the tests, compare the rows with the committed table. Otherwise do nothing.
    """
    _save_table(rows, stem, for_tables)


def keep_zeros(zeros: Zeros) -> None:
    """Under `primerace reproduce`, write a list of zeros to data/zeros. Otherwise do nothing."""
    if out := os.environ.get(OUT_VARIABLE):
        write_zeros(Path(out, "data", "zeros"), zeros)


def show(figure: Figure, stem: str | None = None, alt: str = "", caption: str = "") -> None:
    """Show a figure, and close it. `alt` describes it for a reader who cannot see it.

    Given a stem, `primerace reproduce` also writes figures/STEM.png and figures/STEM.pdf.
    """
    if os.environ.get(STYLE_VARIABLE):  # otherwise a reader's own labels may be LaTeX already
        prepare_labels(figure)
    display(Image(_render(figure, "png", 110), alt=alt or None))
    figure.set_layout_engine("none")  # it is laid out now, and that is half the work of drawing
    if caption:
        say(f"> **Figure.** {caption}")
    if stem and (out := os.environ.get(OUT_VARIABLE)):
        png, checkout = _render(figure, "png"), os.environ.get(CHECKOUT_VARIABLE)
        write_atomically(Path(out, "figures", f"{stem}.png"), png)
        if not (checkout and has_pdf_of(png, stem, Path(checkout))):
            write_atomically(Path(out, "figures", f"{stem}.pdf"), _render(figure, "pdf"))
    plt.close(figure)


def animate(frames: Sequence[PIL.Image.Image], stem: str | None = None, alt: str = "") -> None:
    """Show some pictures as an animation, which rests on the first each time that it comes round.

    Parameters
    ----------
    frames : sequence of PIL.Image.Image
        At least one, all of one size, in mode "P" with one palette of at most 255 colours.
    stem : str, optional
        Under `primerace reproduce`, also write figures/STEM.gif.
    alt : str, optional
        A description for a reader who cannot see the picture.
    """
    # An animated PNG, since some viewers drop an output of type GIF, and nbval compares its bytes.
    display(Image(_render_frames(frames, "png"), alt=alt or None))
    if stem and (out := os.environ.get(OUT_VARIABLE)):
        write_atomically(Path(out, "figures", f"{stem}.gif"), _render_frames(frames, "gif"))


def compare_with_paper(modulus: int, topic: str | None = None, brief: bool = False) -> None:
    """Show the paper's numbers mod 11 beside ours, recomputed at the paper's own parameters.

    With no `topic`, all are shown and saved. `brief` lists only those that differ or are exceeded.
    """
    if modulus != MODULUS:
        return say(f"The paper prints no numbers for the modulus {modulus}, so there is no ledger.")
    rows = ledger(topic)
    if topic is None:
        papers = {"modulus": MODULUS, "epsilon": EPSILON, "C": CUTOFF, "T": HEIGHT}
        _save_table(rows, "ledger", papers | {"zero_files": []})
    tally = Counter(row["verdict"] for row in rows)
    counts = "".join(f"- {tally[k]} {meaning}\n" for k, meaning in _VERDICTS.items() if tally[k])
    say(
        f"The [ledger](../data/tables/ledger.csv) recomputes {len(rows)} of the paper's numbers "
        f"{'on this subject' if topic else 'in all'}, at the paper's own parameters. It finds:\n\n"
        + counts
    )
    if listed := [row for row in rows if not brief or row["verdict"] in ("differs", "exceeded")]:
        table(listed)
    if set(tally) - {"agrees", "holds"}:
        say("[The paper, recomputed](../docs/paper.md) explains each difference.")


def _save_table(
    rows: Iterable[Mapping[str, object]], stem: str, parameters: Mapping[str, object]
) -> None:
    if out := os.environ.get(OUT_VARIABLE):
        origin = os.environ.get(ORIGIN_VARIABLE, "a primerace notebook")
        write_table(Path(out, "data", "tables", f"{stem}.csv"), rows, origin, parameters=parameters)
    elif committed := os.environ.get(COMPARE_VARIABLE):
        compare_table(rows, Path(committed, f"{stem}.csv"))


def _escaped(cell: str) -> str:
    return re.sub(r"([|*])", r"\\\1", cell)


def _render(figure: Figure, kind: str, dpi: int | None = None) -> bytes:
    # With no date and no version in it, the same figure gives the same bytes.
    stamps = ("Software",) if kind == "png" else ("CreationDate", "Creator", "Producer")
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=dpi, metadata=dict.fromkeys(stamps))
    return buffer.getvalue()


def _render_frames(frames: Sequence[PIL.Image.Image], kind: str) -> bytes:
    first, *rest = frames
    options: dict = {"duration": [_FIRST_FRAME_MS] + [_FRAME_MS] * len(rest), "loop": 0}
    if kind == "png":  # store only the pixels that change, as Pillow does by itself for a GIF
        pixels = map(np.asarray, frames)
        changes = (np.where(new == old, _CLEAR, new) for old, new in pairwise(pixels))
        first, *rest = (first.copy(), *map(PIL.Image.fromarray, changes))
        for frame in (first, *rest):
            frame.putpalette(bytes(frames[0].getpalette() or ()).ljust(3 * 256, b"\0"))
        options |= {"transparency": _CLEAR, "blend": 1}  # each frame is laid over the one before
    buffer = io.BytesIO()
    first.save(buffer, kind, save_all=True, append_images=rest, **options)
    return buffer.getvalue()
