"""What the door checks of a counterexample to a claim, besides the facts that its judge gave."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from sympy import S

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import Undefined, evaluate, evaluate_all, sign
from flumath.algebra.point import Point
from flumath.algebra.signs import allowing_zero
from flumath.analysis.equilibria.at_values import SteadyState
from flumath.catalogue.scope import DISEASE_FREE
from flumath.claims.setting import Setting
from flumath.interpretation.disease_free import complete, disease_free
from flumath.interpretation.infected import infected
from flumath.interpretation.outbreak import state_for_r0
from flumath.interpretation.populations import tallies
from flumath.study.steps import Study, Unavailable, optional
from flumath.study.witness import AtRest, Fact, Threshold, Values, fault_in


def at_rest(study: Study, states: Iterable[SteadyState | None]) -> tuple[Fact, ...]:
    """That each is an equilibrium of the equations as typed."""
    return tuple(
        AtRest({x: value for x, value in state.values.items() if x not in tallies(study)})
        for state in states
        if state
    )


@dataclass(frozen=True, eq=False)
class InSetting:
    """The witness is admissible and meets the claim's `if`, and the facts hold there.

    So do the disease-free state and R0 that the claim was set against. The checks run in the setting's own
    study, which may be a special case of the model.
    """

    setting: Setting
    facts: tuple[Fact, ...]

    def fault(self, study: Study, values: Values) -> str | None:
        setting, study = self.setting, self.setting.study
        with study.recording(passed_up=False):
            # A witness leaves out the parameters that make no difference, and the equations need them all.
            own = {x: value for x, value in setting.point.items() if setting.pinned or value != 0}
            filled = Point({**dict.fromkeys(study.model.parameters, S.Half), **own, **values})
            if not setting.pinned:
                filled = setting.whole(filled) | values
                known = Point({x: filled[x] for x in (*values, *study.model.parameters)})
                filled = filled | (optional(complete, study, known) or {})
            if not self._is_admissible(Point(values), filled):
                return "its values are not admissible, or do not meet the condition"
            return fault_in(study, filled, (*self.facts, *self._derived(filled)))

    def _is_admissible(self, witness: Point, filled: Point) -> bool:
        setting = self.setting
        if setting.pinned:
            return setting.condition_holds(filled)
        held = frozenset().union(*(symbols_of(c.expression) for c in setting.region.constraints))
        free = {x: v for x, v in filled.items() if (x in witness or x in held) and x not in setting.fixed}
        ties = (x - value for x, value in setting.fixed.items() if x in witness)
        broken = any(sign(evaluate(tie, filled)) for tie in ties if symbols_of(tie) <= filled.keys())
        zeros = {x for x in free if x in setting.variables and free[x] == 0}  # a state may be zero
        region = allowing_zero(setting.region, zeros)
        return not broken and region.contains(Point(free))

    def _derived(self, point: Point) -> Iterator[Fact]:
        setting, study = self.setting, self.setting.study
        uses_r0 = "R0" in setting.names
        if study.model.time or not (uses_r0 or setting.where == DISEASE_FREE):
            return
        with suppress(Unavailable, Undefined):
            free = disease_free(study).state
            if all(symbols_of(value) <= point.keys() for value in free.values()):
                state = dict(zip(free, evaluate_all(free.values(), point), strict=True))
                yield AtRest({x: value for x, value in state.items() if x not in tallies(study)})
                if uses_r0 and "R0" not in setting.scope.premises:
                    (value,) = setting.scope.evaluate([setting.scope.named("R0")], point)
                    taken = state_for_r0(study)
                    at = dict(zip(taken, evaluate_all(taken.values(), point), strict=True))
                    yield Threshold(at, infected(study), value)
