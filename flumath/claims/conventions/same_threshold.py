"""Whether a stated reproduction number that is not the derived one still crosses 1 where that does."""

from dataclasses import replace
from itertools import islice

from sympy import Expr, Max, Rational, S

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined, evaluate_all, sign, to_float
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.algebra.rational import Field
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import certify, positive
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.catalogue.equilibria import closed_form
from flumath.claims.comparing.digits import NUMERICAL
from flumath.claims.comparing.identities import same, same_sign
from flumath.claims.finding import Finding, figure
from flumath.claims.setting import Setting
from flumath.model.prose import Prose
from flumath.model.system import R0
from flumath.study.evidence import Convention, Counterexample, Open
from flumath.study.steps import Unavailable, optional
from flumath.syntax.tree import Name

_POWERS = (2, 3, 4, Rational(1, 2), Rational(1, 3))
_LINES, _HALVINGS = 12, 40


def reconsider(setting: Setting, found: Finding, stated: Expr, true: Expr) -> Finding:
    """A stated R0 is wrong only if it can fall on the wrong side of 1."""
    region, name = setting.region, R0 if setting.claim.of == Name("R0") else "the derived one"
    if setting.scope.place is not None:  # an invasion number, where the resident's state is feasible
        try:
            state = closed_form(setting.study, setting.place)
        except Unavailable:
            return found
        stated, true = substitute(stated, state), substitute(true, state)
        region = region.where(
            *(Inequality(setting.special(x)) for x in dict.fromkeys(state.values()) if x != 0)
        )
    stated, true = setting.special(stated), setting.special(true)
    crosses, parting = _parting(stated, true, region)
    if parting is not None:
        effect = "The threshold moves: at some admissible values it is on the other side of 1 from "
        return replace(found, effect=(effect, name, "."))
    if proof := _equivalence(setting, stated, true, region, name):
        return Finding(found.claim, Convention(), proof, correct=found.correct)
    if not crosses:
        return found
    reason = (
        "It is not the spectral radius, yet it crossed 1 together with it wherever that was tried. "
        "That it always does was not proved."
    )
    return Finding(found.claim, Open(), (reason,), correct=found.correct)


def by_values(setting: Setting, stated: Expr, true: Expr) -> Finding:
    """A periodic R0 has no formula to set a stated one against."""
    setting.pin()
    theirs, ours = setting.scope.evaluate([stated, true], setting.point)
    values = (
        "At the paper's values it gives ",
        figure(to_float(theirs)),
        " and ",
        R0,
        " is ",
        figure(to_float(ours)),
    )
    if {sign(theirs - 1), sign(ours - 1)} != {1, -1}:
        return Finding(setting.claim, Open(), (*values, ", which has no formula to compare it with."))
    setting.note(NUMERICAL)
    return Finding(setting.claim, Counterexample(setting.point, ()), (*values, ", on the other side of 1."))


def _parting(stated: Expr, true: Expr, region: Region) -> tuple[bool, Point | None]:
    """Bisect lines across the threshold, until the two are on different sides of 1 or seem never to be."""
    program = Program([true - 1, stated - 1])
    symbols = symbols_of(stated) | symbols_of(true)

    def sides(point: Point) -> tuple[int | None, ...]:
        try:
            return tuple(map(sign, evaluate_all(program, point)))
        except Undefined:
            return (None, None)

    by_side: dict[int | None, list[Point]] = {1: [], -1: [], 0: [], None: []}
    for decades in (1, 3):
        for point in islice(region.samples(symbols, decades=decades), 60):
            mine, theirs = sides(point)
            if mine and theirs is not None and mine != theirs:
                return True, point
            by_side[mine].append(point)
    lines = list(zip(by_side[-1], by_side[1], strict=False))[:_LINES]
    for line, (low, high) in enumerate(lines):
        for _ in range(_HALVINGS if line else 5 * _HALVINGS):
            middle = Point({x: (low[x] + high[x]) / 2 for x in low})
            mine, theirs = sides(middle)
            if mine and theirs and mine != theirs and region.contains(middle):
                return True, middle
            low, high = (middle, high) if mine == -1 else (low, middle)
    return bool(lines), None


def _equivalence(setting: Setting, stated: Expr, true: Expr, region: Region, name: Expr | str) -> Prose:
    for k in _POWERS:
        if same(stated, true**k, region):
            words = {2: "the square of", 3: "the cube of", S.Half: "the square root of"}.get(k)
            return (
                f"It is {words or f'the power {k} of'} ",
                name,
                ", so it crosses 1 where ",
                name,
                " does.",
            )
    derived = optional(reproduction_number, setting.study) if name == R0 else None
    blocks = derived.blocks if derived and not setting.scope.premises else ()
    if blocks and all(block.threshold is not None for block in blocks):
        ours = [[setting.special(block.threshold)] for block in blocks]
    else:
        ours = [_excesses(part, region) for part in _maximised(true)]
    theirs = [_excesses(part, region) for part in _maximised(stated)]
    pairs = [[any(same_sign(a, b, region) for a in one for b in other) for other in theirs] for one in ours]
    matched = all(map(any, pairs)) and all(map(any, zip(*pairs, strict=True)))
    if matched or all(
        certify(Inequality(side * (stated - 1)), region.where(Inequality(side * (true - 1))))
        for side in (1, -1)
    ):
        return ("It is not the spectral radius, but it is proved to cross 1 exactly where ", name, " does.")
    return ()


def _maximised(formula: Expr) -> tuple[Expr, ...]:
    return formula.args if isinstance(formula, Max) else (formula,)


def _excesses(formula: Expr, region: Region) -> list[Expr]:
    """Formulas with the sign of `formula - 1`; one of them free of roots, where that is easy."""
    roots = [g for g in Field.of(formula).generators if g.is_Pow and g.exp.is_Rational]
    if roots and not formula.is_Add and positive(formula, region):
        return [formula - 1, formula ** max(root.exp.q for root in roots) - 1]
    return [formula - 1]
