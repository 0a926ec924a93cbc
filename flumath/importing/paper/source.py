"""A manuscript reduced to what it prints. Every line keeps its number."""

import html
import re
from array import array
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property

from flumath.errors import Location, Problem, SpecError
from flumath.importing.paper.macros import expand_macros

_LOOKS_LIKE_TEX = re.compile(r"^[ \t]*\\(?:documentclass|begin\{document\}|(?:sub)*section\*?\{)", re.M)
_UNPRINTED = re.compile(
    r"\\begin\{(comment|verbatim|Verbatim|lstlisting|minted|tikzpicture|thebibliography|filecontents)\*?\}"
    r"(?:.*?\\end\{\1\*?\}|.*)|\\iffalse\b(?:.*?\\(?:fi|else)\b|.*)|\\end\{document\}.*",
    re.S,
)
_FENCE = re.compile(
    r"^[ \t]*(```|~~~)[`~]*[ \t{=]*(\w*)[^\n]*\n(?:(.*?)^[ \t]*\1[`~]*[ \t]*$|.*)", re.S | re.M
)
_TEX_TITLE = re.compile(r"\\title(?:\[[^]]{0,200}\])?\s*\{((?:[^{}]|\{[^{}]{0,400}\}){1,400})\}")
_MARKDOWN_TITLE = re.compile(r"(?m)^(?:title:|#) +(\S.{0,300})")
_HEADING = re.compile(
    r"\\(?:(?:sub){0,2}section|chapter)\b|^#{1,6} |^(?:\d+\.[\d.]*|[IVX]+\.) +[A-Z][^\n$=]{3,70}$", re.M
)


@dataclass
class Source:
    file: str
    text: str
    is_tex: bool
    original: list[str]  # the lines as they were given
    remarks: list[str] = field(default_factory=list)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    @cached_property
    def headings(self) -> list[int]:
        return [match.start() for match in _HEADING.finditer(self.text)]

    def line(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def section(self, offset: int) -> int:
        return bisect_right(self.headings, offset)

    def distance(self, start: int, end: int) -> int:
        """The number of characters between two places, without white space, so that layout does not count."""
        return bisect_right(self._printed, end) - bisect_right(self._printed, start)

    @cached_property
    def _printed(self) -> "array[int]":
        return array("l", (match.start() for match in re.finditer(r"\S", self.text)))

    def too_large(self, offset: int, limit: str) -> SpecError:
        cause = f"the paper has more than {limit}"
        return SpecError(
            Problem(cause, Location(self.file, self.line(offset)), "import the part with the model")
        )

    def sentence_before(self, offset: int) -> str:
        return re.split(r"[.!?]\s|\n#[^\n]*\n", self.text[max(offset - 300, 0) : offset])[-1]

    @cached_property
    def title(self) -> str:
        match = _TEX_TITLE.search(self.text) or (None if self.is_tex else _MARKDOWN_TITLE.search(self.text))
        return plain_words(match[1]).strip("\"'") if match else ""


def read_source(text: str, file: str) -> Source:
    original, text = text.split("\n"), re.sub("[\xa0\u2000-\u200a\u202f]", " ", text)
    suffix = file.lower().rpartition(".")[2]
    is_markdown = suffix in ("md", "rmd", "qmd", "markdown")
    is_tex = suffix in ("tex", "ltx", "rnw") or (not is_markdown and bool(_LOOKS_LIKE_TEX.search(text)))
    if is_tex:
        text = re.sub(r"(\\.)|%.*", lambda match: match[1] or "", text)
    else:
        text = re.sub(r"(?m)^[ \t]*%.*", "", text)
        text = re.sub(r"(?s)<!--(?:.*?-->|.*)", _blank, _FENCE.sub(_unfenced, text))
        text = re.sub(r"(?m)^(?:> ?)+", "", text).replace("$`", "$").replace("`$", "$")
        text = re.sub(
            r"<su([bp])>([^<\n]{1,20})</su\1>", lambda m: f"{'_' if m[1] == 'b' else '^'}{{{m[2]}}}", text
        )
        text = re.sub(
            r"&(?:amp|lt|gt|nbsp|[a-zA-Z]{2,8}(?<=[aiuo]));", lambda match: html.unescape(match[0]), text
        )
    text = re.sub(r"(?<=[^$\s])\$[ ~]?=[ ~]?\$(?=[\d\\])", " = ", text)  # $\beta$ = $0.3$
    source = Source(file, expand_macros(_UNPRINTED.sub(_blank, text), file), is_tex, original)
    included = re.finditer(r"\\(?:input|include|subfile)\s*\{[^{}\n]{0,200}\}", source.text)
    for _, match in zip(range(20), included, strict=False):
        source.remarks.append(
            f"line {source.line(match.start())}: {match[0]} was not read; no other file is opened."
        )
    return source


def plain_words(text: str) -> str:
    """Prose without its markup."""
    text = re.sub(r"\\(?:cite\w*|ref|eqref|label|footnote|thanks)(?:\[[^]]*\])*\{[^{}]*\}", "", text)
    text = re.sub(r"\\[dt]?frac\{([\w.]+)\}\{([\w.]+)\}", r"\1/\2", text)
    text = re.sub(r"\\(?:text\w*|emph|math\w+|bf|it|rm|[lL]arge|LARGE|hline|\w+rule)\b|[{}$*`]", "", text)
    return " ".join(re.sub(r"\\\\|\\(?=\W)|~", " ", text).replace("\\", "").split())


def _blank(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n")


def _unfenced(match: re.Match[str]) -> str:
    """Keep a fenced block of mathematics or text. Blank one that holds a program."""
    language, body = match[2].lower(), match[3] or ""
    if language == "math":
        return f"$$\n{body}$$"
    return f"\n{body}" if language in ("", "text", "txt", "tex", "latex") else _blank(match)
