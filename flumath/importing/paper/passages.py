"""Which model each passage of a paper is about: the last one printed, unless the text returns to another."""

import re
from itertools import pairwise

from flumath.importing.paper.source import Source
from flumath.importing.paper.statements import Statement
from flumath.importing.paper.system import System

MAX_HEADINGS = 1000
_WHOLE = re.compile(r"(?i)(?!.*(only|sub-?model)).*\b(full|complete|whole|co-?infection|co-?dynamics?)\b")
_RESULT = re.compile(r"(?i)(?!.*(only|sub-?model|absence|setting|reduce)).*(reproduct|equilibri)", re.S)
_REFERENCE = re.compile(
    r"(?i)\b(?:of|for) (?:[\w-]+ ){0,3}\(?(?:model|system|equations)[\s~]*"
    r"(?:\(?\\\w*ref\{([^{}]*)\}|\(([\d.]+)\))"
)


def assign_passages(source: Source, statements: list[Statement], models: list[System]) -> None:
    """Give each model the stretches of the paper that are about it. `models` excludes reduced systems."""
    turns = {model.start: model for model in models}
    names = {name: model for model in models for name in _names(source, model)}

    def printed_last(offset: int) -> System | None:
        return next((model for model in reversed(models) if model.start <= offset), None)

    for at in source.headings[:MAX_HEADINGS]:  # sub-models, and then "The full model"
        if _WHOLE.match(source.text[at : at + 200]) and (last := printed_last(at)):
            wholes = [m for m in models if m.start < last.start and set(m.states) > set(last.states)]
            turns |= {at: wholes[-1]} if wholes else {}
    settled = sorted(turns)
    for at in dict.fromkeys(s.display.start for s in statements if len(s.sides) > 1):
        sentence = source.sentence_before(at)
        named = {names.get(label or number) for label, number in _REFERENCE.findall(sentence)}
        if len(named) == 1 and (model := named.pop()) and model.stop < at and _RESULT.match(sentence):
            # "The reproduction number of model (1) is ...": up to the next heading.
            end = min(source.headings[(n := source.section(at)) : n + 1], default=len(source.text))
            if at not in turns:
                turns[max(at - len(sentence), model.stop)] = model
                turns.setdefault(end, turns[max(turn for turn in settled if turn < end)])
    for start, end in pairwise([*sorted(turns), len(source.text) + 1]):
        passages = turns[start].passages
        passages.append((passages.pop()[0] if passages and passages[-1][1] == start else start, end))


def _names(source: Source, model: System) -> list[str]:
    """The labels and numbers by which the text may refer to a model. A label may precede its display."""
    labels = re.findall(r"\\label\{([^{}]*)\}", source.text[max(model.start - 40, 0) : model.stop])
    numbers = (equation.statement.number for equation in model.equations)
    return [*labels, *(number.rstrip("abcdefghijklmnop") for number in numbers if number)]
