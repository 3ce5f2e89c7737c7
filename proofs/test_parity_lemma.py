"""Lemma (randomized parity equality): unequal parities collide with probability at most 2^-k.

Proved, at k = 128, on `Parity.evaluate`: if v is in just one of two parities then, with all other
draws fixed, the draw for v ↦ α(p₁) ⊕ α(p₂) is a bijection of the k-bit strings, so exactly one
draw in 2^k collides. Parities that differ only in their constant never collide.

Trusted: the counting, from a bijection to a probability; that draws are uniform and independent;
and that three more variables suffice, standing for the XOR of those in the first parity only, in
the second only, and in both.
"""

from itertools import product

import z3

from proofs.support.faults import Fault
from proofs.support.obligation import Obligation, all_of
from tzap_ref import Parity

K = 128
OTHERS = z3.BitVecs("first_only second_only both", K)
CONSTANTS = list(product((False, True), repeat=2))
OR_FOR_XOR = Fault(Parity.evaluate, "value ^=", "value |=")


def difference(draw, constants):
    """α(p₁) ⊕ α(p₂), where variable 3 has this draw and is in p₁ alone."""
    first = Parity(frozenset({0, 2, 3}), constants[0])
    second = Parity(frozenset({1, 2}), constants[1])
    return first.evaluate([*OTHERS, draw], K) ^ second.evaluate(OTHERS, K)


def test_different_draws_give_different_differences(establish):
    def injective():
        one, other = z3.BitVecs("one other", K)
        claims = (difference(one, each) != difference(other, each) for each in CONSTANTS)
        return Obligation([one != other], all_of(claims))

    establish(injective, OR_FOR_XOR)


def test_every_difference_comes_from_some_draw(establish):
    def surjective():
        wanted, zero = z3.BitVec("wanted", K), z3.BitVecVal(0, K)
        claims = (difference(wanted ^ difference(zero, each), each) == wanted for each in CONSTANTS)
        return Obligation([], all_of(claims))

    establish(surjective, OR_FOR_XOR)


def test_a_parity_never_collides_with_its_complement(establish):
    def apart():
        parity = Parity(frozenset({0, 1, 2}))
        complement = parity ^ Parity(constant=True)
        return Obligation([], parity.evaluate(OTHERS, K) != complement.evaluate(OTHERS, K))

    establish(apart, Fault(Parity.__xor__, "constant ^ other", "constant & other"))
