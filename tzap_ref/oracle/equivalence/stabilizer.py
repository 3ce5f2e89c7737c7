"""Pauli operators, and one exact amplitude of a stabilizer state, which gives a Clifford's phase.

On n wires, the Pauli (bits, power) is i^power·X^xs·Z^zs, where bits = xs + zs·2^n.

Invariant of `StabilizerState`: the state is `frame` applied to a state that each of `generators`
fixes, and whose amplitude on the basis state `point` is ω^eighths/√2^len(generators), with
ω = e^(iπ/4). The generators' X parts span the state's support, and each has its key, a single
bit, in its X part and in no other's.
"""

from typing import TypeAlias

Pauli: TypeAlias = tuple[int, int]


def times(left: Pauli, right: Pauli, wires: int) -> Pauli:
    """The product. Each Z on the left that passes an X on the right gives a sign."""
    passes = (left[0] >> wires & right[0]).bit_count()
    return left[0] ^ right[0], (left[1] + right[1] + 2 * passes) & 3


def dual(bits: int, wires: int) -> int:
    """X and Z exchanged. A Pauli anticommutes with `bits` if it shares an odd number with this."""
    return bits >> wires | (bits & (1 << wires) - 1) << wires


def power_on(pauli: Pauli, point: int, wires: int) -> int:
    """The k for which the Pauli takes |point⟩ to i^k·|point ⊕ xs⟩."""
    return (pauli[1] + 2 * (pauli[0] >> wires & point).bit_count()) & 3


class StabilizerState:
    """Starts as |0…0⟩. A projection costs one operation for each generator, and a Pauli one."""

    def __init__(self, wires: int) -> None:
        self.wires = wires
        self.frame: Pauli = (0, 0)
        self.generators: dict[int, Pauli] = {}
        self.point = self.eighths = 0
        self._keys = 0
        self._x_part = (1 << wires) - 1

    def apply(self, pauli: Pauli) -> None:
        """Multiply the state by a Pauli."""
        self.frame = times(pauli, self.frame, self.wires)

    def project(self, pauli: Pauli) -> None:
        """Multiply the state by (1 + pauli)/√2. The Pauli's expectation must be 0."""
        passes = (dual(pauli[0], self.wires) & self.frame[0]).bit_count()
        pauli = pauli[0], (pauli[1] + 2 * passes) & 3
        while keys := pauli[0] & self._keys:  # A generator changes nothing that the Pauli does.
            pauli = times(pauli, self.generators[keys & -keys], self.wires)
        if pauli[0] & self._x_part:
            self._grow(pauli)
        elif pauli[1] & 1:
            self._rotate(pauli)
        else:
            self._shrink(pauli)

    def amplitude(self) -> tuple[int, int]:
        """A basis state in the support, and the k for which its amplitude has the phase ω^k."""
        eighths = self.eighths + 2 * power_on(self.frame, self.point, self.wires)
        return self.point ^ self.frame[0] & self._x_part, eighths % 8

    def _grow(self, pauli: Pauli) -> None:
        """The Pauli leads out of the support, which doubles. No old amplitude changes phase."""
        key = pauli[0] & -pauli[0]
        sharing = [other for other, (bits, _) in self.generators.items() if bits & key]
        parity = key + sum(sharing)  # Constant on the support, and flipped by the Pauli.
        fixing = parity << self.wires, 2 * (parity & self.point).bit_count() & 3
        if (pauli[1] + (pauli[0] >> self.wires & pauli[0]).bit_count()) & 1:
            pauli = times(pauli, fixing, self.wires)  # Now it is Hermitian.
        self._multiply(fixing, self._anticommuting(pauli))
        self._multiply(pauli, sharing)
        self.generators[key] = pauli
        self._keys |= key

    def _rotate(self, pauli: Pauli) -> None:
        """The Pauli is ±i times a product of Zs, so (1 + pauli)/√2 is a diagonal Clifford."""
        self.eighths += 1 if power_on(pauli, self.point, self.wires) == 1 else -1
        self._multiply(pauli, self._anticommuting(pauli))

    def _shrink(self, pauli: Pauli) -> None:
        """The Pauli is ± a product of Zs, so half of the support goes."""
        key, *others = self._anticommuting(pauli)
        lost = self.generators.pop(key)
        self._keys ^= key
        self._multiply(lost, others)
        if power_on(pauli, self.point, self.wires):
            self.eighths += 2 * power_on(lost, self.point, self.wires)
            self.point ^= lost[0] & self._x_part

    def _anticommuting(self, pauli: Pauli) -> list[int]:
        probe = dual(pauli[0], self.wires)
        return [key for key, (bits, _) in self.generators.items() if (bits & probe).bit_count() & 1]

    def _multiply(self, factor: Pauli, keys: list[int]) -> None:
        for key in keys:
            self.generators[key] = times(factor, self.generators[key], self.wires)
