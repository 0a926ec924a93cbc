"""The Python interface: `derive` and its `Result`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, SupportsIndex, overload

from sympy import Expr, ImmutableMatrix, Symbol

from flumath.algebra.point import Point
from flumath.analysis.next_generation.reproduction import reproduction_number, studied
from flumath.errors import SpecError
from flumath.importing.loading import Source, load
from flumath.interpretation.infected import infected
from flumath.interpretation.opening import run_values
from flumath.model.spec import Spec
from flumath.record.formulas import in_spec_names
from flumath.record.parts import Record, empty_record, merge
from flumath.record.tasks import tasks
from flumath.study.steps import Study, Unavailable, optional

__all__ = ["Result", "SpecError", "Unavailable", "Verdict", "derive"]


def derive(spec: Source, *, scenario: str | None = None, values: Mapping[str, Any] | None = None) -> "Result":
    """Read a spec, from a YAML or SBML file or from a mapping. Nothing is derived until it is asked for.

    `scenario` and then `values` change the spec's values. Raises `SpecError` for bad input.

    >>> derive({"equations": {"S": "L - b*S*I - m*S", "I": "b*S*I - (g + m)*I"}}).R0
    L*b/(m*(g + m))
    """
    read = load(spec)
    changed = run_values(read, scenario, values or {})
    return Result(read, changed)


@dataclass(frozen=True)
class Verdict:
    """One checked claim, with the fields of the JSON result. `verdict["id"]` works like `verdict.id`."""

    id: str
    where: str | None
    verdict: str
    witness: dict[str, str] | None = field(repr=False)
    correct: str | None = field(repr=False)
    repair: str | None
    follows_from: str | None = field(repr=False)
    explanation: str | None = field(repr=False)
    effect: str | None = field(repr=False)
    cells: "Verdicts | None" = field(repr=False)
    of: str | None = field(default=None, repr=False)
    rests_on: list[str] = field(default_factory=list, repr=False, hash=False)
    holds_if: str | None = field(default=None, repr=False)

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]


class Verdicts(tuple[Verdict, ...]):
    """In the spec's order. A claim's id works as an index too."""

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> Verdict: ...
    @overload
    def __getitem__(self, key: slice) -> tuple[Verdict, ...]: ...
    def __getitem__(self, key: Any) -> Any:
        return (
            {verdict.id: verdict for verdict in self}[key]
            if isinstance(key, str)
            else super().__getitem__(key)
        )


def _verdicts(records: list[Record]) -> Verdicts:
    def verdict(record: Record) -> Verdict:
        fields = {name: record[name] for name in Verdict.__dataclass_fields__}
        fields["cells"] = fields["cells"] and _verdicts(fields["cells"])
        return Verdict(**fields)

    return Verdicts(map(verdict, records))


class Result:
    """Everything about one model, each quantity derived on first use. Made by `derive`.

    Formulas are sympy objects in plain symbols, `sympy.Symbol("beta")`. A quantity that cannot be derived
    raises `Unavailable`, with the reason.
    """

    def __init__(self, spec: Spec, values: Point) -> None:
        self._spec, self._values = spec, values

    @cached_property
    def _study(self) -> Study:
        return studied(self._spec, self._values, math.inf)

    @property
    def states(self) -> tuple[Symbol, ...]:
        return self._study.model.states

    @property
    def parameters(self) -> tuple[Symbol, ...]:
        return self._study.model.parameters

    @property
    def equations(self) -> dict[Symbol, Expr]:
        """Each state's derivative, with the definitions written out."""
        return dict(self._study.model.rates)

    @property
    def infected(self) -> tuple[Symbol, ...]:
        return infected(self._study)

    @property
    def R0(self) -> Expr:
        return in_spec_names(self._study, reproduction_number(self._study).formula)

    def __getitem__(self, name: str) -> Expr | ImmutableMatrix:
        """A quantity's formula: `result["endemic.I"]`, `result["sensitivity(R0, beta)"]`."""
        from flumath.catalogue.lookup import quantity

        return in_spec_names(self._study, quantity(self._study, name))

    def value(self, name: str) -> Any:
        """A quantity at the parameter values: a float, a list for a vector, a list of rows for a matrix."""
        from flumath.catalogue.lookup import quantity_value

        return quantity_value(self._study, name)

    @cached_property
    def claims(self) -> Verdicts:
        from flumath.record.claims import claims

        return _verdicts(claims(self._study)["claims"])

    def to_dict(self) -> Record:
        """The whole analysis, as `flumath derive --json` prints it."""
        study, record = self._study, empty_record(self._study.spec.name)
        for name, task in tasks(study):
            merge(record, study.assemble(name, task) or {})
        return record | {"skipped": [{"step": skip.step, "reason": skip.reason} for skip in study.skipped]}

    def __repr__(self) -> str:
        return f"<flumath.Result of {self._study.spec.title or self._study.spec.name!r}>"

    def _repr_latex_(self) -> str:
        """In a notebook: the equations and R0."""
        from flumath.report.notation import Latex

        tex = Latex(self.states)
        lines = [
            rf"\frac{{d{tex(x)}}}{{dt}} &= {tex(rate)}" for x, rate in self._study.model.equations.items()
        ]
        lines += [f"{tex(name)} &= {tex(meaning)}" for name, meaning in self._study.model.definitions.items()]
        if len(lines) > 30:
            lines = [*lines[:10], r"&\;\;\vdots"]
        elif optional(reproduction_number, self._study):
            lines.append(rf"\mathcal{{R}}_0 &= {tex(self.R0)}")
        return r"$$\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}$$"
