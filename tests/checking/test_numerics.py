"""Angles as numbers with error bounds, and long exact sums."""

from fractions import Fraction

import pytest
import sympy

from tests.shorthand import short
from tzap_ref import Angle
from tzap_ref.checking.numerics import NoValueError, exact_sum, nearest_eighths, scaled
from tzap_ref.circuit import Symbol
from tzap_ref.circuit.phase import Phase
from tzap_ref.circuit.to_sympy import to_sympy


@pytest.mark.parametrize(
    "text",
    ["1e300", "-1e-40", "pi/7", "sin(0.3)*cos(2)", "2^0.5/ln(3)", "tan(1)+exp(50)", "(-pi)^3"],
)
def test_scaled_values_are_within_one_unit(text):
    angle = short(f"p({text}) 0").gates[0].angle
    radians = to_sympy(angle)
    exact = {
        "cos": sympy.cos(radians),
        "sin": sympy.sin(radians),
        "eighths": radians * 4 / sympy.pi,
    }
    for function, value in exact.items():
        assert abs((value * 2**200).evalf(500) - scaled(function, angle, 200)) <= 1


@pytest.mark.parametrize(
    "text", ["0.785398163397", "-4e9+pi/3", "1e300", "-1e-40", "3*pi/4+1e-60", "sin(0.3)"]
)
def test_the_gap_to_the_nearest_eighth_is_a_close_upper_bound(text):
    angle = short(f"p({text}) 0").gates[0].angle
    eighths, gap = nearest_eighths(angle)
    position = (to_sympy(angle) * 4 / sympy.pi).evalf(500)
    nearest = sympy.floor(position + sympy.Rational(1, 2))
    exact = (abs(position - nearest) * sympy.pi / 4).evalf(100)
    assert eighths == nearest % 8
    assert exact <= gap <= exact * 1.001 + 2**-158


def test_a_free_parameter_has_no_value():
    with pytest.raises(NoValueError):
        scaled("cos", Angle.parameter("alpha"), 64)


def test_sums_cancel_however_they_were_bracketed():
    angles = [Angle(pi=Fraction(1, n), rational=Fraction(1, n + 1)) for n in range(1, 4000)]
    forwards, backwards = Phase(), Phase()
    for angle, other in zip(angles, reversed(angles), strict=True):
        forwards.add(angle)
        backwards.add(other, -1)
    totals = [forwards.total(), backwards.total()]
    assert not (totals[0] + totals[1]).is_zero
    assert exact_sum(totals).is_zero
    assert exact_sum([*totals, angles[6]]) == angles[6]


def test_symbols_of_one_text_are_each_evaluated_for_themselves():
    cosines = []
    for radians in (1, 2):
        symbol = Symbol("(a)", radians, "()", (Angle(rational=radians),))
        cosines.append(scaled("cos", Angle(terms=((symbol, Fraction(1)),)), 20) / 2**20)
    assert cosines == pytest.approx([0.540302, -0.416147], abs=1e-5)
