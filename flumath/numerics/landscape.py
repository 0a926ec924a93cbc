"""R0 as one or two parameters move: which parameters to draw, and over what values."""

import numpy as np
from sympy import Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.floating import Array
from flumath.analysis.next_generation.matrices import next_generation
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.analysis.sensitivity import sensitivity_values
from flumath.interpretation.disease_free import complete, disease_free
from flumath.numerics.sampled import Sampled
from flumath.numerics.values import number
from flumath.study.steps import Study, Unavailable, step
from flumath.syntax.tree import Name


@step()
def reproduction_function(study: Study, *varied: Symbol) -> Sampled:
    return Sampled(study, Name("R0"), varied)


@step()
def reproduction_indices(study: Study) -> dict[Symbol, float]:
    """The sensitivity indices that are not zero, largest first."""
    found = sensitivity_values(study, reproduction_number(study).formula, complete(study, study.values))
    sized = [(x, index) for x, index in found.items() if 1e-12 < abs(index) < np.inf]
    return dict(sorted(sized, key=lambda pair: (-round(abs(pair[1]), 9), pair[0].name)))


def leading_parameters(study: Study) -> list[Symbol]:
    """The transmission rate with the most effect on R0; then the rest, those that lower R0 first.

    Parameters of the disease-free state (births and natural deaths, mostly) come last: nobody controls them.
    """
    indices, matrices = reproduction_indices(study), next_generation(study)
    demographic = frozenset().union(*map(symbols_of, disease_free(study).state.values()))
    only_in_f = matrices.F.free_symbols - matrices.V.free_symbols - demographic - study.model.region.fractions
    known = [x for x in indices if x in study.model.parameters]
    slight = {x for x in known if abs(indices[x]) < 0.1 * abs(indices[known[0]])}  # their curves are flat
    first = [x for x in known if x in only_in_f - slight and indices[x] > 0][:1] or known[:1]
    return first + sorted(
        (x for x in known if x not in first), key=lambda x: (x in slight, x in demographic, indices[x] > 0)
    )


@step()
def extent(study: Study, parameter: Symbol) -> tuple[float, float]:
    """Values that take in the parameter's own, its range, and if they can the one at which R0 = 1."""
    if parameter in study.model.region.fractions:
        return 0.0, 1.0
    own = number(parameter, study.values)
    if own < 0:
        return 2 * own, -own
    centre = own or 1.0
    factors = 2 ** (np.arange(-48, 49) / 4)
    values = reproduction_function(study, parameter)(centre * factors[None])
    if np.isnan(base := values[48]):
        raise Unavailable(f"R0 has no value as {parameter} varies")
    crossings = factors[1:][(values[1:] - 1) * (values[:-1] - 1) <= 0]
    crossing = min(crossings, key=lambda factor: abs(np.log(factor)), default=1.0)
    high = max(1.5, 1.8 * crossing) if len(crossings) else 3.0
    steep = factors[(factors < min(1, crossing)) & (values > 3 * max(base, 1))]
    low = steep.max() if len(steep) else 0.0
    declared = study.spec.parameters.get(parameter)
    ends = [number(end, study.values) for end in (declared and declared.range) or ()]
    return min([low * centre, *ends]), max([high * centre, *ends])


def reproduction_grid(study: Study, *varied: Symbol) -> tuple[list[Array], Array]:
    """The values along each axis, and R0 with the last parameter's values down the rows."""
    function = reproduction_function(study, *varied)
    if function.cost > 100 and len(varied) > 1:
        raise Unavailable("a contour plot of the periodic R0 would take too long")
    count = {1: (201, 49), 100: (61, 17)}.get(function.cost, (13,))[len(varied) - 1]
    axes = [np.linspace(*extent(study, x), count) for x in varied]
    mesh = np.array(np.meshgrid(*axes))
    return axes, function(mesh.reshape(len(varied), -1)).reshape(mesh.shape[1:])
