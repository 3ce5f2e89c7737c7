"""In fold-pauli, two rotations that must not merge collide with probability 2^-k."""

from fractions import Fraction

import pytest

from property_tests.rates import (
    assert_happens_at_rate,
    birthday,
    changes_output,
    enumerated_rate,
    reported_bound,
)
from tzap_ref import parse


@pytest.mark.parametrize("k", [1, 2])
def test_over_all_draws_two_axes_attain_the_bound(k):
    circuit = parse("qreg q[1]; t q; h q; t q;")
    rate = enumerated_rate(changes_output("fold-pauli", circuit), k, 4)
    assert rate == Fraction(1, 2**k) == reported_bound("fold-pauli", circuit, k)


@pytest.mark.parametrize(
    ("text", "keys", "k"),
    [
        ("qreg q[2]; t q[1]; cx q[0], q[1]; t q[1];", 2, 2),
        ("qreg q[1]; t q; h q; t q; h q; t q; h q; t q;", 4, 4),
        ("qreg q[1]; t q; barrier q; t q;", 2, 3),
        ("qreg q[1]; u1(1) q; h q; u1(1) q; u1(1) q; h q; u1(1) q;", 3, 4),
    ],
    ids=["other axes", "one axis with a rotation between", "a fence between", "a shared mark"],
)
def test_fold_pauli_fails_at_the_birthday_rate_of_its_distinct_keys(text, keys, k):
    circuit, expected = parse(text), birthday(keys, 2**k)
    assert_happens_at_rate(changes_output("fold-pauli", circuit), k, expected)
    assert expected <= reported_bound("fold-pauli", circuit, k) < 1
