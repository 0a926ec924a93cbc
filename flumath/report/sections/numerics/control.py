"""The optimal control problem: its necessary conditions, and its solution."""

from collections.abc import Iterator

from sympy import Expr, Symbol

from flumath.interpretation.infected import infected
from flumath.model.experiments import Control
from flumath.model.prose import listed
from flumath.numerics.control import OptimalControl, optimal_control
from flumath.numerics.pontryagin import Law, control_problem, optimality_system
from flumath.report.document import Block, Cite, Section, Strong
from flumath.report.figures.curves import Panel, time_panels
from flumath.report.notation import Latex, bracket, starred
from flumath.report.sections.numerics.simulation import chosen_note
from flumath.report.writer import Writer
from flumath.study.steps import Study, Unavailable, optional

MOST_EQUATIONS = 30


def control_section(study: Study) -> Section:
    problem, conditions = control_problem(study), optimality_system(study)
    states, adjoints = study.model.states, conditions.adjoints
    w = Writer(study, abbreviate=False)
    end = "t_f" if {Symbol("T"), Symbol("t_f")} & {*states, *study.values} == {Symbol("T")} else "T"
    end = w.tex(problem.horizon) if problem.horizon.is_Symbol else end
    final = [rf"\left.{w.factor(problem.terminal)}\right|_{{t = {end}}} +"] if problem.terminal else []
    bounds = [w.math(low, r"\le", u, r"(t) \le", high) for u, (low, high) in problem.bounds.items()]
    controls_last = Latex([*problem.bounds, *states], w.latex.printed)  # B u^2, as everyone writes it
    totals = {meaning: name for name, meaning in study.model.meanings.items() if meaning.is_Add}  # such as N
    running = controls_last(problem.running.xreplace(totals))
    integrand = bracket(running) if problem.running.is_Add else running
    blocks: list[Block] = [
        w.say(
            "The problem is to choose {} up to {} so as to {}",
            listed(bounds),
            w.math(end) if problem.horizon.is_Symbol else w.math(end, "=", problem.horizon),
            "maximise" if problem.maximise else "minimise",
        ),
        w.display(("J", "=", *final, rf"\int_0^{{{end}}}", integrand, r"\,dt"), label="objective"),
        w.say(
            "By Pontryagin's principle, as in {}, an optimal control makes the Hamiltonian {} at each time. "
            "These conditions are necessary, and need not be sufficient.",
            Cite("lenhart2007"),
            "greatest" if problem.maximise else "least",
        ),
    ]
    if len(states) <= MOST_EQUATIONS:
        terms = [_signed(w, adjoints[x], study.model.equations[x]) for x in states]
        nonzero = [x for x in states if conditions.transversality[x]]
        ends: list[object] = [
            w.math(adjoints[x], f"({end}) =", conditions.transversality[x]) for x in nonzero
        ]
        rest = "every other adjoint" if nonzero else "every adjoint"
        ends += [w.text("that ", rest, " is 0 at ", w.math("t =", end))] if len(nonzero) < len(states) else []
        blocks += [
            w.display((r"\mathcal{H}", "=", running, *terms), label="hamiltonian"),
            w.say(r"The adjoint of a state $x$ changes at the rate $-\partial \mathcal{H}/\partial x$:"),
            w.display(
                *((w.rate(adjoints[x]), "=", conditions.adjoint_rates[x].xreplace(totals)) for x in states),
                label="adjoints",
            ),
            w.paragraph("The transversality conditions are ", listed(ends), "."),
        ]
    for u, law in conditions.laws.items():
        stationary = None if law.stationary is None else law.stationary.xreplace(totals)
        blocks += _law(w, problem, u, Law(law.kind, law.gradient.xreplace(totals), stationary))
    blocks.append(w.heading("The solution"))
    simulation = study.spec.experiments.simulation
    keys = problem.chosen + ("initial",) * bool(simulation and "initial" in simulation.chosen)
    blocks += chosen_note(w, study, keys, problem.running, problem.terminal, problem.horizon)
    try:
        found = optimal_control(study, study.values)
    except Unavailable as obstacle:
        return Section("Optimal control", (*blocks, w.paragraph(f"It is not computed, because {obstacle}.")))
    values = (("optimal-cost", w.number(found.optimal.cost, 5)),) if found.converged else ()
    return Section("Optimal control", (*blocks, *_solution(w, study, problem, found)), values)


def _signed(w: Writer, adjoint: Symbol, rate: Expr) -> str:
    minus = w.tex(rate).startswith("-")
    return f"{'-' if minus else '+'} {w.tex(adjoint)} {w.factor(-rate if minus else rate)}"


def _law(w: Writer, problem: Control, u: Symbol, law: Law) -> Iterator[Block]:
    low, high = problem.bounds[u]
    slope, best = rf"\frac{{\partial \mathcal{{H}}}}{{\partial {w.tex(u)}}}", starred(w.tex(u))
    if law.kind == "projected":
        yield w.say(
            "The Hamiltonian is quadratic in {}. Its stationary point, kept within the bounds, is optimal:", u
        )
        projected = (r"\max\left\lbrace", low, r", \min\left\lbrace", law.stationary, ",", high)
        yield w.display((slope, "=", law.gradient), (best, "=", *projected, r"\right\rbrace\right\rbrace"))
    elif law.kind == "linear":
        first, second = (high, low) if problem.maximise else (low, high)
        yield w.paragraph("The Hamiltonian is linear in ", u, ", with the switching function")
        yield w.display((slope, "=", law.gradient))
        yield w.say(
            "So {} where this is positive and {} where it is negative. Where it vanishes over an interval "
            "the control is singular, and may lie between.",
            w.math(best, "=", first),
            w.math(best, "=", second),
        )
    else:
        yield w.paragraph("The optimal ", u, " is whichever is best of its bounds and the zeros of")
        yield w.display((slope, "=", law.gradient))


def _solution(w: Writer, study: Study, problem: Control, found: OptimalControl) -> Iterator[Block]:
    rounds = f"{found.rounds} round{'s' * (found.rounds != 1)}"
    if not found.converged:
        study.skip("the optimal control", f"the forward-backward sweep did not converge in {rounds}")
    singular = w.phrase(
        " The control {} stays between its bounds for a time, which suggests a singular arc.",
        listed(found.singular),
    ) * bool(found.singular)
    yield w.say(
        "A damped forward-backward sweep on {} times, from the best constant control, {} in {}: the gain "
        "that the Hamiltonian still promises is {} of $J$. {}",
        len(found.times),
        "converged" if found.converged else Strong("did not converge"),
        rounds,
        ("less than ", w.number(1e-7)) if found.gap < 1e-7 else w.number(found.gap, 1),
        ("The optimum may be only local.", singular) if found.converged else "The last control is not drawn.",
    )
    idle = "no control" if found.idle is None or not found.idle.controls.any() else "least control"
    policies = [
        ("optimal" if found.converged else "last round", found.optimal),
        ("best constant", found.constant),
    ]
    policies += [(idle, found.idle)] if found.idle else []
    rows = []
    for name, policy in policies:
        levels = [
            w.math(u, "=", w.number(row[0], 4))
            for u, row in zip(problem.bounds, policy.controls, strict=True)
        ]
        control = "varies" if policy is found.optimal else listed(levels, ", ")
        rows.append([name.capitalize(), control, w.number(policy.cost, 5)])
    yield w.table(["Policy", "Control", w.math("J")], rows, align="llr")
    if not found.converged:
        return
    states = study.model.states
    counted = [x for x in states if x in (problem.running + problem.terminal).free_symbols]
    panels = [
        Panel(w.tex(u), [(found.times, p.controls[i]) for _, p in policies], tuple(found.bounds[i]))
        for i, u in enumerate(problem.bounds)
    ][:6]
    sick = optional(infected, study)
    for x in (counted or sick or states)[:6]:
        panels.append(Panel(w.tex(x), [(found.times, p.states[states.index(x)]) for _, p in policies]))
    caption = w.text("The optimal control and its effect, beside the constant policies.")
    yield time_panels("control", caption, panels, [name for name, _ in policies])
