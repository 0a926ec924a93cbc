"""Optimal control and uncertainty in the JSON. Neither runs unless the spec has its section."""

from dataclasses import asdict
from typing import Any

from flumath.record.formulas import formula, number
from flumath.study.steps import Study, optional
from flumath.syntax.typed import typed


def numerics(study: Study) -> dict[str, Any]:
    asked = study.spec.experiments
    return {
        "control": _control(study) if asked.control else None,
        "uncertainty": _uncertainty(study) if asked.uncertainty else None,
    }


def _control(study: Study) -> dict[str, Any] | None:
    from flumath.numerics.control import optimal_control
    from flumath.numerics.pontryagin import optimality_system

    conditions = optional(optimality_system, study)
    if conditions is None:
        return None
    found = optional(optimal_control, study, study.values)
    return {
        "hamiltonian": formula(study, conditions.hamiltonian),
        "adjoints": {
            x.name: {
                "name": adjoint.name,
                "derivative": formula(study, conditions.adjoint_rates[x]),
                "final": formula(study, conditions.transversality[x]),
            }
            for x, adjoint in conditions.adjoints.items()
        },
        "controls": {
            u.name: {
                "gradient": formula(study, law.gradient),
                "optimal": None if law.optimal is None else formula(study, law.optimal),
                "best_constant": found and number(found.constant.controls[i, 0]),
            }
            for i, (u, law) in enumerate(conditions.laws.items())
        },
        "converged": found and found.converged,
        "cost": found
        and {
            "optimal": number(found.optimal.cost) if found.converged else None,
            "best_constant": number(found.constant.cost),
            "no_control": found.idle and number(found.idle.cost),
        },
    }


def _uncertainty(study: Study) -> dict[str, Any]:
    from flumath.catalogue.lookup import quantity
    from flumath.numerics.uncertainty import quantities, spread

    records: dict[str, Any] = {}
    for node in quantities(study):
        found = optional(spread, study, node, quantity)
        records[typed(node)] = found and {
            "samples": len(found.outputs),
            "mean": asdict(found.mean),
            "quantiles": {
                "0.025": found.quantiles.low,
                "0.5": found.quantiles.value,
                "0.975": found.quantiles.high,
            },
            "above_one": found.above_one and asdict(found.above_one),
            **{
                key: {x.name: asdict(interval) for x, interval in indices.items()} or None
                for key, indices in (
                    ("prcc", found.correlations),
                    ("sobol_first", found.first_order),
                    ("sobol_total", found.total),
                )
            },
        }
    return records
