"""Random compartmental models, held against plain numerical linear algebra."""

import os
import random

import numpy as np
import pytest
import sympy
from analysis.numerical import Model, assert_lists_the_equilibria, index, parsed

import flumath
from flumath.algebra.hurwitz import hurwitz_matrix, lienard_chipart_orders
from flumath.analysis.equilibria.general import equilibria
from flumath.analysis.equilibria.linearisation import linearisation
from flumath.interpretation.disease_free import complete
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.record import core, sensitivity
from flumath.record import equilibria as listing

SEEDS = range(120 if os.environ.get("CI") else 20)


class Builder:
    """Makes a spec flow by flow, and remembers which flows are new infections."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.terms, self.new, self.values = {}, {}, {}

    def rate(self, low=0.05, high=0.6, stem="k"):
        name = f"{stem}{len(self.values)}"
        self.values[name] = f"{self.random.uniform(low, high):.3f}"
        return name

    def chance(self, p):
        return self.random.random() < p

    def flow(self, source, target, rate, new=False):
        for state, side in ((source, "-"), (target, "+")):
            if state:
                self.terms.setdefault(state, []).append(f"{side} {rate}")
        if new:
            self.new.setdefault(target, []).append(rate)

    def build(self):
        stages = [f"I{i}" for i in range(self.random.randint(1, 3))]
        susceptible = ["S", "V"] if self.chance(0.4) else ["S"]
        hosts = [*susceptible, *stages, "R"]
        mu = self.rate(0.02, 0.1)
        self.flow(None, "S", self.rate(0.5, 2))
        for x in hosts:
            self.flow(x, None, f"{mu}*{x}")
        for x, y in zip(stages, [*stages[1:], "R"], strict=True):
            optional = [(None, 0.3), ("S", 0.15), (stages[0], 0.25 * (x != stages[0]))]
            for target in [y, *(target for target, p in optional if self.chance(p))]:
                self.flow(x, target, f"{self.rate()}*{x}")
        for x, y, p in (("R", "S", 0.4), ("S", "V", "V" in hosts), ("V", "S", 0.5 * ("V" in hosts))):
            if self.chance(p):
                self.flow(x, y, f"{self.rate(0.01, 0.2)}*{x}")
        force, infected = self.force(hosts, stages)
        shares = {stages[0]: "1"}
        if stages[1:] and self.chance(0.3):
            p = self.rate(0.2, 0.8, "p")
            shares = {stages[0]: p, stages[1]: f"(1 - {p})"}
        for x in susceptible:
            exposure = f"{force}*{x}" + (f"*{self.rate(0.1, 0.9)}" if x == "V" else "")
            self.flow(x, None, exposure)
            for target, share in shares.items():
                self.flow(None, target, f"{share}*{exposure}", new=True)
        states = list(self.terms)
        self.random.shuffle(states)
        spec = {"equations": {x: " ".join(self.terms[x]) for x in states}, "parameters": self.values}
        return spec, infected

    def force(self, hosts, stages):
        """The force of infection, and all the infected states."""
        infectious = [x for x in stages[:-1] if self.chance(0.5)] + stages[-1:]
        kind = self.random.choice(["mass action", "standard", "saturating", "water", "vector"])
        scale = (0.3, 2) if kind == "standard" else (0.02, 0.3)
        direct = "(" + " + ".join(f"{self.rate(*scale)}*{x}" for x in infectious) + ")"
        if kind == "standard":
            return f"{direct}/({' + '.join(hosts)})", stages
        if kind == "saturating":
            return f"{direct}/(1 + {self.rate()}*{stages[-1]})", stages
        if kind == "water":
            self.flow(None, "W", f"{self.rate()}*{stages[-1]} - {self.rate()}*W")
            return f"({direct} + {self.rate(*scale)}*W)", [*stages, "W"]
        if kind == "vector":
            death = self.rate()
            self.flow(None, "X", f"{self.rate(1, 5)} - {death}*X")
            self.flow("X", "Y", f"{direct}*X", new=True)
            self.flow("Y", None, f"{death}*Y")
            return f"{self.rate(*scale)}*Y", [*stages, "Y"]
        return direct, stages


def numerical_r0(model, new, infected):
    """R0, as a function of changed parameters."""
    places = [model.states.index(x) for x in infected]
    gains = sympy.Matrix([parsed(" + ".join(new.get(x, ["0"]))) for x in infected])
    new_infections = model.function(gains.jacobian([*map(sympy.Symbol, infected)]))
    well = [i for i in range(len(model.states)) if i not in places]

    def r0(**changed):
        x = np.zeros(len(model.states))
        x[well] = 1  # without infection the rates are linear, so one step of Newton's method is exact
        x[well] -= np.linalg.solve(
            model.jacobian(x, **changed)[np.ix_(well, well)], model.f(x, **changed)[well]
        )
        F = new_infections(x, **changed)
        V = F - model.jacobian(x, **changed)[np.ix_(places, places)]
        return np.abs(np.linalg.eigvals(F @ np.linalg.inv(V))).max()

    return r0


def at(formula, point):
    return float(formula.xreplace(point))


def meets_routh_hurwitz(factor, point):
    a = [at(coefficient, point) for coefficient in factor.coefficients]
    minors = [np.linalg.det(hurwitz_matrix(a, k, 0.0)) for k in lienard_chipart_orders(len(a) - 1)]
    return min(a + minors) > 0


@pytest.mark.parametrize("seed", SEEDS)
def test_against_numerical_linear_algebra(seed):
    builder = Builder(seed)
    spec, infected = builder.build()
    model, study = Model(spec), open_study(read_spec(spec))
    r0, values = numerical_r0(model, builder.new, infected), dict(complete(study, study.values))

    found = core.reproduction(study)
    assert sorted(found["infected"]) == sorted(infected)
    assert found["R0"]["value"] == pytest.approx(r0(), rel=1e-9)
    assert at(flumath.derive(spec).R0, values) == pytest.approx(r0(), rel=1e-9)

    listed = listing.listed(study)["equilibria"]
    assert_lists_the_equilibria(model, listed)
    assert r0() < 1 or any(entry["kind"] == "endemic" for entry in listed)

    for entry in listed:
        x = model.vector(entry["values"])
        point = values | {sympy.Symbol(name): value for name, value in entry["values"].items()}
        for name, formula in (entry["formulas"] or {}).items():
            if formula is not None:
                value = at(parsed(formula), point | {sympy.Symbol("R0"): r0()})
                assert value == pytest.approx(entry["values"][name], rel=1e-7)
        for branch in (
            b for b in equilibria(study).branches if b.kind == entry["kind"] and entry["formulas"]
        ):
            factors = linearisation(study, branch).factors
            if factors:
                assert all(meets_routh_hurwitz(f, point) for f in factors) == (model.growth(x) < 0)

    indices = sensitivity.of_all(study)["sensitivity"]
    for name, value in model.values.items():
        expected = pytest.approx(index(r0, name, value), abs=1e-6)
        assert indices["R0"][name]["value"] == expected
        assert at(parsed(indices["R0"][name]["formula"]), values) == expected
    stable = [model.vector(e["values"]) for e in listed if e["kind"] == "endemic" and e["stable"]]
    for name, value in model.values.items() if len(stable) == 1 else ():
        expected = index(lambda **changed: model.nearest_rest(stable[0], **changed), name, value)
        found = [indices[f"endemic.{x}"][name]["value"] for x in model.states]
        assert found == pytest.approx(expected, rel=1e-4, abs=1e-6)
