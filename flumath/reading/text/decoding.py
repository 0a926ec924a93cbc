"""Bytes to text, however an editor saved them."""

import codecs
import os
import re
from pathlib import Path

from flumath.errors import Location, Problem, SpecError
from flumath.reading.limits import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]")
_SAVE = "save it as plain text in UTF-8"


def read_file(path: str | os.PathLike[str]) -> tuple[str, tuple[str, ...]]:
    """The file's text, with `\\n` for line ends, and a note if its encoding had to be assumed."""
    name = os.fspath(path)
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as fault:
        reason = "it is a folder" if os.path.isdir(name) else getattr(fault, "strerror", None) or str(fault)
        raise SpecError(
            Problem(f"cannot read the file: {reason}", Location(name), "check the path")
        ) from None
    return decode(data, name)


def decode(data: bytes, name: str) -> tuple[str, tuple[str, ...]]:
    if len(data) > MAX_FILE_BYTES:
        raise SpecError(Problem(f"the file is larger than {MAX_FILE_BYTES // 10**6} MB", Location(name)))
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    notes: tuple[str, ...] = ()
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text, notes = _legacy(data)
    except UnicodeDecodeError as fault:
        at = Location(name, data.count(b"\n", 0, fault.start) + 1)
        raise SpecError(Problem("the file is not text in UTF-8, UTF-16 or Windows-1252", at, _SAVE)) from None
    if "\0" in text or text.startswith(("%PDF", "PK\x03\x04", "{\\rtf")):
        raise SpecError(Problem("the file is not plain text", Location(name), _SAVE))
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a")), notes


def _legacy(data: bytes) -> tuple[str, tuple[str, ...]]:
    """Windows-1252, or UTF-8 into which a few of its characters were pasted."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(text))
    if len(text) - len(text.encode("ascii", "ignore")) <= 2 * strays:
        return data.decode("cp1252"), ("The file is not UTF-8; it was read as Windows-1252.",)
    text = _STRAY.sub(lambda match: match[0].encode("utf-8", "surrogateescape").decode("cp1252"), text)
    return text, ("Some bytes of the file are not UTF-8; they were read as Windows-1252.",)
