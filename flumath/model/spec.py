"""A whole spec: the model, its values, and what is claimed and asked of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sympy import Expr, Symbol

from flumath.algebra.point import Point
from flumath.model.claims import Claim
from flumath.model.experiments import Experiments
from flumath.model.system import Model
from flumath.syntax.tree import Node


@dataclass(frozen=True)
class Parameter:
    """What the spec's `parameters` section says of one name, besides its value."""

    description: str = ""
    range: tuple[Expr, Expr] | None = None
    unit: str = ""
    chosen: bool = False  # the source gives no value; the spec's author chose one
    text: str = ""  # the value as typed: "3/28"


@dataclass(frozen=True, eq=False)
class Spec:
    model: Model
    name: str = "model"  # the file's stem
    title: str = ""
    source: str = ""
    parameters: Mapping[Symbol, Parameter] = field(default_factory=dict)  # as declared, in order
    values: Point = field(default_factory=Point)  # may leave parameters out
    scenarios: Mapping[str, Point] = field(default_factory=dict)  # each complete: `values` with its changes
    initial: Mapping[Symbol, Expr] = field(
        default_factory=dict
    )  # in parameters; a state left out starts at 0
    inferred_fractions: tuple[Symbol, ...] = ()  # in the region's fractions only for appearing as 1 - x
    notes: tuple[str, ...] = ()  # how anything ambiguous was read, and what an import assumed
    claims: tuple[Claim, ...] = ()
    experiments: Experiments = field(default_factory=Experiments)
    lyapunov: tuple[Expr, ...] = ()  # the user's candidates; `X_star` is the state X at the equilibrium
    typed: Mapping[Symbol, Node] = field(default_factory=dict)  # each equation and definition, as typed
    typed_values: Mapping[str, Mapping[Symbol, Node]] = field(default_factory=dict)  # of "base", and changes
    fixed: Mapping[Symbol, Expr] = field(default_factory=dict)  # values already put into the equations
    sizes: frozenset[str] = frozenset()  # parameters that set the size of a family, and so cannot change

    @property
    def merged(self) -> dict[Symbol, Expr]:
        """Of `fixed`, the parameters that others stand for: a birth rate that equals the death rate."""
        return {x: other for x, other in self.fixed.items() if other != 0}
