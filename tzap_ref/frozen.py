"""`dataclass(frozen=True)` at half the cost to start-up.

`dataclass` writes and compiles six methods for each frozen class. Over all of ours, that took
longer than a small circuit takes to optimize. Here `==`, `hash` and `repr` mean just the same, but
are not compiled anew.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

Class = TypeVar("Class")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(*, slots: bool = False) -> Callable[[type[Class]], type[Class]]:
    """A method that the class defines itself is kept."""

    def decorate(plain: type[Class]) -> type[Class]:
        made: Any = dataclass(frozen=True, slots=slots, eq=False, repr=False)(plain)
        compared = _values(each.name for each in fields(made) if each.compare)
        hashed = _values(f.name for f in fields(made) if (f.compare if f.hash is None else f.hash))
        shown = [each.name for each in fields(made) if each.repr]

        def equals(self: Any, other: object) -> Any:
            is_alike = other.__class__ is self.__class__
            return compared(self) == compared(other) if is_alike else NotImplemented

        def text(self: Any) -> str:
            parts = ", ".join(f"{name}={getattr(self, name)!r}" for name in shown)
            return f"{type(self).__qualname__}({parts})"

        shared = {"__eq__": equals, "__hash__": lambda self: hash(hashed(self)), "__repr__": text}
        for name, method in shared.items():
            if vars(made).get(name) is None:
                setattr(made, name, method)
        return made  # type: ignore[no-any-return]

    return decorate


def _values(names: Iterable[str]) -> Callable[[Any], object]:
    names = tuple(names)
    return attrgetter(*names) if names else lambda instance: ()
