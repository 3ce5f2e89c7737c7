"""What the statistical tests share: one false-alarm rate, one power, and exhaustive enumeration.

Each comparison is a two-sided exact binomial test at level FALSE_ALARM_RATE / MAX_COMPARISONS. It
takes enough trials to notice, with probability POWER, odds that are off by ODDS_FACTOR either way.
Both are probabilities over the seed, which is fixed unless TZAP_REF_SEED gives another.
"""

import itertools
import os
import zlib
from fractions import Fraction

import numpy as np

from tzap_ref import RandomDomain, SymbolicDomain, interpret
from tzap_ref.engine import transfer
from tzap_ref.passes.catalog import PASSES, Sites
from tzap_ref.probability.binomial import masses

FALSE_ALARM_RATE = 1e-6
MAX_COMPARISONS = 50
POWER = 0.99
ODDS_FACTOR = 1.5

_comparisons = set()


def seed():
    """A seed of the running test's own."""
    test = os.environ["PYTEST_CURRENT_TEST"].rpartition("::")[2]
    return int(os.environ.get("TZAP_REF_SEED", 0)) << 32 | zlib.crc32(test.encode())


def accepted_hits(trials, rate):
    """Entry i says whether i hits are consistent with the rate."""
    tail, mass = FALSE_ALARM_RATE / MAX_COMPARISONS / 2, masses(trials, float(rate))
    return (np.cumsum(mass) > tail) & (np.cumsum(mass[::-1])[::-1] > tail)


def power(trials, rate):
    accepted, odds = accepted_hits(trials, rate), float(rate / (1 - rate))
    wrong_rates = [each / (1 + each) for each in (odds * ODDS_FACTOR, odds / ODDS_FACTOR)]
    return min(1 - masses(trials, wrong)[accepted].sum() for wrong in wrong_rates)


def trials_for(rate):
    return next(trials for trials in itertools.count(1500, 250) if power(trials, rate) >= POWER)


def assert_rate(measured, trials, rate):
    """The measured rate is neither too high nor too low to be `rate`."""
    _comparisons.add((seed(), trials, rate))
    assert len(_comparisons) <= MAX_COMPARISONS, "the stated false-alarm rate no longer holds"
    assert power(trials, rate) >= POWER
    message = f"measured {measured:.4f} in {trials} trials, expected {float(rate):.4f}"
    assert accepted_hits(trials, rate)[round(measured * trials)], message


def domains(k, trials):
    """Independent randomized domains, on the product's own stream."""
    base = seed()
    return (RandomDomain(k, base, stream=trial) for trial in range(trials))


def assert_happens_at_rate(event, k, rate):
    """`event(domain)` holds with probability `rate` in a randomized domain of k bits."""
    trials = trials_for(rate)
    assert_rate(sum(map(event, domains(k, trials))) / trials, trials, rate)


def enumerated_rate(event, k, draws):
    """The probability of `event(domain)`, from every possible sequence of that many draws."""
    sequences = itertools.product(range(2**k), repeat=draws)
    hits = sum(event(RandomDomain(k, draws=sequence)) for sequence in sequences)
    return Fraction(hits, 2 ** (k * draws))


def bit_seems_kept(before, first, between, second):
    """The event that wire `first` after one circuit has the string of `second` after another."""

    def event(domain):
        state = interpret(before, domain)
        earlier = state[first]
        for gate in between.gates:
            transfer(domain, state, gate)
        return earlier == state[second]

    return event


def changes_output(name, circuit):
    """The event that a pass gives another circuit than it does with exact parities."""
    right = PASSES[name].run(circuit, SymbolicDomain())
    return lambda domain: PASSES[name].run(circuit, domain) != right


def reported_bound(name, circuit, k):
    return Fraction(PASSES[name].hazards(Sites.of(circuit)), 2**k)


def birthday(count, values):
    """The probability that `count` independent uniform choices among `values` are not distinct."""
    distinct = Fraction(1)
    for earlier in range(count):
        distinct *= 1 - Fraction(earlier, values)
    return 1 - distinct
