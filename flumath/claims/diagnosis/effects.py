"""What an error changes: its size at the paper's values, the threshold, a conclusion about stability."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, ImmutableMatrix, S, Symbol

from flumath.algebra.calculus import substitute
from flumath.algebra.evaluate import Undefined, sign
from flumath.algebra.tidy import size, tidy
from flumath.catalogue.matrices import polynomial_of
from flumath.catalogue.spectra import eigenvalues
from flumath.catalogue.values import Coefficients, Spectrum
from flumath.claims.comparing.arrays import as_array
from flumath.claims.comparing.digits import equilibria_at
from flumath.claims.comparing.equality import equal
from flumath.claims.comparing.sampling import at_own_values
from flumath.claims.comparing.state_order import close
from flumath.claims.comparing.typed_polynomials import stated_polynomial
from flumath.claims.diagnosis.premises import premises
from flumath.claims.finding import Finding, Slip, figure, joined
from flumath.claims.judging import is_numeric
from flumath.claims.setting import Setting
from flumath.model.claims import Claim
from flumath.model.prose import Prose
from flumath.model.system import R0
from flumath.registry.quantities import EQUILIBRIA
from flumath.study.steps import Study, Unavailable
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Name, Node

_LONGEST_RESIDUAL = 25  # operations
_OBSTACLES = (Unavailable, Undefined, BadFormula)


def weigh(study: Study, found: Finding, reproduction_is_right: bool) -> Finding:
    """`reproduction_is_right`: the paper states R0 as a formula, and correctly."""
    claim = found.claim
    if claim.stated is None:
        return found
    setting, name = Setting(study, claim), claim.of.name if isinstance(claim.of, Name) else ""
    effects = [_size(found.slips, name == "R0", is_numeric(claim.stated)), found.effect]
    residual: Prose = ()
    with suppress(*_OBSTACLES):
        if name in EQUILIBRIA:
            residual = _residual(setting, name, claim.stated)
    with suppress(*_OBSTACLES):
        is_part = name.startswith("next_generation.") or name == "disease_free"
        if is_part and reproduction_is_right:
            effects.append(("The paper's ", R0, " is unaffected."))
        elif is_part and not is_numeric(claim.stated):
            effects.append(_on_reproduction(setting, found))
        elif name.endswith((".jacobian", ".eigenvalues", ".characteristic")):
            effects.append(_on_stability(setting, claim.stated))
    return replace(found, explanation=joined(found.explanation, residual), effect=joined(*effects))


def _size(slips: Sequence[Slip], is_threshold: bool, is_number: bool) -> Prose:
    """How large the error is at the paper's values, for the slip with the largest relative error."""
    sized = [(one.label, *one.sizes) for one in slips if one.sizes and not one.near]
    if not sized:
        return ()
    label, stated, true = max(sized, key=lambda s: abs(s[1] - s[2]) / (abs(s[2]) or abs(s[1]) or 1))
    crosses = (stated > 1) != (true > 1)
    side = ("That is on the other side of 1." if crosses else "Both are on the same side of 1.",) * (
        is_threshold and stated != 1
    )
    if is_number:
        return side
    if close(stated, true):
        return ("At the paper's values it makes no difference.",)
    share = abs(stated / true - 1) if stated * true > 0 else 1
    way = "large" if abs(stated) > abs(true) else "small"
    by = f", {100 * share:.2g}% too {way}{' in size' * (true < 0)}." if share < 0.995 else "."
    gives = (
        "At the paper's values ",
        *(label or ("it",)),
        " gives ",
        figure(stated),
        " instead of ",
        figure(true),
        by,
    )
    return joined(gives, side)


def _residual(setting: Setting, name: str, node: Node) -> Prose:
    """A derivative that is not zero at a stated equilibrium: the first, or for numbers the largest."""
    model = setting.study.model
    stated, rows = as_array(setting.read(node)), setting.claim.states or model.states
    if len(stated) != len(rows) or setting.scope.starred(*stated):
        return ()
    state = dict(zip(model.states, setting.scope.named(name), strict=True)) | dict(
        zip(rows, stated, strict=True)
    )
    rates = {x: substitute(model.rates[x], state) for x in rows}

    def fails(x: Symbol, *rate: Expr | str) -> Prose:
        return ("It is no equilibrium: there the derivative of ", x, " is ", *rate, ".")

    if is_numeric(node):
        values = dict(zip(rows, at_own_values(setting, list(rates.values())) or [], strict=False))
        x = max(values, key=lambda x: abs(values[x]), default=None)
        return fails(x, figure(values[x])) if x and values[x] else ()
    for x, rate in rates.items():
        if not setting.scope.starred(rate) and equal(setting, rate, S.Zero).equal is False:
            if size(short := tidy(rate)) <= _LONGEST_RESIDUAL:
                return fails(x, short)
            own = at_own_values(setting, [rate])
            return (
                fails(x, figure(own[0]), " at the paper's values") if own and own[0] else fails(x, "not zero")
            )
    return ()


def _on_reproduction(setting: Setting, found: Finding) -> Prose:
    study, claim = setting.study, Claim("", values=setting.claim.values)
    theirs = Setting(study, claim, premises(study, [found]))
    stated, true = theirs.scope.named("R0"), setting.scope.named("R0")
    if equal(theirs, stated, true).equal:
        return (R0, " is unaffected.")
    if not (values := at_own_values(theirs, [stated, true])):
        return (R0, " computed from it would differ.")
    side = ", on the other side of 1." if (values[0] > 1) != (values[1] > 1) else "."
    return (R0, " computed from it would be ", figure(values[0]), " instead of ", figure(values[1]), side)


def _on_stability(setting: Setting, node: Node) -> Prose:
    """Whether the stated matrix, polynomial or eigenvalues give the true answer, at the paper's values."""
    true = setting.truth
    if not isinstance(true, Spectrum):
        stated = setting.read(node)
    elif polynomial := polynomial_of(true):
        stated = _companion(stated_polynomial(setting, node, polynomial).coefficients)
    else:
        stated = ImmutableMatrix.diag(*as_array(setting.read(node)))
    matrix: ImmutableMatrix = true.matrix if isinstance(true, Spectrum) else true
    if not stated.is_Matrix or stated.rows != stated.cols:
        return ()
    if len(states := equilibria_at(setting, [*stated, *matrix], setting.point)) != 1:
        return ()
    theirs, ours = (
        eigenvalues(setting.scope.evaluate(list(m), setting.point, states[0]), m.rows)[0].real
        for m in (stated, matrix)
    )
    is_partial = stated.rows < matrix.rows and sign(theirs) == -1 and sign(ours) == 1
    if not sign(theirs) or not sign(ours) or is_partial:
        return ()
    truly = f"at the paper's values the equilibrium is {'unstable' if ours > 0 else 'stable'}"
    if sign(theirs) == sign(ours):
        return (f"The conclusion stands: {truly} either way.",)
    return (
        f"The conclusion changes: {truly}, and its eigenvalues' largest real part is ",
        figure(float(ours)),
        ".",
    )


def _companion(coefficients: Coefficients) -> ImmutableMatrix:
    leading, *lower = coefficients
    return ImmutableMatrix(len(lower), len(lower), lambda i, j: int(i == j + 1) if i else -lower[j] / leading)
