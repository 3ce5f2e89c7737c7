"""The operations that a circuit is made of.

The paper's gates are H, X, CX and Rz. CCX is kept whole until a pass lowers it. Every other
operation is a *fence*: it stays where it is, and no rewrite moves anything across its wires.
Qubits and classical bits are numbered from 0 across all registers, in order of declaration.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from tzap_ref.circuit.angle import Angle
from tzap_ref.errors import LimitError
from tzap_ref.frozen import frozen

MAX_SYMBOLS = 1000

Qubit: TypeAlias = int
Wiring: TypeAlias = Sequence[Qubit] | Mapping[Qubit, Qubit]


class _OnOneQubit:
    __slots__ = ()
    qubit: Qubit

    @property
    def qubits(self) -> tuple[Qubit, ...]:
        return (self.qubit,)


@frozen(slots=True)
class H(_OnOneQubit):
    """The Hadamard gate."""

    qubit: Qubit

    def on(self, wires: Wiring) -> H:
        return H(wires[self.qubit])


@frozen(slots=True)
class X(_OnOneQubit):
    """The NOT gate."""

    qubit: Qubit

    def on(self, wires: Wiring) -> X:
        return X(wires[self.qubit])


@frozen(slots=True)
class Rz(_OnOneQubit):
    """diag(1, e^(i·angle)): the paper's Rz, and OpenQASM's `u1`. The angle is kept reduced."""

    angle: Angle
    qubit: Qubit

    def __post_init__(self) -> None:
        if len(self.angle.terms) > MAX_SYMBOLS:
            raise LimitError(f"one rotation's angle needs more than {MAX_SYMBOLS} symbolic terms")
        object.__setattr__(self, "angle", self.angle.reduced())

    def on(self, wires: Wiring) -> Rz:
        return Rz(self.angle, wires[self.qubit])


@frozen(slots=True)
class CX:
    """The controlled NOT gate."""

    control: Qubit
    target: Qubit

    @property
    def qubits(self) -> tuple[Qubit, ...]:
        return (self.control, self.target)

    def on(self, wires: Wiring) -> CX:
        return CX(wires[self.control], wires[self.target])


@frozen(slots=True)
class CCX:
    """The Toffoli gate."""

    first: Qubit
    second: Qubit
    target: Qubit

    @property
    def qubits(self) -> tuple[Qubit, ...]:
        return (self.first, self.second, self.target)

    def on(self, wires: Wiring) -> CCX:
        return CCX(wires[self.first], wires[self.second], wires[self.target])


@frozen(slots=True)
class Barrier:
    """The identity, and a fence."""

    qubits: tuple[Qubit, ...]

    def on(self, wires: Wiring) -> Barrier:
        return Barrier(tuple(wires[qubit] for qubit in self.qubits))


@frozen(slots=True)
class Measure(_OnOneQubit):
    """Measure a qubit in the computational basis, and overwrite a classical bit."""

    qubit: Qubit
    bit: int

    def on(self, wires: Wiring) -> Measure:
        return Measure(wires[self.qubit], self.bit)


@frozen(slots=True)
class Reset(_OnOneQubit):
    """Discard a qubit, and put |0⟩ in its place."""

    qubit: Qubit

    def on(self, wires: Wiring) -> Reset:
        return Reset(wires[self.qubit])


@frozen(slots=True)
class Opaque:
    """An operation of which only the name, the parameters and the wires are known."""

    name: str
    parameters: tuple[Angle, ...]
    qubits: tuple[Qubit, ...]

    def on(self, wires: Wiring) -> Opaque:
        return Opaque(self.name, self.parameters, tuple(wires[qubit] for qubit in self.qubits))


@frozen(slots=True)
class Conditional:
    """Test once whether a classical register holds `value`, lowest bit first; if so run `body`.

    `bits` are the bits of that register, or just one bit. The body holds no barrier, no other
    conditional and no block.
    """

    bits: range
    value: int
    body: tuple[Gate, ...]

    @property
    def qubits(self) -> tuple[Qubit, ...]:
        return tuple(dict.fromkeys(qubit for gate in self.body for qubit in gate.qubits))

    def on(self, wires: Wiring) -> Conditional:
        return Conditional(self.bits, self.value, tuple(gate.on(wires) for gate in self.body))


Unitary: TypeAlias = H | X | CX | Rz | CCX
Fence: TypeAlias = Barrier | Measure | Reset | Opaque | Conditional
Gate: TypeAlias = Unitary | Fence


def inverse(gate: Unitary) -> Unitary:
    """The gate that undoes `gate`."""
    return Rz(-gate.angle, gate.qubit) if isinstance(gate, Rz) else gate
