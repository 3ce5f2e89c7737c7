"""Circuits.

Invariants: a circuit never changes; each operation acts on distinct qubits that exist; and the
circuit denotes e^(i·global_phase) times the product of its gates.
"""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from dataclasses import field

from tzap_ref.circuit.angle import ZERO, Angle
from tzap_ref.circuit.blocks import Block, Gate
from tzap_ref.circuit.gates import Barrier, Conditional, Measure, Unitary, inverse
from tzap_ref.circuit.statements import End, Jump, Statement
from tzap_ref.errors import LimitError, TzapError
from tzap_ref.frozen import frozen

MAX_QUBITS = 1 << 20


@frozen(slots=True)
class Register:
    """A named run of consecutive qubits or classical bits."""

    name: str
    size: int


@frozen()
class Circuit:
    """Gates on qubits 0 to `qubits` - 1. With no registers given, there is one, named `q`.

    `qasm_version` and `declarations` are what a reader leaves for the writer: the OpenQASM version
    that came in, and what stood ahead of the gates, such as `input` parameters. No pass reads them.

    >>> from tzap_ref import CX, H
    >>> len(Circuit(2, [H(0), CX(0, 1)]).gates)
    2
    """

    qubits: int
    gates: Sequence[Gate] = ()
    global_phase: Angle = ZERO
    quantum_registers: tuple[Register, ...] = ()
    classical_registers: tuple[Register, ...] = ()
    qasm_version: int = field(default=2, kw_only=True, compare=False, repr=False)
    declarations: tuple[object, ...] = field(default=(), kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        if not 0 <= self.qubits <= MAX_QUBITS:
            raise LimitError(f"a circuit has 0 to {MAX_QUBITS} qubits, not {self.qubits}")
        registers = tuple(self.quantum_registers)
        if self.qubits and not registers:
            registers = (Register("q", self.qubits),)
        if sum(register.size for register in registers) != self.qubits:
            raise TzapError(f"the quantum registers do not add up to {self.qubits} qubits")
        object.__setattr__(self, "quantum_registers", registers)
        object.__setattr__(self, "classical_registers", tuple(self.classical_registers))
        object.__setattr__(self, "global_phase", self.global_phase.reduced())
        object.__setattr__(self, "gates", tuple(self.gates))
        self._check(self.gates, self.bits, set(spans(self.classical_registers)))
        for gate in self.gates:
            if isinstance(gate, Block | Jump):
                for jump in gate.escapes if isinstance(gate, Block) else [gate]:
                    if jump != End():
                        raise TzapError(f"{type(jump).__name__.lower()} stands outside any loop")

    def _check(self, gates: Iterable[Gate], bits: int, testable: set[range]) -> None:
        for gate in gates:
            if not isinstance(gate, Gate):
                raise TzapError(f"{gate!r} is not a gate")
            if isinstance(gate, Block | Statement) and not all(
                0 <= bit < bits for bit in (*gate.code.reads, *gate.code.writes)
            ):
                raise TzapError(f"{gate.code} does not fit a circuit of {bits} classical bits")
            if isinstance(gate, Block):
                for body in gate.bodies:
                    self._check(body.gates, bits, testable)
            elif gate.qubits or not isinstance(gate, Statement | Jump):
                self._check_operands(gate, bits, testable)

    def _check_operands(self, gate: Gate, bits: int, testable: set[range]) -> None:
        qubits = gate.qubits
        if not qubits or min(qubits) < 0 or max(qubits) >= self.qubits:
            raise TzapError(f"{gate} does not fit a circuit of {self.qubits} qubits")
        if len(set(qubits)) != len(qubits):
            raise TzapError(f"{gate} uses a qubit twice; a gate's operands must differ")
        if isinstance(gate, Measure) and not 0 <= gate.bit < bits:
            raise TzapError(f"{gate} does not fit a circuit of {bits} classical bits")
        if isinstance(gate, Conditional):
            is_one_bit = len(gate.bits) == 1 and 0 <= gate.bits.start < bits
            if not (is_one_bit or gate.bits in testable) or gate.value < 0:
                raise TzapError(
                    f"{gate} must compare a whole register with a natural number, or test one bit"
                )
            if any(isinstance(inner, Barrier | Conditional) for inner in gate.body):
                raise TzapError(f"{gate} holds a barrier or another conditional")
            if any(isinstance(inner, Block | Statement | Jump) for inner in gate.body):
                raise TzapError(f"{gate} holds what only an `If` may hold")
            self._check(gate.body, bits, testable)

    @property
    def bits(self) -> int:
        """The number of classical bits."""
        return sum(register.size for register in self.classical_registers)

    @property
    def is_unitary(self) -> bool:
        """Whether the circuit holds only unitary gates and barriers."""
        return all(isinstance(gate, Unitary | Barrier) for gate in self.gates)

    def with_gates(self, gates: Sequence[Gate], extra_phase: Angle = ZERO) -> Circuit:
        """The same registers with other gates, which the caller knows to fit: none is checked."""
        result = copy.copy(self)
        object.__setattr__(result, "gates", tuple(gates) if isinstance(gates, list) else gates)
        object.__setattr__(result, "global_phase", (self.global_phase + extra_phase).reduced())
        return result

    def inverse(self) -> Circuit:
        """The circuit that undoes this one, which must be unitary."""
        if not self.is_unitary:
            raise TzapError("a circuit with measure, reset, if or an opaque gate has no inverse")
        gates = [inverse(gate) if isinstance(gate, Unitary) else gate for gate in self.gates]
        return self.with_gates(gates[::-1], self.global_phase * -2)


def spans(registers: Iterable[Register]) -> list[range]:
    """The numbers of each register's qubits or bits."""
    result, start = [], 0
    for register in registers:
        result.append(range(start, start + register.size))
        start += register.size
    return result
