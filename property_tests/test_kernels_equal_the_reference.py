"""The compiled path gives the reference's result gate for gate, collisions included."""

import os
import random
from dataclasses import replace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from property_tests.programs import ANY_ANGLES, FEATURES, random_program
from property_tests.support import (
    ONE_OF_EACH,
    any_circuits,
    bit_widths,
    pass_lists,
    seeds,
    share_of_examples,
)
from tzap_ref import Angle, TzapError, generate, optimize, to_qasm
from tzap_ref.conformance.strategies import arbitrary_angles, circuits
from tzap_ref.optimizer.pipeline import Settings, run_passes

PASSES = ["cancel", "fold", "fold-complement", "fold-toffoli", "fold-pauli"]
FLAT = frozenset({"measure", "reset", "conditional", "barrier", "h", "ccx"})
PROGRAMS = 4000 if os.environ.get("TZAP_REF_FULL") else 100


def assert_both_paths_agree(source, passes, k, seed):
    kernel = optimize(source, passes, k=k, seed=seed, compiled=True)
    reference = optimize(source, passes, k=k, seed=seed, compiled=False)
    assert kernel.compiled and not reference.compiled
    assert list(kernel.circuit.gates) == list(reference.circuit.gates)
    assert kernel.global_phase == reference.global_phase
    assert kernel.error_bound == reference.error_bound
    assert replace(kernel, compiled=False) == reference
    assert text_or_refusal(kernel) == text_or_refusal(reference)


def text_or_refusal(result):
    """No version of OpenQASM holds both an opaque gate and a free parameter."""
    try:
        return result.qasm()
    except TzapError as refusal:
        assert "parameter" in str(refusal)
        return None


@pytest.mark.parametrize("passes", [*PASSES, None])
@given(any_circuits(), bit_widths, seeds)
@example(ONE_OF_EACH, 128, 0)
def test_each_pass_and_the_default_pipeline(passes, circuit, k, seed):
    assert_both_paths_agree(circuit, passes, k, seed)


@given(any_circuits(), pass_lists, bit_widths, seeds)
def test_any_list_of_passes(circuit, passes, k, seed):
    assert_both_paths_agree(circuit, passes, k, seed)


@given(circuits(angles=arbitrary_angles(), toffolis=True, fences=True), bit_widths, seeds)
def test_from_text_to_text(circuit, k, seed):
    assert_both_paths_agree(to_qasm(circuit), None, k, seed)


@given(
    any_circuits(),
    st.permutations([0, 63, 64, 65, 127, 128]),
    st.none() | pass_lists,
    bit_widths,
    seeds,
)
def test_on_wires_either_side_of_a_word_boundary(circuit, wires, passes, k, seed):
    gates = [gate.on(wires) for gate in circuit.gates]
    assert_both_paths_agree(
        replace(circuit, qubits=130, gates=gates, quantum_registers=()), passes, k, seed
    )


@share_of_examples(0.1)
@given(circuits(min_qubits=65, max_qubits=70, max_gates=200, toffolis=True), bit_widths, seeds)
def test_on_more_than_64_qubits(circuit, k, seed):
    assert_both_paths_agree(circuit, None, k, seed)


def test_at_every_k_from_1_to_128():
    circuit = generate("adder", 2)
    for k in range(1, 129):
        assert_both_paths_agree(circuit, None, k, seed=k)


def assert_both_paths_agree_on_programs(features, qubits=4):
    chance = random.Random(len(features))
    angles = (*ANY_ANGLES, Angle(pi="1/17"))
    for seed in range(PROGRAMS):
        shape = {"max_qubits": qubits, "size": 60, "forks": 12, "angles": angles}
        circuit = random_program(chance, features=features, **shape)
        passes = chance.choice([None, ["fold-pauli"], chance.choices(PASSES, k=3)])
        zero = chance.sample(range(circuit.qubits), chance.randint(0, circuit.qubits) * (seed % 2))
        k = chance.choice([1, 2, 3, 64, 65, 128, 128, 128])
        kernel, reference = (
            run_passes(circuit, Settings.of(passes, "random", k, seed, flag, zero))
            for flag in (True, False)
        )
        assert kernel == reference._replace(compiled=True)
        assert to_qasm(kernel.circuit) == to_qasm(reference.circuit)
        if seed % 5 == 0:
            assert_both_paths_agree(to_qasm(circuit), passes, k, seed)


def test_with_measurements_resets_and_zeros():
    assert_both_paths_agree_on_programs(FLAT)


def test_with_branches_and_loops():
    assert_both_paths_agree_on_programs(FEATURES - {"end"})


@pytest.mark.parametrize("steps", [1, 32])
def test_with_a_history_in_the_place_of_the_tableau(steps, monkeypatch):
    """One step a gate is so few that they often run out."""
    monkeypatch.setattr("tzap_ref.domains.pauli.MAX_TABLEAU_QUBITS", 0)
    monkeypatch.setattr("tzap_ref.domains.history.STEPS_EARNED", steps)
    assert_both_paths_agree_on_programs(FEATURES - {"end"} if steps > 1 else frozenset("h"))


def test_a_history_finds_the_signs_that_the_tableau_finds(monkeypatch):
    circuits = [generate("random", 300, qubits=2 + seed % 5, seed=seed) for seed in range(30)]
    narrow = [optimize(each, "fold-pauli", seed=0, compiled=True).circuit for each in circuits]
    monkeypatch.setattr("tzap_ref.domains.pauli.MAX_TABLEAU_QUBITS", 0)
    assert [optimize(c, "fold-pauli", seed=0, compiled=True).circuit for c in circuits] == narrow
