"""How large an input may be. Specs come from strangers, so beyond a limit reading stops at once."""

from flumath.syntax.meaning import MAX_DIGITS, MAX_EXPONENT

__all__ = ["MAX_DIGITS", "MAX_EXPONENT"]

MAX_FILE_BYTES = 5_000_000
MAX_STATES = 5000
MAX_NESTING = 50  # of brackets and powers in a formula, and of lists and mappings in YAML
MAX_ENTRIES = 200_000  # of YAML, with aliases written out
MAX_FORMULA = 200_000  # characters
MAX_NAME = 200  # characters
MAX_INDEX = 5000  # values of one index
MAX_FAMILY = 100_000  # members of one family
MAX_PARTS = 300_000  # names and numbers in all formulas, with families and sums written out
MAX_WRITTEN_OUT = 20_000_000  # the same in the equations, with definitions written out too
MAX_DEPTH = 150  # of a formula with its definitions written out
MAX_PROBLEMS = 30  # errors listed
