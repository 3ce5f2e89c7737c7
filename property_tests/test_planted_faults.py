"""The list of planted faults is up to date, and its runner counts only real catches.

`python -m property_tests.planted_faults` runs the list itself.
"""

from dataclasses import replace

import pytest

from property_tests.planted_faults.faults import FAULTS
from property_tests.planted_faults.runner import CAUGHT, MISSED, BrokenTrialError, Fault, trials

REAL = Fault("real", "passes/cancel.py", "later == earlier", "False", "tests/passes/test_cancel.py")


def test_each_fault_still_fits_its_file_and_is_valid_python():
    assert len({fault.name for fault in FAULTS}) == len(FAULTS) >= 20
    for fault in FAULTS:
        compile(fault.broken_source(), fault.file, "exec")


def test_only_a_failed_assertion_is_a_catch():
    harmless, crash = replace(REAL, new="earlier == later"), replace(REAL, new="undefined")
    outcomes = [outcome for _, outcome in trials([REAL, harmless, crash])]
    assert outcomes[:2] == [CAUGHT, MISSED]
    assert outcomes[2].startswith("BROKEN") and "NameError" in outcomes[2]


@pytest.mark.parametrize("change", [{"old": "no such text"}, {"test": "tests/no_such_test.py"}])
def test_a_fault_that_is_out_of_date_is_an_error(change):
    with pytest.raises(BrokenTrialError):
        list(trials([replace(REAL, **change)]))
