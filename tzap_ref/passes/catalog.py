"""The passes by name, each with its bound on the probability of a collision."""

from collections.abc import Callable
from dataclasses import dataclass
from math import comb
from typing import Any

from tzap_ref.circuit import CCX, Circuit, Rz
from tzap_ref.circuit.lowering import TOFFOLI
from tzap_ref.domains.parity import ParityDomain
from tzap_ref.domains.pauli import PauliDomain
from tzap_ref.domains.toffoli import ToffoliDomain
from tzap_ref.engine import Domain
from tzap_ref.passes.cancel import cancel
from tzap_ref.passes.fold import fold

_ROTATIONS_IN_A_TOFFOLI = sum(isinstance(part, Rz) for part in TOFFOLI)


@dataclass(frozen=True, slots=True)
class Sites:
    """What a pass's input holds that can collide. `rotations` leaves out those in Toffolis."""

    rotations: int
    toffolis: int

    @staticmethod
    def of(circuit: Circuit) -> "Sites":
        kinds = list(map(type, circuit.gates))
        return Sites(kinds.count(Rz), kinds.count(CCX))

    @property
    def lowered_rotations(self) -> int:
        return self.rotations + _ROTATIONS_IN_A_TOFFOLI * self.toffolis

    @property
    def rotation_pairs(self) -> int:
        return comb(self.lowered_rotations, 2)


@dataclass(frozen=True, slots=True)
class Pass:
    """With k-bit parities, `run` is wrong with probability at most `hazards(sites)`·2^-k."""

    run: Callable[[Circuit, Domain[Any]], Circuit]
    hazards: Callable[[Sites], int]


def _fold_over(
    enrich: Callable[[ParityDomain[Any]], Domain[Any]],
) -> Callable[[Circuit, Domain[Any]], Circuit]:
    """Folding with enriched parities. A domain that is not made of parities is used as it is."""

    def run(circuit: Circuit, domain: Domain[Any]) -> Circuit:
        enriched = enrich(domain) if isinstance(domain, ParityDomain) else domain
        return fold(circuit, enriched, complements=True)

    return run


PASSES = {
    "cancel": Pass(lambda circuit, domain: cancel(circuit), lambda sites: 0),
    "fold": Pass(fold, lambda sites: sites.rotation_pairs),
    # A pair can collide as equal or as complementary.
    "fold-complement": Pass(
        lambda circuit, domain: fold(circuit, domain, complements=True),
        lambda sites: 2 * sites.rotation_pairs,
    ),
    # The controls of two Toffolis can also collide: in either order, and up to complement.
    "fold-toffoli": Pass(
        _fold_over(ToffoliDomain),
        lambda sites: 2 * sites.rotation_pairs + 4 * comb(sites.toffolis, 2),
    ),
    "fold-pauli": Pass(_fold_over(PauliDomain), lambda sites: sites.rotation_pairs),
}
