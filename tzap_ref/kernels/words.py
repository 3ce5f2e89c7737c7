"""One gate in one 64-bit word, and the loops that only move or count words.

bits 0-3   the kind
bits 4-23  the first qubit
bits 24-   CX and CCX: 20 bits for each further qubit
           RZ: the angle's number; 0 to 7 are the multiples of π/4
           FENCE: 1 + the fence's number; a fence has one more word, with 0 here, for each
           further wire
"""

import numpy as np

from tzap_ref.kernels.jit import Words, inlined, kernel

DELETED, H, X, CX, RZ, CCX, FENCE, TOFFOLI_START, TOFFOLI_END = range(9)
KIND_MASK = 15
QUBIT_MASK = (1 << 20) - 1
FIRST, SECOND, THIRD = 4, 24, 44
NAMED_ANGLES = 8


@inlined
def kind(word: int) -> int:
    return word & KIND_MASK


@inlined
def first(word: int) -> int:
    return word >> FIRST & QUBIT_MASK


@inlined
def second(word: int) -> int:
    return word >> SECOND & QUBIT_MASK


@inlined
def third(word: int) -> int:
    return word >> THIRD & QUBIT_MASK


@inlined
def number(word: int) -> int:
    return word >> SECOND


@inlined
def rewired(word: int, wires: Words) -> int:
    """The gate with each qubit q replaced by wires[q]."""
    result: int = kind(word) | wires[first(word)] << FIRST
    if kind(word) == RZ:
        return result | number(word) << SECOND
    if kind(word) == CX or kind(word) == CCX:
        result |= wires[second(word)] << SECOND
    if kind(word) == CCX:
        result |= wires[third(word)] << THIRD
    return result


@kernel
def compact(words: Words) -> tuple[int, int, int]:
    """Close the gaps that deleted gates left. Returns how many words, RZ and CCX there are."""
    size = rotations = toffolis = 0
    for word in words:
        words[np.uint64(size)] = word
        size += kind(word) != DELETED
        rotations += kind(word) == RZ
        toffolis += kind(word) == CCX
    return size, rotations, toffolis


@kernel
def census(words: Words, counts: Words) -> None:
    """Count each kind at counts[kind], and each angle at counts[KIND_MASK + its number]."""
    for word in words:
        counts[np.uint64(kind(word) + (kind(word) == RZ) * (KIND_MASK - RZ + number(word)))] += 1


@kernel
def lower(words: Words, toffoli: Words, bracket: bool, wires: Words, output: Words) -> None:
    """Copy the gates, with `toffoli` for each CCX: between two markers if `bracket` is set."""
    size = 0
    for word in words:
        if kind(word) != CCX:
            output[size] = word
            size += 1
            continue
        wires[0], wires[1], wires[2] = first(word), second(word), third(word)
        if bracket:
            output[size] = word - CCX + TOFFOLI_START
            output[size + len(toffoli) + 1] = word - CCX + TOFFOLI_END
        for index in range(len(toffoli)):
            output[size + bracket + index] = rewired(toffoli[index], wires)
        size += len(toffoli) + 2 * bracket
