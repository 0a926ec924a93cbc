"""Bad input: each fault has its place, its cause and a way out; beyond a limit, reading stops."""

import pytest

from flumath.errors import SpecError
from flumath.reading.spec import read_spec, read_text

MODEL = "equations:\n  S: -beta*S*I\n  I: beta*S*I - gamma*I\n"


def problems(text):
    with pytest.raises(SpecError) as caught:
        read_text(text)
    return caught.value.problems


def marked(problem):
    at = problem.location
    return at.text[at.column - 1 : at.column - 1 + at.width]


@pytest.mark.parametrize(
    ("text", "told", "line", "culprit"),
    [
        ("equation:\n  S: 1", "did you mean `equations`", 1, "equation"),
        ("title: x", "no equations", 1, "title: x"),
        ("- a", "not a spec", 1, "- a"),
        ("format: 2\nnovelty: 1", "upgrade flumath", 1, "2"),
        (MODEL + "paramters: {}", "did you mean `parameters`", 4, "paramters"),
        (MODEL + "Equations: {R: 1}", "repeated", 4, "Equations"),
        (MODEL + "  dS/dt: 0", "first is on line 2", 4, "dS/dt"),
        (MODEL + "  R: D \\Delta R", "partial differential", 4, "\\Delta R"),
        (MODEL + "  R: D*d2R/dx2", "partial differential", 4, "d2R/dx2"),
        (MODEL + "  R: -dS/dt - I", "a derivative cannot", 4, "dt"),
        (MODEL + "  R: gamma x I", "times sign", 4, "x"),
        (MODEL + "parameters: {beta: [0.1, 0.2]}", "given a list", 4, "beta"),
        (MODEL + "  R: ?", "filled in", 4, "?"),
        (MODEL + "  R:", "no formula", 4, "R"),
        (MODEL + '  R: "\\gamma I +\n    (R"', "never closed", 5, "("),
        (MODEL + "  R: γ·I ? R", "cannot be part", 4, "?"),
        (MODEL + " R: 1", "not valid YAML", 4, "R"),
        (MODEL + "infected: [I", "close the bracket", 4, "["),
        (MODEL + "infected: [I, i]", "did you mean `I`", 4, "i"),
        (MODEL + "infected: I I", "listed twice", 4, "I"),
        (MODEL + "definitions: {a: b, b: 2*a}", "a -> b -> a", 4, "a"),
        (MODEL + "definitions: {S: 1}", "is a state", 4, "S"),
        (MODEL + "parameters: {beta: 1, β: 2}", "repeated", 4, "β"),
        (MODEL + "parameters: {S: 1}", "`initial`", 4, "S"),
        (MODEL + "parameters: {beta: 1,000}", "thousands", 4, "1,000"),
        (MODEL + "parameters: {beta: 0.1-0.3}", "range or a difference", 4, "0.1-0.3"),
        (MODEL + "parameters: {beta: 2 - 14}", "range or a difference", 4, "2 - 14"),
        (MODEL + "parameters: {beta: 3 (1–5)}", "range or a difference", 4, "3 (1–5)"),
        (MODEL + "parameters: {beta: 2.5×10−3}", "lost its ^", 4, "10"),
        (MODEL + "parameters: {beta: 2.5 × 103}", "lost its ^", 4, "103"),
        (MODEL + "parameters:\n  beta: 0.1 [12]", "citation", 5, "[12]"),
        (MODEL + "  R: I gamma  (2.3)", "equation number", 4, "(2.3)"),
        (MODEL + "  R: I*Sinh[-I]", "not known", 4, "Sinh"),
        (MODEL + "  R: I  % removed", "comment starts", 4, "%"),
        (MODEL + "  infected: [I]", "left margin", 4, "infected"),
        (MODEL + "parameters:\nbeta: 1", "indent it", 5, "beta"),
        (MODEL + "initial_conditions: {S: 1}", "did you mean `initial`", 4, "initial_conditions"),
        (MODEL + "parameters: {beta: 0.3/day}", "its unit", 4, "day"),
        (MODEL + "parameters: {beta: 2*gamma}", "has no value", 4, "gamma"),
        (MODEL + "parameters: {beta: 1/S}", "`definitions`", 4, "S"),
        (MODEL + "parameters: {beta: 1/gamma, gamma: 0}", "by zero", 4, "1/gamma"),
        (MODEL + "parameters: {beta: {valeu: 1}}", "did you mean `value`", 4, "valeu"),
        (MODEL + "parameters: {beta: {range: [2, 1]}}", "low end", 4, "[2, 1]"),
        (MODEL + "parameters: {beta: log(1 - sqrt(2))}", "not a real number", 4, "log(1 - sqrt(2))"),
        (MODEL + "scenarios: {a: {bata: 1}}", "did you mean `beta`", 4, "bata"),
        (MODEL + "scenarios: {base: {beta: 1}}", "own values", 4, "base"),
        (MODEL + "fractions: [S]", "not a parameter", 4, "S"),
        (MODEL + "assume: [beta > gama]", "did you mean `gamma`", 4, "gama"),
        (MODEL + "assume: [beta]", "inequality", 4, "beta"),
        (MODEL + "initial: {s: 1}", "did you mean `S`", 4, "s"),
        (MODEL + "initial: {S: -1}", "negative", 4, "-1"),
        (MODEL + "claims: [{of: R0, stated: beta/\\gama}]", "not known", 4, "\\gama"),
        (MODEL + "claims: [{of: R0, stated: beta/gama}]", "did you mean `gamma`", 4, "gama"),
        (MODEL + "  R: (b1 - b_1)*I", "one name or two", 4, "b_1"),
        (MODEL + "  R: I/x\ndefinitions: {x: 0}", "by zero", 4, "I/x"),
        (MODEL + "  R: I(t - tau)", "delay differential", 4, "I(t - tau"),
        (MODEL + "  D^alpha R: I", "fractional-order", 4, "D^a"),
        (MODEL + "flows: {I -> R: gamma}", "gamma*I", 4, "gamma"),
        (MODEL + "title: !!python/object/apply:os.system [x]", "tags are not read", 4, None),
        (MODEL + "---\n" + MODEL, "second YAML document", 5, None),
        ("indices: {k: 1..3}\nequations:\n  I_k: I[k-1]", "`I_0`, which is no state", 3, "I[k-1]"),
        ("indices: {i: 2, j: 2}\nequations:\n  I_i: I_j", "sum over it", 3, "I_j"),
        ("indices: {i: 2}\nequations: {I_i: b_i}\nparameters: {b_i: [1]}", "list of 2", 3, "[1]"),
    ],
)
def test_one_fault(text, told, line, culprit):
    (problem,) = problems(text)
    assert told in str(problem)
    assert problem.location.line == line
    assert culprit in (None, marked(problem))


def test_all_faults_at_once_in_order():
    found = problems("infected: [X]\nequations:\n  S: a*(S\n  I: a +\nparameters: {a: x}\ncolour: red")
    assert [problem.location.line for problem in found] == [1, 3, 4, 5, 6]
    assert str(found[1]).splitlines() == [
        "error: this `(` is never closed",
        "  --> model.yaml:3:8",
        "   3 |   S: a*(S",
        "     |        ^",
    ]


def test_a_mapping_names_the_place():
    with pytest.raises(SpecError, match=r"spec\['equations'\]\['S'\]"):
        read_spec({"equations": {"S": "a*("}})


def test_unreadable_files(tmp_path):
    (tmp_path / "paper.pdf").write_bytes(b"%PDF-1.4 \x00\x01" + b"x" * 100)
    (tmp_path / "huge.yaml").write_bytes(b"#" * 5_000_001)
    for name, told in {
        "absent": "cannot read",
        "": "folder",
        "paper.pdf": "plain text",
        "huge.yaml": "5 MB",
    }.items():
        with pytest.raises(SpecError, match=told):
            read_spec(tmp_path / name)


def chain(section, first, step, count):
    return f"{section}:\n  x0: {first}\n" + "".join(
        f"  x{n + 1}: {step.replace('@', f'x{n}')}\n" for n in range(count)
    )


BEYOND = {
    "tower": (MODEL + "  R: 9^9^9^9", "exponent"),
    "powers of powers": (MODEL + "  R: ((9*R)^999)^999", "digits"),
    "power by exp": (MODEL + "  R: exp(10^99*log(9))", "exponent"),
    "digits": (MODEL + "  R: " + "9" * 5000, "digits"),
    "decimal exponent": (MODEL + "  R: 1e999999999", "digits"),
    "brackets": (MODEL + "  R: " + "(" * 50_000 + "1" + ")" * 50_000, "nested"),
    "signs": (MODEL + "  R: a*" + "-" * 50_000 + "1", "nested"),
    "fractions": (MODEL + "  R: " + "\\sqrt" * 20_000 + " 1", "nested"),
    "YAML brackets": ("a: " + "[" * 50_000 + "]" * 50_000, "nested"),
    "aliases": (
        "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60)),
        "aliases",
    ),
    "own alias": ("a: &a [*a]", "alias"),
    "doubling definitions": (MODEL + chain("definitions", "a + b", "@*(1 + @)", 60), "written out"),
    "deep definitions": (MODEL + chain("definitions", "a", "1/(1 + @)", 300), "levels"),
    "squaring definitions": (MODEL + chain("definitions", "99", "@*@", 20), "digits"),
    "squaring values": (MODEL + chain("parameters", "99", "@*@", 60), "digits"),
    "doubling values": (MODEL + chain("parameters", "sqrt(2)", "@*(1 + @)", 60), "too long"),
    "nested constants": (MODEL + "  R: " + "log(1 + 2*" * 20 + "2" + ")" * 20, "roots and functions"),
    "tower of exp": (MODEL + "  R: abs(1 - exp(exp(exp(exp(9)))))", "not a real number"),
    "irrational tower": (MODEL + "  R: (2^sqrt(2))^(10^900*sqrt(2))", "exponent"),
    "root": (MODEL + "  R: 987654321987654321^(996/997)", "root"),
    "formula": (MODEL + "  R: " + "a + " * 60_000 + "a", "characters"),
    "doubling functions": (
        MODEL + "  R: " + "f(" * 30 + "R" + ")" * 30 + "\ndefinitions: {f(x): x*x + x}",
        "parts",
    ),
    "index": ("indices: {i: 1..999999999}\nequations: {S_i: 1}", "at most"),
    "family": ("indices: {i: 4000, j: 4000}\nequations: {S_ij: 1}", "members"),
    "states": ("indices: {i: 3000}\nequations: {S_i: 1, I_i: 1}", "6000 states"),
    "sums": ("indices: {i: 4000}\nequations: {S: 'sum(i, sum(i, sum(i, sum(i, 1))))'}", "parts"),
}


@pytest.mark.parametrize("case", BEYOND)
def test_limits(case):
    text, told = BEYOND[case]
    message = str(problems(text)[0])
    assert told in message
    assert len(message) < 800


def test_a_thousand_states():
    model = read_text("indices: {k: 1000}\nequations: {I_1: sum(k, I_k), I_k: I[k-1] - I_k}").model
    assert len(model.states) == len(model.rates[model.states[0]].args) == 1000


def test_a_circle_of_definitions_hides_no_later_error():
    found = problems(MODEL + "definitions: {a: b, b: a}\nfractions: [q]\nclaims: [{of: R0, stated: bta}]")
    assert [marked(problem) for problem in found] == ["a", "q", "bta"]
