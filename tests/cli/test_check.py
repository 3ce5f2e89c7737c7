"""`tzap-ref check`."""

import json

import pytest

from tzap_ref.cli.main import main


@pytest.fixture
def run(tmp_path, capsys):
    def run(first, second, *options):
        paths = [tmp_path / "a.qasm", tmp_path / "b.qasm"]
        for path, body in zip(paths, (first, second), strict=True):
            path.write_text(body and f"qreg q[1]; opaque box a; {body}")
        status = main(["check", *map(str, paths), *options])
        return status, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize(
    ("second", "options", "status", "text"),
    [
        ("rz(pi/4) q;", [], 0, "verdict         equivalent\nmethod          merging\n"),
        ("rz(pi/4) q;", ["--exact-phase"], 1, "only the global phase differs, by pi/8"),
        ("s q;", [], 1, "witness         |"),
        ("p(0.7853981633974484) q;", [], 1, "as small as float rounding"),
        ("p(0.785398) q;", ["--tolerance", "1e-6"], 0, "equivalent within tolerance"),
        ("p(0.7853981633974483) q;", ["--no-snap-angles"], 1, "not equivalent"),
        ("box q;", [], 3, "unknown"),
        ("t q;", ["--timeout", "1e-9"], 3, "no verdict within 1e-09 s"),
        ("qreg r[1];", [], 2, "differ in width"),
        ("", [], 2, "b.qasm:1:1: the file is empty"),
    ],
)
def test_the_status_and_the_report_give_the_verdict(run, second, options, status, text):
    found, printed = run("t q;", second, *options)
    assert found == status
    assert text in printed


def test_json_has_the_verdict_the_method_and_the_witness(run):
    equal, differing = (json.loads(run("t q;", body, "--json")[1]) for body in ("t q;", "h q;"))
    assert (equal["verdict"], equal["method"], equal["witness"]) == ("equivalent", "merging", None)
    assert differing["verdict"] == "not-equivalent"
    assert differing["witness"]["prepare"].startswith("OPENQASM 2.0;")


def test_standard_input_cannot_be_both_circuits(capsys):
    assert main(["check", "-", "-"]) == 2
    assert "only one" in capsys.readouterr().err
