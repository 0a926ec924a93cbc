"""What a name in a formula stands for: an index, a family's member, a constant, a function, or itself."""

from fractions import Fraction

from flumath.errors import FormulaError
from flumath.reading.formulas.compound import TIMES
from flumath.reading.formulas.cursor import CLOSERS, Cursor, fault, single
from flumath.reading.formulas.foreign import refusal
from flumath.reading.formulas.names import Vocabulary, is_greek
from flumath.reading.formulas.programs import KNOWN_FUNCTIONS, OTHER_FUNCTIONS
from flumath.reading.formulas.tokens import Token
from flumath.reading.limits import MAX_NESTING
from flumath.syntax.tree import Call, Name, Node, Number, Power, Sum, children, names_in, replace_names


def mention(cursor: Cursor, token: Token) -> Node:
    """The syntax tree for a name in a formula. The cursor stands just after the name."""
    vocabulary, name = cursor.vocabulary, token.text
    if name in cursor.binding:
        if not (value := cursor.binding[name]).isdigit():
            raise fault(token, f"the index `{name}` is a label here, not a number")
        return Number(Fraction(value), value)
    if name not in vocabulary.known and not (cursor.claim and name == "R0"):
        name = _undeclared(cursor, token)
    if name == "Delta" and name not in vocabulary.known and cursor.token.text in vocabulary.states:
        error = refusal("partial", token.start, cursor.token.end)
        raise FormulaError(error.cause, error.start, error.end, f"{error.hint}; if Delta is a rate, write *")
    if name == "dt" and name not in vocabulary.known and cursor.peek(-2).text in ("/", "{"):
        raise fault(token, "a derivative cannot be part of a formula", "write out its right side")
    if name == "dt" and name not in vocabulary.known:
        vocabulary.note("dt is read as a parameter. If it is a step of time, leave it out.")
    if (name == "pi" and _is_pi(cursor)) or (name == "Pi" and _is_capital_pi(cursor)):
        vocabulary.note(f"{name} is read as the number 3.14159..., since it has no value.")
        return Call("pi", ())
    if name in ("time", "times") and _is_free(vocabulary, name) and "t" not in vocabulary.known:
        vocabulary.note(f"{name} is read as the time t, since it has no value.")
        name = "t"
    attached = cursor.token.text in ("(", "[", "{") and cursor.token.start <= token.end
    if attached and name not in vocabulary.known and name not in vocabulary.functions:
        if OTHER_FUNCTIONS.fullmatch(name):
            raise fault(token, f"the function `{name}` is not known", KNOWN_FUNCTIONS)
        if name in ("user", "parameter"):
            hint = "give the number alone, under `parameters`"
            raise fault(token, f"`{name}(...)` is odin's way to declare a parameter", hint)
    is_square = attached and cursor.token.text == "[" and not vocabulary.latex
    if cursor.token.text == "(" or (is_square and _takes_arguments(cursor, name)):
        return _before_bracket(cursor, name, token)
    if (
        cursor.claim
        and cursor.token.text == "["
        and cursor.token.start == token.end
        and _is_array(vocabulary, name)
    ):
        return Call("entry", (Name(name), *cursor.arguments()))
    return Name(name)


def _takes_arguments(cursor: Cursor, name: str) -> bool:
    """Whether the square bracket after the name is Mathematica's: `f[x]`, `S[t]`, `f[I[t]]` or `S[0]`."""
    inside = [cursor.peek(ahead).text for ahead in range(1, 6)]
    at_one_time = name in cursor.vocabulary.states and cursor.peek(1).kind == "number" and inside[1] == "]"
    return name in cursor.vocabulary.functions or inside[0] == "t" or inside[1:] == [*"[t]]"] or at_one_time


def _is_array(vocabulary: Vocabulary, name: str) -> bool:
    is_scalar = name.rpartition(".")[2] in vocabulary.known or name in ("R0", "N")
    return name.startswith("next_generation.") or not is_scalar


def raised(vocabulary: Vocabulary, base: Node, exponent: Node) -> Node:
    if base == Name("E") and not isinstance(exponent, Number) and _is_free(vocabulary, "E"):
        if isinstance(exponent, Sum) and exponent.terms[0][0] < 0:  # as Mathematica prints it
            vocabulary.note("E^-x is read as the exponential function, since E has no value.")
            return Call("exp", (exponent,))
        vocabulary.note("In E^x, E is read as a parameter; write exp(x) for the exponential.")
    if base == Name("e") and not isinstance(exponent, Number):
        if _is_free(vocabulary, "e"):
            vocabulary.note("e^x is read as the exponential function, since e has no value.")
            return Call("exp", (exponent,))
        vocabulary.note("In e^x, e is read as the model's own e; write exp(x) for the exponential.")
    return Power(base, exponent)


def _is_free(vocabulary: Vocabulary, name: str) -> bool:
    return (name not in vocabulary.known or name in vocabulary.valueless) and name not in vocabulary.whole


def _is_pi(cursor: Cursor) -> bool:
    """Whether `pi` is the number: in a sine or cosine, as `2 pi` beside one, or if no parameter is pi."""
    vocabulary = cursor.vocabulary
    if not _is_free(vocabulary, "pi"):
        if cursor.angles:
            vocabulary.note("In a sine or cosine too, pi is read as the model's own pi.")
        return False
    doubled = "2" in (cursor.peek(-2).text, cursor.peek(-3).text + cursor.peek(-2).text.lstrip("*"))
    absent = vocabulary.closed and "pi" not in vocabulary.known
    return bool(cursor.angles or absent or (vocabulary.periodic and doubled))


def _is_capital_pi(cursor: Cursor) -> bool:
    """Whether `Pi` is the number, as in Maple and Mathematica. It is a common name for recruitment too."""
    absent = cursor.vocabulary.closed and "Pi" not in cursor.vocabulary.known
    doubled = cursor.vocabulary.periodic and "2" in (cursor.peek(-2).text, cursor.peek(-3).text)
    return _is_free(cursor.vocabulary, "Pi") and bool(cursor.angles or absent or doubled)


def _undeclared(cursor: Cursor, token: Token) -> str:
    indices = cursor.vocabulary.indices
    try:
        name = indices.member(token.text, cursor.binding)
    except FormulaError as error:
        raise fault(token, error.cause, error.hint) from None
    if name in indices.declared:
        raise fault(token, f"the index `{name}` has no value here")
    if not name.replace(".", "_").isidentifier():
        if name.partition("_t-")[0] in cursor.vocabulary.states:
            raise refusal("delay", token.start, token.end)
        raise fault(token, "this subscript is not a name or a number", "declare its index under `indices`")
    return cursor.vocabulary.spelled(name)


def _before_bracket(cursor: Cursor, name: str, token: Token) -> Node:
    """Read a name before `(`: a call, a state at time t, or else a factor that the bracket multiplies."""
    vocabulary = cursor.vocabulary
    first, closer = cursor.peek(1), CLOSERS[cursor.token.text]
    timed = "".join(cursor.peek(ahead).text for ahead in (2, 3, 4)) in ("(t)", "[t]")  # f(I(t)) is f(I)
    second, third = (cursor.peek(ahead + 3 * timed) for ahead in (2, 3))
    second = second._replace(text=")") if second.text == closer else second
    attached, is_state = cursor.token.start <= token.end, name in vocabulary.states
    varies = is_state or name in vocabulary.definitions
    of_time = first.text in ("t", "time") and (
        first.text not in vocabulary.known or (is_state and attached and second.text == ")")
    )
    function = vocabulary.functions.get(name)
    remembers = is_state or (varies and attached and not (function and _is_forcing(vocabulary, function[1])))
    if of_time and second.text in ("-", "+") and remembers:
        raise refusal("delay", token.start, third.end)
    if function and (attached or not varies or second.text in (",", ")")):
        return _written_out(cursor, name, token)
    if is_state and second.text == "," and "t" in (first.text, third.text):
        raise refusal("partial", token.start, third.end)
    if of_time and second.text == ")":
        if not varies:
            vocabulary.note(f"{name}(t) is read as the constant {name}: no definition gives it in time.")
        cursor.seek(cursor.at + 3)
        return Name(name)
    if is_state and attached and first.kind == "number" and second.text == ")":
        hint = (
            f"write solution({name}, {first.text})" if cursor.claim else "give that value a name of its own"
        )
        raise fault(token, f"`{name}({first.text})` is a state's value at one time", hint)
    if attached and name not in vocabulary.known and name.lower() in ("delay", "lag", "lagvalue"):
        raise refusal("delay", token.start, token.end)
    of_state = first.text in vocabulary.states or first.text in vocabulary.definitions
    if attached and of_state and second.text in (")", ",") and (second.text, third.text) != (")", "("):
        if name in vocabulary.definitions and second.text == ",":
            if not all(isinstance(argument, Name) for argument in cursor.arguments()):
                raise fault(token, f"`{name}` is defined with no arguments", f"define it as {name}(x, y)")
        elif name not in vocabulary.known and not cursor.claim:
            hint = f"define `{name}({first.text})` under `definitions`, or write * for a product"
            raise fault(token, f"`{name}` is used as a function, but is not defined", hint)
        elif name in vocabulary.definitions:
            hint = f"write {name} alone for its value, or {name}*{first.text} for the product"
            raise fault(token, f"`{name}({first.text})` may be a function's value or a product", hint)
        elif second.text == ")":
            vocabulary.note(f"{name}({first.text}) is read as the product {name}*{first.text}.")
    elif attached and name not in vocabulary.known and not cursor.claim:
        is_word = len(name) > 2 and name.isalpha() and not is_greek(name) and TIMES.search(cursor.text)
        if is_word or of_time:
            vocabulary.note(f"{name}(...) is read as a product, since no function {name} is defined.")
    return Name(name)


def _written_out(cursor: Cursor, name: str, token: Token) -> Node:
    variables, formula = cursor.vocabulary.functions[name]
    arguments = tuple(map(single, cursor.arguments()))
    if arguments == tuple(map(Name, variables)) and name in cursor.vocabulary.definitions:
        return Name(name)
    if len(arguments) != len(variables):
        raise fault(
            token, f"`{name}` is defined as {name}({', '.join(variables)}), and is given {len(arguments)}"
        )
    if name in cursor.vocabulary.definitions and cursor.vocabulary.definitions & {*names_in(formula)}:
        hint = f"give {name} an argument that is no state, or write its formula out"
        raise fault(token, f"`{name}` uses other definitions, which would not follow its argument", hint)
    node = replace_names(formula, dict(zip(variables, arguments, strict=True)))
    level, depth = [node], cursor.depth
    while level := [child for part in level for child in children(part)]:
        cursor.spend(len(level))
        if (depth := depth + 1) > 2 * MAX_NESTING:
            raise fault(token, f"with `{name}` written out, the formula is nested too deeply")
    return node


def _is_forcing(vocabulary: Vocabulary, formula: Node) -> bool:
    """Whether the formula depends on no state, so that its value at an earlier time is no delay."""
    return not any(name in vocabulary.states or name in vocabulary.definitions for name in names_in(formula))
