"""Seconds to a symbolic R0: flumath beside pyR0compute and PyGOM.

    python benchmarks/peers.py [--python PYTHON]

The peers are installed from PyPI into a temporary environment, unless PYTHON already has them. Every run is a
new process, timed after its imports. Every answer is evaluated and held against plain linear algebra.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import sympy
import yaml
from models import groups, host_vector, seir, stages

from flumath.interpretation.flows import flows
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec

HERE = Path(__file__).resolve().parent
PEERS = ("pyR0compute==0.3.2", "pygom==0.1.10")
LIMIT = 60
REPEATS = 5  # of a run that takes under two seconds


def oluyo():
    spec = yaml.safe_load((HERE.parent / "specs" / "oluyo-2018.yaml").read_text(encoding="utf-8"))
    values = read_spec(HERE.parent / "specs" / "oluyo-2018.yaml").values
    return {key: spec[key] for key in ("equations", "infected")} | {
        "parameters": {p.name: float(value) for p, value in values.items()}
    }


MODELS = {
    "SEIR": seir,
    "Host-vector, 7 states": host_vector,
    "Oluyo": oluyo,
    **{f"{n} stages": lambda n=n: stages(n) for n in (4, 5, 8)},
    **{f"{n} groups": lambda n=n: groups(n) for n in (2, 3)},
}


def true_r0(spec):
    """F is what the betas add to the Jacobian. Without infection the rates are linear."""
    names = {name: sympy.Symbol(name) for part in spec.values() for name in part}
    definitions = {names[x]: sympy.sympify(f, names) for x, f in spec.get("definitions", {}).items()}
    rates = sympy.Matrix([sympy.sympify(f, names).subs(definitions) for f in spec["equations"].values()])
    states, values = (
        [names[x] for x in spec["equations"]],
        {names[p]: v for p, v in spec["parameters"].items()},
    )
    idle = rates.subs({p: 0 if p.name.startswith("beta") else v for p, v in values.items()})
    free = sympy.solve(list(idle), states)
    sick = [states.index(names[x]) for x in spec["infected"]]
    whole, moves = (
        np.array(f.jacobian(states).subs(free)[sick, sick], dtype=float) for f in (rates.subs(values), idle)
    )
    return max(abs(np.linalg.eigvals((whole - moves) @ np.linalg.inv(-moves))))


def measured(python, tool, spec):
    """The median time and whether the answer is right; None where the limit was reached."""
    found = flows(open_study(read_spec(spec)))
    arrows = [
        [flow.source and flow.source.name, flow.target and flow.target.name, str(flow.rate)] for flow in found
    ]
    request, runs = json.dumps({"spec": spec, "flows": arrows, "limit": LIMIT}), []
    while len(runs) < (REPEATS if not runs or runs[0]["seconds"] < 2 else 1):
        run = subprocess.run(
            [python, HERE / "peers_one.py", tool], input=request, text=True, capture_output=True
        )
        if not run.stdout:
            if run.stderr:
                sys.exit(run.stderr)
            return None
        runs.append(json.loads(run.stdout.splitlines()[-1]))
    right = runs[0]["value"] is not None and abs(runs[0]["value"] / true_r0(spec) - 1) < 1e-9
    return statistics.median(run["seconds"] for run in runs), right


def compare(python):
    print("| Model | flumath | pyR0compute | ratio | PyGOM | ratio |\n|---|--:|--:|--:|--:|--:|")
    ratios = []
    for name, make in MODELS.items():
        own, right = measured(sys.executable, "flumath", make())
        cells = [name, f"{own:.3f}" + ", wrong" * (not right)]
        for tool in ("pyr0compute", "pygom"):
            if found := measured(python, tool, make()):
                cells += [f"{found[0]:.3g}" + ", wrong" * (not found[1]), f"{found[0] / own:.1f}"]
                ratios += [found[0] / own] * (tool == "pyr0compute")
            else:
                cells += [f"over {LIMIT}", ""]
        print("| " + " | ".join(cells) + " |", flush=True)
    print(f"\nGeometric mean against pyR0compute, where it finishes: {statistics.geometric_mean(ratios):.0f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--python", help="an interpreter that has " + " and ".join(PEERS))
    python = parser.parse_args().python
    with tempfile.TemporaryDirectory() as folder:
        if not python:
            subprocess.check_call([sys.executable, "-m", "venv", folder])
            python = Path(folder) / "bin" / "python"
            subprocess.check_call([python, "-m", "pip", "install", "--quiet", *PEERS])
        compare(python)


if __name__ == "__main__":
    main()
