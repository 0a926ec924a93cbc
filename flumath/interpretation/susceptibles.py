"""The susceptibles: the uninfected whom new infections draw on."""

from sympy import Expr, Symbol

from flumath.algebra.graph import reachable
from flumath.interpretation.flows import transfers
from flumath.interpretation.infected import infected
from flumath.interpretation.new_infections import contacts
from flumath.interpretation.populations import populations
from flumath.interpretation.uninfected import State
from flumath.study.steps import Study, step
from flumath.systems.terms import remainders_of


@step()
def susceptibles(study: Study) -> frozenset[Symbol]:
    return frozenset(x for contact in contacts(study) for x in contact.susceptible)


def unnamed_susceptibles(study: Study) -> set[Expr]:
    """The susceptibles that have no equation."""
    return {total for one in contacts(study) if not one.susceptible for total in remainders_of(one.part)}


def has_susceptibles(study: Study, state: State) -> bool:
    """Whether each population that can be infected, hosts and vectors alike, has some in this state."""
    groups = [[state[x] for x in group if x in susceptibles(study)] for group in populations(study)]
    unnamed = [total.xreplace(state) for total in unnamed_susceptibles(study)]
    return all(
        any(size != 0 for size in (*sizes, *unnamed)) for sizes in (*filter(None, groups), unnamed) if sizes
    )


@step()
def first_susceptibles(study: Study) -> frozenset[Symbol]:
    """The susceptibles who were never infected; in a population with none such, its first one.

    But one that starts empty, beside susceptibles with no equation, holds the recovered.
    """
    moves: dict[Symbol, list[Symbol]] = {}
    for transfer in transfers(study):
        if transfer.source and transfer.target:
            moves.setdefault(transfer.source, []).append(transfer.target)
    later = reachable(moves, infected(study))
    beside = {x for total in unnamed_susceptibles(study) for x in total.free_symbols}
    named = susceptibles(study) - {x for x in later if x in beside and not study.spec.initial.get(x)}
    groups = ([x for x in group if x in named] for group in populations(study))
    return frozenset(x for group in groups for x in [y for y in group if y not in later] or group[:1])
