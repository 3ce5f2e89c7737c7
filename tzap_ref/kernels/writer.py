"""The compiled writer: pastes together pieces of text that the reference writer supplies.

Piece i is text[starts[i] : starts[i + 1]]. The pieces are, in order: the name of each qubit, the
head of each kind of gate, three more fixed pieces, the name of each bit, the lines of each
operation that only Python holds, and the heads of each named or large angle. Only small angles
are spelled here.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tzap_ref.circuit import Circuit
from tzap_ref.formats.output import Chunk
from tzap_ref.formats.qasm.spelling import Writer
from tzap_ref.formats.qasm.writer import writer_for
from tzap_ref.kernels import spelling
from tzap_ref.kernels import words as w
from tzap_ref.kernels.jit import (
    Bytes,
    Rows,
    Words,
    address_of,
    call,
    copy_16_bytes,
    inlined,
    kernel,
)
from tzap_ref.kernels.packed import PackedGates
from tzap_ref.kernels.threads import ahead
from tzap_ref.progress import Progress

_CHUNK_BYTES = 1 << 20
_SEMICOLON, _NEWLINE = b";\n"
_AFTER_ANGLE, _COMMA, _IN_MEASURE, _BITS = range(w.WIRE, w.WIRE + 4)
_HEADS = {w.H: "h ", w.X: "x ", w.CX: "cx ", w.CCX: "ccx ", w.RESET: "reset "}
_HEADS |= {_AFTER_ANGLE: ") ", _COMMA: ","}
_MEASURE = {2: {w.MEASURE: "measure ", _IN_MEASURE: " -> "}, 3: {_IN_MEASURE: " = measure "}}


class _Pieces(NamedTuple):
    """`heads` and `fences` are where those pieces start. A row of `rotations` is a range."""

    text: Bytes
    starts: Words
    heads: int
    fences: int
    rotations: Rows
    version: int


def qasm_chunks(circuit: Circuit, progress: Progress) -> Iterator[Chunk]:
    """The same bytes as `formats.qasm.writer.qasm_chunks`."""
    gates = circuit.gates
    assert isinstance(gates, PackedGates)
    fences = [gates.codebook.fences[number] for number in gates.fence_uses]
    large = [gates.codebook.angles[number] for number in gates.large_angle_uses()]
    writer = writer_for(circuit, fences, large)
    pieces, longest = _pieces(gates, writer)
    yield writer.header().encode()
    for site, chunk in ahead(_chunks(gates, pieces, longest), len(gates.words)):
        progress("write", site, len(gates.words))
        yield chunk


def _pieces(gates: PackedGates, writer: Writer) -> tuple[_Pieces, int]:
    """Also the most text that one word can give."""
    codebook = gates.codebook
    fixed = _HEADS | _MEASURE[writer.version] | {w.RZ: f"{writer.rotation}("}
    texts = writer.qubit_names + [fixed.get(kind, "") for kind in range(_BITS)]
    texts += writer.bit_names if gates.census[w.MEASURE] else []
    fences, name_bytes = len(texts), max(map(len, texts)) + 2
    uses = gates.fence_uses
    texts += [writer.lines(fence) if n in uses else "" for n, fence in enumerate(codebook.fences)]
    rotations = np.zeros((w.NAMED_ANGLES + len(codebook.angles.large), 2), np.int64)
    for number in (*range(w.NAMED_ANGLES), *gates.large_angle_uses()):
        heads = [f"{head} " for head in writer.rotation_heads(codebook.angles[number])]
        rotations[_row(number)] = len(texts), len(texts) + len(heads)
        texts += heads
    encoded = list(map(str.encode, texts))
    starts = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
    most_heads = int(np.ptp(rotations, axis=1).max())
    longest = most_heads * (int(np.diff(starts).max()) + 16 * name_bytes) + spelling.ROOM
    text = np.frombuffer(b"".join([*encoded, bytes(16)]), np.uint8)
    return _Pieces(
        text, starts, len(writer.qubit_names), fences, rotations, writer.version
    ), longest


def _chunks(gates: PackedGates, pieces: _Pieces, longest: int) -> Iterator[tuple[int, Chunk]]:
    site, spell = 0, address_of(spelling.spell) if gates.census[w.SMALL_COUNT] else 0
    while site < len(gates.words):
        output = np.empty(_CHUNK_BYTES + longest, np.uint8)
        site, size = _write(gates.words, site, pieces, gates.codebook.angles.values, spell, output)
        yield site, output[:size].data


@inlined
def _row(angle: int) -> int:
    return angle if angle < w.LARGE else angle - w.LARGE + w.NAMED_ANGLES


@kernel
def _write(
    words: Words, site: int, pieces: _Pieces, values: Rows, spell: int, output: Bytes
) -> tuple[int, int]:
    text, starts, heads, fences, rotations, version = pieces
    size = 0
    while site < len(words) and size < _CHUNK_BYTES:
        word = words[site]
        site += 1
        kind, first = w.kind(word), w.first(word)
        if kind >= w.WIRE:
            if kind > w.WIRE:
                size = _paste(output, size, text, starts, fences + w.number(word))
            continue
        head, last_head = heads + kind, heads + kind + 1
        between, second = heads + _COMMA, w.second(word)
        if kind == w.RZ:
            if w.NAMED_ANGLES <= w.number(word) < w.LARGE:
                size = _paste(output, size, text, starts, head)
                size = call(spell, (values, w.number(word), version, output, size))[0]
                head, last_head = heads + _AFTER_ANGLE, heads + _AFTER_ANGLE + 1
            else:
                row = _row(w.number(word))
                head, last_head = rotations[row, 0], rotations[row, 1]
        elif kind == w.MEASURE:
            between, second = heads + _IN_MEASURE, heads + _BITS + second
            if version == 3:
                first, second = second, first
        while head < last_head:
            size = _paste(output, _paste(output, size, text, starts, head), text, starts, first)
            if (kind == w.CX) | (kind == w.CCX) | (kind == w.MEASURE):
                size = _paste(output, size, text, starts, between)
                size = _paste(output, size, text, starts, second)
                if kind == w.CCX:
                    size = _paste(output, size, text, starts, between)
                    size = _paste(output, size, text, starts, w.third(word))
            output[size], output[size + 1] = _SEMICOLON, _NEWLINE
            size, head = size + 2, head + 1
    return site, size


@inlined
def _paste(output: Bytes, size: int, text: Bytes, starts: Words, piece: int) -> int:
    """Append a piece. It may read and write up to 16 bytes too many; both arrays allow for that."""
    start: int = starts[piece]
    length: int = starts[piece + 1] - start
    copy_16_bytes(output, size, text, start)
    done = 16
    while done < length:
        copy_16_bytes(output, size + done, text, start + done)
        done += 16
    return size + length
