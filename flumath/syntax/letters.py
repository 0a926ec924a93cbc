"""What the field's customary letters suggest. They may rank the readings of a model, and never decide one."""

import re

SOUNDS_INFECTED = re.compile(r"[EI](?![a-z]{3})|[Ii]nfect|[Ee]xpos").match
SOUNDS_WELL = re.compile(r"[RS](?![a-z]{3})|[Rr]ecov|[Rr]emov|[Ss]uscep|[Ii]mmun|[Vv]accin").match
SOUNDS_LIKE_A_TOTAL = re.compile(r"N(?![a-z]{3})|.*([Pp]op|[Tt]ot)").match


def label(name: str) -> str:
    """What follows the first letter, which tells one population from another.

    >>> label("N_h"), label("SH"), label("I")
    ('h', 'h', '')
    """
    return name[1:].strip("_").lower()
