"""How a Python function becomes a kernel, and the few machine operations that numba lacks.

numba compiles a kernel once, and `cache` keeps the machine code. Later processes call that code
through ctypes and never import numba, which takes longer to load than most jobs take to run.

A kernel takes what `arguments` can flatten, and returns nothing, an integer or a tuple of integers.
It sees arrays as `views`, allocates nothing and checks no bounds: the Python beside it sizes its
arrays. It releases the interpreter lock, and each call does a bounded piece of work, so Ctrl-C is
prompt.
"""

import contextlib
import ctypes
import functools
import gc
import itertools
import os
import sys
import threading
from array import array
from collections.abc import Callable
from importlib import import_module
from typing import Annotated, Any, TypeAlias, TypeVar, cast, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

from tzap_ref.kernels import arguments, cache, native
from tzap_ref.kernels.arguments import Signature

Words: TypeAlias = NDArray[np.int64]
Rows: TypeAlias = Annotated[NDArray[np.int64], 2]
Bytes: TypeAlias = NDArray[np.uint8]
Function = TypeVar("Function", bound=Callable[..., Any])

_GROUPS = tuple(
    tuple(f"{__package__}.{name}" for name in names.split())
    for names in (
        "scanner names words cancel fold pauli writer",
        "shapes angles spelling",
        "history",
    )
)
"""Modules whose kernels are needed together: for any big file, other angles, and wide circuits.

Any other module is a group of its own.
"""

_MOST_WORKERS = 4
_WORKER_SETTINGS = {
    "NUMBA_OPT": "0",  # numba would optimize a function again in each caller; `native` does once.
    "NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING": "1",
    "OPENBLAS_NUM_THREADS": "1",  # Idle threads spin for a while, on the other workers' cores.
}

_LOADING = threading.Lock()
_Entry = ctypes.CFUNCTYPE(None, ctypes.c_void_p)


class Kernel:
    """A function that runs as machine code, of which there is one version for each signature."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.name = f"{function.__module__}.{function.__name__}"
        self._returns = get_type_hints(function)["return"]
        self._results = len(get_args(self._returns))
        self._addresses: dict[Signature, int] = {}

    def __call__(self, *given: Any) -> Any:
        signature, numbers = arguments.flattened(given)
        address = self._addresses.get(signature) or self.load(signature)
        # Only numba's own runtime can turn a fault in a kernel into an exception.
        entry = _Entry(address) if address else _compiler().dispatcher(self.function, signature)
        results = _run(entry, numbers, self._results or 1)
        if self._results:
            return results
        return None if self._returns is type(None) else self._returns(results[0])

    @functools.cached_property
    def signature(self) -> Signature:
        """The one that its annotations promise."""
        return arguments.annotated(self.function)

    def code(self, signature: Signature) -> bytes:
        """The machine code, from the cache if it is there. It is empty if the kernel can raise."""
        name = cache.name_of(self.function, signature)
        if (code := cache.read(name)) is None:
            compiled = _compiler().c_function(self.function, signature)
            code = native.machine_code(compiled.inspect_llvm(), compiled.native_name)
            cache.write(name, code)
        return code

    def is_cached(self, signature: Signature) -> bool:
        return cache.read(cache.name_of(self.function, signature)) is not None

    def load(self, signature: Signature) -> int:
        """The address of the machine code, or 0 if it has to run under numba."""
        with _LOADING:
            if signature not in self._addresses:
                if not self.is_cached(signature):
                    _compile_groups_of([self])
                code = self.code(signature)
                self._addresses[signature] = native.loaded(code) if code else 0
        return self._addresses[signature]


def _run(entry: Callable[[int], None], numbers: list[int], results: int) -> tuple[int, ...]:
    block = array("q", numbers + [0] * results)
    entry(block.buffer_info()[0])
    return tuple(block[:results])


def _compiler() -> Any:
    from tzap_ref.kernels import compiler

    return compiler


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    return cast("Function", Kernel(function))


def inlined(function: Function) -> Function:
    """Let kernels call a function. To Python it stays the function that it is."""
    setattr(function, cache.CALLED_BY_KERNELS, True)
    return function


def address_of(function: Callable[..., Any]) -> int:
    """What `call` takes, to run one kernel from another. So it is compiled only if it is needed."""
    assert isinstance(function, Kernel)
    signature = function.signature
    return function.load(signature) or _compiler().c_function(function.function, signature).address


def kernels_of(*modules: str) -> list[Kernel]:
    members = (each for name in modules for each in vars(import_module(name)).values())
    own = (k for k in members if isinstance(k, Kernel) and k.function.__module__ in modules)
    return list(dict.fromkeys(own))


def compile_ahead(*modules: str) -> None:
    """Fill the cache, with a process on each core. What they fail to do is done when needed.

    They take the kernels, largest first, from a pipe that holds a byte for each.
    """
    missing = [k for k in kernels_of(*modules) if not k.is_cached(k.signature)]
    missing.sort(key=lambda each: -cache.size_of(each.function))
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
        queue, inlet = os.pipe()
        stack.callback(os.close, queue)
        os.write(inlet, bytes(range(len(missing))))
        os.close(inlet)
        count = min(cores, _MOST_WORKERS, len(missing))
        for worker in [_start(missing, queue, stack) for _ in range(count)]:
            worker.wait()


def expect(*functions: Callable[..., Any]) -> None:
    """Say that these kernels will all be needed. One round of compiling is quicker than two."""
    kernels = [each for each in functions if isinstance(each, Kernel)]
    with _LOADING:
        missing = [each for each in kernels if not each.is_cached(each.signature)]
        if missing:
            _compile_groups_of(missing)


def _compile_groups_of(kernels: list[Kernel]) -> None:
    _announce()
    names = {each.function.__module__ for each in kernels}
    compile_ahead(*names.union(*filter(names.intersection, _GROUPS)))


def compile_all() -> None:
    """Fill the cache with every kernel that `optimize` may need by default."""
    compile_ahead(*itertools.chain(*_GROUPS))


def _start(kernels: list[Kernel], queue: int, stack: contextlib.ExitStack) -> Any:
    import subprocess

    command = [sys.executable, "-P", "-c", f"import {__name__} as jit; jit._work()"]
    settings = os.environ | _WORKER_SETTINGS
    settings |= {
        "PYTHONPATH": os.pathsep.join(sys.path),
        cache.SETTING: str(cache.writable_folder()),
    }
    command += [each.name for each in kernels]
    quiet = subprocess.DEVNULL
    worker = subprocess.Popen(command, env=settings, stdin=queue, stdout=quiet, stderr=quiet)
    stack.enter_context(worker)
    stack.callback(worker.kill)
    return worker


def _work() -> None:
    """What a process of `compile_ahead` runs."""
    gc.disable()
    sys.modules["scipy"] = None  # type: ignore[assignment]  # numba loads it only if it is there.
    while taken := os.read(0, 1):
        module, _, function = sys.argv[1 + taken[0]].rpartition(".")
        each = getattr(import_module(module), function)
        each.code(each.signature)
    os._exit(0)


@functools.cache
def _announce() -> None:
    import logging

    logging.getLogger("tzap_ref").warning(
        "tzap-ref: compiling the kernels for big circuits; this takes some seconds, and only once"
    )


# The compiler puts a few instructions in the place of each of these, which it knows by name.


@inlined
def call(address: int, given: tuple[Any, ...]) -> tuple[int, ...]:
    """Four numbers, of which the first are the results of the kernel at this address."""
    return _run(_Entry(address), arguments.flattened(given)[1], 4)


@inlined
def prefetch(words: Words, index: int) -> None:
    """Start loading words[index] into the processor's cache."""


@inlined
def copy_16_bytes(target: Bytes, to: int, source: Bytes, start: int) -> None:
    target[to : to + 16] = source[start : start + 16]


@inlined
def through_semicolon(data: Bytes, start: int) -> tuple[int, ...]:
    """For the 32 bytes at data[start]: the offset of the first `;`, or 32 if there is none, and
    then those bytes as four words, with zeros after that `;`.
    """
    before, semicolon, _ = data[start : start + 32].tobytes().partition(b";")
    return len(before), *np.frombuffer((before + semicolon).ljust(32, b"\0"), np.int64)


@inlined
def bit_count(word: int) -> int:
    return (int(word) % 2**64).bit_count()
