"""Turn the Unicode that we print into LaTeX.

`escaped` changes only what LaTeX would not print. `typeset` first finds the formulas among the
words, as in "d(χ1) for e = 5". In each, what stands between dollar signs is LaTeX already.
"""

import re
import unicodedata

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "varphi chi psi omega vartheta phi Gamma Delta Theta Lambda Pi Sigma Phi Psi Omega"
)
_SIGNS = "pm leq geq neq approx equiv cdot times int infty to leftarrow in ell surd ldots"
_NAMES = zip(
    "αβγδεζηθικλμνξπρστφχψωϑϕΓΔΘΛΠΣΦΨΩ±≤≥≠≈≡·×∫∞→←∈ℓ√…", f"{_GREEK} {_SIGNS}".split(), strict=True
)
_SYMBOLS = {symbol: rf"\{name} " for symbol, name in _NAMES} | {"−": "-", "°": r"^{\circ}"}
_SCRIPTS = {"_": "₀₁₂₃₄₅₆₇₈₉₊₋", "^": "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"}
_PLAIN = str.maketrans("".join(_SCRIPTS.values()), "0123456789+-" * 2)
_MATHEMATICAL = "".join([*_SYMBOLS, *_SCRIPTS.values(), "<>|"])

_ESCAPES = {character: "\\" + character for character in "#$%&_"}
_ESCAPES |= {"\\": r"$\backslash$", "{": r"$\{$", "}": r"$\}$", "^": r"\^{}", "~": r"\~{}"}
_ESCAPES |= {"[": "{[}", "*": "{*}"}  # at the start of a row, these would be options of \\
_ESCAPES |= {"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "\xa0": "~"}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030b\u030c\u0327", "`'^~\"Hvc", strict=True))

_DOLLARS = re.compile(r"(\$[^$]+\$)")
_WORD = r"[A-Za-zÀ-ÖØ-öø-ž]{2,}(?:'s)?|\b[Aa](?= [^\W\d])"  # the second is the article
_FORMULA = re.compile(
    rf"(?P<word>{_WORD})|(?:(?!{_WORD}|, (?![^(]*\)))[-+=/.,;()\[\] 0-9A-Za-z{_MATHEMATICAL}]"
    r"|\^(?=-?\d))+"
)


def escaped(text: str) -> str:
    """LaTeX that prints a line of text as it stands."""
    parts = _DOLLARS.split(text)
    parts[::2] = (re.sub(f"([{_MATHEMATICAL}]+)|.", _escape, part) for part in parts[::2])
    parts[1::2] = map(_with_named_symbols, parts[1::2])
    return "".join(parts)


def with_symbols_in_math_mode(text: str) -> str:
    """The part of `escaped` that matplotlib's own typesetting can use."""
    parts = _DOLLARS.split(text)
    parts[::2] = (re.sub(f"([{_MATHEMATICAL}]+)", _escape, part) for part in parts[::2])
    parts[::2] = (part.replace("$>$", r"$\greater$") for part in parts[::2])  # it would pad a ">"
    return "".join(parts)


def typeset(text: str) -> str:
    r"""As `escaped`, with each number and formula in math mode.

    >>> print(typeset("largest δ++ − b1, if ≤ 2.5e-08"))
    largest $\delta^{++} - b_{1}$, if $\leq 2.5\cdot10^{-8}$
    """
    parts = _DOLLARS.split(" ".join(text.split()).replace(" -l", " −l"))  # as in "lag -log2"
    parts[::2] = map(_with_formulas, parts[::2])
    parts[1::2] = map(escaped, parts[1::2])
    return "".join(parts)


def _with_formulas(text: str) -> str:
    pieces, end = [], 0
    for match in _FORMULA.finditer(text):
        formula = match[0].strip(" ,;")
        if not match["word"] and re.search(f"[0-9A-Za-z{_MATHEMATICAL}]", formula):
            start = text.index(formula, match.start())
            pieces += [escaped(text[end:start]), f"${_in_math_mode(formula)}$"]
            end = start + len(formula)
    return "".join([*pieces, escaped(text[end:])])


def _in_math_mode(formula: str) -> str:
    """Spell out the shorthands: 8^3, 2e-08, δ+-, χj and b1."""
    for pattern, replacement in (
        (r"\^(-?\d+(?:\.\d+)?)", r"^{\1}"),
        (r"(?<=\d)[eE]\+?(-?)0*(\d+)", r"\\cdot10^{\1\2}"),
        (r"(?<![\d.])1\\cdot", ""),
        (r"(?<=δ)[-+−]{2}", r"^{\g<0>}"),
        (r"(?<=χ)[a-z]|(?<=[A-Za-zα-ω])(?<!\\cdot)\d+", r"_{\g<0>}"),
    ):
        formula = re.sub(pattern, replacement, formula)
    return _with_named_symbols(formula)


def _with_named_symbols(formula: str) -> str:
    for mark, characters in _SCRIPTS.items():
        formula = re.sub(f"[{characters}]+", rf"{mark}{{\g<0>}}", formula)
    formula = re.sub(
        r"[^\x00-\x7f]",
        lambda match: _SYMBOLS.get(match[0]) or rf"\mbox{{{_letter(match[0])}}}",
        formula.translate(_PLAIN),
    )
    # LaTeX refuses two subscripts, or two superscripts, on one symbol.
    formula = re.sub(r"([_^])\{[^{}]*\}(?= *([_^]\{[^{}]*\} *)?\1)", r"\g<0>{}", formula)
    return re.sub(r"(?<=[a-z]) (?=[ _^(\[,;)$]|$)", "", formula)


def _escape(match: re.Match[str]) -> str:
    return f"${_with_named_symbols(match[1])}$" if match[1] else _letter(match[0])


def _letter(character: str) -> str:
    """One character in text mode. One that plain LaTeX lacks is named by its code."""
    if character in _ESCAPES or " " <= character <= "~":
        return _ESCAPES.get(character, character)
    base, *accents = list(unicodedata.normalize("NFD", character))
    if base.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    return f"(U+{ord(character):04X})"
