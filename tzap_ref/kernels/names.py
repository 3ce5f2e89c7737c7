"""A dictionary from ASCII text to two numbers, that Python fills and kernels read.

It is (rows, text): an open-addressed table of rows (hash, length, start in `text`, two values),
with length 0 where a row is free. The hash is a number in base 131, which for up to 9 characters
from 1 to 127 is the text itself, so that short names need no comparison.
"""

from typing import TypeAlias

import numpy as np

from tzap_ref.kernels.jit import Bytes, Words, inlined, kernel
from tzap_ref.kernels.packed import Growing

NameArrays: TypeAlias = tuple[Words, Bytes]

HASH, LENGTH, START, VALUE = range(4)
_EXACT_UP_TO = 9
_BASE, _MIXER = np.uint64(131), np.uint64(0x9E3779B97F4A7C15)


class Names:
    def __init__(self) -> None:
        self._rows = np.zeros((256, VALUE + 2), np.int64)
        self._text = Growing(dtype=np.uint8)
        self._count = 0
        self.arrays: NameArrays = (self._rows, self._text.array)

    def add(self, name: bytes, first: int, second: int) -> None:
        """Add a name that is not there yet."""
        self._count += 1
        if 2 * self._count > len(self._rows):
            old, self._rows = self._rows, np.zeros((4 * len(self._rows), VALUE + 2), np.int64)
            _rehash(old, self._rows)
        start = self._text.extend(np.frombuffer(name, np.uint8))
        self.arrays = (self._rows, self._text.array)
        _insert(self._rows, self._text.array, start, len(name), first, second)


@inlined
def hashed(so_far: int, character: int) -> int:
    """The hash of a text with one more character. The empty text's is 0."""
    return np.int64(np.uint64(so_far) * _BASE + np.uint64(character))  # type: ignore[return-value]


@inlined
def look_up(names: NameArrays, data: Bytes, start: int, end: int, hash_value: int) -> int:
    """The row of data[start:end], or -1."""
    rows, text = names
    length, row = end - start, _home(rows, hash_value)
    while rows[row, LENGTH]:
        if rows[row, HASH] == hash_value and rows[row, LENGTH] == length:
            same = length if length <= _EXACT_UP_TO else 0
            while same < length and text[rows[row, START] + same] == data[start + same]:
                same += 1
            if same == length:
                return row
        row = (row + 1) & (len(rows) - 1)
    return -1


@inlined
def _home(rows: Words, hash_value: int) -> int:
    return np.int64(np.uint64(hash_value) * _MIXER >> np.uint64(33)) & (len(rows) - 1)  # type: ignore[return-value]


@inlined
def _free_row(rows: Words, hash_value: int) -> int:
    row = _home(rows, hash_value)
    while rows[row, LENGTH]:
        row = (row + 1) & (len(rows) - 1)
    return row


@kernel
def _insert(rows: Words, text: Bytes, start: int, length: int, first: int, second: int) -> None:
    hash_value = 0
    for index in range(start, start + length):
        hash_value = hashed(hash_value, text[index])
    row = _free_row(rows, hash_value)
    rows[row, HASH], rows[row, LENGTH], rows[row, START] = hash_value, length, start
    rows[row, VALUE], rows[row, VALUE + 1] = first, second


@kernel
def _rehash(old: Words, rows: Words) -> None:
    for index in range(len(old)):
        if old[index, LENGTH]:
            row = _free_row(rows, old[index, HASH])
            for column in range(old.shape[1]):
                rows[row, column] = old[index, column]
