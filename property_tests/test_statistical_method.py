"""The statistical tests have the false-alarm rate and the power that they state."""

from fractions import Fraction

import pytest

from property_tests import rates

RATES = [Fraction(1, 16), Fraction(1, 2), Fraction(7, 8)]


@pytest.mark.parametrize("rate", RATES, ids=str)
def test_an_independent_library_confirms_the_level_and_the_power(rate):
    binom = pytest.importorskip("scipy.stats").binom
    trials = rates.trials_for(rate)
    low, *_, high = rates.accepted_hits(trials, rate).nonzero()[0]

    def refusal(truth):
        return binom.cdf(low - 1, trials, truth) + binom.sf(high, trials, truth)

    assert refusal(float(rate)) <= rates.FALSE_ALARM_RATE / rates.MAX_COMPARISONS
    for factor in (rates.ODDS_FACTOR, 1 / rates.ODDS_FACTOR):
        assert refusal(rate * factor / (rate * factor + 1 - rate)) >= rates.POWER


@pytest.mark.parametrize("k", [1, 3])
def test_a_rate_that_is_twice_too_high_or_too_low_is_refused(k):
    with pytest.raises(AssertionError, match=r"expected 0\.2500"):
        rates.assert_happens_at_rate(lambda domain: domain.fresh() == 0, k, Fraction(1, 4))
