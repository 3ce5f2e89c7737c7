"""The compiled reader: the reference reader, with a kernel that skims the plain statements.

What the reference parser has read twice, the kernel is taught: see `scanner`.
"""

import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from tzap_ref.circuit import ZERO, Angle, Gate, Measure, Reset, Unitary
from tzap_ref.circuit.circuit import MAX_QUBITS
from tzap_ref.formats.qasm.parser import Operation, Template
from tzap_ref.formats.qasm.reader import Reader
from tzap_ref.formats.reading import Reading
from tzap_ref.formats.refusals import SMALL_STEPS
from tzap_ref.formats.source import Source
from tzap_ref.kernels import scanner, shapes
from tzap_ref.kernels.angles import MOST_ARGUMENTS
from tzap_ref.kernels.arguments import pinned
from tzap_ref.kernels.codebook import Codebook
from tzap_ref.kernels.jit import Words, address_of, expect
from tzap_ref.kernels.names import Names
from tzap_ref.kernels.packed import Growing, PackedGates, check_gate_count
from tzap_ref.kernels.scanner import BIT, HEAD, KEYWORD, NO_INDEX, QUBIT, Known
from tzap_ref.progress import Progress

_DECIMAL_ARGUMENT = re.compile(rb"\(-?[0-9]*+\.[0-9]")
_SHORTEST_STATEMENT = len("x q[0];")
_MOST_ROOM_AHEAD = 1 << 27
_ROOM_FOR_ANGLES = (2 * MOST_ARGUMENTS + 2) * (SMALL_STEPS + 1)


class CompiledReader(Reader):
    def __init__(self, snap_angles: bool, progress: Progress) -> None:
        super().__init__(snap_angles)
        self._progress = progress
        self._codebook = Codebook()
        self._output, self._templates, self._names = Growing(), Growing(), Names()
        self._sightings: dict[int, int] = {}
        self._declared = (0, 0, 0)
        self._statements: set[bytes] = set()
        self._statement_space = 128
        self._template_phases: list[tuple[int, Angle]] = []
        self._large_words: dict[int, tuple[Operation, Words]] = {}
        self._recent = np.zeros(scanner.RECENT_SHAPE, np.int64)
        self._wires = np.zeros(scanner.MOST_OPERANDS, np.int64)
        self._shape = np.empty(scanner.LONGEST_TEXT, np.uint8)
        self._shape_kernels = (0, 0)
        self._known: tuple[object, Known] | None = None
        self._data = self._new_head = self._new_shape = b""
        self._scannable = np.frombuffer(b"", np.uint8)
        self._free_arguments = self._bytes_read = 0
        self._total_bytes: int | None = None

    def read(self, source: Source) -> Reading:
        if _DECIMAL_ARGUMENT.search(source.start):
            expect(scanner.scan, shapes.read_shape)
        self._names.add(KEYWORD, b"measure", 2 * MAX_QUBITS, NO_INDEX)
        self._total_bytes = source.size
        self._output.reserve(min((source.size or 0) // _SHORTEST_STATEMENT, _MOST_ROOM_AHEAD))
        return super().read(source)

    def skim(self, data: bytes, position: int) -> int:
        if data is not self._data:
            self._data = data
            self._scannable = pinned(np.frombuffer(data, np.uint8, data.rfind(b";") + 1))
        self._learn_registers()
        position, self._output.size, start, end, length, self._free_arguments = scanner.scan(
            self._scannable, position, self._all_known(), self._output.size
        )
        self._new_head, self._new_shape = data[start:end], self._shape[:length].tobytes()
        return position

    def add(self, operation: Operation) -> None:
        if operation.steps > SMALL_STEPS:
            if id(operation) not in self._large_words:
                words = np.array(self._codebook.encode(operation.gates), np.int64)
                self._large_words[id(operation)] = (operation, words)
            self._output.extend(self._large_words[id(operation)][1])
        else:
            self._output.extend(self._codebook.encode(operation.gates))
        if self._new_head and operation.template is not None:
            self._learn_call(operation.template)
        elif self._new_head and len(operation.gates) == 1:
            self._learn_measurement(operation.gates[0])
        self._new_head = b""

    def recurs(self, text: bytes, operation: Operation) -> None:
        if text not in self._statements and len(text) <= scanner.LONGEST_TEXT and text.isascii():
            self._statements.add(text)
            self._teach(self._statement_space, text, b"", operation.gates)

    def forget(self) -> None:
        super().forget()
        if self._statements:
            self._statements.clear()
            self._statement_space += 1
            self._recent[:] = 0

    def size(self) -> int:
        return self._output.size

    def rearrange(self, pieces: list[slice]) -> None:
        self._output.array = np.concatenate([self._output.array[piece] for piece in pieces])

    def gates(self) -> PackedGates:
        for template, phase in self._template_phases:
            if uses := int(self._templates.array[template + scanner.USES]):
                self.phase.add(phase, uses)
        self.phase.add(self._codebook.angles.take_phase())
        check_gate_count(self._output.size)
        return PackedGates(self._output.array[: self._output.size], self._codebook)

    def count_lines(self, data: bytes, end: int) -> int:
        self._bytes_read += end
        self._progress("read", self._bytes_read, self._total_bytes)
        return scanner.count_newlines(np.frombuffer(data, np.uint8, end))

    def _all_known(self) -> Known:
        """The kernel's tables, pinned anew only when one of them has moved."""
        self._codebook.angles.reserve(_ROOM_FOR_ANGLES)
        names, values = self._names.arrays, self._codebook.angles.values
        templates, output = self._templates.array, self._output.array
        places = (
            self._statement_space,
            self._shape_kernels,
            self.parser.version,
            *map(id, (*names, values, templates, output)),
        )
        if self._known is None or self._known[0] != places:
            arrays = (templates, self._recent, values, self._wires, self._shape, output)
            rest = (*self._shape_kernels, self.parser.version)
            known = Known(names, self._statement_space, *arrays, *rest)
            self._known = places, pinned(known)
        return self._known[1]

    def _learn_registers(self) -> None:
        scope = self.parser.scope
        sizes = len(scope.quantum), len(scope.classical), len(scope.single)
        if sizes == self._declared:
            return
        tables: list[dict[str, Any]] = [scope.quantum, scope.classical, scope.single]
        quantum, classical, single = (
            itertools.islice(reversed(table.items()), len(table) - known)
            for table, known in zip(tables, self._declared, strict=True)
        )
        entries = [(QUBIT, name, span.start, len(span)) for name, span in quantum]
        entries += [(BIT, name, MAX_QUBITS + span.start, len(span)) for name, span in classical]
        entries += [(QUBIT, name, qubit, NO_INDEX) for name, qubit in single]
        for space, name, first, size in entries:
            if name.isascii():
                self._names.add(space, name.encode(), first, size)
        self._declared = sizes

    def _learn_call(self, template: Template) -> None:
        name = self._new_head.partition(b"(")[0].rstrip().decode()
        if (
            self.parser.scope.called.get(name) is not template.definition  # As after a modifier.
            or template.steps > SMALL_STEPS
            or not 0 < template.qubits <= scanner.MOST_OPERANDS
            or not all(isinstance(gate, Unitary) for gate in template.gates)
        ):
            return
        pattern = b",".join([b"q"] * template.qubits) + b";"
        if self._is_due(self._new_head):
            self._teach(HEAD, self._new_head, pattern, template.gates, template.phase)
        if not any(self._shape_kernels) and self._codebook.angles.has_small:
            self._shape_kernels = address_of(shapes.read_shape), address_of(shapes.fill_in)
        if self._free_arguments and self._is_due(self._new_shape):
            general = shapes.general_form(template, self._free_arguments, self._codebook.angles)
            if general and all(isinstance(gate, Unitary) for gate in general[0]):
                self._teach(HEAD, self._new_shape, pattern, *general)

    def _learn_measurement(self, gate: Gate) -> None:
        head = self._new_head
        if isinstance(gate, Reset) and head == b"reset":
            pattern, gate = b"q;", Reset(0)
        elif isinstance(gate, Measure) and head == b"measure":
            pattern, gate = b"q->c;", Measure(0, 1)
        elif isinstance(gate, Measure) and self.parser.version == 3:
            pattern, gate = b"c=kq;", Measure(2, 0)
        else:
            return
        if self._is_due(head):
            self._teach(HEAD, head, pattern, [gate])

    def _is_due(self, text: bytes) -> bool:
        """Whether it is met for the second time. In a file of large angles, few heads ever are."""
        self._sightings[hash(text)] = sightings = self._sightings.get(hash(text), 0) + 1
        return sightings == 2

    def _teach(
        self,
        space: int,
        name: bytes,
        pattern: bytes,
        gates: Sequence[Gate],
        phase: Angle = ZERO,
        forms: Sequence[int] = (),
    ) -> None:
        words = self._codebook.encode(gates)
        header = [0, not phase.is_zero, len(pattern), len(words), len(forms)]
        start = self._templates.extend([*header, *pattern, *words, *forms])
        self._names.add(space, name, start)
        if not phase.is_zero:
            self._template_phases.append((start, phase))
