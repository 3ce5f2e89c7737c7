"""The merge step of Algorithm 1 on words, shared by the folding kernels.

Kernels add multiples of π/4 themselves. For any other pair of angles a kernel leaves a question in
its mailbox and returns; Python answers exactly, and the kernel takes up the same gate again.
"""

import numpy as np

from tzap_ref.circuit import EIGHTHS, Angle, Rz
from tzap_ref.circuit.phase import Phase
from tzap_ref.kernels import words as w
from tzap_ref.kernels.jit import Words, inlined
from tzap_ref.kernels.packed import Codebook

ASKED = NO_ANSWER = -1
_IS_ASKING, _EARLIER, _LATER, _OPPOSITE, _ANSWER, _PHASE_EIGHTHS = range(6)


class Mailbox:
    """The Python end. `array` goes to the kernel."""

    def __init__(self, codebook: Codebook, phase: Phase) -> None:
        self.array = np.array([0, 0, 0, 0, NO_ANSWER, 0], np.int64)
        self._codebook = codebook
        self._phase = phase

    def question(self) -> tuple[Angle, Angle, bool] | None:
        """The earlier angle, the later one, and whether their bits are opposite."""
        asking, earlier, later, opposite, _, _ = self.array.tolist()
        angles = self._codebook.angles
        return (angles[earlier], angles[later], bool(opposite)) if asking else None

    def answer(self, number: int) -> None:
        self.array[_IS_ASKING] = 0
        self.array[_ANSWER] = number

    def answer_merge(self) -> None:
        """If the kernel has asked for a merged angle, work it out as `fold` does."""
        if (question := self.question()) is not None:
            moved, later, opposite = question
            if opposite:
                self._phase.add(moved)
            total = Rz(later + (-moved if opposite else moved), 0).angle
            self.answer(self._codebook.angle_number(total))

    def close(self) -> None:
        """Collect the phase of the merges that the kernel made unaided."""
        self._phase.add(EIGHTHS[self.array[_PHASE_EIGHTHS] % 8])


@inlined
def ask(mailbox: Words, earlier: int, later: int, opposite: int) -> int:
    """Python's answer about two angles if it is waiting; otherwise post the question."""
    answer: int = mailbox[_ANSWER]
    mailbox[_ANSWER] = NO_ANSWER
    mailbox[_IS_ASKING] = answer == NO_ANSWER
    mailbox[_EARLIER], mailbox[_LATER], mailbox[_OPPOSITE] = earlier, later, opposite
    return answer


@inlined
def merge(words: Words, earlier: int, later: int, mailbox: Words) -> int:
    """Move a rotation into a later one, and return the new angle, or ASKED with nothing changed.

    Each is given as 2·site + negated.
    """
    moved, angle = w.number(words[earlier >> 1]), w.number(words[later >> 1])
    opposite = (earlier ^ later) & 1
    if (moved | angle) < w.NAMED_ANGLES:
        mailbox[_PHASE_EIGHTHS] += moved * opposite
        angle = (angle + moved * (1 - 2 * opposite)) & 7
    else:
        angle = ask(mailbox, moved, angle, opposite)
        if angle == ASKED:
            return ASKED
    rotation = w.RZ | w.first(words[later >> 1]) << w.FIRST | angle << w.SECOND
    words[earlier >> 1] = w.DELETED
    words[later >> 1] = rotation if angle else w.DELETED
    return angle
