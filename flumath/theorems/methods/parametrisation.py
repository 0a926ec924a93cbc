"""All positive equilibria at once, with no closed form: their own coordinates become the free variables.

The equilibrium equations are linear in most rate constants. Solved for some of those, and for states that
follow from others, they leave a set of positive variables that ranges over every positive equilibrium of
every admissible model. A sign proved in those variables holds at each such equilibrium.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from sympy import Eq, Expr, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.elimination import Elimination, Pivot, eliminate
from flumath.algebra.graph import components
from flumath.algebra.rational import Field, Ratio
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import Certificate, RatioInequality, certify, positive
from flumath.algebra.signs.polynomials import Signs
from flumath.algebra.tidy import written
from flumath.model.prose import Prose, listed
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.theorems.dynamics import Dynamics, abbreviated, affine, dynamics, star, starred
from flumath.theorems.theorem import Step

MOST_STATES = 32
_MOST_WRITTEN_OUT = 12
_LONGEST_CHAIN = 8  # states; solving a longer one for its states piles up products
_LONGEST_GROUPED = 24
_WORK = 2e6


@dataclass(frozen=True, eq=False)
class Chart:
    system: Dynamics
    signs: Signs
    found: Elimination

    @property
    def field(self) -> Field:
        return self.signs.field

    def plain(self, formula: Expr) -> Ratio:
        """In the states and parameters, before any is eliminated."""
        return self.field.convert(self.system.on_level(formula).xreplace(self.system.names))

    def at(self, value: Expr | Ratio) -> Ratio:
        """In the free variables."""
        return (value if isinstance(value, Ratio) else self.plain(value)).subs(self.found.solved)

    def sign(self, value: Ratio) -> int | None:
        """At every positive equilibrium, where it shows before or after the elimination."""
        return self.signs.of(value) or self.signs.of(self.at(value))

    def formula(self, value: Ratio) -> Expr:
        """For a reader: short, with the sums written out and the states starred."""
        short = written(value) if len(value) <= _LONGEST_GROUPED else value.to_sympy()
        return starred(self.system, short.xreplace(self.system.meanings))

    def region(self, *conditions: Inequality) -> Region:
        """Of the free variables. A condition that cannot be put in them is dropped, which only widens it."""
        constraints = [Inequality(value.to_sympy()) for value in self.found.conditions]
        for condition in dict.fromkeys((*self.system.region.constraints, *conditions)):
            if all(
                g in self.field for g in Field.of(condition.expression.xreplace(self.system.names)).generators
            ):
                value = self.at(condition.expression)
                if self.signs.of(value) != 1:
                    constraints.append(Inequality(value.to_sympy(), condition.strict))
        return replace(self.system.region, constraints=tuple(constraints))

    def certify(self, value: Ratio, region: Region, work: float = 2e5) -> Certificate | None:
        """That a function of the free variables is positive."""
        return certify(RatioInequality(self.field, value), region, work=work)

    def explanation(self) -> Step:
        def shown(x: Expr) -> Expr:
            return star(x) if x in self.system.rates else self.formula(self.field.convert(x))

        solved = self.found.solved
        free = [star(x) for x in self.system.states if x not in solved]
        text: Prose = ("At a positive equilibrium, solve the equations for ", *listed([*map(shown, solved)]))
        text += (" in turn. This leaves ", *listed([*free, "the other parameters"]), " as free variables")
        if sums := self.system.meanings:
            named = [Eq(k, total, evaluate=False) if k.is_Dummy else total for k, total in sums.items()]
            text += (
                ", where we count ",
                *listed(named),
                " as parameters too" if len(named) > 1 else " as a parameter too",
            )
        formulas = (Eq(shown(x), self.formula(value), evaluate=False) for x, value in solved.items())
        return Step((*text, ":"), tuple(formulas))


@step(work=_WORK)
def chart(study: Study, named: bool) -> Chart:
    """`named` keeps sums such as mu + rho whole, as free variables."""
    if len(dynamics(study).states) > MOST_STATES:
        raise Unavailable(f"the model has more than {MOST_STATES} states")
    system = abbreviated(study) if named else dynamics(study)
    entries = [entry for row in system.jacobian for entry in row]
    field = Field.of(*system.steady, *entries, *dynamics(study).steady, *system.rates.values())
    signs = Signs(field, system.region)
    unknowns = dict.fromkeys([*reversed(system.states), *(x for x in field.generators if x.is_Symbol)])
    found = eliminate(
        signs, system.steady, (x for x in unknowns if positive(x, system.region)), _ranking(system)
    )
    if found.remaining:
        raise Unavailable("the equilibrium equations could not be solved for parameters")
    return Chart(system, signs, found)


def _ranking(system: Dynamics) -> Callable[[Pivot], tuple[int, ...]]:
    """As by hand: block by block down the cascade, leaving alone what earlier blocks use.

    Linear equations come first, each solved for a state; then the others, each for a parameter.
    """
    equations = dict(zip(system.states, system.steady, strict=True))
    stage: dict[Symbol, int] = {}  # of each symbol, the first block that uses it
    easy: dict[Symbol, bool] = {}
    for place, block in enumerate(components({x: system.states_in(f) for x, f in equations.items()})):
        stage = (
            dict.fromkeys(frozenset(block).union(*(symbols_of(equations[x]) for x in block)), place) | stage
        )
        easy |= {x: affine(equations[x], block) for x in block}

    short = len(equations) <= _LONGEST_CHAIN

    def rank(pivot: Pivot) -> tuple[int, ...]:
        x, unknown = system.states[pivot.equation], pivot.unknown
        awkward = unknown in system.region.fractions or stage[unknown] < stage[x]
        return (
            stage[x],
            awkward,
            not easy[x],
            (unknown in equations) != (easy[x] and short),
            len(pivot.polynomial),
        )

    return rank


def charts(study: Study) -> Iterator[bool]:
    """The values of `named` to try, the cheaper first. Only a small model has its sums written out."""
    for named in (True, False):
        small = len(dynamics(study).states) <= _MOST_WRITTEN_OUT or optional(abbreviated, study) is None
        if (named or small) and (found := optional(chart, study, named)) and not found.found.impossible:
            yield named
