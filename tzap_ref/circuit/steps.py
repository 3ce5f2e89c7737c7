"""A program laid out flat: each block's bodies stand in line, between markers.

Invariant: a block with n bodies is n times `Enter`, the body's steps and `Leave`, then `Joined`.
"""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from tzap_ref.circuit.angle import Angle
from tzap_ref.circuit.blocks import Block, Body, Gate
from tzap_ref.circuit.gates import Qubit
from tzap_ref.circuit.lowering import lower_gates
from tzap_ref.frozen import frozen


@frozen(slots=True)
class Marker:
    """A step that is no gate. `arm` numbers the body that starts or ends here."""

    block: Block
    arm: int = 0

    @property
    def qubits(self) -> tuple[Qubit, ...]:
        return self.block.qubits


class Enter(Marker):
    """The start of a body. In a loop, the state here holds for every round."""


class Leave(Marker):
    """The end of a body."""


class Joined(Marker):
    """Just after the block, where its runs have come together."""


Step: TypeAlias = Gate | Marker
_STRUCTURE = (Marker, Block)


def nested(steps: Iterable[Step | None], phases: Iterator[Angle]) -> list[Gate]:
    """The lowered gates that the steps lay out. Each body gains the next phase, as it ends."""
    gates: list[Gate] = []
    outside: list[list[Gate]] = []
    bodies: list[Body] = []
    for step in steps:
        if not isinstance(step, _STRUCTURE):
            if step is not None:
                gates.append(step)
        elif isinstance(step, Enter):
            outside.append(gates)
            gates = []
        elif isinstance(step, Leave):
            bodies.append(Body(gates, step.block.bodies[step.arm].phase + next(phases)))
            gates = outside.pop()
        elif isinstance(step, Marker):
            count = len(step.block.bodies)
            gates.append(step.block.with_bodies(bodies[-count:]))
            del bodies[-count:]
        else:  # A block that was taken as a fence.
            gates += lower_gates([step])
    return gates
