"""Whether two circuits are equivalent: the engines of docs/checking.md, cheapest first.

Invariants:
- "equivalent" is a deterministic proof, and exact unless the caller gave a tolerance.
- "not-equivalent" has a witness, found exactly or with a proved bound on the numerical error.
- Each engine has a fixed budget of work, so with no timeout the verdict does not depend on the
  machine. An engine that cannot tell passes the pair on, and after the last it is "unknown".
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from tzap_ref import files
from tzap_ref.circuit import Angle, Barrier
from tzap_ref.errors import LimitError, TzapError
from tzap_ref.oracle.equivalence.cuts import shorter_residues
from tzap_ref.oracle.equivalence.limits import Deadline, OutOfTimeError
from tzap_ref.oracle.equivalence.merging import MAX_WIRES, Residue
from tzap_ref.oracle.equivalence.miter import Miter, Pair, lead_to
from tzap_ref.oracle.equivalence.numerics import (
    NoValueError,
    Rounder,
    bound,
    exact_sum,
    phase_gap,
)
from tzap_ref.oracle.equivalence.propagation import Propagation
from tzap_ref.oracle.equivalence.verdict import Difference, Verdict, Witness

if TYPE_CHECKING:
    from tzap_ref.oracle.equivalence.simulation import Simulator

__all__ = ["Verdict", "Witness", "check"]

_NEAR = 1e-4
"""Circuits that may be this close get an upper bound on their distance."""

_REACHES = (1e-13, 1e-9, 1e-5)
_MATRIX_WORK = 1 << 30
_QUICK_SIMULATION, _LONG_SIMULATION = 1 << 25, 1 << 31
_NUMPY_OVERHEAD = 1 << 12


def check(
    a: files.CircuitLike,
    b: files.CircuitLike,
    *,
    exact_phase: bool = False,
    timeout: float | None = None,
    tolerance: float | None = None,
    snap_angles: bool = True,
) -> Verdict:
    """Compare two circuits, each a `Circuit`, the text of one (a `str`), or a file (a `Path`).

    Global phase is ignored unless `exact_phase`; circuits with measure, reset or if have none.
    After `timeout` seconds, reading aside, the verdict is "unknown". With `tolerance`, circuits
    that are proved to be within it in operator norm count as equivalent.

    >>> check("qreg q[1]; h q[0]; z q[0]; h q[0];", "qreg q[1]; x q[0];").verdict
    'equivalent'
    >>> check("qreg q[1]; t q[0];", "qreg q[1]; tdg q[0];").witness.state
    'r'
    """
    if timeout is not None and not timeout > 0:
        raise TzapError(f"the timeout must be a positive number of seconds, not {timeout}")
    if tolerance is not None and not 0 <= tolerance < math.inf:
        raise TzapError(f"the tolerance must be a finite number, 0 or more, not {tolerance}")
    first, second = (files.load(c, snap_angles=snap_angles, compiled=False).circuit for c in (a, b))
    deadline = Deadline(timeout)
    comparison = _Comparison(Pair(first, second), exact_phase, tolerance or None, deadline)
    try:
        verdict = next(comparison.verdicts())
    except OutOfTimeError:
        verdict = Verdict("unknown", "timeout", note=f"no verdict within {timeout:g} s")
    return comparison.with_distance(verdict)


class _Comparison:
    """Each engine is a generator, which yields a verdict if it reaches one."""

    def __init__(
        self, pair: Pair, exact_phase: bool, tolerance: float | None, deadline: Deadline
    ) -> None:
        self.pair, self.tolerance, self.deadline = pair, tolerance, deadline
        self.phased = exact_phase and not pair.is_channel
        self.width = len(pair.wires.qubits)
        self.distance: float | None = None
        self.miter: Miter
        self.residue: Residue

    def verdicts(self) -> Iterator[Verdict]:
        if self.pair.wires.count > MAX_WIRES:
            yield Verdict("unknown", "none", note=f"more than {MAX_WIRES:,} wires are in use")
        yield from self.merging()
        if self.tolerance is not None:
            yield from self.closeness(self.tolerance)
        if self.pair.is_opaque:
            engines = []
        elif self.pair.is_channel:
            engines = [self.branches(), self.channel()]
        else:
            engines = [
                self.propagation(0, self.residue, max_terms=64, work=1 << 17),
                self.simulation(_QUICK_SIMULATION),
                self.cuts(),
                self.simulation(_LONG_SIMULATION),
                self.amplitudes(),
            ]
        for engine in engines:
            with suppress(LimitError, NoValueError):
                yield from engine
        cause = "opaque gates do not match up" if self.pair.is_opaque else "no engine could decide"
        yield Verdict("unknown", "none", note=f"{cause}, and merging leaves a residue")

    def with_distance(self, verdict: Verdict) -> Verdict:
        """Bound the distance of circuits that were not shown to be equal, or to be far apart."""
        if verdict.verdict == "equivalent" or not hasattr(self, "residue"):
            return verdict
        if self.tolerance is None and (verdict.witness is None or verdict.witness.distance < _NEAR):
            with suppress(OutOfTimeError):
                next(self.closeness(_NEAR), None)
        verdict = replace(verdict, distance=self.distance)
        if verdict.only_rounding:
            return replace(verdict, note="any difference is as small as float rounding of angles")
        return verdict

    def merging(self) -> Iterator[Verdict]:
        """Keeps the miter with the shortest residue for the other engines."""
        for number, miter in enumerate(self.pair.miters(self.deadline)):
            residue = Residue(self.pair.wires.count, phased=self.phased)
            residue.run(miter.steps, self.deadline)
            if not number or residue.is_scalar or len(residue.entries) < len(self.residue.entries):
                self.miter, self.residue = miter, residue
            if residue.is_scalar:
                parts = residue.phase_parts(self.deadline)[1] if self.phased else []
                yield from self.scalar("toffoli-products" if number else "merging", parts)
            if not residue.entries:
                return

    def scalar(self, method: str, parts: list[Angle]) -> Iterator[Verdict]:
        """The miter is proved to be a multiple of the identity, with the phase Σ parts."""
        if not self.phased or (phase := exact_sum(parts + self.miter.phases)).is_zero:
            yield Verdict("equivalent", method, distance=0.0)
            return
        with suppress(NoValueError):
            least, most = phase_gap(bound(phase, self.pair.values))
            if not phase.parameters:
                yield from self.within(most, method)
            if least > (self.tolerance or 0) and not self.pair.is_opaque:
                witness = self.pair.witness(Difference("0" * self.width, _down(least)))
                note = f"the first is e^(i*({phase})) times the second"[:200]
                yield Verdict("not-equivalent", method, witness, note=note)
        yield Verdict("unknown", method, note="equivalent up to a global phase that may not be 0")

    def within(self, distance: Fraction | float, method: str) -> Iterator[Verdict]:
        self.distance = min(math.nextafter(distance, math.inf), self.distance or math.inf)
        if self.tolerance is not None and self.distance <= self.tolerance:
            note = f"within the tolerance of {self.tolerance:g}; not proved exactly equal"
            yield Verdict("equivalent", method, None, self.distance, True, note)

    def closeness(self, wanted: float) -> Iterator[Verdict]:
        """Upper bounds on the distance: merge again with angles rounded, or take the matrix."""
        for reach in sorted({*_REACHES, wanted}) if self.pair.angles else ():
            rounder = Rounder(reach)
            residue = Residue(self.pair.wires.count, phased=self.phased, rounding=rounder)
            if residue.run(self.miter.steps, self.deadline).is_scalar:
                parts = residue.phase_parts(self.deadline)[1] if self.phased else None
                with suppress(NoValueError):
                    gap = 0 if parts is None else phase_gap(exact_sum(parts + self.miter.phases))[1]
                    yield from self.within(rounder.distance + gap, "rounded-merging")
                break
        is_numeric = not (self.pair.is_channel or self.pair.is_opaque or self.pair.values)
        is_small = self.width <= 10 and len(self.miter.steps) << 2 * self.width <= _MATRIX_WORK
        if is_numeric and is_small and (self.distance or math.inf) > wanted:
            with suppress(NoValueError):
                yield from self.within(
                    self.simulator().distance(self.miter.steps, self.phase()), "matrix"
                )

    def propagation(
        self, cut: int, residue: Residue, *, max_terms: int, work: int
    ) -> Iterator[Verdict]:
        run = Propagation(residue, self.pair.values, self.deadline, max_terms=max_terms, work=work)
        yield from self.refutations("propagation", run.differences(), cut)
        if run.is_scalar and (parts := run.phase_parts() if self.phased else []) is not None:
            yield from self.scalar("propagation", parts)

    def cuts(self) -> Iterator[Verdict]:
        steps, join, best = self.miter.steps, self.miter.join, (0, self.residue)
        for best in shorter_residues(steps, join, self.residue, self.deadline, phased=self.phased):
            yield from self.propagation(*best, max_terms=256, work=1 << 19)
        yield from self.propagation(*best, max_terms=1 << 14, work=1 << 22)

    def simulation(self, work: int) -> Iterator[Verdict]:
        steps = self.miter.steps
        if work == _LONG_SIMULATION:
            yield from self.refutations(
                "simulation", self.simulator().sparse_differences(steps, 1 << 23)
            )
        if tries := self.tries(work):
            yield from self.refutations(
                "simulation", self.simulator().dense_differences(steps, tries)
            )

    def branches(self) -> Iterator[Verdict]:
        first, second = (circuit.gates for circuit in self.pair.circuits)
        found = self.simulator().branch_differences(
            first, second, self.tries(_LONG_SIMULATION >> 2)
        )
        yield from self.refutations("simulation", found)

    def amplitudes(self) -> Iterator[Verdict]:
        from tzap_ref.oracle.equivalence.exact import unitary_difference

        cut, core = self.miter.core()
        found = unitary_difference(core, self.width, self.phase(), self.deadline)
        yield from self.exactly("amplitudes", found, cut)

    def channel(self) -> Iterator[Verdict]:
        from tzap_ref.oracle.equivalence.exact import channel_difference

        first, second = (
            [gate.on(self.pair.wires.of_qubit) for gate in c.gates if not isinstance(gate, Barrier)]
            for c in self.pair.circuits
        )
        yield from self.exactly(
            "channel", channel_difference(first, second, self.width, self.deadline)
        )

    def exactly(self, method: str, found: Difference | None, cut: int = 0) -> Iterator[Verdict]:
        """Symbols are taken as independent, so with any of them only equality is believed."""
        angles = self.pair.angles + (self.miter.phases if self.phased else [])
        if found is None:
            yield Verdict("equivalent", method, distance=0.0)
        elif not any(angle.terms for angle in angles):
            yield from self.refutations(method, [found], cut)

    def refutations(
        self, method: str, found: Iterable[Difference], cut: int = 0
    ) -> Iterator[Verdict]:
        for difference in found:
            if self.tolerance is None or difference.distance > self.tolerance:
                witness = self.pair.witness(difference, lead_to(self.miter, cut))
                yield Verdict("not-equivalent", method, witness)

    def phase(self) -> Angle | None:
        return exact_sum(self.miter.phases) if self.phased else None

    def tries(self, work: int) -> int:
        """How many state vectors that much work pays for."""
        cost = (len(self.miter.steps) + 16) * ((1 << self.width) + _NUMPY_OVERHEAD)
        return min(8, work // cost) if self.width <= 22 else 0

    def simulator(self) -> "Simulator":
        from tzap_ref.oracle.equivalence.simulation import Simulator

        return Simulator(self.pair.wires, self.pair.values, self.deadline)


def _down(number: Fraction) -> float:
    return math.nextafter(number, 0)
