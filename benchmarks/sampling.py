"""The uncertainty analysis of a closed-form R0, timed against a bare `import sympy`.

    python benchmarks/sampling.py [SAMPLES]

All eleven parameters of the Oluyo model range over 25% either side of their values. The time is that of the
whole analysis after imports: R0's derivation, the Latin hypercube, PRCC, and both kinds of Sobol index.
"""

import dataclasses
import math
import subprocess
import sys
import time
from pathlib import Path

import scipy.stats  # noqa: F401  (imported before the clock starts)

from flumath.interpretation.opening import open_study
from flumath.model.experiments import Experiments, Uncertainty
from flumath.model.spec import Parameter
from flumath.numerics.uncertainty import spread
from flumath.reading.spec import read_spec
from flumath.syntax.tree import Name

REPEATS = 5
IMPORT = "import time; t = time.process_time(); import sympy; print(time.process_time() - t)"


def peak_megabytes() -> float:
    try:
        import resource
    except ImportError:  # Windows
        return math.nan
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main(samples: int) -> None:
    spec = read_spec(Path(__file__).resolve().parent.parent / "specs" / "oluyo-2018.yaml")
    spec = dataclasses.replace(
        spec,
        parameters={x: Parameter(range=(3 * value / 4, 5 * value / 4)) for x, value in spec.values.items()},
        experiments=Experiments(uncertainty=Uncertainty(samples=samples)),
    )
    analyses, imports = [], []
    for _ in range(REPEATS):
        start = time.process_time()
        found = spread(open_study(spec), Name("R0"))
        analyses.append(time.process_time() - start)
        imports.append(float(subprocess.check_output([sys.executable, "-c", IMPORT])))
    # Over such narrow ranges R0 is nearly additive, so the first-order indices sum to almost 1.
    assert len(found.outputs) == samples and 0.9 < sum(x.value for x in found.first_order.values()) <= 1.01
    analysis, unit = (sorted(times)[REPEATS // 2] for times in (analyses, imports))
    print(
        f"{samples:,} samples of {len(spec.values)} parameters: {analysis:.3f} s of CPU (median of {REPEATS})"
    )
    print(f"import sympy: {unit:.3f} s; ratio {analysis / unit:.2f} (target: under 1)")
    print(f"peak memory: {peak_megabytes():.0f} MB (target: under 500)")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
