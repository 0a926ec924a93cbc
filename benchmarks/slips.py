"""Plant single slips in right formulas, rewrite others harmlessly, and see what the referee makes of them.

    python benchmarks/slips.py [--count 1100] [--seed 0] [--verbose] [SPEC ...]

Each case is a claim in a spec, as text. Whether a case changes the value, and whether a repair restores it,
is settled apart from flumath, at 60 digits. The exit status is 1 if a requirement is missed.
"""

import argparse
import json
import random
import sys
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import slips_formulas as formulas
import yaml

from flumath.algebra.printing import text
from flumath.analysis.next_generation.in_r0 import with_r0
from flumath.catalogue.lookup import quantity
from flumath.claims.checking import findings
from flumath.errors import SpecError
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.study.steps import Unavailable
from flumath.syntax.tree import Name, Vector
from flumath.syntax.typed import typed

ROOT = Path(__file__).resolve().parent.parent
SPECS = [*sorted(ROOT.glob("specs/*.yaml")), *sorted(ROOT.glob("tests/published/*.yaml"))]
MATRICES = (
    "next_generation.F",
    "next_generation.V",
    "next_generation.V_inverse",
    "next_generation.K",
    "jacobian",
)
STYLES = ("plain", "plain", "spaces", "unicode", "latex")
CLAIMS_A_SPEC = 12
LONGEST = 500  # characters: nobody prints a longer formula


@dataclass(frozen=True)
class Right:
    """A right formula: the quantity `of`, or the entry at `place` of that matrix."""

    of: str
    formula: str
    rows: tuple = ()
    place: tuple = ()

    def claim(self, stated):
        rows = [
            [stated if (i, j) == self.place else x for j, x in enumerate(row)]
            for i, row in enumerate(self.rows)
        ]
        return {"of": self.of, "stated": rows or stated}


class Model:
    """One spec's right formulas, and the points at which the oracle compares formulas."""

    def __init__(self, path, seed):
        self.name, self.rng = path.stem, random.Random(f"{path.stem} {seed}")
        self.source = yaml.load(path.read_text(encoding="utf-8"), yaml.BaseLoader)
        self.study = open_study(read_spec(path))
        model = self.study.model
        self.parameters = [x.name for x in model.parameters]
        self.states = [x.name for x in model.states]
        self.constants = {x.name: text(m) for x, m in model.meanings.items() if not m.has(*model.states)}
        self.constants["R0"] = text(quantity(self.study, "R0"))
        self.points = [self._point() for _ in range(40)]
        usable = [right for right in self._rights() if self._is_usable(right)]
        self.groups = defaultdict(list)  # so that many entries of one matrix do not crowd out R0
        for right in usable:
            self.groups[right.of.partition("(")[0] if "endemic" not in right.of else "endemic"].append(right)

    def _point(self):
        region = self.study.model.region
        symbols = {*self.study.model.parameters, *self.study.model.states, *self.study.spec.parameters}
        point = {
            x.name: formulas.NUMBERS.mpf(
                self.rng.uniform(0.05, 0.95) if x in region.fractions else 10 ** self.rng.uniform(-1, 1)
            )
            for x in sorted(symbols, key=str)
        }
        for name, formula in self.constants.items():
            tree = formulas.read(formula)
            if set(formulas.names(tree)) <= set(point):
                point[name] = formulas.value(tree, point)
        return point

    def _is_usable(self, right):
        used = set(formulas.names(formulas.read(right.formula)))
        return 3 < len(right.formula) < LONGEST and used and used <= self._known(right)

    def _known(self, right):
        """The names that the oracle has values for. It knows no state's value at an equilibrium."""
        return set(self.points[0]) - (set() if right.of == "jacobian" else set(self.states))

    def _rights(self):
        """The published R0, the paper's own right formulas, and the derived ones."""
        answers = json.loads((ROOT / "tests/published/answers.json").read_text())
        if self.name in answers:
            yield Right("R0", answers[self.name]["R0_formula"])
        scalars = ["R0", *(f"{kind}.{x}" for kind in ("disease_free", "endemic") for x in self.states)]
        scalars += [f"{what}{p})" for what in ("sensitivity(R0, ", "threshold(") for p in self.parameters]
        scalars += [f"{what}(disease_free.jacobian)" for what in ("trace", "det")]
        derived = {}
        for of in (*scalars, *MATRICES):
            try:
                found = quantity(self.study, of)
            except (Unavailable, SpecError):
                continue
            if of in MATRICES:
                rows = tuple(tuple(map(text, row)) for row in found.tolist())
                yield from (
                    Right(of, x, rows, (i, j)) for i, row in enumerate(rows) for j, x in enumerate(row)
                )
            else:
                derived[of] = Right(of, text(found if of == "R0" else with_r0(self.study, found)))
                yield derived[of]
        for claim in self.study.spec.claims:
            if (
                isinstance(claim.of, Name)
                and claim.of.name in derived
                and not isinstance(claim.stated, Vector)
            ):
                printed, right = (
                    replace(derived[claim.of.name], formula=typed(claim.stated)),
                    derived[claim.of.name],
                )
                trees = formulas.read(printed.formula), formulas.read(right.formula)
                if self._is_usable(printed) and self._is_usable(right) and formulas.same(*trees, self.points):
                    yield printed

    def cases(self, count, slipped):
        """(kind, right formula, changed tree), where the oracle finds the value changed, or kept."""
        made = 0
        while made < count:
            kind = self.rng.choice(list(formulas.slips(self.rng, []))) if slipped else "rewriting"
            for _ in range(50):
                right = self.rng.choice(self.rng.choice(list(self.groups.values())))
                tree = formulas.read(right.formula)
                pool = self.parameters + (self.states if right.of == "jacobian" else [])
                new = (
                    formulas.slips(self.rng, pool)[kind](tree)
                    if slipped
                    else formulas.rewritten(tree, self.rng, pool)
                )
                # A formula left with no name in it would be a claim about the spec's values instead.
                changed = new and formulas.names(new) and formulas.write(new) != formulas.write(tree)
                if changed and formulas.same(new, tree, self.points) is (not slipped):
                    made += 1
                    yield kind, right, new
                    break

    def judged(self, cases):
        cases = list(cases)
        for start in range(0, len(cases), CLAIMS_A_SPEC):
            batch = cases[start : start + CLAIMS_A_SPEC]
            typed_as = [formulas.typeset(new, self.rng.choice(STYLES)) for _, _, new in batch]
            claims = [{"id": f"c{i}", **case[1].claim(typed_as[i])} for i, case in enumerate(batch)]
            yield from zip(
                batch,
                typed_as,
                findings(open_study(read_spec(self.source | {"claims": claims}))),
                strict=True,
            )

    def outcome(self, right, new, finding):
        """Of a slip."""
        tree = formulas.read(right.formula)
        if finding.verdict == "equivalent" and right.of == "R0":
            values = [(formulas.value(new, p), formulas.value(tree, p)) for p in self.points]
            return "same threshold" if all((a > 1) == (b > 1) for a, b in values if a and b) else "missed"
        if finding.verdict != "wrong":
            return "missed"
        found = finding.slips[0].diagnosis if len(finding.slips) == 1 else None
        if not found or not found.repaired:
            return "no repair"
        repaired = formulas.read(typed(found.repaired))
        if set(formulas.names(repaired)) - self._known(right):
            return "no repair"  # it brings in a name that the oracle cannot evaluate
        if not formulas.same(repaired, tree, self.points):
            return "false repair"
        return "one edit" if found.edits == 1 else "two edits"


def measure(paths, count, seed=0, log=lambda *words: None):
    """For each kind of slip, and for "rewriting", how often each outcome came."""
    table = defaultdict(Counter)
    for path in paths:
        model = Model(path, seed)
        each = -(-count // len(paths))
        for slipped in (True, False):
            for (kind, right, new), stated, finding in model.judged(model.cases(each, slipped)):
                outcome = model.outcome(right, new, finding) if slipped else finding.verdict
                table[kind][outcome] += 1
                if outcome not in ("one edit", "correct"):
                    said = "".join(map(str, finding.repair or finding.explanation))
                    log(f"{outcome}: {model.name}, {kind}, {right.of}{right.place or ''}")
                    log(f"    right  {right.formula}\n    stated {stated}\n    {finding.verdict}: {said}")
    return table


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("specs", nargs="*", type=Path, default=SPECS)
    parser.add_argument("--count", type=int, default=1100, help="slips, and as many rewritings")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--verbose", action="store_true", help="show each case that falls short")
    options = parser.parse_args()
    table = measure(options.specs, options.count, options.seed, print if options.verbose else lambda *_: None)
    rewritings = table.pop("rewriting")
    slips = sum(table.values(), Counter())
    columns = ("one edit", "two edits", "no repair", "same threshold", "missed", "false repair")
    print(f"| Slip | Planted | {' | '.join(column.capitalize() for column in columns)} |\n|---|{'--:|' * 7}")
    for kind, row in (*sorted(table.items()), ("all", slips)):
        print(f"| {kind} | {row.total()} | {' | '.join(str(row[column]) for column in columns)} |")
    share = slips["one edit"] / slips.total()
    print(f"\n{share:.1%} of the slips got a verified one-edit repair.")
    verdicts = ", ".join(f"{n} {verdict}" for verdict, n in rewritings.items())
    print(f"{rewritings.total()} rewritings: {verdicts}.")
    print(f"{time.process_time():.0f} s of processor time.")
    return bool(slips["missed"] or slips["false repair"] or rewritings["wrong"] or share < 0.9)


if __name__ == "__main__":
    sys.exit(main())
