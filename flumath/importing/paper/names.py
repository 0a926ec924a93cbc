r"""Names as papers write them: `\bar{S}_h`, `I^{\text{asym}}`, `\mathcal{R}_0`; and names that look alike."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import takewhile

from flumath.importing.draft import Unreadable
from flumath.importing.paper.tokens import GROUP, UPRIGHT, Tokens, flat, tokenise
from flumath.syntax import meaning, tex
from flumath.syntax.scanner import Token
from flumath.syntax.spelling import ACCENT_NAMES, GREEK_NAMES, canonical, joined, spelled, superscript
from flumath.syntax.tex import SCRIPT_FONTS

FUNCTIONS = ("sqrt", *(name for name in meaning.FUNCTIONS if "\\" + name in tex.FUNCTIONS))
_IN_LABELS = {*SCRIPT_FONTS, *tex.commands("max min infty circ dagger to")}
_USUAL_EXPONENTS = {"n", "m", "p", "q", "k", "t"}
# Letters that are often typed for each other; and with them, those that only look alike.
_TWINS = {"nu": "v", "upsilon": "v", "omega": "w", "kappa": "k", "ell": "l"}
_LOOKALIKES = {**_TWINS, "rho": "p", "alpha": "a", "mu": "u", "chi": "x"}


@dataclass(frozen=True)
class Written:
    base: str
    subscript: str = ""
    label: str = ""  # a superscript that is no power
    marks: tuple[str, ...] = ()
    style: str = ""  # `cal` or `var`: it tells two names apart only where the model has both
    power: tuple[Token, ...] = ()

    @property
    def plain(self) -> str:
        name = joined(self.base, self.subscript, self.label, *self.marks)
        if not (spelling := canonical(name)):
            raise Unreadable(f"`{name[:40]}` cannot be a name in a spec")
        return spelling


@dataclass
class Lexicon:
    """What a system's own equations tell about how the rest of the paper is to be read."""

    time: str = "t"
    states: list[str] = field(default_factory=list)
    words: set[str] = field(default_factory=set)  # bases of several letters
    labels: set[str] = field(default_factory=set)  # superscripts that states carry
    unstyled: set[str] = field(default_factory=set)  # names that the equations write in the ordinary style
    functions: set[str] = field(default_factory=set)  # names that the equations apply to states

    def spell(self, written: Written) -> str:
        name = written.plain
        return f"{name}_{written.style}" if written.style and name in self.unstyled else name


def scan(
    tokens: Tokens, at: int, lexicon: Lexicon, plain: bool, whole: bool = False
) -> tuple[Written, int] | None:
    """The name that starts here, and where it ends. With `whole`, any run of letters is one name."""
    found = _base(tokens, at, lexicon, plain, whole)
    if found is None:
        return None
    name, at = found
    while at < len(tokens) and not name.power:
        text = tokens[at].text
        if text == "'":
            name, at = replace(name, marks=(*name.marks, "prime")), at + 1
        elif text == "_" and at + 1 < len(tokens):
            script, at = _subscript(tokens, at + 1, name, lexicon, plain or whole)
            name = replace(name, subscript=joined(name.subscript, script))
        elif (
            text == "^"
            and at + 1 < len(tokens)
            and (raised := _superscript(name, tokens[at + 1], lexicon, whole))
        ):
            name, at = raised, at + 2
        elif text == "^" and at + 3 < len(tokens) and tokens[at + 2].text == "_":  # S^2_h
            name = replace(name, subscript=_spelled(_inside(tokens[at + 3])), power=_inside(tokens[at + 1]))
            at += 4
        else:
            break
    return name, at


def sole_name(tokens: Tokens, lexicon: Lexicon, plain: bool, whole: bool = False) -> str | None:
    """The name that these tokens spell, or None if they hold anything more."""
    try:
        found = scan(tokens, 0, lexicon, plain, whole)
        return lexicon.spell(found[0]) if found and found[1] == len(tokens) and not found[0].power else None
    except Unreadable:
        return None


def skeleton(name: str, letters: dict[str, str] = _LOOKALIKES) -> str:
    """A key that is equal for names that look alike, such as `v` and `nu`, or `I_s` and `I_S`."""
    base, *scripts = re.sub(r"_(var|cal)$", "", name).split("_")
    rest = "".join(letters.get(script, script) for script in scripts).lower().replace("o", "0")
    return f"{letters.get(base, base)}_{rest}"


def lookalike(name: str, among: Iterable[str]) -> str | None:
    """The one name among these that `name` is likely to be a slip for."""
    similar = [
        other for other in among if other != name and skeleton(other, _TWINS) == skeleton(name, _TWINS)
    ]
    return similar[0] if len(similar) == 1 else None


def letter_run(tokens: Tokens, at: int) -> str:
    run = ""
    for position in range(at, min(at + 60, len(tokens))):
        text = tokens[position].text
        if not (text.isascii() and text.isalnum()) or (run and tokens[position].spaced):
            break
        run += text
    return run


@cache
def _letter(text: str) -> str | None:
    r"""The spelling of one letter. `\varphi` gives `phi`; `Written.style` keeps the difference."""
    name = text.removeprefix("\\")
    if name == text:
        return canonical(text) if text.isalpha() else None
    name = name.removeprefix("var")
    return name if name in (*GREEK_NAMES, "ell") else None


def _inside(token: Token) -> tuple[Token, ...]:
    return token.inner if token.text == GROUP else (token,)


def _base(tokens: Tokens, at: int, lexicon: Lexicon, plain: bool, whole: bool) -> tuple[Written, int] | None:
    if at >= len(tokens):
        return None
    token = tokens[at]
    if token.text == GROUP:
        found = scan(token.inner, 0, lexicon, plain, whole)
        return (found[0], at + 1) if found and found[1] == len(token.inner) and not found[0].power else None
    if token.text == UPRIGHT:
        return None if token.words in FUNCTIONS else (Written(token.words.replace("-", "_")), at + 1)
    if token.text in ACCENT_NAMES or token.text in SCRIPT_FONTS:
        return _decorated(tokens, at, lexicon, plain, whole)
    if token.text in (r"\Re", "ℜ", "ℛ"):
        return Written("R", style="cal"), at + 1
    if not (letter := _letter(token.text)):
        return None
    word = _word("".join(takewhile(str.isalpha, letter_run(tokens, at))), lexicon, plain, whole)
    if word in FUNCTIONS:
        return None
    end = at + max(len(word), 1)
    is_attached = end < len(tokens) and not tokens[end].spaced
    digits = "".join(takewhile(str.isdigit, letter_run(tokens, end))) if is_attached else ""  # k1
    style = "var" if token.text.startswith(r"\var") else ""
    return Written(word or letter, digits, style=style), end + len(digits)


def _decorated(
    tokens: Tokens, at: int, lexicon: Lexicon, plain: bool, whole: bool
) -> tuple[Written, int] | None:
    r"""Read an accent or a font with its argument, which may be another such: `\bar\mathcal R`."""
    argument = tokens[at + 1 : at + 2]
    if flat(argument).strip() in SCRIPT_FONTS:
        argument = tokens[at + 1 : at + 3]
    if not (found := _base(argument, 0, lexicon, plain, whole)):
        return None
    name, accent = found[0], ACCENT_NAMES.get(tokens[at].text)
    name = replace(name, marks=(*name.marks, accent)) if accent else replace(name, style="cal")
    return name, at + 1 + found[1]


def _word(letters: str, lexicon: Lexicon, plain: bool, whole: bool) -> str:
    """The start of a run of letters that is one name: in TeX one letter, unless the paper shows otherwise."""
    if whole:
        return letters
    word = letters[:1]
    for length in range(2, len(letters) + 1):
        start = letters[:length]
        is_spelled_out = start in FUNCTIONS or (start in GREEK_NAMES and (plain or length > 2))
        if start in lexicon.words or (is_spelled_out and not letters[length : length + 1].islower()):
            word = start
    return letters if plain and not _are_states(letters[len(word) :], lexicon) else word


def _are_states(letters: str, lexicon: Lexicon) -> bool:
    return set(letters) <= {"N", *(state.partition("_")[0] for state in lexicon.states)}


def _subscript(tokens: Tokens, at: int, name: Written, lexicon: Lexicon, plain: bool) -> tuple[str, int]:
    """Read a subscript. Without braces it is one character, but `I_sw` is whole in a state or plain text."""
    run = re.match(r"[a-z\d]+|[A-Z\d]+[a-z]*|", letter_run(tokens, at))[0]  # type: ignore[index]
    if run and (plain or run.isdigit() or f"{name.base}_{run}" in lexicon.states):
        return run, at + len(run)
    if tokens[at].text in ACCENT_NAMES or tokens[at].text in SCRIPT_FONTS:
        return _spelled(tokens[at : at + 2]), at + 2
    return _spelled(_inside(tokens[at])), at + 1


def _spelled(tokens: Tokens) -> str:
    """A subscript's spelling. No index has a value here, so a sign that is left becomes a word."""
    if len(tokens) > 2 and re.fullmatch(r"[-+]\d+", flat(tokens[1:])):
        raise Unreadable("a subscript such as `i-1` makes this a family of equations")
    text = spelled(flat(tokens).replace(r"\circ", "0"))
    text = re.sub("(?<=[a-z]{2})-", "_", text).replace("-", "minus").replace("+", "plus")
    if odd := re.search(r"[^\w()\[\]]", text):
        raise Unreadable(f"a subscript has `{odd[0]}` in it")
    return spelled(text).strip("_")


def _superscript(name: Written, script: Token, lexicon: Lexicon, whole: bool) -> Written | None:
    """The name with this superscript as a part of it, or None if it is a power."""
    inside = _inside(script)
    if script.text in ("+", "-") or not inside:  # x^-1
        return None
    above = superscript(flat(inside))
    if above and not above.label:
        return replace(name, marks=(*name.marks, *above.marks), power=tuple(tokenise(above.power)))
    starred = ("star",) * (inside[-1].text == "*")
    label = above.label if above else _label(name, inside[: len(inside) - len(starred)], lexicon, whole)
    if not label or name == Written("e"):
        return None
    return replace(name, label=label, marks=(*name.marks, *(above.marks if above else starred)))


def _label(name: Written, inside: Tokens, lexicon: Lexicon, whole: bool) -> str:
    """The label that a superscript of letters or digits is in this paper, or nothing if it is a power."""
    words = re.findall(r"\\\w+|[^\w{}, ]", flat(inside))
    if not all(word in _IN_LABELS or _letter(word) for word in words):
        return ""
    label, is_state = _spelled(inside), replace(name, marks=()).plain in lexicon.states
    if label.isdigit():
        is_label = label == "0" or (label in lexicon.labels and not is_state)
    elif label[:1].isdigit() or is_state:
        is_label = label in ("o", "infty") or inside[0].text == UPRIGHT
    else:
        is_label = label in lexicon.labels or not (label in _USUAL_EXPONENTS or label in GREEK_NAMES)
    return ("0" if label == "o" else label) if whole or is_label else ""
