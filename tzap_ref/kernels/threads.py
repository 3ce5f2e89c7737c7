"""The one way in which the kernels use a second core."""

from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")

WORTH_A_THREAD = 2_000_000
"""Gates. On fewer, handing work between threads costs more than it saves."""

_LEAD = 3


def ahead(items: Iterator[Item], gates: int) -> Generator[Item, None, None]:
    """The same items, made a few steps early on another thread if the job is big enough."""
    if gates < WORTH_A_THREAD:
        yield from items
        return
    with ThreadPoolExecutor(1) as thread:
        coming = deque(thread.submit(next, items, None) for _ in range(_LEAD))
        while (item := coming.popleft().result()) is not None:
            coming.append(thread.submit(next, items, None))
            yield item
