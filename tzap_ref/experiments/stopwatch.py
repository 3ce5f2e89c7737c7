"""Runs one command, and prints its wall time, peak memory, exit status and output as JSON.

It is a script, run in a bare interpreter: a child's peak memory includes that of the process that
started it, so that process has to be small.
"""

import json
import resource
import subprocess
import sys
import time


def main(timeout: float, command: list[str]) -> None:
    started = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=timeout, check=False)
        outcome = {"status": done.returncode, "output": done.stdout, "errors": done.stderr}
    except subprocess.TimeoutExpired:
        outcome = {"status": None, "output": "", "errors": ""}
    seconds = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    mebibytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps({"seconds": seconds, "mebibytes": mebibytes, **outcome}))


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
