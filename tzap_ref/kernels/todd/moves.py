"""The moves of `passes/todd/moves.py` on machine words, with one elimination for all z.

A column is one word, and a·aᵀ is n words: its rows, from the diagonal on. Let L be the span of
the columns' a·aᵀ. A set Y suits z if its M is 0, or is some z∧e = z·eᵀ + e·zᵀ that lies in L. (M
may also hold z·zᵀ, but trading two columns that differ by z takes that out, and changes nothing.)
Each a∧e is hashed modulo L to one word, linearly. So the e for z = a + b are dependencies among n
words, and each is then confirmed exactly.

Invariants: the first `size` columns are distinct and nonzero, and have the tensor that they had at
the start. A zero column stands after them, and is in Y just if Y is odd without it.
"""

from typing import NamedTuple

import numpy as np

from tzap_ref.kernels.jit import Rows, Words, bit_count, inlined, kernel

MAX_RANK = 56
"""Near 64, too many dependencies among n hashes would be accidents."""

SIZE, BEST_SIZE, RANDOM, WORK, IDLE, KICKS = range(6)
"""The cells of `Walk.state`. IDLE and KICKS count what has lately been tried in vain."""

_PATIENCE = 12
_NOTHING = -(1 << 40)
_UNIT = 1 << 16


class Style(NamedTuple):
    """How a walk picks its moves."""

    thorough: int  # 1 to look beyond M = 0 always, and 0 to do so only when that gains little
    noise: int  # a move's score is its gain plus a random amount below this
    enough: int  # the z are tried in random order, until so many may gain
    kicks: int  # the walk is over after so many kicks that have not led lower


class Walk(NamedTuple):
    """A set of columns on its way down, and the room that a move needs."""

    state: Words
    columns: Words
    best: Words
    rows: Rows  # L in reduced echelon form: a matrix M, then the set Y that has it
    pivots: Words  # 64·i + j for a row whose pivot is M[i, j]; -1 where M is 0
    hashes: Rows  # of each unit matrix, modulo L
    wedges: Rows  # the hash of a∧e, for each column a and unit vector e
    slots: Words  # an open-addressed table, from z to the latest pair with that sum
    pairs: Rows  # two columns, and the pair before it with the same sum, or -1
    sums: Words  # the slots in use
    common: Words  # for each column, whether it is in each of 64 random Y with M = 0
    lanes: Words  # the same, for 64 random Y that suit one z
    chosen: Words  # whether each column is in the Y of the best move so far
    spare: Rows

    @staticmethod
    def with_room(size: int, rank: int) -> "Walk":
        size += 20
        pairs, width = size * size // 2, rank + size // 64 + 1
        shapes = [6, size, size, (size, width), size, (rank, rank), (size, rank)]
        shapes += [2 << pairs.bit_length(), (pairs, 3), pairs, size, size, size, (4, width + 64)]
        return Walk(*(np.zeros(shape, np.int64) for shape in shapes))


@inlined
def _random(state: Words) -> int:
    """SplitMix64."""
    state[RANDOM] -= 0x61C8864680B583EB
    word = state[RANDOM]
    word = (word ^ (word >> 30 & (1 << 34) - 1)) * -0x40A7B892E31B1A47
    word = (word ^ (word >> 27 & (1 << 37) - 1)) * -0x6B2FB644ECCEEE15
    return word ^ (word >> 31 & (1 << 33) - 1)  # type: ignore[no-any-return]


@inlined
def _below(state: Words, bound: int) -> int:
    return (_random(state) & 0xFFFFFFFF) * bound >> 32


@inlined
def _lowest(word: int) -> int:
    return bit_count((word & -word) - 1)


@inlined
def _eliminate(walk: Walk, size: int, rank: int) -> None:
    """Fill `rows`, `pivots` and `common`."""
    rows, width = walk.rows, walk.rows.shape[1]
    for row in range(size):
        column = walk.columns[row]
        for i in range(width):
            rows[row, i] = column >> i << i if i < rank and column >> i & 1 else 0
        rows[row, rank + (row >> 6)] = 1 << (row & 63)
    for row in range(size + 1):
        walk.common[row] = 0
    for row in range(size):
        i = 0
        while i < rank and rows[row, i] == 0:
            i += 1
        if i == rank:
            walk.pivots[row] = -1
            _mix(walk.common, rows[row], _random(walk.state), size, rank)
            continue
        j, source = _lowest(rows[row, i]), rows[row]
        walk.pivots[row] = 64 * i + j
        for other in range(size):
            if other != row and rows[other, i] >> j & 1:
                target = rows[other]
                for word in range(width):
                    target[word] ^= source[word]
    walk.state[WORK] += size * size * (8 + width // 4)


@inlined
def _mix(lanes: Words, row: Words, where: int, size: int, rank: int) -> None:
    """Add the Y of a row to the lanes in `where`."""
    for column in range(size):
        added = where & -(row[rank + (column >> 6)] >> (column & 63) & 1)
        lanes[column] ^= added
        lanes[size] ^= added


@inlined
def _hash(walk: Walk, size: int, rank: int) -> None:
    """Fill `wedges`. A pivot hashes as the rest of its row does, so all of L hashes to 0."""
    hashes = walk.hashes
    for i in range(rank):
        for j in range(i, rank):
            hashes[i, j] = hashes[j, i] = _random(walk.state)
    for row in range(size):
        if walk.pivots[row] >= 0:
            total = 0
            for i in range(rank):
                rest = walk.rows[row, i]
                while rest:
                    total ^= hashes[i, _lowest(rest)]
                    rest &= rest - 1
            i, j = walk.pivots[row] >> 6, walk.pivots[row] & 63
            hashes[i, j] = hashes[j, i] = hashes[i, j] ^ total
    for i in range(rank):
        hashes[i, i] = 0
    for row in range(size + 1):
        for j in range(rank):
            total = 0
            for i in range(rank):
                total ^= hashes[j, i] & -(walk.columns[row] >> i & 1)
            walk.wedges[row, j] = total
    walk.state[WORK] += size * rank * rank


@inlined
def _group_pairs(walk: Walk, size: int) -> int:
    """Chain the pairs of columns by their sums, and return the number of sums."""
    slots, pairs, columns = walk.slots, walk.pairs, walk.columns
    mask = 1
    while mask < size * size and 2 * mask + 1 < len(slots):
        mask = 2 * mask + 1
    for slot in range(mask + 1):
        slots[slot] = -1
    count = sums = 0
    for second in range(size + 1):
        for first in range(second):
            z = columns[first] ^ columns[second]
            slot = (z ^ z >> 29) * -0x61C8864680B583EB >> 36 & mask
            while (
                slots[slot] >= 0
                and columns[pairs[slots[slot], 0]] ^ columns[pairs[slots[slot], 1]] != z
            ):
                slot = (slot + 1) & mask
            if slots[slot] < 0:
                walk.sums[sums] = slot
                sums += 1
            pairs[count, 0], pairs[count, 1], pairs[count, 2] = first, second, slots[slot]
            slots[slot] = count
            count += 1
    walk.state[WORK] += 24 * count
    return sums


@inlined
def _needless(walk: Walk, pair: int, z: int) -> int:
    """The pivots of the e that only trade columns within pairs: z, and differences of pairs."""
    basis, count, pivots = walk.spare[0], 0, 0
    origin, vector = walk.columns[walk.pairs[pair, 0]], z
    while True:
        for index in range(count):
            if vector & basis[index] & -basis[index]:
                vector ^= basis[index]
        if vector:
            basis[count] = vector
            pivots |= vector & -vector
            count += 1
        pair = walk.pairs[pair, 2]
        if pair < 0:
            return pivots
        vector = origin ^ walk.columns[walk.pairs[pair, 0]]


@inlined
def _solve(walk: Walk, z: int, e: int, size: int, rank: int) -> bool:
    """Whether z∧e lies in L. If so, `spare[3]` is a row that holds its Y."""
    total = walk.spare[3]
    for i in range(walk.rows.shape[1]):
        total[i] = ((e & -(z >> i & 1)) ^ (z & -(e >> i & 1))) >> i << i if i < rank else 0
    for row in range(size):
        pivot = walk.pivots[row]
        if pivot >= 0 and total[pivot >> 6] >> (pivot & 63) & 1:
            for i in range(walk.rows.shape[1]):
                total[i] ^= walk.rows[row, i]
    walk.state[WORK] += size * (8 + rank // 4)
    left = 0
    for i in range(rank):
        left |= total[i]
    return left == 0


@inlined
def _widen(walk: Walk, pair: int, z: int, size: int, rank: int) -> int:
    """Fill `lanes` if more sets suit z than suit every vector. Returns the lanes that hold one."""
    needless, words, makers = _needless(walk, pair, z), walk.spare[1], walk.spare[2]
    first, second = walk.wedges[walk.pairs[pair, 0]], walk.wedges[walk.pairs[pair, 1]]
    count = widened = 0
    for i in range(rank):
        words[count], makers[count] = first[i] ^ second[i], 1 << i
        count += 1 - (needless >> i & 1)
    while count:
        count -= 1
        word, e = words[count], makers[count]
        if word:
            pivot = word & -word
            for other in range(count):
                hit = -1 if words[other] & pivot else 0
                words[other] ^= word & hit
                makers[other] ^= e & hit
        elif _solve(walk, z, e, size, rank):
            if not widened:
                for column in range(size + 1):
                    walk.lanes[column] = walk.common[column]
            where = _random(walk.state)
            _mix(walk.lanes, walk.spare[3], where, size, rank)
            widened |= where
    walk.state[WORK] += 40 + rank * rank // 2
    return widened


@inlined
def _best_lane(walk: Walk, lanes: Words, pair: int, size: int, among: int) -> tuple[int, int]:
    """The greatest gain of a lane in `among`, and that lane. Y gains by the pairs that it parts."""
    gains, odd = walk.spare[0], lanes[size]
    for lane in range(64):
        gains[lane] = 0
    while pair >= 0:
        parted, worth = lanes[walk.pairs[pair, 0]] ^ lanes[walk.pairs[pair, 1]], 2
        if walk.pairs[pair, 1] == size:
            worth, odd = 1, 0
        for lane in range(64):
            gains[lane] += worth & -(parted >> lane & 1)
        pair = walk.pairs[pair, 2]
        walk.state[WORK] += 40
    best = _NOTHING
    for lane in range(64):
        if among >> lane & 1:
            best = max(best, 64 * (gains[lane] - (odd >> lane & 1)) + lane)
    walk.state[WORK] += 80
    return best >> 6, best & 63


@inlined
def _choose(
    walk: Walk, sums: int, rank: int, wide: int, noise: int, enough: int
) -> tuple[int, int]:
    """The gain and the z of a move, whose Y is left in `chosen`; z is 0 if there is none.

    Only the `wide` search looks beyond M = 0. If no move gains, it picks one that keeps the size,
    or makes an odd size even: the next move can often take that column back.
    """
    size = walk.state[SIZE]
    best_score, best_gain, best_z = _NOTHING, 0, 0
    for tried in range(sums):
        pick = tried + _below(walk.state, sums - tried)
        slot = walk.sums[pick]
        walk.sums[pick], walk.sums[tried] = walk.sums[tried], slot
        pair = walk.slots[slot]
        z = walk.columns[walk.pairs[pair, 0]] ^ walk.columns[walk.pairs[pair, 1]]
        widened = _widen(walk, pair, z, size, rank) if wide else 0
        lanes = walk.lanes if widened else walk.common
        luck = (_random(walk.state) & _UNIT - 1) * noise
        most, link = 0, pair
        while link >= 0:
            most += 2 * (lanes[walk.pairs[link, 0]] != lanes[walk.pairs[link, 1]])
            link = walk.pairs[link, 2]
        walk.state[WORK] += 30
        if (most or widened) and most * _UNIT + luck > best_score:
            gain, lane = _best_lane(walk, lanes, pair, size, -1 if most else widened)
            score = gain * _UNIT + luck if gain > 0 else (luck // noise) - _UNIT
            if gain >= -(size & 1) and (gain > 0 or widened >> lane & 1) and score > best_score:
                best_score, best_gain, best_z = score, gain, z
                for column in range(size + 1):
                    walk.chosen[column] = lanes[column] >> lane & 1
        enough -= most > 0
        if enough <= 0 and best_gain > 0:
            break
    return best_gain, best_z


@inlined
def _toggle(columns: Words, size: int, column: int) -> int:
    """Add a column, or drop its equal, and return the new size."""
    twin = 0
    while twin < size and columns[twin] != column:
        twin += 1
    if twin < size:
        columns[twin] = columns[size - 1]
        return size - 1
    columns[size] = column
    return size + (column != 0)


@inlined
def _move(walk: Walk, z: int, size: int) -> int:
    """Add z to the chosen columns, and return the new size."""
    kept = 0
    for index in range(size + 1):
        kept = _toggle(walk.columns, kept, walk.columns[index] ^ (z & -walk.chosen[index]))
    return kept


@inlined
def _kick(walk: Walk, size: int) -> int:
    """Start from `best` and the 16 points of a flat through five of its columns.

    The tensor of a flat of dimension 4 is zero. Returns the new size, which is at most 11 more.
    """
    corners = walk.spare[0]
    for index in range(size):
        walk.columns[index] = walk.best[index]
    walk.columns[size] = 0
    for corner in range(5):
        corners[corner] = walk.columns[_below(walk.state, size + 1)]
    for choice in range(16):
        point = corners[4]
        for corner in range(4):
            point ^= (corners[corner] ^ corners[4]) & -(choice >> corner & 1)
        size = _toggle(walk.columns, size, point)
    return size


@kernel
def advance(walk: Walk, rank: int, style: Style, until: int) -> int:
    """Make moves until the work reaches `until`, or the walk is over: then return 1.

    `best` follows the latest of the smallest sets. The walk is kicked when no move gains, and it
    has made _PATIENCE that did not.
    """
    thorough, noise, enough, kicks = style
    state = walk.state
    while state[WORK] < until:
        size = state[SIZE]
        walk.columns[size] = 0
        _eliminate(walk, size, rank)
        sums, gain, z = _group_pairs(walk, size), 0, 0
        for wide in range(thorough, 2):
            if wide:
                _hash(walk, size, rank)
            gain, z = _choose(walk, sums, rank, wide, noise, enough if wide else sums)
            if gain > 1:
                break
        state[IDLE] += gain <= 0
        if z and (gain > 0 or state[IDLE] <= _PATIENCE):
            size = _move(walk, z, size)
        elif state[KICKS] < kicks:
            size, state[KICKS], state[IDLE] = _kick(walk, state[BEST_SIZE]), state[KICKS] + 1, 0
        else:
            return 1
        state[SIZE] = size
        state[WORK] += 2000
        if size < state[BEST_SIZE]:
            state[KICKS] = state[IDLE] = 0
        if size <= state[BEST_SIZE]:
            state[BEST_SIZE] = size
            for index in range(size):
                walk.best[index] = walk.columns[index]
    return 0
