"""The model: a system of ordinary differential equations, and what is assumed of its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from sympy import Dummy, Expr, Symbol

from flumath.algebra.region import Region
from flumath.model.evolution import Autonomous, Evolution, TimeDependent

R0 = Dummy("R0")
"""Stands for the derived reproduction number in a formula. It never equals a user's symbol of that name."""


@dataclass(frozen=True, eq=False)
class Model:
    """Symbols are plain `Symbol(name)`, with no sympy assumptions: `region` holds what is assumed."""

    equations: Mapping[Symbol, Expr]  # state: its derivative as written, with the names of definitions in it
    definitions: Mapping[Symbol, Expr] = field(default_factory=dict)  # each refers only to earlier ones
    region: Region = field(default_factory=Region)  # its constraints have the definitions written out
    infected: tuple[Symbol, ...] | None = None  # None: to be inferred
    disease_free: Mapping[Symbol, Expr] = field(default_factory=dict)
    new_infections: Mapping[Symbol, Expr] = field(default_factory=dict)
    # The values that refer to other parameters, as q: 1 - p does; each after those that it uses.
    ties: Mapping[Symbol, Expr] = field(default_factory=dict)
    time: Symbol | None = None  # set only where the equations depend on it
    kind: Evolution | None = None  # set only where the equations are not ordinary differential equations

    @property
    def evolution(self) -> Evolution:
        return self.kind or (TimeDependent() if self.time else Autonomous())

    @cached_property
    def states(self) -> tuple[Symbol, ...]:
        return tuple(self.equations)

    @cached_property
    def meanings(self) -> Mapping[Symbol, Expr]:
        """Each definition in states and parameters alone."""
        meanings: dict[Symbol, Expr] = {}
        for name, formula in self.definitions.items():
            meanings[name] = formula.xreplace(meanings)
        return meanings

    def write_out(self, formula: Expr) -> Expr:
        return formula.xreplace(self.meanings)

    @cached_property
    def rates(self) -> Mapping[Symbol, Expr]:
        """The right-hand sides in states and parameters alone."""
        return {state: self.write_out(formula) for state, formula in self.equations.items()}

    @cached_property
    def parameters(self) -> tuple[Symbol, ...]:
        """The parameters that the dynamics depend on, by name."""
        formulas = [*self.rates.values(), *map(self.write_out, self.disease_free.values())]
        symbols = set().union(*(formula.free_symbols for formula in formulas))
        return tuple(sorted(symbols - {*self.states, self.time}, key=lambda x: x.name))
