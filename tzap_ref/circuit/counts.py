"""The size of a circuit, as it would be written after lowering."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from tzap_ref.circuit.blocks import Block, Gate
from tzap_ref.circuit.circuit import Circuit
from tzap_ref.circuit.compact import CompactGates
from tzap_ref.circuit.gates import CCX, CX, Conditional, H, Opaque, Rz, X
from tzap_ref.circuit.lowering import TOFFOLI
from tzap_ref.circuit.spelling import written_parts
from tzap_ref.circuit.statements import Foreign
from tzap_ref.frozen import frozen


@frozen(slots=True)
class Counts:
    """`t_count` counts rotations by odd multiples of π/4, `other_rotations` the other non-Clifford
    ones. Each gate in a branch or a loop counts once; `barrier`, `measure` and `reset` do not.
    """

    qubits: int
    gates: int
    t_count: int
    other_rotations: int
    cx_count: int
    h_count: int


def count(circuit: Circuit) -> Counts:
    """Count the gates of a circuit."""
    kinds: Counter[str] = Counter()
    if isinstance(circuit.gates, CompactGates):
        by_times = defaultdict(list)
        for gate, times in circuit.gates.repeated_gates():
            by_times[times].append(gate)
        for times, gates in by_times.items():
            _tally(gates, times, kinds)
    else:
        _tally(circuit.gates, 1, kinds)
    named = (kinds[name] for name in ("t", "rotation", "cx", "h"))
    return Counts(circuit.qubits, kinds.total(), *named)


_KINDS = {CX: "cx", H: "h", X: "other", Opaque: "other", Foreign: "other"}


def _tally(gates: Sequence[Gate], times: int, kinds: Counter[str]) -> None:
    """Add what is written for so many copies of the gates. It takes one class at a time."""

    def of(kind: type) -> list[Any]:
        return [gate for gate in gates if type(gate) is kind]

    for kind, number in Counter(map(type, gates)).items():
        if issubclass(kind, Rz):
            # Long circuits share a few angles, and identity is much cheaper to hash than value.
            angles = [gate.angle for gate in of(kind)]
            by_identity = dict(zip(map(id, angles), angles, strict=True))
            for key, uses in Counter(map(id, angles)).items():
                for part in written_parts(by_identity[key]):
                    name = "other" if part.is_clifford else "t"
                    kinds["rotation" if part.eighths is None else name] += times * uses
        elif issubclass(kind, CCX):
            _tally(TOFFOLI, times * number, kinds)
        elif issubclass(kind, Conditional):
            _tally([inner for gate in of(kind) for inner in gate.body], times, kinds)
        elif issubclass(kind, Block):
            bodies = [body for block in of(kind) for body in block.bodies]
            _tally([inner for body in bodies for inner in body.gates], times, kinds)
        elif counted := [name for base, name in _KINDS.items() if issubclass(kind, base)]:
            kinds[counted[0]] += times * number
