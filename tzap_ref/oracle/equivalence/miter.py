"""One circuit followed by the inverse of another: the identity just when the two are equal.

Invariant: e^(i·Σ phases) times the product of `steps` is B†·A, for the circuits A and B that were
given, whichever rewriting of them the steps came from.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import NamedTuple

from tzap_ref.circuit import (
    CCX,
    EIGHTHS,
    Angle,
    Circuit,
    Conditional,
    Gate,
    H,
    Measure,
    Opaque,
    Reset,
    Rz,
    X,
)
from tzap_ref.errors import TzapError
from tzap_ref.oracle.equivalence.limits import Deadline
from tzap_ref.oracle.equivalence.numerics import Values, bound
from tzap_ref.oracle.equivalence.products import gathered, without_inverse_pairs
from tzap_ref.oracle.equivalence.steps import Step, Wires, distinct, undone
from tzap_ref.oracle.equivalence.verdict import PREPARATIONS, Difference, Witness

_PREPARING: dict[str, Gate] = {"x": X(0), "h": H(0), "s": Rz(EIGHTHS[2], 0)}


class Side(NamedTuple):
    """One circuit, as steps and angles of global phase."""

    steps: list[Step]
    phases: list[Angle]


@dataclass(frozen=True)
class Miter:
    """The second circuit's inverse starts at step `join`."""

    steps: list[Step]
    join: int
    phases: list[Angle]

    @staticmethod
    def of(first: Side, second: Side) -> "Miter":
        phases = first.phases + [-angle for angle in second.phases]
        return Miter(first.steps + undone(second.steps), len(first.steps), phases)

    def core(self) -> tuple[int, list[Step]]:
        """A cut, and its steps, less those that both circuits start with or both end with."""
        first, second = self.steps[: self.join], undone(self.steps[self.join :])
        start, end = shared_ends(first, second)
        return start, first[start : len(first) - end] + undone(second[start : len(second) - end])


def shared_ends(first: Sequence[object], second: Sequence[object]) -> tuple[int, int]:
    """The lengths of the common prefix, and of the common suffix of what is left."""
    shortest, start, end = min(len(first), len(second)), 0, 0
    while start < shortest and first[start] == second[start]:
        start += 1
    while start + end < shortest and first[-1 - end] == second[-1 - end]:
        end += 1
    return start, end


class Pair:
    """Two circuits to compare, and what they hold."""

    def __init__(self, first: Circuit, second: Circuit) -> None:
        if first.qubits != second.qubits:
            raise TzapError(
                f"the circuits differ in width: the first has {first.qubits} qubits "
                f"and the second has {second.qubits}"
            )
        self.circuits = [circuit.with_gates(tuple(circuit.gates)) for circuit in (first, second)]
        self._distinct = [list(distinct(circuit.gates).values()) for circuit in self.circuits]
        self.wires = Wires(self._distinct[0] + self._distinct[1])
        self.is_channel = not self.wires.kinds.isdisjoint((Measure, Reset, Conditional))
        self.is_opaque = Opaque in self.wires.kinds

    @cached_property
    def angles(self) -> list[Angle]:
        """The angles of rotation that are not multiples of π/4."""
        gates = self._distinct[0] + self._distinct[1]
        gates += [part for gate in gates if isinstance(gate, Conditional) for part in gate.body]
        return [gate.angle for gate in gates if isinstance(gate, Rz) and gate.angle.eighths is None]

    @cached_property
    def values(self) -> Values:
        """Arbitrary values for the free parameters, each exactly a float."""
        angles = self.angles + [circuit.global_phase for circuit in self.circuits]
        names, draw = sorted({name for angle in angles for name in angle.parameters}), Random(0)
        return {name: Fraction(draw.uniform(0.1, 3)) for name in names}

    def miters(self, deadline: Deadline) -> Iterator[Miter]:
        """The circuits as they are, then with the rotations gathered across whole Toffolis."""
        plain = [Side(self.wires.steps(c.gates), [c.global_phase]) for c in self.circuits]
        yield Miter.of(*plain)
        whole = [side for side in (0, 1) if CCX in map(type, self._distinct[side])]
        for cancelling in (True, False):
            rewritten = list(plain)
            for side in whole:
                gates = self.circuits[side].gates
                gates = without_inverse_pairs(gates, deadline) if cancelling else gates
                gates, phases = gathered(gates, deadline)
                rewritten[side] = Side(self.wires.steps(gates), plain[side].phases + phases)
                yield Miter.of(*(rewritten[n] if n == side else plain[n] for n in (0, 1)))
            if len(whole) == 2:
                yield Miter.of(*rewritten)

    def witness(self, found: Difference, lead: Sequence[Step] = ()) -> Witness:
        """The input that `lead` makes of a product state."""
        letters = dict(zip(self.wires.qubits, found.letters, strict=True))
        gates = [
            _PREPARING[name].on([qubit])
            for qubit, letter in letters.items()
            for name in PREPARATIONS[letter]
        ]
        made = {step: self._bound(self.wires.gate(step)) for step in set(lead)}
        width = self.circuits[0].qubits
        prepare = Circuit(width).with_gates(gates + [made[step] for step in lead])
        state = "".join(letters.get(qubit, "0") for qubit in reversed(range(width)))
        return Witness(prepare, None if lead else state, found.distance, found.outcome, self.values)

    def _bound(self, gate: Gate) -> Gate:
        return Rz(bound(gate.angle, self.values), gate.qubit) if isinstance(gate, Rz) else gate


def lead_to(miter: Miter, cut: int) -> list[Step]:
    """Steps that turn a state that shows a difference at a cut into an input that shows it.

    Going back to the start does that. Going on to the end gives the same input with the whole miter
    applied, which the miter moves just as far.
    """
    return undone(miter.steps[:cut]) if cut <= miter.join else miter.steps[cut:]
