"""Proofs of signs. A formula is taken factor by factor and term by term, and expanded only if that fails."""

from sympy import Expr, Mul, S

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.functions import SpectralRadius
from flumath.algebra.program import Undefined
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs.certificate import Certificate, Lemma
from flumath.algebra.signs.reading import implies, obligations, reader_for
from flumath.algebra.signs.search import Solvable, disprove
from flumath.algebra.signs.system import POSITIVE, Sign
from flumath.algebra.signs.translation import Claim, Translation, claim_symbols, relevant
from flumath.algebra.tidy import innermost_sums, size

WORK = 2e5
_EXPANDED_FIRST = 150  # operations; a larger formula is first tried with its positive sums kept whole

Lemmas = list[Lemma] | None


def certify(claim: Claim, region: Region, work: float = WORK) -> Certificate | None:
    """A proof that the claim is defined and true on the whole region, which may be empty.

    >>> from sympy.abc import x, y
    >>> certify(Inequality(x / y + y / x - 2, strict=False), Region()) is not None
    True
    """
    if isinstance(claim, Inequality):
        wanted = Sign(1, claim.strict)
        if implies(reader_for(region).sign(claim.expression), wanted):
            return Certificate(claim, region)
    prover = _Prover(region, work)
    try:
        with budget(2 * work):
            lemmas = (
                prover.show(claim.expression, wanted)
                if isinstance(claim, Inequality)
                else prover.expand(claim)
            )
    except TooLarge:
        return None
    return None if lemmas is None else Certificate(claim, region, tuple(lemmas))


def empty(region: Region, work: float = WORK) -> bool:
    """True is a proof that no admissible values meet the region's constraints."""
    absurd = Inequality(S.NegativeOne)
    try:
        with budget(work):
            return _lemma(Translation(absurd, region, region.constraints)) is not None
    except (TooLarge, Undefined):
        return False


def _lemma(translation: Translation) -> Lemma | None:
    for systems in translation.attempts():
        cases = []
        for system in systems:
            try:
                proof = disprove(system)
            except Solvable:
                break
            if proof is None:
                break
            cases.append((system, proof))
        else:
            return Lemma(translation.claim, translation.generators, tuple(cases))
    return None


class _Prover:
    def __init__(self, region: Region, work: float) -> None:
        self.region, self.reader, self.work = region, reader_for(region), work
        self._shown: dict[tuple[Expr, Sign], Lemmas] = {}

    def show(self, formula: Expr, wanted: Sign) -> Lemmas:
        if (formula, wanted) not in self._shown:
            self._shown[formula, wanted] = self._show(formula, wanted)
        return self._shown[formula, wanted]

    def _show(self, formula: Expr, wanted: Sign) -> Lemmas:
        evident = self.reader.sign(formula)
        if implies(evident, wanted):
            return []
        if evident and evident.strict and not self.region.constraints:
            return None
        if formula.is_Add and (found := self._termwise(formula, wanted)) is not None:
            return found
        if formula.is_Mul or formula.is_Pow:
            signs = [(factor, self.reader.sign(factor)) for factor in Mul.make_args(formula)]
            rest = [factor for factor, sign in signs if not (sign and sign.strict)]
            for _, sign in signs:
                wanted = wanted.times(sign) if sign and sign.strict else wanted
            if len(rest) == 1 < len(signs):
                return self.show(rest[0], wanted)
            if (found := self._factorwise(rest, wanted)) is not None:
                return found
            formula = Mul(*rest)
        return self.expand(Inequality(formula if wanted.direction > 0 else -formula, wanted.strict))

    def _termwise(self, formula: Expr, wanted: Sign) -> Lemmas:
        weak, signs = Sign(wanted.direction, False), [self.reader.sign(term) for term in formula.args]
        if any(sign and not implies(sign, weak) for sign in signs):
            return None
        lemmas, need = [], weak if any(implies(sign, wanted) for sign in signs) else wanted
        for term, sign in zip(formula.args, signs, strict=True):
            if not sign:
                if (found := self.show(term, need)) is None:
                    return None
                lemmas += found
                need = weak
        return lemmas if need == weak else None

    def _factorwise(self, factors: list[Expr], wanted: Sign) -> Lemmas:
        lemmas, total = [], POSITIVE
        for factor in factors:
            base, exponent = factor.args if factor.is_Pow else (factor, S.One)
            if not exponent.is_Rational:
                return None
            strict = wanted.strict or exponent.p < 0
            for direction in (1, -1) if exponent.is_Integer else (1,):
                if (found := self.show(base, Sign(direction, strict))) is not None:
                    lemmas += found
                    total = total.times(Sign(direction ** (exponent.p % 2), strict))
                    break
            else:
                return None
        return lemmas if implies(total, wanted) else None

    def expand(self, claim: Claim) -> Lemmas:
        constraints = relevant(self.region.constraints, claim_symbols(claim))
        if isinstance(claim, Inequality):
            formulas = [claim.expression, *(c.expression for c in constraints)]
            inner = set().union(*map(innermost_sums, formulas))
            sums = {x for x in inner if all(self.reader.sign(term) == POSITIVE for term in x.args)}
            ways = [sums, set()] if sums and sum(map(size, formulas)) > _EXPANDED_FIRST else [set()]
        else:
            ways = [set()]
        for whole in ways:
            try:
                with budget(self.work):
                    lemma = _lemma(Translation(claim, self.region, constraints, whole))
            except (TooLarge, Undefined):
                continue
            if lemma:
                parts = [claim.expression] if isinstance(claim, Inequality) else claim.generators
                defined = self._all_defined(parts, inside=False)
                return None if defined is None else [*defined, lemma]
        return None

    def _all_defined(self, formulas: list[Expr], inside: bool) -> Lemmas:
        """Prove that roots and logarithms have real values, and that no denominator `inside` one is zero."""
        lemmas = []
        for formula in formulas:
            if self.reader.defined(formula) or isinstance(formula, SpectralRadius):
                continue
            rational = formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer)
            if (needs := obligations(formula)) is None or formula.is_Atom:
                return None
            found = [self.show(part, sign) for part, sign in needs]
            if inside and rational and formula.is_Pow and formula.exp.p < 0:
                above = self.show(formula.base, POSITIVE)
                found.append(self.show(formula.base, Sign(-1, True)) if above is None else above)
            found.append(self._all_defined(list(formula.args), inside or not rational))
            for part_lemmas in found:
                if part_lemmas is None:
                    return None
                lemmas += part_lemmas
        return lemmas


def positive(formula: Expr, region: Region, work: float = WORK) -> bool:
    return certify(Inequality(formula), region, work) is not None


def nonnegative(formula: Expr, region: Region, work: float = WORK) -> bool:
    return certify(Inequality(formula, False), region, work) is not None


def evident_sign(formula: Expr, region: Region) -> int | None:
    """+1 or -1 (strictly) or 0, where that can be read off the formula with nothing expanded."""
    sign = reader_for(region).sign(formula)
    return sign.direction if sign and (sign.strict or not sign.direction) else None


def sign_of(formula: Expr, region: Region, work: float = WORK) -> int | None:
    """+1 or -1 if the formula is proved positive or negative on the region, 0 if it is proved zero.

    >>> from sympy.abc import b, g, m
    >>> sign_of(b - g, Region()), sign_of(b - g, Region().where(Inequality(b / (g + m) - 1)))
    (None, 1)
    """
    if (evident := evident_sign(formula, region)) is not None:
        return evident
    if positive(formula, region, work):
        return 1
    if positive(-formula, region, work):
        return -1
    return 0 if nonnegative(formula, region, work / 10) and nonnegative(-formula, region, work / 10) else None
