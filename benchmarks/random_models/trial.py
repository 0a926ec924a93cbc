"""One trial: make a model and its claims from a seed, ask flumath, and check each verdict."""

import time
import traceback
from dataclasses import dataclass
from random import Random

import sympy
import yaml

import flumath

from .claims import Author, Claim, random_claims
from .generator import random_model
from .model import rounded
from .oracle import Oracle, Point
from .statements import sampler, with_R0
from .writing import random_writing, spec, with_periods

# The points at which to look for a counterexample to a theorem that flumath has decided.
SEARCH_IF_CORRECT = 16
SEARCH_IF_WRONG = 200  # only where the witness is no counterexample
FAULTS = ("false", "crash")
WORTH_SAVING = (*FAULTS, "unconfirmed")


@dataclass
class Case:
    seed: int
    author: Author
    spec: dict
    claims: list[Claim]


def make_case(seed: int) -> Case:
    random = Random(seed)
    model = random_model(random)
    if random.random() < 0.15:
        model = with_periods(model, random)
    oracle = Oracle(model)

    # The spec's own values and its scenario lie on opposite sides of the threshold.
    targets = [random.uniform(1.3, 6), random.uniform(0.4, 0.95)]
    if random.random() < 0.3:
        targets.reverse()
    tuned = [with_R0(oracle, model.values, target) for target in targets]
    own, changes = ({rate: rounded(values[rate]) for rate in model.contact_rates} for values in tuned)
    model.values |= own
    changes |= {control: 0.1 for control in model.shares if model.values[control] == 0}

    writing = random_writing(model, random)
    typed = spec(writing, random)
    author = Author(writing, oracle.at(model.values), sampler(oracle, seed), random)
    claims = random_claims(author, oracle.at(model.values | changes))
    typed["scenarios"] = {"other": {writing.text(name): value for name, value in changes.items()}}
    for claim in claims:
        if claim.entry.get("scenario") == "other" and random.random() < 0.3:
            claim.entry["at"] = dict(typed["scenarios"][claim.entry.pop("scenario")])
    typed["claims"] = [{"id": f"c{number}", **claim.entry} for number, claim in enumerate(claims, 1)]
    return Case(seed, author, typed, claims)


def _witness_points(author: Author, witness: dict) -> list[Point]:
    """The admissible points that a witness may mean. What it leaves out keeps the spec's value."""
    model, oracle = author.model, author.base.oracle
    given = {name: float(sympy.sympify(value)) for name, value in witness.items()}
    values = {name: given.pop(author.text(name), value) for name, value in model.values.items()}
    for name, formula in model.ties.items():  # a witness gives Lambda, and not the N of Lambda = N*mu
        free = [x for x in formula.args if formula.is_Mul and x in values and author.text(x) not in witness]
        if free and author.text(name) in given:
            values[free[0]] *= given[author.text(name)] / float(formula.xreplace(values))
    if min(values.values()) < 0 or any(values[share] > 1 for share in model.shares):
        return []
    # A name that the spec does not have may be flumath's name for the size of a population.
    known = {author.text(name) for name in [*model.ties, *author.writing.states]}
    sizes = [value for name, value in given.items() if name not in known]
    readings = [values]
    if len(sizes) == len(model.unnamed_sizes):
        readings += [
            values | dict(zip(model.unnamed_sizes, order, strict=True)) for order in (sizes, sizes[::-1])
        ]
    return [oracle.at(reading) for reading in readings]


def _judge_theorem(author: Author, claim: Claim, verdict: flumath.Verdict) -> tuple[str, str]:
    """For a theorem that flumath has decided, and to which the first search found no counterexample."""
    theorem, refuted = claim.theorem, verdict.verdict == "wrong"
    points = _witness_points(author, verdict.witness or {}) if refuted else []
    counterexample = theorem.counterexample(points) or theorem.counterexample(
        author.sample(SEARCH_IF_WRONG if refuted else SEARCH_IF_CORRECT)
    )
    if counterexample:
        claim.truth = False
        return "agreed" if refuted else "false", f"it fails at {author.describe(counterexample)}"
    if not refuted:
        return "agreed", claim.reason
    if any(theorem.is_open_at(point) for point in points):
        return "unconfirmed", "the oracle cannot tell whether it fails at the witness"
    return "false", f"the witness is no counterexample, nor is any of {SEARCH_IF_WRONG} random points"


def judge(author: Author, claim: Claim, verdict: flumath.Verdict) -> tuple[str, str]:
    """The outcome (agreed, false, crash, undecided or unconfirmed), and the oracle's reason."""
    if "flumath failed here" in (verdict.explanation or ""):
        return "crash", claim.reason
    if verdict.verdict == "undecided":
        return "undecided", claim.reason
    if claim.theorem and claim.truth:
        return _judge_theorem(author, claim, verdict)
    return "agreed" if claim.truth == (verdict.verdict != "wrong") else "false", claim.reason


def run_trial(seed: int) -> dict:
    """The record of one trial. If a verdict is in doubt, `file` is the spec, with the truth in comments."""
    started = time.process_time()
    case = make_case(seed)
    written = time.process_time()
    try:
        verdicts, error = list(flumath.derive(case.spec).claims), None
    except Exception:  # every spec is valid, so a refusal counts as a crash too
        verdicts, error = [None] * len(case.claims), traceback.format_exc(limit=-3)
    seconds = time.process_time() - written

    rows = []
    for claim, verdict in zip(case.claims, verdicts, strict=True):
        outcome, reason = judge(case.author, claim, verdict) if verdict else ("crash", claim.reason)
        row = {"kind": claim.kind, "true": claim.truth, "outcome": outcome, "reason": reason}
        if verdict:
            row |= {
                "verdict": verdict.verdict,
                "explanation": verdict.explanation,
                "witness": verdict.witness,
            }
        rows.append(row)
    record = {
        "seed": seed,
        "kind": case.author.model.kind,
        "features": case.author.model.features + case.author.writing.features,
        "claims": rows,
        "error": error,
        "seconds": {"flumath": seconds, "oracle": time.process_time() - started - seconds},
    }
    if any(row["outcome"] in WORTH_SAVING for row in rows):
        record["file"] = _as_yaml(case, record)
    return record


def _as_yaml(case: Case, record: dict) -> str:
    def comment(text: str, indent: str = "") -> list[str]:
        return [f"{indent}# {line}" for line in text.splitlines()]

    author = case.author
    lines = comment(f"Seed {case.seed}, {record['kind']}: {', '.join(record['features'])}.")
    lines += comment(
        f"Infected: {', '.join(map(author.text, author.model.infected))}. R0 = {author.base.R0:.6g}."
    )
    lines += comment(record["error"] or "")
    model = {key: entry for key, entry in case.spec.items() if key != "claims"}
    lines += [yaml.safe_dump(model, sort_keys=False, width=10_000) + "claims:"]
    for entry, row in zip(case.spec["claims"], record["claims"], strict=True):
        lines += comment(f"{row['true']}: {row['reason']}", "  ")
        if row["outcome"] in WORTH_SAVING and not record["error"]:
            witness = f" Witness: {row['witness']}" if row["witness"] else ""
            lines += comment(
                f"{row['outcome'].upper()} VERDICT, {row['verdict']}: {row['explanation']}{witness}", "  "
            )
        lines += [
            "  - " + yaml.safe_dump(entry, sort_keys=False, default_flow_style=True, width=10_000).strip()
        ]
    return "\n".join(lines) + "\n"
