"""Formulas, numbers and sentences as the JSON result holds them."""

import math
from typing import Any

from sympy import Basic, Expr, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import to_float
from flumath.algebra.printing import text
from flumath.analysis.next_generation.in_r0 import without_r0
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.names import spec_names
from flumath.model.prose import Prose
from flumath.study.steps import Study, optional


def in_spec_names(study: Study, formula: Any) -> Any:
    """With the constants that flumath brought in replaced by the spec's names for them.

    A population's size becomes its definition, or else the sum of its states; a disease-free
    component with no closed form becomes its state.
    """
    if not isinstance(formula, Basic) or not any(x.is_Dummy for x in symbols_of(formula)):
        return formula
    names: dict[Symbol, Expr] = {}
    if free := optional(disease_free, study):
        names |= free.implicit
        for total in free.totals:
            defined = Symbol(total.symbol.name) in study.model.definitions
            names[total.symbol] = Symbol(total.symbol.name) if defined else total.states.total
    return formula.xreplace(names)


def formula(study: Study, expression: Any) -> str:
    """In the spec's syntax and names, so that it can be pasted back as a claim."""
    if isinstance(expression, list | tuple):
        return "[" + ", ".join(formula(study, item) for item in expression) + "]"
    if isinstance(expression, Basic) and not spec_names(study).isdisjoint(("R0", "R_0")):
        expression = without_r0(study, expression)
    return text(in_spec_names(study, expression), study.model.states)


def number(value: Any) -> float | None:
    """None for what is unknown or not finite, which JSON cannot hold."""
    if value is None:
        return None
    result = to_float(value)
    return result + 0.0 if math.isfinite(result) else None


def sentence(study: Study, prose: Prose) -> str:
    return "".join(part if isinstance(part, str) else text(part, study.model.states) for part in prose)


def plain(study: Study, content: Any) -> Any:
    """With each formula and number in it, at any depth, as JSON holds them."""
    if isinstance(content, dict):
        return {str(key): plain(study, value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [plain(study, item) for item in content]
    if isinstance(content, Basic):
        return formula(study, content)
    return content if isinstance(content, str | int) else number(content)
