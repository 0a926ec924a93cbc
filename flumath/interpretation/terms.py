"""The model's equations as sums of terms."""

from flumath.study.steps import Study, step
from flumath.systems.terms import Terms, split_equations


@step("the terms of the equations")
def terms(study: Study) -> Terms:
    return split_equations(study.model.rates, frozenset(study.model.states))
