import pytest

from flumath.interpretation.opening import open_study
from flumath.numerics.periodic import periodic_reproduction
from flumath.reading.spec import read_spec
from flumath.study.steps import Unavailable


def periodic(equations, **keys):
    study = open_study(read_spec({"equations": equations, **keys}))
    return periodic_reproduction(study, study.values)


def test_latency_puts_the_average_on_the_wrong_side_of_one():
    found = periodic(
        {"S": "1 - S - b*S*I", "E": "b*S*I - E", "I": "E - I"},
        definitions={"b": "1.02*(1 + 0.8*cos(2*pi*t/10))"},
    )
    assert found.value.value == pytest.approx(0.93658, abs=5e-6)
    assert found.value.error < 1e-7
    assert (found.period, found.averaged) == (10, pytest.approx(1.02))


def test_one_infected_state_has_the_ratio_of_the_means_even_when_a_year_overflows():
    rate = "(30 + 29*sin(2*pi*t/365) + cos(6*pi*t/730))*S*I"
    found = periodic({"S": f"1 - S - {rate}", "I": f"{rate} - (20 + 5*cos(2*pi*t/365))*I"})
    assert found.period == 730
    assert abs(found.value.value - 1.5) <= found.value.error < 1e-7


@pytest.mark.parametrize(
    ("rate", "cause"),
    [
        ("exp(-t)", "not through sines"),
        ("(2 + sin(t) + sin(pi*t))", "no common period"),
        ("(1 + 2*sin(t))", "negative"),
    ],
)
def test_what_is_not_periodic_transmission_is_refused(rate, cause):
    with pytest.raises(Unavailable, match=cause):
        periodic({"S": f"1 - S - {rate}*S*I", "I": f"{rate}*S*I - I"})
