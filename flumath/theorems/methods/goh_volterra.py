"""The derivative of L = sum of c_i x_i* h(x_i/x_i*), where h(u) = u - 1 - ln u, and weights that sign it.

Write each rate as a sum of terms a_im p_m(x)/p_m(x*), so that a_im is the term's value at the equilibrium.
Since the a_im of one rate sum to zero, the logarithms cancel in

    dL/dt = sum of c_i a_im [h(p_m/p_m*) - h(p_m x_i* / (p_m* x_i))].

As h >= 0, weights for which no h has a positive coefficient make L a Lyapunov function. This is the
inequality of the arithmetic and geometric means, with the grouping of terms left to linear algebra.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sympy import Expr, S, Symbol

from flumath.algebra.calculus import derivative
from flumath.algebra.rational import Ratio
from flumath.algebra.signs import nonnegative, positive
from flumath.theorems.dynamics import Dynamics, Terms
from flumath.theorems.methods.parametrisation import Chart

Weights = Mapping[Symbol, Ratio]
Row = dict[Symbol, Ratio]  # a linear form in the weights


@dataclass(frozen=True)
class Expansion:
    """dL/dt is at most the sum of the rows' terms, less the squares."""

    rows: Mapping[Expr, Row]  # p: the coefficient of h(p/p*)
    saturating: Mapping[Expr, Symbol]  # g(x): x, where h(g/g*) was bounded by h(x/x*)
    squares: tuple[tuple[Symbol, Expr, Ratio], ...]  # x, g, a: the term a (g/g*) (x/x* - 1)^2 x*/x

    def coefficients(self, weights: Weights) -> dict[Expr, Ratio]:
        return {part: _apply(row, weights) for part, row in self.rows.items()}


def expand(chart: Chart, terms: Mapping[Symbol, Terms]) -> Expansion | None:
    """None where a term's part is not positive, and so has no logarithm."""
    system, zero = chart.system, chart.field.zero
    rows: dict[Expr, Row] = {}
    saturating: dict[Expr, Symbol] = {}
    squares = []
    for x, own in terms.items():
        if not all(positive(part, system.region) for part in own):
            return None
        fluxes = {part: chart.plain(coefficient * part) for part, coefficient in own.items()}
        for part in own:
            # A gain a g and a loss a x g of one size contribute (1 - 1/z)(1 - z) a g, which is not positive.
            if part != 1 and part * x in own and (shared := _shared(chart, fluxes[part], -fluxes[part * x])):
                fluxes[part] -= shared
                fluxes[part * x] += shared
                squares.append((x, part, shared))
        for part, flux in fluxes.items():
            for argument, side in ((part, 1), (part / x, -1)):
                if (bound := _saturates(system, argument)) and chart.sign(flux) == side:
                    saturating[argument] = bound
                    argument = bound
                if argument != S.One:
                    row = rows.setdefault(argument, {})
                    row[x] = row.get(x, zero) + side * flux
    kept = {part: {x: entry for x, entry in row.items() if entry} for part, row in rows.items()}
    return Expansion({part: row for part, row in kept.items() if row}, saturating, tuple(squares))


def _shared(chart: Chart, gain: Ratio, loss: Ratio) -> Ratio | None:
    """The smaller of the two, or the loss where neither is known to be; None unless that is positive."""
    shared = gain if chart.sign(loss - gain) == 1 else loss
    return shared if chart.sign(shared) == 1 else None


def _saturates(system: Dynamics, part: Expr) -> Symbol | None:
    """The one state x of g, if g does not fall and g/x does not rise: then g/g* lies between 1 and x/x*."""
    present = system.states_in(part)
    if len(present) != 1 or part.as_base_exp()[0] == present[0]:
        return None
    x = present[0]
    slopes = derivative(part, x), -derivative(part / x, x)
    return x if all(nonnegative(slope, system.region) for slope in slopes) else None


def derive_weights(chart: Chart, states: Sequence[Symbol], expansion: Expansion) -> Weights:
    """Cancel each h that could have a positive coefficient, those of infected states and short rows first.

    This is only a search: the caller proves the signs that the weights give.
    """
    one, zero = chart.field.one, chart.field.zero
    weights: dict[Symbol, Row] = {x: {x: one} for x in states}  # in the weights that are still free

    def order(part: Expr) -> tuple[bool, int]:
        return not part.has(*chart.system.infected), len(expansion.rows[part])

    for part in sorted(expansion.rows, key=order):
        row: Row = {}
        for x, entry in expansion.rows[part].items():
            for free, factor in weights[x].items():
                row[free] = row.get(free, zero) + entry * factor
        signs = {free: chart.sign(entry) for free, entry in row.items()}
        live = [x for x in states if signs.get(x, 0) != 0]
        if len(live) < 2 or {signs[x] for x in live} in ({1}, {-1}):
            continue
        alone = [x for x in live if signs[x] and [signs[y] for y in live].count(signs[x]) == 1]
        pivot = (alone or live)[-1]
        value = {x: -row[x] / row[pivot] for x in live if x != pivot}
        for form in weights.values():
            if (factor := form.pop(pivot, zero)) != zero:
                form.update({x: form.get(x, zero) + factor * entry for x, entry in value.items()})
    return {x: sum(form.values(), zero) for x, form in weights.items()}


def _apply(row: Row, weights: Weights) -> Ratio:
    first, *rest = (entry * weights[x] for x, entry in row.items())
    return sum(rest, first)
