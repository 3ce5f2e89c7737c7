"""The twin of `passes.fold` over random parities: `fold`, `fold-complement` and `fold-toffoli`.

Parities do not depend on merges, so the work splits in two. One kernel walks ahead and lists the
key of each rotation; the other looks the keys up, and can fetch their slots before it needs them.

A listed row is a key and a place. The place is MEASURED for a measurement, and NOWHERE - place for
a rotation on a constant.
"""

from collections.abc import Iterator

import numpy as np

from tzap_ref.circuit import Block
from tzap_ref.domains.folding import Axis
from tzap_ref.domains.toffoli import ToffoliDomain
from tzap_ref.kernels import blocks, rules, table
from tzap_ref.kernels import words as w
from tzap_ref.kernels.arguments import pinned
from tzap_ref.kernels.draws import Draws, joined, ones, split
from tzap_ref.kernels.jit import Rows, Words, inlined, kernel, prefetch
from tzap_ref.kernels.job import BATCH, Job
from tzap_ref.kernels.merging import ASKED, MEASURED, NOWHERE, PLACE, Mail, merge, reveal
from tzap_ref.kernels.rules import Bits
from tzap_ref.kernels.table import Table
from tzap_ref.kernels.threads import ahead

COMPLEMENTS, SHARP, _HAS_ZERO = 1, 2, 4
"""The bits of a mode. SHARP asks for the rules of `ToffoliDomain`, which may meet a zero."""

_PREFETCH_DISTANCE = 16


def fold(job: Job, mode: int) -> None:
    """Toffolis that `words.lower` has bracketed get the product rule."""
    pending = pinned(table.new_table(job.keys, PLACE + 1))
    for site, rotations in ahead(_Walk(job, mode).batches(), len(job.words)):
        words, listed, done = pinned(job.words), pinned(rotations), 0
        while done < len(rotations):
            done = _merge_rotations(words, listed, done, pending, job.mailbox.mail(BATCH))
            job.mailbox.answer_merge()
        job.report(site)


class _Walk:
    """The parities. One more wire holds a Toffoli's target as it was before the lowered gates."""

    def __init__(self, job: Job, mode: int) -> None:
        self.job, self.draws = job, Draws(job.draws)
        self.mode = mode | _HAS_ZERO * bool(job.zero and mode & SHARP)
        self.parities = np.zeros((2, job.qubits + 1), np.int64)
        self.parities[:, :-1] = self.draws.take(job.qubits).T
        self.parities[:, job.zero] = 0
        self.products = table.new_table(job.sites.toffolis, 6)

    def batches(self) -> Iterator[tuple[int, Rows]]:
        job, draws, site = self.job, self.draws, 0
        state = pinned((self.parities[0], self.parities[1], ones(job.k), self.products))
        while site < len(job.words):
            words = job.words[: site + BATCH]
            rotations, listed = np.empty((len(words) - site, PLACE + 1), np.int64), 0
            while site < len(words):
                site, listed, drawn, self.mode = _list_rotations(
                    words, site, state, self.mode, draws.ready, rotations, listed
                )
                draws.take(drawn)
                if block := blocks.block_at(words, job.codebook, site):
                    self._fold_block(site, block)
                    site += 1
            yield site, rotations[:listed]

    def _fold_block(self, site: int, block: Block) -> None:
        base = self.draws.domain(self.job.k)
        sharp = ToffoliDomain(base)
        sharp.axis_of_zero = Axis(0) if self.mode & _HAS_ZERO else None
        state = {qubit: joined(self.parities[:, qubit]) for qubit in block.qubits}
        domain = sharp if self.mode & SHARP else base
        blocks.fold_block(self.job, site, block, domain, state, bool(self.mode & COMPLEMENTS))
        for qubit, parity in state.items():
            self.parities[:, qubit] = split(parity)
        self.mode |= _HAS_ZERO * (sharp.axis_of_zero is not None)
        self.job.joins += base.joins_made


@kernel
def _list_rotations(
    words: Words,
    site: int,
    state: tuple[Words, Words, Bits, Table],
    mode: int,
    draws: Rows,
    rotations: Rows,
    listed: int,
) -> tuple[int, int, int, int]:
    """Walk on up to a block, while the draws last.

    Returns the new `site` and `listed`, the draws used, and the new `mode`.
    """
    low, high, one, products = state
    drawn, spare = 0, len(low) - 1
    while site < len(words) and drawn < len(draws):
        word = words[site]
        kind, qubit = w.kind(word), w.first(word)
        is_fresh = kind == w.H
        if kind == w.CX:
            rules.cx(low, high, qubit, w.second(word))
        elif kind == w.X:
            rules.x(low, high, qubit, one)
        elif kind == w.RZ or (mode & SHARP and w.MEASURE <= kind <= w.RESET):
            key, negated = (low[qubit], high[qubit]), 0
            if mode & COMPLEMENTS:
                key, negated = rules.normalize(key, one)
            place = 2 * site + negated
            if kind != w.RZ:
                place = MEASURED
            elif mode & _HAS_ZERO and key[0] | key[1] == 0:
                place = NOWHERE - place
            row = rotations[listed]
            row[0], row[1], row[PLACE] = key[0], key[1], place
            listed += 1
            if kind == w.RESET:
                low[qubit] = high[qubit] = 0
                mode |= _HAS_ZERO
        elif kind > w.RZ:
            if kind == w.BLOCK:
                break
            is_fresh = kind <= w.RESET
            if kind == w.WIRE:
                is_fresh = w.number(word) & (w.WRITTEN if mode & SHARP else w.FRESH) != 0
            elif kind >= w.TOFFOLI_START:
                target = w.third(word)
                if kind == w.TOFFOLI_START:
                    low[spare], high[spare] = low[target], high[target]
                else:
                    second = w.second(word)
                    controls = (low[qubit], high[qubit]), (low[second], high[second])
                    value, drawn = _product(controls, one, mode, products, draws, drawn)
                    low[target], high[target] = low[spare] ^ value[0], high[spare] ^ value[1]
                words[site] = w.DELETED
        if is_fresh:
            rules.h(low, high, qubit, (draws[drawn, 0], draws[drawn, 1]))
            drawn += 1
        site += 1
    return site, listed, drawn, mode


@inlined
def _product(
    controls: tuple[Bits, Bits], one: Bits, mode: int, products: Table, draws: Rows, drawn: int
) -> tuple[Bits, int]:
    a, s = rules.normalize(controls[0], one)
    b, t = rules.normalize(controls[1], one)
    is_constant = (a[0] | a[1] == 0) | (b[0] | b[1] == 0)
    if mode & _HAS_ZERO and is_constant | ((a[0] ^ b[0]) | (a[1] ^ b[1]) == 0):
        value = (0, 0) if is_constant else a  # 0·b = 0 and a·a = a
    else:
        pair = a + b if (a[0] < b[0]) | (a[0] == b[0]) & (a[1] < b[1]) else b + a
        slot, row = table.find(products, pair)
        entries = products[1]
        if row < 0:
            row = table.insert(products, slot, pair)
            entries[row, 4], entries[row, 5] = draws[drawn, 0], draws[drawn, 1]
            drawn += 1
        value = entries[row, 4], entries[row, 5]
    return rules.product(value, a, s, b, t, one), drawn


@kernel
def _merge_rotations(words: Words, rotations: Rows, start: int, pending: Table, mail: Mail) -> int:
    slots, entries, _ = pending
    for index in range(start, len(rotations)):
        soon = index + _PREFETCH_DISTANCE
        if soon < len(rotations):
            tag = table.tag_of((rotations[soon, 0], rotations[soon, 1]))
            prefetch(slots, table.home(slots, tag))
        key, place = (rotations[index, 0], rotations[index, 1]), rotations[index, PLACE]
        if place == MEASURED:
            reveal(words, pending, key)
            continue
        slot, row = table.find(pending, key)
        if place <= NOWHERE:
            earlier, place = NOWHERE - place, NOWHERE
        elif row < 0:
            entries[table.insert(pending, slot, key), PLACE] = place
            continue
        elif entries[row, PLACE] == MEASURED:
            words[place >> 1] = w.DELETED
            continue
        else:
            earlier = entries[row, PLACE]
        angle = merge(words, earlier, place, mail)
        if angle == ASKED:
            return index
        if place != NOWHERE:
            entries[row, PLACE] = place
            if angle == 0:
                table.remove(pending, slot, row)
    return len(rotations)
