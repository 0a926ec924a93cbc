"""What a format must provide."""

import re
from abc import ABC, abstractmethod
from typing import Any

from markupsafe import Markup

from flumath.report.arrangement import Report, numbers
from flumath.report.document import Cite, Code, Display, Math, Ref, Strong
from flumath.report.maths.linear import to_text
from flumath.report.maths.tree import parse
from flumath.report.references import REFERENCES

INLINE = 16.0  # ems: a formula in a sentence is unbreakable up to this width
_UNSEEN = re.compile(
    r"[\s\x00-\x1f\x7f-\x9f\u200b\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]+"
)


def one_line(text: str) -> str:
    return "\u00a0".join(_UNSEEN.sub(" ", part) for part in text.split("\u00a0"))


def pieces(text: str) -> list[str]:
    """Cut where a line may end inside a very long word: after punctuation, or every twenty letters."""
    cut = re.sub(r"\S{21,}", lambda word: re.sub(r"(\w{1,20}?[_./(,-]|\S{20})(?=.)", "\\1\0", word[0]), text)
    return cut.split("\0")


def plain(text: Any) -> str:
    """A sentence with no markup, for an image's description or a bookmark."""
    if isinstance(text, tuple):
        return "".join(map(plain, text))
    if isinstance(text, Cite):
        return citation(text.key)
    return to_text(parse(text.tex)) if isinstance(text, Math) else one_line(getattr(text, "text", text))


def citation(key: str) -> str:
    return f"{REFERENCES[key].names} ({REFERENCES[key].year})" if key in REFERENCES else key


class Format(ABC):
    template: str
    strong: str  # the markup, with %s for the text
    code: str
    delimiters = ("{%", "%}", "{{", "}}", "{#", "#}")

    def __init__(self, report: Report, fragment: bool = False) -> None:
        self.report = report
        self.fragment = fragment
        self.numbers = numbers(report)

    def set(self, value: Any, limit: float = INLINE) -> Markup:
        """Whatever a template prints passes through here, so that text can never become markup."""
        match value:
            case Markup():
                return value
            case tuple():
                return Markup(self.join([self.set(part, limit) for part in value if part != ""]))
            case Math(tex):
                return Markup(self.math(tex, limit) if tex.strip() else "")
            case Cite(key) if key in REFERENCES:
                return Markup(self.cite(key))
            case Ref():
                return Markup(self.refer(value))
            case Strong(text) | Code(text):
                before, inside, after = re.fullmatch("( ?)(.*?)( ?)", one_line(text)).groups()  # type: ignore[union-attr]
                return Markup(
                    before + (self.marked(inside, isinstance(value, Code)) if inside else "") + after
                )
            case Display():
                return Markup(self.display(value))
        return Markup(self.escape(one_line(value.key if isinstance(value, Cite) else str(value))))

    def join(self, parts: list[Markup]) -> str:
        return "".join(parts)

    def tidy(self, source: str) -> str:
        """The source without the extra blank lines that a template's layout leaves."""
        return re.sub(r"\n{3,}", "\n\n", source).strip() + "\n"

    @abstractmethod
    def escape(self, text: str) -> str: ...

    @abstractmethod
    def math(self, tex: str, limit: float) -> str: ...

    @abstractmethod
    def display(self, display: Display) -> str: ...

    def marked(self, text: str, is_code: bool) -> str:
        return (self.code if is_code else self.strong) % self.escape(text)

    def cite(self, key: str) -> str:
        return self.escape(citation(key))

    def refer(self, ref: Ref) -> str:
        return self.escape(f"{ref.kind}\u00a0" * (not ref.bare) + str(self.numbers[ref.kind, ref.name]))
