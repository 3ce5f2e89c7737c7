"""The gates that a file can call: standard, defined by the file, or opaque.

Invariant: what a call costs is known before it is expanded, so that a definition that doubles
at each level is refused at once.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cache

from tzap_ref.circuit import Angle, Barrier, Opaque, Qubit
from tzap_ref.circuit.library import KNOWN_GATES, Builder, StandardGate
from tzap_ref.circuit.phase import Phase
from tzap_ref.errors import LimitError
from tzap_ref.formats.qasm.lexer import StatementError, Token
from tzap_ref.formats.refusals import MAX_NESTING, shortened

_SHARED_FROM_STEPS = 100


class Expansion(Builder):
    """The gates of one statement. A long call that recurs in it is expanded only once."""

    def __init__(self) -> None:
        super().__init__()
        self._earlier: dict[Hashable, tuple[slice, Angle]] = {}

    def call(self, callee: "Definition", angles: Sequence[Angle], wires: Sequence[Qubit]) -> None:
        if callee.steps < _SHARED_FROM_STEPS:
            callee.expand(self, angles, wires)
            return
        key = (callee, *angles, *wires)
        if key in self._earlier:
            self.gates += self.gates[self._earlier[key][0]]
        else:
            start, outer, self.phase = len(self.gates), self.phase, Phase()
            callee.expand(self, angles, wires)
            self._earlier[key] = (slice(start, len(self.gates)), self.phase.total())
            self.phase = outer
        self.phase.add(self._earlier[key][1])


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Definition:
    """`steps` is about the work of one expansion, and at least its number of gates."""

    parameters: int
    qubits: int
    expand: Callable[[Expansion, Sequence[Angle], Sequence[Qubit]], None]
    steps: int
    depth: int = 0

    def __post_init__(self) -> None:
        if self.depth > MAX_NESTING:
            raise LimitError(f"gate definitions are nested more than {MAX_NESTING} deep")


def standard(name: str) -> Definition:
    """The gate that OpenQASM 2 knows by this name."""
    return lowered(KNOWN_GATES[name])


@cache
def lowered(gate: StandardGate) -> Definition:
    """One object for each gate, whatever its name and the version."""
    sample = Builder()
    angles = [Angle(rational=2**number) for number in range(gate.parameters)]
    gate.build(sample, *angles, *range(gate.qubits))
    return Definition(
        gate.parameters,
        gate.qubits,
        lambda out, parameters, qubits: gate.build(out, *parameters, *qubits),
        max(len(sample.gates), 1),
    )


def opaque(name: str, parameters: int, qubits: int) -> Definition:
    """A gate that is declared without a body."""
    return Definition(
        parameters,
        qubits,
        lambda out, angles, wires: out.add(Opaque(name, tuple(angles), tuple(wires))),
        qubits,
    )


def barrier(qubits: int) -> Definition:
    """A barrier in a gate's body."""
    return Definition(0, qubits, lambda out, _, wires: out.add(Barrier(tuple(wires))), qubits)


def check_call(
    name: Token, definition: Definition, parameters: int, qubits: int, controls: int = 0
) -> None:
    """Refuse a call with the wrong number of parameters or qubits."""
    for noun, wanted, given in (
        ("parameter", definition.parameters, parameters),
        ("qubit", definition.qubits + controls, qubits),
    ):
        if wanted != given:
            cause = (
                f"{shortened(name.text)} takes {wanted} {noun}{'s' * (wanted != 1)}, not {given}"
            )
            raise StatementError(name.offset, cause)


def first_repeat(operands: Sequence[int]) -> int | None:
    """The first operand that stands twice."""
    seen = set()
    for operand in operands:
        if operand in seen:
            return operand
        seen.add(operand)
    return None


def repeated_operand(name: Token, operand: str) -> StatementError:
    cause = f"{shortened(name.text)} uses {operand} twice; a gate's operands must differ"
    return StatementError(name.offset, cause)
