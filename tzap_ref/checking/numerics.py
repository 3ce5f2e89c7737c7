"""Angles as numbers with proved error bounds, and exact sums of very many angles.

Invariant: every approximation comes from interval arithmetic, so its stated error holds whatever
relations the constant symbols hide. An angle that cannot be enclosed raises NoValueError.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, TypeAlias

from tzap_ref.circuit import Angle, Symbol
from tzap_ref.circuit.phase import Phase
from tzap_ref.errors import LimitError

Interval: TypeAlias = Any
Values: TypeAlias = Mapping[str, Fraction]

NEAR = 1e-4
"""Circuits that may be this close get an upper bound on their distance."""

_MAX_PRECISION = 1 << 17
_ROUNDING_BITS = 160


class NoValueError(Exception):
    """An angle has a free parameter, or a constant that intervals cannot pin down."""


def exact_sum(angles: Iterable[Angle]) -> Angle:
    """The sum modulo 2π. It is `is_zero` if the parts cancel, however they were bracketed."""
    parts = list(_unbracketed(angles))
    terms = tuple(term for part in parts for term in part.terms)
    try:
        pi = _balanced_sum(part.pi for part in parts) % 2
        return Angle(pi, _balanced_sum(part.rational for part in parts), terms).reduced()
    except LimitError:
        total = Phase()
        for part in parts:
            total.add(part)
        return total.total()


def _unbracketed(angles: Iterable[Angle]) -> Iterator[Angle]:
    for angle in angles:
        plain = tuple(term for term in angle.terms if term[0].operator != "()")
        yield angle if len(plain) == len(angle.terms) else Angle(angle.pi, angle.rational, plain)
        for symbol, factor in angle.terms:
            if symbol.operator == "()":
                yield from _unbracketed([symbol.operands[0] * factor])


def _balanced_sum(numbers: Iterable[Fraction]) -> Fraction:
    """Adding like to like keeps the denominators short for as long as possible."""
    numerators: Counter[int] = Counter()
    for number in numbers:
        numerators[number.denominator] += number.numerator
    level = [Fraction(top, bottom) for bottom, top in numerators.items() if top]
    while len(level) > 1:
        level = [sum(level[n : n + 2], Fraction(0)) for n in range(0, len(level), 2)]
    return level[0] if level else Fraction(0)


def bound(angle: Angle, values: Values) -> Angle:
    """The angle with its free parameters set to their values. A function of one has no value."""
    if any(symbol.value is None and symbol.operator for symbol, _ in angle.terms):
        raise NoValueError(angle)
    free = sum(factor * values[symbol.text] for symbol, factor in angle.terms if is_free(symbol))
    constants = tuple(term for term in angle.terms if not is_free(term[0]))
    return Angle(angle.pi, angle.rational + free, constants)


def is_free(symbol: Symbol) -> bool:
    return symbol.value is None and not symbol.operator


def scaled(function: str, angle: Angle, bits: int) -> int:
    """An integer within 1 of 2^bits times "cos" or "sin" of the angle, or its "eighths", 4θ/π."""
    return (_scaled if angle.terms else _remembered)(function, angle, bits)


def _scaled(function: str, angle: Angle, bits: int) -> int:
    precision = 1 << (bits + 64).bit_length()
    while precision <= _MAX_PRECISION:
        context = _context(precision)
        try:
            radians = _enclose(angle, context)
            if radians.delta < 1:
                exact = 4 * radians / context.pi if function == "eighths" else None
                result = (getattr(context, function)(radians) if exact is None else exact) * 2**bits
                if result.delta < 0.25:
                    return int((result.a + (0.5 if result.a > 0 else -0.5)).a)
        except (ArithmeticError, ValueError, TypeError, AttributeError):
            pass  # The interval strayed outside a function's domain; a narrower one may not.
        precision *= 4
    raise NoValueError(angle)


_remembered = lru_cache(maxsize=1024)(_scaled)
"""Not for symbols, which are equal if their texts are, though two circuits may differ on values."""


def unit(angle: Angle) -> complex:
    """e^(iθ), to within 2^-52."""
    return complex(scaled("cos", angle, 64) / 2**64, scaled("sin", angle, 64) / 2**64)


@cache
def _context(precision: int) -> Any:
    from mpmath.ctx_iv import MPIntervalContext

    context = MPIntervalContext()
    context.prec = precision
    return context


def _enclose(angle: Angle, context: Any) -> Interval:
    def number(fraction: Fraction) -> Interval:
        return context.mpf(fraction.numerator) / fraction.denominator

    total = number(angle.pi) * context.pi + number(angle.rational)
    for symbol, factor in angle.terms:
        total += number(factor) * _enclose_symbol(symbol, context)
    return total


def _enclose_symbol(symbol: Symbol, context: Any) -> Interval:
    match symbol.operator, [_enclose(operand, context) for operand in symbol.operands]:
        case "()", [inner]:
            result = inner
        case "*", [left, right]:
            result = left * right
        case "/", [left, right]:
            result = left / right
        case "^", [left, right]:
            result = left**right
        case "sin" | "cos" | "tan" | "exp" | "ln" | "sqrt", [inner]:
            result = getattr(context, symbol.operator)(inner)
        case "atan", [inner]:
            result = context.atan2(inner, 1)
        case "asin", [inner]:
            result = context.atan2(inner, context.sqrt(1 - inner**2))
        case "acos", [inner]:
            result = context.atan2(context.sqrt(1 - inner**2), inner)
        case _:
            raise NoValueError(symbol)
    if not isinstance(result, context.mpf):
        raise ValueError("the value is not known to be real")
    return result


def nearest_eighths(angle: Angle, bits: int = _ROUNDING_BITS) -> tuple[int, Fraction]:
    """The n for which n·π/4 is nearest to the angle, and an upper bound on the difference."""
    if angle.terms or abs(angle.rational) > 1 << 32:
        position = scaled("eighths", angle, bits)
    else:  # Also within 1: a half from rounding, and 2^-32 from the constant.
        position = round(angle.pi * (4 << bits) + angle.rational * _eighths_in_a_radian(bits))
    nearest = (position + (1 << bits - 1)) >> bits
    gap = Fraction(abs(position - (nearest << bits)) + 1, 1 << bits)
    return nearest % 8, gap * 11 / 14  # 11/14 > π/4


@cache
def _eighths_in_a_radian(bits: int) -> Fraction:
    """Within 2^-64 of 2^bits·4/π."""
    return Fraction(scaled("eighths", Angle(rational=1), bits + 64), 1 << 64)


def phase_gap(angle: Angle) -> tuple[Fraction, Fraction]:
    """A lower and an upper bound on |e^(iθ) - 1|, which is 2·|sin(θ/2)|."""
    bits = _ROUNDING_BITS + resolution(angle)
    sine = abs(scaled("sin", angle / 2, bits))
    return Fraction(2 * max(sine - 1, 0), 1 << bits), Fraction(2 * (sine + 1), 1 << bits)


def resolution(angle: Angle) -> int:
    """Enough bits to see the smallest part of an angle."""
    numbers = (angle.pi, angle.rational, *(factor for _, factor in angle.terms))
    inner = (resolution(operand) for symbol, _ in angle.terms for operand in symbol.operands)
    return max(number.denominator.bit_length() for number in numbers) + max(inner, default=0)
