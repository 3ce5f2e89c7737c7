"""Side conditions, put to z3."""

from __future__ import annotations

from dataclasses import dataclass

from tzap_ref.domains.smt import SmtDomain, satisfy
from tzap_ref.domains.symbolic import Parity


@dataclass(frozen=True)
class Comparison:
    """True if two parities are equal. If not, they differ under `valuation`: a bit a variable."""

    equal: bool
    valuation: dict[int, int] | None

    def __bool__(self) -> bool:
        return self.equal


def parities_equal(first: Parity, second: Parity) -> Comparison:
    """Have z3 decide whether two parities agree under every valuation.

    >>> v0, v1 = Parity(frozenset({0})), Parity(frozenset({1}))
    >>> bool(parities_equal(v0 ^ v1, v1 ^ v0))
    True
    >>> parities_equal(v0, v0 ^ v1).valuation[1]
    1
    """
    domain = SmtDomain()
    model = satisfy(domain.term(first) != domain.term(second))
    if model is None:
        return Comparison(True, None)
    valuation = {
        number: model.eval(domain.variable(number), model_completion=True).as_long()
        for number in sorted(first.variables | second.variables)
    }
    return Comparison(False, valuation)
