"""One quantity, in one notation."""

import json
from typing import Any

from flumath.algebra.evaluate import Real
from flumath.algebra.printing import code
from flumath.catalogue.lookup import quantity, quantity_value
from flumath.numerics.estimate import Estimate
from flumath.record.formulas import formula, in_spec_names
from flumath.report.notation import Latex
from flumath.study.steps import NotApplicable, Study, Unavailable


def shown(study: Study, name: str, notation: str) -> str:
    try:
        found = (
            quantity_value(study, name, None, _supported) if notation == "value" else quantity(study, name)
        )
    except NotApplicable as reason:  # it was asked for by name, so the reason must be reported
        raise Unavailable(str(reason)) from None
    if notation == "value":
        return json.dumps(found, default=_complex).replace('"', "")
    if notation == "text":
        return formula(study, found)
    found, states = in_spec_names(study, found), study.model.states
    return Latex(states)(found) if notation == "latex" else code(found, notation, states)


def _supported(value: Real) -> float | str:
    """All the digits of a float, or as many as the value's error supports."""
    found = Estimate.of(value)
    return found.text(15) if found.error > 1e-16 * abs(found.value) else found.value


def _complex(value: Any) -> str:
    return f"{value.real!r}{value.imag:+}i"
