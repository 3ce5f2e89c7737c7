"""Exact angles: a rational multiple of π, plus a rational, plus symbolic terms.

Invariants:
- No operation rounds. Floats appear only in `Angle.radians` and `Symbol.value`, for display.
- Equal `Angle`s are equal real numbers. The converse holds too unless they hold constant symbols,
  which may hide a relation such as sin(1)² + cos(1)² = 1.
- An `Angle` is a real number, not a class modulo 2π, so halving it is well defined.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache, total_ordering

from tzap_ref.circuit.numerals import rational_text
from tzap_ref.errors import LimitError
from tzap_ref.frozen import frozen

MAX_NUMBER_BITS = 8192

_NOTHING = Fraction(0)


@total_ordering
@frozen(slots=True)
class Symbol:
    """A real number that is kept by name: a free parameter, or a constant such as `sin(0.3)`.

    A symbol with an `operator` is that operator applied to `operands`. It has a `value` unless it
    is a free parameter or depends on one.
    """

    text: str
    value: float | None = field(default=None, compare=False)
    operator: str = field(default="", compare=False)
    operands: tuple[Angle, ...] = field(default=(), compare=False)

    def __lt__(self, other: Symbol) -> bool:
        return self.text < other.text


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Angle:
    """pi·π + rational + Σ coefficient·symbol, in radians.

    `eighths` is n if the angle is n·π/4 modulo 2π, with 0 ≤ n < 8, and otherwise None.

    >>> print(Angle(pi="1/12") + Angle(pi="1/6") + Angle(rational="0.5"))
    pi/4+0.5
    """

    pi: Fraction
    rational: Fraction
    terms: tuple[tuple[Symbol, Fraction], ...]
    eighths: int | None = field(compare=False, init=False)

    def __init__(
        self,
        pi: Fraction | int | str = 0,
        rational: Fraction | int | str = 0,
        terms: tuple[tuple[Symbol, Fraction], ...] = (),
    ) -> None:
        pi, rational = _checked(pi), _checked(rational)
        if terms:
            terms = _collected(terms)
        eighths = None
        if not terms and not rational and 4 % pi.denominator == 0:
            eighths = pi.numerator * (4 // pi.denominator) % 8
        object.__setattr__(self, "pi", pi)
        object.__setattr__(self, "rational", rational)
        object.__setattr__(self, "terms", terms)
        object.__setattr__(self, "eighths", eighths)

    @staticmethod
    def parameter(name: str) -> Angle:
        """A free real parameter. Parameters with the same name are the same."""
        return Angle(terms=((Symbol(name), Fraction(1)),))

    def __hash__(self) -> int:
        # Hashing a Fraction itself takes a modular inverse.
        return hash((self.pi.as_integer_ratio(), self.rational.as_integer_ratio(), self.terms))

    def __add__(self, other: Angle) -> Angle:
        if self.eighths is not None and other.eighths is not None:
            return _of_quarters(_quarters(self) + _quarters(other))
        return Angle(
            _sum(self.pi, other.pi), _sum(self.rational, other.rational), self.terms + other.terms
        )

    def __neg__(self) -> Angle:
        if self.eighths is not None:
            return _of_quarters(-_quarters(self))
        return self._mapped(operator.neg)

    def __sub__(self, other: Angle) -> Angle:
        return self + -other

    def __mul__(self, factor: Fraction | int) -> Angle:
        return self._mapped(lambda number: number * factor)

    def __truediv__(self, divisor: Fraction | int) -> Angle:
        return self._mapped(lambda number: number / divisor)

    def _mapped(self, linear: Callable[[Fraction], Fraction]) -> Angle:
        terms = tuple((symbol, linear(coefficient)) for symbol, coefficient in self.terms)
        return Angle(self.pi and linear(self.pi), self.rational and linear(self.rational), terms)

    def reduced(self) -> Angle:
        """The same angle modulo 2π, with its multiple of π in (-1, 1]."""
        if self.eighths is not None:
            return EIGHTHS[self.eighths]
        if -self.pi.denominator < self.pi.numerator <= self.pi.denominator:
            return self
        return Angle(1 - (1 - self.pi) % 2, self.rational, self.terms)

    @property
    def is_zero(self) -> bool:
        """Whether the angle is a multiple of 2π."""
        return self.eighths == 0

    @property
    def is_clifford(self) -> bool:
        """Whether the angle is a multiple of π/2."""
        return self.eighths is not None and self.eighths % 2 == 0

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the free parameters."""
        return tuple(symbol.text for symbol, _ in self.terms if symbol.value is None)

    def radians(self) -> float:
        """A float in [-π, π] near the angle modulo 2π. Raises ValueError on a free parameter."""
        rest = self.rational
        for symbol, coefficient in self.terms:
            if symbol.value is None:
                raise ValueError(f"the parameter {symbol.text} has no value")
            rest += coefficient * Fraction(symbol.value)
        if abs(rest) > 8:
            import mpmath

            with mpmath.workprec(int(rest).bit_length() + 80):
                precise = mpmath.mpf(rest.numerator) / rest.denominator
                rest = Fraction(float(mpmath.fmod(precise, 2 * mpmath.pi)))
        return math.remainder(float(self.reduced().pi) * math.pi + float(rest), math.tau)

    def __str__(self) -> str:
        """An OpenQASM expression with exactly this value."""
        parts = [rational_text(self.pi, "pi")] if self.pi else []
        parts += [rational_text(self.rational)] if self.rational else []
        parts += [rational_text(coefficient, symbol.text) for symbol, coefficient in self.terms]
        text = "".join(part if part[0] == "-" else "+" + part for part in parts)
        return text.removeprefix("+") or "0"

    def __repr__(self) -> str:
        return f"Angle({self})"


def symbols(angle: Angle) -> Iterator[Symbol]:
    """The symbols of an angle, at any depth."""
    for symbol, _ in angle.terms:
        yield symbol
        for operand in symbol.operands:
            yield from symbols(operand)


def _quarters(angle: Angle) -> int:
    return angle.pi.numerator * 4 // angle.pi.denominator


@lru_cache(maxsize=64)
def _of_quarters(count: int) -> Angle:
    """count·π/4. Most sums are a few of these, and arithmetic on fractions is slow."""
    return Angle(Fraction(count, 4))


def _checked(number: Fraction | int | str) -> Fraction:
    if type(number) is not Fraction:
        number = _NOTHING if number == 0 else Fraction(number)
    if (abs(number.numerator) | number.denominator).bit_length() > MAX_NUMBER_BITS:
        raise LimitError(f"an exact angle needs a number of more than {MAX_NUMBER_BITS} bits")
    return number


def _sum(left: Fraction, right: Fraction) -> Fraction:
    return left + right if left and right else left or right


def _collected(terms: tuple[tuple[Symbol, Fraction], ...]) -> tuple[tuple[Symbol, Fraction], ...]:
    """Each symbol once, in order, with no zero coefficient."""
    totals: dict[Symbol, Fraction] = {}
    for symbol, coefficient in terms:
        totals[symbol] = _sum(totals.get(symbol, _NOTHING), coefficient)
    kept = [(symbol, _checked(total)) for symbol, total in totals.items() if total]
    return tuple(sorted(kept, key=lambda term: term[0].text))


EIGHTHS = tuple(Angle(Fraction(n if n <= 4 else n - 8, 4)) for n in range(8))
"""The reduced angles n·π/4."""

ZERO = EIGHTHS[0]
PI = EIGHTHS[4]
