"""Fixtures for all the test folders."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def circuits():
    """The folder of benchmark circuits. Tests that need it are skipped without the setting."""
    folder = os.environ.get("TZAP_REF_CIRCUITS")
    if not folder:
        pytest.skip("set TZAP_REF_CIRCUITS to the folder of benchmark circuits")
    assert Path(folder, "expected.tsv").is_file(), f"{folder} has no expected.tsv"
    return Path(folder)
