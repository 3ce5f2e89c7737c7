"""Cancellation of a gate against its inverse, across gates on other wires.

Invariant: each wire's stack lists the surviving gates on that wire, in order. Removing a pair
uncovers the gates before it, so cancellations cascade. Each gate is pushed and popped at most
once a wire, so the pass takes linear time.
"""

from collections import defaultdict
from collections.abc import Iterable

from tzap_ref.circuit import CCX, CX, Block, Body, Circuit, Gate, H, Qubit, Rz, Unitary, X
from tzap_ref.circuit.blocks import may_jump

_SELF_INVERSE = H | X | CX


def undoes(later: Gate, earlier: Gate | None) -> bool:
    """Whether `earlier; later` is the identity by one of the cancellation rules."""
    if isinstance(later, _SELF_INVERSE):
        return later == earlier
    if isinstance(later, Rz) and isinstance(earlier, Rz):
        return later.qubit == earlier.qubit and (later.angle + earlier.angle).is_zero
    if isinstance(later, CCX):
        return earlier in (later, CCX(later.second, later.first, later.target))
    return False


def cancel(circuit: Circuit) -> Circuit:
    """Remove each pair of inverse gates that has nothing between it on its wires."""
    return circuit.with_gates(_cancelled(circuit.gates))


def _cancelled(gates: Iterable[Gate]) -> list[Gate]:
    output: list[Gate | None] = []
    stacks: defaultdict[Qubit, list[int]] = defaultdict(list)
    for gate in gates:
        if not isinstance(gate, Unitary):
            if isinstance(gate, Block):
                gate = gate.with_bodies([Body(_cancelled(b.gates), b.phase) for b in gate.bodies])
            if may_jump(gate):
                stacks.clear()  # A run that leaves here meets only one gate of a pair around it.
        wires = [stacks[qubit] for qubit in gate.qubits]
        site = wires[0][-1] if wires and wires[0] else None
        if (
            site is not None
            and undoes(gate, output[site])
            and all(stack[-1] == site for stack in wires)
        ):
            output[site] = None
            for stack in wires:
                stack.pop()
        else:
            for stack in wires:
                stack.append(len(output))
            output.append(gate)
    return [gate for gate in output if gate is not None]
