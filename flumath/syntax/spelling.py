r"""One spelling for each name, in a spec and in a manuscript.

A name is its stem, subscripts, label, accent and marks, in that order and joined by `_`.

>>> [canonical(text) for text in (r"\beta_{1}", "β₁", r"\beta^{(1)}", r"\bar S^*_h")]
['beta_1', 'beta_1', 'beta_1', 'S_h_bar_star']
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from flumath.syntax.scanner import LOWERED, RAISED, scan, written
from flumath.syntax.tex import ACCENTS, FONTS, GREEK, SPACES, SYNONYMS, USUAL_CHARACTER, any_of

LETTER_NAMES = {
    chr(code): unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda")
    for code in range(ord("α"), ord("ω") + 1)
}
LETTER_NAMES |= {small.upper(): name.title() for small, name in LETTER_NAMES.items()} | {"ς": "varsigma"}
GREEK_NAMES = frozenset(
    (*GREEK, *LETTER_NAMES.values(), "varkappa", "varGamma", "varLambda", "varPi", "varPhi")
)
"""Every word that spells one Greek letter, whether or not TeX has a command for it."""
ACCENT_NAMES = {rf"\{name}": name for name in ("bar", "hat", "tilde", "check", "breve")}
ACCENT_NAMES[r"\underline"] = "under"
_COMBINING = {ACCENTS[command]: name for command, name in ACCENT_NAMES.items() if command in ACCENTS}
_COMBINING["\u0305"] = "bar"
_MARK_NAMES = {"*": "star", "'": "prime", r"\dagger": "dagger", "+": "plus", "-": "minus"}
_IN_SUBSCRIPT = {",": "_", ".": "_", **dict.fromkeys((*FONTS, *SPACES, "{", "}", "^"), "")}

_LATIN = "a-zA-ZÀ-ÖØ-öø-ɏЀ-ӿ"
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_ASCII_NAME = re.compile(r"[a-zA-Z][a-zA-Z0-9]*+(?:_[a-zA-Z0-9]++)*+(?![^ -~]|_| _)")
_MARKS = r"(?:\*|'|\\dagger )"
_LABELLED = rf"{_MARKS}*(?:\((\w|\d+)\)|\[(\w+)\]|\\(?:text|mathrm) \{{([A-Za-z][A-Za-z\d]+)\}}){_MARKS}*"
_SUPERSCRIPT = (
    rf"(?:('+|\^\s*(?:\*+|\(\*+\)|\\(?:ast|star|dagger)|(?:\\prime\s*)+|(?:\\text|\\mathrm)?{_BRACED}))"
    rf"|\^[0-9](?=_))((?:_(?:{_BRACED}|\w))*)"
)


class Superscript(NamedTuple):
    r"""What stands above a name: `^{(1)*}` is a label and a mark, and `^{*2}` a mark and a power."""

    label: str = ""
    marks: tuple[str, ...] = ()
    power: str = ""
    subscripts: str = ""  # those typed after it, as in S^*_h


def plain(text: str) -> str:
    """Each typographic variant (µ, 𝛽, −, ′) as its usual character. No offset moves."""
    return text if text.isascii() else "".join(map(_plain, text))


@lru_cache(maxsize=1024)
def _plain(character: str) -> str:
    if character in USUAL_CHARACTER or re.match(f"[{LOWERED}{RAISED}⁺-ⁿ]", character):
        return USUAL_CHARACTER.get(character, character)
    folded = unicodedata.normalize("NFKC", character)
    return folded if len(folded) == 1 else character


def joined(*parts: str) -> str:
    return "_".join(filter(None, parts))


@lru_cache(maxsize=4096)
def spelled(tex: str) -> str:
    r"""A letter or a subscript as it is spelled in a name: `\mathrm{h},\alpha` is `h_alpha`.

    A sign before an operand stays (`k-1`), for whoever knows the value of the index.
    """
    text = "".join(_in_name(token.text, tex[token.at : token.end]) for token in scan(tex))
    text = "".join(LETTER_NAMES.get(letter, letter) for letter in unicodedata.normalize("NFKC", text))
    text = re.sub(r"[-+*'](?![^\W_]|[(\[])|(?<![^\W_])\*", lambda sign: _MARK_NAMES[sign[0]], text)
    return text if re.search("[-+]", text) else re.sub(r"[()\[\]]", "", text)


def _in_name(usual: str, typed: str) -> str:
    r"""A command keeps the word that was typed, so `k_{\ast}` and `k_{\star}` are two names."""
    is_word = typed[0] == "\\" and typed[1:].isalpha() and usual[1:] not in GREEK
    return _IN_SUBSCRIPT.get(usual, typed[1:] if is_word else usual.lstrip("\\"))


@lru_cache(maxsize=1024)
def superscript(tex: str) -> Superscript | None:
    r"""The parts of a superscript whose form shows that it is more than a power; otherwise None.

    These are marks (`*`, `'`, `\dagger`, a lone `+`) and labels (`(1)`, `[a]`, `\text{eff}`).
    """
    texts = [token.text for token in scan(re.sub(r"\\rm\s+(\w+)", r"\\mathrm{\1}", tex))]
    text, marks = written(*texts), tuple(_MARK_NAMES[text] for text in texts if text in _MARK_NAMES)
    if label := re.fullmatch(_LABELLED, text):
        return Superscript(spelled(label[1] or label[2] or label[3]), marks)
    if re.fullmatch(r"[-+]|\(\*+\)", text):
        return Superscript("", marks)
    if marked := re.fullmatch(rf"({_MARKS}+)\^?(.*)", text):
        return Superscript("", marks[: len(re.findall(_MARKS, marked[1]))], marked[2])
    return None


def superscript_at(text: str, at: int) -> tuple[Superscript, int] | None:
    """The superscript that starts here, and its end. A plain power counts only before a subscript: S^2_h."""
    if not text.startswith(("^", "'"), at) or not (match := re.compile(_SUPERSCRIPT).match(text, at)):
        return None
    tex = text[at : match.start(2)].lstrip("^").strip()
    tex = tex[1:-1].strip() if tex[0] == "{" else tex
    found = Superscript(power=tex) if match[2] and tex.isdecimal() else superscript(tex)
    if not found or not re.fullmatch("[0-9]*", found.power):
        return None
    return found._replace(subscripts=spelled(match[2])), match.end()


@lru_cache(maxsize=2)
def _word(tex: bool) -> re.Pattern[str]:
    """In TeX a name is one letter, and an unbraced subscript one letter or a number."""
    commands = ("\\" + name for name in (*GREEK_NAMES, "ell"))
    letter = f"(?:{any_of(*commands)}|[α-ωΑ-Ω])"
    run = f"[{_LATIN}]" if tex else f"_*[{_LATIN}][{_LATIN}0-9]*"
    unbraced = f"_(?:[{_LATIN}]|[0-9]+)" if tex else f"_+[{_LATIN}0-9]*"
    subscript = rf" ?_ ?(?:{any_of(*FONTS)})?{_BRACED}|_{letter}[0-9]*|[{LOWERED}]+|{unbraced}"
    style = any_of(*FONTS, *ACCENT_NAMES)
    return re.compile(
        rf"(?:(?P<style>{style})(?![a-zA-Z]) *(?P<inner>{_BRACED}|{letter}|[{_LATIN}])"
        rf"|(?P<group>{_BRACED})(?=_)|(?P<head>(?:{letter}|{run})[0-9]*))"
        rf"(?P<accent>[\u0302-\u0305])?(?P<subscripts>(?:{subscript})*+)"
    )


def word_at(text: str, at: int, tex: bool = False) -> tuple[str, str, int] | None:
    """The stem and subscripts that start here in `plain` text: their spelling, accent ("bar") and end."""
    if not tex and (match := _ASCII_NAME.match(text, at)):
        return match[0], "", match.end()
    if not (match := _word(tex).match(text, at)):
        return None
    style = SYNONYMS.get(match["style"], match["style"])
    accent = ACCENT_NAMES.get(style) or _COMBINING.get(match["accent"], "")
    if match["head"]:
        stem = spelled(match["head"])
    else:
        inner = match["inner"] or match["group"]
        inner = re.sub(r"\\(?:cal|rm|it|bf) ", "", inner[1:-1] if inner[0] == "{" else inner).strip()
        if not (found := word_at(inner, 0)) or found[2] < len(inner):
            return None
        stem, accent = found[0], accent or found[1]
    return stem + spelled(match["subscripts"]), accent, match.end()


def canonical(text: str) -> str | None:
    """The spelling of a text that is one name, else None."""
    text = plain(text).strip().strip("$").strip()
    if not (found := word_at(text, 0)):
        return None
    name, accent, end = found
    if text[end:].isalnum():  # a Greek letter and more: μh
        name, end = name + spelled(text[end:]), len(text)
    if text.startswith("*", end):  # R*
        text = f"{text[:end]}^{text[end:]}"
    above, end = superscript_at(text, end) or (Superscript(), end)
    name = joined(name + above.subscripts, above.label, accent, *above.marks)
    return name if end == len(text) and name.isidentifier() and not above.power else None
