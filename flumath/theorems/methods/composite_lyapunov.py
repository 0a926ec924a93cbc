"""Global stability where immunity wanes, as in SIRS, which Volterra's function alone misses.

The model is S' = c - S I p(I) - d S + g I + sum of e_j y_j, I' = S I p(I) - k I, y_j' = r_j I - k_j y_j,
with p not rising. For w_j = e_j/(k_j - d) the total W = S + I + sum of w_j y_j obeys a linear equation,
W' = c - d W - (m - d) I with m = k - g - sum of w_j r_j. Volterra's term for I, and squares for W and the
y_j, can then be weighted so that the cross terms cancel. If I has another unit than S, read u I for I.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Add, Eq, Expr, Le, S, Symbol

from flumath.algebra.calculus import derivative
from flumath.algebra.signs import nonnegative, positive
from flumath.algebra.tidy import tidy
from flumath.interpretation.names import fresh_symbols
from flumath.model.prose import say
from flumath.study.steps import Study
from flumath.theorems.dynamics import Terms, dynamics, star, starred
from flumath.theorems.notation import h_defined, volterra_h
from flumath.theorems.stability.regularity import is_regular
from flumath.theorems.theorem import Step, rate_of


@dataclass(frozen=True)
class _Loop:
    susceptible: Symbol
    infected: Symbol
    unit: Expr  # u
    contact: Expr  # p
    death: Expr  # d
    loss: Expr  # m
    weights: Mapping[Symbol, Expr]  # w_j


def _loop(study: Study, core: Mapping[Symbol, Terms]) -> _Loop | None:
    """The model's parts, if it has that form and each has the sign that the proof needs."""
    system = dynamics(study)
    nonlinear = [x for x, own in core.items() if any(not part.is_Atom for part in own)]
    sick = [x for x in nonlinear if x in system.infected]
    if len(nonlinear) != 2 or len(sick) != 1:
        return None
    (i,), (s,), region = sick, set(nonlinear) - set(sick), system.region
    others = [y for y in core if y not in nonlinear]
    gained, lost = (Add(*(c * part for part, c in core[x].items() if not part.is_Atom)) for x in (i, s))
    contact, unit = tidy(gained / (s * i)), tidy(-lost / gained)
    linear = {x: {part: c for part, c in own.items() if part.is_Atom} for x, own in core.items()}
    if (
        set(system.states_in(contact)) - {i}
        or system.states_in(unit)
        or linear[i].keys() != {i}
        or linear[s].keys() - {i} != {S.One, s, *others}
        or any(linear[y].keys() != {i, y} for y in others)
    ):
        return None
    death, back = -linear[s][s], linear[s].get(i, S.Zero) / unit
    gaps = {y: tidy(-linear[y][y] - death) for y in others}
    rates = (unit, contact, death, linear[s][S.One], *gaps.values(), *(linear[y][i] for y in others))
    if not all(positive(rate, region) for rate in (*rates, *(linear[s][y] for y in others))):
        return None
    weights = {y: tidy(linear[s][y] / gaps[y]) for y in others}
    loss = tidy(-linear[i][i] - back - Add(*(weights[y] * linear[y][i] / unit for y in others)))
    stays_nonnegative = nonnegative(back, region) or is_regular(study)  # S does, if only within the domain
    if not (positive(loss, region) and stays_nonnegative):
        return None
    return (
        _Loop(s, i, unit, contact, death, loss, weights)
        if nonnegative(-derivative(contact, i), region)
        else None
    )


def with_squares(study: Study, core: Mapping[Symbol, Terms]) -> tuple[Step, ...]:
    """The proof that a positive equilibrium attracts the core's positive solutions, if there is one."""
    system = dynamics(study)
    if (loop := _loop(study, core)) is None:
        return ()
    s, i, d, m = loop.susceptible, loop.infected, loop.death, loop.loss
    L, W, h = next(fresh_symbols(study, "LU")), next(fresh_symbols(study, "WZP")), volterra_h(study)
    off = {x: x - star(x) for x in (W, *loop.weights)} | {i: loop.unit * (i - star(i))}
    both, squares = tidy(m + d), {y: tidy(w * loop.unit / core[y][i]) for y, w in loop.weights.items()}
    function = Add(
        loop.unit * star(i) / starred(system, loop.contact) * h(i / star(i)),
        off[W] ** 2 / both / 2,
        *(c * off[y] ** 2 / 2 for y, c in squares.items()),
    )
    fall = Add(
        tidy(m / both) * off[i] ** 2,
        tidy(d / both) * (off[W] - off[i]) ** 2,
        *(tidy(-c * core[y][y]) * off[y] ** 2 for y, c in squares.items()),
    )
    total = Eq(W, Add(s, loop.unit * i, *(w * y for y, w in loop.weights.items())), evaluate=False)
    change = Eq(rate_of(W), core[s][S.One] - d * W - tidy(m - d) * loop.unit * i, evaluate=False)
    constant = not system.states_in(loop.contact)
    saturation = () if constant else (", and as ", loop.contact, " does not rise with ", i)
    return (
        Step(("The total ", total, " obeys ", change, ".")),
        Step(
            (*h_defined(study), " Mark the values at a positive equilibrium by a star, and take"),
            (Eq(L, function, evaluate=False),),
        ),
        Step(
            ("Write ", s, " in terms of ", W, ". By the equilibrium equations", *saturation, ","),
            ((Eq if constant else Le)(rate_of(L), -fall, evaluate=False),),
        ),
        Step(
            say(
                "This is negative except at the equilibrium, where {} is least. As {} has compact level sets,"
                " the equilibrium is stable and these states tend to it.",
                L,
                L,
            )
        ),
    )
