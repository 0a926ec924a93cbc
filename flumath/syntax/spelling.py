r"""One spelling for each name: `\beta_{1}`, `β₁` and `beta_1` are all `beta_1`."""

import re
import unicodedata
from functools import lru_cache

_ALPHABET = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu"),
    *(
        "nu",
        "xi",
        "omicron",
        "pi",
        "rho",
        "varsigma",
        "sigma",
        "tau",
        "upsilon",
        "phi",
        "chi",
        "psi",
        "omega",
    ),
)
GREEK_LETTERS = {chr(0x3B1 + n): name for n, name in enumerate(_ALPHABET)}
GREEK_LETTERS |= {chr(0x391 + n): name.title() for n, name in enumerate(_ALPHABET) if name != "varsigma"}
GREEK = frozenset(GREEK_LETTERS.values()) | {
    f"var{name}" for name in ("epsilon", "theta", "kappa", "pi", "rho", "phi", "Lambda", "Gamma", "Pi", "Phi")
}
ACCENTS = {
    "bar": "bar",
    "overline": "bar",
    "hat": "hat",
    "widehat": "hat",
    "tilde": "tilde",
    "widetilde": "tilde",
}
FONTS = r"math(?:cal|scr|frak|bb|bf|rm|it|sf)|boldsymbol|bm|text(?:rm|it|bf|normal)?|mbox|operatorname"

_COMBINING = {"\u0304": "bar", "\u0305": "bar", "\u0302": "hat", "\u0303": "tilde"}
_PLAIN = {"-": "−–—‐‑‒﹣", "*": "·⋅∙•∗⁎", "×": "✕⨯", "/": "÷∕⁄", "'": "’′ʹ´", "^": "ˆ", "≤": "⩽≦", "≥": "⩾≧"}
_PLAIN |= {"Δ": "∆"}
_SAME = {other: plain for plain, others in _PLAIN.items() for other in others}
_LOW = "₀-₉ₐ-ₜᵢ-ᵪⱼ"
_RAISED_OR_LOW = re.compile(f"[{_LOW}⁰¹²³⁴-ⁿ]")

_LATIN = "a-zA-ZÀ-ÖØ-öø-ɏЀ-ӿ"
_LETTER = rf"(?:\\(?:{'|'.join(sorted({*GREEK, 'ell'}, key=lambda name: (-len(name), name)))})|[α-ωΑ-Ω])"
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_BRACED_SUBSCRIPT = rf" ?_ ?(?:\\(?:{FONTS}))?{_BRACED}|_{_LETTER}[0-9]*|[{_LOW}]+"


@lru_cache(maxsize=2)
def _word(tex: bool) -> re.Pattern[str]:
    """In TeX a name is one letter, and an unbraced subscript one letter or a number."""
    run = f"[{_LATIN}]" if tex else f"_*[{_LATIN}][{_LATIN}0-9]*"
    subscript = f"_(?:[{_LATIN}]|[0-9]+)" if tex else f"_+[{_LATIN}0-9]*"
    return re.compile(
        rf"(?:\\(?P<style>{FONTS}|{'|'.join(ACCENTS)})(?![a-zA-Z]) *(?P<inner>{_BRACED}|{_LETTER}|[{_LATIN}])"
        rf"|(?P<group>{_BRACED})(?=_)|(?P<head>(?:{_LETTER}|{run})[0-9]*))"
        rf"(?P<accent>[\u0302-\u0305])?(?P<subscripts>(?:{_BRACED_SUBSCRIPT}|{subscript})*+)"
    )


_ASCII_NAME = re.compile(r"[a-zA-Z][a-zA-Z0-9]*+(?:_[a-zA-Z0-9]++)*+(?![^ -~]|_| _)")
_SUBSCRIPTS = re.compile(rf"(?:_(?:{_BRACED}|\w))+")
_NOT_PART = re.compile(rf"\\(?:{FONTS}|rm|it|cal)(?![a-z])|\\[,;!]|[\\{{}}\s]")
STAR = re.compile(r"\^\s*(?:\{(?:\s*(?:\*|\\ast|\\star))+\s*\}|\(\*+\)|\*+|\\ast|\\star)")
PRIME = re.compile(r"'+|\^\{?\s*(?:\\prime\s*)+\}?")


def plain(text: str) -> str:
    """Each typographic variant (µ, 𝛽, −, ·, ′) as its plain character. No offset moves."""
    return text if text.isascii() else "".join(map(_plain, text))


@lru_cache(maxsize=1024)
def _plain(character: str) -> str:
    if character in _SAME or _RAISED_OR_LOW.match(character):
        return _SAME.get(character, character)
    folded = unicodedata.normalize("NFKC", character)
    return folded if len(folded) == 1 else character


def word_at(text: str, at: int, tex: bool = False) -> tuple[str, str, int] | None:
    """The name that starts here in `plain` text: its spelling, its accent ("bar") if any, and its end.

    Index arithmetic stays in the spelling (`I_k-1`), for whoever knows the value of the index.
    """
    if not tex and (match := _ASCII_NAME.match(text, at)):
        return match[0], "", match.end()
    if not (match := _word(tex).match(text, at)):
        return None
    accent = ACCENTS.get(match["style"]) or _COMBINING.get(match["accent"], "")
    if match["head"]:
        stem = _spelled(match["head"])
    else:
        inner = match["inner"] or match["group"]
        inner = re.sub(r"\\(?:cal|rm|it|bf) ", "", inner[1:-1] if inner[0] == "{" else inner).strip()
        if not (found := word_at(inner, 0)) or found[2] < len(inner):
            return None
        stem, accent = found[0], accent or found[1]
    return stem + subscripts(match["subscripts"]), accent, match.end()


def subscripts(text: str) -> str:
    return _spelled(re.sub(f"(?<![_{_LOW}])[{_LOW}]", r"_\g<0>", text)).replace(",", "_") if text else ""


def late_subscripts(text: str, at: int) -> tuple[str, int]:
    """Subscripts typed after a superscript, as in `S^*_h`, and their end."""
    match = _SUBSCRIPTS.match(text, at)
    return (subscripts(match[0]), match.end()) if match else ("", at)


def _spelled(text: str) -> str:
    text = unicodedata.normalize("NFKC", _NOT_PART.sub("", text))
    return "".join(GREEK_LETTERS.get(character, character) for character in text)


def canonical(text: str) -> str | None:
    r"""The spelling of a text that is one name, else None. `\bar S` is `S_bar` and `R^*` is `R_star`."""
    text = plain(text).strip().strip("$").strip()
    if not (found := word_at(text, 0)):
        return None
    name, accent, end = found
    if text[end:].isalnum():  # a Greek letter and more: μh
        name, end = name + _spelled(text[end:]), len(text)
    marks = f"_{accent}" * bool(accent)
    if match := STAR.match(text, end) or re.compile(r"\*+").match(text, end):
        marks += "_star" * stars(match[0])
    elif match := PRIME.match(text, end):
        marks += "_prime" * primes(match[0])
    late, end = late_subscripts(text, match.end()) if match else ("", end)
    name += late + marks
    return name if end == len(text) and name.isidentifier() else None


def stars(mark: str) -> int:
    return mark.count("*") + mark.count("\\")


def primes(mark: str) -> int:
    return mark.count("'") + mark.count("\\")
