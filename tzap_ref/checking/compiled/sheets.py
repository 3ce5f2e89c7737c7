"""Operators that are held by rows and by columns, so that a Pauli is tested against 64 at once.

Invariant: bit j of `columns[b, p]` is the bit at place p of row 64·b + j, for each factor's place.
"""

from typing import NamedTuple

import numpy as np

from tzap_ref.checking.compiled import rows
from tzap_ref.checking.compiled.rows import FACTORS, POWER
from tzap_ref.kernels.jit import Rows, Words, inlined


class Sheet(NamedTuple):
    rows: Rows
    columns: Rows


def new_sheet(count: int, wires: int) -> Sheet:
    """Each operator starts as the identity."""
    identities = rows.identities(count, wires)
    return Sheet(identities, np.zeros((count // 64 + 1, 64 * identities.shape[1]), np.int64))


@inlined
def write(sheet: Sheet, index: int, pauli: Words) -> None:
    row, columns = sheet.rows[index], sheet.columns[index >> 6]
    row[POWER] = pauli[POWER]
    for word in range(FACTORS, len(row)):
        changed, row[word] = row[word] ^ pauli[word], pauli[word]
        while changed:
            columns[64 * word + rows.lowest_bit(changed)] ^= 1 << (index & 63)
            changed &= changed - 1


@inlined
def list_probe(pauli: Words, room: Words) -> int:
    """Fill in the Pauli's *probe*, and say how long it is: the place of a Z for each of its Xs, and
    of an X for each of its Zs. What has an odd number of those anticommutes with it.
    """
    count, half = 0, rows.half(pauli)
    for word in range(FACTORS, len(pauli)):
        factors, opposite = pauli[word], word + half if word <= half else word - half
        while factors:
            room[count] = 64 * opposite + rows.lowest_bit(factors)
            count, factors = count + 1, factors & factors - 1
    return count


@inlined
def commutes(sheet: Sheet, start: int, count: int, probe: Words) -> bool:
    """Whether the Pauli with this probe commutes with so many operators from `start` on."""
    end = start + count
    while start < end:
        columns, odd = sheet.columns[start >> 6], 0
        for index in range(len(probe)):
            odd ^= columns[probe[index]]
        taken = min(64 - (start & 63), end - start)
        if odd >> (start & 63) << 64 - taken:
            return False
        start += taken
    return True
