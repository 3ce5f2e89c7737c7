"""Each pass counts the ways in which its keys can collide, and can be observed."""

import pytest

from tests.shorthand import short
from tzap_ref import SymbolicDomain, interpret
from tzap_ref.passes.catalog import PASSES, Sites


@pytest.mark.parametrize(
    ("name", "hazards"),
    [
        ("cancel", 0),
        ("fold", 703),
        ("fold-complement", 2 * 703),
        ("fold-toffoli", 2 * 703 + 4 * 10),
        ("fold-pauli", 703),
    ],
)
def test_hazards_count_pairs_of_lowered_rotations_and_of_toffolis(name, hazards):
    """3 rotations and 5 Toffolis lower to 38 rotations: 703 pairs, and 10 pairs of Toffolis."""
    sites = Sites.of(short("t 0; h 0; s 0; cx 0 1; p(1) 1; " + "ccx 0 1 2; " * 5))
    assert PASSES[name].hazards(sites) == hazards


def test_a_fold_shows_its_live_state_to_an_observer():
    circuit, states = short("h 0; cx 0 1"), []
    PASSES["fold"].run(circuit, SymbolicDomain(), lambda _, state, rewrite: states.append(state))
    assert states == [interpret(circuit, SymbolicDomain())] * 2
