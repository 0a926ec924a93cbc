"""Lines that YAML takes for plain text: `a = 1, b = 2`, `dS <- -b*S*I`, `S'[t] == -b S[t] I[t]`."""

import re

from flumath.reading.text.entries import Entry, Scalar

_EQUALS = r"&?(?<![<>!])==?|:=|<<?-|←|(?<=[\w)] )~(?= )"
_MARK = re.compile(rf"{_EQUALS}|->|[()\[\]{{}}\n;,:]")
_COMMENT = re.compile(
    r"(?m)(?<!\S)(?:#|! ).*|(?:^|(?<=;)|(?<=\\\\)|(?<=\.\.\.)) *(?:%|//).*|\(\* .{0,200}? \*\)"
    r"|\\(?:begin|end)\{(?:align|aligned|eqnarray|equation|gather|split)\*?\}"
    r"|^ *\\(?:begin|end)\{cases\}|^ *(?:real|double|float) +(?=[\w\[\]]+ *=)"
)
"""Comments, and what says as little: the environment around equations, and the type of a variable."""
_WRAPPED = re.compile(
    r"\s*(?:\w+ *(?::?=|<-) *)?(?:(?:c|list|dict)\((.*=.*)\)|\{([^{}]*=[^{}]*)\})[\s;:]*", re.DOTALL
)


def parted(line: Scalar, rules: bool = False) -> tuple[Scalar, Scalar] | None:
    """The two sides of a setting. With `rules`, Mathematica's `a -> 1` is one."""
    if not (match := re.search(_EQUALS + "|:" + "|->" * rules, line.text)):
        return None
    return line.part(0, match.start()).stripped(), line.part(match.end(), len(line.text)).stripped()


def is_equated(key: Scalar, entry: Entry) -> bool:
    """Whether the line is typed `y = ...` or `y <- ...`, not `y: ...`."""
    return key.source is entry.source and bool(re.search("=|<-|←|~", key.source.text[key.end : entry.start]))


def settings(entry: Scalar, rules: bool = False) -> list[Scalar]:
    """The settings in a text, without comments. YAML folds its lines into one, so the source is read."""
    raw = entry.source.text[entry.start : entry.end]
    if raw[:1] in "\"'":
        return [entry]
    raw, comments = _COMMENT.subn(lambda comment: " " * len(comment[0]), raw)
    first, last = len(raw.partition("\n")[0]) if raw[:1] in ("|", ">") else 0, len(raw)
    if wrapped := _WRAPPED.fullmatch(raw, first):
        first, last = wrapped.span(wrapped.lastindex or 0)
    starts: list[int] = []
    breaks: dict[str, int] = {}  # since the last setting began: the last of each mark that may end it
    depth = 0
    for mark in _MARK.finditer(raw, first, last):
        sign = mark[0]
        if sign in "([{)]}":
            depth += 1 if sign in "([{" else -1
        elif depth > 0 or (sign == "->" and not rules):
            continue
        elif sign in "\n;," or (sign == ":" and starts and "\n" not in breaks):
            breaks[sign] = mark.end()
        elif breaks or not starts:
            line_end = max(breaks.get("\n", 0), breaks.get(";", 0))
            starts.append((line_end or max(breaks.values())) if starts else first)
            breaks = {}
    if len(starts) < (1 if wrapped or comments else 2):
        return [entry]
    cuts = zip(starts, [*starts[1:], last], strict=True)
    return [
        Scalar(entry.source, entry.start + a, entry.start + b, raw[a:b].strip().rstrip(",;:"))
        for a, b in cuts
    ]
