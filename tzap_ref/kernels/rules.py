"""The transfer rules on a parity of up to 128 bits, held as a low and a high 64-bit word.

They do not branch, so the proofs can run this same code on z3 bit-vectors.
"""

from typing import TypeAlias

from tzap_ref.kernels.jit import Words, inlined

Bits: TypeAlias = tuple[int, int]


@inlined
def cx(low: Words, high: Words, control: int, target: int) -> None:
    """σ'(t) = σ(t) ⊕ σ(c)."""
    low[target] ^= low[control]
    high[target] ^= high[control]


@inlined
def x(low: Words, high: Words, qubit: int, one: Bits) -> None:
    """σ'(q) = σ(q) ⊕ 1, where `one` is k ones."""
    low[qubit] ^= one[0]
    high[qubit] ^= one[1]


@inlined
def h(low: Words, high: Words, qubit: int, draw: Bits) -> None:
    """σ'(q) is fresh."""
    low[qubit] = draw[0]
    high[qubit] = draw[1]


@inlined
def xor_if(parity: Bits, other: Bits, bit: int) -> Bits:
    """parity ⊕ bit·other, for a bit that is 0 or 1."""
    return parity[0] ^ (other[0] & -bit), parity[1] ^ (other[1] & -bit)


@inlined
def normalize(parity: Bits, one: Bits) -> tuple[Bits, int]:
    """The one of {parity, parity ⊕ 1} whose lowest bit is 0, and 1 if that is the second."""
    negated = parity[0] & 1
    return xor_if(parity, one, negated), negated


@inlined
def product(of_normalized: Bits, a: Bits, s: int, b: Bits, t: int, one: Bits) -> Bits:
    """(a ⊕ s)·(b ⊕ t) = a·b ⊕ s·b ⊕ t·a ⊕ s·t."""
    return xor_if(xor_if(xor_if(of_normalized, b, s), a, t), one, s & t)
