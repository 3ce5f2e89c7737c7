"""What each compiled pass is given."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from tzap_ref.kernels.jit import Words
from tzap_ref.kernels.merging import Mailbox
from tzap_ref.kernels.rules import Bits
from tzap_ref.passes.catalog import Sites

BATCH = 1 << 16
"""The most gates that one call of a kernel takes."""


@dataclass(frozen=True)
class Job:
    """A pass rewrites `words` in place, and leaves DELETED where a gate is gone."""

    words: Words
    qubits: int
    sites: Sites
    one: Bits
    draws: Iterator[Words]
    mailbox: Mailbox
    report: Callable[[int], None]
