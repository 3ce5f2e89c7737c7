"""The kernel that reads plain statements: `head register[index], ...;`, and those that recur.

A head is a gate's name with its bracketed parameters, as text. The kernel knows only the heads,
shapes, registers and statements that the reference parser has already given a meaning, and stops
before any statement about which it is not sure. So it can be fast without being a second parser.

Each of those but a register leads to a template: a header, a pattern, words, and `shapes` forms.
A pattern is what follows the head, such as `q,q;`, with a letter for each name. Its names, in
order, take the places of the wires 0, 1, ... in the words. Without a pattern, the words are final.

Most files repeat a few thousand short lines. So a row of `recent` holds the word for a statement
that is one word with no phase, and then the statement's up to 32 bytes.
"""

import string
from typing import NamedTuple

import numpy as np

from tzap_ref.kernels import words as w
from tzap_ref.kernels.angles import COUNT
from tzap_ref.kernels.jit import Bytes, Rows, Words, call, inlined, kernel, through_semicolon
from tzap_ref.kernels.names import ABSENT, NameArrays, hashed, look_up
from tzap_ref.kernels.table import tag_of
from tzap_ref.kernels.text import UNSURE, after_spaces, at, natural

MOST_OPERANDS = 16
LONGEST_TEXT = 4096
RECENT_SHAPE = (1 << 13, 5)

USES, HAS_PHASE, _PATTERN, _WORDS, _FORMS, _HEADER = range(6)
"""A template's header. The last three are lengths."""

HEAD, QUBIT, BIT, KEYWORD = b"hqck"
"""Spaces of names. A register's values are its first wire and its size, or NO_INDEX. Bits and
keywords count from above the qubits, so that all operands must differ."""
NO_INDEX = -1

_IN_NAME = np.array([chr(n) in string.ascii_letters + string.digits + "_$" for n in range(256)])
_NEWLINE, _SLASH, _STAR, _SEMICOLON, _ARROW = b"\n/*;>"
_OPEN, _CLOSE, _OPEN_INDEX, _CLOSE_INDEX = b"()[]"
_NO_LINE = (32, 0, 0, 0, 0)


class Known(NamedTuple):
    """`statements` is the space of the whole statements. `wires` and `shape` are scratch.

    `read_shape` and `fill_in` are the addresses of those kernels, or 0 until a file needs them.
    """

    names: NameArrays
    statements: int
    templates: Words
    recent: Rows
    values: Rows
    wires: Words
    shape: Bytes
    output: Words
    read_shape: int
    fill_in: int
    version: int


@kernel
def scan(
    data: Bytes, position: int, known: Known, size: int
) -> tuple[int, int, int, int, int, int]:
    """Append the gates from `position` on. `data` must end in `;`, which stops each inner loop.

    Returns where it stopped, and the new size of the output. Then, for the statement there: the
    start and end of its head, the length of its shape, and the bits of its free arguments.
    """
    names, statements, templates, recent, values, wires, shape, output = known[:8]
    read_shape, fill_in, version = known.read_shape, known.fill_in, known.version
    while position < len(data):
        line = through_semicolon(data, position) if position + 32 <= len(data) else _NO_LINE
        slot = tag_of(line[1:]) * RECENT_SHAPE[0] >> 31  # Only its top bits mix all.
        difference = (recent[slot, 1] ^ line[1]) | (recent[slot, 2] ^ line[2]) | line[0] >> 5
        difference |= (recent[slot, 3] ^ line[3]) | (recent[slot, 4] ^ line[4])
        if difference == 0 and size < len(output):
            output[size] = recent[slot, 0]
            size += 1
            position += line[0] + 1
            continue

        start, head_end, hash_value = _head(data, position)
        template, _ = look_up(names, HEAD, data, start, head_end, hash_value)
        shape_length = count = free = 0
        if (template == ABSENT) & (head_end - start < len(shape)) & (read_shape != 0):
            head = data, start, head_end, shape, values, version
            shape_length, hash_value, count, free = call(read_shape, head)
            template, _ = look_up(names, HEAD, shape, 0, shape_length, hash_value)
        end = UNSURE
        if template != ABSENT:
            end = _operands(data, start, head_end, names, templates, template, wires)
        if end == UNSURE:
            end, hash_value = _statement(data, position)
            template, _ = look_up(names, statements, data, position, end, hash_value)
        stopped = position, size, start, head_end, shape_length, free
        if template == ABSENT:
            return stopped

        pattern, length, forms = _lengths(templates, template)
        if (size + length > len(output)) | (values[COUNT, 0] + forms > len(values)):
            return stopped
        first = template + _HEADER + pattern
        for index in range(length):
            word = templates[first + index]
            output[size + index] = w.rewired(word, wires) if pattern else word
        first += length
        given = templates, first, first + forms, count, values, output, size
        if forms and not call(fill_in, given)[0]:
            return stopped
        templates[template + USES] += 1
        is_plain = (length == 1) & (count | templates[template + HAS_PHASE] == 0)
        if is_plain & (line[0] == end - position - 1) & (line[0] < 32):
            recent[slot, 0], recent[slot, 1], recent[slot, 2] = output[size], line[1], line[2]
            recent[slot, 3], recent[slot, 4] = line[3], line[4]
        position, size = end, size + length
    return position, size, 0, 0, 0, 0


@kernel
def count_newlines(data: Bytes) -> int:
    total = 0
    for index in range(len(data)):
        total += data[index] == _NEWLINE
    return total


@inlined
def _lengths(templates: Words, template: int) -> tuple[int, int, int]:
    header = templates[template:]
    return header[_PATTERN], header[_WORDS], header[_FORMS]


@inlined
def _name(data: Bytes, position: int) -> tuple[int, int]:
    """Where the name at `position` ends, and its hash."""
    hash_value = 0
    while True:
        character = at(data, position)
        if not _IN_NAME[np.uint64(character)]:
            return position, hash_value
        position, hash_value = position + 1, hashed(hash_value, character)


@inlined
def _head(data: Bytes, position: int) -> tuple[int, int, int]:
    """The start, end and hash of the head after any comments. It is empty if that is not plain."""
    start = after_spaces(data, position)
    while at(data, start) == _SLASH and at(data, start + 1) == _SLASH:
        while at(data, start) != _NEWLINE:
            start += 1
            if start == len(data):
                return 0, 0, 0
        start = after_spaces(data, start)
    position, hash_value = _name(data, start)
    depth = 0
    is_open = at(data, after_spaces(data, position)) == _OPEN
    while is_open:
        character = at(data, position)
        if (character == _SEMICOLON) | (character == 0) | (character > 127):
            return 0, 0, 0
        following = at(data, position + 1)
        if (character == _SLASH) & ((following == _SLASH) | (following == _STAR)):
            return 0, 0, 0
        position, hash_value = position + 1, hashed(hash_value, character)
        depth += (character == _OPEN) - (character == _CLOSE)
        is_open = (character != _CLOSE) | (depth != 0)
    return start, position, hash_value


@inlined
def _statement(data: Bytes, start: int) -> tuple[int, int]:
    """The end and hash of the text through the next `;`. It is empty if that is not plain."""
    hash_value = 0
    for position in range(start, start + LONGEST_TEXT):
        character = at(data, position)
        hash_value = hashed(hash_value, character)
        if character == _SEMICOLON:
            return position + 1, hash_value
        if (character == 0) | (character > 127):
            break
    return start, 0


@inlined
def _operands(
    data: Bytes,
    start: int,
    position: int,
    names: NameArrays,
    templates: Words,
    template: int,
    wires: Words,
) -> int:
    """Match the template's pattern after the head, fill `wires`, and say where the statement ends.

    A pattern that starts with a bit starts at the head, as in `c[0] = measure q[0];`.
    """
    first, count = template + _HEADER, 0
    if templates[first] == BIT:
        position = start
    for index in range(first, first + templates[template + _PATTERN]):
        wanted = templates[index]
        start = position if wanted == _ARROW else after_spaces(data, position)
        if wanted < BIT:
            position = start + 1
            if at(data, start) != wanted:
                return UNSURE
            continue
        position, hash_value = _name(data, start)
        wire, size = look_up(names, wanted, data, start, position, hash_value)
        if wire == ABSENT:
            return UNSURE
        if size != NO_INDEX:
            position = after_spaces(data, position)
            if at(data, position) != _OPEN_INDEX:
                return UNSURE
            offset, position = natural(data, after_spaces(data, position + 1))
            if (position == UNSURE) | (offset >= size):
                return UNSURE
            position = after_spaces(data, position) + 1
            if at(data, position - 1) != _CLOSE_INDEX:
                return UNSURE
            wire += offset
        for other in range(count):
            if wires[other] == wire:
                return UNSURE
        wires[count] = wire
        count += 1
    return position
