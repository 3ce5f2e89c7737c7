"""The PennyLane transform, against PennyLane's own matrices, results and derivatives."""

import numpy as np
import pytest

from tests.formats.support import distance

qml = pytest.importorskip("pennylane")

from tzap_ref.adapters import pennylane as adapter  # noqa: E402
from tzap_ref.adapters.pennylane import tzap_transform  # noqa: E402

WIRES = ["b", 0, "a"]


def transformed(operations, **options):
    (tape,), _ = tzap_transform(qml.tape.QuantumScript(operations), **options)
    return tape.operations


def names(operations):
    return [operation.name for operation in operations]


def matrix(operations):
    return qml.matrix(qml.tape.QuantumScript(operations), wire_order=WIRES)


@pytest.mark.parametrize("kind", [*adapter._STANDARD, *adapter._DECOMPOSED, qml.GlobalPhase])
def test_each_gate_and_its_adjoint_keep_their_matrix_with_its_phase(kind):
    arguments = [0.3, -7.1, 2.2][: 0 if kind is qml.QFT else kind.num_params]
    arguments += ["XYZ"] * (kind is qml.PauliRot)
    gate = kind(*arguments, wires=WIRES[: kind.num_wires or 3])
    for operation in (gate, qml.adjoint(gate)):
        result = transformed([operation])
        assert not any(each is operation for each in result)
        assert distance(matrix(result), matrix([operation])) < 1e-10


def test_constant_angles_fold_to_named_gates():
    operations = [
        qml.T(0),
        qml.CNOT([0, "a"]),
        qml.PhaseShift(np.pi / 4, 0),
        qml.adjoint(qml.T("a")),
    ]
    assert names(transformed(operations, passes="fold", verify=True)) == ["CNOT", "S", "Adjoint(T)"]


@pytest.mark.parametrize("method", ["backprop", "parameter-shift"])
@pytest.mark.parametrize("values", [(0.3, 0.8), (0.0, 0.0), (np.pi / 4, -np.pi / 4)])
def test_trainable_angles_fold_and_keep_their_derivatives_even_where_they_cancel(method, values):
    @qml.qnode(qml.device("default.qubit"), diff_method=method)
    def node(x):
        qml.RY(0.4, 0)
        qml.RZ(x[0], 0)
        qml.CNOT([0, 1])
        qml.adjoint(qml.Rot(-2 * x[1], 0.0, 0.0, 0))
        qml.CRX(x[0], [1, 0])
        return qml.expval(qml.Y(0) @ qml.X(1))

    x = qml.numpy.array(values, requires_grad=True)
    assert np.abs(qml.grad(node)(x)).min() > 0.01
    assert qml.grad(tzap_transform(node))(x) == pytest.approx(qml.grad(node)(x))
    assert names(transformed([qml.PhaseShift(each, 0) for each in x])) == ["PhaseShift"]


@pytest.mark.parametrize("batch", [np.array([0.1, 0.2, 0.3]), [0.1, 0.2, 0.3]])
def test_a_batch_a_prepared_state_and_the_order_of_wires_are_kept(batch):
    @qml.qnode(qml.device("default.qubit"))
    def node():
        qml.StatePrep(np.array([0.6, 0.8]), "p")
        qml.Hadamard("gone")
        qml.T("late")
        qml.Hadamard("early")
        qml.RZ(batch, "p")
        qml.T("late")
        qml.adjoint(qml.RZ(batch, "p"))
        qml.Hadamard("gone")
        return qml.state()

    assert tzap_transform(node)().shape == (3, 16)
    assert np.allclose(tzap_transform(node)(), node())


@pytest.mark.parametrize(
    "kept",
    [
        qml.Barrier(),
        qml.Snapshot(),
        qml.BitFlip(0.1, 0),
        qml.QubitUnitary(np.eye(2), 0),
        qml.MultiControlledX([1, 2, 3, 4], work_wires=[0]),
    ],
)
def test_nothing_crosses_an_operation_that_is_kept(kept):
    operations = [qml.X(0), kept, qml.X(0)]
    assert transformed(operations) == operations


def test_mid_circuit_measurements_and_conditions_are_kept():
    @qml.qnode(qml.device("default.qubit"))
    def node():
        qml.Hadamard(0)
        qml.Hadamard(1)
        qml.T(1)
        qml.cond(qml.measure(0), qml.Hadamard)(1)
        qml.T(1)
        return qml.expval(qml.X(1))

    assert tzap_transform(node)() == pytest.approx(node())


def test_a_tape_without_wires_is_left_alone():
    assert transformed([]) == []
    assert transformed([qml.GlobalPhase(0.3)]) == [qml.GlobalPhase(0.3)]
