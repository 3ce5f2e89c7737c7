"""`fold-pauli` on a circuit too wide for exact operators, which take 4n² bits on n qubits.

Equal keys show that two rotations have one axis, up to sign. To find that sign, the later Z is
pulled back to the earlier rotation, through only those Clifford gates that touch it on the way.

Invariant: each gate and each question earns STEPS_EARNED steps, and pulling back spends one a gate.
So the pass stays linear. When the steps run out, the two rotations are left unmerged.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from heapq import heappop, heappush

from tzap_ref.circuit import CX, EIGHTHS, Block, H, Qubit, Rz, X
from tzap_ref.domains import pauli
from tzap_ref.domains.folding import Axis, Rewrite
from tzap_ref.domains.parity import P
from tzap_ref.domains.pauli import Frame, PauliDomain

STEPS_EARNED = 32


class History:
    """The H, X, CX and S gates so far, each with the time of the gate before it on each wire."""

    def __init__(self) -> None:
        self.gates: list[tuple[H | X | CX | Rz, list[int]]] = []
        self.latest: dict[Qubit, int] = {}
        self.steps = 0

    def record(self, gate: H | X | CX | Rz) -> None:
        before = [self.latest.get(qubit, -1) for qubit in gate.qubits]
        self.latest.update(dict.fromkeys(gate.qubits, len(self.gates)))
        self.gates.append((gate, before))
        self.steps += STEPS_EARNED

    def is_negated(self, qubit: Qubit, since: int, earlier: Qubit) -> bool | None:
        """Whether Z on `qubit`, pulled back to the time `since`, is -Z or Z on `earlier`.

        None if it is neither, or if the steps run out.
        """
        self.steps += STEPS_EARNED
        xs: set[Qubit] = set()  # The operator is i^power · X^xs · Z^zs.
        zs, power = {qubit}, 0
        coming, done = [-self.latest.get(qubit, -1)], len(self.gates)
        while (time := -heappop(coming)) >= since:
            if time == done:  # A CX is reached along both its wires.
                continue
            if not self.steps:
                return None
            self.steps, done = self.steps - 1, time
            gate, before = self.gates[time]
            power += _pull_back(gate, xs, zs)
            for wire, previous in zip(gate.qubits, before, strict=True):
                if wire in xs or wire in zs:
                    heappush(coming, -previous)
        return power % 4 == 2 if not xs and zs == {earlier} else None


def _pull_back(gate: H | X | CX | Rz, xs: set[Qubit], zs: set[Qubit]) -> int:
    """Update the factors by the rules of `PauliDomain`, and return the power of i gained."""
    if isinstance(gate, CX):
        xs ^= {gate.target} if gate.control in xs else set()
        zs ^= {gate.control} if gate.target in zs else set()
        return 0
    has_x, has_z = gate.qubit in xs, gate.qubit in zs
    if isinstance(gate, X):
        return 2 * has_z
    if isinstance(gate, Rz):
        zs ^= {gate.qubit} if has_x else set()
        return 3 * has_x
    if has_x != has_z:
        xs ^= {gate.qubit}
        zs ^= {gate.qubit}
    return 2 * (has_x and has_z)


class WidePauliDomain(PauliDomain[P]):
    """The keys of `PauliDomain`, with a history in the place of its exact operators."""

    def initial(self, qubits: int) -> Frame[P]:
        self.history = History()
        self.times: dict[int, int] = {}  # By the site of a rotation.
        return Frame(self.base.initial(qubits), self.base.initial(qubits), [], [])

    def h(self, state: Frame[P], qubit: Qubit) -> None:
        state.x[qubit], state.z[qubit] = state.z[qubit], state.x[qubit]
        self.history.record(H(qubit))

    def x(self, state: Frame[P], qubit: Qubit) -> None:
        self.history.record(X(qubit))

    def cx(self, state: Frame[P], control: Qubit, target: Qubit) -> None:
        state.x[control] ^= state.x[target]
        state.z[target] ^= state.z[control]
        self.history.record(CX(control, target))

    def s(self, state: Frame[P], qubit: Qubit) -> None:
        state.x[qubit] ^= state.z[qubit]
        self.history.record(Rz(EIGHTHS[2], qubit))

    def start_at_zero(self, state: Frame[P], qubit: Qubit) -> None:
        """Zeros are not used: the sign of a constant would take a walk back to the start."""

    @contextmanager
    def within(self, state: Frame[P], block: Block, choice: int) -> Iterator[None]:
        """An axis that gets across a block commutes with it, so a body has a history of its own."""
        outside, self.history = self.history, History()
        with super().within(state, block, choice):
            yield
        self.history = outside

    def axis(self, state: Frame[P], qubit: Qubit, rewrite: Rewrite) -> Axis:
        """If the sign stays unknown, the earlier rotation keeps its mark for good."""
        key = state.z[qubit]
        self.times[len(rewrite.gates)] = len(self.history.gates)
        if (earlier := rewrite.table.get(key)) is None:
            return Axis(key)
        since = self.times[earlier.site]
        is_negated = self.history.is_negated(qubit, since, earlier.rotation.qubit)
        if is_negated is None:
            del rewrite.table[key], state.marks[key]
            self._mark(state, qubit)
        return Axis(key, earlier.negated != bool(is_negated))


def is_wide(qubits: int) -> bool:
    return qubits > pauli.MAX_TABLEAU_QUBITS
