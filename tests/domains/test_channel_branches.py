"""The channel on several classical bits: which branches there are, and where two of them differ."""

import pytest

from tzap_ref import LimitError, parse
from tzap_ref.domains.channel import Channel, spanning_inputs

MEASURE_BOTH = "measure q[0] -> d[1]; measure q[1] -> c[0];"


def channel(text, *inputs):
    """c[0], d[0] and d[1] are worth 1, 2 and 4 in the classical value."""
    return Channel(2, inputs).run(parse(f"qreg q[2]; creg c[1]; creg d[2]; {text}").gates)


@pytest.mark.parametrize(
    ("text", "letters", "values"),
    [
        (MEASURE_BOTH, "++", {0, 1, 4, 5}),
        (MEASURE_BOTH, "10", {4}),
        (MEASURE_BOTH + "measure q[1] -> d[1];", "10", {0}),
        (MEASURE_BOTH + "measure q[1] -> d[0];", "10", {4}),
        (MEASURE_BOTH + "if(d==2) measure q[0] -> d[0];", "10", {6}),
        ("measure q[0] -> d[0]; if(c==0) measure q[0] -> d[1];", "10", {6}),
    ],
)
def test_a_measurement_overwrites_one_bit_and_an_if_reads_one_register(text, letters, values):
    assert channel(text, letters).branches.keys() == values


def test_measuring_leaves_the_diagonal_with_one_column_for_each_input():
    branches = channel("measure q[1] -> c[0];", "0+").branches
    assert branches[0].matrix().T.tolist() == [[0.5] + [0] * 15]
    assert branches[1].matrix().T.tolist() == [[0] * 10 + [0.5] + [0] * 5]


def test_each_difference_is_listed_by_input_and_classical_value():
    inputs = ["00", "10", "00"]
    measured = channel("measure q[0] -> d[0];", *inputs)
    assert measured.differences(channel("", *inputs)) == [(1, 0), (1, 2)]


def test_the_number_of_branches_is_limited(monkeypatch):
    monkeypatch.setattr("tzap_ref.domains.channel.MAX_BRANCHES", 2)
    assert len(channel(MEASURE_BOTH, "+0").branches) == 2
    with pytest.raises(LimitError, match="more than 2 values"):
        channel(MEASURE_BOTH, "++")


@pytest.mark.parametrize("qubits", [1, 4, 6])
def test_the_spanning_inputs_hold_each_product_state_once(qubits):
    states = [state for batch in spanning_inputs(qubits) for state in batch]
    assert len(states) == len(set(states)) == 4**qubits
