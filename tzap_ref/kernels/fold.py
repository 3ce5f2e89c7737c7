"""The twin of `passes.fold` over random parities: `fold`, `fold-complement` and `fold-toffoli`.

Parities do not depend on merges, so the work splits in two. One kernel walks ahead and lists the
key of each rotation; the other looks the keys up, and can fetch their slots before it needs them.
"""

from collections.abc import Iterator

import numpy as np

from tzap_ref.kernels import rules, table
from tzap_ref.kernels import words as w
from tzap_ref.kernels.draws import Draws
from tzap_ref.kernels.jit import Words, inlined, kernel, prefetch
from tzap_ref.kernels.job import BATCH, Job
from tzap_ref.kernels.merging import ASKED, merge
from tzap_ref.kernels.rules import Bits
from tzap_ref.kernels.table import Table
from tzap_ref.kernels.threads import ahead

_PLACE = 2
"""A listed or pending rotation is the two words of its key, and then 2·site + negated."""

_PREFETCH_DISTANCE = 16


def fold(job: Job, complements: bool) -> None:
    """Toffolis that `words.lower` has bracketed get the product rule."""
    pending = table.new_table(job.sites.lowered_rotations, _PLACE + 1)
    for site, rotations in ahead(_rotation_batches(job, complements), len(job.words)):
        done = 0
        while done < len(rotations):
            done = _merge_rotations(job.words, rotations, done, pending, job.mailbox.array)
            job.mailbox.answer_merge()
        job.report(site)


def _rotation_batches(job: Job, complements: bool) -> Iterator[tuple[int, Words]]:
    draws = Draws(job.draws)
    # One more wire holds a Toffoli's target as it was before the lowered gates.
    low, high = np.zeros((2, job.qubits + 1), np.int64)
    low[:-1], high[:-1] = draws.take(job.qubits).T
    products = table.new_table(job.sites.toffolis, 6)
    site = 0
    while site < len(job.words):
        end = min(site + BATCH, len(job.words))
        rotations, listed = np.empty((end - site, _PLACE + 1), np.int64), 0
        while site < end:
            site, listed, drawn = _list_rotations(
                job.words[:end],
                site,
                low,
                high,
                job.one,
                complements,
                draws.ready,
                products,
                rotations,
                listed,
            )
            draws.take(drawn)
        yield site, rotations[:listed]


@kernel
def _list_rotations(
    words: Words,
    site: int,
    low: Words,
    high: Words,
    one: Bits,
    complements: bool,
    draws: Words,
    products: Table,
    rotations: Words,
    listed: int,
) -> tuple[int, int, int]:
    """Walk on from `site` while the draws last. Returns the new `site`, `listed` and draws used."""
    drawn = 0
    while site < len(words) and drawn < len(draws):
        word = words[np.uint64(site)]
        kind, qubit = w.kind(word), w.first(word)
        if kind == w.CX:
            rules.cx(low, high, qubit, w.second(word))
        elif kind == w.RZ:
            key, negated = (low[qubit], high[qubit]), 0
            if complements:
                key, negated = rules.normalize(key, one)
            rotations[listed, 0], rotations[listed, 1] = key
            rotations[listed, _PLACE] = 2 * site + negated
            listed += 1
        elif kind == w.H or kind == w.FENCE:
            rules.h(low, high, qubit, (draws[drawn, 0], draws[drawn, 1]))
            drawn += 1
        elif kind == w.X:
            rules.x(low, high, qubit, one)
        else:
            target = w.third(word)
            if kind == w.TOFFOLI_START:
                low[-1], high[-1] = low[target], high[target]
            else:
                value, drawn = _product(word, low, high, one, draws, drawn, products)
                low[target], high[target] = low[-1] ^ value[0], high[-1] ^ value[1]
            words[site] = w.DELETED
        site += 1
    return site, listed, drawn


@inlined
def _product(
    word: int, low: Words, high: Words, one: Bits, draws: Words, drawn: int, products: Table
) -> tuple[Bits, int]:
    a, s = rules.normalize((low[w.first(word)], high[w.first(word)]), one)
    b, t = rules.normalize((low[w.second(word)], high[w.second(word)]), one)
    pair = a + b if a < b else b + a
    slot, row = table.find(products, pair)
    entries = products[1]
    if row < 0:
        row = table.insert(products, slot, pair)
        entries[row, 4], entries[row, 5] = draws[drawn, 0], draws[drawn, 1]
        drawn += 1
    return rules.product((entries[row, 4], entries[row, 5]), a, s, b, t, one), drawn


@kernel
def _merge_rotations(
    words: Words, rotations: Words, start: int, pending: Table, mailbox: Words
) -> int:
    slots, entries, _ = pending
    for index in range(max(start, 0), len(rotations)):
        soon = min(index + _PREFETCH_DISTANCE, len(rotations) - 1)
        prefetch(slots, table.home(slots, table.tag_of((rotations[soon, 0], rotations[soon, 1]))))
        key, place = (rotations[index, 0], rotations[index, 1]), rotations[index, _PLACE]
        slot, row = table.find(pending, key)
        if row < 0:
            row = table.insert(pending, slot, key)
        else:
            angle = merge(words, entries[row, _PLACE], place, mailbox)
            if angle == ASKED:
                return index
            if angle == 0:
                table.remove(pending, slot, row)
                continue
        entries[row, _PLACE] = place
    return len(rotations)
