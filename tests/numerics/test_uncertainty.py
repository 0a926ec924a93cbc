import math

import numpy as np
import pytest
from scipy.special import lambertw
from scipy.stats import rankdata
from sympy import symbols

from flumath.interpretation.opening import open_study
from flumath.numerics.indices import latin_hypercube, partial_rank_correlations, sobol_indices
from flumath.numerics.sampled import Sampled
from flumath.numerics.uncertainty import quantities, spread
from flumath.reading.spec import read_spec

b, g = symbols("b g")
SIS = {"S": "1 - b*S*I + g*I - S", "I": "b*S*I - (g + 1)*I"}


def study_of(equations=SIS, of="R0", samples=4096, **keys):
    parameters = {"b": {"value": 2, "range": [1, 3]}, "g": {"value": 0.5, "range": [0, 1]}}
    spec = {"equations": equations, "parameters": parameters, "uncertainty": {"of": [of], "samples": samples}}
    return open_study(read_spec(spec | keys))


def spread_of(study):
    return spread(study, quantities(study)[0])


def test_sobol_indices_of_ishigamis_function():
    def ishigami(shares):
        x = np.pi * (2 * shares - 1)
        return np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0])

    one, two, both = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * (1 / 18 - 1 / 50)
    expected = np.array([one, two, 0, one + both, two, both]) / (one + two + both)
    first, total = sobol_indices(ishigami, 3, 2**14, seed=0)
    for found, truth in zip(first + total, expected, strict=True):
        assert found.value == pytest.approx(truth, abs=0.005)
        assert truth - 0.03 < found.low <= truth <= found.high < truth + 0.03


def test_a_latin_hypercube_fills_every_stratum():
    assert (np.sort((50 * latin_hypercube(3, 50, 1)).astype(int)) == np.arange(50)).all()


def test_prcc_is_the_correlation_of_residuals():
    inputs = latin_hypercube(3, 500, 0)
    output = np.maximum(inputs[0] ** 3 - inputs[1] * inputs[2], 0)
    ranks, target = rankdata(inputs, axis=1), rankdata(output)
    for i, found in enumerate(partial_rank_correlations(inputs, output)):
        others = np.column_stack([np.ones(500), *np.delete(ranks, i, axis=0)])
        residuals = [v - others @ np.linalg.lstsq(others, v, rcond=None)[0] for v in (ranks[i], target)]
        assert found.value == pytest.approx(np.corrcoef(residuals)[0, 1], abs=1e-8)
        assert found.low < found.value < found.high


def test_r0_against_its_exact_distribution():
    found = spread_of(study_of())  # R0 = b/(1 + g)
    mean, square = 2 * math.log(2), 13 / 3 / 2
    assert found.mean.low < mean < found.mean.high
    assert found.above_one.low < 3 / 4 < found.above_one.high
    assert found.first_order[b].value == pytest.approx(math.log(2) ** 2 / 3 / (square - mean**2), abs=0.005)
    assert found.correlations[b].low > 0.9 and found.correlations[g].high < -0.9
    assert (found.outputs == spread_of(study_of()).outputs).all()


def test_samples_that_break_an_assumption_are_left_out():
    found = spread_of(study_of(assume=["b > 1.5"]))
    assert len(found.outputs) == 3 * 4096 / 4
    assert found.correlations and not found.total


@pytest.mark.parametrize(
    ("incidence", "truth"),
    [
        ("b*S*I", lambda r0: 1 - 1 / r0),
        ("b*S*I/(1 + I^2)", lambda r0: (np.sqrt(r0**2 + 4 * (r0 - 1)) - r0) / 2),
        ("b*S*I*exp(-I)/(1 - I)", np.log),
    ],
)
def test_the_endemic_state_of_many_samples(incidence, truth):
    study = study_of({"S": f"1 - {incidence} + g*I - S", "I": f"{incidence} - (g + 1)*I"}, "endemic.I")
    samples = np.array([[1.1, 2.0, 2.9], [0.9, 0.3, 0.5]])
    expected = truth(np.maximum(samples[0] / (1 + samples[1]), 1))
    assert Sampled(study, quantities(study)[0], (b, g))(samples) == pytest.approx(expected, abs=1e-9)


def test_the_solution_of_many_samples():
    study = study_of(of="solution(I, 2)", initial={"S": 0.9, "I": 0.1})
    samples = 1 + latin_hypercube(2, 40, 0) * [[2], [-1]]
    rate = samples[0] - samples[1] - 1
    logistic = rate / (samples[0] + (10 * rate - samples[0]) * np.exp(-2 * rate))
    assert Sampled(study, quantities(study)[0], (b, g))(samples) == pytest.approx(logistic, rel=1e-5)


def test_r0_follows_a_disease_free_state_that_has_no_closed_form():
    study = study_of({"S": "g*exp(-S) - S - b*S*I", "I": "b*S*I - I"})
    found = Sampled(study, quantities(study)[0], (b, g))(np.array([[2.0, 2.0], [0.1, 0.9]]))
    assert found == pytest.approx(2 * lambertw([0.1, 0.9]).real)


def test_the_periodic_r0_of_many_samples():
    new = "b*(1 + sin(t))*S*I"
    study = study_of({"S": f"1 - {new} - S", "I": f"{new} - (g + 1)*I"})
    found = Sampled(study, quantities(study)[0], (b, g))(np.array([[2.0, 3.0], [0.0, 1.0]]))
    assert found == pytest.approx([2, 1.5], rel=1e-5)


def test_progress_is_shown():
    class Watched(list):
        def append(self, label):
            seen.append(label)
            super().append(label)

    seen, study = [], study_of()
    study.running = Watched()
    spread_of(study)
    assert "sampling R0: 80%" in seen
    assert not study.running
