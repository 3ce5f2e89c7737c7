"""The passes by name. Each row says what its pass needs, and how its keys can collide."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from math import comb
from typing import Any, NamedTuple

from tzap_ref.circuit import CCX, Block, Circuit, Gate, Loop, Measure, Qubit, Reset, Rz
from tzap_ref.circuit.blocks import flattened
from tzap_ref.circuit.lowering import TOFFOLI
from tzap_ref.domains.folding import FoldingDomain
from tzap_ref.domains.history import WidePauliDomain, is_wide
from tzap_ref.domains.parity import ParityDomain
from tzap_ref.domains.pauli import PauliDomain
from tzap_ref.domains.toffoli import ToffoliDomain
from tzap_ref.engine import MAX_VISITS, plan
from tzap_ref.frozen import frozen
from tzap_ref.passes.cancel import cancel
from tzap_ref.passes.fold import Observer, fold

_ROTATIONS_IN_A_TOFFOLI = sum(isinstance(part, Rz) for part in TOFFOLI)


@frozen(slots=True)
class Sites:
    """What a pass's input holds that can collide. `rotations` leaves out those in Toffolis.

    Each body counts once. `revisits` are the further times that loops lead over a Toffoli, and
    `zeroed` says whether any qubit is known to start in |0⟩.
    """

    rotations: int
    toffolis: int
    measures: int = 0
    resets: int = 0
    revisits: int = 0
    zeroed: bool = False

    @staticmethod
    def of(circuit: Circuit) -> "Sites":
        kinds, revisits = Counter(map(type, circuit.gates)), 0
        if any(issubclass(kind, Block) for kind in kinds):
            kinds = Counter(map(type, flattened(circuit.gates)))
            revisits = _toffoli_visits(circuit.gates, MAX_VISITS) - kinds[CCX]
        return Sites(kinds[Rz], kinds[CCX], kinds[Measure], kinds[Reset], revisits)

    @property
    def lowered_rotations(self) -> int:
        return self.rotations + _ROTATIONS_IN_A_TOFFOLI * self.toffolis

    @property
    def rotation_pairs(self) -> int:
        return comb(self.lowered_rotations, 2)

    @property
    def key_pairs(self) -> int:
        """A measurement has a key too. A reset has two: the bit that it ends, and the new one."""
        others = self.measures + 2 * self.resets + int(self.zeroed)
        return comb(self.lowered_rotations + others, 2)

    @property
    def product_hazards(self) -> int:
        """Two pairs of controls can collide in either order, and up to complement.

        Once there is a zero, so can each control with a constant, and with the other control.
        """
        visits = self.toffolis + self.revisits
        return 4 * comb(visits, 2) + (6 * visits if self.resets or self.zeroed else 0)


def _toffoli_visits(gates: Iterable[Gate], budget: int) -> int:
    visits = 0
    for gate in gates:
        if isinstance(gate, Block):
            rounds, left = plan(len(gate.written) if isinstance(gate, Loop) else 0, budget)
            once = sum(_toffoli_visits(body.gates, left) for body in gate.bodies)
            visits += once * (1 + (rounds or 0))
        visits += isinstance(gate, CCX)
    return visits


class Pass(NamedTuple):
    """With k-bit parities and j joins, a pass is wrong with probability ≤ (j + 1)·hazards·2^-k."""

    rewrite: Callable[..., Circuit]
    """Called with a circuit, a domain, and the keywords `observe` and `zero`."""
    hazards: Callable[[Sites], int] = lambda sites: 0
    over_parities: Callable[[ParityDomain[Any]], FoldingDomain[Any]] | None = None
    """The domain that the pass builds over the user's, if that one is made of parities."""
    whole_toffolis: bool = False
    """Toffolis are not to be lowered ahead of this pass."""
    on_axes: bool = False
    """A key stands for a Pauli axis, not for a wire's bit. It holds about half of all variables."""
    over_wide_parities: Callable[[ParityDomain[Any]], FoldingDomain[Any]] | None = None
    """What takes the place of `over_parities` in a circuit that is too wide for a tableau."""

    def domain(self, base: FoldingDomain[Any], qubits: int) -> FoldingDomain[Any]:
        """The domain in which the pass runs, given the user's."""
        build = (is_wide(qubits) and self.over_wide_parities) or self.over_parities
        return build(base) if build and isinstance(base, ParityDomain) else base

    def run(
        self,
        circuit: Circuit,
        domain: FoldingDomain[Any],
        observe: Observer[Any] | None = None,
        zero: Iterable[Qubit] = (),
    ) -> Circuit:
        domain = self.domain(domain, circuit.qubits)
        return self.rewrite(circuit, domain, observe=observe, zero=zero)


_fold_complement = partial(fold, complements=True)

PASSES = {
    "cancel": Pass(lambda circuit, domain, observe, zero: cancel(circuit)),
    "fold": Pass(fold, lambda sites: sites.rotation_pairs),
    # A pair can collide as equal or as complementary.
    "fold-complement": Pass(_fold_complement, lambda sites: 2 * sites.rotation_pairs),
    "fold-toffoli": Pass(
        _fold_complement,
        lambda sites: 2 * sites.key_pairs + sites.product_hazards,
        over_parities=ToffoliDomain,
        whole_toffolis=True,
    ),
    "fold-pauli": Pass(
        _fold_complement,
        lambda sites: sites.key_pairs,
        over_parities=PauliDomain,
        on_axes=True,
        over_wide_parities=WidePauliDomain,
    ),
}
