"""The flow diagram, drawn from the flows that the equations imply."""

from collections.abc import Iterator, Sequence

from sympy import Add, Expr, Symbol

from flumath.interpretation.flows import Flow, flows
from flumath.interpretation.infected import infected
from flumath.interpretation.names import fresh_symbols
from flumath.report.diagram.drawing import svg, tikz
from flumath.report.diagram.routing import Arrow, collisions, layout
from flumath.report.document import Block, Figure
from flumath.report.maths.breaking import extent
from flumath.report.maths.linear import slashed
from flumath.report.maths.tree import parse
from flumath.report.writer import Writer
from flumath.study.steps import Study, optional

_MOST_STATES, _MOST_FLOWS = 24, 80
_WIDEST = 55  # ems
_MOST_COLLISIONS = 3  # a worse tangle is not drawn
# Tried in turn until nothing overlaps: whether rates are per head, which is shorter; and the room.
_STYLES = ((False, 1), (False, 1.2), (True, 1), (True, 1.15), (True, 1.35), (True, 1.6))


def flow_diagram(study: Study) -> tuple[Block, ...]:
    states = study.model.states
    found = optional(flows, study) if len(states) <= _MOST_STATES else None
    if not found or len(found) > _MOST_FLOWS:
        return ()
    w = Writer(study, abbreviate=False)
    names = [parse(w.tex(x)) for x in states]
    rates = [(flow, w.factored(flow.rate), dashed) for flow, dashed in _arrows(found, states)]
    attempts = []
    for per_head, room in _STYLES:
        arrows, legend = _labelled(study, w, rates, per_head)
        boxes, routes = layout(names, arrows, room)
        shrunk = max(box.centre.real for box in boxes) // _WIDEST  # it would be set too small
        attempts.append((collisions(boxes, routes) + shrunk, boxes, routes, legend, per_head))
        if not attempts[-1][0]:
            break
    faults, boxes, routes, legend, per_head = min(attempts, key=lambda attempt: attempt[0])
    if faults > _MOST_COLLISIONS:
        return ()
    marked = [states.index(x) for x in optional(infected, study) or ()]
    caption = w.text(
        "The flows that the equations imply.",
        " An arrow from a compartment bears the rate per member of it." * per_head,
        " Infected compartments are orange, with a heavy border." * bool(marked),
        " A dashed arrow is production: its source loses nothing by it."
        * any(dashed for *_, dashed in rates),
        *(part for i, line in enumerate(legend) for part in (", " if i else " Here ", w.math(*line))),
        "." * bool(legend),
    )
    return (Figure("flow-diagram", caption, svg(boxes, routes, marked), tikz=tikz(boxes, routes, marked)),)


def _labelled(
    study: Study, w: Writer, rates: Sequence[tuple[Flow, Expr, bool]], per_head: bool
) -> tuple[list[Arrow], list[tuple[Symbol, str, Expr]]]:
    """A long rate is given a name, which the caption defines."""
    states, names = study.model.states, fresh_symbols(study, "fgjuv", numbered=True)
    widest = 10.5 if len(states) <= 4 else 7.5 if len(states) <= 8 else 5.6
    arrows, legend = [], []
    for flow, whole, dashed in rates:
        rate = whole / flow.source if per_head and flow.source else whole
        label = slashed(parse(w.tex(rate)))
        if extent(label) > widest:
            legend.append((name := next(names), "=", rate))
            label = parse(w.tex(name))
        source, target = (None if x is None else states.index(x) for x in (flow.source, flow.target))
        arrows.append(Arrow(source, target, label, dashed))
    return arrows, legend


def _arrows(found: Sequence[Flow], states: Sequence[Symbol]) -> Iterator[tuple[Flow, bool]]:
    """The flows; but a gain that one other state causes, as in shedding, starts there and is dashed."""
    joined = {(flow.source, flow.target) for flow in found}
    for flow in found:
        if flow.source is not None:
            yield flow, False
            continue
        parts: dict[Symbol | None, list[Expr]] = {}
        for term in Add.make_args(flow.rate):
            causes = [x for x in states if x in term.free_symbols]
            alone = len(causes) == 1 and causes[0] != flow.target and (causes[0], flow.target) not in joined
            parts.setdefault(causes[0] if alone else None, []).append(term)
        for cause in (x for x in (None, *states) if x in parts):
            yield Flow(cause, flow.target, Add(*parts[cause])), cause is not None
