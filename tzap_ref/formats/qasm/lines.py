"""The line that each gate of an OpenQASM file comes from. An ordinary read pays nothing for it."""

from collections import deque

from tzap_ref.formats.qasm.lexer import Origin
from tzap_ref.formats.qasm.parser import Operation
from tzap_ref.formats.qasm.reader import Reader
from tzap_ref.formats.reading import Reading
from tzap_ref.formats.source import Source


class LineReader(Reader):
    """Also notes the line of the statement that each gate comes from. It is slower."""

    def __init__(self, snap_angles: bool = True) -> None:
        super().__init__(snap_angles)
        self._lines: list[int] = []
        self._lines_put_off: deque[int] = deque()
        self._line = 1
        self._counted = (b"", 0, 1)

    def read(self, source: Source) -> Reading:
        return super().read(source)._replace(lines=self._lines)

    def skim(self, data: bytes, position: int) -> int:
        return position

    def add(self, operation: Operation) -> None:
        super().add(operation)
        line = self._line if self._open_files else self._lines_put_off.popleft()
        self._lines += [line] * len(operation.gates)

    def rearrange(self, pieces: list[slice]) -> None:
        super().rearrange(pieces)
        self._lines = [line for piece in pieces for line in self._lines[piece]]

    def _statement(self, text: bytes, origin: Origin, source: Source) -> None:
        if len(self._open_files) == 1:  # An included gate has the line of the include.
            data, done, line = self._counted
            done, line = (done, line) if data is origin.data else (0, origin.line)
            start = origin.position + self.parser.tokens(text.decode("latin-1")).next.offset
            self._line = line + origin.data.count(b"\n", done, start)
            self._counted = (origin.data, start, self._line)
        waiting = len(self._put_off)
        super()._statement(text, origin, source)
        if len(self._open_files) == 1:
            self._lines_put_off += [self._line] * (len(self._put_off) - waiting)
