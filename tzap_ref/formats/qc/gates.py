"""What the gates and subcircuits of a .qc file mean.

Invariants: each lowering is exact, global phase included, and what a call costs is known before
it is expanded.
"""

from collections.abc import Sequence
from typing import NamedTuple

from tzap_ref.circuit import EIGHTHS, Circuit, Gate, Qubit, Register, X
from tzap_ref.circuit.controlled import controlled_flip, controlled_phase, most_gates
from tzap_ref.frozen import frozen

PHASES = {"z": 4, "zd": 4, "cz": 4, "ccz": 4, "s": 2, "p": 2, "s*": 6, "p*": 6, "t": 1, "t*": 7}
"""The diagonal gates, each with its angle as a multiple of π/4."""

GATES = {"x", "not", "cnot", "tof", "h", "y", "swap", *PHASES}


@frozen(slots=True)
class NamedWires(Register):
    """The one register of a .qc file. It keeps the header, so that a .qc output can repeat it."""

    wires: tuple[str, ...]
    annotations: tuple[str, ...]


def ancillas(circuit: Circuit) -> tuple[Qubit, ...]:
    """The wires that a .qc file leaves out of `.i`. Without that line, every wire is an input."""
    match circuit.quantum_registers:
        case (NamedWires(wires=wires, annotations=annotations),):
            lines = [words for words in map(str.split, annotations) if words[0] == ".i"]
            inputs = {word for words in lines for word in words[1:]} if lines else set(wires)
            return tuple(wire for wire, name in enumerate(wires) if name not in inputs)
    return ()


class Call(NamedTuple):
    """One line. `negated` holds the controls that must be 0, which are among the `wires`."""

    callee: "str | Subcircuit"
    wires: Sequence[Qubit]
    negated: Sequence[Qubit] = ()
    repeats: int = 1

    def steps(self, width: int) -> int:
        """A bound on the work and on the number of gates of `expand`."""
        count = len(self.wires)
        if isinstance(self.callee, Subcircuit):
            return count + self.callee.steps * max(self.repeats, 1)
        quadratic = count == width or PHASES.get(self.callee, 4) != 4
        each = most_gates(count, quadratic=quadratic) if count > 1 else 3
        return (each + 2 * len(self.negated)) * max(self.repeats, 1)

    def expand(self, width: int) -> list[Gate]:
        """The gates of this call, in a circuit of `width` wires."""
        callee, wires, negated, repeats = self
        gates: list[Gate] = []
        if isinstance(callee, Subcircuit):
            for call in callee.body:
                gates += call.on(wires).expand(width)
        elif callee in PHASES:
            gates = controlled_phase(EIGHTHS[PHASES[callee]], wires, width)
        else:
            gates = controlled_flip(callee, wires, width)
        if negated:
            flips = list(map(X, negated))
            gates = [*flips, *gates, *flips]
        return gates if repeats == 1 else gates * repeats

    def on(self, wires: Sequence[Qubit]) -> "Call":
        moved = [wires[wire] for wire in self.wires]
        return Call(self.callee, moved, [wires[wire] for wire in self.negated], self.repeats)


class Subcircuit(NamedTuple):
    """Calls on the wires 0 to `wires` - 1. They are bound already, so it cannot reach itself."""

    wires: int
    body: Sequence[Call]
    steps: int
    depth: int
