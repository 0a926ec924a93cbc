"""Local existence and uniqueness: where the right-hand sides are locally Lipschitz."""

from sympy import Abs, Basic, Expr, Gt, Max, Min, Ne, cos, exp, log, sin, tanh

from flumath.algebra.calculus import symbols_of
from flumath.algebra.signs import allowing_zero, positive, sign_of
from flumath.model.prose import Prose, listed
from flumath.study.steps import Study, step
from flumath.theorems.theorem import Attempt, Step

_WORK = 2e4
_MOST_LISTED = 6


@step("existence and uniqueness of solutions")
def local_existence(study: Study) -> Attempt:
    model = study.model
    parts = _parts(study)
    closed = allowing_zero(model.region, model.states)
    names = {meaning: name for name, meaning in model.meanings.items()}
    conditions: list[Basic] = []
    rough = []
    for part in parts:
        if part.is_Pow and part.exp.is_Integer:
            needed = part.base if part.exp.p < 0 else None
        elif part.is_Pow or isinstance(part, log):
            needed = part.args[0]
        else:
            needed = None
            rough += [part] * (not isinstance(part, exp | sin | cos | tanh | Max | Min | Abs))
        if needed is not None and not sign_of(needed, closed, _WORK):
            divisor = part.is_Pow and part.exp.is_Integer and not positive(needed, model.region, _WORK)
            conditions.append((Ne if divisor else Gt)(names.get(needed, needed), 0, evaluate=False))
    conditions = list(dict.fromkeys(conditions))
    where: Prose = (" with ", *listed(conditions)) if conditions else ()
    if len(conditions) > _MOST_LISTED:
        where = (" with ", conditions[0], f" and {len(conditions) - 1} more conditions of the kind")
    key, title = "local-existence", "Existence and uniqueness"
    statement = ("Through each non-negative initial state", *where, " there is exactly one maximal solution.")
    if rough:
        reason: Prose = ("The right-hand sides hold ", rough[0], ", which need not be continuous.")
        return Attempt(key, title, statement, reason=reason)
    if any(isinstance(part, Max | Min | Abs) for part in parts):
        kind = "built from smooth functions by maxima, minima and absolute values"
    elif all(part.is_Pow and part.exp.is_Integer and part.exp.p > 0 for part in parts):
        kind = "polynomials"
    else:
        kind = "continuously differentiable"
    near = "" if kind == "polynomials" else " near every such state"
    reason = (f"The right-hand sides are {kind}{near}, and so are locally Lipschitz.",)
    return Attempt(key, title, statement, "the Picard–Lindelöf theorem").with_proof(Step(reason))


def _parts(study: Study) -> list[Expr]:
    """Every power and function of the states or of time in the equations."""
    varying = {*study.model.states, study.model.time}
    seen: dict[Expr, None] = {}
    pending = list(study.model.rates.values())[::-1]
    while pending:
        part = pending.pop()
        if part.args and part not in seen and not varying.isdisjoint(symbols_of(part)):
            seen[part] = None
            pending += part.args
    return [part for part in seen if not (part.is_Add or part.is_Mul)]
