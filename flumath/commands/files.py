"""Writing a report's files: each is replaced whole or not at all, and nothing else is touched."""

import os
from collections.abc import Mapping
from pathlib import Path

from flumath.errors import Location, Problem, SpecError


def write(folder: Path, files: Mapping[str, bytes]) -> None:
    """All are written under temporary names before any is renamed, so a full disk leaves the old report."""
    drafts: dict[Path, Path] = {}
    target = folder
    try:
        for name, content in files.items():
            target = folder / name
            if target.is_dir():
                raise IsADirectoryError(0, "a folder has that name")
            if target.is_file() and target.read_bytes() == content:
                continue
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}.part")
            with draft.open("xb") as stream:
                drafts[draft] = target
                stream.write(content)
        for draft, target in drafts.items():
            draft.replace(target)
    except OSError as fault:
        cause = f"the report cannot be written: {(fault.strerror or str(fault)).lower()}"
        raise SpecError(Problem(cause, Location(str(target)), "choose another folder with -o")) from None
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)
