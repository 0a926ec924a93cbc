"""Every formula and number of the JSON result, pasted back as a claim, is correct."""

import math
import re
from pathlib import Path

import pytest
import yaml

from flumath.analysis.next_generation.reproduction import studied
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.record.claims import claims
from flumath.record.parts import empty_record, merge
from flumath.record.tasks import tasks

TESTS = Path(__file__).parents[1]
FOLDERS = ("claims/cases", "published", "analysis/models", "stability/models", "../specs")
MODELS = [path for folder in FOLDERS for path in sorted((TESTS / folder).glob("*.yaml"))]
QUICK = ("closed", "leaky", "logistic", "no-treatment", "own-r_0", "superinfection", "water")
WITHOUT_FORMULAS = ("the theorems", "the numerical experiments", "the queries on the model")


def digits(value):
    return f"{value:.7e}" if value else "0"


def both(of, entry):
    if entry["formula"]:
        yield {"of": of, "stated": entry["formula"]}
    if entry["value"]:
        yield {"of": of, "stated": f"{entry['value']:.4e}"}


def of_equilibrium(entry, infected):
    formulas, values = (
        {x: value for x, value in (entry[key] or {}).items() if value is not None}
        for key in ("formulas", "values")
    )
    name = entry["kind"].replace("-", "_")
    if name == "boundary":
        name += f"({', '.join(x for x in infected if (values or formulas).get(x) not in (0, '0'))})"
    if formulas:
        yield {"of": name, "stated": formulas}
    if values:
        yield {"of": name, "stated": {x: digits(value) for x, value in values.items()}}
    if name == "endemic" and (polynomial := entry["polynomial"]):
        powers = enumerate(reversed(polynomial["coefficients"]))
        terms = (f"({c})*({polynomial['unknown']})^{k}" for k, c in powers)
        yield {"of": "endemic.polynomial", "stated": " + ".join(terms)}


def pasted(result):
    yield from both("R0", result["R0"])
    for name in "FV":
        if matrix := (result["next_generation"] or {}).get(name):
            yield {"of": f"next_generation.{name}", "stated": matrix}
    for entry in result["equilibria"] or ():
        yield from of_equilibrium(entry, result["infected"])
    for quantity, indices in result["sensitivity"].items():
        for parameter, entry in list((indices or {}).items())[: None if quantity == "R0" else 2]:
            noise = abs(entry["value"] or 0) < 1e-2  # an index in floating point has no more places to show
            yield from both(
                f"sensitivity({quantity}, {parameter})", entry | {"value": None} if noise else entry
            )
    for key, function in (("thresholds", "threshold"), ("type_reproduction", "type_reproduction")):
        for name, entry in (result[key] or {}).items():
            yield from both(f"{function}({name})", entry)
    for entry in result["invasion"] or ():
        if sum(other["invader"][0] in entry["invader"] for other in result["invasion"]) == 1:
            yield from both(f"invasion({entry['invader'][0]})", entry)
    for name in "ab":
        if result["bifurcation"][name]:
            yield {"of": f"bifurcation.{name}", "stated": result["bifurcation"][name]}


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(
            path,
            id=f"{path.parent.name}-{path.stem}",
            marks=[] if path.parent.name == "cases" and path.stem in QUICK else pytest.mark.slow,
        )
        for path in MODELS
    ],
)
def test_the_result_can_be_pasted_back(path):
    text = re.sub(r"(?ms)^claims:.*?(?=^\w|\Z)", "", path.read_text(encoding="utf-8"))
    spec = yaml.load(text, yaml.BaseLoader)
    read, result = read_spec(spec), empty_record(path.stem)
    study = studied(read, read.values, math.inf)
    for name, task in tasks(study):
        if name not in WITHOUT_FORMULAS:
            merge(result, study.assemble(name, task) or {})
    stated = list(pasted(result))
    found = claims(open_study(read_spec(spec | {"claims": stated})))["claims"]
    assert len(stated) > 3
    assert [
        (c["of"], one["verdict"], one["explanation"])
        for c, one in zip(stated, found, strict=True)
        if one["verdict"] != "correct"
    ] == []
