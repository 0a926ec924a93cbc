"""The untidy ways in which people type a model. None changes what the model means."""

from dataclasses import dataclass, field, replace
from random import Random

import sympy
from sympy import Expr, Symbol

from .model import Model, rounded

STATE_LETTERS = "A B C D E G H I J L M P Q R S T U V W X Y Z"
PARAMETER_LETTERS = (
    "a b c d f g h k m n p q r s u v w alpha beta gamma delta epsilon zeta eta theta kappa "
    "lambda mu nu xi rho sigma tau phi chi psi omega K N Pi"
)


def with_periods(model: Model, random: Random) -> Model:
    """The model with some rates given as periods: 1/D_gamma for gamma."""
    rates = [name for name in model.varied if name.name.startswith(("gamma", "sigma", "omega", "delta"))]
    periods = {rate: Symbol(f"D_{rate}") for rate in rates if random.random() < 0.7}
    inverses = {rate: 1 / period for rate, period in periods.items()}
    values = {name: value for name, value in model.values.items() if name not in periods}
    return replace(
        model,
        features=[*model.features, "periods"],
        flows=[replace(flow, rate=flow.rate.xreplace(inverses)) for flow in model.flows],
        ties={name: formula.xreplace(inverses) for name, formula in model.ties.items()},
        values=values | {period: rounded(1 / model.values[rate]) for rate, period in periods.items()},
    )


@dataclass
class Writing:
    """One way to type a model."""

    model: Model
    # Each state of the spec, in terms of the model's own states.
    states: dict[Symbol, Expr]
    # The way back: each of the model's states that is gone or rescaled, in terms of the spec's states.
    replaced: dict[Symbol, Expr] = field(default_factory=dict)
    names: dict[Symbol, Symbol] = field(default_factory=dict)
    features: list[str] = field(default_factory=list)

    def text(self, formula: Expr) -> str:
        """The formula in the spec's names, with the sizes that have no name as numbers."""
        sizes = {size: sympy.Integer(self.model.values[size]) for size in self.model.unnamed_sizes}
        printer = _Printer(self.names)
        return printer.doprint(sympy.sympify(formula).xreplace(sizes)).replace("**", "^")


class _Printer(sympy.StrPrinter):
    def __init__(self, names: dict[Symbol, Symbol]) -> None:
        super().__init__()
        self.names = names

    def _print_Symbol(self, symbol: Symbol) -> str:
        return self.names.get(symbol, symbol).name

    def _print_Max(self, formula: Expr) -> str:
        return f"max({self.stringify(formula.args, ', ')})"


def random_writing(model: Model, random: Random) -> Writing:
    writing = Writing(model, {state: state for state in [*model.states, *model.counters]})
    _change_states(writing, random)
    _change_names(writing, random)
    return writing


def _change_states(writing: Writing, random: Random) -> None:
    model = writing.model
    reduce = random.random() < 0.3
    for number, population in enumerate(model.populations if reduce else []):
        gone = random.choice([state for state in population if state not in model.infected])
        others = sum(population) - gone
        if population in model.conserved and len(writing.states) > 2:
            writing.features.append("a state eliminated")
            total = model.conserved[population]
        elif population not in model.conserved:
            writing.features.append("the total as a state")
            total = Symbol("MP"[number])
            writing.states[total] = sum(population)
        else:
            continue
        del writing.states[gone]
        writing.replaced[gone] = total - others
    if not reduce and random.random() < 0.15:
        writing.features.append("a state rescaled")
        state, unit = random.choice(model.states), random.choice([10, 100, 1000])
        writing.states[state] = state / unit
        writing.replaced[state] = state * unit


def _change_names(writing: Writing, random: Random) -> None:
    model, states = writing.model, list(writing.states)
    parameters = [name for name in [*model.values, *model.ties] if name not in model.unnamed_sizes]
    letters = random.choice(["usual letters", "usual letters", "arbitrary letters", "misleading letters"])
    writing.features.append(letters)
    if letters == "misleading letters":
        writing.names = dict(zip(states, random.sample(states, len(states)), strict=True))
    if letters == "arbitrary letters":
        for symbols, pool in ((states, STATE_LETTERS), (parameters, PARAMETER_LETTERS)):
            writing.names |= zip(symbols, map(Symbol, random.sample(pool.split(), len(symbols))), strict=True)
    # A total is called N where that name is free.
    taken = {writing.names.get(name, name) for name in states + parameters}
    for total in model.definitions:
        usual = Symbol(total.name.replace("T", "N").removesuffix("_all"))
        if total.name.endswith("_all") and usual not in taken:
            writing.names[total] = usual


FORMS = {
    "term by term": lambda formula, state: formula,
    "collected": lambda formula, state: sympy.collect(formula, state),
    "expanded": lambda formula, state: sympy.expand(formula),
    "factored": lambda formula, state: sympy.factor_terms(sympy.collect(formula, state)),
    "over a common denominator": lambda formula, state: sympy.together(formula),
}


def spec(writing: Writing, random: Random) -> dict:
    """The spec, without claims."""
    model, text = writing.model, writing.text
    form = random.choice(["term by term", "collected", *FORMS])
    writing.features.append(form)
    keep_definitions = not writing.replaced and random.random() < 0.75
    derivatives = {state: model.derivative(state) for state in model.states} | model.counters

    equations = {}
    for state, meaning in writing.states.items():
        derivative = meaning.xreplace(derivatives)
        if meaning.is_Add:  # the flows within a population cancel in its total
            derivative = sympy.expand(derivative)
        if not keep_definitions:
            derivative = model.written_out(derivative).xreplace(writing.replaced)
        equations[state] = FORMS[form](derivative, state)
    if random.random() < 0.3:
        writing.features.append("shuffled")
        equations = dict(random.sample(list(equations.items()), len(equations)))

    used = set().union(*(formula.free_symbols for formula in equations.values()))
    definitions = {}
    for name, meaning in reversed(model.definitions.items()):
        if name in used:
            definitions[text(name)] = text(meaning)
            used |= meaning.free_symbols

    start = {state: sympy.sympify(model.initial.get(state, 0)) for state in derivatives}
    initial = {state: writing.states[state].xreplace(start) for state in equations}
    # A size that neither the equations nor the initial values mention gets no name in the spec.
    used = used.union(*(value.free_symbols for value in initial.values()))
    model.unnamed_sizes += [
        size for size in model.conserved.values() if size not in {*used, *model.unnamed_sizes}
    ]

    values = model.with_ties(model.values)
    parameters = {text(name): value for name, value in values.items() if name not in model.unnamed_sizes}
    parameters |= {
        text(name): text(tie) for name, tie in model.ties.items() if name not in model.unspoken_ties
    }
    typed = {
        "equations": {text(state): text(formula) for state, formula in equations.items()},
        "definitions": definitions,
        "parameters": parameters,
        "initial": {text(state): text(value) for state, value in initial.items()},
    }
    if random.random() < 0.15:
        writing.features.append("infected given")
        typed["infected"] = [text(state) for state in model.infected]
    if model.shares and random.random() < 0.3:
        typed["fractions"] = [text(share) for share in model.shares]
    return {key: entry for key, entry in typed.items() if entry}
