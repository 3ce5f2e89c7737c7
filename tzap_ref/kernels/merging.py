"""The merge step of Algorithm 1 on words, shared by the folding kernels.

Kernels add small angles themselves. If an angle or a sum is large, a kernel leaves a question in
its mailbox and returns; Python answers exactly, and the kernel takes up the same gate again.
"""

from typing import TypeAlias

import numpy as np

from tzap_ref.circuit import EIGHTHS, Angle, Rz
from tzap_ref.circuit.phase import Phase
from tzap_ref.kernels import angles, table
from tzap_ref.kernels import words as w
from tzap_ref.kernels.angles import AngleTable
from tzap_ref.kernels.arguments import pinned
from tzap_ref.kernels.jit import Rows, Words, address_of, call, inlined
from tzap_ref.kernels.rules import Bits
from tzap_ref.kernels.table import Table

Mail: TypeAlias = tuple[Words, Rows, int]
"""The kernel's end of a mailbox: the letter, the small angles, and the address of their adder."""

ASKED = NO_ANSWER = -1

PLACE = 2
"""After the two words of a key comes the place of its rotation: 2·site + negated."""

MEASURED = -1
"""In the place of a pending rotation: the bit is classical, and absorbs every rotation."""

NOWHERE = -2
"""In the place of the later rotation: the earlier one acts on a constant."""

_IS_ASKING, _EARLIER, _LATER, _OPPOSITE, _ANSWER, _PHASE_EIGHTHS = range(6)


class Mailbox:
    """The Python end."""

    def __init__(self, known: AngleTable) -> None:
        self._letter = np.array([0, 0, 0, 0, NO_ANSWER, 0], np.int64)
        self._angles, self._phase = known, Phase()
        self._values: Rows | None = None
        self._adder = 0

    def mail(self, merges: int) -> Mail:
        """The kernel's end, for one call that makes at most so many merges."""
        self._angles.reserve(merges)
        if not self._adder and self._angles.has_small:
            self._adder, self._values = address_of(angles.merged), None
        if self._angles.values is not self._values:
            self._values = self._angles.values
            self._mail: Mail = pinned((self._letter, self._values, self._adder))
        return self._mail

    def question(self) -> tuple[Angle, Angle, bool] | None:
        """The earlier angle, the later one, and whether their bits are opposite."""
        asking, earlier, later, opposite, _, _ = self._letter.tolist()
        return (self._angles[earlier], self._angles[later], bool(opposite)) if asking else None

    def answer(self, number: int) -> None:
        self._letter[_IS_ASKING] = 0
        self._letter[_ANSWER] = number

    def answer_merge(self) -> None:
        """If the kernel has asked for a merged angle, work it out as `fold` does."""
        if (question := self.question()) is not None:
            moved, later, opposite = question
            if opposite:
                self._phase.add(moved)
            total = Rz(later + (-moved if opposite else moved), 0).angle
            self.answer(self._angles.number(total))

    def close(self) -> Angle:
        """The global phase that all the merges have left."""
        self._phase.add(EIGHTHS[self._letter[_PHASE_EIGHTHS] % 8])
        self._phase.add(self._angles.take_phase())
        return self._phase.total()


@inlined
def ask(letter: Words, earlier: int, later: int, opposite: int) -> int:
    """Python's answer about two angles if it is waiting; otherwise post the question."""
    answer: int = letter[_ANSWER]
    letter[_ANSWER] = NO_ANSWER
    letter[_IS_ASKING] = answer == NO_ANSWER
    letter[_EARLIER], letter[_LATER], letter[_OPPOSITE] = earlier, later, opposite
    return answer


@inlined
def small_sum(mail: Mail, moved: int, angle: int, opposite: int) -> int:
    """As `angles.merged`."""
    _, values, adder = mail
    return call(adder, (values, moved, angle, opposite))[0] if adder else angles.NOT_SMALL


@inlined
def merge(words: Words, earlier: int, later: int, mail: Mail) -> int:
    """Move a rotation into a later one, and return the new angle, or ASKED with nothing changed.

    Each is given as its place.
    """
    letter = mail[0]
    rotation = words[later >> 1] if later != NOWHERE else w.RZ
    moved, angle = w.number(words[earlier >> 1]), w.number(rotation)
    opposite = (earlier ^ later) & 1
    if (moved | angle) < w.NAMED_ANGLES:
        letter[_PHASE_EIGHTHS] += moved * opposite
        total = (angle + moved * (1 - 2 * opposite)) & 7
    else:
        total = small_sum(mail, moved, angle, opposite)
        if total == angles.NOT_SMALL:
            total = ask(letter, moved, angle, opposite)
        if total == ASKED:
            return ASKED
    words[earlier >> 1] = w.DELETED
    if later != NOWHERE:
        rotation += total - angle << w.SECOND
        words[later >> 1] = rotation if total else w.DELETED
    return total


@inlined
def reveal(words: Words, pending: Table, key: Bits) -> bool:
    """A bit becomes classical, and a rotation on it goes. Returns whether the key is new."""
    entries = pending[1]
    slot, row = table.find(pending, key)
    is_new = row < 0
    if is_new:
        row = table.insert(pending, slot, key)
    elif entries[row, PLACE] != MEASURED:
        words[entries[row, PLACE] >> 1] = w.DELETED
    entries[row, PLACE] = MEASURED
    return is_new
