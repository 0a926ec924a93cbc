"""The parts of the JSON result. They are imported on use, so reading this needs no sympy."""

from typing import Any

from flumath.registry.entries import Part
from flumath.registry.quantities import QUANTITIES

FORMAT = 1
Record = dict[str, Any]

# What a reader is told was skipped: the function in this package that gives its keys. The most wanted come
# first, and the registry's quantities stand between the two.
FIRST_PARTS = {
    "the model": "core.model",
    "R0": "core.reproduction",
    "the equilibria": "equilibria.listed",
    "the sensitivity of R0": "sensitivity.of_reproduction",
    "the queries on the model": "lint.lint",
    "the bifurcation": "theorems.bifurcation",
    "the sensitivity of other quantities": "sensitivity.of_all",
}
LAST_PARTS = {"the theorems": "theorems.theorems", "the numerical experiments": "numerics.numerics"}
BEFORE_CLAIMS = ("the model", "R0", "the equilibria", "the sensitivity of R0")
FOR_CHECKING = ("the model", "the queries on the model")


def quantity_parts() -> list[Part]:
    return [entry.json for entry in QUANTITIES.values() if entry.json]


def empty_record(name: str) -> Record:
    """Every key, in order, with nothing known."""
    keys = (
        *(
            "title",
            "states",
            "infected",
            "notes",
            "R0",
            "next_generation",
            "equilibria",
            "equilibria_complete",
        ),
        *("sensitivity", "bifurcation", *(part.key for part in quantity_parts())),
        *("theorems", "control", "uncertainty", "warnings", "claims"),
    )
    record: Record = {"format": FORMAT, "name": name, **dict.fromkeys(keys), "skipped": []}
    return record | {
        "R0": dict.fromkeys(("formula", "value", "form")),
        "bifurcation": dict.fromkeys(("direction", "parameter", "a", "b", "saddle_node_R0")),
    }


def merge(record: Record, keys: Record) -> None:
    """Set the keys. A mapping given for a list sets the elements at its indices."""
    for key, value in keys.items():
        if isinstance(value, dict) and isinstance(record[key], list):
            for index, element in value.items():
                record[key][index] = element
        else:
            record[key] = value
