"""The statements of a program that are neither gates nor blocks.

Invariant: what a statement says is kept as it came, and never names a qubit. No pass reads it,
moves it or removes it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import field, replace
from typing import ClassVar, Self, TypeAlias

from tzap_ref.circuit.gates import Qubit, Wiring
from tzap_ref.frozen import frozen


@frozen(slots=True)
class Code:
    """Classical code, with the numbers of the classical bits that it may read and write.

    `source` is OpenQASM 3 text, or a handle of the library that the program came from.
    `value`, if known, evaluates the code on all the bits, as an integer whose bit i is bit i. For
    an expression it returns the value, and for a `Classical` statement all the bits afterwards.
    """

    source: object = field(hash=False)
    reads: tuple[int, ...] = ()
    writes: tuple[int, ...] = ()
    value: Callable[[int], int] | None = field(default=None, compare=False, repr=False)


@frozen(slots=True)
class Equals:
    """The `value` of a plain test: whether these bits, lowest first, spell `number`."""

    bits: tuple[int, ...]
    number: int

    def __call__(self, memory: int) -> int:
        spelled = sum((memory >> bit & 1) << place for place, bit in enumerate(self.bits))
        return spelled == self.number


class _OnNoQubit:
    __slots__ = ()
    qubits: ClassVar[tuple[Qubit, ...]] = ()

    def on(self, wires: Wiring) -> Self:
        return self


@frozen(slots=True)
class Classical(_OnNoQubit):
    """A declaration, an assignment or a call that touches no qubit."""

    code: Code


@frozen(slots=True)
class _OnQubits:
    """Code that stands on some wires."""

    code: Code
    qubits: tuple[Qubit, ...]

    def on(self, wires: Wiring) -> Self:
        return replace(self, qubits=tuple(wires[qubit] for qubit in self.qubits))


class Timing(_OnQubits):
    """The identity, and a fence, such as `delay[10ns]`."""


class Foreign(_OnQubits):
    """A fence that may do anything to its qubits, such as a rotation by a run-time variable."""


@frozen(slots=True)
class _Jump(_OnNoQubit):
    """Jumps of one class are all equal."""


class Break(_Jump):
    """Leave the innermost loop."""


class Continue(_Jump):
    """Go on to the next round of the innermost loop."""


class End(_Jump):
    """Stop the program."""


Statement: TypeAlias = Classical | Timing | Foreign
Jump: TypeAlias = Break | Continue | End
