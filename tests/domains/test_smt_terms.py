"""The constant and the keys of the z3 domain, and what is passed to and from the solver."""

from unittest.mock import Mock

import pytest
import z3

from tzap_ref import Parity
from tzap_ref.domains.smt import SmtDomain, UndecidedError, satisfy


def test_the_constant_is_k_ones_and_k_defaults_to_1():
    assert SmtDomain().one.size() == 1
    domain = SmtDomain(5)
    assert z3.simplify(domain.term(Parity(constant=True))).as_long() == domain.one.as_long() == 31


def test_only_a_term_and_its_complement_share_a_representative():
    domain = SmtDomain()
    first, second = domain.initial(2)
    keys = [domain.normalize(term) for term in (first, first ^ domain.one, second)]
    assert [(str(key), negated) for key, negated in keys] == (
        [("v0", False), ("v0", True), ("v1", False)]
    )


@pytest.fixture
def solver(monkeypatch):
    """A solver that gives up."""
    solver = Mock(**{"check.return_value": z3.unknown, "reason_unknown.return_value": "timeout"})
    monkeypatch.setattr(z3, "Then", lambda *tactics: Mock(solver=lambda: solver))
    return solver


@pytest.mark.parametrize(("seconds", "milliseconds"), [(2, 2000), (1e-9, 1), (1e99, 10**9)])
def test_the_timeout_is_in_milliseconds_and_fits_32_bits(solver, seconds, milliseconds):
    with pytest.raises(UndecidedError, match="gave up: timeout"):
        satisfy(True, seconds)
    solver.set.assert_called_once_with(timeout=milliseconds)


def test_ctrl_c_inside_the_solver_is_raised_again(solver):
    solver.reason_unknown.return_value = "interrupted from keyboard"
    with pytest.raises(KeyboardInterrupt):
        satisfy(True)
