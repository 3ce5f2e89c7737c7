"""The twin of `passes.cancel`.

Each wire's stack is a linked list: `top[q]` is the last surviving gate on q, or -1, and
`below[site, i]` is the gate before `site` on its i-th wire.
"""

import numpy as np
from numpy.typing import NDArray

from tzap_ref.kernels import words as w
from tzap_ref.kernels.jit import Words, inlined, kernel
from tzap_ref.kernels.job import BATCH, Job
from tzap_ref.kernels.merging import ASKED, ask


def cancel(job: Job) -> None:
    top = np.full(job.qubits, -1, np.int32)
    below = np.empty((len(job.words), 3 if job.sites.toffolis else 2), np.int32)
    site = 0
    while site < len(job.words):
        site = _cancel(job.words, site, top, below, job.mailbox.array)
        if (question := job.mailbox.question()) is not None:
            job.mailbox.answer((question[0] + question[1]).is_zero)
        job.report(site)


@kernel
def _cancel(
    words: Words, start: int, top: NDArray[np.int32], below: NDArray[np.int32], mailbox: Words
) -> int:
    end = min(start + BATCH, len(words))
    for site in range(max(start, 0), end):
        word = words[site]
        kind, a = w.kind(word), w.first(word)
        # A gate on fewer wires repeats its first one, so that one rule serves all.
        b = w.second(word) if (kind == w.CX) | (kind == w.CCX) else a
        last = top[a]
        earlier = words[np.uint32(last)] if last >= 0 else w.DELETED
        if kind == w.CCX:
            _cancel_toffoli(words, site, earlier, top, below)
            continue
        undone = (earlier == word) & (top[b] == last) & (kind != w.FENCE)
        if (kind == w.RZ) & (w.kind(earlier) == w.RZ):
            undone = _are_inverse(w.number(earlier), w.number(word), mailbox)
            if undone == ASKED:
                return site
        if undone:
            top[a], top[b] = below[last, 0], below[last, 1]
            words[last] = words[site] = w.DELETED
        else:
            below[site, 0], below[site, 1] = last, top[b]
            top[a] = top[b] = site
    return end


@inlined
def _are_inverse(earlier: int, later: int, mailbox: Words) -> int:
    if min(earlier, later) >= w.NAMED_ANGLES:
        return ask(mailbox, earlier, later, 0)
    return int(max(earlier, later) < w.NAMED_ANGLES and (earlier + later) & 7 == 0)


@inlined
def _cancel_toffoli(
    words: Words, site: int, earlier: int, top: NDArray[np.int32], below: NDArray[np.int32]
) -> None:
    a, b, target = w.first(words[site]), w.second(words[site]), w.third(words[site])
    last = top[a]
    # A Toffoli that is on top of all three wires has the same wires.
    if w.kind(earlier) == w.CCX and w.third(earlier) == target and top[b] == top[target] == last:
        top[w.first(earlier)], top[w.second(earlier)] = below[last, 0], below[last, 1]
        top[target] = below[last, 2]
        words[last] = words[site] = w.DELETED
    else:
        below[site, 0], below[site, 1], below[site, 2] = last, top[b], top[target]
        top[a] = top[b] = top[target] = site
