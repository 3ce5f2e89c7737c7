"""Arrays of exact amplitudes, as sums Σ e^(iθ)·A_θ with each A_θ over the ring Z[ω], ω = e^(iπ/4).

An element a + bω + cω² + dω³ of that ring is the integers (a, b, c, d) along an array's first
axis. Invariant: the multiple of π in each θ lies in [0, 1/4), so Clifford+T needs the one term
θ = 0.
"""

import math
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tzap_ref.circuit import Angle

Integers: TypeAlias = NDArray[Any]
"""int64 while that cannot overflow, and Python integers after that."""

Terms: TypeAlias = dict[Angle, Integers]


def times_omega(array: Integers, power: int) -> Integers:
    """ω^power times each element, as a new array. It uses ω⁴ = -1."""
    shift = power % 4
    result = np.concatenate((-array[4 - shift :], array[: 4 - shift]))
    return -result if power % 8 >= 4 else result


def add_term(terms: Terms, angle: Angle, array: Integers) -> None:
    """Add e^(i·angle)·array to the sum. No array is changed in place."""
    power = math.floor(angle.pi * 4)
    if power:
        angle, array = angle - Angle(Fraction(power, 4)), times_omega(array, power)
    terms[angle] = terms[angle] + array if angle in terms else array


def ring_product(left: Integers, right: Integers) -> Integers:
    """The product of two matrices over Z[ω]."""
    total: Integers = left[0] @ right
    for power in (1, 2, 3):
        total = total + times_omega(left[power] @ right, power)
    return total


def nonzero(terms: Terms) -> NDArray[np.bool_]:
    """Which entries of the sum are not zero, decided exactly.

    Exponentials of distinct rationals are linearly independent over the algebraic numbers
    (Lindemann and Weierstrass), and so are those of distinct sums of free parameters. That leaves
    roots of unity, whose relations over Z[ω] all come from the p-th roots adding up to zero for
    an odd prime p, and need p terms (Mann). Constant symbols are taken as independent: with
    them "zero" is still certain, and "not zero" is not.
    """
    denominators = math.lcm(*(angle.pi.denominator for angle in terms))
    if denominators & (denominators - 1):
        from sympy import primerange

        for prime in primerange(3, len(terms) + 1):
            if denominators % prime == 0:
                terms = _without_last_root(terms, int(prime))
    result: NDArray[np.bool_] = np.any([(array != 0).any(axis=0) for array in terms.values()], 0)
    return result


def _without_last_root(terms: Terms, prime: int) -> Terms:
    """The same sum, with one of each p roots of unity written as minus the other p - 1."""
    result: Terms = {}
    for angle, array in terms.items():
        if _leading_digit(angle.pi / 2, prime) == prime - 1:
            for step in range(1, prime):
                add_term(result, angle + Angle(Fraction(2 * step, prime)), -array.astype(object))
        else:
            add_term(result, angle, array)
    return result


def _leading_digit(turns: Fraction, prime: int) -> int:
    """In base p, the first digit of the partial fraction of `turns` that belongs to p."""
    power, rest = 1, turns.denominator
    while rest % prime == 0:
        power, rest = power * prime, rest // prime
    return turns.numerator * pow(rest, -1, power) % power * prime // power
