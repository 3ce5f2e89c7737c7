"""Matching complements doubles the probability that a pair collides, and so the bound."""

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


@pytest.mark.parametrize("k", [1, 2, 3])
def test_over_all_draws_a_pair_attains_the_doubled_bound(k):
    circuit = parse("qreg q[2]; t q;")
    rate = enumerated_rate(changes_output("fold-complement", circuit), k, 2)
    assert rate == Fraction(2, 2**k) == reported_bound("fold-complement", circuit, k)


@pytest.mark.parametrize(("count", "k"), [(2, 3), (5, 6)])
def test_fold_complement_collides_as_if_k_were_one_less(count, k):
    circuit, expected = parse(f"qreg q[{count}]; t q;"), birthday(count, 2 ** (k - 1))
    assert_happens_at_rate(changes_output("fold-complement", circuit), k, expected)
    assert expected <= reported_bound("fold-complement", circuit, k) < 1
