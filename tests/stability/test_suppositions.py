"""A proof may not suppose what a claim leaves out, nor be about nothing; and witnesses are checked afresh."""

import numpy as np
import pytest
import sympy
from certificate_checker import formula

from flumath.algebra.point import Point
from flumath.algebra.region import Inequality
from flumath.interpretation.domain import domain
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.study.evidence import Counterexample, Proof
from flumath.study.grounds import Question, Reading, Supposition
from flumath.study.witness import AtRest, fault_in
from flumath.theorems.conditions import ABOVE, BELOW
from flumath.theorems.stability.collection import theorems
from flumath.theorems.statements import decide
from flumath.theorems.theorem import Attempt, Theorem
from flumath.theorems.well_posed.collection import well_posedness

PREDATORS = {
    "X": "r*X*(1 - X/K) - a*X*(S + I)/(h + X)",
    "S": "e*a*X*(S + I)/(h + X) - m*S - beta*S*I",
    "I": "beta*S*I - (m + d)*I",
}
CTL = {
    "x": "s + r*x*(1 - x/K) - beta*x*v",
    "y": "beta*x*v - a*y - p*y*z",
    "v": "k*y - u*v",
    "z": "c*y*z - b*z",
}
RESERVOIR = {"S": "L - b*S*B - m*S", "I": "b*S*B - (g + m)*I", "B": "e*I + r*B - d*B"}
LOGISTIC = {"S": "r*S*(1 - S/K) - b*S*I - m*S", "I": "b*S*I - (m + d)*I"}
SIR = {"S": "L - b*S*I - m*S", "I": "b*S*I - (g + m)*I"}
S, I = sympy.symbols("S I")


def study(equations, **keys):
    return open_study(read_spec({"equations": equations, **keys}))


def positive(*texts):
    return tuple(Inequality(formula(text)) for text in texts)


def decided(found, *question, **keys):
    with found.recording() as grounds:
        decision = decide(found, *question, **keys)
    return decision, [ground for ground in grounds if isinstance(ground, Supposition)]


@pytest.mark.parametrize("capacity", [None, 2, 10])
def test_a_forgotten_condition_gives_a_witness_whatever_the_example_values(capacity):
    values = {"r": 1, "K": capacity, "a": 1, "h": 1, "e": 0.5, "m": 0.2, "beta": 0.2, "d": 0.2}
    found = study(PREDATORS, infected=["I"], parameters=values if capacity else {})
    stated = (BELOW, *positive("e*a - m", "K*(e*a - m) - m*h"))
    decision, supposed = decided(found, "stable", "disease_free", stated)
    assert decision.holds is False and not supposed
    assert fault_in(found, decision.witness, decision.evidence.facts) is None
    # Rosenzweig and MacArthur: the prey rests at X, which is unstable left of the hump at (K - h)/2.
    X, hump = (formula(text).subs(dict(decision.witness)) for text in ("m*h/(e*a - m)", "(K - h)/2"))
    assert 0 < X < hump
    (condition,) = decision.holds_if
    assert sympy.expand(condition.expression - formula("m*(K + h) - a*e*(K - h)")) == 0
    assert decide(found, "stable", "disease_free", (*stated, condition)).holds


def test_what_defines_r0_is_granted_only_where_r0_is_mentioned():
    found = study(RESERVOIR, infected=["I", "B"])
    decision, supposed = decided(found, "stable", "disease_free", (BELOW,))
    assert decision.holds and [(s.condition, s.granted) for s in supposed] == [(*positive("d - r"), True)]
    squared = positive("(m*(g + m)*(d - r))^2 - (b*L*e)^2")  # R0 < 1 if d > r, and met by large r too
    decision = decide(found, "stable", "disease_free", squared)
    assert decision.holds is False and formula("r - d").subs(dict(decision.witness)) > 0


def test_a_condition_that_the_proof_can_do_without_is_not_supposed():
    """Bacteria that multiply faster than they die have no positive equilibrium."""
    decision, supposed = decided(study(RESERVOIR, infected=["I", "B"]), "unique", "endemic")
    assert decision.holds and not any(s.condition for s in supposed)


def test_the_disease_free_state_is_granted_unless_it_is_what_is_asserted():
    found = study(LOGISTIC, infected=["I"])
    assert decide(found, "stable", "disease_free", positive("r*(m + d) - b*K*(r - m)")).holds
    decision = decide(found, "exists", "disease_free")
    assert decision.holds is False and formula("m - r").subs(dict(decision.witness)) > 0


def test_a_proof_about_positive_equilibria_says_nothing_where_there_is_none():
    values = {"s": 0.1, "r": 1, "K": 100, "beta": 0.1, "a": 0.5, "p": 1, "k": 1, "u": 1, "c": 0.001, "b": 1}
    found = study(CTL, infected=["y", "v"], parameters=values)
    decision = decide(found, "stable", "endemic", positive("a*b*u - c*u*(s + r*a*u/(beta*k))"))
    assert decision.holds is False and decision.witness == found.values
    jacobian = [[1 - 0.1 - 0.97, 0, -0.5], [0.97, -0.5, 0.5], [0, 1, -1]]  # at x = 5, y = v = 9.7, z = 0
    assert np.linalg.eigvals(jacobian).real.max() > 0
    assert decide(study(SIR), "stable", "endemic", positive("m*(g + m) - b*L")).holds is None
    assert decide(study(SIR), "unstable", "endemic", (BELOW,), negated=True).holds is not True


def test_a_degenerate_model_gets_no_theorem_with_an_empty_condition():
    """With U + L = K, an equilibrium with infection needs a*b*d*K = m*(g - r + d) exactly."""
    equations = {"U": "g*U - a*U*V - phi*U", "L": "r*L + a*U*V - phi*L - d*L", "V": "b*d*L - m*V"}
    found = study(equations, definitions={"K": "U + L", "phi": "(g*U + (r - d)*L)/K"})
    existence = next(theorem for theorem in theorems(found) if theorem.key == "endemic-existence")
    assert existence.holds and existence.statement[0].startswith("There is no") and not found.skipped


def test_proportions_are_bounded_on_their_simplex():
    """With n = s + e + i, n' = (1 - n)*(b - a*i) - g*i, which is not positive at n = 1."""
    found = study(
        {"s": "b - b*s - l*i*s + a*i*s", "e": "l*i*s - (k + b)*e + a*i*e", "i": "k*e - (g + a + b)*i + a*i^2"}
    )
    assert domain(found) == (formula("1 - s - e - i"),)
    assert all(theorem.holds for theorem in well_posedness(found))
    assert domain(study({"s": "m - b*s*i - m*s", "i": "b*s*i - m*i"})) == ()


@pytest.mark.parametrize("unit", [1, 10**12, sympy.Rational(1, 10**12)])
def test_a_witness_is_checked_in_any_unit(unit):
    """In people, it rests at S = 2 and I = 4, where it is stable."""
    found = study({"S": f"10 - S*I*({unit}) - S", "I": "S*I - 2*I"})
    rest = {S: sympy.S(2), I: sympy.S(4) / unit}
    assert fault_in(found, Point(), [AtRest(rest, stable=True)]) is None
    assert fault_in(found, Point(), [AtRest({x: float(value) for x, value in rest.items()})]) is None
    assert fault_in(found, Point(), [AtRest(rest, stable=False)])
    assert fault_in(found, Point(), [AtRest(rest | {I: rest[I] * sympy.Rational(1001, 1000)})])


def test_slow_growth_beside_fast_decay_is_seen():
    found = study({"S": "10^6*(1 - S)", "I": "S*I/10^9"})
    rest = {S: sympy.S.One, I: sympy.S.Zero}
    assert fault_in(found, Point(), [AtRest(rest, stable=False)]) is None
    assert fault_in(found, Point(), [AtRest(rest, stable=True)])


def test_a_counterexample_that_does_not_bear_checking_refutes_nothing():
    found = study({"S": "10 - S*I - S", "I": "S*I - 2*I"})
    false = Counterexample(Point(), (AtRest({S: sympy.S(3), I: sympy.S(4)}),))
    theorem = Theorem(found, lambda _: Attempt("key", "Title", ("It is so.",), evidence=false))
    assert theorem.status == "undecided" and theorem.witness is None


@pytest.mark.parametrize(("same_threshold", "status"), [(False, "undecided"), (True, "proved")])
def test_readings_that_disagree_leave_a_theorem_undecided(same_threshold, status):
    readings = tuple(Reading(name, (f"It is {name}.",), f"which: {name}") for name in ("this", "that"))

    def prove(under):
        chosen = under.choose(Question("which is meant", readings, same_threshold))
        return Attempt(
            "key", "Title", ("So.",), evidence=Proof() if chosen == "this" else Counterexample(None, ())
        )

    theorem = Theorem(study(SIR), prove)
    assert theorem.status == status and ("It is this.",) in theorem.rests_on
    assert same_threshold or "`which: that`" in theorem.reason[0]


def test_a_counter_changes_no_theorem():
    plain, counting = (theorems(study(e, infected=["I"])) for e in (SIR, SIR | {"C": "b*S*I"}))
    assert [(t.status, t.statement) for t in plain] == [(t.status, t.statement) for t in counting]
    assert decide(study(SIR | {"C": "b*S*I"}, infected=["I"]), "globally_stable", "endemic", (ABOVE,)).holds


def test_theorems_are_of_the_model_with_its_shares_tied():
    """With q = 1 - p nobody is gained or lost on infection, so N' = L - m*N."""
    equations = {"S": "L - b*S*I - m*S", "I": "p*b*S*I - (g + m)*I", "R": "q*b*S*I + g*I - m*R"}
    found = study(
        equations, infected=["I"], parameters={"L": 1, "b": 1, "m": 1, "g": 1, "p": 0.3, "q": "1 - p"}
    )
    *_, bounded = well_posedness(found)
    assert bounded.holds and sympy.Le(formula("N"), formula("L/m"), evaluate=False) in bounded.statement
    assert any(sympy.Eq(formula("q"), formula("1 - p")) in said for said in bounded.rests_on)


@pytest.mark.parametrize("scaled", ["S", "I", "R"])
def test_a_state_counted_in_thousands_changes_no_status(scaled):
    sirs = {"S": "L - b*S*I - m*S + w*R", "I": "b*S*I - (g + m)*I", "R": "g*I - (w + m)*R"}
    equations = {x: rate.replace(scaled, f"(1000*{scaled})") for x, rate in sirs.items()}
    found = study(equations | {scaled: f"({equations[scaled]})/1000"}, infected=["I"])
    assert [theorem.holds for theorem in (*well_posedness(found), *theorems(found))] == [True] * 8
