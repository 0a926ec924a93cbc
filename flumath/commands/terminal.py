"""What is printed: summaries from the JSON result, and the result itself."""

import json
import re
import shutil
import textwrap
from collections import Counter
from typing import Any

from flumath.resources import bundled

VERDICTS = ("correct", "equivalent", "imprecise", "wrong", "undecided")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """A user's text must not move the cursor or change the colours."""
    return _CONTROL.sub("\ufffd", text)


def as_json(value: Any, depth: int = 0) -> str:
    """Indented, but with each innermost list or object on one line."""
    items = (
        list(value.values() if isinstance(value, dict) else value) if isinstance(value, dict | list) else []
    )
    if not any(isinstance(item, dict | list) for item in items) or depth >= 3:
        return json.dumps(value, allow_nan=False)
    keys = [f"{json.dumps(key)}: " for key in value] if isinstance(value, dict) else [""] * len(value)
    margin = "\n" + "  " * depth
    lines = ",".join(
        f"{margin}  {key}{as_json(item, depth + 1)}" for key, item in zip(keys, items, strict=True)
    )
    return f"{{{lines}{margin}}}" if isinstance(value, dict) else f"[{lines}{margin}]"


def rendered(name: str, **context: Any) -> str:
    import jinja2

    width = max(60, min(shutil.get_terminal_size((100, 24)).columns, 120))

    def entry(text: str, label: str = "", indent: int = 12, lines: int | None = 2) -> str:
        """A label, and beside it text that is wrapped, and cut after so many lines."""
        return textwrap.fill(
            " ".join(text.split())[: lines and (lines + 1) * width],
            width - 1,
            initial_indent=f"{label} ".ljust(indent),
            subsequent_indent=" " * indent,
            max_lines=lines,
            placeholder=" ...",
            break_on_hyphens=False,
        )

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(bundled("templates") / "terminal"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "entry": entry,
        "number": lambda value, digits=6: f"{value:.{digits}g}",
        "tally": lambda claims: Counter(claim["verdict"] for claim in claims),
    }
    text = environment.get_template(f"{name}.txt.j2").render(verdicts=VERDICTS, **context)
    return printable(text).rstrip()
