"""The stream of random draws, specified so that any language can reproduce it.

Block b of stream s under seed n is the start of the SHAKE-128 output for the ASCII text
`tzap-ref/1/n/s/b`, with the numbers in decimal. A block holds 256 draws, each 16·⌈k/128⌉ bytes.
A draw is those bytes as a little-endian integer, cut to its lowest k bits.

The generator must not be linear over GF(2). With one that is, such as the Mersenne Twister, some
fixed set of draws XORs to zero under every seed, and one fixed circuit is always miscompiled.
"""

import hashlib
import itertools
import os
from collections.abc import Iterator

from tzap_ref.errors import LimitError, TzapError

DRAWS_PER_BLOCK = 256
DEFAULT_K = 128
MAX_K = 1 << 16


def fresh_seed() -> int:
    """128 bits from the operating system."""
    return int.from_bytes(os.urandom(16), "little")


def check_k(k: int) -> None:
    """Refuse a width that is not usable."""
    if k < 1:
        raise TzapError(f"k is {k}; a bitstring has at least 1 bit")
    if k > MAX_K:
        raise LimitError(f"k is {k}; the most is {MAX_K}")


def block(seed: int, stream: int, number: int, draw_bytes: int) -> bytes:
    """One block of the stream."""
    message = b"tzap-ref/1/%d/%d/%d" % (seed, stream, number)
    return hashlib.shake_128(message).digest(DRAWS_PER_BLOCK * draw_bytes)


def draws(seed: int, k: int, stream: int = 0) -> Iterator[int]:
    """The endless sequence of k-bit draws. Each pass of a run has a stream of its own."""
    size = 16 * -(-k // 128)
    mask = (1 << k) - 1
    for number in itertools.count():
        data = block(seed, stream, number, size)
        for start in range(0, len(data), size):
            yield int.from_bytes(data[start : start + size], "little") & mask
