"""The wheel works away from the source, and imports run one way."""

import ast
import os
import subprocess
import sys
import zipfile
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
