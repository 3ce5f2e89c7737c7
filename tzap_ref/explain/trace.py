"""`trace`: watch a folding pass work, gate by gate.

Invariant: with the same pass, k and seed, a trace makes the merges that `optimize` makes when it
runs that pass alone.
"""

import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from tzap_ref import files
from tzap_ref.circuit import Circuit
from tzap_ref.domains.draws import DEFAULT_K
from tzap_ref.domains.folding import FoldingDomain
from tzap_ref.domains.randomized import RandomDomain
from tzap_ref.errors import LimitError, TzapError
from tzap_ref.explain.drawing import run_picture
from tzap_ref.explain.excerpt import excerpt
from tzap_ref.explain.markup import node, serialized
from tzap_ref.explain.narration import settings_text, tally_sentence
from tzap_ref.explain.notation import printable
from tzap_ref.explain.outcome import outcome
from tzap_ref.explain.record import Run, Subject, TracedMerge
from tzap_ref.explain.text import html_table, text_table
from tzap_ref.optimizer.pipeline import Settings, domain_for

TRACED_PASSES = ("fold", "fold-complement", "fold-toffoli", "fold-pauli")
DEFAULT_MAX_GATES = 300
MAX_GATES = 10_000


class Trace:
    """One run of a pass. `str` gives the annotated walk, and a notebook shows it with a drawing."""

    def __init__(self, subject: Subject, run: Run) -> None:
        self._subject = subject
        self._run = run

    @property
    def merges(self) -> tuple[TracedMerge, ...]:
        """Each has the gate numbers `earlier` and `later`, their two `parities`, and `false`."""
        return self._run.merges

    @property
    def circuit(self) -> Circuit:
        """What folding made of the traced gates."""
        return self._run.folded

    def svg(self) -> str:
        """A drawing of the circuit, with the values on its wires and an arc for each merge."""
        return serialized(run_picture(self._subject.part, self._run))

    def html(self) -> str:
        """A self-contained page on which to step through this run, and others with other draws."""
        from tzap_ref.explain.page import page  # Its exact law needs galois, which is slow to load.

        return page(self._subject, self._run, self._outcome)

    def __str__(self) -> str:
        table = text_table(self._run, self._subject.part.names)
        return "\n".join([self._heading(), "", *table, "", *self._ending()])

    def __repr__(self) -> str:
        return f"<Trace of {self._heading()}>"

    def _repr_html_(self) -> str:
        """No script, so it shows in an untrusted notebook too."""
        part, scrolling = self._subject.part, "overflow:auto;max-height:32em"
        picture = run_picture(part, self._run)
        picture.set("style", "max-width:none")
        blocks = [
            node("p", node("strong", self._heading())),
            node("div", picture, style=scrolling),
            node("div", html_table(self._run, part.names), style=scrolling),
            *(node("p", line) for line in self._ending()),
        ]
        return serialized(node("div", *blocks, class_="tex2jax_ignore mathjax_ignore"))

    @cached_property
    def _outcome(self) -> str:
        return outcome(self._subject, self._run).sentence

    def _heading(self) -> str:
        return f"{self._subject.name}: {settings_text(self._subject, self._run)}"

    def _ending(self) -> list[str]:
        return [*self._subject.notes, tally_sentence(self._subject.part, self._run), self._outcome]


def trace(
    source: files.CircuitLike,
    *,
    domain: str | FoldingDomain[Any] = "random",
    k: int = DEFAULT_K,
    seed: int | None = None,
    draws: Iterable[int] | None = None,
    pass_name: str = "fold",
    max_gates: int = DEFAULT_MAX_GATES,
    snap_angles: bool = True,
) -> Trace:
    """Run one folding pass on the first `max_gates` lowered gates, and record each step.

    `draws` replace the seed: one k-bit integer for each qubit in order, then one for each H.

    >>> run = trace("qreg q[1]; t q[0]; h q[0]; t q[0];", k=2, draws=[0b01, 0b01])
    >>> [(merge.earlier, merge.later, merge.false) for merge in run.merges]
    [(1, 3, True)]
    """
    if pass_name not in TRACED_PASSES:
        raise TzapError(f"a trace shows {', '.join(TRACED_PASSES)}, not {pass_name!r}")
    if not 1 <= max_gates <= MAX_GATES:
        raise LimitError(f"a trace shows 1 to {MAX_GATES:,} gates, not {max_gates}")
    if draws is not None:
        if domain != "random":
            raise TzapError("explicit draws go with the random domain")
        domain = RandomDomain(k, seed, draws=draws)
    settings = Settings.of([pass_name], domain, k, seed)
    circuit = files.load(source, snap_angles=snap_angles).circuit
    part = excerpt(circuit, max_gates, max(max_gates, DEFAULT_MAX_GATES), lowered=True)
    subject = Subject(_name(source), part, pass_name)
    return Trace(subject, subject.run(domain_for(pass_name, 0, settings, part.circuit.qubits)))


def _name(source: files.CircuitLike) -> str:
    """Only the last part of a path, since pages get passed around."""
    if not isinstance(source, os.PathLike):
        return "circuit"
    return "standard input" if os.fspath(source) == "-" else printable(Path(source).name, 80)
