"""The guarantee needs a circuit that does not depend on the seed: a known seed can be defeated."""

import pytest

from property_tests.rates import assert_happens_at_rate, changes_output, seed
from tzap_ref import ConcreteDomain, interpret, optimize
from tzap_ref.probability.adversaries import known_seed_circuit


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_a_circuit_built_from_the_seed_is_really_miscompiled(k):
    circuit = known_seed_circuit(seed(), k)
    output = optimize(circuit, "fold", k=k, seed=seed()).circuit
    assert interpret(output, ConcreteDomain()) != interpret(circuit, ConcreteDomain())


@pytest.mark.parametrize(("passes", "stream"), [("fold", 0), ("cancel,fold", 1), (None, 1)])
def test_128_bits_do_not_protect_a_known_seed_but_a_fresh_seed_does(passes, stream):
    circuit = known_seed_circuit(seed(), stream=stream)
    assert optimize(circuit, passes, seed=seed()).output.t_count == 0
    assert optimize(circuit, passes, seed=seed() + 1).output.t_count == 2
    assert optimize(circuit, passes).output.t_count == 2


def test_under_other_seeds_that_circuit_fails_no_more_often_than_any_pair():
    assert_happens_at_rate(changes_output("fold", known_seed_circuit(7, 2)), 2, 1 / 4)
