"""The twin of `passes.fold` over `domains.pauli` with random parities: `fold-pauli`.

An operator is one row: the two words of its parity, its power of i, and then a word of X factors
and a word of Z factors for each 64 qubits. `rows[q]` holds the row numbers of q's X and Z, so H
moves no data.
"""

from contextlib import closing

import numpy as np
from numpy.typing import NDArray

from tzap_ref.kernels import table
from tzap_ref.kernels import words as w
from tzap_ref.kernels.draws import Draws
from tzap_ref.kernels.jit import Words, bit_count, inlined, kernel
from tzap_ref.kernels.job import BATCH, Job
from tzap_ref.kernels.merging import ASKED, merge
from tzap_ref.kernels.table import Table
from tzap_ref.kernels.threads import ahead

_POWER, _FACTORS = 2, 3
_PLACE, _MARK = 2, 3
"""A pending rotation is the two words of its key, 2·site + negated, and the two of its mark."""


def fold_pauli(job: Job) -> None:
    qubits = np.arange(job.qubits)
    rows = np.stack([qubits, job.qubits + qubits], axis=1).astype(np.uint32)
    operators = np.zeros((2 * job.qubits, _FACTORS + 2 * -(-job.qubits // 64)), np.int64)
    for side in (0, 1):
        operators[rows[:, side], _FACTORS + 2 * (qubits // 64) + side] = 1 << qubits % 64
    pending = table.new_table(job.sites.lowered_rotations, _MARK + 2)
    with closing(ahead(job.draws, len(job.words))) as batches:
        draws = Draws(batches)
        operators[:, :_POWER] = draws.take(2 * job.qubits)
        site = 0
        while site < len(job.words):
            site, drawn = _fold(
                job.words, site, rows, operators, draws.ready, pending, job.mailbox.array
            )
            draws.take(drawn)
            job.mailbox.answer_merge()
            job.report(site)


@kernel
def _fold(
    words: Words,
    site: int,
    rows: NDArray[np.uint32],
    operators: Words,
    draws: Words,
    pending: Table,
    mailbox: Words,
) -> tuple[int, int]:
    """Fold on from `site` while the draws last. Returns the new `site` and the draws used."""
    entries = pending[1]
    drawn, end = 0, min(site + BATCH, len(words))
    while site < end and drawn + 2 <= len(draws):
        word = words[np.uint64(site)]
        kind, qubit = w.kind(word), w.first(word)
        x, z = rows[qubit, 0], rows[qubit, 1]
        if kind == w.CX:
            _multiply(operators, x, rows[w.second(word), 0])
            _multiply(operators, rows[w.second(word), 1], z)
        elif kind == w.H:
            rows[qubit, 0], rows[qubit, 1] = z, x
        elif kind == w.X:
            operators[z, _POWER] ^= 2
        elif kind == w.FENCE:
            _mark(operators, x, draws[drawn, 0], draws[drawn, 1])
            _mark(operators, z, draws[drawn + 1, 0], draws[drawn + 1, 1])
            drawn += 2
        elif _is_clifford(w.number(word)):
            _apply_clifford(operators, x, z, w.number(word))
        else:
            key, place = (operators[z, 0], operators[z, 1]), 2 * site + (operators[z, _POWER] >> 1)
            slot, row = table.find(pending, key)
            if row < 0:
                row = table.insert(pending, slot, key)
                entries[row, _MARK], entries[row, _MARK + 1] = draws[drawn, 0], draws[drawn, 1]
                _mark(operators, x, draws[drawn, 0], draws[drawn, 1])
                drawn += 1
            else:
                angle = merge(words, entries[row, _PLACE], place, mailbox)
                if angle == ASKED:
                    break
                if _is_clifford(angle):
                    _mark(operators, x, entries[row, _MARK], entries[row, _MARK + 1])
                    _apply_clifford(operators, x, z, angle)
                    table.remove(pending, slot, row)
            entries[row, _PLACE] = place
        site += 1
    return site, drawn


@inlined
def _is_clifford(angle: int) -> bool:
    return angle & ~6 == 0


@inlined
def _mark(operators: Words, row: int, low: int, high: int) -> None:
    operators[row, 0] ^= low
    operators[row, 1] ^= high


@inlined
def _apply_clifford(operators: Words, x: int, z: int, eighths: int) -> None:
    """S makes X into -i·X·Z, and Z makes it -X."""
    if eighths & 2:
        _multiply(operators, x, z)
    operators[x, _POWER] = (operators[x, _POWER] + 3 * (eighths >> 1)) & 3


@inlined
def _multiply(operators: Words, row: int, other: int) -> None:
    """Multiply one operator by another on its right."""
    _mark(operators, row, operators[other, 0], operators[other, 1])
    crossings = _multiply_factors(operators, row, other, _FACTORS)
    if operators.shape[1] > _FACTORS + 2:  # Most circuits need no loop, nor its set-up.
        for column in range(_FACTORS + 2, operators.shape[1], 2):
            crossings ^= _multiply_factors(operators, row, other, column)
    power = operators[row, _POWER] + operators[other, _POWER] + 2 * bit_count(crossings)
    operators[row, _POWER] = power & 3


@inlined
def _multiply_factors(operators: Words, row: int, other: int, column: int) -> int:
    """The product on 64 qubits. Returns those on which a Z had to pass an X."""
    xs, zs = np.uint32(column), np.uint32(column + 1)
    crossings: int = operators[row, zs] & operators[other, xs]
    operators[row, xs] ^= operators[other, xs]
    operators[row, zs] ^= operators[other, zs]
    return crossings
