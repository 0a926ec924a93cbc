"""A stated equation for the endemic states: in a state, a definition or a variable of its own."""

from collections.abc import Mapping
from contextlib import suppress

from sympy import Dummy, Expr, S, Symbol

from flumath.algebra.budget import TooLarge, budget, spend
from flumath.algebra.calculus import substitute
from flumath.algebra.evaluate import Undefined
from flumath.algebra.identity import vanishes
from flumath.algebra.rational import Field, coefficients, factors
from flumath.algebra.tidy import tidy, written
from flumath.analysis.equilibria.general import equilibria
from flumath.catalogue.equilibria import branches
from flumath.catalogue.scope import Place
from flumath.catalogue.values import Coefficients
from flumath.claims.comparing.arrays import count_of, undecided
from flumath.claims.comparing.equality import equal
from flumath.claims.comparing.polynomials import coefficient_slips
from flumath.claims.comparing.sampling import fingerprints
from flumath.claims.comparing.state_order import close
from flumath.claims.comparing.typed_polynomials import Stated, left_side
from flumath.claims.diagnosis.slips import shown
from flumath.claims.finding import Finding, Written, edits_of, joined, repair_of
from flumath.claims.setting import Setting
from flumath.study.evidence import Open, Proof
from flumath.study.steps import Unavailable, optional
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Name, Node, names_in

_WORK = 3e6
_FAILS = ("It does not vanish at the endemic state.",)


def judge_equation(setting: Setting, node: Node) -> Finding:
    claim, scope, node = setting.claim, setting.scope, left_side(node)
    scope.enter(Place("endemic"))
    new = [name for name in names_in(node) if name not in scope.declared and name != "R0" and "." not in name]
    solved = branches(setting.study, setting.place) if optional(equilibria, setting.study) else []
    meanings = dict.fromkeys([*(b.meaning for b in solved if b.meaning is not None), *scope.stars])
    tried: list[Mapping[str, Expr]] = [{new[0]: x} for x in meanings] if new else [{}]
    formulas: list[Expr] = [scope.at(setting.read_scalar(node, own), Name("endemic")) for own in tried]
    if not scope.starred(formulas[-1]) or vanishes(formulas[-1]):
        raise Unavailable("it does not depend on the endemic state")
    outcomes = []
    for formula in formulas:
        outcomes.append(equal(setting, formula, S.Zero))
        if outcomes[-1].equal:
            return Finding(claim, Proof(), ("It vanishes at the endemic states.",))
    if any(outcome.equal is None for outcome in outcomes):
        return Finding(claim, Open(), undecided(outcomes))
    for own, outcome in zip(tried, outcomes, strict=True):
        found = Finding(claim, outcome.evidence, _FAILS)
        with suppress(BadFormula, TooLarge, Undefined, Unavailable):
            if compared := _compared(setting, found, node, own):
                return compared
        if not new:
            return found
    raise Unavailable("its variable could not be matched to a state: say what it is under `definitions`")


def _compared(setting: Setting, found: Finding, node: Node, own: Mapping[str, Expr]) -> Finding | None:
    """Compare the coefficients. A new variable is matched to a state if two are in the same ratio."""
    unknowns = own or {
        name: meaning for name in names_in(node) if setting.varies(meaning := setting.read(Name(name)))
    }
    if len(unknowns) != 1 or not (own or setting.diagnosing):
        return None
    ((variable, meaning),) = unknowns.items()
    stated, true = Stated(setting, node, variable), _polynomial_in(setting, meaning)
    scales = _scales(setting, stated, true) if stated.degree == len(true) - 1 else {}
    if own and max(scales.values(), default=0) < 2:
        return None
    options = [tuple(tidy(scale * c) for c in true) for scale in scales]
    slips, scaled = min(
        ((coefficient_slips(setting, stated, option), option) for option in options),
        key=lambda pair: edits_of(pair[0]),
        default=((), true),
    )
    remark = count_of(len(slips), len(true), "coefficients") if slips and slips[0].label else ()
    if not scales:
        remark = (f"It has degree {stated.degree}, where the derived one has degree {len(true) - 1}.",)
    read_as = (f"{stated.x.name} is read as ", meaning, ".") if own else ()
    correct = Written(Symbol(stated.x.name), ((tuple(shown(setting, c) for c in scaled), 1),))
    explanation = joined(found.explanation, read_as, remark)
    return Finding(found.claim, found.evidence, explanation, correct, repair_of(slips), slips=slips)


def _scales(setting: Setting, stated: Stated, true: Coefficients) -> dict[Expr, int]:
    """The ratios of stated to true that the most coefficients share, with how many do."""
    ratios = [setting.special(a) / b for a, b in zip(stated.coefficients, true, strict=True) if b != 0]
    values = fingerprints(setting, ratios) or [0.0] * len(ratios)
    shared = [sum(close(a, b) for b in values) if a else 0 for a in values]
    first = [k for k, a in enumerate(values) if not any(close(a, b) for b in values[:k])]
    return {ratios[k]: shared[k] for k in first if shared[k] == max(shared)}


def _polynomial_in(setting: Setting, meaning: Expr) -> Coefficients:
    """The polynomial of least degree that this function of the endemic state solves, by a resultant."""
    if len(solved := branches(setting.study, setting.place)) != 1:
        raise Unavailable("the endemic states are not the roots of one polynomial")
    branch, x = solved[0], Dummy()
    u = branch.unknown or Dummy()
    with budget(_WORK):
        link = setting.special(x - substitute(meaning, branch.formulas))
        polynomial = setting.special(sum(c * u**k for k, c in enumerate(branch.polynomial[::-1])) or u)
        field = Field.of(link, polynomial)
        p, q = field.convert(polynomial).num, field.convert(link).num
        spend(len(p) * len(q) * len(branch.polynomial) ** 3)
        found = [coefficients(f, field.index(x)) for f, _ in factors(p.resultant(q, field.index(u)))[1]]
        if len(least := max(found, key=len, default=[])) < 2:
            raise Unavailable("no polynomial was found for it")
        return tuple(written(field.ratio(c)) for c in reversed(least))
