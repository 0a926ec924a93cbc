"""Count flumath's false verdicts on random models.

    python -m benchmarks.random_models FOLDER [--seeds 0:1000] [--processes 2]

FOLDER gets a record of each seed, and a runnable spec for each model with a false verdict, a crash or a
witness that the oracle cannot confirm. A seed that has a record is not run again, so a run can be resumed or
done in parts; after a change to flumath, name a new folder. The table is of the seeds asked for. The exit
status is 1 if it shows a false verdict or a crash.
"""

import argparse
import json
import os
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

# Set before numpy is imported: the matrices are tiny, and threads would only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from .trial import FAULTS, run_trial


def seed_range(text: str) -> range:
    first, last = map(int, text.split(":"))
    if first >= last:
        raise ValueError(text)
    return range(first, last)


def record_of(folder: Path, seed: int) -> dict:
    path = folder / "records" / f"{seed}.json"
    if path.exists():
        return json.loads(path.read_text(encoding="utf-8"))
    record = run_trial(seed)
    if "file" in record:
        (folder / f"seed-{seed}.yaml").write_text(record.pop("file"), encoding="utf-8")
    # Renamed once it is whole, so that an interrupted run leaves no half record.
    draft = path.with_suffix(".draft")
    draft.write_text(json.dumps(record), encoding="utf-8")
    draft.replace(path)
    return record


def table(records: list[dict]) -> str:
    by_model, by_claim, total = defaultdict(Counter), defaultdict(Counter), Counter()
    for record in records:
        for claim in record["claims"]:
            for counts in (by_model[record["kind"]], by_claim[claim["kind"]], total):
                counts.update({"claims": 1, "true": int(claim["true"]), claim["outcome"]: 1})
    lines = [f"{'':24}  claims  true ones  false verdicts  crashes  unconfirmed  undecided"]
    for rows in (by_model, by_claim, {f"all {len(records)} models": total}):
        for name, counts in sorted(rows.items()):
            lines.append(
                f"{name:24}{counts['claims']:8}{counts['true']:11}{counts['false']:16}{counts['crash']:9}"
                f"{counts['unconfirmed']:13}{counts['undecided'] / counts['claims']:11.1%}"
            )
        lines.append("")
    for part in ("flumath", "oracle"):
        seconds = [record["seconds"][part] for record in records]
        lines.append(
            f"CPU seconds a model, {part}: mean {sum(seconds) / len(seconds):.2f}, most {max(seconds):.2f}"
        )
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=seed_range, default="0:1000", help="FIRST:END, without END")
    parser.add_argument("--processes", type=int, default=1)
    options = parser.parse_args()
    (options.folder / "records").mkdir(parents=True, exist_ok=True)

    with ProcessPoolExecutor(options.processes) as pool:
        records = list(pool.map(partial(record_of, options.folder), options.seeds))
    print(table(records))
    faulty = [
        record["seed"] for record in records if any(row["outcome"] in FAULTS for row in record["claims"])
    ]
    if faulty:
        print(f"At fault, saved in {options.folder}: seeds {', '.join(map(str, faulty))}")
    return 1 if faulty else 0


if __name__ == "__main__":
    sys.exit(main())
