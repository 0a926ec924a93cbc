"""The bifurcation at R0 = 1."""

from typing import Any

from flumath.algebra.printing import natural
from flumath.model.system import R0
from flumath.report.document import Block, Cite, Section
from flumath.report.sections.common import is_readable, named
from flumath.report.sections.theorem import gist, theorem_block
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, optional
from flumath.theorems.bifurcation.direction import BifurcationValue, direction
from flumath.theorems.bifurcation.theorem import bifurcations


def bifurcation_section(study: Study) -> Section:
    w, general = Writer(study), bifurcations(study)
    blocks: list[Block] = [theorem_block(w, theorem) for theorem in general]
    settled = [theorem for theorem, found in general.items() if len(general) == 1 and found.always]
    brief = gist(study, settled)
    if particular := optional(direction, study, study.values):
        blocks += _at_values(w, study, particular, bool(settled))
    if not blocks:
        raise NotApplicable("there is no simple bifurcation")
    fold = particular.fold if particular else None
    values = (("saddle-node", w.number(fold.reproduction)),) if fold else ()
    if particular and particular.direction and not brief:
        down = (", and infection can persist down to ", w.math(R0, "=", fold.reproduction)) if fold else ()
        brief = (
            w.phrase("At the given values the bifurcation at $R0 = 1$ is {}{}.", particular.direction, down),
        )
    return Section("The bifurcation at the threshold", tuple(blocks), values, brief)


def _at_values(w: Writer, study: Study, found: BifurcationValue, settled: bool) -> list[Block]:
    def at(scale: float) -> tuple[Any, ...]:
        if len(found.varied) == 1:
            return ("at ", w.math(found.varied[0], "=", scale * float(study.values[found.varied[0]])))
        return (
            "when ",
            *named(w, sorted(found.varied, key=lambda x: natural(x.name))),
            " are all multiplied by ",
            w.number(scale),
        )

    opening = w.phrase("With the other parameters at their given values, $R0 = 1$ {}.", at(found.scale))
    if found.direction is None:
        return [w.paragraph(opening, " There the quadratic term is too near zero to tell the direction.")]
    if not settled:
        opening += w.phrase(
            " The quadratic coefficient of {}, computed numerically, shows that there the bifurcation is {}.",
            Cite("castillochavez2004"),
            found.direction,
        )
    if not found.fold:
        return [w.paragraph(opening)]
    turning = w.say(
        "{} The unstable branch, followed numerically, turns in a saddle-node bifurcation {}, where {}. "
        "Equilibria with infection exist down to that value, so $R0 < 1$ may not end the disease.",
        opening,
        at(found.fold.scale),
        w.math(R0, "=", found.fold.reproduction),
    )
    if found.fold_formula is None or not is_readable(found.fold_formula):
        return [turning]
    where = w.paragraph(
        "At the saddle-node the discriminant of the equilibria's quadratic vanishes, which gives"
    )
    return [turning, where, w.display((found.varied[0], "=", found.fold_formula), label="saddle-node")]
