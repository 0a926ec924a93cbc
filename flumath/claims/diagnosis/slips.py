"""One wrong formula, handed to the search for its repair."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from sympy import Add, Expr, ImmutableMatrix, Symbol

from flumath.algebra.budget import OverBudget
from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined, as_constant
from flumath.algebra.point import Point
from flumath.algebra.tidy import size, tidy
from flumath.analysis.next_generation.in_r0 import with_r0
from flumath.catalogue.scope import star
from flumath.catalogue.values import formulas_in
from flumath.claims.comparing.equality import equal
from flumath.claims.comparing.sampling import at_own_values, situations
from flumath.claims.diagnosis.formulas import Diagnosis, Target, diagnose
from flumath.claims.finding import Slip
from flumath.claims.setting import Setting
from flumath.model.prose import Prose
from flumath.registry.quantities import OF_EQUILIBRIUM
from flumath.study.steps import Unavailable
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Call, Name, Node, names_in, walk
from flumath.syntax.typed import typed

NOTHING = Diagnosis()
_LONGEST_REMARK = 30  # operations in what a formula is off by; beyond that the correct form says more


def slip(
    setting: Setting,
    label: Prose,
    node: Node,
    true: Expr,
    own: Mapping[str, Expr] | None = None,
    search: bool = True,
) -> Slip:
    """`own` gives meanings to names of the claim alone, such as a polynomial's variable."""
    if not setting.diagnosing or setting.read(node, own).is_Matrix:
        return Slip(label, node, None, NOTHING)
    true = setting.scope.formula(true)
    sizes = at_own_values(setting, [setting.in_its_case(x) for x in (setting.read(node, own), true)])
    node = _opened(setting, node)
    with setting.study.recording(passed_up=False):  # the verdict does not rest on the search for a repair
        found = repair(setting, node, true, own) if search else NOTHING
    return Slip(label, node, shown(setting, true), found, sizes=(sizes[0], sizes[1]) if sizes else None)


def _opened(setting: Setting, node: Node) -> Node:
    """A formula that is just one of the paper's abbreviations has its slip inside that."""
    spec = setting.study.spec
    is_abbreviation = isinstance(node, Name) and Symbol(node.name) in spec.model.definitions
    return spec.typed.get(Symbol(typed(node)), node) if is_abbreviation else node


def repair(setting: Setting, node: Node, true: Expr, own: Mapping[str, Expr] | None = None) -> Diagnosis:
    model = setting.study.model

    def meaning(tree: Node) -> Expr:
        formula = setting.read(tree, own)
        return setting.special(setting.closed(formula) if closed else formula)

    def is_right(tree: Node) -> bool:
        try:
            return bool(equal(setting, setting.read(tree, own), true).equal)
        except (BadFormula, Undefined, Unavailable):
            return False

    def points() -> Iterator[Point]:
        for situation in situations(setting, [*map(star, model.states), true, setting.read(node, own)], 8):
            if state := situation.states[0]:
                yield situation.point | {star(x): as_constant(value) for x, value in state.values.items()}

    try:
        setting.closed(star(model.states[0]) if setting.scope.place else true)
        closed = True
    except Unavailable:
        closed = False
    names: list[Symbol] = [
        *model.parameters,
        *(x for x, f in model.meanings.items() if not setting.varies(f)),
    ]
    if setting.scope.place or setting.varies(true):
        names += [x for x in model.definitions if x not in names]
        names += sorted(setting.variables & {*model.states, *symbols_of(true)}, key=str)
    typed_as = setting.study.spec.typed
    names = [x for x in names if star(x) != true and typed_as.get(x) is not node]  # none is its own repair
    subject = typed(setting.claim.of or node)
    precedes_r0 = subject in ("R0", "disease_free") or subject.startswith("next_generation.")
    names += [Symbol("R0")] * (setting.where is not None and not precedes_r0)
    truth = tidy(setting.special(setting.closed(true) if closed else true))
    target = Target(
        truth, meaning, [x.name for x in names], setting.region, is_right, None if closed else points
    )
    try:
        found = diagnose(node, target)
    except (OverBudget, Unavailable):
        return NOTHING
    length = sum(size(part) for part in found.sentence if not isinstance(part, str))
    if found.repaired is None:
        return found if length <= min(_LONGEST_REMARK, size(truth)) else NOTHING
    rewrites = found.sentence[0] == "has " and length > max(_LONGEST_REMARK / 2, size(truth) / 2)
    return NOTHING if rewrites else found


def shown(setting: Setting, value: Expr | ImmutableMatrix) -> Expr | ImmutableMatrix | None:
    """A true formula or matrix as it could be stated; None if a component of it has no closed form."""
    value = setting.in_its_case(value)
    entries = [_shown(setting, formula) for formula in formulas_in(value)]
    if any(entry is None for entry in entries):
        return None
    return ImmutableMatrix(*value.shape, entries) if value.is_Matrix else entries[0]


def _shown(setting: Setting, formula: Expr) -> Expr | None:
    """The form to show. At an equilibrium it is in the states, unless the closed form is much shorter."""
    if formula not in setting.shown:
        with setting.study.recording(passed_up=False):
            setting.shown[formula] = _shortest(setting, formula)
    return setting.shown[formula]


def _shortest(setting: Setting, formula: Expr) -> Expr | None:
    study, of = setting.study, setting.claim.of
    if not setting.scope.starred(formula):
        is_later = of is not None and typed(of).endswith(("characteristic", "eigenvalues"))
        return with_r0(study, tidy(formula)) if is_later else _tidied(setting, formula)
    plain = substitute(formula, {y: x for x, y in setting.scope.stars.items()})
    restates = formula.is_Symbol or (of is not None and _is_arithmetic(of))
    in_states = None if restates else _tidied(setting, plain)
    if in_states is not None and isinstance(setting.truth, ImmutableMatrix):
        return in_states
    with suppress(Unavailable):
        closed = with_r0(study, tidy(setting.in_its_case(setting.closed(formula))))
        if in_states is None or 2 * size(closed) < size(in_states):
            return closed
    return in_states


def _is_arithmetic(of: Node) -> bool:
    """Whether it only combines components, as `endemic.I/endemic.N` does."""
    matrices = any(name.rpartition(".")[2] in OF_EQUILIBRIUM for name in names_in(of))
    return not matrices and all(part.function == "at" for part in walk(of) if isinstance(part, Call))


def _tidied(setting: Setting, formula: Expr) -> Expr:
    """Group the terms with states apart from the others, as papers do, and write N for its sum."""
    varying = Add(*(term for term in Add.make_args(formula) if setting.varies(term)))
    forms = [tidy(formula), *[tidy(varying) + tidy(formula - varying)] * (varying not in (0, formula))]
    meanings = setting.study.model.meanings.items()
    totals = {total: name for name, total in meanings if total.is_Add and {*total.args} <= setting.variables}
    return min((form.xreplace(totals) for form in forms[::-1]), key=size)
