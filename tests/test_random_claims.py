"""A quick sample of benchmarks/random_models: no false verdict or crash on claims of known truth."""

from types import SimpleNamespace

import pytest

from benchmarks.random_models.trial import FAULTS, judge, make_case, run_trial


@pytest.mark.parametrize("seed", range(12))
def test_no_verdict_is_false(seed):
    record = run_trial(seed)
    outcomes = [claim["outcome"] for claim in record["claims"]]
    assert not set(outcomes) & set(FAULTS), record["file"]
    assert outcomes.count("agreed") > len(outcomes) / 2


@pytest.mark.parametrize("seed", range(2))
def test_the_benchmark_catches_a_checker_that_always_lies(seed):
    case = make_case(seed)
    assert {claim.truth for claim in case.claims} == {True, False}
    for claim in case.claims:
        if not (claim.theorem and claim.truth):  # refuting those takes a long search
            lie = SimpleNamespace(verdict="wrong" if claim.truth else "correct", explanation=None)
            assert judge(case.author, claim, lie)[0] == "false"
