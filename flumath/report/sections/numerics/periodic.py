"""The reproduction number of a model that is periodic in time."""

from flumath.model.system import R0
from flumath.numerics.periodic import periodic_reproduction
from flumath.report.document import Cite, Section
from flumath.report.writer import Writer
from flumath.study.steps import NotApplicable, Study, optional


def periodic_section(study: Study) -> Section:
    found = optional(periodic_reproduction, study, study.values)
    if found is None:
        raise NotApplicable("there is no periodic reproduction number")
    w, value = Writer(study), found.value.value
    digits = 6 if found.value.error < 1e-7 * value else 3
    misleads = (value - 1) * (found.averaged - 1) < 0
    number = w.math(R0, r"\approx", w.number(value, digits))
    blocks = (
        w.say(
            "The matrices $F(t)$ and $V(t)$ {}. Following {}, $R0$ is the number $r$ that gives spectral "
            "radius 1 to the monodromy matrix of",
            ("have the period ", float(found.period)) if found.period else "are constant",
            Cite("wang2008"),
        ),
        w.display((w.rate("w"), "=", r"\left(\frac{F(t)}{r} - V(t)\right) w")),
        w.say(
            "Near the disease-free state, a small infection dies out if $R0 < 1$ and grows if $R0 > 1$. At "
            "the given values, {}. The time averages of $F$ and $V$ would give {}{}.",
            number,
            found.averaged,
            ", on the wrong side of 1" * misleads,
        ),
    )
    gist = (w.phrase("The model is periodic in time, and at the given values {}.", number),)
    return Section(
        "The periodic reproduction number", blocks, (("periodic-R0", w.number(value, digits)),), gist
    )
