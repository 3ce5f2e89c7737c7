"""Timing of calls and of whole processes. Rivals take turns, so that they meet the same noise."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any, TypeAlias

from tzap_ref.errors import TzapError

Command: TypeAlias = Sequence[str | Path]

OURS = (sys.executable, "-m", "tzap_ref")
_NO_LIMIT = 1e6


@dataclass(frozen=True)
class Process:
    """One run of a command. `status` is None if it ran out of time."""

    seconds: float
    mebibytes: float
    status: int | None
    output: str
    errors: str

    def report(self) -> Any:
        """The JSON that the command printed."""
        return json.loads(self.output)


def run_process(
    command: Command,
    *,
    timeout: float = _NO_LIMIT,
    stdin: IO[bytes] | None = None,
    may_fail: bool = False,
) -> Process:
    stopwatch = [sys.executable, "-I", "-S", Path(__file__).with_name("stopwatch.py")]
    printed = subprocess.check_output(
        [*map(str, stopwatch), str(timeout), *map(str, command)],
        stdin=stdin or subprocess.DEVNULL,
    )
    process = Process(**json.loads(printed))
    if process.status and not may_fail:
        cause = (process.errors or process.output).strip().rpartition("\n")[2]
        raise TzapError(f"{' '.join(map(str, command))} failed: {cause}")
    return process


def race_processes(runs: int, *commands: Command, before: Callable[[], None]) -> list[Process]:
    """Each command's median time and greatest peak memory. `before` runs untimed before each."""
    results: list[list[Process]] = [[] for _ in commands]
    for _ in range(runs):
        for command, done in zip(commands, results, strict=True):
            before()
            done.append(run_process(command))
    return [
        replace(
            done[-1],
            seconds=statistics.median(process.seconds for process in done),
            mebibytes=max(process.mebibytes for process in done),
        )
        for done in results
    ]


def race_calls(runs: int, *calls: Callable[[], object]) -> list[float]:
    """Each call's median seconds, after one untimed call."""
    rounds = [[timed(call) for call in calls] for _ in range(runs + 1)]
    return [statistics.median(times) for times in zip(*rounds[1:], strict=True)]


def timed(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def require(*modules: str, extra: str = "peers") -> None:
    """Refuse early if a package that the benchmark needs is missing."""
    for module in modules:
        if find_spec(module) is None:
            raise TzapError(f"this needs the package {module}: install tzap-ref's '{extra}' extra")
