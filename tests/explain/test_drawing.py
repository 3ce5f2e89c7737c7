"""Drawings are well-formed, put things where they belong, and show names as text."""

import re
import runpy
from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest

from tzap_ref import CX, Angle, Circuit, H, Opaque, Register, Rz, generate, parse, trace
from tzap_ref.explain.drawing import circuit_svg

FIGURES = Path(__file__).parents[2] / "docs" / "figures"
MARKUP = "<b>&\"'\x00"


def elements(markup, tag):
    return list(fromstring(markup).iterfind(f".//{{*}}{tag}"))


def texts(markup):
    return [element.text for element in elements(markup, "text")]


def positions(markup):
    return {e.text: (float(e.get("x")), float(e.get("y"))) for e in elements(markup, "text")}


def test_every_kind_of_operation_is_drawn():
    picture = circuit_svg(
        parse(
            "opaque magic a,b; qreg a[2]; qreg b[1]; creg c[1]; h a[0]; x a[1]; sdg b[0];"
            "u1(3*pi/8) b[0]; cx a[0],b[0]; ccx a[0],a[1],b[0]; barrier a; magic a[0],b[0];"
            "measure a[0] -> c[0]; reset a[0]; if(c==1) x b[0];"
        )
    )
    assert texts(picture) == [
        *["a[0]", "a[1]", "b[0]", "H", "X", "S†", "Rz(3π/8)"],
        *["magic", "magic", "measure", "reset", "if: X"],
    ]
    assert len(elements(picture, "circle")) == 2 + 3
    assert positions(picture)["measure"][0] < positions(picture)["if: X"][0]


def test_gates_share_a_column_unless_a_wire_or_a_link_is_in_the_way():
    at = positions(circuit_svg(parse("qreg q[3]; h q[0]; x q[1]; cx q[0],q[2]; t q[1];")))
    link = float(elements(circuit_svg(Circuit(3, [H(0), CX(0, 2)])), "circle")[0].get("cx"))
    assert at["H"][0] == at["X"][0] < link < at["T"][0]
    assert at["H"][1] < at["X"][1] == at["T"][1]


def test_an_arc_runs_from_the_earlier_rotation_to_the_later():
    picture = trace("qreg q[2]; t q[0]; swap q[0],q[1]; s q[1];", k=3, draws=[5, 3]).svg()
    (arc,) = [path.get("d") for path in elements(picture, "path") if "a" in path.get("d")]
    x, y, across, straight_to, end_y = map(
        float, re.match(r"M(\S+) (\d+)V\d+a(\S+) .*H(\S+)a.*V(\d+)m", arc).groups()
    )
    at = positions(picture)
    assert (x, y) == pytest.approx(at["T"], abs=20)
    assert (straight_to + across, end_y) == pytest.approx(at["S"], abs=21)


@pytest.mark.parametrize("circuit", [Circuit(0), Circuit(1), Circuit(100)], ids=str)
def test_a_circuit_with_no_gates_can_be_drawn(circuit):
    for picture in (circuit_svg(circuit), trace(circuit).svg()):
        assert float(fromstring(picture).get("width")) > 0


def test_a_long_or_wide_drawing_says_what_it_left_out():
    assert "Cut off after 500 gates." in texts(circuit_svg(generate("random", 600)))
    wide = texts(circuit_svg(parse("qreg q[60]; h q;")))
    assert wide.count("H") == 48
    assert wide[-1] == "Left out: 12 wires that none of these gates touches."


def test_names_with_markup_stay_text_in_a_notebook():
    gates = [Rz(Angle.parameter("<b>"), 0), Opaque("<b>", (), (0,))]
    circuit = Circuit(1, gates, quantum_registers=(Register(MARKUP, 1),))
    for markup in (circuit_svg(circuit), trace(circuit)._repr_html_()):
        assert not elements(markup, "b")
        assert {"<b>&\"'\\x00[0]", "Rz(<b>)", "<b>"} <= set(texts(markup))


def test_a_notebook_draws_a_circuit():
    assert Circuit(1, [H(0)])._repr_svg_() == circuit_svg(Circuit(1, [H(0)]))


def test_a_notebook_gets_the_walk_with_no_script_and_no_style_sheet():
    markup = trace("qreg q[1]; t q[0]; h q[0]; t q[0];", k=2, draws=[1, 1])._repr_html_()
    assert len(elements(markup, "svg")) == 1
    assert len(elements(markup, "tr")) == 6
    assert elements(markup, "strong")[1].text.startswith("FALSE MERGE: #1 acts on v0 and #3 on v1")
    assert not elements(markup, "script") + elements(markup, "style")


@pytest.mark.parametrize("name", ["swap.svg", "paths.svg", "birthday.svg", "trap.svg"])
def test_the_committed_figure_is_what_the_library_draws(name):
    drawn = runpy.run_path(str(FIGURES / "make.py"))["FIGURES"][name]()
    committed = (FIGURES / name).read_text(encoding="utf-8")
    assert committed == f"{drawn}\n", "run python docs/figures/make.py"
