"""The formulas of a report, read back from their LaTeX, against plain numerical work on the equations.

The sections rewrite what was derived (in R0, with named parts, solved another way), and could spoil it.
"""

import re

import numpy as np
import pytest
from report.building import document
from scipy.optimize import fsolve
from support import PUBLISHED, ROOT, SPECS
from sympy import Matrix, count_ops, lambdify

from benchmarks.models import stages
from flumath.reading.formulas.parser import parse
from flumath.reading.spec import read_spec
from flumath.report.document import Display, Heading
from flumath.report.notation import name_tex
from flumath.syntax.meaning import to_sympy

MODELS = ROOT / "tests" / "analysis" / "models"
R0 = r"\mathcal{R}_{0}"
NAME = re.compile(r"\\mathcal\{R\}_\{0\}|(?:\\[A-Za-z]+|[A-Za-z])(?:_\{(?:[^{}]|\{\w*\})*\})?(?:\^\{[*0]\})?")
SECTIONS = ["disease-free", "reproduction", "thresholds", "equilibria", "linearisation"]


def equations(blocks):
    """Each left side with its last right side; a later one replaces an earlier."""
    lines = (f"{e.left} {e.right}" for block in blocks if isinstance(block, Display) for e in block.equations)
    chains = (re.split(r" = ", part.strip()) for line in lines for part in line.split(r", \qquad"))
    return {left: right.split(r"\quad")[0] for *lefts, right in chains for left in lefts}


def read(tex, meanings):
    def written_out(tex):
        return NAME.sub(lambda x: f"({written_out(meanings[x[0]])})" if x[0] in meanings else x[0], tex)

    return to_sympy(parse(f"({written_out(tex)})*1"))


class Printed:
    def __init__(self, path):
        self.spec, made = read_spec(path), document(path, SECTIONS)
        self.blocks = {key: section.blocks for key, section in made.sections}
        named = [*made.header.definitions, *made.header.abbreviations]
        self.names = {e.left: e.right.removeprefix("=") for e in named}
        self.names |= {f"{name}^{{*}}": tex for name, tex in self.names.items()}
        self.names |= equations(self.blocks["disease-free"]) | {
            R0: equations(self.blocks["reproduction"])[R0]
        }
        self.states, self.values = self.spec.model.states, dict(self.spec.values)

    def numbers(self, values, mark=""):
        return {name_tex(x.name) + mark: f"{float(value):.17f}" for x, value in values.items()}

    def value(self, tex, *meanings):
        known = self.names | self.numbers(self.values)
        return float(read(tex, known | {name: x for some in meanings for name, x in some.items()}))

    def jacobian(self, point):
        rates = Matrix([rate.subs(self.values) for rate in self.spec.model.rates.values()])
        return np.array(rates.jacobian(self.states).subs(dict(zip(self.states, point, strict=True))), float)

    def rates(self, point):
        return lambdify([self.states], [r.subs(self.values) for r in self.spec.model.rates.values()])(point)

    def endemic(self):
        own = equations(self.blocks["equilibria"])
        return [self.value(name_tex(x.name) + "^{*}", own) for x in self.states]


def case(path, slow=True):
    return pytest.param(path, id=path.stem, marks=[pytest.mark.slow] * slow)


CLOSED = [
    case(SPECS / "oluyo-2018.yaml", slow=False),
    case(SPECS / "kumar-2017.yaml", slow=False),
    case(SPECS / "purushwani-2019.yaml"),
    case(SPECS / "shah-gupta-screening.yaml"),
    case(PUBLISHED / "vdw_vector_host.yaml"),
    case(PUBLISHED / "perelson_hiv.yaml"),
]
ALL = [*CLOSED, case(SPECS / "shah-gupta-vaccination.yaml"), case(MODELS / "malaria.yaml")]
_printed = {}


@pytest.fixture
def printed(path):
    if path not in _printed:
        _printed[path] = Printed(path)
    return _printed[path]


@pytest.mark.parametrize("path", ALL)
def test_at_a_critical_value_r0_is_one(printed):
    own = equations(printed.blocks["thresholds"])
    critical = {name.split("^")[0]: tex for name, tex in own.items() if "crit" in name}
    assert critical
    for name, tex in critical.items():
        assert printed.value(R0, {name: f"{printed.value(tex, own):.17f}"}) == pytest.approx(1)


@pytest.mark.parametrize("path", ALL)
def test_the_jacobian_with_its_named_entries(printed):
    blocks = printed.blocks["linearisation"]
    own = equations(blocks[: next(i for i, block in enumerate(blocks) if isinstance(block, Heading))])
    point = np.random.default_rng(1).uniform(1, 2, len(printed.states))
    at = printed.numbers(dict(zip(printed.states, point, strict=True)))
    rows = own.pop("J").removeprefix(r"\begin{pmatrix}").removesuffix(r"\end{pmatrix}").split(r"\\")
    found = [[printed.value(cell.replace("{}", ""), own, at) for cell in row.split("&")] for row in rows]
    assert np.array(found) == pytest.approx(printed.jacobian(point))


@pytest.mark.parametrize("path", CLOSED)
def test_the_endemic_state_and_its_characteristic_polynomial(printed):
    point = printed.endemic()
    assert min(point) > 0 and fsolve(printed.rates, point) == pytest.approx(point)
    blocks = printed.blocks["linearisation"]
    own = equations(blocks[[i for i, block in enumerate(blocks) if isinstance(block, Heading)][1] :])
    (determinant,) = (name for name in own if name.startswith(r"\det"))
    at = {re.match(r"\\det\((.*?)\\,", determinant)[1]: "0.1"}
    for mark in ("", "^{*}"):
        at |= printed.numbers(dict(zip(printed.states, point, strict=True)), mark)
    expected = np.polyval(np.poly(printed.jacobian(point)), 0.1)
    assert printed.value(own[determinant], own, at) == pytest.approx(expected, abs=0, rel=1e-6)


def test_components_in_a_force_of_infection():
    printed = Printed(MODELS / "malaria.yaml")
    own = equations(printed.blocks["equilibria"])
    force = max(np.roots([printed.value(own[f"A_{{{i}}}"], own) for i in (2, 1, 0)]))
    point = [
        printed.value(name_tex(x.name) + "^{*}", own, {r"\lambda": f"{force:.17f}"}) for x in printed.states
    ]
    assert min(point) > 0 and fsolve(printed.rates, point) == pytest.approx(point)


@pytest.mark.parametrize(("spec", "as_published"), [(SPECS / "oluyo-2018.yaml", 22), (stages(4), 41)])
def test_r0_is_about_as_short_as_a_person_writes_it(spec, as_published):
    made = document(spec, ["summary", "reproduction"])
    names = {
        e.left: e.right.removeprefix("=") for e in (*made.header.definitions, *made.header.abbreviations)
    }
    for _, section in made.sections:
        assert count_ops(read(equations(section.blocks)[R0], names)) <= 1.25 * as_published
