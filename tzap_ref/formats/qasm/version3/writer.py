"""The writer for OpenQASM 3.

Invariant: the text reads back as the same circuit, global phase included. Gates are those of
stdgates.inc, and Rz is written `p`, which has no phase of its own.
"""

from collections.abc import Iterable, Iterator

from tzap_ref.circuit import (
    Angle,
    Block,
    Body,
    Box,
    Break,
    Circuit,
    Classical,
    Code,
    Conditional,
    Continue,
    End,
    Equals,
    For,
    Foreign,
    Gate,
    If,
    Measure,
    Opaque,
    Register,
    Switch,
    Timing,
    While,
)
from tzap_ref.circuit.angle import symbols
from tzap_ref.errors import TzapError
from tzap_ref.formats.qasm.spelling import Writer, is_physical, renamed
from tzap_ref.formats.qasm.version3.reals import real_text
from tzap_ref.formats.qasm.version3.scope import RESERVED, Declared
from tzap_ref.formats.refusals import shortened

_JUMPS = {Break: "break;", Continue: "continue;", End: "end;"}
_LONGEST_PHASE = 20
"""A phase with more terms is written as several."""


class Writer3(Writer):
    """`angles` must include each angle of the circuit that has a parameter."""

    version, rotation = 3, "p"

    def __init__(self, circuit: Circuit, angles: Iterable[Angle]) -> None:
        self._declarations = [line for line in circuit.declarations if isinstance(line, str)]
        declared = {line.split()[-1][:-1] for line in self._declarations if line[:6] == "input "}
        every = (symbol for angle in angles for symbol in symbols(angle))
        parameters = sorted({symbol.text for symbol in every if not symbol.operator} - declared)
        for name in parameters:
            if not _is_free(name):
                raise TzapError(f"OpenQASM cannot hold a parameter named {shortened(name)!r}")
        self._declarations[:0] = [f"input float[64] {name};" for name in parameters]
        self._phase = circuit.global_phase
        self._is_physical = is_physical(circuit)
        super().__init__(circuit, renamed(circuit, _is_free, parameters))
        if self._is_physical:
            self.qubit_names = [f"${qubit}" for qubit in range(circuit.qubits)]

    def header(self) -> str:
        lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
        lines += [_declaration("bit", register) for register in self.classical]
        lines += [_declaration("qubit", each) for each in self.quantum if not self._is_physical]
        return "\n".join([*lines, *self._declarations, *self._phase_lines(self._phase), ""])

    def expression(self, angle: Angle) -> str:
        return real_text(angle)

    def element_names(self, register: Register) -> list[str]:
        is_scalar = isinstance(register, Declared) and register.is_scalar
        return [register.name] if is_scalar else super().element_names(register)

    def statements(self, gate: Gate) -> list[str]:
        match gate:
            case Measure(qubit, bit):
                return [f"{self.bit_names[bit]} = measure {self.qubit_names[qubit]};"]
            case Conditional(bits, value, body):
                head = f"if ({self._test(bits, value)})"
                if self.overwrites_its_test(gate):
                    return self._braced(head, Body(body))
                return [f"{head} {line}" for inner in body for line in self.statements(inner)]
            case Classical(code):
                return [_source(code)]
            case Timing(code) | Foreign(code):
                return [f"{_source(code)} {self.operands(gate)}".rstrip() + ";"]
            case Break() | Continue() | End():
                return [_JUMPS[type(gate)]]
            case Block():
                return self._block(gate)
            case Opaque(name):
                raise TzapError(f"OpenQASM 3 cannot hold the opaque gate {shortened(name)}")
        return super().statements(gate)

    def _block(self, block: Block) -> list[str]:
        code, test = block.code, block.code.value
        if isinstance(test, Equals) and not isinstance(code.source, str) and test.bits:
            bits = range(test.bits[0], test.bits[0] + len(test.bits))
            is_named = tuple(bits) == test.bits and (len(bits) == 1 or bits in self.bit_registers)
            code = Code(self._test(bits, test.number)) if is_named else code
        text = _source(code)
        match block:
            case If(_, then, otherwise):
                lines = self._braced(f"if ({text})", then)
                return (
                    lines if otherwise == Body() else lines[:-1] + self._braced("} else", otherwise)
                )
            case Switch(_, cases, default):
                arms = [(f"case {', '.join(map(str, labels))}", body) for labels, body in cases]
                arms += [("default", default)] * (default != Body() or not cases)
                lines = [f"  {line}" for arm in arms for line in self._braced(*arm)]
                return [f"switch ({text}) {{", *lines, "}"]
            case While(_, body):
                return self._braced(f"while ({text})", body)
            case For(_, body):
                return self._braced(f"for {text}", body)
        assert isinstance(block, Box)
        return self._braced(text, block.body)

    def _braced(self, head: str, body: Body) -> list[str]:
        lines = [*self._phase_lines(body.phase)]
        lines += [line for gate in body.gates for line in self.statements(gate)]
        return [*f"{head} {{".split("\n"), *(f"  {line}" for line in lines), "}"]

    def _test(self, bits: range, value: int) -> str:
        name = self.bit_registers.get(bits)
        if name is not None and not (bits and name == self.bit_names[bits.start]):
            return f"{name} == {value}"
        name = self.bit_names[bits.start]
        return "!" * (not value) + name if value < 2 else f"{name} == {value}"

    def _phase_lines(self, phase: Angle) -> Iterator[str]:
        parts = [phase]
        if len(phase.terms) > _LONGEST_PHASE:
            parts = [Angle(phase.pi, phase.rational), *(Angle(terms=(t,)) for t in phase.terms)]
        return (f"gphase({real_text(part)});" for part in parts if not part.is_zero)


def _is_free(name: str) -> bool:
    is_word = all(letter.isalpha() or letter in "_0123456789" for letter in name)
    return is_word and name[:1] not in "0123456789" and name not in RESERVED


def _declaration(kind: str, register: Register) -> str:
    if not isinstance(register, Declared):
        return f"{kind}[{register.size}] {register.name};"
    size = "" if register.is_scalar else f"[{register.size}]"
    return f"{register.direction} {kind}{size} {register.name};".lstrip()


def _source(code: Code) -> str:
    if not isinstance(code.source, str):
        raise TzapError("OpenQASM cannot hold classical code that came from another library")
    return code.source
