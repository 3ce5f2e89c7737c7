"""`tzap-ref trace` prints or writes what `trace` gives."""

import re

import pytest

from tzap_ref import trace
from tzap_ref.cli.main import main


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "pair.qasm"
    path.write_text("qreg q[2]; t q[1]; cx q[0],q[1]; t q[1];")
    return path


def test_the_length_of_the_draws_is_k(file, capsys):
    assert main(["trace", str(file), "--draws", "000, 110"]) == 0
    assert capsys.readouterr().out == f"{trace(file, k=3, draws=[0, 6])}\n"


def test_the_seed_that_is_reported_repeats_the_trace(file, capsys):
    main(["trace", str(file), "--pass", "fold-complement", "--max-gates", "2"])
    printed = capsys.readouterr().out
    seed = int(re.search(r"seed (\d+)", printed)[1])
    assert printed == f"{trace(file, seed=seed, pass_name='fold-complement', max_gates=2)}\n"


def test_the_page_is_written_and_names_no_folder(file, tmp_path, capsys):
    page = tmp_path / "page.html"
    assert main(["trace", str(file), "--seed", "1", "--max-gates", "1", "--html", str(page)]) == 0
    assert page.read_text(encoding="utf-8") == trace(file, seed=1, max_gates=1).html()
    assert tmp_path.name not in page.read_text(encoding="utf-8")
    assert not capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--draws", "101,012"], "'012' is not a string of 0s and 1s"),
        (["--draws", ""], "'' is not a string of 0s and 1s"),
        (["--draws", "101,01"], "01 has 2 bits, but k is 3"),
        (["--draws", "101,011", "-k", "4"], "101 has 3 bits, but k is 4"),
        (["--max-gates", "1", "--html", "no/such/folder.html"], "cannot write"),
    ],
)
def test_bad_usage_gets_a_message_and_status_2(file, capsys, options, cause):
    assert main(["trace", str(file), *options]) == 2
    assert cause in capsys.readouterr().err
