"""What a reader of either format gives back."""

from collections.abc import Sequence
from typing import NamedTuple

from tzap_ref.circuit import Circuit


class Reading(NamedTuple):
    """A circuit, and what else its text tells.

    `snapped` are the literals that were read as multiples of π/4. `ancillas` are the wires that a
    .qc file leaves out of `.i`. If they were asked for, `lines` holds the line of the top-level
    statement that each of the circuit's gates comes from.
    """

    circuit: Circuit
    snapped: tuple[str, ...] = ()
    ancillas: tuple[int, ...] = ()
    lines: Sequence[int] = ()
