"""The twin of `passes.fold` over `domains.pauli` with random parities: `fold-pauli`.

An operator is one row: the two words of its parity, its power of i, and then a word of X factors
and a word of Z factors for each 64 qubits. `rows[q]` holds the row numbers of q's X and Z, so H
moves no data. In a wide circuit the factors stay zero, and signs come from `history`.
"""

from contextlib import closing
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tzap_ref.circuit import Block
from tzap_ref.domains.folding import Axis
from tzap_ref.domains.history import is_wide
from tzap_ref.domains.pauli import Pauli
from tzap_ref.kernels import blocks, history, table
from tzap_ref.kernels import words as w
from tzap_ref.kernels.arguments import pinned
from tzap_ref.kernels.draws import Draws, joined, split
from tzap_ref.kernels.history import History
from tzap_ref.kernels.jit import Rows, Words, address_of, bit_count, call, inlined, kernel
from tzap_ref.kernels.job import BATCH, Job
from tzap_ref.kernels.merging import ASKED, MEASURED, NOWHERE, PLACE, Mail, merge, reveal
from tzap_ref.kernels.table import Table
from tzap_ref.kernels.threads import ahead
from tzap_ref.passes.catalog import PASSES

Wiring = Annotated[NDArray[np.uint32], 2]

State = tuple[Wiring, Rows, Table, History, int]
"""The rows, the operators, the keys, and if it is wide the history and the address of `sign`."""

_POWER, _FACTORS = 2, 3
_MARK = PLACE + 1
"""A key's entry is its two words, the place of its rotation, and the two words of its mark."""


def fold_pauli(job: Job) -> None:
    wide = is_wide(job.qubits)
    rows, operators = _identity(job.qubits, wide)
    past = history.new_history(len(job.words) * wide, job.qubits * wide)
    zero = [] if wide else job.zero
    sign = address_of(history.sign) if wide else 0
    state = pinned((rows, operators, table.new_table(job.keys, _MARK + 2), past, sign))
    with closing(ahead(job.draws, len(job.words))) as batches:
        draws = Draws(batches)
        operators[:, :_POWER] = draws.take(2 * job.qubits)
        operators[rows[zero, 1], :_POWER] = 0
        site = 0
        while site < len(job.words):
            mail = job.mailbox.mail(BATCH)
            site, drawn = _fold(job.words, site, state, bool(zero), draws.ready, mail)
            draws.take(drawn)
            job.mailbox.answer_merge()
            if block := blocks.block_at(job.words, job.codebook, site):
                _fold_block(job, site, block, rows, operators, draws)
                site += 1
            job.report(site)


def _identity(qubits: int, wide: bool) -> tuple[Wiring, Rows]:
    wires = np.arange(qubits)
    rows = np.stack([wires, qubits + wires], axis=1).astype(np.uint32)
    operators = np.zeros((2 * qubits, _FACTORS + (2 if wide else 2 * -(-qubits // 64))), np.int64)
    for side in () if wide else (0, 1):
        operators[rows[:, side], _FACTORS + 2 * (wires // 64) + side] = 1 << wires % 64
    return rows, operators


def _fold_block(
    job: Job, site: int, block: Block, rows: Wiring, operators: Rows, draws: Draws
) -> None:
    domain = PASSES["fold-pauli"].domain(draws.domain(job.k), job.qubits)
    if job.zero and not is_wide(job.qubits):
        domain.axis_of_zero = Axis(0)
    frame = domain.initial(0)
    frame.x, frame.z, frame.exact_x, frame.exact_z = {}, {}, {}, {}
    sides = [(frame.x, frame.exact_x, 0), (frame.z, frame.exact_z, 1)]
    places = [(*side[:2], q, operators[rows[q, side[2]]]) for q in block.qubits for side in sides]
    for parities, exact, qubit, row in places:
        parities[qubit] = joined(row[:_POWER])
        xs, zs = joined(row[_FACTORS::2]), joined(row[_FACTORS + 1 :: 2])
        exact[qubit] = Pauli(xs, zs, row.item(_POWER))
    blocks.fold_block(job, site, block, domain, frame, complements=True)
    columns = (operators.shape[1] - _FACTORS) // 2
    for parities, exact, qubit, row in places:
        xs, zs, row[_POWER] = exact[qubit]
        row[:_POWER] = split(parities[qubit])
        row[_FACTORS::2], row[_FACTORS + 1 :: 2] = split(xs, columns), split(zs, columns)


@kernel
def _fold(
    words: Words,
    site: int,
    state: State,
    has_zero: bool,
    draws: Rows,
    mail: Mail,
) -> tuple[int, int]:
    """Fold on up to a block, while the draws last. Returns the new `site` and the draws used."""
    rows, operators, pending, past, sign = state
    drawn, end = 0, site + BATCH if site + BATCH < len(words) else len(words)
    while site < end and drawn + 2 <= len(draws):
        word = words[site]
        kind, qubit = w.kind(word), w.first(word)
        if kind > w.WIRE:
            if kind == w.BLOCK:
                break
            site += 1
            continue
        x, z = rows[qubit, 0], rows[qubit, 1]
        if kind == w.CX:
            _multiply(operators, x, rows[w.second(word), 0])
            _multiply(operators, rows[w.second(word), 1], z)
        elif kind == w.H:
            rows[qubit, 0], rows[qubit, 1] = z, x
        elif kind == w.X:
            operators[z, _POWER] ^= 2
        elif kind == w.RZ:
            if not _is_clifford(w.number(word)):
                used = _rotate(words, site, state, x, z, has_zero, draws, drawn, mail)
                if used == ASKED:
                    break
                drawn, word = used, words[site]
            if _is_clifford(w.number(word)):
                _apply_clifford(operators, x, z, w.number(word))
        elif kind == w.WIRE:
            if w.number(word) & w.PHASED:
                drawn = _mark_fresh(operators, x, draws, drawn)
            if w.number(word) & w.WRITTEN:
                drawn = _mark_fresh(operators, z, draws, drawn)
        elif kind != w.DELETED:
            drawn = _measure(
                words, kind == w.RESET, operators, pending, x, z, has_zero, draws, drawn
            )
        if sign and _is_in_history(word):
            history.record(past, site, word)
        site += 1
    return site, drawn


@inlined
def _rotate(
    words: Words,
    site: int,
    state: State,
    x: int,
    z: int,
    has_zero: bool,
    draws: Rows,
    drawn: int,
    mail: Mail,
) -> int:
    """Fold the non-Clifford rotation at `site`. Returns the new `drawn`, or ASKED."""
    _, operators, pending, past, sign = state
    entries = pending[1]
    key, place = (operators[z, 0], operators[z, 1]), 2 * site + (operators[z, _POWER] >> 1)
    slot, row = table.find(pending, key)
    earlier = entries[row, PLACE] if row >= 0 else 0
    if has_zero and key[0] | key[1] == 0:
        earlier, place = place, NOWHERE
    elif row >= 0 and earlier == MEASURED:
        words[site] = w.DELETED
        return drawn
    else:
        flipped = history.UNKNOWN if row < 0 else 0
        if row >= 0 and sign:
            flipped = call(sign, (past, words, earlier >> 1, site))[0]
            place = 2 * site + (earlier ^ flipped & 1) % 2
        if flipped == history.UNKNOWN:
            row = row if row >= 0 else table.insert(pending, slot, key)
            entries[row, PLACE] = place
            entries[row, _MARK], entries[row, _MARK + 1] = draws[drawn, 0], draws[drawn, 1]
            return _mark_fresh(operators, x, draws, drawn)
    angle = merge(words, earlier, place, mail)
    if angle == ASKED:
        return ASKED
    if place != NOWHERE:
        entries[row, PLACE] = place
        if _is_clifford(angle):
            _mark(operators, x, entries[row, _MARK], entries[row, _MARK + 1])
            table.remove(pending, slot, row)
    return drawn


@inlined
def _measure(
    words: Words,
    is_reset: bool,
    operators: Rows,
    pending: Table,
    x: int,
    z: int,
    has_zero: bool,
    draws: Rows,
    drawn: int,
) -> int:
    """Returns the new `drawn`. A measured key never merges, so its mark is not kept."""
    key = operators[z, 0], operators[z, 1]
    if reveal(words, pending, key) and not (has_zero and key[0] | key[1] == 0):
        drawn = _mark_fresh(operators, x, draws, drawn)
    if is_reset:
        drawn = _mark_fresh(operators, z, draws, drawn)
        reveal(words, pending, (operators[z, 0], operators[z, 1]))
    return drawn


@inlined
def _is_clifford(angle: int) -> bool:
    return angle & ~6 == 0


@inlined
def _is_in_history(word: int) -> bool:
    kind, angle = w.kind(word), w.number(word)
    return (kind >= w.H) & (kind <= w.CX) | (kind == w.RZ) & (angle > 0) & _is_clifford(angle)


@inlined
def _mark(operators: Rows, row: int, low: int, high: int) -> None:
    operators[row, 0] ^= low
    operators[row, 1] ^= high


@inlined
def _mark_fresh(operators: Rows, row: int, draws: Rows, drawn: int) -> int:
    _mark(operators, row, draws[drawn, 0], draws[drawn, 1])
    return drawn + 1


@inlined
def _apply_clifford(operators: Rows, x: int, z: int, eighths: int) -> None:
    """S makes X into -i·X·Z, and Z makes it -X."""
    if eighths & 2:
        _multiply(operators, x, z)
    operators[x, _POWER] = (operators[x, _POWER] + 3 * (eighths >> 1)) & 3


@inlined
def _multiply(operators: Rows, row: int, other: int) -> None:
    """Multiply one operator by another on its right."""
    _mark(operators, row, operators[other, 0], operators[other, 1])
    crossings = _multiply_factors(operators, row, other, _FACTORS)
    if operators.shape[1] > _FACTORS + 2:  # Most circuits need no loop, nor its set-up.
        for column in range(_FACTORS + 2, operators.shape[1], 2):
            crossings ^= _multiply_factors(operators, row, other, column)
    power = operators[row, _POWER] + operators[other, _POWER] + 2 * bit_count(crossings)
    operators[row, _POWER] = power & 3


@inlined
def _multiply_factors(operators: Rows, row: int, other: int, column: int) -> int:
    """The product on 64 qubits. Returns those on which a Z had to pass an X."""
    xs, zs = column, column + 1
    crossings: int = operators[row, zs] & operators[other, xs]
    operators[row, xs] ^= operators[other, xs]
    operators[row, zs] ^= operators[other, zs]
    return crossings
