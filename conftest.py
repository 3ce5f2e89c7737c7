"""Fixtures for all the test folders."""

import os
from importlib.util import find_spec
from pathlib import Path

import pytest

# An adapter's doctests need the toolkit that it adapts.
collect_ignore = [
    f"tzap_ref/adapters/{name}.py" for name in ("qiskit", "pennylane") if not find_spec(name)
]


@pytest.fixture(scope="session")
def circuits():
    """The folder of benchmark circuits. Tests that need it are skipped without the setting."""
    folder = os.environ.get("TZAP_REF_CIRCUITS")
    if not folder:
        pytest.skip("set TZAP_REF_CIRCUITS to the folder of benchmark circuits")
    assert Path(folder, "expected.tsv").is_file(), f"{folder} has no expected.tsv"
    return Path(folder)
