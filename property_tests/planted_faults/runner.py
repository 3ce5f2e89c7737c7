"""Runs one test against a copy of the project that has one fault in it.

Invariants:
- The checkout is only read. Each trial has a temporary copy and a process of its own.
- A fault is caught only if its test passes without it, and fails an assertion with it. A crash,
  a skip or a test that is not found is no catch.
"""

import contextlib
import io
import multiprocessing
import os
import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CAUGHT, MISSED = "caught", "MISSED"
_SLOW_IMPORTS = ("hypothesis.strategies", "llvmlite.binding", "numpy", "sympy", "z3")


class BrokenTrialError(Exception):
    """A trial could show nothing: its fault is out of date, or its test fails without it."""


@dataclass(frozen=True)
class Fault:
    """`new` in the place of `old`, which occurs once in tzap_ref/`file`. `test` should fail."""

    name: str
    file: str
    old: str
    new: str
    test: str

    def broken_source(self, root=ROOT):
        source = (root / "tzap_ref" / self.file).read_text("utf-8")
        if source.count(self.old) != 1:
            raise BrokenTrialError(f"{self.name}: {self.file} does not hold {self.old!r} once")
        return source.replace(self.old, self.new)


def property_test(file, test):
    return f"property_tests/test_{file}.py::test_{test}"


def trials(faults):
    """Each fault with its outcome: CAUGHT, MISSED, or what went wrong."""
    for fault in faults:
        fault.broken_source()
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__, *_SLOW_IMPORTS])
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(mp_context=context, max_tasks_per_child=1) as pool,
    ):
        sound = Path(folder, "sound")
        for name in ("tzap_ref", "tests", "property_tests", "proofs"):
            shutil.copytree(ROOT / name, sound / name)
        for name in ("pyproject.toml", "conftest.py"):
            shutil.copy(ROOT / name, sound)
        tests = sorted({fault.test for fault in faults})
        shares = filter(None, (tests[start :: os.cpu_count()] for start in range(os.cpu_count())))
        for control in pool.map(partial(_outcome, sound), shares):
            if control != MISSED:
                raise BrokenTrialError(f"the tests do not pass with no fault planted: {control}")
        yield from zip(faults, pool.map(partial(_trial, sound), faults), strict=True)


def _trial(sound, fault):
    with tempfile.TemporaryDirectory() as folder:
        broken = Path(shutil.copytree(sound, Path(folder, "broken"), copy_function=os.link))
        file = broken / "tzap_ref" / fault.file
        file.unlink()  # Until now it is the sound one, under another name.
        file.write_text(fault.broken_source(sound), "utf-8")
        return _outcome(broken, [fault.test])


def _outcome(root, tests):
    """Run the tests in this process, which must not have imported the package yet."""
    os.chdir(root)
    sys.path.insert(0, str(root))
    sys.dont_write_bytecode = False  # The sound copy then compiles for all the others.
    errors, output = _Errors(), io.StringIO()
    options = ["-qx", "--tb=line", "-p", "no:cacheprovider"]  # It would write to shared files.
    if any(test.startswith("property_tests") for test in tests):
        options.append("--hypothesis-profile=unshrunk")
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
        status = pytest.main([*options, *tests], plugins=[errors])
    package = sys.modules.get("tzap_ref")
    if package and Path(package.__file__).is_relative_to(root.resolve()):
        if status == pytest.ExitCode.OK and not errors:
            return MISSED
        if [(when, issubclass(kind, AssertionError)) for when, kind in errors] == [("call", True)]:
            return CAUGHT
    return f"BROKEN\n{output.getvalue()}"


class _Errors(list):
    """A pytest plugin that lists the phase and the type of each exception, skips included."""

    __hash__ = object.__hash__

    def pytest_runtest_makereport(self, call):
        if call.excinfo:
            self.append((call.when, call.excinfo.type))
