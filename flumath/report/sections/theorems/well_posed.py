"""Existence, positivity, the population's balance and the invariant region."""

from typing import Any

from flumath.model.prose import listed
from flumath.report.document import Block, Section
from flumath.report.sections.common import dotted, is_readable
from flumath.report.sections.theorem import preamble, theorem_block
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, optional
from flumath.theorems.theorem import tied
from flumath.theorems.well_posed.balance import Balance, balances, leaks
from flumath.theorems.well_posed.collection import well_posedness

MOST_POPULATIONS = 6


def well_posed_section(study: Study) -> Section:
    w, found = Writer(study), well_posedness(study)
    blocks = [*preamble(w, found), *(theorem_block(w, t) for t in found if t.key != "invariant-region")]
    blocks += _balances(w, study, optional(balances, tied(study)) or ())
    for leak in (optional(leaks, tied(study)) or ())[:MOST_POPULATIONS]:
        passage = (listed(leak.losers), " to ", listed(leak.gainers))
        difference = (": the gain less the loss is ", leak.net, ".")
        blocks.append(
            w.paragraph("The sum of the states is not conserved in passing from ", *passage, *difference)
        )
    blocks += [theorem_block(w, theorem) for theorem in found if theorem.key == "invariant-region"]
    if not blocks:
        raise NotApplicable("nothing was derived")
    return Section("Well-posedness", tuple(blocks))


def _balances(w: Writer, study: Study, found: tuple[Balance, ...]) -> list[Block]:
    """The totals are named even where their rates are too long to show: the invariant region uses them."""
    shown = found if len(found) <= MOST_POPULATIONS else found[:3]
    totals: list[Any] = []
    for balance in shown:
        if balance.name in study.model.definitions:
            totals.append(balance.name)
        elif len(balance.states) <= 16:
            totals.append(w.math(balance.name, "=", balance.states.total))
        else:
            totals.append((balance.name, " (the sum of ", w.math(*dotted(balance.states)), ")"))
    subject = ("the total", "s " if shown[1:] else " ", *listed(totals))
    rates = [(w.rate(b.name), "=", w.defined(b.rate)) for b in shown if is_readable(b.rate, limit=120)]
    if not rates:
        return [w.paragraph("Below we use ", subject, ".")] if shown else []
    rest = f"The balances of {len(found) - len(rates)} more are not shown." * (len(found) > len(rates))
    return [
        w.paragraph("Adding the equations gives, for ", subject, ","),
        w.packed(*rates),
        w.paragraph(rest),
    ]
