"""Exact angles as OpenQASM 3 text.

Invariant: the text reads back as the same angle. So it never divides one integer by another, which
in version 3 drops the remainder.
"""

from fractions import Fraction

from tzap_ref.circuit import Angle, Symbol
from tzap_ref.circuit.numerals import rational_text

FUNCTION_NAMES = {"ln": "log", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
"""The functions of a `Symbol` that version 3 calls by another name."""


def real_text(angle: Angle) -> str:
    """An expression of a real type for the angle.

    >>> real_text(Angle(pi="1/4", rational="1/3") - Angle.parameter("a") / 2)
    'pi/4+1.0/3-(a/2)'
    """
    parts = [rational_text(angle.pi, "pi")] if angle.pi else []
    if angle.rational:
        top, slash, bottom = rational_text(angle.rational).partition("/")
        parts.append(top + ".0" * ("." not in top) + slash + bottom)
    parts += [_term(symbol, factor) for symbol, factor in angle.terms]
    text = "".join(part if part[0] == "-" else "+" + part for part in parts)
    return text.removeprefix("+") or "0.0"


def _term(symbol: Symbol, factor: Fraction) -> str:
    """It divides first, since a parameter of type `angle` wraps round when it is negated."""
    text = _symbol(symbol)
    if symbol.operator or not 1 < factor.denominator <= 10**6 or factor.numerator == 1:
        return rational_text(factor, text)
    return rational_text(Fraction(factor.numerator), f"({text}/{factor.denominator})")


def _symbol(symbol: Symbol) -> str:
    if not symbol.operator:
        return symbol.text
    operands = list(map(real_text, symbol.operands))
    if symbol.operator.isalpha():
        return f"{FUNCTION_NAMES.get(symbol.operator, symbol.operator)}({operands[0]})"
    operands = [text if text.replace(".", "").isalnum() else f"({text})" for text in operands]
    return f"({symbol.operator.replace('^', '**').join(operands)})"
