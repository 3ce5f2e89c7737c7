import json

import pytest

from tzap_ref import TzapError, collisions, optimize, parse
from tzap_ref.cli.main import main

PAIR = "qreg q[2]; t q;"


def test_trial_zero_is_the_run_that_optimize_makes():
    outcomes = [
        (collisions(PAIR, 1, trials=1, seed=seed).wrong, optimize(PAIR, "fold", k=1, seed=seed))
        for seed in range(12)
    ]
    assert {(wrong, result.output.t_count) for wrong, result in outcomes} == {(0, 2), (1, 0)}


@pytest.mark.parametrize(("name", "complements"), [("fold", False), ("fold-complement", True)])
def test_the_bound_is_the_one_that_optimize_reports(name, complements):
    text = "qreg q[3]; ccx q[0], q[1], q[2]; t q;"
    result = collisions(text, 12, trials=1, complements=complements)
    assert result.bound == optimize(text, name, k=12).error_bound


def test_the_reported_seed_repeats_the_sample():
    result = collisions(PAIR, 2, trials=200)
    assert collisions(PAIR, 2, trials=200, seed=result.seed) == result


def test_a_collision_with_a_cancelled_rotation_changes_nothing():
    result = collisions("qreg q[2]; t q[0]; tdg q[0]; t q[1];", 1, trials=50, seed=1)
    assert result.measured > 0 == result.changed == result.wrong


@pytest.mark.parametrize(
    "text",
    [
        "qreg q[9]; t q;",
        "qreg q[2]; t q; reset q;",
        "qreg q[1];" + "".join(f"u1({2**n}) q; h q;" for n in range(9)),
    ],
    ids=["wide", "not unitary", "many angles"],
)
def test_wrong_is_none_where_exact_amplitudes_are_out_of_reach(text):
    result = collisions(text, 2, trials=30, seed=1)
    assert result.changed > 0
    assert result.wrong is None
    assert collisions(text, 128, trials=3, seed=1).wrong == 0


def test_the_largest_k_gives_a_law_that_rounds_to_zero_and_a_bound_that_does_not():
    result = collisions("qreg q[20]; t q;", 1 << 16, trials=1)
    assert result.measured == result.exact == 0 < result.bound


def test_a_long_circuit_gets_fewer_trials_by_default():
    assert collisions(parse("qreg q[5000];"), 1).trials == 100


@pytest.mark.parametrize(("k", "trials"), [(0, 1), (1, 0), (1, -5), (1, 10**9)])
def test_bad_settings_are_refused(k, trials):
    with pytest.raises(TzapError, match=r"^k is|^trials is"):
        collisions(PAIR, k, trials=trials)


def test_the_command_reports_each_figure(tmp_path, capsys):
    (tmp_path / "in.qasm").write_text("qreg q[3]; t q;")
    arguments = [
        "collisions",
        str(tmp_path / "in.qasm"),
        "-k",
        "2",
        "--trials",
        "99",
        "--seed",
        "1",
    ]
    assert main([*arguments, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["exact"], report["bound"], report["law"]) == (0.625, 0.75, [0, 3, -2])
    assert report["interval"][0] < report["measured"] == report["wrong"] < report["interval"][1]
    assert main(arguments) == 0
    assert "3x - 2x^2, where x = 2^-k" in capsys.readouterr().out


def test_the_command_says_what_it_could_not_compute(tmp_path, capsys):
    (tmp_path / "in.qasm").write_text("qreg q[200]; t q;")
    assert main(["collisions", str(tmp_path / "in.qasm"), "-k", "2", "--trials", "2"]) == 0
    printed = capsys.readouterr().out
    assert "too many distinct parities" in printed
    assert "at most 1: exact amplitudes are out of reach" in printed
