"""A quantity is its own file, one entry and its section; and no name is reserved."""

import subprocess
import sys
from types import SimpleNamespace

import pytest
from sympy import Symbol, simplify, symbols

import flumath
from flumath.algebra.evaluate import evaluate
from flumath.catalogue.anchors import anchor
from flumath.claims.description import described
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.record.parts import empty_record
from flumath.registry.entries import Argument, Chapter, Part, Quantity
from flumath.registry.quantities import PREDICATES, QUANTITIES
from flumath.report.document import Paragraph, Section
from flumath.report.outline import build_section, outline
from flumath.resources import imported

g, m = symbols("g m")
SIR = {
    "equations": {"S": "L - b*S*I - m*S", "I": "b*S*I - (g + m)*I"},
    "parameters": {"L": 1, "b": 0.1, "g": 0.4, "m": 0.1},
}


@pytest.fixture
def made_up(monkeypatch):
    """`stay(I)` is the mean time in a state, and `pace` is 1/stay(I)."""

    def stay(study, state):
        return -1 / study.model.rates[state].subs(Symbol("b"), 0).diff(state)

    def listed(study):
        found = {x: stay(study, x) for x in study.model.states}
        return {x: {"formula": one, "value": evaluate(one, study.values)} for x, one in found.items()}

    own_file = SimpleNamespace(
        stay=stay,
        pace=lambda study: 1 / stay(study, Symbol("I")),
        listed=listed,
        section=lambda study: Section("Stays", (Paragraph(("They are short.",)),)),
    )
    monkeypatch.setitem(sys.modules, "flumath.analysis.stays", own_file)
    entry = Quantity(
        "stay(I)",
        "analysis.stays.stay",
        "the mean stay in {0}",
        takes=(Argument.STATE,),
        json=Part("stays", "the mean stays", "analysis.stays.listed"),
        report=Chapter("stays", "analysis.stays.section", after="reproduction"),
    )
    monkeypatch.setitem(QUANTITIES, "stay", entry)
    monkeypatch.setitem(QUANTITIES, "pace", Quantity("pace", "analysis.stays.pace", "the pace", at="free"))


def test_one_entry_gives_claims_formulas_values_and_json(made_up):
    claims = [{"of": "stay(I)", "stated": stated} for stated in ("1/(g + m)", "1/g", "2.0")]
    result = flumath.derive(SIR | {"claims": claims})
    assert [claim.verdict for claim in result.claims] == ["correct", "wrong", "correct"]
    assert simplify(result["stay(I)"] - 1 / (g + m)) == 0
    assert result.value("stay(S)") == pytest.approx(10)
    assert result.to_dict()["stays"]["S"] == {"formula": "1/m", "value": pytest.approx(10)}
    assert empty_record("cut short")["stays"] is None


def test_one_entry_gives_words_and_a_section(made_up):
    spec = read_spec(SIR | {"claims": [{"of": "stay(I)", "stated": "2"}]})
    assert described(spec.claims[0]) == ("the mean stay in ", Symbol("I"))
    keys = list(outline())
    assert keys[keys.index("reproduction") + 1] == "stays"
    assert build_section(open_study(spec), "stays").title == "Stays"


@pytest.mark.parametrize(
    ("typed", "cause"), [("stay(g)", "`g` is not a state"), ("stay(S, I)", "does not take 2 arguments")]
)
def test_one_entry_has_its_arguments_checked(made_up, typed, cause):
    with pytest.raises(flumath.SpecError, match=cause):
        flumath.derive(SIR)[typed]


def test_a_specs_own_name_wins(made_up):
    assert simplify(flumath.derive(SIR)["pace"] - (g + m)) == 0
    own = SIR | {"definitions": {"pace": "2*g", "stay": "3*m"}, "claims": [{"of": "pace", "stated": "2*g"}]}
    result, spec = flumath.derive(own), read_spec(own)
    assert (result["pace"], result["stay(g + m)"]) == (2 * g, 3 * m * (g + m))
    assert result.claims[0].verdict == "correct"
    assert described(spec.claims[0]) == (Symbol("pace"),)


def test_a_parameter_named_like_a_quantity_belongs_to_no_equilibrium():
    equations = {"S": "L - b*S*I - m*S", "I": "b*S*I - threshold*I"}
    spec = read_spec({"equations": equations, "claims": [{"of": "threshold", "stated": "I"}]})
    assert anchor(open_study(spec), spec.claims[0].of) is None


@pytest.mark.parametrize("entry", QUANTITIES.values(), ids=QUANTITIES)
def test_every_path_leads_to_a_function(entry):
    paths = [entry.derive, entry.json and entry.json.fill, entry.report and entry.report.build]
    assert all(callable(imported(path)) for path in [*paths, "." in entry.at and entry.at] if path)
    assert entry.derive.partition(".")[0] in ("analysis", "theorems", "numerics", "catalogue")


def test_every_section_has_its_builders():
    assert all(callable(imported(path)) for paths in outline().values() for path in paths)


def test_every_statement_has_a_judge():
    assert all(callable(imported(entry.derive)) for entry in PREDICATES.values())


def loaded_by(code):
    script = f"import sys; {code}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


def test_the_registry_is_read_without_sympy():
    code = "import flumath.record.parts as p, flumath.report.outline as o; p.empty_record(''), o.outline()"
    assert "sympy" not in loaded_by(code)


def test_a_quantity_imports_no_other_analysis():
    loaded = loaded_by(f"import flumath; flumath.derive({SIR})['det(next_generation.V)']")
    assert loaded.isdisjoint(
        ["flumath.analysis.next_generation.type_reproduction", "flumath.numerics.control"]
    )
