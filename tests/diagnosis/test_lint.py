import pytest
from support import PUBLISHED, SPECS

from flumath.analysis.lint.unit_text import read_unit
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.record.lint import lint
from flumath.report.sections.overview.lint import lint_section
from flumath.study.steps import NotApplicable


def warnings(spec):
    study = open_study(read_spec(spec))
    found = [(warning["kind"], warning["message"]) for warning in lint(study)["warnings"]]
    assert not study.skipped
    return found


def model(equations, **rest):
    return {"equations": dict(line.split(": ") for line in equations.split("; ")), **rest}


def seir(old="", new="", **rest):
    right = (
        "S: L - beta*S*I/N - mu*S + omega*R; E: beta*S*I/N - (sigma + mu)*E;"
        " A: p*sigma*E - (gamma + mu)*A; I: (1 - p)*sigma*E - (gamma + delta + mu)*I;"
        " R: gamma*A + gamma*I - (mu + omega)*R"
    )
    assert old in right
    return model(right.replace(old, new, 1), definitions={"N": "S + E + A + I + R"}, **rest)


SOUND = {
    "asymptomatic cases": seir(),
    "closed": model("S: -b*S*I/N; E: b*S*I/N - s*E; I: s*E - g*I; R: g*I"),
    "recovered left out": model("S: L - b*S*I - m*S; E: b*S*I - (g + m)*E; I: g*E - (g + m)*I"),
    "shedding beside disease deaths": model(
        "S: L - b*S*B/(K + B) - m*S + w*R; I: b*S*B/(K + B) - (g + d + m)*I; R: g*I - (m + w)*R; B: x*I - c*B"
    ),
    "two reservoirs": model(
        "S: L - (a*H + b*W)*S - m*S; I: (a*H + b*W)*S - (g + d + m)*I; R: g*I - m*R; H: x*I - c*H;"
        " W: c*H - e*W"
    ),
    "a reservoir that decays at the death rate": model(
        "S: L - b*S*W - m*S; I: b*S*W - (g + d + m)*I; R: g*I - m*R; W: x*I - (m + c)*W"
    ),
    "virions and killer cells": model(
        "x: l - d*x - b*x*v; y: b*x*v - a*y - p*y*z; v: k*y - u*v - q*v*w; z: c*y*z - h*z; w: g*v*w - f*w"
    ),
    "eclipse, absorption and a drug": model(
        "T: -b*T*V; E: b*T*V - k*E; I: k*E - d*I; V: (1 - e)*p*I - c*V - b*T*V; W: e*p*I - c*W"
    ),
    "capsids that become virions": model(
        "H: l - d*H - b*H*V; I: b*H*V - a*I; D: k*I - (c + e)*D; V: c*D - u*V"
    ),
    "rates named like states": model(
        "S: Q - b*S*I - m*S + s*R; E: b*S*I - (e + m)*E; I: e*E - (g + m + i)*I - r; R: g*I + r - (m + s)*R"
    ),
    "an inhibitor": model("T: s - d*T - k*T*V; I: (1 - e)*k*T*V - a*I; V: N*a*I - c*V"),
    "latent cells": model(
        "T: s - d*T - k*T*V; L: f*k*T*V - (a + e)*L; I: (1 - f)*k*T*V + a*L - h*I; V: N*h*I - c*V"
    ),
    "logistic hosts": model("S: r*S*(1 - (S + I)/K) - b*S*I; I: b*S*I - (g + d)*I"),
    "crowding": model(
        "S: a*N - (m + r*N/K)*S - b*S*I; I: b*S*I - (g + m + r*N/K)*I; R: g*I - (m + r*N/K)*R",
        definitions={"N": "S + I + R"},
    ),
    "births from all": model(
        "S: a*(S + R) + a*(1 - q)*I - b*S*I - m*S + w*R; E: a*q*I + b*S*I - (s + m)*E;"
        " I: s*E - (g + m + d)*I; R: g*I - (m + w)*R"
    ),
    "births that replace deaths": model(
        "S: m*(S + I + R) - b*S*I - m*S + w*R; I: b*S*I - (g + m)*I; R: g*I - (m + w)*R"
    ),
    "vertical transmission": model(
        "S: m - b*S*I - p*m*E - q*m*I - m*S; E: b*S*I + p*m*E + q*m*I - (e + m)*E;"
        " I: e*E - (g + m)*I; R: g*I - m*R",
        fractions=["p", "q"],
    ),
    "mosquitoes that lay eggs": model(
        "A: f*(1 - A/K)*(M + V) - (e + a)*A; M: e*A - c*M*I/N - n*M; V: c*M*I/N - n*V;"
        " S: m*N - b*S*V/N - m*S; I: b*S*V/N - (g + m)*I; R: g*I - m*R"
    ),
    "fewer births from the ill": model(
        "S: a*S + f*I + h*R - b*S*I - m*S + w*R; I: b*S*I - (m + d + g)*I; R: g*I - (m + w)*R"
    ),
    "the total as a state": model(
        "E: b*(N - E - I - R)*I - (m + s)*E; I: s*E - (m + g + d)*I; R: g*I - m*R; N: L - m*N - d*I"
    ),
    "a chance of infection": model("S: L - (1 - exp(-k*I))*S - m*S; I: (1 - exp(-k*I))*S - (g + m)*I"),
    "carcasses": model(
        "S: L - b*S*(I + D) - m*S; I: b*S*(I + D) - (m + g + d)*I; R: g*I - m*R; D: (m + d)*I - c*D"
    ),
    "an abbreviation for a wrong claim": model(
        "S: L - b*S*I - m*S; I: b*S*I - (g + m)*I", definitions={"C": "m + m*g"}
    ),
    "juveniles": model("J: f*S - (e + m)*J; S: e*J - b*S*I - (m + h)*S; I: b*S*I - (m + d)*I"),
    "Ross-Macdonald": model("x: a*b*m*y*(1 - x) - r*x; y: a*c*x*(1 - y) - g*y"),
    "predators": model("S: r*S*(1 - S/K) - b*S*I - a*S*P; I: b*S*I - c*I*P - d*I; P: e*S*P + f*I*P - m*P"),
    "tallies": model(
        "S: -b*S*I; E: b*S*I - s*E; I: s*E - (g + d)*I; R: g*I; D: d*I; C: q*s*E", fractions=["q"]
    ),
    "rescaled": model("s: e*(1 - s) - r*s*i; i: r*s*i - i"),
    "rates as numbers": model("S: 10 - 0.3*S*I - S/70; I: 0.3*S*I - I/7 - I/70; R: I/7 - R/70"),
    "a rate between 0 and 1": model(
        "S: L - b*S*I - (m + u)*S; I: b*S*I - (m + g)*I; R: g*I + u*S - m*R", fractions=["u"]
    ),
    "awareness": model(
        "S: L - b*S*I/(1 + k*M) - m*S; I: b*S*I/(1 + k*M) - (g + d + m)*I; R: g*I - m*R; M: a*I - c*M"
    ),
    "a second infection, then immunity": model(
        "S: m - b*S*(I + Y) - m*S; I: b*S*(I + Y) - (g + m)*I; R: g*I - k*b*R*(I + Y) - m*R;"
        " Y: k*b*R*(I + Y) - (g + m)*Y"
    ),
    "a transmission rate that moves": model("S: -B*S*I; I: B*S*I - g*I; B: k*(b0 - B) - a*B*I"),
    "seasons": model(
        "S: m - b*(1 + a*cos(2*pi*t/365))*S*I - m*S; I: b*(1 + a*cos(2*pi*t/365))*S*I - (g + m)*I"
    ),
    "travel between patches of unequal size": model(
        "S1: m - b*S1*I1 - (m + a)*S1 + c*N2/N1*S2; I1: b*S1*I1 - (m + g + a)*I1 + c*N2/N1*I2;"
        " S2: m - b*S2*I2 - (m + c)*S2 + a*N1/N2*S1; I2: b*S2*I2 - (m + g + c)*I2 + a*N1/N2*I1"
    ),
    "indexed names": model(
        "S: L - beta*S*I - mu*S; I: beta*S*I - (gammaI + mu + mu1)*I; R: gammaI*I - (gamma + mu)*R"
    ),
}


@pytest.mark.parametrize("name", SOUND)
def test_no_false_alarm(name):
    assert warnings(SOUND[name]) == []


@pytest.mark.parametrize(
    "path",
    [
        p
        for p in sorted([*PUBLISHED.glob("*.yaml"), *SPECS.glob("*.yaml")])
        if "gupta-vaccination" not in p.name
    ],
    ids=lambda path: path.stem,
)
def test_no_false_alarm_in_published_models(path):
    assert warnings(path) == []


def test_shah_and_guptas_vaccination_model():
    vanishing, revival, units = warnings(SPECS / "shah-gupta-vaccination.yaml")
    assert vanishing[0] == "flow" and "gamma*I_swv leaves I_swv but arrives in no state" in vanishing[1]
    assert revival[0] == "flow" and "mu is a death rate" in revival[1] and "R_v gains" in revival[1]
    assert units[0] == "units" and "omega*p" in units[1]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("E: beta*S*I/N", "E: beta*S*I", "leaves S as beta*S*I/N but arrives in E as beta*S*I"),
        ("E: beta*S*I/N", "E: beta*S*A/N", "leaves S as beta*S*I/N but arrives in E as beta*S*A/N"),
        ("E: beta*S*I/N", "E: beta_1*S*I/N", "but arrives in E as beta_1*S*I/N"),
        ("L - beta*S*I/N", "L - (1 - u)*beta*S*I/N", "but arrives in E as beta*S*I/N"),
        ("E: beta*S*I/N", "E: beta*S*(I + k*A)/N", "E gains beta*k*S*A/N, which S does not lose"),
        ("L - beta*S*I/N", "L - beta*S*(I + k*A)/N", "beta*k*S*A/N leave S but arrive in no state"),
        ("+ omega*R", "+ theta*R", "leaves R as omega*R but arrives in S as theta*R"),
        ("(mu + omega)*R", "mu*R", "S gains omega*R, which R does not lose"),
        ("R: gamma*A + ", "R: nu*A + ", "leaves A as gamma*A but arrives in R as nu*A"),
        ("R: gamma*A + ", "R: gamma*E + ", "leaves A as gamma*A but arrives in R as gamma*E"),
        ("R: gamma*A + ", "R: ", "gamma*A leaves A but arrives in no state"),
        ("R: gamma*A + ", "R: (gamma + mu)*A + ", "mu is a death rate"),
        ("A: p*sigma*E", "A: sigma*E", "all of which arrives in A"),
        ("A: p*sigma*E", "A: (1 - p)*sigma*E", "do not add up to 1"),
    ],
)
def test_a_flow_that_does_not_balance(old, new, expected):
    (found,) = [message for kind, message in warnings(seir(old, new)) if kind == "flow"]
    assert expected in found


def test_a_mismatch_in_a_closed_model():
    ((_, found),) = warnings(model("S: -b*S*I; E: b*S*I - s*E; I: k*E - g*I; R: g*I"))
    assert "leaves E as s*E but arrives in I as k*E" in found


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("S: L - b*S*I - m*S; I: b*S*I - (m + g)*I - m*g*I", "g*m*I"),
        ("S: (1 - p)*L - b*S*I - (m + p)*S; I: b*S*I - (m + g)*I", "p"),
        ("S: L - b*S*I*exp(-m) - m*S; I: b*S*I*exp(-m) - (m + g)*I", "exp(-m)"),
    ],
)
def test_units_that_cannot_agree(equations, expected):
    ((kind, found),) = warnings(model(equations))
    assert kind == "units" and expected in found


def sir(**units):
    units = {"L": "people/day", "b": "1/(person day)", "m": "per day", "g": "day^-1"} | units
    parameters = {name: {"value": 1, "unit": unit} for name, unit in units.items()}
    return model("S: L - b*S*I - m*S; I: b*S*I - (m + g)*I; R: g*I - m*R", parameters=parameters)


def test_declared_units():
    assert warnings(sir()) == warnings(sir(m="per person per day")) == []
    assert 'g is declared in "days"' in warnings(sir(g="days"))[0][1]
    assert 'b is declared in "1/day"' in warnings(sir(b="1/day"))[0][1]
    assert "in years for m" in warnings(sir(m="1/year"))[0][1]


@pytest.mark.parametrize(
    ("text", "time", "people"),
    [
        ("day⁻¹", -1, 0),
        (r"$\text{day}^{-1}$", -1, 0),
        ("(person day)^-1", -1, -1),
        ("per person-year", -1, -1),
        ("individuals d-1", -1, 1),
        ("dimensionless", 0, 0),
        ("virions/cell/day", -1, None),
        ("%", None, None),
    ],
)
def test_reading_units(text, time, people):
    unit = read_unit(text)
    assert ((unit.time, unit.people) if unit else (None, None)) == (time, people)


VALUES = {"L": 1, "beta": 1, "mu": 1, "omega": 1, "sigma": 1, "p": 0.5, "gamma": 1, "delta": 1}


def test_a_parameter_that_is_never_used():
    assert warnings(seir(parameters=VALUES | {"tau": 1})) == [
        ("unused", "The parameter tau is declared but never used.")
    ]


def test_a_parameter_that_only_a_value_or_a_claim_uses():
    assert warnings(seir(parameters=VALUES | {"D": 7, "gamma": "1/D"})) == []
    claims = [{"id": "a", "of": "disease_free.S", "stated": "M"}]
    assert warnings(seir(parameters=VALUES | {"M": 1}, claims=claims)) == []


@pytest.mark.parametrize(
    ("old", "new", "values", "expected"),
    [
        ("delta", "detla", VALUES, "detla is not declared; it may be a slip for delta, which is declared"),
        ("delta", "delta_1", VALUES, "delta_1 is not declared; it may be a slip for delta"),
        (
            "(gamma + mu)*A",
            "(gama + mu)*A",
            {},
            "gama is read as a parameter of its own; it may be a slip for gamma",
        ),
        ("+ omega*R", "+ w*R", VALUES, "w is not declared; it may be a slip for omega"),
    ],
)
def test_a_likely_typo(old, new, values, expected):
    found = warnings(seir(old, new, parameters=values))
    assert found[0][0] == "typo" and expected in found[0][1]
    assert "unused" not in dict(found)


def test_the_section_is_there_only_with_something_to_say():
    with pytest.raises(NotApplicable):
        lint_section(open_study(read_spec(seir())))
    _, finding = lint_section(open_study(read_spec(seir("+ omega*R", "+ theta*R")))).blocks
    assert finding.verdict == "warning"


@pytest.mark.parametrize(
    ("equations", "words"),
    [
        ("S: L - b*S*I - m*s; I: b*S*I - (g + m)*I", "a slip for the state S"),
        ("S: L - b*S*I - m*S; E: b*S*i - (k + m)*E; I: k*E - b*I - m*I", "a slip for the state I"),
        ("S: L - b*S*I - m*S + w*R; I: b*S*I - (g + m)*I", "R has no equation"),
    ],
)
def test_a_name_that_stands_where_a_state_would(equations, words):
    found = lint(open_study(read_spec(model(equations))))["warnings"]
    assert any(one["kind"] == "typo" and words in one["message"] for one in found)
