"""How a source and its format are picked."""

import gzip
import io
import sys

import pytest

from tests.shorthand import short
from tzap_ref import TzapError, parse, read, stats, to_qasm, to_qc, write

CIRCUIT = short("h 0; ccx 0 1 2; tdg 3")


@pytest.mark.parametrize("name", ["a.qasm", "a.qasm.gz", "a.qc", "a.qc.gz", "A.QC.GZ", "a"])
def test_the_name_picks_the_format_that_is_written_and_the_content_is_enough_to_read_it(
    tmp_path, name
):
    write(CIRCUIT, tmp_path / name)
    data = (tmp_path / name).read_bytes()
    text = (gzip.decompress(data) if name.lower().endswith(".gz") else data).decode()
    assert text == (to_qc if ".qc" in name.lower() else to_qasm)(CIRCUIT)
    assert read(tmp_path / name).gates == CIRCUIT.gates
    assert read((tmp_path / name).rename(tmp_path / "renamed")).gates == CIRCUIT.gates


@pytest.mark.parametrize("text", [to_qasm(CIRCUIT), "\n# a comment\n" + to_qc(CIRCUIT)])
def test_text_and_standard_input_are_told_by_content(monkeypatch, text):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode("utf-16"))))
    assert read("-").gates == parse(text).gates == CIRCUIT.gates


def test_a_dash_writes_to_a_standard_output_that_takes_only_text(monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.StringIO())
    write(CIRCUIT, "-")
    assert stream.getvalue() == to_qasm(CIRCUIT)


def test_a_circuit_that_the_format_cannot_hold_leaves_no_file(tmp_path):
    with pytest.raises(TzapError, match="cannot hold a reset"):
        write(short("reset 0"), tmp_path / "a.qc")
    assert not list(tmp_path.iterdir())


def test_a_source_of_the_wrong_kind_gets_a_hint(tmp_path):
    for source, hint in [
        ("adder.qasm", r"for a file, pass Path\('adder.qasm'\)"),
        (b"qreg q[1];", "expected a Circuit, its text or a Path, not a bytes"),
        (tmp_path / "missing", "missing: cannot read: No such file"),
        (tmp_path, "cannot read: Is a directory"),
    ]:
        with pytest.raises(TzapError, match=hint):
            stats(source)
