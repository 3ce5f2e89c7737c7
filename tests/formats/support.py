"""A dense simulator that shares no code with the package, and both readers side by side."""

import numpy as np

from tzap_ref import H, Rz, files

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'


def unitary(circuit):
    """The matrix with its global phase. Qubit 0 is the lowest bit, as in Qiskit."""
    rows = np.arange(2**circuit.qubits)
    matrix = np.eye(len(rows)) * np.exp(1j * circuit.global_phase.radians())
    for gate in circuit.gates:
        if type(gate).__name__ == "Barrier":
            continue
        *controls, target = gate.qubits
        bit = (rows >> target & 1)[:, None]
        if isinstance(gate, Rz):
            matrix = matrix * np.exp(1j * gate.angle.radians() * bit)
        elif isinstance(gate, H):
            matrix = (matrix[rows ^ 1 << target] + (1 - 2 * bit) * matrix) / np.sqrt(2)
        else:
            assert type(gate).__name__ in ("X", "CX", "CCX")
            mask = sum(1 << control for control in controls)
            matrix = matrix[rows ^ (rows & mask == mask) << target]
    return matrix


def distance(first, second, *, up_to_phase=False):
    """In operator norm."""
    phase = np.exp(1j * np.angle(np.vdot(second, first))) if up_to_phase else 1
    return np.linalg.norm(first - phase * second, 2)


def read_both_ways(source, **options):
    """The circuit, on which the reference and the compiled reader must agree."""
    reference, compiled = (files.load(source, compiled=each, **options) for each in (False, True))
    assert compiled == reference
    return reference.circuit
