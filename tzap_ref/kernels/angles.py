"""Exact angles that kernels can work with, and the numbers by which words refer to angles.

A kernel holds pi·π + rational as two decimals: PI_UNIT·pi, and rational. An angle is *small* if it
has that form and `spelling` can write it; 17 digits fit down to 10^-19. Each reduced angle has one
of three kinds of number, and only that kind:

    0 to 7        the multiples of π/4
    below LARGE   any other small angle: its row in `values`, which never changes
    from LARGE    an angle that only Python holds

Two rows may hold the same angle. The rows from 8 to FIRST_FREE are for the kernels' own use.
"""

from typing import TypeAlias

import numpy as np

from tzap_ref.circuit import EIGHTHS, Angle
from tzap_ref.circuit.phase import PI_UNIT
from tzap_ref.kernels import decimals
from tzap_ref.kernels.decimals import LIMB, Decimal
from tzap_ref.kernels.jit import Rows, inlined, kernel
from tzap_ref.kernels.words import LARGE, NAMED_ANGLES

Exact: TypeAlias = tuple[Decimal, Decimal]

MOST_ARGUMENTS = 8
COUNT, PHASE, ARGUMENTS = range(NAMED_ANGLES, NAMED_ANGLES + 3)
"""values[COUNT, 0] rows are in use. PHASE adds up global phases. The reader fills ARGUMENTS."""
FIRST_FREE = ARGUMENTS + MOST_ARGUMENTS

NOTHING = (decimals.ZERO, decimals.ZERO)
NOT_SMALL = -1
LIMIT = 10**decimals.WHOLE_DIGITS - 1


def exact(angle: Angle) -> Exact | None:
    """The angle as two decimals, if it has that form."""
    pi, rational = decimals.of(angle.pi, PI_UNIT), decimals.of(angle.rational)
    if pi and rational and not angle.terms and -LIMIT <= rational[0] < LIMIT:
        return pi, rational
    return None


def _angle(row: list[int]) -> Angle:
    pi, rational = row[:3], row[3:]
    return Angle(
        decimals.fraction(pi[0], pi[1], pi[2], PI_UNIT) if any(pi) else 0,
        decimals.fraction(*rational) if any(rational) else 0,
    )


class AngleTable:
    """The angles of one circuit, by number. `values` goes to the kernels, which append to it."""

    def __init__(self) -> None:
        self.values = np.zeros((64, 6), np.int64)
        self.values[:NAMED_ANGLES] = np.reshape([exact(each) for each in EIGHTHS], (-1, 6))
        self.values[COUNT, 0] = FIRST_FREE
        self.large: list[Angle] = []
        self._numbers: dict[Angle, int] = {}

    def __getitem__(self, number: int) -> Angle:
        if number >= LARGE:
            return self.large[number - LARGE]
        return EIGHTHS[number] if number < NAMED_ANGLES else _angle(self.values[number].tolist())

    def __getstate__(self) -> dict[str, object]:
        """A copy or a pickle shares nothing, and leaves out the room."""
        values = self.values[: self.values[COUNT, 0]].copy()
        return {"values": values, "large": self.large.copy(), "_numbers": self._numbers.copy()}

    def number(self, angle: Angle) -> int:
        """The number of a reduced angle."""
        if angle.eighths is not None:
            return angle.eighths
        if (number := self._numbers.get(angle)) is None:
            held = exact(angle)
            if held and is_small(held):
                self.reserve(1)
                number = int(append(self.values, held))
            else:
                number = LARGE + len(self.large)
                self.large.append(angle)
            self._numbers[angle] = number
        return number

    def reserve(self, more: int) -> None:
        """Make room for more rows. Room that is never written to costs no memory."""
        count = self.values.item(COUNT, 0)
        if count + more > len(self.values):
            larger = np.empty((2 * (count + more), self.values.shape[1]), np.int64)
            larger[:count] = self.values[:count]
            self.values = larger

    @property
    def has_small(self) -> bool:
        return bool(self.values.item(COUNT, 0) > FIRST_FREE)

    def take_phase(self) -> Angle:
        """The phase that kernels have added up since the last call."""
        phase = _angle(self.values[PHASE].tolist())
        self.values[PHASE] = 0
        return phase


@inlined
def load(values: Rows, row: int) -> Exact:
    held = values[row]
    return (held[0], held[1], held[2]), (held[3], held[4], held[5])


@inlined
def store(values: Rows, row: int, angle: Exact) -> None:
    held = values[row]
    (held[0], held[1], held[2]), (held[3], held[4], held[5]) = angle


@inlined
def append(values: Rows, angle: Exact) -> int:
    row: int = values[COUNT, 0]
    values[COUNT, 0] = row + 1
    store(values, row, angle)
    return row


@inlined
def added(total: Exact, angle: Exact, times: int, over: int) -> tuple[Exact, bool]:
    """total + angle·times/over, reduced as `Angle.reduced` does, and whether that is exact."""
    pi, is_pi_exact = decimals.scaled(angle[0], times, over)
    rational, is_exact = decimals.scaled(angle[1], times, over)
    whole, high, low = decimals.plus(total[0], pi)
    is_whole = high | low == 0  # So that π itself stays positive.
    whole = (whole + PI_UNIT - is_whole) % (2 * PI_UNIT) - PI_UNIT + is_whole
    return ((whole, high, low), decimals.plus(total[1], rational)), is_pi_exact & is_exact


@inlined
def eighths(angle: Exact) -> int:
    """As `Angle.eighths`, with -1 for None."""
    (whole, high, low), rational = angle
    quarters = 4 * whole + high // (LIMB // 4)
    if not decimals.is_zero(rational) or low | high % (LIMB // 4) | quarters % PI_UNIT:
        return -1
    return quarters // PI_UNIT & 7


@inlined
def is_small(angle: Exact) -> bool:
    """Each part is a short decimal that will not snap, or pi is a ratio of integers below 10^18."""
    pi, rational = angle
    multiple, is_decimal = decimals.scaled(pi, 1, PI_UNIT)
    fits = not decimals.may_snap(multiple) if is_decimal else pi[1] % 10**4 | pi[2] == 0
    in_range: bool = fits & (rational[0] >= -LIMIT) & (rational[0] < LIMIT)
    return in_range & (not decimals.may_snap(rational))


@inlined
def numbered(values: Rows, angle: Exact) -> int:
    """A number for a reduced angle, or NOT_SMALL. There must be room for one more row."""
    named = eighths(angle)
    if named >= 0:
        return named
    return append(values, angle) if is_small(angle) else NOT_SMALL


@kernel
def merged(values: Rows, moved: int, angle: int, opposite: int) -> int:
    """The number of angle + moved; or, if `opposite`, of angle - moved, with moved added to the
    phase. If any of them is large, it is NOT_SMALL and nothing has changed.
    """
    if (moved | angle) >= LARGE:
        return NOT_SMALL
    addend = load(values, moved)
    total = numbered(values, added(load(values, angle), addend, 1 - 2 * opposite, 1)[0])
    if opposite and total != NOT_SMALL:
        store(values, PHASE, added(load(values, PHASE), addend, 1, 1)[0])
    return total
