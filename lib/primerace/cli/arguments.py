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

_AS = "as .csv or .tex"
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
        "help": f"default: {default}",
    }


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    parser = argparse.ArgumentParser(
        prog="primerace",
        description="Prime number races: zeros, proven densities, sampling and real primes.",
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
    add("--only", metavar="LIST", help="notebook numbers, such as 00-08 or 2,7")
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
        "list zeros of L-functions, with their numbers proven",
        "11 --height 20",
        *("--workers", "--json"),
    )
    add("q", type=_modulus_or_label, metavar="Q", help="a modulus, a label Q.N, or zeta")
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
    add("--digits", type=_number, metavar="N", help="default: 12, or 6 with --lag")
    add("a", type=_residue, nargs="?", metavar="A", help="a residue (default: every one)")
    add(
        "b", type=_residue, nargs="?", default=1, metavar="B", help="the other residue (default: 1)"
    )
    add("--lag", metavar="H", help="take A at x·e^H and B at x; such as 0.5, -1 or log2")
    add("--signs", type=str.strip, choices=SIGNS, default="++", help="default: ++")

    add = command(
        commands.race,
        "prove how often π(x;Q,A) > π(x;Q,B) > …, for up to five classes or teams",
        "4 3 1 --digits 15",
        *("q", "--integrated", "--json", "--table"),
    )
    add("--digits", type=_number, metavar="N", help="default: 12, or 6 for five integrated places")
    add("places", nargs="*", metavar="A B …", help="from first to last; a team is written 3+5")
    add(
        "--margin",
        default=0,
        metavar="M",
        help="A's error term must exceed B's by more than M; with A alone, or --weights, exceed M",
    )
    add("--weights", metavar="A:W,…", help="a combination of error terms instead, as 2:5,6:1,1:-6")
    add("--counting", **_counting_option("pi"))
    add(
        "--nonresidues", action="store_true", help="race the nonsquares against the squares instead"
    )

    add = command(
        commands.skewes, "prove how often π(x) > li(x)", "--digits 30", "--integrated", "--json"
    )
    add("--digits", type=_number, default=12, metavar="N", help="significant ones (default: 12)")
    add("--margin", default=0, metavar="M", help="π(x) − li(x) must exceed M·√x/log x")

    add = command(
        commands.extremes,
        "prove how often one class leads all the others, perhaps while another trails them all",
        "11 1 10 --digits 6",
        *("q", "--integrated", "--json", "--table"),
    )
    add("leader", type=_residue, nargs="?", metavar="LEADER", help="default: every pair")
    add("trailer", type=_residue, nargs="?", metavar="TRAILER", help="default: any class")
    add("--counting", **_counting_option("psi"))
    add("--digits", type=_number, metavar="N", help="default: 4, or 2 where 4 are too many")
    add("--mirror", action="store_true", help="every pair whose trailer is minus its leader")

    add = command(
        commands.clock,
        "prove how often the lowest zero names the leader, or say which class it names",
        "11 --integrated",
        *("q", "--integrated", "--workers", "--json", "--table"),
    )
    add("--counting", **_counting_option("pi"))
    add("--digits", type=_number, metavar="N", help="default: 4, or 2 with --integrated")
    add("--at", type=_point, metavar="X", help="say which class is named at X, such as 1e1000")
    add("--samples", type=_number, metavar="N", help="estimate by Monte Carlo instead, for any Q")
    add("--seed", type=_number, metavar="S", help="with --samples (default: 0)")
    add("--zeros-kept", type=_number, metavar="K", help="with --samples (default: 128)")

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
        help=f"write the race at log-spaced points instead, {_AS}",
    )
    add("--save", type=Path, metavar="FILE", help=f"also write the counts at X, {_AS}")

    add = command(
        real_primes.crossings,
        "find the x at which π(x;Q,A) > π(x;Q,B), or a class leads all the others",
        "4 1 3 --to 10^6",
        *("q", "--integrated", "--workers", "--json"),
    )
    add("a", nargs="?", metavar="A", help="a class, or a team such as 3+5 (default: every class)")
    add("b", nargs="?", metavar="B", help="its rival")
    add("--nonresidues", action="store_true", help="A is the squares, and B the nonsquares")
    add("--from", dest="start", type=str.strip, metavar="X0", help="the first x (default: 1)")
    add(
        "--to",
        type=str.strip,
        required=True,
        metavar="X",
        help="the last, or inf; run again to resume",
    )
    add("--height", type=_number, metavar="T", help="with --integrated, use zeros up to this")
    add("--table", type=Path, metavar="FILE", help=f"also write every region with a lead, {_AS}")
    add("--ties", type=Path, metavar="FILE", help=f"also write every region with a tie, {_AS}")
    add("--changes", type=Path, metavar="FILE", help=f"also write every change of leader, {_AS}")
    add("--save", type=Path, metavar="FILE", help=f"also write the summary of every class, {_AS}")

    add = command(
        integrated.standings,
        "prove each class's integrated error term at one x, and who leads there",
        "11 1e30",
        *("q", "--workers", "--json", "--table"),
    )
    add("x", type=str.strip, metavar="X", help="from 2 to 1e9999; also such as e^100")
    add("--counting", **_counting_option("pi"))
    add("--height", type=_number, metavar="T", help="more zeros narrow it (default: 3000 mod 11)")

    add = command(
        commands.leaders,
        "sample who leads and who trails among all classes",
        "11 --samples 1e6 --seed 1",
        *("q", "--integrated", "--workers", "--json", "--table"),
    )
    add("--counting", **_counting_option("psi"))
    add("--samples", type=_number, default=20_000_000, metavar="N", help="default: 2e7")
    add("--seed", type=_number, default=0, metavar="S", help="default: 0")
    add(
        "--zeros-kept",
        type=_number,
        default=128,
        metavar="K",
        help="the rest are Gaussian (default: 128)",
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
        help="run again with this folder to resume",
    )
    add("--digits", type=_number, default=10, metavar="N", help="default: 10")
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
    "--workers": {"type": _number, "metavar": "N", "help": "default: every core"},
    "--integrated": {"action": "store_true", "help": "take the integral of each count from 0 to x"},
    "--json": {"action": "store_true", "help": "print JSON"},
    "--table": {"type": Path, "metavar": "FILE", "help": f"also write the results, {_AS}"},
}
