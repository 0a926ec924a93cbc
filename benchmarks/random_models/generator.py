"""Random compartmental models of 2 to 7 states, built from flows so that their structure is known."""

from itertools import pairwise
from random import Random

from sympy import Expr, Symbol

from .model import Model
from .parts import Builder, Population

INCIDENCES = ("mass action", "standard incidence") * 2 + ("saturating incidence",)


def one_population(build: Builder, demography: str, reservoir: bool = False) -> None:
    """SIS or SIR, with some of the usual further states and flows."""
    extras = ["latent", "second stage", "asymptomatic", "treatment"]
    if demography != "logistic":
        extras.append("leaky vaccine")
    extras = build.random.sample(extras, build.random.choice([0, 1] if reservoir else [0, 1, 1, 1, 2, 2]))
    build.model.features += extras
    immunity = build.maybe("immunity", 0.8)
    waning = immunity and build.maybe("waning", 0.55 if demography == "closed" else 0.3)
    # Without waning or deaths, relapse would keep a case infected for ever, and there would be no R0.
    relapse = immunity and (waning or demography != "closed") and build.maybe("relapse", 0.15)

    S = build.state("S")
    V = build.state("V") if "leaky vaccine" in extras else None
    E = build.state("E", infected=True) if {"latent", "asymptomatic"} & set(extras) else None
    I = build.state("I", infected=True)
    further = {"second stage": "J", "asymptomatic": "A", "treatment": "H"}
    J, A, H = (
        build.state(name, infected=True) if extra in extras else None for extra, name in further.items()
    )
    R = build.state("R", infected=relapse) if immunity else S
    population = build.population(list(build.model.states), demography)

    infectious = I
    for state in filter(None, (J, A, H)):
        build.move(state, R, build.parameter(f"gamma_{state}", 0.05, 0.5))
        if state != H or build.maybe("infectious in treatment", 0.5):
            infectious += build.parameter(f"eta_{state}", 0.2, 1.5) * state
    build.move(I, J or R, build.parameter("gamma", 0.05, 0.5))
    if H:
        build.move(I, H, build.parameter("tau", 0.02, 0.3))
    if E:
        _leave_latency(build, E, I, A)
    if waning:
        build.move(R, S, build.parameter("omega", 0.005, 0.1))
    if relapse:
        build.move(R, I, build.parameter("rho", 0.002, 0.05))
    if demography in ("open", "logistic") and build.maybe("deaths from disease", 0.6):
        build.move(I, None, build.parameter("d", 0.005, 0.2))

    force = build.force("beta", infectious, population, build.one_of(*INCIDENCES))
    if reservoir:
        force = _with_reservoir(build, force, I, population)
    elif build.model.values[Symbol("beta")] >= 0.2 and build.maybe("tied contact rate", 0.15):
        del build.model.values[Symbol("beta")]
        build.model.contact_rates.clear()
        build.tie("beta", build.contact_rate("c") * Symbol("gamma"))
    if build.maybe("controls at 0", 0.15):
        force *= 1 - build.control("u_1")
        build.move(I, R, build.control("u_2"))
    if build.maybe("named force", 0.3):
        force = build.define("lambda_f", force)

    build.infect(S, E or I, force)
    if V:
        _vaccinate(build, S, V, population)
        build.infect(V, E or I, (1 - build.share("epsilon")) * force)
    if immunity and build.maybe("reinfection", 0.2):
        build.infect(R, E or I, build.parameter("kappa", 0.2, 2.5) * force)


def _leave_latency(build: Builder, E: Symbol, I: Symbol, A: Symbol | None) -> None:
    sigma = build.parameter("sigma", 0.1, 0.6)
    if not A:
        build.move(E, I, sigma)
        return
    p = build.share("p")
    q = build.tie("q", 1 - p) if build.maybe("tied shares", 0.4) else 1 - p
    # One loss and two gains, so that the equation of E has sigma*E, as people write it.
    build.move(E, None, sigma)
    build.flow(None, I, p * sigma * E)
    build.flow(None, A, q * sigma * E)


def _vaccinate(build: Builder, S: Symbol, V: Symbol, population: Population) -> None:
    nu, theta = build.parameter("nu", 0.005, 0.1), build.parameter("theta", 0.005, 0.1)
    build.move(S, V, nu)
    build.move(V, S, theta)
    leaving = theta + population.death_rate
    build.model.disease_free[S] = population.size * leaving / (leaving + nu)
    build.model.disease_free[V] = population.size * nu / (leaving + nu)


def _with_reservoir(build: Builder, direct: Expr, I: Symbol, population: Population) -> Expr:
    B = build.state("B", infected=True)
    build.flow(None, B, build.parameter("xi", 0.2, 2) * I)
    build.move(B, None, build.parameter("delta", 0.1, 1))
    if build.maybe("saturating dose", 0.5):
        half_dose = build.parameter("K_B", population.headcount, 5 * population.headcount)
        return direct + build.contact_rate("beta_B") * B / (half_dose + B)
    return direct + build.contact_rate("beta_B", 0.3 / population.headcount) * B


def _simple_population(build: Builder, course: str, demography: str, suffix: str) -> tuple[list, Population]:
    """A population that goes through a course such as SIS or SEIRS, without its infection."""
    states = [build.state(letter + suffix, infected=letter in "EI") for letter in dict.fromkeys(course)]
    lifetimes = (7, 30) if course.endswith("I") else (20, 200)
    population = build.population(states, demography, suffix, lifetimes)
    rates = {"E": ("sigma", 0.1, 0.6), "I": ("gamma", 0.05, 0.5), "R": ("omega", 0.005, 0.1)}
    for letter, following in pairwise(course[1:]):
        name, low, high = rates[letter]
        build.move(
            Symbol(letter + suffix), Symbol(following + suffix), build.parameter(name + suffix, low, high)
        )
    return states, population


def hosts_and_vectors(build: Builder) -> None:
    course = build.one_of("SIS", "SIR", "SIR", "SIRS", "SEIR")
    hosts, population = _simple_population(
        build, course, build.one_of("closed", "births equal deaths", "open"), "_h"
    )
    vectors, _ = _simple_population(
        build, build.one_of("SI", "SI", "SEI"), build.one_of("births equal deaths", "open"), "_v"
    )
    incidence = build.one_of("mass action", "standard incidence", "standard incidence")
    bites = build.parameter("a", 0.3, 1)
    build.infect(hosts[0], hosts[1], bites * build.force("beta_h", Symbol("I_v"), population, incidence))
    build.infect(vectors[0], vectors[1], bites * build.force("beta_v", Symbol("I_h"), population, incidence))


def two_groups(build: Builder) -> None:
    course = build.one_of("SIS", "SIS", "SIR", "SIRS")
    demography = build.one_of("closed", "closed", "births equal deaths", "open")
    groups = [_simple_population(build, course, demography, f"_{number}") for number in (1, 2)]
    if demography == "closed" and build.maybe("one N for both groups", 0.4):
        everyone = build.size("N", sum(population.headcount for _, population in groups))
        force = build.contact_rate("beta") * sum(states[1] for states, _ in groups) / everyone
        for (states, _), susceptibility in zip(groups, (1, build.parameter("k", 0.3, 4)), strict=True):
            build.infect(states[0], states[1], susceptibility * force)
        return
    incidence = build.one_of("mass action", "standard incidence")
    for i, (states, _) in enumerate(groups, 1):
        for j, (sources, population) in enumerate(groups, 1):
            build.infect(states[0], states[1], build.force(f"beta_{i}{j}", sources[1], population, incidence))


def two_strains(build: Builder) -> None:
    S, strains = build.state("S"), [build.state(f"I_{number}", infected=True) for number in (1, 2)]
    R = build.state("R") if build.maybe("immunity", 0.6) else S
    population = build.population(
        list(build.model.states), build.one_of("open", "open", "births equal deaths")
    )
    build.model.initial[strains[0]] /= 2
    build.model.initial[strains[1]] = build.model.initial[strains[0]]
    incidence = build.one_of(*INCIDENCES)
    for number, I in enumerate(strains, 1):
        force = build.force(f"beta_{number}", I, population, incidence)
        build.infect(S, I, force)
        build.move(I, R, build.parameter(f"gamma_{number}", 0.05, 0.5))
    if build.maybe("superinfection", 0.3):
        build.infect(strains[0], strains[1], build.parameter("kappa", 0.2, 2) * force)


def within_host(build: Builder) -> None:
    T = build.state("T")
    L = build.state("L", infected=True) if build.maybe("latent", 0.3) else None
    I, V = build.state("I", infected=True), build.state("V", infected=True)
    supply, d = build.parameter("s", 5, 20), build.parameter("d", 0.01, 0.1)
    build.flow(None, T, supply)
    build.move(T, None, d)
    saturation = 1 + build.parameter("a", 0.001, 0.01) * V if build.maybe("saturating incidence", 0.2) else 1
    build.infect(T, L or I, build.contact_rate("beta", 0.001) * V / saturation)
    if L:
        build.move(L, I, build.parameter("sigma", 0.1, 1))
        build.move(L, None, d)
    build.move(I, None, build.parameter("delta", 0.2, 1))
    build.flow(None, V, build.parameter("k", 5, 50) * I)
    build.move(V, None, build.parameter("c", 2, 10))
    build.model.disease_free[T] = supply / d
    build.model.initial |= {T: supply / d, V: 1}
    response = build.one_of("killer cells", "killer cells", "antibodies", "no immune response")
    if response != "no immune response":
        Z, target = build.state("Z"), I if response == "killer cells" else V
        build.flow(None, Z, build.parameter("g", 0.003, 0.1) * target * Z)
        build.move(Z, None, build.parameter("b", 0.05, 0.4))
        build.move(target, None, build.parameter("p", 0.01, 0.5) * Z)
        build.model.initial[Z] = 1


# Each kind of model, with how often it is drawn.
KINDS = {
    "closed": (4, lambda build: one_population(build, "closed")),
    "births equal deaths": (3, lambda build: one_population(build, "births equal deaths")),
    "open": (4, lambda build: one_population(build, "open")),
    "logistic": (1.5, lambda build: one_population(build, "logistic")),
    "reservoir": (1.5, lambda build: one_population(build, build.one_of("open", "closed"), reservoir=True)),
    "hosts and vectors": (2, hosts_and_vectors),
    "two groups": (2, two_groups),
    "two strains": (1.5, two_strains),
    "within host": (1.5, within_host),
}


def random_model(random: Random) -> Model:
    (kind,) = random.choices(list(KINDS), [weight for weight, _ in KINDS.values()])
    build = Builder(kind, random)
    KINDS[kind][1](build)
    model = build.model
    if len(model.states) < 7 and build.maybe("counter", 0.2):
        model.counters[Symbol("C")] = next(flow.rate for flow in model.flows if flow.is_new_infection)
    return model
