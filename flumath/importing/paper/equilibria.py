"""Claims on equilibria, stated as vectors or component by component."""

import re
from bisect import bisect_right
from itertools import groupby

from flumath.importing.draft import Unreadable
from flumath.importing.paper.claims import Claims
from flumath.importing.paper.formulas import Formula, is_zero
from flumath.importing.paper.names import sole_name
from flumath.importing.paper.statements import Statement
from flumath.importing.paper.tokens import Tokens, bracket_end, flat, split
from flumath.syntax.tex import OPENING
from flumath.syntax.tree import Name, Node, Vector, names_in

_MENTION = re.compile(
    r"(?i)\b(?:(?P<disease_free>(?:disease|infection)s?[\s-]{1,3}free|DFE\b|uninfected (?:steady|equil))"
    r"|(?P<free>\w{1,20})(?:-19)?[ -]free\s+(?:equil|steady)"
    r"|(?P<other>(?:boundary|trivial|axial|\w{1,20}-only|dominant|extinction) (?:endemic )?(?:equil|steady))"
    r"|(?P<endemic>endemic|(?:positive|interior|infected|chronic|coexistence) (?:equil|steady)|EEP?\b))"
)
_NO_DISEASE = re.compile(r"(?i)mosquito|vector|predator|prey|immun|ctl|antibody|host|vaccin")
_UNCLEAR = "it is not clear that it belongs to the disease-free or to the endemic equilibrium"


def claim_equilibria(claims: Claims) -> None:
    _Equilibria(claims).claim()


class _Equilibria:
    def __init__(self, claims: Claims) -> None:
        self.claims, self.states = claims, claims.system.states
        self.mentions = list(_MENTION.finditer(claims.source.text, claims.system.stop, claims.system.end))
        self.starts = [mention.start() for mention in self.mentions]
        self.absent = {mention["free"].lower() for mention in self.mentions if mention["free"]}
        self.orders: dict[int, list[str]] = {}  # the first listing of so many states

    def claim(self) -> None:
        components = []
        statements = self.claims.statements()
        found = [
            [(items, self.labels(items)) for side in s.sides if (items := _items(side))] for s in statements
        ]
        for order in [
            *(order for vectors in found for _, order in vectors if order),
            *self.claims.system.reductions,
        ]:
            self.orders.setdefault(len(order), order)
        for statement, vectors in zip(statements, found, strict=True):
            labels = next((order for _, order in vectors if order), None)
            if stated := [items for items, order in vectors if not order]:
                self.vector(statement, stated[-1], labels)
            elif not vectors and len(statement.sides) > 1:
                name = sole_name(statement.sides[0], self.claims.system.lexicon, statement.display.plain)
                state, mark = self.claims.state_of(name or "")
                if state in self.states:
                    components.append((bisect_right(self.starts, statement.at), mark, statement, state))
        for (_, mark), run in groupby(components, lambda component: component[:2]):
            self.components([component[2:] for component in run], mark)

    def context(self, statement: Statement) -> str | None:
        """The kind of equilibrium that the text last spoke of."""
        if not (position := bisect_right(self.starts, statement.at)):
            return None
        mention = self.mentions[position - 1]
        if mention["free"]:  # "cholera-free", in a paper on one disease
            return (
                "disease_free"
                if len(self.absent) == 1 and not _NO_DISEASE.match(mention["free"])
                else "other"
            )
        return mention.lastgroup

    def state_named(self, name: str) -> str:
        return name if name in self.states else self.claims.state_of(name)[0]

    def labels(self, items: list[Tokens]) -> list[str] | None:
        states = [
            self.state_named(sole_name(item, self.claims.system.lexicon, False) or "") for item in items
        ]
        return states if set(states) <= set(self.states) and len(set(states)) == len(states) else None

    def vector(self, statement: Statement, items: list[Tokens], labels: list[str] | None) -> None:
        texts, left = [flat(item) for item in items], flat(statement.sides[0])
        has_zero = "0" in texts
        order = labels or self.orders.get(len(items))
        is_short = has_zero and len(items) == len(self.states) - 1 > 2  # a component was forgotten
        fits = len(items) == len(order or self.states) or (is_short and not order)
        is_arguments = items == _items(statement.sides[0]) and (len(statement.sides) > 1 or not has_zero)
        is_other_thing = (
            set(texts) == {"0"} or re.search(r"\((0|t_0)\)", left) or re.search("[:|]", "".join(texts))
        )
        kind = self.context(statement)
        if has_zero and kind != "other" and re.match(r"[^(]{1,20}[_^]\{?0", left):
            kind = "disease_free"
        if kind is None or not fits or is_arguments or is_other_thing:
            return
        try:
            formulas = [self.claims.read(item, statement) for item in items]
            nodes = [formula.node for formula in formulas]
            if not any(map(names_in, nodes)) and not set(texts) <= {"0", "1"}:
                raise Unreadable("its numbers need their scenario")
            if kind == "other" or has_zero != (kind == "disease_free"):
                raise Unreadable(_UNCLEAR)
            doubts = [doubt for formula in formulas for doubt in formula.doubts]
            if order and not labels and order != self.states:
                doubts.append(f"the components were taken to be {', '.join(order)}, as listed elsewhere")
            self.add_vector(kind, nodes, order or self.states, doubts, statement)
        except Unreadable as error:
            self.claims.leave(statement, "an equilibrium", error)

    def add_vector(
        self, kind: str, nodes: list[Node], order: list[str], doubts: list[str], statement: Statement
    ) -> None:
        # In (S^0, 0, 0) the first component says nothing.
        pairs = zip(order, nodes, strict=False)
        stated = {
            state: node
            for state, node in pairs
            if not (isinstance(node, Name) and self.state_named(node.name) == state)
        }
        if order == self.states and len(stated) == len(nodes):
            if len(nodes) != len(order):
                doubts.append(f"it has {len(nodes)} components for {len(order)} states")
            self.claims.add(kind, Formula(Vector(tuple(nodes)), doubts), statement)
        elif len(nodes) == len(order) and (
            len(stated) == len(nodes) or not all(map(is_zero, stated.values()))
        ):
            for state, node in stated.items():
                self.claims.add(f"{kind}.{state}", Formula(node, doubts), statement)

    def components(self, run: list[tuple[Statement, str]], mark: str) -> None:
        claims, kind = self.claims, self.context(run[0][0])
        if mark == "0" and kind != "disease_free":
            return  # initial values
        read = []
        for statement, state in run:
            try:
                formula = claims.read(statement.sides[-1], statement)
            except Unreadable as error:
                claims.leave(statement, f"the equilibrium value of {state}", error)
                continue
            is_renaming = isinstance(formula.node, Name) and self.state_named(formula.node.name) == state
            if (names_in(formula.node) or is_zero(formula.node)) and not is_renaming:
                read.append((statement, state, formula))
        has_zero = any(is_zero(formula.node) for *_, formula in read)
        has_r0 = any(claims.r0_name in names_in(formula.node) for *_, formula in read)
        is_whole = {state for _, state, _ in read} == set(self.states)
        if kind == "disease_free" and mark != "0" and not has_zero and (has_r0 or is_whole):
            kind = "endemic"  # "where the disease-free state is unstable, ..."
        for statement, state, formula in read:
            try:
                if kind in (None, "other") or (kind == "endemic" and has_zero):
                    raise Unreadable(_UNCLEAR)
                claims.add(f"{kind}.{state}", formula, statement)
            except Unreadable as error:
                claims.leave(statement, f"the equilibrium value of {state}", error)


def _items(side: Tokens) -> list[Tokens] | None:
    """The components of `(a, b, c)`, `E_0(a, b, c)` or `(a, b, c)^T`."""
    side = side[:-2] if flat(side[-2:]) in ("^T", "^{T}", r"^\top ", r"^{\top }") else side
    opening = next((n for n, token in enumerate(side[:8]) if token.text in OPENING), None)
    if opening is None or bracket_end(side, opening) != len(side):
        return None
    is_function = re.search(r"^[fgFGJLV](\b|_)|\\m[ai][xn]|diag", flat(side[:opening]))
    items: list[Tokens] = [*split(side[opening + 1 : -1], ",")]
    return items if len(items) > 1 and all(items) and not is_function else None
