"""Fixtures and hooks for all the test folders."""

import gc
import os
import signal
from importlib.util import find_spec
from pathlib import Path

import pytest

# A shell starts a background job with Ctrl-C ignored, and the tests of Ctrl-C would inherit that.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

# The toolkits fill the heap, and by default much time goes on searching it for cycles.
gc.set_threshold(100_000, 10, 100)

# An adapter's doctests need the toolkit that it adapts.
collect_ignore = [
    f"tzap_ref/adapters/{name}{ending}"
    for name in ("qiskit", "pennylane")
    for ending in ("", ".py")
    if not find_spec(name)
]


@pytest.hookimpl(tryfirst=True)
def pytest_sessionfinish():
    """Keep pytest's last collections of garbage off the heap that the tests have built up.

    An xdist worker that takes 5 s to leave sends itself SIGINT, which prints as a stray Ctrl-C.
    """
    gc.collect()
    gc.freeze()


def _folder(setting, index):
    """A folder of other people's files. Tests that need it are skipped without the setting."""
    folder = os.environ.get(setting)
    if not folder:
        pytest.skip(f"{setting} does not name a folder of benchmarks")
    assert Path(folder, index).is_file(), f"{folder} has no {index}"
    return Path(folder)


@pytest.fixture(scope="session")
def circuits():
    return _folder("TZAP_REF_CIRCUITS", "expected.tsv")


@pytest.fixture(scope="session")
def pairs():
    return _folder("TZAP_REF_PAIRS", "pairs.tsv")


@pytest.fixture(scope="session")
def programs():
    return _folder("TZAP_REF_PROGRAMS", "expected.tsv")
