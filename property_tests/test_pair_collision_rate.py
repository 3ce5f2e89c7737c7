"""The parity lemma: unequal parities collide with probability 2^-k, and complements never do."""

from fractions import Fraction
from functools import reduce
from operator import and_, or_

import pytest

from property_tests.rates import assert_happens_at_rate, bit_seems_kept, domains, enumerated_rate
from tzap_ref import CX, Circuit, H, X, interpret

UNEQUAL = {
    "two inputs": Circuit(2),
    "a shared variable": Circuit(3, [CX(2, 0), CX(2, 1)]),
    "a constant and an H": Circuit(2, [H(0), CX(1, 0), X(1)]),
    "draws a block apart": Circuit(2, [H(1)] * 255),
}


def first_two_wires_collide(circuit):
    return lambda domain: len(set(interpret(circuit, domain)[:2])) == 1


@pytest.mark.parametrize(("name", "k"), list(zip(UNEQUAL, [4, 3, 2, 1], strict=True)))
def test_unequal_parities_collide_with_probability_two_to_minus_k(name, k):
    assert_happens_at_rate(first_two_wires_collide(UNEQUAL[name]), k, Fraction(1, 2**k))


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("name", list(UNEQUAL)[1:3])
def test_exactly_one_in_two_to_the_k_of_all_valuations_is_a_collision(name, k):
    assert enumerated_rate(first_two_wires_collide(UNEQUAL[name]), k, 3) == Fraction(1, 2**k)


@pytest.mark.parametrize("k", [1, 2, 3, 4])
@pytest.mark.parametrize(("flips", "rate"), [(1, 0), (2, 1)])
def test_complements_never_collide_and_equal_parities_always_do(flips, rate, k):
    circuit = Circuit(2, [CX(1, 0), *[X(1)] * flips, CX(1, 0)])
    assert enumerated_rate(bit_seems_kept(Circuit(2), 0, circuit, 0), k, 2) == rate


@pytest.mark.parametrize("k", [64, 128, 200])
def test_every_bit_of_a_wide_string_takes_part(k):
    """A bit that works is the same in all 100 trials with probability 2^-99."""
    differences = [domain.fresh() ^ domain.fresh() for domain in domains(k, 100)]
    assert reduce(or_, differences) == 2**k - 1
    assert reduce(and_, differences) == 0


def test_the_two_words_of_a_128_bit_string_are_independent():
    def ends_agree(domain):
        difference = domain.fresh() ^ domain.fresh()
        return difference & (1 | 1 << 64) == 0

    assert_happens_at_rate(ends_agree, 128, Fraction(1, 4))
