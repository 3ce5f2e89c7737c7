"""`optimize --best`: its effort, its cores, Ctrl-C, and the counts that it reaches."""

import csv
import os

import pytest

from tests.shorthand import short
from tzap_ref import TzapError, check, generate, optimize, read, stats
from tzap_ref.optimizer.best import run_best
from tzap_ref.optimizer.pipeline import DEFAULT_PASSES, Settings, run_passes

MULTIPLIER = generate("gf2-mult", 4)


def best(circuit=MULTIPLIER, seed=1, **options):
    return run_best(circuit, Settings.of(seed=seed), **options)


def t_count(result):
    return stats(result.run.circuit).t_count


def assert_proved(result):
    assert check(result.merged, result.run.circuit, exact_phase=True).verdict == "equivalent"


def test_the_result_depends_on_the_seed_and_not_on_the_cores():
    one, three = (best(effort=0.03, cores=cores).run for cores in (1, 3))
    assert one == three
    assert best(seed=2, effort=0.03).run.circuit != one.circuit


def test_more_effort_gives_fewer_t_gates():
    assert t_count(best(effort=0.2)) < t_count(best(effort=1e-9)) < 68


def test_the_run_starts_as_the_default_does_and_adds_its_hazards():
    result, default = best(effort=1e-9), run_passes(MULTIPLIER, Settings.of(seed=1))
    assert result.merged == default.circuit
    assert result.run.passes[: len(DEFAULT_PASSES) + 1] == (*DEFAULT_PASSES, "todd")
    assert result.run.hazards > default.hazards
    assert not result.interrupted


def test_a_multiplier_starts_from_its_field_and_is_proved():
    result = best(generate("gf2-mult", 8), effort=1e-9)
    assert t_count(result) < 150  # Moves alone stop near 200.
    assert_proved(result)


@pytest.mark.parametrize("calls", [0, 3], ids=["before-any-attempt", "during-the-search"])
def test_ctrl_c_keeps_the_best_so_far(calls):
    seen = []

    def progress(stage, done, total):
        if stage == "todd" and (done or not calls):
            seen.append(done)
            if len(seen) > calls:
                raise KeyboardInterrupt

    result = best(effort=1e6, progress=progress)
    assert result.interrupted
    assert (t_count(result) < stats(result.merged).t_count) == bool(calls)
    assert_proved(result)


def test_the_report_says_that_the_search_was_interrupted():
    def progress(stage, done, total):
        if stage == "todd":
            raise KeyboardInterrupt

    result = optimize("qreg q[1]; t q;", best=True, progress=progress)
    assert result.interrupted
    assert "interrupted" in result.warnings[-1]


@pytest.mark.parametrize("text", ["", "h 0", "t 0; reset 0; t 0"])
def test_a_circuit_with_nothing_to_search_is_done_at_once(text):
    stages = []
    result = best(short(text), progress=lambda stage, done, total: stages.append(stage))
    assert result.run.circuit == result.merged
    assert stages.count("todd") < 10


@pytest.mark.parametrize("effort", [0, -1, float("nan"), float("inf")])
def test_a_bad_effort_is_refused(effort):
    with pytest.raises(TzapError, match="effort must be a number above 0"):
        best(effort=effort)


def test_the_benchmarks_reach_the_counts_of_one_plain_run(circuits):
    with (circuits / "records.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["prototype"]]
    for row in rows if os.environ.get("TZAP_REF_FULL") else rows[:7]:
        result = best(read(circuits / "feynman" / f"{row['circuit']}.qasm"), effort=0.01)
        assert t_count(result) <= int(row["prototype"]), row["circuit"]
        assert_proved(result)
