"""Circuits from and to files and text: picks the format, and the reference or the compiled path."""

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from tzap_ref.circuit import Circuit, Counts, count
from tzap_ref.circuit.compact import CompactGates
from tzap_ref.errors import TzapError
from tzap_ref.formats.output import Chunk, write_chunks
from tzap_ref.formats.qasm import writer
from tzap_ref.formats.qasm.reader import Reader
from tzap_ref.formats.reading import Reading
from tzap_ref.formats.source import CHUNK_BYTES, Source, file_source, text_source
from tzap_ref.progress import Progress, silent

CircuitLike: TypeAlias = Circuit | str | os.PathLike[str]
"""A circuit, the text of one (a `str`), or a file that holds one (a `pathlib.Path`)."""

COMPILED_FROM_BYTES = CHUNK_BYTES // 2
"""From this size on, the time that the kernels save outweighs loading numba."""

_QC_START = re.compile(rb"(?:\s++|#[^\n]*+)*+\.[A-Za-z]")


def load(
    source: CircuitLike,
    *,
    snap_angles: bool = True,
    compiled: bool | None = None,
    progress: Progress = silent,
    lines: bool = False,
) -> Reading:
    """Read any source. With `compiled` None, its size picks the reader.

    With `lines`, a slower reader notes the line of each gate.
    """
    if isinstance(source, Circuit):
        from tzap_ref.formats.qc.gates import ancillas

        return Reading(source, ancillas=ancillas(source))
    if isinstance(source, str):
        if len(source) < 4096 and "\n" not in source and source.endswith((".qasm", ".qc", ".gz")):
            raise TzapError(f"a str is taken as circuit text; for a file, pass Path({source!r})")
        return _read(text_source(source), snap_angles, compiled, progress, lines)
    if not isinstance(source, os.PathLike):
        raise TzapError(
            f"expected a Circuit, its text or a Path, not a {type(source).__name__}; "
            "tzap_ref.adapters takes the circuits of other libraries"
        )
    with file_source(source) as opened:
        return _read(opened, snap_angles, compiled, progress, lines)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Gates form no cycles, and searching millions of them for one doubles the time to read."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collecting()
def _read(
    source: Source,
    snap_angles: bool,
    compiled: bool | None,
    progress: Progress,
    lines: bool = False,
) -> Reading:
    if is_named_qc(source.name) or _QC_START.match(source.start):
        from tzap_ref.formats.qc.reader import read_qc

        return read_qc(source, progress, lines=lines)
    if lines:
        from tzap_ref.formats.qasm.lines import LineReader

        return LineReader(snap_angles).read(source)
    if len(source.start) >= COMPILED_FROM_BYTES if compiled is None else compiled:
        from tzap_ref.kernels.reader import CompiledReader

        return CompiledReader(snap_angles, progress).read(source)
    return Reader(snap_angles).read(source)


def is_named_qc(path: str | os.PathLike[str]) -> bool:
    return os.fspath(path).lower().removesuffix(".gz").endswith(".qc")


def parse(text: str, *, snap_angles: bool = True) -> Circuit:
    """The circuit in OpenQASM 2, OpenQASM 3 or .qc text.

    With `snap_angles`, a literal that is the double nearest to one of π/4, 2π/4, ..., 8π means
    that multiple of π.
    """
    return load(text, snap_angles=snap_angles).circuit


def read(path: str | os.PathLike[str], *, snap_angles: bool = True) -> Circuit:
    """The circuit in a file, as `parse` reads it. The path `-` is standard input."""
    with file_source(path) as source:
        return _read(source, snap_angles, None, silent).circuit


def to_qasm(circuit: Circuit) -> str:
    """OpenQASM for the circuit, in the version that it was read from.

    That is 2 for a circuit from elsewhere, unless only 3 can say it. Version 2 has no global phase.
    """
    return "".join([str(chunk, "utf-8") for chunk in _qasm_chunks(circuit, silent)])


def to_qc(circuit: Circuit) -> str:
    """The .qc text for a Clifford+T circuit, less its global phase."""
    return b"".join(_qc_chunks(circuit)).decode()


def write(circuit: Circuit, path: str | os.PathLike[str], *, progress: Progress = silent) -> None:
    """Write a file, whole or not at all: as .qc if it is named so, and otherwise as `to_qasm` does.

    A name that ends in `.gz` is gzipped. The path `-` is standard output.
    """
    as_qc = is_named_qc(path)
    write_chunks(path, _qc_chunks(circuit) if as_qc else _qasm_chunks(circuit, progress))


def _qc_chunks(circuit: Circuit) -> Iterator[bytes]:
    from tzap_ref.formats.qc.writer import qc_chunks

    return qc_chunks(circuit)


def _qasm_chunks(circuit: Circuit, progress: Progress) -> Iterator[Chunk]:
    if isinstance(circuit.gates, CompactGates):
        from tzap_ref.kernels.writer import qasm_chunks

        return writer.keeping_width(circuit, qasm_chunks(circuit, progress))
    return writer.keeping_width(circuit, writer.qasm_chunks(circuit))


@_without_collecting()
def stats(source: CircuitLike, *, snap_angles: bool = True) -> Counts:
    """The size of a circuit after lowering. A `str` is circuit text, and a `Path` is a file."""
    return count(load(source, snap_angles=snap_angles).circuit)
