"""The size of a circuit, as it would be written after lowering."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from tzap_ref.circuit.circuit import Circuit
from tzap_ref.circuit.compact import CompactGates
from tzap_ref.circuit.gates import CCX, CX, Conditional, Gate, H, Opaque, Rz, X
from tzap_ref.circuit.lowering import TOFFOLI
from tzap_ref.circuit.spelling import written_parts


@dataclass(frozen=True, slots=True)
class Counts:
    """`t_count` counts rotations by odd multiples of π/4, `other_rotations` the other non-Clifford
    ones. Gates under an `if` count; `barrier`, `measure` and `reset` do not.
    """

    qubits: int
    gates: int
    t_count: int
    other_rotations: int
    cx_count: int
    h_count: int


def count(circuit: Circuit) -> Counts:
    """Count the gates of a circuit."""
    if isinstance(circuit.gates, CompactGates):
        return _tally(circuit.qubits, circuit.gates.repeated_gates())
    # Most long circuits share a few gate objects, and identity is much cheaper to hash than value.
    by_identity = {id(gate): gate for gate in circuit.gates}
    repeats = Counter(map(id, circuit.gates))
    return _tally(circuit.qubits, ((by_identity[key], times) for key, times in repeats.items()))


def _tally(qubits: int, repeated_gates: Iterable[tuple[Gate, int]]) -> Counts:
    """The counts of a circuit that holds each of these gates so many times."""
    kinds: Counter[str] = Counter()
    for gate, times in repeated_gates:
        for kind in _written_kinds(gate):
            kinds[kind] += times
    return Counts(qubits, kinds.total(), kinds["t"], kinds["rotation"], kinds["cx"], kinds["h"])


def _written_kinds(gate: Gate) -> Iterator[str]:
    match gate:
        case Rz(angle):
            for part in written_parts(angle):
                yield "rotation" if part.eighths is None else "other" if part.is_clifford else "t"
        case CX():
            yield "cx"
        case H():
            yield "h"
        case X() | Opaque():
            yield "other"
        case CCX():
            yield from _TOFFOLI_KINDS
        case Conditional(body=body):
            for inner in body:
                yield from _written_kinds(inner)


_TOFFOLI_KINDS = [kind for part in TOFFOLI for kind in _written_kinds(part)]
