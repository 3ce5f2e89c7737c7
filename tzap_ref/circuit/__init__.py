"""Exact angles, gates, circuits, and lowering to {CX, H, X, Rz}."""

from tzap_ref.circuit.angle import EIGHTHS, PI, ZERO, Angle, Symbol
from tzap_ref.circuit.circuit import Circuit, Register
from tzap_ref.circuit.counts import Counts, count
from tzap_ref.circuit.gates import (
    CCX,
    CX,
    Barrier,
    Conditional,
    Fence,
    Gate,
    H,
    Measure,
    Opaque,
    Qubit,
    Reset,
    Rz,
    Unitary,
    X,
    inverse,
)
from tzap_ref.circuit.lowering import lower, lower_toffoli

__all__ = [
    "CCX",
    "CX",
    "EIGHTHS",
    "PI",
    "ZERO",
    "Angle",
    "Barrier",
    "Circuit",
    "Conditional",
    "Counts",
    "Fence",
    "Gate",
    "H",
    "Measure",
    "Opaque",
    "Qubit",
    "Register",
    "Reset",
    "Rz",
    "Symbol",
    "Unitary",
    "X",
    "count",
    "inverse",
    "lower",
    "lower_toffoli",
]
