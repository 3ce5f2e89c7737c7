"""The gates that a file can call: standard, defined by the file, or opaque.

Invariant: what a call costs is known before it is expanded, so that a definition that doubles
at each level is refused at once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from tzap_ref.circuit import Angle, Barrier, Opaque, Qubit
from tzap_ref.circuit.library import STANDARD_GATES, Builder
from tzap_ref.errors import LimitError
from tzap_ref.formats.expression import MAX_NESTING, Expression, evaluate


@dataclass(frozen=True, slots=True)
class Definition:
    """`steps` is about the work of one expansion, and at least its number of gates."""

    parameters: int
    qubits: int
    expand: Callable[[Builder, Sequence[Angle], Sequence[Qubit]], None]
    steps: int
    depth: int = 0


class Call(NamedTuple):
    """A statement in a gate's body. `operands` are positions among that gate's qubits."""

    definition: Definition
    arguments: list[Expression]
    operands: list[int]


@cache
def standard(name: str) -> Definition:
    """The standard gate of this name."""
    gate = STANDARD_GATES[name]
    sample = Builder()
    angles = [Angle(rational=2**number) for number in range(gate.parameters)]
    sample.apply(name, angles, range(gate.qubits))
    return Definition(
        gate.parameters,
        gate.qubits,
        lambda out, parameters, qubits: out.apply(name, parameters, qubits),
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


def defined(parameters: int, qubits: int, body: Sequence[Call]) -> Definition:
    """A gate with a body. Its calls are bound now, so it cannot reach itself."""

    def expand(out: Builder, angles: Sequence[Angle], wires: Sequence[Qubit]) -> None:
        for definition, arguments, operands in body:
            values = [evaluate(argument, angles) for argument in arguments]
            definition.expand(out, values, [wires[operand] for operand in operands])

    depth = 1 + max((call.definition.depth for call in body), default=0)
    if depth > MAX_NESTING:
        raise LimitError(f"gate definitions are nested more than {MAX_NESTING} deep")
    steps = sum(call.definition.steps + sum(map(len, call.arguments)) for call in body)
    return Definition(parameters, qubits, expand, qubits + steps, depth)
