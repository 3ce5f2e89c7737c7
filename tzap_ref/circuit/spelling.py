"""How a rotation is split into the gates that are written for it.

Invariant: the parts add up to the angle modulo 2π.
"""

from tzap_ref.circuit.angle import EIGHTHS, Angle

ROTATION_NAMES = {1: "t", 2: "s", 4: "z", 6: "sdg", 7: "tdg"}
"""The rotations that have a name of their own, by multiple of π/4."""

_NAMED_PARTS = ((), (1,), (2,), (2, 1), (4,), (4, 1), (6,), (7,))
_HUGE = 10**6


def written_parts(angle: Angle) -> tuple[Angle, ...]:
    """3π/4 is `s t`, 5π/4 is `z t`, 0 is nothing, and most angles are one gate.

    A huge rational is written apart from what was added to it: a reader that works in doubles
    would take `u1(1.0e17+pi)` for `u1(1.0e17)`.
    """
    parts = []
    while abs(angle.rational) > _HUGE:
        digits = len(str(abs(int(angle.rational))))
        if angle == Angle(rational=round(angle.rational, 17 - digits)):
            break  # One literal, no longer than a program that prints doubles would write.
        leading = Angle(rational=round(angle.rational, min(15 - digits, 0)))
        parts.append(leading)
        angle -= leading
    if angle.eighths is None:
        return (*parts, angle)
    return (*parts, *(EIGHTHS[n] for n in _NAMED_PARTS[angle.eighths]))
