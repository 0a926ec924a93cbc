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
from flumath.model.evolution import Evolution
from flumath.model.system import R0
from flumath.study.steps import Study, optional, step

_LARGEST = 1500
_MOST_TRIED = 6


@step(valid_for=Evolution)
def with_r0(study: Study, formula: Expr) -> Expr:
    """The formula written with R0; or unchanged, if R0 does not shorten it.

    >>> from flumath.interpretation.opening import open_study
    >>> from flumath.reading.spec import read_spec
    >>> study = open_study(read_spec({"equations": {"S": "L - b*S*I - m*S", "I": "b*S*I - g*I"}}))
    >>> L, b, g, m = study.model.parameters
    >>> with_r0(study, (L * b - g * m) / (b * g))
    m*(_R0 - 1)/b
    """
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
                field = Field.of(formula, inner, R0, whole=whole)  # here R0 means R0**order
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
    """Solve R0 = `power` for each parameter of the ratio that it can be solved for linearly.

    If R0 is a linear function of some of them, only those are taken.
    """
    equation, r = (field.convert(power) - field.convert(R0)).num, field.index(R0)
    linear = [
        (g, *coefficients(equation, i))
        for i, (g, degree) in enumerate(zip(field.generators, equation.degrees(), strict=True))
        if degree == 1 and g.is_Symbol and g != R0 and ratio.depends_on(g)
    ]
    linear = [entry for entry in linear if not entry[2].degrees()[r]] or linear
    linear.sort(key=lambda entry: len(entry[1].subs({r: 0})))
    # Factors of R0 now come first. Of those that are cut off, keep the one that is in the fewest terms.
    if others := linear[_MOST_TRIED:]:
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
