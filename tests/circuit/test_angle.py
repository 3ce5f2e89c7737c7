"""Angles are exact."""

import math
from fractions import Fraction

import pytest
import sympy

from tests.shorthand import short
from tzap_ref import Angle, LimitError
from tzap_ref.circuit import EIGHTHS, PI, ZERO
from tzap_ref.circuit.angle import MAX_NUMBER_BITS
from tzap_ref.circuit.phase import Phase
from tzap_ref.circuit.spelling import written_parts
from tzap_ref.circuit.to_sympy import to_sympy

A, B = Angle.parameter("a"), Angle.parameter("b")


def test_sums_do_not_round():
    huge = Angle(rational="1e17")
    assert huge + PI - huge == PI
    assert Angle(rational="0.1") + Angle(rational="0.2") == Angle(rational="0.3")
    assert Angle(pi="1/3") + Angle(pi="1/5") + Angle(pi="7/15") == PI


@pytest.mark.parametrize(
    ("angle", "eighths"),
    [
        (Angle(), 0),
        (Angle(pi=-2), 0),
        (Angle(pi="9/4"), 1),
        (Angle(pi="-1/2"), 6),
        (Angle(pi=3), 4),
        (A - A, 0),
        (Angle(pi="1/8"), None),
        (Angle(pi="1/3"), None),
        (Angle(rational="1e-300"), None),
        (Angle(rational=Fraction(math.pi)), None),
        (A, None),
    ],
)
def test_only_exact_multiples_of_a_quarter_pi_are_recognized(angle, eighths):
    assert angle.eighths == eighths
    assert angle.is_zero == (eighths == 0)
    assert angle.is_clifford == (eighths in (0, 2, 4, 6))


@pytest.mark.parametrize(("given", "reduced"), [(-1, 1), ("7/4", "-1/4"), ("-7/3", "-1/3"), (4, 0)])
@pytest.mark.parametrize("rest", [ZERO, Angle(rational=100), A])
def test_reducing_brings_the_multiple_of_pi_into_range_and_keeps_the_rest(given, reduced, rest):
    assert (Angle(pi=given) + rest).reduced() == Angle(pi=reduced) + rest


def test_an_angle_is_a_real_number_so_halving_is_well_defined():
    assert Angle(pi=2) != ZERO
    assert Angle(pi=2) / 2 == PI


def test_parameters_collect_by_name_in_any_order():
    assert len({A + B, B + A, A * 2 + B - A}) == 1
    assert (B + A - B).parameters == ("a",)
    assert str(B / 2 - A + PI) == "pi-a+b/2"


def test_radians_are_right_for_huge_angles_and_refused_for_parameters():
    expected = float(sympy.Integer(10**17) % (2 * sympy.pi).evalf(50))
    assert Angle(rational="1e17").radians() == pytest.approx(math.remainder(expected, math.tau))
    with pytest.raises(ValueError, match="parameter a has no value"):
        A.radians()


def test_a_number_past_the_limit_is_refused():
    assert Angle(rational=2**MAX_NUMBER_BITS - 1).rational.numerator.bit_count() == MAX_NUMBER_BITS
    with pytest.raises(LimitError, match="bits"):
        Angle(rational=2**MAX_NUMBER_BITS)


@pytest.mark.parametrize(
    "angle",
    [
        Angle(pi="-3/8"),
        Angle(pi="1/3", rational="-2/7"),
        Angle(pi=Fraction(1, 2**70)),
        Angle(rational="1e-12"),
        Angle(rational="1e300"),
        Angle(rational=Fraction(3**90, 7**51)),
        Angle(rational="0.7853981633974483"),  # As a literal this would mean π/4.
    ],
)
def test_the_text_of_an_angle_reads_back_exactly(angle):
    assert short(f"p({angle}) 0").gates[0].angle == angle


@pytest.mark.parametrize(
    "angle", [*EIGHTHS, A, Angle(pi=1, rational="1e17"), Angle(rational=3**50)]
)
def test_the_written_parts_add_up_to_the_angle(angle):
    assert sum(written_parts(angle), ZERO).reduced() == angle


def test_a_phase_stays_exact_when_its_denominator_outgrows_an_angle():
    addends = [Fraction(1, 2**1000 + n) for n in range(1, 25, 2)]
    assert sum(addends).denominator.bit_length() > MAX_NUMBER_BITS
    phase = Phase()
    for addend in addends:
        phase.add(Angle(rational=addend))
    phase.add(EIGHTHS[3], times=3)
    assert to_sympy(phase.total()) == sympy.Rational(sum(addends)) + sympy.pi / 4
