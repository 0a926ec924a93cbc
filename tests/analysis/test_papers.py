"""The seven specs, against reference values that were computed apart from flumath."""

from functools import cache

import pytest
from analysis.numerical import same
from support import SPECS
from sympy import count_ops

import flumath
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.record.equilibria import listed

INFLUENZA = {"S": 0.88426802, "V": 0.31744729, "E": 0.010297056, "I_A": 0.011168578, "I_S": 0.0049727529}


@cache
def derived(name):
    return flumath.derive(SPECS / f"{name}.yaml")


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("oluyo-2018", 1.483910425, 5e-10),
        ("flu-coinfection", 1.483910425, 5e-10),
        ("kumar-2017", 1.6666667, 5e-8),
        ("kumar-2017-basic", 0.3 * 0.1 / (0.12 * 0.13), 1e-12),
        ("purushwani-2019", 1.2890625, 1e-12),
        ("shah-gupta-screening", 1.4084507, 5e-8),
        ("shah-gupta-vaccination", 0.40363938, 5e-9),
    ],
)
def test_r0(name, value, error):
    assert derived(name).value("R0") == pytest.approx(value, abs=error)


@pytest.mark.parametrize(
    ("name", "kind", "values", "tolerance"),
    [
        ("oluyo-2018", "endemic", [*INFLUENZA.values(), 0.40061796], {"rel": 1e-7}),
        (
            "flu-coinfection",
            "boundary",
            INFLUENZA | {"T": 0.04701354, "R": 0.35360442, "I_b": 0},
            {"rel": 2e-7},
        ),
        ("kumar-2017", "endemic", [16.363636, 16.363636, 10.909091, 5.4545455], {"rel": 1e-7}),
        (
            "purushwani-2019",
            "endemic",
            [19.0099, 0.6869, 5.1516, 2.5758, 15.5152, 0.2803, 2.1023, 1.0511],
            {"abs": 5e-5},
        ),
    ],
)
def test_the_one_equilibrium_with_infection(name, kind, values, tolerance):
    free, other = listed(open_study(read_spec(SPECS / f"{name}.yaml")))["equilibria"]
    assert (free["kind"], free["stable"], other["kind"], other["stable"]) == (
        "disease-free",
        False,
        kind,
        True,
    )
    found = other["values"] if isinstance(values, dict) else list(other["values"].values())
    assert found == pytest.approx(values, **tolerance)


def test_below_the_threshold_there_is_no_endemic_state():
    result = flumath.derive(SPECS / "kumar-2017.yaml", values={"c": "0.003"})
    assert result.value("R0") == pytest.approx(0.016666667)
    assert [(e["kind"], e["stable"]) for e in result.to_dict()["equilibria"]] == [("disease-free", True)]


def test_formulas():
    kumar, shah = derived("kumar-2017"), derived("shah-gupta-vaccination")
    assert same(kumar["disease_free.S"], "(A + alpha)/mu")
    assert same(kumar["sensitivity(R0, lambda)"], "mu/(lambda + mu)")
    assert same(shah["disease_free.S_u"], "(1 - p)*B/mu")
    assert same(shah["disease_free.S_v"], "p*B/(mu + omega*p)")
    assert count_ops(derived("oluyo-2018").R0) <= 1.25 * 22


def test_the_unstable_eigenvalue_of_the_coinfection_model():
    eigenvalues = derived("flu-coinfection").value("disease_free.eigenvalues")
    assert max(z.real for z in eigenvalues) == pytest.approx(0.04987085, abs=5e-9)


@pytest.mark.parametrize("path", sorted(SPECS.glob("*.yaml")), ids=lambda path: path.stem)
def test_sensitivities_match_differences_of_r0(path):
    result, values = derived(path.stem), dict(read_spec(path).values)
    for p in result.R0.free_symbols:
        moved = [result.R0.xreplace(values | {p: values[p] * (1 + side / 10**6)}) for side in (1, -1)]
        expected = float((moved[0] - moved[1]) / 2e-6 / result.R0.xreplace(values))
        assert result.value(f"sensitivity(R0, {p})") == pytest.approx(expected, abs=1e-7)
