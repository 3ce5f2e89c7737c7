"""The other tools, as commands. Run as a module, it makes one timed call to PyZX or QCEC."""

import json
import shutil
import sys
import sysconfig
import time
from pathlib import Path
from typing import Any

from tzap_ref.errors import TzapError
from tzap_ref.experiments.measure import Command, run_process


def tzap_command(source: Path, target: Path, *options: str) -> Command:
    program = shutil.which("tzap", path=sysconfig.get_path("scripts")) or shutil.which("tzap")
    if program is None:
        raise TzapError("this needs the tzap command: install tzap-ref's 'peers' extra")
    return (program, source, "-o", target, *options)


def call_peer(peer: str, first: Path, second: Path, timeout: float) -> dict[str, Any]:
    """The `seconds` and `result` of the call, made in a process that can be stopped."""
    command = (sys.executable, "-m", __name__, peer, first, second)
    process = run_process(command, timeout=timeout, may_fail=True)
    if process.status == 0:
        return dict(process.report())
    return {"seconds": None, "result": "time-out" if process.status is None else "crash"}


def _pyzx(source: str, target: str) -> tuple[float, str]:
    import pyzx

    started = time.perf_counter()
    graph = pyzx.Circuit.from_qasm_file(source).to_graph()
    pyzx.full_reduce(graph)
    Path(target).write_text(pyzx.extract_circuit(graph).to_basic_gates().to_qasm())
    return time.perf_counter() - started, "done"


def _qcec(first: str, second: str) -> tuple[float, str]:
    from mqt import qcec

    started = time.perf_counter()
    result = qcec.verify(first, second).equivalence.name
    return time.perf_counter() - started, result


if __name__ == "__main__":
    _seconds, _result = {"pyzx": _pyzx, "qcec": _qcec}[sys.argv[1]](*sys.argv[2:])
    print(json.dumps({"seconds": _seconds, "result": _result}))
