"""Writing a file whole or not at all."""

import os
import stat
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from tzap_ref.errors import TzapError

Chunk = bytes | memoryview


def write_chunks(path: str | os.PathLike[str], chunks: Iterable[Chunk]) -> None:
    """Write to `path`: gzipped if it ends in `.gz`, and to standard output if it is `-`.

    The bytes go to a temporary file that then takes the place of `path`, so on any error or
    interruption an existing file is left as it was. A device or a pipe is written directly.
    """
    name = os.fspath(path)
    try:
        if name == "-":
            sys.stdout.flush()
            _copy(chunks, sys.stdout.buffer, name)
        elif Path(name).exists() and not Path(name).is_file():
            with Path(name).open("wb") as stream:
                _copy(chunks, stream, name)
        else:
            _replace(Path(os.path.realpath(name)), chunks, name)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise TzapError(f"{name}: cannot write: {error.strerror or error}") from error


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """`write_chunks` for one piece of text, in UTF-8."""
    write_chunks(path, [text.encode("utf-8", "replace")])


def _replace(target: Path, chunks: Iterable[Chunk], name: str) -> None:
    temporary = target.with_name(f".tzap-ref-{os.urandom(8).hex()}.tmp")
    try:
        with temporary.open("xb") as stream:
            existed = target.exists()
            if existed:
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            _copy(chunks, stream, name)
            if existed:
                os.fsync(stream.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def _copy(chunks: Iterable[Chunk], stream: BinaryIO, name: str) -> None:
    if name.lower().endswith(".gz"):
        import gzip

        with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
            for chunk in chunks:
                packed.write(chunk)
    else:
        stream.writelines(chunks)
    stream.flush()
