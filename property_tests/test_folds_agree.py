"""At k = 128 the random and the exact domains make the same merges, so the seed has no effect."""

from hypothesis import given

from property_tests.support import FOLDS, any_circuits, seeds, share_of_examples
from tzap_ref import SymbolicDomain, interpret, optimize
from tzap_ref.domains.symbolic import BitsetDomain
from tzap_ref.passes.catalog import PASSES


@share_of_examples(2)
@given(any_circuits(), seeds)
def test_symbolic_and_random_folds_agree_at_128_bits(circuit, seed):
    for passes in [*FOLDS, None]:
        exact = optimize(circuit, passes, domain="symbolic")
        assert optimize(circuit, passes, seed=seed, compiled=False).circuit == exact.circuit
        assert exact.error_bound == 0


@given(any_circuits())
def test_bitsets_and_frozensets_make_the_same_merges(circuit):
    for name in FOLDS:
        packed = PASSES[name].run(circuit, BitsetDomain())
        assert packed == PASSES[name].run(circuit, SymbolicDomain())


@given(any_circuits())
def test_a_bitset_is_the_packed_frozenset(circuit):
    assert interpret(circuit, BitsetDomain()) == [
        parity.constant + sum(2 << variable for variable in parity.variables)
        for parity in interpret(circuit, SymbolicDomain())
    ]
