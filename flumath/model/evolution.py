"""How a model's states change in time. That decides what rest and stability mean, and how to simulate.

A new kind subclasses `Evolution`. Every step declines it until that step is marked as valid for it.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from sympy import Expr, Symbol

from flumath.algebra.evaluate import BITS, Real
from flumath.algebra.hurwitz import has_unstable_root


class Evolution(ABC):
    name: ClassVar[str]  # in the plural: "delay differential equations"
    integrator: ClassVar[str]  # the path in this package of the class that simulates it

    @abstractmethod
    def at_rest(self, rates: Mapping[Symbol, Expr]) -> Mapping[Symbol, Expr] | None:
        """For each state, what is zero at an equilibrium. None if equilibria are not to be looked for."""

    @abstractmethod
    def growth(self, eigenvalues: Any) -> Any:
        """For each eigenvalue of a constant Jacobian: positive if its mode grows, negative if it decays."""

    @abstractmethod
    def is_unstable(self, characteristic: Sequence[Real], bits: int = BITS) -> bool | None:
        """The same test, exactly, from the characteristic polynomial. None if that does not tell."""


class Ordinary(Evolution):
    """An equilibrium is stable if every eigenvalue has a negative real part."""

    name = "ordinary differential equations"
    integrator = "numerics.solver.System"
    said: ClassVar[str]  # why a step for the other ordinary kind does not apply

    def growth(self, eigenvalues: Any) -> Any:
        return eigenvalues.real

    def is_unstable(self, characteristic: Sequence[Real], bits: int = BITS) -> bool | None:
        return has_unstable_root(characteristic, bits)


class Autonomous(Ordinary):
    """x' = f(x)."""

    said = "the model does not depend on time"

    def at_rest(self, rates: Mapping[Symbol, Expr]) -> Mapping[Symbol, Expr]:
        return rates


class TimeDependent(Ordinary):
    """x' = f(x, t)."""

    said = "the model depends on time"

    def at_rest(self, rates: Mapping[Symbol, Expr]) -> None:
        return None
