"""Gates as 64-bit words, and the loops that only move or count words.

bits 0-3   the kind
bits 4-23  the first qubit
bits 24-   CX and CCX: 20 bits for each further qubit
           RZ: the angle's number, as in `angles`
           MEASURE: the classical bit
           STATEMENT and BLOCK, which have no qubit: the operation's number in the codebook
           WIRE: which of FRESH, PHASED and WRITTEN hold

An operation that only Python holds is one STATEMENT or BLOCK, and then WIRE words for its qubits.
"""

from tzap_ref.kernels.jit import Words, inlined, kernel

DELETED, H, X, CX, RZ, CCX, MEASURE, RESET, WIRE, STATEMENT, BLOCK = range(11)
TOFFOLI_START, TOFFOLI_END = 11, 12
KIND_MASK = 15
QUBIT_MASK = (1 << 20) - 1
FIRST, SECOND, THIRD = 4, 24, 44

FRESH, PHASED, WRITTEN = 1, 2, 4
"""`fold` gives the wire a fresh value; the operation may not commute with its X; with its Z."""

NAMED_ANGLES = 8
LARGE = 1 << 38

NAMED_COUNTS = KIND_MASK + 1
SMALL_COUNT = NAMED_COUNTS + NAMED_ANGLES
LARGE_COUNTS = SMALL_COUNT + 1
"""Where `census` counts rotations: each named angle, all other small ones, and each large one."""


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
    """The gate with each qubit or bit q replaced by the low 20 bits of wires[q]."""
    its_kind = kind(word)
    result: int = its_kind | wires[first(word)] << FIRST
    if its_kind == RZ:
        return result | number(word) << SECOND
    if its_kind >= CX:
        result |= (wires[second(word)] & QUBIT_MASK) * (its_kind != RESET) << SECOND
    if its_kind == CCX:
        result |= wires[third(word)] << THIRD
    return result


@kernel
def compact(words: Words) -> tuple[int, int, int]:
    """Close the gaps that deleted gates left. Returns how many words, RZ and CCX there are."""
    size = rotations = toffolis = 0
    for site in range(len(words)):
        word = words[site]
        words[size] = word
        size += kind(word) != DELETED
        rotations += kind(word) == RZ
        toffolis += kind(word) == CCX
    return size, rotations, toffolis


@kernel
def census(words: Words, counts: Words) -> None:
    """Count each kind but RZ at counts[kind], and the rotations by their angles."""
    for site in range(len(words)):
        word = words[site]
        angle = number(word)
        place = NAMED_COUNTS + angle if angle < NAMED_ANGLES else SMALL_COUNT
        place = LARGE_COUNTS + angle - LARGE if angle >= LARGE else place
        counts[kind(word) + (kind(word) == RZ) * (place - RZ)] += 1


@kernel
def lower(words: Words, toffoli: Words, bracket: bool, wires: Words, output: Words) -> None:
    """Copy the gates, with `toffoli` for each CCX: between two markers if `bracket` is set."""
    size = 0
    for site in range(len(words)):
        word = words[site]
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
