"""Among m independent parities, some two collide with the probability of the birthday problem."""

import pytest

from property_tests.rates import assert_rate, birthday, seed, trials_for
from tzap_ref import collisions


@pytest.mark.parametrize(("count", "k"), [(3, 4), (6, 4), (8, 4), (12, 7), (24, 8)])
def test_the_collision_rate_follows_the_birthday_curve(count, k):
    expected = birthday(count, 2**k)
    circuit = "qreg q[1];" + "t q; h q;" * count
    result = collisions(circuit, k, trials=trials_for(expected), seed=seed(), judge=False)
    assert_rate(result.measured, result.trials, expected)
    assert result.exact == float(expected) <= result.bound
