"""The text of a small angle: the twin of `Angle.__str__`, and of `real_text` in OpenQASM 3."""

from tzap_ref.circuit.phase import PI_UNIT
from tzap_ref.kernels import angles, decimals
from tzap_ref.kernels.decimals import LIMB, Decimal
from tzap_ref.kernels.jit import Bytes, Rows, inlined, kernel
from tzap_ref.kernels.text import put_digits

ROOM = 256
"""The most bytes that `spell` touches."""

_PLUS, _MINUS, _TIMES, _SLASH, _P, _I = b"+-*/pi"
_MOST_PLAIN_BOTTOM = 10**6


@kernel
def spell(values: Rows, number: int, version: int, output: Bytes, size: int) -> int:
    """Append the text of the angle with this number, and say where it ends."""
    angle, start = angles.load(values, number), size
    for is_pi in (True, False):
        part = angle[0] if is_pi else angle[1]
        if decimals.is_zero(part):
            continue
        is_negative = part[0] < 0
        output[size] = _MINUS if is_negative else _PLUS
        size += is_negative | (size > start)
        part, _ = decimals.scaled(part, 1 - 2 * is_negative, 1)
        top, bottom = _ratio(part) if is_pi else (0, 0)
        part, is_decimal = decimals.scaled(part, 1, PI_UNIT if is_pi else 1)
        if is_decimal and not 0 < bottom <= _MOST_PLAIN_BOTTOM:
            size = decimals.write(part, (version == 3) & (not is_pi), output, size)
            top, bottom = 0, 1
        elif top > 1:
            size = _put_natural(output, size, top)
        if is_pi:
            output[size] = _TIMES
            size += top != 1
            output[size], output[size + 1], output[size + 2] = _P, _I, _SLASH
            size = _put_natural(output, size + 3, bottom) if bottom > 1 else size + 2
    return size


@inlined
def _ratio(part: Decimal) -> tuple[int, int]:
    """part/PI_UNIT in lowest terms, or (0, 0) if that would be long."""
    whole, high, low = decimals.plus(part, part)  # 2^-19 has a short ratio, but 19 places.
    if low:
        return 0, 0
    common = _gcd(LIMB, high)
    if LIMB // common > 10**14:
        return 0, 0
    top, bottom = whole * (LIMB // common) + high // common, 2 * PI_UNIT * (LIMB // common)
    common = _gcd(bottom, top)
    return top // common, bottom // common


@inlined
def _gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return a


@inlined
def _put_natural(output: Bytes, size: int, value: int) -> int:
    digits, power = 1, 10
    while power <= value:
        digits, power = digits + 1, power * 10
    return put_digits(output, size, digits, value)
