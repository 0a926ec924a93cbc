"""The certificates behind the theorems of real models pass the independent checker."""

import pytest
from certificate_checker import check
from support import PUBLISHED, SPECS

from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.theorems.stability.collection import theorems


@pytest.mark.parametrize("path", [SPECS / "kumar-2017.yaml", PUBLISHED / "codeco_cholera.yaml"])
def test_the_stability_theorems_rest_on_valid_certificates(path):
    certificates = [
        c for theorem in theorems(open_study(read_spec(path))) for c in theorem.attempt.certificates
    ]
    assert any(certificate.terms > 20 for certificate in certificates)
    for certificate in certificates:
        check(certificate.data())
