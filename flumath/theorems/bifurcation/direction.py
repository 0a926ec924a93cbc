"""The direction of the bifurcation at given values, and the saddle-node of a backward one."""

from dataclasses import dataclass

from sympy import Expr, Mul, S, Symbol, sqrt

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.evaluate import Undefined, evaluate, to_float
from flumath.algebra.point import Point
from flumath.algebra.rational import Field, Polynomial, factors
from flumath.algebra.rational import coefficients as powers_of
from flumath.algebra.tidy import written
from flumath.analysis.equilibria.general import equilibria
from flumath.analysis.next_generation.reproduction import reproduction_number, reproduction_value
from flumath.interpretation.disease_free import complete, require_values
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step
from flumath.theorems.bifurcation.closed_form import coefficients
from flumath.theorems.bifurcation.numerical import Crossing, Direction, Fold
from flumath.theorems.bifurcation.setting import transmission_parameters

_WORK = 6e5


@dataclass(frozen=True)
class BifurcationValue:
    varied: tuple[Symbol, ...]
    scale: float  # the factor on them that gives R0 = 1
    direction: Direction | None
    fold: Fold | None = None
    fold_formula: Expr | None = None  # the varied parameter at the fold


@step("the direction of the bifurcation")
def direction(study: Study, point: Point) -> BifurcationValue:
    """Varies the closed form's parameter if it can reach R0 = 1, and otherwise all transmission at once."""
    if optional(reproduction_value, study, point) is None:
        raise NotApplicable("R0 has no value")
    point = require_values(study, point)
    for varied in _choices(study, point):
        try:
            crossing = Crossing(study, point, varied)
        except Undefined as why:
            raise NotApplicable(str(why)) from None
        except NotApplicable:
            raise
        except Unavailable:
            continue
        found = crossing.direction()
        fold = crossing.fold() if found == "backward" else None
        formula = _fold_formula(study, point, varied[0], fold) if fold and len(varied) == 1 else None
        return BifurcationValue(varied, crossing.scale, found, fold, formula)
    raise NotApplicable("no change in transmission brings R0 to 1 from these values")


def _choices(study: Study, point: Point) -> list[tuple[Symbol, ...]]:
    """With two infections above their thresholds, only a parameter that they share leads to R0 = 1."""
    covering = transmission_parameters(study).covering
    try:
        numbers = [to_float(evaluate(block.formula, point)) for block in reproduction_number(study).blocks]
    except Undefined as why:
        raise NotApplicable(str(why)) from None
    if sum(number > 1 for number in numbers) > 1:
        return [covering] * (len(covering) == 1)
    closed = optional(coefficients, study, numbers.index(max(numbers)))
    return [(closed.parameter,), covering] if closed else [covering]


def _fold_formula(study: Study, point: Point, parameter: Symbol, fold: Fold) -> Expr | None:
    """Where the equilibria solve a quadratic: the root of its discriminant that continuation arrived at."""
    general, wanted = optional(equilibria, study), fold.scale * float(point[parameter])
    for branch in general.branches if general else ():
        if len(branch.polynomial) != 3:
            continue
        a, b, c = branch.polynomial
        discriminant = b**2 - 4 * a * c
        try:
            with budget(_WORK):
                field = Field.of(discriminant, parameter)
                for factor, _ in factors(field.convert(discriminant).num)[1]:
                    for root in _roots(field, powers_of(factor, field.index(parameter))):
                        if abs(to_float(evaluate(root, complete(study, point))) / wanted - 1) < 1e-8:
                            return root
        except (TooLarge, Undefined):
            continue
    return None


def _roots(field: Field, parts: list[Polynomial]) -> list[Expr]:
    if len(parts) == 2:
        return [written(field.ratio(-parts[0], parts[1]), 60)]
    if len(parts) != 3:
        return []
    c, b, a = parts
    middle, spread = (
        written(field.ratio(*pair), 60) for pair in ((-b, 2 * a), (b * b - 4 * a * c, 4 * a * a))
    )
    squares = [f.base ** (f.exp // 2) for f in Mul.make_args(spread) if f.is_Pow and f.exp.is_Integer]
    outside = Mul(*squares)
    return [middle + side * outside * sqrt(spread / outside**2) for side in (S.One, S.NegativeOne)]
