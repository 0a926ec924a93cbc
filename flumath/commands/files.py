"""Writing a report's files: all of them or none, and never over a file that flumath did not write.

A hidden list in the folder holds the digest of each file as flumath wrote it.
"""

import hashlib
import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from flumath.commands import signals
from flumath.commands.unlisted import looks_like_ours
from flumath.errors import Location, Problem, SpecError

LIST = ".flumath"
_HEADING = "# The files that flumath wrote here. It replaces one only while it is as it was written.\n"


def write(folder: Path, files: Mapping[str, bytes]) -> None:
    try:
        digests = _listed(folder / LIST)
        changed = {name: content for name, content in files.items() if not _holds(folder / name, content)}
        hint = "move it away, or choose another folder with -o"
        if refusals := [
            Problem(f"nothing was written, because {reason}", Location(str(folder / name)), hint)
            for name in changed
            if (reason := _reason_to_keep(folder / name, name, digests.get(name)))
        ]:
            raise SpecError(*refusals)
        digests |= {name: _digest(content) for name, content in files.items()}
        listing = (_HEADING + "".join(f"{digests[name]}  {name}\n" for name in sorted(digests))).encode()
        if not _holds(folder / LIST, listing):
            changed[LIST] = listing
        with signals.postponed() as is_signalled:
            _replace({folder / name: content for name, content in changed.items()}, is_signalled)
    except OSError as fault:
        cause = f"the report cannot be written: {(fault.strerror or str(fault)).lower()}"
        raise SpecError(Problem(cause, Location(str(folder)), "choose another folder with -o")) from None


def _digest(content: bytes) -> str:
    """Git may change the line ends of a file, and that is no edit."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _holds(file: Path, content: bytes) -> bool:
    return file.is_file() and file.stat().st_size == len(content) and file.read_bytes() == content


def _listed(file: Path) -> dict[str, str]:
    """The digest of each file in the list, by its name."""
    if not os.path.lexists(file):
        return {}
    text = file.read_text("utf-8", "replace") if file.is_file() and not file.is_symlink() else ""
    if not text.startswith(_HEADING):
        cause = "nothing was written, because this is not flumath's list of the files that it wrote"
        raise SpecError(Problem(cause, Location(str(file)), "move it away, or choose another folder with -o"))
    return {name: digest for digest, name in re.findall(r"(?m)^([0-9a-f]{64})  (.+)$", text)}


def _reason_to_keep(file: Path, name: str, digest: str | None) -> str | None:
    if not os.path.lexists(file):
        return None
    if file.is_symlink() or not file.is_file():
        kind = "a link" if file.is_symlink() else "a folder" if file.is_dir() else "a special file"
        return f"{kind} has the name of one of the report's files"
    content = file.read_bytes()
    if digest is not None:
        return None if _digest(content) == digest else "this file has changed since flumath wrote it"
    return None if looks_like_ours(name, content) else "it would replace a file that flumath did not write"


def _replace(files: Mapping[Path, bytes], is_signalled: Callable[[], bool]) -> None:
    """All are written under temporary names before any is renamed, so a full disk leaves the old report."""
    drafts = {file: file.with_name(f".{file.name}.{os.urandom(4).hex()}.part") for file in files}
    new_folders = {folder for file in files for folder in file.parents if not folder.exists()}
    try:
        for file, draft in drafts.items():
            file.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as stream:
                stream.write(files[file])
        if not is_signalled():
            for file, draft in drafts.items():
                draft.replace(file)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
        for folder in sorted(new_folders, reverse=True):
            with suppress(OSError):  # it stays unless it is empty
                folder.rmdir()
