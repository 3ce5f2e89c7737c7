"""The engine runs any domain, also one that it has never heard of."""

from contextlib import contextmanager

import pytest

from tests.shorthand import short
from tzap_ref import (
    CCX,
    Angle,
    Circuit,
    Domain,
    ParityDomain,
    TzapError,
    fold,
    interpret,
    lower,
    optimize,
)
from tzap_ref.engine import walk


class Log(Domain):
    """The five required rules, each of which writes down its call."""

    def initial(self, qubits):
        return [("initial", qubits)]

    def h(self, state, qubit):
        state.append(("h", qubit))

    def x(self, state, qubit):
        state.append(("x", qubit))

    def cx(self, state, control, target):
        state.append(("cx", control, target))

    def rz(self, state, angle, qubit):
        state.append(("rz", str(angle), qubit))


class FullLog(Log):
    def phase(self, state, angle):
        state.append(("phase", str(angle)))

    def fence(self, state, operation):
        state.append(("fence", operation.qubits))

    @contextmanager
    def toffoli(self, state, gate):
        state.append(("open", gate))
        yield
        state.append(("close", gate))


class Versions(Log):
    """A fourth domain that folds, with no parities: a wire's value is named by its last write."""

    def key(self, state, qubit):
        writes = [call for call in state[1:] if call[0] != "rz" and call[-1] == qubit]
        return qubit, len(writes)


class Labels(ParityDomain):
    """A new kind of parity: a set of labels, of which "1" is the constant."""

    one = frozenset({"1"})

    def fresh(self):
        return frozenset({object()})

    def normalize(self, parity):
        return parity - self.one, "1" in parity


def test_each_gate_goes_to_its_own_rule():
    calls = interpret(short("h 2; x 1; cx 3 0; t 1"), Log())
    assert calls == [("initial", 4), ("h", 2), ("x", 1), ("cx", 3, 0), ("rz", "pi/4", 1)]


def test_the_phase_comes_first_and_a_toffoli_is_bracketed():
    circuit = short("ccx 2 0 1; barrier 3 1")
    calls = interpret(circuit.with_gates(circuit.gates, Angle(rational=1)), FullLog())
    toffoli = CCX(2, 0, 1)
    lowered = interpret(lower(Circuit(4, [toffoli])), Log())[1:]
    assert calls[1:] == [
        ("phase", "1"),
        ("open", toffoli),
        *lowered,
        ("close", toffoli),
        ("fence", (3, 1)),
    ]


def test_walk_yields_each_lowered_gate_once_it_is_applied():
    circuit, state = short("h 0; ccx 0 1 2; x 1"), []
    steps = [(len(state), gate) for gate in walk(circuit, Log(), state)]
    assert steps == list(enumerate(lower(circuit).gates, 1))


def test_a_domain_from_outside_folds_with_the_same_loop():
    circuit = short("t 0; cx 0 1; t 0; t 1; cx 0 1; t 1; x 0; t 0")
    expected = short("cx 0 1; s 0; t 1; cx 0 1; t 1; x 0; t 0")
    assert fold(circuit, Versions()) == expected
    result = optimize(circuit, domain=Versions())
    assert (result.circuit, result.domain) == (expected, "Versions")


def test_a_new_kind_of_parity_gets_every_fold():
    circuit = short("t 2; ccx 0 1 2; cx 2 3; ccx 0 1 2; t 2; t 3; h 3; cx 0 3; h 3; x 3; t 3")
    ours = optimize(circuit, domain=Labels())
    assert ours.circuit == optimize(circuit, domain="symbolic").circuit
    assert ours.output.t_count == 8


def test_a_missing_rule_is_named():
    with pytest.raises(TzapError, match="Log has no rule for Reset"):
        interpret(short("reset 0"), Log())
    with pytest.raises(TzapError, match="Log cannot fold: it has no `key` method"):
        fold(short("t 0"), Log())


@pytest.mark.parametrize(
    ("base", "complete", "required"),
    [
        (Domain, Log, ["initial", "h", "x", "cx", "rz"]),
        (ParityDomain, Labels, ["fresh", "normalize"]),
    ],
)
def test_a_domain_without_a_required_method_cannot_be_made(base, complete, required):
    for missing in required:
        methods = {name: getattr(complete, name) for name in required if name != missing}
        with pytest.raises(TypeError, match=missing):
            type("Partial", (base,), methods)()
