"""Each stability proof of the papers' models, timed against a bare `import sympy`.

    python benchmarks/proofs.py

Each proof runs in a new process, so nothing is cached. Its time is the CPU time from the spec's file to the
theorem, with R0 and all else that the proof needs, but not the imports.
"""

import statistics
import subprocess
import sys
from pathlib import Path

SPECS = Path(__file__).resolve().parent.parent / "specs"
REPEATS = 3
TARGET = 5
IMPORT = "import time; t = time.process_time(); import sympy; print(time.process_time() - t)"
PROOF = """
import sys, time
from flumath.interpretation.opening import open_study
from flumath.study.steps import Study
from flumath.reading.spec import read_spec
from flumath.theorems.stability import collection
start = time.process_time()
theorem = getattr(collection, sys.argv[2])(open_study(read_spec(sys.argv[1])))
assert theorem.has_proof, theorem.reason
print(time.process_time() - start)
"""
FIVE = ("oluyo-2018", "kumar-2017-basic", "kumar-2017", "purushwani-2019", "shah-gupta-screening")
PROOFS = {
    "endemic_local": FIVE,
    "disease_free_global": (*FIVE, "flu-coinfection"),
    "endemic_global": ("oluyo-2018", "purushwani-2019"),
}


def seconds(*arguments: str) -> float:
    runs = (subprocess.check_output([sys.executable, "-c", *arguments]) for _ in range(REPEATS))
    return statistics.median(map(float, runs))


def main() -> None:
    unit = seconds(IMPORT)
    print(f"import sympy: {unit:.3f} s of CPU (medians of {REPEATS}; target: each ratio under {TARGET})")
    for proof, names in PROOFS.items():
        for name in names:
            taken = seconds(PROOF, str(SPECS / f"{name}.yaml"), proof)
            print(f"{proof:20} {name:22} {taken:6.3f} s  ratio {taken / unit:.2f}", flush=True)


if __name__ == "__main__":
    main()
