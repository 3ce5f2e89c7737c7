"""The machinery that judges obligations can itself say no."""

from functools import partial

import pytest
import z3

from proofs.support.faults import Fault, StaleFaultError
from proofs.support.obligation import SOLVERS, Obligation
from proofs.support.unknowns import Unknown, explore
from tzap_ref import RandomDomain

n = z3.Int("n")
TRUE, FALSE = partial(Obligation, [n > 1], n > 0), partial(Obligation, [n > 0], n > 1)


@pytest.mark.parametrize(
    ("build", "twin", "complaint"),
    [
        (FALSE, FALSE, "claim: z3 says sat"),
        (TRUE, TRUE, "twin1: z3 says unsat"),
        (partial(Obligation, [n > n], n > 0), FALSE, "premises: z3 says unsat"),
    ],
    ids=["false claim", "true twin", "vacuous premises"],
)
def test_a_bad_obligation_is_refused(establish, monkeypatch, build, twin, complaint):
    monkeypatch.delenv("TZAP_REF_SMTLIB", raising=False)
    with pytest.raises(AssertionError, match=complaint):
        establish(build, twin)


def test_cvc5_rechecks_every_obligation():
    pytest.importorskip("cvc5", reason="without cvc5, z3 alone judges the obligations")
    script = "(set-logic ALL)(declare-fun n () Int)(assert (> n {}))(check-sat)"
    assert [SOLVERS["cvc5"](script.format(bound))[0] for bound in "0n"] == ["sat", "unsat"]


def test_explore_runs_each_possible_branch_once():
    seen = []

    def run():
        seen.append([bool(Unknown(n) >= bound) for bound in (0, 1, 2)])
        return True

    explore([n >= 0], run)
    assert sorted(seen) == [[True, False, False], [True, True, False], [True, True, True]]


def test_a_fault_lasts_for_one_action_and_must_match_the_source():
    draw = partial(RandomDomain.fresh, RandomDomain(4, draws=[5, 5]))
    assert Fault(RandomDomain.fresh, "return draw", "return 0").during(draw) == 0
    assert draw() == 5
    with pytest.raises(StaleFaultError):
        Fault(RandomDomain.fresh, "no such text", "").during(draw)
