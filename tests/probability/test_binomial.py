import pytest

from tzap_ref.probability.binomial import interval, masses


@pytest.mark.parametrize(("hits", "trials"), [(0, 1), (1, 1), (0, 500), (3, 10_000), (333, 1000)])
def test_the_interval_is_that_of_an_independent_library(hits, trials):
    expected = pytest.importorskip("scipy.stats").binomtest(hits, trials).proportion_ci(0.999)
    assert interval(hits, trials, 0.999) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("rate", [0, 0.01, 0.3, 0.5, 0.93, 1])
def test_the_interval_holds_the_true_rate_as_often_as_it_says(rate):
    intervals = [interval(hits, 20, 0.9) for hits in range(21)]
    assert masses(20, rate)[[low <= rate <= high for low, high in intervals]].sum() >= 0.9
