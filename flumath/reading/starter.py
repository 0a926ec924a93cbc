"""What `flumath init` writes."""

from flumath.errors import Problem, SpecError
from flumath.reading.formulas.names import suggestion
from flumath.resources import bundled

_STARTER = """\
# A model for flumath. Only `equations` is needed: delete what you have no use for.
#   flumath derive FILE    writes the report
#   flumath check FILE     checks the claims
title: SEIR model with births and deaths

# Each state and its time derivative. `beta S I`, β and LaTeX are read too.
equations:
  S: Lambda - beta*S*I/N - mu*S
  E: beta*S*I/N - (sigma + mu)*E
  I: sigma*E - (gamma + mu)*I
  R: gamma*I - mu*R

infected: [E, I]  # inferred if left out

definitions:
  N: S + E + I + R

# Every other name is a positive parameter. Values add numbers to the symbolic results.
parameters:
  Lambda: {value: 20, description: recruitment rate}
  beta: {value: 0.5, description: transmission rate, unit: per day, range: [0.2, 0.8]}
  sigma: 1/2
  gamma: 1/5
  mu: 0.002

scenarios:
  distancing: {beta: 0.15}

initial: {S: 9990, I: 10}  # states left out start at 0

# What your paper states, to be checked.
claims:
  - {id: R0, of: R0, stated: beta*sigma/((sigma + mu)*(gamma + mu))}
  - {id: disease-free, of: disease_free, stated: [Lambda/mu, 0, 0, 0]}
  - {id: threshold, if: R0 < 1, holds: stable(disease_free)}
"""


def examples() -> list[str]:
    return sorted(path.stem for path in bundled("specs").glob("*.yaml"))


def starter(example: str | None = None) -> str:
    """A commented spec to start from, or the text of a bundled one."""
    if example is None:
        return _STARTER
    name, names = example.removesuffix(".yaml"), examples()
    if name not in names:
        hint = f"{suggestion(name, names)} The examples are {', '.join(names)}".strip()
        raise SpecError(Problem(f"`{example}` is not a bundled example", hint=hint))
    return (bundled("specs") / f"{name}.yaml").read_text(encoding="utf-8")
