"""The parts of the JSON result. They are imported on use, so reading this needs no sympy."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from flumath.study.steps import Study

FORMAT = 1
Record = dict[str, Any]

# What a reader is told was skipped: "module.function" in this package. The most wanted come first.
PARTS = {
    "the model": "core.model",
    "R0": "core.reproduction",
    "the equilibria": "equilibria.listed",
    "the sensitivity of R0": "sensitivity.of_reproduction",
    "the queries on the model": "lint.lint",
    "the bifurcation": "theorems.bifurcation",
    "the sensitivity of other quantities": "sensitivity.of_all",
    "the thresholds": "thresholds.thresholds",
    "the invasion numbers": "thresholds.invasion",
    "the theorems": "theorems.theorems",
    "the numerical experiments": "numerics.numerics",
}
BEFORE_CLAIMS = ("the model", "R0", "the equilibria", "the sensitivity of R0")
FOR_CHECKING = ("the model", "the queries on the model")


def empty_record(name: str) -> Record:
    """Every key, in order, with nothing known."""
    keys = (
        "title states infected notes R0 next_generation equilibria equilibria_complete sensitivity "
        "bifurcation thresholds type_reproduction invasion theorems control uncertainty warnings claims"
    )
    record: Record = {"format": FORMAT, "name": name, **dict.fromkeys(keys.split()), "skipped": []}
    return record | {
        "R0": dict.fromkeys(("formula", "value", "form")),
        "bifurcation": dict.fromkeys(("direction", "parameter", "a", "b", "saddle_node_R0")),
    }


def part(name: str) -> Callable[["Study"], Record]:
    module, function = PARTS[name].split(".")
    found: Callable[[Study], Record] = getattr(import_module(f"flumath.record.{module}"), function)
    return found


def merge(record: Record, keys: Record) -> None:
    """Set the keys. A mapping given for a list sets the elements at its indices."""
    for key, value in keys.items():
        if isinstance(value, dict) and isinstance(record[key], list):
            for index, element in value.items():
                record[key][index] = element
        else:
            record[key] = value
