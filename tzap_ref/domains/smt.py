"""The z3 domain: a parity is a bit-vector term, and z3 decides which terms are equal.

Invariant: variable i is the constant named `v<i>`, so a term here is the parity that the symbolic
domain computes for the same circuit, evaluated under an unknown valuation in k-bit strings.
"""

from functools import reduce
from operator import xor
from typing import Any, TypeAlias

import z3

from tzap_ref.circuit import Qubit
from tzap_ref.domains.parity import ParityDomain, Wires
from tzap_ref.domains.symbolic import Parity
from tzap_ref.errors import TzapError

Term: TypeAlias = Any
"""A z3 expression. z3 has no type annotations."""


class UndecidedError(TzapError):
    """z3 gave up on a formula."""


def satisfy(formula: Term, seconds: float | None = None) -> Any:
    """A z3 model of a bit-vector formula, or None if it has none. Raises UndecidedError.

    The rewriter goes first: it cancels XOR chains on which a SAT solver would stall.
    """
    solver = z3.Then("simplify", "smt").solver()
    if seconds is not None:
        solver.set(timeout=max(1, round(1000 * min(seconds, 1e6))))
    solver.add(formula)
    outcome = solver.check()
    if outcome == z3.unknown:
        if "keyboard" in solver.reason_unknown():  # z3 catches Ctrl-C for itself.
            raise KeyboardInterrupt
        raise UndecidedError(f"z3 gave up: {solver.reason_unknown()}")
    return solver.model() if outcome == z3.sat else None


class SmtDomain(ParityDomain[Term]):
    """Parities as terms of k bits. Folding is exact, and takes a query for each pair of keys.

    >>> from tzap_ref import CX, Circuit, H, interpret
    >>> interpret(Circuit(2, [H(0), CX(0, 1)]), SmtDomain())
    [v2, v1 ^ v2]
    """

    def __init__(self, k: int = 1) -> None:
        self.k = k
        self.one = z3.BitVecVal((1 << k) - 1, k)
        self.variables: list[Term] = []
        self._representatives: list[Term] = []

    def variable(self, number: int) -> Term:
        """The term for variable `number`, whether or not it has been handed out."""
        return z3.BitVec(f"v{number}", self.k)

    def term(self, parity: Parity) -> Term:
        """The term for a parity of the symbolic domain."""
        constant = self.one if parity.constant else z3.BitVecVal(0, self.k)
        return reduce(xor, map(self.variable, sorted(parity.variables)), constant)

    def fresh(self) -> Term:
        self.variables.append(self.variable(len(self.variables)))
        return self.variables[-1]

    def normalize(self, parity: Term) -> tuple[Term, bool]:
        """The representative is the one that is 0 where every variable is."""
        negated = bool(z3.Model().eval(parity, model_completion=True).as_long())
        return self._representative(parity ^ self.one if negated else parity), negated

    def key(self, state: Wires[Term], qubit: Qubit) -> Term:
        """The first term seen that z3 proves equal to σ(q)."""
        return self._representative(state[qubit])

    def _representative(self, term: Term) -> Term:
        for earlier in self._representatives:
            if satisfy(term != earlier) is None:
                return earlier
        self._representatives.append(term)
        return term
