"""What `optimize` answers."""

import os
from dataclasses import asdict, field
from typing import Any

from tzap_ref import files
from tzap_ref.circuit import Angle, Circuit, Counts
from tzap_ref.frozen import frozen


@frozen()
class Result:
    """An optimized circuit and its report.

    `error_bound` bounds the probability, over the seed, that `circuit` is wrong. Otherwise it
    equals the input, up to `approximation_error` in operator norm where rotations were
    synthesized. `snapped` lists the literals that were read as multiples of π/4. `joins` counts
    the random joins of branches and loops, which the bound allows for. `zero` lists the wires that
    were taken to start in |0⟩. With `best`, `merged` counts the circuit before the search, and
    `interrupted` says that Ctrl-C cut the search short.
    """

    circuit: Circuit = field(repr=False)
    input: Counts
    output: Counts
    passes: tuple[str, ...]
    domain: str
    k: int
    seed: int
    error_bound: float
    approximation_error: float
    snapped: tuple[str, ...]
    warnings: tuple[str, ...]
    compiled: bool
    verified: bool
    joins: int = 0
    zero: str = ""
    merged: Counts | None = None
    interrupted: bool = False

    @property
    def global_phase(self) -> Angle:
        """The input is e^(i·global_phase) times the output's gates. OpenQASM 3 says it too."""
        return self.circuit.global_phase

    def qasm(self) -> str:
        """The circuit as OpenQASM, in the version that came in."""
        return files.to_qasm(self.circuit)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the circuit to a file, whole or not at all."""
        files.write(self.circuit, path)

    def to_json(self) -> dict[str, Any]:
        """The report that `tzap-ref optimize --json` prints."""
        report = {name: value for name, value in vars(self).items() if name != "circuit"}
        return report | {
            "input": asdict(self.input),
            "output": asdict(self.output),
            "merged": self.merged and asdict(self.merged),
            "global_phase": None if self.global_phase.parameters else self.global_phase.radians(),
            "global_phase_exact": str(self.global_phase),
        }
