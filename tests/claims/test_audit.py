"""The five papers. Verdicts are pinned from the reference findings, and held against a second route."""

from functools import cache

import pytest
import yaml
from claims.errata import PAGE, PAPERS, audit, page
from claims.oracle import Oracle
from support import SPECS

from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.record.claims import claims
from flumath.report.document import Finding, walk
from flumath.report.sections.overview.findings import findings_section

# Each wrong claim, with the root cause that it follows from.
WRONG = {
    "flu-coinfection": dict.fromkeys(
        ("partials-f1", "partials-f5", "theorem-3.1", "eigenvalues", "endemic-exists")
    ),
    "kumar-2017-basic": {},
    "kumar-2017": dict.fromkeys(
        [
            "dfe",
            "eq20",
            "jacobian",
            "J1",
            "eq30",
            "case-1-R0",
            "case-1-dies-out",
            "case-2-endemic",
            "case-2-R0",
            "case-2-above-one",
        ]
    ),
    "oluyo-2018": dict.fromkeys(
        ["partials-f1", "partials-f5", "dfe", "C", "endemic-S", "cubic", "D", "figure-4.9"]
    )
    | dict.fromkeys(["endemic-I_A", "endemic-I_S", "endemic-T", "J-endemic-11", "J-endemic-31"], "C"),
    "purushwani-2019": {"V": None, "V-inverse": "V", "K": "V", "table-3": None},
    "shah-gupta-screening": {},
    "shah-gupta-vaccination": dict.fromkeys(
        ["dN", "dfe", "transitions", "F", "V", "R0-pair", "J0", "trace", "eq17"]
    )
    | dict.fromkeys(("F-entries", "K", "R0-total", "stability"), "dfe"),
}
OTHERS = {
    ("purushwani-2019", "table-2"): "imprecise",
    ("shah-gupta-vaccination", "table-2"): "imprecise",
    ("flu-coinfection", "figure-4.12"): "undecided",
}
# The second route has no control problem, bounds or factors, and follows solutions to a stable state.
NOT_COVERED = (
    "hamiltonian",
    "adjoint",
    "switching",
    "stationary",
    "optimal",
    "bound",
    "threshold",
    "coefficient",
)


@cache
def written(paper):
    return yaml.load((SPECS / f"{paper}.yaml").read_text(encoding="utf-8"), yaml.BaseLoader)


@pytest.mark.parametrize("paper", PAPERS)
def test_verdicts_and_root_causes(paper):
    found = audit(paper)[1]
    assert {name: r["follows_from"] for name, r in found.items() if r["verdict"] == "wrong"} == WRONG[paper]
    rest = {
        (paper, name): r["verdict"] for name, r in found.items() if r["verdict"] not in ("wrong", "correct")
    }
    assert rest == {key: verdict for key, verdict in OTHERS.items() if key[0] == paper}


def test_the_audit_has_at_least_150_claims():
    assert sum(len(written(paper)["claims"]) for paper in PAPERS) >= 150


@pytest.mark.slow
@pytest.mark.parametrize("paper", PAPERS)
def test_formulas_by_a_second_route(paper):
    changes = {"beta_3": 10} if paper == "flu-coinfection" else {}  # so that the bacteria persist
    oracle, found = Oracle(SPECS / f"{paper}.yaml", changes, shaken=True), audit(paper)[1]
    agreed = {}
    for claim in written(paper)["claims"]:
        if "scenario" in claim or not isinstance(claim.get("of"), str) or claim["of"].startswith(NOT_COVERED):
            continue
        if not isinstance(claim["stated"], dict):
            agreed[claim["id"]] = oracle.agrees(claim)
        elif "partial" in claim["of"]:
            cells = (
                {"of": claim["of"].replace(" x)", f" {x})"), "stated": v} for x, v in claim["stated"].items()
            )
            agreed[claim["id"]] = all(map(oracle.agrees, cells))
    assert len(agreed) >= 7
    assert agreed == {name: found[name]["verdict"] == "correct" for name in agreed}


@pytest.mark.slow
@pytest.mark.parametrize("table", ["table-2", "table-3"])
def test_purushwani_tables_by_a_second_route(table):
    claim = next(claim for claim in written("purushwani-2019")["claims"] if claim["id"] == table)

    def verdict(numbers, values):
        units = max(
            abs(float(n) - v) * 10 ** len(n.partition(".")[2]) for n, v in zip(numbers, values, strict=True)
        )
        return "correct" if units <= 0.5 else "imprecise" if units < 1.5 else "wrong"

    expected = []
    for value, (number, state) in claim["stated"].items():
        true = Oracle(SPECS / "purushwani-2019.yaml", {claim["for"]: value}).quantities()
        expected += [verdict([number], [true["R0"]]), verdict(state, true["stable_state"].vector)]
    assert [cell["verdict"] for cell in audit("purushwani-2019")[1][table]["cells"]] == expected


@pytest.mark.parametrize(
    ("paper", "name", "key", "words"),
    [
        ("purushwani-2019", "V", "repair", "entry (4, 4): has xi where nu belongs"),
        ("purushwani-2019", "V", "effect", "R0 is unaffected"),
        ("purushwani-2019", "table-3", "repair", "the digits 7 and 2 transposed"),
        ("kumar-2017", "dfe", "repair", "divide A by mu as well"),
        ("kumar-2017", "eq20", "repair", "alpha"),
        ("kumar-2017", "eq30", "repair", "beta"),
        ("kumar-2017", "case-1-R0", "repair", "the scenario low-contact"),
        ("kumar-2017", "case-2-endemic", "explanation", "no endemic state"),
        ("oluyo-2018", "dfe", "explanation", "5 components"),
        ("oluyo-2018", "C", "effect", "-0.0178242 instead of 0.0102971"),
        ("oluyo-2018", "endemic-S", "effect", "-70.9979 instead of 0.884268"),
        ("oluyo-2018", "cubic", "explanation", "2 of its 4 coefficients"),
        ("oluyo-2018", "figure-4.9", "explanation", "Numerical evidence"),
        ("flu-coinfection", "eigenvalues", "effect", "0.04987"),
        ("flu-coinfection", "endemic-exists", "effect", "I_b gives -0.225866"),
        ("shah-gupta-vaccination", "dfe", "explanation", "no equilibrium"),
        ("shah-gupta-vaccination", "R0-total", "effect", "0.438743 instead of 0.403639"),
        ("shah-gupta-vaccination", "eq17", "effect", "0.00310332"),
        ("shah-gupta-vaccination", "eq17", "explanation", "even with dfe taken as stated"),
    ],
)
def test_the_reference_findings_are_named(paper, name, key, words):
    assert words in audit(paper)[1][name][key]


@pytest.mark.parametrize(
    ("paper", "of", "stated"),
    [
        (
            "oluyo-2018",
            "endemic",
            "[0.88426802, 0.31744729, 0.010297056, 0.011168578, 0.0049727529, 0.40061796]",
        ),
        ("oluyo-2018", "solution(I_A, 1)", "162.49801"),
        ("oluyo-2018", "solution(T, 10)", "930.629025"),
        ("oluyo-2018", "series(S, 3)", "-25890675.5221"),
        ("flu-coinfection", "at(T, boundary(E))", "0.04701354"),
        ("flu-coinfection", "invasion(I_b)", "0.092550262"),
        ("flu-coinfection", "endemic.I_b", "-0.22586564"),
        ("shah-gupta-screening", "R0", "1.4084507"),
        ("shah-gupta-vaccination", "threshold(p)", "0.0031033207"),
    ],
)
def test_the_reference_numbers_are_correct_as_claims(paper, of, stated):
    study = open_study(read_spec(written(paper) | {"claims": [{"of": of, "stated": stated}]}))
    assert claims(study)["claims"][0]["verdict"] == "correct"


def test_the_report_gives_root_causes_first_with_the_difference_marked():
    shown = [b for b in walk(findings_section(audit("purushwani-2019")[0]).blocks) if isinstance(b, Finding)]
    assert [block.title[-2].text for block in shown[:4]] == ["V", "table-3", "V-inverse", "K"]
    stated, correct = shown[0].body[1].equations
    assert r"\boxed{\xi}" in stated.right and r"\boxed{\nu}" in correct.right


@pytest.mark.slow
def test_the_errata_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "run python tests/claims/errata.py"
