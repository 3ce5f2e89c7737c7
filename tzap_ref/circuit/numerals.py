"""Numerals: which ones stand for a multiple of π/4, and how a rational is written.

Invariant: text from `rational_text` reads back as exactly the same number, and a reader that
works in doubles gets a close value with no overflow on the way, if the number itself fits.
"""

from fractions import Fraction

_PI = Fraction("3.14159265358979323846264338327950288419716939937510")

SNAPPED = {float(_PI * n / 4): Fraction(n, 4) for n in range(1, 33)}
"""The doubles nearest to π/4, 2π/4, ..., 8π, each with the multiple of π that it stands for."""

_LONGEST_DECIMAL = 40
_LARGEST_PLAIN_INTEGER = 10**18


def rational_text(number: Fraction, unit: str = "") -> str:
    """An OpenQASM expression for `number` times `unit`.

    >>> rational_text(Fraction(-3, 8), "pi"), rational_text(Fraction(3, 8))
    ('-3*pi/8', '0.375')
    """
    if number < 0:
        return "-" + rational_text(-number, unit)
    if not unit or number.denominator > 10**6:
        decimal = _decimal(number)
        if decimal is not None and float(decimal) not in SNAPPED:
            return f"{decimal}*{unit}" if unit else decimal
    top, bottom = _ratio(number)
    if unit:
        top = unit if top == "1" else f"{top}*{unit}"
    return top if bottom == "1" else f"{top}/{bottom}"


def _decimal(number: Fraction) -> str | None:
    """The number as one literal, if it is whole or has a short one."""
    places = number.denominator.bit_length()
    scaled, remainder = divmod(number.numerator * 10**places, number.denominator)
    if remainder:
        return None
    for stride in (1024, 128, 16, 4, 1):
        while scaled.bit_length() > stride and not scaled % 10**stride:
            scaled, places = scaled // 10**stride, places - stride
    if scaled >= 10**_LONGEST_DECIMAL and number.denominator > 1:
        return None
    digits = str(scaled)
    exponent = len(digits) - 1 - places
    if not -6 <= exponent <= 15:
        return _scientific(digits, exponent)
    if places <= 0:
        return digits + "0" * -places
    digits = digits.zfill(places + 1)
    return f"{digits[:-places]}.{digits[-places:]}"


def _ratio(number: Fraction) -> tuple[str, str]:
    """Numerator and denominator; long ones are scaled alike, into the range of doubles."""
    top, bottom = str(number.numerator), str(number.denominator)
    if max(number.numerator, number.denominator) < _LARGEST_PLAIN_INTEGER:
        return top, bottom
    # The denominator lands in [100, 1000), where no literal snaps. If the numerator would snap,
    # at most two more decimal places carry it past 8π.
    exponent = 2
    while float(_scientific(top, exponent + len(top) - len(bottom))) in SNAPPED:
        exponent += 1
    return _scientific(top, exponent + len(top) - len(bottom)), _scientific(bottom, exponent)


def _scientific(digits: str, exponent: int) -> str:
    return f"{digits[0]}.{digits[1:] or 0}e{exponent}"
