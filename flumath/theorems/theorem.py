"""What a prover found about a statement, and the theorem that the door makes of it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from sympy import Basic, Derivative, Expr, Symbol

from flumath.algebra.calculus import substitute
from flumath.algebra.point import Point
from flumath.algebra.signs import Certificate
from flumath.interpretation.special_cases import special_case
from flumath.interpretation.ties import binding_ties, ties
from flumath.model.prose import Prose
from flumath.study.evidence import Counterexample, Evidence, Open, Proof
from flumath.study.steps import Study, step
from flumath.study.verdicts import standing
from flumath.theorems.suppositions import Hypothesis


@dataclass(frozen=True)
class Step:
    """A sentence of a proof, the formulas displayed after it, and the certificate of a sign in it."""

    text: Prose
    formulas: tuple[Basic, ...] = ()  # a Tuple of two equations is the first, taken where the second holds
    certificate: Certificate | None = None
    filed: tuple[Certificate, ...] = ()  # more of them, which the text itself describes


@dataclass(frozen=True)
class Attempt:
    """A statement, with its proof, a counterexample, or what was tried."""

    key: str  # its name in the JSON: "endemic-local-stability"
    title: str
    statement: Prose  # whole sentences
    method: str = ""  # a noun phrase: "the Routh-Hurwitz criterion"
    sources: tuple[str, ...] = ()  # keys of the report's references
    evidence: Evidence = field(default_factory=Open)
    steps: tuple[Step, ...] = ()
    reason: Prose = ()  # whole sentences: what fails at the witness, or what was tried

    @property
    def has_proof(self) -> bool:
        return isinstance(self.evidence, Proof)

    @property
    def certificates(self) -> tuple[Certificate, ...]:
        return tuple(found for step in self.steps for found in (step.certificate, *step.filed) if found)

    def with_proof(self, *steps: Step, statement: Prose | None = None) -> "Attempt":
        """The statement may turn out stronger or weaker than the one that was set out."""
        assert statement != (), "a proof must be of something"
        return replace(self, statement=statement or self.statement, evidence=Proof(), steps=steps)


class Theorem:
    """An attempt that has been through the door, which alone gives it a status."""

    def __init__(self, study: Study, prove: Callable[[Study], Attempt]) -> None:
        with study.recording(passed_up=False) as grounds:
            self.attempt = found = _with_ties(study, prove)
        outcome = standing(study, found.evidence, grounds, lambda other: _with_ties(other, prove).evidence)
        self.key, self.statement, self.status = found.key, found.statement, outcome.status
        self.holds = None if self.status == "undecided" else found.has_proof
        self.reason = outcome.doubt or found.reason
        against = found.evidence if isinstance(found.evidence, Counterexample) else None
        self.witness = against.point if against and self.holds is False else None
        self.hypotheses = tuple(dict.fromkeys(g.clause for g in grounds if isinstance(g, Hypothesis)))
        conditions = (g.condition for g in grounds if isinstance(g, Hypothesis) and g.condition)
        self.unmet = tuple(c for c in conditions if c.holds_at(study.values) is False)  # by the spec's values
        self.readings = tuple(g.said for g in grounds if not isinstance(g, Hypothesis))
        self.rests_on = tuple(dict.fromkeys(ground.said for ground in grounds))


@step()
def tied(study: Study) -> Study:
    """The model of the report's theorems: with q = 1 - p put in, where the flows balance only with that."""
    if not binding_ties(study):
        return study
    special = special_case(study, Point(ties(study)))
    own = special.of(special.spec, special.values)
    own.skipped = study.skipped  # what it lacks is missing from the report
    return own


def _with_ties(study: Study, prove: Callable[[Study], Attempt]) -> Attempt:
    """A witness gets the values of the tied parameters too."""
    model = tied(study)
    found = prove(model)
    if model is study or not isinstance(found.evidence, Counterexample) or not found.evidence.point:
        return found
    point = found.evidence.point
    values = {x: substitute(formula, point) for x, formula in ties(study).items()}
    whole = point | {x: value for x, value in values.items() if value.is_number}
    return replace(found, evidence=replace(found.evidence, point=whole))


def rate_of(formula: Expr) -> Expr:
    """Its time derivative, for display."""
    return Derivative(formula, Symbol("t"), evaluate=False)
