"""The commands that make a spec: `init` and `import`."""

from argparse import Namespace
from pathlib import Path

from flumath.commands import signals
from flumath.commands.terminal import printable
from flumath.errors import Location, Problem, SpecError
from flumath.running.streams import message, output

_MOST_BYTES = 1 << 27  # the importers have lower limits of their own, and explain them


def init(options: Namespace) -> int:
    from flumath.reading.starter import starter

    text = starter(options.example)
    if options.file == "-":
        output(text, end="")
        return 0
    try:
        with signals.postponed():
            _create(Path(options.file), text)
    except FileExistsError:
        hint = "name another: flumath init FILE"
        raise SpecError(
            Problem("the file exists, and was left as it is", Location(options.file), hint)
        ) from None
    except OSError as fault:
        raise SpecError(
            Problem(f"the file cannot be written: {fault.strerror}", Location(options.file))
        ) from None
    output(f"Wrote {options.file}. Next: flumath derive {options.file}")
    return 0


def _create(file: Path, text: str) -> None:
    """A new file with the whole text, or none."""
    stream = file.open("x", encoding="utf-8")
    try:
        with stream:
            stream.write(text)
    except OSError:
        file.unlink()
        raise


def import_model(options: Namespace) -> int:
    from flumath.importing import import_spec

    piped = options.file == "-"
    name = "<stdin>" if piped else options.file
    try:
        with open(0 if piped else name, "rb", closefd=not piped) as stream:
            data = stream.read(_MOST_BYTES)
    except OSError as fault:
        raise SpecError(Problem(f"the file cannot be read: {fault.strerror}", Location(name))) from None
    imported = import_spec(data, name, options.system)
    for remark in imported.messages:
        message(printable(remark))
    output(imported.text, end="")
    return 0
