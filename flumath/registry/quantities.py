"""The registry: one entry for each quantity, and for each statement under `holds`.

No name is reserved. Where a spec uses one for something of its own, `find` and `names` pass the entry over.
"""

from collections.abc import Collection
from functools import partial

from flumath.registry.entries import Argument, Chapter, Part, Quantity

STATE, PARAMETER, CONTROL, WHOLE, SCALAR, SQUARE, ANY, EQUILIBRIUM, BIFURCATION = Argument
EQUILIBRIA = ("disease_free", "endemic", "stable_state")
OF_EQUILIBRIUM = {  # what may follow an equilibrium's name and a dot, besides each state and definition
    "jacobian": "the Jacobian",
    "characteristic": "the characteristic polynomial",
    "eigenvalues": "the eigenvalues",
}

_of_split = partial(Quantity, at="disease_free", of_split=True)
_free = partial(Quantity, at="free")
_control = partial(Quantity, at="free", needs="control")
_bifurcation = partial(Quantity, at="disease_free", convention="up to scale")

_QUANTITIES = (
    # Equilibria
    Quantity("disease_free", "catalogue.equilibria.free_state", "the disease-free state", at="itself"),
    Quantity("endemic", "catalogue.equilibria.endemic_state", "the endemic state", at="itself"),
    Quantity("stable_state", "catalogue.equilibria.stable_state", "the stable equilibrium", at="itself"),
    Quantity("boundary(I_1)", "catalogue.equilibria.boundary", takes=(STATE,), more=98, at="itself"),
    Quantity("origin", "catalogue.equilibria.origin", "the origin"),
    _free("endemic.polynomial", "catalogue.equilibria.polynomial", "the equation of the endemic state"),
    _free("N", "catalogue.equilibria.total", "$N$"),
    _free("bound(S + I + R)", "catalogue.bounds.bound", "the bound on {0}", (ANY,)),
    Quantity("at(jacobian, endemic)", "catalogue.equilibria.at", "{0} at {1}", (ANY, ANY)),
    # Reproduction numbers
    _of_split("R0", "catalogue.reproduction.r0", "$R0$", convention="same threshold", beside_own=True),
    _of_split("next_generation.F", "catalogue.reproduction.f_matrix", "$F$"),
    _of_split("next_generation.V", "catalogue.reproduction.v_matrix", "$V$"),
    _of_split("next_generation.V_inverse", "catalogue.reproduction.v_inverse", "the inverse of $V$"),
    _of_split("next_generation.K", "catalogue.reproduction.k_matrix", "the next-generation matrix"),
    _of_split(
        "next_generation.new_infections",
        "catalogue.reproduction.new_infections",
        "the new infections",
        at="free",
    ),
    _of_split(
        "next_generation.transitions", "catalogue.reproduction.transitions", "the transitions", at="free"
    ),
    Quantity(
        "threshold(beta)",
        "catalogue.critical_values.critical_value",
        "the threshold of {0}",
        takes=(PARAMETER,),
        at="disease_free",
        beside_own=True,
        json=Part("thresholds", "the thresholds", "record.thresholds.thresholds"),
        report=Chapter(
            "thresholds", "report.sections.analysis.thresholds.thresholds_section", after="reproduction"
        ),
    ),
    Quantity(
        "type_reproduction(I_h)",
        "analysis.next_generation.type_reproduction.type_number",
        "the type reproduction number of {0}",
        takes=(STATE,),
        more=98,
        at="disease_free",
        of_split=True,
        convention="same threshold",
        json=Part(
            "type_reproduction",
            "the type reproduction numbers",
            "analysis.next_generation.type_reproduction.listed",
        ),
        report=Chapter("thresholds", "report.sections.analysis.type_reproduction.type_reproduction_section"),
    ),
    Quantity(
        "invasion(I_2)",
        "catalogue.reproduction.invasion",
        "the invasion number of {0}",
        takes=(STATE,),
        at="catalogue.reproduction.invaded",
        of_split=True,
        convention="same threshold",
        json=Part("invasion", "the invasion numbers", "analysis.next_generation.invasion.listed"),
        report=Chapter("invasion", "report.sections.analysis.invasion.invasion_section", after="stability"),
    ),
    # The bifurcation at R0 = 1
    _bifurcation("bifurcation.a", "catalogue.bifurcation.a", "the bifurcation's coefficient $a$"),
    _bifurcation("bifurcation.b", "catalogue.bifurcation.b", "the bifurcation's coefficient $b$"),
    _of_split(
        "bifurcation.saddle_node", "catalogue.bifurcation.fold", "$R0$ at the saddle-node", numerical=True
    ),
    # Derivatives, and solutions in time
    _free("jacobian", "catalogue.derivatives.jacobian_matrix", "the Jacobian"),
    _free("derivative(S + I)", "catalogue.derivatives.rate_of_change", "the rate of change of {0}", (ANY,)),
    _free(
        "partial(derivative(S), I)",
        "catalogue.derivatives.partial",
        "the derivative of {0} by {1}",
        takes=(ANY, ANY),
        more=7,
        table="the partial derivatives",
    ),
    Quantity(
        "sensitivity(R0, beta)",
        "catalogue.derivatives.sensitivity",
        "the sensitivity of {0} to {1}",
        takes=(ANY, PARAMETER),
        table="the sensitivity indices",
        beside_own=True,
    ),
    _free("series(S, 2)", "catalogue.derivatives.taylor", "the transform of {0}, order {1}", (SCALAR, WHOLE)),
    _free(
        "solution(I, 10)", "numerics.simulation.solution", "{0} at time {1}", (SCALAR, SCALAR), numerical=True
    ),
    # Matrices and polynomials
    Quantity("entry(jacobian, 1, 2)", "catalogue.matrices.entry", takes=(ANY, ANY), more=1),
    Quantity("inverse(next_generation.V)", "catalogue.matrices.inverse_of", "the inverse of {0}", (SQUARE,)),
    Quantity("diagonal(next_generation.V)", "catalogue.matrices.diagonal", "the diagonal of {0}", (SQUARE,)),
    Quantity("trace(endemic.jacobian)", "catalogue.matrices.trace", "the trace of {0}", (SQUARE,)),
    Quantity("det(endemic.jacobian)", "catalogue.matrices.det", "the determinant of {0}", (SQUARE,)),
    Quantity("eigenvalues(jacobian)", "catalogue.matrices.spectrum", "the eigenvalues of {0}", (SQUARE,)),
    Quantity(
        "characteristic(next_generation.K)",
        "catalogue.matrices.characteristic_of",
        "the characteristic polynomial of {0}",
        takes=(SQUARE,),
    ),
    Quantity(
        "factor(endemic.characteristic, 3)",
        "catalogue.matrices.factor",
        "the factor of degree {1} of {0}",
        takes=(ANY, WHOLE),
    ),
    Quantity(
        "coefficient(endemic.characteristic, 0)",
        "catalogue.matrices.coefficient",
        "the coefficient of power {1} in {0}",
        takes=(ANY, WHOLE),
    ),
    # Optimal control
    _control("hamiltonian", "catalogue.control.hamiltonian", "the Hamiltonian"),
    _control("adjoint(S)", "catalogue.control.adjoint", "the adjoint equation of {0}", (STATE,)),
    _control(
        "transversality(S)", "catalogue.control.final", "the final value of the adjoint of {0}", (STATE,)
    ),
    _control(
        "switching(u)", "catalogue.control.switching", "the derivative of the Hamiltonian by {0}", (CONTROL,)
    ),
    _control("stationary(u)", "catalogue.control.stationary", "the stationary value of {0}", (CONTROL,)),
    _control("optimal(u)", "catalogue.control.optimal", "the optimal {0}", (CONTROL,)),
    Quantity(
        "optimal_cost", "numerics.control.optimal_cost", "the least cost", needs="control", numerical=True
    ),
)

_theorem = partial(Quantity, derive="claims.statements.judge_theorem", takes=(EQUILIBRIUM,))
_direction = partial(Quantity, derive="claims.statements.judge_bifurcation", takes=(BIFURCATION,))
_trend = partial(Quantity, derive="claims.statements.judge_trend", takes=(ANY, PARAMETER))

_PREDICATES = (
    _theorem("stable(endemic)", words="{0} is locally stable"),
    _theorem("unstable(disease_free)", words="{0} is unstable"),
    _theorem("exists(endemic)", words="{0} exists"),
    _theorem("unique(endemic)", words="{0} is unique"),
    _theorem("globally_stable(disease_free)", words="{0} is globally stable"),
    _direction("forward(bifurcation)", words="the bifurcation is forward", at="disease_free"),
    _direction("backward(bifurcation)", words="the bifurcation is backward", at="disease_free"),
    _trend("increases(R0, beta)", words="{0} rises with {1}"),
    _trend("decreases(R0, gamma)", words="{0} falls with {1}"),
)

QUANTITIES = {entry.name: entry for entry in _QUANTITIES}
PREDICATES = {entry.name: entry for entry in _PREDICATES}


def find(name: str, called: bool, own: Collection[str] = ()) -> Quantity | None:
    """The entry for a name, with arguments or without, in a spec that has these names of its own."""
    entry = QUANTITIES.get(name) or PREDICATES.get(name)
    if entry is None or bool(entry.takes) != called or (name in own and not entry.beside_own):
        return None
    return entry


def names(called: bool, own: Collection[str] = ()) -> list[str]:
    return [name for name in (*QUANTITIES, *PREDICATES) if find(name, called, own)]
