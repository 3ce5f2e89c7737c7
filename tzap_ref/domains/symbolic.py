"""The symbolic domain: exact parities over GF(2). Equal keys are equal functions, always."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tzap_ref.domains.parity import ParityDomain


@dataclass(frozen=True, slots=True)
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


class SymbolicDomain(ParityDomain[Parity]):
    """Variable i is the i-th fresh value, so in a new domain qubit q starts as variable q."""

    one = Parity(constant=True)

    def __init__(self) -> None:
        self.variables = 0

    def fresh(self) -> Parity:
        self.variables += 1
        return Parity(frozenset({self.variables - 1}))

    def normalize(self, parity: Parity) -> tuple[Parity, bool]:
        return Parity(parity.variables), parity.constant


class BitsetDomain(ParityDomain[int]):
    """The symbolic domain with each set packed: bit 0 is the constant, bit i + 1 is variable i.

    It makes the same merges, in a fraction of the memory where parities are dense.
    """

    one = 1

    def __init__(self) -> None:
        self.variables = 0

    def fresh(self) -> int:
        self.variables += 1
        return 1 << self.variables

    def normalize(self, parity: int) -> tuple[int, bool]:
        return (parity ^ 1, True) if parity & 1 else (parity, False)
