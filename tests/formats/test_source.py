"""Files as people save them give the clean file's circuit, wherever the chunks are cut."""

import codecs
import gzip
import re

import pytest

from tests.formats.support import HEADER, read_both_ways
from tzap_ref import parse
from tzap_ref.formats import source

OPENQASM = f"""{HEADER}// café; {{ "
qreg q[2];
qreg r[1];
creg c[2];
gate half(x) a,b {{ cx a,b; // }}
  rz(x/2) b; }}
h q[0];
h q[1];
half(pi/3) q[0],r[0];
half(pi/3) q[1],r[0];
sdg q[1];
measure q -> c;
if(c==1) t r[0];
"""
QC = """# café
.v a b c
.i a b
BEGIN pair(x y)
H x # END
tof x y
END pair
BEGIN
T* a
pair a b
Zd a' b c
END
"""

SAVED = {
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "latin-1": lambda text: text.encode("latin-1"),
    **{
        name + " marked" * len(mark): lambda text, name=name, mark=mark: (mark + text).encode(name)
        for name in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
        for mark in ("", "\ufeff")
    },
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "blank lines, tabs": lambda text: text.replace("\n", " \n\n\t").replace(" ", "\t ").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "two gzip members": lambda text: b"".join(
        gzip.compress(part.encode()) for part in (text[:50], text[50:])
    ),
    "all at once": lambda text: gzip.compress(codecs.encode(text.replace("\n", "\r\n"), "utf-16")),
}


def without_comments(text):
    return re.sub("//.*", "", text)


TYPED = {
    "no header": OPENQASM.removeprefix(HEADER),
    "one line": without_comments(OPENQASM).replace("\n", ""),
    "a token a line": "\n".join(re.findall(r'".*"|[\w.]+|->|==|\S', without_comments(OPENQASM))),
    "comments inside": without_comments(OPENQASM).replace("(", "( // );\n").replace("[", "//;\n["),
    "upper case": re.sub(r"\b(h|cx|rz|sdg|t|measure|pi)\b", lambda word: word[0].upper(), OPENQASM),
    "doubled semicolons": OPENQASM.replace("];", "];;"),
    "a last comment": OPENQASM + "// x q[0];",
    "a whole version": OPENQASM.replace("2.0", "2"),
}


def assert_reads_as(clean, path, data, monkeypatch):
    expected = parse(clean)
    path.write_bytes(data)
    assert read_both_ways(path) == expected
    for size in (8, 9, 11, 13, 16):
        monkeypatch.setattr(source, "CHUNK_BYTES", size)
        assert read_both_ways(path) == expected


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("name", ["a.qasm", "a.qc"])
def test_encoding_line_ends_and_gzip_do_not_matter(tmp_path, monkeypatch, name, form):
    clean = QC if name == "a.qc" else OPENQASM
    assert_reads_as(clean, tmp_path / name, SAVED[form](clean), monkeypatch)


@pytest.mark.parametrize("form", TYPED)
def test_layout_and_case_do_not_matter(tmp_path, monkeypatch, form):
    assert_reads_as(OPENQASM, tmp_path / "a.qasm", TYPED[form].encode(), monkeypatch)


def test_a_crlf_that_is_cut_in_two_is_one_line_break():
    chunks = source._with_plain_newlines([b"a\r", b"", b"\n", b"\nb\r", b"\r\nc"])
    assert b"".join(chunks) == b"a\n\nb\n\nc"
