"""Machine code is compiled once, found again, and never stale."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tzap_ref.experiments.bench import compile_kernels
from tzap_ref.kernels import arguments, cache, jit, native, scanner, shapes
from tzap_ref.kernels import words as w

JOB = """
import sys, tzap_ref
text = tzap_ref.to_qasm(tzap_ref.generate("adder", 2)) + "rz(0.1) a[0]; rz(0.2) a[0]; rz(0.3) a[0];"
print(tzap_ref.optimize(text, seed=0, compiled=True).qasm(), "numba" in sys.modules)
"""

unchecked = pytest.mark.skipif(
    os.environ.get("NUMBA_BOUNDSCHECK") == "1", reason="a checked kernel can raise"
)


@jit.inlined
def doubled(number: int) -> int:
    return FACTOR * number


FACTOR = 2


def total(values: jit.Words) -> int:
    return doubled(values[0]) + w.kind(values[1])


def modules_with_kernels():
    root = Path(jit.__file__).parents[2]
    return {
        ".".join(path.relative_to(root).with_suffix("").parts)
        for path in (root / "tzap_ref").rglob("*.py")
        if b"\n@kernel\n" in path.read_bytes()
    }


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.SETTING, str(tmp_path))
    return tmp_path


@unchecked
def test_a_warm_start_is_silent_and_loads_no_numba():
    """It also shows that the annotations, by which kernels are compiled ahead, are true."""
    jit.compile_all()
    done = subprocess.run([sys.executable, "-c", JOB], capture_output=True, text=True, check=True)
    assert done.stdout.endswith("False\n") and not done.stderr


@unchecked
def test_each_kernel_compiles_as_annotated_and_needs_no_runtime():
    kernels = jit.kernels_of(*modules_with_kernels())
    assert len(kernels) > 20 and all(each.code(each.signature) for each in kernels)


def test_a_name_changes_with_any_constant_or_function_that_the_kernel_reaches(monkeypatch):
    def name():
        cache.reached.cache_clear()
        return cache.name_of.__wrapped__(total, ())

    names = [name()]
    for owner, member, value in (
        (sys.modules[__name__], "FACTOR", 3),
        (w, "KIND_MASK", 7),
        (w, "kind", w.first),
        (native, "processor", lambda: "another"),
    ):
        monkeypatch.setattr(owner, member, value)
        cache._toolchain.cache_clear()
        names.append(name())
    monkeypatch.undo()
    cache._toolchain.cache_clear()
    assert len(set(names)) == len(names) and name() == names[0]


def test_a_damaged_file_is_compiled_again_with_a_line_that_says_why(folder, caplog):
    assert jit.kernel(total)(np.array([3, 17])) == 7
    (file,) = folder.iterdir()
    sound = file.read_bytes()
    file.write_bytes(sound[:-100] + bytes(100))
    jit._announce.cache_clear()
    caplog.clear()
    assert jit.kernel(total)(np.array([3, 17])) == 7
    assert file.read_bytes() == sound and "compiling the kernels" in caplog.text


def test_without_a_folder_to_write_to_kernels_still_run(folder, monkeypatch):
    (folder / "file").touch()
    monkeypatch.setenv(cache.SETTING, os.fspath(folder / "file" / "cache"))
    monkeypatch.setattr(cache, "_scratch", [])
    assert jit.kernel(total)(np.array([1, 0])) == 2


def test_a_kernel_that_can_raise_runs_under_numba(folder):
    @jit.kernel
    def member(pair: tuple[int, int], index: int) -> int:
        return pair[index]

    assert member((5, 6), 1) == 6
    with pytest.raises(IndexError):
        member((5, 6), 2)


def test_kernels_that_are_expected_together_compile_in_one_round(folder, monkeypatch):
    rounds = []
    monkeypatch.setattr(jit, "compile_ahead", lambda *names: rounds.append(jit.kernels_of(*names)))
    jit.expect(scanner.scan, shapes.read_shape)
    assert [set(each) for each in rounds] == [set(jit.kernels_of(*sum(jit._GROUPS[:2], ())))]


def test_a_benchmark_compiles_every_kernel_before_it_times_anything(monkeypatch):
    compiled = []
    monkeypatch.setattr(jit, "compile_ahead", lambda *names: compiled.extend(names))
    compile_kernels()
    assert set(compiled) == modules_with_kernels()


def test_an_array_with_gaps_is_refused():
    with pytest.raises(TypeError, match="contiguous"):
        arguments.flattened([np.arange(4)[::2]])
