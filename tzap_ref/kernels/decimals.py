"""Numbers of 36 decimal places, exactly: adding, scaling, reading and writing them.

A decimal is (whole, high, low), and stands for whole + high·10^-18 + low·10^-36. The last two lie
in [0, 10^18), so `whole` is the floor and each number has one form. Callers keep `whole` in range.
"""

import math
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from tzap_ref.circuit.numerals import SNAPPED
from tzap_ref.kernels.jit import Bytes, inlined
from tzap_ref.kernels.text import UNSURE, at, digit_at, natural, put_digits

Decimal: TypeAlias = tuple[int, int, int]

ZERO, ONE = (0, 0, 0), (1, 0, 0)
LIMB = 10**18
WHOLE_DIGITS = 4
"""`write` takes numbers of up to so many digits before the point."""

_HALF_LIMB = 10**9
_POWERS = 10 ** np.arange(18, dtype=np.int64)
_POINT, _PLUS, _MINUS, _DIGIT_0, _E = b".+-0e"
_LOWER_CASE = 32

_QUARTER = round(math.pi / 4 * 1e17)
_SNAPPING = np.array([[1, 0]] * (2 * len(SNAPPED) + 1), np.int64)
"""Row 32 + n holds the ends of the interval that rounds to the double of n·π/4, times 10^17."""
for _double, _multiple in SNAPPED.items():
    for _sign in (1, -1):
        _SNAPPING[len(SNAPPED) + _sign * int(4 * _multiple)] = [
            (Fraction(_sign * _double) + Fraction(math.nextafter(_sign * _double, end)))
            * 10**17
            // 2
            for end in (-math.inf, math.inf)
        ]


def of(number: Fraction, times: int = 1) -> Decimal | None:
    """number·times, if it has at most 36 places."""
    scaled, rest = divmod(number.numerator * times * LIMB**2, number.denominator)
    whole, places = divmod(scaled, LIMB**2)
    return None if rest else (whole, *divmod(places, LIMB))


def fraction(whole: int, high: int, low: int, over: int = 1) -> Fraction:
    return Fraction((whole * LIMB + high) * LIMB + low, over * LIMB**2)


@inlined
def is_zero(number: Decimal) -> bool:
    return number[0] | number[1] | number[2] == 0


@inlined
def plus(left: Decimal, right: Decimal) -> Decimal:
    low = left[2] + right[2]
    high = left[1] + right[1] + (low >= LIMB)
    whole = left[0] + right[0] + (high >= LIMB)
    return whole, high - LIMB * (high >= LIMB), low - LIMB * (low >= LIMB)


@inlined
def scaled(number: Decimal, times: int, over: int) -> tuple[Decimal, bool]:
    """number·times/over, and whether that is exact. Both factors are below 10^9, and over > 0."""
    whole, high, low = number
    if is_zero(number):
        return number, True
    if times != 1:
        carry, low = _limb_times(low, times, 0)
        carry, high = _limb_times(high, times, carry)
        whole = whole * times + carry
    rest = 0
    if over != 1:
        high, rest = _limb_over(whole % over, high, over)
        low, rest = _limb_over(rest, low, over)
        whole //= over
    return (whole, high, low), rest == 0


@inlined
def _limb_times(limb: int, times: int, carry: int) -> tuple[int, int]:
    """divmod(limb·times + carry, 10^18), by halves so that no product passes 63 bits."""
    lower = limb % _HALF_LIMB * times + carry
    upper = limb // _HALF_LIMB * times + lower // _HALF_LIMB
    return upper // _HALF_LIMB, upper % _HALF_LIMB * _HALF_LIMB + lower % _HALF_LIMB


@inlined
def _limb_over(rest: int, limb: int, over: int) -> tuple[int, int]:
    """divmod(rest·10^18 + limb, over), for rest < over."""
    upper = rest * _HALF_LIMB + limb // _HALF_LIMB
    lower = upper % over * _HALF_LIMB + limb % _HALF_LIMB
    return upper // over * _HALF_LIMB + lower // over, lower % over


@inlined
def may_snap(number: Decimal) -> bool:
    """False only if a reader would not take this numeral for a multiple of π/4."""
    if not -26 <= number[0] < 26:
        return False
    value = number[0] * 10**17 + number[1] // 10
    row = (value + _QUARTER // 2) // _QUARTER + len(_SNAPPING) // 2
    return 0 <= row < len(_SNAPPING) and bool(_SNAPPING[row, 0] <= value <= _SNAPPING[row, 1])


@inlined
def read(data: Bytes, start: int) -> tuple[Decimal, int]:
    """The numeral at `start` and its end. That is UNSURE unless it is plain, and below 10^9."""
    point = start
    while digit_at(data, point) >= 0:
        point += 1
    last = point + (at(data, point) == _POINT)
    while digit_at(data, last) >= 0:
        last += 1
    end, exponent = last, 0
    if at(data, last) | _LOWER_CASE == _E:
        sign = at(data, last + 1)
        exponent, end = natural(data, last + 1 + ((sign == _MINUS) | (sign == _PLUS)))
        exponent *= 1 - 2 * (sign == _MINUS)
    if point == start or last - start > 60 or not -99 <= exponent <= 99:
        return ZERO, UNSURE
    whole = high = low = 0
    place = point - start + exponent
    for position in range(start, last):
        digit = digit_at(data, position)
        place -= digit >= 0
        if -18 <= place < 0:
            high += (digit >= 0) * digit * _POWERS[np.uint64(place + 18)]
        elif digit <= 0:
            continue
        elif -36 <= place < 0:
            low += digit * _POWERS[np.uint64(place + 36)]
        elif 0 <= place < 9:
            whole += digit * _POWERS[np.uint64(place)]
        else:
            return ZERO, UNSURE
    return (whole, high, low), UNSURE if may_snap((whole, high, low)) else end


@inlined
def write(number: Decimal, with_point: bool, output: Bytes, size: int) -> int:
    """Append a positive number as `numerals.rational_text` does. It uses 96 bytes of room.

    `with_point`, a whole number ends in `.0`.
    """
    first = size + 48  # All the digits are laid out from here, and then the right ones copied.
    point = first + WHOLE_DIGITS
    put_digits(output, first, WHOLE_DIGITS, number[0])
    last = put_digits(output, point, 18, number[1])
    if number[2]:
        last = put_digits(output, last, 18, number[2])
    while output[first] == _DIGIT_0:
        first += 1
    while last > point and output[last - 1] == _DIGIT_0:
        last -= 1
    last += with_point & (last == point)
    exponent = point - 1 - first
    if exponent < -6:
        point = first + 1
        output[last] = _DIGIT_0
        last += last == point
    elif exponent < 0:
        first = point - 1
    for position in range(first, last):
        output[size] = _POINT
        size += position == point
        output[size] = output[position]
        size += 1
    if exponent < -6:
        output[size], output[size + 1] = _E, _MINUS
        size = put_digits(output, size + 2, 1 + (exponent < -9), -exponent)
    return size
