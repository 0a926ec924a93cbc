"""Lines that YAML takes for plain text: `a = 1, b = 2`, `dS <- -b*S*I`, `S'[t] == -b S[t] I[t]`."""

import re

from flumath.reading.text.entries import Scalar

_EQUALS = r"&?(?<![<>!])==?|:=|<<?-|←|(?<=[\w)] )~(?= )"
_MARK = re.compile(rf"(?P<equals>{_EQUALS}|:)|(?P<rule>->)|[(\[{{]|[)\]}}]|[\n;,]")
_COMMENT = re.compile(r"(?m)(?<!\S)#.*|(?:^|(?<=;)) *%.*")
_WRAPPED = re.compile(r"\s*(?:c|list|dict)\((.*=.*)\)\s*", re.DOTALL)


def parted(line: Scalar, rules: bool = False) -> tuple[Scalar, Scalar] | None:
    """The two sides of a setting. With `rules`, Mathematica's `a -> 1` is one."""
    if not (match := re.search(_EQUALS + "|:" + "|->" * rules, line.text)):
        return None
    return line.part(0, match.start()).stripped(), line.part(match.end(), len(line.text)).stripped()


def settings(entry: Scalar, rules: bool = False) -> list[Scalar]:
    """The settings in a text, without comments. YAML folds its lines into one, so the source is read."""
    raw = entry.source.text[entry.start : entry.end]
    if raw[:1] in "\"'":
        return [entry]
    raw = _COMMENT.sub(lambda comment: " " * len(comment[0]), raw)
    first, last = len(raw.partition("\n")[0]) if raw[:1] in ("|", ">") else 0, len(raw)
    if wrapped := _WRAPPED.fullmatch(raw, first):
        first, last = wrapped.span(1)
    starts: list[int] = []
    breaks: dict[str, int] = {}  # since the last setting: the last line end, semicolon and comma
    depth = 0
    for mark in _MARK.finditer(raw, first, last):
        if mark["equals"] or (mark["rule"] and rules):
            if depth > 0 or (mark[0] == ":" and starts and "\n" not in breaks):
                continue
            if not starts or breaks:
                starts.append(
                    max(breaks.get("\n", 0), breaks.get(";", 0)) or breaks[","] if starts else first
                )
            breaks = {}
        elif mark[0] in "([{)]}":
            depth += 1 if mark[0] in "([{" else -1
        elif depth <= 0 and mark[0] in "\n;,":
            breaks[mark[0]] = mark.end()
    if len(starts) < 2 and not wrapped:
        return [entry]
    cuts = zip(starts, [*starts[1:], last], strict=True)
    return [
        Scalar(entry.source, entry.start + a, entry.start + b, raw[a:b].strip().rstrip(",;")) for a, b in cuts
    ]
