"""What a claim may suppose unasked: that the equilibrium it speaks of is feasible, and that R0 is defined."""

from collections.abc import Iterable

from sympy import Expr, Mul

from flumath.algebra.calculus import symbols_of
from flumath.algebra.rational import Field, factors
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import positive, sign_of
from flumath.analysis.next_generation.assumptions import defining_r0
from flumath.catalogue.anchors import anchor
from flumath.catalogue.scope import DISEASE_FREE, entry_of
from flumath.claims.candidates import LYAPUNOV
from flumath.interpretation.disease_free import disease_free
from flumath.model.claims import Claim
from flumath.study.grounds import Supposition
from flumath.study.steps import Study, optional, step
from flumath.syntax.tree import Call, Comparison, Name, Node, Number, walk
from flumath.theorems.suppositions import relation


def granted(study: Study, claim: Claim) -> list[Supposition]:
    """Those that are conditions on the parameters. An endemic state is supposed where it is compared."""
    subject, of_r0 = claim.of or claim.holds, _rests_on_r0(claim)
    is_spoken_of = of_r0 or (subject and anchor(study, subject) == DISEASE_FREE)
    is_asserted = claim.holds and any(map(_asserts_disease_free, walk(claim.holds)))
    reasons: dict[Inequality, str] = {}
    if of_r0:
        reasons |= dict.fromkeys(optional(_defining_r0, study) or (), "R0 is defined")
    if is_spoken_of and not is_asserted:
        feasible = optional(disease_free_is_feasible, study) or ()
        reasons |= dict.fromkeys(feasible, "the disease-free state is feasible")
    return [
        Supposition(("It is supposed that ", relation(need), f", so that {why}."), need, granted=True)
        for need, why in reasons.items()
    ]


def _rests_on_r0(claim: Claim) -> bool:
    """Whether it mentions R0, F or V, or something that is defined by them, such as a threshold."""
    if isinstance(claim.holds, Call) and claim.holds.function == LYAPUNOV:
        return True  # its statement may have R0 <= 1
    nodes = filter(None, (claim.of, claim.stated, claim.holds, claim.condition))
    entries = filter(None, (entry_of(part, claim.own) for node in nodes for part in walk(node)))
    return any(one.of_split or one.at == "disease_free" for one in entries)


def set_against_zero(part: Node) -> Node | None:
    """The x of `x > 0` or `0 >= x`. Of a component of an equilibrium, that asserts or denies feasibility."""
    if isinstance(part, Comparison) and part.relation != "=":
        for side, other in ((part.left, part.right), (part.right, part.left)):
            if isinstance(other, Number) and not other.value:
                return side
    return None


def _asserts_disease_free(part: Node) -> bool:
    side = set_against_zero(part)
    is_component = isinstance(side, Name) and side.name.startswith("disease_free.")
    return is_component or part == Call("exists", (DISEASE_FREE,))


_defining_r0 = step()(defining_r0)


@step()
def disease_free_is_feasible(study: Study) -> tuple[Inequality, ...]:
    free = disease_free(study)
    known = (value for value in free.state.values() if symbols_of(value).isdisjoint(free.implicit))
    return all_positive(known, study.model.region)


def all_positive(components: Iterable[Expr], region: Region) -> tuple[Inequality, ...]:
    """The conditions for those that are not zero to be positive, without the factors whose sign is known."""
    found = []
    for value in dict.fromkeys(components):
        if value != 0 and not positive(value, region):
            field = Field.of(value)
            ratio = field.convert(value)
            constant, parts = factors(ratio.num * ratio.den)
            odd = (field.to_sympy(factor) for factor, times in parts if times % 2)
            product = Mul(*(sign_of(factor, region) or factor for factor in odd))
            found.append(Inequality(product if constant > 0 else -product))
    return tuple(dict.fromkeys(found))
