"""One quantity, in one notation."""

import json
from typing import Any

from flumath.algebra.printing import code
from flumath.catalogue.lookup import quantity, quantity_value
from flumath.record.formulas import formula, in_spec_names
from flumath.report.notation import Latex
from flumath.study.steps import Study


def shown(study: Study, name: str, notation: str) -> str:
    if notation == "value":
        return json.dumps(quantity_value(study, name), default=_complex).replace('"', "")
    found, states = quantity(study, name), study.model.states
    if notation == "text":
        return formula(study, found)
    found = in_spec_names(study, found)
    return Latex(states)(found) if notation == "latex" else code(found, notation, states)


def _complex(value: Any) -> str:
    return f"{value.real!r}{value.imag:+}i"
