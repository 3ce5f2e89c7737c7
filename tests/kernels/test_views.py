"""Inside a kernel, an array is indexed as numpy indexes it, but for negative indices."""

import os
import subprocess
import sys

import numpy as np

from tzap_ref.kernels import cache, jit


def shuffled(cube, narrow, flags, start: int, end: int) -> tuple[int, int, int, int]:
    part, row = cube[1][start:end], cube[1, 2]
    for index in range(len(part)):
        part[index, 1] += row[index] + narrow[index]
        narrow[index] = 250 + index * 3 & 255
        flags[index] = not flags[index]
    cube[0, 2, 3] = narrow[start:][0]
    return len(part), len(narrow[:end]), part.shape[1], cube.shape[2]


def test_elements_rows_and_slices_are_numpys(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.SETTING, str(tmp_path))
    compiled = jit.kernel(shuffled)
    for start, end in [(0, 3), (1, 2), (2, 2), (1, 99)]:
        ours, theirs = (
            (np.arange(24).reshape(2, 3, 4), np.arange(5, dtype=np.uint8), np.arange(3) == 1)
            for _ in range(2)
        )
        assert compiled(*ours, start, end) == shuffled(*theirs, start, end)
        assert all(map(np.array_equal, ours, theirs))


OUTSIDE = """
import numpy as np
from tzap_ref.kernels import jit

@jit.kernel
def element(rows: jit.Rows, start: int, row: int, column: int) -> int:
    return rows[start:][row, column]

for given in [(1, 0, 2), (1, 1, 0), (0, -1, 0), (0, 0, 3), (0, 1, -1), (-1, 0, 0), (3, 0, 0)]:
    try:
        print(element(np.arange(6).reshape(2, 3), *given), end=" ")
    except IndexError:
        print("outside", end=" ")
"""


def test_with_bounds_checks_an_index_outside_an_array_raises(tmp_path):
    settings = os.environ | {"NUMBA_BOUNDSCHECK": "1", cache.SETTING: str(tmp_path)}
    command = [sys.executable, "-c", OUTSIDE]
    done = subprocess.run(command, env=settings, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["5", *["outside"] * 6]
