"""Terms whose units cannot agree.

For one dimension, such as time, each name has an unknown exponent. Terms that are added have the same
exponent, so the equations give a linear system; then each fraction and each declared unit is put to it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from sympy import Abs, Add, Expr, Max, Min, Mul, S, Symbol

from flumath.algebra.budget import spend
from flumath.algebra.calculus import symbols_of
from flumath.analysis.lint.fault import Fault, worded
from flumath.analysis.lint.unit_text import Unit, read_unit
from flumath.interpretation.flows import transfers
from flumath.interpretation.terms import terms
from flumath.model.prose import Prose, listed
from flumath.study.steps import Study, step
from flumath.systems.terms import summands

Form: TypeAlias = dict[Expr, Fraction]  # a sum of multiples of names' exponents; the key 1 is its constant

_MOST_NAMED = 4
_NEEDS: dict[tuple[str, Fraction | int], str] = {
    ("time", -1): "to be per unit of time",
    ("time", 0): "to hold no unit of time",
    ("time", 1): "to be a time",
    ("people", -1): "to be per person",
    ("people", 0): "not to count people",
    ("people", 1): "to count people",
}


@dataclass(frozen=True)
class _Premise:
    """That `form` is zero, because of a term in the equation or definition of `owner`."""

    form: Form
    owner: Symbol | None = None
    term: Expr | None = None


def _sum(scaled: Iterable[tuple[Fraction | int, Mapping[Expr, Fraction]]]) -> Form:
    total: Form = {}
    for scale, form in scaled:
        for key, value in form.items():
            total[key] = total.get(key, 0) + scale * value
    return {key: value for key, value in total.items() if value}


class _System:
    """Gaussian elimination, one premise at a time, remembering which premises each result rests on."""

    def __init__(self) -> None:
        self.solved: dict[Expr, tuple[Form, tuple[_Premise, ...]]] = {}
        self.age: dict[Expr, int] = {S.One: 0}

    def add(self, premise: _Premise) -> tuple[Fraction, tuple[_Premise, ...]]:
        """What the others make of its form where that is not zero, and which of them do."""
        form = premise.form
        grounds: dict[int, _Premise] = {}
        for key in form:
            self.age.setdefault(key, len(self.age))
        while known := [key for key in form if key in self.solved]:
            spend(20 * len(form))
            grounds |= {id(ground): ground for key in known for ground in self.solved[key][1]}
            form = _sum([(1, form), *((-form[key], self.solved[key][0]) for key in known[:1])])
        if form.keys() <= {S.One}:
            return form.get(S.One, Fraction(0)), tuple(grounds.values())
        pivot = max(form, key=self.age.__getitem__)
        self.solved[pivot] = _sum([(1 / form[pivot], form)]), (premise, *grounds.values())
        return Fraction(0), ()


@step("the check of the units")
def unit_faults(study: Study) -> tuple[Fault, ...]:
    units = {x: unit for x, entry in study.spec.parameters.items() if (unit := read_unit(entry.unit))}
    sentences = list(_mixed_clocks(study, units))
    if any(unit.clock for unit in units.values()) or not _is_scaled(study):
        sentences += _conflicts(study, {x: unit.time for x, unit in units.items()}, "time")
    if any(unit.people for unit in units.values()):
        # "Per person" often only says that a rate is per head, so such a unit is no evidence.
        people = {x: u.people for x, u in units.items() if u.people is not None and u.people >= 0}
        sentences += _conflicts(study, people, "people")
    return tuple(Fault("units", sentence) for sentence in dict.fromkeys(sentences))


def _is_scaled(study: Study) -> bool:
    """A term with no rate at all, as in E' = b*S*I - E, shows that time or the states have been rescaled."""
    return any(
        all(f in (S.One, S.NegativeOne) or (f.is_Add and S.One in f.args) for f in Mul.make_args(piece))
        for own in terms(study).values()
        for coefficient in own.values()
        for piece in summands(coefficient)
    )


def _mixed_clocks(study: Study, units: Mapping[Symbol, Unit]) -> Iterator[Prose]:
    """Days beside years, with no number or further parameter in the equations to convert them."""
    timed = {x: unit.clock for x, unit in units.items() if unit.clock and x in study.model.parameters}
    pieces = [piece for own in terms(study).values() for c in own.values() for piece in summands(c)]
    converted = {
        x
        for piece in pieces
        if abs(piece.as_coeff_Mul()[0]) != 1
        or symbols_of(piece) - units.keys() - study.model.region.fractions
        for x in symbols_of(piece)
    }
    clocks = Counter(clock for x, clock in timed.items() if x not in converted)
    for clock, _ in clocks.most_common()[1:]:
        usual = clocks.most_common(1)[0][0]
        these, those = ([x for x in timed if timed[x] == c and x not in converted] for c in (clock, usual))
        yield (
            f"Time is counted in {clock}s for ", *listed(these), f" but in {usual}s for ", *listed(those[:3]),
            ", and the equations do not convert between them.",
        )  # fmt: skip


def _conflicts(study: Study, declared: Mapping[Symbol, Fraction | None], dimension: str) -> Iterator[Prose]:
    model, system = study.model, _System()
    moving = dict.fromkeys(x for t in transfers(study) if t.source and t.target for x in (t.source, t.target))
    if dimension == "time":
        for state in moving:  # individuals, or shares of them; any other state might be a rate
            system.add(_Premise({state: Fraction(1)}))
        if model.time:
            system.add(_Premise({model.time: Fraction(1), S.One: Fraction(-1)}))
    reader = _Reader(study, Fraction(dimension == "time"))
    blamed: set[Expr] = set()
    for premise in sorted(reader.premises, key=lambda premise: len(premise.form)):
        excess, grounds = system.add(premise)
        if excess:
            involved = [premise, *grounds]
            names = {x for ground in involved for x in ground.form} - {*model.states, S.One}
            if blamed.isdisjoint(names):  # one slip upsets every term that shares a name with it
                yield worded("No choice of units suits {}.", _terms(involved, study))
            blamed |= names
    bare = {t.coefficient for t in transfers(study)}  # a "fraction" that is a whole rate is only bounded
    shares = sorted(model.region.fractions - bare - declared.keys() - reader.free, key=lambda x: x.name)
    known = [*((x, Fraction(0)) for x in shares), *((x, e) for x, e in declared.items() if e is not None)]
    for name, exponent in known:
        excess, grounds = system.add(_Premise(_sum([(1, {name: Fraction(1), S.One: -exponent})]), name))
        if excess and (users := [g for g in grounds if g.term is not None and name in g.form]):
            says = "a fraction, without units"
            if name in declared:
                says = f'declared in "{study.spec.parameters[name].unit}"'
            needed = exponent + excess
            needs = _NEEDS.get((dimension, needed), f"to hold {dimension} to the power {needed}")
            others = [g.owner for g in grounds if g.term is None and g.owner not in (None, name)]
            given = (", given the units of ", *listed(others[:_MOST_NAMED])) if others else ()
            term = _terms(users[:1], study)
            yield worded(
                "The parameter {} is {}, but {} needs it {}{}.", name, (says,), term, (needs,), given
            )


def _terms(premises: list[_Premise], study: Study) -> Prose:
    """The terms, each after its equation's others; one that is part of another is left out."""
    found = [(p.owner, p.term) for p in premises if p.term is not None]
    grouped: dict[Symbol, list[Expr]] = {}
    for owner, term in list(dict.fromkeys(found))[:_MOST_NAMED]:
        if not any(other != term and other.has(term) for where, other in found if where == owner):
            grouped.setdefault(owner, []).append(term)
    words: Prose = ()
    for owner, own in grouped.items():
        kind = "equation for" if owner in study.model.equations else "definition of"
        words += (" together with ",) * bool(words) + (*listed(own), f" in the {kind} ", owner)
    return words


class _Reader:
    """The premises that the equations and definitions hold. A number other than 1 may have any units."""

    def __init__(self, study: Study, time: Fraction) -> None:
        model, control = study.model, study.spec.experiments.control
        self.free = frozenset(control.bounds if control else ())  # by custom, shares and rates at once
        self.variables = {*model.states, model.time}
        self.premises: list[_Premise] = []
        used = set().union(*map(symbols_of, model.equations.values()))
        for name, formula in reversed(list(model.definitions.items())):
            used |= symbols_of(formula) if name in used else set()
        for name, formula in model.definitions.items():
            if name in used:  # the others abbreviate claims, and are judged with them
                self._alike(formula, name, {name: Fraction(1)})
        for state, formula in model.equations.items():
            self._alike(formula, state, _sum([(1, {state: Fraction(1), S.One: -time})]))

    def _alike(self, formula: Expr, owner: Symbol, wanted: Form | None) -> Form | None:
        """Every term has the exponent `wanted`, or that of the first which has one."""
        bracket = wanted is None
        pieces = sorted(Add.make_args(formula), key=lambda term: not term.is_Number)
        for term in pieces:
            if term.is_Number and (wanted is not None or any(x in self.variables for x in pieces)):
                continue  # an inflow of 1, or the 1 of 1 + I
            if (form := self._form(term, owner)) is None:
                continue
            if wanted is None:
                wanted = form
            else:
                shown = formula if bracket and len(pieces) <= _MOST_NAMED + 2 else term
                shown = -shown if shown.as_coeff_Mul()[0] < 0 else shown
                self.premises.append(_Premise(_sum([(1, form), (-1, wanted)]), owner, shown))
        return wanted

    def _form(self, formula: Expr, owner: Symbol) -> Form | None:
        if formula.is_Symbol:
            return None if formula in self.free else {formula: Fraction(1)}
        if formula.is_Atom:
            return {} if abs(formula) == 1 else None
        if formula.is_Add:
            return self._alike(formula, owner, None)
        if formula.is_Pow and formula.exp.is_Rational:
            base = self._form(formula.base, owner)
            return base and _sum([(Fraction(formula.exp.p, formula.exp.q), base)])
        forms = [self._form(part, owner) for part in formula.args if isinstance(part, Expr)]
        known = [form for form in forms if form is not None]
        if formula.is_Mul:
            return _sum((1, form) for form in known) if len(known) == len(forms) else None
        if formula.is_Pow or isinstance(formula, Max | Min | Abs) or len(forms) != 1:
            return None
        if known and symbols_of(formula) - self.variables:  # the argument of exp or sin is a pure number
            self.premises.append(_Premise(known[0], owner, formula))
        return {}
