"""The sections `simulation`, `control`, `uncertainty` and `figures`."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from sympy import Expr, S, Symbol

from flumath.model.experiments import Control, Experiments, Figures, Series, Simulation, Sweep, Uncertainty
from flumath.model.spec import Spec
from flumath.reading.sections.quantities import read_quantity
from flumath.reading.sections.reader import Reader
from flumath.reading.text.entries import Entry, Items, Scalar, Table
from flumath.syntax.spelling import canonical
from flumath.syntax.tree import names_in

MOST_VALUES = 12  # of a sweep, and of any list that becomes the curves or panels of one figure
MOST_SWEEPS = 40
MOST_ORDER = 60
MOST_SAMPLES = 1_000_000
_INFINITE = re.compile(r"(?i)[-+]?(\.?inf(inity)?|\\infty|∞|oo)")
_STEMS = ("lambda", "psi", "phi", "p", "adjoint")


def read_experiments(reader: Reader, sections: Mapping[str, Entry], spec: Spec) -> Experiments:
    own = _Sections(reader, spec)
    readers = {read.__name__: read for read in (own.simulation, own.control, own.uncertainty, own.figures)}
    return Experiments(**own.each(sections, readers), symbols=frozenset(own.used))


class _Sections:
    def __init__(self, reader: Reader, spec: Spec) -> None:
        self.reader, self.spec, self.model = reader, spec, spec.model
        self.parameters = list(dict.fromkeys([*spec.model.parameters, *spec.parameters]))
        self.used: set[Symbol] = set()

    def each(
        self, fields: Mapping[str, Entry], readers: Mapping[str, Callable[[Entry], Any]]
    ) -> dict[str, Any]:
        """The fields that are there and can be read; the faults of the others are recorded."""
        found = {}
        for key, read in readers.items():
            if key in fields:
                with self.reader.attempt():
                    found[key] = read(fields[key])
        return found

    def table(
        self, entry: Entry, what: str, required: Iterable[str] = (), **readers: Callable[[Entry], Any]
    ) -> dict[str, Any]:
        return self.each(self.reader.fields(entry, readers, what, required), readers)

    def some(self, entry: Entry, most: int = MOST_VALUES) -> list[Entry]:
        items = self.reader.items(entry)
        if len(items) > most:
            raise self.reader.error(entry, f"this list has {len(items)} entries; the limit is {most}")
        return items

    def formula(self, entry: Entry, extra: Iterable[str] = ()) -> Expr:
        found = self.reader.expression(entry, extra)
        self.used |= found.free_symbols | self.model.write_out(found).free_symbols
        return found

    def formulas(self, entry: Entry) -> tuple[Expr, ...]:
        if isinstance(entry, Scalar) and "," in entry.text and "(" not in entry.text:
            return tuple(self.reader.symbols(entry, [*self.model.states, *self.model.definitions], "a state"))
        return tuple(dict.fromkeys(map(self.formula, self.some(entry))))

    def constant(self, entry: Entry) -> Expr:
        found = self.model.write_out(self.formula(entry))
        if found.free_symbols & {*self.model.states, self.model.time}:
            raise self.reader.error(entry, "this must be a number, or a formula in the parameters")
        return found

    def duration(self, entry: Entry) -> Expr:
        found = self.constant(entry)
        if found.is_number and not 1e-12 <= found <= 1e12:
            raise self.reader.error(entry, "a length of time must be positive, from 1e-12 to 1e12")
        return found

    def parameter(self, entry: Entry) -> Symbol:
        found = self.reader.symbol(entry, self.parameters, "a parameter")
        self.used.add(found)
        return found

    def chosen(self, *options: str) -> Callable[[Entry], tuple[str, ...]]:
        what = "a setting that can be marked as chosen"
        return lambda entry: tuple(self.reader.choice(x, options, what) for x in self.reader.items(entry))

    def need_initial(self, entry: Entry, what: str) -> None:
        if not self.spec.initial:
            example = ", ".join(f"{x}: ..." for x in self.model.states[:2])
            raise self.reader.error(entry, f"{what} needs initial values", f"add `initial: {{{example}}}`")

    def simulation(self, entry: Entry) -> Simulation:
        found = self.table(
            *(entry, "simulation"),
            until=self.duration,
            show=self.formulas,
            scenarios=self.scenarios,
            sweeps=self.sweeps,
            phase=self.phase,
            series=self.series,
            chosen=self.chosen("initial", "until", "sweeps"),
        )
        self.need_initial(entry, "a simulation")
        return Simulation(**found)

    def scenarios(self, entry: Entry) -> tuple[str, ...]:
        known = list(self.spec.scenarios)
        if isinstance(entry, Scalar) and entry.text == "all" and "all" not in known:
            names = known
        else:
            names = [self.reader.choice(x, [*known, "base"], "a scenario") for x in self.reader.items(entry)]
        if len(names) > MOST_VALUES:
            raise self.reader.error(entry, f"at most {MOST_VALUES} scenarios can be drawn together")
        return tuple(dict.fromkeys(name for name in names if name != "base"))

    def sweeps(self, entry: Entry) -> tuple[Sweep, ...]:
        pairs, found = self.reader.pairs(entry, "sweeps"), {}
        if len(pairs) > MOST_SWEEPS:
            raise self.reader.error(entry, f"there are {len(pairs)} sweeps; the limit is {MOST_SWEEPS}")
        for key, value in pairs:
            with self.reader.attempt():
                parameter = self.parameter(key)
                if parameter in found:
                    raise self.reader.error(key, f"{parameter} is swept twice")
                values = partial(self.values, parameter)
                if isinstance(value, Table):
                    fields = self.table(
                        value, "a sweep", ["values"], values=values, show=self.formulas, until=self.duration
                    )
                else:
                    fields = {"values": values(value)}
                if "values" in fields:
                    found[parameter] = Sweep(parameter, **fields)
        return tuple(found.values())

    def values(self, parameter: Symbol, entry: Entry) -> tuple[Expr, ...]:
        values, region = sorted(set(map(self.reader.number, self.some(entry)))), self.model.region
        if len(values) < 2:
            raise self.reader.error(entry, "a sweep needs two values or more", "list them: [0.1, 0.2, 0.4]")
        if parameter in region.fractions and (values[0] < 0 or values[-1] > 1):
            raise self.reader.error(entry, f"{parameter} is a fraction, so its values lie between 0 and 1")
        if values[0] < 0 and parameter not in region.signed:
            raise self.reader.error(entry, f"{parameter} cannot be negative")
        return tuple(values)

    def pair(self, entry: Entry, read: Callable[[Entry], Any], example: str) -> tuple[Any, Any]:
        if not isinstance(entry, Items) or len(entry.items) != 2:
            raise self.reader.error(entry, "a pair is expected here", f"write it as {example}")
        return read(entry.items[0]), read(entry.items[1])

    def phase(self, entry: Entry) -> tuple[tuple[Expr, Expr], ...]:
        items = self.some(entry)
        pairs = items if all(isinstance(item, Items) for item in items) else [entry]
        return tuple(self.pair(pair, self.formula, "[S, I]") for pair in pairs)

    def series(self, entry: Entry) -> Series:
        def order(entry: Entry) -> int:
            return self.reader.integer(entry, 1, MOST_ORDER)

        if isinstance(entry, Table):
            return Series(**self.table(entry, "series", order=order, step=self.duration))
        return Series(order(entry))

    def control(self, entry: Entry) -> Control | None:
        states, clock = self.model.states, self.model.time or Symbol("t")
        is_time = clock == self.model.time or clock.name not in self.reader.vocabulary.known

        def objective(entry: Entry) -> Expr:
            self.reader.vocabulary.whole.add(clock.name)
            weights = [name for name in names_in(self.reader.formula(entry)) if name != clock.name]
            self.reader.vocabulary.declare(weights)  # like any parameter, a weight need not be listed
            return self.model.write_out(self.formula(entry, [clock.name]))

        found = self.table(
            *(entry, "control", ["controls", "horizon"]),
            controls=self.bounds,
            cost=objective,
            benefit=objective,
            terminal=objective,
            horizon=self.duration,
            adjoints=self.adjoints,
            chosen=self.chosen("horizon", "controls", "cost"),
        )
        given = {key.text.lower() for key, _ in entry.pairs} if isinstance(entry, Table) else set()
        if len(given & {"cost", "benefit"}) != 1:
            hint = "give `cost`, which is minimised, or `benefit`, which is maximised"
            raise self.reader.error(entry, "a control problem needs exactly one integrand", hint)
        running, terminal = found.get("cost", found.get("benefit")), found.get("terminal", S.Zero)
        if running is None or not found.get("controls") or "horizon" not in found:
            return None
        if terminal.free_symbols & set(found["controls"]):
            raise self.reader.error(entry, "the terminal term cannot depend on a control")
        numbered = (tuple(Symbol(f"{stem}_{i + 1}") for i in range(len(states))) for stem in _STEMS)
        adjoints = found.get("adjoints") or next((names for names in numbered if not self.taken(names)), None)
        if adjoints is None:
            raise self.reader.error(entry, "the usual names of the adjoints are taken", "add `adjoints: q`")
        timed = is_time and clock in running.free_symbols | terminal.free_symbols
        return Control(
            *(found["controls"], running, found["horizon"], adjoints, terminal, "benefit" in found),
            *(clock if timed else None, found.get("chosen", ())),
        )

    def taken(self, names: Iterable[Symbol]) -> list[Symbol]:
        known = {name.replace("_", "") for name in self.reader.vocabulary.known}
        return [x for x in names if x.name.replace("_", "") in known]

    def bounds(self, entry: Entry) -> dict[Symbol, tuple[Expr, Expr]]:
        found = {}
        for key, value in self.reader.pairs(entry, "controls"):
            control = self.reader.symbol(key, self.model.parameters, "a parameter of the equations")
            if any(isinstance(x, Scalar) and _INFINITE.fullmatch(x.text) for x in self.reader.items(value)):
                hint = "give one so wide that the optimal control never reaches it"
                raise self.reader.error(value, "a control's bounds must be finite", hint)
            low, high = found[control] = self.pair(value, self.constant, "[lower bound, upper bound]")
            if (high - low).is_number and high <= low:
                raise self.reader.error(value, "the lower bound must be less than the upper bound")
        if not 0 < len(found) <= MOST_VALUES:
            raise self.reader.error(entry, f"name from 1 to {MOST_VALUES} controls", "as in {u: [0, 1]}")
        return found

    def adjoints(self, entry: Entry) -> tuple[Symbol, ...]:
        count, names = (
            len(self.model.states),
            [canonical(self.reader.text(x)) for x in self.reader.items(entry)],
        )
        if isinstance(entry, Scalar) and names[0]:
            names = [f"{names[0]}_{i + 1}" for i in range(count)]
        if None in names or len(set(names)) != count or len(names) != count:
            raise self.reader.error(entry, f"give one stem, such as lambda, or {count} different names")
        symbols = tuple(map(Symbol, names))
        if clash := self.taken(symbols):
            raise self.reader.error(entry, f"{clash[0]} already names something else in this model")
        return symbols

    def uncertainty(self, entry: Entry) -> Uncertainty:
        found = self.table(
            *(entry, "uncertainty"),
            of=lambda entry: tuple(read_quantity(self.reader, x, self.spec) for x in self.some(entry)),
            samples=lambda entry: self.reader.integer(entry, 64, MOST_SAMPLES),
            seed=lambda entry: self.reader.integer(entry, 0, 2**32 - 1),
            chosen=self.chosen("ranges"),
        )
        if not any(parameter.range for parameter in self.spec.parameters.values()):
            hint = "give some, as in `beta: {value: 0.3, range: [0.1, 0.5]}`"
            raise self.reader.error(entry, "no parameter has a range to sample", hint)
        return Uncertainty(**found)

    def figures(self, entry: Entry) -> Figures:
        def axes(entry: Entry) -> tuple[Symbol, ...]:
            if not isinstance(entry, Items):
                return (self.parameter(entry),)
            first, second = self.pair(entry, self.parameter, "[beta, gamma]")
            if first == second:
                raise self.reader.error(entry, "a contour plot needs two different parameters")
            return first, second

        found = self.table(
            entry, "figures", R0=lambda entry: tuple(map(axes, self.some(entry))), bifurcation=self.parameter
        )
        return Figures(found.get("R0", ()), found.get("bifurcation"))
