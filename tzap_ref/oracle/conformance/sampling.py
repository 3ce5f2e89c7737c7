"""Random inputs over a gate set: the strategies' circuits, spelled with the gates at hand.

Each run of the optimizer may take seconds, so more circuits are drawn than are used, and the
repeated and the shortest ones are dropped. Angles are mild: extreme ones belong to the battery.
"""

from collections.abc import Collection, Sequence

import hypothesis
from hypothesis import strategies as st

from tzap_ref import strategies
from tzap_ref.circuit import CCX, CX, Angle, Gate, H, Rz, X
from tzap_ref.circuit.library import STANDARD_GATES
from tzap_ref.circuit.spelling import ROTATION_NAMES, written_parts
from tzap_ref.oracle.conformance.program import ROTATIONS, Program, Statement

MAX_QUBITS = 5
_SURPLUS = 4

_ANGLES = strategies.clifford_t_angles() | st.sampled_from(
    [Angle(pi=text) for text in ("1/8", "-1/8", "3/8", "1/3", "-1/12", "2/5")]
    + [Angle(rational=text) for text in ("0.3", "-0.3", "1", "2.5")]
)


def sample(gates: Sequence[str], count: int, seed: int) -> list[Program]:
    """Up to `count` distinct programs. Where both can be, half have angles and half have none."""
    plain = [name for name in gates if not STANDARD_GATES[name].parameters]
    if not plain or len(plain) == len(gates):
        return _distinct(gates, count, seed)
    return _distinct(plain, count - count // 2, seed) + _distinct(gates, count // 2, seed + 1)


def _distinct(gates: Sequence[str], count: int, seed: int) -> list[Program]:
    drawn: dict[Program, None] = {}

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=max(count * _SURPLUS, 20),
        phases=[hypothesis.Phase.generate],
        database=None,
        deadline=None,
        verbosity=hypothesis.Verbosity.quiet,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(_programs(gates))
    def collect(program: Program) -> None:
        drawn[program] = None

    collect()
    longer = sorted(drawn, key=len, reverse=True)[: 3 * count]
    # Hypothesis makes runs of near copies, which end up side by side.
    return longer[:: max(len(longer) // max(count, 1), 1)][:count][::-1]


@st.composite
def _programs(draw: st.DrawFn, gates: Sequence[str]) -> Program:
    widest = max(STANDARD_GATES[name].qubits for name in gates)
    circuit = draw(
        strategies.circuits(
            min_qubits=widest if widest > 3 else 1,
            max_qubits=MAX_QUBITS,
            angles=_ANGLES if set(ROTATIONS) & set(gates) else None,
            toffolis="ccx" in gates or "ccz" in gates,
        )
    )
    statements: list[Statement] = []
    for gate in circuit.gates:
        if options := _spellings(gate, gates):
            statements += draw(st.sampled_from(options))
    fitting = [name for name in gates if STANDARD_GATES[name].qubits <= circuit.qubits]
    # Any gate of the set anywhere, and many such if the motifs had no spelling.
    for _ in range(draw(st.integers(0, 4 if statements else 20)) if fitting else 0):
        name = draw(st.sampled_from(fitting))
        wires = draw(st.permutations(range(circuit.qubits)))[: STANDARD_GATES[name].qubits]
        angles = [str(draw(_ANGLES)) for _ in range(STANDARD_GATES[name].parameters)]
        site = draw(st.integers(0, len(statements)))
        statements.insert(site, Statement(name, tuple(wires), tuple(angles)))
    return Program(circuit.qubits, tuple(statements))


def _spellings(gate: Gate, gates: Collection[str]) -> list[list[Statement]]:
    """The ways to write a gate, up to global phase, in the gate set."""
    wires = gate.qubits
    options: list[list[Statement]] = []
    if isinstance(gate, Rz):
        options += [[Statement(name, wires, (str(gate.angle),))] for name in ROTATIONS]
        if gate.angle.eighths is not None:
            parts = written_parts(gate.angle)
            options.append([Statement(ROTATION_NAMES[part.eighths or 0], wires) for part in parts])
    elif isinstance(gate, X | CX | CCX):
        controls, h = "c" * (len(wires) - 1), Statement("h", wires[-1:])
        options += [[Statement(controls + "x", wires)]] * 3
        options.append([h, Statement(controls + "z", wires), h])
    elif isinstance(gate, H):
        options.append([Statement("h", wires)])
    return [option for option in options if all(each.name in gates for each in option)]
