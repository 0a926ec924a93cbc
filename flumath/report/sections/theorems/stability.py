"""The theorems on existence and stability, with Descartes' table of cases where there is one."""

from flumath.model.prose import listed
from flumath.model.system import R0
from flumath.report.document import Block, Ref, Section
from flumath.report.sections.theorem import gist, preamble, theorem_block
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, optional
from flumath.theorems.stability.collection import theorems
from flumath.theorems.stability.existence import descartes
from flumath.theorems.theorem import tied

MOST_ROWS = 32
_SIGNS = {1: "+", 0: "0", -1: "-"}


def stability_section(study: Study) -> Section:
    found = theorems(study)
    if not found:
        raise NotApplicable("no theorem on stability could be stated")
    w = Writer(study)
    zeros = [w.math(x, "= 0") for x in study.model.parameters if study.values.get(x) == 0]
    caution = w.say(
        "These statements are for positive parameters, whereas the given values have {}.", listed(zeros[:8])
    )
    blocks: list[Block] = [*preamble(w, found), *[caution] * bool(zeros)]
    for theorem in found:
        blocks.append(theorem_block(w, theorem))
        if theorem.key == "endemic-existence":
            blocks += _descartes_table(w, study)
    return Section("Existence and stability", tuple(blocks), gist=gist(study, found))


def _descartes_table(w: Writer, study: Study) -> list[Block]:
    table = optional(descartes, tied(study))
    if table is None or not 0 < len(table.rows) <= MOST_ROWS:
        return []
    rows = [
        [
            R0 > 1 if row.above else R0 < 1,
            *(w.math(_SIGNS[sign]) for sign in row.signs),
            str(row.roots[-1]),
            " or ".join(map(str, row.roots)),
        ]
        for row in table.rows
    ]
    caption = (
        "Descartes' rule of signs for the polynomial of the endemic state. The table has every pattern "
        "of signs that was not ruled out. Roots are counted with multiplicity."
    )
    header = ["Case", *table.names, "Changes of sign", "Positive roots"]
    return [
        w.paragraph(Ref("Table", "descartes"), " lists the cases."),
        w.table(header, rows, caption, "l" + "c" * (len(header) - 1), "descartes"),
    ]
