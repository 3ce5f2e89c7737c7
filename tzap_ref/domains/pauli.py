"""Parities that see through Clifford gates.

Each wire has two operators, its X and its Z, pulled back through the Clifford gates to the start
of the circuit. Each is held twice: exactly, for its sign, and as a parity, for its key.

Invariant: an operator's parity is the XOR of one initial value for each X and Z factor of the
exact operator, and of the mark of each surviving non-Clifford rotation that anticommutes with it.
So a rotation has the key of an earlier one just when their axes agree up to sign and no
surviving rotation between them anticommutes with that axis. A measurement counts as a rotation
about Z, and a Z that is known to be +1 at the start has the value 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Generic, NamedTuple

from tzap_ref.circuit import Angle, Block, Conditional, Fence, Loop, Measure, Qubit, Reset, Rz
from tzap_ref.circuit.blocks import phased, written
from tzap_ref.domains.folding import Axis, FoldingDomain, Rewrite
from tzap_ref.domains.parity import P, ParityDomain, Wires

MAX_TABLEAU_QUBITS = 8192
"""The exact operators take 4n² bits, and each CX costs n/64 words."""


class Pauli(NamedTuple):
    """i^power · X^xs · Z^zs, where `xs` and `zs` have a bit for each qubit."""

    xs: int
    zs: int
    power: int = 0

    def times(self, other: Pauli) -> Pauli:
        """The product self·other. Each Z of self that passes an X of other gives a sign."""
        power = self.power + other.power + 2 * (self.zs & other.xs).bit_count()
        return Pauli(self.xs ^ other.xs, self.zs ^ other.zs, power % 4)

    def times_i(self, power: int) -> Pauli:
        return Pauli(self.xs, self.zs, (self.power + power) % 4)


@dataclass(repr=False)
class Frame(Generic[P]):
    """Each wire's operators as parities and exactly, and each surviving rotation's mark by key."""

    x: Wires[P]
    z: Wires[P]
    exact_x: list[Pauli]
    exact_z: list[Pauli]
    marks: dict[P, P] = field(default_factory=dict)


class PauliDomain(FoldingDomain[Frame[P]]):
    """Pulled-back Pauli operators, fingerprinted in the parities of `base`."""

    has_join = True

    def __init__(self, base: ParityDomain[P]) -> None:
        self.base = base

    def initial(self, qubits: int) -> Frame[P]:
        """Fresh values for every x, then for every z."""
        return Frame(
            self.base.initial(qubits),
            self.base.initial(qubits),
            [Pauli(1 << qubit, 0) for qubit in range(qubits)],
            [Pauli(0, 1 << qubit) for qubit in range(qubits)],
        )

    def h(self, state: Frame[P], qubit: Qubit) -> None:
        """X and Z change places."""
        state.x[qubit], state.z[qubit] = state.z[qubit], state.x[qubit]
        state.exact_x[qubit], state.exact_z[qubit] = state.exact_z[qubit], state.exact_x[qubit]

    def x(self, state: Frame[P], qubit: Qubit) -> None:
        """Z becomes -Z."""
        state.exact_z[qubit] = state.exact_z[qubit].times_i(2)

    def cx(self, state: Frame[P], control: Qubit, target: Qubit) -> None:
        """X_c becomes X_c·X_t, and Z_t becomes Z_t·Z_c."""
        state.x[control] ^= state.x[target]
        state.z[target] ^= state.z[control]
        state.exact_x[control] = state.exact_x[control].times(state.exact_x[target])
        state.exact_z[target] = state.exact_z[target].times(state.exact_z[control])

    def s(self, state: Frame[P], qubit: Qubit) -> None:
        """X becomes S†·X·S = -i·X·Z."""
        state.x[qubit] ^= state.z[qubit]
        state.exact_x[qubit] = state.exact_x[qubit].times(state.exact_z[qubit]).times_i(3)

    def rz(self, state: Frame[P], angle: Angle, qubit: Qubit) -> None:
        """A Clifford rotation is a power of S. Any other marks X, which anticommutes with it.

        A rotation with the key of a surviving one shares that one's mark, which X already holds.
        """
        if angle.eighths is not None and angle.is_clifford:
            for _ in range(angle.eighths // 2):
                self.s(state, qubit)
        else:
            self._mark(state, qubit)

    def _mark(self, state: Frame[P], qubit: Qubit) -> None:
        if self.axis_of_zero is not None and state.z[qubit] == self.axis_of_zero.key:
            return
        if state.z[qubit] not in state.marks:
            mark = state.marks[state.z[qubit]] = self.base.fresh()
            state.x[qubit] ^= mark

    def start_at_zero(self, state: Frame[P], qubit: Qubit) -> None:
        """Z is +1, so a factor of Z changes no axis."""
        self.base.start_at_zero(state.z, qubit)
        self.axis_of_zero = Axis(state.z[qubit])

    def fence(self, state: Frame[P], operation: Fence) -> None:
        """`measure` marks as a rotation does. `reset` measures, may flip, and leaves a known bit.

        Any other fence marks each X and Z that it may not commute with.
        """
        if isinstance(operation, Measure | Reset):
            qubit = operation.qubit
            self._mark(state, qubit)
            self.revealed_keys = (state.z[qubit],)
            if isinstance(operation, Reset):
                state.z[qubit] ^= self.base.fresh()
                state.marks[state.z[qubit]] = self.base.one ^ self.base.one
                self.revealed_keys += (state.z[qubit],)
        elif isinstance(operation, Conditional | Block):
            for qubit in phased(operation):
                state.x[qubit] ^= self.base.fresh()
            for qubit in written(operation):
                state.z[qubit] ^= self.base.fresh()
        else:
            for qubit in operation.qubits:
                state.x[qubit] ^= self.base.fresh()
                state.z[qubit] ^= self.base.fresh()

    @contextmanager
    def within(self, state: Frame[P], block: Block, choice: int) -> Iterator[None]:
        """The whole block is a fence before and after each body, which has marks of its own.

        Past a jump, no rotation can be merged with, so none shares its mark.
        """
        outside, state.marks = state.marks, {}
        self.fence(state, block)
        yield
        self.fence(state, block)
        state.marks = {} if block.escapes else outside

    def rounds(self, loop: Loop) -> int:
        return 0

    def snapshot(self, state: Frame[P], wires: Sequence[Qubit]) -> None:
        """After those fences the state covers every run of the block, so nothing is kept."""

    def restore(self, state: Frame[P], snapshot: None) -> None:
        """See `snapshot`."""

    def join(self, state: Frame[P], snapshot: None) -> None:
        """See `snapshot`."""

    def axis(self, state: Frame[P], qubit: Qubit, rewrite: Rewrite) -> Axis:
        """The parity of Z. Equal axes have powers of i that differ by 0 or 2, which is the sign."""
        return Axis(state.z[qubit], state.exact_z[qubit].power >= 2)

    def folds(self, angle: Angle) -> bool:
        """Clifford rotations are part of the frame, and stay where they are."""
        return not angle.is_clifford

    def merged(self, state: Frame[P], rotation: Rz) -> None:
        """A sum that is Clifford blocks nothing any more: take its mark out of X, and apply it."""
        if rotation.angle.is_clifford:
            state.x[rotation.qubit] ^= state.marks.pop(state.z[rotation.qubit])
            self.rz(state, rotation.angle, rotation.qubit)
