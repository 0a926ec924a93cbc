"""The true structure of a random model. The oracle reads this; flumath sees only the spec typed from it."""

from dataclasses import dataclass, field

from sympy import Expr, Symbol

Values = dict[Symbol, float]


@dataclass
class Flow:
    source: Symbol | None
    target: Symbol | None
    rate: Expr  # never negative
    is_new_infection: bool = False


@dataclass
class Model:
    kind: str
    features: list[str] = field(default_factory=list)

    states: list[Symbol] = field(default_factory=list)
    infected: list[Symbol] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    definitions: dict[Symbol, Expr] = field(default_factory=dict)
    # States that only count a flow, with their rates. They are not among `states`.
    counters: dict[Symbol, Expr] = field(default_factory=dict)
    # The states of each population, and the size of those whose total is constant.
    populations: list[tuple[Symbol, ...]] = field(default_factory=list)
    conserved: dict[tuple[Symbol, ...], Expr] = field(default_factory=dict)
    # A state left out of these two is 0.
    disease_free: dict[Symbol, Expr] = field(default_factory=dict)
    initial: dict[Symbol, Expr] = field(default_factory=dict)

    values: Values = field(default_factory=dict)
    # Parameters whose value is a formula in the others. They are not among `values`.
    ties: dict[Symbol, Expr] = field(default_factory=dict)
    # Tied parameters that the spec gives as plain numbers, which happen to be equal.
    unspoken_ties: list[Symbol] = field(default_factory=list)
    # Sizes of populations that the spec gives only through `initial`.
    unnamed_sizes: list[Symbol] = field(default_factory=list)
    # Parameters that no claim varies, because the spec leaves open what would change with them.
    fixed: list[Symbol] = field(default_factory=list)
    shares: list[Symbol] = field(default_factory=list)
    # Multiplying all of these by a number multiplies R0 by it.
    contact_rates: list[Symbol] = field(default_factory=list)

    @property
    def varied(self) -> list[Symbol]:
        return [parameter for parameter in self.values if parameter not in self.fixed]

    def with_ties(self, values: Values) -> Values:
        return values | {name: float(formula.xreplace(values)) for name, formula in self.ties.items()}

    def written_out(self, formula: Expr) -> Expr:
        """The formula without definitions. A definition may use those before it."""
        for name, meaning in reversed(self.definitions.items()):
            formula = formula.xreplace({name: meaning})
        return formula

    def derivative(self, state: Symbol) -> Expr:
        gains = sum(flow.rate for flow in self.flows if flow.target == state)
        losses = sum(flow.rate for flow in self.flows if flow.source == state)
        return gains - losses


def rounded(number: float) -> float:
    """To three significant digits, as a paper gives a value."""
    return float(f"{number:.3g}")
