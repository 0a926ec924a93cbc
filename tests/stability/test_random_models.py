"""Every theorem proved of a random compartmental model is held against plain numerics.

The reference uses sympy's own derivatives, scipy's root finder and integrator, and numpy's eigenvalues.
Set FLUMATH_MODELS to try more models than the default.
"""

import os
import random

import numpy as np
import pytest
import sympy
from scipy.integrate import odeint
from scipy.optimize import root

from flumath.algebra.evaluate import to_float
from flumath.algebra.point import Point
from flumath.analysis.next_generation.reproduction import reproduction_value
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.study.steps import optional
from flumath.theorems.conditions import ABOVE, BELOW
from flumath.theorems.methods.descartes import count
from flumath.theorems.stability.collection import theorems

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
SEEDS = range(int(os.environ.get("FLUMATH_MODELS", 6)))


def random_model(seed):
    """Births, deaths and a chain of infected stages, with features that make or break the usual theorems."""
    pick = random.Random(seed)
    infected = ["E", "I", "J"][pick.choice([0, 1, 1]) : pick.choice([2, 2, 3])]
    states = ["S", *["V"] * (pick.random() < 0.3), *infected, "R"]
    rates = {x: [f"-mu*{x}"] for x in states}
    rates["S"].append("Lambda")

    def flow(source, target, rate):
        rates[source].append(f"-({rate})")
        rates[target].append(rate)

    total = " + ".join(states)
    force = "(beta*I + eta*J)" if "J" in infected and pick.random() < 0.5 else "beta*I"
    force += pick.choice(["", "", "", f"/({total})", "/(1 + a*I)", "/(1 + a*I^2)", "*(1 + a*I)"])
    flow("S", infected[0], f"S*{force}")
    for k, (source, target) in enumerate(zip(infected, [*infected[1:], "R"], strict=True)):
        flow(source, target, f"g{k}*{source}")
    if "V" in states:
        flow("S", "V", "phi*S")
        for target, rate in [("S", "theta*V"), (infected[0], f"sigma*V*{force}")]:
            if pick.random() < 0.5:
                flow("V", target, rate)
    extras = [("R", "S", "omega*R"), ("I", "S", "r*I"), ("R", "I", "rho*R"), ("I", "R", "q*I/(1 + w*I)")]
    for source, target, rate in [*extras, ("R", infected[0], f"psi*R*{force}")]:
        if pick.random() < 0.2:
            flow(source, target, rate)
            infected = infected + ["R"] * (rate == "rho*R")  # those who relapse still carry the infection
    if pick.random() < 0.4:
        rates["I"].append("-delta*I")
    return {
        "equations": {x: " + ".join(terms).replace("+ -", "- ") for x, terms in rates.items()},
        "infected": infected,
    }


class Reference:
    def __init__(self, model):
        self.model, rates = model, sympy.Matrix(list(model.rates.values()))
        arguments = [model.states, model.parameters]
        self.rates = sympy.lambdify(arguments, list(rates), "math")
        self.jacobian = sympy.lambdify(arguments, rates.jacobian(model.states).tolist(), "math")
        self.ill = np.array([x in model.infected for x in model.states])

    def growth(self, state, values):
        return np.linalg.eigvals(np.array(self.jacobian(state, values), dtype=float)).real.max()

    def settle(self, state, values):
        rates, slopes = (lambda x, t, f=f: f(x, values) for f in (self.rates, self.jacobian))
        return odeint(rates, state, [0, 3e3], Dfun=slopes, rtol=1e-8, atol=1e-30, mxstep=20000)[-1]

    def healthy(self, values):
        free = ~self.ill
        state = np.where(free, 1.0, 0.0)
        matrix = np.array(self.jacobian(state, values), dtype=float)[np.ix_(free, free)]
        state[free] -= np.linalg.solve(matrix, np.array(self.rates(state, values))[free])
        return state

    def positive_equilibria(self, values, generator):
        def per_capita(logs):
            state = np.exp(np.clip(logs, -60, 60))
            return np.array(self.rates(state, values)) / state

        found = []
        for _ in range(8):
            logs = root(per_capita, generator.uniform(-3, 2, len(self.ill))).x
            if abs(per_capita(logs)).max() < 1e-9 and logs.min() > -14:
                found += [logs] * all(abs(logs - other).max() > 1e-3 for other in found)
        return [np.exp(logs) for logs in found]


@pytest.mark.parametrize("seed", SEEDS)
def test_theorems_agree_with_numerics(seed):
    study = open_study(read_spec(random_model(seed)))
    found = {theorem.key: theorem for theorem in theorems(study)}
    assert found["disease-free-local-stability"].holds
    reference, generator = Reference(study.model), np.random.default_rng(seed)
    for _ in range(6):
        drawn = {x: sympy.Rational(f"{10 ** generator.uniform(-1.2, 1):.2g}") for x in study.model.parameters}
        check_proved(study, found, reference, Point(drawn), generator)
    for theorem in found.values():
        if theorem.holds is False:
            check_refuted(study, theorem, reference, generator)


def check_proved(study, found, reference, point, generator):
    values = [float(point[x]) for x in study.model.parameters]
    number, healthy = to_float(reproduction_value(study, point)), reference.healthy(values)
    if abs(number - 1) < 0.2:
        return
    assert (reference.growth(healthy, values) > 0) == (number > 1)
    equilibria = reference.positive_equilibria(values, generator)
    start = 10 ** generator.uniform(-1, 1, len(healthy))
    if number < 1 and found["disease-free-global-stability"].holds:
        assert not equilibria
        assert reference.settle(start, values) == pytest.approx(healthy, abs=1e-4)
    if number > 1 and found["endemic-global-stability"].holds:
        end = reference.settle(start, values)
        assert end.min() > 0 and abs(np.array(reference.rates(end, values)) / end).max() < 1e-4
        assert all(other == pytest.approx(end, rel=1e-3) for other in equilibria)
        equilibria = [end]
    if counted := optional(count, study, (ABOVE if number > 1 else BELOW,)):
        assert len(equilibria) <= counted.most
        assert counted.least == 0 or number > 1
    local = found["endemic-local-stability"]
    if local.holds and (number > 1 or local.statement[0] != "If "):
        assert all(reference.growth(state, values) < 0 for state in equilibria)


def check_refuted(study, theorem, reference, generator):
    point = theorem.witness
    values = [float(point[x]) for x in study.model.parameters]
    assert min(values) > 0
    threshold = reference.growth(reference.healthy(values), values)
    equilibria = []
    for _ in range(25):
        for state in reference.positive_equilibria(values, generator):
            equilibria += [state] * all(abs(np.log(state / other)).max() > 1e-3 for other in equilibria)
    unstable = any(reference.growth(state, values) > 0 for state in equilibria)
    if theorem.key == "disease-free-global-stability":
        assert threshold < 0 and equilibria
    else:
        assert threshold > 0
        assert unstable or (theorem.key == "endemic-global-stability" and len(equilibria) > 1)
