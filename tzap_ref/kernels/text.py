"""Single characters and natural numbers, in the text that kernels read and write.

Text that is read ends in `;`, which stops each loop here.
"""

import numpy as np

from tzap_ref.kernels.jit import Bytes, inlined

UNSURE = -1
"""In the place of a position: the text is not of the plainest kind, so Python has to read it."""

_SPACE, _TAB, _NEWLINE, _DIGIT_0 = b" \t\n0"


@inlined
def at(data: Bytes, position: int) -> int:
    """As a signed number, for arithmetic."""
    return np.int64(data[position])  # type: ignore[return-value]


@inlined
def digit_at(data: Bytes, position: int) -> int:
    """Negative for any other character."""
    digit = at(data, position) - _DIGIT_0
    return digit if digit <= 9 else -1


@inlined
def after_spaces(data: Bytes, position: int) -> int:
    while True:
        character = at(data, position)
        if (character != _SPACE) & (character != _NEWLINE) & (character != _TAB):
            return position
        position += 1


@inlined
def natural(data: Bytes, start: int) -> tuple[int, int]:
    """The number of 1 to 9 digits at `start`, and its end or UNSURE."""
    return natural_of(data, start, 9)


@inlined
def natural_of(data: Bytes, start: int, most_digits: int) -> tuple[int, int]:
    value, position = 0, start
    while True:
        digit = digit_at(data, position)
        if (digit < 0) | (position == start + most_digits):
            return value, position if (digit < 0) & (position > start) else UNSURE
        value, position = 10 * value + digit, position + 1


@inlined
def put_digits(output: Bytes, start: int, digits: int, value: int) -> int:
    """Write the last so many digits of a natural number, and say where they end."""
    rest, ten = np.uint64(value), np.uint64(10)
    for place in range(digits):
        output[start + digits - 1 - place] = np.int64(rest % ten) + _DIGIT_0
        rest //= ten
    return start + digits
