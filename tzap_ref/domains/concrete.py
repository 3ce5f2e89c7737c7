"""The concrete domain: the weighted relation itself, with nothing abstracted.

It decides the premise of the phase-folding theorem from amplitudes. Unlike parities, amplitudes
are changed by earlier merges: in T H T X T H Z H T, rotation 1 may merge with rotation 4, and 2
with 5, but not both. So each premise is decided on the circuit as rewritten so far.
"""

import numpy as np

from tzap_ref.circuit import CX, Angle, Barrier, Fence, H, Qubit, Rz, X
from tzap_ref.domains.folding import Axis, FoldingDomain, Rewrite
from tzap_ref.domains.relation import Relation
from tzap_ref.engine import transfer
from tzap_ref.errors import LimitError, TzapError

MAX_CONCRETE_QUBITS = 8
MAX_CONCRETE_WORK = 500_000
"""Some seconds. The unit is one gate on one small term, and a relation's first term is free."""


class ConcreteDomain(FoldingDomain[Relation]):
    """Exact, and exponential in the number of qubits. Folding is quadratic in the gates too.

    Each angle outside Clifford+T can double the terms of an amplitude. The work on those is
    counted from `initial` on, and refused past MAX_CONCRETE_WORK.
    """

    _work = 0

    def initial(self, qubits: int) -> Relation:
        if qubits > MAX_CONCRETE_QUBITS:
            raise LimitError(
                f"the concrete domain takes at most {MAX_CONCRETE_QUBITS} qubits, not {qubits}; "
                "the symbolic domain is exact at any width"
            )
        self._work = 0
        return Relation(qubits)

    def h(self, state: Relation, qubit: Qubit) -> None:
        self._charge(state, 2)
        state.h(qubit)

    def x(self, state: Relation, qubit: Qubit) -> None:
        self._charge(state, 1)
        state.x(qubit)

    def cx(self, state: Relation, control: Qubit, target: Qubit) -> None:
        self._charge(state, 1)
        state.cx(control, target)

    def rz(self, state: Relation, angle: Angle, qubit: Qubit) -> None:
        self._charge(state, 8 if angle.eighths is None else 2)
        state.rz(angle, qubit)

    def phase(self, state: Relation, angle: Angle) -> None:
        state.phase(angle)

    def fence(self, state: Relation, operation: Fence) -> None:
        if not isinstance(operation, Barrier):
            raise TzapError(
                "the concrete domain takes unitary circuits only: "
                "measure, reset, if and opaque gates have no weighted relation, "
                "and a program has one for each run"
            )

    def axis(self, state: Relation, qubit: Qubit, rewrite: Rewrite) -> Axis:
        """The key of the latest pending rotation for which the premise holds, or a new key.

        The search stops at a barrier, on whichever wires it is.
        """
        keys = {pending.site: key for key, pending in rewrite.table.items()}
        here = len(rewrite.gates)
        undone = Relation(state.qubits)  # ⟦C2⟧ backwards, as C2 grows toward the start.
        for site in reversed(range(min(keys, default=here), here)):
            gate = rewrite.gates[site]
            if isinstance(gate, Rz):
                if site in keys:
                    self._charge(undone, 2)
                    seen = bit_differences(undone, qubit, gate.qubit)
                    negated = rewrite.table[keys[site]].negated
                    if seen == {False}:
                        return Axis(keys[site], negated)
                    if seen == {True} and rewrite.complements:
                        return Axis(keys[site], not negated)
                self.rz(undone, -gate.angle, gate.qubit)
            elif isinstance(gate, H | X | CX):
                transfer(self, undone, gate)
            elif gate is not None:
                break
        return Axis(here)

    def _charge(self, relation: Relation, steps: int) -> None:
        if len(relation.terms) > 1:
            array = next(iter(relation.terms.values()))
            size = 1 + array.size // (100 if array.dtype == object else 2000)
            self._work += steps * size * (len(relation.terms) - 1)
            if self._work > MAX_CONCRETE_WORK:
                raise LimitError(
                    "this circuit has too many angles outside Clifford+T for the concrete domain; "
                    "the symbolic domain is exact on any angles"
                )


def bit_differences(relation: Relation, before: Qubit, after: Qubit) -> set[bool]:
    """The values of x_before ⊕ x'_after over all x, x' with ⟦C2⟧(x, x') ≠ 0.

    The premise of the phase-folding theorem is that this is {False}. Its condition on C1 falls
    away, since a unitary C1 reaches every x.
    """
    columns, outputs = np.nonzero(relation.support())
    inputs = np.asarray(relation.inputs)[columns]
    return {bool(bit) for bit in np.unique((inputs >> before ^ outputs >> after) & 1)}
