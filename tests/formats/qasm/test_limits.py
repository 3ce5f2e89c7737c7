"""Past a limit comes a quick refusal, in a process with little memory and time; below it, none."""

import gzip
import importlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.formats.support import read_both_ways
from tzap_ref import ParseError, files, parse, read, stats
from tzap_ref.formats.qasm import reader
from tzap_ref.formats.qasm.lexer import Tokens
from tzap_ref.formats.qasm.version2 import parser

pytest.importorskip("resource", reason="this system has no limits on a process")

MEMORY_BYTES, CPU_SECONDS = 1 << 30, 10


def rotation(expression):
    return f"qreg q[1]; rz({expression}) q[0];"


def nested(levels, body="g{0} a; g{0} a;", head="", first="h a;"):
    gates = [f"gate g{n + 1}{head} a {{ {body.format(n)} }}" for n in range(levels)]
    return "\n".join([f"qreg q[1]; gate g0{head} a {{ {first} }}", *gates, ""])


def qc_nested(levels, calls, main):
    bodies = (f"BEGIN g{n + 1}(a)\n" + f"g{n} a\n" * calls + "END\n" for n in range(levels))
    return f".v a\nBEGIN g0(a)\nH a\nEND\n{''.join(bodies)}BEGIN\n{main}END"


def through_parameter(levels, expression):
    return nested(levels, f"g{{0}}({expression}) a;", "(t)", "rz(t) a;") + f"g{levels}(pi+3) q;"


def program(text):
    return f"OPENQASM 3; qubit[9] q; bit c; int n; {text}"


def loops(count, last):
    heads = "".join(f"for int i{n} in [0:{last}] " for n in range(count))
    return program(f"{heads} h q[({'+'.join(f'i{n}' for n in range(count))}) % 9];")


def subroutines(levels, body):
    calls = "".join(f"def f{n + 1}() {{ {body.format(n)} }}" for n in range(levels))
    return program(f"def f0() {{ h q[0]; }} {calls} f{levels}();")


def all_different(statement):
    return "".join(statement.format(n) for n in range(1, 99))


WIRES = " ".join(map(str, range(5000)))
PAST_A_LIMIT = {
    "register": ("qreg q[999999999999];", "the registers hold more than 1048576 qubits"),
    "registers": ("creg a[1048576]; creg b[1];", "more than 1048576 classical bits"),
    "index": (f"qreg q[1]; h q[{'9' * 5000}];", "a number has more than 2500 digits"),
    "tower": (rotation("9^9^9"), "a power needs a number of more than 8192 bits"),
    "exponent": (rotation("1e999999999"), "needs more than 8192 bits"),
    "tiny": (rotation("1e-9999"), "more than 8192 bits"),
    "digits": (rotation("0." + "3" * 100_000), "needs more than 8192 bits"),
    "denominators": (rotation("+".join(f"1/{n}" for n in range(1, 9000))), "than 8192 bits"),
    "squaring": (through_parameter(60, "(t-pi)^2+pi"), "more than 8192 bits"),
    "brackets": (rotation("(" * 50_000 + "1" + ")" * 50_000), "nested more than 100 deep"),
    "signs": (rotation("-" * 50_000 + "1"), "nested more than 100 deep"),
    "constant depth": (rotation("pi*" * 50_000 + "1"), "nested more than 20 deep"),
    "constant text": (through_parameter(60, "sin(t)+cos(t)"), "grows past 10000 characters"),
    "terms": (rotation("+".join(f"ln({n})" for n in range(2, 9000))), "more than 1000 different"),
    "definitions": (nested(200, "g{0} a;"), "gate definitions are nested more than 100 deep"),
    "doubling": (nested(64) + "g64 q;", "g64 expands to more than 10,000,000 steps"),
    "doubling nothing": (nested(64, first="") + "g64 q;", "more than 10,000,000 steps"),
    "many doublings": (nested(21) + "g21 q;" * 99, "expand to more than 50,000,000 steps"),
    "broadcast": (nested(5) + "qreg r[1000000]; g5 r;", "more than 10,000,000 steps"),
    "many broadcasts": ("qreg q[50000];" + "h q;" * 9999, "more than 50,000,000 steps"),
    "different broadcasts": ("qreg q[1000000];" + all_different("rz(0.{}) q;"), "50,000,000 steps"),
    "different doublings": (
        nested(19, "g{0}(t) a; g{0}(t+1) a;", "(t)", "rz(t) a;") + all_different("g19({}) q;"),
        "50,000,000 steps",
    ),
    "different ifs": (
        "qreg q[1000000]; creg c[9];" + all_different("if(c=={}) h q;"),
        "50,000,000 steps",
    ),
    "different blocks": (
        "qubit[1000000] q;" + all_different("box {{ p({}) q; }}"),
        "50,000,000 steps",
    ),
    "blocks": (program("if (c) {" * 9999 + "}" * 9999), "blocks are nested more than 40 deep"),
    "else if": (program("if (c) h q; else " * 9999 + ";"), "blocks are nested more than 40 deep"),
    "version 3 brackets": (program(f"n = {'(' * 9999}1{')' * 9999};"), "nested more than 100 deep"),
    "a long loop": (loops(1, "10 ** 99"), "unroll to more than 1,000,000 terms"),
    "wide loops": (loops(3, 999), "unroll to more than 1,000,000 terms"),
    "deep loops": (loops(30, 1), "unroll to more than 1,000,000 terms"),
    "doubling calls": (subroutines(30, "if (c) {{ f{0}(); f{0}(); }}"), "than 1,000,000 terms"),
    "deep calls": (subroutines(99, "f{0}();"), "loops and calls are nested more than 40 deep"),
    "a power": (program("pow(10 ** 9) @ y q[0];"), "more than 10,000,000 steps"),
    "an integer": (program("n = 9 ** 9 ** 9;"), "an integer needs more than 8192 bits"),
    "code": (program(f"n = {'n + ' * 30_000}n;"), "grows past 100,000 characters"),
    "aliases": ("qubit[500000] q;" + all_different("let a{} = q ++ q;"), "1,000,000 terms"),
    "a physical qubit": ("h $1048576;", "makes more than 1048576 qubits"),
    "cycle": ('include "input";', "the includes form a cycle"),
    "include depth": ('include "deep0";', "includes are nested more than 32 deep"),
    "include doubling": ('include "deep20";', "there are more than 1000 includes"),
    "qc wires": (".v" + " a" * (2**20 + 1), "there are more than 1048576 wires"),
    "qc doubling": (qc_nested(64, 2, "g64 a\n"), "g64 expands to more than 10,000,000 steps"),
    "qc nesting": (qc_nested(200, 1, ""), "subcircuits are nested more than 100 deep"),
    "qc repetition": (qc_nested(0, 0, f"g0^{'9' * 9999} a\n"), "more than 10,000,000 steps"),
    "qc repetitions": (qc_nested(0, 0, "g0^1000000 a\n" * 99), "more than 50,000,000 steps"),
    "qc different calls": (
        f".v {WIRES}\nBEGIN\n" + all_different("H^3000000 {}\n") + "END",
        "50,000,000 steps",
    ),
    "qc controls": (f".v {WIRES}\nBEGIN\ntof {WIRES}\nEND", "more than 10,000,000 steps"),
}


def assert_refused_under_a_cap(path, cause):
    capped = f'ulimit -d {MEMORY_BYTES >> 10} && ulimit -t {CPU_SECONDS} && exec "$@"'
    command = ["sh", "-c", capped, "sh", sys.executable, "-m", "tzap_ref", "optimize", path]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 2, run.stderr
    assert re.fullmatch(rf".*:\d+:\d+: .*{re.escape(cause)}.*\n", run.stderr)
    assert len(run.stderr) < len(str(path)) + 200


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused_quickly(tmp_path, name):
    text, cause = PAST_A_LIMIT[name]
    (tmp_path / "input").write_text(text)
    for level in range(46) if "include" in name else ():
        (tmp_path / f"deep{level}").write_text(f'include "deep{level + 1}";' * 2 * (level < 45))
    assert_refused_under_a_cap(tmp_path / "input", cause)


@pytest.mark.parametrize(
    ("start", "cause"),
    [(b"qreg q[1]; //", "longer than 128 MiB"), (b".v a #", "a line is longer than 16 MiB")],
)
def test_a_gzipped_line_of_four_gigabytes_is_refused_quickly(tmp_path, start, cause):
    (tmp_path / "input").write_bytes(gzip.compress(start) + gzip.compress(b" " * 2**22) * 1000)
    assert_refused_under_a_cap(tmp_path / "input", cause)


def test_a_file_just_inside_the_limits_is_read():
    assert stats("qreg q[1048576]; h q[1048575];").gates == 1
    assert stats(nested(18) + "g18 q;").gates == 2**18
    assert stats(rotation("2^8000*pi+1e-2000")).other_rotations == 1
    deep = "(" * 100 + "t" + ")" * 100
    assert stats(through_parameter(99, deep)).other_rotations == 1
    assert stats(program("if (c) {" * 39 + "h q[0];" + "}" * 39)).gates == 1
    assert stats(subroutines(38, "f{0}();")).gates == 1
    assert stats(qc_nested(99, 1, "g99 a\n")).gates == 1


@pytest.mark.parametrize(
    "start",
    [
        "h",
        "rz(",
        "gate g a {",
        'include "',
        ".v a\nBEGIN\nH",
        "qubit q; if (true) {\n",
        "qubit q; let a =",
    ],
)
def test_a_long_run_of_spaces_does_not_make_a_pattern_backtrack(tmp_path, start):
    (tmp_path / "input").write_text(start + " " * 2_000_000)
    assert_refused_under_a_cap(tmp_path / "input", "")


def test_statements_that_were_put_off_come_back_in_their_place(tmp_path, monkeypatch):
    text = "qreg q[1500]; creg c[1];\nt q[0];\nrz(1) q;\nx q[1]; if(c==1) h q;\nrz(1) q; s q[2];"
    at_once = files.load(text, lines=True)
    monkeypatch.setattr(reader, "_MOST_STEPS_AT_ONCE", 0)
    assert files.load(text, lines=True) == at_once
    assert read_both_ways(text) == at_once.circuit
    with pytest.raises(ParseError, match=r":6:1: cx uses q\[7\] twice"):
        parse(text + "\ncx q, q[7];\nh q[0];")


def test_a_long_statement_is_scanned_a_constant_number_of_times(monkeypatch):
    scanned = []

    class Counting:
        def match(self, data, position, pattern=parser.STATEMENT):
            scanned.append(len(data) - position)
            return pattern.match(data, position)

    monkeypatch.setattr("tzap_ref.formats.source.CHUNK_BYTES", 64)
    monkeypatch.setattr(parser, "STATEMENT", Counting())
    with pytest.raises(ParseError, match="found the end of the file"):
        parse("h" + " " * 100_000)
    assert sum(scanned) < 4 * 100_000


def test_comments_registers_angles_and_measurements_leave_a_big_file_to_the_short_cuts(
    tmp_path, monkeypatch
):
    body = "h a[{0}]; // note\ncx a[{0}], b[{1}];\nrz(pi/8) b[{1}];\n"
    lines = [body.format(n % 97, n % 89) for n in range(20_000)]
    lines[::100] = [f"rz(0.{n}) a[0]; rz(pi*0.{n}1) a[1]; rz(-pi/{n}) a[2];" for n in range(5, 205)]
    header = "// a header; with a {\r\nOPENQASM 2.0; qreg a[100]; qreg b[100]; creg c[100];\n"
    (tmp_path / "big.qasm").write_text(header + "".join(lines) + "measure b -> c;", "utf-16")
    by_the_grammar, in_python = [], []
    monkeypatch.setattr(parser, "Tokens", lambda text: by_the_grammar.append(1) or Tokens(text))
    statement = reader.Reader._statement
    monkeypatch.setattr(
        reader.Reader, "_statement", lambda *given: in_python.append(1) or statement(*given)
    )
    assert stats(read(tmp_path / "big.qasm")).gates == 60_000
    assert len(by_the_grammar) < 20
    assert len(in_python) < 1000


def test_the_page_of_limits_gives_the_values_in_the_code():
    page = (Path(__file__).parents[3] / "docs/limits.md").read_text()
    rows = re.findall(r"\| ([\d,e-]+)( MiB)? \| `([\w.]+)\.(\w+)` \|", page)
    assert len(rows) == page.count("MAX_") + page.count("MIN_") > 20
    for number, unit, module, name in rows:
        value = getattr(importlib.import_module(f"tzap_ref.{module}"), name)
        assert value == float(number.replace(",", "")) * (2**20 if unit else 1), name
