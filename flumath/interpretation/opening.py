"""From a spec to its study: the readings that decide what the equations themselves are."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from flumath.algebra.point import Point
from flumath.interpretation.balanced_births import with_balanced_births
from flumath.interpretation.multipliers import with_bounded_multipliers
from flumath.interpretation.shares import with_shares
from flumath.interpretation.terms import regrouped
from flumath.interpretation.undefined_totals import with_initial_sizes, with_totals
from flumath.model.spec import Spec
from flumath.reading.sections.values import changed_values
from flumath.study.grounds import Choice
from flumath.study.steps import Study, optional
from flumath.systems.terms import joined, settled


def open_study(spec: Spec, values: Point | None = None, time_limit: float = math.inf) -> Study:
    """At the spec's own values, unless others are given.

    >>> from flumath.reading.spec import read_spec
    >>> study = open_study(read_spec({"equations": {"x": "a - p*a - m*x"}}))
    >>> study.model.rates, study.model.region.fractions
    ({x: a*(1 - p) - m*x}, frozenset({p}))
    """
    typed = Study(spec, spec.values if values is None else values, time_limit)
    plain = _as_flows(typed)

    def reopen(like: Study, chosen: Mapping[str, str]) -> Study:
        study = like.of(plain, typed.values)
        study.chosen, study.reopen, study.put, study.standing, study.as_typed = (
            chosen,
            reopen,
            {},
            (),
            spec.model,
        )
        for read in (with_totals, with_balanced_births, with_initial_sizes, with_bounded_multipliers):
            known = len(study.skipped)
            with study.recording(passed_up=False) as grounds:
                read_as = optional(read, study) or study
            del study.skipped[known:]  # a step that failed is listed when a result asks for it
            own = [one for one in grounds if isinstance(one, Choice) and one.question.of_the_model]
            study, read_as.standing = read_as, tuple(own)
        return study

    return reopen(typed, {})


def run_values(spec: Spec, scenario: str | None, settings: Sequence[str] | Mapping[str, object]) -> Point:
    """Those of a scenario, with settings such as `beta=0.4`. Raises `SpecError` for a share above 1."""
    return changed_values(_as_flows(Study(spec, spec.values)) if settings else spec, scenario, settings)


def _as_flows(typed: Study) -> Spec:
    """The spec with its equations regrouped, and its shares. No state is negative, so max(I, 0) is I."""
    model = typed.model
    smooth = {x: settled(rate, model.region) for x, rate in model.rates.items()}
    if cornered := {x: rate for x, rate in smooth.items() if rate is not model.rates[x]}:
        model = replace(model, equations={**model.equations, **cornered})
    found = optional(regrouped, typed.of(replace(typed.spec, model=model), typed.values))
    if found and found.changed:
        model = replace(
            model, equations={**model.equations, **{x: joined(found.terms[x]) for x in found.changed}}
        )
    return with_shares(replace(typed.spec, model=model), found.terms if found else {})
