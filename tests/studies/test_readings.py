import pytest

from coa_bench.studies.claims import Claim
from coa_bench.studies.readings import Basis, Reading, weighed


@pytest.mark.parametrize(
    ("default", "others", "verdict", "cause"),
    [
        ("holds", {Basis.TEXT: "fails"}, "holds", ""),
        ("holds", {Basis.FORMER: "fails"}, "holds", "our reading was wrong"),
        ("holds", {Basis.FORMER: "holds"}, "holds", ""),
        ("undecided", {Basis.TEXT: "holds"}, "holds", "the paper leaves it open"),
        ("undecided", {Basis.TEXT: "fails", Basis.DEPARTURE: "holds"}, "undecided", ""),
        ("fails", {Basis.TEXT: "undecided", Basis.PROGRAM: "holds"}, "holds", "the paper leaves it open"),
        ("fails", {Basis.TEXT: "undecided", Basis.PROGRAM: "fails"}, "undecided", ""),
        ("fails", {Basis.TEXT: "fails", Basis.DEPARTURE: "holds"}, "fails", "no reading gives its table"),
        ("fails", {Basis.FORMER: "holds"}, "fails", "no reading gives its table"),
    ],
)
def test_a_claim_fails_only_under_every_reading_that_the_paper_allows(default, others, verdict, cause):
    tried = {
        Reading("A", basis.name, basis, ""): Claim("", "", verdict=found) for basis, found in others.items()
    }
    claim = weighed(Claim("", "", "a figure", verdict=default), tried)
    assert (claim.verdict, claim.cause) == (verdict, cause)
