"""The twin of `passes.cancel`.

Each wire's stack is a linked list: `top[q]` is the last surviving gate on q, or -1, and
`below[site, i]` is the gate before `site` on its i-th wire.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tzap_ref.kernels import angles, blocks
from tzap_ref.kernels import words as w
from tzap_ref.kernels.arguments import pinned
from tzap_ref.kernels.jit import Words, inlined, kernel
from tzap_ref.kernels.job import BATCH, Job
from tzap_ref.kernels.merging import ASKED, Mail, ask, small_sum
from tzap_ref.passes import cancel as reference

Stacks = tuple[NDArray[np.int32], Annotated[NDArray[np.int32], 2]]


def cancel(job: Job) -> None:
    blocks.rewrite_all(job.words, job.codebook, reference.cancel)
    top = np.full(job.qubits, -1, np.int32)
    below = np.empty((len(job.words), 3 if job.sites.toffolis else 2), np.int32)
    site, stacks = 0, pinned((top, below))
    while site < len(job.words):
        site = _cancel(job.words, site, stacks, job.mailbox.mail(BATCH))
        if (question := job.mailbox.question()) is not None:
            job.mailbox.answer((question[0] + question[1]).is_zero)
        job.report(site)


@kernel
def _cancel(words: Words, start: int, stacks: Stacks, mail: Mail) -> int:
    top, below = stacks
    end = start + BATCH if start + BATCH < len(words) else len(words)
    for site in range(start, end):
        word = words[site]
        kind, a = w.kind(word), w.first(word)
        if (kind == w.DELETED) | (kind > w.WIRE):
            continue
        # A gate on fewer wires repeats its first one, so that one rule serves all.
        b = w.second(word) if (kind == w.CX) | (kind == w.CCX) else a
        last = top[a]
        earlier = words[last] if last >= 0 else w.DELETED
        if kind == w.CCX:
            _cancel_toffoli(words, site, earlier, stacks)
            continue
        undone = (earlier == word) & (top[b] == last) & (kind <= w.CX)
        if (kind == w.RZ) & (w.kind(earlier) == w.RZ):
            undone = _are_inverse(w.number(earlier), w.number(word), mail)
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
def _are_inverse(earlier: int, later: int, mail: Mail) -> int:
    if (earlier < w.NAMED_ANGLES) | (later < w.NAMED_ANGLES):
        return ((earlier | later) < w.NAMED_ANGLES) & ((earlier + later) & 7 == 0)
    total = small_sum(mail, earlier, later, 0)
    return ask(mail[0], earlier, later, 0) if total == angles.NOT_SMALL else total == 0


@inlined
def _cancel_toffoli(words: Words, site: int, earlier: int, stacks: Stacks) -> None:
    top, below = stacks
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
