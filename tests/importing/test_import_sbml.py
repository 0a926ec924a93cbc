"""Each expected equation was worked out from the SBML specification's rules, not from the importer."""

import importlib.util
import json
import random

import pytest
from support import require, shared
from sympy import Rational, Symbol, parse_expr, simplify

import flumath
from flumath.errors import SpecError
from flumath.importing import import_spec, is_sbml
from flumath.reading.spec import read_text


@pytest.fixture(autouse=True)
def _libsbml():
    require(importlib.util.find_spec("libsbml"), "python-libsbml")


def math(text):
    import libsbml

    return libsbml.writeMathMLToString(libsbml.parseL3Formula(text)).partition("?>")[2]


def reaction(name, reactants, products, law, local=""):
    def side(tag, species):
        references = "".join(
            f'<speciesReference species="{s}" stoichiometry="{species.count(s)}" constant="true"/>'
            for s in dict.fromkeys(species)
        )
        return f"<{tag}>{references}</{tag}>" if species else ""

    local = local and f"<listOfLocalParameters>{local}</listOfLocalParameters>"
    return (
        f'<reaction id="{name}" reversible="false" fast="false">{side("listOfReactants", reactants)}'
        f"{side('listOfProducts', products)}<kineticLaw>{math(law)}{local}</kineticLaw></reaction>"
    )


def event(trigger, variable, value, initially="true"):
    return (
        f'<listOfEvents><event id="change" useValuesFromTriggerTime="true">'
        f'<trigger initialValue="{initially}" persistent="true">{math(trigger)}</trigger>'
        f'<listOfEventAssignments><eventAssignment variable="{variable}">'
        f"{math(value)}</eventAssignment></listOfEventAssignments></event></listOfEvents>"
    )


def rules(*items):
    body = "".join(f'<{kind}Rule variable="{name}">{math(text)}</{kind}Rule>' for kind, name, text in items)
    return f"<listOfRules>{body}</listOfRules>"


def sir(infection="town*b*S*I", size=1, amounts="false", functions="", middle="", end="", reactions=None):
    species = "".join(
        f'<species id="{name}" compartment="town" initialAmount="{amount}" hasOnlySubstanceUnits="{amounts}" '
        'boundaryCondition="false" constant="false"/>'
        for name, amount in [("S", 990), ("I", 10), ("R", 0)]
    )
    parameters = "".join(
        f'<parameter id="{name}" value="{value}" constant="false"/>'
        for name, value in [("b", 0.002), ("g", 0.25), ("N", 0), ("b0", 0.004)]
    )
    if reactions is None:
        reactions = reaction("infect", "SI", "II", infection) + reaction("recover", "I", "R", "town*g*I")
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">\n<model id="m">'
        f"{functions}<listOfCompartments>"
        f'<compartment id="town" size="{size}" constant="true"/></listOfCompartments>'
        f"<listOfSpecies>{species}</listOfSpecies><listOfParameters>{parameters}</listOfParameters>{middle}"
        f"{reactions and f'<listOfReactions>{reactions}</listOfReactions>'}{end}</model></sbml>"
    )


def function(name, text):
    return f'<functionDefinition id="{name}">{math(text)}</functionDefinition>'


def read(xml):
    return read_text(import_spec(xml.encode(), "m.xml").text, "m.xml")


def assert_rates(spec, **expected):
    names = {x.name: x for rate in spec.model.rates.values() for x in rate.free_symbols}
    for state, text in expected.items():
        assert simplify(spec.model.rates[Symbol(state)] - parse_expr(text, names)) == 0


def value(spec, name):
    return spec.values[Symbol(name)]


def test_reactions_give_net_rates():
    spec = read(sir())
    assert_rates(spec, S="-b*S*I", I="b*S*I - g*I", R="g*I")
    assert value(spec, "b") == Rational(1, 500)
    assert spec.initial == {Symbol("S"): 990, Symbol("I"): 10}


def test_a_species_is_a_concentration_unless_it_has_only_substance_units():
    spec = read(sir("b*S*I", size=5))
    assert_rates(spec, I="b*S*I/town - g*I")
    assert spec.initial[Symbol("S")].subs(Symbol("town"), 5) == 198
    assert_rates(read(sir("b*S*I", size=5, amounts="true")), I="b*S*I - town*g*I")


def test_functions_bind_their_own_arguments():
    functions = (
        f"<listOfFunctionDefinitions>{function('f', 'lambda(I, S, I/(1 + S))')}</listOfFunctionDefinitions>"
    )
    assert_rates(read(sir("b*f(S, I)*I", functions=functions)), S="-b*S*I/(1 + I)")


def test_local_parameters_shadow_and_stay_apart():
    local = '<localParameter id="g" value="{}"/>'
    both = reaction("infect", "S", "I", "g*S*I", local.format(3)) + reaction("recover", "I", "R", "g*I")
    spec = read(sir(reactions=both))
    assert_rates(spec, I="g_infect*S*I - g*I")
    assert (value(spec, "g_infect"), value(spec, "g")) == (3, Rational(1, 4))


def test_rate_and_assignment_rules():
    middle = rules(
        ("assignment", "N", "S + I"), ("rate", "S", "g*I - b*S*I/N"), ("rate", "I", "b*S*I/N - g*I")
    )
    spec = read(sir(middle=middle, reactions=""))
    assert [x.name for x in spec.model.states] == ["S", "I"]
    assert_rates(spec, I="b*S*I/(S + I) - g*I")


def test_an_initial_assignment_is_made_once():
    given = f'<initialAssignment symbol="N">{math("S + I")}</initialAssignment>'
    given = f"<listOfInitialAssignments>{given}</listOfInitialAssignments>"
    spec = read(sir("b*S*I/N", middle=given))
    assert_rates(spec, S="-b*S*I/N")
    assert value(spec, "N") == 1000


def test_a_later_event_is_named_and_left_out():
    spec = read(sir(end=event("time > 30", "b", "0.001")))
    assert value(spec, "b") == Rational(1, 500)
    assert any("change (when time > 30)" in note and "change b" in note for note in spec.notes)


@pytest.mark.parametrize(
    ("trigger", "initially", "expected"),
    [("time > 0", "true", 4), ("time >= 0", "false", 4), ("time >= 0", "true", 2)],
)
def test_an_event_at_time_zero_applies_only_if_its_trigger_turns_true(trigger, initially, expected):
    spec = read(sir(end=event(trigger, "b", "0.004", initially)))
    assert value(spec, "b") == Rational(expected, 1000)


def test_cases_are_settled_at_time_zero_and_said_so():
    spec = read(sir(middle=rules(("assignment", "b", "piecewise(b0/2, time > 20, b0)"))))
    assert_rates(spec, S="-b0*S*I")
    assert any("rule for b" in note and "time 0" in note for note in spec.notes)


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        ("piecewise(g*I, I <= 20, g*20)", "g*Min(I, 20)"),
        ("piecewise(g*b0, I > b0, g*I, I <= b0)", "g*Min(I, b0)"),
        ("piecewise(0, 20 > I, g*(I - 20)/(1 + S))", "g*(Max(I, 20) - 20)/(1 + S)"),
        ("piecewise(g*I, S + I < b0, g*I + b*(S + I - b0))", "g*I + b*(Max(S + I, b0) - b0)"),
    ],
)
def test_cases_on_a_state_that_meet_become_a_corner(law, expected):
    rate = read(sir(reactions=reaction("treat", "I", "R", law) + reaction("die", "S", "", "S"))).model.rates
    names = {name: Symbol(name) for name in ("S", "I", "g", "b", "b0")}
    difference = rate[Symbol("R")] - parse_expr(expected, names)
    for infected in (1, 7, 50):
        assert difference.subs(dict(zip(names.values(), (3, infected, 2, 5, 9), strict=True))) == 0


@pytest.mark.parametrize(
    "law",
    [
        "piecewise(g*I, I < 20, b*I)",
        "piecewise(g*I, I < 20, g*20, I > 30)",
        "piecewise(g*I, I < 20 && time > 3, g*20)",
        "piecewise(g*I, N < 20, 0)",
        "g*I*(I > 20)",
    ],
)
def test_a_jump_on_a_state_is_refused(law):
    with pytest.raises(SpecError, match="depends on the state `I`"):
        read(sir(law, middle=rules(("assignment", "N", "2*I"))))


def test_an_initial_assignment_may_choose_by_a_state():
    given = f'<initialAssignment symbol="b">{math("piecewise(3, I > 5, 4)")}</initialAssignment>'
    assert value(read(sir(middle=f"<listOfInitialAssignments>{given}</listOfInitialAssignments>")), "b") == 3


def test_a_rational_stoichiometry():
    count = '<math xmlns="http://www.w3.org/1998/Math/MathML"><cn type="rational">3<sep/>10</cn></math>'
    xml = (
        '<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>'
        '<listOfCompartments><compartment id="c" size="1"/></listOfCompartments>'
        '<listOfSpecies><species id="V" compartment="c" initialAmount="0"/></listOfSpecies>'
        '<listOfReactions><reaction id="r"><listOfProducts><speciesReference species="V">'
        f"<stoichiometryMath>{count}</stoichiometryMath></speciesReference></listOfProducts>"
        f"<kineticLaw>{math('1 - V')}</kineticLaw></reaction></listOfReactions></model></sbml>"
    )
    spec = read(xml)
    assert_rates(spec, V="3*(1 - V)/10")
    assert spec.initial == {Symbol("V"): 0}


@pytest.mark.parametrize(
    ("kind", "size", "volume"), [("rate", "1", "town"), ("assignment", "2 + time", "2 + t")]
)
def test_a_species_that_nothing_changes_is_diluted_as_its_compartment_grows(kind, size, volume):
    spec = read(sir(size=2, middle=rules((kind, "town", size), ("rate", "N", "I")), reactions=""))
    assert_rates(spec, N=f"10/({volume})")


def test_a_compartment_of_no_dimensions_keeps_its_size():
    spec = read(sir("b*S*I", size=5).replace('size="5"', 'size="5" spatialDimensions="0"'))
    assert_rates(spec, S="-b*S*I/town")


@pytest.mark.parametrize("target", ["cases", "town"])
@pytest.mark.parametrize("trigger", ["I > 30", "I > 5"])
def test_an_event_on_a_stoichiometry_or_a_compartment_is_said_to_change_the_model(target, trigger):
    xml = sir("b*S*I", end=event(trigger, target, "5", "false"))
    notes = read(
        xml.replace('species="I" stoichiometry="2"', 'id="cases" species="I" stoichiometry="2"')
    ).notes
    assert any(note.startswith("Events were left out") and f"change {target}" in note for note in notes)


def test_an_event_at_time_zero_may_set_a_stoichiometry():
    xml = sir(end=event("time > 0", "cases", "5"))
    spec = read(xml.replace('species="I" stoichiometry="2"', 'id="cases" species="I" stoichiometry="2"'))
    assert_rates(spec, I="(cases - 1)*b*S*I - g*I")
    assert value(spec, "cases") == 5


def test_time_stays_in_the_model():
    spec = read(sir(middle=rules(("assignment", "b", "b0*exp(-g*time)"))))
    assert spec.model.time == Symbol("t")
    assert any("depends on time, through b" in note for note in spec.notes)


def test_an_unused_rule_is_not_read():
    assert read(sir(middle=rules(("assignment", "N", "delay(I, 3) + time")))).model.time is None


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: sir("b*S*delay(I, 2)"), "delay differential"),
        (lambda: sir("b*S*floor(I)"), "`floor`"),
        (lambda: sir("b*S*J"), "does not define `J`"),
        (
            lambda: sir(middle=f"<listOfRules><algebraicRule>{math('N - S')}</algebraicRule></listOfRules>"),
            "algebraic",
        ),
        (
            lambda: sir(middle=rules(("assignment", "b", "2*g"), ("assignment", "g", "2*b"))),
            "depends on itself",
        ),
        (lambda: sir()[:-30], "not well formed"),
        (lambda: sir(reactions=""), "no differential equation"),
        (lambda: sir().replace("<sbml", '<!DOCTYPE sbml [<!ENTITY x SYSTEM "other.txt">]><sbml'), "DOCTYPE"),
        (
            lambda: sir().replace(
                "<ci> g </ci>", "<apply><minus/>" * 50_000 + "<cn>1</cn>" + "</apply>" * 50_000
            ),
            "nested",
        ),
        (lambda: sir().replace("<ci> g </ci>", "<ci> g </ci>" * 100_000), "operands"),
    ],
)
def test_refusals_name_their_cause(make, cause):
    with pytest.raises(SpecError, match=cause):
        read(make())


def test_functions_that_double_at_each_level_are_refused():
    chain = function("f0", "lambda(x, x/(1 + x))")
    chain += "".join(function(f"f{n}", f"lambda(x, f{n - 1}(f{n - 1}(x)))") for n in range(1, 30))
    with pytest.raises(SpecError, match="parts"):
        read(sir("S*f29(I)", functions=f"<listOfFunctionDefinitions>{chain}</listOfFunctionDefinitions>"))


def test_submodels_are_refused_without_being_opened():
    xml = sir(
        end='<comp:listOfSubmodels><comp:submodel comp:id="a" comp:modelRef="x"/></comp:listOfSubmodels>'
    )
    package = (
        'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true" level='
    )
    with pytest.raises(SpecError, match="submodels"):
        read(xml.replace("level=", package))


def test_names_in_the_file_stay_text():
    spec = read(sir().replace('<model id="m"', '<model id="m" name="x&#10;infected: [R] # \'y"'))
    assert spec.title == "x infected: [R] # 'y"
    assert spec.model.infected is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_recognised_by_content(encoding):
    data = sir().replace("<sbml", "<!-- <a> -->\n<sbml").encode(encoding)
    assert is_sbml(data)
    assert "b*S*I" in import_spec(data, "model.txt").text
    assert not is_sbml("title: from an <sbml> file\nequations: {S: -S}".encode(encoding))


def test_the_declared_encoding_is_used():
    xml = sir().replace("UTF-8", "Shift_JIS").replace('<model id="m"', '<model id="m" name="感染"')
    assert "title: 感染" in import_spec(xml.encode("shift_jis"), "m.xml").text


def test_damaged_files_give_a_spec_or_an_error():
    whole = sir(
        middle=rules(("assignment", "b", "piecewise(b0/2, time > 20, b0)")), end=event("time > 0", "g", "b0")
    )
    pieces = whole.replace("<", "\0<").replace('"', '\0"').split("\0")
    chance, outcomes = random.Random(1), set()
    for _ in range(150):
        damaged = list(pieces)
        damaged[chance.randrange(12, len(pieces))] = chance.choice(["", *pieces])
        try:
            outcomes.add(bool(read("".join(damaged)).model.states))
        except SpecError:
            outcomes.add(False)
    assert outcomes == {True, False}


@pytest.mark.parametrize("number", [249, 715, 726, 955, 963])
def test_biomodels_give_the_reference_r0(number):
    path = shared("sbml", f"BIOMD{number:010}.xml")
    answer = json.loads(shared("sbml", "answers.json").read_text())[path.name]
    result = flumath.derive(path)
    assert sorted(map(str, result.infected)) == sorted(answer["infected"])
    assert result.value("R0") == pytest.approx(answer["R0"], rel=3e-5)


def test_a_name_that_must_change_does_not_take_anothers():
    text = sir().replace('"b"', '"b__1"').replace("> b <", "> b__1 <")
    text = text.replace('"g"', '"b_1"').replace("> g <", "> b_1 <")
    spec = read_text(import_spec(text.encode(), "m.xml").text)
    assert spec.values[Symbol("b_1")] == Rational(1, 4)


def test_deaths_that_the_file_switches_off_leave_a_closed_population(tmp_path):
    deaths = "".join(reaction(f"die{x}", x, "", f"N*{x}") for x in "SIR")  # N is 0
    flows = reaction("infect", "SI", "II", "b*S*I") + reaction("recover", "I", "R", "g*I")
    (tmp_path / "m.xml").write_text(sir(reactions=flows + deaths))
    assert flumath.derive(tmp_path / "m.xml").value("R0") == pytest.approx(0.002 * 1000 / 0.25)
