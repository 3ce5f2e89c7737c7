"""The kernel that reads plain calls of gates: `head register[index], ...;`.

A head is a gate's name with its bracketed parameters, as text. The kernel knows only the heads
and registers that the reference parser has already given a meaning, and stops before any
statement about which it is not sure. So it can be fast without being a second parser.

A head's values are the start of its template and its number of qubits. A template is a count of
uses, a length, whether it has a global phase, and its words. A register's values are its first
qubit and its size.

Most files repeat a few thousand short lines. So a row of `recent` holds the word for a statement
that is one gate with no phase, and then the statement's up to 32 bytes.
"""

import string

import numpy as np

from tzap_ref.kernels import words as w
from tzap_ref.kernels.jit import Bytes, Words, inlined, kernel, through_semicolon
from tzap_ref.kernels.names import VALUE, NameArrays, hashed, look_up
from tzap_ref.kernels.table import tag_of

MOST_OPERANDS = 16
TEMPLATE_HEADER = 3
RECENT_SHAPE = (1 << 13, 5)

_IN_NAME = np.array(
    [chr(code) in string.ascii_letters + string.digits + "_" for code in range(256)]
)
_SPACE, _TAB, _NEWLINE, _SLASH, _ZERO = b" \t\n/0"
_COMMA, _SEMICOLON, _OPEN, _CLOSE, _OPEN_INDEX, _CLOSE_INDEX = b",;()[]"
_UNSURE = -1
_NO_LINE = (32, 0, 0, 0, 0)


@kernel
def scan(
    data: Bytes,
    position: int,
    heads: NameArrays,
    registers: NameArrays,
    templates: Words,
    recent: Words,
    wires: Words,
    output: Words,
    size: int,
) -> tuple[int, int, int, int]:
    """Append the gates from `position` on. `data` must end in `;`, which stops each inner loop.

    Returns where it stopped, the new size of the output, and the start and end of the head that it
    did not know, which are equal if it stopped for another reason.
    """
    while position < len(data):
        line = through_semicolon(data, position) if position + 32 <= len(data) else _NO_LINE
        slot = np.uint64(tag_of(line[1:]) % RECENT_SHAPE[0])
        if _is_recent(recent, slot, line) and size < len(output):
            output[np.uint64(size)] = recent[slot, 0]
            size += 1
            position += line[0] + 1
            continue
        start = _after_comments(data, position)
        if start == _UNSURE:
            break
        end, hash_value = _head(data, start)
        if end == _UNSURE:
            break
        row = look_up(heads, data, start, end, hash_value)
        if row < 0:
            return position, size, start, end
        template, qubits = heads[0][row, VALUE], heads[0][row, VALUE + 1]
        end = _operands(data, end, qubits, registers, wires)
        length = templates[template + 1]
        if end == _UNSURE or size + length > len(output):
            break
        templates[template] += 1
        for index in range(template + TEMPLATE_HEADER, template + TEMPLATE_HEADER + length):
            output[np.uint64(size)] = w.rewired(templates[np.uint64(index)], wires)
            size += 1
        if length == 1 and not templates[template + 2] and line[0] == end - position - 1 < 32:
            recent[slot, 0] = output[size - 1]
            for column in range(1, 5):
                recent[slot, column] = line[column]
        position = end
    return position, size, 0, 0


@kernel
def count_newlines(data: Bytes) -> int:
    total = 0
    for index in range(len(data)):
        total += data[index] == _NEWLINE
    return total


@inlined
def _is_recent(recent: Words, slot: np.uint64, line: tuple[int, ...]) -> bool:
    difference = 0
    for column in range(1, 5):
        difference |= recent[slot, column] ^ line[column]
    return difference == 0 and line[0] < 32


@inlined
def _at(data: Bytes, position: int) -> int:
    """An unsigned index spares the test for a negative one."""
    return np.int64(data[np.uint64(position)])  # type: ignore[return-value]


@inlined
def _after_spaces(data: Bytes, position: int) -> int:
    while _at(data, position) <= _SPACE:
        character = _at(data, position)
        if character != _SPACE and character != _NEWLINE and character != _TAB:
            break
        position += 1
    return position


@inlined
def _after_comments(data: Bytes, position: int) -> int:
    position = _after_spaces(data, position)
    while _at(data, position) == _SLASH and _at(data, position + 1) == _SLASH:
        while _at(data, position) != _NEWLINE:
            position += 1
            if position == len(data):
                return _UNSURE
        position = _after_spaces(data, position)
    return position


@inlined
def _name(data: Bytes, position: int) -> tuple[int, int]:
    """Where the name at `position` ends, and its hash."""
    hash_value = 0
    while _IN_NAME[_at(data, position)]:
        hash_value = hashed(hash_value, _at(data, position))
        position += 1
    return position, hash_value


@inlined
def _head(data: Bytes, start: int) -> tuple[int, int]:
    """Where the head at `start` ends, and its hash."""
    position, hash_value = _name(data, start)
    if _at(data, _after_spaces(data, position)) != _OPEN:
        return position, hash_value
    depth = 0
    while True:
        character = _at(data, position)
        is_comment = character == _SLASH and _at(data, position + 1) == _SLASH
        if is_comment or character == _SEMICOLON or not 0 < character < 128:
            return _UNSURE, 0
        hash_value = hashed(hash_value, character)
        position += 1
        depth += int(character == _OPEN) - int(character == _CLOSE)
        if character == _CLOSE and depth == 0:
            return position, hash_value


@inlined
def _operands(data: Bytes, position: int, count: int, registers: NameArrays, wires: Words) -> int:
    """Read `count` distinct qubits and the `;` into `wires`, and say where they end."""
    for operand in range(count):
        start = _after_spaces(data, position)
        position, hash_value = _name(data, start)
        row = look_up(registers, data, start, position, hash_value)
        position = _after_spaces(data, position)
        if row < 0 or _at(data, position) != _OPEN_INDEX:
            return _UNSURE
        position = start = _after_spaces(data, position + 1)
        index = 0
        while 0 <= _at(data, position) - _ZERO <= 9 and position < start + 9:
            index = 10 * index + _at(data, position) - _ZERO
            position += 1
        if position == start or index >= registers[0][row, VALUE + 1]:
            return _UNSURE
        position = _after_spaces(data, position)
        if _at(data, position) != _CLOSE_INDEX:
            return _UNSURE
        position = _after_spaces(data, position + 1)
        if _at(data, position) != (_COMMA if operand + 1 < count else _SEMICOLON):
            return _UNSURE
        position += 1
        wires[operand] = registers[0][row, VALUE] + index
        for other in range(operand):
            if wires[other] == wires[operand]:
                return _UNSURE
    return position
