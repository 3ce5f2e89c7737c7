"""Lemma (soundness of the symbolic analysis): every path has a witness.

Proved: if an assignment makes each wire's parity equal its bit in x, and ⟦g⟧(x, x') ≠ 0, then some
values for the fresh variables of g make each new parity equal its bit in x'. The rules are those of
`ParityDomain`, run by `engine.transfer`, for any number of qubits and any operands.

Bounded: the base case at 1 to 4 qubits, and fences of 1 to 3 wires. Both are loops over wires.

Trusted: the induction over gates; that a nonzero amplitude has a nonzero summand; and that a parity
may stand for its value under the assignment, which is test_evaluation_commutes.py at k = 1.
"""

from functools import partial

import pytest
import z3

from proofs.support.faults import Fault
from proofs.support.obligation import Obligation, all_of, distinct
from proofs.support.semantics import BIT, basis_state, successor
from proofs.support.unknowns import UnknownArray
from tzap_ref import CX, Angle, Barrier, Circuit, H, ParityDomain, Rz, X, interpret
from tzap_ref.domains.smt import SmtDomain
from tzap_ref.engine import transfer

q, c, t = z3.Ints("q c t")


def inductive_step(gate):
    domain, values, x = SmtDomain(), UnknownArray("values", BIT), basis_state("x")
    premises = [values.array == x, *distinct(gate.qubits)]
    outcomes = [z3.Const(f"outcome_{qubit}", BIT) for qubit in gate.qubits]
    transfer(domain, values, gate)
    claim = values.array == successor(gate, x, outcomes)
    return Obligation(premises, claim).for_some(domain.variables)


@pytest.mark.parametrize("qubits", [1, 2, 3, 4])
def test_the_initial_state_has_a_witness_for_every_input(establish, qubits):
    def base_case():
        domain, x = SmtDomain(), basis_state("x")
        values = interpret(Circuit(qubits), domain)
        claim = all_of(values[qubit] == x[qubit] for qubit in range(qubits))
        return Obligation([], claim).for_some(domain.variables)

    establish(base_case, Fault(ParityDomain.initial, "self.fresh()", "self.one"))


def test_cx_keeps_the_witness(establish):
    establish(
        partial(inductive_step, CX(c, t)),
        Fault(ParityDomain.cx, " ^ state[control]", ""),
        Fault(transfer, "gate.control, gate.target", "gate.target, gate.control"),
    )


def test_x_keeps_the_witness(establish):
    establish(partial(inductive_step, X(q)), Fault(ParityDomain.x, " ^ self.one", ""))


def test_h_extends_the_witness(establish):
    establish(partial(inductive_step, H(q)), Fault(ParityDomain.h, "self.fresh()", "state[qubit]"))


def test_rz_keeps_the_witness(establish):
    establish(
        partial(inductive_step, Rz(Angle.parameter("theta"), q)),
        Fault(transfer, "domain.rz(state, gate.angle,", "domain.x(state,"),
    )


@pytest.mark.parametrize("width", [1, 2, 3])
def test_a_fence_extends_the_witness_whatever_it_does_to_its_wires(establish, width):
    establish(
        partial(inductive_step, Barrier((q, c, t)[:width])),
        Fault(ParityDomain.fence, "operation.qubits", "operation.qubits[1:]"),
    )
