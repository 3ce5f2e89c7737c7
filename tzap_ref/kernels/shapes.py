"""Calls whose angles the kernel reads itself, such as a million different `rz(0.123...)`.

An argument is *free* if it is a numeral, a multiple of π such as `-3*pi/8` or `pi*0.3`, or a
decimal as tzap writes it, `(-3/20)`; and is no multiple of π/4.

The *shape* of a head is its text with `;` for each free argument: `u3(pi/2,;,;)`. The reference
parser expands a shape once, with parameters for those arguments. Each angle that depends on them is
then a *form*: a constant, plus a rational multiple of each.

Invariant: a lowering takes a short cut only where an angle of its general form is a multiple of
π/2. So the kernel leaves such a call to Python, as it does one whose angles are not small.
"""

from collections.abc import Sequence
from fractions import Fraction

from tzap_ref.circuit import ZERO, Angle, Gate, Rz, Symbol
from tzap_ref.circuit.phase import PI_UNIT
from tzap_ref.errors import TzapError
from tzap_ref.formats.qasm.definitions import Expansion
from tzap_ref.formats.qasm.parser import Template
from tzap_ref.kernels import angles, decimals
from tzap_ref.kernels import words as w
from tzap_ref.kernels.angles import ARGUMENTS, LIMIT, MOST_ARGUMENTS, PHASE, AngleTable
from tzap_ref.kernels.jit import Bytes, Rows, Words, inlined, kernel
from tzap_ref.kernels.names import hashed
from tzap_ref.kernels.text import UNSURE, after_spaces, at, natural, natural_of

FREE, _COMMA, _OPEN, _CLOSE, _MINUS, _TIMES, _SLASH, _P, _I = b";,()-*/pi"
_MOST_POSITIONS = 62
_OF_PHASE = -1


def general_form(
    template: Template, free: int, table: AngleTable
) -> tuple[list[Gate], Angle, list[int]] | None:
    """The gates and phase that do not depend on the arguments whose bits are set in `free`, with
    Rz(0) for the others; and the forms. None if the gate is not linear in those arguments.

    A form is the index of its gate, or _OF_PHASE; the row of its constant; and a numerator and a
    denominator for each free argument.
    """
    places = [place for place in range(len(template.angles)) if free >> place & 1]
    symbols = [Symbol(f"#{place}") for place in places]

    def expanded(arguments: Sequence[Angle]) -> tuple[list[Gate], Angle]:
        out, given = Expansion(), dict(zip(places, arguments, strict=True))
        values = [given.get(place, angle) for place, angle in enumerate(template.angles)]
        template.definition.expand(out, values, range(template.qubits))
        return out.gates, out.phase.total()

    # A body might reduce an angle modulo 2π and then halve it. Arguments of many turns show that.
    probes = [
        [Angle(Fraction(turns + n, 17), 1 + n) for n in places] for turns in (1000, -1100, 50)
    ]
    try:
        gates, phase = expanded([Angle.parameter(symbol.text) for symbol in symbols])
        for probe in probes:
            values = dict(zip(symbols, probe, strict=True))
            bound = [
                Rz(_bound(gate.angle, values), gate.qubit) if isinstance(gate, Rz) else gate
                for gate in gates
            ]
            if (bound, _bound(phase, values).reduced()) != expanded(probe):
                return None
    except TzapError:
        return None
    forms, nothing = [], dict.fromkeys(symbols, ZERO)
    rotations = [(n, gate.angle) for n, gate in enumerate(gates) if isinstance(gate, Rz)]
    for index, angle in (*rotations, (_OF_PHASE, phase - _bound(phase, nothing))):
        factors = [dict(angle.terms).get(symbol, Fraction(0)) for symbol in symbols]
        if not any(factors):
            continue
        ratios = [number for factor in factors for number in factor.as_integer_ratio()]
        if not (constant := angles.exact(_bound(angle, nothing))) or max(map(abs, ratios)) > LIMIT:
            return None
        table.reserve(1)
        forms += [index, PHASE if index == _OF_PHASE else angles.append(table.values, constant)]
        forms += ratios
        if index != _OF_PHASE:
            gates[index] = Rz(ZERO, gates[index].qubits[0])
    return (gates, _bound(phase, nothing), forms) if gates else None


def _bound(angle: Angle, values: dict[Symbol, Angle]) -> Angle:
    kept = Angle(angle.pi, angle.rational, tuple(t for t in angle.terms if t[0] not in values))
    return sum((values[symbol] * c for symbol, c in angle.terms if symbol in values), kept)


@kernel
def read_shape(
    data: Bytes, position: int, end: int, shape: Bytes, values: Rows, version: int
) -> tuple[int, int, int, int]:
    """Put the shape of a head in `shape`, and its free arguments in `values`.

    Returns its length and hash, how many arguments are free, and a bit for each of those.
    """
    length = hash_value = depth = place = count = free = 0
    while position < end:
        character = shape[length] = at(data, position)
        position, length, hash_value = position + 1, length + 1, hashed(hash_value, character)
        depth += (character == _OPEN) - (character == _CLOSE)
        if (depth == 1) & ((character == _OPEN) | (character == _COMMA)):
            argument, after = _free_argument(data, position)
            if (after == UNSURE) & (version == 2):
                argument, after = _quotient(data, position)
            if (after != UNSURE) & (count < MOST_ARGUMENTS) & (place < _MOST_POSITIONS):
                angles.store(values, ARGUMENTS + count, argument)
                shape[length] = FREE
                position, length, hash_value = after, length + 1, hashed(hash_value, FREE)
                count, free = count + 1, free | 1 << place
            place += 1
    return length, hash_value, count, free


@inlined
def _is_pi(data: Bytes, position: int) -> bool:
    return at(data, position) == _P and at(data, position + 1) == _I


@inlined
def _free_argument(data: Bytes, position: int) -> tuple[angles.Exact, int]:
    """Its value and its end. Only a multiple of π may be divided: `1/2` is 0 in version 3."""
    position = after_spaces(data, position)
    minuses = 0 + (at(data, position) == _MINUS)
    position += minuses
    of_pi, number, over = _is_pi(data, position), decimals.ONE, 1
    position += 2 * of_pi
    if not of_pi or at(data, position) == _TIMES:
        if of_pi:
            is_negative = at(data, position + 1) == _MINUS
            position, minuses = position + 1 + is_negative, minuses + is_negative
        number, position = decimals.read(data, position)
    if position == UNSURE:
        return angles.NOTHING, UNSURE
    if not of_pi and at(data, position) == _TIMES and _is_pi(data, position + 1):
        of_pi, position = True, position + 3
    if of_pi and at(data, position) == _SLASH:
        over, position = natural(data, position + 1)
        if (position == UNSURE) | (over == 0):
            return angles.NOTHING, UNSURE
    unit = PI_UNIT if of_pi else 1
    number, is_exact = decimals.scaled(number, -unit if minuses == 1 else unit, over)
    angle = (number, decimals.ZERO) if of_pi else (decimals.ZERO, number)
    position = after_spaces(data, position)
    is_whole = (at(data, position) == _COMMA) | (at(data, position) == _CLOSE)
    fits = is_exact & (-LIMIT * unit < number[0]) & (number[0] < LIMIT * unit)
    return angle, position if is_whole & fits & (angles.eighths(angle) < 0) else UNSURE


@inlined
def _quotient(data: Bytes, position: int) -> tuple[angles.Exact, int]:
    """The value and the end of `(n/d)` or `(-n/d)`, if d divides 10^18."""
    if at(data, position) != _OPEN:
        return angles.NOTHING, UNSURE
    is_negative = at(data, position + 1) == _MINUS
    top, position = natural_of(data, position + 1 + is_negative, 18)
    if position == UNSURE or at(data, position) != _SLASH:
        return angles.NOTHING, UNSURE
    over, position = natural_of(data, position + 1, 18)
    if position == UNSURE or at(data, position) != _CLOSE or over == 0 or top == 0:
        return angles.NOTHING, UNSURE
    is_whole = (at(data, position + 1) == _COMMA) | (at(data, position + 1) == _CLOSE)
    if not is_whole or decimals.LIMB % over or top // over >= LIMIT:
        return angles.NOTHING, UNSURE
    number = top // over, top % over * (decimals.LIMB // over), 0
    return (decimals.ZERO, decimals.scaled(number, 1 - 2 * is_negative, 1)[0]), position + 1


@kernel
def fill_in(
    forms: Words, start: int, end: int, count: int, values: Rows, output: Words, size: int
) -> bool:
    """Give the rotations from output[size] on their angles, and last of all add to the phase."""
    while start < end:
        index, total, is_exact = forms[start], angles.load(values, forms[start + 1]), True
        for row in range(ARGUMENTS, ARGUMENTS + count):
            start += 2
            times, over = forms[start], forms[start + 1]
            if times:
                total, exact = angles.added(total, angles.load(values, row), times, over)
                is_exact &= exact
        start += 2
        if not is_exact:
            return False
        if index == _OF_PHASE:
            angles.store(values, PHASE, total)
        else:
            number = angles.numbered(values, total)
            if (number == angles.NOT_SMALL) | (number & ~6 == 0):
                return False
            output[size + index] |= number << w.SECOND
    return True
