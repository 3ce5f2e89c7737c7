"""Cancellation, on circuits with known answers."""

import pytest

from tests.shorthand import short
from tzap_ref import cancel


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x 0; x 0; h 1; h 1; cx 2 3; cx 2 3", ""),
        ("t 0; tdg 0; z 1; z 1; p(0.3) 2; p(2*pi-0.3) 2", ""),
        ("ccx 0 1 2; ccx 0 1 2", ""),
        ("ccx 0 1 2; ccx 1 0 2", ""),
        ("x 0; x 0; x 0", "x 0"),
        ("cx 0 1; h 2; barrier 3; cx 0 1", "h 2; barrier 3"),
        ("t 1; h 0; cx 0 1; x 1; x 1; cx 0 1; h 0; h 1", "t 1; h 1"),
        ("h 0; x 0; s 0; sdg 0; x 0; h 0", ""),
        ("x 3; " * 300 + "h 0; cx 0 1; cx 0 1; h 0", ""),
    ],
    ids=lambda text: text[-40:],
)
def test_inverse_gates_cancel_across_other_wires_and_in_cascades(text, expected):
    assert cancel(short(text)) == short(expected)


@pytest.mark.parametrize(
    "text",
    [
        "h 0; x 0; h 1",
        "t 0; t 0",
        "t 0; tdg 1",
        "x 0; z 0; h 0",
        "p(1e-12) 0; p(-1.1e-12) 0",
        "cx 0 1; cx 1 0",
        "cx 0 1; h 0; cx 0 1",
        "cx 0 1; h 1; cx 0 1",
        "ccx 0 1 2; ccx 0 2 1",
        "ccx 0 1 2; x 1; ccx 0 1 2",
        "ccx 0 1 2; h 2; ccx 0 1 2",
        "h 0; barrier 0; h 0",
        "x 0; measure 0 -> c[0]; x 0",
        "reset 0; reset 0; box 1; box 1; barrier 2; barrier 2",
        "if(c==1) x 0; x 0",
    ],
)
def test_other_gates_stay(text):
    assert cancel(short(text)) == short(text)
