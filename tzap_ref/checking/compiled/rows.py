"""The twin of `paulis`: a Pauli operator as a row of words.

Invariant: a row is a power k, then words of X factors, then as many of Z factors, and stands for
i^k·X^xs·Z^zs. Wire w is bit w mod 64 of word w div 64 in each half. Only k mod 4 matters.
A *place* is the number of a bit in the whole row.
"""

import numpy as np

from tzap_ref.checking.paulis import FIRST_WIRE, Pauli, Paulis
from tzap_ref.kernels.jit import Rows, Words, bit_count, inlined

POWER, FACTORS = 0, 1
MINUS = 2
"""Adding this to the power negates the operator."""


def identities(count: int, wires: int) -> Rows:
    """So many rows. One that is never written to costs no memory."""
    return np.zeros((count, FACTORS + 2 * (wires // 64 + 1)), np.int64)


def as_integers(rows: Rows, paulis: Paulis) -> list[Pauli]:
    """The operators as the reference holds them."""
    powers = 0, paulis.i, 1, paulis.i | 1
    xs, zs = (_integers(part) for part in np.hsplit(rows[:, FACTORS:], 2))
    return [
        powers[power & 3] | (x | z << paulis.half) << FIRST_WIRE
        for power, x, z in zip(rows[:, POWER].tolist(), xs, zs, strict=True)
    ]


def _integers(words: Rows) -> list[int]:
    data, size = words.astype("<i8").tobytes(), 8 * words.shape[1]
    return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]


@inlined
def half(row: Words) -> int:
    """The number of words of X factors."""
    return len(row) >> 1


@inlined
def lowest_bit(word: int) -> int:
    return bit_count(~word & word - 1)


@inlined
def has(row: Words, place: int) -> bool:
    return bool(row[place >> 6] >> (place & 63) & 1)


@inlined
def flip(row: Words, place: int) -> None:
    row[place >> 6] ^= 1 << (place & 63)


@inlined
def first_place(row: Words) -> int:
    """That of its first factor, or 0 if it has none."""
    for column in range(FACTORS, len(row)):
        word = row[column]
        if word:
            return 64 * column + lowest_bit(word)
    return 0


@inlined
def copy(target: Words, source: Words) -> None:
    for column in range(len(target)):
        target[column] = source[column]


@inlined
def clear(row: Words) -> None:
    for column in range(len(row)):
        row[column] = 0


@inlined
def same_factors(one: Words, other: Words) -> bool:
    difference = 0
    for column in range(FACTORS, len(one)):
        difference |= one[column] ^ other[column]
    return difference == 0


@inlined
def crossings(left: Words, right: Words) -> int:
    """The parity of the number of wires with a Z on the left and an X on the right."""
    overlap = 0
    for column in range(FACTORS, FACTORS + half(left)):
        overlap ^= left[column + half(left)] & right[column]
    return bit_count(overlap) & 1


@inlined
def anticommute(one: Words, other: Words) -> bool:
    overlap = 0
    for x in range(FACTORS, FACTORS + half(one)):
        z = x + half(one)
        overlap ^= one[z] & other[x] ^ one[x] & other[z]
    return bit_count(overlap) & 1 == 1


@inlined
def multiply(target: Words, left: Words, right: Words) -> None:
    """target = left·right, where the target may be either. Each crossing gives a sign."""
    overlap = 0
    for x in range(FACTORS, FACTORS + half(target)):
        z = x + half(target)
        overlap ^= left[z] & right[x]
        target[x], target[z] = left[x] ^ right[x], left[z] ^ right[z]
    target[POWER] = left[POWER] + right[POWER] + MINUS * bit_count(overlap) & 3
