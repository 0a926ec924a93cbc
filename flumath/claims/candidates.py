"""The spec's Lyapunov candidates as claims: `lyapunov(1)` says that the first does not rise."""

from fractions import Fraction

from flumath.model.claims import Claim
from flumath.model.spec import Spec
from flumath.syntax.tree import Call, Number

LYAPUNOV = "lyapunov"


def with_candidates(spec: Spec) -> tuple[Claim, ...]:
    """Its claims, and then one for each candidate."""
    numbers = (Number(Fraction(k + 1), str(k + 1)) for k in range(len(spec.lyapunov)))
    return (*spec.claims, *(Claim(f"lyapunov-{k.text}", holds=Call(LYAPUNOV, (k,))) for k in numbers))
