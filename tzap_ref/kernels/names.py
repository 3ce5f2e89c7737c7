"""A dictionary from ASCII text to two numbers, that Python fills and kernels read.

A name belongs to a numbered space, so that a gate and a register may be spelled alike. The arrays
are (rows, text): an open-addressed table of rows (hash, space and length, start in `text`, two
values), with 0 for space and length where a row is free. The hash is a number in base 131, which
for up to 9 characters from 1 to 127 is the text itself, so that short names need no comparison.
"""

from typing import TypeAlias

import numpy as np

from tzap_ref.kernels.jit import Bytes, Rows, inlined, kernel
from tzap_ref.kernels.packed import Growing
from tzap_ref.kernels.text import at

NameArrays: TypeAlias = tuple[Rows, Bytes]

ABSENT = -1
_HASH, _LABEL, _START, _VALUE = range(4)
_LENGTH_BITS = 28
_EXACT_UP_TO = 9
_BASE, _MIXER = np.uint64(131), np.uint64(0x9E3779B97F4A7C15)


class Names:
    def __init__(self) -> None:
        self._rows = np.zeros((256, _VALUE + 2), np.int64)
        self._text = Growing(dtype=np.uint8)
        self._count = 0
        self.arrays: NameArrays = (self._rows, self._text.array)

    def add(self, space: int, name: bytes, first: int, second: int = 0) -> None:
        """Add a name that is not there yet. Its space is above 0."""
        self._count += 1
        if 2 * self._count > len(self._rows):
            old, self._rows = self._rows, np.zeros((4 * len(self._rows), _VALUE + 2), np.int64)
            _place(old[old[:, _LABEL] != 0], self._rows, self._text.array)
        start = self._text.extend(np.frombuffer(name, np.uint8))
        self.arrays = (self._rows, self._text.array)
        _place(
            np.array([[0, space << _LENGTH_BITS | len(name), start, first, second]]), *self.arrays
        )


@inlined
def hashed(so_far: int, character: int) -> int:
    """The hash of a text with one more character. The empty text's is 0."""
    return np.int64(np.uint64(so_far) * _BASE + np.uint64(character))  # type: ignore[return-value]


@inlined
def look_up(
    names: NameArrays, space: int, data: Bytes, start: int, end: int, hash_value: int
) -> tuple[int, int]:
    """The values of data[start:end]. The first is ABSENT if it has none."""
    rows, text = names
    length, slot = end - start, _home(hash_value, space)
    while True:
        row = slot & len(rows) - 1
        label = rows[row, _LABEL]
        if label == 0:
            return ABSENT, 0
        if (rows[row, _HASH] == hash_value) & (label == space << _LENGTH_BITS | length):
            same = length if length <= _EXACT_UP_TO else 0
            while same < length and at(text, rows[row, _START] + same) == at(data, start + same):
                same += 1
            if same == length:
                return rows[row, _VALUE], rows[row, _VALUE + 1]
        slot += 1


@inlined
def _home(hash_value: int, space: int) -> int:
    return np.int64(np.uint64(hash_value ^ space << 20) * _MIXER >> np.uint64(33))  # type: ignore[return-value]


@kernel
def _place(new: Rows, rows: Rows, text: Bytes) -> None:
    """Hash each new row, and copy it to a free one."""
    for index in range(len(new)):
        start, label, hash_value = new[index, _START], new[index, _LABEL], 0
        for position in range(start, start + label % (1 << _LENGTH_BITS)):
            hash_value = hashed(hash_value, at(text, position))
        new[index, _HASH], slot = hash_value, _home(hash_value, label >> _LENGTH_BITS)
        while rows[slot & len(rows) - 1, _LABEL]:
            slot += 1
        for column in range(new.shape[1]):
            rows[slot & len(rows) - 1, column] = new[index, column]
