"""Pauli operators on any number of qubits, and how gates conjugate them.

The product's `Pauli` does three things with its masks: XOR them, AND them, and count the bits of
the result. So a mask here is a formal XOR of named vectors of any length, and each dot product of
two names is an unknown bit. That uses only that the dot product modulo 2 is bilinear.
"""

from dataclasses import dataclass
from functools import cache, reduce
from itertools import product
from operator import xor

import sympy
import z3

from proofs.support.matrices import X, Z
from proofs.support.unknowns import Unknown, term
from tzap_ref.domains.pauli import Pauli

_POWER_BITS = 4
"""Powers of i matter modulo 4, so a few bits hold them, and may overflow."""


@dataclass(frozen=True)
class Mask:
    names: frozenset[str]

    @staticmethod
    def named(name):
        return Mask(frozenset({name}))

    def __xor__(self, other):
        return Mask(self.names ^ other.names)

    def __and__(self, other):
        return _Overlap(self, other)

    def dot(self, other):
        names = (" . ".join(sorted(pair)) for pair in product(self.names, other.names))
        return reduce(xor, (z3.BitVec(name, 1) for name in sorted(names)), z3.BitVecVal(0, 1))

    def image(self, function, bits):
        """The value of the linear function that is called `function`, in strings of `bits` bits."""
        values = (z3.BitVec(f"{function} of {name}", bits) for name in sorted(self.names))
        return reduce(xor, values, z3.BitVecVal(0, bits))


@dataclass(frozen=True)
class _Overlap:
    first: Mask
    second: Mask

    def bit_count(self):
        """Any number that is odd just if the dot product is 1."""
        names = sorted(self.first.names), sorted(self.second.names)
        half = z3.BitVec(f"half the overlap of {names}", _POWER_BITS - 1)
        return Unknown(z3.Concat(half, self.first.dot(self.second)))


def any_operator(name):
    power = z3.ZeroExt(_POWER_BITS - 2, z3.BitVec(f"power of {name}", 2))
    return Pauli(Mask.named(f"xs of {name}"), Mask.named(f"zs of {name}"), Unknown(power))


def is_hermitian(operator):
    """(X^xs·Z^zs)† = (-1)^(xs·zs)·X^xs·Z^zs. The power is also kept below 4."""
    power = term(operator.power)
    return z3.And(z3.ULT(power, 4), z3.Extract(0, 0, power) == operator.xs.dot(operator.zs))


def anticommute(first, second):
    """The bit that is 1 if the two anticommute."""
    return first.zs.dot(second.xs) ^ first.xs.dot(second.zs)


def same_action(left, right, power=0):
    """Whether one product of operators is i^power times another, on any basis state."""
    (left_state, left_power), (right_state, right_power) = _action(left), _action(right)
    same_state = left_state.image("any coordinate", 1) == right_state.image("any coordinate", 1)
    return z3.And(same_state, left_power == right_power + power)


def _action(operators):
    """i^p·X^xs·Z^zs takes |b⟩ to i^p·(-1)^(zs·b)·|b ⊕ xs⟩."""
    state, power = Mask.named("basis state"), z3.BitVecVal(0, 2)
    for operator in reversed(operators):
        sign = z3.Concat(operator.zs.dot(state), z3.BitVecVal(0, 1))
        state, power = state ^ operator.xs, power + z3.Extract(1, 0, term(operator.power)) + sign
    return state, power


def pauli_matrix(qubits, xs, zs):
    """X^xs·Z^zs, where `xs` and `zs` are sets of qubits."""
    factors = (X ** int(q in xs) * Z ** int(q in zs) for q in reversed(range(qubits)))
    return sympy.ImmutableMatrix(sympy.kronecker_product(*factors))


@cache
def pulled_back(gate, xs, zs):
    """The (power, xs', zs') with G†·X^xs·Z^zs·G = i^power·X^xs'·Z^zs', from the gate's matrix."""
    qubits = gate.rows.bit_length() - 1
    return _paulis(qubits)[(gate.H * pauli_matrix(qubits, xs, zs) * gate).expand()]


@cache
def _paulis(qubits):
    subsets = [tuple(q for q in range(qubits) if mask >> q & 1) for mask in range(1 << qubits)]
    matrices = {(xs, zs): pauli_matrix(qubits, xs, zs) for xs, zs in product(subsets, repeat=2)}
    return {
        sympy.I**power * matrix: (power, *sets)
        for sets, matrix in matrices.items()
        for power in range(4)
    }
