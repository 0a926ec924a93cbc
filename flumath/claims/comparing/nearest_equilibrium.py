"""Which of several equilibria of one kind a wrong formula is meant for."""

from copy import copy

from sympy import Expr, ImmutableMatrix

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.analysis.equilibria.general import Branch
from flumath.catalogue.equilibria import branches, starred_formulas
from flumath.claims.comparing.equality import along, on_branch
from flumath.claims.setting import Setting
from flumath.study.steps import Unavailable


def at_nearest(setting: Setting, stated: ImmutableMatrix, true: ImmutableMatrix) -> Setting:
    """Where one equilibrium with a closed form is nearer than any other, the setting with that one alone.

    The nearest has the most entries right, and then the most names in common with them.
    """
    if not (setting.diagnosing and setting.scope.place and setting.scope.starred(*true)):
        return setting
    pairs = [(setting.special(a), setting.special(b)) for a, b in zip(stated, true, strict=True)]
    try:
        found = branches(setting.study, setting.place)
        if len(found) < 2:
            return setting
        ranked = sorted(((_nearness(setting, one, pairs), one) for one in found), key=lambda pair: pair[0])
    except (Unavailable, Undefined):
        return setting
    (second, _), (best, branch) = ranked[-2:]
    by_names_alone = best[0] == second[0]
    if best == second or branch.polynomial or (by_names_alone and any(one.polynomial for one in found)):
        return setting
    setting.note(f"It is set against the nearest of the {setting.place}s.")
    near = copy(setting)
    near.shown, near.closed_as = {}, starred_formulas(branch)
    return near


def _nearness(setting: Setting, branch: Branch, pairs: list[tuple[Expr, Expr]]) -> tuple[int, float]:
    names = [[symbols_of(along(setting, branch, side)) for side in pair] for pair in pairs]
    shared = sum(len(theirs & ours) / max(len(theirs | ours), 1) for theirs, ours in names)
    return sum(on_branch(setting, branch, *pair) for pair in pairs), shared
