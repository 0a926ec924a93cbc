"""From a spec to its study: the readings that decide what the equations themselves are."""

import math
from collections.abc import Mapping

from flumath.algebra.point import Point
from flumath.model.spec import Spec
from flumath.study.steps import Study


def open_study(spec: Spec, values: Point | None = None, time_limit: float = math.inf) -> Study:
    """At the spec's own values, unless others are given."""
    typed = Study(spec, spec.values if values is None else values, time_limit)

    def reopen(like: Study, chosen: Mapping[str, str]) -> Study:
        study = like.of(spec, typed.values)
        study.chosen, study.reopen, study.put = chosen, reopen, {}
        return study

    return reopen(typed, {})
