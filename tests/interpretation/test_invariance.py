"""Rewriting a model without changing its meaning changes no answer.

R0 is held against the value that was computed numerically for each published model.
"""

import json
import random
from functools import cache

import pytest
import sympy
import yaml
from analysis.numerical import parsed
from support import PUBLISHED

import flumath

ANSWERS = json.loads((PUBLISHED / "answers.json").read_text())
MODELS = sorted(path.stem for path in PUBLISHED.glob("*.yaml") if path.stem != "giordano_sidarthe")


@cache
def published(name):
    """Its rates with the definitions written out, and its infected states."""
    spec = yaml.safe_load((PUBLISHED / f"{name}.yaml").read_text())
    meanings = {sympy.Symbol(x): parsed(formula) for x, formula in spec.get("definitions", {}).items()}
    rates = {sympy.Symbol(x): parsed(rate).xreplace(meanings) for x, rate in spec["equations"].items()}
    return rates, [sympy.Symbol(x) for x in spec["infected"]], spec


def expanded(rates, sick, rng):
    return {x: sympy.expand(rate) for x, rate in rates.items()}


def factored(rates, sick, rng):
    return {x: sympy.factor(rate) for x, rate in rates.items()}


def rescaled(rates, sick, rng):
    chosen, unit = rng.choice(list(rates)), rng.choice([100, 1000])
    return {
        x: rate.xreplace({chosen: unit * chosen}) / (unit if x == chosen else 1) for x, rate in rates.items()
    }


def renamed(rates, sick, rng):
    """With letters that mislead, in another order."""
    letters = rng.sample(["S_9", "E_9", "I_9", "R_9", "x_9", "y_9", "z_9"], len(rates))
    names = dict(zip(rates, map(sympy.Symbol, letters), strict=True))
    return {names[x]: rates[x].xreplace(names) for x in rng.sample(list(rates), len(rates))}


def counted(rates, sick, rng):
    gains = [term for term in sympy.Add.make_args(rates[sick[0]]) if not term.could_extract_minus_sign()]
    return rates | {sympy.Symbol("Cum"): gains[0]}


def eliminated(rates, sick, rng):
    """One uninfected state less, where the total tends to a constant."""
    change = sympy.cancel(sum(rates.values()))
    slopes = {sympy.cancel(change.diff(x)) for x in rates}
    if len(slopes) > 1 or (slope := slopes.pop()) == 0 or slope.has(*rates):
        return None
    gone = rng.choice([x for x in rates if x not in sick])
    rest = -change.xreplace(dict.fromkeys(rates, 0)) / slope - sum(x for x in rates if x != gone)
    return {x: rate.xreplace({gone: rest}) for x, rate in rates.items() if x != gone}


def rewritten(name, rewritings, seed):
    rates, sick, spec = published(name)
    rng = random.Random(f"{name} {seed}")
    for rewriting in rewritings:
        rates = rewriting(rates, sick, rng) or rates
    equations = {x.name: str(rate) for x, rate in rates.items()}
    return flumath.derive(
        {"equations": equations, **{k: spec[k] for k in ("parameters", "fractions") if k in spec}}
    )


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "rewritings",
    [
        (rescaled, factored),
        (eliminated, expanded, renamed),
        (counted, eliminated, factored),
        (expanded, renamed),
    ],
    ids=lambda rewritings: "-".join(one.__name__ for one in rewritings),
)
def test_r0(name, rewritings, seed):
    if name == "vdw_two_strain" and eliminated in rewritings:
        rewritings = [one for one in rewritings if one is not renamed]  # or one strain is the other's prey
    assert rewritten(name, rewritings, seed).value("R0") == pytest.approx(ANSWERS[name]["R0"], rel=1e-8)


@pytest.mark.parametrize("name", ["kribs_vaccination", "vdw_vector_host", "xiao_ruan_nonmonotone"])
@pytest.mark.parametrize("rewriting", [factored, rescaled, counted])
def test_theorems(name, rewriting):
    assert statuses(name, rewriting) == statuses(name)


@cache
def statuses(name, *rewritings):
    found = rewritten(name, rewritings, 0).to_dict()["theorems"]
    return {theorem["id"]: theorem["status"] for theorem in found}
