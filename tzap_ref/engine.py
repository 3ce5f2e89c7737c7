"""Abstract interpretation: the Domain protocol, and the one loop that runs a circuit in any domain.

Invariant: after `walk` yields a step, the state covers every run that reaches the end of that step.
Conditions are free choices. Nothing here knows which domain it runs.
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

from tzap_ref.circuit import (
    CCX,
    CX,
    Angle,
    Barrier,
    Block,
    Box,
    Break,
    Circuit,
    Continue,
    End,
    Fence,
    Foreign,
    Gate,
    H,
    Jump,
    Loop,
    Qubit,
    Rz,
    X,
    lower_toffoli,
)
from tzap_ref.circuit.steps import Enter, Joined, Leave, Step
from tzap_ref.errors import TzapError

State = TypeVar("State")

MAX_VISITS = 256
"""However loops nest, no gate is interpreted more often than this."""


class Domain(Protocol[State]):
    """A way to describe what a circuit has done so far. Transfer rules update a state in place.

    A domain writes the five abstract methods. To follow branches and loops it also sets `has_join`
    and writes `snapshot`, `restore` and `join`. Without them, a block is a fence.
    """

    has_join: bool = False

    @abstractmethod
    def initial(self, qubits: int) -> State:
        """The state before the first gate."""

    @abstractmethod
    def h(self, state: State, qubit: Qubit) -> None:
        """The transfer rule for H."""

    @abstractmethod
    def x(self, state: State, qubit: Qubit) -> None:
        """The transfer rule for X."""

    @abstractmethod
    def cx(self, state: State, control: Qubit, target: Qubit) -> None:
        """The transfer rule for CX."""

    @abstractmethod
    def rz(self, state: State, angle: Angle, qubit: Qubit) -> None:
        """The transfer rule for Rz."""

    def phase(self, state: State, angle: Angle) -> None:
        """The transfer rule for a global phase. Most domains do not see it."""
        return

    def fence(self, state: State, operation: Fence) -> None:
        """The transfer rule for every other operation, such as barrier, measure and reset."""
        raise TzapError(f"{type(self).__name__} has no rule for {type(operation).__name__}")

    def toffoli(self, state: State, gate: CCX) -> AbstractContextManager[None]:
        """Brackets the 15 lowered gates of a Toffoli, for a domain that knows their net effect."""
        return nullcontext()

    def start_at_zero(self, state: State, qubit: Qubit) -> None:
        """Notice, before the first gate, that a qubit is |0⟩. It is sound to do nothing."""
        return

    def snapshot(self, state: State, wires: Sequence[Qubit]) -> Any:
        """A copy of as much of the state as gates on these wires can change."""
        raise TzapError(f"{type(self).__name__} has no join")

    def restore(self, state: State, snapshot: Any) -> None:
        """Put the state back as it was."""
        raise TzapError(f"{type(self).__name__} has no join")

    def join(self, state: State, snapshot: Any) -> None:
        """Make the state cover the snapshot's runs as well as its own."""
        raise TzapError(f"{type(self).__name__} has no join")

    def rounds(self, loop: Loop) -> int:
        """After this many steps of σ ← join(σ, body(σ)), σ covers any number of rounds."""
        return len(loop.written)

    def within(self, state: State, block: Block, choice: int) -> AbstractContextManager[None]:
        """Brackets body number `choice`. A loop's choices are 0, to go round, and 1, to stop."""
        return nullcontext()


def transfer(domain: Domain[State], state: State, gate: H | X | CX | Rz | Fence) -> None:
    """Apply the domain's rule for one gate."""
    if isinstance(gate, CX):
        domain.cx(state, gate.control, gate.target)
    elif isinstance(gate, Rz):
        domain.rz(state, gate.angle, gate.qubit)
    elif isinstance(gate, H):
        domain.h(state, gate.qubit)
    elif isinstance(gate, X):
        domain.x(state, gate.qubit)
    else:
        domain.fence(state, gate)


def walk(circuit: Circuit, domain: Domain[State], state: State) -> Iterator[Step]:
    """Carry `state` through the lowered circuit, and yield each gate once it has been applied.

    Each body of a block is yielded once, between `Enter` and `Leave`, and then comes `Joined`.
    """
    walker, finish = _Walker(domain, state), _Meeting(range(circuit.qubits))
    domain.phase(state, circuit.global_phase)
    yield from walker.run(circuit.gates, {End(): finish}, MAX_VISITS)
    for snapshot in finish.arrivals:
        domain.join(state, snapshot)


def interpret(circuit: Circuit, domain: Domain[State]) -> State:
    """The state at the end of the circuit.

    >>> from tzap_ref import SymbolicDomain
    >>> [str(parity) for parity in interpret(Circuit(2, [X(0), CX(0, 1)]), SymbolicDomain())]
    ['1 ⊕ v0', '1 ⊕ v0 ⊕ v1']
    """
    state = domain.initial(circuit.qubits)
    for _ in walk(circuit, domain, state):
        pass
    return state


def plan(rounds: int, visits: int) -> tuple[int | None, int]:
    """The rounds that a loop may take, or None if too many, and the visits left for its body."""
    return (rounds, visits // (rounds + 1)) if rounds < visits else (None, visits)


@dataclass(eq=False, repr=False)
class _Meeting:
    """A point where runs come together, and the state of `wires` in each that has arrived."""

    wires: Sequence[Qubit]
    arrivals: list[Any] = field(default_factory=list)


_Targets = Mapping[Jump, _Meeting]
_CONTROL_FLOW = Block | Jump


@dataclass(eq=False, repr=False)
class _Walker(Generic[State]):
    """`targets` says where each jump lands. One that is left out is of no interest.

    `visits` is how often each of the gates may still be interpreted.
    """

    domain: Domain[State]
    state: State

    def run(self, gates: Iterable[Gate], targets: _Targets, visits: int) -> Iterator[Step]:
        domain, state = self.domain, self.state
        for gate in gates:
            if isinstance(gate, CCX):
                with domain.toffoli(state, gate):
                    for part in lower_toffoli(gate):
                        transfer(domain, state, part)
                        yield part
            elif not (isinstance(gate, _CONTROL_FLOW) and domain.has_join):
                transfer(domain, state, gate)
                yield gate
            elif isinstance(gate, Block):
                if isinstance(gate, Loop):
                    yield from self.loop(gate, targets, visits)
                else:
                    yield from self.branch(gate, targets, visits)
                yield Joined(gate)
            else:
                self.arrive(targets.get(gate))
                transfer(domain, state, gate)
                yield gate

    def branch(self, block: Block, targets: _Targets, visits: int) -> Iterator[Step]:
        """Run each arm from the same state, and join."""
        if isinstance(block, Box):
            self.domain.fence(self.state, Barrier(block.qubits))
        entry, after = self.domain.snapshot(self.state, block.qubits), _Meeting(block.qubits)
        for arm in range(len(block.bodies)):
            self.domain.restore(self.state, entry)
            yield from self.body(block, arm, targets, visits, after)
        self.meet(after)

    def loop(self, block: Loop, targets: _Targets, visits: int) -> Iterator[Step]:
        """Find a state that holds at the head of every round, and then run the body from it."""
        domain, state = self.domain, self.state
        rounds, visits = plan(domain.rounds(block), visits)
        if rounds is None:  # Too costly: take it that the loop may do anything to what it writes.
            domain.fence(state, Foreign(block.code, block.written))
        for _ in range(rounds or 0):  # σ ← join(σ, body(σ))
            head = _Meeting(block.qubits)
            self.arrive(head)
            for _ in self.body(block, 0, {Continue(): head}, visits, head):
                pass
            self.meet(head)
        invariant, after = domain.snapshot(state, block.qubits), _Meeting(block.qubits)
        with domain.within(state, block, 1):  # The loop may stop at any head, or at a break.
            self.arrive(after)
        domain.restore(state, invariant)
        outward = {jump: targets[jump] for jump in block.escapes if jump in targets}
        yield from self.body(block, 0, outward | {Break(): after}, visits, None)
        self.meet(after)

    def body(
        self, block: Block, choice: int, targets: _Targets, visits: int, then: _Meeting | None
    ) -> Iterator[Step]:
        body = block.bodies[choice]
        with self.domain.within(self.state, block, choice):
            self.domain.phase(self.state, body.phase)
            yield Enter(block, choice)
            yield from self.run(body.gates, targets, visits)
            yield Leave(block, choice)
        if not any(isinstance(gate, Jump) for gate in body.gates):
            self.arrive(then)

    def arrive(self, meeting: _Meeting | None) -> None:
        if meeting is not None:
            meeting.arrivals.append(self.domain.snapshot(self.state, meeting.wires))

    def meet(self, meeting: _Meeting) -> None:
        """The state becomes the join of the arrivals. With none, no run goes on from here."""
        for number, snapshot in enumerate(meeting.arrivals):
            (self.domain.join if number else self.domain.restore)(self.state, snapshot)
