"""Weighted relations on basis states, with the gate semantics of the paper's figure.

A basis state is an integer whose bit q is the value of qubit q.

Invariant: ⟦C⟧(x, x') is entry [x', column of x] of Σ e^(iθ)·terms[θ] / √2^halvings, exactly.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from tzap_ref.circuit import ZERO, Angle, Qubit
from tzap_ref.domains.amplitudes import (
    Integers,
    Terms,
    add_term,
    nonzero,
    ring_product,
    times_omega,
)
from tzap_ref.errors import LimitError, TzapError

if TYPE_CHECKING:
    import sympy

MAX_TERMS = 4096
MAX_INTEGERS = 1 << 26
_INT64_HALVINGS = 96
"""A unitary's coefficients are at most √2^halvings, so sums of MAX_TERMS fit int64 up to here."""


class Relation:
    """⟦C⟧, for a circuit that starts empty and grows by the methods `h`, `x`, `cx` and `rz`.

    With `inputs`, only those basis states are tracked as inputs.
    """

    def __init__(self, qubits: int, inputs: Sequence[int] | None = None) -> None:
        self.qubits = qubits
        self.inputs = range(1 << qubits) if inputs is None else inputs
        self._check_size(1)
        identity = np.zeros((4, 1 << qubits, len(self.inputs)), np.int64)
        identity[0, list(self.inputs), range(len(self.inputs))] = 1
        self.terms: Terms = {ZERO: identity}
        self.halvings = 0

    def x(self, qubit: Qubit) -> None:
        """⟦X q⟧(x, x') = 1 if x' = x[q ↦ 1 - x_q]."""
        source = self._states() ^ (1 << qubit)
        self._map(lambda array: array[:, source])

    def cx(self, control: Qubit, target: Qubit) -> None:
        """⟦CX c t⟧(x, x') = 1 if x' = x[t ↦ x_t ⊕ x_c]."""
        states = self._states()
        source = states ^ ((states >> control & 1) << target)
        self._map(lambda array: array[:, source])

    def h(self, qubit: Qubit) -> None:
        """⟦H q⟧(x, x') = (-1)^(x_q·x'_q) / √2 if x' and x agree on every other qubit."""

        def butterfly(array: Integers) -> Integers:
            zero, one = self._halves(array, qubit)
            return _joined(zero + one, zero - one, array)

        self._map(butterfly)
        self.halvings += 1
        if self.halvings % 8 == 0:
            self._shrink()

    def rz(self, angle: Angle, qubit: Qubit) -> None:
        """⟦Rz(θ) q⟧(x, x') = e^(iθ·x_q) if x' = x."""
        result: Terms = {}
        for exponent, array in self.terms.items():
            zero, one = self._halves(array, qubit)
            if angle.eighths is not None:
                result[exponent] = _joined(zero, times_omega(one, angle.eighths), array)
            else:
                add_term(result, exponent, _joined(zero, 0 * one, array))
                add_term(result, exponent + angle, _joined(0 * zero, one, array))
        self.terms = result
        if angle.eighths is None:
            self.terms = {exponent: array for exponent, array in result.items() if array.any()}
            self._check_size(len(self.terms))

    def phase(self, angle: Angle) -> None:
        """Multiply every amplitude by e^(iθ)."""
        terms, self.terms = self.terms, {}
        for exponent, array in terms.items():
            add_term(self.terms, exponent + angle, array)

    def then(self, later: Relation) -> Relation:
        """⟦C1; C2⟧(x, x') = Σ ⟦C1⟧(x, x'')·⟦C2⟧(x'', x'), summed over x''."""
        if list(later.inputs) != list(range(1 << self.qubits)) or later.qubits != self.qubits:
            raise TzapError("composition needs a second relation on all states of the same qubits")
        result = self.copy()
        result.terms, result.halvings = {}, self.halvings + later.halvings
        for first_exponent, first in self.terms.items():
            for second_exponent, second in later.terms.items():
                product = ring_product(second.astype(_dtype(result.halvings)), first)
                add_term(result.terms, first_exponent + second_exponent, product)
            self._check_size(len(result.terms))
        result._shrink()
        return result

    def copy(self) -> Relation:
        """An independent copy. Arrays are shared, since no method writes into one."""
        return copy.copy(self)

    def support(self) -> NDArray[np.bool_]:
        """Entry [column of x, x'] says whether ⟦C⟧(x, x') ≠ 0."""
        return nonzero(self.terms).T

    def differences(self, other: Relation) -> NDArray[np.bool_]:
        """Entry [column of x, x'] says whether the two relations differ at (x, x')."""
        halvings = max(self.halvings, other.halvings)
        difference = self._over(halvings)
        for exponent, array in other._over(halvings).items():
            add_term(difference, exponent, -array)
        return nonzero(difference).T

    def __eq__(self, other: object) -> bool:
        """The paper's ≡: every amplitude is the same, with no freedom of global phase."""
        if not isinstance(other, Relation):
            return NotImplemented
        same_states = self.qubits == other.qubits and list(self.inputs) == list(other.inputs)
        return same_states and not self.differences(other).any()

    def amplitude(self, before: int, after: int) -> sympy.Expr:
        """⟦C⟧(before, after) as an exact sympy expression."""
        import sympy

        from tzap_ref.circuit.to_sympy import to_sympy

        omega, column = (1 + sympy.I) / sympy.sqrt(2), self.inputs.index(before)
        total = sum(
            sympy.exp(sympy.I * to_sympy(exponent)) * int(coefficient) * omega**power
            for exponent, array in self.terms.items()
            for power, coefficient in enumerate(array[:, after, column])
        )
        return sympy.expand(total / sympy.sqrt(2) ** self.halvings)

    def matrix(self) -> NDArray[np.complex128]:
        """The unitary in floats, indexed [x', column of x] as Qiskit's Operator is."""
        powers = np.exp(0.25j * np.pi * np.arange(4)) / np.sqrt(2) ** (self.halvings % 2)
        scale = 2 ** (self.halvings // 2)
        parts = [
            np.exp(1j * exponent.radians()) * np.tensordot(powers, (array / scale).astype(float), 1)
            for exponent, array in self.terms.items()
        ]
        total: NDArray[np.complex128] = np.sum(parts, axis=0)
        return total

    def _states(self) -> NDArray[np.int64]:
        return np.arange(1 << self.qubits)

    def _halves(self, array: Integers, qubit: Qubit) -> tuple[Integers, Integers]:
        """The rows in which the qubit is 0, and those in which it is 1."""
        split = array.reshape(4, -1, 2, len(self.inputs) << qubit)
        return split[:, :, :1], split[:, :, 1:]

    def _map(self, function: Callable[[Integers], Integers]) -> None:
        self.terms = {exponent: function(array) for exponent, array in self.terms.items()}

    def _shrink(self) -> None:
        """Cancel common factors of 2, and pick integers wide enough for eight more H gates."""
        while self.halvings >= 2 and not any((array & 1).any() for array in self.terms.values()):
            self._map(lambda array: array >> 1)
            self.halvings -= 2
        self._map(lambda array: array.astype(_dtype(self.halvings), copy=False))

    def _over(self, halvings: int) -> Terms:
        """The terms over the denominator √2^halvings. It uses √2 = ω - ω³."""
        twos, odd = divmod(halvings - self.halvings, 2)
        result = {}
        for exponent, array in self.terms.items():
            scaled = array.astype(_dtype(halvings)) * 2**twos
            result[exponent] = times_omega(scaled, 1) - times_omega(scaled, 3) if odd else scaled
        return result

    def _check_size(self, terms: int) -> None:
        if terms > MAX_TERMS or terms * len(self.inputs) << (self.qubits + 2) > MAX_INTEGERS:
            raise LimitError(
                f"the exact amplitudes on {self.qubits} qubits are too large to hold: "
                f"they need {terms} distinct exponentials"
            )


def _joined(zero: Integers, one: Integers, like: Integers) -> Integers:
    return np.concatenate((zero, one), axis=2).reshape(like.shape)


def _dtype(halvings: int) -> type[Any]:
    return np.int64 if halvings + 8 <= _INT64_HALVINGS else object
