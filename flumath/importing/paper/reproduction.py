"""Claims on the reproduction number and the next-generation matrices."""

import re
from dataclasses import replace

from flumath.importing.draft import Unreadable, in_words
from flumath.importing.paper.claims import R0_NAME, Claims
from flumath.importing.paper.definitions import Assignment
from flumath.importing.paper.formulas import Formula
from flumath.importing.paper.numbers import is_numeric
from flumath.importing.paper.statements import Statement
from flumath.importing.paper.tokens import MATRIX, Tokens, flat
from flumath.syntax.tree import Name, Vector, names_in

_OTHER_NUMBER = re.compile(r"R(_?([cevqpCEVT]|eff|vac|con|0_?[a-zA-Z]{1,4}))?(_cal)?")
_ANY_NUMBER = re.compile(r"R(_?0?_?[a-zA-Z]{1,4})?(_cal)?")
_UNCONTROLLED = re.compile(
    r"(?i)(absence of|without|no) (any )?(vaccin|control|intervention|treatment|quarantine)"
)
_MATRICES = {"F": "F", "f": "F", "V": "V", "v": "V", "V^-1": "V_inverse", "FV^-1": "K", "fV^-1": "K"}


def claim_reproduction_number(claims: Claims) -> None:
    stated, has_numbers = _stated(claims)
    name = _name_of_r0(claims, stated)
    fullest = max((len(_parameters(claims, assignment)) for assignment in stated.get(name, [])), default=0)
    claims.r0_name, is_made = name, False
    for assignment in stated.get(name, []):
        is_partial = len(_parameters(claims, assignment)) < fullest
        sentence = claims.source.sentence_before(assignment.statement.display.start)
        if (_UNCONTROLLED.search(sentence) and len(stated) > 1) or (
            is_partial and claims.glossary.is_conditional(assignment.statement)
        ):
            claims.leave(assignment.statement, name, "it seems to be for a special case")
        else:
            is_made |= _claim(claims, assignment)
    if not is_made:
        lines = in_words(
            f"{claims.source.line(a)} to {claims.source.line(b)}" for a, b in claims.system.passages
        )
        claims.remarks.append(
            f"No formula for R0 was read in this system's part of the paper, lines {lines}."
        )
    for statement in has_numbers:
        claims.leave(statement, "a value of R0", "it needs its scenario")


def _stated(claims: Claims) -> tuple[dict[str, list[Assignment]], list[Statement]]:
    """The formulas for each name that may be a reproduction number, and the statements of a value of R0."""
    system = claims.system
    formulas: dict[str, list[Assignment]] = {}
    numbers = []
    for name, assignments in claims.glossary.assignments.items():
        is_basic = R0_NAME.fullmatch(name)
        if not is_basic and (name in system.states or not _ANY_NUMBER.fullmatch(name)):
            continue
        for assignment in assignments:
            is_initial_value = "0" in assignment.arguments or flat(assignment.sides[-1]).startswith("R(")
            if is_initial_value or not system.covers(assignment.statement.at):
                continue
            if all(map(is_numeric, assignment.sides)):
                numbers += (
                    [assignment.statement] if is_basic and flat(assignment.sides[0]) not in ("0", "1") else []
                )
            elif len(formulas.get(name, [])) < 30:
                formulas.setdefault(name, []).append(assignment)
    usual = {
        name: x for name, x in formulas.items() if R0_NAME.fullmatch(name) or _OTHER_NUMBER.fullmatch(name)
    }
    return usual if usual or len(formulas) > 1 else formulas, numbers  # a sub-model has its R_H alone


def _name_of_r0(claims: Claims, stated: dict[str, list[Assignment]]) -> str:
    """A paper with controls may keep R_0 for the case without them, and call this model's number R_c."""
    basic = next((name for name in stated if R0_NAME.fullmatch(name)), "R_0")
    used = {name: set().union(*(_parameters(claims, a) for a in found)) for name, found in stated.items()}
    parts = {name for assignment in stated.get(basic, []) for name in _names(claims, assignment)}
    for name, assignments in stated.items():
        is_fullest = used[name] and all(used[name] > used[other] for other in stated if other != name)
        if name == basic or name in parts or not is_fullest:
            continue
        statement = assignments[0].statement
        before = claims.source.text[max(statement.display.start - 300, 0) : statement.display.start].lower()
        after = claims.source.text[statement.display.end : statement.display.end + 150].lower()
        is_called_so = re.search("reproduct|spectral radius", before + after) or re.match(
            "R_(eff|vac|con)", name
        )
        if is_called_so and not re.search("critical|bifurcation|type.reproduct|invasion", before):
            claims.remarks.append(
                f"{statement.place}: {name} was taken for this model's reproduction number."
            )
            for assignment in stated.get(basic, [])[:1]:
                claims.leave(assignment.statement, basic, f"it has fewer of the parameters than {name}")
            return name
        claims.leave(
            statement,
            name,
            f"it is not called a reproduction number, though it has more parameters than {basic}",
        )
    return basic


def _is_recipe(side: Tokens) -> bool:
    r"""Whether this is a general expression such as `\rho(FV^{-1})`, not a formula in the parameters."""
    return bool(re.search(r"V\}?\^\{-1\}|^\\rho \((.*\^\{-1\}|[^-+]{1,20})\)$", flat(side)))


def _names(claims: Claims, assignment: Assignment) -> set[str]:
    readings = zip(assignment.sides, claims.glossary.formulas(assignment), strict=False)
    formulas = [
        formula for side, formula in readings if isinstance(formula, Formula) and not _is_recipe(side)
    ]
    return {name for formula in formulas for name in names_in(formula.node)}


def _parameters(claims: Claims, assignment: Assignment) -> set[str]:
    """The parameters in a formula and its abbreviations; none if the formula depends on the states."""
    names = _names(claims, assignment)
    if not R0_NAME.fullmatch(assignment.name) and names & {*claims.system.states, "t"}:
        return set()
    for _ in range(2):
        for name in sorted(names - {*claims.known, assignment.name})[:20]:
            names = names.union(*(_names(claims, a) for a in claims.glossary.assignments.get(name, [])[:2]))
    return names & set(claims.known) - set(claims.system.states)


def _claim(claims: Claims, assignment: Assignment) -> bool:
    r"""Claim the last side of `R_0 = \rho(FV^{-1}) = ... = 2.5` that is a formula in the model's names."""
    faults = []
    for side in reversed(assignment.sides[:8]):
        if is_numeric(side) or _is_recipe(side):
            continue
        try:
            formula = claims.read(side, assignment.statement)
            if isinstance(formula.node, Vector):
                raise Unreadable("it is not one number")
            if isinstance(formula.node, Name) and len(assignment.sides) > 1:
                continue
            if set(names_in(formula.node)) & set(claims.system.states):
                formula.doubts.append("the states in R0 were taken at the disease-free equilibrium")
            claims.add("R0", formula, assignment.statement)
            return True
        except Unreadable as error:
            faults.append(error)
    if faults:
        claims.leave(assignment.statement, assignment.name, faults[0])
    return False


def claim_matrices(claims: Claims) -> None:
    previous = ""
    for statement in claims.statements():
        if not any(token.text == MATRIX and "&" in flat(token.inner) for token in statement.sides[-1]):
            continue
        quantity = _matrix_named(statement)
        doubts = []
        if (
            quantity is None
            and previous == "F"
            and "V" in claims.source.text[statement.display.start : statement.sides[-1][0].at]
        ):
            quantity, doubts = "V", ["the matrix after F was taken for V"]
        previous = quantity or ""
        if quantity is None:
            continue
        try:
            formula = claims.read(statement.sides[-1], statement)

            claims.add(
                f"next_generation.{quantity}", replace(formula, doubts=formula.doubts + doubts), statement
            )
        except Unreadable as error:
            claims.leave(statement, quantity, error)


def _matrix_named(statement: Statement) -> str | None:
    names = [re.sub(r"\\math\w+ |\\cdot |[{}.*]|\(.*\)$", "", flat(side)) for side in statement.sides[:-1]]
    return next((_MATRICES[name] for name in names if name in _MATRICES), None)
