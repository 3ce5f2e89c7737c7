"""The exact channel of small circuits."""

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.quantum_info import DensityMatrix

from tests.shorthand import short
from tzap_ref import Circuit, LimitError, TzapError, to_qasm
from tzap_ref.domains.channel import Channel, same_channel

MEASURE = "measure 0 -> c[0]"


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        (f"t 0; {MEASURE}", MEASURE, True),
        (f"h 0; {MEASURE}", MEASURE, False),
        (f"{MEASURE}; {MEASURE}", MEASURE, True),
        (f"{MEASURE}; if(c==1) h 1", f"ch 0 1; {MEASURE}", True),
        (f"{MEASURE}; if(c==0) h 1", f"ch 0 1; {MEASURE}", False),
        ("h 0; p(0.3) 0; reset 0", "reset 0", True),
        ("cx 0 1; reset 0", "reset 0", False),
        (f"{MEASURE}; reset 0", "reset 0", False),
        (f"reset 0; {MEASURE}", "reset 0", True),
        ("if(c==1) x 0", "", True),
        ("if(c==2) x 0", "", True),
        ("if(c==0) x 0", "x 0", True),
        ("x 0; z 0; x 0; z 0; barrier 0", "", True),
        ("s 0", "sdg 0", False),
    ],
)
def test_channels_are_compared_on_quantum_and_classical_outputs(first, second, same):
    assert same_channel(short(first, 2), short(second, 2)) == same


def test_the_density_matrices_are_qiskits():
    circuit = short("h 0; t 0; cx 0 1; p(0.3) 1; h 1; reset 0; ccx 1 2 0; s 2", 3)
    inputs = ["+r1", "r0+"]
    found = Channel(3, inputs).run(circuit.gates).branches[0].matrix()
    for column, letters in enumerate(inputs):
        expected = DensityMatrix.from_label(letters[::-1]).evolve(qasm2.loads(to_qasm(circuit)))
        assert np.allclose(found[:, column].reshape(8, 8).T, expected.data)


def test_wide_circuits_and_opaque_gates_are_refused():
    with pytest.raises(LimitError, match="at most 6 qubits"):
        same_channel(Circuit(7), Circuit(7))
    with pytest.raises(TzapError, match="opaque"):
        same_channel(short("box 0", 1), short("", 1))
