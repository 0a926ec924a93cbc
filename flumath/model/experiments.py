"""The numerical work that a spec asks for: simulations, optimal control, uncertainty and figures.

What is shown keeps the names of definitions; costs and bounds have them written out.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Expr, S, Symbol

from flumath.syntax.tree import Node


@dataclass(frozen=True)
class Sweep:
    """The same simulation at several values of one parameter."""

    parameter: Symbol
    values: tuple[Expr, ...]  # increasing
    show: tuple[Expr, ...] = ()  # empty: the infected states
    until: Expr | None = None  # None: the simulation's


@dataclass(frozen=True)
class Series:
    """The differential transform, to be shown beside the solver."""

    order: int = 10
    step: Expr | None = None  # of the multi-step form; None: chosen step by step


@dataclass(frozen=True)
class Simulation:
    until: Expr | None = None  # None: until the solution has settled
    show: tuple[Expr, ...] = ()  # empty: every state
    scenarios: tuple[str, ...] = ()  # simulated besides the values of the run
    sweeps: tuple[Sweep, ...] = ()
    phase: tuple[tuple[Expr, Expr], ...] = ()
    series: Series | None = None
    chosen: tuple[str, ...] = ()  # of "initial", "until" and "sweeps": what the source does not give


@dataclass(frozen=True, eq=False)
class Control:
    """Make `terminal` at the horizon plus the integral of `running` least, or greatest if `maximise`."""

    bounds: Mapping[Symbol, tuple[Expr, Expr]]  # each control is a parameter of the model
    running: Expr
    horizon: Expr
    adjoints: tuple[Symbol, ...]  # one a state, in their order
    terminal: Expr = S.Zero
    maximise: bool = False
    time: Symbol | None = None  # set where the cost depends on it, as in discounting
    chosen: tuple[str, ...] = ()  # of "horizon", "controls" and "cost"


@dataclass(frozen=True)
class Uncertainty:
    of: tuple[Node, ...] = ()  # quantities; empty: R0
    samples: int | None = None  # None: by the cost of one sample
    seed: int = 0
    chosen: tuple[str, ...] = ()  # may hold "ranges"


@dataclass(frozen=True)
class Figures:
    """The parameters of the generic figures. Where none is named, flumath picks."""

    reproduction: tuple[tuple[Symbol, ...], ...] = ()  # one parameter for a curve, two for a contour plot
    bifurcation: Symbol | None = None


@dataclass(frozen=True, eq=False)
class Experiments:
    simulation: Simulation | None = None
    control: Control | None = None
    uncertainty: Uncertainty | None = None
    figures: Figures = Figures()
    symbols: frozenset[Symbol] = frozenset()  # every name used here: a cost weight is no unused parameter
