"""Circuit files as people save them, turned into one form that every reader takes.

Invariant: a source's chunks are ASCII-compatible bytes, with no byte-order mark, and each line
break is one LF. Bytes outside ASCII are left as they are: they are legal only in comments and
file names, so their encoding never matters.
"""

import codecs
import io
import itertools
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

from tzap_ref.errors import TzapError

CHUNK_BYTES = 1 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNMARKED: dict[tuple[bool, ...], str] = {
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
}


class Source(NamedTuple):
    """Text that can be read once. `start` previews the first chunk; `size` is None if unknown."""

    name: str
    path: Path | None
    size: int | None
    start: bytes
    chunks: Iterator[bytes]


def text_source(text: str, name: str = "<text>") -> Source:
    """The source for text in memory."""
    data = text.encode("utf-8", "replace")
    return _source(name, None, len(data), io.BytesIO(data))


@contextmanager
def file_source(path: str | os.PathLike[str]) -> Iterator[Source]:
    """The source for a file, which may be gzipped. The path `-` is standard input."""
    name = os.fspath(path)
    if name == "-":
        if not hasattr(sys.stdin, "buffer"):
            raise TzapError("<stdin>: cannot read: it is closed, or is not a stream of bytes")
        yield _source("<stdin>", None, None, sys.stdin.buffer)
        return
    try:
        stream = Path(name).open("rb")  # noqa: SIM115 (only opening is reported this way)
    except (OSError, ValueError) as error:
        raise TzapError(f"{name}: cannot read: {_reason(error)}") from error
    with stream:
        yield _source(name, Path(name), os.fstat(stream.fileno()).st_size or None, stream)


def _source(name: str, path: Path | None, size: int | None, stream: BinaryIO) -> Source:
    start, chunks = _peek(_raw_chunks(name, stream))
    if start.startswith(b"\x1f\x8b"):
        size = None
        start, chunks = _peek(_gunzipped(name, chunks))
    encoding = _wide_encoding(start)
    if encoding is not None:
        size, chunks = None, _transcoded(name, chunks, encoding)
    elif start.startswith(codecs.BOM_UTF8):
        chunks = itertools.chain([next(chunks).removeprefix(codecs.BOM_UTF8)], chunks)
    return Source(name, path, size, *_peek(_with_plain_newlines(chunks)))


def _peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Half a chunk or more from the start, if there is that much, and all the chunks again."""
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= CHUNK_BYTES // 2:
            break
    return start, itertools.chain([start], chunks)


def _raw_chunks(name: str, stream: BinaryIO) -> Iterator[bytes]:
    try:
        while chunk := stream.read(CHUNK_BYTES):
            yield chunk
    except OSError as error:
        raise TzapError(f"{name}: cannot read: {_reason(error)}") from error


def _gunzipped(name: str, chunks: Iterable[bytes]) -> Iterator[bytes]:
    import zlib

    member = zlib.decompressobj(wbits=31)
    try:
        for chunk in chunks:
            rest = chunk
            while rest:
                if member.eof:
                    member = zlib.decompressobj(wbits=31)
                yield member.decompress(rest, CHUNK_BYTES)
                rest = member.unused_data if member.eof else member.unconsumed_tail
        yield member.flush()
    except zlib.error as error:
        raise TzapError(f"{name}: the gzip data is damaged ({error})") from error
    if not member.eof:
        raise TzapError(f"{name}: the gzip data is cut short")


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, told by a byte-order mark or by the zero bytes of ASCII characters."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    zeros = tuple(byte == 0 for byte in start[:4])
    return _UNMARKED.get(zeros)


def _transcoded(name: str, chunks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(chunks, encoding):
            yield text.encode()
    except UnicodeError as error:
        raise TzapError(f"{name}: starts as {encoding} but is not valid {encoding}") from error


def _with_plain_newlines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in filter(None, chunks):
        plain = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        yield plain.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in plain else plain


def _reason(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)
