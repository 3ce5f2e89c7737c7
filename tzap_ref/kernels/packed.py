"""Between gate objects and words.

Invariant: a number given to an angle or a fence stays its number, so arrays can share a codebook.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np

from tzap_ref.circuit import CCX, CX, EIGHTHS, Angle, Fence, Gate, H, Rz, X
from tzap_ref.circuit.compact import CompactGates
from tzap_ref.errors import LimitError
from tzap_ref.kernels import words as w
from tzap_ref.kernels.jit import Words

MAX_GATES = 2**30
_BATCH = 1 << 16


class Codebook:
    """The angles and fences that words refer to by number."""

    def __init__(self) -> None:
        self.angles = list(EIGHTHS)
        self.fences: list[Fence] = []
        self._angle_numbers: dict[Angle, int] = {}
        self._fence_numbers: dict[int, int] = {}

    def angle_number(self, angle: Angle) -> int:
        """The number of a reduced angle."""
        if angle.eighths is not None:
            return angle.eighths
        number = self._angle_numbers.setdefault(angle, len(self.angles))
        if number == len(self.angles):
            self.angles.append(angle)
        return number

    def encode(self, gates: Iterable[Gate]) -> list[int]:
        words = []
        for gate in gates:
            if isinstance(gate, CX):
                words.append(w.CX | gate.control << w.FIRST | gate.target << w.SECOND)
            elif isinstance(gate, Rz):
                number = self.angle_number(gate.angle)
                words.append(w.RZ | gate.qubit << w.FIRST | number << w.SECOND)
            elif isinstance(gate, H | X):
                words.append((w.H if isinstance(gate, H) else w.X) | gate.qubit << w.FIRST)
            elif isinstance(gate, CCX):
                word = w.CCX | gate.first << w.FIRST | gate.second << w.SECOND
                words.append(word | _signed(gate.target) << w.THIRD)
            else:
                wires = [w.FENCE | qubit << w.FIRST for qubit in gate.qubits]
                words += [wires[0] | (self._fence_number(gate) + 1) << w.SECOND, *wires[1:]]
        return words

    def decode(self, word: int) -> Gate | None:
        """The gate that starts at this word; None for the further wires of a fence."""
        first, second, third = (word >> at & w.QUBIT_MASK for at in (w.FIRST, w.SECOND, w.THIRD))
        number = word >> w.SECOND
        match word & w.KIND_MASK:
            case w.H:
                return H(first)
            case w.X:
                return X(first)
            case w.CX:
                return CX(first, second)
            case w.RZ:
                return Rz(self.angles[number], first)
            case w.CCX:
                return CCX(first, second, third)
            case _:
                return self.fences[number - 1] if number else None

    def _fence_number(self, fence: Fence) -> int:
        number = self._fence_numbers.get(id(fence), len(self.fences))
        if number == len(self.fences) or self.fences[number] is not fence:  # Ids change in a copy.
            number = self._fence_numbers[id(fence)] = len(self.fences)
            self.fences.append(fence)
        return number


class PackedGates(CompactGates):
    """A sequence of gates at 8 bytes each."""

    def __init__(self, words: Words, codebook: Codebook) -> None:
        self.words = words
        self.codebook = codebook

    @staticmethod
    def of(gates: Sequence[Gate]) -> PackedGates:
        codebook = Codebook()
        return PackedGates(np.array(codebook.encode(gates), np.int64), codebook)

    @cached_property
    def census(self) -> Words:
        """As `words.census` fills it in."""
        counts = np.zeros(w.KIND_MASK + len(self.codebook.angles), np.int64)
        w.census(self.words, counts)
        return counts

    def used_angles(self) -> list[int]:
        return [int(number) for number in np.flatnonzero(self.census[w.KIND_MASK :])]

    def repeated_gates(self) -> Iterator[tuple[Gate, int]]:
        for kind, gate in ((w.H, H(0)), (w.X, X(0)), (w.CX, CX(0, 1)), (w.CCX, CCX(0, 1, 2))):
            yield gate, int(self.census[kind])
        for number in self.used_angles():
            yield Rz(self.codebook.angles[number], 0), int(self.census[w.KIND_MASK + number])
        if self.census[w.FENCE]:
            uses = np.zeros(1 + len(self.codebook.fences), np.int64)
            for batch in self._batches():
                np.add.at(uses, batch[batch & w.KIND_MASK == w.FENCE] >> w.SECOND, 1)
            yield from zip(self.codebook.fences, uses[1:].tolist(), strict=True)

    def __len__(self) -> int:
        return sum(times for _, times in self.repeated_gates())

    def __iter__(self) -> Iterator[Gate]:
        return iter(self._objects)

    @overload
    def __getitem__(self, index: int) -> Gate: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Gate]: ...

    def __getitem__(self, index: int | slice) -> Gate | Sequence[Gate]:
        return self._objects[index]

    def __repr__(self) -> str:
        return f"<{len(self):,} packed gates>"

    @cached_property
    def _objects(self) -> tuple[Gate, ...]:
        shared: dict[int, Gate | None] = {}
        gates: list[Gate] = []
        for batch in self._batches():
            words = batch.tolist()
            shared.update(
                (word, self.codebook.decode(word)) for word in set(words).difference(shared)
            )
            gates += filter(None, map(shared.__getitem__, words))
        return tuple(gates)

    def _batches(self) -> Iterator[Words]:
        return (self.words[start : start + _BATCH] for start in range(0, len(self.words), _BATCH))


class Growing:
    """An array with room to append. Room that is never written to costs no memory."""

    def __init__(self, room: int = 1024, dtype: type[np.generic] = np.int64) -> None:
        self.array: Any = np.empty(room, dtype)
        self.size = 0

    def reserve(self, more: int) -> None:
        if self.size + more > len(self.array):
            check_gate_count(self.size + more)
            larger = np.empty(max(2 * len(self.array), self.size + more), self.array.dtype)
            larger[: self.size] = self.array[: self.size]
            self.array = larger

    def extend(self, values: Sequence[int] | Words) -> int:
        """Append the values, and say where they start."""
        self.reserve(len(values))
        start, self.size = self.size, self.size + len(values)
        self.array[start : self.size] = values
        return start


def check_gate_count(count: int) -> None:
    if count > MAX_GATES:
        raise LimitError(f"the circuit has more than {MAX_GATES:,} gates")


def _signed(qubit: int) -> int:
    """The 20-bit number with the same bits, so that the top field can fill a signed word."""
    return qubit - (qubit >> 19 << 20)
