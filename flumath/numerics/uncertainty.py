"""How the uncertainty in the parameters, each uniform over its range, carries into a quantity."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from sympy import Symbol

from flumath.algebra.budget import OutOfTime, spend
from flumath.algebra.floating import Array
from flumath.model.experiments import Uncertainty
from flumath.numerics.indices import (
    Interval,
    Z,
    latin_hypercube,
    partial_rank_correlations,
    proportion,
    sobol_indices,
)
from flumath.numerics.sampled import Lookup, Sampled
from flumath.numerics.values import number
from flumath.study.steps import NotApplicable, Study, Unavailable, step
from flumath.syntax.tree import Name, Node
from flumath.syntax.typed import typed

MOST_DRAWS = 20_000_000  # samples times parameters
_BY_COST = {1: (10_000, 16_384), 100: (2000, 512), 1000: (1000, 1024), 10_000: (128, 4)}  # samples, at a time


@dataclass(frozen=True, eq=False)
class Spread:
    quantity: Node
    samples: int
    outputs: Array  # of the Latin hypercube, less the samples that have no value
    mean: Interval
    quantiles: Interval  # the median, and the points with 2.5% beyond each
    above_one: Interval | None  # for R0
    correlations: Mapping[Symbol, Interval]  # empty where the quantity is constant
    first_order: Mapping[Symbol, Interval]  # empty too where some samples have no value
    total: Mapping[Symbol, Interval]
    endemic: bool  # it involves the endemic state


def quantities(study: Study) -> tuple[Node, ...]:
    return (study.spec.experiments.uncertainty or Uncertainty()).of or (Name("R0"),)


def ranges(study: Study) -> dict[Symbol, tuple[float, float]]:
    given = {x: parameter.range for x, parameter in study.spec.parameters.items() if parameter.range}
    if not given:
        raise NotApplicable("no parameter has a range")
    return {x: (number(low, study.values), number(high, study.values)) for x, (low, high) in given.items()}


@step("the uncertainty analysis")
def spread(study: Study, quantity: Node, lookup: Lookup | None = None) -> Spread:
    bounds, asked = ranges(study), study.spec.experiments.uncertainty
    varied, (low, high) = tuple(bounds), np.array(list(bounds.values())).T[:, :, None]
    try:
        function = Sampled(study, quantity, varied, lookup)
    except Unavailable as obstacle:
        raise (Unavailable if asked else NotApplicable)(f"for {typed(quantity)}, {obstacle}") from None
    if not asked and function.cost > 100:
        raise NotApplicable("sampling this R0 is slow, so it waits to be asked for")
    asked = asked or Uncertainty()
    usual, batch = _BY_COST[function.cost]
    size = asked.samples or usual
    if size * len(varied) > MOST_DRAWS:
        raise Unavailable(f"samples times parameters may be at most {MOST_DRAWS:,}")
    done, planned = 0, size + (len(varied) + 2) * 2 ** (size - 1).bit_length()

    def evaluate(shares: Array) -> Array:
        nonlocal done
        parts = []
        for at in range(0, shares.shape[1], batch):
            spend()
            study.running.append(f"sampling {typed(quantity)}: {100 * done // planned}%")
            try:
                parts.append(function(low + (high - low) * shares[:, at : at + batch]))
            finally:
                study.running.pop()
            done += len(parts[-1])
        return np.concatenate(parts)

    design = latin_hypercube(len(varied), size, asked.seed)
    outputs = evaluate(design)
    kept = np.isfinite(outputs)
    if not kept.all():
        design, outputs = design[:, kept], outputs[kept]
    if len(outputs) < len(varied) + 10:
        raise Unavailable(f"{typed(quantity)} has a value at only {len(outputs)} of {size} samples")
    mean, deviation = float(outputs.mean()), float(outputs.std(ddof=1))
    varies = deviation > 1e-12 * abs(mean)
    correlations = partial_rank_correlations(design, outputs) if varies else []
    del design
    indices = None
    try:
        indices = sobol_indices(evaluate, len(varied), size, asked.seed) if varies and kept.all() else None
        if varies and not indices:
            study.skip(f"the Sobol indices of {typed(quantity)}", "they need a value at every sample")
    except OutOfTime:
        study.skip(f"the Sobol indices of {typed(quantity)}", "they ran out of time: ask for fewer samples")
    first_order, total = indices or ([], [])
    half = Z * deviation / len(outputs) ** 0.5
    return Spread(
        quantity,
        size,
        outputs,
        Interval(mean, mean - half, mean + half),
        Interval(*np.quantile(outputs, [0.5, 0.025, 0.975]).tolist()),
        proportion(int((outputs > 1).sum()), len(outputs)) if quantity == Name("R0") else None,
        dict(zip(varied, correlations, strict=False)),
        dict(zip(varied, first_order, strict=False)),
        dict(zip(varied, total, strict=False)),
        function.endemic,
    )
