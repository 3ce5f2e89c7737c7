"""Angles as sympy expressions."""

import operator

import sympy

from tzap_ref.circuit.angle import Angle, Symbol

_OPERATORS = {
    "()": operator.pos,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "tan": sympy.tan,
    "exp": sympy.exp,
    "ln": sympy.log,
    "sqrt": sympy.sqrt,
    "abs": sympy.Abs,
    "sign": sympy.sign,
    "asin": sympy.asin,
    "acos": sympy.acos,
    "atan": sympy.atan,
}


def to_sympy(angle: Angle) -> sympy.Expr:
    """The exact value. A free parameter becomes a real sympy symbol of the same name."""
    terms = (sympy.Rational(factor) * _symbol(symbol) for symbol, factor in angle.terms)
    return sympy.Add(sympy.Rational(angle.pi) * sympy.pi, sympy.Rational(angle.rational), *terms)


def _symbol(symbol: Symbol) -> sympy.Expr:
    if symbol.operator:
        return _OPERATORS[symbol.operator](*map(to_sympy, symbol.operands))
    return sympy.Symbol(symbol.text, real=True)
