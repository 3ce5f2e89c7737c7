"""Branches and loops, whose bodies hold further gates. A circuit with any is a *program*.

Invariants: a block never changes, and nests at most MAX_NESTING deep. What it knows of its bodies
is worked out once, so asking costs nothing however deep they are.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self, TypeAlias

from tzap_ref.circuit.angle import ZERO, Angle
from tzap_ref.circuit.gates import (
    CCX,
    CX,
    Barrier,
    Conditional,
    Measure,
    Opaque,
    Qubit,
    Reset,
    Rz,
    Unitary,
    Wiring,
    X,
)
from tzap_ref.circuit.statements import Code, End, Jump, Statement
from tzap_ref.errors import LimitError
from tzap_ref.frozen import frozen

MAX_NESTING = 64


@frozen(slots=True)
class Body:
    """An arm of a branch, or a round of a loop: e^(i·phase) times its gates.

    The phase belongs to the runs that pass here, so no measurement can see it.
    """

    gates: Sequence[Gate] = ()
    phase: Angle = ZERO

    def __post_init__(self) -> None:
        object.__setattr__(self, "gates", tuple(self.gates))
        object.__setattr__(self, "phase", self.phase.reduced())

    def on(self, wires: Wiring) -> Body:
        return Body([gate.on(wires) for gate in self.gates], self.phase)


class Block:
    """A loop runs its one body any number of times. Any other block runs just one of its bodies.

    `code` is what decides: the condition, the subject of a switch, or the head of a `for`.
    """

    code: Code

    def __post_init__(self) -> None:
        if self.depth > MAX_NESTING:
            raise LimitError(f"blocks nest more than {MAX_NESTING} deep")

    @property
    @abstractmethod
    def bodies(self) -> tuple[Body, ...]:
        """Every body, with an empty one for a missing `else` or `default`."""

    @abstractmethod
    def with_bodies(self, bodies: Sequence[Body]) -> Self:
        """The same block around other bodies, in the order of `bodies`."""

    def on(self, wires: Wiring) -> Self:
        return self.with_bodies([body.on(wires) for body in self.bodies])

    @cached_property
    def depth(self) -> int:
        return 1 + max((gate.depth for gate in self._gates() if isinstance(gate, Block)), default=0)

    @cached_property
    def qubits(self) -> tuple[Qubit, ...]:
        return _union(gate.qubits for gate in self._gates())

    @cached_property
    def written(self) -> tuple[Qubit, ...]:
        return _union(map(written, self._gates()))

    @cached_property
    def phased(self) -> tuple[Qubit, ...]:
        return _union(map(phased, self._gates()))

    @cached_property
    def escapes(self) -> frozenset[Jump]:
        """The jumps inside the block that land outside it."""
        jumps = {gate for gate in self._gates() if isinstance(gate, Jump)}
        jumps.update(*(gate.escapes for gate in self._gates() if isinstance(gate, Block)))
        return frozenset(jumps & {End()} if isinstance(self, Loop) else jumps)

    def _gates(self) -> Iterator[Gate]:
        return (gate for body in self.bodies for gate in body.gates)


@frozen()
class If(Block):
    """Run `then` if the condition holds, and `otherwise` if not."""

    code: Code
    then: Body
    otherwise: Body = Body()

    @property
    def bodies(self) -> tuple[Body, ...]:
        return (self.then, self.otherwise)

    def with_bodies(self, bodies: Sequence[Body]) -> Self:
        return replace(self, then=bodies[0], otherwise=bodies[1])


@frozen()
class Switch(Block):
    """Run the case whose labels hold the subject's value, or else `default`.

    A label is an integer, or text as it came.
    """

    code: Code
    cases: tuple[tuple[tuple[object, ...], Body], ...]
    default: Body = Body()

    @cached_property
    def bodies(self) -> tuple[Body, ...]:
        return (*(body for _, body in self.cases), self.default)

    def with_bodies(self, bodies: Sequence[Body]) -> Self:
        labels = (labels for labels, _ in self.cases)
        return replace(self, cases=tuple(zip(labels, bodies[:-1], strict=True)), default=bodies[-1])


@frozen()
class _WithOneBody(Block):
    """What loops and boxes share."""

    code: Code
    body: Body

    @property
    def bodies(self) -> tuple[Body, ...]:
        return (self.body,)

    def with_bodies(self, bodies: Sequence[Body]) -> Self:
        return replace(self, body=bodies[0])


class While(_WithOneBody):
    """Run the body for as long as the condition holds."""


@frozen()
class For(_WithOneBody):
    """Run the body `count` times, or if that is None some number that only the run decides."""

    count: int | None = None


class Box(_WithOneBody):
    """Run the body once. No rotation moves into it, out of it, or across it on its wires."""


Loop: TypeAlias = While | For
Fence: TypeAlias = Barrier | Measure | Reset | Opaque | Conditional | Statement | Jump | Block
Gate: TypeAlias = Unitary | Fence


def written(gate: Gate) -> tuple[Qubit, ...]:
    """The wires whose bit the gate may change. It commutes with Z on every other wire."""
    match gate:
        case Rz() | Measure():
            return ()
        case CX() | CCX():
            return (gate.target,)
        case Conditional():
            return _union(map(written, gate.body))
    return gate.written if isinstance(gate, Block) else gate.qubits


def phased(gate: Gate) -> tuple[Qubit, ...]:
    """The wires whose bit the gate may depend on. It commutes with X on every other wire."""
    match gate:
        case X():
            return ()
        case CX() | CCX():
            return gate.qubits[:-1]
        case Conditional():
            return _union(map(phased, gate.body))
    return gate.phased if isinstance(gate, Block) else gate.qubits


def may_jump(gate: Gate) -> bool:
    """Whether a run that reaches the gate may fail to reach the one after it, by a jump."""
    return bool(gate.escapes) if isinstance(gate, Block) else isinstance(gate, Jump)


def flattened(gates: Iterable[Gate]) -> Iterator[Gate]:
    """Each gate as written: a block comes before the gates of its bodies, and those come once."""
    for gate in gates:
        yield gate
        if isinstance(gate, Block):
            for body in gate.bodies:
                yield from flattened(body.gates)


def _union(groups: Iterable[Iterable[Qubit]]) -> tuple[Qubit, ...]:
    return tuple(sorted(set().union(*groups)))
