"""Exact amplitudes: zeros that floats cannot see, and numbers that outgrow a machine word."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
import sympy

from tests.shorthand import short
from tzap_ref import Angle, ConcreteDomain, LimitError, Relation, TzapError, interpret
from tzap_ref.domains.amplitudes import add_term, nonzero, times_omega
from tzap_ref.domains.relation import MAX_TERMS, _dtype

ONE = np.array([[1], [0], [0], [0]])


def relation(text, qubits=1):
    return interpret(short(text, qubits), ConcreteDomain())


def vanishes(*angles):
    """Whether Σ e^(iθ) = 0."""
    terms = {}
    for angle in angles:
        add_term(terms, angle, ONE)
    return not nonzero(terms)[0]


def turns(*fractions):
    return [Angle(pi=2 * Fraction(fraction)) for fraction in fractions]


def test_powers_of_omega_shift_with_a_sign():
    element = np.array([1, 2, 3, 4])
    assert times_omega(element, 1).tolist() == [-4, 1, 2, 3]
    assert times_omega(element, 4).tolist() == [-1, -2, -3, -4]
    assert times_omega(element, -1).tolist() == times_omega(element, 15).tolist() == [2, 3, 4, -1]


@pytest.mark.parametrize("order", [2, 3, 4, 5, 7, 9, 12, 15, 16, 25, 35])
@pytest.mark.parametrize("shift", [Angle(), Angle(pi="5/27"), Angle(pi="1/11", rational=1)])
def test_all_the_roots_of_unity_of_an_order_cancel_and_all_but_one_do_not(order, shift):
    roots = [root + shift for root in turns(*(Fraction(n, order) for n in range(order)))]
    assert vanishes(*roots)
    assert not vanishes(*roots[1:])
    assert not vanishes(*roots, roots[-1])


def test_roots_of_coprime_orders_cancel_each_other():
    """The primitive fifth roots add up to -1, and the primitive sixth roots to 1."""
    assert vanishes(*turns("1/5", "2/5", "3/5", "4/5", "1/6", "5/6"))
    assert not vanishes(*turns("1/5", "2/5", "3/5", "4/5", "1/3", "2/3"))


@pytest.mark.parametrize(("order", "size"), [(9, 3), (10, 5), (12, 4), (15, 3)])
def test_small_sums_of_roots_vanish_just_when_floats_say_so(order, size):
    for chosen in combinations(range(order), size):
        is_zero = abs(np.exp(2j * np.pi * np.array(chosen) / order).sum()) < 1e-9
        assert vanishes(*turns(*(Fraction(n, order) for n in chosen))) == is_zero


def test_a_difference_in_the_last_bit_of_a_long_coefficient_is_seen():
    terms = {}
    for root, coefficient in zip(turns(0, "1/3", "2/3"), [2**60 + 1, 2**60, 2**60], strict=True):
        add_term(terms, root, ONE * coefficient)
    assert nonzero(terms).all()
    deep = relation("h 0; t 0; " * 300)
    nudged = deep.copy()
    nudged.terms = {exponent: array + 1 for exponent, array in deep.terms.items()}
    assert deep.differences(nudged).all()


def test_a_huge_prime_denominator_costs_nothing():
    assert not vanishes(*turns(0, Fraction(1, 2**127 - 1), "1/2"))


@pytest.mark.parametrize(
    ("first", "second", "equal"),
    [
        ("h 0; h 0", "", True),
        ("h 0; z 0; h 0", "x 0", True),
        ("p(pi/3) 0; p(pi/5) 0; p(7*pi/15) 0", "z 0", True),
        ("p(1e17) 0; z 0; p(-1e17) 0", "z 0", True),
        ("s 0; h 0; s 0; h 0; s 0; h 0", "x 0; t 0; x 0; t 0", True),
        ("h 0; h 0; h 0; h 0; h 0", "h 0", True),
        ("rz(1) 0", "x 0; p(-1/2) 0; x 0; p(1/2) 0", True),
        ("s 0; h 0; s 0; h 0; s 0; h 0", "", False),
        ("x 0; z 0", "z 0; x 0", False),
        ("rz(pi/3) 0", "p(pi/3) 0", False),
        ("p(1e-300) 0", "", False),
        ("p(pi/3) 0", "p(1.0471975511965976) 0", False),
    ],
)
def test_equality_is_exact_and_sees_the_global_phase(first, second, equal):
    assert (relation(first) == relation(second)) == (relation(second) == relation(first)) == equal


def test_relations_on_other_states_are_unequal():
    assert Relation(2) == Relation(2, [0, 1, 2, 3])
    for other in (Relation(1), Relation(3, range(4)), Relation(2, [0]), Relation(2, [3, 2]), "I"):
        assert Relation(2) != other
        assert other != Relation(2)


def test_the_support_and_the_differences_are_indexed_by_input_and_then_output():
    cycle = relation("cx 0 1; cx 1 0", 2)
    assert np.argwhere(cycle.support()).tolist() == [[0, 0], [1, 2], [2, 3], [3, 1]]
    assert np.argwhere(cycle.differences(relation("z 0; cx 0 1; cx 1 0", 2))).tolist() == (
        [[1, 2], [3, 1]]
    )
    assert relation("h 0; p(1e-300) 0; h 0").support().all()


def test_only_the_chosen_inputs_are_tracked():
    chosen = Relation(3, [6, 1, 3])
    chosen.h(1)
    chosen.cx(1, 2)
    chosen.x(2)
    whole = relation("h 1; cx 1 2; x 2", 3)
    assert np.array_equal(chosen.matrix(), whole.matrix()[:, [6, 1, 3]])
    assert chosen.amplitude(6, 6) == -1 / sympy.sqrt(2)


def test_amplitudes_and_matrices_are_those_of_the_product_of_gates():
    h = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    first, second = (np.diag([1, np.exp(1j * angle)]) for angle in (0.75 * np.pi, 1 + np.pi / 3))
    for text, expected in [
        ("h 0; p(3*pi/4) 0; h 0; p(1+pi/3) 0", second @ h @ first @ h),
        ("h 0; p(3*pi/4) 0; h 0; p(1+pi/3) 0; h 0", h @ second @ h @ first @ h),
    ]:
        exact = relation(text)
        assert np.allclose(exact.matrix(), expected)
        assert complex(exact.amplitude(0, 1)) == pytest.approx(expected[1, 0])


def test_composition_runs_the_first_and_then_the_second_and_changes_neither():
    first, second = "h 0; t 0; p(1) 1; cx 0 1; h 1", "p(pi/3) 1; h 1; tdg 1; h 0; s 0; h 0"
    left, right = relation(first, 2), relation(second, 2)
    assert left.then(right) == relation(f"{first}; {second}", 2) != right.then(left)
    assert (left, right) == (relation(first, 2), relation(second, 2))
    for unfit in (
        Relation(1),
        Relation(3),
        Relation(2, [0]),
        Relation(2, [3]),
        Relation(3, range(4)),
    ):
        with pytest.raises(TzapError, match="composition needs"):
            left.then(unfit)


@pytest.mark.parametrize("depth", [60, 150, 330])
def test_deep_circuits_do_not_overflow(depth):
    there, back = "h 0; t 0; " * depth, "tdg 0; h 0; " * depth
    step = np.diag([1, np.exp(0.25j * np.pi)]) @ np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    deep = relation(there)
    assert np.allclose(deep.matrix(), np.linalg.matrix_power(step, depth))
    assert deep.then(deep) == relation(there * 2) != Relation(1)
    assert deep.then(relation(back)) == relation(there + back) == Relation(1)


def test_machine_words_are_used_only_while_eight_more_hadamards_cannot_overflow():
    most = max(halvings for halvings in range(200) if _dtype(halvings) is np.int64)
    assert MAX_TERMS * 2 ** ((most + 8) / 2) < 2**63


def test_what_cancels_does_not_make_the_numbers_grow():
    identity = relation("h 0; " * 200 + "p(1) 0; p(-1) 0; " * 5)
    assert (identity.halvings, len(identity.terms)) == (0, 1)
    assert all(array.dtype == np.int64 for array in identity.terms.values())
    assert relation("h 0").then(relation("h 0")).halvings == 0


def test_too_many_amplitudes_are_refused_before_they_are_made(monkeypatch):
    with pytest.raises(LimitError, match="too large to hold"):
        Relation(13)
    monkeypatch.setattr("tzap_ref.domains.relation.MAX_INTEGERS", 64)
    assert Relation(2).terms[Angle()].size == Relation(4, [0]).terms[Angle()].size == 64
    for qubits, inputs in [(3, None), (5, [0]), (3, [0, 1, 2])]:
        with pytest.raises(LimitError, match="too large to hold"):
            Relation(qubits, inputs)


def test_too_many_exponentials_are_refused(monkeypatch):
    monkeypatch.setattr("tzap_ref.domains.relation.MAX_TERMS", 4)
    four = relation("p(1) 0; h 0; p(2) 0")
    with pytest.raises(LimitError, match="distinct exponentials"):
        four.then(four)
    with pytest.raises(LimitError, match="8 distinct exponentials"):
        relation("p(1) 0; h 0; p(2) 0; h 0; p(4) 0")
