"""Broken twins: one of the product's own functions with a piece of its text replaced.

Invariant: the change is made in memory, and is undone before `during` returns.
"""

import inspect
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from types import CodeType


class StaleFaultError(Exception):
    """The function has been rewritten, and its twin must follow."""


@dataclass(frozen=True)
class Fault:
    """`function`, with `new` in place of `old`, which must occur in it exactly once."""

    function: Callable
    old: str
    new: str

    def during(self, action):
        """The result of `action()` while every caller of the function gets the broken one."""
        function = inspect.unwrap(self.function)
        source = textwrap.dedent(inspect.getsource(function))
        if source.count(self.old) != 1:
            raise StaleFaultError(f"{function.__qualname__} does not hold {self.old!r} once")
        module = compile(source.replace(self.old, self.new), "<twin>", "exec")
        (broken,) = (
            code
            for code in module.co_consts
            if isinstance(code, CodeType) and code.co_name == function.__name__
        )
        sound, function.__code__ = function.__code__, broken
        try:
            return action()
        finally:
            function.__code__ = sound


def broken(build, twin):
    """What `build` gives under a `Fault`. A twin that is a function takes the place of `build`."""
    return twin.during(build) if isinstance(twin, Fault) else twin()
