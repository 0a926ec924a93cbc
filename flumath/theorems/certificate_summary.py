"""A certificate in a sentence or two: the substitutions, the devices, and the count of terms."""

from flint import fmpq_mpoly
from sympy import Add, Basic, Dummy, Eq, Expr, Mul

from flumath.algebra.evaluate import to_sympy
from flumath.algebra.signs import Certificate
from flumath.algebra.signs.certificate import Lemma
from flumath.algebra.signs.moves import Combination, Substitution
from flumath.algebra.signs.search import Proof
from flumath.model.prose import Prose, listed

LONGEST_SHOWN = 6  # terms of a substitution
MOST_SHOWN = 4


def summary(certificate: Certificate) -> Prose:
    """Nothing where the sign can be read off the formula."""
    if not certificate.lemmas:
        return ()
    lemma = max(certificate.lemmas, key=lambda found: sum(1 for _ in found.steps()))
    moves = [step.move for found in certificate.lemmas for step in found.steps()]
    combinations = [move for move in moves if isinstance(move, Combination)]
    devices = ", ".join(dict.fromkeys(map(_device, combinations)))
    terms, cases = certificate.terms, certificate.cases
    if cases > 1:
        left = f"{cases} polynomials, one for each case or factor, with {terms:,} terms in all, none negative"
    elif terms > 1:
        left = f"a polynomial with {terms:,} terms, all positive"
    else:
        left = "a single term of the right sign" if terms else "zero"
    return (
        *_substitutions(lemma),
        f"Clearing positive factors{' and ' * bool(devices)}{devices} leaves {left}.",
    )


def _device(move: Combination) -> str:
    if move.means:
        return "comparing arithmetic and geometric means"
    if move.squares:
        return "taking out squares"
    return "adding multiples of the conditions" if len(move.multiples) > 1 else "applying Pólya's multiplier"


def _substitutions(lemma: Lemma) -> Prose:
    """The substitutions that are made before the proof first splits into cases."""
    taken = {x.name[0] for generator in lemma.generators for x in generator.free_symbols}
    letter = next((letter for letter in "stuwz" if letter not in taken), "s")
    names = list(lemma.generators)
    fractions: list[Basic] = []
    shown: list[Basic] = []
    solved: list[Basic] = []
    eliminated: list[Basic] = []
    proof: Proof = lemma.cases[0][1]
    while len(proof.cases) == 1:
        if isinstance(move := proof.move, Substitution):
            old, names[move.variable] = names[move.variable], Dummy(f"{letter}_{len(shown) + 1}")
            numerator, denominator = move.value
            if numerator == 1 and denominator == 1 + numerator.context().gen(move.variable):
                fractions.append(old)
                names[move.variable] = Dummy(f"{letter}_{old.name}" if old.is_Symbol else letter)
            elif move.form == "equal" and not all(x.is_Symbol for x in lemma.generators):
                eliminated.append(old)
            elif len(numerator) + len(denominator) <= LONGEST_SHOWN and len(shown) < MOST_SHOWN:
                shown.append(
                    Eq(old, _factored(numerator, names) / _factored(denominator, names), evaluate=False)
                )
            elif old in lemma.generators:
                solved.append(old)
        proof = proof.cases[0]
    clauses: list[Prose] = []
    if fractions:
        each = "each of " if len(fractions) > 1 else ""
        clauses.append((f"write {each}", *listed(fractions), " as ", 1 / (1 + Dummy(letter))))
    if eliminated:
        clauses.append(("eliminate ", *listed(eliminated)))
    if shown:
        clauses.append(("put ", *listed(shown)))
    if solved:
        clauses.append(("solve the conditions for ", *listed(solved), " in terms of their slack"))
    if not clauses:
        return ()
    joined = [part for i, clause in enumerate(clauses) for part in (" and " * bool(i), *clause) if part != ""]
    closing = ", where each new variable is positive or zero. " if fractions or shown else ". "
    return ("To see this, ", *joined, closing)


def _factored(p: fmpq_mpoly, names: list[Expr]) -> Expr:
    constant, factors = p.factor()

    def written(factor: fmpq_mpoly) -> Expr:
        powers = ((c, (x ** int(e) for x, e in zip(names, es, strict=True))) for es, c in factor.terms())
        return Add(*(Mul(to_sympy(c), *monomial) for c, monomial in powers))

    return Mul(to_sympy(constant), *(written(factor) ** int(power) for factor, power in factors))
