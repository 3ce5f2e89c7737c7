"""Between Qiskit's parameter expressions and exact angles.

Invariant: a term that is not linear, such as sin(a) or a·b, is one symbol without a value, and two
symbols have the same text only if they are the same term. So folding treats it as an unknown.
"""

import functools
import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from qiskit.circuit import Parameter, ParameterExpression

from tzap_ref.adapters._angles import exact_angle, exact_number, rebuilt
from tzap_ref.circuit import ZERO, Angle, Symbol
from tzap_ref.errors import TzapError

_OPERATORS: dict[str, Callable[..., Any]] = {"*": operator.mul, "^": operator.pow}
_METHODS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "ln": "log"} | {
    name: name for name in ("sin", "cos", "tan", "exp", "abs", "sign")
}
_FROM_SYMPY = {"Mul": "*", "Pow": "^", "log": "ln", "Abs": "abs"}


class UnsupportedError(TzapError):
    """Qiskit has something that a `Circuit` cannot hold."""


class Parameters:
    """Converts the angles of one circuit, in either direction."""

    def __init__(self, parameters: Iterable[Parameter], snap_angles: bool = True) -> None:
        self._by_name = {parameter.name: parameter for parameter in parameters}
        self._snap_angles = snap_angles
        self._symbols: dict[Any, Symbol] = {}
        self._texts = set(self._by_name)

    def angle(self, value: Any) -> Angle:
        if isinstance(value, Parameter):
            return Angle.parameter(value.name)
        if isinstance(value, ParameterExpression) and value.parameters:
            return self._from_sympy(value.sympify())
        return exact_angle(_real(value), self._snap_angles)

    def expression(self, angle: Angle, *, periodic: bool = True) -> Any:
        """A float or a ParameterExpression."""
        return rebuilt(angle, self._term, periodic=periodic)

    def _from_sympy(self, term: Any) -> Angle:
        if term.is_Symbol:
            return Angle.parameter(term.name)
        if term.is_number:
            return exact_angle(_real(term), self._snap_angles)
        if term.is_Add:
            return sum(map(self._from_sympy, term.args), ZERO)
        factor, rest = term.as_coeff_Mul()
        if rest != term:
            ratio = Fraction(factor.p, factor.q) if factor.is_Rational else None
            return self._from_sympy(rest) * (ratio or exact_number(float(factor)))
        if type(term).__name__ == "conjugate":  # Every part of an angle is real.
            return self._from_sympy(term.args[0])
        return Angle(terms=((self._symbol(term), Fraction(1)),))

    def _symbol(self, term: Any) -> Symbol:
        if term not in self._symbols:
            name = _FROM_SYMPY.get(type(term).__name__, type(term).__name__)
            if name not in _OPERATORS and name not in _METHODS:
                raise UnsupportedError(f"the function {name} is not supported in an angle")
            parts = term.as_two_terms() if term.is_Mul else term.args
            operands = tuple(map(self._from_sympy, parts))
            text = f"({term})" if name in _OPERATORS else str(term)
            while text in self._texts:  # A parameter may have any name, even this one.
                text += "'"
            self._texts.add(text)
            self._symbols[term] = Symbol(text, None, name, operands)
        return self._symbols[term]

    def _term(self, symbol: Symbol) -> Any:
        if not symbol.operator:
            if symbol.text not in self._by_name:
                self._by_name[symbol.text] = Parameter(symbol.text)
            return self._by_name[symbol.text]
        operands = [self.expression(operand, periodic=False) for operand in symbol.operands]
        if symbol.operator in _OPERATORS:
            return functools.reduce(_OPERATORS[symbol.operator], operands)
        return getattr(operands[0], _METHODS[symbol.operator])()


def _real(value: Any) -> float:
    try:
        number = complex(value)
    except (TypeError, ValueError):
        raise UnsupportedError(f"a {type(value).__name__} is not an angle") from None
    if number.imag:
        raise UnsupportedError(f"an angle cannot hold the complex number {number}")
    return number.real
