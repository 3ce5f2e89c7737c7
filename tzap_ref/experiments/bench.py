"""`bench`: the paper's three experiments, and those that show this project's speed targets."""

import os
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

from tzap_ref.errors import TzapError
from tzap_ref.experiments import against_peers, growth, records, targets
from tzap_ref.experiments.against_peers import Arena
from tzap_ref.experiments.families import generate
from tzap_ref.experiments.table import Row, Table
from tzap_ref.experiments.targets import TARGETS
from tzap_ref.files import stats, write
from tzap_ref.progress import Progress, silent

EXPERIMENTS = {
    "speed": "time and memory beside tzap, as a process and as a warm call",
    "compare": "T-counts and times beside tzap and PyZX",
    "scaling": "time a gate, on ever longer circuits",
    "symbolic": "exact against random parities on the hwb-like family",
    "check": "the oracle beside MQT QCEC, on what compilers write, or on tzap's output for IN",
    "best": "optimize --best beside tzap, PyZX and the published T-counts",
    **{name: target.summary for name, target in TARGETS.items()},
    "targets": f"all of {', '.join(TARGETS)}",
}
_DEFAULT_SIZES = {"scaling": (10**6, 10**7, 10**8), "symbolic": (2500, 5000, 10_000, 20_000)}
_DEFAULT_CIRCUITS = {
    "speed": [("random", 500_000)],
    "compare": [("toffoli", 10), ("adder", 16), ("gf2-mult", 8), ("gf2-mult", 32)],
    "best": [("adder", 8), ("gf2-mult", 4), ("gf2-mult", 8)],
}


def bench(
    experiment: str = "speed",
    inputs: Sequence[str | os.PathLike[str]] = (),
    *,
    sizes: Sequence[int] = (),
    repeat: int = 1,
    runs: int = 3,
    timeout: float = 60,
    progress: Progress = silent,
) -> Table:
    """Run one of the benchmarks that `tzap-ref bench --help` lists. It needs Linux or macOS.

    `speed`, `compare`, `check` and `best` take `inputs`, which are files or folders of `.qasm`
    files. The others take `sizes` in gates; and `qasm3`, `check-growth`, `verify`, `first` and
    `targets` also one file, to repeat to each size. `speed` gives its processes each circuit
    `repeat` times over. Each time is the median of `runs`, but for the slow peers, which get one
    run of at most `timeout` seconds.

    With no `inputs`, `check` runs on the output of Qiskit, pytket, Cirq and PyZX. Then `sizes` are
    in qubits, and both checkers get one run of `timeout` CPU seconds for each pair.
    """
    if experiment not in EXPERIMENTS:
        raise TzapError(f"there is no benchmark {experiment!r}; there are {', '.join(EXPERIMENTS)}")
    is_campaign = experiment == "check" and not inputs
    if min(runs, repeat, *sizes) < 1 or not 0 < timeout < 1e6:
        raise TzapError("the runs, repeats, sizes and time limit must be positive and finite")
    if experiment in (*_DEFAULT_CIRCUITS, "check"):
        if sizes and not is_campaign:
            raise TzapError(
                f"{experiment} does not take sizes" + " with files" * (experiment == "check")
            )
    elif experiment == "targets" or (experiment in TARGETS and TARGETS[experiment].takes_file):
        if len(inputs) > 1 or any(Path(path).is_dir() for path in inputs):
            raise TzapError(f"{experiment} takes at most one file")
    elif inputs:
        raise TzapError(f"{experiment} does not take files")
    compile_kernels()
    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as folder:
        arena = Arena(Path(folder), runs, timeout)
        sizes = sizes or _DEFAULT_SIZES.get(experiment, ())
        for row in _rows(experiment, arena, _files(experiment, inputs, arena), sizes, repeat):
            rows.append(row)
            progress(experiment, len(rows), None)
    return Table(experiment, rows)


def compile_kernels() -> None:
    """Every one, the checker's and those of `--best` too, so that no timed run has to."""
    from tzap_ref.kernels.jit import compile_ahead, compile_all

    compile_all()
    compile_ahead(
        "tzap_ref.kernels.todd.moves",
        "tzap_ref.checking.compiled.merging",
        "tzap_ref.checking.compiled.products",
    )


def _rows(
    experiment: str, arena: Arena, files: list[Path], sizes: Sequence[int], repeat: int
) -> Iterator[Row]:
    match experiment:
        case "speed":
            for file in files:
                yield from against_peers.speed(arena, file, repeat)
        case "compare":
            yield from (against_peers.compare(arena, file) for file in files)
        case "check" if not files:
            from tzap_ref.experiments.campaign import running

            yield from running.rows(running.plan(sizes or running.WIDTHS), arena.timeout)
        case "check":
            yield from (against_peers.checking(arena, file) for file in files)
        case "best":
            yield from (records.best(arena, file) for file in files)
        case "scaling":
            yield from growth.scaling(sizes, arena.runs)
        case "symbolic":
            yield from (growth.symbolic(size, arena.runs) for size in sizes)
        case _:
            names = list(TARGETS) if experiment == "targets" else [experiment]
            yield from targets.rows(names, arena, files[0] if files else None, sizes)


def _files(experiment: str, inputs: Sequence[str | os.PathLike[str]], arena: Arena) -> list[Path]:
    """The circuits to run, smallest first. A folder's unreadable files are passed over."""
    gates: dict[Path, int] = {}
    for family, size in [] if inputs else _DEFAULT_CIRCUITS.get(experiment, []):
        file = arena.folder / f"{family}-{size}.qasm"
        write(generate(family, size), file)
        gates[file] = stats(file).gates
    for path in map(Path, inputs):
        for file in sorted(path.glob("*.qasm")) if path.is_dir() else [path]:
            try:
                gates[file.absolute()] = stats(file).gates
            except TzapError as error:
                if file == path:
                    raise
                warnings.warn(f"passed over: {error}", stacklevel=3)
    if inputs and not gates:
        raise TzapError("the inputs hold no readable .qasm file")
    return sorted(gates, key=gates.__getitem__)
