"""The randomized analysis is the symbolic analysis, evaluated under the draws.

Proved, at k = 1 and k = 128:
- If σ(r) = β(σ̂(r)) on every wire, it is so after each gate: for any number of qubits, any parities
  and any linear β. Both sides run in `engine.transfer`, the random one in `RandomDomain`.
- `Parity.evaluate` is such a β: it takes ⊕ to XOR, 1 to k ones, and fresh variable i to draw i.

Bounded: the second for parities over three variables, with any valuation; fences at two wires.

Trusted: the induction over gates. That three variables suffice: they stand for the XOR of those in
the first parity only, in the second only, and in both.
"""

from dataclasses import dataclass
from functools import partial
from itertools import product

import pytest
import z3

from proofs.support.faults import Fault
from proofs.support.obligation import Obligation, all_of, distinct
from proofs.support.unknowns import Unknown, UnknownArray, explore, term
from tzap_ref import CX, Angle, Barrier, H, Parity, RandomDomain, Rz, SymbolicDomain, X
from tzap_ref.domains.parity import ParityDomain
from tzap_ref.engine import transfer

pytestmark = pytest.mark.parametrize("k", [1, 128])

PARITY = z3.DeclareSort("Parity")
q, r, c, t = z3.Ints("q r c t")
GATES = {
    "cx": CX(c, t),
    "x": X(q),
    "h": H(q),
    "rz": Rz(Angle.parameter("theta"), q),
    "fence": Barrier((c, t)),
}


class AnyParities(ParityDomain):
    """Parities of which nothing is known but `facts`: the instances of β's linearity in use."""

    def __init__(self, k, draws):
        self.beta = z3.Function("beta", PARITY, z3.BitVecSort(k))
        self.one = AnyParity(self, z3.Const("one", PARITY))
        self.facts = [self.beta(self.one.term) == (1 << k) - 1]
        self._draws = iter(draws)

    def fresh(self):
        draw = next(self._draws)
        variable = z3.Const(f"variable_of_{draw}", PARITY)
        self.facts.append(self.beta(variable) == draw)
        return AnyParity(self, variable)

    def normalize(self, parity):
        raise NotImplementedError


@dataclass
class AnyParity:
    domain: AnyParities
    term: z3.ExprRef

    def __xor__(self, other):
        beta = self.domain.beta
        total = z3.Function("plus", PARITY, PARITY, PARITY)(self.term, other.term)
        self.domain.facts.append(beta(total) == beta(self.term) ^ beta(other.term))
        return AnyParity(self.domain, total)


class AnyWires:
    def __init__(self, domain):
        self.domain, self.array = domain, z3.Array("parities", z3.IntSort(), PARITY)

    def __getitem__(self, qubit):
        return AnyParity(self.domain, self.array[qubit])

    def __setitem__(self, qubit, parity):
        self.array = z3.Store(self.array, qubit, parity.term)


def commutes(gate, k):
    draws = z3.BitVecs("draw0 draw1", k)
    symbolic = AnyParities(k, draws)
    parities, before = AnyWires(symbolic), UnknownArray("strings", z3.BitVecSort(k)).array
    premises = [before[wire] == symbolic.beta(parities.array[wire]) for wire in (r, *gate.qubits)]
    transfer(symbolic, parities, gate)

    def run():
        strings = UnknownArray("strings", z3.BitVecSort(k))
        transfer(RandomDomain(k, draws=map(Unknown, draws)), strings, gate)
        return term(strings[r]) == symbolic.beta(parities.array[r])

    return explore([*premises, *distinct(gate.qubits), *symbolic.facts], run)


@pytest.mark.parametrize("name", GATES)
def test_evaluation_commutes_with_each_transfer_rule(establish, k, name):
    def without_premises():
        return Obligation([], commutes(GATES[name], k).claim)

    stuck_bit = Fault(RandomDomain.fresh, "return draw", "return draw & (self.one - 1)")
    twins = {
        "cx": Fault(AnyParity.__xor__, ") ^ beta", ") | beta"),
        "x": Fault(RandomDomain.__init__, "(1 << k) - 1", "(1 << k) - 2"),
        "h": stuck_bit,
        "rz": without_premises,
        "fence": stuck_bit,
    }
    establish(partial(commutes, GATES[name], k), twins[name])


def test_evaluation_of_frozenset_parities_is_linear(establish, k):
    def linear():
        draws = z3.BitVecs("draw0 draw1 draw2", k)
        domain = SymbolicDomain()
        variables = [domain.fresh() for _ in draws]

        def beta(parity):
            return z3.BitVecVal(0, k) ^ parity.evaluate(draws, k)

        every = [
            Parity(frozenset(number for number in range(3) if chosen[number]), chosen[3])
            for chosen in product((False, True), repeat=4)
        ]
        values = {parity: beta(parity) for parity in every}
        claims = [values[p ^ q] == values[p] ^ values[q] for p, q in product(every, repeat=2)]
        claims += [beta(variable) == draw for variable, draw in zip(variables, draws, strict=True)]
        return Obligation([], all_of([beta(domain.one) == (1 << k) - 1, *claims]))

    establish(
        linear,
        Fault(Parity.__xor__, "variables ^ other", "variables | other"),
        Fault(Parity.evaluate, "(1 << k) - 1", "(1 << k) - 2"),
    )
