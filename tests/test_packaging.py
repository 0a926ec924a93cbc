"""The wheel works away from the source, imports run one way, and what is imported is declared."""

import ast
import os
import re
import subprocess
import sys
import tomllib
import zipfile
from graphlib import TopologicalSorter
from importlib.util import find_spec

from support import ROOT, require

LAYERS = [
    "errors resources",
    "registry",
    "algebra",
    "syntax",
    "model",
    "reading",
    "importing",
    "systems",
    "study",
    "interpretation",
    "analysis",
    "theorems",
    "numerics",
    "catalogue",
    "claims",
    "record report",
    "running api",
    "commands",
    "cli",
    "__main__ __init__",
]


def test_imports_run_one_way():
    height = {name: i for i, layer in enumerate(LAYERS) for name in layer.split()}
    upward = []
    for path in (ROOT / "flumath").rglob("*.py"):
        own = path.relative_to(ROOT / "flumath").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            ours = isinstance(node, ast.ImportFrom) and node.module.startswith("flumath.")
            if ours and height[node.module.split(".")[1]] > height[own]:
                upward.append((path.name, node.module))
    assert upward == []


def imports():
    """For each module of the package, all that it imports: at the top, in a function or for types alone."""
    found = {}
    for path in (ROOT / "flumath").rglob("*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        names = found[module] = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names |= {f"{node.module}.{alias.name}" for alias in node.names}
    return found


def test_no_modules_import_each_other_in_a_circle():
    found = imports()
    graph = {
        module: {name if name in found else name.rpartition(".")[0] for name in names}
        for module, names in found.items()
    }
    graph["flumath"] = set()  # it loads its names on first use, and others take only the version from it
    assert set(TopologicalSorter(graph).static_order()) >= set(found)  # a circle raises CycleError


def test_every_imported_package_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    for_users = [line for extra in extras.keys() - {"test", "dev"} for line in extras[extra]]
    declared = {re.match(r"[\w-]+", line)[0] for line in (*project["dependencies"], *for_users)}
    imported = {name.partition(".")[0] for names in imports().values() for name in names}
    distributions = {"flint": "python-flint", "libsbml": "python-libsbml", "yaml": "pyyaml"}
    needed = {distributions.get(name, name.lower()) for name in imported - sys.stdlib_module_names}
    assert "sympy" in needed
    assert needed - declared == set()


def test_the_wheel_holds_its_templates_and_examples(tmp_path):
    require(find_spec("hatchling"), "hatchling")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    [wheel] = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}

    def python(*arguments):
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment, text=True)

    assert python("-c", "from flumath.resources import bundled; print(bundled('templates'))").startswith(
        str(tmp_path)
    )
    python("-m", "flumath", "init", "--example", "kumar-2017-basic")
    python("-m", "flumath", "derive", "model.yaml", "--sections", "reproduction", "--format", "md,tex,html")
    assert "1.92308" in (tmp_path / "reports" / "model" / "report.md").read_text(encoding="utf-8")
