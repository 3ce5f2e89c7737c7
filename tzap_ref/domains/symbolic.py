"""The symbolic domain: exact parities over GF(2). Equal keys are equal functions, always."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from tzap_ref.domains.parity import P, ParityDomain
from tzap_ref.frozen import frozen


@frozen(slots=True)
class Parity:
    """constant ⊕ the XOR of `variables`, which are numbered from 0."""

    variables: frozenset[int] = frozenset()
    constant: bool = False

    def __xor__(self, other: Parity) -> Parity:
        return Parity(self.variables ^ other.variables, self.constant ^ other.constant)

    def evaluate(self, valuation: Sequence[int] | Mapping[int, int], k: int = 1) -> int:
        """α(p) for a valuation of the variables in k-bit strings; the constant 1 is k ones."""
        value = (1 << k) - 1 if self.constant else 0
        for variable in self.variables:
            value ^= valuation[variable]
        return value

    def __str__(self) -> str:
        terms = ["1"] * self.constant + [f"v{variable}" for variable in sorted(self.variables)]
        return " ⊕ ".join(terms) or "0"


def _fresh_basis(
    differences: Sequence[P], leading: Callable[[P], int], fresh: Callable[[], P]
) -> list[P]:
    """Write each difference in a basis of them all, with a fresh variable for each basis vector.

    `leading` is the rank of a parity's highest term, and 0 for the parity 0.
    """
    basis: dict[int, tuple[P, P]] = {}
    images = []
    for rest in differences:
        image = rest ^ rest
        while pivot := leading(rest):
            if pivot not in basis:
                basis[pivot] = rest, fresh()
            vector, variable = basis[pivot]
            rest, image = rest ^ vector, image ^ variable
        images.append(image)
    return images


class SymbolicDomain(ParityDomain[Parity]):
    """Variable i is the i-th fresh value, so in a new domain qubit q starts as variable q."""

    one = Parity(constant=True)
    has_join = True

    def __init__(self) -> None:
        self.variables = 0

    def fresh(self) -> Parity:
        self.variables += 1
        return Parity(frozenset({self.variables - 1}))

    def freshen(self, differences: Sequence[Parity]) -> list[Parity]:
        """With this, a join is the affine hull."""

        def leading(parity: Parity) -> int:
            return 2 + max(parity.variables) if parity.variables else parity.constant

        return _fresh_basis(differences, leading, self.fresh)

    def normalize(self, parity: Parity) -> tuple[Parity, bool]:
        return Parity(parity.variables), parity.constant


class BitsetDomain(ParityDomain[int]):
    """The symbolic domain with each set packed: bit 0 is the constant, bit i + 1 is variable i.

    It makes the same merges, in a fraction of the memory where parities are dense.
    """

    one = 1
    has_join = True

    def __init__(self) -> None:
        self.variables = 0

    def fresh(self) -> int:
        self.variables += 1
        return 1 << self.variables

    def freshen(self, differences: Sequence[int]) -> list[int]:
        return _fresh_basis(differences, int.bit_length, self.fresh)

    def normalize(self, parity: int) -> tuple[int, bool]:
        return (parity ^ 1, True) if parity & 1 else (parity, False)
