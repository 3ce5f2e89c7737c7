"""Pauli operators, pulled back through Clifford gates."""

import pytest

from tests.shorthand import short
from tzap_ref import SymbolicDomain, interpret
from tzap_ref.domains.pauli import Pauli, PauliDomain

X, Y, Z = Pauli(1, 0), Pauli(1, 1, 1), Pauli(0, 1)


def frame(text, qubits=1):
    return interpret(short(text, qubits), PauliDomain(SymbolicDomain()))


def test_the_pauli_multiplication_table():
    for first, second, third in [(X, Y, Z), (Y, Z, X), (Z, X, Y)]:
        assert first.times(first) == Pauli(0, 0, 0)
        assert first.times(second) == third.times_i(1)
        assert second.times(first) == third.times_i(3)
    assert Pauli(0b00, 0b11).times(Pauli(0b11, 0b00)) == Pauli(0b11, 0b11, 0)


@pytest.mark.parametrize(
    ("text", "x", "z"),
    [
        ("h 0", Z, X),
        ("x 0", X, Pauli(0, 1, 2)),
        ("z 0", Pauli(1, 0, 2), Z),
        ("s 0", Pauli(1, 1, 3), Z),
        ("sdg 0", Y, Z),
        ("t 0", X, Z),
    ],
)
def test_each_gate_pulls_back_x_and_z(text, x, z):
    assert (frame(text).exact_x, frame(text).exact_z) == ([x], [z])


def test_cx_spreads_x_from_the_control_and_z_from_the_target():
    after = frame("cx 0 2", 3)
    assert after.exact_x == [Pauli(0b101, 0), Pauli(0b010, 0), Pauli(0b100, 0)]
    assert after.exact_z == [Pauli(0, 0b001), Pauli(0, 0b010), Pauli(0, 0b101)]
    assert list(map(str, after.x + after.z)) == ["v0 ⊕ v2", "v1", "v2", "v3", "v4", "v3 ⊕ v5"]


@pytest.mark.parametrize(
    ("text", "x", "z"),
    [
        ("s 0", "v0 ⊕ v1", "v1"),
        ("t 0", "v0 ⊕ v2", "v1"),
        ("t 0; t 0", "v0 ⊕ v2", "v1"),
        ("t 0; h 0; t 0", "v1 ⊕ v3", "v0 ⊕ v2"),
        ("reset 0", "v0 ⊕ v2", "v1 ⊕ v3"),
    ],
)
def test_a_rotation_marks_x_and_a_fence_marks_both(text, x, z):
    assert list(map(str, frame(text).x + frame(text).z)) == [x, z]
