"""Every Routh-Hurwitz condition, signed at all positive equilibria at once in the chart's free variables."""

from collections.abc import Mapping, Sequence

from sympy import Add, Eq, Expr, Gt, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.hurwitz import hurwitz_determinant, lienard_chipart_orders
from flumath.algebra.matrices import blocks, characteristic
from flumath.algebra.rational import Ratio
from flumath.algebra.region import Region
from flumath.algebra.signs import Certificate
from flumath.interpretation.names import fresh_symbols
from flumath.model.prose import Prose, listed, say
from flumath.study.steps import Study, Unavailable, step
from flumath.theorems.certificate_summary import summary
from flumath.theorems.conditions import Conditions, cases
from flumath.theorems.dynamics import starred
from flumath.theorems.methods.parametrisation import Chart, chart, charts
from flumath.theorems.notation import variable
from flumath.theorems.theorem import Step

LARGEST_BLOCK = 6
_WORK = 2.5e6
_LONGEST_SHOWN = 14  # terms of a coefficient
_LONGEST_SEARCHED = 400  # terms of a condition with mixed coefficients, on which the prover may branch
_HYPOTHESES = Step(
    ("The hypotheses, and that what was solved for is positive, restrict the free variables.",)
)


@step(work=2 * _WORK)
def routh_hurwitz(study: Study, conditions: Conditions) -> tuple[Step, ...]:
    """The proof that every positive equilibrium is locally stable where the conditions hold."""
    obstacle = "the equilibrium equations could not be solved for parameters"
    for named in charts(study):
        # If these are too large, those with no named sums are larger still.
        polynomials = _polynomials(study, named)
        try:
            with budget(_WORK):
                found = chart(study, named)
                regions = [found.region(*case) for case in cases(study, conditions)]
                used = [_HYPOTHESES] * any(region.constraints for region in regions)
                return (found.explanation(), *used, *_sign_blocks(study, found, polynomials, regions))
        except TooLarge:
            raise Unavailable("the Hurwitz determinants grow too large") from None
        except Unavailable as failure:
            obstacle = str(failure)
    raise Unavailable(obstacle)


@step(work=_WORK / 4)
def _polynomials(study: Study, named: bool) -> Mapping[tuple[int, ...], Sequence[Ratio]]:
    """The characteristic polynomial of each irreducible block of the Jacobian, in the free variables."""
    found = chart(study, named)
    parts = blocks(found.system.jacobian)
    if (largest := max(map(len, parts))) > LARGEST_BLOCK:
        raise Unavailable(f"the Jacobian has an irreducible block of order {largest}")
    rows = [[found.at(entry) for entry in row] for row in found.system.jacobian]
    return {tuple(part): characteristic([[rows[i][j] for j in part] for i in part]) for part in blocks(rows)}


def _sign_blocks(
    study: Study, found: Chart, parts: Mapping[tuple[int, ...], Sequence[Ratio]], regions: Sequence[Region]
) -> list[Step]:
    system = found.system
    states = [x for x in system.states if x not in system.dependent]
    steps: list[Step] = []
    if single := sorted(block[0] for block in parts if len(block) == 1):
        for i in single:
            _positive(found, parts[i,][1], regions, f"the eigenvalue that belongs to {states[i]}")
        values = list(dict.fromkeys(found.formula(found.plain(system.jacobian[i][i])) for i in single))
        opening = "The Jacobian there is block triangular. From " if len(states) > 1 else "From "
        noun = " it has the negative eigenvalue" + "s" * (len(values) > 1) + " "
        steps.append(Step((opening, *listed([states[i] for i in single]), noun, *listed(values), ".")))
    for block in (block for block in parts if len(block) > 1):
        subject: Prose = (
            ("The block of ", *listed([states[i] for i in block]))
            if len(parts) > 1
            else ("The Jacobian there",)
        )
        steps += _sign_polynomial(study, found, regions, parts[block], subject)
    return steps


def _sign_polynomial(
    study: Study, found: Chart, regions: Sequence[Region], coefficients: Sequence[Ratio], subject: Prose
) -> list[Step]:
    degree = len(coefficients) - 1
    x, a = variable(study, ("lambda", "x", "z")), next(fresh_symbols(study, "abcq"))
    names = [Symbol(f"{a.name}_{k}") for k in range(1, degree + 1)]
    proofs = [
        _positive(found, c, regions, f"coefficient {k} of the characteristic polynomial")
        for k, c in enumerate(coefficients[1:], 1)
    ]
    polynomial = Add(x**degree, *(name * x ** (degree - k) for k, name in enumerate(names, 1)))
    short = all(len(c) <= _LONGEST_SHOWN for c in coefficients)
    pairs = list(zip(names, coefficients[1:], strict=True))
    shown = tuple(Eq(name, found.formula(c), evaluate=False) for name, c in pairs) if short else ()
    text: Prose = (*subject, " has the characteristic polynomial ", polynomial)
    if short and all(found.signs.of(c) == 1 for c in coefficients):
        steps = [Step((*text, ", and every coefficient is positive:"), shown)]
    else:
        steps = [Step((*text, ", with" if short else "."), shown), _positive_together(names, proofs)]
    cleared = _cleared(found, coefficients)
    opening = "By the Liénard-Chipart form of the criterion, we also need the Hurwitz determinant"
    for order in lienard_chipart_orders(degree):
        proof = _positive(found, hurwitz_determinant(cleared, order), regions, f"Hurwitz determinant {order}")
        condition = _determinant(names, order)
        formulas = () if condition is None else (Gt(condition, 0, evaluate=False),)
        why = (x if isinstance(x, str) else starred(found.system, x) for x in summary(proof))
        steps.append(Step((f"{opening} of order {order} to be positive" + ":."[not formulas],), formulas))
        steps.append(Step(tuple(why), filed=(proof,)))
        opening = "Likewise we need the determinant"
    return steps


def _positive_together(names: Sequence[Symbol], proofs: Sequence[Certificate]) -> Step:
    moved = any(step.move for proof in proofs for lemma in proof.lemmas for step in lemma.steps())
    opening = "After the steps that their certificates record, " * moved
    sizes = [f"{proof.terms:,}" for proof in proofs]
    text = say(
        "{}{} become polynomials in which every term is positive. Their numbers of terms are {} and {}.",
        opening or "With positive factors cleared, ",
        listed(list(names)),
        ", ".join(sizes[:-1]),
        sizes[-1],
    )
    return Step(text, filed=tuple(proofs))


def _cleared(found: Chart, coefficients: Sequence[Ratio]) -> Sequence[Ratio]:
    """Times a positive common denominator, which keeps the signs of the determinants and saves every gcd."""
    common = found.field.one
    for coefficient in coefficients:
        common *= found.field.ratio((coefficient * common).den)
    return [c * common * side for c in coefficients] if (side := found.signs.of(common)) else coefficients


def _determinant(names: Sequence[Symbol], order: int) -> Expr | None:
    """In the coefficients' names, for the orders that papers write out."""
    a = [1, *names, 0, 0]
    if order == 2:
        return a[1] * a[2] - a[3]
    return a[1] * a[2] * a[3] - a[3] ** 2 - a[1] ** 2 * a[4] + a[1] * a[5] if order == 3 else None


def _positive(found: Chart, value: Ratio, regions: Sequence[Region], name: str) -> Certificate:
    evident = found.signs.of(value) == 1
    if evident or len(value) <= _LONGEST_SEARCHED:
        work = _WORK if evident else 5e4 if any(r.constraints for r in regions) else 1e4
        proofs = [
            proof
            for region in regions[: 1 if evident else None]
            if (proof := found.certify(value, region, work))
        ]
        if proofs and (evident or len(proofs) == len(regions)):
            return proofs[0]
    raise Unavailable(f"no sign was proved for {name}")
