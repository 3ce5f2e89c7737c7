"""The errors that this package raises on purpose. Any other exception is a bug."""


class TzapError(Exception):
    """Bad input or a request that cannot be met. The message names the cause."""


class LimitError(TzapError):
    """The input is past one of the limits in docs/limits.md."""


class ParseError(TzapError):
    """A fault at a known place in a circuit file. Lines and columns count from 1."""

    def __init__(self, file: str, line: int, column: int, cause: str) -> None:
        super().__init__(file, line, column, cause)
        self.file = file
        self.line = line
        self.column = column
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.cause}"
