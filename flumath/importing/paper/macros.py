"""Write out a paper's own macros. This is substitution of text, and it is bounded: nothing is run."""

import re
from dataclasses import dataclass

from flumath.errors import FormulaError, Location, Problem, SpecError
from flumath.syntax.scanner import argument_at
from flumath.syntax.tex import ROW, commands

MAX_DEPTH = 30
MAX_GROWTH = 5_000_000  # characters scanned or produced for macros, in the whole paper

_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.)", re.S)
_OPTION = re.compile(r"\s*\[([^]\n]{0,200})\]")
_NEW = re.compile(
    r"\*?\s*\{?\s*(\\[A-Za-z]+|\\.)\s*\}?\s*(?:\[(\d)\])?\s*(?:\[([^]\n]{0,200})\])?\s*(?=[{\\])"
)
_DEF = re.compile(r"\s*(\\[A-Za-z]+|\\.)\s*((?:#\d)*)\s*(?=\{)")
_DOCUMENT = re.compile(r"\s*\{?\s*(\\[A-Za-z]+)\s*\}?\s*\{([m ]*)\}\s*(?=\{)")
_ENVIRONMENT = re.compile(r"\*?\s*\{(\w+\*?)\}")
_LET = re.compile(r"\s*(\\[A-Za-z]+)\s*=?\s*(\\[A-Za-z]+)")
_DEFINERS = commands("newcommand renewcommand providecommand DeclareRobustCommand DeclareMathOperator")


@dataclass(frozen=True)
class Macro:
    body: str
    arguments: int = 0
    default: str | None = None  # of an optional first argument


_STANDARD = {
    **dict.fromkeys(
        [r"\dv", r"\od", r"\odv", r"\diff", r"\derivative", r"\deriv"], Macro(r"\frac{d#1}{d#2}", 2)
    ),
    **dict.fromkeys([r"\pdv", r"\pd", r"\diffp"], Macro(r"\frac{\partial#1}{\partial#2}", 2)),
    **dict.fromkeys([r"\dd", r"\dif", r"\ud", r"\rmd"], Macro("d")),
    **dict.fromkeys([r"\SI", r"\qty"], Macro(r"#2\text{ #3 }", 3, "")),
    **{rf"\{unit}": Macro(unit) for unit in ("per", "day", "year", "week", "month", "hour")},
    r"\textsuperscript": Macro("^{#1}", 1),
    r"\textsubscript": Macro("_{#1}", 1),
    r"\tabularnewline": Macro(r"\\"),
    r"\num": Macro("#2", 2, ""),
    r"\ensuremath": Macro("{#1}", 1),
    r"\xspace": Macro(""),
    # Revision marks: what is struck out is not part of the paper.
    **dict.fromkeys([r"\sout", r"\deleted", r"\DIFdel"], Macro("", 2, "")),
    **dict.fromkeys([r"\added", r"\DIFadd", r"\hl"], Macro("#2", 2, "")),
    r"\replaced": Macro("#2", 3, ""),
}
# Papers restyle these, and their usual meaning is what matters here.
_KEPT = {ROW, *commands("frac dfrac dot left right section subsection theequation Re")}


def expand_macros(text: str, file: str) -> str:
    return _Expander(file).expand(text, 0)


class _Expander:
    def __init__(self, file: str) -> None:
        self.file = file
        self.macros = dict(_STANDARD)
        self.growth = 0
        self.line = 1
        self.name = ""  # of the outermost macro being expanded

    def expand(self, text: str, depth: int) -> str:
        parts, at, counted = [], 0, 0
        while match := _COMMAND.search(text, at):
            name, end = match[0], match.end()
            own = _ENVIRONMENT.match(text, end) if name in (r"\begin", r"\end") else None
            if own and f"{name}{{{own[1]}}}" in self.macros:
                name, end = f"{name}{{{own[1]}}}", own.end()
            if depth == 0 and (name in self.macros or name in _DEFINERS or name == r"\def"):
                self.line += text.count("\n", counted, match.start())
                counted, self.name = match.start(), name
            parts.append(text[at : match.start()])
            if defined := self._define(name, text, end):
                replacement, end = "", defined
            elif name in self.macros:
                body, end = self._apply(self.macros[name], text, end)
                self._spend(len(body) + 10, depth)
                replacement = self.expand(body, depth + 1).replace("\n", " ")
                # `x_\h` takes the whole of a short macro as its subscript, and `\a` `b` must not fuse.
                replacement = f"{{{replacement}}}" if parts[-1].endswith(("_", "^")) else f" {replacement} "
            else:
                replacement = name
            parts.append(
                replacement + "\n" * (text.count("\n", match.start(), end) - replacement.count("\n"))
            )
            at = end
        return "".join([*parts, text[at:]])

    def _spend(self, characters: int, depth: int = 0) -> None:
        self.growth += characters
        if depth > MAX_DEPTH or self.growth > MAX_GROWTH:
            limit = f"{MAX_DEPTH} levels" if depth > MAX_DEPTH else f"{MAX_GROWTH:,} characters"
            cause = f"expanding `{self.name}` goes past the limit of {limit}"
            raise SpecError(
                Problem(cause, Location(self.file, self.line), "does a macro use itself, or lack a brace?")
            )

    def _define(self, command: str, text: str, at: int) -> int | None:
        """Record a definition that starts here, and return where it ends."""
        if command == r"\let" and (match := _LET.match(text, at)):
            name, macro, end = match[1], self.macros.get(match[2], Macro(match[2])), match.end()
        elif command in (r"\def", r"\gdef") and (match := _DEF.match(text, at)):
            body, end = self._argument(text, match.end())
            name, macro = match[1], Macro(body, len(match[2]) // 2)
        elif command in _DEFINERS and (match := _NEW.match(text, at)):
            body, end = self._argument(text, match.end())
            body = rf"\operatorname{{{body}}}" if command == r"\DeclareMathOperator" else body
            name, macro = match[1], Macro(body, int(match[2] or 0), match[3])
        elif command == r"\NewDocumentCommand" and (match := _DOCUMENT.match(text, at)):
            body, end = self._argument(text, match.end())
            name, macro = match[1], Macro(body, match[2].count("m"))
        elif command == r"\newenvironment" and (match := _ENVIRONMENT.match(text, at)):
            return self._environment(match[1], text, match.end())
        else:
            return None
        # `\let\old\x` and then an `\x` that uses `\old` restyles `\x`: it keeps its meaning.
        restyled = any(self.macros.get(used) == Macro(name) for used in _COMMAND.findall(macro.body))
        if name not in _KEPT and "@" not in macro.body and not restyled:
            self.macros[name] = macro
        return end

    def _environment(self, name: str, text: str, at: int) -> int:
        r"""Record a `\newenvironment` if it sets mathematics, and return where its definition ends."""
        count = _OPTION.match(text, at)
        default = count and _OPTION.match(text, count.end())
        opening, end = self._argument(text, (default or count).end() if count else at)
        closing, end = self._argument(text, end)
        if re.search(r"\\begin\{(equation|align|eqnarray|array|cases)|\\\[|\$\$", opening):
            arguments = int(count[1]) if count and count[1] in tuple("123456789") else 0
            self.macros[rf"\begin{{{name}}}"] = Macro(opening, arguments, default[1] if default else None)
            self.macros[rf"\end{{{name}}}"] = Macro(closing)
        return end

    def _apply(self, macro: Macro, text: str, at: int) -> tuple[str, int]:
        arguments = []
        if macro.default is not None:
            option = _OPTION.match(text, at)
            arguments.append(option[1] if option else macro.default)
            at = option.end() if option else at
        while len(arguments) < macro.arguments:
            argument, at = self._argument(text, at)
            arguments.append(argument)
        self._spend(macro.body.count("#") * max(map(len, arguments), default=0))
        pattern = r"(\\[A-Za-z]+)?#([1-9])"
        return re.sub(
            pattern,
            lambda m: (m[1] + " " if m[1] else "") + "".join(arguments[int(m[2]) - 1 : int(m[2])]),
            macro.body,
        ), at

    def _argument(self, text: str, at: int) -> tuple[str, int]:
        try:
            argument, end = argument_at(text, at)
        except FormulaError:  # a brace that is never closed
            self._spend(len(text) - at)
            return "", text.index("{", at) + 1
        self._spend(end - at)
        return argument, end
