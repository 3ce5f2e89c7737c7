"""One circuit on its way through `optimize`, and what each stage has added to the report.

Invariant: each stage that claims to be exact leaves its input and its output in `_claims`, and
`verify` proves every one. Each pass, in whichever stage, has a stream of draws to itself.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from tzap_ref import files
from tzap_ref.circuit import ZERO, Circuit, Counts, count
from tzap_ref.errors import TzapError
from tzap_ref.optimizer.pipeline import Run, Settings, run_passes
from tzap_ref.progress import Progress

if TYPE_CHECKING:
    from tzap_ref.checking.verdict import Verdict


class VerificationError(TzapError):
    """`optimize(verify=True)` refuted its own result, or could not prove it: see `verdict`."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.verdict = verdict

    def __str__(self) -> str:
        outcome = "could not be proved" if self.verdict.verdict == "unknown" else "is not"
        return f"the result {outcome} equivalent to the input ({self.verdict.method})"


@dataclass(eq=False, repr=False)
class Job:
    """`circuit` is the latest stage's result."""

    circuit: Circuit
    settings: Settings
    progress: Progress
    passes: tuple[str, ...] = ()
    hazards: int = 0
    joins: int = 0
    compiled: bool = False
    warnings: tuple[str, ...] = ()
    approximation_error: float = 0.0
    merged: Counts | None = None
    interrupted: bool = False
    _streams: int = 0
    _claims: list[tuple[Circuit, Circuit, tuple[int, ...]]] = field(default_factory=list)

    def run_passes(self, consume: bool = False) -> None:
        """With `consume`, the circuit is overwritten, so the stage cannot be verified."""
        run = run_passes(
            self.circuit,
            self.settings,
            first_stream=self._streams,
            consume=consume,
            progress=self.progress,
        )
        self._take(run, self.settings.zero)
        self.passes, self.compiled = run.passes, run.compiled

    def synthesize(self, epsilon: float) -> None:
        from tzap_ref.passes.synthesis import decompose_rotations, is_in_open_loop

        if is_in_open_loop(self.circuit.gates):
            self.warnings += (
                "the approximation error counts one round of each loop that has no known count",
            )
        self.circuit, self.approximation_error = decompose_rotations(
            self.circuit, epsilon, self.progress
        )

    def search(self, effort: float) -> None:
        """It makes no use of known zeros."""
        from tzap_ref.optimizer.best import run_best

        self.merged = count(self.circuit)
        best = run_best(
            self.circuit,
            replace(self.settings, passes=(), zero=()),
            effort=effort,
            first_stream=self._streams,
            progress=self.progress,
        )
        self._take(best.run, ())
        self.passes, self.interrupted = self.passes + best.run.passes, best.interrupted
        if best.interrupted:
            self.warnings += ("the search was interrupted; this is the best circuit so far",)

    def verify(self, as_written: bool) -> None:
        """With `as_written`, the result is read back from its text, so the writer is covered."""
        from tzap_ref.checking import twin
        from tzap_ref.checking.check import check

        compiled = False if self.settings.compiled is False else None
        for number, (before, after, zero) in enumerate(self._claims, 1):
            self.progress("verify", 0, None)
            if as_written and number == len(self._claims):
                after = _read_back(after, compiled)
            with twin.chosen(compiled):
                verdict = check(before, after, exact_phase=True, zero=zero or None, hints=False)
            if verdict.verdict != "equivalent":
                raise VerificationError(verdict)

    def _take(self, run: Run, zero: tuple[int, ...]) -> None:
        self._claims.append((self.circuit, run.circuit, zero))
        self._streams += len(run.passes)
        self.circuit = run.circuit
        self.hazards += run.hazards
        self.joins += run.joins


def _read_back(circuit: Circuit, compiled: bool | None) -> Circuit:
    """OpenQASM 2 cannot say a global phase, so that is carried over."""
    reread = files.load(files.to_qasm(circuit), compiled=compiled).circuit
    unsaid = circuit.global_phase if reread.qasm_version == 2 else ZERO
    return reread.with_gates(reread.gates, unsaid)
