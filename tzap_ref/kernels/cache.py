"""Where the machine code of kernels is kept.

Invariant: a file's name is a hash of all that its code depends on: the kernel, every function and
constant that it reaches, its signature, the compiler and the processor. So no file is ever stale.
A file starts with the hash of the rest, and one that is damaged counts as absent.
"""

import atexit
import contextlib
import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np

from tzap_ref.kernels import native
from tzap_ref.kernels.arguments import Signature

SETTING = "NUMBA_CACHE_DIR"
CALLED_BY_KERNELS = "called_by_kernels"

_HERE = Path(__file__).parent
_CHECK_BYTES = hashlib.sha256().digest_size
_scratch: list[Path] = []


@cache
def reached(function: Callable[..., Any]) -> dict[str, Any]:
    """The function, and the functions and constants that it uses, directly or not, by name."""
    found: dict[str, Any] = {"": function}
    callers = [function]
    for caller in callers:
        for name, value in _globals_of(caller):
            found[f"{caller.__module__}.{name}"] = value
            if hasattr(value, CALLED_BY_KERNELS) and value not in callers:
                callers.append(value)
    return found


def _globals_of(function: Callable[..., Any]) -> Iterator[tuple[str, Any]]:
    names = function.__code__.co_names
    for name in filter(function.__globals__.__contains__, names):
        value = function.__globals__[name]
        if not isinstance(value, ModuleType):
            yield name, value
        elif value is not np:
            for member in filter(vars(value).__contains__, names):
                if not isinstance(vars(value)[member], ModuleType):
                    yield f"{name}.{member}", vars(value)[member]


def size_of(function: Callable[..., Any]) -> int:
    """The bytes of its code and of all that it calls. The time to compile it goes with that."""
    found = {each for each in reached(function).values() if hasattr(each, "__code__")}
    return sum(len(each.__code__.co_code) + 100 for each in found)


@cache
def name_of(function: Callable[..., Any], signature: Signature) -> str:
    parts = [_toolchain(), [_content(part) for part in signature]]
    parts += [(name, _content(value)) for name, value in reached(function).items()]
    return f"{function.__name__}.{hashlib.sha256(repr(parts).encode()).hexdigest()[:32]}.kernel"


def _content(value: Any) -> Any:
    """A description that is the same in every process."""
    value = getattr(value, "__code__", value)
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _content(value.co_consts)
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, tuple):
        return [_content(member) for member in value]
    return getattr(value, "_fields", value)


@cache
def _toolchain() -> object:
    sources = b"".join((_HERE / f"{n}.py").read_bytes() for n in ("compiler", "views", "native"))
    python = sys.implementation.cache_tag, os.environ.get("NUMBA_BOUNDSCHECK")
    return hashlib.sha256(sources).digest(), python, native.processor()


def read(name: str) -> bytes | None:
    for folder in _folders():
        with contextlib.suppress(OSError):
            data = (folder / name).read_bytes()
            if data[:_CHECK_BYTES] == hashlib.sha256(data[_CHECK_BYTES:]).digest():
                return data[_CHECK_BYTES:]
    return None


def write(name: str, code: bytes) -> None:
    """Keep the code if there is room. Other processes see the whole file or none."""
    with contextlib.suppress(OSError):
        draft = writable_folder() / f"{name}.{os.urandom(8).hex()}"
        try:
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            draft.replace(draft.with_name(name))
        finally:
            draft.unlink(missing_ok=True)


def writable_folder() -> Path:
    """The first of the folders that takes files; failing that, one that goes with the process."""
    for folder in _folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    import shutil
    import tempfile

    _scratch.append(Path(tempfile.mkdtemp()))
    atexit.register(shutil.rmtree, _scratch[-1], ignore_errors=True)
    return _scratch[-1]


def _folders() -> list[Path]:
    if chosen := os.environ.get(SETTING):
        return [Path(chosen), *_scratch]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return [_HERE / "__pycache__", *[Path(home, "tzap-ref")] * Path(home).is_absolute(), *_scratch]
