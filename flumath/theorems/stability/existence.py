"""When the endemic state exists, and whether it is unique."""

from dataclasses import dataclass, replace

from sympy import Add, Basic, Eq, Expr, Ge, Gt, Le, Lt, Mul, Symbol

from flumath.algebra.rational import Ratio
from flumath.algebra.region import Inequality
from flumath.algebra.signs import evident_sign
from flumath.algebra.tidy import size
from flumath.analysis.next_generation.in_r0 import with_r0
from flumath.interpretation.names import fresh_symbols
from flumath.model.prose import Prose, listed, say
from flumath.model.system import R0
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.theorems.conditions import ABOVE, AT_MOST, BELOW, has_threshold
from flumath.theorems.dynamics import dynamics, endemic_name, starred
from flumath.theorems.methods.descartes import Count, count, never_positive, patterns, sign_changes
from flumath.theorems.methods.endemic_polynomial import Reduction, reduction
from flumath.theorems.methods.routh_hurwitz import routh_hurwitz
from flumath.theorems.methods.uniform_persistence import persistence
from flumath.theorems.stability.disease_free_global import extinction
from flumath.theorems.stability.disease_free_local import threshold_behaviour
from flumath.theorems.stability.endemic_global import attraction
from flumath.theorems.suppositions import relation
from flumath.theorems.theorem import Attempt, Step
from flumath.theorems.well_posed.positivity import suppose_start

_LONGEST_SHOWN = 60  # terms of a coefficient
_LONGEST_STATED = 60  # operations in the conditions of a statement
_UNKNOWN = Count(0, float("inf"))
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six")


@dataclass(frozen=True)
class DescartesRow:
    above: bool  # whether R0 > 1
    signs: tuple[int, ...]
    roots: tuple[int, ...]  # the possible numbers of positive roots, counted with multiplicity


@dataclass(frozen=True)
class Descartes:
    names: tuple[Symbol, ...]  # of the coefficients, the highest power first
    rows: tuple[DescartesRow, ...]


@dataclass(frozen=True)
class _Sides:
    """How many positive equilibria there are on each side of the threshold."""

    above: Count = _UNKNOWN
    below: Count = _UNKNOWN
    at_one: bool = False  # `below` holds at R0 = 1 too

    @property
    def lower(self) -> Basic:
        return R0 <= 1 if self.at_one else R0 < 1

    @property
    def classical(self) -> bool:
        return (self.above.least, self.above.most, self.below.most) == (1, 1, 0)


@step("the existence of the endemic state")
def existence(study: Study) -> Attempt:
    name = endemic_name(study)
    there_is: Prose = ("If ", R0 > 1, ", there") if has_threshold(study) else ("There",)
    claim = Attempt("endemic-existence", "Existence of the endemic state", (*there_is, f" is an {name}."))
    if never_positive(study):
        text = (
            "With every state positive, the equilibrium equations lead to one whose terms all have one sign."
        )
        return claim.with_proof(Step((text,)), statement=(f"There is no {name}, whatever the parameters.",))
    try:
        reduced = reduction(study)
        sides, steps = _by_elimination(study, reduced)
    except Unavailable as obstacle:
        sides, steps = _by_dynamics(study, _Sides())
        if not (sides.above.least or sides.below.most == 0):
            return replace(claim, reason=(f"No proof was reached: {obstacle}.",))
        suppose_start(study)
        return claim.with_proof(*steps, statement=_by_sides(study, sides))
    exact = () if sides.classical else _exactly(study, reduced)
    if not has_threshold(study):
        statement = exact or (f"For all admissible values, {_amount(study, sides.above)}.",) * _known(
            sides.above
        )
    else:
        completed, more = _by_dynamics(study, sides)
        if exact and not completed.classical:
            none = (" In particular there is none if ", sides.lower, ".")
            statement = (*exact, *none * (sides.below.most == 0))
        else:
            statement, steps = _by_sides(study, completed), (*steps, *more)
            if more:
                suppose_start(study)
    if not statement:
        reason = "No proof was reached: the signs of its polynomial's coefficients were not settled."
        return replace(claim, reason=(reason,))
    method = "elimination and Descartes' rule of signs" if reduced.polynomial else "elimination"
    return replace(claim, method=method).with_proof(*steps, statement=statement)


def _by_elimination(study: Study, reduced: Reduction) -> tuple[_Sides, tuple[Step, ...]]:
    steps = [_reduced_form(study, reduced)]
    if not has_threshold(study):
        found = count(study, ())
        steps += [_signs(study, reduced, None, found)] * bool(reduced.polynomial)
        return _Sides(found, found), (*steps, *_two_roots(study, reduced, found))
    sides = _Sides(count(study, (ABOVE,)), count(study, (BELOW,)))
    if not sides.below.most and not (closed := count(study, (AT_MOST,))).most:
        sides = replace(sides, below=closed, at_one=True)
    above, below = sides.above, sides.below
    if reduced.polynomial:
        steps += [_signs(study, reduced, R0 > 1, above), _signs(study, reduced, sides.lower, below)]
    elif (above.least or not below.most) and not _in_r0_alone(study, reduced):
        clauses: list[Prose] = [("holds if ", R0 > 1)] * above.least
        clauses += [("fails if ", sides.lower)] * (not below.most)
        text = [part for clause in clauses for part in (" and ", *clause)][1:]
        proof = max((*above.certificates, *below.certificates), key=lambda c: c.terms, default=None)
        steps.append(Step(("This ", *text, "."), certificate=proof))
    return sides, (*steps, *_two_roots(study, reduced, below))


def _in_r0_alone(study: Study, reduced: Reduction) -> bool:
    """Whether the conditions for a positive solution hold only R0, and so need no comment."""
    return all(
        len(c) <= _LONGEST_SHOWN and _inequality(study, reduced, c).free_symbols == {R0}
        for c in reduced.conditions
    )


def _by_dynamics(study: Study, sides: _Sides) -> tuple[_Sides, tuple[Step, ...]]:
    """What the global behaviour of the solutions adds to the count."""
    steps: list[Step] = []
    if not has_threshold(study):
        return sides, ()
    persists = optional(persistence, study) if sides.above.most > 1 or not sides.above.least else None
    if persists and not sides.above.least:
        sides = replace(sides, above=replace(sides.above, least=1))
        closing = "A bounded flow that is uniformly persistent in this way has a positive equilibrium."
        steps += [Step(("Let ", R0 > 1, ".")), persists, Step((closing,))]
    if sides.above.most > 1 and optional(attraction, study) is not None:
        sides = replace(sides, above=replace(sides.above, most=1))
        steps.append(Step(("By the theorem on its global stability, there is no second one.",)))
    if sides.above.most > 1 and persists and optional(routh_hurwitz, study, ()):
        sides = replace(sides, above=replace(sides.above, most=1))
        text = (
            "By persistence the fixed-point indices of the positive equilibria add up to 1. Each is stable "
            "and hyperbolic, by the next theorem, and so has index 1. Hence there is only one."
        )
        steps.append(Step((text,)))
    dies = optional(extinction, study, ()) if sides.below.most else None
    if dies and threshold_behaviour(study).asymptotic:
        sides = replace(sides, below=Count(0, 0), at_one=dies.at_one)
        steps.append(
            Step(("If ", sides.lower, ", the infection dies out, as shown above, so there is none."))
        )
    return sides, tuple(steps)


def _by_sides(study: Study, sides: _Sides) -> Prose:
    if sides.classical:
        one = f", there is exactly one {endemic_name(study)}. If "
        return ("If ", R0 > 1, one, sides.lower, ", there is none.")
    known = [
        ("If ", side, f", {_amount(study, found)}.")
        for side, found in ((R0 > 1, sides.above), (sides.lower, sides.below))
        if _known(found)
    ]
    return tuple(part for sentence in known for part in (" ", *sentence))[1:]


def _exactly(study: Study, reduced: Reduction) -> Prose:
    """The exact conditions for an endemic state with a closed form, if they are short enough to state."""
    name = endemic_name(study)
    if reduced.polynomial or any(len(c) > _LONGEST_SHOWN for c in (*reduced.conditions, *reduced.exception)):
        return ()
    conditions = [_inequality(study, reduced, c) for c in reduced.conditions]
    special = _exceptions(study, reduced)
    if sum(size(c.lhs) + size(c.rhs) for c in (*conditions, *special)) > _LONGEST_STATED:
        return ()
    if reduced.impossible:
        return (f"There is no {name} unless ", *listed(special), ".")
    opening: Prose = ("Unless ", *listed(special), ", there") if special else ("There",)
    when: Prose = (" if ", *listed(conditions), ", and none otherwise.") if conditions else (".",)
    return (*opening, f" is exactly one {name}", *when)


def _without_evident_factors(study: Study, reduced: Reduction, value: Ratio) -> Expr:
    factors = Mul.make_args(starred(dynamics(study), _short(study, reduced, value)))
    return Mul(*(evident_sign(factor, dynamics(study).region) or factor for factor in factors))


def _inequality(study: Study, reduced: Reduction, value: Ratio) -> Basic:
    return relation(Inequality(_without_evident_factors(study, reduced, value)))


def _exceptions(study: Study, reduced: Reduction) -> list[Basic]:
    """The equations on the parameters at which the reduction says nothing."""
    sides = (_inequality(study, reduced, c).args for c in reduced.exception if c)
    return list(dict.fromkeys(Eq(*pair, evaluate=False) for pair in sides))


def _short(study: Study, reduced: Reduction, value: Ratio) -> Expr:
    return with_r0(study, reduced.formula(value))


def coefficient_names(study: Study, reduced: Reduction) -> tuple[Symbol, ...]:
    stem = next(fresh_symbols(study, "cbaq")).name
    return tuple(Symbol(f"{stem}_{k}") for k in reversed(range(len(reduced.polynomial))))


def _reduced_form(study: Study, reduced: Reduction) -> Step:
    system = dynamics(study)
    opening = "Solve the equilibrium equations one at a time, never dividing by what could vanish. "
    shown = [c for c in reduced.conditions if len(c) <= _LONGEST_SHOWN]
    conditions = tuple(_inequality(study, reduced, c) for c in shown)
    if reduced.unknown is None:
        special = _exceptions(study, reduced)
        if reduced.impossible:
            return Step((opening, "What remains is an equation in the parameters alone,"), tuple(special))
        they: Prose = ("Unless ", *listed(special), ", they") if special else ("They",)
        if len(shown) < len(reduced.conditions):
            closing = "which is positive under conditions too long to print."
            return Step((opening, *they, " have one solution with no state zero, ", closing))
        closing = "which is positive exactly when" if conditions else "which is positive."
        return Step((opening, *they, " have one solution with no state zero, ", closing), conditions)
    x, names = starred(system, reduced.unknown), coefficient_names(study, reduced)
    meaning: Prose = (Eq(x, starred(system, reduced.meaning), evaluate=False),) if reduced.meaning else (x,)
    equation = Eq(Add(*(c * x**k for k, c in enumerate(reversed(names)))), 0, evaluate=False)
    formulas = [
        Eq(name, _short(study, reduced, c), evaluate=False)
        for name, c in zip(names, reduced.polynomial, strict=True)
        if len(c) <= _LONGEST_SHOWN
    ]
    text = say(
        "{}Every state is then a rational function of {}, and the positive equilibria correspond one "
        "to one to the positive roots of {}{}{}",
        opening,
        meaning,
        equation,
        " that meet the inequalities below" if reduced.conditions else "",
        ", where" if len(formulas) == len(names) else ". Its shorter coefficients are" if formulas else ".",
    )
    return Step(text, (*formulas, *conditions))


def _signs(study: Study, reduced: Reduction, side: Expr | None, found: Count) -> Step:
    proof = max(found.certificates, key=lambda c: c.terms, default=None)
    case: Prose = ("For all values",) if side is None else ("If ", side)
    if not found.signs:
        return Step((*case, ", one of the inequalities fails."), certificate=proof)
    relations = {(1,): Gt, (-1,): Lt, (1, 0): Ge, (0, -1): Le, (0,): Eq}
    names = coefficient_names(study, reduced)
    known = [
        relations[s](c, 0, evaluate=False) for c, s in zip(names, found.signs, strict=True) if s in relations
    ]
    changes = sorted({sign_changes(pattern) for pattern in patterns(found.signs)})
    amount = " or ".join(map(_word, changes)) + (" change" if changes == [1] else " changes")
    given: Prose = (", we have ", *listed(known), ", so") if known else (",",)
    return Step((*case, *given, f" the coefficients have {amount} of sign."), certificate=proof)


def _two_roots(study: Study, reduced: Reduction, below: Count) -> tuple[Step, ...]:
    """The usual picture of a backward bifurcation."""
    if (
        reduced.conditions
        or len(below.signs) != 3
        or below.most != 2
        or not below.signs[0] == below.signs[2] == (1,)
    ):
        return ()
    a, b, c = coefficient_names(study, reduced)
    two = (Lt(b, 0, evaluate=False), " and ", Gt(b**2, 4 * a * c, evaluate=False))
    return (Step(("In that case there are two equilibria exactly when ", *two, ".")),)


def _known(found: Count) -> bool:
    return bool(found.least or found.most < _UNKNOWN.most)


def _amount(study: Study, found: Count) -> str:
    name = endemic_name(study)
    if found.most == float("inf"):
        return f"there is an {name}"
    if found.most <= 1:
        return f"there is {'exactly one' if found.least else 'at most one' if found.most else 'no'} {name}"
    amount = "at least one and " * found.least + f"at most {_word(int(found.most))}"
    return f"there are {amount} {name.replace('equilibrium', 'equilibria')}"


def _word(number: int) -> str:
    return _NUMBERS[number] if number < len(_NUMBERS) else str(number)


@step()
def descartes(study: Study) -> Descartes:
    """The table of cases, for a polynomial of degree two or more."""
    reduced = reduction(study)
    if not reduced.polynomial:
        raise Unavailable("the endemic state has a closed form")
    if not has_threshold(study):
        raise Unavailable("there is no threshold to divide the cases")
    rows = []
    for side in (ABOVE, BELOW):
        if signs := count(study, (side,)).signs:
            for pattern in patterns(signs):
                roots = range(sign_changes(pattern), -1, -2)
                rows.append(DescartesRow(side == ABOVE, pattern, tuple(reversed(roots))))
    return Descartes(coefficient_names(study, reduced), tuple(rows))
