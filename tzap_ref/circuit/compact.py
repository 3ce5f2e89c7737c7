"""The one thing that the reference path knows about the compiled path."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence

from tzap_ref.circuit.gates import Gate


class CompactGates(Sequence[Gate]):
    """Gates that are held in a flat array, and become objects only when asked for."""

    @abstractmethod
    def repeated_gates(self) -> Iterator[tuple[Gate, int]]:
        """Each kind of gate, on any wires, and how often it occurs."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple | CompactGates) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))
