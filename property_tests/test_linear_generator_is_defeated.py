"""The guarantee needs independent draws: one circuit defeats `random.Random` under every seed.

It does not defeat the specified stream, on the reference path or on the compiled one.
"""

import itertools
from functools import reduce
from operator import xor

import pytest

from property_tests.rates import seed
from tzap_ref import CX, Circuit, ConcreteDomain, RandomDomain, cancel, fold, interpret, optimize
from tzap_ref.probability.adversaries import linear_generator_circuit, mersenne_draws


def without_its_t_gates(circuit):
    return circuit.with_gates(circuit.gates[1:-1])


@pytest.mark.parametrize(("offset", "k"), [(0, 128), (1, 128), (2, 64), (3, 32)])
def test_under_the_mersenne_twister_both_t_gates_vanish_whatever_the_seed(offset, k):
    circuit = linear_generator_circuit()
    domain = RandomDomain(k, draws=mersenne_draws(seed() + offset, k))
    assert fold(cancel(circuit), domain) == without_its_t_gates(circuit)


def test_the_135_draws_xor_to_zero_under_each_seed():
    used = [gate == CX(1, 0) for gate in linear_generator_circuit().gates[2::2]]
    assert sum(used) == 135
    for offset in range(40):
        draws = mersenne_draws(seed() + offset)
        assert reduce(xor, itertools.compress(itertools.islice(draws, len(used)), used)) == 0


def test_that_circuit_is_not_equivalent_without_its_t_gates():
    circuit = linear_generator_circuit()
    middle = interpret(without_its_t_gates(circuit), ConcreteDomain())
    first, last = (interpret(Circuit(2, [circuit.gates[end]]), ConcreteDomain()) for end in (0, -1))
    # Some nonzero amplitudes are kept and some are not, so no global phase makes up for it.
    same = ~first.then(middle).then(last).differences(middle) & middle.support()
    assert same.any() and (middle.support() & ~same).any()


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("passes", ["cancel,fold", None])
def test_under_the_specified_stream_that_circuit_keeps_its_t_gates(passes, compiled):
    result = optimize(linear_generator_circuit(), passes, seed=seed(), compiled=compiled)
    assert (result.compiled, result.output.t_count) == (compiled, 2)
