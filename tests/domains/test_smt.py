import pytest
import z3

from tests.shorthand import short
from tzap_ref import SymbolicDomain, fold, interpret
from tzap_ref.domains.smt import SmtDomain, UndecidedError, satisfy

CIRCUIT = short("t 0; swap 0 1; t 1; x 1; cx 2 1; h 3; cx 3 2; cx 3 2; cx 2 1; s 1; h 1; t 1")


@pytest.mark.parametrize("k", [1, 128])
def test_terms_equal_the_symbolic_parities(k):
    domain = SmtDomain(k)
    pairs = zip(interpret(CIRCUIT, domain), interpret(CIRCUIT, SymbolicDomain()), strict=True)
    assert all(satisfy(term != domain.term(parity)) is None for term, parity in pairs)


@pytest.mark.parametrize(("complements", "removed"), [(False, 1), (True, 3)])
def test_z3_finds_the_merges_of_the_symbolic_domain(complements, removed):
    folded = fold(CIRCUIT, SmtDomain(), complements=complements)
    assert folded == fold(CIRCUIT, SymbolicDomain(), complements=complements)
    assert len(CIRCUIT.gates) - len(folded.gates) == removed


def test_a_formula_that_z3_gives_up_on_is_neither_satisfied_nor_refuted():
    a, b, c = z3.BitVecs("a b c", 64)
    with pytest.raises(UndecidedError):
        satisfy(a * (b | c) + a * (b & c) != a * b + a * c, seconds=0.01)
