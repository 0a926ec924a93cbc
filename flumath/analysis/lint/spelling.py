"""Parameters that are declared and never used, and names that look like misspellings of others."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from sympy import Symbol, preorder_traversal

from flumath.algebra.budget import spend
from flumath.algebra.calculus import symbols_of
from flumath.analysis.lint.fault import Fault, worded
from flumath.interpretation.terms import terms
from flumath.interpretation.undefined_totals import possible_totals
from flumath.model.claims import Claim
from flumath.model.evolution import Evolution
from flumath.model.prose import listed
from flumath.model.spec import Spec
from flumath.study.steps import Study, step
from flumath.syntax.tex import GREEK
from flumath.syntax.tree import names_in
from flumath.systems.terms import summands

_LOOKALIKES = {"nu": "v", "upsilon": "v", "mu": "u", "omega": "w", "rho": "p", "kappa": "k", "alpha": "a"}
_COMPARTMENTS = ("S", "E", "I", "R", "V")
_MOST_LISTED = 12


@step("the check of the names", valid_for=Evolution)
def name_faults(study: Study) -> tuple[Fault, ...]:
    spec, model = study.spec, study.model
    used = _used(spec)
    unused = [x for x in spec.parameters if x.name not in used]
    faults = []
    for name, meant in _misspelt(spec, unused):
        idle = (", which is declared but never used",) if meant in unused else ()
        unused = [x for x in unused if x != meant]
        what = " is not declared" if spec.parameters else " is read as a parameter of its own"
        kind = "the state " if meant in model.equations else ""
        # Plain text, since the two names may be set alike.
        faults.append(
            Fault("typo", (f"The name {name}{what}; it may be a slip for {kind}{meant}", *idle, "."))
        )
    faults += _states_astray(study)
    if unused:
        one, more = len(unused) == 1, len(unused) - _MOST_LISTED
        names = listed(unused) if more <= 0 else (*listed(unused[:_MOST_LISTED], ", "), f" and {more} more")
        ending = f" {'is' if one else 'are'} declared but never used."
        faults.append(Fault("unused", (f"The parameter{'' if one else 's'} ", *names, ending)))
    return tuple(faults)


def _states_astray(study: Study) -> Iterator[Fault]:
    """Undeclared names that stand where a state would: its lower-case twin, or one with no equation."""
    spec, model = study.spec, study.model
    signed = {
        x: [c * part for part, whole in own.items() for c in summands(whole)]
        for x, own in terms(study).items()
    }
    every = {term for own in signed.values() for term in own}
    twins = {x.name[0].lower() + x.name[1:]: x for x in model.states}
    indices = {_stem(x.name)[1] for x in model.states}
    for name in (x for x in model.parameters if x not in spec.parameters):
        spend(len(every))
        own = [(x, term) for x in signed for term in signed[x] if name in symbols_of(term)]
        inflows = [(x, term) for x, term in own if symbols_of(term).isdisjoint(model.states)]
        stem, index = _stem(name.name)
        if twin := twins.get(name.name):
            drains = any(x == twin and term.could_extract_minus_sign() for x, term in inflows)
            if drains or any(-t not in every and -t.xreplace({name: twin}) in every for _, t in own):
                yield Fault(
                    "typo",
                    (f"The name {name} is read as a parameter; it may be a slip for the state {twin}.",),
                )
        elif (
            stem in _COMPARTMENTS
            and index in indices
            and own
            and own == inflows
            and all(t != name for _, t in own)
        ):
            yield Fault(
                "typo", (f"The name {name} has no equation, so it is read as a constant, not as a state.",)
            )


def _used(spec: Spec) -> set[str]:
    model = spec.model
    formulas = [
        *model.equations.values(),
        *model.definitions.values(),
        *model.disease_free.values(),
        *spec.initial.values(),
        *spec.lyapunov,
        *(constraint.expression for constraint in model.region.constraints),
    ]
    symbols = spec.experiments.symbols.union(*map(symbols_of, formulas))
    values = [tree for changes in (spec.typed, *spec.typed_values.values()) for tree in changes.values()]
    return {x.name for x in symbols}.union(spec.sizes, *map(names_in, values), *map(_mentioned, spec.claims))


def _mentioned(claim: Claim) -> Iterator[str]:
    for tree in (claim.of, claim.stated, claim.holds, claim.condition):
        yield from names_in(tree) if tree else ()
    for cell in claim.cells:
        yield from _mentioned(cell)


def _misspelt(spec: Spec, unused: list[Symbol]) -> Iterator[tuple[Symbol, Symbol]]:
    """Undeclared names that are much like an unused one, a state, or a name that is used more."""
    model = spec.model
    control = spec.experiments.control
    declared = {*spec.parameters, *model.disease_free.values(), *(control.bounds if control else ())}
    undeclared = [x for x in model.parameters if x not in declared]
    if not undeclared:
        return
    formulas = (*model.equations.values(), *model.definitions.values())
    uses = Counter(x for formula in formulas for x in preorder_traversal(formula) if x.is_Symbol)
    mostly_declared = 3 * len(undeclared) <= len(model.parameters) + 2
    variables = {_bare(x.name): x for x in (*model.states, *model.definitions) if len(x.name) > 1}
    by_index: dict[str, list[Symbol]] = {}
    for x in (*model.parameters, *model.definitions):
        by_index.setdefault(_stem(x.name)[1].lower(), []).append(x)
    for name in undeclared:
        others = [x for x in by_index[_stem(name.name)[1].lower()] if x != name]
        spend(20 * (len(others) + len(unused)))
        found = [x for x in unused if _is_near(name.name, x.name)]
        if not found and len(unused) == len(undeclared) == 1 and mostly_declared:
            found = list(unused)
        if (variable := variables.get(_bare(name.name))) and variable.name[0] == name.name[0]:
            found.append(variable)
        found += [x for x in others if _is_garbled(name.name, x.name)]
        if mostly_declared:
            found += [
                x
                for x in others
                if x in declared and _looks_like(name.name, x.name) and uses[name] <= uses[x]
            ]
        if found:
            yield name, found[0]


def _bare(name: str) -> str:
    return re.sub(r"(?<!\d)_|_(?!\d)", "", name).lower()  # b_1_11 is not b_11_1


def _stem(name: str) -> tuple[str, str]:
    """`beta_h` is beta with the index h."""
    stem, index = re.split(r"(?=[_\d]|$)", name, maxsplit=1)
    return stem, index.removeprefix("_")


def _looks_like(a: str, b: str) -> bool:
    """v for nu, or the same name but for an underscore or the case of its index."""
    (first, i), (second, j) = _stem(a), _stem(b)
    if i == j and (_LOOKALIKES.get(first) == second or _LOOKALIKES.get(second) == first):
        return True
    return a[0] == b[0] and _bare(a) == _bare(b)


def _is_garbled(a: str, b: str) -> bool:
    """`gama` or `lamda` beside the letter spelt rightly; `gammaI` and `beta1` are names of their own."""
    (first, i), (second, j) = _stem(a), _stem(b)
    if i != j or second not in GREEK or len(second) < 4 or first.lower() in GREEK or first in GREEK:
        return False
    doubled = first == second + second[-1]
    return _one_keystroke(first, second) and (doubled or not first.startswith(second))


def _is_near(a: str, b: str) -> bool:
    if _looks_like(a, b) or _bare(a) == _bare(b):
        return True
    return max(len(a), len(b)) > 2 and _one_keystroke(_bare(a), _bare(b))


def _one_keystroke(a: str, b: str) -> bool:
    """A letter added, left out or changed, or two neighbours exchanged."""

    def shortened(word: str) -> Iterable[str]:
        return (word[:i] + word[i + 1 :] for i in range(len(word)))

    if len(a) != len(b):
        return a in shortened(b) or b in shortened(a)
    differing = [i for i in range(len(a)) if a[i] != b[i]]
    if len(differing) == 2:
        i, j = differing
        return j == i + 1 and (a[i], a[j]) == (b[j], b[i])
    return len(differing) == 1


@step()
def total_faults(study: Study) -> tuple[Fault, ...]:
    """A name such as N that is held constant only because the spec does not define it."""
    template = "{} has no value or definition, so it is a constant. If the total is meant, define it as {}."
    totals = possible_totals(study).items()
    return tuple(Fault("typo", worded(template, x, total)) for x, total in totals if x not in study.values)
