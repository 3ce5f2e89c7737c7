"""Each cancellation rule removes the identity, and gates on other wires do not matter.

Proved, for any number of qubits, any operands and all angles:
- For each of the 25 pairs of unitary gate kinds: whenever `undoes(later, earlier)` is true,
  ⟦earlier; later⟧ is the identity, global phase included. It is never true of a fence.
- A unitary gate commutes with any unitary gate on other wires.

Trusted: the stacks of `cancel`, which find the pairs with nothing between them on their wires, and
the induction over removals. That a fence commutes with a gate on other wires.
"""

from functools import partial
from itertools import combinations_with_replacement, product

import pytest
import z3

from proofs.support.faults import Fault
from proofs.support.obligation import Obligation, all_of, distinct
from proofs.support.semantics import (
    BIT,
    UnknownAngle,
    argument,
    basis_state,
    is_whole,
    operands,
    successor,
)
from proofs.support.unknowns import Unknown, explore
from tzap_ref import CCX, CX, Barrier, Conditional, H, Measure, Opaque, Reset, Rz, X
from tzap_ref.passes.cancel import undoes

KINDS = {H: 1, X: 1, Rz: 1, CX: 2, CCX: 3}
PAIRS = {f"{a.__name__}-{b.__name__}": (a, b) for a, b in combinations_with_replacement(KINDS, 2)}
START, END = basis_state("x"), basis_state("y")
TWINS = {
    H: Fault(undoes, "later == earlier", "type(later) is type(earlier)"),
    X: Fault(undoes, "later == earlier", "later.qubits == earlier.qubits"),
    Rz: Fault(undoes, "later.qubit == earlier.qubit and ", ""),
    CX: Fault(undoes, "later == earlier", "set(later.qubits) == set(earlier.qubits)"),
    CCX: Fault(undoes, "later.first, later.target", "later.target, later.first"),
}


def any_gate(kind, name):
    """A gate with unknown operands, and the premises that make it well formed."""
    qubits = [z3.Int(f"{name}_qubit{number}") for number in range(KINDS[kind])]
    if kind is Rz:
        angle = UnknownAngle(z3.Real(f"{name}_angle"))
        return Rz(angle, Unknown(*qubits)), [angle.is_reduced]
    return kind(*map(Unknown, qubits)), distinct(qubits)


def follow(gates, outcomes):
    """The end of the path from START on which each H has this outcome, and its argument."""
    state, turns = START, 0
    for gate, outcome in zip(gates, outcomes, strict=True):
        after = successor(gate, state, [outcome])
        state, turns = after, turns + argument(gate, state, after)
    return state, turns


def is_identity(earlier, later):
    hadamards = isinstance(earlier, H) + isinstance(later, H)
    if hadamards == 0:
        end, turns = follow((earlier, later), (None, None))
        return z3.And(end == START, is_whole(turns))
    if hadamards == 1:
        return z3.BoolVal(False)  # An amplitude has modulus 1/√2.
    paths = [follow((earlier, later), bits) for bits in product(map(BIT.cast, (0, 1)), repeat=2)]
    doubled = sum(z3.If(end == END, z3.If(is_whole(turns), 1, -1), 0) for end, turns in paths)
    return doubled == z3.If(START == END, 2, 0)


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_a_gate_undoes_only_its_inverse(establish, kind):
    def rule():
        later, premises = any_gate(kind, "later")
        claims = []
        for other in KINDS:
            earlier, well_formed = any_gate(other, f"earlier_{other.__name__}")
            premises += well_formed

            def run(earlier=earlier):
                return is_identity(earlier, later) if undoes(later, earlier) else True

            claims.append(explore(premises, run).claim)
        return Obligation(premises, all_of(claims))

    establish(rule, TWINS[kind])


def test_no_fence_is_ever_cancelled(establish):
    def rule():
        qubit = Unknown(z3.Int("qubit"))
        fences = [Barrier((qubit,)), Measure(qubit, 0), Reset(qubit), Opaque("g", (), (qubit,))]
        fences.append(Conditional(range(1), 1, (X(qubit),)))
        gates = fences + [any_gate(kind, kind.__name__)[0] for kind in KINDS]
        pairs = [*product(fences, gates), *product(gates, fences)]
        return explore([], lambda: not any(undoes(*pair) for pair in pairs))

    establish(rule, Fault(undoes, "return False", "return later == earlier"))


@pytest.mark.parametrize("pair", PAIRS)
def test_gates_on_other_wires_commute(establish, pair):
    first, first_is_valid = any_gate(PAIRS[pair][0], "first")
    second, second_is_valid = any_gate(PAIRS[pair][1], "second")
    outcomes = z3.Consts("first_outcome second_outcome", BIT)
    premises = first_is_valid + second_is_valid + distinct(operands(first) + operands(second))

    def commute(swapped):
        ends = follow((first, second), outcomes), follow(swapped, outcomes[::-1])
        return Obligation(premises, all_of(a == b for a, b in zip(*ends, strict=True)))

    establish(partial(commute, (second, first)), partial(commute, (second, second)))
