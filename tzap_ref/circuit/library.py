"""The standard gates, each as a sequence of {CX, H, X, Rz, CCX} and a global phase.

Invariant: each lowering equals the gate's matrix, global phase included, for every value of the
parameters. In OpenQASM 2 that is the matrix that Qiskit gives it, or else pytket; in version 3, the
one that the specification gives it.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from tzap_ref.circuit.angle import EIGHTHS, PI, ZERO, Angle
from tzap_ref.circuit.blocks import Gate
from tzap_ref.circuit.gates import CCX, CX, H, Qubit, Rz, X
from tzap_ref.circuit.phase import Phase

_T, _S, _SDG, _TDG = EIGHTHS[1], EIGHTHS[2], EIGHTHS[6], EIGHTHS[7]


class Builder:
    """Collects gates, and the global phase that their lowerings leave over."""

    def __init__(self) -> None:
        self.gates: list[Gate] = []
        self.phase = Phase()

    def apply(self, name: str, parameters: Sequence[Angle], qubits: Sequence[Qubit]) -> None:
        """Append the standard gate `name`."""
        STANDARD_GATES[name].build(self, *parameters, *qubits)

    def add(self, *gates: Gate) -> None:
        """Append gates, leaving out rotations by a multiple of 2π."""
        self.gates += [gate for gate in gates if not (isinstance(gate, Rz) and gate.angle.is_zero)]

    def rz(self, theta: Angle, a: Qubit) -> None:
        self.phase.add(theta / -2)
        self.add(Rz(theta, a))

    def rx(self, theta: Angle, a: Qubit) -> None:
        self.add(H(a))
        self.rz(theta, a)
        self.add(H(a))

    def ry(self, theta: Angle, a: Qubit) -> None:
        self.u(theta, ZERO, ZERO, a)

    def y(self, a: Qubit) -> None:
        self.phase.add(_S)
        self.add(Rz(PI, a), X(a))

    def u(self, theta: Angle, phi: Angle, lam: Angle, a: Qubit) -> None:
        """u1(φ)·ry(θ)·u1(λ). The special cases keep the identity, H and X as short as they are."""
        if theta == ZERO:
            self.add(Rz(phi + lam, a))
        elif theta in (_S, PI):
            self.add(Rz(lam + PI, a), H(a) if theta == _S else X(a), Rz(phi, a))
        else:
            self.add(Rz(lam + _SDG, a))
            self.rx(theta, a)
            self.add(Rz(phi + _S, a))

    def crz(self, theta: Angle, a: Qubit, b: Qubit) -> None:
        self.add(Rz(theta / 2, b), CX(a, b), Rz(theta / -2, b), CX(a, b))

    def crx(self, theta: Angle, a: Qubit, b: Qubit) -> None:
        self.add(H(b))
        self.crz(theta, a, b)
        self.add(H(b))

    def cry(self, theta: Angle, a: Qubit, b: Qubit) -> None:
        self.add(Rz(_SDG, b))
        self.crx(theta, a, b)
        self.add(Rz(_S, b))

    def ch(self, a: Qubit, b: Qubit) -> None:
        self.add(Rz(_S, b), H(b), Rz(_T, b), CX(a, b), Rz(_TDG, b), H(b), Rz(_SDG, b))

    def cu(self, theta: Angle, phi: Angle, lam: Angle, gamma: Angle, a: Qubit, b: Qubit) -> None:
        self.add(Rz(gamma + (lam + phi) / 2, a), Rz((lam - phi) / 2, b), CX(a, b))
        self.u(theta / -2, ZERO, (phi + lam) / -2, b)
        self.add(CX(a, b))
        self.u(theta / 2, phi, ZERO, b)

    def controlled_phase(self, theta: Angle, *qubits: Qubit) -> None:
        """e^(iθ) where all n qubits are 1: a rotation on each of their 2^n - 1 parities."""
        step = theta / 2 ** (len(qubits) - 1)
        for last, target in enumerate(qubits):
            # A Gray code visits each parity whose last qubit is `target`, and comes home.
            for count in range(1, 2**last + 1):
                self.add(Rz(step if count % 2 else -step, target))
                if last:
                    changed = min((count & -count).bit_length() - 1, last - 1)
                    self.add(CX(qubits[changed], target))

    def controlled_x_power(self, theta: Angle, *qubits: Qubit) -> None:
        """X^(θ/π) on the last qubit where all the others are 1."""
        self.add(H(qubits[-1]))
        self.controlled_phase(theta, *qubits)
        self.add(H(qubits[-1]))

    def rzz(self, theta: Angle, a: Qubit, b: Qubit) -> None:
        self.add(CX(a, b))
        self.rz(theta, b)
        self.add(CX(a, b))

    def rxx(self, theta: Angle, a: Qubit, b: Qubit) -> None:
        self.add(H(a), H(b))
        self.rzz(theta, a, b)
        self.add(H(a), H(b))

    def ryy(self, theta: Angle, a: Qubit, b: Qubit) -> None:
        self.add(Rz(_SDG, a), Rz(_SDG, b))
        self.rxx(theta, a, b)
        self.add(Rz(_S, a), Rz(_S, b))

    def rxxyyzz(self, alpha: Angle, beta: Angle, gamma: Angle, a: Qubit, b: Qubit) -> None:
        self.rxx(alpha, a, b)
        self.ryy(beta, a, b)
        self.rzz(gamma, a, b)

    def u1q(self, theta: Angle, phi: Angle, a: Qubit) -> None:
        """A rotation by θ about the axis at the angle φ from X, towards Y."""
        self.u(theta, phi - _S, _S - phi, a)

    def special_u(self, theta: Angle, phi: Angle, lam: Angle, a: Qubit) -> None:
        """rz(φ)·ry(θ)·rz(λ), which has determinant 1."""
        self.phase.add((phi + lam) / -2)
        self.u(theta, phi, lam, a)

    def periodic_u(self, theta: Angle, phi: Angle, lam: Angle, a: Qubit) -> None:
        """e^(iθ/2) times `u`, which makes it periodic in θ by 2π."""
        self.phase.add(theta / 2)
        self.u(theta, phi, lam, a)

    def rccx(self, a: Qubit, b: Qubit, c: Qubit) -> None:
        t, tdg = Rz(_T, c), Rz(_TDG, c)
        self.add(H(c), t, CX(b, c), tdg, CX(a, c), t, CX(b, c), tdg, H(c))

    def rc3x(self, a: Qubit, b: Qubit, c: Qubit, d: Qubit) -> None:
        t, tdg = Rz(_T, d), Rz(_TDG, d)
        outer = (H(d), t, CX(c, d), tdg, H(d))
        inner = (CX(a, d), t, CX(b, d), tdg)
        self.add(*outer, *inner, *inner, *outer)


class StandardGate(NamedTuple):
    """`build(builder, *parameters, *qubits)` appends the gate."""

    parameters: int
    qubits: int
    build: Callable[..., None]


def _fixed(qubits: int, *gates: Gate) -> StandardGate:
    """A gate without parameters, given on qubits 0, 1, ..."""
    return StandardGate(0, qubits, lambda out, *wires: out.add(*(g.on(wires) for g in gates)))


def _x_power(qubits: int, theta: Angle) -> StandardGate:
    return StandardGate(0, qubits, lambda out, *wires: out.controlled_x_power(theta, *wires))


QELIB1 = {
    "u3": StandardGate(3, 1, Builder.u),
    "u2": StandardGate(2, 1, lambda out, phi, lam, a: out.u(_S, phi, lam, a)),
    "u1": StandardGate(1, 1, lambda out, lam, a: out.add(Rz(lam, a))),
    "cx": _fixed(2, CX(0, 1)),
    "id": _fixed(1),
    "x": _fixed(1, X(0)),
    "y": StandardGate(0, 1, Builder.y),
    "z": _fixed(1, Rz(PI, 0)),
    "h": _fixed(1, H(0)),
    "s": _fixed(1, Rz(_S, 0)),
    "sdg": _fixed(1, Rz(_SDG, 0)),
    "t": _fixed(1, Rz(_T, 0)),
    "tdg": _fixed(1, Rz(_TDG, 0)),
    "rx": StandardGate(1, 1, Builder.rx),
    "ry": StandardGate(1, 1, Builder.ry),
    "rz": StandardGate(1, 1, Builder.rz),
    "cz": _fixed(2, H(1), CX(0, 1), H(1)),
    "cy": _fixed(2, Rz(_SDG, 1), CX(0, 1), Rz(_S, 1)),
    "ch": StandardGate(0, 2, Builder.ch),
    "ccx": _fixed(3, CCX(0, 1, 2)),
    "crz": StandardGate(1, 2, Builder.crz),
    "cu1": StandardGate(1, 2, Builder.controlled_phase),
    "cu3": StandardGate(3, 2, lambda out, *given: out.cu(*given[:3], ZERO, *given[3:])),
}
"""The gates of the specification's qelib1.inc, which every OpenQASM 2 reader knows."""

STANDARD_GATES = QELIB1 | {
    "U": QELIB1["u3"],
    "CX": QELIB1["cx"],
    "u": QELIB1["u3"],
    "p": QELIB1["u1"],
    "cp": QELIB1["cu1"],
    "u0": StandardGate(1, 1, lambda out, duration, a: None),
    "sx": _fixed(1, H(0), Rz(_S, 0), H(0)),
    "sxdg": _fixed(1, H(0), Rz(_SDG, 0), H(0)),
    "swap": _fixed(2, CX(0, 1), CX(1, 0), CX(0, 1)),
    "cswap": _fixed(3, CX(2, 1), CCX(0, 1, 2), CX(2, 1)),
    "ccz": _fixed(3, H(2), CCX(0, 1, 2), H(2)),
    "crx": StandardGate(1, 2, Builder.crx),
    "cry": StandardGate(1, 2, Builder.cry),
    "cu": StandardGate(4, 2, Builder.cu),
    "rxx": StandardGate(1, 2, Builder.rxx),
    "rzz": StandardGate(1, 2, Builder.rzz),
    "rccx": StandardGate(0, 3, Builder.rccx),
    "rc3x": StandardGate(0, 4, Builder.rc3x),
    "csx": _x_power(2, _S),
    "c3sqrtx": _x_power(4, _S),
    "c3x": _x_power(4, PI),
    "c4x": _x_power(5, PI),
}
"""Those, the two built-in gates, the gates that Qiskit adds to qelib1.inc, and `ccz`."""

KNOWN_GATES = STANDARD_GATES | {
    "c3sx": STANDARD_GATES["c3sqrtx"],
    "cs": StandardGate(0, 2, lambda out, a, b: out.controlled_phase(_S, a, b)),
    "csdg": StandardGate(0, 2, lambda out, a, b: out.controlled_phase(_SDG, a, b)),
    "U1q": StandardGate(2, 1, Builder.u1q),
    "ZZ": StandardGate(0, 2, lambda out, a, b: out.rzz(_S, a, b)),
    "Rxxyyzz": StandardGate(3, 2, Builder.rxxyyzz),
}
"""All that an OpenQASM 2 file may call: also an old name of Qiskit's, and pytket's hqslib1.inc."""

_SAME_IN_VERSION_3 = "p x y z h s sdg t tdg sx rx ry rz cx cy cz cp crx cry crz ch swap ccx cswap"
STDGATES = {
    **{name: STANDARD_GATES[name] for name in f"{_SAME_IN_VERSION_3} cu CX id u1".split()},
    "phase": QELIB1["u1"],
    "cphase": QELIB1["cu1"],
    "u2": StandardGate(2, 1, lambda out, phi, lam, a: out.special_u(_S, phi, lam, a)),
    "u3": StandardGate(3, 1, Builder.special_u),
    "U": StandardGate(3, 1, Builder.periodic_u),
    "gphase": StandardGate(1, 0, lambda out, gamma: out.phase.add(gamma)),
}
"""The gates of OpenQASM 3: those of stdgates.inc, and the two that are built in."""
