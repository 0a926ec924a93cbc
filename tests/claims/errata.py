"""Writes docs/errata.md from the verdicts on the specs: `python tests/claims/errata.py`."""

from collections import Counter
from functools import cache
from pathlib import Path

from flumath.claims.description import described
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.record.claims import claims
from flumath.record.formulas import sentence

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs" / "errata.md"
PAPERS = sorted(path.stem for path in (ROOT / "specs").glob("*.yaml"))
VERDICTS = ("correct", "equivalent", "imprecise", "undecided", "wrong")
OPENING = """\
# Errata

What `flumath check specs/*.yaml` finds in the five papers. `python tests/claims/errata.py` writes this page
from the verdicts, and a test keeps it current.

The claims are a model-labelled transcription of text extracted from the papers' PDFs, and were not compared
with the printed pages. What could not be read with confidence is left out, as the specs' comments say.
Check a finding against the paper before citing it. Trends in figures are checked on sweeps whose values the
papers do not give, and are numerical evidence only.
"""


@cache
def audit(paper):
    """The study, and its verdicts by id."""
    study = open_study(read_spec(ROOT / "specs" / f"{paper}.yaml"))
    return study, {record["id"]: record for record in claims(study)["claims"]}


def plain(text):
    return text.replace("*", "\\*").replace("_", "\\_").replace("|", "\\|").replace("<", "\\<")


def entry(study, claim, found, heirs):
    words = [
        found["explanation"],
        found["repair"] and f"Repair: {found['repair']}.",
        found["effect"],
        claim.note,
    ]
    if found["correct"] and len(found["correct"]) < 100:
        words.insert(2, f"Derived: {found['correct']}.")
    text = plain(" ".join(filter(None, words)))
    if heirs:
        text += f" It carries into {', '.join(f'`{heir}`' for heir in heirs)}."
    return f"- **{plain(claim.where)}**, {plain(sentence(study, described(claim)))} (`{claim.id}`). {text}"


def section(paper):
    study, found = audit(paper)
    yield f"\n## {paper}\n\n{study.spec.source}."
    if all(record["verdict"] == "correct" for record in found.values()):
        yield "\nEvery claim is correct."
    for title, verdict in (("To correct", "wrong"), ("Imprecise", "imprecise"), ("Undecided", "undecided")):
        own = [
            c
            for c in study.spec.claims
            if found[c.id]["verdict"] == verdict and not found[c.id]["follows_from"]
        ]
        if own:
            yield f"\n### {title}\n"
        for claim in own:
            heirs = [name for name, record in found.items() if record["follows_from"] == claim.id]
            yield entry(study, claim, found[claim.id], heirs)


def page():
    lines = [OPENING, f"| Spec | Claims | {' | '.join(VERDICTS)} | root causes |", "|---" + "|--:" * 7 + "|"]
    for paper in PAPERS:
        records = audit(paper)[1].values()
        counts = Counter(record["verdict"] for record in records)
        roots = sum(record["verdict"] == "wrong" and not record["follows_from"] for record in records)
        cells = [f"[{paper}](#{paper})", len(records), *(counts[verdict] for verdict in VERDICTS), roots]
        lines.append(f"| {' | '.join(map(str, cells))} |")
    return "\n".join([*lines, *(line for paper in PAPERS for line in section(paper))]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
