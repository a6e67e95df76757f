"""The options of each command."""

import argparse
import re
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ..certified.densities import SIGNS
from ..characters import ZETA_NAMES
from ..inputs import limits
from ..inputs.numerals import parse_exactly, parse_number, parse_residue
from ..inputs.points import read_point
from ..runtime.errors import InputError
from ..runtime.version import __version__
from . import commands, integrated, real_primes

_DESCRIPTION = """\
Prime number races: zeros, proven densities, sampling and real primes.

"How often" is a logarithmic density. The error term of the class a mod Q is
(φ(Q)·ψ(x;Q,a) − ψ(x))/√x, the same for θ, and log x times that for π.
Proofs assume at most GRH and the linear independence of the zeros."""
_AS = "as .csv or .tex"
_ZEROS_KEPT = "sample the lowest K zeros, and take the rest as Gaussian (default: 128)"
_TAKE_DASHES = ("--signs", "--lag", "--margin", "--weights")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The options, with the command's function under `run`, and its race's `weighting`."""
    words = _with_dashes_protected(argv)
    parser, by_command = _parsers()
    if words and words[0] in by_command:  # only this lets an option stand between two classes
        args = by_command[words[0]].parse_intermixed_args(words[1:])
    else:
        args = parser.parse_args(words)
    args.weighting = limits.weighting(getattr(args, "integrated", False))
    return args


def _with_dashes_protected(argv: Sequence[str]) -> list[str]:
    """argparse would take -+, --, -log2 and -1+3 for options; a leading space makes them values."""
    words: list[str] = []
    for word in argv:
        if word.startswith("--signs="):
            words.append("--signs")
            word = word.removeprefix("--signs=")
        word = re.sub(r"^−(?=\d)", "-", word)
        follows_its_option = bool(words) and words[-1] in _TAKE_DASHES
        words.append(f" {word}" if follows_its_option or re.match(r"-\d+[+,]", word) else word)
    return words


def _argument_type(read: Callable[[str], object]) -> Callable[[str], object]:
    def convert(text: str) -> object:
        try:
            return read(text)
        except InputError as problem:
            raise argparse.ArgumentTypeError(str(problem)) from None

    return convert


_number = _argument_type(partial(parse_number, "it"))
_exact_number = _argument_type(partial(parse_exactly, "it"))
_point = _argument_type(partial(read_point, "it"))
_end_point = _argument_type(lambda text: read_point("it", text).rounded_down())
_residue, _counting = _argument_type(parse_residue), _argument_type(limits.counting)


def _modulus_or_zeta(text: str) -> object:
    return 1 if text.lower() in ZETA_NAMES else _number(text)


def _modulus_or_label(text: str) -> object:
    return text if re.fullmatch(r"\d+\.0*[1-9]\d*", text) else _modulus_or_zeta(text)


def _counting_option(default: str) -> dict:
    choices = tuple(limits.COUNTINGS)
    return {
        "type": _counting,
        "choices": choices,
        "default": default,
        "help": f"the counting function (default: {default})",
    }


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    parser = argparse.ArgumentParser(
        prog="primerace",
        description=_DESCRIPTION,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    if sys.version_info >= (3, 14):  # its colours would be escaped like any control character
        parser.color = False
    parser.add_argument("--version", action="version", version=__version__)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    examples = []

    def command(run: Callable, summary: str, example: str, *shared: str) -> Callable:
        name = run.__name__.replace("_", "-")
        examples.append(f"  primerace {name} {example}")
        sub = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"example:\n{examples[-1]}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        sub.set_defaults(run=run)
        for option in shared:
            sub.add_argument(option, **_SHARED[option])
        return sub.add_argument

    add = command(commands.reproduce, "run the notebooks", "--modulus 13 --out mod13", "--workers")
    add("--modulus", type=_number, metavar="Q", help="run notebooks 01 to 09 for this modulus")
    add("--out", type=Path, metavar="DIR", help="where notebooks, figures and tables go")
    add("--only", metavar="LIST", help="run only these notebooks, such as 00-08 or 2b,7")
    add(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a notebook parameter, such as epsilon, C or T",
    )
    add("--zeros", nargs="+", metavar="FILE", help="use the zeros in these files")
    add(
        "--style", type=Path, metavar="FILE", help="a matplotlib style, on top of ours; needs --out"
    )

    add = command(
        commands.zeros,
        "list zeros of L-functions, and prove that none is missed",
        "11 --height 20",
        *("--workers", "--json"),
    )
    add("q", type=_modulus_or_label, metavar="Q", help="a modulus, a Conrey label Q.N, or zeta")
    add("--height", type=_exact_number, metavar="T", help="list the zeros 1/2 + iγ with 0 < γ < T")
    add("--first", type=_number, metavar="N", help="list the first N of each character instead")
    add("--from", dest="above", type=_exact_number, metavar="T0", help="start above this height")
    add("--nth", metavar="A[-B]", help="list the zeros numbered A to B instead; the lowest is 1")
    add("--digits", type=_number, metavar="D", help="prove each ordinate to D decimal places")

    add = command(
        commands.density,
        "prove how often two error terms of ψ have given signs",
        "11 10 --digits 20",
        *("q", "--integrated", "--json", "--table"),
    )
    add("--digits", type=_number, metavar="N", help="decimals (default: 12, or 6 with --lag)")
    add("a", type=_residue, nargs="?", metavar="A", help="a residue (default: every one)")
    add(
        "b", type=_residue, nargs="?", default=1, metavar="B", help="the other residue (default: 1)"
    )
    add("--lag", metavar="H", help="take A at x·e^H and B at x; such as 0.5, -1 or log2")
    add("--signs", type=str.strip, choices=SIGNS, default="++", help="of A and B (default: ++)")

    add = command(
        commands.race,
        "prove how often π(x;Q,A) > π(x;Q,B) > …, for up to five classes or teams",
        "4 3 1 --digits 15",
        *("q", "--integrated", "--json", "--table"),
    )
    add(
        "--digits",
        type=_number,
        metavar="N",
        help="decimals (default: 12, or 6 for five places with --integrated)",
    )
    add("places", nargs="*", metavar="PLACE", help="A, B, …: each a class, or a team such as 3+5")
    add(
        "--margin",
        default=0,
        metavar="M",
        help="ask that A's error term less B's, or A's alone, or the weighted sum, exceed M",
    )
    add(
        "--weights",
        metavar="A:W,…",
        help="ask instead about a weighted sum of error terms, such as 2:5,6:1,1:-6",
    )
    add("--counting", **_counting_option("pi"))
    add(
        "--nonresidues", action="store_true", help="race the nonsquares against the squares instead"
    )

    add = command(
        commands.skewes, "prove how often π(x) > li(x)", "--digits 30", "--integrated", "--json"
    )
    add("--digits", type=_number, default=12, metavar="N", help="significant digits (default: 12)")
    add("--margin", default=0, metavar="M", help="π(x) − li(x) must exceed M·√x/log x")

    add = command(
        commands.extremes,
        "prove how often one class leads all the others, perhaps while another trails them all",
        "11 1 10 --digits 6",
        *("q", "--integrated", "--json", "--table"),
    )
    add(
        "leader",
        type=_residue,
        nargs="?",
        metavar="LEADER",
        help="a class (default: every leader, with every trailer)",
    )
    add(
        "trailer",
        type=_residue,
        nargs="?",
        metavar="TRAILER",
        help="a class (default: any class may trail)",
    )
    add("--counting", **_counting_option("psi"))
    add(
        "--digits",
        type=_number,
        metavar="N",
        help="decimals (default: 4, or 2 in the costliest cases)",
    )
    add(
        "--mirror",
        action="store_true",
        help="do only the cases in which the trailer is minus the leader",
    )

    add = command(
        commands.clock,
        "prove how often the phase of the lowest zero predicts the leader",
        "7 --digits 2",
        *("q", "--integrated", "--workers", "--json", "--table"),
    )
    add("--counting", **_counting_option("pi"))
    add("--digits", type=_number, metavar="N", help="decimals (default: 4, or 2 with --integrated)")
    add("--at", type=_point, metavar="X", help="only say which class it names at X, such as 1e1000")
    add(
        "--samples", type=_number, metavar="N", help="estimate by Monte Carlo instead; Q up to 1000"
    )
    add("--seed", type=_number, metavar="S", help="the seed for --samples (default: 0)")
    add("--zeros-kept", type=_number, metavar="K", help=f"with --samples, {_ZEROS_KEPT}")

    add = command(
        real_primes.count,
        "count real primes in each class",
        "11 10^8",
        *("q", "--integrated", "--workers", "--json"),
    )
    add("x", type=_end_point, metavar="X", help="such as 1e10, 10^10, 10_000_000_000 or e^23")
    add(
        "--table",
        type=Path,
        metavar="FILE",
        help=f"instead write the counts at 200 points in each decade up to X, {_AS}",
    )
    add("--save", type=Path, metavar="FILE", help=f"also write the counts at X, {_AS}")

    add = command(
        real_primes.crossings,
        "find the x at which π(x;Q,A) > π(x;Q,B), or a class leads all the others",
        "4 1 3 --to 10^6",
        *("q", "--integrated", "--workers", "--json"),
    )
    add("a", nargs="?", metavar="A", help="a class, or a team such as 3+5 (default: every class)")
    add("b", nargs="?", metavar="B", help="the class or team that A races")
    add("--nonresidues", action="store_true", help="A is the squares, and B the nonsquares")
    add("--from", dest="start", type=str.strip, metavar="X0", help="the first x (default: 1)")
    add(
        "--to",
        type=str.strip,
        required=True,
        metavar="X",
        help="the last x; with --integrated and two sides, it may be inf",
    )
    add(
        "--height",
        type=_number,
        metavar="T",
        help="with --integrated, use the zeros up to this height",
    )
    add(
        "--table", type=Path, metavar="FILE", help=f"also write every range of x with a lead, {_AS}"
    )
    add("--ties", type=Path, metavar="FILE", help=f"also write every range of x with a tie, {_AS}")
    add(
        "--changes",
        type=Path,
        metavar="FILE",
        help=f"without A and B, also write every change of leader, {_AS}",
    )
    add(
        "--save",
        type=Path,
        metavar="FILE",
        help=f"without A and B, or with --integrated, also write the summary, {_AS}",
    )

    add = command(
        integrated.standings,
        "prove who leads the integrated race at one x, and bound each error term",
        "11 1e30",
        *("q", "--workers", "--json", "--table"),
    )
    add("x", type=str.strip, metavar="X", help="from 2 to 1e9999; also such as e^100")
    add("--counting", **_counting_option("pi"))
    add(
        "--height",
        type=_number,
        metavar="T",
        help="use the zeros up to this height (default: 3000, or less for a large Q)",
    )

    add = command(
        commands.leaders,
        "sample who leads and who trails among all classes",
        "11 --samples 1e6 --seed 1",
        *("q", "--integrated", "--workers", "--json", "--table"),
    )
    add("--counting", **_counting_option("psi"))
    add("--samples", type=_number, default=20_000_000, metavar="N", help="how many (default: 2e7)")
    add("--seed", type=_number, default=0, metavar="S", help="default: 0")
    add(
        "--zeros-kept",
        type=_number,
        default=128,
        metavar="K",
        help=_ZEROS_KEPT,
    )

    add = command(
        commands.survey,
        "tabulate proven densities for a range of moduli",
        "20 24 --out survey",
        *("--workers", "--json"),
    )
    add("first", type=_number, metavar="FIRST", help="the first modulus")
    add("last", type=_number, metavar="LAST", help="the last modulus")
    add(
        "--out",
        type=Path,
        required=True,
        metavar="DIR",
        help="where survey.csv goes; run again to resume",
    )
    add("--digits", type=_number, default=10, metavar="N", help="decimals (default: 10)")
    add(
        "--scheduler",
        metavar="ADDRESS",
        help="run on this Dask scheduler; only its workers need primerace, the same code as here",
    )

    add = command(commands.check_zeros, "check a file of zeros", "zeros.txt --modulus 11", "--json")
    add("file", metavar="FILE", help="text, CSV, JSON or .npy, as most programs write it")
    add(
        "--modulus",
        type=_modulus_or_zeta,
        metavar="Q",
        help="the list's modulus; 1 is ζ (default: the file's, or else search up to 100)",
    )
    add("--character", metavar="Q.N", help="the Conrey label that the list should have")
    add("--tolerance", type=_number, metavar="E", help="accept any error below E")
    add("--window", action="store_true", help="seek missing zeros only between the list's ends")
    add("--all-digits", action="store_true", help="examine every digit, however long it takes")

    parser.epilog = "examples:\n" + "\n".join(examples)
    return parser, subparsers.choices


_SHARED: dict[str, dict] = {
    "q": {"type": _number, "metavar": "Q", "help": "the modulus"},
    "--workers": {"type": _number, "metavar": "N", "help": "processes (default: one on each core)"},
    "--integrated": {"action": "store_true", "help": "use the integral of each count from 0 to x"},
    "--json": {"action": "store_true", "help": "print JSON"},
    "--table": {"type": Path, "metavar": "FILE", "help": f"also write the results, {_AS}"},
}
