"""The twin of `checking.merging` on unitary steps, which it takes as words.

The invariant is the reference's, with two changes of form. An entry keeps the sign of its axis, so
an angle is touched only when it merges. There are no marks: `spans` says whether anything after an
entry anticommutes with it.
"""

from typing import NamedTuple

import numpy as np

from tzap_ref.checking.compiled import entries as live
from tzap_ref.checking.compiled import rows, sheets, stabilizer
from tzap_ref.checking.compiled.entries import Entries
from tzap_ref.checking.compiled.rows import MINUS, POWER
from tzap_ref.checking.compiled.stabilizer import History, State
from tzap_ref.kernels import angles
from tzap_ref.kernels import words as w
from tzap_ref.kernels.angles import NOT_SMALL, PHASE
from tzap_ref.kernels.jit import Rows, Words, inlined, kernel

STEPS, EIGHTHS, ANSWER = range(3)
UNASKED, TOO_LONG = -1, -2
"""What counts[ANSWER] holds when it is not the number of a sum that Python has worked out."""


class Machine(NamedTuple):
    """The tableau is `xs` and `zs`. The `history` is kept only if `phased`.

    `counts` holds the steps taken so far, the eighths of the phase, and Python's answer.
    """

    counts: Words
    xs: Rows
    zs: Rows
    entries: Entries
    phased: bool
    history: History


def new_machine(wires: int, rotations: int, flips: int, phased: bool) -> Machine:
    """With room for so many RZ words, and so many `flips`: words of H or X."""
    xs, zs = rows.identities(wires, wires), rows.identities(wires, wires)
    each = np.arange(wires)
    columns = rows.FACTORS + each // 64
    xs[each, columns] = zs[each, columns + xs.shape[1] // 2] = np.int64(1) << each % 64
    counts = np.array([0, 0, UNASKED], np.int64)
    entries = live.new_entries(rotations, wires)
    return Machine(counts, xs, zs, entries, phased, stabilizer.new_history(flips * phased, wires))


@kernel
def take(machine: Machine, values: Rows, words: Words) -> tuple[int, int, bool]:
    """Take in words of H, X, CX and RZ. `values` must have room for a new angle at each.

    Returns how many it took. If it stops short, the next rotation needs a sum from Python: the
    other results are the angle that moves to it, and whether their axes are opposite.
    """
    xs, zs = machine.xs, machine.zs
    for index in range(len(words)):
        word = words[index]
        kind, wire = w.kind(word), w.first(word)
        x, z = xs[wire], zs[wire]
        if kind == w.CX:  # X_a becomes X_a·X_b, and Z_b becomes Z_a·Z_b.
            target = w.second(word)
            rows.multiply(x, x, xs[target])
            rows.multiply(zs[target], z, zs[target])
        elif kind == w.RZ:
            moved, opposite = _rotate(machine, values, x, z, w.number(word))
            if moved:
                return index, moved, opposite
        else:
            if machine.phased:
                stabilizer.record(machine.history, kind == w.H, x, z)
            if kind == w.X:
                z[POWER] ^= MINUS
            else:
                for column in range(len(x)):
                    x[column], z[column] = z[column], x[column]
        machine.counts[STEPS] += 1
    return len(words), 0, False


@kernel
def follow(state: State, history: History, start: int, end: int) -> None:
    """Take C†|0⟩ through this part of the history."""
    for index in range(start, end):
        if history.is_hadamard[index]:
            stabilizer.project(state, history.xs[index])
        else:
            stabilizer.apply(state, history.xs[index])


@kernel
def commutes_with_all(entries: Entries, pauli: Words) -> bool:
    room = entries.spans.probe
    return sheets.commutes(entries.axes, 0, entries.end[0], room[: sheets.list_probe(pauli, room)])


@inlined
def _rotate(machine: Machine, values: Rows, x: Words, z: Words, turn: int) -> tuple[int, bool]:
    """A rotation about z. Returns what `take` must ask Python; the angle 0 if there is nothing."""
    if not _is_clifford(turn):
        entries, site = machine.entries, machine.counts[STEPS]
        link = live.link_to(entries, z)
        entry, total = entries.links[link], TOO_LONG
        if entry and live.commutes_after(entries, entry, z):
            moved, opposite = entries.turns[entry], entries.axes.rows[entry, POWER] != z[POWER]
            total = _sum(machine.counts, values, turn, moved, opposite)
            if total == UNASKED:
                return moved, opposite
        if total == TOO_LONG:
            live.append(entries, link, z, turn, site)
            return 0, False
        if not _is_clifford(total):
            entries.axes.rows[entry, POWER] = z[POWER]
            entries.turns[entry], entries.sites[entry] = total, site
            return 0, False
        live.delete(entries, link)
        turn = total
    if turn & 2:  # S makes X into -i·X·Z, and Z makes it into -X.
        rows.multiply(x, x, z)
    x[POWER] = x[POWER] + 3 * (turn >> 1 & 1) + MINUS * (turn >> 2) & 3
    return 0, False


@inlined
def _is_clifford(turn: int) -> bool:
    return turn & ~6 == 0


@inlined
def _sum(counts: Words, values: Rows, turn: int, moved: int, opposite: bool) -> int:
    """The number of turn + moved; or on opposite axes, of turn - moved, and the phase gains moved.

    For e^(iθ·(1 - b)) = e^(iθ)·e^(-iθ·b). Python's answer, if there is one, is used up.
    """
    sign = -1 if opposite else 1
    if turn | moved < w.NAMED_ANGLES:
        counts[EIGHTHS] += moved * opposite
        return turn + sign * moved & 7
    answer: int = counts[ANSWER]
    if answer != UNASKED or turn | moved >= w.LARGE:
        counts[ANSWER] = UNASKED
        return answer
    addend = angles.load(values, moved)
    total = angles.numbered(values, angles.added(angles.load(values, turn), addend, sign, 1)[0])
    if total == NOT_SMALL:
        return UNASKED
    if opposite:
        angles.store(values, PHASE, angles.added(angles.load(values, PHASE), addend, 1, 1)[0])
    return total


@kernel
def negate(values: Rows, start: int, end: int) -> None:
    """Negate these rows of angles."""
    for row in range(start, end):
        angles.store(values, row, angles.added(angles.NOTHING, angles.load(values, row), -1, 1)[0])
