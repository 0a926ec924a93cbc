"""Symbols and phrases that the proofs share."""

from collections.abc import Iterable, Mapping, Sequence

from sympy import Dummy, Eq, Expr, Function, Symbol, log

from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.names import fresh_symbols
from flumath.model.prose import Prose, listed
from flumath.study.steps import Study, step

_MOST_SHOWN = 6


def variable(study: Study, stems: Iterable[str]) -> Symbol:
    """An unused name, which prints after its coefficients."""
    return Dummy(next(fresh_symbols(study, stems)).name)


def few(states: Sequence[Symbol]) -> Prose:
    if len(states) <= _MOST_SHOWN:
        return listed(list(states))
    return (*listed(list(states[:3]), ", "), f" and {len(states) - 3} more")


@step()
def short_values(study: Study) -> Mapping[Symbol, Expr]:
    """The disease-free state, with S^0 in place of each formula."""
    state = disease_free(study).state
    return {x: value if value.is_Atom else Dummy(f"{x}_naught") for x, value in state.items()}


def h_defined(study: Study) -> Prose:
    h, u = volterra_h(study), next(fresh_symbols(study, "uvz"))
    return ("Let ", Eq(h(u), u - 1 - log(u), evaluate=False), ", which is positive except at ", Eq(u, 1), ".")


def volterra_h(study: Study) -> Function:
    return Function(next(fresh_symbols(study, ("h", "g", "H", "Phi"))).name)
