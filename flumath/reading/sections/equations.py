"""The lines of `equations`: which give a state's derivative, and which only define a name.

A key may be a derivative (`dS/dt`, `S'`), a program's name for one (`dS`, `dSdt`, `dydt(1)`), or a bare name.
Where all keys are bare, they are the states. Beside derivatives, `y = k*I` means what it says.
"""

import re
from typing import NamedTuple

from flumath.errors import FormulaError
from flumath.reading.formulas.foreign import refusal
from flumath.reading.formulas.keys import function_of, name_of, state_of
from flumath.reading.formulas.names import loose
from flumath.reading.formulas.programs import PREFIX, usual_spelling
from flumath.reading.sections.reader import Reader
from flumath.reading.text.entries import Entry, Scalar
from flumath.reading.text.settings import is_equated, parted
from flumath.syntax.spelling import GREEK_NAMES

Pair = tuple[Scalar, Entry]

_WORD = re.compile(r"(?<![\w.])(?=([^\W\d]\w*(?:\.\w+)*)(\[[\w, ]+\]|\([\d, ]+\))?)")
_ENTRY = r"(?P<entry>(?:_[0-9]+|_[a-z])*)"
_PROGRAM_NAMES = (
    rf"(?P<before>d_?)(?P<stem>[^\W\d]\w*?)(?P<after>_?d[tT]){_ENTRY}",
    rf"(?P<before>)(?P<stem>\w+?)(?P<after>_?(?:[dD]ot|DOT|[pP]rime)|p(?=_[0-9])){_ENTRY}",
    r"(?P<before>[dD]_?)(?P<stem>[^\W\d]\w*)(?P<after>)(?P<entry>)",
)
_INITIAL = re.compile(r"(?:initial\((.+)\)|(?i:init) +(.+)|(.+)[(\[] *0 *[)\]])\s*")


class _Line(NamedTuple):
    key: Scalar
    entry: Entry
    name: str  # the state, if the key is a derivative
    is_derivative: bool
    text: str  # of the formula
    words: frozenset[str]  # about the names in it; it cannot be parsed until the states are known

    @property
    def is_equated(self) -> bool:
        return is_equated(self.key, self.entry)


def states_and_definitions(
    reader: Reader, pairs: list[Pair]
) -> tuple[list[tuple[str, Scalar, Entry]], list[Pair]]:
    """Each state with its line, and the lines that are definitions."""
    lines: list[_Line] = []
    definitions: list[Pair] = []
    for key, entry in with_time_in_round_brackets(reader, [_unlabelled(*pair) for pair in pairs]):
        with reader.attempt():
            if line := _line(reader, key, entry):
                lines.append(line)
            else:
                definitions.append((key, entry))
    used = frozenset().union(*(line.words for line in lines))
    stems = _program_stems(lines, used)
    for name in list(stems)[:1]:
        key = next(line.key for line in lines if line.name == name)
        reader.note(f"The key {key.text} is read as the derivative of {stems[name]}, and so on.")
        if name.endswith("dT") and "T" in used and "T" not in stems.values():
            reader.note("T in a formula is not read as time, which is t.")
    lines = [x._replace(name=stems[x.name], is_derivative=True) if x.name in stems else x for x in lines]
    derived = {line.name for line in lines if line.is_derivative}
    names, states = {line.name for line in lines}, []
    has_colons = not all(line.is_equated for line in lines)
    for line in lines:
        with reader.attempt():
            _refuse_misplaced(reader, line, names, stems)
            name, key, entry = line.name, line.key, line.entry
            marked = bool(derived) or (has_colons and line.is_equated and "(t)" in key.text)
            if line.is_derivative:
                states.append((name, key, entry))
            elif derived and _only_unpacks(line, lines, derived):
                continue
            elif _is_definition(line, names, used, marked, bool(stems)):
                reader.note(f"{name} stands among the equations, but is read as a definition.")
                definitions.append((key, entry))
            else:
                is_force = name in used and name.partition("_")[0] == "lambda"
                if name not in line.words and (
                    derived or is_force or "(t)" in key.text or (has_colons and line.is_equated)
                ):
                    reader.note(f"{name} is read as a state. If it is a formula, move it to definitions.")
                states.append((name, key, entry))
    return states, definitions


def with_time_in_round_brackets(reader: Reader, pairs: list[Pair]) -> list[Pair]:
    """The lines with each key `N[t]` as `N(t)`, unless t is a subscript: `I[t]` beside `I[u]` or `I_t`."""
    if "t" in reader.vocabulary.indices.declared or not any(key.text.endswith("[t]") for key, _ in pairs):
        return pairs
    stems = [(name_of(key.text) or "").partition("_")[0] for key, _ in pairs]
    texts = " ".join(entry.text for _, entry in pairs if isinstance(entry, Scalar))
    found = []
    for stem, (key, entry) in zip(stems, pairs, strict=True):
        if key.text == f"{stem}[t]" and stems.count(stem) == 1 and f"{stem}_t" not in texts:
            key = Scalar(key.source, key.start, key.end, f"{stem}(t)")
        found.append((key, entry))
    return found


def _unlabelled(key: Scalar, entry: Entry) -> Pair:
    """The equation in `eq1 := diff(S(t), t) = ...`, or the line as it is."""
    if isinstance(entry, Scalar) and "=" in entry.text and (inner := parted(entry)):
        try:
            return inner if state_of(inner[0].text)[1] else (key, entry)
        except FormulaError:
            return inner
    return key, entry


def _line(reader: Reader, key: Scalar, entry: Entry) -> _Line | None:
    """None for a line that defines a function, `f(S, I) = ...`."""
    if output := re.fullmatch(r"output\((.+)\)", key.text):  # odin's
        key = key.part(*output.span(1))
    try:
        name, is_derivative = state_of(key.text)
    except FormulaError as fault:
        raise reader.error(key.part(fault.start, fault.end), fault.cause, fault.hint) from None
    if key.text.endswith("_]") or (name is None and not _INITIAL.fullmatch(key.text)):
        if not is_derivative and function_of(key.text):
            return None
        hint = "write S, dS/dt or S' alone on the left; for a family write S[i], with i under `indices`"
        raise reader.error(key, f"`{key.text}` does not name a state", hint)
    text = usual_spelling(entry.text).replace("(t)", "").strip(" \n,.;") if isinstance(entry, Scalar) else ""
    words = (name_of(word + more) for word, places in set(_WORD.findall(text)) for more in {"", places})
    return _Line(key, entry, name or "", is_derivative, text, frozenset(filter(None, words)))


def _program_stems(lines: list[_Line], used: frozenset[str]) -> dict[str, str]:
    """The state for each key that is a program's name for a derivative, as `dS` is and `deaths` is not."""
    found = {}
    for line in lines:
        match = next(filter(None, (re.fullmatch(pattern, line.name) for pattern in _PROGRAM_NAMES)), None)
        if match and not line.is_derivative and line.name not in GREEK_NAMES and line.name != "dt":
            found[line.name] = (match["stem"] + match["entry"], match["before"], match["after"])
    # States that have a line under their own name. Beside them, a `dC` that is used is a state too.
    plain = {x.name for x in lines if x.is_derivative or (x.name in x.words and x.text != x.name)} - {*found}
    taken = plain | {line.name for line in lines if not line.is_equated}
    found = {name: parts for name, parts in found.items() if parts[0] not in taken}
    held = set(map(loose, used))  # dx1 goes with x[1]
    sure = {x for x, (stem, _, _) in found.items() if loose(stem) in held and not (plain and x in used)}
    styles = {found[name][1:] for name in sure}
    stems = {}
    for name, (stem, before, after) in found.items():
        may_be_word = not after and stem.islower() and len(stem) > 2 and len(found) < len(lines)
        is_alike = (before, after) in styles or (sure and (after or len(found) == len(lines)))
        if name in sure or (is_alike and name not in used and not may_be_word):
            stems[name] = stem
    return stems


def _refuse_misplaced(reader: Reader, line: _Line, names: set[str], stems: dict[str, str]) -> None:
    initial = _INITIAL.fullmatch(line.key.text)
    if initial and (
        not line.name or (name_of(initial[initial.lastindex or 0]) in names and not line.is_derivative)
    ):
        raise reader.error(line.key, "this is an initial value", "move it under `initial`, as `S: 990`")
    if re.fullmatch(r"\[[^][]*;.*\]|np\.array\(.*", line.text, re.DOTALL):
        hint = "give each derivative a line of its own, as in dydt(1) = ..., and no line for the whole"
        raise reader.error(line.key, f"`{line.key.text}` is a whole vector", hint)
    inside = sorted(line.words & stems.keys())
    if inside and not re.search(r"[\n;] *(return|list)\b", line.text):  # the parser refuses that line
        cause = f"`{inside[0]}` is a derivative, which cannot be part of a formula"
        hint = "write out its right side; if it is a rate, give it another name"
        raise reader.error(line.entry, cause, hint, at=inside[0])
    is_step = "dt" in line.words and re.match(rf"{re.escape(line.name)} *[-+]", line.text)
    if is_step and line.is_equated and not line.is_derivative:
        fault = refusal("discrete", 0, 0)
        raise reader.error(line.key, fault.cause, fault.hint)


def _only_unpacks(line: _Line, lines: list[_Line], states: set[str]) -> bool:
    """Whether the line only fetches a value by name or place: `S = y[0]`, `beta <- parms$beta`."""
    if PREFIX.sub("", line.text) in (line.key.text, "TRUE"):
        return True
    entry = name_of(line.text) if re.fullmatch(r"\w+[(\[]\d+[)\]]", line.text) else None
    return bool(entry) and line.name in states and sum(entry in other.words for other in lines) == 1


def _is_definition(line: _Line, names: set[str], used: frozenset[str], marked: bool, program: bool) -> bool:
    """`marked`: other lines show that they are derivatives. `program`: they do so by names such as dS."""
    if line.name in line.words or not line.text:
        return program and line.is_equated  # to be refused as circular
    terms = [name_of(term.replace("[t]", "")) for term in line.text.split("+")]
    is_total = len(terms) > 1 and all(term in names for term in terms)
    if is_total and (line.name in used or line.name == "N"):
        return True
    return marked and (line.is_equated or "(t)" in line.key.text or (program and line.name in used))
