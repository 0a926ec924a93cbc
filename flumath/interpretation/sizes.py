"""The size of a closed population, which its equations do not fix.

The sum of `initial` is its size. A parameter such as the N of beta*S*I/N names that size only if the two
agree.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sympy import Add, Dummy, Eq, Expr, Mul, S, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.printing import text
from flumath.interpretation.names import spec_names
from flumath.interpretation.new_infections import contacts
from flumath.interpretation.populations import Population, populations
from flumath.interpretation.terms import regrouped, terms
from flumath.model.prose import Prose
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study, step
from flumath.syntax.letters import SOUNDS_LIKE_A_TOTAL, label

_SEEDING = S(1) / 50  # the first cases are often put on top of N, or left out of it
_MOST_SPARE = 3


@dataclass(frozen=True)
class Total:
    """A positive constant that stands for the size of a population."""

    symbol: Symbol
    states: Population


def size_of(study: Study, group: Population, first: Symbol, taken: Sequence[Total]) -> Expr | Total:
    """`first` is the state that holds the population in the absence of disease."""
    total, start = total_of(study, group, taken), start_of(study, group)
    named = _size_parameter(study, group, start) or _whole(study, group, start)
    if named is None:
        sizes = [total.symbol, *_customs(study, group, first, start)]
    else:
        sizes = [named, *[total.symbol, start] * (start != 0 and named not in symbols_of(start))]

    def reading(size: Expr) -> Reading[Expr | Total]:
        """Only the first is meant in a statement: it agrees with `initial`, or stands for any size at all."""
        is_custom = size != sizes[0]
        if size == total.symbol:
            how = "the sum of its initial values" if start != 0 else "any positive number"
            said: Prose = ("The size of the population of ", first, f" is taken to be {how}.")
            return Reading(total, said, f"initial: {{{first}: its size}}", is_custom)
        whole = Eq(group.total, size, evaluate=False) if len(group) <= 8 else size
        said = ("The population's size is taken as ", whole, ".")
        line = f"disease_free: {{{first}: {text(size)}}}"
        return Reading(size, said, line, is_custom, is_custom and size == start, yields=size != start)

    readings = tuple(reading(size) for size in dict.fromkeys(sizes) if size != 0)
    return study.choose(Question(f"the size of the population of {first}", readings))


def start_of(study: Study, group: Population) -> Expr:
    return study.model.write_out(group.size_at(study.spec.initial))


def _customs(study: Study, group: Population, first: Symbol, start: Expr) -> Iterator[Expr]:
    """What papers write for a size that the equations do not name: its initial value, a spare name, or 1."""
    yield from [start, study.model.write_out(study.spec.initial.get(first, start))] if start != 0 else [S.One]
    used = {*study.as_typed.parameters, *study.spec.experiments.symbols}
    used.update(*map(symbols_of, study.model.ties.values()))
    spare = [x for x in study.spec.parameters if x not in used]
    spare = [x for x in spare if start == 0 or SOUNDS_LIKE_A_TOTAL(x.name) or x.name.startswith(first.name)]
    yield from sorted(spare, key=lambda x: not SOUNDS_LIKE_A_TOTAL(x.name))[:_MOST_SPARE]


def _size_parameter(study: Study, group: Population, start: Expr) -> Symbol | None:
    """The N of beta*S*I/N, where N is a parameter."""
    candidates = divisors(study, group)
    known = start.xreplace(study.values)

    def agrees(size: Symbol) -> bool:
        value = study.values[size]
        sharing = [other for other in populations(study) if size in divisors(study, other)]
        if value != known and value == Add(*(start_of(study, one) for one in sharing)).xreplace(study.values):
            return False  # it is the size of them all together
        if SOUNDS_LIKE_A_TOTAL(size.name):
            return bool(abs(value - known) <= _SEEDING * known)
        return bool(value == known != 1)  # a period of 1 beside proportions is a coincidence

    def is_meant(size: Symbol) -> bool:
        """Where no value can tell: it is named as a size, and no other population has a better claim."""
        rivals = [other for other in populations(study) if other != group and size in divisors(study, other)]
        inflows = (own.get(S.One, S.Zero) for x, own in terms(study).items() if x not in group)
        is_taken = any(size in symbols_of(inflow) for inflow in inflows)
        is_ours = not rivals or all(likeness(size, group) > likeness(size, other) for other in rivals)
        return bool(SOUNDS_LIKE_A_TOTAL(size.name)) and is_ours and not is_taken

    fitting = [
        size
        for size in candidates
        if (agrees(size) if known != 0 and known.is_number and size in study.values else is_meant(size))
        or start == size
    ]
    return max(fitting, key=lambda size: likeness(size, group), default=None)


def _whole(study: Study, group: Population, start: Expr) -> Expr | None:
    """The 500 of 500 - S - I, which stands for the recovered, where there are none at the start."""
    for remainder in regrouped(study).remainders:
        whole = remainder + group.total
        is_constant = symbols_of(whole).isdisjoint(study.model.states)
        if is_constant and (start == 0 or (whole - start).xreplace(study.values) == 0):
            return whole
    return None


@step()
def divisors(study: Study, group: Population) -> list[Symbol]:
    """The parameters that divide its infections."""
    own = [contact for contact in contacts(study) if not set(group).isdisjoint(contact.susceptible)]
    factors = (f for contact in own for f in Mul.make_args(Add.make_args(contact.coefficient)[0]))
    return sorted({f.base for f in factors if f.is_Pow and f.exp == -1 and f.base.is_Symbol}, key=str)


def likeness(size: Symbol, group: Population) -> int:
    """N_v belongs to S_v. A bare N belongs to S, I and R only if no other population is as plainly named."""
    return int(any(label(x.name) == label(size.name) for x in group)) + int(
        not label(size.name) and any(label(x.name) == "h" for x in group)
    )


def total_of(study: Study, group: Population, taken: Sequence[Total]) -> Total:
    """Named after the definition that adds up those states, if there is one."""
    defined = [name.name for name, meaning in study.model.meanings.items() if meaning == group.total]
    used = spec_names(study) | {total.symbol.name for total in taken}
    fresh = ["N", "N_0", *(f"N_{i}" for i in range(1, len(used) + 1))]
    if len(group) == 1:
        fresh.insert(0, f"{group[0].name}_0")
    elif len(populations(study)) > 1:
        fresh.insert(0, f"N_{group[0].name.replace('_', '')}")
    return Total(Dummy(defined[0] if defined else next(name for name in fresh if name not in used)), group)
