"""A global phase that is added up over a whole circuit, exactly and in linear time.

A million rotations by π/1, π/2, π/3, ... leave a phase whose denominator has a million bits. So a
partial sum whose denominator grows long is set aside as one constant symbol, in brackets.
"""

import math
from fractions import Fraction

from tzap_ref.circuit.angle import EIGHTHS, MAX_NUMBER_BITS, Angle, Symbol

_LONG = MAX_NUMBER_BITS // 4


class Phase:
    """A running sum of angles modulo 2π."""

    def __init__(self) -> None:
        self._eighths = 0
        self._pi = self._rational = Fraction(0)
        self._terms: list[tuple[Symbol, Fraction]] = []

    def add(self, angle: Angle, times: int = 1) -> None:
        """Add `times` copies of an angle."""
        if angle.eighths is not None:
            self._eighths += angle.eighths * times
            return
        if times != 1:
            angle *= times
        self._terms += angle.terms
        if angle.pi:
            self._pi = self._grown(self._pi, angle.pi, of_pi=True)
        if angle.rational:
            self._rational = self._grown(self._rational, angle.rational, of_pi=False)

    def total(self) -> Angle:
        """The sum so far."""
        named = EIGHTHS[self._eighths % 8]
        if not (self._pi or self._rational or self._terms):
            return named
        return Angle(self._pi + named.pi, self._rational, tuple(self._terms)).reduced()

    def _grown(self, so_far: Fraction, addend: Fraction, *, of_pi: bool) -> Fraction:
        total = so_far + addend
        if total.denominator.bit_length() <= max(_LONG, addend.denominator.bit_length()):
            return total
        whole, part = divmod(so_far, 1)
        aside = Angle(pi=part) if of_pi else Angle(rational=part)
        value = float(part) * (math.pi if of_pi else 1)
        self._terms.append((Symbol(f"({aside})", value, "()", (aside,)), Fraction(1)))
        return whole + addend
