"""The binomial distribution, and the exact (Clopper–Pearson) interval for a measured rate.

"Exact" means that no normal approximation is made. The arithmetic is in floats.
"""

import math

import numpy as np
from numpy.typing import NDArray

_BISECTIONS = 64


def masses(trials: int, probability: float) -> NDArray[np.float64]:
    """Entry i is the probability of exactly i hits."""
    hits = np.arange(trials + 1)
    if probability in (0, 1):
        return np.where(hits == trials * probability, 1.0, 0.0)
    log_choices = np.append(0, np.cumsum(np.log(hits[:0:-1] / hits[1:])))
    log_odds = hits * math.log(probability) + (trials - hits) * math.log1p(-probability)
    result: NDArray[np.float64] = np.exp(log_choices + log_odds)
    return result


def interval(hits: int, trials: int, confidence: float) -> tuple[float, float]:
    """An interval that holds the true rate with probability at least `confidence`.

    >>> [round(end, 4) for end in interval(5, 20, 0.95)]
    [0.0866, 0.491]
    """
    tail = (1 - confidence) / 2
    return _lowest_rate(hits, trials, tail), 1 - _lowest_rate(trials - hits, trials, tail)


def _lowest_rate(hits: int, trials: int, tail: float) -> float:
    """The rate at which `hits` or more have probability `tail`, from below."""
    low, high = 0.0, hits / trials
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if masses(trials, middle)[hits:].sum() < tail:
            low = middle
        else:
            high = middle
    return low
