"""How long jobs tell their caller how far they are."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, int, int | None], None]
"""Called with the name of a stage, the work done in it, and its total if that is known."""


def silent(stage: str, done: int, total: int | None) -> None:
    """The progress report that shows nothing."""
