"""The lists of wires that options take, such as `3,5-9,anc`.

An item is a position, a range of positions with both ends included, a quantum register's name,
`all` or `ancillas`. A register that has one of those two names is meant before the word is.
"""

import operator
import re
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from tzap_ref.circuit.circuit import Circuit, spans
from tzap_ref.errors import TzapError

WireList: TypeAlias = str | Iterable[int]
"""Text such as `3,5-9,anc`, or the positions themselves."""

_POSITIONS = r"([0-9]{1,18})(?:\s*-\s*([0-9]{1,18}))?"
_MOST_NAMES_SHOWN = 8


def select_wires(wires: WireList, circuit: Circuit, ancillas: Iterable[int] = ()) -> frozenset[int]:
    """The positions in a circuit that a list names.

    >>> sorted(select_wires("0,3-5", Circuit(8)))
    [0, 3, 4, 5]
    """
    return select_among(wires, circuit.qubits, register_wires(circuit), ancillas)


def register_wires(circuit: Circuit) -> dict[str, range]:
    """The positions of each quantum register."""
    names = (register.name for register in circuit.quantum_registers)
    return dict(zip(names, spans(circuit.quantum_registers), strict=True))


def select_among(
    wires: WireList, width: int, registers: Mapping[str, Iterable[int]], ancillas: Iterable[int]
) -> frozenset[int]:
    """The same for `width` wires, with these registers."""
    if not isinstance(wires, str):
        try:
            return frozenset(_existing(operator.index(wire), width) for wire in wires)
        except TypeError:
            raise TzapError(f"wires are text such as '3,5-9', or integers; not {wires!r}") from None
    named = {"all": range(width), "ancillas": tuple(ancillas), **registers}
    chosen: set[int] = set()
    for item in map(str.strip, wires.split(",")):
        if match := re.fullmatch(_POSITIONS, item):
            low, high = (_existing(int(end), width) for end in (match[1], match[2] or match[1]))
            if low > high:
                raise TzapError(f"the range {item} runs backwards")
            chosen.update(range(low, high + 1))
        elif item not in named:
            known = ", ".join(list(registers)[:_MOST_NAMES_SHOWN]) or "none"
            raise TzapError(
                f"{item!r} is not a position, a range such as 5-9, all, ancillas, "
                f"or a quantum register (there is {known})"
            )
        else:
            chosen.update(named[item])
    return frozenset(chosen)


def _existing(wire: int, width: int) -> int:
    if not 0 <= wire < width:
        raise TzapError(f"there is no wire {wire}: the {width} wires are numbered from 0")
    return wire


def wires_text(wires: Iterable[int]) -> str:
    """The shortest list for these positions.

    >>> wires_text({9, 3, 4, 5})
    '3-5,9'
    """
    chosen = set(wires)
    lows = sorted(wire for wire in chosen if wire - 1 not in chosen)
    highs = sorted(wire for wire in chosen if wire + 1 not in chosen)
    return ",".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(lows, highs, strict=True))
