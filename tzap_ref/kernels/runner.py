"""Carries one packed circuit through the compiled passes."""

from collections.abc import Callable

import numpy as np

from tzap_ref.circuit import Circuit
from tzap_ref.circuit.lowering import TOFFOLI
from tzap_ref.circuit.phase import Phase
from tzap_ref.kernels import words as w
from tzap_ref.kernels.cancel import cancel
from tzap_ref.kernels.draws import draw_batches, ones
from tzap_ref.kernels.fold import fold
from tzap_ref.kernels.job import Job
from tzap_ref.kernels.merging import Mailbox
from tzap_ref.kernels.packed import PackedGates, check_gate_count
from tzap_ref.kernels.pauli import fold_pauli
from tzap_ref.passes.catalog import Sites
from tzap_ref.progress import Progress

_PASSES: dict[str, Callable[[Job], None]] = {
    "cancel": cancel,
    "fold": lambda job: fold(job, complements=False),
    "fold-complement": lambda job: fold(job, complements=True),
    "fold-toffoli": lambda job: fold(job, complements=True),
    "fold-pauli": fold_pauli,
}


class CompiledRunner:
    """With `consume`, the words of a packed circuit are overwritten instead of copied."""

    def __init__(
        self, circuit: Circuit, k: int, seed: int, consume: bool, progress: Progress
    ) -> None:
        packed = circuit.gates
        if not isinstance(packed, PackedGates):
            packed, consume = PackedGates.of(packed), True
        self._words = packed.words if consume else packed.words.copy()
        self._codebook = packed.codebook
        self._registers = circuit.with_gates(())
        self._k, self._seed, self._progress = k, seed, progress
        rotations = int(packed.census[w.KIND_MASK :].sum())
        self._sites = Sites(rotations, int(packed.census[w.CCX]))

    def sites(self) -> Sites:
        return self._sites

    def lower(self) -> None:
        self._expand_toffolis(bracket=False)
        self._sites = Sites(self._sites.lowered_rotations, 0)

    def run(self, name: str, stream: int) -> None:
        if name == "fold-toffoli":
            self._expand_toffolis(bracket=True)
        elif name != "cancel":
            self.lower()
        phase, words = Phase(), self._words
        job = Job(
            words,
            self._registers.qubits,
            self._sites,
            ones(self._k),
            draw_batches(self._seed, self._k, stream),
            Mailbox(self._codebook, phase),
            lambda done: self._progress(name, done, len(words)),
        )
        _PASSES[name](job)
        job.mailbox.close()
        size, rotations, toffolis = w.compact(words)
        self._words, self._sites = words[:size], Sites(rotations, toffolis)
        self._registers = self._registers.with_gates((), phase.total())

    def circuit(self) -> Circuit:
        return self._registers.with_gates(PackedGates(self._words, self._codebook))

    def _expand_toffolis(self, bracket: bool) -> None:
        if self._sites.toffolis:
            size = len(self._words) + self._sites.toffolis * (len(TOFFOLI) - 1 + 2 * bracket)
            check_gate_count(size)
            toffoli = np.array(self._codebook.encode(TOFFOLI), np.int64)
            lowered = np.empty(size, np.int64)
            w.lower(self._words, toffoli, bracket, np.empty(3, np.int64), lowered)
            self._words = lowered
