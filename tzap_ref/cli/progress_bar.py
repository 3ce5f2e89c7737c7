"""A one-line progress bar on standard error, shown only on a terminal and only for slow jobs."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from tzap_ref.progress import Progress, silent

_WIDTH = 30
_QUIET_SECONDS = 0.1


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A progress report that draws the bar, and wipes it at the end."""
    if not sys.stderr.isatty():
        yield silent
        return
    started = drawn = time.monotonic()
    shown = ""

    def draw(stage: str, done: int, total: int | None) -> None:
        nonlocal drawn, shown
        now = time.monotonic()
        if now - (drawn if stage == shown else started) < _QUIET_SECONDS:
            return
        drawn, shown = now, stage
        if total:
            share = min(done / total, 1)
            detail = f"[{'#' * int(share * _WIDTH):<{_WIDTH}}] {share:4.0%}"
        else:
            detail = f"{done:,}" if done else "..."
        print(f"\r\x1b[K{stage:<16}{detail}", end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
