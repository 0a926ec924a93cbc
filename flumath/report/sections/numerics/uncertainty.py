"""What the parameters' ranges do to R0, or to any other quantity."""

from collections.abc import Iterator

from sympy import Symbol

from flumath.catalogue.lookup import quantity
from flumath.model.system import R0
from flumath.numerics.indices import Interval
from flumath.numerics.uncertainty import Spread, quantities, ranges, spread
from flumath.report.document import Block, Cite, Code, Ref, Section, Text
from flumath.report.figures.bars import MOST_BARS, uncertainty_panels
from flumath.report.notation import bracket, starred
from flumath.report.sections.numerics.simulation import chosen_note
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, optional
from flumath.syntax.meaning import to_sympy
from flumath.syntax.tree import Call, Name, Node
from flumath.syntax.typed import typed


def uncertainty_section(study: Study) -> Section:
    w, asked, bounds = Writer(study, abbreviate=False), study.spec.experiments.uncertainty, ranges(study)
    spreads = [found for node in quantities(study) if (found := optional(spread, study, node, quantity))]
    if not spreads:
        raise NotApplicable("no quantity could be sampled")
    blocks = [
        w.say(
            "Each parameter with a range is taken as uniform over it, independently of the others. Partial "
            "rank correlation coefficients (PRCC) come from a Latin hypercube, as in {}, and Sobol indices "
            "from the estimators of {}. A first-order index is the share of the variance that a parameter "
            "causes alone, and a total index adds its interactions. Brackets hold 95% confidence intervals.",
            Cite("marino2008"),
            Cite("saltelli2010"),
        ),
        *chosen_note(w, study, asked.chosen if asked else ()),
    ]
    values = []
    for number, found in enumerate(spreads, 1):
        blocks += _quantity(w, found, bounds, f"uncertainty-{number}")
        if found.above_one:
            values.append(("chance-R0-above-1", w.number(found.above_one.value, 3)))
    return Section("Uncertainty", tuple(blocks), tuple(values))


def _interval(w: Writer, x: Interval | None) -> Text:
    if x is None:
        return ()
    value, low, high = (f"{round(number, 3) + 0.0:.3f}" for number in (x.value, x.low, x.high))
    return w.text(w.math(rf"{value}\ [{low}, {high}]"))


def _label(w: Writer, node: Node) -> str | None:
    """As a paper would write it, for the usual quantities."""
    if isinstance(node, Name):
        owner, _, name = node.name.rpartition(".")
        tex = w.tex(R0 if node.name == "R0" else Symbol(name))
        return {"": tex, "endemic": starred(tex), "disease_free": starred(tex, "0")}.get(owner)
    if isinstance(node, Call) and node.function == "solution":
        formula, time = map(to_sympy, node.arguments)
        return f"{w.tex(formula) if formula.is_Symbol else bracket(w.tex(formula))}({w.tex(time)})"
    return None


def _quantity(
    w: Writer, found: Spread, bounds: dict[Symbol, tuple[float, float]], stem: str
) -> Iterator[Block]:
    label = _label(w, found.quantity)
    name = w.math(label) if label else Code(typed(found.quantity))
    mean, middle = found.mean, found.quantiles
    sentences: list[object] = [
        w.phrase(
            "Over {} samples, {} has mean {} {} and median {}, and 95% of its values lie between {} and {}.",
            f"{len(found.outputs):,}",
            name,
            w.number(mean.value, 4),
            w.math("[", w.number(mean.low, 4), ",", w.number(mean.high, 4), "]"),
            *(w.number(x, 4) for x in (middle.value, middle.low, middle.high)),
        )
    ]
    if found.above_one:
        sentences += [" The chance that ", w.math(R0, "> 1"), " is ", _interval(w, found.above_one), "."]
    if found.endemic:
        sentences.append(
            " Where there is no endemic state the disease-free one is used, and of several the most infected."
        )
    if missing := found.samples - len(found.outputs):
        sentences.append(f" Left out are {missing:,} samples that break an assumption or give it no value.")
    if not found.correlations:
        yield w.paragraph(
            name, " is ", mean.value, " at every sample: it does not depend on these parameters."
        )
        return
    yield w.paragraph(*sentences, " See ", Ref("Table", stem), " and ", Ref("Figure", stem), ".")
    ranked = sorted(bounds, key=lambda x: -abs(found.correlations[x].value))[:MOST_BARS]
    columns = [found.correlations, *([found.first_order, found.total] if found.total else [])]
    part = f", for the {len(ranked)} of {len(bounds)} parameters with most effect" * (
        len(ranked) < len(bounds)
    )
    yield w.table(
        ["", "Range", "PRCC", "First order", "Total"][: 2 + len(columns)],
        [
            [
                x,
                (w.number(bounds[x][0], 4), " to ", w.number(bounds[x][1], 4)),
                *(_interval(w, c[x]) for c in columns),
            ]
            for x in ranked
        ],
        ("Global sensitivity of ", name, part, "."),
        "llrrr",
        stem,
    )
    indices = [
        [column[x] for x in ranked if x in column]
        for column in (found.correlations, found.first_order, found.total)
    ]
    yield uncertainty_panels(
        *(stem, w.text("The distribution of ", name, " and the parameters that shape it.")),
        label or r"\mathrm{value}",
        found.outputs,
        found.above_one is not None,
        [w.tex(x) for x in ranked],
        indices,
    )
