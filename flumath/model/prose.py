"""Sentences with formulas in them, which each output sets in its own way."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from sympy import Basic

Prose: TypeAlias = tuple[str | Basic, ...]
"""Strings are plain text and carry their own spaces; anything else is inline mathematics."""


def listed(items: Iterable[Any], last: str = " and ") -> Prose:
    """`a, b and c`, of anything that a sentence can hold."""
    items = list(items)
    parts: list[str | Basic] = []
    for position, item in enumerate(items):
        if position:
            parts.append(last if position == len(items) - 1 else ", ")
        parts.append(item)
    return tuple(parts)


def say(template: str, *parts: str | Basic | Sequence[str | Basic]) -> Prose:
    """The template with a part in place of each `{}`. A part is a formula, words, or more prose."""
    pieces: list[str | Basic] = []
    for words, part in zip(template.split("{}"), (*parts, ""), strict=True):
        pieces += (words, *([part] if isinstance(part, str | Basic) else part))
    return tuple(piece for piece in pieces if piece != "")
