"""What is loaded on use: templates and example specs, and functions that are named by their paths."""

from importlib import import_module
from pathlib import Path
from typing import Any


def bundled(folder: str) -> Path:
    """Inside an installed package, or beside it in a clone."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def imported(path: str) -> Any:
    """A function or class by its path in the package, as in "numerics.solver.System"."""
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"flumath.{module}"), name)
