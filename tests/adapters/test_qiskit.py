"""The Qiskit adapter, against Qiskit's own operators, global phase included."""

import math

import numpy as np
import pytest

from tests.formats.support import distance, unitary
from tzap_ref import Angle, Register, TzapError, optimize, parse, stats

qiskit = pytest.importorskip("qiskit")

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister  # noqa: E402
from qiskit.circuit import Clbit, Gate, Parameter, ParameterVector, Qubit, library  # noqa: E402
from qiskit.circuit.classical import expr  # noqa: E402
from qiskit.circuit.random import random_circuit  # noqa: E402
from qiskit.quantum_info import Operator, SparsePauliOp, random_unitary  # noqa: E402
from qiskit.transpiler import PassManager  # noqa: E402

from tzap_ref.adapters.qiskit import TzapPass, from_qiskit, to_qiskit  # noqa: E402

A, B = Parameter("a"), Parameter("b")
GATES = {
    name: gate
    for name, gate in library.get_standard_gate_name_mapping().items()
    if isinstance(gate, Gate)
}


def through_conversions(circuit):
    return to_qiskit(optimize(from_qiskit(circuit)).circuit, parameters=circuit.parameters)


def through_the_pass(circuit):
    return PassManager([TzapPass()]).run(circuit)


both_ways = pytest.mark.parametrize("optimized", [through_conversions, through_the_pass])


def assert_equal(first, second, values=None):
    assert first.parameters == second.parameters
    values = values or np.random.default_rng(0).uniform(0.1, 0.9, first.num_parameters)
    matrices = (Operator(each.assign_parameters(values)).data for each in (first, second))
    assert distance(*matrices) < 1e-9


def rotations(*angles):
    circuit = QuantumCircuit(2)
    for angle in angles:
        circuit.rz(angle, 0)
        circuit.cx(0, 1)
    return circuit


@pytest.mark.parametrize("name", GATES)
def test_each_standard_gate_keeps_its_operator_for_unbound_parameters(name):
    circuit = QuantumCircuit(max(GATES[name].num_qubits, 1))
    circuit.append(GATES[name], range(GATES[name].num_qubits)[::-1])
    assert_equal(circuit, through_conversions(circuit))


@both_ways
@pytest.mark.parametrize("seed", range(5))
def test_a_random_circuit_keeps_its_operator(optimized, seed):
    circuit = random_circuit(4, 5, seed=seed)
    circuit.global_phase = seed
    circuit.append(random_circuit(2, 2, seed=seed).to_gate().inverse().control(), [3, 0, 1])
    circuit.ccx(2, 1, 0, ctrl_state=1)
    circuit.unitary(random_unitary(4, seed=seed), [2, 0])
    assert distance(unitary(from_qiskit(circuit)), Operator(circuit).data) < 1e-9
    assert_equal(circuit, optimized(circuit))


@both_ways
def test_a_gate_that_only_shares_a_standard_name_is_read_by_its_definition(optimized):
    impostor = QuantumCircuit(1, name="t")
    impostor.x(0)
    circuit = QuantumCircuit(1)
    circuit.append(impostor.to_gate(), [0])
    assert optimized(circuit).count_ops() == {"x": 1}


@both_ways
@pytest.mark.parametrize(
    ("angles", "left"),
    [
        ([A, 2 * B + 0.5, A / 3], {"p": 1}),
        ([A + math.pi / 4, -A], {"t": 1}),
        ([A * B, A.sin() + math.pi / 2, -(B * A) - A.sin()], {"s": 1}),
        ([A**B / (1 + B), (A + math.pi).cos().exp(), A.log() * A.arcsin(), 2**A], {"p": 1}),
        ([(A - B).abs(), (A - B).sign(), A.conjugate().tan(), A.arccos() + B.arctan()], {"p": 1}),
        ([A.sin(), -Parameter("sin(a)"), Parameter("pi"), Parameter("(a*b)") - A * B], {"p": 1}),
        (list(ParameterVector("θ", 100)), {"p": 1}),
    ],
)
def test_unbound_parameters_fold_and_can_all_still_be_bound(optimized, angles, left):
    circuit = rotations(*angles)
    result = optimized(circuit)
    assert {name: n for name, n in result.count_ops().items() if name != "cx"} == left
    assert_equal(circuit, result)


def test_doubles_are_read_as_a_file_would_give_them_and_huge_ones_keep_their_value():
    assert optimize(from_qiskit(rotations(0.1, 0.2, -0.3))).output.other_rotations == 0
    assert stats(from_qiskit(rotations(-math.pi / 4))).t_count == 1
    assert stats(from_qiskit(rotations(-math.pi / 4), snap_angles=False)).t_count == 0
    assert_equal(rotations(1e23, 0.5), through_conversions(rotations(1e23, 0.5)))


def test_a_parameter_that_is_not_given_is_made_by_name():
    converted = from_qiskit(rotations(A))
    assert converted.gates[0].angle == Angle.parameter("a")
    assert [parameter.name for parameter in to_qiskit(converted).parameters] == ["a"]


def test_registers_measurements_and_conditions_convert_as_the_text_does():
    text = """include "qelib1.inc"; opaque box(x) a,b; qreg data[2]; qreg aux[1]; creg flag[1];
        creg out[2]; h data; barrier data; measure aux -> flag; if(flag==1) cz data[1],aux[0];
        reset aux; box(7.5) aux[0],data[0]; if(out==2) measure data[0] -> out[1]; rz(pi/2) aux;"""
    circuit = parse(text)
    assert from_qiskit(qiskit.qasm2.loads(text)) == circuit
    assert from_qiskit(to_qiskit(circuit)) == circuit


def test_bits_outside_registers_get_one():
    circuit = QuantumCircuit([Qubit()], QuantumRegister(2), [Clbit()])
    circuit.measure(2, 0)
    with circuit.if_test((circuit.clbits[0], True)):
        circuit.x(0)
    assert from_qiskit(circuit) == parse(
        "qreg q[3]; creg c[1]; measure q[2]->c[0]; if(c==1) x q[0];"
    )
    assert from_qiskit(circuit).quantum_registers == (Register("q", 3),)


def one_bit_of_two(circuit):
    with circuit.if_test((circuit.clbits[1], 1)):
        circuit.x(0)


def with_else(circuit):
    with circuit.if_test((circuit.cregs[0], 1)) as otherwise:
        circuit.x(0)
    with otherwise:
        circuit.h(0)


def loop(circuit):
    with circuit.for_loop(range(3)) as index:
        circuit.p(index, 0)


@pytest.mark.parametrize(
    ("add", "cause"),
    [
        (one_bit_of_two, "an if must compare a whole register"),
        (with_else, "an if cannot hold else"),
        (loop, "cannot hold for_loop"),
        (lambda circuit: circuit.delay(5, 0), "cannot hold delay"),
        (lambda circuit: circuit.p(A * 1j, 0), "complex number"),
        (
            lambda circuit: circuit.append(
                library.PauliEvolutionGate(SparsePauliOp(["X", "Z"])), [0]
            ),
            "only approximate",
        ),
    ],
)
def test_what_a_circuit_cannot_hold_is_refused_by_conversion_and_fenced_by_the_pass(add, cause):
    circuit = QuantumCircuit(QuantumRegister(1), ClassicalRegister(2))
    circuit.t(0)
    add(circuit)
    circuit.tdg(0)
    with pytest.raises(TzapError, match=cause):
        from_qiskit(circuit)
    assert through_the_pass(circuit) == circuit


def test_the_pass_optimizes_each_block_and_keeps_the_order_of_classical_effects():
    def program(phase):
        circuit = QuantumCircuit(3, 1)
        circuit.measure(2, 0)
        with circuit.while_loop((circuit.clbits[0], 1)):
            phase(circuit)
            circuit.measure(1, 0)
        circuit.barrier(0, label="kept")
        phase(circuit)
        circuit.measure(2, 0)
        return circuit

    manager = PassManager([TzapPass("fold", seed=5, verify=True)])
    result = manager.run(program(lambda circuit: circuit.t([0, 0])))
    assert result == program(lambda circuit: circuit.s(0))
    assert result.get_instructions("barrier")[0].label == "kept"
    assert [(each.seed, each.verified) for each in manager.property_set["tzap_ref"]] == [
        (5, True)
    ] * 2


def test_the_pass_keeps_classical_variables():
    circuit = QuantumCircuit(1, 1)
    circuit.measure(0, 0)
    with circuit.if_test(circuit.add_var("v", expr.logic_not(circuit.clbits[0]))):
        circuit.x(0)
    assert through_the_pass(circuit) == circuit


def test_the_pass_runs_in_a_preset_pipeline():
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    circuit.ccx(0, 2, 1)
    manager = qiskit.generate_preset_pass_manager(0, basis_gates=["h", "x", "cx", "p"])
    manager.pre_init = PassManager([TzapPass()])
    assert_equal(circuit, manager.run(circuit))
    assert stats(from_qiskit(manager.run(circuit))).t_count < 14
