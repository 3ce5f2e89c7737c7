"""The symbolic, packed and randomized parity domains, and products over them."""

import pytest

from tests.shorthand import short
from tzap_ref import Parity, RandomDomain, SymbolicDomain, TzapError, interpret
from tzap_ref.domains.symbolic import BitsetDomain
from tzap_ref.domains.toffoli import ToffoliDomain

EACH_DOMAIN = pytest.mark.parametrize(
    "new_domain", [SymbolicDomain, BitsetDomain, lambda: RandomDomain(seed=1)]
)


def test_a_parity_is_a_set_of_variables_and_a_constant():
    first, second = Parity(frozenset({10, 2}), True), Parity(frozenset({2, 3}), True)
    assert [str(p) for p in (first, first ^ second, first ^ first)] == (
        ["1 ⊕ v2 ⊕ v10", "v3 ⊕ v10", "0"]
    )
    assert first.evaluate({2: 0b110, 10: 0b011}, 3) == 0b010
    assert first.evaluate({2: 1, 10: 1}) == 1


def test_the_three_domains_on_one_circuit():
    circuit = short("x 0; cx 0 1; h 0; t 0; cx 0 1; x 0; x 0; cx 1 0", 2)
    symbolic = [str(parity) for parity in interpret(circuit, SymbolicDomain())]
    assert symbolic == ["1 ⊕ v0 ⊕ v1", "1 ⊕ v0 ⊕ v1 ⊕ v2"]
    assert interpret(circuit, BitsetDomain()) == [0b0111, 0b1111]
    assert interpret(circuit, RandomDomain(4, draws=[0b0011, 0b0110, 0b1111])) == [0b1010, 0b0101]


def test_a_fence_gives_its_wires_fresh_values_in_order():
    parities = interpret(short("barrier 2 0; reset 1"), SymbolicDomain())
    assert list(map(str, parities)) == ["v5", "v6", "v4", "v3"]


@EACH_DOMAIN
def test_a_parity_and_its_complement_share_a_representative(new_domain):
    domain = new_domain()
    for parity in domain.initial(8):
        key, negated = domain.normalize(parity)
        assert key == (parity ^ domain.one if negated else parity)
        assert domain.normalize(parity ^ domain.one) == (key, not negated)


def test_the_representative_has_no_constant_or_no_lowest_bit():
    assert SymbolicDomain().normalize(Parity(frozenset({0}), True)) == (
        Parity(frozenset({0})),
        True,
    )
    assert BitsetDomain().normalize(0b101) == (0b100, True)
    assert RandomDomain(3, 0).normalize(0b101) == (0b010, True)
    assert RandomDomain(3, 0).normalize(0b110) == (0b110, False)


@pytest.mark.parametrize(
    ("draws", "cause"),
    [([0, 7], "too few explicit draws"), ([8], "not a string of 3 bits"), ([-1], "not a string")],
)
def test_bad_explicit_draws_are_refused(draws, cause):
    with pytest.raises(TzapError, match=cause):
        interpret(short("h 0", 2), RandomDomain(3, draws=draws))


def test_a_seed_and_explicit_draws_exclude_each_other():
    with pytest.raises(TzapError, match="not both"):
        RandomDomain(3, 0, draws=[1])


@EACH_DOMAIN
@pytest.mark.parametrize(
    ("text", "restored"),
    [
        ("ccx 0 1 2; ccx 0 1 2", True),
        ("ccx 0 1 2; cx 2 3; t 0; ccx 1 0 2", True),
        ("ccx 0 1 3; cx 3 2; ccx 0 1 3; cx 3 2; ccx 0 1 2", True),
        ("ccx 0 1 2; x 0; ccx 0 1 2; cx 1 2", True),
        ("ccx 0 1 2; x 1; ccx 0 1 2; cx 0 2", True),
        ("ccx 0 1 2; x 0; x 1; ccx 0 1 2; cx 0 2; cx 1 2; x 2", True),
        ("ccx 0 1 2", False),
        ("ccx 0 1 2; x 0; ccx 0 1 2", False),
        ("ccx 0 1 2; h 0; ccx 0 1 2", False),
        ("ccx 0 1 2; ccx 0 3 2", False),
        ("ccx 0 1 2; cx 3 0; cx 3 1; ccx 0 1 2", False),
    ],
)
def test_uncomputing_a_toffoli_restores_its_target(new_domain, text, restored):
    start = new_domain().initial(4)[2]
    assert (interpret(short(text), ToffoliDomain(new_domain()))[2] == start) == restored
