"""`frozen` behaves as `dataclass(frozen=True)` does."""

import itertools
from dataclasses import FrozenInstanceError, dataclass, field

import pytest

from tzap_ref import Box, Break, Code, Continue, End, Foreign, H, Timing, While, X
from tzap_ref.circuit import Body
from tzap_ref.frozen import frozen


def instances(decorator):
    @decorator
    class Record:
        plain: int
        unhashed: int = field(hash=False)
        uncompared: int = field(compare=False)
        unshown: int = field(repr=False)

    class Child(Record):
        pass

    values = list(itertools.product((0, 1), repeat=4))
    return [kind(*each) for kind in (Record, Child) for each in values]


def behaviour(made):
    pairs = itertools.product(made, repeat=2)
    return [(a == b, a != b, hash(a) == hash(b), repr(a)) for a, b in pairs]


@pytest.mark.parametrize("slots", [False, True])
def test_equality_hash_and_text_are_those_of_a_dataclass(slots):
    ours, theirs = instances(frozen(slots=slots)), instances(dataclass(frozen=True, slots=slots))
    assert behaviour(ours) == behaviour(theirs)
    for each in (ours[0], ours[-1]):
        with pytest.raises(FrozenInstanceError):
            each.plain = 2


def test_a_method_of_the_class_is_kept():
    @frozen()
    class Named:
        def __repr__(self):
            return "a name"

    assert repr(Named()) == "a name"


def test_operations_that_share_their_fields_still_differ():
    def operations():
        code, body = Code("x"), Body()
        jumps = [Break(), Continue(), End()]
        fences = [Timing(code, (0,)), Foreign(code, (0,)), While(code, body), Box(code, body)]
        return [H(0), X(0), *jumps, *fences]

    assert len({*operations(), *operations()}) == len(operations())
