"""Formulas written with R0, as papers write them: S* = S0/R0, I* = mu (R0 - 1)/beta.

R0 = f(p) is solved for a parameter p that it holds linearly, and p is replaced. Each choice of p gives an
equal formula, and the shortest is kept.
"""

from sympy import Expr, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.rational import Field, Ratio, coefficients, factors
from flumath.algebra.tidy import awkwardness, innermost_sums, size, written
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.model.system import R0
from flumath.study.steps import Study, optional, step

_LARGEST = 1500
_MOST_TRIED = 6


@step()
def with_r0(study: Study, formula: Expr) -> Expr:
    """The formula itself where R0 does not shorten it."""
    found = optional(reproduction_number, study)
    if not found or found.form not in ("sum", "root") or R0 in symbols_of(formula):
        return formula
    inner, order = found.blocks[0].power if found.blocks else (found.formula, 1)
    if (
        not 1 < size(formula) < _LARGEST
        or size(inner) > _LARGEST
        or len(symbols_of(formula) & symbols_of(inner)) < 2
    ):
        return formula
    forms = []
    for whole in ((), innermost_sums(formula) | innermost_sums(inner)):
        try:
            with budget(5e5):
                field = Field.of(formula, inner, R0, whole=whole)  # R0 stands for the power until the end
                ratio = field.convert(formula)
                rewritten = [ratio.subs({p: value}) for p, value in _solutions(field, inner, ratio)]
                if rewritten and _length(best := min(rewritten, key=_length)) <= _length(ratio) + 3:
                    forms.append(substitute(written(best, longest=size(formula)), {R0: R0**order}))
            if size(formula) < 40 or not rewritten:
                break
        except (TooLarge, Undefined):
            continue
    best_form = min(forms, key=awkwardness, default=formula)
    return best_form if awkwardness(best_form) <= awkwardness(formula) + (size(formula) > 8) * 2 else formula


def _solutions(field: Field, power: Expr, ratio: Ratio) -> list[tuple[Symbol, Ratio]]:
    """Parameters of the ratio in terms of R0: if there are any, only those that R0 grows with linearly."""
    equation, r = (field.convert(power) - field.convert(R0)).num, field.index(R0)
    linear = [
        (g, *coefficients(equation, i))
        for i, (g, degree) in enumerate(zip(field.generators, equation.degrees(), strict=True))
        if degree == 1 and g.is_Symbol and g != R0 and ratio.depends_on(g)
    ]
    linear = [entry for entry in linear if not entry[2].degrees()[r]] or linear
    linear.sort(key=lambda entry: len(entry[1].subs({r: 0})))
    if others := linear[_MOST_TRIED:]:  # the factors of R0 come first; then one that stands in a single route
        linear[_MOST_TRIED:] = [min(others, key=lambda entry: len(entry[2]))]
    return [(p, field.ratio(-constant, slope)) for p, constant, slope in linear]


def _length(ratio: Ratio) -> int:
    """About how many names the factored form prints, R0 counting double."""
    found = [factor for side in (ratio.num, ratio.den) for factor, _ in factors(side)[1]]
    r = ratio.field.index(R0)
    return sum(max(1, sum(map(bool, e)) + int(e[r])) for factor in found for e in factor.monoms())


def without_r0(study: Study, formula: Expr) -> Expr:
    if R0 not in symbols_of(formula):
        return formula
    return substitute(formula, {R0: reproduction_number(study).formula})
