from itertools import combinations

import galois
import numpy as np
import pytest

from tzap_ref import Parity, parse
from tzap_ref.probability.law import X, collision_law, law_of_parities

CX = "cx q[0], q[1];"


@pytest.mark.parametrize(
    ("gates", "complements", "law"),
    [
        ("", False, 0),
        ("t q[0]; t q[0];", False, 0),
        ("t q[0]; x q[0]; t q[0];", False, 0),
        ("t q;", False, X),
        ("t q;", True, 2 * X),
        ("t q; x q[0]; t q[0];", False, 2 * X),
        (f"t q; {CX} t q[1];", False, 3 * X - 2 * X**2),
        ("t q[0]; barrier q; t q[0];", False, X),
    ],
)
def test_small_laws_are_those_worked_out_by_hand(gates, complements, law):
    assert collision_law(parse(f"qreg q[2]; {gates}"), complements=complements).as_expr() == law


def test_the_law_is_the_plain_sum_over_sets_of_pairs_and_their_ranks():
    rows = galois.GF2([[1, 0, 0], [0, 1, 0], [1, 1, 1], [1, 0, 1]])  # The last is the constant.
    differences = [first + second for first, second in combinations(rows, 2)]
    total = 0
    for size in range(1, len(differences) + 1):
        for chosen in map(galois.GF2, combinations(differences, size)):
            rank = int(np.linalg.matrix_rank(chosen[:, :-1]))
            if rank == np.linalg.matrix_rank(chosen):
                total -= (-1) ** size * X**rank
    parities = [Parity(frozenset(np.flatnonzero(row[:-1]).tolist()), bool(row[-1])) for row in rows]
    assert law_of_parities(frozenset(parities), False).as_expr() == total


def test_there_is_no_law_for_too_many_parities():
    assert collision_law(parse("qreg q[128]; t q;")).degree() == 127
    assert collision_law(parse("qreg q[129]; t q;")) is None
    toffolis = "".join(f"ccx q[{n}], q[{n + 1}], q[{n + 2}];" for n in range(10))
    assert collision_law(parse(f"qreg q[12]; {toffolis}")) is None
