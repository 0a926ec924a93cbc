"""All equilibria, for general parameters: in closed form, or through the one polynomial that they solve."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from sympy import Dummy, Expr, S, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.elimination import Chain
from flumath.algebra.evaluate import Undefined
from flumath.algebra.identity import vanishes
from flumath.algebra.rational import Field, Polynomial, Ratio, coefficients, factors, gcd
from flumath.algebra.region import Region
from flumath.algebra.signs import RatioInequality, certify, evident_sign
from flumath.algebra.tidy import size, tidy, written
from flumath.analysis.confirmation import confirm_at_rest, trial_values, values_of
from flumath.analysis.equilibria.equations import KINDS, Kind, balance_equations, kind_of
from flumath.analysis.next_generation.assumptions import assumptions
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.infected import infected
from flumath.interpretation.names import fresh_symbols
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step
from flumath.systems.face_system import FaceSystem, NotPolynomial, face_system, restricted
from flumath.systems.faces import faces
from flumath.systems.passive import Reduced, without_passive_states
from flumath.systems.terms import Terms, leaning

_MOST_STATES = 40
_MOST_SOLVED_WHOLE = 14  # states; of more, the passive ones are taken out first
_MOST_FORCES = 4
_MOST_FACES = 32
_MOST_TERMS = 1500  # of one branch, with sums of rates kept whole
_WORK_A_FACE = 3e6


@dataclass(frozen=True)
class Branch:
    """An equilibrium for each root of the polynomial; one, if there is none. It need not be feasible."""

    kind: Kind
    zero: frozenset[Symbol]
    formulas: Mapping[Symbol, Expr] = field(hash=False)  # in the parameters and the unknown
    unknown: Symbol | None = None  # a state, or a force of infection
    meaning: Expr | None = None  # the unknown, in the states
    polynomial: tuple[Expr, ...] = ()  # the highest power first


@dataclass(frozen=True)
class Equilibria:
    branches: tuple[Branch, ...]
    complete: bool


@step("the equilibria in closed form", work=6e7)
def equilibria(study: Study) -> Equilibria:
    """Each equilibrium as a formula in the parameters, the disease-free ones first.

    >>> from flumath.interpretation.opening import open_study
    >>> from flumath.reading.spec import read_spec
    >>> model = {"S": "L - b*S*I - m*S", "I": "b*S*I - g*I"}
    >>> equilibria(open_study(read_spec({"equations": model}))).branches[1].formulas[Symbol("S")]
    g/b
    """
    free = optional(disease_free, study)
    branches = []
    for state in (free.state, *free.others) if free else ():
        branches.append(Branch("disease-free", frozenset(x for x in state if state[x] == 0), state))
    try:
        equations = balance_equations(study)
        zeros = [zero for zero in faces(equations, study.model.region) if not zero >= set(infected(study))]
        if zeros and (len(equations) > _MOST_STATES or len(zeros) > _MOST_FACES):
            raise TooLarge("the model is too large for formulas to be of use")
    except NotApplicable:
        return Equilibria(tuple(branches), False)
    except TooLarge as why:
        study.skip("the endemic equilibria in closed form", why)
        return Equilibria(tuple(branches), False)
    complete = True
    for zero in zeros:
        try:
            found, surely_all = _on_face(study, zero)
            branches, complete = branches + found, complete and surely_all
        except Unavailable as why:
            complete = False
            present = ", ".join(x.name for x in infected(study) if x not in zero)
            which = (
                "endemic equilibria"
                if kind_of(study, zero, equations) == "endemic"
                else f"equilibria with only {present}"
            )
            study.skip(f"the {which} in closed form", why)
    return Equilibria(tuple(sorted(branches, key=lambda branch: KINDS.index(branch.kind))), complete)


@step(work=5 * _WORK_A_FACE)
def _on_face(study: Study, zero: frozenset[Symbol]) -> tuple[list[Branch], bool]:
    """The branches on which these states are zero, and whether there are surely no others."""
    try:
        equations = restricted(balance_equations(study), dict.fromkeys(zero, S.Zero))
    except Undefined:
        return [], True
    try:
        if len(equations) - len(zero) > _MOST_SOLVED_WHOLE:
            raise TooLarge
        branches, surely_all = _solve(study, zero, equations), True
    except TooLarge:
        reduced = None
        with suppress(Undefined):
            reduced = without_passive_states(equations, _region(study))
        if not reduced:
            raise
        branches = [_restored(study, branch, reduced) for branch in _solve(study, zero, reduced.equations)]
        surely_all = False
    for branch in branches:
        _confirm(study, branch)
    return branches, surely_all


def _solve(study: Study, zero: frozenset[Symbol], equations: Terms) -> list[Branch]:
    """Eliminate down to a force of infection, or to a state if that fails or gives a lower degree."""
    positive = [x for x in equations if x not in zero]
    attempts: list[list[Branch]] = []
    obstacle: Exception = TooLarge()
    for with_forces in (True, False):
        try:
            with budget(_WORK_A_FACE if not attempts else _WORK_A_FACE / 10):
                system = face_system(equations, positive, _region(study), infected(study), with_forces)
                if len(set(system.eliminator.late)) > _MOST_FORCES:
                    raise Unavailable("there are too many forces of infection for formulas to be of use")
                attempts.append(
                    [b for chain in system.chains() for b in _branches(study, zero, system, chain)]
                )
        except NotPolynomial:
            raise Unavailable("the equations are not rational in the states") from None
        except (TooLarge, _NoSinglePolynomial) as why:
            obstacle = why
            continue
        if not system.forces or _degree(attempts[0]) <= 2:
            break
    if not attempts:
        raise obstacle
    return min(attempts, key=_degree)


def _region(study: Study) -> Region:
    """The admissible values at which no new infection is negative, so that 1 - c*e is positive."""
    checked = optional(assumptions, study)
    return study.model.region.where(*checked[0].needs) if checked else study.model.region


def _restored(study: Study, branch: Branch, reduced: Reduced) -> Branch:
    def written_out(formula: Expr) -> Expr:
        return substitute(formula, reduced.multiples)

    formulas = {**branch.formulas, **{x: substitute(f, branch.formulas) for x, f in reduced.passive.items()}}
    unknown, meaning = branch.unknown, branch.meaning
    if unknown and meaning is not None and unknown != meaning:
        # In the model's own states, the force is what one of its definitions says.
        meaning = next(
            (
                force
                for force in study.model.meanings.values()
                if size(force) < 200 and vanishes(substitute(force, reduced.passive) - meaning, work=1e5)
            ),
            written_out(meaning),
        )
        name = Dummy(_name_of(study, branch.zero, meaning))
        formulas, unknown = {x: substitute(f, {unknown: name}) for x, f in formulas.items()}, name
    return replace(
        branch,
        formulas={x: written_out(formulas[x]) for x in study.model.states},
        unknown=unknown,
        meaning=meaning,
        polynomial=tuple(map(written_out, branch.polynomial)),
    )


class _NoSinglePolynomial(Unavailable):
    pass


def _degree(branches: list[Branch]) -> int:
    return sum(max(1, len(branch.polynomial) - 1) for branch in branches)


def _branches(study: Study, zero: frozenset[Symbol], system: FaceSystem, chain: Chain) -> Iterator[Branch]:
    field = system.field
    if len(chain.equations) < len(chain.unknowns):
        raise _NoSinglePolynomial("they are not isolated")
    if len(chain.unknowns) > 1:
        raise _NoSinglePolynomial(
            f"they reduce to {len(chain.unknowns)} polynomial equations, and not to one"
        )
    ratios = {field.generators[i]: ratio for i, ratio in chain.formulas(field).items()}
    ratios = {x: ratios.get(x) or field.convert(x) for x in study.model.states if x in field}
    if max(map(len, [*ratios.values(), *chain.equations])) > _MOST_TERMS:
        raise TooLarge
    formulas = {x: written(ratios[x]) if x in ratios else S.Zero for x in study.model.states}
    general = Branch(kind_of(study, zero, balance_equations(study)), zero, formulas)
    if chain.unknowns:
        unknown = field.generators[chain.unknowns[0]]
        found = [_solving(study, general, system, unknown, p) for p in _polynomials(study, system, chain)]
    else:
        found = [general]
    for branch in found:
        branch = replace(
            branch, formulas={x: tidy(formula, work=3e5) for x, formula in branch.formulas.items()}
        )
        if all(evident_sign(branch.formulas[x], study.model.region) not in (0, -1) for x in ratios):
            yield branch


def _polynomials(study: Study, system: FaceSystem, chain: Chain) -> list[list[Expr]]:
    """The factors that may have a positive root. Writing the sums out can reveal more, or cancel some."""
    named, unknown = system.field, system.field.generators[chain.unknowns[0]]

    def listed(field: Field, p: Polynomial) -> list[Expr]:
        parts = coefficients(p, field.index(unknown))[::-1]
        side = leaning(tidy(written(field.ratio(parts[0])), work=3e5)) or sum(parts[0].coeffs())
        return [tidy(written(field.ratio(-part if side < 0 else part)), work=3e5) for part in parts]

    formulas = [named.to_sympy(p) for p in chain.equations]
    try:
        with budget(_WORK_A_FACE / 3):
            plain = Field.of(unknown, *formulas)
            common = plain.zero.num
            for formula in formulas:
                common = gcd(common, plain.convert(formula).num)
            excluded = [
                plain.convert(named.to_sympy(p)).num for p in chain.nonzero if _within(plain, named, p)
            ]
            index = plain.index(unknown)
            found = [f for f, _ in factors(common)[1] if f.degrees()[index]]
            found = [
                f
                for f in found
                if not any(p % f == 0 for p in excluded) and _changes_sign(study, plain.ratio(f))
            ]
    except TooLarge:
        if len(formulas) > 1:
            raise
        return [listed(named, chain.equations[0])]
    if len(formulas) == len(found) == 1 and found[0].total_degree() == common.total_degree():
        return [listed(named, chain.equations[0])]
    return [listed(plain, factor) for factor in found]


def _within(plain: Field, named: Field, p: Polynomial) -> bool:
    used = [g for g, degree in zip(named.generators, p.degrees(), strict=True) if degree]
    return len(p) < 50 and all(part in plain for g in used for part in (symbols_of(g) if g.is_Add else [g]))


def _changes_sign(study: Study, ratio: Ratio) -> bool:
    """Whether it may take both signs. False means that one sign was proved."""
    sides = (RatioInequality(ratio.field, side) for side in (ratio, -ratio))
    return not any(certify(side, study.model.region, work=2e4) for side in sides)


def _solving(
    study: Study, general: Branch, system: FaceSystem, unknown: Symbol, polynomial: list[Expr]
) -> Branch:
    if len(polynomial) == 2:
        root = {unknown: -polynomial[1] / polynomial[0]}
        return replace(general, formulas={x: substitute(f, root) for x, f in general.formulas.items()})
    if unknown not in system.forces:
        return replace(general, unknown=unknown, meaning=unknown, polynomial=tuple(polynomial))
    meaning = tidy(system.forces[unknown])
    name = Dummy(_name_of(study, general.zero, meaning))
    formulas = {x: substitute(formula, {unknown: name}) for x, formula in general.formulas.items()}
    return replace(general, formulas=formulas, unknown=name, meaning=meaning, polynomial=tuple(polynomial))


def _name_of(study: Study, zero: frozenset[Symbol], force: Expr) -> str:
    """The spec's own name for a force of infection, if it has one."""
    zeros = dict.fromkeys(zero, S.Zero)
    for name, meaning in study.model.meanings.items():
        try:
            alike = symbols_of(force) <= symbols_of(meaning) and size(meaning) < 200
            if alike and vanishes(substitute(meaning, zeros) - force, work=1e5):
                return str(name.name)
        except Undefined:
            continue
    return str(next(fresh_symbols(study, ["lambda", "x", "z", "phi"])).name)


def _confirm(study: Study, branch: Branch) -> None:
    """Put the formulas back into the equations, at every root of the polynomial, real or not."""
    for values in trial_values(study, [*branch.formulas.values(), *branch.polynomial]):
        numbers = values_of(branch.polynomial, values)
        roots = list(np.roots(numbers)) if branch.unknown and np.isfinite(numbers).all() else []
        for point in [{**values, branch.unknown: root} for root in roots] if branch.unknown else [values]:
            state = dict(zip(branch.formulas, values_of(branch.formulas.values(), point), strict=True))
            confirm_at_rest(study, "the equilibrium", {**values, **state})
