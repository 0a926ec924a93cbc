"""SBML, levels 2 and 3, to a spec."""

import re
from contextlib import suppress
from pathlib import PurePath

from flumath.importing.draft import Imported
from flumath.importing.sbml.document import open_document, refusal
from flumath.reading.text.decoding import decode


def import_sbml(data: bytes, name: str, system: int | None) -> Imported:
    if system not in (None, 1):
        raise refusal(name, None, "an SBML file holds one system", "leave out --system")
    document = open_document(decode(_as_declared(data), name)[0], name)

    from flumath.importing.sbml.drafting import draft_of  # needs libsbml, now known to be there

    try:
        draft = draft_of(document.getModel(), name)
    except RecursionError:
        raise refusal(
            name, None, "the functions or rules refer to one another too deeply, or in a circle"
        ) from None
    draft.source = f"{PurePath(name).name}, SBML level {document.getLevel()} version {document.getVersion()}"
    draft.preface = [f"Imported by flumath from {PurePath(name).name}."]
    return draft.finish()


def _as_declared(data: bytes) -> bytes:
    """Decode a file in the legacy encoding that it declares. Any other is decoded as a spec is."""
    declared = re.match(rb"<\?xml[^>]{0,60}encoding=.(?!(?i:utf))([\w-]{1,20})", data)
    with suppress(LookupError, UnicodeError):
        return data.decode(declared[1].decode()).encode() if declared else data
    return data
